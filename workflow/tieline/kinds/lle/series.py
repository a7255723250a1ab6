"""Tie lines of four components as ternaries, one for each composition of a mixed solvent such as ethanol + water."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from tieline.arrays import Floats
from tieline.data.records import System
from tieline.kinds.lle.phases import carrier_first, roles

# In the mass fraction of one solvent in the two. A series is weighed from one bottle, and its feeds differ by less.
_GAP, _WIDTH = 0.009, 0.03
_LEAST_MEAN_SIZE = 2


class Series(NamedTuple):
    rows: Any
    carrier: int
    solute: int
    solvents: tuple[int, int]  # the main one first
    share: float  # of the second solvent in the two, by mass
    label: str

    def merged(self, fractions: Floats) -> Floats:
        """(..., 4) to (..., 3): the carrier, the solute and the solvent."""
        solvent = fractions[..., list(self.solvents)].sum(axis=-1)
        return np.stack([fractions[..., self.carrier], fractions[..., self.solute], solvent], axis=-1)

    def ternary(self, system: System) -> System:
        own, main = system.take(self.rows), system.materials[self.solvents[0]]
        solvent = replace(main, name=" + ".join(system.names[i] for i in self.solvents))
        names = [f"{basis}_{phase}" for basis in "wx" for phase in ("I", "II", "feed")]
        fractions: Any = {name: self.merged(getattr(own, name)) for name in names}
        materials = system.materials[self.carrier], system.materials[self.solute], solvent
        return replace(own, materials=materials, **fractions)


def overall(system: System) -> Floats:
    """Each tie line's feed or, without one, its midpoint."""
    return np.where(np.isnan(system.w_feed), (system.w_I + system.w_II) / 2, system.w_feed)


def _by_solvent(system: System, carrier: int, solute: int) -> list[Series]:
    w, found = overall(system), []
    main, second = sorted({0, 1, 2, 3} - {carrier, solute}, key=lambda i: -w[:, i].sum())
    share = w[:, second] / np.maximum(w[:, main] + w[:, second], 1e-100)
    order = np.argsort(share, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(share[order]) > _GAP) + 1):
        if np.ptp(share[rows]) > _WIDTH:
            return []
        mean = float(np.median(share[rows]))
        label = f"{100 * mean:.1f} % {system.names[second]} in the {system.names[main]}"
        found.append(Series(np.sort(rows), carrier, solute, (main, second), mean, label))
    return found if len(system) >= _LEAST_MEAN_SIZE * len(found) else []


def solvent_series(system: System) -> list[Series]:
    """None unless the system has four components, two of which keep their ratio over series of tie lines."""
    if len(system.materials) != 4:
        return []
    carrier = carrier_first(system)[0]
    solutes = sorted(roles(system).solutes, key=lambda i: ("fatty" not in system.materials[i].classes, system.names[i]))
    return min(filter(None, (_by_solvent(system, carrier, solute) for solute in solutes)), key=len, default=[])
