"""What the commands and Python calls tell of a refit's limits. The parameter files here are invented."""

import warnings

import pytest

import tieline
from tests.fitting.test_engine import F06, OBJECTIVES, invented
from tests.support import ROOT, invoke, write
from tests.support import tieline as command
from tieline.data.rules import Rule, rules_up_to
from tieline.fitting.settings import FitSettings
from tieline.fitting.stages import fit_in_stages as fit
from tieline.interface.doubts import outside_its_data
from tieline.models.parameter_file import from_document

OWN = {"glycerol": Rule(all_of=["glycerol"]), "deacid": Rule(all_of=["acylglycerol", "acid"])}
FALSE_GAP = "base: unifac\nfit: {n_points: 1}\npairs:\n- {i: CH2CO, j: H2O, a: 3000}\n"


def refit_of(category, own):
    stored = {} if own is None else {"category_rules": rules_up_to(category, own)}
    return from_document({"base": "unifac", "fit": {"category": category, **stored}})


def doubt(model, *names):
    return outside_its_data(model, [tieline.material(name) for name in names])


@pytest.mark.parametrize(
    ("category", "own", "names", "outside"),
    [
        ("other", {}, ["water", "ethanol", "ethyl acetate"], False),
        ("other", {}, ["water", "ethanol"], False),
        ("other", {}, ["water", "ethanol", "hexane"], True),
        ("alkanes", {}, ["water", "toluene", "hexane"], True),
        ("binaries", {}, ["water", "toluene"], False),
        ("binaries", {}, ["water", "toluene", "hexane"], True),
        ("glycerol", {}, ["methyl oleate", "glycerol", "water"], True),
        ("glycerol", OWN, ["methyl oleate", "glycerol", "water"], False),
        ("deacid", OWN, ["triolein", "oleic acid", "ethanol"], False),
        ("deacid", OWN, ["water", "1-butanol", "toluene"], True),
        ("acids", OWN, ["triolein", "oleic acid", "ethanol"], True),
        # Files without the rules.
        ("glycerol", None, ["methyl oleate", "glycerol", "water"], False),
        ("glycerol", None, ["methyl oleate", "water"], True),
        ("deacid", None, ["water", "toluene"], False),
    ],
)
def test_a_refit_is_doubted_in_a_mixture_of_another_category(category, own, names, outside):
    assert bool(doubt(refit_of(category, own), *names)) == outside


def test_a_refit_of_it_keeps_that_limit_while_its_data_do():
    start, settings = refit_of("acids", {}), FitSettings(iterations=1)
    within = invented("unifac", ["water", "acetic acid", "butyl acetate"], 298.0, [[0.45, 0.1, 0.45]])
    beyond = invented("unifac", ["water", "ethanol", "hexane"], 298.0, [[0.4, 0.2, 0.4]])
    kept, widened = (fit(start, [F06, one], OBJECTIVES, settings, "m").model for one in (within, beyond))
    assert "'acids'" in doubt(kept, "ethanol", "acetone") and not doubt(widened, "ethanol", "hexane")


def test_a_refit_is_doubted_for_a_component_unlike_its_data():
    model = fit(tieline.load_model("unifac"), [F06], OBJECTIVES, FitSettings(iterations=1), "m").model
    assert not doubt(model, "soybean oil", "palmitic acid", "methanol")
    assert "no compound like methyl oleate or glycerol," in doubt(model, "methyl oleate", "methanol", "glycerol")


@pytest.mark.parametrize(
    "asked",
    [
        ("flash", "water=50", "acetone=45", "hexane=5"),
        ("plot", "water", "acetone", "hexane", "-o", "a.svg"),
        ("plot", "water", "acetone", "--kind", "vle", "-T", "298.15", "-o", "a.svg"),
        ("export", "water", "acetone", "hexane", "--to", "thermo"),
    ],
)
def test_a_command_tells_of_a_gap_that_only_the_fit_has(tmp_path, asked):
    write(tmp_path, {"m.yaml": FALSE_GAP})
    told = command(*asked, "-m", "m.yaml", cwd=tmp_path)
    assert told.count("splits water + acetone at 298.15 K, unlike unifac and dortmund2") == 1
    assert "splits water + hexane" not in told


def test_a_plot_of_a_binary_tells_of_a_gap_at_any_of_its_temperatures(tmp_path):
    write(tmp_path, {"m.yaml": "base: unifac\nfit: {n_points: 1}\npairs:\n- {i: CH2CO, j: H2O, a: -5900, b: 20}\n"})
    assert "one liquid" in command("flash", "water=50", "acetone=50", "-m", "m.yaml", cwd=tmp_path)
    assert "splits water + acetone at 34" in command(
        "plot", "water", "acetone", "-m", "m.yaml", "-o", "a.svg", cwd=tmp_path
    )


def test_a_refit_of_a_fitted_set_is_compared_with_the_published_one(tmp_path):
    write(tmp_path, {"m.yaml": "base: lipid\nbase_revision: 3\nfit: {n_points: 1}\n"})
    told = command("flash", "glycerol=50", "isobutanol=50", "-m", "m.yaml", cwd=tmp_path)
    assert "splits glycerol + isobutanol at 298.15 K, unlike unifac and dortmund2" in told


@pytest.mark.parametrize(
    "ask",
    [
        lambda mix: mix.flash([[1, 0, 0], [0.2, 0.8, 0]], [350, 300]),
        lambda mix: mix.binodal(300),
        lambda mix: mix.bubble_pressure([0.2, 0.8, 0], 300),
        lambda mix: mix.water_tolerance([0, 1, 0], 300),
    ],
)
def test_a_python_call_tells_of_it_once_and_at_the_callers_line(tmp_path, ask):
    mix = tieline.mixture(["water", "acetone", "hexane"], write(tmp_path, {"m.yaml": FALSE_GAP}) / "m.yaml")
    with pytest.warns(tieline.OutOfRangeWarning, match=r"splits water \+ acetone at 300 K") as told:
        ask(mix)
        mix.flash([0.2, 0.8, 0], 320)
    assert [one.filename for one in told] == [__file__]


def test_a_gap_does_not_concern_a_feed_that_lacks_the_pair_or_stays_one_liquid(tmp_path):
    mix = tieline.mixture(["water", "acetone", "hexane"], write(tmp_path, {"m.yaml": FALSE_GAP}) / "m.yaml")
    with warnings.catch_warnings(action="error"):
        assert mix.flash([[0.5, 0, 0.5], [0.001, 0.999, 0]], 300).n_phases.tolist() == [2, 1]


def test_an_absent_component_does_not_make_a_mixture_one_of_the_sets_own(tmp_path):
    mix = tieline.mixture(["water", "1-butanol", "triolein"], "lipid")
    assert mix.doubts() == mix.doubts([[1, 1, 0], [0, 1, 1]]) == [] and "may be far off" in mix.doubts([1, 1, 0])[0]
    told = command("flash", "water=60", "1-butanol=40", "triolein=0", "-m", "lipid", cwd=tmp_path)
    assert "may be far off" in told and "RMSD" not in told


@pytest.mark.parametrize(("verdict", "told"), [("unsafe", True), ("not_better", True), ("better", False)])
def test_a_refit_that_failed_its_validation_says_so_when_used(tmp_path, verdict, told):
    file = write(tmp_path, {"m.yaml": f"base: unifac\nfit: {{verdict: {verdict}, note: its note}}"}) / "m.yaml"
    assert tieline.mixture(["water", "ethanol"], file).doubts() == ["m is not recommended: its note"] * told
    assert ("is not recommended" in command("export", "--to", "thermo", "-m", file)) is told


def test_a_regression_keeps_the_bad_verdict_of_its_source(tmp_path):
    write(tmp_path, {"m.yaml": "base: unifac\nfit: {verdict: not_better, note: its note}"})
    command("export", "--to", "tieline", "-m", "m.yaml", "water", "ethanol", "-o", "r.yaml", cwd=tmp_path)
    (told,) = tieline.mixture(["water", "ethanol"], tmp_path / "r.yaml").doubts()
    assert "m is not recommended: its note" in told


def test_a_bad_verdict_outlasts_a_refit_that_is_not_validated(tmp_path):
    write(tmp_path, {"m.yaml": "base: unifac\nfit: {verdict: not_better, note: its note}"})
    invoke("fit", ROOT / "raw_data/batista1999a", "-m", tmp_path / "m.yaml", "--name", "again", "-o", tmp_path)
    file, names = tmp_path / "again.yaml", ["triolein", "oleic acid"]
    invoke("export", "--to", "tieline", "-m", file, *names, "-T", 293.15, "-o", tmp_path / "r.yaml")
    for name in ("again.yaml", "r.yaml"):
        (told,) = tieline.mixture(names, tmp_path / name).doubts()
        assert "m is not recommended: its note" in told
    file.write_text(file.read_text().replace("verdict: too_few_papers", "verdict: better"))
    assert not tieline.mixture(names, file).doubts()


@pytest.mark.parametrize(("record", "expected"), [("{}", "too_few_papers"), ("{verdict: unsafe, note: n}", "unsafe")])
def test_a_refit_is_not_excused_by_a_start_that_is_unsafe(tmp_path, record, expected):
    write(tmp_path, {"m.yaml": f"base: unifac\nfit: {record}\npairs:\n- {{i: OH, j: H2O, a: 3000}}\n"})
    invoke("fit", ROOT / "raw_data/batista1999a", "-m", tmp_path / "m.yaml", "--name", "again", "-o", tmp_path)
    assert tieline.load_model(str(tmp_path / "again.yaml")).fit.verdict == expected


@pytest.mark.parametrize(("fitted", "quoted"), [(1.0, "1.8"), (2.7, "2.7")])
def test_no_error_is_quoted_below_that_of_the_fit(tmp_path, fitted, quoted):
    write(tmp_path, {"m.yaml": f"base: unifac\nfit: {{fit_rmsd_pct: {fitted}, held_out_rmsd_pct: 1.8}}"})
    told = invoke("flash", "water=1", "ethanol=1", "-m", tmp_path / "m.yaml", "-d", tmp_path).output
    assert f"an RMSD of {quoted} mass %" in told


@pytest.mark.parametrize("ask", [lambda mix: mix.flash([1, 9, 0], 300), lambda mix: mix.binodal(300)])
def test_a_gap_that_a_fit_has_lost_is_told(tmp_path, ask):
    text = "base: unifac\nfit: {n_points: 1}\npairs:\n- {i: CH2, j: OH, a: 150}\n"
    mix = tieline.mixture(["triolein", "ethanol", "oleic acid"], write(tmp_path, {"m.yaml": text}) / "m.yaml")
    with pytest.warns(tieline.OutOfRangeWarning, match=r"mixes triolein \+ ethanol at 300 K, unlike") as told:
        ask(mix)
    assert [one.filename for one in told] == [__file__]


@pytest.mark.parametrize("pair", [("methyl oleate", "methanol"), ("tert-butanol", "water")])
def test_a_false_gap_of_the_published_sets_is_not_missed(pair):
    with warnings.catch_warnings(action="error"):
        assert tieline.mixture(pair, "lipid").flash([1, 3], 300).n_phases == 1
