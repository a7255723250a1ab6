"""The audit's comparison of papers, which takes all shards at once."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

from tieline.data.index import Entry, digest_of, read_index
from tieline.data.storage import read_listed
from tieline.data.table import write_folder
from tieline.data.tables.audit import FINDINGS
from tieline.data.tables.common import KINDS
from tieline.files import atomic
from tieline.quality.audit import compared
from tieline.steps.memo import memo_of, remembered


def _compare(shards: Mapping[Path, list[Entry]], folder: Path) -> None:
    systems = [system for shard, entries in shards.items() for system in read_listed(shard, entries)]
    write_folder({FINDINGS: FINDINGS.frame(compared(systems))}, folder)


def audit(valid: list[Path], into: Path, digest: str) -> None:
    """Papers are compared only within one kind of data, so a kind whose points are the same is not audited again."""
    index = {shard: read_index(shard) for shard in valid}
    with atomic(into) as folder:
        folder.mkdir()
        for kind in KINDS:
            shards = {shard: [one for one in entries if one.kind == kind] for shard, entries in index.items()}
            inputs = digest, digest_of(one for entries in shards.values() for one in entries)
            remembered(partial(_compare, shards), inputs, folder / kind, memo_of(into, kind))
