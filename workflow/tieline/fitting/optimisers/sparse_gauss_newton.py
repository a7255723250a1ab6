"""Gauss-Newton steps for tens of thousands of variables, of which each point depends on a few.

Each step solves (J'WJ + P) d = -(J'Wr + P theta) by conjugate gradients. The prior's precision P is dense, and is only
multiplied with. A sparse factor of J'WJ plus a diagonal like P is the preconditioner.
"""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg, splu

from tieline.arrays import Floats
from tieline.fitting.problem import Evaluation, Problem

_MOST_HALVINGS = 3
_MOST_CG_STEPS, _CG_TOLERANCE = 40, 1e-2


def _normal_equations(evaluation: Evaluation) -> tuple[Any, Floats]:
    """Rows with the same columns, as a mixture's are, add up first."""
    size, entries = evaluation.problem.size, []
    gradient = np.zeros(size)
    for value, jacobian, columns in evaluation.weighted():
        starts = np.flatnonzero(np.append(True, (columns[1:] != columns[:-1]).any(axis=1)))
        for first, stop in zip(starts, [*starts[1:], len(columns)], strict=True):
            own = columns[first][columns[first] >= 0].astype(np.int32)
            rows = jacobian[first:stop, :, : len(own)].reshape(value[first:stop].size, len(own))
            if rows.any():
                gradient[own] += value[first:stop].ravel() @ rows
                entries.append(((rows.T @ rows).ravel(), np.repeat(own, len(own)), np.tile(own, len(own))))
    values, i, j = map(np.concatenate, zip(*entries, strict=True)) if entries else ([], [], [])
    return sparse.csc_array((values, (i, j)), shape=(size, size)), gradient


def _step(evaluation: Evaluation) -> Floats:
    problem, (matrix, gradient) = evaluation.problem, _normal_equations(evaluation)
    precision, diagonal = (
        problem.precision or problem.penalty_matrix,
        problem.precision.diagonal if problem.precision else problem.penalty,
    )
    options = {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 0.0, "options": {"SymmetricMode": True}}
    factor = splu(sparse.csc_array(matrix + sparse.diags_array(diagonal + 1e-9)), **options)
    whole = LinearOperator(matrix.shape, lambda step: matrix @ step + precision @ step, dtype=float)
    pull = -(gradient + precision @ evaluation.theta)
    return cg(
        whole,
        pull,
        rtol=_CG_TOLERANCE,
        maxiter=_MOST_CG_STEPS,
        M=LinearOperator(matrix.shape, factor.solve, dtype=float),
    )[0]


def minimise(problem: Problem, start: Floats, iterations: int, tolerance: float, seed: int = 0) -> Evaluation:
    return improve(problem.at(start), iterations, tolerance)


def improve(best: Evaluation, iterations: int, tolerance: float) -> Evaluation:
    """Stops when a step lowers the cost by less than the share `tolerance`."""
    problem = best.problem
    for _ in range(iterations):
        step, before = _step(best), best.cost
        tried = (
            problem.at(np.clip(best.theta + step / 2**k, problem.lowest, problem.highest))
            for k in range(_MOST_HALVINGS + 1)
        )
        best = next((one for one in tried if one.cost < before), best)
        if before - best.cost < tolerance * before:
            break
    return best
