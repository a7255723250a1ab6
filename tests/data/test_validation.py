"""The data are invented."""

import numpy as np
import pyarrow.parquet as pq
import pytest

from tests.support import read, write
from tieline.compounds.materials import material
from tieline.data.records import Paper, block
from tieline.data.rules import Exclusion
from tieline.data.storage import points_frame, read_systems
from tieline.data.tables import POINTS
from tieline.data.validation import validate
from tieline.errors import InputError

MATERIALS = [material(name) for name in ("hexane", "ethanol", "water")]
NAN = np.nan


def tie_lines(first=(0.9, 0.09, 0.01), T_K=300.0, file="t.csv", materials=MATERIALS, **more):
    columns = {"T_K": T_K, "first": first, "second": (0.05, 0.45, 0.5)} | more
    return block(Paper("p", "10.1000/p"), file, "lle", materials, "mass", np.arange(np.size(T_K)) + 2, **columns)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"first": (0.9, 0.2, 0.01)}, "sums to 1.11"),
        ({"first": (90, 9, 1)}, "100w"),
        ({"first": (0.009, 0.0009, 0.0001)}, "no percentages"),
        ({"first": (0.9, NAN, NAN)}, "lacks 2"),
        ({"first": (0.9, 0.2, NAN)}, "sums to 1.1"),
        ({"first": (0.05, 0.45, 0.5)}, "identical"),
        ({"first": (1.0, 0.01, -0.01), "T_K": 25.0}, "t/°C; phase I has the negative"),
        ({"P_Pa": 0.0}, "pressure"),
        ({"materials": [*MATERIALS[:2], material("ethyl alcohol")]}, "same component"),
    ],
)
def test_what_cannot_be_true_is_refused(given, words):
    systems, (rejection,) = validate([(0, "p", tie_lines(**given))])
    assert (systems, rejection.file, rejection.row) == ([], "t.csv", 2) and words in rejection.reason


def test_tables_of_one_system_merge_whatever_their_order_of_columns():
    other = tie_lines((0.01, NAN, 0.9), 310.0, materials=MATERIALS[::-1])
    (system,), _ = validate([(0, "p", tie_lines()), (0, "p", other)])
    np.testing.assert_allclose(system.w_I, [[0.9, 0.09, 0.01]] * 2)


def test_the_first_source_counts_at_each_temperature():
    later = tie_lines(T_K=[300.05, 310.0], file="later.csv")
    (system,), (rejection,) = validate([(0, "a", tie_lines()), (1, "b", later)])
    assert (system.T_K.tolist(), rejection.cause, rejection.file) == ([300, 310], "duplicate", "later.csv")


@pytest.mark.parametrize(
    ("rule", "rows"),
    [
        ({"paper": "https://doi.org/10.1000/P"}, [2, 3]),
        ({"paper": "p", "system": "water + hexane + ethanol", "rows": [3]}, [3]),
        ({"paper": "p", "file": "book.xlsx"}, [2, 3]),
        ({"paper": "p", "file": "book.xlsx[other]"}, []),
    ],
)
def test_the_config_excludes_with_a_reason(rule, rows):
    given = tie_lines(T_K=[300.0, 310.0], file="p/book.xlsx[one]")
    _, rejected = validate([(0, "p", given)], exclusions=[Exclusion.checked(rule | {"reason": "doubtful"})])
    assert [(one.row, one.reason) for one in rejected] == [(row, "excluded: doubtful") for row in rows]


def test_a_misspelt_basis_is_refused_with_file_row_and_value():
    frame = points_frame(validate([(0, "p", tie_lines())])[0]).assign(basis="mas")
    with pytest.raises(InputError, match="file t.csv, row 2: basis = 'mas'"):
        POINTS.checked(frame)


def test_an_empty_optional_column_leaves_the_schema_as_it_is(tmp_path):
    for name, pressure in (("empty", ""), ("filled", "101")):
        write(
            tmp_path, {f"{name}.csv": f"T/K,P/kPa,w(corn oil) I,w(ethanol) I,w(ethanol) II\n300,{pressure},0.9,0.1,0.9"}
        )
        POINTS.write(points_frame(read(tmp_path / f"{name}.csv")[0]), tmp_path / f"{name}.parquet")
    assert pq.read_schema(tmp_path / "empty.parquet") == pq.read_schema(tmp_path / "filled.parquet")
    assert [one.assumed for one in read_systems([tmp_path / "empty.parquet"])[0].materials] == [True, False]
