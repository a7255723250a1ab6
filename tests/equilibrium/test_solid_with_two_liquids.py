"""Phase amounts where the liquid splits, against the liquidus and a brute-force Gibbs minimum."""

import numpy as np
import pytest
from scipy.optimize import linprog

import tieline
from tests.equilibrium.test_solid import fusion
from tests.oracle import dense_grid
from tieline.equilibrium.solid.amounts import phase_amounts
from tieline.models.batch import Batch

pytestmark = pytest.mark.filterwarnings("ignore")
MIXTURES = [
    ("methyl stearate", "phenol", "water"),
    ("ethyl stearate", "phenol", "water"),
    ("methyl palmitate", "methanol", "glycerol"),
    ("lauric acid", "hexane", "water"),
]


def test_an_ester_beside_three_liquids_melts_at_its_liquidus():
    above = tieline.mixture(MIXTURES[0], "dortmund").phase_amounts([0.07, 0.26, 0.67], 300.87)
    below = tieline.mixture(MIXTURES[1], "dortmund").phase_amounts([0.24, 0.53, 0.23], 293.05)
    assert above.solid_fraction == 0 and 0.05 < below.amount[1] < 0.24


@pytest.mark.parametrize("names", MIXTURES)
def test_solid_appears_just_below_the_liquidus(names):
    mix, rng = tieline.mixture(names, "dortmund"), np.random.default_rng(7)
    z = rng.dirichlet([1, 1, 1], 80)
    offset = rng.choice([-3, -1, -0.1, 0.1, 0.3, 2], len(z))
    found = mix.phase_amounts(z, mix.liquidus(z) + offset)
    assert set(found.status) == {"solved"}
    np.testing.assert_array_equal(found.solid_fraction > 0, offset < 0)


def gibbs(mix, x, T):
    """Over RT, from the pure solids."""
    return (x * (np.log(np.maximum(x, 1e-300)) + mix.ln_gamma(x, T) + fusion(mix, T))).sum(axis=-1)


@pytest.mark.parametrize("names", MIXTURES)
def test_no_other_phases_have_less_gibbs_energy(names):
    mix, rng = tieline.mixture(names, "dortmund"), np.random.default_rng(8)
    grid = dense_grid(3)[::5]
    for z in rng.dirichlet([1, 1, 1], 4):
        T = float(mix.liquidus(z)) - rng.uniform(0, 8)
        found = mix.phase_amounts(z, T)
        split = mix.flash(found.x[0], T)
        own = found.amount[0] * split.amount[: split.n_phases] @ gibbs(mix, split.x[: split.n_phases], T)
        best = linprog(np.append(gibbs(mix, grid, T), [0, 0, 0]), A_eq=np.vstack([grid, np.eye(3)]).T, b_eq=z)
        assert own <= best.fun + 1e-6
        np.testing.assert_allclose(found.amount @ np.nan_to_num(found.x), z, atol=1e-7)


def test_a_row_without_an_answer_costs_only_itself():
    mix = tieline.mixture(MIXTURES[0], "dortmund")
    z, T = np.tile([0.07, 0.26, 0.67], (4, 1)), np.array([295.0, 1e-3, np.nan, 295.0])
    found = phase_amounts(Batch.single(mix.binding, T), mix.crystals.phases, z)
    assert np.isnan(found[2]).any()
    np.testing.assert_allclose(found[[0, 3]].sum(axis=2), [mix.phase_amounts(z[0], 295.0).amount] * 2, atol=1e-7)
