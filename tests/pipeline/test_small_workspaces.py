"""A first workspace often has one paper, and a slip in it. The data written here are invented."""

import pytest

from tests.pipeline.in_process import call, run, table
from tests.support import write

DENSITIES = "T/K,x(methyl laurate),rho/(kg/m3)\n293.15,1,869.6\n303.15,1,861.8\n313.15,1,{}\n323.15,1,846.3\n"
pytestmark = pytest.mark.usefixtures("in_own_folder")
VISCOSITIES = "T/K,x(methyl laurate),eta/(mPa s)\n293.15,1,3.16\n313.15,1,2.09\n"


@pytest.mark.parametrize(
    ("topic", "text"),
    [
        ("lle", "T/K,w(water) I,w(sodium chloride) I,w(water) II,w(sodium chloride) II\n298.15,0.9,,0.8,\n"),
        ("vle", "T/K,P/kPa,x(water),x(sodium chloride)\n373.15,97,0.98,0.02\n"),
        ("vle", "T/K,solvent,gamma_inf(water)\n298.15,sodium chloride,2\n"),
        ("sle", "T_liquidus/K,x(water),x(sodium chloride)\n270,0.98,0.02\n"),
        ("properties", "T/K,x(water),rho/(kg/m3)\n298.15,1,997\n"),
    ],
)
def test_data_that_no_model_covers_still_get_a_report(tmp_path, topic, text):
    write(tmp_path, {"papers/one/t.csv": text})
    own = {"models": ["unifac"]} if topic != "properties" else {}
    page = run({"sources": "papers", "topics": topic, topic: own})
    assert len(table("systems")) == 1 and table("scores").empty
    assert "No model covers these data" in page.read_text()


def test_a_mistyped_density_is_scored_by_every_model_and_fitted_by_none(tmp_path):
    write(tmp_path, {"papers/one/t.csv": DENSITIES.format(954.0)})
    run({"sources": "papers", "topics": "properties"})
    rows = table("density_predictions").groupby("model")["point"].apply(list)
    assert rows["rackett-soave-refit"] == rows["gcvol-pratas-refit"] == rows["gcvol"] == [1, 2, 3, 4]
    assert table("property_searches")["n_points"].tolist() == [3]


def test_a_plot_shows_the_best_model_of_its_own_kind(tmp_path):
    write(tmp_path, {"papers/one/rho.csv": DENSITIES.format(854.0), "papers/one/eta.csv": VISCOSITIES})
    run({"sources": "papers", "topics": "properties", "properties": {"viscosity_models": ["ceriani"]}})
    call("plot", "--paper", "one", "--kind", "viscosity", "-o", "figure.svg")
    assert "ceriani" in (tmp_path / "figure.svg").read_text()


def test_a_single_fit_follows_the_exclusions_of_its_config(tmp_path):
    config = "exclude: [{paper: one, rows: [4], reason: a slip}]"
    write(tmp_path, {"papers/one/t.csv": DENSITIES.format(864.0), "config.yaml": config})
    told = call("fit", "papers", "--config", "config.yaml")
    (row,) = (line.split() for line in told.splitlines() if "gcvol-pratas-refit.yaml" in line)
    assert row[1:3] == ["1", "3"] and "Rows that the config excludes: 1" in told
