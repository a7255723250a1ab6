"""The report."""

import json
import sys
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from tieline.cache import Cache
from tieline.data.kinds import specs_in
from tieline.data.table import Folders
from tieline.files import atomic, link_folder
from tieline.output import printable
from tieline.pipeline.workspace import VIEW_DIGESTS, files_under, install
from tieline.report import mixtures, views


def draw(collected: Path, into: Path, cache: Cache, topics: list[str], part: list[int]) -> None:
    """One share of the views of systems and mixtures. A file is drawn again only if a row that it shows changed."""
    results, digests = Folders([collected / "tables"]), json.loads((collected / VIEW_DIGESTS).read_bytes())
    with atomic(into) as folder:
        folder.mkdir()
        for kind, spec in specs_in(topics).items():

            def inputs(paper: str, kinds: Sequence[str] = (kind, *spec.beside)) -> list[Any]:
                return [kinds[0], paper, *(digests.get(one, {}).get(paper) for one in kinds)]

            for papers in views.batches_of(results, kind, *part):
                kept = {paper: cache.path(inputs(paper)) for paper in papers}
                for paper, files in views.of_papers(results, kind, [one for one in papers if not kept[one].exists()]):
                    cache.result(inputs(paper), partial(_write, files))
                for path in kept.values():
                    link_folder(path, folder / kind)
            listed = mixtures.files_of(results, kind, *part)
            shown = {key: [kind, own, [digests[one.kind][one.paper][0] for one in own]] for key, own in listed.items()}
            stale = {key: own for key, own in listed.items() if not cache.path(shown[key]).exists()}
            for key, files in mixtures.of_files(results, kind, stale):
                cache.result(shown[key], partial(_write, files))
            for own in shown.values():
                link_folder(cache.path(own), folder / kind)


def _write(files: Mapping[str, str], folder: Path) -> None:
    folder.mkdir()
    for name, text in files.items():
        (folder / name).write_text(text, encoding="ascii")


def report(collected: Path, drawn: list[Path], manifest: Path, page: Path, topics: list[str]) -> None:
    from tieline.report.page import write_page

    record, own = json.loads(manifest.read_text(encoding="utf-8")), collected.with_name("report")
    summary = write_page(collected, drawn, record, specs_in(topics), page, own)
    scripts = {file.name: file for folder in drawn for file in folder.glob("*/*.js")}
    install(scripts | files_under(own), manifest.parent, "report/data", keep_others=False)
    # To the console and not the log, since plain Snakemake has no other way to show its warnings.
    print(printable(summary), end="", file=sys.__stderr__)
