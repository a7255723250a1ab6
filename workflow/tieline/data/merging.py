"""One table from many files that are each in the order of their papers, with only a part of it in memory."""

from __future__ import annotations

from collections import Counter
from collections.abc import Generator, Iterator, Sequence
from pathlib import Path

from tieline.data.table import Table, paper_runs, rows_by_paper
from tieline.lazy import pa, pq

_ROWS_PER_READ = 2_000  # what each file may hold ahead of the merge


def _batches(path: Path, names: list[str]) -> Generator[pa.RecordBatch, None, None]:
    with path.open("rb") as stream:
        file = pq.ParquetFile(stream, pre_buffer=False)
        for group in range(file.num_row_groups):
            yield from file.iter_batches(_ROWS_PER_READ, [group], names, use_threads=False)


class _Cursor:
    """Holds its file open only from its first paper to its last."""

    def __init__(self, path: Path, names: list[str]) -> None:
        self.rows_by_paper, self._unread = rows_by_paper([path]), _batches(path, names)
        self._ahead: list[pa.RecordBatch] = []

    def take(self, papers: Sequence[str]) -> pa.Table | None:
        n_rows = sum(self.rows_by_paper.pop(paper) for paper in self.rows_by_paper.keys() & papers)
        if not n_rows:
            return None
        while sum(map(len, self._ahead)) < n_rows:
            self._ahead.append(next(self._unread))
        rows = pa.Table.from_batches(self._ahead)
        self._ahead = rows.slice(n_rows).to_batches() if self.rows_by_paper else []
        if not self.rows_by_paper:
            self._unread.close()
        return rows.slice(0, n_rows)


def merged_chunks(table: Table, paths: Sequence[Path], n_rows: int) -> Iterator[pa.Table]:
    """Whole papers in order, about `n_rows` at a time. Each row is decoded once, however many files there are."""
    cursors = [_Cursor(path, list(table.columns)) for path in paths]
    counts: Counter[str] = Counter()
    for cursor in cursors:
        counts.update(cursor.rows_by_paper)
    for papers in paper_runs(counts, n_rows):
        parts = (cursor.take(papers) for cursor in cursors)
        yield table.sorted(pa.concat_tables([part.cast(table.arrow) for part in parts if part is not None]))
