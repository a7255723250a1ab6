"""One fit job. Most find their data unchanged, so nothing heavy is imported before that is known."""

import json
from pathlib import Path
from typing import Any

from tieline.steps.memo import memo_of, remembered


def refit(
    points: Path, into: Path, sections: dict[str, Any], seed: int, job: dict[str, Any], part: list[int], digest: str
) -> None:
    """`points` is the file that `gather` wrote for this job."""
    data_digest, listed = points.read_text(encoding="ascii").splitlines()

    def make(folder: Path) -> None:
        import pyarrow as pa

        from tieline.data.index import entries_of
        from tieline.data.records import in_order
        from tieline.data.storage import read_listed
        from tieline.data.table import write_folder
        from tieline.steps.topic import FitJob, runner, topics

        ((name, section),) = sections.items()
        run, fit, settings = runner(name), FitJob.of(job), topics()[name].settings.checked(section)
        shards = (read_listed(Path(shard), entries_of(rows)) for shard, rows in json.loads(listed).items())
        if hasattr(run, "needed"):
            shards = ([system.copy() for system in run.needed(fit, systems, settings)] for systems in shards)
        systems = in_order(system for systems in shards for system in systems)
        pa.default_memory_pool().release_unused()  # what reading the points left behind
        write_folder(run.refit(fit, systems, settings, seed, tuple(part)) if systems else {}, folder)

    remembered(make, (data_digest, json.dumps([sections, seed, job, part, digest])), into, memo_of(into))
