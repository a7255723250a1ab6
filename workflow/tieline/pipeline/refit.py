"""One fit job. Most find their data unchanged, so nothing heavy is imported before that is known."""

import json
from collections.abc import Iterator
from inspect import signature
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tieline.files import file_sha256
from tieline.pipeline.memo import memo_of, recalling, remembered

if TYPE_CHECKING:
    from tieline.data.records import System


def _by_shard(points: Path, listed: str | None) -> Iterator[list["System"]]:
    from tieline.data.index import entries_of
    from tieline.data.storage import read_listed, read_systems

    if listed is None:
        return iter([read_systems([points])])
    return (read_listed(Path(shard), entries_of(rows)) for shard, rows in json.loads(listed).items())


def refit(
    points: Path, into: Path, sections: dict[str, Any], seed: int, job: dict[str, Any], part: list[int], digest: str
) -> None:
    """`points` is the list that `gather` wrote for this job, or a table of points."""
    content = points.read_bytes()
    data_digest, listed = (file_sha256(points), None) if content.startswith(b"PAR1") else content.decode().splitlines()

    def make(folder: Path) -> None:
        import pyarrow as pa

        from tieline.data.records import in_order
        from tieline.data.table import write_folder
        from tieline.pipeline.topic import FitJob, runner, topics

        ((name, section),) = sections.items()
        run, fit, settings = runner(name), FitJob.of(job), topics()[name].settings.checked(section)
        shards = _by_shard(points, listed)
        if hasattr(run, "needed"):
            shards = ([system.copy() for system in run.needed(fit, systems, settings)] for systems in shards)
        systems = in_order(system for systems in shards for system in systems)
        pa.default_memory_pool().release_unused()  # what reading the points left behind
        given = fit, systems, settings, seed, tuple(part)
        if systems and "recall" in signature(run.refit).parameters:
            with recalling(memo_of(into, "fits"), digest) as recall:
                write_folder(run.refit(*given, recall=recall), folder)
        else:
            write_folder(run.refit(*given) if systems else {}, folder)

    remembered(make, (data_digest, json.dumps([sections, seed, job, part, digest])), into, memo_of(into))
