"""The steps of the fit of `consensus` and of its folds. They go side by side, so each step reads the data once."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from tieline.arrays import Floats
from tieline.consensus.gauss_newton import normal_equations, steps
from tieline.consensus.observations import Observations
from tieline.consensus.parameters import Prior
from tieline.fitting.engine import unit_prior
from tieline.fitting.problem import Problem, Term
from tieline.models.model import Variable
from tieline.models.pair_prior import NUMBERS


class _Stage(NamedTuple):
    weight_of_miscible: float
    cauchy_scale: float


# A step cannot see a gap that it is about to open, so the pairs that are known to mix gain their weight step by step.
# The loss starts wide, or it would take all that the base is far from for an outlier.
_STAGES = (
    *(_Stage(1e-4, 2.0),) * 2,
    *(_Stage(weight, 1.5) for weight in (3e-4, 1e-3, 3e-3, 1e-2, 3e-2, 3e-2)),
)
_LENGTHS = 1.0, 0.5, 0.25, 0.125, 0.0  # of a step, in the order in which they are tried


class _Sums(NamedTuple):
    """Of the data of one fit at one theta."""

    cost: Any = 0.0  # at the stage that is ending
    # At the next stage, as `normal_equations` gives them:
    next_cost: Any = 0.0
    upper: Any = 0
    gradient: Any = 0.0

    def plus(self, other: "_Sums") -> "_Sums":
        return _Sums(*(own + added for own, added in zip(self, other, strict=True)))


def _problem(terms: Sequence[Term], variables: Sequence[Variable], stage: _Stage) -> Problem:
    weighed = [replace(one, weight=stage.weight_of_miscible * one.weight) if one.constraint else one for one in terms]
    return replace(unit_prior(variables), terms=weighed, loss="cauchy", loss_scale=stage.cauchy_scale)


@dataclass(frozen=True)
class Training:
    """Fit 0 is to all data, and fit k leaves out fold k."""

    variables: Sequence[Variable]
    data: Callable[[], Iterable[Observations]]

    def _sums(self, thetas: Mapping[int, Floats], stages: Sequence[_Stage]) -> dict[int, _Sums]:
        """`stages` are the one that is ending, and the next if there is one."""
        found, place = dict.fromkeys(thetas, _Sums()), {one.name: n for n, one in enumerate(self.variables)}
        for own in self.data():
            places = np.array([place[one.name] for one in own.variables])
            n_base = sum(one.kind not in NUMBERS for one in own.variables)
            problems, known = [_problem(own.terms, own.variables, stage) for stage in stages], {}
            for fit in (fit for fit in thetas if not fit or fit != own.fold):
                if (key := (theta := thetas[fit][places]).tobytes()) not in known:  # all may start alike
                    here = problems[0].at(theta)
                    known = {key: _Sums(here.data_cost)}
                    for then in map(here.under, problems[1:]):
                        equations = normal_equations(then, n_base, places, len(place))
                        known[key] = _Sums(here.data_cost, then.data_cost, *equations)
                found[fit] = found[fit].plus(known[key])
        return found

    def minimum(self, prior: Prior) -> tuple[Floats, list[Any]]:
        """theta (fits, variables), and each fit's J'WJ before its last step."""
        theta, bounds = prior.centre.copy(), unit_prior(self.variables)
        sums = self._sums(dict(enumerate(theta)), (_STAGES[0], _STAGES[0]))
        for number in range(len(_STAGES)):
            matrices, (slope, penalty) = [one.upper + one.upper.T for one in sums.values()], prior.slope_and_cost(theta)
            whole = [own + further for own, further in zip(matrices, prior.further, strict=True)]
            step = steps(whole, prior.dense, prior.like_dense, -slope - [one.gradient for one in sums.values()])
            to_beat = {fit: one.next_cost + penalty[fit] for fit, one in sums.items()}
            for length in _LENGTHS:
                tried = np.clip(theta + length * step, bounds.lowest, bounds.highest)
                penalty = prior.slope_and_cost(tried)[1]
                for fit, own in self._sums({fit: tried[fit] for fit in to_beat}, _STAGES[number : number + 2]).items():
                    if own.cost + penalty[fit] < to_beat[fit] or not length:
                        theta[fit], sums[fit] = tried[fit], own
                        del to_beat[fit]
                if not to_beat:
                    break
        return theta, matrices
