"""What `tieline fit` prints and keeps. The data are the shipped paper's, or invented."""

import json

import pandas as pd
import pytest

from tests.pipeline.in_process import call
from tests.pipeline.test_fitted_files import BOILING, TIE_LINES
from tests.support import ROOT, write
from tieline.errors import InputError

pytestmark = pytest.mark.usefixtures("in_own_folder")
KETONE = "T/K,w(water) I,w(2-butanone) I,w(water) II,w(2-butanone) II\n298,0.75,,0.12,\n"


@pytest.fixture(autouse=True)
def paper(tmp_path):
    write(tmp_path, {"papers/one/t.csv": TIE_LINES})


def test_it_tells_every_measure_and_writes_the_variables(tmp_path):
    told = call("fit", "papers", "-m", "unifac")
    variables = pd.read_csv(tmp_path / "fitted/unifac-refit.variables.csv")
    assert "energy(CH2, OH)" in set(variables["variable"])
    assert f"do not determine {(~variables['determined']).sum()} of its {len(variables)} variables" in told
    assert all(word in told for word in ("plits", "electivity"))


def test_it_names_the_systems_that_a_refit_leaves_out(tmp_path):
    assert "leaves out" not in call("fit", "papers", "-m", "lipid")
    write(tmp_path, {"papers/two/ketone.csv": KETONE})
    (line,) = (line for line in call("fit", "papers", "-m", "lipid").splitlines() if "leaves out" in line)
    assert "leaves out water + 2-butanone (two): " in line and "CH2CO" in line


def test_a_refit_keeps_the_start_that_it_replaces(tmp_path):
    file, texts = tmp_path / "fitted/mine.yaml", []
    for start in "unifac", file, file:
        call("fit", "papers", "-m", str(start), "--name", "mine")
        texts.append(file.read_text())
    assert [file.with_suffix(f".before-{n}.yaml").read_text() for n in (1, 2)] == texts[:2]
    assert file.with_suffix(".before-1.variables.csv").exists()


@pytest.mark.parametrize(
    ("model", "refit", "text"),
    [
        ("nrtl", {"loss": "huber"}, "no effect of lle.refit (loss)"),
        ("nrtl", {}, "--name has no effect"),
        ("unifac", {"use_uncertainties": True}, "the data have none"),
    ],
)
def test_it_tells_of_what_has_no_effect(tmp_path, model, refit, text):
    write(tmp_path, {"c.yaml": json.dumps({"lle": {"refit": refit}})})
    assert text not in call("fit", "papers", "-m", model)
    assert text in call("fit", "papers", "-m", model, "--config", "c.yaml", "--name", "mine")


@pytest.mark.parametrize(
    ("column", "objective", "is_used"),
    [("u(T)/K", None, False), ("u(T)/K", "likelihood", True), ("u(P)/kPa", None, True), ("u(P)/kPa", "gamma", False)],
)
def test_it_tells_of_uncertainties_that_the_objective_does_not_use(tmp_path, column, objective, is_used):
    table = f"T/K,P/kPa,x(ethanol),x(water),y(ethanol),{column}\n359.6,101.3,0.1,,0.44,0.1\n353,101.3,0.5,,0.65,0.1\n"
    config = {"vle": {"refit": {"use_uncertainties": True, "objective": objective}}}
    write(tmp_path, {"boiling/t.csv": table, "c.yaml": json.dumps(config)})
    assert ("[unused_setting]" not in call("fit", "boiling", "--config", "c.yaml")) == is_used


@pytest.mark.parametrize(("name", "folder"), [("c", "."), ("paper", "papers/one")])
def test_it_does_not_write_over_its_config_or_data(tmp_path, name, folder):
    write(tmp_path, files := {"c.yaml": "seed: 1\n", "papers/one/paper.yaml": "citation: invented\n"})
    with pytest.raises(InputError, match="itself; write to another file"):
        call("fit", "papers", "-m", "unifac", "--config", "c.yaml", "--name", name, "-o", folder)
    assert {path: (tmp_path / path).read_text() for path in files} == files


def test_a_guard_in_celsius_is_told_and_changes_nothing(tmp_path):
    write(tmp_path, {"c.yaml": "lle: {refit: {miscible_at_k: {90: [[soybean oil, ethanol]]}}}"})
    assert "90 °C is 363.15 K" in call("fit", "papers", "-m", "unifac", "--config", "c.yaml", "-o", "guarded")
    call("fit", "papers", "-m", "unifac")
    assert len({(tmp_path / folder / "unifac-refit.yaml").read_text() for folder in ("guarded", "fitted")}) == 1


@pytest.mark.parametrize(
    "refit",
    [{"scales": {"HO": 2}}, {"related": [["OH", "HO"]]}, {"start_like": {"HO": "OH"}}, {"pairs": [["HO", "OH"]]}],
)
def test_an_unknown_group_is_told_with_its_key(tmp_path, refit):
    write(tmp_path, {"c.yaml": json.dumps({"lle": {"refit": refit}})})
    with pytest.raises(InputError, match=f"`{next(iter(refit))}`: unifac has no main group 'HO'"):
        call("fit", "papers", "-m", "unifac", "--config", "c.yaml")


def test_a_misspelt_kind_is_refused():
    with pytest.raises(InputError, match="Did you mean 'lle'"):
        call("fit", "papers", "--kind", "llee")


def test_a_start_that_was_fitted_to_the_paper_still_shows_its_error(tmp_path):
    first = call("fit", "papers", "-m", "unifac", "--name", "mine").splitlines()[2].split()
    second = call("fit", "papers", "-m", "fitted/mine.yaml", "--name", "next").splitlines()[2].split()
    assert second[3] == first[4]


def test_a_start_that_failed_its_validation_is_told(tmp_path):
    write(tmp_path, {"m.yaml": "base: unifac\nfit: {verdict: not_better, note: its note}"})
    assert "m is not recommended: its note" in call("fit", "papers", "-m", "m.yaml")


def test_a_fit_by_component_names_the_systems_that_it_leaves_out(tmp_path):
    flagged = "citation: invented\nvle: {flagged: {b.csv: bad probe}}"
    other = BOILING.replace("ethanol", "methanol")
    write(tmp_path, {"v/a.csv": BOILING, "v/b.csv": other, "v/paper.yaml": flagged})
    assert "do not cover: methanol + water (v)" in call("fit", "v", "-m", "nrtl")


def test_a_liquidus_that_is_fitted_as_ideal_is_not_told_as_left_out():
    told = call("fit", ROOT / "raw_data/rolemberg2002", "-m", "wilson")
    assert "ideal.yaml" in told and "leaves out" not in told
