"""A choice among many options, each scored on every paper (do Carmo 2014)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.data.records import System
from tieline.data.table import COUNT, NUMBER, OPTIONAL_NUMBER, TEXT, Table
from tieline.errors import NotCovered
from tieline.fitting.cross_validation import Duplicates, grouped_folds
from tieline.properties.blend import Blend

SEARCHES = Table(
    "property_searches",
    {"kind": TEXT, "model": TEXT, "esters": TEXT, "n_papers": COUNT, "n_points": COUNT, "best": TEXT}
    | {"fit_aard_pct": NUMBER, "held_out_aard_pct": OPTIONAL_NUMBER},
    order=("kind", "model", "esters"),
)


@dataclass(frozen=True)
class Search:
    """Each option's summed error in percent on each paper, and how many points that is of: (options, papers)."""

    options: Sequence[Any]
    papers: list[str]
    total: Floats
    count: Floats
    duplicates: Duplicates

    def aard(self, papers: Any = slice(None)) -> Floats:
        """Infinite for an option that fails on a point, or has none."""
        with np.errstate(all="ignore"):
            values = self.total[:, papers].sum(axis=1) / self.count[:, papers].sum(axis=1)
        return np.where(np.isfinite(values), values, np.inf)

    @property
    def ranking(self) -> Any:
        return np.argsort(self.aard(), kind="stable")

    def best(self, papers: Any = slice(None)) -> int:
        return int(self.aard(papers).argmin())

    def summary(self, kind: str, model: str, esters: str, best: str) -> tuple[Any, ...]:
        """Its row of `property_searches`."""
        counts, held_out = (len(self.papers), int(self.count[self.best()].sum())), self.held_out_aard
        return kind, model, esters, *counts, best, self.aard().min(), held_out if np.isfinite(held_out) else np.nan

    @property
    def held_out_aard(self) -> float:
        """Each paper, with its copies, under the option that is best on all the others."""
        folds = [
            np.isin(self.papers, fold) for fold in grouped_folds(self.papers, len(self.papers), 0, self.duplicates)
        ]
        total, count = (sum(rows[self.best(~fold), fold].sum() for fold in folds) for rows in (self.total, self.count))
        return float(total / count) if count else np.nan


def blend_of(system: System) -> Blend:
    """Raises NotCovered, naming a component that is no ester."""
    return Blend.of(system.materials, system.x_I, system.T_K, system.P_Pa)


def ester_blends(systems: Sequence[System]) -> Iterator[tuple[System, Blend]]:
    for system in systems:
        try:
            blend = blend_of(system)
            blend.only_esters("")
            blend.critical()
        except NotCovered:
            continue
        yield system, blend
