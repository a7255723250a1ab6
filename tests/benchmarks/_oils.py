"""The data of the set `lipid`, its five folds, and a fit without some of them."""

from functools import cache

import pandas as pd

import tieline
from tests.benchmarks._timing import report
from tests.support import CORPUS, read
from tieline.data.records import of_kind
from tieline.data.tables import ERRORS
from tieline.fitting.cross_validation import grouped_folds
from tieline.fitting.stages import fit_in_stages as fit
from tieline.kinds.base import kind_of_data
from tieline.kinds.lle.prediction import predict
from tieline.scoring.pooling import pooled

FOLDS = range(5)


@cache
def _systems():
    return read(CORPUS / "oils-biodiesel", "thermoml-extract", kinds=["lle", "vle", "gamma_inf"])[0]


@cache
def _data(also):
    objectives = [kind_of_data(name, None, _systems()).objective() for name in ("lle", *also)]
    return [system for one in objectives for system in one.usable(_systems())], objectives


@cache
def oils():
    return [one for one in of_kind(_systems(), "lle") if "oils-biodiesel" in one.file[0]]


def papers_of(fold, seed=0):
    return grouped_folds((one.paper.id for one in oils()), len(FOLDS), seed)[fold]


def n_tie_lines(fold):
    papers = papers_of(fold)
    return sum(len(one.T_K) for one in oils() if one.paper.id in papers)


def held_out(settings, folds, seed=0):
    """The errors of each of `folds`, by one fit to all papers that are in none of them."""
    systems, objectives = _data(settings.also)
    unseen = {paper for fold in folds for paper in papers_of(fold, seed)}
    training = [one for one in systems if one.paper.id not in unseen]
    model = fit(tieline.load_model(settings.models[0]), training, objectives, settings, "fold").model
    tested = {fold: [one for one in oils() if one.paper.id in papers_of(fold, seed)] for fold in folds}
    return {fold: predict(model, own)[ERRORS] for fold, own in tested.items()}


def report_held_out(tables, **rmsd_target):
    """`tables` has one entry for each fold."""
    errors = dict(iter(pd.concat(tables).groupby("metric")))
    assert errors["rmsd_pct"]["n_points"].sum() == 780 and set(errors["rmsd_pct"]["split"]) == {"held_out"}
    report("RMSD, held out", pooled(errors["rmsd_pct"]), "%", **rmsd_target)
    lost_pct = pooled(errors["one_phase_pct"]) + pooled(errors["not_converged_pct"])
    report("splits found, held out", 100 - lost_pct, "%", at_least=99)
    report("mean error in ln K, held out", pooled(errors["ln_k"]))
    report("mean error in ln selectivity, held out", pooled(errors["ln_selectivity"]))
    return errors["rmsd_pct"]
