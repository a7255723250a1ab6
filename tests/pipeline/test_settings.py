"""Defaults, stored configs, and settings that a fit has no use for."""

import json
from pathlib import Path

import pytest

from tests.fitting.test_engine import F06, OBJECTIVES
from tieline.data.table import merged
from tieline.data.tables import FITTED
from tieline.diagnostics import collected
from tieline.fitting.files import unused_settings
from tieline.fitting.refit import refit_activity_model
from tieline.models.registry import load_model
from tieline.pipeline.config import load_config

DEFAULTS = load_config({}).model_dump(mode="json")


def leaves(section, path=()):
    for key, value in section.items():
        yield from (
            leaves(value, (*path, key))
            if isinstance(value, dict) and value and key != "data"
            else [((*path, key), value)]
        )


def test_writing_out_any_default_changes_nothing():
    for path, value in leaves(DEFAULTS):
        for key in reversed(path):
            value = {key: value}
        assert load_config(value).model_dump(mode="json") == DEFAULTS, path


@pytest.mark.parametrize(
    ("key", "value"), [("loss", "huber"), ("method", "nelder-mead"), ("miscible", []), ("free", ["R"])]
)
def test_a_key_changes_no_other(key, value):
    found = load_config({"lle": {"refit": {key: value}}}).model_dump(mode="json")
    assert found["lle"]["refit"] == DEFAULTS["lle"]["refit"] | {key: value}


def test_a_config_with_every_key_of_format_1_loads_and_loses_only_keys_without_effect():
    stored = json.loads(Path(__file__).with_name("config_of_format_1.json").read_text())
    with collected() as told:
        loaded = dict(leaves(load_config(stored).model_dump(mode="json")))
    dropped = {path[-1] for path, value in leaves(stored) if loaded.get(path, "absent") != value}
    assert dropped == {name for one in told for name in one.subjects} > {"free", "first_method", "categories"}
    assert {one.code for one in told} == {"unused_setting"} and "loss" not in dropped


def unused(*models, **refit):
    settings = load_config({"lle": {"refit": {"iterations": 1, "first_iterations": 0, **refit}}}).lle.refit
    fits = (refit_activity_model(load_model(one), [F06], OBJECTIVES, settings, lambda *_: {}) for one in models)
    return [one.subjects[0].removeprefix("lle.refit.") for one in unused_settings(merged(fits)[FITTED])]


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("bounds", {"enrgy": [0, 0]}),
        ("bounds", {"energy(CH3, OH)": [0, 0]}),
        ("bounds", {"R(CH2)": [-1, 1]}),
        ("scales", {"R": 0.1}),
        ("subgroups", ["Oh"]),
        ("stages", [{}, {"data": {"any_of": ["glycerol"]}}]),
        ("stages", [{}, {"kinds": ["vle"]}]),
        ("stages", [{}, {"pairs": [["ACH", "H2O"]]}]),
        ("weights", {"vle": 3}),
        ("miscible", [["ethanol", "sodium chloride"]]),
        ("miscible_at_k", {25: [["ethanol", "water"]]}),
        ("use_uncertainties", True),
    ],
)
def test_a_setting_without_effect_is_told(key, value):
    assert unused("unifac", **{key: value}) == [key]


def test_a_setting_that_one_of_the_models_uses_is_not():
    bounds = {"energy(CH2, CCOO)": [-1, 1], "energy(CH2, COO)": [-1, 1]}
    assert unused("unifac", "asog", bounds=bounds) == [] and unused("unifac", bounds=bounds) == ["bounds"]
