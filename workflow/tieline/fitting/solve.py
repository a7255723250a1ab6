"""Solve a problem in two stages, from several starts, choosing the regularisation on its own papers."""

from collections.abc import Sequence
from dataclasses import replace
from importlib import import_module

import numpy as np

from tieline.arrays import Floats
from tieline.fitting.cross_validation import Duplicates, grouped_folds
from tieline.fitting.problem import Evaluation, Problem, Term
from tieline.fitting.settings import SolverSettings

# Stage one is cheap, so it sifts the starts for stage two.
_FINALISTS_ONE_IN = 5


def minimise(
    method: str, problem: Problem, start: Floats | Evaluation, iterations: int, tolerance: float, seed: int
) -> Evaluation:
    """A `start` that is an evaluation of the same terms is not repeated, if the method can `improve` one."""
    module = import_module(f"tieline.fitting.optimisers.{method.replace('-', '_')}")
    if isinstance(start, Evaluation):
        if hasattr(module, "improve"):
            return module.improve(start.under(problem), iterations, tolerance)
        start = start.theta
    return module.minimise(problem, start, iterations, tolerance, seed) if iterations else problem.at(start)


def _left_out_cost(evaluation: Evaluation, folds: list[list[str]]) -> float:
    """The cost of each inner fold under the fit without it, which one Gauss-Newton step from the full fit stands for.

    Between the two fits the residuals are taken as linear.
    """
    problem, theta = evaluation.problem, evaluation.theta
    fold_of = {paper: index for index, papers in enumerate(folds, start=1) for paper in papers}
    matrices, gradients = evaluation.normal_equations(fold_of)
    whole = matrices.sum(axis=0) + (problem.penalty_matrix + 1e-9 * np.eye(problem.size))
    steps = np.zeros((len(folds) + 1, problem.size + 1))  # the last column serves the padding
    for index in range(1, len(folds) + 1):
        step = np.linalg.solve(whole - matrices[index], gradients[index])
        steps[index, :-1] = np.clip(theta + step, problem.lowest, problem.highest) - theta
    moved = []
    for term, residuals, (jacobian, columns) in zip(
        problem.terms, evaluation.residuals, evaluation.derivatives, strict=True
    ):
        step = steps[np.array([fold_of.get(paper, 0) for paper in term.paper])[:, None], columns]
        change = np.nan_to_num(np.einsum("mdk,mk->md", jacobian, step))
        moved.append(replace(residuals, value=(residuals.value + change) * (not term.constraint)))
    return Evaluation(problem, theta, moved).data_cost


def solve(
    problem: Problem,
    first_terms: Sequence[Term],
    settings: SolverSettings,
    seed: int,
    duplicates: Duplicates | None = None,
) -> Evaluation:
    """The best evaluation; its problem has the chosen regularisation. `first_terms` are stage one, and may be none."""
    strengths = sorted(set(settings.regularisation), reverse=True)
    # A paper that is tested against its own copy would ask for the weakest penalty.
    folds = grouped_folds(problem.papers, settings.inner_folds, seed, duplicates or {})
    if not folds:  # nothing to choose by
        strengths = [settings.middle_regularisation]
    problem = replace(problem, regularisation=strengths[0])
    first_method, first_iterations = settings.first_optimiser

    def second_stage(problem: Problem, begin: Floats | Evaluation) -> Evaluation:
        return minimise(settings.method, problem, begin, settings.iterations, settings.tolerance, seed)

    def first_stage(theta: Floats) -> Evaluation:
        options = first_iterations, settings.tolerance, seed
        moved = minimise(first_method, replace(problem, terms=first_terms), theta, *options).theta
        # Stage one is a poor judge, so its result is only a candidate.
        return min(problem.at(moved), problem.at(theta), key=lambda evaluation: evaluation.cost)

    offsets = np.random.default_rng(seed).normal(size=(settings.starts, problem.size)) * problem.scale
    offsets[0] = 0.0
    thetas = np.clip(offsets, problem.lowest, problem.highest)
    starts: Sequence[Floats | Evaluation] = list(thetas)
    if first_terms and first_iterations:
        ranked = sorted(map(first_stage, thetas), key=lambda evaluation: evaluation.cost)
        starts = ranked[: 1 + len(ranked) // _FINALISTS_ONE_IN]
    best = min((second_stage(problem, one) for one in starts), key=lambda evaluation: evaluation.cost)
    lowest = _left_out_cost(best, folds) if len(strengths) > 1 else 0.0
    for regularisation in strengths[1:]:
        weaker = second_stage(replace(problem, regularisation=regularisation), best)
        if not (cost := _left_out_cost(weaker, folds)) < lowest:
            break
        best, lowest = weaker, cost
    return best
