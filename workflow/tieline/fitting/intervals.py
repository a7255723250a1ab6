"""How well the data fix each variable near a finished fit. `scoring.jackknife` adds what its folds show."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from tieline.arrays import Floats, Integers
from tieline.data.limits import MIN_PAPERS
from tieline.data.table import Tables
from tieline.data.tables import PARAMETERS, ROUND_CHANGES
from tieline.fitting.engine import Solution
from tieline.fitting.problem import Evaluation
from tieline.scoring.pooling import paper_draws

_WEAKER = 0.01  # the share of the penalty that stands for none, under which some variables would have no value
# In units of a variable's scale.
MOST_ERROR, _MOST_PULL, _NEAR_BOUND = 0.5, 0.25, 1e-3


@dataclass(frozen=True)
class Uncertainty:
    n_papers: Integers  # whose points depend on the variable
    low: Floats  # a 95 % interval; NaN with too few papers
    high: Floats
    determined: np.ndarray


def _widening(n_papers: Integers) -> Floats:
    """Percentiles of a small sample's resamples lie too close together by this factor (Hesterberg 2014)."""
    n = np.maximum(n_papers, MIN_PAPERS)
    from scipy.special import stdtrit

    return np.sqrt(n / (n - 1)) * stdtrit(n - 1, 0.975) / stdtrit(np.inf, 0.975)


def uncertainty(evaluation: Evaluation, seed: int) -> Uncertainty:
    """Papers are resampled, and each resample's fit is one Gauss-Newton step from the full one.

    No resample shows the penalty's pull, so the interval also reaches as far as a weaker penalty would move it.
    A variable is undetermined if the penalty, not the data, does half of the work of holding it, if that pull or its
    standard error is large, or if it rests on a bound.
    """
    problem, theta, penalty = evaluation.problem, evaluation.theta, evaluation.problem.penalty_matrix
    (matrix,), gradients = evaluation.normal_equations({p: i for i, p in enumerate(problem.papers, 1)}, one_matrix=True)
    matrix = matrix + np.diag(1e-9 * (1 + np.diag(matrix)))
    inverse, n_papers = np.linalg.inv(matrix + penalty), (gradients[1:] != 0).sum(axis=0)
    # Only Levenberg-Marquardt lands exactly on a bound.
    inside = np.minimum(theta - problem.lowest, problem.highest - theta) > _NEAR_BOUND * problem.scale
    pull, weaker = np.zeros(problem.size), (matrix + _WEAKER * penalty)[np.ix_(inside, inside)]
    pull[inside] = np.linalg.solve(weaker, (1 - _WEAKER) * (penalty @ theta)[inside])
    steps = (1 - paper_draws(len(problem.papers), seed)) @ gradients[1:] @ inverse
    reach = np.percentile(steps, [2.5, 97.5], axis=0) * _widening(n_papers) + np.sort([pull, 0 * pull], axis=0)
    low, high = np.where(n_papers >= MIN_PAPERS, np.clip(theta + reach, problem.lowest, problem.highest), np.nan)
    variance = np.diag(inverse)
    by_data = (variance * penalty.diagonal() < 0.5) & (np.abs(pull) < _MOST_PULL * problem.scale)
    return Uncertainty(n_papers, low, high, by_data & (variance < (MOST_ERROR * problem.scale) ** 2) & inside)


def _last_moves(stages: Sequence[Solution]) -> Iterator[tuple[str, float, Evaluation, int]]:
    """Each variable with its change before the last stage that moved it, that stage, and its place there."""
    change: dict[str, float] = defaultdict(float)
    last = {}
    for variables, evaluation in stages:
        for k, name in enumerate(one.name for one in variables):
            last[name] = name, change[name], evaluation, k
            change[name] += evaluation.theta[k]
    yield from last.values()


def variable_tables(key: tuple[str, str, str], stages: Sequence[Solution], fold: str, seed: int) -> Tables:
    """What one fit of a validation did to each variable, under its kind, category and model.

    The full fit, whose `fold` is empty, also gives each one's interval in the last stage that moved it.
    """
    spreads = {} if fold else {evaluation: uncertainty(evaluation, seed) for _, evaluation in stages}
    changes, intervals = [], []
    for name, before, evaluation, k in _last_moves(stages):
        theta, problem = evaluation.theta, evaluation.problem
        values = (before + one[k] for one in (theta, problem.lowest, problem.highest))
        changes.append((*key, name, fold, *values, MOST_ERROR * problem.scale[k]))
        if spread := spreads.get(evaluation):
            values = (before + one[k] for one in (theta, spread.low, spread.high))
            intervals.append((*key, name, spread.n_papers[k], *values, bool(spread.determined[k])))
    return {ROUND_CHANGES: ROUND_CHANGES.frame(changes), PARAMETERS: PARAMETERS.frame(intervals)}
