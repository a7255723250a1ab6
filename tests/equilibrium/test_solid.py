"""Solid-liquid equilibrium against closed forms and a brute-force Gibbs minimum. All parameters here are invented."""

from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq, linprog

import tieline
from tests.oracle import dense_grid
from tieline.equilibrium.solid.saturation import R
from tieline.models.parameter_file import from_document

ACIDS = ["lauric acid", "myristic acid", "palmitic acid"]
PAIR = ACIDS[:2]


def margules(names, a, **solids):
    pairs = [{"i": i, "j": j, "a": value} for (i, j), value in zip(permutations(names, 2), a, strict=True)]
    return tieline.mixture(names, from_document({"family": "margules", "pairs": pairs})).with_solids(**solids)


def fusion(mix, T):
    return np.array([one.enthalpy_J_per_mol / R * (1 / T - 1 / one.T_K) for one in mix.melting])


@pytest.mark.parametrize("model", ["ideal", "unifac", "dortmund", "asog"])
def test_the_first_solid_is_saturated_and_no_other_is_more(model):
    mix, x = tieline.mixture(ACIDS, model), np.random.default_rng(0).dirichlet([0.5] * 3, 40)
    at = mix.liquidus(x, details=True)
    ln_a = np.log(x) + mix.ln_gamma(x, at.T) + np.array([fusion(mix, T) for T in at.T])
    assert np.abs(ln_a.max(axis=1)).max() < 1e-9
    assert list(at.solid) == [ACIDS[i] for i in ln_a.argmax(axis=1)]


def test_heat_capacity_and_transition():
    melting = {"T_K": 320, "enthalpy_J_per_mol": 30e3, "heat_capacity_J_per_mol_K": 80}
    melting["transitions"] = [{"T_K": 310, "enthalpy_J_per_mol": 15e3}]
    mix = tieline.mixture(PAIR, "ideal").with_solids(melting={PAIR[0]: melting}, stay_liquid=[PAIR[1]])
    for T in (315.0, 290.0):
        # Gibbs-Helmholtz, integrated numerically.
        t = np.linspace(320, T, 200_001)
        x = np.exp(np.trapezoid((30e3 + 80 * (t - 320) + 15e3 * (t < 310)) / (R * t**2), t))
        assert mix.liquidus([x, 1 - x]) == pytest.approx(T, abs=1e-3)
    assert mix.liquidus([0, 1], details=True).status == "no_solution"


def test_the_order_of_components_changes_nothing():
    compound = [{"of": {ACIDS[0]: 1, ACIDS[2]: 2}, "dG_J_per_mol": -5000}]
    mix, x = margules(ACIDS, [-300, 100, -50, 200, 40, -250], compounds=compound), np.array([0.5, 0.1, 0.4])
    expected = mix.liquidus(x, details=True)
    for order in map(list, permutations(range(3))):
        other = tieline.mixture([ACIDS[i] for i in order], mix.model).with_solids(compounds=compound)
        at = other.liquidus(x[order], details=True)
        assert (at.T, at.solid) == (pytest.approx(expected.T, abs=1e-8), expected.solid)


def test_an_absent_component_and_arrays_of_any_kind():
    mix, x = tieline.mixture(ACIDS, "dortmund"), np.array([[1, 9, 3, 9, 0], [2, 9, 0, 9, 0]])[:, ::2]
    x.flags.writeable = False
    pair = tieline.mixture(PAIR, "dortmund")
    assert mix.liquidus(x) == pytest.approx([pair.liquidus([1, 3]), mix.melting[0].T_K])
    assert mix.phase_amounts(x, 318).solid_fraction == pytest.approx(
        [pair.phase_amounts([1, 3], 318).solid_fraction, 0]
    )


def test_a_eutectic_very_near_a_pure_component():
    mix = tieline.mixture(["triolein", "tristearin"], "ideal")
    (eutectic,) = mix.invariants()
    assert eutectic.kind == "eutectic" and eutectic.x[1] < 1e-7
    assert np.log(eutectic.x[1]) == pytest.approx(-fusion(mix, eutectic.T_K)[1], abs=1e-5)


def test_ideal_solid_solution_has_the_lens_of_van_laar():
    mix = tieline.mixture(PAIR, "ideal").with_solids(solutions=[{"of": PAIR}])
    x = np.array([0.4, 0.6])
    at = mix.liquidus(x, details=True)
    assert pytest.approx(brentq(lambda T: x @ np.exp(fusion(mix, T)) - 1, 300, 340)) == at.T
    assert mix.solidus(x) == pytest.approx(brentq(lambda T: x @ np.exp(-fusion(mix, T)) - 1, 300, 340), abs=1e-3)
    assert mix.solidus(at.x_solid) == pytest.approx(at.T, abs=1e-3)
    assert mix.invariants() == []


@pytest.mark.parametrize(("a", "kind"), [(3000, "congruent"), (-6000, "congruent"), (7000, "eutectic")])
def test_invariants_of_a_regular_solid_solution(a, kind):
    mix = tieline.mixture(PAIR, "ideal").with_solids(solutions=[{"of": PAIR, "A_J_per_mol": a}])
    (point,) = mix.invariants()
    assert point.kind == kind and mix.solidus(point.x) == pytest.approx(point.T_K, abs=2e-3)


def test_a_liquid_that_splits_has_a_level_liquidus():
    mix = margules(PAIR, [900, 900])
    at = mix.liquidus([[0.35, 0.65], [0.6, 0.4]], details=True)
    assert list(at.status) == ["two_liquids"] * 2 and at.T[0] == pytest.approx(at.T[1], abs=1e-5)
    assert mix.liquidus(mix.flash([0.5, 0.5], at.T[0]).x[1] + [-1e-6, 1e-6]) == pytest.approx(at.T[0], abs=1e-3)
    assert [one.kind for one in mix.invariants()] == ["monotectic", "monotectic", "eutectic"]


@settings(max_examples=25)
@given(
    a=st.tuples(*[st.floats(-900, 1000)] * 2),
    dg=st.floats(-4000, 0),
    solid=st.none() | st.floats(-5000, 9000),
    z=st.floats(0.02, 0.98),
)
def test_amounts_equal_those_of_a_linear_programme(a, dg, solid, z):
    solutions = [] if solid is None else [{"of": PAIR, "A_J_per_mol": solid}]
    mix = margules(
        PAIR, a, compounds=[{"of": dict(zip(PAIR, (1, 2), strict=True)), "dG_J_per_mol": dg}], solutions=solutions
    )
    grid = 1 / (1 + np.exp(np.linspace(-9, 9, 1500)[:, None] * [1, -1]))
    temperatures = mix.liquidus([z, 1 - z]) - np.array([-0.5, 0.5, 3, 9, 20])
    for T, found in zip(temperatures, mix.phase_amounts([z, 1 - z], temperatures).amount, strict=True):
        mixing = (grid * np.log(grid)).sum(axis=1)
        liquid = mixing + (grid * (mix.ln_gamma(grid, T) + fusion(mix, T))).sum(axis=1)
        crystal = mixing + (1e5 if solid is None else solid) * grid.prod(axis=1) / (R * T) + (solid is None)
        columns = np.vstack([grid, grid, np.eye(2), [[1 / 3, 2 / 3]]])
        best = linprog([*liquid, *crystal, 0, 0, dg / (3 * R * T)], A_eq=columns.T, b_eq=[z, 1 - z])
        assert found[0] == pytest.approx(best.x[: len(grid)].sum(), abs=0.03)


def test_no_melting_data_is_not_covered():
    mix = tieline.mixture(["trilinolein", "palmitic acid"], "ideal")
    with pytest.raises(tieline.NotCovered, match="trilinolein has no melting point"):
        mix.liquidus([0.5, 0.5])
    given = mix.with_solids(melting={"trilinolein": {"T_K": 260, "source": "my DSC"}}).melting[0]
    assert given.T_source == "my DSC" and given.enthalpy_source.startswith("estimated")


@pytest.mark.parametrize(
    ("solids", "message"),
    [
        ({"melting": {"lauric acd": {"T_K": 317}}}, "Did you mean 'lauric acid'"),
        ({"melting": {PAIR[0]: {"enthalpy_J_per_mol": 36.3}}}, "enthalpy_J_per_mol"),
        ({"compounds": [{"of": dict.fromkeys(PAIR, 1), "dG_J_per_mol": 5}]}, "dG_J_per_mol"),
        ({"solutions": [{"of": PAIR, "A_J_per_mol": [[0, 1], [2, 0]]}]}, "symmetric"),
        ({"compounds": [{"of": {PAIR[0]: 1, "C12:0": 2}, "dG_J_per_mol": -5}]}, "one component twice"),
        ({"melting": {PAIR[0]: {"transitions": [{"T_K": 400, "enthalpy_J_per_mol": 1}]}}}, "below its melting point"),
    ],
)
def test_faulty_solids_are_refused(solids, message):
    with pytest.raises(tieline.InputError, match=message):
        tieline.mixture(PAIR, "ideal").with_solids(**solids).liquidus([1, 1])


def test_a_fuel_has_solid_just_below_its_liquidus_and_keeps_its_mass():
    mix = tieline.mixture(["ME-C14:0", "ME-C16:0", "ME-C18:0", "ME-C18:1", "ME-C18:2", "ME-C22:0"], "dortmund")
    z = np.random.default_rng(0).dirichlet([0.4] * 6, 40)
    above, below, cold = (mix.phase_amounts(z, mix.liquidus(z) + step) for step in (0.01, -0.02, -40))
    assert not above.solid_fraction.any() and below.solid_fraction.all()
    assert np.nansum(cold.amount[..., None] * cold.x, axis=1) == pytest.approx(z, abs=1e-7)


@pytest.mark.parametrize("names", [("methyl palmitate", "water"), ("stearic acid", "glycerol")], ids="+".join)
def test_phase_amounts_agree_with_a_linear_programme_where_liquids_split(names):
    mix, rng, grid = tieline.mixture(names, "unifac"), np.random.default_rng(0), dense_grid(2)
    scarce, temperatures_k = 10 ** rng.uniform(-3.5, -0.3, 24), rng.uniform(265, 345, 24)
    feeds = np.column_stack([1 - scarce, scarce])
    feeds[::4] = feeds[::4, ::-1]
    for z, temperature_k, found in zip(
        feeds, temperatures_k, mix.phase_amounts(feeds, temperatures_k).amount, strict=True
    ):
        gibbs = (grid * (np.log(grid) + mix.ln_gamma(grid, temperature_k) + fusion(mix, temperature_k))).sum(axis=1)
        solids = linprog([0, 0, *gibbs], A_eq=np.vstack([np.eye(2), grid]).T, b_eq=z).x[:2]
        assert found[1:] == pytest.approx(solids, rel=0.02, abs=5e-5)


def test_a_trace_of_water_freezes_as_ice_does():
    assert tieline.mixture(["lauric acid", "water"], "dortmund").solidus(
        [[0.98, 0.02], [0.998, 0.002]]
    ) == pytest.approx(273.15, abs=2e-3)


def test_the_solidus_is_the_eutectic_however_scarce_a_component_is():
    mix, scarce = tieline.mixture(["capric acid", "lauric acid"], "ideal"), 10.0 ** -np.arange(1, 13)
    assert mix.solidus(np.column_stack([1 - scarce, scarce])) == pytest.approx(mix.invariants()[0].T_K, abs=1e-3)
    assert mix.solidus(np.eye(2)) == pytest.approx([one.T_K for one in mix.melting], abs=1e-3)
    three = tieline.mixture(["myristic acid", *mix.names], "ideal")
    assert three.solidus([0, 0.5, 0.5]) == pytest.approx(mix.solidus([0.5, 0.5]), abs=1e-3)


@pytest.mark.filterwarnings("ignore::tieline.OutOfRangeWarning")
def test_a_jump_in_the_liquidus_is_no_eutectic():
    mix = tieline.mixture(["ethanol", "water"], "dortmund")
    assert -np.diff(mix.liquidus([[0.638, 0.362], [0.639, 0.361]])) > 40
    assert all(one.T_K < mix.melting[0].T_K for one in mix.invariants())


def test_a_compound_given_twice_is_one_solid():
    def fuel(**shares):
        return {"composition": {"ME-C18:1": 60, **shares}, "basis": "mass"}

    twice, once = fuel(**{"ME-C16:0": 20, "methyl palmitate": 20}), fuel(**{"ME-C16:0": 40})
    assert tieline.cloud_point(twice) == pytest.approx(tieline.cloud_point(once))
    with pytest.raises(tieline.InputError, match="stearic acid and octadecanoic acid are one compound"):
        tieline.mixture(["stearic acid", "octadecanoic acid"], "ideal").liquidus([0.5, 0.5])


def test_a_solid_solution_without_a_gap_beside_a_scarce_component():
    esters, scarce = ["ethyl palmitate", "ethyl stearate"], 10.0 ** -np.arange(3, 10.0, 0.5)
    mix = tieline.mixture([*esters, "ethyl oleate"], "ideal").with_solids(
        solutions=[{"of": esters, "A_J_per_mol": 2000}]
    )
    found = mix.solidus(np.column_stack([np.full((len(scarce), 2), 0.5), scarce]))
    assert np.ptp(found) < 2e-3 and 0 < mix.melting[2].T_K - found[0] < 2


@pytest.mark.parametrize("names", [("water", "cyclohexane"), ("cyclohexane", "water")])
def test_two_liquids_freeze_in_either_order(names):
    mix = tieline.mixture(names, "dortmund")
    assert mix.liquidus([0.5, 0.5]) == pytest.approx(max(one.T_K for one in mix.melting), abs=1.0)
    assert {one.kind for one in mix.invariants()} == {"eutectic", "monotectic"}


def test_the_eutectic_of_a_ternary_that_can_split():
    mix = tieline.mixture(["water", "benzene", "naphthalene"], "dortmund")
    (eutectic,) = mix.invariants()
    assert pytest.approx(mix.solidus([1, 1, 1]), abs=2e-3) == eutectic.T_K


def test_a_wax_has_the_enthalpy_of_its_transition_too():
    def entropy(carbons):
        (one,) = tieline.mixture(["smiles:" + "C" * carbons], "ideal").melting
        return one.enthalpy_J_per_mol / one.T_K

    rising = [entropy(carbons) for carbons in (18, 20, 24, 28, 32, 36, 38)]
    assert (np.diff(rising) > 0).all()


def test_a_salt_in_water_and_a_doubtful_melting_point_are_told():
    with pytest.warns(tieline.OutOfRangeWarning, match="is a salt"):
        tieline.mixture(["sodium chloride", "water"], "ideal").liquidus([0.1, 0.9])
    stored = {"ME-C16:1": {"T_K": 270.16, "source": "do Carmo 2014; doubtful: 34 K above the ethyl ester"}}
    with pytest.warns(tieline.OutOfRangeWarning, match="is doubtful"):
        tieline.mixture(["ME-C16:1", "hexane"], "ideal").with_solids(melting=stored).liquidus([0.5, 0.5])


def test_methyl_palmitoleate_melts_near_its_ethyl_ester():
    assert tieline.cloud_point("methyl palmitoleate") == pytest.approx(239.05)
