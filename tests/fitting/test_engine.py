from dataclasses import replace

import numpy as np
import pytest

import tieline
from tests.fitting.faults import codes, false_splits, held_pairs, surface_faults
from tests.support import ROOT, read
from tieline.compounds.mixing import MISCIBLE
from tieline.data.records import Paper
from tieline.data.tables import ERRORS, FITTED, PARAMETERS
from tieline.fitting.constraints import violations
from tieline.fitting.cross_validation import Folds
from tieline.fitting.known_pairs import listed_constraints
from tieline.fitting.refit import refit_activity_model
from tieline.fitting.settings import FirstStage, FitSettings, RefitSettings
from tieline.fitting.space import ParameterSpace
from tieline.fitting.stages import fit_in_stages as fit
from tieline.fitting.stages import prepared
from tieline.kinds.lle.per_system import fit_system
from tieline.kinds.lle.prediction import predict
from tieline.kinds.lle.residuals import TieLineObjective
from tieline.kinds.lle.spec import SystemFitSettings
from tieline.kinds.lle.tables import PREDICTIONS
from tieline.kinds.lle.tie_lines import expanded
from tieline.models.parameter_file import from_document
from tieline.pipeline.config import load_config
from tieline.text import read_yaml

(F06,), _ = read(ROOT / "raw_data/batista1999a")
OBJECTIVES = [TieLineObjective()]
ETHANOLS_OH = {"name": "OHe", "main": "OHe", "like": "OH", "smarts": "[OH;$(O[CH2][CH3])]"}
ACID_PAIRS = [("COOH", "CH2"), ("COOH", "OH"), ("COOH", "COO")]


class TwoStages(FirstStage, FitSettings):
    pass


def rmsd_pct(model, systems=(F06,), feed="midpoint"):
    return predict(model, systems, feed)[ERRORS].query("metric == 'rmsd_pct'")["value"].max()


def invented(model, names, temperature_k, feeds, paper="invented"):
    """Tie lines that a model calculates; of three liquids, the first two."""
    mix = tieline.mixture(names, model)
    x = mix.flash(mix.mole_fractions(feeds), temperature_k).x
    template, w = F06.take(np.zeros(len(x), dtype=int)), mix.mass_fractions(x)
    phases = {"x_I": x[:, 0], "x_II": x[:, 1], "w_I": w[:, 0], "w_II": w[:, 1], "w_feed": np.array(feeds)}
    labels = {"paper": Paper(paper), "materials": tuple(mix.materials), "point": np.arange(1, len(x) + 1)}
    return replace(template, T_K=np.full(len(x), temperature_k), **labels, **phases)


FUEL = {"composition": {"triolein": 60, "trilaurin": 40}, "basis": "mass", "expand": True}
CASES = {
    "a lost split": ("asog", F06, "thesis"),
    "sizes and exponent": ("dortmund", F06, "midpoint"),
    "expanded": ("unifac", replace(F06, materials=(tieline.material(FUEL), *F06.materials[1:])), "midpoint"),
    "three liquids": (
        "dortmund",
        invented("dortmund", ["1-dodecanol", "nitromethane", "water"], 298.15, [[0.4, 0.3, 0.3]]),
        "measured",
    ),
    "an absent component": ("unifac", invented("dortmund", F06.names, 300.0, [[0.5, 0.5, 0.0]]), "midpoint"),
}


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("plain", [False, True])
def test_jacobians_equal_finite_differences(case, plain):
    model, system, feed = CASES[case]
    space = ParameterSpace(tieline.load_model(model), [expanded(system)], lambda one: one.kind not in "mn")
    theta = np.random.default_rng(0).normal(scale=1e-3, size=len(space.variables))
    for (term,) in TieLineObjective(feed, plain_activities=plain).terms(space, [system], FitSettings()):
        with np.errstate(all="ignore"):
            jacobian, columns = term.residuals(theta).derivatives()
            steps = 1e-5 * np.eye(len(theta))
            differences = [term.residuals(theta + step).value - term.residuals(theta - step).value for step in steps]
        assert columns[0].tolist() == list(range(len(theta)))
        assert jacobian == pytest.approx(np.stack(differences, axis=-1) / 2e-5, rel=2e-3, abs=2e-3)


def test_the_activity_objective_of_the_thesis():
    for model, expected in (("asog", 0.003868), ("asog-dantas2018", 0.028116)):
        space = ParameterSpace(tieline.load_model(model), [F06.materials], lambda one: False)
        (term,), _ = TieLineObjective(plain_activities=True).terms(space, [F06], FitSettings())
        assert ((term.residuals(np.zeros(0)).value / 100) ** 2).sum() == pytest.approx(expected, abs=2e-6)


@pytest.mark.parametrize("first_iterations", [0, 8])
def test_the_six_energies_of_the_thesis_win_back_the_lost_split(first_iterations):
    settings = TwoStages(
        pairs=ACID_PAIRS,
        regularisation=0.01,
        miscible=[],
        keep_mixed=[],
        first_iterations=first_iterations,
        iterations=60,
    )
    result = fit(tieline.load_model("asog"), [F06], [TieLineObjective("thesis")], settings, "mine")
    assert rmsd_pct(result.model, feed="thesis") < 0.35
    assert {frozenset((row["i"], row["j"])) for row in result.model.document["pairs"]} == set(
        map(frozenset, ACID_PAIRS)
    )


def test_a_start_without_any_split_is_pulled_to_one():
    start, settings = (
        tieline.load_model("asog"),
        TwoStages(regularisation=1, first_iterations=0, miscible=[], keep_mixed=[]),
    )
    hot = replace(F06, T_K=np.full(5, 345.0)).take([4])
    assert set(predict(start, [hot])[PREDICTIONS]["status"]) == {"one_phase"}
    assert set(predict(fit(start, [hot], OBJECTIVES, settings, "mine").model, [hot])[PREDICTIONS]["status"]) == {
        "split"
    }


def papers_from(truth):
    oils = ["triolein", "trilinolein", "tripalmitin", "tristearin", "trierucin"]
    feeds = [[0.5 - acid / 2, 0.5 - acid / 2, acid] for acid in (0.01, 0.04, 0.08)]
    return [
        invented(truth, [oil, "ethanol", "oleic acid"], 295.0 + 3 * i, feeds, f"p{i}") for i, oil in enumerate(oils)
    ]


def test_a_planted_parameter_is_found_and_holds_on_unseen_papers():
    start = tieline.load_model("unifac")
    truth = start.with_values({("a", "OH", "CCOO"): start.values["a", "OH", "CCOO"] + 40})
    settings = RefitSettings(pairs=[("OH", "CCOO"), ("C=C", "COOH")], regularisation=[10, 0.01], tolerance=1e-6)
    tables = refit_activity_model(start, papers_from(truth), OBJECTIVES, settings, predict)
    scores = tables[ERRORS].query("metric == 'rmsd_pct'")
    assert sorted(scores["split"]) == ["fit"] * 5 + ["held_out"] * 5 and scores["value"].max() < 0.05
    found = tables[PARAMETERS].set_index("variable")
    assert 310 * found.loc["energy(OH, CCOO)", "change"] == pytest.approx(40, abs=3)
    assert found.loc["energy(OH, CCOO)", "determined"]
    one_paper = refit_activity_model(start, [F06], OBJECTIVES, RefitSettings(), predict)[PARAMETERS]
    assert one_paper["determined"].mean() < 0.25 and one_paper["low"].isna().all()
    assert "data_sha256" in tables[FITTED]["document"].item()


def test_a_paper_is_never_on_both_sides_even_under_two_names():
    systems = [replace(F06.take([i % 5]), paper=Paper(f"p{i}", f"10.1000/{i % 7}")) for i in range(14)]
    folds = Folds(systems, 5, 3).splits
    assert sorted(one.paper.name for _, tested in folds for one in tested) == sorted(one.paper.name for one in systems)
    assert not any(
        {one.paper.doi for one in training} & {one.paper.doi for one in tested} for training, tested in folds
    )


def test_the_guard_keeps_known_pairs_mixed():
    start = tieline.load_model("unifac")
    false = start.with_values({("a", "OH", "H2O"): 900.0, ("a", "H2O", "OH"): 100.0})
    data = [
        invented(false, ["water", "ethanol", "hexane"], 300.0, [[0.5, 0.45, 0.05], [0.4, 0.3, 0.3], [0.6, 0.39, 0.01]])
    ]
    found = [
        fit(start, data, OBJECTIVES, FitSettings(regularisation=1, miscible=pairs, keep_mixed=[]), "m").model
        for pairs in ([], MISCIBLE)
    ]
    assert ["ethanol + water" in false_splits(model, MISCIBLE) for model in found] == [True, False]


def test_a_fit_opens_no_gap_in_a_pair_that_its_start_mixes():
    start, pair = tieline.load_model("dortmund"), [("oleic acid", "methanol")]
    false = start.with_values({("a", "CH3OH", "CH2"): 150.0})
    data = [invented(false, ["triolein", "oleic acid", "methanol"], 300.0, [[0.45, 0.05, 0.5], [0.4, 0.1, 0.5]])]
    found = [
        fit(start, data, OBJECTIVES, FitSettings(regularisation=1, **keys), "m").model
        for keys in ({"keep_mixed": []}, {})
    ]
    assert [bool(false_splits(model, pair)) for model in (start, *found)] == [False, True, False]


def test_a_pair_that_the_start_splits_is_guarded_only_if_listed_as_miscible():
    biodiesel = ("methyl oleate", "methanol")
    dortmund, lipid = map(tieline.load_model, ("dortmund", "lipid"))
    assert biodiesel in held_pairs(lipid, FitSettings())
    assert biodiesel not in held_pairs(dortmund, FitSettings())
    assert held_pairs(dortmund, FitSettings(miscible=[biodiesel], keep_mixed=[])) == [biodiesel]


def test_a_missing_pair_can_be_fitted_and_no_other_appears():
    holes = [{"i": "OH", "j": "COOH", "a": None}, {"i": "H2O", "j": "COOH", "a": None}]
    start = from_document({"base": "unifac", "pairs": holes})
    with pytest.raises(tieline.NotCovered):
        fit(start, [F06], OBJECTIVES, FitSettings(), "mine")
    model = fit(start, [F06], OBJECTIVES, FitSettings(missing_pairs=True, regularisation=1), "mine").model
    assert rmsd_pct(model) < 1
    with pytest.raises(tieline.NotCovered, match="COOH/H2O"):
        tieline.mixture(["oleic acid", "water"], model)


def test_bounds_and_weights():
    start = tieline.load_model("unifac")
    bounded = fit(start, [F06], OBJECTIVES, FitSettings(bounds={"energy": (-0.01, 0.02)}, regularisation=0.1), "m")
    assert (bounded.stages[0].evaluation.theta.min(), bounded.stages[0].evaluation.theta.max()) == (-0.01, 0.02)
    feed = F06.w_feed.copy()
    feed[0] += [0.0, -0.1, 0.1]
    failing, without = (
        fit(start, [one], OBJECTIVES, FitSettings(), "m") for one in (replace(F06, w_feed=feed), F06.take(slice(1, 5)))
    )
    assert failing.stages[0].evaluation.theta == pytest.approx(without.stages[0].evaluation.theta, abs=1e-6)


def test_the_protocol_of_the_thesis_runs_its_stages_in_order():
    settings = load_config(read_yaml(ROOT / "config/fits/dantas2018.yaml")).lle.refit
    result = fit(tieline.load_model("asog"), [F06], [TieLineObjective("thesis", plain_activities=True)], settings, "m")
    assert [len(variables) for variables, _ in result.stages] == [12, 8]  # only two of its steps have data here
    assert rmsd_pct(result.model, feed="thesis") < 1


def test_the_file_says_which_mixtures_its_stages_took():
    start, rule = tieline.load_model("unifac"), {"any_of": ["fatty"]}
    assert fit(start, [F06], OBJECTIVES, FitSettings(stages=[{"data": rule}]), "m").model.fit.mixtures == (rule,)
    assert fit(start, [F06], OBJECTIVES, FitSettings(), "m").model.fit.mixtures == ({"any_of": ["fatty"]},)


def test_a_stage_without_data_adds_no_mixtures_to_the_file():
    fatty, absent = {"any_of": ["fatty"]}, {"data": {"any_of": ["glycerol"]}, "miscible": [("ethanol", "water")]}
    settings = FitSettings(stages=[{"data": fatty}, absent, {"data": fatty}])
    result = fit(tieline.load_model("unifac"), [F06], OBJECTIVES, settings, "m")
    assert len(result.stages) == 2 and result.model.fit.mixtures == (fatty,)


def test_a_stage_moves_only_its_own_subgroups():
    stages = [{"free": ["R"]}, {"free": ["Q"], "subgroups": ["OH"]}]
    result = fit(tieline.load_model("unifac"), [F06], OBJECTIVES, FitSettings(subgroups=["CH2"], stages=stages), "m")
    assert [[one.name for one in variables] for variables, _ in result.stages] == [["R(CH2)"], ["Q(OH)"]]


def test_a_stage_closes_the_gap_of_its_own_pair_without_data_on_it():
    start, pair = tieline.load_model("unifac"), ("tert-butanol", "water")
    own = {"pairs": [("OH", "H2O")], "miscible": [pair]}
    first, both = (
        FitSettings(stages=stages, miscible=[], keep_mixed=[], regularisation=10) for stages in ([{}], [{}, own])
    )
    before, after = (fit(start, [F06], OBJECTIVES, settings, "m").model for settings in (first, both))
    assert false_splits(before, [pair]) and not false_splits(after, [pair])
    assert rmsd_pct(after) == rmsd_pct(before) and held_pairs(start, both) == [pair]


def test_what_a_model_cannot_fit_is_refused():
    with pytest.raises(tieline.InputError, match="'slope'"):
        fit(tieline.load_model("asog"), [F06], OBJECTIVES, FitSettings(free=["slopes"]), "m")


@pytest.mark.parametrize("family", ["nrtl", "uniquac"])
def test_one_system_by_component(family):
    result = fit_system(F06, family, OBJECTIVES[0], SystemFitSettings())
    assert rmsd_pct(result.model) < {"nrtl": 0.7, "uniquac": 0.5}[family] and "; ".join(result.faults) == ""
    by_number = tieline.mixture(["122-32-7", "64-17-5", "C18:1"], result.model).ln_gamma([1, 2, 3], 293.15)
    assert by_number == pytest.approx(tieline.mixture(F06.names, result.model).ln_gamma([1, 2, 3], 293.15))


def test_the_surface_check_finds_a_false_gap_and_three_liquids():
    pairs = [{"i": i, "j": j, "a": 700.0, "alpha": 0.2} for i in F06.names for j in F06.names if i != j]
    found = surface_faults(
        from_document({"family": "nrtl", "pairs": pairs}), F06.materials, [F06.materials[1:]], F06.T_K
    )
    assert codes(found)[:2] == ["false_split", "third_liquid"] and found[0].subjects == ("ethanol + oleic acid",)


@pytest.mark.parametrize("frozen", [{"pairs": [("CH2", "OH")]}, {"free": ["R", "Q"]}, {"free": ["slope"]}])
def test_a_missing_pair_that_is_frozen_is_not_taken_as_zero(frozen):
    start = from_document({"base": "unifac", "pairs": [{"i": "OH", "j": "COOH", "a": None}]})
    binary = invented("unifac", ["triolein", "ethanol"], 300.0, [[0.5, 0.5]])
    settings = FitSettings(missing_pairs=True, **frozen)
    assert fit(start, [F06, binary], OBJECTIVES, settings, "mine").systems == [binary]
    stages = [{"free": ["energy"], "pairs": [("OH", "COOH")]}, frozen]
    staged = fit(start, [F06], OBJECTIVES, FitSettings(missing_pairs=True, stages=stages), "mine")
    assert len(staged.stages) == 2


def test_bounds_hold_over_all_stages():
    start, bounds = tieline.load_model("unifac"), dict.fromkeys(("energy", "R"), (-0.01, 0.01))
    settings = FitSettings(free=["energy", "R"], bounds=bounds, stages=[{}, {}, {}], regularisation=0.1)
    values = fit(start, [F06], OBJECTIVES, settings, "m").model.values
    moved = {key: abs(values[key] - value) for key, value in start.values.items()}
    assert max(one for key, one in moved.items() if key[0] == "a") == pytest.approx(0.01 * 310, rel=1e-4)
    assert max(one / start.values[key] for key, one in moved.items() if key[0] == "R" and one) == pytest.approx(
        0.01 * 0.3, rel=1e-4
    )


def test_changes_leave_the_rest_of_the_starting_set():
    pairs = [{"i": "OH", "j": "CH2", "a": 100.0, "b": 0.1}, {"i": "CH2", "j": "OH", "a": 900.0}]
    start = from_document({"base": "unifac", "pairs": pairs, "groups": [{"name": "CH2", "R": 0.7, "Q": 0.6}]})
    changes = {"pairs": [{"i": "OH", "j": "CH2", "a": 150.0}], "groups": [{"name": "CH2", "R": 0.8}]}
    new = {"name": "OHe", "main": "OHe", "like": "OH", "smarts": "[OH;$(O[CH2][CH3])]"}
    model = prepared(start, FitSettings(changes=changes, groups=[new]))
    keys = ("a", "OH", "CH2"), ("b", "OH", "CH2"), ("a", "CH2", "OH"), ("R", "CH2"), ("Q", "CH2")
    assert list(map(model.value, keys)) == [150, 0, 900, 0.8, 0.6] and "OHe" in model.main_of


def test_a_fold_never_trains_on_a_copy_of_what_it_tests():
    start = tieline.load_model("unifac")
    feeds = [[0.5 - acid, 0.5, acid] for acid in (0.02, 0.04, 0.06)]
    others = [invented(start, F06.materials, 290.0 + 15 * i, feeds, f"invented{i}") for i in range(2)]
    systems = [F06, replace(F06.take([0, 1, 2]), paper=Paper("reprint")), *others]
    dealt = [{one.paper.name for one in tested} for _, tested in Folds(systems, 4, 0).splits]
    assert sorted(dealt, key=min) == [{"batista1999a", "reprint"}, {"invented0"}, {"invented1"}]

    def held_out_papers(systems):
        errors = refit_activity_model(start, systems, OBJECTIVES, RefitSettings(regularisation=10), predict)[ERRORS]
        return set(errors.query("split == 'held_out'")["paper"])

    assert len(held_out_papers(systems)) == 4
    assert not held_out_papers([replace(F06, paper=Paper(name)) for name in "abcdefghijkl"])


@pytest.mark.parametrize("base", ["unifac", "dortmund"])
def test_a_new_group_starts_from_the_files_own_pairs(base):
    pairs = [{"i": "CH2", "j": "OH", "a": 700.0}, {"i": "OH", "j": "CH2", "a": 90.0, "b": 0.2}]
    start = from_document({"base": base, "pairs": [*pairs, {"i": "OH", "j": "COOH", "a": None}]})
    like = "OH" if base == "unifac" else "OH(P)"
    groups = [ETHANOLS_OH | {"like": like}]
    with_group = prepared(start, FitSettings(groups=groups))
    before, after = (tieline.mixture(["ethanol", "hexane"], one) for one in (start, with_group))
    assert after.ln_gamma([0.3, 0.7], 310) == pytest.approx(before.ln_gamma([0.3, 0.7], 310), rel=1e-12)
    with pytest.raises(tieline.NotCovered):
        tieline.mixture(["ethanol", "oleic acid"], with_group)
    changes = {"pairs": [{"i": "CH2", "j": "OHe", "a": 500.0}]}
    assert prepared(start, FitSettings(groups=groups, changes=changes)).values["a", "CH2", "OHe"] == 500


def test_a_new_f_sac_group_starts_from_the_files_own_charges():
    start = from_document({"base": "f-sac", "main_groups": [{"name": "CH2OH", "sigma_plus": 0.012}]})
    with_group = prepared(
        start, FitSettings(groups=[{"name": "X", "main": "X", "like": "CH2OH", "smarts": "[CH2][OH]"}])
    )
    before, after = (tieline.mixture(["ethanol", "hexane"], one) for one in (start, with_group))
    assert after.ln_gamma([0.3, 0.7], 310) == pytest.approx(before.ln_gamma([0.3, 0.7], 310), rel=1e-12)


def test_a_frozen_new_group_does_not_follow_the_one_that_it_is_like():
    start = from_document({"base": "unifac", "groups": [{"name": "OH", "R": 1.1, "Q": 1.3}]})
    settings = FitSettings(groups=[ETHANOLS_OH], free=["energy", "R", "Q"], subgroups=["OH"])
    both = invented("dortmund", ["triolein", "ethanol", "methanol", "1-propanol"], 300.0, [[0.5, 0.3, 0.1, 0.1]])
    values = fit(start, [F06, both], OBJECTIVES, settings, "m").model.values
    assert values["R", "OH"] != 1.1 and (values["R", "OHe"], values["Q", "OHe"]) == (1.1, 1.3)


def test_a_refit_of_lipid_takes_a_new_group_and_keeps_its_limits():
    lipid = tieline.load_model("lipid")
    model = fit(lipid, [F06], OBJECTIVES, FitSettings(groups=[ETHANOLS_OH]), "m").model
    assert set(model.only) == {*lipid.only, "OHe"} and model.fit.mixtures == lipid.fit.mixtures
    beyond = invented("unifac", ["water", "1-butanol"], 300.0, [[0.5, 0.5]])
    assert not fit(lipid, [F06, beyond], OBJECTIVES, FitSettings(), "m").model.fit.mixtures


def test_a_fault_in_the_settings_groups_names_no_row_of_another_file():
    start = from_document({"name": "mine", "base": "unifac", "groups": [ETHANOLS_OH]})
    with pytest.raises(tieline.InputError, match="^The config's groups .* mine: the group 'OHe' exists already"):
        prepared(start, FitSettings(groups=[ETHANOLS_OH]))


def test_a_guard_at_one_temperature_leaves_the_gap_at_another():
    start, settings = tieline.load_model("unifac"), {"free": ["energy", "slope"], "regularisation": 10}
    guarded = FitSettings(**settings, miscible_at_k={350: [("triolein", "ethanol")]})
    plain, closed = (fit(start, [F06], OBJECTIVES, one, "m").model for one in (FitSettings(**settings), guarded))
    constraints = listed_constraints(start, guarded, ())
    assert [one.subjects for one in violations(plain, constraints)] == [("triolein + ethanol",)]
    assert violations(closed, constraints) == [] and rmsd_pct(closed) < 1.5
