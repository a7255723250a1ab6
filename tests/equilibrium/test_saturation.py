"""Bubble and dew points against the theses' checks, a peer and thermodynamics."""

import numpy as np
import pandas as pd
import pytest

import tieline
from tests.benchmarks.vle import thermo_peer
from tests.flash_systems import random_feeds
from tests.support import REFERENCE, needs_shared
from tests.vapour import chemsep, kamihama, thesis
from tieline.interface.wine import minor_components
from tieline.models.parameter_file import from_document

pytestmark = pytest.mark.filterwarnings("ignore::tieline.OutOfRangeWarning")
ATMOSPHERE = 101325.0
WINE = ["ethanol", "water"]
ETHANOL, WATER = "64-17-5", "7732-18-5"


def test_equations_7_and_8():
    mix = tieline.mixture(WINE, "f-sac")
    for vapour, expected in (("ideal", (0.82036, 0.56396)), ("srk", (0.81996, 0.56217))):
        P, y = mix.bubble_pressure([0.25, 0.75], 350, vapour=vapour)
        assert (P / 1e5, y[0]) == pytest.approx(expected, abs=1e-5)
    assert mix.bubble_temperature(np.eye(2), 0.969e5)[0] == pytest.approx([350.33, 371.92], abs=0.006)


@needs_shared
def test_dortmund_with_the_thesis_table():
    rows = pd.read_csv(REFERENCE / "vle/dortmund_table30.csv").dropna(subset="group_l")
    pairs = rows.pivot(index=["group_k", "group_l"], columns="parameter", values="published").to_dict("index")
    model = from_document({"base": "dortmund", "pairs": [{"i": i, "j": j, **row} for (i, j), row in pairs.items()]})
    assert tieline.mixture(WINE, model).ln_gamma([1, 3], 350) == pytest.approx([0.66090, 0.13674], abs=2e-5)
    assert tieline.mixture(WINE, "dortmund").ln_gamma([1, 3], 350) == pytest.approx([0.65581, 0.13601], abs=2e-5)


@needs_shared
@pytest.mark.parametrize(
    ("model", "dp_bar", "dy", "dt_k", "azeotrope"),
    [
        ("f-sac", 0.0072, 0.0056, 0.19, (0.916, 351.38)),
        ("dortmund", 0.0043, 0.0044, 0.11, (0.895, 351.29)),
        ("unifac", 0.0049, 0.0058, 0.12, (0.893, 351.19)),
        ("uniquac", 0.0080, 0.0062, 0.21, (0.874, 351.18)),
    ],
)
def test_ethanol_and_water(model, dp_bar, dy, dt_k, azeotrope):
    if model == "uniquac":
        model = chemsep(model, [ETHANOL, WATER])
    mix, data = tieline.mixture(WINE, model), kamihama()
    P, y = mix.bubble_pressure(data.x_I, data.T_K)
    assert np.abs(P - data.P_Pa).mean() / 1e5 == pytest.approx(dp_bar, abs=1e-4)
    assert np.abs(y - data.x_II).mean() == pytest.approx(dy, abs=1e-4)
    assert np.abs(mix.bubble_temperature(data.x_I, data.P_Pa)[0] - data.T_K).mean() == pytest.approx(dt_k, abs=0.006)
    found = mix.azeotropes(P=ATMOSPHERE)
    assert found.x[:, 0] == pytest.approx([azeotrope[0]], abs=1e-3)
    assert pytest.approx([azeotrope[1]], abs=0.01) == found.T


@pytest.mark.parametrize(
    ("name", "fsac", "dortmund"),
    [
        ("ethanol + furfural", (0.123, 0.00150), (0.093, 0.00069)),
        ("water + furfural", (0.032, 0.00134), (0.018, 0.00033)),
        ("ethanol + HMF", (0.098, 0.00049), (0.070, 0.00050)),
        ("water + HMF", (0.022, 0.00001), (0.024, 0.00001)),
    ],
)
def test_the_thesis_points_with_its_own_groups(name, fsac, dortmund):
    data = thesis()[name]
    for model, (dt_k, dy) in (("f-sac-furans", fsac), ("dortmund-furans", dortmund)):
        mix, options = tieline.mixture(data.materials, model), {"vapour": "ideal", "split": False}
        T, y = (
            mix.bubble_temperature(data.x_I, data.P_Pa, **options)[0],
            mix.bubble_pressure(data.x_I, data.T_K, **options)[1],
        )
        assert np.abs(T - data.T_K).mean() == pytest.approx(dt_k, abs=1e-3)
        assert np.abs(y - data.x_II).mean() == pytest.approx(dy, abs=1e-5)


def test_what_the_thesis_overlooked():
    data, mix = thesis()["water + furfural"], tieline.mixture(["water", "furfural"], "dortmund")
    T = mix.bubble_temperature(data.x_I, data.P_Pa, vapour="ideal")[0]
    assert np.abs(T - data.T_K).mean() == pytest.approx(0.014, abs=1e-3)
    gamma = np.exp(tieline.mixture(["ethanol", "glycerol"], "dortmund-polyols").ln_gamma([1, 1], 351.4)[0])
    assert gamma == pytest.approx(3e-5, abs=5e-6)


@needs_shared
@pytest.mark.parametrize(
    ("model", "dp_pct", "dy_pct", "alpha"),
    [("a-unifac", 2.31, 2.13, 1.018), ("a-unifac-rosado2008", 3.99, 4.05, 1.139)],
)
def test_a_unifac_on_ethanol_and_water(model, dp_pct, dy_pct, alpha):
    mix, data = tieline.mixture(WINE, model), kamihama()
    P, y = mix.bubble_pressure(data.x_I, data.T_K, vapour="ideal")
    assert 100 * np.abs(P / data.P_Pa - 1).mean() == pytest.approx(dp_pct, abs=0.01)
    assert 100 * np.abs(y / data.x_II - 1)[:, 0].mean() == pytest.approx(dy_pct, abs=0.01)
    assert mix.relative_volatility([1, 0], P=ATMOSPHERE, vapour="ideal")[0] == pytest.approx(alpha, abs=1e-3)
    assert not len(mix.azeotropes(P=ATMOSPHERE, vapour="ideal").T)


@pytest.mark.parametrize(
    ("other", "T", "expected"),
    [
        ("110-54-3", 308.15, (1.47, 7.95)),
        ("142-82-5", 313.15, (3.39, 6.15)),
        ("111-65-9", 318.15, (3.53, 7.02)),
        ("141-78-6", 328.15, (None, 8.4)),
    ],
)
def test_a_unifac_against_chemsep(other, T, expected):
    x, options = np.linspace([0.05, 0.95], [0.95, 0.05], 19), {"vapour": "ideal", "split": False}
    reference = tieline.mixture([ETHANOL, other], chemsep("nrtl", [ETHANOL, other])).bubble_pressure(x, T, **options)[0]
    for model, dp_pct in zip(("a-unifac", "a-unifac-rosado2008"), expected, strict=True):
        P = tieline.mixture([ETHANOL, other], model).bubble_pressure(x, T, **options)[0]
        assert dp_pct is None or 100 * np.abs(P / reference - 1).mean() == pytest.approx(dp_pct, abs=0.06)


def test_monomer_fractions():
    def monomers(names, x, model="a-unifac"):
        return tieline.mixture(names, model).monomer_fractions(x, 298.15)[0]

    assert monomers(["ethanol"], [1]) == pytest.approx(0.01046, abs=1e-5)
    assert monomers(["water"], [1]) == pytest.approx(0.003903, abs=1e-6)
    assert monomers(["water"], [1], "a-unifac-rosado2008") == pytest.approx(0.000309, abs=1e-6)
    assert monomers(["1-hexanol", "hexane"], [1, 99]) == pytest.approx(0.5404, abs=1e-4)
    with pytest.raises(tieline.NotCovered):
        monomers(["water"], [1], "dortmund")


def test_the_same_as_thermo():
    mix, x = tieline.mixture(["methanol", *WINE], "dortmund"), np.random.default_rng(0).dirichlet(np.ones(3), 8)
    assert mix.bubble_temperature(x, ATMOSPHERE, vapour="ideal")[0] == pytest.approx(thermo_peer(mix)(x), abs=1e-3)


def test_water_and_butanol_boil_as_two_liquids():
    mix = tieline.mixture(["water", "1-butanol"], "unifac")
    found = mix.bubble_temperature([[0.8, 0.2], [0.7, 0.3], [0.2, 0.8]], ATMOSPHERE, details=True)
    assert found.status.tolist() == ["split", "split", "ok"]
    assert found.T[0] == pytest.approx(found.T[1], abs=1e-6) and found.T[0] == pytest.approx(365.9, abs=0.5)
    liquids = mix.flash([0.8, 0.2], found.T[0]).x[:2]
    P, y = mix.bubble_pressure(liquids, found.T[0], split=False)
    assert pytest.approx(ATMOSPHERE) == P and y == pytest.approx(found.y[:2])
    azeotrope = mix.azeotropes(P=ATMOSPHERE)
    assert azeotrope.status.tolist() == ["split"] and azeotrope.x[0] == pytest.approx(found.y[0], abs=1e-6)


def test_the_four_azeotropes_of_water_ethanol_and_benzene():
    found = tieline.mixture(["water", "ethanol", "benzene"], "dortmund").azeotropes(P=ATMOSPHERE)
    assert pytest.approx([351.3, 342.4, 341.1, 338.0], abs=0.6) == found.T  # measured
    assert found.y == pytest.approx(found.x, abs=1e-6) and found.n_liquids.tolist() == [1, 2, 1, 2]


@pytest.mark.parametrize(
    ("names", "model"),
    [
        (["water", "ethanol", "hexane"], "f-sac"),
        (["hexane", "acetonitrile", "water"], "dortmund"),
        (["acetone", "chloroform", "methanol"], "unifac"),
        (["water", "1-butanol", "ethyl acetate"], "a-unifac"),
    ],
)
def test_dew_and_bubble_points_undo_each_other(names, model):
    mix, rng = tieline.mixture(names, model), np.random.default_rng(3)
    x, P = random_feeds(rng, 45), 10 ** rng.uniform(4, 5.8, 45)
    bubble = mix.bubble_temperature(x, P, details=True)
    assert mix.bubble_pressure(x, bubble.T)[0] == pytest.approx(P, rel=1e-8)
    T, drop = mix.dew_temperature(bubble.y, P)
    assert pytest.approx(bubble.T, abs=1e-6) == T
    assert drop[bubble.n_liquids == 1] == pytest.approx(x[bubble.n_liquids == 1], rel=1e-5)
    assert (mix.dew_pressure(x, bubble.T)[0] <= P * (1 + 1e-8)).all()
    assert mix.bubble_temperature(x[7], P[7])[0] == bubble.T[7]


def test_no_number_without_a_solution():
    oil = tieline.mixture(["ethanol", "sucrose"], "ideal")
    found = oil.bubble_temperature([[0.5, 0.5], [1, 0]], ATMOSPHERE, details=True)
    assert found.status.tolist() == ["no_vapour_pressure", "ok"] and "sucrose" in found.reason[0]
    assert np.isnan([found.T[0], *found.y[0]]).all()
    assert found.T[1] == pytest.approx(tieline.mixture(["ethanol"], "dortmund").bubble_temperature([1], ATMOSPHERE)[0])
    T, y = oil.bubble_temperature([0.5, 0.5], ATMOSPHERE, vapour_pressures={"sucrose": "nonvolatile"})
    assert found.T[1] < T and y.tolist() == [1, 0]
    assert np.isnan(oil.dew_pressure([0.5, 0.5], 350, vapour_pressures={"sucrose": "nonvolatile"})[0])
    with pytest.raises(tieline.NotCovered, match="sucrose"):
        oil.azeotropes(P=ATMOSPHERE)
    mix = tieline.mixture(WINE, "dortmund")
    for solve in (mix.bubble_temperature, mix.dew_temperature):
        for P in (1e9, 1e-200):
            found = solve([0.5, 0.5], P, details=True)
            assert found.status == "no_solution" and found.reason and np.isnan(found.T) and found.P == P
    for solve in (mix.bubble_pressure, mix.dew_pressure):
        found = solve([0.5, 0.5], 600.0, details=True)
        assert found.status == "supercritical" and "ethanol" in found.reason and np.isnan(found.P)


def test_doubts_are_told():
    acid = tieline.mixture(["acetic acid", "water"], "dortmund")
    assert "dimers" not in acid.bubble_temperature([1, 1], ATMOSPHERE, details=True).reason
    found = acid.bubble_temperature([[1, 1], [0, 1]], ATMOSPHERE, details=True, vapour="ideal")
    assert "dimers" in found.reason[0] and not found.reason[1] and "Perry" in found.sources["water"]
    assert (
        "dimers"
        not in tieline.mixture(["palmitic acid", "decanoic acid"], "dortmund")
        .bubble_temperature([1, 1], 500.0, True, vapour="ideal")
        .reason
    )
    mix = tieline.mixture(WINE, "dortmund")
    assert mix.bubble_pressure([1, 1], 260, details=True).extrapolated.tolist() == [False, True]
    with pytest.warns(tieline.OutOfRangeWarning, match="water is extrapolated beyond its range of 273.16"):
        mix.bubble_pressure([1, 1], 260)


def test_awkward_arrays_and_bad_arguments():
    mix = tieline.mixture(WINE, "dortmund")
    x, P = np.array([[1, 9, 3], [1, 9, 1], [1, 9, 0]])[:, ::2], np.array([50_000, 0, 60_000, 0, 70_000])[::2]
    x.flags.writeable = P.flags.writeable = False
    for solve, condition in ((mix.bubble_temperature, P), (mix.dew_temperature, P), (mix.bubble_pressure, P // 200)):
        assert (solve(x, condition)[0] == solve(x.astype(float).tolist(), condition.tolist())[0]).all()
    assert mix.bubble_temperature(np.empty((0, 2)), 1e5)[1].shape == mix.dew_temperature(np.empty((0, 2)), 1e5)[1].shape
    for options in ({"vapour": "real"}, {"vapour_pressures": {"etanol": "nonvolatile"}}):
        with pytest.raises(tieline.InputError):
            mix.bubble_temperature([1, 1], 1e5, **options)


def test_the_choice_of_a_wines_components():
    printed = {"isobutanol": 9.3, "2-methyl-1-butanol": 8.7, "3-methyl-1-butanol": 8.1, "1-propanol": 3.3}
    dropped = {"ethyl acetate": 1.5, "methanol": 0.75, "2-butanol": 0.64, "1-butanol": 0.44}
    found = {one.component: one for one in minor_components(model="dortmund", split=False)}
    for name, shift_k in (printed | dropped).items():
        assert found[name].shift_k == pytest.approx(shift_k, rel=0.06 if name == "2-methyl-1-butanol" else 0.02)
    assert found["carbon dioxide"].verdict == "unknown"
    kept = {one.component for one in minor_components(model="dortmund", forced=["methanol"]) if one.verdict == "keep"}
    assert kept == {*printed, "methanol"}


def test_water_tolerance_is_where_the_blend_splits():
    mix = tieline.mixture(["ethanol", "isooctane", "water"], "a-unifac-rosado2008")
    blends = np.array([[0.2, 0.8, 0], [0.5, 0.5, 0], [1, 0, 0]])
    found = mix.water_tolerance(blends, 298.15)
    assert found.status.tolist() == ["ok", "ok", "miscible"] and found.mole_fraction[0] < found.mole_fraction[1]
    for factor, n_phases in ((0.999, 1), (1.001, 2)):
        share = factor * found.mole_fraction[:2, None]
        z = blends[:2] * (1 - share) + share * [0, 0, 1]
        assert (mix.flash(z, 298.15).n_phases == n_phases).all()
    assert found.mass_fraction[:2] == pytest.approx(mix.mass_fractions(z)[:, 2], rel=2e-3)
    assert tieline.mixture(mix.names, "a-unifac").water_tolerance([1, 1, 0], 298.15).status == "splits_dry"


def test_the_first_drop_is_a_stable_liquid():
    mix, y = tieline.mixture(["water", "aniline"], "unifac2"), np.array([0.985, 0.015])
    x = np.column_stack([grid := np.linspace(5e-4, 1 - 5e-4, 2000), 1 - grid])
    ln_pa = (x * (np.log(x * mix.vapour_pressure(285.2) / y) + mix.ln_gamma(x, 285.2))).sum(axis=1)
    assert mix.dew_pressure(y, 285.2, vapour="ideal")[0] == pytest.approx(np.exp(ln_pa.min()), rel=1e-5)


def test_an_azeotrope_out_of_reach_is_not_called_absent():
    with pytest.raises(tieline.NotCovered, match="no bubble point"):
        tieline.mixture(["methanol", "hexane"], "dortmund").azeotropes(P=2.5e6)


@pytest.mark.parametrize(("name", "boiling_k"), [("2207-04-7", 392.45), ("chlorocyclohexane", 415.5)])
def test_a_wrong_row_of_a_preferred_table_is_passed_over(name, boiling_k):
    assert tieline.mixture([name], "ideal").bubble_temperature([1], 101325.0)[0] == pytest.approx(boiling_k, abs=2)
