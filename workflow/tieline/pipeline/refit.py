"""The fits that need many papers. Most find their data unchanged, so nothing heavy is imported before that is known."""

import json
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tieline.cache import Cache
from tieline.data.index import Entry, digest_of, entries_of, read_index
from tieline.data.kinds import FitJob, specs
from tieline.files import atomic, link_folder, write_text

if TYPE_CHECKING:
    from tieline.data.table import Tables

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


def cached_fit(points: Path, into: Path, cache: Cache, inputs: Any, fit: Callable[[Shards], "Tables"]) -> None:
    """`points` is the list that `gather` wrote for this job, and `inputs` all else that its tables depend on."""
    data_digest, listed = points.read_text(encoding="utf-8").splitlines()
    shards = {Path(shard): entries_of(rows) for shard, rows in json.loads(listed).items()}

    def make(folder: Path) -> None:
        from tieline.data.table import write_folder

        write_folder(fit(shards), folder)

    with atomic(into) as folder:
        folder.mkdir()
        if any(shards.values()):
            link_folder(cache.result((data_digest, inputs), make), folder)


def refit(
    points: Path, into: Path, cache: Cache, sections: dict[str, Any], seed: int, job: dict[str, Any], part: list[int]
) -> None:
    fit, (section,) = FitJob(**job), sections.values()

    def run(shards: Shards) -> "Tables":
        import pyarrow as pa

        from tieline.data.records import in_order
        from tieline.data.storage import read_listed
        from tieline.kinds.base import kind_of_data

        kinds = (kind_of_data(fit.kinds[0], section, read_listed(*shard)) for shard in shards.items())
        systems = in_order(system.copy() for kind in kinds for system in kind.needed_by(fit))
        pa.default_memory_pool().release_unused()  # what reading the points left behind
        return kind_of_data(fit.kinds[0], section, systems, seed).run(fit, (part[0], part[1]), cache)

    cached_fit(points, into, cache, (section, seed, job, part), run)
