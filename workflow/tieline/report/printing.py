"""Figures for print, with matplotlib."""

import textwrap
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib
import mpltern  # noqa: F401 - registers the ternary projection
import numpy as np
from matplotlib.figure import Figure as Canvas

from tieline.errors import InputError
from tieline.figures import COLOURS, Figure, Trace
from tieline.files import atomic

_PANEL_INCHES = (3.6, 3.4)  # one column of a journal
_MARKERS, _SPECIAL, _DASHES = "s^Dvx", "*PXp", ("-", "--", "-.", ":")
_STYLE: Any = {
    "font.size": 8,
    "text.parse_math": False,
    "svg.fonttype": "none",
    "pdf.fonttype": 42,
    "svg.hashsalt": "0",
}
_UNDATED = {".svg": {"Date": None}, ".pdf": {"CreationDate": None}, ".png": {}}


def _look(trace: Trace, slot: int, nth: int, styles: set[str]) -> dict[str, Any]:
    """Models differ in marker and dash too, to survive in grey; unless their own `styles` of line have a meaning."""
    colour = COLOURS[slot % len(COLOURS)] if trace.model else "0.45" if trace.style == "dashed" else "black"
    look = {"color": colour, "linewidth": 0.6 if trace.style == "tie_lines" else 1.1, "markersize": 3.2}
    if trace.style in ("points", "tie_lines"):
        filled = not trace.model and not nth
        look |= {"marker": "o" if filled else _MARKERS[(slot + nth) % len(_MARKERS)], "markeredgewidth": 0.7}
        look |= {"markerfacecolor": colour if filled else "none"}
        if trace.model and nth:  # such as a plait point, which must not look like another model's tie line
            look |= {"marker": _SPECIAL[(nth - 1) % len(_SPECIAL)], "markerfacecolor": colour, "markersize": 5}
    dashes = {"points": "none", "dashed": "--", "tie_lines": ":" if trace.model else "-"}
    return look | {
        "linestyle": dashes.get(trace.style, "-" if len(styles) > 1 else _DASHES[slot % len(_DASHES)]),
        "zorder": 3 if trace.model else 4,
    }


def _wrapped(name: str) -> str:
    """A long name at a corner would shrink the triangle."""
    return " +\n".join(textwrap.fill(part, 14, break_long_words=False) for part in name.split(" + "))


def _draw(canvas: Any, figure: Figure, models: Sequence[str]) -> None:
    ternary = len(figure.axes) == 3
    axes = canvas.add_subplot(projection="ternary" if ternary else None)

    def at(x: Any, y: Any) -> tuple[Any, ...]:
        x, y = (np.where(np.isfinite(values), values, np.nan) for values in (np.array(x, float), np.array(y, float)))
        return (y, 1 - x - y, x) if ternary else (x, y)

    styles: set[str] = {trace.style for trace in figure.traces if trace.model and trace.style in ("line", "dashed")}
    seen, named = Counter[str](), Counter[str]()
    for trace in (trace for trace in figure.traces if not trace.model or trace.model in models):
        key, slot = trace.model or trace.style, models.index(trace.model) if trace.model else 0
        label = ": ".join(filter(None, (trace.model, trace.name))) if trace.name or not seen[key] else ""
        named[key] += trace.style == "points" and bool(trace.name)  # each kind of point gets its own marker
        nth = named[key] * (trace.style == "points" and bool(trace.name)) if trace.model else seen[key]
        axes.plot(*at(trace.x, trace.y), label=label, clip_on=not ternary, **_look(trace, slot, nth, styles))
        seen[key] += 1
    for x, y, text in figure.labels:
        axes.text(*map(float, at(x, y)), text, ha="center", va="center", fontsize=7)
    if ternary:
        for corner, name in zip("lrt", figure.axes, strict=True):
            getattr(axes, f"set_{corner}label")(_wrapped(name))
            getattr(axes, f"{corner}axis").set_label_rotation_mode("horizontal")
        axes.grid(color="0.9", linewidth=0.5)
        axes.spines[:].set(zorder=1, color="0.4")  # a curve often runs along an edge
    else:
        axes.set(xlabel=figure.axes[0], ylabel=figure.axes[1])
        for axis, is_log in zip("xy", figure.log, strict=True):
            if is_log:
                axes.set(**{f"{axis}scale": "log"})
                getattr(axes, f"{axis}axis").set(
                    major_formatter="{x:g}", minor_formatter=matplotlib.ticker.LogFormatter(minor_thresholds=(1, 0.4))
                )
    canvas.suptitle(figure.title, fontsize=9, wrap=True)
    if axes.get_legend_handles_labels()[0]:
        canvas.legend(loc="outside lower center", ncols=2, frameon=False)


def write_figures(figures: Sequence[Figure], models: Sequence[str], path: Path) -> None:
    """One panel a figure, with the measurements and the given models."""
    if (suffix := path.suffix.casefold()) not in _UNDATED:
        raise InputError(f"{path} must end in .svg, .pdf or .png")
    n_columns = min(len(figures), 2)
    n_rows = -(-len(figures) // n_columns)
    with matplotlib.rc_context(_STYLE), atomic(path) as partial:
        canvas = Canvas(figsize=(_PANEL_INCHES[0] * n_columns, _PANEL_INCHES[1] * n_rows), layout="constrained")
        for panel, figure in zip(canvas.subfigures(n_rows, n_columns, squeeze=False).flat, figures, strict=False):
            _draw(panel, figure, list(models))
        canvas.savefig(partial, format=suffix[1:], dpi=600, metadata=_UNDATED[suffix], bbox_inches="tight")
