"""From the sources to readings."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from tieline.data.namesakes import CLAIMS
from tieline.data.sources import Origin, shard_of
from tieline.files import atomic, check_as_planned, write_text


def retrieve(into: Path, source: str) -> None:
    from tieline.data.downloads import download

    download(source, into)


def _tables(sourced: Sequence[Any], rejected: Sequence[Any]) -> Any:
    from tieline.data.storage import readings_frame
    from tieline.data.tables import READINGS, REJECTED

    return {READINGS: readings_frame(sourced), REJECTED: REJECTED.frame(rejected)}


def ingest(into: Path, origins: list[dict[str, Any]]) -> None:
    """One shard's paper folders and lone files."""
    with atomic(into) as partial:
        partial.mkdir()
        if origins:
            from tieline.data.readers import read_origin
            from tieline.data.table import write_folder

            readings = [(origin, reading) for origin in map(Origin.of, origins) for reading in read_origin(origin)]
            sourced = [(origin.source, origin.path, block) for origin, one in readings for block in one.blocks]
            write_folder(_tables(sourced, [row for _, one in readings for row in one.rejected]), partial / "papers")


@contextmanager
def _as_planned(files: Sequence[Path]) -> Iterator[None]:
    """An archive is read in parts, so it is hashed before, and must not have been written to afterwards."""
    changed_ns = [file.lstat().st_ctime_ns for file in files]
    for file in files:
        check_as_planned(file)
    yield
    for file, before_ns in zip(files, changed_ns, strict=True):
        if file.lstat().st_ctime_ns != before_ns:
            check_as_planned(file, b"")


def ingest_archive(download: list[Path], into: Path, origin: dict[str, Any], n_shards: int) -> None:
    """Read an archive once, and deal its papers out to a folder for each shard."""
    from tieline.data.namesakes import claims_of
    from tieline.data.readers import read_origin
    from tieline.data.tables import READINGS, REJECTED

    archive = Origin.of(origin | {"path": str(download[0])} if download else origin)
    with atomic(into) as partial, _as_planned([Path(file) for file, _ in archive.files]):
        partial.mkdir()
        claims = []
        for number, reading in enumerate(read_origin(archive)):
            claims += claims_of(reading.blocks)
            dealt: dict[int, tuple[list[Any], list[Any]]] = defaultdict(lambda: ([], []))
            # Blocks are numbered within a reading, so the reading's number has to order them too.
            label = f"{archive.key}#{number:06d}"
            for block in reading.blocks:
                dealt[shard_of(block.paper.id, n_shards)][0].append((archive.source, label, block))
            for rejection in reading.rejected:
                dealt[shard_of(rejection.paper, n_shards)][1].append(rejection)
            folders = {partial / str(shard) / f"{number:06d}": _tables(*parts) for shard, parts in dealt.items()}
            for table in (READINGS, REJECTED):
                table.write_each({folder: tables[table] for folder, tables in folders.items()})
        write_text(partial / CLAIMS, json.dumps(claims))
