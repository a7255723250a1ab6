"""The guard of common solvents. The tie lines are invented."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import tieline
from tests.fitting.faults import false_splits, held_pairs
from tests.fitting.test_engine import F06, OBJECTIVES, invented, rmsd_pct
from tieline.equilibrium.binary_gaps import splits
from tieline.fitting.constraints import Miscible, stiffened
from tieline.fitting.engine import unit_prior
from tieline.fitting.space import ParameterSpace
from tieline.fitting.stages import fit_in_stages as fit
from tieline.pipeline.config import load_config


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
    pairs = [frozenset(pair) for pair in held_pairs(tieline.load_model("dortmund"), settings)]
    assert len(pairs) == len(set(pairs)) and {"acetone", "water"} in pairs and {"water", "hexane"} not in pairs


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
        for keys in ({}, {"miscible": [], "keep_mixed": [], "keep_mixed_among": []})
    )
    assert rmsd_pct(guarded) == pytest.approx(rmsd_pct(free), abs=0.1)


def test_a_gap_that_just_opens_is_seen_and_guarded_harder_even_between_the_guards_points():
    start, pair = tieline.load_model("dortmund"), tuple(map(tieline.material, ("water", "1-propanol")))
    space = ParameterSpace(start, [pair], lambda one: one.kind in ("energy", "R", "Q"))
    (term,) = Miscible([pair], [313.15]).terms(space)
    n_hidden = 0
    for direction in np.random.default_rng(0).normal(0, 0.5, (60, len(space.variables))):
        low, high = 0.0, 1.0
        for _ in range(16):
            middle = (low + high) / 2
            is_split = splits(start.with_values(space.values(middle * direction)), pair, [313.15])
            low, high = (low, middle) if is_split else (middle, high)
        if high < 1:
            theta = high * direction
            trial = SimpleNamespace(problem=replace(unit_prior(space.variables), terms=[term]), theta=theta)
            (stiff,) = stiffened(trial).terms
            assert stiff.residuals(theta).value.max() > 0 and stiff.weight.max() == 10
            _, hidden = term.gaps(theta)
            n_hidden += hidden.any()
    assert n_hidden
