import numpy as np
import pytest
from chemicals import vapor_pressure as peer

import tieline
from tieline.equilibrium.vapour_phase import Vapours
from tieline.models import debye_hueckel
from tieline.properties.vapour_pressure import given_curve
from tieline.properties.volatility import tabulated

pytestmark = pytest.mark.filterwarnings("ignore::tieline.OutOfRangeWarning")
HMF = "smiles:O=Cc1ccc(CO)o1"


def bar(name, T):
    return tieline.mixture([name], "ideal").vapour_pressure(T)[..., 0] / 1e5


@pytest.mark.parametrize(
    ("name", "T", "printed"),
    [
        ("water", (310, 410), (0.0623, 3.2974)),
        ("methanol", (310, 390), (0.3046, 5.8339)),
        ("ethanol", (310, 410), (0.1526, 6.9229)),
        ("ethylene glycol", (350, 410), (0.0056, 0.1193)),
    ],
)
def test_table_5_to_its_digits(name, T, printed):
    assert bar(name, T) == pytest.approx(printed, abs=6e-5)


def test_the_rest_of_table_5():
    printed = {"1-propanol": 2.0282, "isobutanol": 1.4028, "3-methyl-1-butanol": 0.6112}
    for name, value in (printed | {"furfural": 0.2528}).items():
        assert bar(name, 390) == pytest.approx(value, rel=0.015)
    # Here the thesis has 0.6185, but several papers agree on a curve that meets the boiling point of 401.9 K.
    assert bar("2-methyl-1-butanol", 401.9) == pytest.approx(1.013, rel=0.01)
    assert bar("glycerol", 410) == pytest.approx(0.0028, abs=6e-5)


@pytest.mark.parametrize("model", ["f-sac-furans", "dortmund-furans"])
def test_the_thesis_line_for_hmf_belongs_only_to_the_sets_that_were_fitted_with_it(model):
    assert bar(HMF, [350, 390]) == pytest.approx([1.1e-4, 1.7e-3])
    with pytest.warns(tieline.OutOfRangeWarning, match="suits no other model"):
        assert tieline.mixture([HMF], model).vapour_pressure([350, 390])[:, 0] == pytest.approx([0.22, 6.2], rel=1e-5)


def test_no_nan_comes_without_its_reason():
    mix = tieline.mixture(["ethanol", "sucrose"], "ideal")
    for call, code in (
        (lambda: mix.bubble_temperature([1, 1], 1e5), "no_vapour_pressure"),
        (lambda: mix.dew_pressure([1, 0], 600.0), "supercritical"),
        (lambda: mix.bubble_temperature([1, 0], 1e9), "no_solution"),
        (lambda: mix.vapour_pressure(300.0), "no_vapour_pressure"),
    ):
        with pytest.warns(tieline.OutOfRangeWarning) as told:
            call()
        assert code in {one.message.diagnostic.code for one in told}


def test_the_four_forms_against_chemicals():
    T = 340.0
    cases = [
        ({"form": "antoine", "A": 5.3, "B": 1650, "C": -42}, 1e5 * peer.Antoine(T, 5.3, 1650, -42)),
        (
            {"form": "antoine", "A": 8.2, "B": 1650, "C": -42, "unit": "mmHg"},
            133.3224 * peer.Antoine(T, 8.2, 1650, -42),
        ),
        (
            {"form": "extended-antoine", "A": 73.3, "B": -7122, "C": 2, "D": 1e-4, "E": -7.1, "F": 2.9e-6, "G": 2},
            np.exp(73.3 - 7122 / (T + 2) + 1e-4 * T - 7.1 * np.log(T) + 2.9e-6 * T**2),
        ),
        (
            {"form": "wagner", "A": -8.7, "B": 1.2, "C": -4.9, "D": 1.6, "Tc": 514, "Pc": 6.1e6},
            peer.Wagner(T, 514, 6.1e6, -8.7, 1.2, -4.9, 1.6),
        ),
        (
            {"form": "cheric", "A": -5.1, "B": -6606, "C": 53.2, "D": 6e-7},
            1e3 * np.exp(-5.1 * np.log(T) - 6606 / T + 53.2 + 6e-7 * T**2),
        ),
    ]
    for given, pressure_pa in cases:
        assert np.exp(given_curve(given, "it").ln_pa(T)[0]) == pytest.approx(pressure_pa, rel=1e-6)


@pytest.mark.parametrize(
    ("given", "told"),
    [
        ({"form": "antoin"}, "form is one of"),
        ({"form": "antoine", "A": 5, "B": 1600}, "needs C"),
        ({"form": "antoine", "A": 5, "B": -1600, "C": -40}, "sign of B"),
        ({"form": "antoine", "A": "5,1", "B": 1600, "C": -40}, "A must be a number"),
        ({"form": "antoine", "A": 5, "B": 1600, "C": -40, "unit": "psi"}, "unit must be"),
        ({"form": "antoine", "A": 5, "B": 1600, "C": -40, "Tmin": 3}, "T_min"),
    ],
)
def test_a_faulty_curve_is_refused(given, told):
    with pytest.raises(tieline.InputError, match=f"of ethanol: .*{told}"):
        given_curve(given, "ethanol")


def test_isomers_isotopes_and_slips_in_the_tables():
    assert bar("smiles:C/C=C\\C", 280) == pytest.approx(1.14, abs=0.02)  # cis boils at 276.9 K
    assert bar("smiles:C/C=C/C", 280) == pytest.approx(1.27, abs=0.02)  # trans at 274.0 K
    assert bar("smiles:CC[C@@H](C)O", 372.7) == pytest.approx(1.013, rel=0.02)
    assert np.isnan(bar("smiles:[2H]O[2H]", 350))
    # Its row in Landolt-Börnstein's copy gives 1e9 Pa at the boiling point.
    assert bar("smiles:OCC(F)(F)F", 347) == pytest.approx(1.013, rel=0.02)
    assert np.isnan(bar("ethanol", 520))


def effective(names, T, P, y):
    vapours = Vapours.of([[tabulated(tieline.material(name)) for name in names]], [0], "srk")
    T, P = np.array([T]), np.array([P])
    saturation = vapours.ln_saturation(T)[0, 0]
    poynting = vapours.mixtures[0][0].molar_volume(T[0]) * (P[0] - np.exp(saturation)) / (8.314462618 * T[0])
    return np.exp(poynting), np.exp(vapours.ln_effective(T, P, np.array([y]))[0, 0] - saturation - poynting)


def test_poynting_and_fugacity_coefficients():
    assert effective(["methanol"], 410.0, 0.9e5, [1])[0] == pytest.approx(0.9872, abs=1e-4)
    assert effective(["3-methyl-1-butanol"], 310.0, 1.6e5, [1])[0] == pytest.approx(1.0068, abs=1e-4)
    assert effective(["methanol", "water"], 373.0, 1.0133e5, [0, 1])[1] == pytest.approx(0.967, abs=1e-3)
    assert effective(["glycerol", "water"], 379.0, 1.0133e5, [0, 1])[1] == pytest.approx(1.034, abs=1e-3)


def test_debye_hueckel():
    assert debye_hueckel.constants(997.05, 78.38, 298.15) == pytest.approx((1.1736, 1.3136), abs=1e-4)
    water = tieline.mixture(["water"], "ideal")
    assert water.ln_gamma_salt([1], 298.15, 1.0, [997.05], [78.38]) == pytest.approx([0.003801], abs=1e-6)
    assert water.ln_gamma_salt([1], 298.15, [0.0, 1.0])[:, 0] == pytest.approx([0, 0.003801], abs=2e-5)
    mixed = tieline.mixture(["water", "ethanol", "glycerol"]).ln_gamma_salt([[1, 0, 0], [1, 1, 1]], 298.15, 1.0)
    assert mixed[0, 0] == pytest.approx(0.003801, abs=2e-5) and mixed[1, 0] > 1.5 * mixed[0, 0]
    assert mixed[1, 1] / mixed[1, 0] == pytest.approx(58.7 / 18.07, rel=0.01)  # as the molar volumes
    with pytest.raises(tieline.NotCovered, match="triolein"):
        tieline.mixture(["triolein"]).ln_gamma_salt([1], 300, 1.0)
    with pytest.raises(tieline.InputError, match="negative"):
        water.ln_gamma_salt([1], 300, -1.0)
