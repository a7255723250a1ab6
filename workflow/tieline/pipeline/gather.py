"""Say which systems each fit gets, and in which shards they are. No point is read or copied."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from tieline.data.index import Entry, digest_of, read_index
from tieline.files import write_text
from tieline.pipeline.topic import FitJob


def _chosen(job: FitJob, entries: Sequence[Entry]) -> list[Entry]:
    own = [
        one
        for one in entries
        if one.kind in job.kinds and job.category in (None, one.category) and job.fatty in (None, one.fatty)
    ]
    papers = {one.paper for one in own} if job.pure_points else set()
    pure = [one for one in entries if one.paper in papers and one.n_components == 1 and one.kind in job.kinds]
    return sorted({*own, *pure})


def gather(valid: list[Path], into: list[Path], jobs: Sequence[Mapping[str, Any]]) -> None:
    """Each file has two lines: a hash of the fit's data, and its systems by shard."""
    shards = {str(folder): read_index(folder) for folder in valid}
    for path, job in zip(into, map(FitJob.of, jobs), strict=True):
        chosen = {folder: _chosen(job, entries) for folder, entries in shards.items()}
        write_text(path, f"{digest_of(one for own in chosen.values() for one in own)}\n{json.dumps(chosen)}\n")
