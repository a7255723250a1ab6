"""What a regression or a refit by component keeps of the limits of fits. All data are invented."""

import json
import warnings

import numpy as np
import pytest

import tieline
from tests.fitting.test_engine import OBJECTIVES, invented
from tests.fitting.test_unmeasured_pairs import WET_OIL, materials
from tests.kinds.lle.test_system_fits import fitted
from tieline.data.tables import FITTED
from tieline.fitting.refit import refit_activity_model
from tieline.fitting.settings import RefitSettings
from tieline.kinds.lle.known_pairs import known_constraints
from tieline.kinds.lle.prediction import predict
from tieline.kinds.lle.regression import regress
from tieline.kinds.lle.spec import SystemFitSettings
from tieline.models.parameter_file import from_document
from tieline.models.record import NO_FAULT
from tieline.text import from_yaml, to_yaml

PAIR = "ethanol", "water"
PAIRS = [{"i": "ethanol", "j": "water", "a": -50.0, "alpha": 0.3}, {"i": "water", "j": "ethanol", "a": 650.0}]


def regressed(source, family, *temperatures_k):
    found = regress(source, materials(*PAIR), family, np.array(temperatures_k), SystemFitSettings(starts=1))
    return from_document(from_yaml(to_yaml(found.document)))


def warned(model, temperature_k):
    with warnings.catch_warnings(record=True, action="always") as found:
        tieline.mixture(PAIR, model).bubble_pressure([0.5, 0.5], temperature_k)
    return " ".join(str(one.message) for one in found)


@pytest.mark.parametrize(("kind", "told"), [("lle", "tie lines alone"), ("sle", "a liquidus alone"), ("vle", "")])
def test_a_regression_warns_of_a_vapour_as_its_source_does(kind, told):
    source = from_document({"family": "nrtl", "name": "nrtl", "pairs": PAIRS, "fit": {"kinds": [kind]}})
    found = warned(regressed(source, "uniquac", 330.0), 330.0)
    assert told in found and bool(found) == bool(told)


def test_a_regression_warns_outside_the_range_of_each_of_its_sources():
    source = from_document({"base": "unifac", "name": "mine", "fit": {"temperature_range_k": [290, 320]}})
    once = regressed(source, "nrtl", 300.0, 360.0)
    for model in (once, regressed(once, "uniquac", 300.0, 360.0)):
        assert warned(model, 310.0) == ""
        assert "regressed from mine, which was fitted from 290 to 320 K" in warned(model, 350.0)
        assert f"but {model.name} was fitted from 300 to 360 K" in warned(model, 295.0)


@pytest.mark.parametrize("ranges", [[290, 320], {"mine": 300}, {"mine": ["a", "b"]}])
def test_a_faulty_range_of_a_source_is_refused(ranges):
    with pytest.raises(tieline.InputError, match="source_ranges_k"):
        from_document({"base": "unifac", "fit": {"source_ranges_k": ranges}})


def refit_to_traces_of_water(**settings):
    dry = invented("lipid", WET_OIL[:2], 300.0, [[0.5, 0.5]])
    wet = invented("lipid", WET_OIL, 300.0, [[0.5, 0.5 - water, water] for water in (0.001, 0.002, 0.003)])
    given = OBJECTIVES, RefitSettings(missing_pairs=True, regularisation=0.1, **settings), predict
    return from_document(
        json.loads(refit_activity_model(fitted(dry, "nrtl").model, [wet], *given)[FITTED]["document"].item())
    )


def test_a_refit_by_component_keeps_water_out_of_the_oil():
    model = refit_to_traces_of_water()
    mix = tieline.mixture(["triolein", "water"], model)
    split = mix.flash(mix.mole_fractions([0.5, 0.5]), 300.0)
    assert split.n_phases == 2 and mix.mass_fractions(split.x[:2]).min(axis=-1).max() < 0.07
    assert model.fit.surface == NO_FAULT


def test_the_tie_lines_of_one_system_overrule_the_reference_in_another():
    names = ["triolein", "ethanol", "oleic acid"]
    ternary = invented("unifac", names, 300.0, [[0.5, 0.45, 0.05]])
    apart = from_document(
        {"base": "unifac", "pairs": [{"i": "CH2", "j": "OH", "a": 2e3}, {"i": "OH", "j": "CH2", "a": 900}]}
    )
    binary = invented(apart, names[1:], 300.0, [[0.5, 0.5]])

    def guarded(systems):
        return {frozenset(one.name for one in pair) for pair in known_constraints(systems)[0][0].pairs}

    assert guarded([ternary]) - guarded([ternary, binary]) == {frozenset(names[1:])}


def test_two_sources_of_one_name_keep_both_ranges():
    source = from_document({"base": "unifac", "name": "nrtl", "fit": {"temperature_range_k": [290, 320]}})
    last = regressed(regressed(source, "nrtl", 310.0), "uniquac", 300.0, 320.0)
    assert "fitted from 310 to 310 K" in warned(last, 315.0)
    assert sorted(last.fit.source_ranges_k.values()) == [(290, 320), (310, 310)]


@pytest.mark.parametrize(
    "solids",
    [
        {"compounds": [{"of": {"A": 1, "B": 1}, "dG_J_per_mol": -1400}, {"of": {"A": 1, "C": 1}, "dG_J_per_mol": -9}]},
        {"solutions": [{"of": ["C", "A", "B"], "A_J_per_mol": [[0, 9, 9], [9, 0, 800], [9, 800, 0]]}]},
        {"stay_liquid": ["B"]},
    ],
)
def test_a_regression_keeps_the_solids_under_other_names(solids):
    acids, x = ["decanoic acid", "dodecanoic acid"], [[0.2, 0.8], [0.56, 0.44], [0.9, 0.1]]
    document = {
        "family": "margules",
        "components": [{"name": "A", "smiles": "CCCCCCCCCC(=O)O"}, {"name": "B", "smiles": "CCCCCCCCCCCC(=O)O"}],
        "pairs": [{"i": "A", "j": "B", "a": -60.0}, {"i": "B", "j": "A", "a": -40.0}],
    }
    source = from_document(document | {"solids": solids | {"melting": {"A": {"T_K": 301.0}}}})
    found = regress(source, materials(*acids), "nrtl", np.array([260.0, 320.0]), SystemFitSettings(starts=1))
    own, expected, bare = (
        tieline.mixture(acids, model).liquidus(x)
        for model in (from_document(from_yaml(to_yaml(found.document))), source, from_document(document))
    )
    assert own == pytest.approx(expected, abs=0.1) and np.abs(bare - expected).max() > 2


def refitted(start, system):
    given = OBJECTIVES, RefitSettings(regularisation=0.1), predict
    return from_document(json.loads(refit_activity_model(start, [system], *given)[FITTED]["document"].item()))


@pytest.fixture(scope="module")
def ternary():
    """A system, and its fit with a fault that it does not have."""
    system = invented("unifac", ["hexane", "water", "ethanol"], 300.0, [[0.4, 0.5, 0.1], [0.4, 0.3, 0.3]])
    model = fitted(system, "nrtl").model
    return system, from_document({**model.document, "fit": {**model.fit.plain(), "surface": "a third liquid"}})


def test_the_pairs_that_a_refit_leaves_keep_their_own_limits(ternary):
    binary = invented("unifac", ["hexane", "water"], 340.0, [[0.5, 0.5]])
    once = refitted(ternary[1], binary)
    for model in (once, refitted(once, binary), regressed(once, "uniquac", 340.0)):
        told = "keeps ethanol + water from nrtl, which was fitted to liquid-liquid data"
        assert told in tieline.mixture(PAIR, model).doubts()[0]
    assert "keeps" not in " ".join(tieline.mixture(["hexane", "water"], once).doubts())
    assert "a third liquid" in once.fit.surface
    unheld = [row.model_dump() | {"kinds": ["lle"]} for row in once.fit.kept_pairs]
    record = once.fit.plain() | {"kinds": ["vle"], "kept_pairs": unheld}
    assert "keeps ethanol + water" in warned(from_document({**once.document, "fit": record}), 340.0)


def test_a_refit_to_the_whole_system_is_judged_by_its_own_search(ternary):
    model = refitted(ternary[1], ternary[0])
    assert model.fit.surface == NO_FAULT and not model.fit.kept_pairs


@pytest.mark.parametrize(
    "rows", [3, [{"set": "a"}], [{"set": "a", "kinds": [], "temperature_range_k": [1, 2], "pairs": [["water"]]}]]
)
def test_faulty_kept_pairs_are_refused(rows):
    with pytest.raises(tieline.InputError, match="kept_pairs"):
        from_document({"family": "nrtl", "pairs": PAIRS, "fit": {"kept_pairs": rows}})
