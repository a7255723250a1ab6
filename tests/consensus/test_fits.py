"""Fits of consensus to tie lines that are invented from a known model."""

import numpy as np
import pandas as pd
import pytest

import tieline
from tests.pipeline.in_process import call, run, table
from tests.support import read, results_of, write
from tests.thermoml import L1, L2, T, as_json, dataset, document, x
from tieline.consensus.calibration import SPREADS, calibrated
from tieline.consensus.parameters import precision_rows, times
from tieline.data.tables import ERRORS
from tieline.kinds.lle.prediction import predict
from tieline.models.pair_posterior import Molecule, Posterior, surfaces_of
from tieline.models.pair_prior import SIGN, covariance

pytestmark = pytest.mark.usefixtures("in_own_folder")


def invented(names, temperature_k, model="unifac"):
    mix = tieline.mixture(names, model)
    split = mix.flash(mix.mole_fractions([[1, share, 1] for share in (0.05, 0.1, 0.2, 0.3, 0.4)]), temperature_k)
    w = mix.mass_fractions(split.x[:, :2]).reshape(-1, 6).round(4)
    header = [f"w({name}) {phase}" for phase in ("I", "II") for name in names]
    return pd.DataFrame(w, columns=header).assign(**{"T/K": temperature_k}).to_csv(index=False)


def test_a_pair_gets_the_mean_of_the_gaussian_that_the_fit_used():
    groups = [(("CH2", n), ("CH3", 2.0)) for n in (3.0, 5.0)] + [(("H2O", 1.0),), (("CH3OH", 1.0),)]
    molecules, pairs = [Molecule(*one) for one in zip("abcd", groups, strict=True)], np.array([[0, 2], [1, 2], [2, 3]])
    weights = np.random.default_rng(0).normal(size=(3, 5))
    every = np.vstack([pairs, [[0, 3], [1, 3]]])
    joint = [covariance(surfaces_of(molecules), every, sign)[:, :3] for sign in SIGN]
    wanted = np.transpose([matrix @ own for matrix, own in zip(joint, weights.T, strict=True)])
    posterior = Posterior(molecules, "abcd", pairs, wanted[:3], weights, np.ones(3))
    found = [posterior.estimate(molecules[i], molecules[j]) for i, j in every]
    assert np.array([one.numbers / one.unit for one in found]) == pytest.approx(wanted, abs=1e-6)
    assert times(precision_rows(posterior, np.arange(3)), wanted[None, :3])[0] == pytest.approx(weights, abs=1e-4)
    some = times(precision_rows(posterior, np.array([0, 2])), wanted[None, [0, 2]])
    whole = times(precision_rows(posterior, np.arange(3)), wanted[None, :3] * [[1], [0], [1]])
    assert some == pytest.approx(whole, abs=1e-4)


def test_a_fold_is_calibrated_without_its_own_errors():
    errors = {"a": 1.5, "b": 1.5, "c": 6.0}  # each fold's are uniform up to this
    rows = [(fold, s, 1000, 1000 * min(s / most, 1), 1000 * s) for fold, most in errors.items() for s in SPREADS]
    found = calibrated(pd.DataFrame(rows, columns=["fold", "spread", "n_values", "n_inside", "total_width"]))
    assert 3.7 < found.spread < 4.3 and 0.7 < found.n_inside / found.n_values < 0.8


def test_a_run_predicts_a_held_out_homologue_from_the_others(tmp_path):
    alkanes = "hexane", "heptane", "octane", "nonane", "decane"
    write(tmp_path, {f"papers/{one}/t.csv": invented([one, "toluene", "acetonitrile"], 280.0) for one in alkanes})
    run(
        {
            "sources": "papers",
            "topics": "lle",
            "lle": {"models": ["dortmund2"], "refit": {"models": []}},
            "consensus": {},
        }
    )
    scores = table("scores").query("metric == 'rmsd_pct'").set_index(["model", "split"])
    base, held_out, fitted = scores["value"][
        [("dortmund2", "all"), *(("consensus-refit", s) for s in ("held_out", "fit"))]
    ]
    assert fitted < held_out < base / 2
    errors = table("system_errors").query("metric == 'rmsd_pct' and split == 'held_out'")
    assert scores["median"]["consensus-refit", "held_out"] == errors["value"].median()
    assert table("consensus_scores").set_index("evidence")["n_papers"].to_dict() == {"any": 5, "homologues": 5}
    mix = tieline.mixture(["toluene", "acetonitrile"], "results/parameters/consensus/consensus-refit.yaml")
    assert mix.model.fit.error("held_out", "rmsd_pct") == pytest.approx(held_out, abs=1e-4)
    assert mix.evidence()["dois"][0] == sorted(alkanes)
    call("consensus", "papers", "-o", "ours.yaml")
    assert (tieline.mixture(mix.names, "ours.yaml").ln_gamma([1, 1], 280) == mix.ln_gamma([1, 1], 280)).all()


def archived(names, doi):
    """As ThermoML, whose papers have no folder."""
    ends = tieline.mixture(names, "unifac").flash([[1, share, 1] for share in (0.1, 0.2, 0.3, 0.4)], 280.0).x.round(4)
    rows = [(one[0, 1], one[0, 2], one[1, 1], one[1, 2]) for one in ends]
    block = dataset((1, 2, 3), (L1, L2), {T: 280.0}, [x(2, L1)], [x(3, L1), x(2, L2), x(3, L2)], rows)
    return as_json(document(names, [block], doi))


def test_a_folder_updates_the_fit_to_the_archives_as_a_fresh_run_would(tmp_path, monkeypatch):
    monkeypatch.setattr("tieline.pipeline.consensus._MOST_ADDED", 0.5)
    config = {"sources": "papers", "topics": "lle", "consensus": {"folds": 3}}
    config["lle"] = {"models": ["dortmund2"], "refit": {"models": []}, "binodals": False}
    files = {
        f"papers/{one}.json": archived([one, solute, "acetonitrile"], f"10.5555/{one}")
        for one, solute in zip(("hexane", "heptane", "octane", "decane"), ("toluene", "benzene") * 2, strict=True)
    }
    files["papers/water.json"] = archived(["water", "acetone", "chloroform"], "10.5555/water")
    write(tmp_path, files)
    run(config)
    before = tieline.load_model(file := "results/parameters/consensus/consensus-refit.yaml")
    files["papers/mine/t.csv"] = invented(["dodecane", "toluene", "acetonitrile"], 320.0, "unifac-lle")
    write(tmp_path, files)
    with monkeypatch.context() as patch:
        patch.delattr("tieline.consensus.run.first_fits")
        run(config)
    after, systems = tieline.load_model(file), read("papers")[0]
    errors = table("system_errors").query("metric == 'rmsd_pct' and model == 'consensus-refit'")
    assert errors["split"].value_counts().to_dict() == {"fit": 6, "held_out": 6}
    old, new = (predict(one, systems)[ERRORS].query("metric == 'rmsd_pct'") for one in (before, after))
    old, new, stored = (one.set_index("paper")["value"] for one in (old, new, errors.query("split == 'fit'")))
    assert stored.to_dict() == new.to_dict() and new["mine"] < old["mine"] / 2
    # Two papers share toluene + acetonitrile with it, and decane is a near homologue of dodecane, as heptane is not.
    assert set(new.index[new != old]) == {"mine", "10.5555/hexane", "10.5555/octane", "10.5555/decane"}
    assert new["10.5555/water"] == old["10.5555/water"]
    monkeypatch.chdir(write(tmp_path / "fresh", files))
    run(config)
    assert results_of(tmp_path / "fresh") == results_of(tmp_path)


@pytest.mark.filterwarnings("error::tieline.TielineWarning")
def test_one_more_paper_moves_its_own_pairs_and_no_other(tmp_path):
    names = ["water", "acetone", "smiles:CCCCCCCOC(C)=O"]
    described = f"materials: {{solvent: {{compound: '{names[2]}'}}}}"
    write(tmp_path, {"mine/t.csv": invented(names, 300.0).replace(names[2], "solvent"), "mine/paper.yaml": described})
    call("fit", "mine/t.csv", "-m", "consensus", "-o", "out")
    model = tieline.load_model("out/consensus-refit.yaml")
    assert model.fit.error("fit", "rmsd_pct") < model.fit.error("base", "rmsd_pct") / 2
    assert ["mine"] in tieline.mixture(names[1:], model).evidence()["dois"].tolist()
    before, after = (tieline.mixture(["ethanol", "hexane", "water"], one) for one in ("consensus", model))
    assert not after.doubts()
    assert (
        before.flash([1, 1, 1], 340, interval=True).x_low[:2] == after.flash([1, 1, 1], 340, interval=True).x_low[:2]
    ).all()
