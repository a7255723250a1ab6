"""The points of several systems as the rows of arrays, which is how models and fits take them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from tieline.data.records import System


@dataclass(frozen=True)
class PointSet:
    """Each field but the first has one entry a point, also in a subclass."""

    systems: tuple[System, ...]
    system: NDArray[np.int64]  # into `systems`
    index: NDArray[np.int64]  # within its system

    @staticmethod
    def of(systems: Sequence[System]) -> "PointSet":
        of_row = np.repeat(np.arange(len(systems)), [len(system) for system in systems])
        return PointSet(tuple(systems), of_row, np.arange(len(of_row)) - np.searchsorted(of_row, of_row))

    def __len__(self) -> int:
        return len(self.system)

    def take(self, rows: Any) -> Self:
        values = {one.name: getattr(self, one.name) for one in fields(self)[1:]}
        return replace(self, **{k: v[rows] if isinstance(v, np.ndarray) else v.take(rows) for k, v in values.items()})

    @cached_property
    def rows(self) -> NDArray[np.int64]:
        """Each point's place among all points of `systems`."""
        return np.cumsum([0, *map(len, self.systems)])[self.system] + self.index

    def column(self, name: str) -> Any:
        """A field of System, such as T_K or x_I."""
        return np.concatenate([getattr(system, name) for system in self.systems])[self.rows]

    @property
    def paper(self) -> Any:
        return np.array([system.paper.id for system in self.systems], dtype=object)[self.system]


def by_size(
    systems: Iterable[System], size: Callable[[System], Any] = lambda one: len(one.materials)
) -> list[PointSet]:
    """One set for each number of components, so that compositions stack."""
    groups = defaultdict(list)
    for system in systems:
        groups[size(system)].append(system)
    return [PointSet.of(group) for _, group in sorted(groups.items())]
