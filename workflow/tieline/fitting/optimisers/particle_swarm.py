"""A particle swarm with the constriction of Clerc and Kennedy (2002), which settles."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tieline.arrays import Floats
from tieline.fitting.problem import Evaluation, Problem

_PARTICLES_PER_VARIABLE = 10
_REACH = 2.0  # in a variable's own scale, where it has no bound


class Rule(NamedTuple):
    """v <- inertia v + own u1 (own best - s) + social u2 (swarm's best - s), with uniform random u1 and u2."""

    inertia: float
    own: float
    social: float


CONSTRICTED = Rule(0.7298, 1.49618, 1.49618)


def box(problem: Problem, start: Floats) -> tuple[Floats, Floats]:
    """The bounds, made finite."""
    lowest = np.where(np.isfinite(problem.lowest), problem.lowest, start - _REACH * problem.scale)
    return lowest, np.where(np.isfinite(problem.highest), problem.highest, start + _REACH * problem.scale)


def improvements(problem: Problem, start: Floats, iterations: int, seed: int, rule: Rule) -> Iterator[Evaluation]:
    """Each best so far, from the start on. The first particle is the start, and the others lie at random in the box."""
    (lowest, highest), rng = box(problem, start), np.random.default_rng(seed)
    shape = _PARTICLES_PER_VARIABLE * problem.size, problem.size
    position, speed = rng.uniform(lowest, highest, shape), rng.uniform(-0.5, 0.5, shape) * (highest - lowest)
    position[0] = start
    own_best, own_cost, best = position.copy(), np.full(len(position), np.inf), problem.at(start)
    yield best
    for _ in range(iterations):
        for particle, theta in enumerate(position):
            evaluation = problem.at(theta.copy())
            if evaluation.cost < own_cost[particle]:
                own_best[particle], own_cost[particle] = theta, evaluation.cost
            if evaluation.cost < best.cost:
                yield (best := evaluation)
        pulls = rule.own * (own_best - position), rule.social * (best.theta - position)
        speed = rule.inertia * speed + rng.random(shape) * pulls[0] + rng.random(shape) * pulls[1]
        position = np.clip(position + speed, lowest, highest)


def minimise(problem: Problem, start: Floats, iterations: int, tolerance: float, seed: int = 0) -> Evaluation:
    """An iteration here moves ten particles for each variable. It runs them all, whatever the tolerance."""
    return min(improvements(problem, start, iterations, seed, CONSTRICTED), key=lambda evaluation: evaluation.cost)
