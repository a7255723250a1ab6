"""Steps of a fit that see a constraint before they reach it.

One that holds has no residual and so no slope. A plain Gauss-Newton step would run into it and be refused, and the
damping would grow until the fit stalls there. So a step minimises the data's quadratic plus the linearised violations.
"""

import numpy as np

from tieline.arrays import Floats, Integers
from tieline.fitting.problem import Evaluation, Inequality

_PER_ROUND = 20  # neighbouring points of a constraint are nearly one inequality, so few of them ever bear a force
_NO_VIOLATION = 1e-9


class Inequalities:
    """Those of an evaluation's problem, linearised at its theta. A row joins them once some step violations it."""

    def __init__(self, evaluation: Evaluation) -> None:
        self._theta, self._size = evaluation.theta, evaluation.problem.size
        self._terms = [term for term in evaluation.problem.terms if isinstance(term, Inequality)]
        self._rows = [np.zeros(0, dtype=np.int64) for _ in self._terms]
        self._slopes = [np.zeros((0, self._size)) for _ in self._terms]
        self.violation, self.slopes = np.zeros(0), np.zeros((0, self._size))
        self._here = self._violations(evaluation.theta)
        self.cost = self.aim_at(evaluation.theta)

    def _violations(self, theta: Floats) -> list[Floats]:
        """One that is not finite counts as none here, and makes the evaluation itself fail."""
        with np.errstate(all="ignore"):
            found = [np.sqrt(term.weight)[:, None] * term.violation(theta) for term in self._terms]
        return [np.where(np.isfinite(one), one, 0.0) for one in found]

    def aim_at(self, theta: Floats) -> float:
        """Make `violation` + `slopes` @ step exact at `theta`, which allows for curvature. Returns the cost there."""
        if not self._terms:  # as in the many small fits of a liquidus
            return 0.0
        found = []
        for place, violation in enumerate(self._here if theta is self._theta else self._violations(theta)):
            is_new = violation.max(axis=1) > 0
            is_new[self._rows[place]] = False
            if is_new.any():
                self._join(place, np.flatnonzero(is_new))
            found.append(violation[self._rows[place]].ravel())
        there, self.slopes = np.concatenate(found), np.concatenate(self._slopes)
        self.violation = there - self.slopes @ (theta - self._theta)
        return _cost(there)

    def _join(self, place: int, rows: Integers) -> None:
        term = self._terms[place]
        with np.errstate(all="ignore"):
            local = np.sqrt(term.weight[rows, None, None]) * term.violation_derivatives(self._theta, rows)
        dense = np.zeros((*local.shape[:2], self._size + 1))  # the last column serves the padding
        np.put_along_axis(dense, term.columns[rows, None], np.where(np.isfinite(local), local, 0.0), axis=2)
        self._rows[place] = np.concatenate([self._rows[place], rows])
        self._slopes[place] = np.concatenate([self._slopes[place], dense.reshape(-1, self._size + 1)[:, :-1]])

    def foreseen_cost(self, theta: Floats) -> float:
        return _cost(self.violation + self.slopes @ (theta - self._theta))


def _cost(violation: Floats) -> float:
    violated = np.maximum(violation, 0.0)
    return float(violated @ violated)


def least_step(matrix: Floats, pull: Floats, violation: Floats, slopes: Floats) -> Floats:
    """The s that minimises s'Ms + 2 pull's + |max(violation + slopes s, 0)|^2, or NaN if M is not positive definite.

    Its dual, in the force of each inequality, is a non-negative least-squares problem (Lawson and Hanson 1974).
    """
    if not len(violation):
        return np.asarray(-np.linalg.solve(matrix, pull), dtype=float)
    from scipy.linalg.lapack import dpotrf, dtrtrs
    from scipy.optimize import nnls

    lower, failure = dpotrf(matrix, lower=1)
    whitened = dtrtrs(lower, np.column_stack([pull, slopes.T]), lower=1)[0]
    if failure or not np.isfinite(whitened).all():
        return np.full(len(pull), np.nan)
    unconstrained, normals = -whitened[:, 0], whitened[:, 1:]
    step, bearing = unconstrained, np.zeros(len(violation), dtype=bool)
    while (left := np.where(bearing, 0.0, violation + step @ normals)).max() > _NO_VIOLATION:
        worst = np.argsort(-left, kind="stable")[:_PER_ROUND]
        bearing[worst[left[worst] > _NO_VIOLATION]] = True
        system = np.vstack([normals[:, bearing], np.eye(bearing.sum())])
        force = nnls(system, np.concatenate([unconstrained, violation[bearing]]), maxiter=30 * len(system))[0]
        step = unconstrained - normals[:, bearing] @ force
    return dtrtrs(lower, step, lower=1, trans=1)[0]
