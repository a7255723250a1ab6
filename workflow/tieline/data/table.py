"""A table's schema, stated once and enforced on every write: pandera checks the values, and Arrow fixes the types."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from tieline.errors import InputError
from tieline.files import atomic
from tieline.lazy import ds, pa, pc, pd, pq

Papers = Set[str] | None

FORMAT = 1
_ROWS_PER_GROUP = 16_000  # the least that a filter on papers has to read
_LONG_TEXTS = "citation", "detail", "doi", "file", "materials", "note", "paper_settings", "reason"


@dataclass(frozen=True)
class Column:
    holds: str  # an Arrow type, by its name
    optional: bool = False  # may hold nulls
    choices: tuple[str, ...] = ()
    limits: tuple[float, float] | None = None
    is_list: bool = False

    @cached_property
    def arrow(self) -> Any:
        return pa.list_(pa.type_for_alias(self.holds)) if self.is_list else pa.type_for_alias(self.holds)


TEXT = Column("string")
FLAG = Column("bool")
COUNT = Column("int64", limits=(0, np.inf))
OPTIONAL_COUNT = Column("int64", optional=True)
NUMBER = Column("float64")
OPTIONAL_NUMBER = Column("float64", optional=True)
FRACTION = Column("float64", limits=(0.0, 1.0 + 1e-12))
OPTIONAL_FRACTION = Column("float64", optional=True, limits=(0.0, 1.0 + 1e-12))
NUMBERS = Column("float64", is_list=True)
TEXTS = Column("string", is_list=True)


def one_of(*choices: str) -> Column:
    # Text, not a categorical: coercion to a categorical would turn a misspelt value into a null.
    return Column("string", choices=choices)


def lists(matrices: Sequence[np.ndarray]) -> pd.Series:
    """A NUMBERS column with one list for each row of each matrix."""
    widths = np.repeat([matrix.shape[1] for matrix in matrices], [len(matrix) for matrix in matrices])
    values = np.concatenate([np.empty(0), *(matrix.ravel() for matrix in matrices)])
    array = pa.ListArray.from_arrays(np.concatenate([[0], np.cumsum(widths)]).astype(np.int32), values)
    return pd.Series(pd.arrays.ArrowExtensionArray(array))


def repeated(values: Sequence[Any], counts: Any) -> pd.Series:
    """A text column with each of `values` repeated, without a Python object for every row."""
    return pa.array(values, pa.string()).take(np.repeat(np.arange(len(values)), counts)).to_pandas()


def among(column: str, texts: Iterable[str]) -> Any:
    """A filter. The values need a type, since Arrow cannot compare text with an empty list that has none."""
    return pc.field(column).isin(pa.array(sorted(set(texts)), pa.string()))


def papers_between(first: str, last: str) -> Any:
    """Tables are in the order of their papers, so this filter reads only the parts of a file that it needs."""
    return (pc.field("paper") >= first) & (pc.field("paper") <= last)


def rows_by_paper(paths: Iterable[Path]) -> Counter[str]:
    counts: Counter[str] = Counter()
    for path in paths:
        with path.open("rb") as stream:
            papers = pq.ParquetFile(stream, read_dictionary=["paper"]).read(["paper"], use_threads=False)["paper"]
        counts.update({one["values"]: one["counts"] for one in papers.value_counts().to_pylist()})
    return counts


def _row_groups_with(papers: Set[str], stream: BinaryIO) -> list[int]:
    file = pq.ParquetFile(stream, read_dictionary=["paper"], pre_buffer=False)
    groups = (file.read_row_group(n, ["paper"], use_threads=False)["paper"] for n in range(file.num_row_groups))
    return [n for n, own in enumerate(groups) if not papers.isdisjoint(own.unique().to_pylist())]


def paper_runs(counts: Mapping[str, int], n_rows: int) -> Iterator[list[str]]:
    """The papers in order, cut after each `n_rows` of their rows."""
    run, taken = [], 0
    for position, paper in enumerate(sorted(counts), start=1):
        run.append(paper)
        taken += counts[paper]
        if taken >= n_rows or position == len(counts):
            yield run
            run, taken = [], 0


def _to_pandas(table: pa.Table) -> pd.DataFrame:
    frame = table.to_pandas(types_mapper=lambda kind: pd.ArrowDtype(kind) if pa.types.is_list(kind) else None)
    return frame.reset_index(drop=True)


@dataclass(frozen=True, eq=False)
class Table:
    """Rows are kept in the order of the `order` columns, and otherwise as they were made."""

    name: str
    columns: Mapping[str, Column]
    order: tuple[str, ...]
    added: tuple[str, ...] = ()  # optional columns that a stored table may lack; they read as empty

    @cached_property
    def arrow(self) -> pa.Schema:
        fields = [(name, column.arrow) for name, column in self.columns.items()]
        return pa.schema(fields, metadata={"tieline_format": str(FORMAT)})

    @cached_property
    def _pandera(self) -> Any:
        import pandera.pandas as pandera

        columns = {}
        for name, column in self.columns.items():
            checks = [pandera.Check.isin(column.choices)] if column.choices else []
            checks += [pandera.Check.in_range(*column.limits)] if column.limits else []
            columns[name] = pandera.Column(checks=checks, nullable=column.optional)
        return pandera.DataFrameSchema(columns, strict=True, name=self.name)

    def frame(self, rows: Iterable[Sequence[Any]] = ()) -> pd.DataFrame:
        """From tuples in the order of the columns."""
        return pd.DataFrame(list(rows), columns=list(self.columns))

    def joined(self, frames: Iterable[pd.DataFrame]) -> pd.DataFrame:
        filled = [frame for frame in frames if len(frame)]
        return pd.concat(filled, ignore_index=True) if filled else _to_pandas(self.arrow.empty_table())

    def checked(self, frame: pd.DataFrame) -> pa.Table:
        """Raises InputError with the file, row and value of the first faults."""
        self._validate(frame)
        return self._to_arrow(frame)

    def _completed(self, frame: pd.DataFrame) -> pd.DataFrame:
        lacking = [name for name in self.added if name not in frame]
        return frame.assign(**dict.fromkeys(lacking, np.nan)) if lacking else frame

    def _validate(self, frame: pd.DataFrame) -> None:
        from pandera.errors import SchemaErrors

        if not len(frame):
            return
        frame = self._completed(frame).reset_index(drop=True)
        try:
            self._pandera.validate(frame, lazy=True, inplace=True)
        except SchemaErrors as error:
            faults = [self._fault(frame, case) for case in error.failure_cases.head(5).to_dict("records")]
            raise InputError(f"The table {self.name} is not valid: {'; '.join(faults)}") from None

    def _to_arrow(self, frame: pd.DataFrame) -> pa.Table:
        if not len(frame):
            return self.arrow.empty_table()
        frame = self._completed(frame)
        arrays = [pa.array(frame[field.name], field.type, from_pandas=True) for field in self.arrow]
        return self.sorted(pa.Table.from_arrays(arrays, schema=self.arrow))

    @staticmethod
    def _fault(frame: pd.DataFrame, case: Mapping[Any, Any]) -> str:
        what = f"{case['column']} = {case['failure_case']!r} fails {case['check']}"
        if pd.isna(case["index"]):
            return what
        row = frame.iloc[int(case["index"])]
        place = [f"{key} {row[key]}" for key in ("paper", "system", "file", "row") if key in row]
        return f"{', '.join(place) or 'line ' + str(case['index'] + 1)}: {what}"

    def sorted(self, table: pa.Table) -> pa.Table:
        order = pc.sort_indices(table, [(name, "ascending") for name in self.order])
        in_order = np.array_equal(order, np.arange(len(table)))
        return (table if in_order else table.take(order)).combine_chunks()

    def path(self, folder: Path) -> Path:
        return folder / f"{self.name}.parquet"

    def write(self, frame: pd.DataFrame, path: Path) -> None:
        self.write_chunks([self.checked(frame)], path)

    def write_each(self, frames: Mapping[Path, pd.DataFrame]) -> None:
        """Each frame into its folder. They are checked together, since a check of few rows costs as much as of many."""
        self._validate(self.joined(frames.values()))
        for folder, frame in frames.items():
            self.write_chunks([self._to_arrow(frame)], self.path(folder))

    def write_chunks(self, chunks: Iterable[pa.Table], path: Path) -> None:
        """From tables that are checked already, and in order."""
        # Calculated numbers seldom repeat, and trying a dictionary on them takes a third of the time.
        coded = [name for name, column in self.columns.items() if column.holds != "float64"]
        options: Any = {"compression": "zstd", "use_dictionary": coded}
        with atomic(path) as partial, pq.ParquetWriter(partial, self.arrow, **options) as writer:
            for chunk in chunks:
                writer.write_table(chunk, row_group_size=_ROWS_PER_GROUP)

    def read_arrow(
        self, paths: Iterable[Path], where: Any = None, columns: Sequence[str] | None = None, papers: Papers = None
    ) -> pa.Table:
        """The rows of several files as one table in order. `where` is an Arrow expression.

        `papers` keeps only their rows, and is quicker than `where` for a few that are far apart.
        """
        if papers is not None:
            where = among("paper", papers) if where is None else among("paper", papers) & where
        names = [name for name in self.columns if columns is None or name in columns or name in self.order]
        parts = [self.arrow.empty_table().select(names)]
        # Long texts repeat from row to row, and are spelt out only for the rows that the filter keeps.
        coded = [name for name in names if name in _LONG_TEXTS and where is not None]
        for path in paths:
            # An open file, since Arrow would take a folder's name with a % or = in it for a URI or a partition.
            with path.open("rb") as stream:
                lacking = set(self.added) - set(pq.read_schema(stream).names) if self.added else set()
                stored = [name for name in names if name not in lacking]
                groups = None if papers is None else _row_groups_with(papers, stream)
                # Buffering would hold all of a file's row groups at once, and not only the rows that are kept.
                file = ds.ParquetFileFormat(dictionary_columns=coded, pre_buffer=False)
                part = file.make_fragment(stream, row_groups=groups).to_table(
                    columns=stored, filter=where, use_threads=False
                )
            for name in lacking:
                part = part.append_column(name, pa.nulls(len(part)))
            parts.append(part.select(names).cast(parts[0].schema))
        return self.sorted(pa.concat_tables(parts))

    def read(
        self, paths: Iterable[Path], where: Any = None, columns: Sequence[str] | None = None, papers: Papers = None
    ) -> pd.DataFrame:
        return _to_pandas(self.read_arrow(paths, where, columns, papers))


Tables = dict[Table, "pd.DataFrame"]


def merged(parts: Iterable[Tables]) -> Tables:
    frames: dict[Table, list[pd.DataFrame]] = {}
    for part in parts:
        for table, frame in part.items():
            frames.setdefault(table, []).append(frame)
    return {table: table.joined(of_table) for table, of_table in frames.items()}


def write_folder(tables: Tables, folder: Path) -> None:
    with atomic(folder) as partial:
        partial.mkdir()
        for table, frame in tables.items():
            table.write(frame, table.path(partial))


@dataclass(frozen=True)
class Folders:
    """Folders of tables, read as if they were one."""

    paths: Sequence[Path]

    def files(self, table: Table) -> list[Path]:
        return [table.path(folder) for folder in self.paths if table.path(folder).exists()]

    def read(
        self, table: Table, where: Any = None, columns: Sequence[str] | None = None, papers: Papers = None
    ) -> pd.DataFrame:
        return table.read(self.files(table), where, columns, papers)
