"""The fits that need many papers. Most find their data unchanged, so nothing heavy is imported before that is known."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from tieline.cache import Cache
from tieline.data.index import Entry, digest_of, entries_of, read_index
from tieline.data.kinds import FitJob, specs
from tieline.files import atomic, link_folder, write_text

Shards = Mapping[Path, list[Entry]]


def _chosen(job: FitJob, entries: Sequence[Entry]) -> list[Entry]:
    own = [one for one in entries if one.kind in job.kinds and job.category in (None, one.category)]
    papers, with_pure = {one.paper for one in own}, [kind for kind in job.kinds if specs()[kind].has_vapour]
    pure = [one for one in entries if one.paper in papers and one.n_components == 1 and one.kind in with_pure]
    return sorted({*own, *pure})


def gather(valid: list[Path], into: list[Path], jobs: Sequence[Mapping[str, Any]]) -> None:
    """Each file has two lines: a hash of the fit's data, and its systems by shard. No point is read or copied."""
    shards = {str(folder): read_index(folder) for folder in valid}
    for path, job in zip(into, jobs, strict=True):
        chosen = {folder: _chosen(FitJob(**job), entries) for folder, entries in shards.items()}
        write_text(path, f"{digest_of(one for own in chosen.values() for one in own)}\n{json.dumps(chosen)}\n")


def gathered(points: Path) -> tuple[str, Shards]:
    """From the list that `gather` wrote for one job."""
    data_digest, listed = points.read_text(encoding="utf-8").splitlines()
    return data_digest, {Path(shard): entries_of(rows) for shard, rows in json.loads(listed).items()}


def refit(
    points: Path, into: Path, cache: Cache, sections: dict[str, Any], seed: int, job: dict[str, Any], part: list[int]
) -> None:
    fit, (section,), (data_digest, shards) = FitJob(**job), sections.values(), gathered(points)

    def make(folder: Path) -> None:
        import pyarrow as pa

        from tieline.data.records import in_order
        from tieline.data.storage import read_listed
        from tieline.data.table import write_folder
        from tieline.kinds.base import kind_of_data

        kinds = (kind_of_data(fit.kinds[0], section, read_listed(*shard)) for shard in shards.items())
        systems = in_order(system.copy() for kind in kinds for system in kind.needed_by(fit))
        pa.default_memory_pool().release_unused()  # what reading the points left behind
        write_folder(kind_of_data(fit.kinds[0], section, systems, seed).run(fit, (part[0], part[1]), cache), folder)

    with atomic(into) as folder:
        folder.mkdir()
        if any(shards.values()):
            link_folder(cache.result((data_digest, section, seed, job, part), make), folder)
