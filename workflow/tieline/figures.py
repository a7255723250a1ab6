"""What the report shows, as plain data. The page draws it with plotly, and `tieline plot` with matplotlib."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple
from urllib.parse import quote

import numpy as np

from tieline.files import text_sha256

# Okabe and Ito's palette, which colour-blind readers can tell apart. Black is kept for measurements.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")


@dataclass(frozen=True)
class Trace:
    """A NaN breaks a line. In a ternary figure, x and y are the fractions of the right and the top corner.

    A `line` is drawn smooth, and a `polyline` with its kinks. A `band` is the outline of an area.
    """

    x: Any
    y: Any
    style: Literal["points", "line", "polyline", "dashed", "tie_lines", "band"] = "points"
    model: str = ""  # the switch that shows it; empty for measurements and guides
    name: str = ""  # in the legend, after the model's
    curves: Sequence[tuple[str, int]] = ()  # its stretches in turn, such as isotherms: each one's label and length
    paper: str = ""  # the id of the one that measured it, where several share a figure


Curves = Sequence[tuple[str, Any]]  # each one's label, and its rows in the order in which they are joined


def along_curves(x: Any, y: Any, curves: Curves, style: Any = "points", model: str = "", name: str = "") -> Trace:
    """With a break after each curve. A reader can pick one of them by its label."""
    rows = np.concatenate([part for _, own in curves for part in (own, [-1])])
    sizes = [(label, len(own) + 1) for label, own in curves]
    return Trace(np.append(x, np.nan)[rows], np.append(y, np.nan)[rows], style, model, name, sizes)


@dataclass(frozen=True)
class Figure:
    title: str
    axes: tuple[str, ...]  # with units: x and y, or the left, right and top corner of a ternary
    traces: Sequence[Trace]
    log: tuple[bool, bool] = (False, False)
    labels: Sequence[tuple[float, float, str]] = ()  # text at (x, y), such as the name of a field
    first_curve: str = ""  # the one that is shown until a reader picks another; all of them if it is empty

    def plain(self) -> dict[str, Any]:
        traces = [
            [one.style, one.model, one.name, rounded(one.x), rounded(one.y), one.curves, one.paper]
            for one in self.traces
        ]
        labels = [[float(x), float(y), text] for x, y, text in self.labels]
        head = {"title": self.title, "axes": self.axes, "log": self.log, "first": self.first_curve}
        return head | {"labels": labels, "traces": traces}


def rounded(values: Any, digits: int = 5) -> str:
    """As text with commas, which is shorter than JSON's numbers and can hold NaN."""
    values = np.ravel(values).tolist()
    return (f"%.{digits}g," * len(values) % tuple(values))[:-1]


def segments(starts: Any, ends: Any) -> Any:
    """The coordinates of separate lines, from each start to its end."""
    return np.column_stack([starts, ends, np.full(len(starts), np.nan)]).ravel()


class Run(NamedTuple):
    """One model's rows on one system: the first row's text, and the columns of numbers as arrays."""

    model: str
    split: str
    head: Mapping[str, Any]
    columns: Mapping[str, Any]


class Link(NamedTuple):
    text: str
    href: str


def view_keys(paper: str, kind: str, system: str) -> tuple[str, str]:
    """The file that holds a system's view, and its key in it."""
    return text_sha256([paper, kind])[:12], text_sha256([system])[:8]


def system_link(paper: str, kind: str, system: str) -> Link:
    return Link(system, "#system/" + "/".join(view_keys(paper, kind, system)))


def paper_link(paper: str, text: str = "") -> Link:
    """`paper` is its name or its DOI."""
    return Link(text or paper, "#paper/" + quote(paper, safe=""))


def file_key(path: str) -> str:
    return f"f{text_sha256([path])[:12]}"


def file_link(path: str) -> Link | str:
    """A download of one of results/parameters."""
    return path and Link(path, f"#file/{file_key(path)}")


@dataclass(frozen=True)
class Grid:
    """A sortable table. A cell is text, a number, a flag or a Link."""

    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]


@dataclass(frozen=True)
class Section:
    title: str
    text: str = ""
    grid: Grid | None = None
    figures: Sequence[Figure] = field(default=())
