"""What the constraints find in a model."""

from tieline.fitting.constraints import Miscible, TwoLiquidsAtMost, violations
from tieline.fitting.known_pairs import isotherms, listed_constraints, miscible, pairs_named


def false_splits(model, pairs):
    return [fault.subjects[0] for fault in Miscible(pairs_named(pairs)).check(model)]


def held_pairs(start, settings):
    constraints = listed_constraints(start, settings, settings.stages)
    return [tuple(one.name for one in pair) for constraint in constraints for pair in constraint.pairs]


def surface_faults(model, mixture, mixing, temperatures_k):
    checks = miscible(mixing, temperatures_k), TwoLiquidsAtMost(mixture, isotherms(temperatures_k))
    return violations(model, checks)


def codes(diagnostics):
    return [one.code for one in diagnostics]
