"""What the audit reports, and the views of a system that its tests share."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from tieline.data.records import Floats, System
from tieline.kinds.lle.phases import swapped


class Finding(NamedTuple):
    paper: str
    kind: str
    system: str
    point: int | None  # None if it is about many points; `row` is then the first of them
    file: str
    row: int
    test: str
    evidence: str
    other_paper: str = ""


def about(system: System, test: str, evidence: str, first: Any = 0, other_paper: str = "") -> Finding:
    place = str(system.file[first]), int(system.row[first])
    return Finding(system.paper.name, system.kind, system.name, None, *place, test, evidence, other_paper)


def about_point(system: System, i: Any, test: str, evidence: str) -> Finding:
    return about(system, test, evidence, i)._replace(point=int(system.point[i]))


def listed(rows: Iterable[Any], most: int = 8) -> str:
    numbers = sorted(set(map(int, rows)))
    return ", ".join(map(str, numbers[:most])) + (", ..." if len(numbers) > most else "")


def as_printed(system: System) -> Floats:
    """(m, 2, n): both phases on the basis of the source."""
    by_mass = (system.basis == "mass")[:, None, None]
    return np.where(by_mass, np.stack([system.w_I, system.w_II], axis=1), np.stack([system.x_I, system.x_II], axis=1))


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
