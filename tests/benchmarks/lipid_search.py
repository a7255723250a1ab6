"""the 780 tie lines cross-validated by paper, with the settings also chosen inside the training folds

Each fold gets a search of its own, which sees only the other four folds and cross-validates on them. It starts from the
fullest model with all scales at 1, tries every option of one axis after another, and ends when a whole round changes
nothing. From the simplest model it would stop early, since a new group often helps only together with a second change.
"""

from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd

from tests.benchmarks._oils import FOLDS, held_out, n_tie_lines, oils, report_held_out
from tests.benchmarks._timing import has_corpus, report
from tests.support import ROOT
from tieline.fitting.settings import FitSettings
from tieline.pipeline.config import load_config
from tieline.scoring.pooling import pooled, resampled
from tieline.text import read_yaml

ON_REQUEST = True
# What any option must gain over the first of its axis, which is the simplest or the engine's default.
MARGIN_PCT = 0.01
SCALES = (1, 0.3, 3)
AXES = {
    "strength": (100, 300, 30, 10),
    "groups": ("", "OH(gly)", "OH(gly) OH(chain)"),
    "scale_ch2": (False, True),
    "also": ("", "vle", "gamma_inf", "vle gamma_inf"),
    "loss": (("soft_l1", 2), ("linear", 2), ("cauchy", 3)),
    "C=C_like_CH2": (False, True),
    "related": (False, True),
    **dict.fromkeys(("minor_groups", "slope", "R", "Q", "exponent"), SCALES),
    "base": ("unifac", "unifac2", "dortmund", "unifac-lle"),
    "free": ("energy", "energy slope", "energy slope R Q", "energy slope R Q exponent"),
}
FULLEST = "groups", "scale_ch2", "also", "loss", "C=C_like_CH2", "related", "free"
PRIMARY_OH = {"dortmund": "OH(P)"}


def settings_of(variant):
    """The choice of data, the guards and the stopping rule are those of `lipid`'s first stage in every variant.

    Its later stages move no parameter that the 780 tie lines have.
    """
    shipped = read_yaml(ROOT / "config/fits/lipid.yaml")["lle"]["refit"]
    base, names = variant["base"], variant["groups"].split()
    groups = [one | {"like": PRIMARY_OH.get(base, "OH")} for one in shipped["groups"] if one["name"] in names]
    groups += [one for one in shipped["groups"] if one["main"] == "alkane"]  # none of the 780 has one
    # UNIFAC-LLE has no group for methanol.
    minor = [*names, "H2O", "COOH", *(["CH3OH"] if base != "unifac-lle" else [])]
    only = ["CH2", "C=C", "OH", "CCOO", "alkane", *minor, *(["P1", "P2"] if base == "unifac-lle" else [])]
    changed = {
        "models": [base],
        "free": variant["free"].split(),
        "groups": groups,
        "stages": shipped["stages"][:1],
        "changes": {"scale_ch2": variant["scale_ch2"], "only": only},
        "start_like": {"C=C": "CH2"} if variant["C=C_like_CH2"] else {},
        "related": [["CH2", "C=C"], ["OH", *names]] if variant["related"] else [],
        "relatedness": FitSettings().relatedness,
        "also": variant["also"].split(),
        "regularisation": variant["strength"],
        "loss": variant["loss"][0],
        "loss_scale": variant["loss"][1],
        "scales": dict.fromkeys(minor, variant["minor_groups"])
        | {kind: variant[kind] for kind in ("slope", "R", "Q", "exponent")},
    }
    return load_config({"lle": {"refit": shipped | changed}}).lle.refit


def _errors(job):
    variant, folds = job
    return held_out(settings_of(dict(variant)), folds)


class Search:
    def __init__(self, pool):
        self.pool, self.fits = pool, {}

    def tables(self, variant, folds, unseen=frozenset()):
        """Of each of `folds`, by a fit without it and without `unseen`. Two folds share the fit without both."""
        jobs = {fold: (tuple(variant.items()), unseen | {fold}) for fold in folds}
        new = [job for job in jobs.values() if job not in self.fits]
        self.fits |= zip(new, self.pool.map(_errors, new), strict=True)
        return [self.fits[job][fold] for fold, job in jobs.items()]

    def rmsd_pct(self, variant, unseen):
        folds = [fold for fold in FOLDS if fold not in unseen]
        errors = pd.concat(self.tables(variant, folds, unseen)).query("metric == 'rmsd_pct'")
        return pooled(errors) if errors["n_points"].sum() == sum(map(n_tie_lines, folds)) else np.inf

    def cost(self, variant, unseen):
        return self.rmsd_pct(variant, unseen) + MARGIN_PCT * sum(variant[axis] != AXES[axis][0] for axis in AXES)

    def best(self, unseen):
        variant, before = {axis: options[-1 if axis in FULLEST else 0] for axis, options in AXES.items()}, None
        while variant != before:
            before = variant
            for axis, options in AXES.items():
                variant = min((variant | {axis: option} for option in options), key=lambda one: self.cost(one, unseen))
        return variant


def main():
    if not has_corpus():
        return
    oils()  # read once, before the workers fork
    with ProcessPoolExecutor() as pool:
        search, tables = Search(pool), []
        for fold in FOLDS:
            variant = search.best(unseen := frozenset([fold]))
            report(f"without fold {fold + 1}, the best inner RMSD", search.rmsd_pct(variant, unseen), "%")
            print("    with", variant)
            tables += search.tables(variant, [fold])
        report("variants tried", len({variant for variant, _ in search.fits}))
        errors = report_held_out(tables, at_most=2.4)
        papers = errors.groupby("paper")["total"].sum().nlargest(3) / errors["total"].sum()
        for paper, share in papers.items():
            report(f"share of {paper} in the squared error", 100 * share, "%")
        for end, value in zip(("low", "high"), np.percentile(resampled(errors, 0), [2.5, 97.5]), strict=True):
            report(f"95 % interval of the RMSD by resampling papers, {end} end", value, "%")
        variant = search.best(frozenset())
        report("the same search on all five folds (optimistic)", search.rmsd_pct(variant, frozenset()), "%")
        print("    with", variant)
