"""The one fit. It knows no model and no kind of data, only parameters, residuals and constraints."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Generic, NamedTuple, Protocol, TypeVar, cast

import numpy as np

from tieline.arrays import Floats
from tieline.data.records import System, of_kind
from tieline.diagnostics import Diagnostic
from tieline.fitting.constraints import Constraint, opened_gaps, stiffened
from tieline.fitting.cross_validation import Duplicates
from tieline.fitting.objective import Objective
from tieline.fitting.problem import Evaluation, Problem
from tieline.fitting.settings import SolverSettings
from tieline.fitting.solve import minimise, solve
from tieline.fitting.space import ParameterSpace
from tieline.models.model import Variable
from tieline.quality.copies import duplicate_groups

M = TypeVar("M", covariant=True)
_STIFFENINGS = 3


class Parameters(Protocol[M]):
    """What a fit may move. theta = 0 is the starting set."""

    @property
    def variables(self) -> Sequence[Variable]: ...

    def model_at(self, theta: Floats) -> M: ...


class Solution(NamedTuple):
    variables: Sequence[Variable]
    evaluation: Evaluation  # at the minimum; its problem has the regularisation that was chosen


@dataclass(frozen=True)
class FitResult(Generic[M]):
    model: M
    systems: list[System]  # those that it was fitted to
    stages: Sequence[Solution] = ()
    faults: Sequence[Diagnostic] = ()  # the constraints that it is found to violate
    unused: Sequence[str] = ()  # what its settings name in vain


def unit_prior(variables: Sequence[Variable]) -> Problem:
    """A problem without terms, in which each variable has its own bounds and the scale 1."""
    lowest, highest = np.array([(one.lowest, one.highest) for one in variables]).T
    return Problem((), lowest, highest, np.ones(len(variables)))


def unused_weights(settings: SolverSettings, systems: Sequence[System], objectives: Sequence[Objective]) -> list[str]:
    of = {objective.kind: objective for objective in objectives}
    found = [
        f"weights: {kind!r} takes no part in this fit"
        for kind, one in settings.weights.items()
        if one and kind not in of
    ]
    if settings.use_uncertainties and not any(of[system.kind].has_uncertainties(system) for system in systems):
        found.append(
            "use_uncertainties: the data have none that it uses; write them as 0.0123 ± 0.0002, or u(w) = 0.002"
        )
    return found


def fit(
    parameters: Parameters[M],
    systems: Sequence[System],
    objectives: Sequence[Objective],
    settings: SolverSettings,
    constraints: Sequence[Constraint] = (),
    seed: int = 0,
    duplicates: Duplicates | None = None,
    prior: Problem | None = None,
) -> FitResult[M]:
    """Fit the parameters to the systems, each under the objective of its kind.

    `prior` has the variables' bounds and penalty. The folds of a validation share their search for `duplicates`.
    """
    if duplicates is None and len(settings.regularisation) > 1:
        duplicates = duplicate_groups(systems)
    by_kind = [(objective, of_kind(systems, objective.kind)) for objective in objectives]
    terms = [objective.terms(parameters, own, settings) for objective, own in by_kind if own or not systems]
    first, second = ([term for pair in terms for term in pair[stage]] for stage in (0, 1))
    # In a joint fit, a kind without a first stage of its own takes part with its second.
    first += [term for pair in terms if first and not pair[0] for term in pair[1]]
    # Only activity models have constraints.
    held = [term for constraint in constraints for term in constraint.terms(cast(ParameterSpace, parameters))]
    problem = prior or unit_prior(parameters.variables)
    problem = replace(problem, terms=[*second, *held], loss=settings.loss, loss_scale=settings.loss_scale)
    rounds = [solve(problem, [*first, *held] if first else [], settings, seed, duplicates)]
    # Many data can outweigh a constraint. Where closing one gap opens another, the best round counts.
    while len(rounds) <= _STIFFENINGS and (stiffer := stiffened(rounds[-1])):
        rounds += [minimise(settings.method, stiffer, rounds[-1].theta, settings.iterations, settings.tolerance, seed)]
    best = min(rounds, key=opened_gaps) if len(rounds) > 1 else rounds[0]
    solution, unused = Solution(parameters.variables, best), unused_weights(settings, systems, objectives)
    return FitResult(parameters.model_at(best.theta), list(systems), [solution], unused=unused)
