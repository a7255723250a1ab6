"""The consistency tests on invented data with planted faults, and on real ones."""

import numpy as np
import pytest

import tieline
from tests.benchmarks.vle_corpus import agreement
from tests.support import needs_shared
from tests.vapour import kamihama, system_of, thesis
from tieline.kinds.vle.data_sets import data_sets
from tieline.kinds.vle.measured import Measured
from tieline.kinds.vle.own_pressures import OwnPressures
from tieline.kinds.vle.quality import doubted, margules_vapour, set_verdicts
from tieline.kinds.vle.settings import Conditions, Limits

NAMES, X = ["methanol", "water"], np.concatenate([[0], np.linspace(0.04, 0.96, 16), [1]])


def given(system, conditions=None):
    own = OwnPressures([system])
    return system, next(Measured.by_size([system], own, conditions or Conditions())), own, Limits()


def verdicts(system):
    return {one.test: one.verdict for one, _ in set_verdicts(*given(system)) if one.point is None}


def invented(isothermal=True, x=X, spoil=lambda T, P, y: (T, P, y)):
    mix, liquid = tieline.mixture(NAMES, "dortmund"), np.column_stack([x, 1 - x])
    found = mix.bubble_pressure(liquid, 330.0, True) if isothermal else mix.bubble_temperature(liquid, 1e5, True)
    T, P, y = spoil(found.T, found.P, found.y[:, 0])
    return system_of(NAMES, T, P, x, y)


@pytest.mark.parametrize(("isothermal", "area"), [(True, "area"), (False, "herington")])
def test_consistent_data_pass_and_a_biased_vapour_fails(isothermal, area):
    assert verdicts(invented(isothermal)) == dict.fromkeys(("smoothness", "point", area, "end_point"), "pass")
    biased = invented(isothermal, spoil=lambda T, P, y: (T, P, 1.25 * y / (1 + 0.25 * y)))
    assert verdicts(biased) == {"smoothness": "pass", "point": "fail", area: "fail", "end_point": "pass"}
    assert doubted(*given(biased)).all()


def test_a_misprint_is_found():
    system = invented(spoil=lambda T, P, y: (T, P, y + 0.03 * (np.arange(len(y)) == 7)))
    assert verdicts(system)["smoothness"] == "fail" and verdicts(system)["point"] == "pass"
    assert np.flatnonzero(doubted(*given(system))).tolist() == [7]


@pytest.mark.parametrize("x", [X, np.linspace(0.02, 0.98, 25)])
def test_a_wrong_gauge_fails_at_the_ends(x):
    assert verdicts(invented(x=x))["end_point"] == "pass"
    assert verdicts(invented(x=x, spoil=lambda T, P, y: (T, 1.06 * P, y)))["end_point"] == "fail"
    assert verdicts(invented(x=x, spoil=lambda T, P, y: (T, 0.94 * P, y)))["end_point"] == "fail"


def test_what_cannot_be_told():
    narrow = verdicts(invented(x=np.linspace(0.3, 0.5, 8)))
    assert {narrow[test] for test in ("point", "area", "end_point")} == {"inconclusive"}
    assert verdicts(invented(spoil=lambda T, P, y: (T, P, np.nan))) == {
        "consistency": "not_applicable",
        "end_point": "pass",
    }


def test_the_thesis_dilute_sets_are_inconclusive():
    for name in ("ethanol + furfural", "water + furfural", "water + HMF"):
        assert verdicts(thesis()[name])["point"] == verdicts(thesis()[name])["herington"] == "inconclusive"
    assert verdicts(thesis()["ethanol + HMF"])["flagged"] == "fail"
    points = given(thesis()["ethanol + furfural"], Conditions(vapour="ideal"))[1]
    misses = [np.abs(margules_vapour(points, y_weight=weight)[0] - points.y[:, 0]).max() for weight in (0.0, 1.0)]
    assert misses == pytest.approx([0.018, 0.002], abs=1e-3)


def test_sets_are_told_apart():
    one, other = invented(True), invented(False)
    columns = (np.concatenate([getattr(one, key), getattr(other, key)]) for key in ("T_K", "P_Pa", "x_I"))
    sets = data_sets(system_of(NAMES, *columns))
    assert [(one.label, len(one.rows)) for one in sets] == [("100 kPa", 18), ("330 K", 18)]


@needs_shared
def test_real_data():
    assert set(verdicts(kamihama()).values()) == {"pass"}
    counts = agreement()
    # The compiler failed no whole binary set, so only those that it passed can be compared.
    for test in ("point", "area"):
        passed, failed = (
            sum(counts[test, verdict, f"quality_check_{k}", 1] for k in (1, 2)) for verdict in ("pass", "fail")
        )
        assert passed >= 40 and failed < passed / 4


def isobar(names, slip=0.0):
    x = np.linspace(0.1, 0.9, 9)
    T, y = tieline.mixture(names, "dortmund").bubble_temperature(np.column_stack([x, 1 - x]), 101325.0)
    return system_of(names, T.round(2), 101325.0, x, y[:, 0].round(4) + slip)


@pytest.mark.parametrize("names", [["2-propanol", "water"], ["water", "glycerol"]])
def test_a_plateau_before_a_steep_end_does_not_fail_it(names):
    assert verdicts(isobar(names))["end_point"] == "inconclusive"


def test_a_slip_at_an_end_is_not_blamed_on_its_neighbours():
    system = isobar(["ethanol", "water"], -0.1 * (np.arange(9) == 0))
    assert [one.verdict for one, _ in set_verdicts(*given(system)) if one.test == "smoothness"] == ["inconclusive"]


@pytest.mark.filterwarnings("ignore::tieline.OutOfRangeWarning")
def test_a_slip_in_a_nearly_pure_vapour_is_found():
    system = isobar(["ethanol", "ethyl laurate"], -0.1 * (np.arange(9) == 4))
    (slip,) = [one for one, _ in set_verdicts(*given(system)) if one.test == "smoothness" and one.point]
    assert (slip.point, slip.value) == (5, pytest.approx(-0.1, abs=1e-3))


@pytest.mark.parametrize(("has_y", "verdict"), [(True, "fail"), (False, "inconclusive")])
def test_one_end_that_is_too_high_never_passes(has_y, verdict):
    names, x = ["benzene", "toluene"], np.linspace(0.07, 0.93, 13)
    P, y = tieline.mixture(names, "dortmund").bubble_pressure(np.column_stack([x, 1 - x]), 333.15)
    assert (
        verdicts(system_of(names, 333.15, P * (1 + 0.08 * x), x, y[:, 0] if has_y else np.nan))["end_point"] == verdict
    )
