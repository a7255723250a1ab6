import numpy as np
import pytest
from thermo import unifac

import tieline
from tests.kinds.binodal.test_scores import system_of
from tieline.constants import GAS_CONSTANT
from tieline.data.tables import QUALITY
from tieline.kinds.base import kind_of_data
from tieline.models.catalogue import model_names

pytestmark = pytest.mark.filterwarnings("ignore::tieline.OutOfRangeWarning")


@pytest.mark.parametrize(
    ("name", "subgroups", "pairs"),
    [("dortmund", "DOUFSG", "DOUFIP2016"), ("unifac-nist", "NISTUFSG", "NISTUFIP")],
)
def test_it_equals_thermos_analytic_derivative(name, subgroups, pairs):
    groups, x = [{1: 1, 2: 1, 14: 1}, {1: 2, 2: 4}, {1: 1, 2: 1, 21: 1}], [0.2, 0.5, 0.3]
    peer = unifac.UNIFAC.from_subgroups(310.0, x, groups, getattr(unifac, subgroups), getattr(unifac, pairs), version=1)
    mix = tieline.mixture(["ethanol", "hexane", "ethyl acetate"], name)
    assert mix.ln_gamma(x, 310.0) == pytest.approx(np.log(peer.gammas()), abs=1e-10)
    assert mix.excess_enthalpy(x, 310.0) == pytest.approx(peer.HE(), rel=1e-5)


@pytest.mark.parametrize("name", model_names())
def test_it_integrates_to_the_change_in_gibbs_energy(name):
    for names in (["ethanol", "hexane"], ["methyl palmitate", "methyl stearate"], ["ethyl laurate", "ethyl myristate"]):
        try:
            mix = tieline.mixture(names, name)
        except tieline.NotCovered:
            continue
        nodes, weights = np.polynomial.legendre.leggauss(6)
        T, x = 320 + 20 * nodes, np.array([0.4, 0.6])
        integral = -20 * weights @ (mix.excess_enthalpy(x, T) / (GAS_CONSTANT * T**2))
        assert integral == pytest.approx(np.diff(mix.ln_gamma(x, [300.0, 340.0]) @ x)[0], rel=1e-4, abs=1e-9)
        return
    pytest.skip("it covers none of these mixtures")


def test_a_liquid_that_would_split_is_told():
    with pytest.warns(tieline.OutOfRangeWarning, match="unstable"):
        tieline.mixture(["water", "hexane"], "dortmund").excess_enthalpy([1, 1], 300.0)


def test_a_slip_and_a_pure_end_that_is_not_zero_fail():
    """Invented, and as skewed as an alcohol in an alkane."""
    w = np.linspace(0, 1, 15)
    heat = 2500 * w * (1 - w) / (0.3 + w)
    heat[6], heat[-1] = -heat[6], 90.0
    system = system_of(["ethanol", "hexane"], 300.0, np.column_stack([w, 1 - w]), "excess_enthalpy", value=heat)
    rows = kind_of_data("excess_enthalpy", None, [system]).check()[QUALITY]
    assert rows.query("verdict == 'fail'")["point"].tolist() == [7, 15]
