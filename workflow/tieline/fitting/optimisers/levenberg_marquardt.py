"""Levenberg-Marquardt on the normal equations, with bounds by projection and a robust loss by reweighting.

scipy's least_squares would soften the penalty along with the data, and factorises the whole Jacobian at every step.
Most calls have two or three variables, where NumPy's helpers (`ix_`, `median`, `clip`) cost more than the arithmetic.
"""

from statistics import median

import numpy as np

from tieline.arrays import Floats
from tieline.fitting.optimisers._constrained_step import Inequalities, least_step
from tieline.fitting.problem import Evaluation, Problem

_LONGEST_STEP = 1.5
_MAX_REFUSALS = 7
_MAX_CORRECTIONS = 3
_SURPRISE = 0.1  # the share of a step's promise that the inequalities may cost beyond what was foreseen


class _Neighbourhood:
    """The cost near a point, to second order in the variables that can move. Steps are in units of their scales."""

    def __init__(self, evaluation: Evaluation) -> None:
        self.theta, self.problem, self.inequalities = evaluation.theta, evaluation.problem, Inequalities(evaluation)
        (matrix,), (gradient,) = evaluation.normal_equations(inequalities=False)
        matrix += self.problem.penalty_matrix
        gradient += self.problem.penalty_matrix @ self.theta
        pressing = self.inequalities.slopes[is_violated := self.inequalities.violation > 0]
        whole_gradient = gradient + self.inequalities.violation[is_violated] @ pressing
        curvature = matrix.diagonal() + (pressing * pressing).sum(axis=0)
        at_lowest, at_highest = self.theta <= self.problem.lowest, self.theta >= self.problem.highest
        pinned = (at_lowest & (whole_gradient > 0)) | (at_highest & (whole_gradient < 0))
        (self.free,) = (~pinned & (curvature > 0)).nonzero()
        free, self.scale = self.free, self.problem.scale[self.free]
        self.matrix = matrix[free[:, None], free] * (self.scale[:, None] * self.scale)
        self.pull, self.whole_pull = gradient[free] * self.scale, whole_gradient[free] * self.scale
        self.curvature: list[float] = (curvature[free] * self.scale**2).tolist()

    def after(self, step: Floats) -> Floats:
        theta = self.theta.copy()
        theta[self.free] += self.scale * step
        return np.minimum(np.maximum(theta, self.problem.lowest), self.problem.highest)

    def step(self, damping: float) -> tuple[Floats, float]:
        """With the gain that it promises. It is tried on the inequalities first, which is cheaper than the data."""
        damped, inequalities = self.matrix + damping * np.eye(len(self.free)), self.inequalities
        inequalities.aim_at(self.theta)
        for corrections in range(_MAX_CORRECTIONS + 1):
            step = least_step(damped, self.pull, inequalities.violation, inequalities.slopes[:, self.free] * self.scale)
            foreseen = inequalities.foreseen_cost(theta := self.after(step))
            promised = inequalities.cost - foreseen - 2 * self.pull @ step - step @ self.matrix @ step
            if corrections == _MAX_CORRECTIONS or not np.abs(step).max() <= _LONGEST_STEP:  # also a NaN
                break
            if inequalities.aim_at(theta) - foreseen <= _SURPRISE * abs(promised):
                break
        return step, promised


def minimise(problem: Problem, start: Floats, iterations: int, tolerance: float, seed: int = 0) -> Evaluation:
    return improve(problem.at(start), iterations, tolerance)


def improve(best: Evaluation, iterations: int, tolerance: float) -> Evaluation:
    """Stops when two steps in a row each lower the cost by less than the share `tolerance`."""
    damping, slow = None, 0
    for _ in range(iterations):
        near = _Neighbourhood(best)
        if not near.whole_pull.any():
            break
        damping = max(1e-3 * median(near.curvature) if damping is None else damping, 1e-13 * max(near.curvature))
        refusals = 0
        while refusals < _MAX_REFUSALS:
            step, promised = near.step(damping)
            if np.abs(step).max() > _LONGEST_STEP:
                damping *= 4
                continue
            if not step @ step:  # the start fits to the last digit
                return best
            evaluation = best.problem.at(near.after(step))
            if evaluation.cost < best.cost:
                break
            # At least enough to halve the step, however small the damping has become.
            damping, refusals = max(4 * damping, -(near.whole_pull @ step) / (step @ step)), refusals + 1
        else:
            break
        gain = best.cost - evaluation.cost
        damping *= 0.2 if gain > 0.6 * promised else 2.0 if gain < 0.2 * promised else 1.0
        best, slow = evaluation, slow + 1 if gain < tolerance * best.cost else 0
        if slow == 2:
            break
    return best
