"""Merge the jobs' parts of a table into the one file that users get."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from tieline.cache import Cache
from tieline.data.merging import merged_chunks
from tieline.data.storage import run_bounds
from tieline.data.table import Table
from tieline.files import file_sha256, link_or_copy
from tieline.lazy import pa

_ROWS_PER_CHUNK = 100_000
_DIGESTS = "digests.json"
Digests = dict[str, dict[str, str]]  # by kind, which is "" in a topic's own table, then by paper


def _add_digests(chunk: pa.Table, digests: Digests) -> None:
    keys = [key for key in ("paper", "kind") if key in chunk.column_names]
    bounds = run_bounds(chunk, keys)
    for first, stop, head in zip(
        bounds[:-1], bounds[1:], chunk.select(keys).take(bounds[:-1]).to_pylist(), strict=True
    ):
        (rows,) = chunk.take(np.arange(first, stop)).to_batches()  # a copy, without its neighbours' bytes as padding
        own, paper = digests.setdefault(head.get("kind", ""), {}), head["paper"]
        own[paper] = hashlib.sha256(own.get(paper, "").encode() + rows.serialize().to_pybytes()).hexdigest()[:16]


def publish(table: Table, files: list[Path], tables: Path, cache: Cache, hashed: bool) -> Digests:
    """Some papers at a time. If `hashed`, returns a hash of each paper's rows."""

    def make(folder: Path) -> None:
        digests: Digests = {}

        def chunks() -> Iterator[pa.Table]:
            by_paper = table.order[0] == "paper"
            for chunk in merged_chunks(table, files, _ROWS_PER_CHUNK) if by_paper else [table.read_arrow(files)]:
                if hashed:
                    _add_digests(chunk, digests)
                yield chunk

        table.write_chunks(chunks(), table.path(folder))
        (folder / _DIGESTS).write_text(json.dumps(digests), encoding="ascii")

    folder = cache.result([table.name, *map(file_sha256, files)], make)
    link_or_copy(table.path(folder), table.path(tables))
    return json.loads((folder / _DIGESTS).read_bytes())
