"""Flash measured tie lines and pair the calculated phases with the measured ones (Dantas 2018, section 6)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from tieline.arrays import Floats, Integers
from tieline.compounds.materials import Material
from tieline.data.points import PointSet, by_size
from tieline.data.records import System, normalised
from tieline.equilibrium.flash import Split

_PAIRS = np.array([(0, 1), (1, 0), (0, 2), (2, 0), (1, 2), (2, 1)])


def expanded(system: System) -> tuple[Material, ...]:
    """The components that a model sees: a material with `expand` comes as its compounds."""
    return tuple(part for material in system.materials for part, _ in material.split())


def mass_shares(system: System) -> Floats:
    """(n, N): the share of each measured component's mass that is each of the model's components."""
    parts = [(i, share) for i, material in enumerate(system.materials) for _, share in material.split()]
    shares = np.zeros((len(system.materials), len(parts)))
    for j, (i, share) in enumerate(parts):
        shares[i, j] = share
    return shares


def feed_mass_fractions(system: System, feed: str) -> Floats:
    """`midpoint` by mass; `thesis`, one mole of each phase; or `measured`, with the midpoint where there is none."""
    if feed == "thesis":
        return normalised((system.x_I + system.x_II) * system.molar_mass)
    midpoint = (system.w_I + system.w_II) / 2
    return np.where(np.isnan(system.w_feed), midpoint, system.w_feed) if feed == "measured" else midpoint


@dataclass(frozen=True)
class TieLines(PointSet):
    """The tie lines of systems of one size, with n measured components and N in the model."""

    temperature_k: Floats
    w: Floats  # (m, 2, n), measured
    w_feed: Floats  # (m, n)
    shares: Floats  # (m, n, N)
    molar_mass: Floats  # (m, N)

    @classmethod
    def by_size(cls, systems: Sequence[System], feed: str = "midpoint") -> Iterator[Self]:
        for points in by_size(systems, lambda system: (len(system.materials), len(expanded(system)))):
            group, of_row = points.systems, points.system
            yield cls(
                group,
                of_row,
                points.index,
                np.concatenate([system.T_K for system in group]),
                np.concatenate([np.stack([system.w_I, system.w_II], axis=1) for system in group]),
                np.concatenate([feed_mass_fractions(system, feed) for system in group]),
                np.array([mass_shares(system) for system in group])[of_row],
                np.array([[part.molar_mass for part in expanded(system)] for system in group])[of_row],
            )

    def mole_fractions(self, w: Floats) -> Floats:
        """The model's (m, phases, N) from measured mass fractions (m, phases, n)."""
        return normalised(w @ self.shares / self.molar_mass[:, None])

    @property
    def z(self) -> Floats:
        return self.mole_fractions(self.w_feed[:, None])[:, 0]

    def summed(self, of_parts: Floats) -> Floats:
        """(m, phases, N) to (m, phases, n)."""
        return of_parts if self.shares.shape[1] == self.shares.shape[2] else of_parts @ (self.shares > 0).mT

    def matched(self, split: Split) -> tuple[Floats, Integers]:
        """The calculated mass fractions (m, 2, n), and which of the split's phases they are (m, 2).

        Of all ways to pair the phases the nearest counts. Without a split, both phases are the feed.
        """
        w = self.summed(normalised(split.x * self.molar_mass[:, None]))
        squares = ((w[:, :, None] - self.w[:, None]) ** 2).sum(axis=-1)
        costs = squares[:, _PAIRS[:, 0], 0] + squares[:, _PAIRS[:, 1], 1]
        phases = _PAIRS[np.argmin(np.where(np.isnan(costs), np.inf, costs), axis=1)]
        calculated = w[np.arange(len(w))[:, None], phases]
        return np.where((split.n_phases > 1)[:, None, None], calculated, self.w_feed[:, None]), phases
