"""consensus on data that no fit has seen, in the folds of `lipid`, and its time against Dortmund's"""

import time
from contextlib import suppress

import numpy as np
import pandas as pd

import tieline
from tests.benchmarks._oils import FOLDS, oils, papers_of, report_held_out
from tests.benchmarks._timing import has_corpus, report, seconds
from tests.support import CORPUS, ROOT, read
from tieline.consensus.fits import Data, first_fits, updated_fits
from tieline.consensus.papers import Reader
from tieline.consensus.validation import models_of
from tieline.data.doi import bare_doi
from tieline.data.kinds import specs
from tieline.data.tables import ERRORS
from tieline.kinds.lle.prediction import predict
from tieline.quality.copies import duplicate_groups

MODELS = "dortmund", "dortmund2", "consensus"


def mixtures(smiles):
    """Under each of MODELS, or none."""
    with suppress(tieline.TielineError):
        return [tieline.mixture([f"smiles:{one.strip()}" for one in smiles], name) for name in MODELS]
    return []


def outside_tie_lines():
    rows = pd.read_csv(CORPUS / "lle-literature-pimgnn/LLE-literature-data-boosted.csv")
    rows = rows[~rows["DOI"].map(bare_doi).isin(tieline.load_model("consensus").fit.dois)]
    columns = [f"{phase}x{i}" for phase in "ER" for i in "123"]
    rows[columns] = rows[columns].apply(pd.to_numeric, errors="coerce").clip(lower=0)
    rows, found, inside = rows.dropna(subset=columns), [], []
    for key, own in rows.groupby([*(f"Component{i}-SMILES" for i in "123"), "DOI"]):
        x = own[columns].to_numpy().reshape(-1, 2, 3)
        x, temperature_k = x / x.sum(axis=2, keepdims=True), own["T/K"].to_numpy()
        for mix in mixtures(key[:3]):
            w, own_bounds = mix.mass_fractions(x), mix.model.name == "consensus"
            split = mix.flash(mix.mole_fractions(w.mean(axis=1)), temperature_k, interval=own_bounds)
            pairs = np.array([(i, j) for i in range(3) for j in range(3) if i != j])
            squares = ((mix.mass_fractions(split.x)[:, pairs] - w[:, None]) ** 2).mean(axis=(2, 3))
            best, splits = np.nan_to_num(squares, nan=np.inf).argmin(axis=1), split.n_phases > 1
            error = np.where(splits, squares[range(len(x)), best], w.var(axis=1).mean(axis=1))
            found.append((mix.model.name, len(x), error.sum()))
            if own_bounds:
                low, high = (one[np.arange(len(x))[:, None], pairs[best]] for one in (split.x_low, split.x_high))
                inside += list(((low <= x) & (x <= high))[splits[:, None, None] & (x > 0) & (x < 1)])
    for name, own in pd.DataFrame(found, columns=["model", "n", "squares"]).groupby("model"):
        report(f"{name}: RMSD of {own['n'].sum()} tie lines", 100 * (own["squares"].sum() / own["n"].sum()) ** 0.5, "%")
        report(f"{name}: their median system", 100 * ((own["squares"] / own["n"]) ** 0.5).median(), "%")
    report("mole fractions inside their 90 % interval", 100 * np.mean(inside), "%", at_least=85)


def outside_infinite_dilution():
    errors = [
        [mix.ln_gamma([0, 1], own["T"] + 273.15)[:, 0] - own["log-gamma"] for mix in found]
        for key, own in pd.read_csv(CORPUS / "gamma-inf-brouwer/Brouwer_2021.csv").groupby(
            ["Solute_SMILES", "Solvent_SMILES"]
        )
        if (found := mixtures(key))
    ]
    for name, own in zip(MODELS, np.abs(np.hstack(errors)), strict=True):
        report(f"{name}: mean error of {len(own)} ln gamma at infinite dilution", own.mean())
        report(f"{name}: their median", np.median(own))


def in_the_folds_of_lipid():
    names = [name for name, spec in specs().items() if spec.of_activity_models]
    systems = read(CORPUS / "oils-biodiesel", ROOT / "raw_data", "thermoml-extract", kinds=names)[0]
    copies, reader = duplicate_groups(systems), Reader(dict.fromkeys(names), 0)
    fold_of = {one: 1 + fold for fold in FOLDS for paper in papers_of(fold) for one in copies.get(paper, [paper])}

    def data(own):
        return Data(reader, [own], lambda papers: {one: fold_of.get(one, 0) for one in papers}, {})

    def score(fits, listed, **target):
        models = models_of(fits, listed)
        tested = {1 + fold: [one for one in oils() if one.paper.id in papers_of(fold)] for fold in FOLDS}
        report_held_out([predict(models(fold), own)[ERRORS] for fold, own in tested.items()], **target)

    score(first_fits(every := data(systems), len(FOLDS)), every.listed, at_most=2.42 + 0.25)
    added = {one.paper.id for one in systems if one.paper.name != one.paper.doi}
    started = time.process_time()
    (fit,) = first_fits(archives := data([one for one in systems if one.paper.id not in added]), 0)
    report("one fit, with its setting up", time.process_time() - started, "s", at_most=60)
    print("  The same as an update of the fit to the archives, which a run takes only for fewer papers:")
    folders = data([one for one in systems if one.paper.id in added])
    score(updated_fits([fit] * (1 + len(FOLDS)), folders)[0], [*archives.listed, *folders.listed])


def flash_time():
    z = np.random.default_rng(0).dirichlet(np.ones(3), 20_000)
    for names in (
        ["water", "ethanol", "hexane"],
        ["triolein", "oleic acid", "ethanol"],
        ["water", "acetone", "toluene"],
    ):
        own, other = (tieline.mixture(names, model) for model in ("consensus", "dortmund"))
        ratio = np.divide(*(seconds(lambda mix=mix: mix.flash(z, 303.15, threads=1)) for mix in (own, other)))
        report(f"a flash of {' + '.join(names)} against Dortmund's", ratio, "x", at_most=1.3)


def main():
    flash_time()
    if has_corpus():
        outside_tie_lines()
        outside_infinite_dilution()
        in_the_folds_of_lipid()
