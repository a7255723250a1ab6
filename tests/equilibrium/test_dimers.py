import numpy as np
import pytest

import tieline
from tieline.constants import GAS_CONSTANT
from tieline.equilibrium.vapour_phase import Vapours
from tieline.properties.volatility import tabulated

pytestmark = pytest.mark.filterwarnings("ignore::tieline.OutOfRangeWarning")
ACIDS = "formic acid", "acetic acid", "water"


def vapours_of(names, m):
    return Vapours.of([[tabulated(tieline.material(name)) for name in names]], np.zeros(m), "srk")


def test_acetic_acid_and_water_have_no_azeotrope_and_formic_acid_keeps_its_own():
    assert not len(tieline.mixture(["water", "acetic acid"], "dortmund").azeotropes(P=101325.0).x)
    found = tieline.mixture(["water", "formic acid"], "dortmund").azeotropes(P=101325.0)
    assert len(found.T) == 1 and found.T[0] > 377  # both boil near 373.5 K


@pytest.mark.parametrize(("name", "heat_j_mol"), [("formic acid", 22690), ("acetic acid", 23700)])
def test_clapeyron_gives_the_heats_of_vaporisation_in_the_crc_handbook(name, heat_j_mol):
    T, vapours = tieline.mixture([name], "ideal").bubble_temperature([1], 101325.0)[0], vapours_of([name], 2)
    ln_f = vapours.ln_effective(np.full(2, T), 101325.0 * np.exp([0, 1e-4]), np.ones((2, 1)))[:, 0]
    slope = np.diff(vapours.ln_saturation(T + np.array([-0.5, 0.5]))[:, 0])[0]
    assert (1 - np.diff(ln_f)[0] / 1e-4) * GAS_CONSTANT * T**2 * slope == pytest.approx(heat_j_mol, rel=0.06)


def test_the_vapour_obeys_gibbs_duhem_and_its_response_equals_differences():
    random, vapours = np.random.default_rng(0), vapours_of(ACIDS, 50)
    activity, T, change = (
        random.dirichlet(np.ones(3), 50),
        random.uniform(290, 350, 50),
        random.normal(0, 1e-5, (50, 3)),
    )
    (P, y, ln_f), (moved_pa, moved_y, _) = vapours.bubble(T, activity), vapours.bubble(T, activity * np.exp(change))
    np.testing.assert_allclose(vapours.ln_effective(T, P, y), ln_f, atol=1e-8)
    np.testing.assert_allclose(y * P[:, None], activity * np.exp(ln_f), rtol=1e-8)
    assert np.abs((y * (vapours.ln_effective(T, P, moved_y) - ln_f)).sum(axis=1)).max() < 1e-9
    of_ln_p, of_y = vapours.response(T, P, y)
    np.testing.assert_allclose((of_ln_p * change).sum(axis=1), np.log(moved_pa / P), atol=6e-7)
    np.testing.assert_allclose((of_y @ change[..., None])[..., 0], moved_y - y, atol=2e-7)


def test_dew_and_bubble_points_agree():
    mix, x = tieline.mixture(ACIDS, "dortmund"), np.random.default_rng(1).dirichlet(np.ones(3), 20)
    P, y = mix.bubble_pressure(x, 320.0)
    np.testing.assert_allclose(np.column_stack(mix.dew_pressure(y, 320.0)), np.column_stack([P, x]), rtol=1e-6)
