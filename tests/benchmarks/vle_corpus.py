"""the models and the consistency tests on published compilations of VLE and infinite dilution"""

from collections import Counter

import numpy as np
import pandas as pd

from tests.benchmarks._timing import has_corpus
from tests.kinds import steps
from tests.vapour import brouwer, thermoformer
from tieline.data.tables import ERRORS
from tieline.kinds.vle.measured import Measured
from tieline.kinds.vle.own_pressures import OwnPressures
from tieline.kinds.vle.quality import set_verdicts
from tieline.kinds.vle.settings import VleSettings
from tieline.scoring.pooling import pooled

MODELS = ("f-sac", "dortmund", "unifac", "dortmund2", "a-unifac", "a-unifac-rosado2008")


def agreement():
    """How many sets have each (test, our verdict, column, the compiler's flag)."""
    tables, settings, counts = dict(thermoformer()), VleSettings(), Counter()
    own = OwnPressures(tables)
    for group in Measured.by_size(list(tables), own, settings):
        for system, points in group.of_systems():
            for one, rows in set_verdicts(system, points, own, settings.quality):
                for column in ("quality_check_1", "quality_check_2") if one.point is None and len(rows) else ():
                    test = "area" if one.test == "herington" else one.test
                    counts[test, one.verdict, column, int(tables[system][column].iloc[rows].mode()[0])] += 1
    return counts


def scores(systems, models=MODELS, common=False):
    """Each model's pooled errors; with `common`, on the systems that all of them cover."""
    errors = steps.predict(systems, VleSettings(refit={"models": []}).model_copy(update={"models": models}))[ERRORS]
    if common:
        errors = errors[errors.groupby(["paper", "system"])["model"].transform("nunique") == len(models)]
    table = pd.Series({key: pooled(rows) for key, rows in errors.groupby(["model", "metric"])}).unstack()
    return table.assign(points=errors.groupby(["model", "metric"])["n_points"].sum().groupby("model").max())


def main():
    if not has_corpus():
        return
    with np.errstate(all="ignore"):
        print(pd.Series(agreement()).unstack([2, 3], fill_value=0).sort_index(axis=1).to_string())
    for size in ("binary", "ternary"):
        systems = [system for system, _ in thermoformer(size)]
        print(f"\n{size} T-P-x-y\n{scores(systems).round(4).to_string()}")
        print(f"on the same points\n{scores(systems, MODELS[size == 'ternary' : 3], True).round(4).to_string()}")
    print(f"\nBrouwer et al. (2021)\n{scores(brouwer()).round(3).to_string()}")
