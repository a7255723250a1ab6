"""whether the intervals of a refit's variables hold, by refits to two halves of a category's papers"""

from itertools import product

import numpy as np
import pandas as pd

import tieline
from tests.benchmarks._timing import report
from tests.support import read
from tieline.data.tables import PARAMETERS, ROUND_CHANGES
from tieline.fitting.cross_validation import grouped_folds
from tieline.fitting.refit import refit_activity_model
from tieline.fitting.stages import covered_systems
from tieline.kinds.base import kind_of_data
from tieline.quality.copies import duplicate_groups
from tieline.scoring.jackknife import widened

ON_REQUEST = True
CATEGORIES = "acids", "alkanes", "aromatics", "other"
DEALS = 1, 2, 3
LEAST_PAPERS = 20


def refits():
    """The default refits of those categories, each as the first arguments of `refit_activity_model`."""
    systems = read("thermoml-extract", kinds=(names := ["lle", "vle", "gamma_inf"]))[0]
    for kind in (kind_of_data(name, None, systems) for name in names):
        objective, settings = kind.objective(), kind.refit_settings
        data = objective.usable(systems)
        for start, category in product(map(tieline.load_model, settings.starting_sets), CATEGORIES):
            own = covered_systems(start, [one for one in data if one.category == category], [objective])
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
            refit_activity_model(start, [one for one in systems if one.paper.id in papers], *given, lambda *_: {})
            for papers in grouped_folds((one.paper.id for one in systems), 2, deal, duplicate_groups(systems))
        ]
        found["resampled steps alone"] += [compared(*(one[PARAMETERS] for one in halves))]
        found["with the folds' fits"] += [compared(*(widened(one[PARAMETERS], one[ROUND_CHANGES]) for one in halves))]
    for method, frames in found.items():
        rows = pd.concat(frames)
        for name, own in (("all", rows), ("determined", rows[rows["determined"]]), *rows.groupby("kind")):
            report(f"{method}: agreeing, of {len(own):,} variables ({name})", 100 * own["agree"].mean(), "%")
        report(f"{method}: median width", (rows["high_x"] - rows["low_x"]).median())
