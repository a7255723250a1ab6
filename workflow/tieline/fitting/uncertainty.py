"""How well the data fix each variable of a finished fit."""

from dataclasses import dataclass

import numpy as np

from tieline.fitting.folds import MIN_PAPERS
from tieline.fitting.problem import Trial
from tieline.models.model import Floats, Integers
from tieline.scoring.pooling import paper_draws


@dataclass(frozen=True)
class Uncertainty:
    n_papers: Integers  # whose points depend on the variable
    low: Floats  # a 95 % interval; NaN with too few papers
    high: Floats
    determined: np.ndarray


def uncertainty(trial: Trial, seed: int) -> Uncertainty:
    """Papers are resampled, and each resample's fit is one Gauss-Newton step from the full one.

    A variable is undetermined if the penalty, not the data, does half of the work of holding it, if its standard error
    is more than half of its scale, or if it rests on a bound.
    """
    problem, theta = trial.problem, trial.theta
    (matrix,), gradients = trial.normal_equations({p: i for i, p in enumerate(problem.papers, 1)}, one_matrix=True)
    inverse = np.linalg.inv(matrix + (problem.penalty_matrix + np.diag(1e-9 * (1 + np.diag(matrix)))))
    n_papers = (gradients[1:] != 0).sum(axis=0)
    resampled = theta - (paper_draws(len(problem.papers), seed) - 1) @ gradients[1:] @ inverse
    interval = np.clip(np.percentile(resampled, [2.5, 97.5], axis=0), problem.lowest, problem.highest)
    low, high = np.where(n_papers >= MIN_PAPERS, interval, np.nan)
    variance = np.diag(inverse)
    held = (variance * problem.penalty_matrix.diagonal() < 0.5) & (variance < (problem.scale / 2) ** 2)
    return Uncertainty(n_papers, low, high, held & (theta > problem.lowest) & (theta < problem.highest))
