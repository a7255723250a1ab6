"""Put the report together. It opens from disk, and asks for nothing but the files in its own folder."""

import json
from collections.abc import Mapping, Sequence
from importlib.util import find_spec
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import numpy as np
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from tieline.data.kinds import KindSpec
from tieline.data.table import Folders
from tieline.figures import COLOURS, Link
from tieline.files import write_text
from tieline.kinds.base import kind_of_data
from tieline.report import changes
from tieline.report.overview import Overview
from tieline.report.summary import summary
from tieline.report.views import script

_TEMPLATES = Path(__file__).with_name("templates")


def number(value: Any) -> str:
    if isinstance(value, Integral):
        return f"{value:,}"
    return "" if value != value else f"{value:,.0f}" if abs(value) >= 1000 else f"{value:#.3g}".rstrip(".")


def _plotly() -> str:
    # By path, since importing plotly takes longer than all the rest of the page.
    spec = find_spec("plotly")
    assert spec and spec.origin
    return (Path(spec.origin).parent / "package_data/plotly.min.js").read_text(encoding="utf-8")


def _environment() -> Environment:
    environment = Environment(loader=FileSystemLoader(_TEMPLATES), autoescape=True, undefined=StrictUndefined)
    environment.trim_blocks = environment.lstrip_blocks = True
    environment.filters["number"] = number
    environment.tests["link"] = lambda value: isinstance(value, Link)
    environment.tests["flag"] = lambda value: isinstance(value, bool | np.bool_)
    environment.tests["numeric"] = lambda value: isinstance(value, Real) and not isinstance(value, bool)
    return environment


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
    write_text(data / "index.js", script("index", overview.index()))
    write_text(data / "summary.txt", told := summary(overview, own_files))
    papers: dict[str, list[Any]] = {}
    for file in sorted(
        (file for folder in views for file in folder.glob("*/*.json")), key=lambda file: file.parent.name
    ):
        name, n_points, digest = json.loads(file.read_bytes())
        before_points, digests = papers.get(name, (0, ""))
        papers[name] = [before_points + n_points, digests + digest]
    now = changes.snapshot(results, papers, parameters, overview.kinds)
    before = changes.previous(now, views[0].parents[1] / "snapshots.json")
    about = {
        name: {"title": kind.title, "metrics": [one.label for one in kind.metrics], "models": overview.favourites(name)}
        for name, kind in overview.kinds.items()
    }
    html = (
        _environment()
        .get_template("page.html")
        .render(
            overview=overview,
            sections={name: kind_of_data(name).sections(results) for name in overview.kinds},
            rejections=[*overview.rejections(own_files), overview.audit(own_files), overview.told()],
            manifest=manifest,
            changes=changes.sections(before, now),
            setup={"kinds": about, "colours": COLOURS, "folder": "data"},
            plotly=_plotly(),
        )
    )
    write_text(page, html)
    return told
