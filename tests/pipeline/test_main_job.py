"""The workflow as a user runs it. The tests share one workspace, and run in their order."""

import json
import os
import random
import re
import shutil
import signal
import subprocess
import sys
import time

import pandas as pd
import pytest

from tests.support import ROOT, results_of, tieline, write
from tieline.files import locked

CONFIG = """
sources: raw_data
topics: lle
shards: 2
consensus: {enabled: false}
exclude: [{paper: batista1999, reason: misspelt}]
lle:
  feed: thesis
  models: [asog, asog-dantas2018, dortmund]
  per_system: {models: [nrtl], data: {all_of: [oleic acid, triolein]}}
  refit: {models: [dortmund], categories: [acids, aromatics], folds: 3, regularisation: 100}
"""
HEADER = "T/K,w(oil) I,w(oleic acid) I,w(ethanol) I,w(oil) II,w(oleic acid) II,w(ethanol) II\n"


def invent(workspace, name, seed):
    rng = random.Random(seed)
    rows = [(0.13 + 1.2 * a + rng.random() / 100, a, 0.04 + a / 2 + rng.random() / 100) for a in (0.02, 0.05, 0.08)]
    table = "".join(f"298.15,,{a},{ethanol:.4f},{oil:.4f},{1.2 * a:.4f},\n" for ethanol, a, oil in rows)
    about = (
        f"citation: Invented for a test\ndoi: 10.5555/{name}\nmaterials: {{oil: {{like: triolein, molar_mass: 870}}}}"
    )
    write(workspace / "raw_data" / name, {"paper.yaml": about, "table.csv": HEADER + table})


def table(workspace, name):
    return pd.read_parquet(workspace / f"results/tables/{name}.parquet")


def planned(workspace, *options, **environment):
    """The jobs that a run would start, by rule."""
    told = tieline("run", "-d", workspace, "-n", *options, env=os.environ | environment)
    return [line.split()[1].rstrip(":") for line in told.splitlines() if line.startswith(("rule ", "localrule "))]


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run") / 'João\'s "data" & $more'
    for name in ("batista1999a", "chen2000"):
        shutil.copytree(ROOT / "raw_data" / name, folder / "raw_data" / name)
    for seed, name in enumerate(("first", "second", "third")):
        invent(folder, name, seed)
    write(
        folder,
        {
            "config/config.yaml": CONFIG,
            "raw_data/broken/table.csv": HEADER.replace("oil", "triolein") + "298.15,0.9,0.5,0.1,0.1,0.1,0.8\n",
        },
    )
    (folder / "told.txt").write_text(tieline("run", "-d", folder))
    return folder


def test_the_thesis_tie_lines_score_as_in_an_independent_implementation(workspace):
    errors = (
        table(workspace, "system_errors").query("paper == 'batista1999a' and metric == 'rmsd_pct'").set_index("model")
    )
    assert errors.loc[["asog", "asog-dantas2018"], "value"].tolist() == pytest.approx([8.598, 1.813], abs=2e-3)


def test_the_scores_follow_from_the_predictions(workspace):
    rows = table(workspace, "lle_predictions").query("status != 'not_covered'")
    rows["squares"] = ((rows["w_I"] - rows["w_I_calc"]) ** 2 + (rows["w_II"] - rows["w_II_calc"]) ** 2) / 2
    keys = ["category", "fatty", "model", "split"]
    scores = table(workspace, "lle_scores").set_index(keys)
    assert scores["rmsd_pct"].to_dict() == pytest.approx((100 * rows.groupby(keys)["squares"].mean() ** 0.5).to_dict())
    assert scores.loc[("acids", True, "dortmund-refit", "held_out"), ["n_papers", "n_tie_lines"]].tolist() == [4, 14]


def test_one_bad_file_costs_only_itself_and_the_run_says_so(workspace):
    (rejected,) = table(workspace, "rejected").itertuples()
    assert (rejected.paper, rejected.file, rejected.row) == ("broken", "raw_data/broken/table.csv", 2)
    assert "raw_data/broken/table.csv, row 2: phase I sums to 1.5" in (workspace / "told.txt").read_text()


def test_an_exclusion_that_matches_nothing_is_named(workspace):
    assert "matches nothing. Did you mean 'batista1999a'?" in (workspace / "told.txt").read_text()


def test_the_parameter_file_is_a_model_and_the_manifest_has_every_input(workspace):
    file = workspace / "results/parameters/acids/dortmund-refit.yaml"
    assert "held_out_rmsd_pct" in file.read_text()
    told = tieline("flash", "triolein=5", "ethanol=5", "oleic acid=0.2", "-m", file, "-d", workspace)
    assert "two liquids" in told and "most similar measured systems" in told
    inputs = json.loads((workspace / "results/manifest.json").read_text())["inputs"]
    assert set(inputs) == {str(path.relative_to(workspace)) for path in workspace.glob("raw_data/*/*")}


def test_the_intervals_allow_for_the_folds_as_in_a_fit_outside_the_workflow(workspace, tmp_path):
    own = table(workspace, "parameters").query("category == 'acids'").set_index("variable")
    alone = pd.read_parquet(workspace / "results/work/refit/lle-acids/0/parameters.parquet").set_index("variable")
    wider = ((own["high"] - own["low"]) / (alone["high"] - alone["low"])).dropna()
    assert 1 <= wider.min() < wider.max()
    papers = [workspace / "raw_data" / name for name in ("batista1999a", "first", "second", "third")]
    tieline("fit", *papers, "-m", "dortmund", "--config", workspace / "config/config.yaml", "-o", tmp_path)
    direct = pd.read_csv(tmp_path / "dortmund-refit.variables.csv", index_col="variable")
    pd.testing.assert_frame_equal(direct, own.loc[direct.index, direct.columns], atol=1e-6)


def test_recommend_and_plot_use_the_results(workspace):
    assert "Recommended:" in tieline("recommend", "trilinolein", "linoleic acid", "ethanol", "-d", workspace)
    assert "no evidence" in tieline("recommend", "water", "hexane", "-d", workspace, code=3)
    tieline(
        "plot", "--paper", "10.1021/je9900169", "-m", "asog", "--panel", 0, "-d", workspace, "-o", workspace / "a.svg"
    )
    assert "Othmer-Tobias plot" in (workspace / "a.svg").read_text()


def test_dates_do_not_count_but_content_does(workspace):
    for path in workspace.glob("raw_data/*/*"):
        path.touch()
    assert planned(workspace) == []
    time.sleep(2.1)  # until the hashes are remembered
    assert planned(workspace) == []
    path = workspace / "raw_data/first/table.csv"
    text, dates = path.read_text(), path.stat()
    path.write_text(text.replace("298.15", "299.15"))
    os.utime(path, ns=(dates.st_atime_ns, dates.st_mtime_ns))
    assert [planned(workspace).count(rule) for rule in ("ingest", "predict")] == [1, 1]
    path.write_text(text)


@pytest.mark.parametrize("loss", ["no record", "other results"])
def test_results_that_snakemake_has_no_record_of_are_not_trusted(workspace, tmp_path, loss):
    copy = shutil.copytree(workspace, tmp_path / "copy")
    assert planned(copy) == []
    if loss == "no record":
        shutil.rmtree(copy / ".snakemake")
    else:
        manifest = copy / "results/manifest.json"
        dates = manifest.stat()
        manifest.write_text(manifest.read_text().replace("raw_data/first", "raw_data/other"))
        os.utime(manifest, ns=(dates.st_atime_ns, dates.st_mtime_ns))
    assert [planned(copy).count(rule) for rule in ("ingest", "manifest")] == [2, 1]  # asking does not clear the doubt


@pytest.mark.parametrize(
    ("file", "reruns", "spares"),
    [("models/sets/asog.yaml", "predict", "validate"), ("report/templates/page.css", "report", "refit")],
)
def test_an_edit_of_the_package_reruns_what_depends_on_it(workspace, tmp_path, file, reruns, spares):
    for name in ("workflow", "config"):
        shutil.copytree(ROOT / name, tmp_path / name)
    shutil.copy(ROOT / "Snakefile", tmp_path)
    with (tmp_path / "workflow/tieline" / file).open("a") as stream:
        stream.write("\n")
    jobs = planned(workspace, PYTHONPATH=str(tmp_path / "workflow"))
    assert reruns in jobs and spares not in jobs


def test_loading_the_snakefile_opens_no_table_and_imports_no_numba(workspace):
    time.sleep(2.1)
    planned(workspace)
    code = (
        "import sys; opened = []\n"
        "sys.addaudithook(lambda event, given: event == 'open' and opened.append(str(given[0])))\n"
        "from tieline.pipeline.plan import Plan; Plan({'sources': 'raw_data'})\n"
        "print([name for name in opened if name.endswith(('.csv', '.parquet'))], "
        "{'numba', 'pandas', 'rdkit'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=workspace, text=True).strip() == "[] set()"


def test_a_refit_whose_data_are_the_same_is_not_repeated(workspace):
    invent(workspace, "fourth", 4)
    tieline("run", "-d", workspace)
    logs = {name: (workspace / f"logs/refit/lle-{name}-0.log").read_text() for name in ("acids", "aromatics")}
    assert [text.startswith("0 of") for text in logs.values()] == [False, True]
    assert any(path.read_text().startswith("1 of") for path in workspace.glob("logs/predict/*"))
    assert re.search(r'"fourth"}, "added"', (workspace / "results/report/index.html").read_text())


def killed_while_busy(workspace, log):
    """Start a run, see a second one refused, and kill the first with all its jobs once it has come to `log`."""
    (workspace / log).unlink(missing_ok=True)
    command = [sys.executable, "-m", "tieline", "run", "-d", workspace]
    process = subprocess.Popen(command, start_new_session=True, stderr=subprocess.DEVNULL)
    try:
        while not (workspace / log).exists():
            assert process.poll() is None
            time.sleep(0.02)
        assert "Another tieline run" in tieline("run", "-d", workspace, code=1)
    finally:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def test_edits_and_a_kill_end_as_a_run_from_nothing_with_other_cores_and_shards(workspace, tmp_path):
    rng, papers = random.Random(8), workspace / "raw_data"
    edited, renamed, removed = rng.sample(["first", "second", "third", "fourth"], 3)
    invent(workspace, edited, rng.random())
    (papers / renamed).rename(papers / "renamed")
    killed_while_busy(workspace, "logs/gather.log")
    shutil.rmtree(papers / removed)
    tieline("run", "-d", workspace)
    shutil.copytree(papers, tmp_path / "raw_data")
    write(tmp_path, {"config/config.yaml": CONFIG.replace("shards: 2", "shards: 1\njobs_per_fit: 2")})
    tieline("run", "-d", tmp_path, "--cores", 1)
    assert results_of(workspace) == results_of(tmp_path)
    assert not {removed, renamed} & set(table(workspace, "lle_predictions")["paper"])
    views = [
        {path.name: path.read_bytes() for path in folder.glob("results/report/data/*")}
        for folder in (workspace, tmp_path)
    ]
    assert views[0] == views[1] and not list(workspace.rglob(".partial-*"))


def test_after_ctrl_c_the_workspace_is_free(workspace):
    shutil.rmtree(workspace / "results/report")
    (log := workspace / "logs/report.log").unlink()
    process = subprocess.Popen(
        [sys.executable, "-m", "tieline", "run", "-d", workspace],
        start_new_session=True,
        stderr=(told := workspace / "stopped.txt").open("w"),
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),  # a background job ignores it
    )
    while not log.exists():
        assert process.poll() is None
        time.sleep(0.02)
    os.killpg(process.pid, signal.SIGINT)
    assert process.wait() == 130 and "What is done is kept" in told.read_text()
    with locked(workspace / ".snakemake/tieline/run.lock", wait=False):
        pass


def test_a_full_disk_is_named_and_leaves_no_partial_table(workspace):
    import resource

    before = results_of(workspace)
    shutil.rmtree(workspace / "results/report", ignore_errors=True)
    # No file may grow past 1 MB, which only the report does.
    told = tieline(
        "run", "-d", workspace, code=1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10**6, 10**6))
    )
    assert "File too large" in told and not (workspace / "results/report/index.html").exists()
    tieline("run", "-d", workspace)
    assert results_of(workspace) == before and (workspace / "results/report/index.html").exists()


def test_a_question_among_other_flags_leaves_the_last_log(workspace):
    log = (workspace / "logs/snakemake.log").read_text()
    assert "Report:" not in tieline("run", "-d", workspace, "-np")
    assert (workspace / "logs/snakemake.log").read_text() == log != ""


def test_moved_results_are_those_that_the_commands_read_and_users_files_stay(tmp_path):
    shutil.copytree(ROOT / "raw_data/batista1999a", tmp_path / "raw_data/batista1999a")
    own = {f"thesis/{name}": name for name in ("tables/table1.tex", "parameters/mine.yaml", "report/data/notes.txt")}
    config = "sources: raw_data\ntopics: lle\nshards: 1\nlle: {models: [asog], refit: {models: []}}"
    write(tmp_path, own | {"config/config.yaml": config})
    told = tieline("run", "-d", tmp_path, "--config", "pathvars={results: thesis}")
    assert f"Report: {tmp_path / 'thesis/report/index.html'}" in told and not (tmp_path / "results").exists()
    assert {name: (tmp_path / name).read_text() for name in own} == own
    assert (tmp_path / "thesis/parameters/consensus/consensus-refit.yaml").exists()
    assert "Recommended:" in tieline("recommend", "triolein", "oleic acid", "ethanol", "-d", tmp_path)
