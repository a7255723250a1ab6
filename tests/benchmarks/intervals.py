"""whether the intervals of a refit's variables hold, by refits to two halves of a category's papers"""

from itertools import product

import numpy as np
import pandas as pd

import tieline
from tests.benchmarks._timing import report
from tests.support import read
from tieline.data.records import of_kind
from tieline.data.tables.common import PARAMETERS, ROUND_CHANGES
from tieline.fitting.cross_validation import folds_with_twins
from tieline.fitting.engine import covered
from tieline.fitting.refit import refit_tables
from tieline.kinds.gamma_inf.residuals import DiluteObjective
from tieline.pipeline.config import load_config
from tieline.pipeline.topics.lle import run as lle
from tieline.pipeline.topics.vle import run as vle
from tieline.quality.copies import twins_of
from tieline.scoring.jackknife import widened

ON_REQUEST = True
CATEGORIES = "acids", "alkanes", "aromatics", "other"
DEALS = 1, 2, 3
LEAST_PAPERS = 20


def refits():
    """The default refits of those categories, each as the first arguments of `refit_tables`."""
    config, (systems, _) = load_config({}), read("thermoml-extract", kinds=["lle", "vle", "gamma_inf"])
    bubbles = vle.objective(of_kind(systems, "vle"), config.vle, config.vle.refit)
    mixtures = [one for one in systems if len(one.materials) > 1]
    for objective, settings, data in (
        (lle.objective(config.lle), config.lle.refit, mixtures),
        (bubbles, config.vle.refit, bubbles.usable(of_kind(mixtures, "vle"))),
        (DiluteObjective(), config.vle.refit, mixtures),
    ):
        for start, category in product(map(tieline.load_model, settings.models), CATEGORIES):
            own = covered(start, [one for one in data if one.category == category], [objective])
            if len({one.paper.id for one in own}) >= LEAST_PAPERS:
                yield start, own, [objective], settings


def compared(first, second):
    """Two independent estimates agree if they are no farther apart than their intervals' reaches in quadrature."""
    both = first.merge(second, on=["kind", "variable"]).dropna(subset=["low_x", "low_y"])
    apart = both["change_x"] - both["change_y"]
    down = np.hypot(both["change_x"] - both["low_x"], both["high_y"] - both["change_y"])
    up = np.hypot(both["high_x"] - both["change_x"], both["change_y"] - both["low_y"])
    return both.assign(agree=(apart <= down) & (-apart <= up), determined=both["determined_x"] & both["determined_y"])


def main():
    found = {"resampled steps alone": [], "with the folds' fits": []}
    for (start, systems, *given), deal in product(refits(), DEALS):
        halves = [
            refit_tables(start, [one for one in systems if one.paper.id in papers], *given, lambda *_: {}, "", 0)
            for papers in folds_with_twins((one.paper.id for one in systems), 2, deal, twins_of(systems))
        ]
        found["resampled steps alone"] += [compared(*(one[PARAMETERS] for one in halves))]
        found["with the folds' fits"] += [compared(*(widened(one[PARAMETERS], one[ROUND_CHANGES]) for one in halves))]
    for method, frames in found.items():
        rows = pd.concat(frames)
        for name, own in (("all", rows), ("determined", rows[rows["determined"]]), *rows.groupby("kind")):
            report(f"{method}: agreeing, of {len(own):,} variables ({name})", 100 * own["agree"].mean(), "%")
        report(f"{method}: median width", (rows["high_x"] - rows["low_x"]).median())
