"""Papers that measured one system at the same conditions, and found different things."""

import statistics
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from tieline.arrays import Floats
from tieline.data.kinds import specs
from tieline.data.records import System
from tieline.quality.finding import Finding, about

SAME_KELVIN = 1.0
_MOST_PEERS = 12
_MOST_POINTS = 200


class View(NamedTuple):
    """A system with its components in the order that all papers share."""

    system: System
    rows: Any
    conditions: Floats  # scaled so that points within 1 of each other are comparable
    values: Floats


@dataclass(frozen=True)
class Comparison:
    """How two papers' values are compared: by their logarithms, at the same composition, T and P."""

    limit: float  # the median difference above which they disagree
    scale: float  # from a difference to `unit`
    unit: str
    least_points: int = 2
    most_components: float = np.inf

    def measured(self, system: System, order: Any) -> tuple[list[Floats], Floats]:
        """The conditions and the values of a View, with the components in this order."""
        return [system.x_I[:, order] / 0.005, *state_of(system)], np.log(system.value)

    def differences(self, own: View, other: View, shared: Any, apart: Floats) -> Floats:
        """For the `shared` points of `own`, which are `apart` from each of the other's. NaN is no comparison."""
        return np.abs(own.values[shared] - other.values[apart.argmin(axis=1)])

    def explanation(self, own: View, other: View) -> str:
        return ""

    def view(self, system: System) -> View:
        order = np.argsort([material.identity for material in system.materials], kind="stable")
        rows = np.arange(len(system))[:: 1 + (len(system) - 1) // _MOST_POINTS]
        conditions, values = self.measured(system, order)
        return View(system, rows, np.column_stack(conditions)[rows], values[rows])

    def compared(self, own: View, other: View) -> tuple[Any, Floats]:
        """Which of its points the other paper also measured, and how far from the other's each is."""
        from scipy.spatial.distance import cdist

        apart = cdist(own.conditions, other.conditions, "chebyshev")
        shared = np.flatnonzero(apart.min(axis=1) <= 1)
        found = self.differences(own, other, shared, apart[shared]) if len(shared) else np.empty(0)
        return shared[~np.isnan(found)], found[~np.isnan(found)]


def state_of(system: System) -> list[Floats]:
    """T and P as conditions of a View."""
    return [system.T_K / SAME_KELVIN, np.fmax(system.P_Pa, 1e5) / 1e6]


def ln_fractions(system: System, order: Any) -> Floats:
    """The liquid as conditions of a View, for values that change fast with a dilute component."""
    return np.log(system.x_I[:, order] + 1e-9) / 0.05


def _box(view: View) -> list[tuple[float, float]]:
    """The lowest and highest of each condition."""
    return list(zip(view.conditions.min(axis=0).tolist(), view.conditions.max(axis=0).tolist(), strict=True))


def _apart(one: Sequence[tuple[float, float]], other: Sequence[tuple[float, float]]) -> bool:
    """Whether two boxes can hold no comparable points. That is often so, and cheaper to see than `compared`."""
    return any(low - top > 1 or bottom - high > 1 for (low, high), (bottom, top) in zip(one, other, strict=True))


def _against_peers(own: View, others: Sequence[View], how: Comparison) -> Iterator[Finding]:
    system = own.system
    least = 1 if len(system.materials) == 1 else how.least_points
    against, n_agreeing = [], 0
    for n_done, peer in enumerate(others, start=1):
        rows, gaps = how.compared(own, peer)
        if len(rows) >= least:
            if (median := statistics.median(gaps.tolist())) > how.limit:
                against.append((median, peer.system, rows))
            else:
                n_agreeing += 1
        # Where most of the others agree with a paper, the doubt is not its own, whatever the rest would say.
        if n_agreeing >= len(against) + len(others) - n_done:
            return
    if against:
        median, other, rows = min(against, key=lambda one: one[0])
        temperatures_k = system.T_K[own.rows[rows]]
        span = "-".join(dict.fromkeys(f"{one:.0f}" for one in (temperatures_k.min(), temperatures_k.max())))
        evidence = (
            f"{len(rows)} points at {span} K differ from those of {other.paper.name} by a median of "
            f"{how.scale * median:.3g} {how.unit}; papers compared: {len(against) + n_agreeing}, "
            f"of which disagree: {len(against)}"
        )
        evidence += how.explanation(own, next(one for one in others if one.system is other))
        yield about(system, "disagreement", evidence, own.rows[rows[0]], other.paper.name)


def disagreements(systems: Sequence[System], how: Comparison) -> Iterator[Finding]:
    groups = defaultdict(list)
    for system in systems:
        identities = [material.identity for material in system.materials]
        # Four components and more span a surface, on which two papers seldom take the same path.
        if all(material.parts for material in system.materials) and len(identities) <= how.most_components:
            groups[specs()[system.kind].solute_first and identities[0], *sorted(identities)].append(system)
    for group in (group for group in groups.values() if len(group) > 1):
        views = [how.view(system) for system in group]
        boxes, papers = list(map(_box, views)), [system.paper.id for system in group]
        for place, own in enumerate(views):
            following = ((place + step) % len(views) for step in range(1, min(len(views), _MOST_PEERS + 1)))
            peers = [k for k in following if papers[k] != papers[place] and not _apart(boxes[place], boxes[k])]
            yield from _against_peers(own, [views[k] for k in peers], how)
