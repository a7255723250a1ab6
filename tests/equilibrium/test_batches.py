"""A row's answer is its own, however hopeless its neighbours are."""

import numpy as np
import pytest

import tieline

pytestmark = pytest.mark.filterwarnings("ignore::tieline.OutOfRangeWarning")
POOL = "stearic acid", "ethanol", "hexane", "water", "acetic acid", "triolein", "glycerol", "methyl oleate"
NEAR_ITS_POLE = {"form": "antoine", "A": 4.0, "B": 1500.0, "C": -236.5}


def test_a_vapour_pressure_that_underflows_costs_only_its_row():
    mix = tieline.mixture(POOL[:3], "ideal")
    for given in (None, {"stearic acid": NEAR_ITS_POLE}):
        both = mix.dew_pressure([0.01, 0.5, 0.49], [238, 350], details=True, vapour_pressures=given)
        assert both.P[1] == mix.dew_pressure([0.01, 0.5, 0.49], 350, vapour_pressures=given)[0] > 0
        assert both.P[0] > 0 or both.reason[0]


@pytest.mark.parametrize("seed", range(4))
def test_one_bad_row_never_costs_its_batch(seed):
    random = np.random.default_rng(seed)
    mix = tieline.mixture(random.choice(POOL, 3, replace=False).tolist(), ["ideal", "dortmund"][seed % 2])
    z = 10.0 ** random.choice([0, 0, -1, -12, -300, -np.inf], (24, 3))
    z[np.arange(24), random.integers(3, size=24)], z[0] = 1.0, [0.2, 0.3, 0.5]
    T, P = np.append(350.0, 10 ** random.uniform(0, 3.5, 23)), np.append(100.0, 10 ** random.uniform(-40, 10, 23))
    for name, condition in {
        "bubble_pressure": T,
        "dew_pressure": T,
        "bubble_temperature": P,
        "dew_temperature": P,
    }.items():
        found, alone = (getattr(mix, name)(z[rows], condition[rows], details=True) for rows in (slice(None), 0))
        np.testing.assert_allclose([found.T[0], found.P[0]], [alone.T, alone.P], rtol=1e-9)
        assert (found.reason[np.isnan(found.T + found.P)] != "").all()
