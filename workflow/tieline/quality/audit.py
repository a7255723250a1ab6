"""The audit: slips of transcription and doubts that need more than one tie line or paper. docs/audit.md explains it."""

from collections.abc import Sequence

import numpy as np

from tieline.data.records import System, in_order
from tieline.kinds.gamma_inf import audit as logarithms
from tieline.kinds.lle.audit import activities, analogues
from tieline.kinds.lle.audit import slips as tie_lines
from tieline.quality import copies, outliers, peers, series
from tieline.quality.finding import Finding, about


def _assumed(system: System) -> list[Finding]:
    return [
        about(
            system,
            "assumed_material",
            f"{material.name} is not defined in paper.yaml, so a typical profile ({material.molar_mass:.1f} g/mol) "
            "stands in; give the paper's own under materials",
        )
        for material in system.materials
        if material.assumed
    ]


def own_findings(systems: Sequence[System]) -> list[Finding]:
    """Those that each system gives by itself."""
    with np.errstate(all="ignore"):
        found = [*activities.findings(systems), *logarithms.findings(systems)]
        for system in systems:
            own = (tie_lines if system.kind == "lle" else series).findings(system)
            explained = {one.point for one in own}
            found += [
                *_assumed(system),
                *own,
                *(one for one in outliers.findings(system) if one.point not in explained),
            ]
    return found


def compared(systems: Sequence[System]) -> list[Finding]:
    """Those that come from comparing the systems with each other, in whatever order they come."""
    systems = in_order(systems)
    with np.errstate(all="ignore"):
        return [one for test in (copies, peers, analogues) for one in test.findings(systems)]


def findings(systems: Sequence[System]) -> list[Finding]:
    """In one order, however the systems come."""
    found = [*compared(systems), *own_findings(systems)]
    return sorted(found, key=lambda one: (one.paper, one.kind, one.system, one.point or 0, one.test, one.other_paper))
