"""The optimiser beside a constraint, against scipy's constrained solvers. All problems are invented."""

from dataclasses import dataclass

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize

from tieline.fitting.optimisers import levenberg_marquardt
from tieline.fitting.optimisers._constrained_step import least_step
from tieline.fitting.problem import Inequality, Problem, Residuals, Term

STIFFNESS = 1e3


@dataclass(frozen=True, eq=False)
class Linear(Term):
    design: np.ndarray
    target: np.ndarray

    def residuals(self, theta):
        return Residuals.dense((self.design @ theta - self.target)[:, None], lambda: self.design[:, None])


@dataclass(frozen=True, eq=False)
class Balls(Inequality):
    """theta must stay within 1 of each centre."""

    centre: np.ndarray

    @property
    def columns(self):
        return np.tile(np.arange(self.centre.shape[1]), (len(self.centre), 1))

    def violation(self, theta):
        return STIFFNESS * (((theta - self.centre) ** 2).sum(axis=1, keepdims=True) - 1)

    def violation_derivatives(self, theta, rows):
        return 2 * STIFFNESS * (theta - self.centre[rows])[:, None]


def walled_problem(seed, size=6):
    random = np.random.default_rng(seed)
    design = random.normal(size=(30, size)) * np.geomspace(0.1, 3, size)
    data = Linear(np.full(30, "a"), np.ones(30), design, design @ random.normal(scale=2, size=size))
    balls = Balls(np.full(4, ""), np.ones(4), random.normal(scale=0.15, size=(4, size)))
    return Problem([data, balls], np.full(size, -np.inf), np.full(size, np.inf), np.ones(size))


@given(st.integers(0, 10_000), st.integers(1, 8), st.integers(0, 60))
def test_a_step_is_stationary_in_its_convex_cost(seed, size, n_inequalities):
    random = np.random.default_rng(seed)
    root, pull = random.normal(size=(size + 2, size)), random.normal(size=size)
    matrix = root.T @ root + 0.01 * np.eye(size)
    violation, slopes = random.normal(-3, 5, size=n_inequalities), random.normal(scale=20, size=(n_inequalities, size))
    step = least_step(matrix, pull, violation, slopes)
    assert matrix @ step + pull + np.maximum(violation + slopes @ step, 0) @ slopes == pytest.approx(0, abs=1e-5)


def test_a_singular_matrix_gives_no_step():
    assert np.isnan(least_step(np.zeros((2, 2)), np.ones(2), np.ones(1), np.ones((1, 2)))).all()


@pytest.mark.parametrize("seed", range(8))
def test_a_fit_slides_along_curved_walls_to_the_constrained_minimum(seed):
    problem = walled_problem(seed)
    data, balls = problem.terms
    peer = minimize(
        lambda theta: (data.residuals(theta).value ** 2).sum(),
        np.zeros(problem.size),
        method="SLSQP",
        constraints={"type": "ineq", "fun": lambda theta: -balls.violation(theta)[:, 0] / STIFFNESS},
    )
    found = levenberg_marquardt.minimise(problem, np.zeros(problem.size), 25, 1e-4)
    assert balls.violation(peer.x).max() == pytest.approx(0, abs=0.1)  # a inequality does hold it
    assert found.cost == pytest.approx(peer.fun, rel=0.01)
