"""Intervals and flags, on invented papers that each measure one number. The right answers are those of a mean."""

from dataclasses import dataclass

import numpy as np
import pytest
from scipy import stats

from tieline.fitting.intervals import uncertainty
from tieline.fitting.problem import Problem, Residuals, Term
from tieline.fitting.solve import minimise


@dataclass(frozen=True, eq=False)
class Measured(Term):
    value: np.ndarray

    def residuals(self, theta):
        return Residuals.dense((theta - self.value)[:, None], lambda: np.ones((len(self.value), 1, 1)))


def problem_of(values, regularisation=0.0, highest=np.inf):
    term = Measured(np.array([f"p{i}" for i in range(len(values))]), np.full(len(values), 100.0), np.array(values))
    return Problem([term], np.array([-np.inf]), np.array([highest]), np.ones(1), regularisation)


def spread_of(values, regularisation=0.0):
    return uncertainty(minimise("levenberg-marquardt", problem_of(values, regularisation), np.zeros(1), 20, 1e-9, 0), 0)


def test_without_a_penalty_the_interval_is_students():
    values = [0.9, 1.1, 0.7, 1.3, 1.02]
    spread = spread_of(values)
    assert [*spread.low, *spread.high] == pytest.approx(stats.ttest_1samp(values, 0).confidence_interval(), abs=0.02)


@pytest.mark.parametrize("regularisation", [0, 200])
def test_the_truth_is_within_nine_intervals_of_ten(regularisation):
    spreads = [spread_of(values, regularisation) for values in np.random.default_rng(0).normal(1.0, 0.2, (200, 5))]
    assert 0.88 < np.mean([one.low[0] < 1.0 < one.high[0] for one in spreads]) < 0.99


def test_a_variable_that_the_penalty_holds_back_far_is_not_determined():
    assert spread_of([0.2] * 5, 200).determined.all()
    assert not spread_of([2.0] * 5, 200).determined.any()  # fitted as 1.43


def test_next_to_a_bound_is_on_it():
    problem = problem_of([0.2] * 5, highest=0.1)
    assert not uncertainty(problem.at(np.array([0.1 - 1e-6])), 0).determined.any()
