import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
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


@pytest.mark.parametrize("papers", [set(), {"absent"}, {"p00"}, {"p15", "p16", "p48"}])
def test_some_papers_are_read_whole_from_among_the_row_groups(tmp_path, papers):
    frame = TABLE.frame((f"p{n // 1001:02}", n % 1001, n) for n in range(49_000))
    TABLE.write(frame, path := tmp_path / "rows.parquet")
    own = frame[frame["paper"].isin(papers)]
    assert TABLE.read_arrow([path], papers=papers)["made"].to_pylist() == own["made"].tolist()
    found = TABLE.read_arrow([path], pc.field("key") < 2, papers=papers)
    assert found["made"].to_pylist() == own["made"][own["key"] < 2].tolist()
