"""The constants of esters against the tables of do Carmo (2014)."""

import numpy as np
import pytest

import tieline
from tests.carmo import aard, chain, table
from tests.support import needs_shared
from tieline.compounds.chains import Chain
from tieline.properties.esters.estimates import CHOICES, melting_correlation, with_boiling_point
from tieline.properties.esters.methods import OMEGA_FROM_CRITICAL, Ester
from tieline.properties.sheet.base import known_error

OLEATE = {
    "Tc": "692.10 770.44 777.52 793.80 774.46 798.05 777.67 766.62 791.56 773.58 783.84 785.83 785.25",
    "Pc": "12.835 12.804 11.223 14.466 12.940 10.862 11.816 11.421 13.159 12.104",
    "Vc": "1090.0 1091.8 1105.5 1104.6 1084.6 1108.6 1114.5 1107.9",
    "omega": "0.7332 0.7492 0.7768 0.7644 0.7762 0.9716 0.9561 0.8475",
}
MEASURED_TC = {"ME-C7:0": 628, "ME-C12:0": 712, "EE-C6:0": 615.2, "EE-C7:0": 634, "EE-C8:0": 649, "EE-C9:0": 664}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("ethyl ricinoleate", Chain("ethyl ester", 18, 1, 1, 2)),
        ("methyl elaidate", Chain("methyl ester", 18, 1, 0, 1, trans=True)),
        ("triolein", Chain("triacylglycerol", 54, 3, 0, 3)),
        ("smiles:CCCCCCCCCCCCO", Chain("alcohol", 12)),
        ("butyl oleate", None),
        ("smiles:CC(C)CCCCCC(=O)OC", None),
        ("smiles:COC(=O)CCCCCCC(=O)OC", None),
        ("smiles:CCCCCCCCCCOC(C)=O", None),
        ("smiles:CCCC(=O)CCCCC(=O)OC", None),
    ],
)
def test_series(name, expected):
    assert chain(name) == expected


def test_every_method_on_methyl_oleate():
    ester = with_boiling_point(chain("methyl oleate"))
    for name, text in OLEATE.items():
        for method, printed in zip(CHOICES[name], text.split(), strict=True):
            by_states = OMEGA_FROM_CRITICAL.get(method) if name == "omega" else None
            value = by_states(ester.Tb, 791.56, 12.78 / 1.01325) if by_states else ester.by(name, method)
            assert value == pytest.approx(float(printed), abs=10.0 ** -len(printed.split(".")[1])), (name, method)


def test_the_switch_to_the_thesis_slips():
    def both(name, field, **methods):
        return [getattr(tieline.ester_constants(name, flag, **methods), field) for flag in (False, True)]

    assert np.diff(both("methyl ricinoleate", "Tc_K", Tc="NL")) == pytest.approx(34, abs=1)
    assert np.diff(both("methyl oleate", "Tm_K", Tm="JR")) == pytest.approx(-0.5)
    assert np.divide(*both("methyl oleate", "Pc_bar", Pc="LD")) == pytest.approx(1.01325)
    assert both("ME-C26:0", "Tm_K") == pytest.approx([331.40, 328.62], abs=0.01)


@needs_shared
@pytest.mark.parametrize(("method", "expected"), [("JR", 24.22), ("CG", 8.42), ("MG", 11.19), ("LZ", None)])
def test_melting_points_of_tables_c1_and_c2(method, expected):
    rows = table("melting_points")
    found = np.array([Ester(chain(name), as_thesis=True).by("Tm", method) for name in rows.ester])
    own = rows.ester.str.fullmatch(r"ME-C\d+:\d" if method == "LZ" else ".*").to_numpy()
    assert own.sum() == (27 if method == "LZ" else 57)
    assert found[own] == pytest.approx(rows[f"Tm_{method}_K"][own].to_numpy(), abs=0.03)
    assert expected is None or aard(found, rows.Tm_exp_K) == pytest.approx(expected, abs=0.005)
    assert known_error("Tm", method).value == pytest.approx(aard(found, rows.Tm_exp_K), rel=0.05)


@needs_shared
def test_melting_correlations_of_table_2_10():
    measured = table("melting_points").set_index("ester").Tm_exp_K

    def error(names, as_thesis):
        return aard([melting_correlation(chain(name), as_thesis) for name in names], measured[names])

    printed = table("deviations_constants").query("method == 'thesis correlation' and subset in @measured.index")
    assert len(printed) == 49
    assert [error([name], True) for name in printed.subset] == pytest.approx(printed.aard_pct.tolist(), abs=0.03)
    saturated = measured.index[measured.index.str.fullmatch(r"ME-C\d+:0")]
    found = [error(names, as_thesis) for names in (measured.index, saturated) for as_thesis in (True, False)]
    assert found == pytest.approx([2.35, 1.93, 1.94, 0.52], abs=0.005)


@needs_shared
def test_boiling_points_of_table_c3():
    rows, errors = table("boiling_points"), {}
    assert len(rows) == 16
    for method in CHOICES["Tb"]:
        found = np.array([Ester(chain(name)).by("Tb", method) for name in rows.ester])
        assert list(rows.ester[~(np.abs(found - rows[f"Tb_{method}_K"]) <= 0.01)]) == ["EE-C6:0"] * (method == "CR")
        errors[method] = aard(found, rows.Tb_exp_K)
        assert known_error("Tb", method).value == pytest.approx(errors[method], rel=0.05)
    expected = {"JR": 8.84, "CG": 1.80, "SB": 2.15, "MP": 3.45, "MG": 2.15, "NL": 1.86}
    assert {method: errors[method] for method in expected} == pytest.approx(expected, abs=0.005)


@needs_shared
def test_table_d1():
    rows = table("ester_constants")
    assert rows.n_hydroxyl.value_counts().to_dict() == {0: 79, 1: 3}
    for row in rows.itertuples():
        found = tieline.ester_constants(row.ester, as_thesis=True)
        assert (found.Tb_K, found.Tc_K) == pytest.approx((row.Tb_K, row.Tc_K), abs=0.01), row.ester
        assert found.omega == pytest.approx(row.omega, abs=1e-4), row.ester
        loose = row.alcohol == "methyl" and not row.n_hydroxyl
        assert found.Pc_bar == pytest.approx(row.Pc_bar, abs=0.05 if loose else 0.006), row.ester
        # The table's own slips: the Vc of ME-C20:3 is that of ME-C18:3, and that of EE-C20:1-OH is 40.2 too small.
        slip = {"ME-C20:3": 113.2, "EE-C20:1-OH": 40.2}.get(row.ester, 0)
        assert found.Vc_cm3_per_mol == pytest.approx(row.Vc_cm3_per_mol + slip, abs=0.1), row.ester


def test_the_known_errors_of_tc():
    for method in CHOICES["Tc"]:
        errors = [with_boiling_point(chain(name)).by("Tc", method) - value for name, value in MEASURED_TC.items()]
        assert known_error("Tc", method).value == pytest.approx(np.abs(errors).mean(), rel=0.05)


def test_limits():
    with pytest.raises(tieline.NotCovered, match="GS fails for hydroxy"):
        tieline.ester_constants("methyl ricinoleate", omega="GS")
    with pytest.raises(tieline.InputError, match="those for Tc are RD"):
        tieline.ester_constants("methyl oleate", Tc="Joback")
    with pytest.warns(tieline.OutOfRangeWarning, match="6 to 26 carbons"):
        assert np.isnan(tieline.ester_constants("ME-C30:0").Tm_K)
    assert np.isnan(tieline.ester_constants("methyl 12-hydroxystearate").Tm_K)
    with pytest.raises(tieline.NotCovered, match="hydroxy esters does not hold"):
        melting_correlation(chain("methyl 12-hydroxystearate"))
    with pytest.raises(tieline.NotCovered, match="RD breaks down"):
        tieline.ester_constants("ME-C26:0", Tc="RD")


def test_the_melting_correlation_keeps_the_boiling_point_that_it_was_fitted_with():
    plain = tieline.ester_constants("methyl oleate", Tm="correlation").Tm_K
    assert tieline.ester_constants("methyl oleate", Tm="correlation", Tb="JR").Tm_K == plain
