import pytest

from tests.support import ROOT
from tieline.compounds.materials import material
from tieline.pipeline.config import load_config
from tieline.pipeline.ignored import ignored_settings
from tieline.text import read_yaml


def told(given):
    config = load_config(given)
    return ignored_settings(config, config.topics)


@pytest.mark.parametrize(
    ("topic", "refit", "text"),
    [
        *(("lle", {"bounds": {key: [0, 0]}}, "is no variable") for key in ("enrgy", "energy(CH2,OH)", "CH2/OH")),
        ("lle", {"bounds": {"energy(CH3, OH)": [0, 0]}}, "a pair's with main groups"),
        ("lle", {"free": ["R"], "bounds": {"R(CCOO)": [0, 0]}}, "a size with its subgroup"),
        ("lle", {"pairs": [["OH", "OH"]]}, "OH has no pair with itself"),
        ("lle", {"free": ["R"], "scales": {"CH2": 2}}, "'CH2' is for pairs, and none is free"),
        ("lle", {"models": ["unifac"], "subgroups": ["CCOO"]}, "has the subgroups CH3COO, CH2COO"),
        ("lle", {"subgroups": ["Oh"]}, "lle.refit.subgroups: 'Oh' is no subgroup"),
        ("lle", {"stages": [{"subgroups": ["Oh"]}]}, "'Oh' is no subgroup"),
        ("lle", {"models": ["dortmund"], "subgroups": ["OH"]}, "'OH' is no subgroup"),
        ("lle", {"models": ["lipid"], "miscible": [["triolein", "acetone"]]}, "no model covers triolein + acetone"),
        ("lle", {"subgroups": ["CH3"]}, "`free` has none of their constants"),
        ("lle", {"free": ["R"], "stages": [{}, {"free": ["energy"], "subgroups": ["CH3"]}]}, "`free` has none"),
        ("lle", {"models": ["lipid"], "start_like": {"ACH": "CH2"}}, "'ACH' is not among the groups of `only`"),
        ("lle", {"bounds": {"R(CH2)": [-1, 1]}}, "bounds: `free` does not have 'R'"),
        ("vle", {"scales": {"R": 0.1, "CH2": 2}}, "scales: `free` does not have 'R'"),
        ("lle", {"sizes_from_papers": 3, "stages": [{"free": ["energy"]}]}, "every stage has its own `free`"),
        ("lle", {"free": ["R"], "pairs": [["CH2", "OH"]]}, "pairs: `free` has none"),
        ("lle", {"keep_mixed_among": [["ethanol"]]}, "['ethanol'] needs two compounds"),
        (
            "lle",
            {"models": ["lipid"], "keep_mixed_among": [["ethanol", "acetone"]]},
            "no model covers ethanol + acetone",
        ),
        ("lle", {"stages": [{}, {"kinds": ["vle"]}]}, "stages: vle takes no part in this fit"),
        ("lle", {"also": ["vle"], "stages": [{"kinds": ["vle"]}]}, "none has lle among its `kinds`"),
        ("lle", {"stages": [{}, {"kinds": ["LLE"]}]}, "Did you mean 'lle'"),
        ("lle", {"weights": {"vle": 3}}, "vle takes no part in this fit"),
        ("properties", {"miscible": [["ethanol", "water"]]}, "miscible: a fit of densities does not take it"),
        ("lle", {"related": [["CH2"]]}, "['CH2'] needs two groups"),
        ("properties", {"sizes_from_papers": 3}, "a fit of densities does not take it"),
        ("sle", {"loss": "huber"}, "sle.refit.models: none is named"),
        ("lle", {"models": ["asog"], "sizes_from_papers": 3}, "none of the `models` has R and Q"),
        ("lle", {"relatedness": 0.5}, "no groups are listed under related"),
        ("vle", {"weights": {"VLE": 2}}, "Did you mean 'vle'"),
        ("properties", {"categories": ["othr"]}, "Did you mean 'other'"),
        ("properties", {"bounds": {"energy": [0, 0]}}, "a fit of densities does not take it"),
    ],
)
def test_a_setting_without_effect_is_told(topic, refit, text):
    (warning,) = told({topic: {"refit": refit}})
    assert text in warning


def test_a_setting_that_one_of_the_models_takes_is_not():
    new = {"name": "OHg", "main": "OHg", "like": "OH", "smarts": "[OH;$(OCCO)]"}
    bounds = dict.fromkeys(("m", "R", "R(OHg)", "energy(CH2, OH)", "slope(C=C, OHg)"), (-1, 1))
    refit = {
        "models": ["asog", "unifac"],
        "free": ["m", "R", "energy", "slope"],
        "groups": [new],
        "bounds": bounds,
        "subgroups": ["CH3", "OHg"],
    }
    assert told({"lle": {"refit": refit}}) == []
    assert [told(read_yaml(path)) for path in (ROOT / "config/fits").iterdir()] == [[], []]


@pytest.mark.parametrize(
    ("refit", "text"),
    [
        ({"groups": [{"name": "OHg", "like": "OH", "smarts": "[OH;$(OCCO)]"}]}, "'OHg' matches no compound"),
        ({"stages": [{}, {"data": {"any_of": ["glycerol"]}}]}, "no system meets the rule of stage 2"),
    ],
)
def test_a_setting_that_no_data_meet_is_told(refit, text):
    config = load_config({"lle": {"refit": refit}})
    without, met = (
        ignored_settings(
            config,
            config.topics,
            mixtures=lambda kinds, name=name: [[material(name if kind == "lle" else "glycerol")] for kind in kinds],
        )
        for name in ("ethanol", "glycerol")
    )
    assert [text in one for one in without] == [True] and met == []


def test_a_stage_whose_rule_only_other_kinds_meet_is_told():
    stages = [{"kinds": [kind], "data": {"any_of": ["glycerol"]}} for kind in ("vle", "lle")]
    config = load_config({"lle": {"refit": {"also": ["vle"], "stages": stages}}})
    compounds = {"lle": "ethanol", "vle": "glycerol"}
    (found,) = ignored_settings(config, ["lle"], mixtures=lambda kinds: [[material(compounds[one])] for one in kinds])
    assert "no system of its kinds meets the rule of stage 2" in found


def test_a_group_that_only_a_stage_guards_is_not():
    config = load_config(read_yaml(ROOT / "config/fits/lipid.yaml"))
    pairs = ("methyl ricinoleate", "glycerol"), ("methanol", "ethanol"), ("isooctane", "ethanol")
    mixtures = [list(map(material, pair)) for pair in pairs]
    assert ignored_settings(config, ["lle"], mixtures=lambda kinds: mixtures) == []


def test_pairs_that_no_data_have_are_told():
    stages = [{"pairs": [["CH2", "H2O"], ["CH2", "ACH"]]}, {"pairs": [["ACH", "H2O"]]}]
    config = load_config({"lle": {"refit": {"models": ["unifac"], "stages": stages}}})
    without, met = (
        ignored_settings(config, ["lle"], mixtures=lambda kinds, name=name: [[material("water"), material(name)]])
        for name in ("hexane", "benzene")
    )
    assert without == ["no effect of lle.refit.pairs: no system of stage 2 has any of them."]
    assert met == ["no effect of lle.refit.pairs: no system of stage 1 has any of them."]


def test_turning_refits_off_or_naming_a_model_is_not():
    assert told({"lle": {"refit": {"models": [], "loss": "huber"}}, "vle": {"refit": {"models": ["asog"]}}}) == []
    assert ignored_settings(load_config({"sle": {"refit": {"loss": "huber"}}}), ["sle"], ["unifac"]) == []
