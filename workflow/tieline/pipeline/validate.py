"""One shard's readings to valid systems. What only archives hold is not validated again when a folder changes."""

import json
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from tieline.cache import Cache
from tieline.data import validation
from tieline.data.index import write_index
from tieline.data.namesakes import CLAIMS, name_collisions
from tieline.data.rules import Exclusion, Rule
from tieline.data.sources import Origin
from tieline.data.storage import points_frame, read_blocks, systems_frame
from tieline.data.table import Folders, among, write_folder
from tieline.data.tables import POINTS, READINGS, REJECTED, SYSTEMS
from tieline.files import atomic, file_sha256, link_folder


def _papers(read: Folders) -> set[tuple[str, str]]:
    """Each name with its DOI."""
    rows = READINGS.read_arrow(read.files(READINGS), columns=["paper", "doi"]).group_by(["paper", "doi"]).aggregate([])
    return {(one["paper"], one["doi"] or one["paper"]) for one in rows.to_pylist()}


def _shared(own: set[tuple[str, str]], archived: set[tuple[str, str]]) -> list[str]:
    """The archives' papers that a name or a DOI ties to a folder."""
    known = {key for paper in own for key in paper}
    while tied := {key for paper in archived if known.intersection(paper) for key in paper} - known:
        known |= tied
    return sorted({name for name, _ in archived if name in known})


def validate(
    papers: Path,
    archives: list[Path],
    into: Path,
    cache: Cache,
    shard: int,
    kinds: list[str],
    categories: Any,
    exclude: Any,
    origins: Sequence[Any] = (),
) -> None:
    """`origins` are those whose names a paper in an archive could have too."""
    rules = {name: Rule.checked(rule) for name, rule in categories.items()}
    claims = [(name, doi) for one in archives for name, doi in json.loads((one / CLAIMS).read_bytes())]
    lost = name_collisions([*map(Origin.of, origins)], claims) if claims else []
    own, archived = (
        Folders([papers / "papers"]),
        Folders([one for it in archives for one in sorted(it.glob(f"{shard}/*"))]),
    )

    def make(read: Folders, rejected_by: Folders, where: Any, folder: Path) -> None:
        blocks = read_blocks(read.files(READINGS), kinds, where)
        sourced = [(source, origin.rpartition("#")[0] or origin, block) for source, origin, block in blocks]
        systems, invalid = validation.validate(sourced, rules, [Exclusion.checked(one) for one in exclude], lost)
        earlier = rejected_by.read(REJECTED, among("kind", ["", *kinds]))
        rejected = REJECTED.joined([earlier, REJECTED.frame(invalid)])
        write_folder({POINTS: points_frame(systems), SYSTEMS: systems_frame(systems), REJECTED: rejected}, folder)
        write_index(systems, folder)

    in_folders = _papers(own)
    shared = _shared(in_folders, _papers(archived))
    with_folders = among("paper", ["", *shared, *(name for name, _ in in_folders)])
    files = [file_sha256(file) for table in (READINGS, REJECTED) for file in archived.files(table)]
    with atomic(into) as folder:
        folder.mkdir()
        make(Folders([*own.paths, *archived.paths]) if shared else own, own, with_folders, folder / "folders")
        inputs = kinds, categories, exclude, shared, lost, files
        link_folder(cache.result(inputs, partial(make, archived, archived, ~with_folders)), folder / "archives")
