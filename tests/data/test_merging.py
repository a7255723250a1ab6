import numpy as np
import pyarrow as pa
import pytest

from tieline.data.merging import merged_chunks
from tieline.data.table import COUNT, TEXT, Table

TABLE = Table("rows", {"paper": TEXT, "key": COUNT, "made": COUNT}, ("paper", "key"))


@pytest.mark.parametrize(("seed", "n_rows"), [(0, 1), (1, 3000), (2, 10**6)])
def test_the_chunks_are_the_sorted_table_cut_between_papers(tmp_path, seed, n_rows):
    random, paths = np.random.default_rng(seed), []
    for number, size in enumerate([40_000, 0, 3, 2_000, 5_001]):
        papers = random.choice(random.choice([*"abcdefghZé", "a b", "ab"], 6), size)
        rows = zip(papers.tolist(), random.integers(3, size=size), 10**5 * number + np.arange(size), strict=True)
        paths.append(tmp_path / f"{number}.parquet")
        TABLE.write(TABLE.frame(rows), paths[-1])
    chunks = list(merged_chunks(TABLE, paths, n_rows))
    assert pa.concat_tables(chunks).equals(TABLE.read_arrow(paths))
    papers = [paper for chunk in chunks for paper in chunk["paper"].unique().to_pylist()]
    assert len(papers) == len(set(papers)) and all(len(chunk) >= n_rows for chunk in chunks[:-1])
