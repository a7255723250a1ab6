"""Files from `tieline fit`, and their use in a run. The data written here are invented."""

import io
import json
import shutil

import pandas as pd
import pytest

from tests.pipeline.in_process import call, run, table
from tests.pipeline.test_small_workspaces import DENSITIES
from tests.support import ROOT, write
from tieline.diagnostics import collected
from tieline.errors import InputError, NotCovered
from tieline.models.registry import load_models
from tieline.pipeline.single_fit import single_fit
from tieline.text import read_yaml

pytestmark = pytest.mark.usefixtures("in_own_folder")
BOILING = "T/K,P/kPa,x(ethanol),x(water)\n" + "".join(
    f"343.15,{p},{x},\n" for x, p in ((0.05, 44), (0.1, 52), (0.2, 60), (0.4, 66), (0.6, 70), (0.8, 72))
)
DILUTE = "T/K,solvent,gamma_inf(ethanol)\n298.15,water,3.9\n323.15,water,5.0\n"


def test_a_fit_to_two_kinds_gives_each_its_file_and_its_measure(tmp_path):
    write(tmp_path, {"papers/one/t.csv": BOILING, "papers/two/t.csv": DILUTE})
    first, second = (one for one in call("fit", "papers", "-m", "dortmund").split("\n\n") if ".yaml" in one)
    assert "in P" in first and "fitted/dortmund-refit.yaml" in first and "gamma" in second.splitlines()[0]
    files = [tmp_path / "fitted" / folder / "dortmund-refit.yaml" for folder in ("", "gamma_inf")]
    assert [read_yaml(file)["fit"]["kinds"] for file in files] == [["vle"], ["gamma_inf"]]


def shipped(path):
    return (ROOT / "raw_data" / path).read_text()


@pytest.mark.parametrize(
    ("topic", "text", "model", "names"),
    [
        ("lle", shipped("batista1999a/triolein_ethanol_oleic-acid.csv"), "nrtl", {"nrtl", "nrtl-per-system"}),
        ("lle", shipped("batista1999a/triolein_ethanol_oleic-acid.csv"), "asog", {"all-asog-refit", "asog-refit"}),
        ("vle", BOILING, "nrtl", {"nrtl"}),
        ("sle", shipped("rolemberg2002/capric-acid_lauric-acid.csv"), "wilson", {"given-wilson", "wilson"}),
        ("properties", DENSITIES.format(854), "gcvol-pratas", {"all-gcvol-pratas-refit", "gcvol-pratas-refit"}),
    ],
    ids=["nrtl", "refit", "vle", "wilson", "density"],
)
def test_a_listed_fit_keeps_apart_from_the_runs_own_and_knows_its_renamed_paper(tmp_path, topic, text, model, names):
    write(tmp_path, {"papers/one/t.csv": text})
    call("fit", "papers", "-m", model)
    file = max(tmp_path.glob("fitted/**/*.yaml"), key=lambda path: len(path.parts))
    (tmp_path / "papers/one").rename(tmp_path / "papers/renamed")
    key = "density_models" if topic == "properties" else "models"
    run({"sources": "papers", "topics": topic, topic: {key: [str(file)]}})
    errors = table("system_errors")
    assert not errors.duplicated(["system", "metric", "model", "split"]).any()
    own = errors[errors["model"].isin(names)]
    assert set(own["model"]) == names and set(own["split"]) == {"fit"}


def test_another_paper_on_the_same_mixture_stays_held_out(tmp_path):
    write(tmp_path, {"papers/one/t.csv": DENSITIES.format(854)})
    call("fit", "papers", "--name", "mine")
    write(tmp_path, {"papers/two/t.csv": DENSITIES.format(854).replace("846.3", "846.1")})
    run({"sources": "papers", "topics": "properties", "properties": {"density_models": ["fitted/mine.yaml"]}})
    own = table("system_errors").query("model == 'mine'")
    assert set(zip(own["paper"], own["split"], strict=True)) == {("one", "fit"), ("two", "held_out")}


def test_a_joint_fit_holds_out_no_paper_that_its_starting_set_has_seen(tmp_path):
    papers = {f"papers/v{i}/t.csv": BOILING.replace("343.15", f"343.{i}") for i in range(3)}
    papers |= {f"papers/g{i}/t.csv": DILUTE.replace("3.9", f"3.{i}") for i in range(3)}
    write(tmp_path, papers | {"mine.yaml": "base: unifac\nfit: {papers: [v0]}"})
    vle = {"models": [], "refit": {"models": []}, "joint": {"models": ["mine.yaml"]}}
    run({"sources": "papers", "topics": "vle", "vle": vle})
    scores = table("joint_scores").query("fitted_to == 'all' and kind == 'vle'")
    assert set(zip(scores["split"], scores["n_papers"], strict=True)) == {("fit", 3), ("held_out", 2)}
    (held_out,) = scores.query("split == 'held_out'").to_dict("records")
    record = read_yaml(tmp_path / "results/parameters/joint/mine-joint.yaml")["fit"]
    assert record[f"held_out_{held_out['metric']}"] == pytest.approx(held_out["value"], abs=1e-4)


def test_the_shipped_density_set_knows_its_shipped_paper_under_any_name(tmp_path):
    shutil.copytree(ROOT / "raw_data/cavalcante2010", tmp_path / "papers/castor")
    run({"sources": "papers", "topics": "properties"})
    assert set(table("system_errors").query("model == 'gcvol-esters'")["split"]) == {"fit"}


TIE_LINES = shipped("batista1999a/triolein_ethanol_oleic-acid.csv")
ONLY_SCORES = {"refit": {"models": []}, "per_system": {"models": []}, "binodals": False}


def test_a_paper_is_known_without_its_doi_with_other_columns_and_another_molar_mass(tmp_path):
    text, about = TIE_LINES.replace("triolein", "oil"), "materials: {{oil: {{like: triolein, molar_mass: {}}}}}\n"
    write(tmp_path, {"first/one/t.csv": text, "first/one/paper.yaml": about.format(880) + "doi: 10.5555/one"})
    call("fit", "first", "-m", "unifac", "--name", "mine")
    turned = pd.read_csv(io.StringIO(text), dtype=str).iloc[::-1, ::-1].to_csv(index=False)
    write(tmp_path, {"papers/copy/t.csv": turned, "papers/copy/paper.yaml": about.format(870)})
    run({"sources": "papers", "topics": "lle", "lle": {"models": ["fitted/mine.yaml"], **ONLY_SCORES}})
    assert set(table("system_errors")["split"]) == {"fit"}


def test_a_name_for_several_refits_or_that_of_the_start_changes_no_figure(tmp_path):
    def figures(*options):
        told = call("fit", "papers", *options)
        return {line.split()[0]: line.split()[1:5] for line in told.splitlines() if ".yaml" in line}

    write(tmp_path, {"papers/one/t.csv": TIE_LINES})
    plain, named = (figures("-m", "unifac", "-m", "asog", *name) for name in ((), ("--name", "mine")))
    assert named == {"mine-unifac": plain["unifac-refit"], "mine-asog": plain["asog-refit"]}
    assert read_yaml(tmp_path / "fitted/mine-asog.yaml")["name"] == "mine-asog"
    assert figures("-m", "unifac", "--name", "unifac") == {"unifac": plain["unifac-refit"]}


def test_a_copied_paper_and_a_setting_without_effect_are_told(tmp_path):
    lle = {"models": [], **ONLY_SCORES, "refit": {"models": ["unifac"], "bounds": {"enrgy": [0, 0]}}}
    write(tmp_path, {"papers/a/t.csv": TIE_LINES, "papers/b/t.csv": TIE_LINES, "c.yaml": json.dumps({"lle": lle})})
    page = run({"sources": "papers", "topics": "lle", "lle": lle})
    for told in (page.with_name("data") / "summary.txt").read_text(), call("fit", "papers", "--config", "c.yaml"):
        assert told.count("Warning: a and b have the same numbers") == told.count("'enrgy' is no variable") == 1


def test_flash_and_recommend_know_a_listed_file_by_its_content(tmp_path):
    dry = "name: mine\nbase: unifac\nonly: [CH2, C=C, OH, CCOO, COOH]"
    write(tmp_path, {"papers/one/t.csv": TIE_LINES, "dry.yaml": dry, "other.yaml": "name: mine\nbase: unifac-lle"})
    run({"sources": "papers", "topics": "lle", "lle": {"models": ["dry.yaml"], **ONLY_SCORES}})
    feed = "triolein=45", "oleic acid=5", "ethanol=50"
    assert "mine has an RMSD" in call("flash", *feed, "-m", "dry.yaml")
    assert "did not score this file" in call("flash", *feed, "-m", "other.yaml")
    assert "Recommended: dry.yaml" in call("recommend", "triolein", "oleic acid", "ethanol")
    with pytest.raises(NotCovered, match="no evidence"):
        call("recommend", "triolein", "oleic acid", "ethanol", "water")


def test_two_files_of_one_name_are_refused_whatever_they_differ_in(tmp_path):
    text = "name: mine\nbase: unifac\n"
    write(tmp_path, {"a.yaml": text, "b.yaml": text, "c.yaml": text + "scale_ch2: true"})
    assert len(load_models(["a.yaml", "b.yaml"])) == 1
    with pytest.raises(InputError, match="c.yaml has the name 'mine'"):
        load_models(["a.yaml", "c.yaml"])


def test_recommend_knows_a_listed_liquidus_fit_by_its_name_in_the_run(tmp_path):
    text = shipped("rolemberg2002/capric-acid_lauric-acid.csv")
    write(tmp_path, {"first/one/t.csv": text})
    call("fit", "first", "-m", "wilson")
    file = max(tmp_path.glob("fitted/**/*.yaml"), key=lambda path: len(path.parts))
    write(tmp_path, {"papers/two/t.csv": "T_liquidus/K,x(capric acid),x(lauric acid)\n301,0.9,0.1\n312,0.2,0.8\n"})
    run({"sources": "papers", "topics": "sle", "sle": {"models": [str(file)]}})
    assert f"Recommended: {file}" in call("recommend", "capric acid", "lauric acid", "--kind", "sle")


def test_a_refit_is_quoted_only_for_its_own_kind_of_data(tmp_path):
    tie_line = "T/K,w(water) I,w(1-butanol) I,w(water) II,w(1-butanol) II\n{},0.93,,0.2,\n"
    dilute = "T/K,gamma_inf(1-butanol),x(water)\n{},50,1\n"
    for n in range(3):
        write(tmp_path, {f"papers/{n}/a.csv": tie_line.format(295 + n), f"papers/{n}/b.csv": dilute.format(295 + n)})
    only = {"models": ["dortmund"], "refit": {"models": ["dortmund"]}}
    run({"sources": "papers", "topics": ["lle", "vle"], "lle": only, "vle": only | {"joint": {"models": []}}})
    feed = "flash", "water=1", "1-butanol=1", "-m"
    assert "has an RMSD" in call(*feed, "results/parameters/binaries/dortmund-refit.yaml")
    assert "did not score this file" in call(*feed, "results/parameters/gamma_inf-other/dortmund-refit.yaml")


def test_a_refit_counts_only_the_points_that_took_part(tmp_path):
    write(tmp_path, {"papers/one/t.csv": BOILING + "298.15,3.17,0,\n"})
    call("fit", "papers", "-m", "unifac")
    record = read_yaml(tmp_path / "fitted/unifac-refit.yaml")["fit"]
    assert (record["n_points"], record["temperature_range_k"]) == (6, [343.15, 343.15])


def test_other_kinds_neither_replace_tie_lines_nor_count_without_weight(tmp_path):
    def fitted(model, **refit):
        write(tmp_path, {"c.yaml": json.dumps({"lle": {"refit": refit}})})
        call("fit", "papers", "--kind", "lle", "-m", model, "--config", "c.yaml")
        return read_yaml(tmp_path / "fitted/unifac-refit.yaml")

    write(tmp_path, {"papers/one/t.csv": TIE_LINES, "papers/two/t.csv": BOILING, "papers/three/t.csv": DILUTE})
    assert fitted("unifac", also=["vle", "gamma_inf"], weights={"vle": 0, "gamma_inf": 0}) == fitted("unifac")
    write(tmp_path, {"wet.yaml": "name: wet\nbase: unifac\nonly: [CH2, OH, H2O]"})
    with pytest.raises(NotCovered, match="cover none"):
        fitted("wet.yaml", also=["vle"])
    assert "wet.yaml is not fitted" in call("fit", "papers", "--kind", "lle", "-m", "wet.yaml", "-m", "unifac")


def test_a_pair_that_the_user_lists_must_mix_whatever_the_starting_set_does(tmp_path):
    refit = {"miscible": [["ethyl oleate", "ethanol"]], "pairs": [["COOH", "OH"]]}
    write(tmp_path, {"papers/one/t.csv": TIE_LINES, "c.yaml": json.dumps({"lle": {"refit": refit}})})
    assert "ethyl oleate + ethanol split" in call("fit", "papers", "-m", "unifac", "--config", "c.yaml")
    assert read_yaml(tmp_path / "fitted/unifac-refit.yaml")["fit"]["verdict"] == "unsafe"


def test_a_tie_line_without_weight_does_not_widen_the_range(tmp_path):
    shutil.copytree(ROOT / "raw_data/batista1999a", tmp_path / "paper")
    (file,) = (tmp_path / "paper").glob("*.csv")
    file.write_text(file.read_text() + "353.15,0.70,0.10,0.20,0.7407,0.1924,0.0669,0.0842,0.8286,0.0872\n")
    call("fit", "paper", "-m", "dortmund")
    assert read_yaml(tmp_path / "fitted/dortmund-refit.yaml")["fit"]["temperature_range_k"] == [293.15, 293.15]


@pytest.mark.parametrize(("smarts", "told"), [("[OH;$(OCCO)]", True), ("[OH;$(O[CH2][CH3])]", False)])
def test_a_new_group_that_no_compound_has_is_told(tmp_path, smarts, told):
    group = {"name": "OHx", "main": "OHx", "like": "OH", "smarts": smarts}
    config = json.dumps({"lle": {"refit": {"groups": [group], "iterations": 1}}})
    write(tmp_path, {"c.yaml": config})
    with collected() as found:
        single_fit([str(ROOT / "raw_data/batista1999a")], ["unifac"], tmp_path / "c.yaml", None, None, tmp_path)
    assert [one.subjects for one in found] == [("lle.refit.groups",)] * told
