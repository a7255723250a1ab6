"""Which phase of a tie line is which, and what each component does there."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from tieline.arrays import Floats
from tieline.data.records import System


class Roles(NamedTuple):
    """Positions among a system's components. The carrier is the oil of an oil + alcohol system."""

    carrier: int  # marks phase I
    solvent: int  # marks phase II
    solutes: tuple[int, ...]


def swapped(system: System) -> np.ndarray:
    """The tie lines whose phases are the other way round from those of most of the system."""
    along = system.w_I - system.w_II
    side = along @ np.linalg.eigh(along.T @ along)[1][:, -1]
    return side * (np.sign(side).sum() or side[0]) < 0


def oriented(system: System) -> tuple[Floats, Floats]:
    """w_I and w_II with every tie line the same way round."""
    turn = swapped(system)[:, None]
    return np.where(turn, system.w_II, system.w_I), np.where(turn, system.w_I, system.w_II)


@lru_cache(maxsize=20_000)
def roles(system: System) -> Roles:
    """From the data, since the order of a table's columns says nothing.

    The carrier and the solvent are those that favour their phase most, by the difference in mass fraction weighted
    with its share of the sum: a solute can be plentiful, but it is in both phases.
    """
    first, second = (phase.mean(axis=0) for phase in oriented(system))
    preference = (first - second) * np.abs(first - second) ** 2 / np.maximum(first + second, 1e-100) ** 2
    order = np.argsort(-preference, kind="stable").tolist()
    return Roles(order[0], order[-1], tuple(sorted(order[1:-1])))


def carrier_first(system: System) -> tuple[int, int]:
    """The two main components, whichever phase is called I: the fatty one first, else water, an alkane, the heavier."""

    def rank(i: int) -> tuple[object, ...]:
        one = system.materials[i]
        return *(name in one.classes for name in ("fatty", "water", "alkane")), one.molar_mass, one.identity

    solvent, carrier = sorted(roles(system)[:2], key=rank)
    return carrier, solvent


def turned(phases: Floats, rows: Any) -> Floats:
    return np.where(rows[:, None, None], phases[:, ::-1], phases)


def oriented_mass(system: System) -> Floats:
    """(m, 2, n), with every tie line the same way round."""
    return turned(np.stack([system.w_I, system.w_II], axis=1), swapped(system))


def states(system: System) -> list[Any]:
    """The rows of each temperature and pressure."""
    level = np.round(np.log(np.fmax(system.P_Pa, 2e5) / 2e5) / 0.05)  # a liquid hardly feels less than 2 bar
    if not level.any():
        return system.isotherms()
    return [rows[level[rows] == one] for rows in system.isotherms() for one in np.unique(level[rows])]
