"""The guard of common solvents. The tie lines are invented."""

import pytest

import tieline
from tests.fitting.test_engine import F06, OBJECTIVES, invented, rmsd_pct
from tieline.fitting.engine import fit
from tieline.fitting.miscibility import false_splits, guarded_throughout
from tieline.fitting.settings import SOLVENTS
from tieline.steps.config import load_config


def settings_of(topic="lle", **keys):
    return getattr(load_config({topic: {"refit": keys}}), topic).refit


@pytest.mark.parametrize(
    ("keys", "gaps"),
    [({"keep_mixed_among": []}, ["water + acetone"]), ({}, []), ({"weights": {"lle": 1e3}, "loss": "linear"}, [])],
)
def test_a_fit_to_a_heavy_ketone_does_not_split_acetone_from_water_however_many_its_data(keys, gaps):
    start = tieline.load_model("unifac")
    truth = start.with_values({("a", "H2O", "CH2CO"): 0.0})
    feeds = [[0.5 - w / 2, w, 0.5 - w / 2] for w in (0.05, 0.1, 0.2, 0.3)]
    systems = [invented(truth, ["water", "ethanol", "2-hexanone"], 298.0, feeds)]
    settings = settings_of(pairs=[["H2O", "CH2CO"]], regularisation=0.1, **keys)
    assert false_splits(fit(start, systems, OBJECTIVES, settings, "m").model, [("water", "acetone")]) == gaps


def test_a_pair_is_guarded_once_and_only_if_the_start_mixes_it():
    settings = settings_of(keep_mixed_among=[["water", "ethanol", "hexane", "acetone"], ["acetone", "ethanol"]])
    pairs = [frozenset(pair) for pair in guarded_throughout(tieline.load_model("dortmund"), settings)]
    assert len(pairs) == len(set(pairs)) and {"acetone", "water"} in pairs and {"water", "hexane"} not in pairs


@pytest.mark.parametrize("topic", ["lle", "vle"])
def test_a_config_with_guards_of_its_own_gets_no_solvents(topic):
    assert settings_of(topic).keep_mixed_among == SOLVENTS
    assert [settings_of(topic, **{key: []}).keep_mixed_among for key in ("miscible", "keep_mixed")] == [(), ()]


def test_closing_one_gap_under_a_strong_penalty_opens_no_other():
    start = tieline.load_model("dortmund")
    settings = settings_of(regularisation=1e5)
    assert false_splits(fit(start, [F06], OBJECTIVES, settings, "mine").model, [("water", "1-propanol")]) == []


def test_an_unknown_compound_among_the_guards_is_told_as_such():
    settings = settings_of(keep_mixed_among=[["ethanol", "hexanee"]])
    with pytest.raises(tieline.InputError, match="pairs that must mix.*hexanee"):
        fit(tieline.load_model("dortmund"), [F06], OBJECTIVES, settings, "mine")


def test_a_pair_that_the_start_only_just_mixes_does_not_steer_the_fit():
    start = tieline.load_model("dortmund")
    guarded, free = (
        fit(start, [F06], OBJECTIVES, settings_of(free=["exponent"], **keys), "mine").model
        for keys in ({}, {"miscible": []})
    )
    assert rmsd_pct(guarded) == pytest.approx(rmsd_pct(free), abs=0.1)
