"""Every row of the extract and every tie line of the real sources is read, or has a reason."""

import numpy as np
import pandas as pd
import pytest

from tests.support import CORPUS, ROOT, needs_shared, read


@needs_shared
def test_every_ternary_tie_line_of_the_corpus_is_accounted_for():
    systems, rejected = read(CORPUS / "thermoml-tables", kinds=["lle"])
    refused = [one for one in rejected if one.kind == "lle" and "ternary" in one.file]
    refused = [one for one in refused if one.cause == "fault" or one.reason.startswith("T is below")]
    assert sum(len(one) for one in systems if len(one.materials) == 3) + len(refused) == 13_566


@needs_shared
def test_the_oil_corpus_is_valid_but_for_the_copy_of_what_we_ship():
    systems, rejected = read(ROOT / "raw_data", CORPUS / "oils-biodiesel", kinds=["lle"])
    n_valid = sum("oils-biodiesel" in file for one in systems for file in one.file)
    assert (n_valid, [one.cause for one in rejected]) == (774, ["duplicate"] * 6)


def test_a_binarys_two_solubilities_are_joined_and_a_lone_one_is_on_the_binodal(tmp_path):
    """Invented rows in the extract's form."""
    common = {"filename": r"d:\ThermoML\10.5555\Test.xml", "type": "Mole fraction", "P_kPa": 101.0}
    common |= {"c1": "water", "inchi1": "InChI=1S/H2O/h1H2", "phase_1": "Liquid mixture 1"}
    common |= {"c2": "butan-1-ol", "inchi2": "InChI=1S/C4H10O/c1-2-3-4-5/h5H,2-4H2,1H3", "phase_2": "Liquid mixture 2"}
    rows = [{"T_K": 300.0, "m1_phase_1": 0.5}, {"T_K": 310.0, "m1_phase_1": 0.53}, {"T_K": 300.0, "m2_phase_2": 0.02}]
    pd.DataFrame([common | row for row in rows]).to_parquet(tmp_path / "lle_binary.parquet")
    (lone, system), rejected = read(tmp_path)
    assert np.hstack([system.x_I, system.x_II]) == pytest.approx(np.array([[0.5, 0.5, 0.98, 0.02]]))
    assert (system.paper.doi, lone.row.tolist(), lone.kind, rejected) == ("10.5555/test", [2], "binodal", [])


def test_each_row_of_a_liquidus_is_read_or_has_its_own_reason(tmp_path):
    """Invented rows in the extract's form."""
    common = {"filename": r"d:\ThermoML\10.5555\Test.xml", "type": "Mole fraction", "P_kPa": 101.0, "m1_phase_2": 0.5}
    common |= {"c1": "water", "inchi1": "InChI=1S/H2O/h1H2", "phase_1": "Crystal", "phase_2": "Liquid", "T_K": 250.0}
    common |= {"c2": "butan-1-ol", "inchi2": "InChI=1S/C4H10O/c1-2-3-4-5/h5H,2-4H2,1H3"}
    rows = [{}, {}, {"phase_1": "Crystal of intercomponent compound 1"}, {"T_K": 140.0}]
    pd.DataFrame([common | row for row in rows]).to_parquet(tmp_path / "sle_binary.parquet")
    (system,), rejected = read(tmp_path)
    repeat, cold = sorted(rejected, key=lambda one: one.row)
    assert (system.row.tolist(), repeat.row, repeat.cause) == ([1, 3], 2, "duplicate")
    assert (cold.cause, cold.reason) == ("unsupported", "T is below 150 K")
