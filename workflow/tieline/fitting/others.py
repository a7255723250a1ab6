"""The kinds of data that may take part in a fit to tie lines."""

from collections.abc import Collection, Sequence

from tieline.data.records import System, of_kind
from tieline.fitting.objective import Objective

POINTS_PER_SYSTEM = 8


def objectives_for(kinds: Collection[str], systems: Sequence[System]) -> tuple[list[Objective], list[System]]:
    """Each kind's objective with its default settings, and the systems that they can use."""
    objectives, usable = list[Objective](), list[System]()
    if "vle" in kinds:
        from tieline.kinds.vle.own_pressures import OwnPressures
        from tieline.kinds.vle.residuals import VleObjective

        objectives.append(points := VleObjective(OwnPressures(systems), points_per_system=POINTS_PER_SYSTEM))
        usable += points.usable([system for system in of_kind(systems, "vle") if len(system.materials) > 1])
    if "gamma_inf" in kinds:
        from tieline.kinds.gamma_inf.residuals import DiluteObjective

        objectives.append(DiluteObjective())
        usable += of_kind(systems, "gamma_inf")
    return objectives, usable
