"""The report."""

import json
import shutil
import sys
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from tieline.data.table import Folders
from tieline.figures import view_keys
from tieline.files import atomic, link_or_copy, text_sha256
from tieline.output import printable
from tieline.pipeline.memo import memo_of
from tieline.pipeline.topic import kinds_by_topic
from tieline.report import views

_DIGESTS = "digests.json"


def _read(file: Path) -> dict[str, Any]:
    return json.loads(file.read_bytes()) if file.exists() else {}


def _redraw(
    make: Callable[[Path, Collection[str]], None], kind: str, digests: Mapping[str, str], folder: Path, memo: Path
) -> None:
    """Have `make` draw the papers whose digests are not those in `memo`, and take the others from there."""
    before, listed = _read(memo / _DIGESTS), _read(memo / views.PAPERS)
    kept = {paper: listed[paper] for paper, digest in digests.items() if before.get(paper) == digest}
    make(folder, digests.keys() - kept)
    for name in (f"{view_keys(paper, kind, '')[0]}.js" for paper in kept):
        link_or_copy(memo / name, folder / name)
    for name, content in ((views.PAPERS, kept | _read(folder / views.PAPERS)), (_DIGESTS, digests)):
        (folder / name).write_text(json.dumps(content), encoding="ascii")
    with atomic(memo) as copy:
        shutil.copytree(folder, copy, copy_function=link_or_copy)


def draw(
    tables: Path, into: Path, names: list[str], part: list[int], digest: str, view_digests: Path | None = None
) -> None:
    """One share of the systems' views. `view_digests`, from `collect`, tells which papers' results are the same."""
    results, kinds = Folders([tables]), kinds_by_topic(names)
    known = _read(view_digests) if view_digests else {}
    with atomic(into) as folder:
        folder.mkdir()
        for kind in kinds:
            if batches := views.slice_of(results, kind, *part):
                of_papers = known.get(kind) or dict.fromkeys(
                    views.papers_of(results, kind), text_sha256(views.inputs_sha256(results, kinds, kind, batches))
                )
                own = {
                    paper: digest + one for paper, one in of_papers.items() if batches[0][0] <= paper <= batches[-1][1]
                }
                make = partial(views.write_views, results, kinds, kind, batches)
                _redraw(make, kind, own, folder / kind, memo_of(into, kind))


def report(
    tables: Path, parameters: Path, drawn: list[Path], manifest: Path, page: Path, papers: Path, names: list[str]
) -> None:
    from tieline.data.storage import materials_of
    from tieline.data.tables.common import SYSTEMS
    from tieline.pipeline.config import load_config
    from tieline.pipeline.ignored import ignored_settings
    from tieline.report.page import write_page

    record = json.loads(manifest.read_text(encoding="utf-8"))
    results = Folders([tables])

    def mixtures(kinds: Collection[str]) -> Iterator[Any]:
        systems = results.read(SYSTEMS, columns=["kind", "materials"])
        return map(materials_of, set(systems["materials"][systems["kind"].isin(kinds)]))

    ignored = ignored_settings(load_config(record["config"]), names, mixtures=mixtures)
    summary = write_page(results, parameters, drawn, record, kinds_by_topic(names), page, papers, ignored)
    # To the console and not the log, since plain Snakemake has no other way to show its warnings.
    print(printable(summary), end="", file=sys.__stderr__)
