"""The audit, which compares papers and so takes all shards at once."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

from tieline.data.index import Entry, digest_of, read_index
from tieline.data.storage import read_listed
from tieline.data.table import write_folder
from tieline.data.tables.audit import FINDINGS
from tieline.data.tables.common import KINDS
from tieline.files import atomic
from tieline.pipeline.memo import memo_of, remembered
from tieline.quality.audit import compared, findings


def _of_kind(shards: Mapping[Path, list[Entry]], only_compare: bool, folder: Path) -> None:
    systems = [system for shard, entries in shards.items() for system in read_listed(shard, entries)]
    write_folder({FINDINGS: FINDINGS.frame((compared if only_compare else findings)(systems))}, folder)


def audit(valid: list[Path], into: Path, digest: str, only_compare: bool = False) -> None:
    """Papers are compared only within one kind of data, so a kind whose points are the same is not audited again.

    The workflow sets `only_compare`, since `predict` makes the tests within one paper.
    """
    index = {shard: read_index(shard) for shard in valid}
    with atomic(into) as folder:
        folder.mkdir()
        for kind in KINDS:
            shards = {shard: [one for one in entries if one.kind == kind] for shard, entries in index.items()}
            inputs = digest, str(only_compare), digest_of(one for entries in shards.values() for one in entries)
            remembered(partial(_of_kind, shards, only_compare), inputs, folder / kind, memo_of(into, kind))
