"""The steps for liquidus points, on the shipped papers and on invented ones."""

import numpy as np
import pytest
import yaml

import tieline
from tests import rocha
from tests.kinds import steps
from tests.support import CORPUS, needs_shared, read, write
from tieline.data.table import Folders, merged, write_folder
from tieline.data.tables import ERRORS, FITTED, QUALITY, REJECTED
from tieline.kinds.sle.figures import mixture_diagrams, sections
from tieline.kinds.sle.paper_solids import PaperSolids
from tieline.kinds.sle.prediction import predict_under
from tieline.kinds.sle.spec import SleSettings
from tieline.kinds.sle.tables import FITS, INVARIANTS, MELTING, PREDICTIONS, SCORES
from tieline.models.parameter_file import from_document
from tieline.report.views import diagrams

SETTINGS = SleSettings.checked(
    {"models": ["ideal"], "fit": {"models": ["margules-symmetric", "margules", "wilson"], "ratios": [[1, 1]]}}
)
HEAD = "x(capric acid),x(lauric acid),T_liquidus/K\n"


def everything(systems):
    fitted = steps.refit("all", systems, SETTINGS, (0, 1))
    return merged([steps.check(systems, SETTINGS), steps.predict(systems, SETTINGS), fitted])


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    original = (rocha.PAPERS[1] / "capric-acid_lauric-acid.csv").read_text()
    ternary = "x(myristic acid),x(palmitic acid),x(capric acid),T_liquidus/K\n0.2,0.3,0.5,315\n0.5,0.3,0.2,320\n"
    folder = write(
        tmp_path_factory.mktemp("papers"),
        {
            "copy/a.csv": original,
            "ternary/a.csv": ternary,
            "slips/a.csv": HEAD + "1,0,290\n0.8,0.2,297\n0.5,0.5,299\n0.5,0.5,292\n",
            "unknown/a.csv": "x(trilinolein),x(lauric acid),T_liquidus/K\n0.5,0.5,305\n",
            "given/a.csv": HEAD + "0,1,317.5\n0.1,0.9,315\n",
            "given/paper.yaml": "sle: {melting: {lauric acid: {enthalpy_J_per_mol: 35000, source: Table 2}}}",
            "misspelt/a.csv": HEAD + "0.1,0.9,315\n",
            "misspelt/paper.yaml": "sle: {meltng: {}}",
        }
        | {f"{paper}/paper.yaml": "citation: invented" for paper in ("copy", "ternary", "slips", "unknown")},
    )
    systems = read(rocha.PAPERS[1], folder)[0]
    write_folder(everything(systems), into := tmp_path_factory.mktemp("results") / "tables")
    return systems, Folders([into])


def test_an_ideal_liquid_misses_the_thesis_data_by_its_known_error():
    errors = steps.predict(read(*rocha.PAPERS)[0], SETTINGS)[ERRORS].query("metric == 'rmsd_K'")
    assert (len(errors), errors.n_points.sum()) == (32, 316)
    assert np.sqrt(errors.total.sum() / 316) == pytest.approx(1.883, abs=1e-3)


def test_melting_data_are_the_papers_own_and_say_so(results):
    rows = results[1].read(MELTING).query("paper == 'given'")
    assert rows[["T_K", "T_source"]].to_numpy().tolist() == [[303.98, "Rocha 2011"], [317.5, "given, this system"]]
    assert rows.iloc[1][["enthalpy_J_per_mol", "enthalpy_source"]].tolist() == [35000, "Table 2"]
    (row,) = results[1].read(PREDICTIONS).query("paper == 'unknown'").itertuples()
    assert row.status == "not_covered" and "trilinolein has no melting point" in row.reason
    assert "Did you mean 'melting'" in results[1].read(REJECTED).reason.item()


def test_a_wrong_end_point_and_a_lower_transition_are_flagged(results):
    failed = results[1].read(QUALITY).query("verdict == 'fail'")
    assert sorted(failed[["paper", "test", "point"]].to_numpy().tolist()) == [
        ["slips", "end_point", 1],
        ["slips", "liquidus", 4],
    ]


def test_ternaries_come_from_other_papers_binaries_and_a_copy_is_never_held_out(results):
    rows = results[1].read(PREDICTIONS).query("model == 'margules' and split == 'held_out'")
    assert {"copy", "rolemberg2002"}.isdisjoint(rows.paper)
    document = results[1].read(FITTED).query("path == 'sle-binaries/margules.yaml'").document.item()
    mix = tieline.mixture(["decanoic acid", "hexadecanoic acid", "C14:0"], from_document(yaml.safe_load(document)))
    expected = mix.liquidus([[0.5, 0.3, 0.2], [0.2, 0.3, 0.5]])
    assert rows.query("paper == 'ternary'").T_calc_K.tolist() == pytest.approx(expected)


def test_the_choice_is_the_simplest_fit_that_is_not_significantly_worse(results):
    fits = results[1].read(FITS)
    for _, own in fits.groupby(["paper", "system"]):
        size = own.model.map({"ideal": 0, "margules-symmetric": 1}).fillna(2) + (own.compound != "")
        assert size[own.chosen].item() <= size[own.leave_one_out_K.idxmin()]
        assert own.leave_one_out_K[own.chosen].item() <= own.leave_one_out_K[size == 0].item()
    assert (
        fits.rmsd_K[fits.chosen].to_numpy() > fits.groupby(["paper", "system"]).rmsd_K.min().to_numpy() + 1e-3
    ).any()
    assert results[1].read(INVARIANTS).query("paper == 'copy'").kind.tolist() == ["peritectic", "eutectic"]
    scores = steps.summarise(results[1], SETTINGS)[SCORES].query("category == 'acids'").set_index(["model", "split"])
    assert scores.rmsd_K["margules", "fit"] < scores.rmsd_K["ideal", "all"]


def test_figures(results):
    systems = [system for system in results[0] if system.paper.name in ("copy", "ternary")]
    (binary, _), (ternary, _) = diagrams(systems, results[1])
    assert {text for *_, text in binary[1].labels} == {
        "e",
        "p",
        "L",
        "L + S1",
        "L + S2",
        "L + C(1:1)",
        "S1 + C(1:1)",
        "S2 + C(1:1)",
    }
    assert len(ternary[1].axes) == 3 and sections(results[1])[1].grid.rows
    mix = tieline.mixture(["capric acid", "stearic acid", "oleic acid"], "ideal")
    levels = [(x, y, float(text)) for x, y, text in mixture_diagrams(mix)[0].labels if text.isdigit()]
    assert len(levels) > 2
    for x, y, level in levels:
        assert mix.liquidus([1 - x - y, x, y]) == pytest.approx(level, abs=0.1)


def test_a_group_model_is_refitted_through_the_engine():
    systems = [one for one in read(*rocha.PAPERS)[0] if "ethyl" in one.name]
    errors = steps.fit_now(systems, SleSettings(), ["unifac"])[ERRORS].query("metric == 'rmsd_K'")
    total = errors.groupby("model").total.sum()
    assert total["unifac-refit"] < total["unifac"]


@needs_shared
def test_the_extract_gives_a_thousand_fatty_points():
    systems = [one for one in read(CORPUS / "thermoml-tables")[0] if one.kind == "sle"]
    errors = steps.predict(systems, SETTINGS)[ERRORS].query("metric == 'rmsd_K' and fatty")
    assert errors.n_points.sum() > 1000 and errors.value.median() < 2.5


def test_a_liquid_that_never_freezes_stays_in_the_score(tmp_path):
    systems, _ = read(write(tmp_path, {"one/t.csv": HEAD + "0.5,0.5,300\n0.01,0.99,316\n"}))
    pair = {"i": "capric acid", "j": "lauric acid", "a": -3e5}
    model = from_document({"family": "margules-symmetric", "name": "sticky", "pairs": [pair]})
    tables = predict_under(model, systems, PaperSolids(systems))
    assert list(tables[PREDICTIONS]["status"]) == ["no_solution", "solved"]
    errors = tables[ERRORS].set_index("metric")
    assert errors["n_points"]["mean_error_K"] == 2 and errors["value"]["mean_error_K"] > 130
    assert errors["value"]["unsolved_pct"] == 50
