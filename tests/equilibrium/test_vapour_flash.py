"""The flash at T and P, against our saturation points, thermo, and a search of the tangent plane on a grid."""

import numpy as np
import pytest

import tieline

pytestmark = pytest.mark.filterwarnings("ignore::tieline.OutOfRangeWarning")
SYSTEMS = (
    ["water", "1-butanol"],
    ["ethanol", "water", "cyclohexane"],
    ["acetone", "chloroform", "methanol"],
    ["water", "acetic acid", "toluene"],
    ["water", "hexane", "nitromethane", "ethanol"],
)


def between(mix, n_feeds, rng, vapour="srk"):
    """Feeds, T, P, and where P lies from the dew pressure (0) to the bubble pressure (1)."""
    z, T = rng.dirichlet(np.full(len(mix.names), 0.7), n_feeds), rng.uniform(300, 380, n_feeds).round(-1)
    place = rng.uniform(-0.1, 1.1, n_feeds)
    bubble, dew = (method(z, T, vapour=vapour)[0] for method in (mix.bubble_pressure, mix.dew_pressure))
    return z, T, bubble**place * dew ** (1 - place), place


def wrong_answers(names, n_feeds, n_trials, seed=0):
    """It shares only ln gamma and the vapour pressures with the flash."""
    mix, rng = tieline.mixture(names, "dortmund"), np.random.default_rng(seed)
    z, T, P, _ = between(mix, n_feeds, rng, "ideal")
    split, k = mix.flash(z, T, P=P, vapour="ideal"), mix.vapour_pressure(T) / P[:, None]
    x = np.nan_to_num(split.x, nan=1.0)
    ln_a = np.stack([np.log(split.x[:, p]) + mix.ln_gamma(x[:, p], T) for p in range(3)] + [np.log(split.y / k)], 1)
    plane = np.fmax.reduce(ln_a, axis=1)
    held = np.nansum(split.amount[..., None] * split.x, axis=1) + np.nan_to_num(split.vapour_amount[:, None] * split.y)
    right = ((plane - np.fmin.reduce(ln_a, axis=1)).max(axis=1) < 1e-7) & (np.abs(held - z).max(axis=1) < 1e-12)
    right &= (np.exp(plane) * k).sum(axis=1) < 1 + 1e-7
    trials = np.maximum(rng.dirichlet(np.full(len(names), 0.3), n_trials), 1e-12)
    trials /= trials.sum(axis=1, keepdims=True)
    for one in np.unique(T):
        gibbs = (trials * (np.log(trials) + mix.ln_gamma(trials, one))).sum(axis=1)
        right[one == T] &= (gibbs - plane[one == T] @ trials.T).min(axis=1) > -1e-7
    return int((~right).sum())


@pytest.mark.parametrize("names", SYSTEMS[:3] + SYSTEMS[4:])
def test_no_phase_lies_below_the_tangent_plane(names):
    assert wrong_answers(names, 150, 3000) == 0


@pytest.mark.parametrize("names", SYSTEMS[:4])
def test_the_phases_are_at_their_bubble_and_dew_points(names):
    mix = tieline.mixture(names, "dortmund")
    z, T, P, place = between(mix, 200, np.random.default_rng(1))
    split = mix.flash(z, T, P=P)
    assert ((split.vapour_amount == 0) == (place > 1)).all() and (
        (split.vapour_amount > 1 - 1e-12) == (place < 0)
    ).all()
    both = (place > 0) & (place < 1)
    pressure, y = mix.bubble_pressure(split.x[both, 0], T[both], split=False)
    assert pressure == pytest.approx(P[both], rel=1e-7) and y == pytest.approx(split.y[both], abs=1e-7)


def test_a_component_that_does_not_evaporate_and_one_that_is_supercritical():
    mix, given = tieline.mixture(["methanol", "triolein"], "ideal"), {"triolein": "nonvolatile"}
    half = mix.vapour_pressure(340.0, vapour_pressures=given)[0] / 2
    split = mix.flash([[0.9, 0.1], [0, 1], [1, 0]], 340.0, P=half, vapour="ideal", vapour_pressures=given)
    assert split.vapour_amount == pytest.approx([0.8, 0, 1]) and split.y[0].tolist() == [1, 0]
    assert split.status.tolist() == ["vapour_liquid", "one_phase", "vapour"]
    with pytest.warns(tieline.OutOfRangeWarning) as told:
        assert mix.flash([0.9, 0.1], 600.0, P=1e5, vapour_pressures=given).status == "not_converged"
    assert "supercritical" in {one.message.diagnostic.code for one in told}


def test_against_thermo():
    import thermo
    from thermo.unifac import DOUFIP2016, DOUFSG, UNIFAC

    mix = tieline.mixture(["ethanol", "water", "hexane"], "dortmund")
    constants, correlations = thermo.ChemicalConstantsPackage.from_IDs(mix.names)
    for z, T, n_liquids in ([0.15, 0.35, 0.5], 330.3, 2), ([0.3, 0.6, 0.1], 345.0, 1):
        curves = [thermo.VaporPressure() for _ in z]
        for curve, pressure in zip(curves, mix.vapour_pressure(T), strict=True):
            curve.add_method(float(pressure))
        model = UNIFAC.from_subgroups(T, z, constants.UNIFAC_Dortmund_groups, DOUFSG, DOUFIP2016, version=1)
        state = {"HeatCapacityGases": correlations.HeatCapacityGases, "T": T, "P": 1e5, "zs": z}
        liquid = thermo.GibbsExcessLiquid(curves, correlations.VolumeLiquids, GibbsExcessModel=model, **state)
        flasher = thermo.FlashVLN(constants, correlations, [liquid, liquid], thermo.IdealGas(**state))
        P = 0.999 * mix.bubble_pressure(z, T, vapour="ideal")[0] if n_liquids == 2 else 1e5
        theirs, ours = flasher.flash(T=T, P=float(P), zs=z), mix.flash(z, T, P=P, vapour="ideal")
        assert ours.n_phases == len(theirs.liquids) == n_liquids
        assert ours.vapour_amount == pytest.approx(theirs.VF, abs=1e-4) and ours.y == pytest.approx(
            theirs.gas.zs, abs=1e-5
        )
        assert ours.x[:n_liquids] == pytest.approx(np.array(sorted(one.zs for one in theirs.liquids)[::-1]), abs=1e-5)
