"""Put the report together. It opens from disk, and asks for nothing but the files in its own folder."""

import json
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from importlib.util import find_spec
from numbers import Integral
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from tieline import DEFAULT_MODEL
from tieline.data.kinds import KindSpec
from tieline.data.table import Folders
from tieline.figures import COLOURS, Grid, file_key, file_link
from tieline.files import text_sha256, write_text
from tieline.kinds.base import kind_of_data
from tieline.report import answers, changes
from tieline.report.aliases import aliases
from tieline.report.catalogue import catalogue
from tieline.report.mixtures import FILE_DIGITS
from tieline.report.overview import Overview
from tieline.report.packing import cells, script
from tieline.report.papers import paper_files
from tieline.report.summary import summary

_TEMPLATES = Path(__file__).with_name("templates")
_MOST_ROWS_INLINE = 400


def number(value: Any) -> str:
    if isinstance(value, Integral):
        return f"{value:,}"
    return "" if value != value else f"{value:,.0f}" if abs(value) >= 1000 else f"{value:#.3g}".rstrip(".")


def unit_of(kind: KindSpec) -> str:
    """What follows the number of an error: "mass %", "% in P" or "in ln gamma"."""
    what, _, unit = kind.metrics[0].label.partition(", ")
    of = what.partition(" in ")[2]
    return f"{unit} in {of}".strip() if of and unit in ("", "%") else unit


def _plotly() -> str:
    # By path, since importing plotly takes longer than all the rest of the page.
    spec = find_spec("plotly")
    assert spec and spec.origin
    return (Path(spec.origin).parent / "package_data/plotly.min.js").read_text(encoding="utf-8")


def _slug(title: str) -> str:
    return re.sub(r"\W+", "-", title.casefold()).strip("-")


def _environment(data: Path) -> Environment:
    def packed(grid: Grid) -> dict[str, Any]:
        """A long table goes into a file of its own, which is loaded when its page is opened."""
        if len(rows := cells(grid.rows)) <= _MOST_ROWS_INLINE:
            return {"columns": list(grid.columns), "rows": rows}
        key = "t" + text_sha256([json.dumps(rows)])[:12]
        write_text(data / f"{key}.js", script(key, rows))
        return {"columns": list(grid.columns), "file": key}

    environment = Environment(loader=FileSystemLoader(_TEMPLATES), autoescape=True, undefined=StrictUndefined)
    environment.trim_blocks = environment.lstrip_blocks = True
    environment.filters |= {"number": number, "packed": packed, "slug": _slug, "unit": unit_of}
    return environment


def _write_data(overview: Overview, parameters: Path, data: Path) -> tuple[dict[str, str], list[str]]:
    """What the page loads on demand. Returns each component's name by its key, and the parameter files."""
    index = catalogue(overview, papers := paper_files(overview))
    names = {key: name for key, name, _ in index["components"]}
    files = {path.relative_to(parameters).as_posix(): path for path in sorted(parameters.rglob("*.yaml"))}
    contents: dict[str, Any] = {"index": index, "names": aliases({key[:14] for key in names}), **papers}
    contents |= {file_key(name): [name, path.read_text(encoding="utf-8")] for name, path in files.items()}
    contents["files"] = {name: file_key(name) for name in files}
    for key, content in contents.items():
        write_text(data / f"{key}.js", script(key, content))
    return names, list(files)


def _papers(overview: Overview, views: Sequence[Path]) -> dict[str, list[Any]]:
    """Each one's number of points, a hash of them, and its number of rejected rows."""
    papers: dict[str, list[Any]] = defaultdict(lambda: [0, "", 0])
    for file in sorted(
        (file for folder in views for file in folder.glob("*/*.json")), key=lambda file: file.parent.name
    ):
        name, n_points, digest = json.loads(file.read_bytes())
        papers[name][:2] = papers[name][0] + n_points, papers[name][1] + digest
    for name, n_rows in overview.rejected.groupby("paper")["n_rows"].sum().items():
        papers[str(name)][2] = int(n_rows)
    return papers


def write_page(
    collected: Path,
    views: Sequence[Path],
    manifest: Mapping[str, Any],
    kinds: Mapping[str, KindSpec],
    page: Path,
    data: Path,
) -> str:
    """`data` gets the files that go beside the `views` into the page's folder `data`. Returns the run's summary."""
    results, parameters = Folders([collected / "tables"]), collected / "parameters"
    overview, own_files = Overview(results, kinds), set(manifest["inputs"])
    names, files = _write_data(overview, parameters, data)
    write_text(data / "summary.txt", told := summary(overview, own_files))
    now = changes.snapshot(results, _papers(overview, views), parameters, overview.kinds)
    before = changes.previous(now, views[0].parents[1] / "snapshots.json")
    about = {
        name: {"title": kind.title, "metrics": [one.label for one in kind.metrics], "models": overview.favourites(name)}
        | {"unit": unit_of(kind), "position": place}
        for place, (name, kind) in enumerate(overview.kinds.items())
    }
    html = (
        _environment(data)
        .get_template("page.html")
        .render(
            overview=overview,
            answers=answers.answers(overview),
            comparisons={name: answers.comparison(overview, kind) for name, kind in overview.kinds.items()},
            to_measure=answers.to_measure(overview, names),
            sections={name: kind_of_data(name).sections(results) for name in overview.kinds},
            quality=[overview.suspects(), overview.audit(own_files), *overview.rejections(own_files), overview.told()],
            files=Grid(("file",), [(file_link(name),) for name in files]),
            manifest=manifest,
            changes=changes.sections(before, now),
            setup={"kinds": about, "colours": COLOURS, "folder": "data", "model": DEFAULT_MODEL, "digits": FILE_DIGITS},
            plotly=_plotly(),
        )
    )
    write_text(page, html)
    return told
