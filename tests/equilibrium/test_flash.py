from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tieline
from tests.flash_systems import SYSTEMS, random_feeds
from tests.oracle import BELOW_PLANE, faults, lowest_distance
from tieline.models.parameter_file import from_document


def uniquac(a12, a21):
    sizes = [
        {"name": "hexane", "r": 3.39, "q": 2.91},
        {"name": "ethanol", "r": 7.0735, "q": 6.44},
    ]  # the names are labels
    pairs = [{"i": "hexane", "j": "ethanol", "a": a12}, {"i": "ethanol", "j": "hexane", "a": a21}]
    return tieline.mixture(
        ["hexane", "ethanol"], from_document({"family": "uniquac", "components": sizes, "pairs": pairs})
    )


def wrong(mix, z, temperature_k, **options):
    split = mix.flash(z, temperature_k)
    return [one for one in faults(lambda x: mix.ln_gamma(x, temperature_k), z, split.x, split.amount, **options) if one]


@pytest.mark.parametrize(
    ("names", "temperature_k"), SYSTEMS, ids=lambda value: "+".join(value) if isinstance(value, tuple) else ""
)
def test_no_wrong_answer_in_ten_thousand_feeds(names, temperature_k):
    z = random_feeds(np.random.default_rng(len("".join(names))), 480)
    assert wrong(tieline.mixture(names, "dortmund"), z, temperature_k) == []


HIDDEN = [
    ({"oleic acid": 60, "glycerol": 34, "monoolein": 4, "methyl oleate": 2}, 313.15, 3),
    ({"triolein": 7, "toluene": 89, "monoolein": 4}, 283.0, 3),
    ({"1-butanol": 22.568, "water": 41.02, "diolein": 36.4}, 321.55, 3),
    ({"ethyl palmitate": 2, "hexane": 71, "monoolein": 14, "glycerol": 5, "soybean oil": 8}, 313.15, 0),
]


@pytest.mark.parametrize(("masses", "temperature_k", "n_phases"), HIDDEN)
def test_a_liquid_beside_another_is_found_in_either_order(masses, temperature_k, n_phases):
    for names in list(masses), list(masses)[::-1]:
        mix = tieline.mixture(names, "asog")
        assert mix.flash(mix.mole_fractions([masses[name] for name in names]), temperature_k).n_phases == n_phases


def test_no_liquid_is_missed_where_the_surface_is_nearly_flat():
    mix, rng = tieline.mixture(["ethanol", "water", "ethyl palmitate", "1-butanol"], "asog"), np.random.default_rng(0)
    z = mix.mole_fractions(rng.dirichlet(np.ones(4), 2000))
    x = mix.flash(z, 300).x
    assert lowest_distance(lambda y: mix.ln_gamma(y, 300), x, rng).min() > BELOW_PLANE
    split = np.isfinite(x[:, 1, 0])
    assert np.median(lowest_distance(lambda y: mix.ln_gamma(y, 300), z[split, None], rng)) < BELOW_PLANE


def test_the_oracle_sees_a_missed_split_and_a_false_one():
    mix, z = tieline.mixture(["water", "ethanol", "hexane"], "dortmund"), np.array([[0.4, 0.2, 0.4]])
    right = mix.flash(z, 300)
    judged = [
        (z[:, None], np.ones((1, 1))),
        (right.x, right.amount[:, [1, 0, 2]]),
        (mix.flash(z, 330).x, mix.flash(z, 330).amount),
    ]
    found = [faults(lambda x: mix.ln_gamma(x, 300), z, *one)[0] for one in judged]
    assert ["below" in found[0], *found[1:]] == [True, "mass balance", "activities differ"]


def test_uniquac_without_a_guess():
    assert uniquac(37.21, 155.16).flash([0.6, 0.4], 278.15).x[:2, 0] == pytest.approx([0.9478, 0.2950], abs=1e-4)
    assert uniquac(155.16, 37.21).flash([0.6, 0.4], 278.15).x[:2, 0] == pytest.approx([0.983, 0.362], abs=1e-3)


@pytest.mark.parametrize("names", [["water", "hexane"], ["glycerol", "triolein"], ["water", "tristearin"]])
def test_traces_have_equal_activities(names):
    mix = tieline.mixture(names, "dortmund")
    x = mix.flash([0.5, 0.5], 303.15).x[:2]
    assert x.min() < 1e-3
    assert np.ptp(np.log(x) + mix.ln_gamma(x, 303.15), axis=0) == pytest.approx(0, abs=1e-9)


def test_a_miscible_pair_and_a_pure_liquid_are_one_phase():
    split = tieline.mixture(["ethanol", "water"], "dortmund").flash([[0.3, 0.7], [1, 0]], 298.15)
    assert split.status.tolist() == ["one_phase"] * 2
    assert np.isnan(split.x[:, 1:]).all() and split.x[1, 0].tolist() == [1, 0]


@given(st.sampled_from([-5000, -1e5, 5000, 1e6, 0]), st.floats(-5000, 5000))
def test_a_wild_parameter_ends_in_a_status(a12, a21):
    split = uniquac(a12, a21).flash([0.5, 0.5], 300)
    assert split.status == "not_converged" or split.amount[: split.n_phases] @ split.x[
        : split.n_phases
    ] == pytest.approx(0.5)


def test_three_liquids_come_richest_in_the_first_component_first():
    split = tieline.mixture(["1-dodecanol", "nitromethane", "water"], "dortmund").flash([0.2, 0.3, 0.5], 298.15)
    assert split.status == "three_phases" and (np.diff(split.x[:, 0]) < 0).all()


def test_near_the_plait_point():
    mix = tieline.mixture(["water", "acetone", "toluene"], "dortmund")
    found = mix.binodal(298.15)
    assert mix.hessian_eigenvalues(found.plait_point, 298.15)[0] == pytest.approx(0, abs=1e-4)
    inward = np.array([0.5, 0, 0.5]) - found.plait_point
    z = found.plait_point + np.geomspace(1e-5, 1e-1, 20)[:, None] * inward
    assert (mix.flash(z, 298.15).n_phases == 2).all() and wrong(mix, z, 298.15) == []
    assert (mix.flash(found.plait_point - 1e-4 * inward, 298.15).n_phases == 1).all()


def test_thirty_components():
    chains = [
        "caprate",
        "laurate",
        "myristate",
        "palmitate",
        "stearate",
        "oleate",
        "linoleate",
        "linolenate",
        "erucate",
    ]
    names = [f"{alkyl} {chain}" for alkyl in ("methyl", "ethyl") for chain in chains]
    names += ["triolein", "tripalmitin", "diolein", "monoolein", "oleic acid", "lauric acid", "hexane", "1-butanol"]
    mix, rng = (
        tieline.mixture([*names, "ethanol", "methanol", "glycerol", "water"], "dortmund"),
        np.random.default_rng(0),
    )
    z = rng.dirichlet([0.3] * 26 + [5] * 4, 30)
    trials = np.vstack([rng.dirichlet(np.full(30, alpha), 3000) for alpha in (0.02, 0.2)]).clip(1e-100)
    assert wrong(mix, z, 320, grid=trials) == [] and (mix.flash(z, 320).n_phases > 1).all()


def test_threads_change_nothing():
    mix, z = tieline.mixture(SYSTEMS[7][0], "dortmund"), random_feeds(np.random.default_rng(1), 1500)
    np.testing.assert_array_equal(mix.flash(z, 298.15, threads=1).x, mix.flash(z[::-1], 298.15, threads=2).x[::-1])


def test_binodal_with_three_liquids():
    mix = tieline.mixture(["1-hexanol", "nitromethane", "water"], "dortmund")
    found = mix.binodal(294.15)
    assert (len(found.branches), len(found.three_phases), found.plait_point) == (3, 1, None)
    for branch in found.branches:
        assert np.abs(np.diff(mix.mass_fractions(branch), axis=0)).max() <= 0.02
        activity = [branch[:, p] * np.exp(mix.ln_gamma(branch[:, p], 294.15)) for p in (0, 1)]
        assert activity[0] == pytest.approx(activity[1], rel=1e-8)


def test_a_mixture_that_never_splits_has_no_binodal():
    assert tieline.mixture(["methanol", "ethanol", "water"], "dortmund").binodal(300).branches == []


def test_a_liquid_of_the_solvents_alone_is_found_beside_an_oil():
    mix = tieline.mixture(["triolein", "water", "1-butanol"], "unifac2")
    (corners,) = mix.binodal(298.15).three_phases
    feeds = np.random.default_rng(0).dirichlet(np.ones(3), 500) @ corners
    assert (mix.flash(feeds, 298.15).n_phases == 3).all()


def test_each_side_of_a_triangle_has_its_branch():
    found = tieline.mixture(["water", "1,4-dioxane", "hexane"], "dortmund").binodal(289.3)
    assert (len(found.three_phases), len(found.branches), len(found.plait_points)) == (1, 3, 2)


def test_a_plait_point_is_listed_once():
    names, energies = ["methanol", "benzene", "acetone"], [[0, 709, 72], [640, 0, 999], [676, 117, 0]]  # invented
    pairs = [{"i": names[i], "j": names[j], "a": energies[i][j], "alpha": 0.4} for i, j in permutations(range(3), 2)]
    found = tieline.mixture(names, from_document({"family": "nrtl", "pairs": pairs})).binodal(300.0)
    assert (len(found.branches), len(found.plait_points)) == (2, 2)
