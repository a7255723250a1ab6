"""The commands and the workflow, as a user runs them. The papers a to c are invented."""

import csv
import shutil

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import tieline
from tests.support import ROOT, write
from tests.support import tieline as process
from tieline.cli import app
from tieline.kinds.vle.figures import mixture_diagrams

WITHOUT_CONSENSUS = "consensus: {enabled: false}"


def planted():
    dortmund, key = tieline.load_model("dortmund"), ("a", "CH2CO", "CH3OH")
    return tieline.mixture(["acetone", "methanol"], dortmund.with_values({key: dortmund.values[key] + 120}))


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).stdout


def table(*arguments):
    return list(csv.DictReader(run(*arguments, "--csv").splitlines()))


def papers(folder):
    files, mix, x = {}, planted(), np.linspace([0, 1], [1, 0], 9)
    for name, P in zip("abc", (4e4, 7e4, 1e5), strict=True):
        T, y = mix.bubble_temperature(x, P)
        rows = "".join(
            f"{t:.2f},{P / 1e3},{a:.3f},{1 - a:.3f},{b:.4f}\n" for t, a, b in zip(T, x[:, 0], y[:, 0], strict=True)
        )
        files[f"{name}/vle.csv"] = "T/K,P/kPa,x(acetone),x(methanol),y(acetone)\n" + rows
        files[f"{name}/dilute.csv"] = f"T/K,gamma_inf(acetone),x(methanol)\n{T[0]:.2f},2.0,1\n"
    return write(folder, files)


@pytest.mark.parametrize(
    "arguments",
    [
        ["boil", "water=1", "ethanol=1"],
        ["azeotropes", "water", "ethanol"],
        ["tolerance", "ethanol=1", "hexane=3"],
        ["plot", "water", "1-butanol", "-o", "a.svg"],
    ],
)
def test_every_command_warns_of_a_mixture_that_the_set_was_not_made_for(arguments, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.warns(UserWarning) as told:
        run(*arguments, "-m", "lipid")
    assert any("may be far off" in str(one.message) for one in told)


def test_a_wine_s_own_components_are_no_minor_ones():
    with pytest.raises(tieline.InputError, match="H2O is no minor component"):
        run("wine", "H2O=0.01")


def test_boil():
    rows = table("boil", "ethanol=1", "water=3", "--mole", "-T", 350, "-m", "f-sac")
    assert (float(rows[0]["P/kPa"]), float(rows[0]["vapour"])) == pytest.approx((81.996, 0.56217), rel=2e-5)
    assert "from 2 liquids" in run("boil", "water=1", "toluene=1")
    assert "dimers" in run("boil", "water=1", "acetic acid=1", "--dew", "--ideal-vapour")
    with pytest.raises(tieline.NotCovered, match="sucrose has no vapour pressure"):
        run("boil", "ethanol=1", "sucrose=1", "-m", "ideal")
    assert "bubble point at 34" in run("boil", "hexane=1", "soybean oil=1")
    for wrong in (
        ["ethanol=0,5"],
        ["ethanol=1", "-T", 80],
        ["ethanol=1", "-T", 300, "-P", 1e5],
        ["ethanol=1", "-P", 0],
    ):
        with pytest.raises(tieline.InputError):
            run("boil", *wrong)


def test_answers():
    assert float(table("azeotropes", "ethanol", "water", "-m", "dortmund")[0]["x(ethanol)"]) == pytest.approx(
        0.895, abs=1e-3
    )
    assert "no azeotrope" in run("azeotropes", "methanol", "water")
    rows = table("wine", "isobutanol=0.02", "methanol=0.001", "acetone=1e-6", "--keep", "methanol")
    assert [row["verdict"] for row in rows] == ["keep", "keep", "drop"]
    cold, warm = table("tolerance", "ethanol=25", "isooctane=55", "toluene=20", "-T", 273.15, "-T", 313.15)
    assert 0.3 < float(cold["water, mass %"]) < float(warm["water, mass %"]) < 5


def test_a_mixtures_diagrams():
    mix = tieline.mixture(["ethanol", "water"])
    boiling, xy = mixture_diagrams(mix)
    assert boiling.traces[0].y[[0, -1]] == pytest.approx([373.17, 351.46], abs=0.05) and xy.axes[1] == "y(ethanol)"
    assert mixture_diagrams(mix, T=350.0)[0].axes[1] == "P / kPa"
    with pytest.raises(tieline.NotCovered, match="sucrose"):
        mixture_diagrams(tieline.mixture(["ethanol", "sucrose"], "ideal"))


def test_fit_one_paper(tmp_path):
    run("fit", papers(tmp_path / "data") / "c", "-m", "nrtl", "-m", "uniquac", "-o", tmp_path / "out")
    files, names = list((tmp_path / "out").rglob("*.yaml")), ["acetone", "methanol"]
    expected = planted().bubble_temperature([1, 1], 1e5)[0]
    found = [tieline.mixture(names, file).bubble_temperature([1, 1], 1e5)[0] for file in files]
    assert found == pytest.approx([expected] * 2, abs=0.03)


def test_the_workflow(tmp_path):
    papers(tmp_path / "raw_data")
    for name in ("ethanol-thesis-furans", "ethanol-thesis-salts"):
        shutil.copytree(ROOT / "raw_data" / name, tmp_path / "raw_data" / name)
    vle = "{models: [f-sac-furans], refit: {categories: [other], regularisation: 1}, joint: {models: []}}"
    write(
        tmp_path,
        {"config/config.yaml": f"sources: [raw_data]\ntopics: [vle]\nshards: 1\nvle: {vle}\n{WITHOUT_CONSENSUS}"},
    )
    process("run", "-d", tmp_path, "--cores", 1)
    tables = {path.stem: pd.read_parquet(path) for path in (tmp_path / "results/tables").glob("*.parquet")}
    assert tables["rejected"].empty and (tmp_path / "results/parameters/vle-other/dortmund-refit.yaml").exists()
    scores = tables["vle_scores"].set_index(["category", "model", "split"])
    assert scores.loc[("aldehydes", "f-sac-furans", "fit"), "n_points"] == 25
    assert (
        scores.loc[("other", "dortmund-refit", "held_out"), "dp_pct"]
        < scores.loc[("other", "dortmund", "all"), "dp_pct"]
    )
    told = run("boil", "acetone=1", "methanol=1", "-m", "dortmund", "-d", tmp_path)
    assert f"a mean error in P of {scores.loc[('other', 'dortmund', 'all'), 'dp_pct']:.1f} %" in told
    assert set(tables["gamma_inf_scores"]["split"]) == {"all", "fit", "held_out"}
    assert (tables["vle_predictions"]["status"] == "flagged").sum() == 24 + 11
    assert set(tables["quality"].query("paper == 'a'")["verdict"]) == {"pass"}
