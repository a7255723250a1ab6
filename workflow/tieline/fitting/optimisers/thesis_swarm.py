"""The swarm of the ethanol-distillation thesis (its equations 33 and 34). Nothing damps it, so it need not settle."""

from tieline.arrays import Floats
from tieline.fitting.optimisers.particle_swarm import Rule, improvements
from tieline.fitting.problem import Evaluation, Problem

UNDAMPED = Rule(1.0, 3.0, 1.0)


def minimise(problem: Problem, start: Floats, iterations: int, tolerance: float, seed: int = 0) -> Evaluation:
    return min(improvements(problem, start, iterations, seed, UNDAMPED), key=lambda evaluation: evaluation.cost)
