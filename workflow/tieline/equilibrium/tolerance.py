"""How much of one component a liquid takes before it splits, such as the water tolerance of a fuel blend."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.equilibrium.flash import flash
from tieline.models.batch import Batch

_GRID = np.concatenate(
    [[0.0], np.geomspace(1e-9, 0.01, 8), np.linspace(0.02, 0.99, 98), 1 - np.geomspace(3e-3, 1e-9, 8)]
)
_REASONS = {
    "ok": "",
    "splits_dry": "the blend is two liquids before anything is added",
    "miscible": "it stays one liquid however much is added",
    "not_converged": "the flash found no answer",
}


@dataclass(frozen=True)
class Tolerance:
    """The added component's share of the saturated liquid. NaN unless the status is `ok`."""

    mole_fraction: Floats
    mass_fraction: Floats
    status: Any
    reason: Any

    def take(self, rows: Any) -> "Tolerance":
        return Tolerance(self.mole_fraction[rows], self.mass_fraction[rows], self.status[rows], self.reason[rows])


def tolerance(batch: Batch, blend: Floats, added: int, molar_mass: Floats) -> Tolerance:
    """`blend` (m, n) holds none of the component `added`."""
    m, n = blend.shape

    def n_liquids(rows: Any, share: Floats) -> Any:
        z = blend[rows] * (1 - share[:, None]) + share[:, None] * np.eye(n)[added]
        return flash(batch.take(rows), z).n_phases

    phases = n_liquids(np.repeat(np.arange(m), len(_GRID)), np.tile(_GRID, m)).reshape(m, len(_GRID))
    first = (phases != 1).argmax(axis=1)
    reached = phases[np.arange(m), first]
    status = np.select([reached == 0, reached == 1, first == 0], ["not_converged", "miscible", "splits_dry"], "ok")
    rows = np.flatnonzero(status == "ok")
    low, high = _GRID[first[rows] - 1], _GRID[first[rows]]
    for _ in range(30):
        middle = (low + high) / 2
        stable = n_liquids(rows, middle) == 1
        low, high = np.where(stable, middle, low), np.where(stable, high, middle)
    share = np.full(m, np.nan)
    share[rows] = low
    mass = share * molar_mass[added]
    reason = np.array([_REASONS[name] for name in status], dtype=object)
    return Tolerance(share, mass / (mass + (1 - share) * (blend @ molar_mass)), status, reason)
