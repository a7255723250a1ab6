"""Fits of consensus to tie lines that are invented from a known model."""

import numpy as np
import pandas as pd
import pytest

import tieline
from tests.pipeline.in_process import call, run, table
from tests.support import write
from tieline.consensus.calibration import SPREADS, calibrated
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
    posterior = Posterior(molecules, "abcd", pairs, weights, np.ones(3))
    wanted = [covariance(surfaces_of(molecules), pairs, sign) @ own for sign, own in zip(SIGN, weights.T, strict=True)]
    found = [posterior.estimate(molecules[i], molecules[j]) for i, j in pairs]
    assert np.array([one.numbers / one.unit for one in found]) == pytest.approx(np.transpose(wanted), abs=1e-6)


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
