"""Faults planted in real ternary systems: the share that the audit finds, and its alarms on untouched systems."""

import zlib

import numpy as np

from tests.benchmarks._timing import has_corpus, report
from tests.planted import FAULTS, longest_isotherm
from tests.support import CORPUS, read
from tieline.kinds.lle.audit import activities, analogues
from tieline.pipeline.check import audit_findings as findings


def is_scored(system):
    """The audit's limits and weights were set on the other half of the papers."""
    return zlib.crc32(system.paper.id.encode()) % 2 == 1


def _keys(found, system):
    return {(one.test, one.point) for one in found if (one.paper, one.system) == (system.paper.name, system.name)}


def _similar(system, everything):
    own = {material.identity for material in system.materials}
    others = (one for one in everything if one.kind == "lle" and one.paper.id != system.paper.id)
    return [one for one in others if sum(material.identity in own for material in one.materials) >= 2]


def measure(everything, chosen):
    """A fault is found if the faulty system has a new finding. Only the test of analogues sees other real papers."""
    ternaries = [s for s in everything if s.kind == "lle" and len(s.materials) == 3 and chosen(s)]
    systems = [system for system in ternaries if len(longest_isotherm(system)) >= 5]
    names = {(system.paper.name, system.name) for system in systems}
    alarms = [one for one in findings(everything) if one.kind == "lle" and (one.paper, one.system) in names]
    before = [_keys(findings([system]), system) for system in systems]
    with np.errstate(all="ignore"):
        covered = {id(system) for system, *_ in activities.measured(systems)}
    report("untouched systems", len(systems))
    for plant, test in FAULTS.items():
        random, outcomes = np.random.default_rng(0), []
        for system, earlier in zip(systems, before, strict=True):
            if planted := plant(system, random):
                new = {name for name, _ in _keys(findings(planted), planted[0]) - earlier}
                if test == "basis":
                    context = [*planted, *_similar(system, everything)]
                    new |= {name for name, _ in _keys(analogues.findings(context), system) - _keys(alarms, system)}
                outcomes.append((bool(new), test in new, id(system) in covered))
        found, named, has_model = np.array(outcomes).T
        report(f"{plant.__name__}: found, of {len(found)}", 100 * found.mean(), "%", at_least=90)
        report("  and named rightly", 100 * named.mean(), "%")
        if plant.__name__ in ("basis", "swapped_columns"):
            report(f"  found, of the {has_model.sum()} that UNIFAC covers", 100 * found[has_model].mean(), "%")
    for test in (*dict.fromkeys(FAULTS.values()), None):
        doubted = {(one.paper, one.system) for one in alarms if test in (one.test, None)}
        report(f"alarms on untouched systems: {test or 'any test'}", 100 * len(doubted) / len(systems), "%", at_most=5)


def main():
    if has_corpus():
        measure(read(CORPUS / "oils-biodiesel", CORPUS / "thermoml-tables")[0], is_scored)
