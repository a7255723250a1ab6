"""Levenberg-Marquardt on the normal equations, with bounds by projection and a robust loss by reweighting.

scipy's least_squares would soften the penalty along with the data, and factorises the whole Jacobian at every step.
Most calls have two or three variables, where NumPy's helpers (`ix_`, `median`, `clip`) cost more than the arithmetic.
"""

from statistics import median

import numpy as np

from tieline.fitting.problem import Problem, Trial
from tieline.models.model import Floats

_LONGEST_STEP = 1.5
_MAX_REFUSALS = 7


def minimise(problem: Problem, start: Floats, iterations: int, tolerance: float, seed: int = 0) -> Trial:
    return improve(problem.at(start), iterations, tolerance)


def improve(best: Trial, iterations: int, tolerance: float) -> Trial:
    """Stops when two steps in a row each lower the cost by less than the share `tolerance`."""
    problem, damping, slow = best.problem, None, 0
    penalty, lowest, highest = problem.penalty_matrix, problem.lowest, problem.highest
    for _ in range(iterations):
        (matrix,), (gradient,) = best.normal_equations()
        matrix += penalty
        gradient += penalty @ best.theta
        pinned = ((best.theta <= lowest) & (gradient > 0)) | ((best.theta >= highest) & (gradient < 0))
        (free,) = (~pinned & (matrix.diagonal() > 0)).nonzero()
        if not gradient[free].any():
            break
        scale = problem.scale[free]
        scaled, pull = matrix[free[:, None], free] * (scale[:, None] * scale), gradient[free] * scale
        curvature = scaled.diagonal().tolist()
        damping = max(1e-3 * median(curvature) if damping is None else damping, 1e-13 * max(curvature))
        refusals = 0
        while refusals < _MAX_REFUSALS:
            step = -np.linalg.solve(scaled + damping * np.eye(len(free)), pull)
            if np.abs(step).max() > _LONGEST_STEP:
                damping *= 4
                continue
            if not step @ step:  # the start fits to the last digit
                return best
            theta = best.theta.copy()
            theta[free] += scale * step
            trial = problem.at(np.minimum(np.maximum(theta, lowest), highest))
            if trial.cost < best.cost:
                break
            # At least enough to halve the step, however small the damping has become.
            damping, refusals = max(4 * damping, -(pull @ step) / (step @ step)), refusals + 1
        else:
            break
        gain, promised = best.cost - trial.cost, -2 * pull @ step - step @ scaled @ step
        damping *= 0.2 if gain > 0.6 * promised else 2.0 if gain < 0.2 * promised else 1.0
        best, slow = trial, slow + 1 if gain < tolerance * best.cost else 0
        if slow == 2:
            break
    return best
