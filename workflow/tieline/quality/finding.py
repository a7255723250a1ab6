"""What the audit reports, and the views of a system that its tests share."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from tieline.arrays import Floats
from tieline.data.records import System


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


def assumed_materials(system: System) -> list[Finding]:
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
