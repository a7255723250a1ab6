"""What one round of a refit did to each variable, as tables. `scoring.jackknife` joins those of all rounds."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import pandas as pd

from tieline.data.records import System
from tieline.data.table import Tables
from tieline.data.tables.common import PARAMETERS, ROUND_CHANGES
from tieline.fitting.intervals import MOST_ERROR, uncertainty
from tieline.fitting.problem import Trial

Key = tuple[str, str, str]  # kind, category and model
NamedStages = Sequence[tuple[Sequence[str], Trial]]  # each with the names of its variables


def _last_moves(stages: NamedStages) -> Iterator[tuple[str, float, Trial, int]]:
    """Each variable with its change before the last stage that moved it, that stage, and its place there."""
    change: dict[str, float] = defaultdict(float)
    last = {}
    for names, trial in stages:
        for k, name in enumerate(names):
            last[name] = name, change[name], trial, k
            change[name] += trial.theta[k]
    yield from last.values()


def of_full_fit(key: Key, stages: NamedStages, seed: int) -> pd.DataFrame:
    """Each variable's change over all stages, with the interval of the last stage that moved it."""
    spreads, rows = {trial: uncertainty(trial, seed) for _, trial in stages}, []
    for name, before, trial, k in _last_moves(stages):
        spread = spreads[trial]
        values = (before + one[k] for one in (trial.theta, spread.low, spread.high))
        rows.append((*key, name, spread.n_papers[k], *values, bool(spread.determined[k])))
    return PARAMETERS.frame(rows)


def variable_tables(key: Key, stages: NamedStages, left_out: Sequence[System], seed: int) -> Tables:
    """`left_out` is a fold's tested systems, and empty for the full fit."""
    fold, rows = min((system.paper.id for system in left_out), default=""), []
    for name, before, trial, k in _last_moves(stages):
        values = (before + one[k] for one in (trial.theta, trial.problem.lowest, trial.problem.highest))
        rows.append((*key, name, fold, *values, MOST_ERROR * trial.problem.scale[k]))
    return {ROUND_CHANGES: ROUND_CHANGES.frame(rows)} | ({} if fold else {PARAMETERS: of_full_fit(key, stages, seed)})
