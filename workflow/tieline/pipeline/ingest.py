"""From the sources to valid systems."""

import json
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from tieline.data.sources import Origin, find_origins, shard_of
from tieline.files import atomic, write_text

_CLAIMS = "claims.json"


def retrieve(into: Path, source: str) -> None:
    from tieline.data.downloads import download

    download(source, into)


def _tables(sourced: Sequence[Any], rejected: Sequence[Any]) -> Any:
    from tieline.data.storage import readings_frame
    from tieline.data.tables.common import READINGS, REJECTED

    return {READINGS: readings_frame(sourced), REJECTED: REJECTED.frame(rejected)}


def ingest(into: Path, sources: list[str], shard: tuple[int, int]) -> None:
    """One shard's paper folders and lone files."""
    from tieline.data.readers import read_origin
    from tieline.pipeline.plan import FINGERPRINTS, papers_of_shard

    origins = papers_of_shard(find_origins(sources, FINGERPRINTS, remember=False), *shard)
    with atomic(into) as partial:
        partial.mkdir()
        if origins:
            from tieline.data.table import write_folder

            readings = [(origin, reading) for origin in origins for reading in read_origin(origin)]
            sourced = [(origin.source, origin.path, block) for origin, one in readings for block in one.blocks]
            write_folder(_tables(sourced, [row for _, one in readings for row in one.rejected]), partial / "papers")


def ingest_archive(download: list[Path], into: Path, origin: dict[str, Any], n_shards: int) -> None:
    """Read an archive once, and deal its papers out to a folder for each shard."""
    from tieline.data.namesakes import claims_of
    from tieline.data.readers import read_origin
    from tieline.data.tables.common import READINGS, REJECTED

    archive = Origin(**(origin | {"path": str(download[0])} if download else origin))
    with atomic(into) as partial:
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
        write_text(partial / _CLAIMS, json.dumps(claims))


def validate(
    papers: Path,
    archives: list[Path],
    into: Path,
    shard: int,
    kinds: list[str],
    categories: Any,
    exclude: Any,
    digest: str = "",
    sources: Sequence[str] = (),
    names_digest: str = "",
) -> None:
    """`names_digest` only makes the job run again when the names of the folders in `sources` change."""
    from tieline.data.namesakes import lost_claims
    from tieline.pipeline.plan import FINGERPRINTS
    from tieline.pipeline.validate import validate_shard

    claims = [(name, doi) for one in archives for name, doi in json.loads((one / _CLAIMS).read_bytes())]
    lost = lost_claims(find_origins(sources, FINGERPRINTS, remember=False), claims) if claims else []
    archived = [folder for one in archives for folder in sorted(one.glob(f"{shard}/*"))]
    validate_shard(papers / "papers", archived, into, kinds, categories, exclude, digest, lost)
