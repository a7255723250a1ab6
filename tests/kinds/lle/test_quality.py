from dataclasses import replace

import numpy as np
import pytest

from tests.support import ROOT, read
from tieline.kinds.lle import quality as lle
from tieline.kinds.lle.spec import LleQualitySettings

(F06,), _ = read(ROOT / "raw_data/batista1999a")


def verdicts(system):
    found = {}
    for one in lle.verdicts(system, LleQualitySettings()):
        found.setdefault(one.test, []).append(one.verdict)
    return found


def test_the_figures_of_dantas_2018():
    lines = {test: lle.straight_line(*axes) for test, axes in lle.correlation_axes(F06).items()}
    assert lines["hand"] == pytest.approx((0.8814, -0.0620, 0.9994), abs=2e-4)
    assert lines["othmer_tobias"] == pytest.approx((1.3138, -0.0974, 0.9963), abs=2e-4)
    assert np.abs(lle.mass_balance_pct(F06)) == pytest.approx([0.126, 0.100, 0.049, 0.255, 0.289], abs=2e-3)
    assert lle.distance_to_feed(F06) == pytest.approx([0.00130, 0.00108, 0.00056, 0.00306, 0.00373], abs=2e-5)
    assert {verdict for own in verdicts(F06).values() for verdict in own} == {"pass"}


def test_neither_the_order_of_columns_nor_that_of_phases_matters():
    turn = np.array([0, 1, 0, 0, 0], dtype=bool)[:, None]
    w_I, w_II = np.where(turn, F06.w_II, F06.w_I), np.where(turn, F06.w_I, F06.w_II)
    shuffled = replace(F06, w_I=w_I[:, ::-1], w_II=w_II[:, ::-1], w_feed=F06.w_feed[:, ::-1])
    values = [[one.value for one in lle.verdicts(system, LleQualitySettings())] for system in (F06, shuffled)]
    assert values[0] == pytest.approx(values[1])


def test_a_wrong_feed_fails_only_its_own_line():
    feed = F06.w_feed.copy()
    feed[2] += [0.0, -0.05, 0.05]
    found = verdicts(replace(F06, w_feed=feed))
    assert found["distance"] == found["mass_balance"] == ["pass", "pass", "fail", "pass", "pass"]


def test_a_test_that_cannot_apply_does_not_pass():
    found = verdicts(replace(F06, w_feed=np.full((5, 3), np.nan), closure=np.full(5, np.nan)).take([0, 1]))
    assert found == dict.fromkeys(("closure", "mass_balance", "distance", "hand", "othmer_tobias"), ["not_applicable"])
