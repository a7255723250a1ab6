"""The uncertainties of a table, from its cells to the weights of a fit. All figures are invented."""

import json

import numpy as np
import pyarrow.parquet as pq
import pytest

import tieline
from tests import thermoml
from tests.support import read, write
from tieline.data.records import VLE_UNCERTAINTIES
from tieline.data.storage import points_frame, read_systems
from tieline.data.tables import POINTS
from tieline.fitting.settings import FitSettings
from tieline.fitting.space import ParameterSpace
from tieline.kinds.gamma_inf.residuals import DiluteObjective
from tieline.kinds.vle.own_pressures import OwnPressures
from tieline.kinds.vle.residuals import VleObjective

LISTED = "components: [ethanol, water]\n"
HEADER, ROWS = "T/K,P/kPa,x1,y1", ("359.6,101.3,0.1,0.44", "353.0,101.3,0.5,0.65")
STATED = 0.02, 0.0005, 30.0, 0.02  # of T, x, P and y


def with_columns(headers, cells):
    return "\n".join([f"{HEADER},{headers}", *(f"{row},{cells}" for row in ROWS)])


def system_from(folder, table, paper=""):
    (system,), rejected = read(write(folder, {"paper.yaml": LISTED + paper, "t.csv": table}))
    assert not rejected
    return system


def term_of(system, objective):
    space = ParameterSpace(tieline.load_model("unifac"), [system.materials], lambda one: one.kind == "energy")
    return objective.terms(space, [system], FitSettings(use_uncertainties=True))[1][0]


def sigma_of(system):
    return term_of(system, VleObjective(OwnPressures([system]))).sigma


@pytest.mark.parametrize(
    ("table", "paper", "expected"),
    [
        (with_columns("u(T)/K,u(x1),u(P)/kPa,u(y1)", "0.02,0.0005,0.03,0.02"), "", STATED),
        (with_columns("100u(y1),u(P)/bar,u(t)/°C,u(x(water))", "2,0.0003,0.02,0.0005"), "", STATED),
        (f"{HEADER}\n359.60(2),101.3 ± 0.03,0.1000(5),0.44(2)\n353.00(2),,0.5000(5),0.65(2)", "", STATED),
        ("\n".join([HEADER, *ROWS]), "vle: {u_T_K: 0.02, u_x: 0.0005, u_P_Pa: 30, u_y: 0.02}", STATED),
        (with_columns("u(x1),u(P)/kPa", "0.0005,5"), "vle: {u_T_K: 0.02, u_P_Pa: 30, u_y: 0.02}", STATED),
        (with_columns("u(T) (K),u(x1),u(P) [kPa],u(y1),U(T) (K)", "0.02,0.0005,0.03,0.02,9"), "", STATED),
        (with_columns("u(T),u(x1),u(P),u(y1)\n,,,,K,,kPa,", "0.02,0.0005,0.03,0.02"), "", STATED),
        (f"{HEADER},u(T)/K,u(x1),u(P)/kPa,u(y1)\n{ROWS[0]},0.02,0.0005,0.03,0.02\n{ROWS[1]},,,,", "", STATED),
        (with_columns("u(x1)", "0.0005") + "\nu(T) = 0.02 K; u(p) = 0.03 kPa; u(x) = u(y) = 0.02", "", STATED),
        (with_columns("u(x1)", "0.0005"), "", (0.1, 0.0005, 1013.0, 0.0005)),
    ],
)
def test_each_quantity_keeps_its_own_uncertainty(tmp_path, table, paper, expected):
    np.testing.assert_allclose(sigma_of(system_from(tmp_path, table, paper)), [expected] * 2)


def test_that_of_a_condition_is_filled_down_with_it(tmp_path):
    table = "P/kPa,u(P)/kPa,T/K,x1\n101.3,0.3,359.6,0.1\n,,353.0,0.5\n50.0,0.1,341.9,0.1\n,,336.0,0.5\n"
    system = system_from(tmp_path, table)
    assert sorted(zip(system.P_Pa, system.u_P_Pa, strict=True)) == [(50e3, 100)] * 2 + [(101.3e3, 300)] * 2


def test_those_of_thermoml(tmp_path):
    vapour = thermoml.x(1, "Gas")
    block = thermoml.dataset(
        (1, 2),
        ("Liquid", "Gas"),
        {thermoml.T: 350.0},
        [thermoml.x(1, "Liquid")],
        [thermoml.P, vapour],
        [(0.5, 90, 0.6)],
    )
    block["NumValues"][0]["PropertyValue"][0]["CombinedUncertainty"] = {"nCombExpandUncertValue": 0.5}
    (system,), _ = read(write(tmp_path, {"a.json": json.dumps(thermoml.document(["ethanol", "water"], [block]))}))
    np.testing.assert_allclose([getattr(system, name)[0] for name in VLE_UNCERTAINTIES], [np.nan, np.nan, 250, 0.001])


def test_they_are_stored_and_a_table_without_them_still_opens(tmp_path):
    system = system_from(tmp_path / "paper", with_columns("u(T)/K,u(x1),u(P)/kPa,u(y1)", "0.02,0.0005,0.03,0.02"))
    POINTS.write(points_frame([system]), path := tmp_path / "points.parquet")
    np.testing.assert_allclose(sigma_of(*read_systems([path])), [STATED] * 2)
    pq.write_table(pq.read_table(path).drop_columns(list(VLE_UNCERTAINTIES)), path)
    np.testing.assert_allclose(sigma_of(*read_systems([path])), [(0.1, 0.02, 1013.0, 0.02)] * 2)


def test_a_column_of_them_does_not_hide_the_phases_above(tmp_path):
    table = ",oil phase,,alcohol phase,,\nT/K,w1,w2,w1,w2,u(w1)\n298.15,0.9,0.1,0.2,0.8,0.002\n"
    system = system_from(tmp_path, table)
    assert (system.kind, system.w_II[0, 0], system.uncertainty[0]) == ("lle", pytest.approx(0.2), 0.002)


def test_gamma_at_infinite_dilution_is_weighed_by_its_relative_uncertainty(tmp_path):
    system = system_from(tmp_path, "T/K,gamma_inf(ethanol)\n280,80 ± 2.4\n300,10 ± 0.3\n320,5 ± 0.3\n340,4\n")
    np.testing.assert_allclose(term_of(system, DiluteObjective()).weight, [1, 1, 0.25, 1])
