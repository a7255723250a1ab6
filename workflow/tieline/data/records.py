"""Measurements in memory: a Block as a reader found it, and a System once it is validated.

Every kind of data has the same shape: T, P, up to two phases and a feed, and one `value`. The first phase (I) is a
liquid. A kind's spec says which of the rest it has.
"""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from tieline.arrays import Floats
from tieline.compounds.materials import Material

ALL_CATEGORIES = "all"
VLE_UNCERTAINTIES = "u_T_K", "u_x", "u_P_Pa", "u_y"
COVERAGE_AT_PCT = {"95": 2.0, "99": 2.58, "68": 1.0}  # an expanded uncertainty over the standard one


def normalised(amounts: Floats) -> Floats:
    return amounts / amounts.sum(axis=-1, keepdims=True)


@dataclass(frozen=True)
class Paper:
    name: str  # the folder's name or, without a folder, the DOI
    doi: str = ""  # bare, in lower case
    citation: str = ""
    note: str = ""
    settings_json: str = "{}"  # the sections of paper.yaml that belong to a topic

    @property
    def id(self) -> str:
        """One DOI is one paper, in however many sources."""
        return self.doi or self.name

    @cached_property
    def settings(self) -> dict[str, Any]:
        return json.loads(self.settings_json)


class Rejection(NamedTuple):
    paper: str
    file: str
    row: int | None
    reason: str
    cause: str = "fault"  # or duplicate, excluded, unsupported
    kind: str = ""


class _Rows:
    """For a dataclass whose arrays all have one entry a point."""

    row: Any

    def __len__(self) -> int:
        return len(self.row)

    def copy(self) -> Self:
        """With arrays of its own. Those that are read from a table are views, which keep all of it in memory."""
        return self.take(np.arange(len(self)))

    def take(self, rows: Any) -> Self:
        this: Any = self
        values = {one.name: getattr(self, one.name) for one in fields(this)}
        return replace(this, **{name: value[rows] for name, value in values.items() if isinstance(value, np.ndarray)})


@dataclass(frozen=True, eq=False)
class Block(_Rows):
    """Rows of one file on one list of components, unchecked. NaN is a value that is not given.

    Compositions are fractions (m, n) on `basis`. `uncertainty` is a standard uncertainty: of `value` if the kind has
    one, of T for a liquidus, and otherwise the largest of the fractions'. A binodal point's `value` repeats T if that
    was measured, as a cloud temperature.
    """

    paper: Paper
    file: str
    kind: str
    materials: tuple[Material, ...]
    basis: str  # "mass" or "mole"
    row: NDArray[np.int64]
    T_K: Floats
    P_Pa: Floats
    first: Floats
    second: Floats
    feed: Floats
    value: Floats
    uncertainty: Floats
    # Standard uncertainties of a point with a vapour; x and y stand for a phase's fractions.
    u_T_K: Floats
    u_x: Floats
    u_P_Pa: Floats
    u_y: Floats


def block(paper: Paper, file: str, kind: str, materials: Any, basis: str, row: Any, **columns: Any) -> Block:
    """A Block from the columns that were given; the others are NaN."""
    m, n = len(row), len(materials)
    shapes = dict.fromkeys(("T_K", "P_Pa", "value", "uncertainty", *VLE_UNCERTAINTIES), (m,))
    filled = {name: np.full(shapes.get(name, (m, n)), np.nan) for name in (*shapes, "first", "second", "feed")}
    for name, values in columns.items():
        filled[name][...] = values
    return Block(paper, file, kind, tuple(materials), basis, np.asarray(row, dtype=np.int64), **filled)


@dataclass
class Reading:
    """What a reader returns. Every row of its input is in a block or has a rejection."""

    blocks: list[Block] = field(default_factory=list)
    rejected: list[Rejection] = field(default_factory=list)

    def add(self, other: "Reading") -> None:
        self.blocks += other.blocks
        self.rejected += other.rejected


@dataclass(frozen=True, eq=False)
class System(_Rows):
    """One paper's valid points of one kind on one list of components.

    Mole fractions x and mass fractions w are (m, n) and sum to 1; a phase that was not measured is all NaN.
    """

    paper: Paper
    kind: str
    name: str
    materials: tuple[Material, ...]
    category: str
    fatty: bool
    point: NDArray[np.int64]  # from 1
    file: NDArray[np.object_]
    row: NDArray[np.int64]
    basis: NDArray[np.object_]  # as the source gave it
    T_K: Floats
    P_Pa: Floats
    value: Floats
    uncertainty: Floats
    closure: Floats  # the largest distance of a phase's given sum from 1; NaN if each phase was left to closure
    x_I: Floats
    x_II: Floats
    x_feed: Floats
    w_I: Floats
    w_II: Floats
    w_feed: Floats
    u_T_K: Floats
    u_x: Floats
    u_P_Pa: Floats
    u_y: Floats

    @property
    def names(self) -> list[str]:
        return [material.name for material in self.materials]

    @property
    def molar_mass(self) -> Floats:
        return np.array([material.molar_mass for material in self.materials])

    def isotherms(self, within_k: float = 0.5) -> list[NDArray[np.int64]]:
        """The rows of each temperature, coldest first."""
        order = np.argsort(self.T_K, kind="stable")
        starts, rising = [0], self.T_K[order].tolist()
        for position, temperature_k in enumerate(rising):
            if temperature_k - rising[starts[-1]] > within_k:
                starts.append(position)
        return [np.sort(rows) for rows in np.split(order, starts[1:])]


def in_order(systems: Iterable[System]) -> list[System]:
    """As the table `points` has them."""
    return sorted(systems, key=lambda system: (system.paper.name, system.kind, system.name))


def of_kind(systems: Iterable[System], kind: str) -> list[System]:
    return [system for system in systems if system.kind == kind]


def as_one_category(systems: Iterable[System]) -> list[System]:
    """For a fit to all of them at once."""
    return [replace(system, category=ALL_CATEGORIES) for system in systems]


# A block with its source's place in `sources`, and the folder or archive that it came from.
Sourced = tuple[int, str, Block]
