"""The simplex method of Nelder and Mead (1965), from scipy."""

import numpy as np
from scipy import optimize

from tieline.arrays import Floats
from tieline.fitting.problem import Evaluation, Problem

_FIRST_STEP = 0.1


def minimise(problem: Problem, start: Floats, iterations: int, tolerance: float, seed: int = 0) -> Evaluation:
    """An iteration here is one move of the simplex for each variable."""
    steps = _FIRST_STEP * problem.scale * np.where(start + _FIRST_STEP * problem.scale > problem.highest, -1, 1)
    simplex = np.clip(np.vstack([start, start + np.diag(steps)]), problem.lowest, problem.highest)
    options = {"maxiter": iterations * problem.size, "initial_simplex": simplex, "adaptive": problem.size > 2}
    options |= {"xatol": tolerance, "fatol": tolerance * problem.at(start).cost}
    bounds = optimize.Bounds(problem.lowest, problem.highest)
    found = optimize.minimize(lambda x: problem.at(x).cost, start, method="Nelder-Mead", bounds=bounds, options=options)
    return problem.at(found.x)
