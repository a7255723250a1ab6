"""The three stages of the ethanol-distillation thesis.

1. A short swarm on each data set's activity coefficients narrows the bounds.
2. A swarm on all of them gives two vectors, the best in the fit and the best on held-out papers; P and y choose.
3. Nelder-Mead goes on from there with the problem's own objective.

A term that has a `variant` offers the other objectives, and its `data_set`; any other takes part as it is.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.fitting.cross_validation import grouped_folds
from tieline.fitting.optimisers import nelder_mead
from tieline.fitting.optimisers.particle_swarm import box, improvements
from tieline.fitting.optimisers.thesis_swarm import UNDAMPED
from tieline.fitting.problem import Evaluation, Problem

_WIDENING = 0.1
_SHORT = 4  # stage one has this many times fewer iterations
_OVERFITTED = 10.0  # times the start's cost on the other data


def narrowed(kept: Floats, lowest: Floats, highest: Floats, kinds: Any = None) -> tuple[Floats, Floats]:
    """The range of the kept vectors' values, by kind, widened by a tenth of the old width and cut to the old bounds."""
    kinds = np.arange(kept.shape[1]) if kinds is None else np.asarray(kinds)
    alike, margin = kinds[:, None] == kinds, _WIDENING * (highest - lowest)
    low = np.where(alike, kept.min(axis=0), np.inf).min(axis=1) - margin
    high = np.where(alike, kept.max(axis=0), -np.inf).max(axis=1) + margin
    return np.maximum(low, lowest), np.minimum(high, highest)


def _under(problem: Problem, objective: str) -> Problem:
    terms = [term.variant(objective) if hasattr(term, "variant") else term for term in problem.terms]
    return replace(problem, terms=terms)


def _two_vectors(fitted: Problem, held: Problem | None, start: Floats, iterations: int, seed: int) -> list[Floats]:
    """The swarm's best, and of all that were its best for a time the one that does best on `held`."""
    path = [evaluation.theta for evaluation in improvements(fitted, start, iterations, seed, UNDAMPED)]
    return [path[-1], min(path, key=lambda theta: held.at(theta).data_cost) if held else path[-1]]


def _apart(problem: Problem, papers: Sequence[str]) -> tuple[Problem, Problem | None]:
    """The problem without some papers, and they by themselves."""
    rest = sorted(set(problem.papers) - set(papers))
    return (problem.of_papers(rest), problem.of_papers(papers, False)) if rest and papers else (problem, None)


def minimise(problem: Problem, start: Floats, iterations: int, tolerance: float, seed: int = 0) -> Evaluation:
    lowest, highest = box(problem, start)
    gamma = replace(_under(problem, "gamma"), lowest=lowest, highest=highest)
    by_set = replace(gamma, terms=[replace(t, paper=getattr(t, "data_set", t.paper)) for t in gamma.terms])
    kept = []
    for number, name in enumerate(by_set.papers):
        own, others = _apart(by_set, [other for other in by_set.papers if other != name])
        if own.at(start).data_cost > 0:  # else it has no y
            vectors = _two_vectors(own, others, start, max(iterations // _SHORT, 1), seed + number)
            limit = _OVERFITTED * others.at(start).data_cost if others else 0.0
            kept += [theta for theta in vectors if not others or others.at(theta).data_cost <= limit]
    if kept:
        lowest, highest = narrowed(np.array(kept), lowest, highest)
    fitted, held = _apart(
        replace(gamma, lowest=lowest, highest=highest), next(iter(grouped_folds(gamma.papers, 5, seed)), [])
    )
    vectors = _two_vectors(fitted, held, np.clip(start, lowest, highest), iterations, seed)
    chosen = min(vectors, key=lambda theta: _under(problem, "p-y").at(theta).cost)
    last = nelder_mead.minimise(replace(problem, lowest=lowest, highest=highest), chosen, iterations, tolerance, seed)
    return min(problem.at(last.theta), problem.at(start), key=lambda evaluation: evaluation.cost)
