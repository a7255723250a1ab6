"""Cascades of stages, against their balances, Kremser's equation and a model of measured tie lines."""

import csv
import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tieline
from tests.support import invoke

pytestmark = pytest.mark.filterwarnings("ignore::tieline.OutOfRangeWarning")
OIL = {"name": "oil", "like": "triolein", "molar_mass": 867.0}
FEED, SOLVENT, T = np.array([92.0, 8, 0, 0]), np.array([0.0, 0, 94, 6]), 298.15
TARGET = {"oleic acid": 0.003}


def deacidification(model="lipid"):
    return tieline.mixture([OIL, "oleic acid", "ethanol", "water"], model)


@given(st.integers(1, 12), st.floats(0.5, 5), st.floats(0.3, 1) | st.just(1.0), st.booleans())
def test_every_stage_balances_and_an_ideal_one_is_at_equilibrium(stages, ratio, efficiency, cross):
    mix, solvent = deacidification(), ratio * SOLVENT * (stages if cross else 1)
    column = mix.extract(FEED, solvent, T, stages, efficiency=efficiency, cross_current=cross)
    assert column.raffinate + column.extract == pytest.approx(FEED + solvent, rel=1e-9)
    raffinates, extracts = column.stage_raffinates, column.stage_extracts
    entering = np.vstack([FEED, raffinates[:-1]]) + (solvent / stages if cross else np.vstack([extracts[1:], solvent]))
    assert raffinates + extracts == pytest.approx(entering, rel=1e-7)
    if efficiency == 1:
        first, second = (np.log(x) + mix.ln_gamma(x, T) for x in map(mix.mole_fractions, (raffinates, extracts)))
        assert first == pytest.approx(second, abs=1e-6)


@pytest.mark.parametrize("stages", [1, 4, 15])
def test_a_dilute_solute_follows_kremser(stages):
    mix = tieline.mixture(["toluene", "acetone", "water"], "dortmund")
    saturated = mix.extract([1, 0, 0], [0, 0, 3], T, 1)  # so that the flows are the same in every stage
    feed, solvent = saturated.raffinate + [0, 1e-9, 0], saturated.extract
    x = mix.mole_fractions([saturated.raffinate, solvent])
    moles = [(one / mix.molar_mass).sum() for one in (feed, solvent)]
    factor = np.exp(-np.diff(mix.ln_gamma(x, T)[:, 1]).item()) * moles[1] / moles[0]

    def left(**how):
        return mix.extract(feed, solvent, T, stages, **how).raffinate[1] / 1e-9

    assert left() == pytest.approx((factor - 1) / (factor ** (stages + 1) - 1), rel=1e-5)
    assert left(cross_current=True) == pytest.approx((1 + factor / stages) ** -stages, rel=1e-5)
    one_stage = 1 - 0.5 * factor / (stages + factor)
    assert left(cross_current=True, efficiency=0.5) == pytest.approx(one_stage**stages, rel=1e-5)


def test_a_target_gives_the_least_solvent_or_the_fewest_stages():
    mix = deacidification()
    column = mix.extract(FEED, SOLVENT, T, 5, target=TARGET)
    assert column.solvent_free[1] == pytest.approx(0.003, rel=1e-4) and column.solvent_free[1] <= 0.003
    assert column.loss == pytest.approx(column.extract[0] / 92)
    assert [mix.extract(FEED, more * column.solvent, T, target=TARGET).stages for more in (1.01, 0.99)] == [5, 6]


def test_what_cannot_work_says_so():
    mix = deacidification()
    too_little = mix.extract(FEED, 0.4 * SOLVENT, T, target=TARGET)
    assert too_little.status == too_little.reason.code == "target_not_met" and np.isnan(too_little.raffinate).all()
    assert mix.extract([30, 70, 0, 0], SOLVENT, T, 3).status == "no_split"
    assert mix.extract(FEED, SOLVENT + [0, 2, 0, 0], T, 5, target=TARGET).status == "target_not_met"
    for wrong in (
        {},
        {"stages": 0},
        {"stages": 2, "efficiency": 70},
        {"target": {"ethanol": 0.1}},
        {"target": {"x": 0.1}},
    ):
        with pytest.raises(tieline.InputError):
            mix.extract(FEED, SOLVENT, T, **wrong)


def test_the_command(tmp_path):
    given = "triolein=92", "oleic acid=8", "-s", "ethanol=94", "-s", "water=6", "-n", 3, "-m", "lipid"
    text = invoke("extract", *given, "--target", "oleic acid=0.3", "--csv", "--plot", tmp_path / "stages.svg").stdout
    raffinate = {row["stream"]: row for row in csv.DictReader(io.StringIO(text))}["raffinate"]
    acid, oil = (float(raffinate[f"{name}, mass %"]) for name in ("oleic acid", "triolein"))
    assert acid / (acid + oil) == pytest.approx(0.003, rel=1e-4) and "ethanol" in (tmp_path / "stages.svg").read_text()
