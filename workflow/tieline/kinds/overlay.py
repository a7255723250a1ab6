"""All papers' points of one kind on one mixture, and what the kinds share in drawing them together."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from tieline.arrays import Floats
from tieline.data.records import System
from tieline.equilibrium.ensemble import members
from tieline.figures import Curves, Trace, along_curves
from tieline.interface.mixture import Mixture
from tieline.models.batch import Batch

MOST_MODELLED = 6  # curves of one diagram that get the model's line, which are those with most papers


def reordered(system: System, order: Sequence[int]) -> System:
    phases = {name: getattr(system, name)[:, order] for name in ("x_I", "x_II", "x_feed", "w_I", "w_II", "w_feed")}
    return replace(system, materials=tuple(system.materials[i] for i in order), **phases)


class Deviations(NamedTuple):
    """A model's error at each point of a system; NaN where it has none."""

    label: str  # with its unit
    values: Floats
    limit: float = np.inf  # of the difference between two papers' at like conditions, past which they disagree


@dataclass(frozen=True)
class Overlay:
    systems: Sequence[System]  # with their components in one order
    mix: Mixture | None = None  # under the default model, if that covers it
    beside: Mapping[str, Sequence[System]] = field(default_factory=dict)  # of the kinds in the spec's `beside`
    first: Sequence[int] = ()  # where each system's own first component now is

    @cached_property
    def points(self) -> System:
        """All of them as one system."""
        head = self.systems[0]
        arrays = [one.name for one in fields(head) if isinstance(getattr(head, one.name), np.ndarray)]
        joined: Any = {name: np.concatenate([getattr(one, name) for one in self.systems]) for name in arrays}
        return replace(head, **joined)

    @cached_property
    def paper(self) -> Any:
        ids = np.array([system.paper.id for system in self.systems], dtype=object)
        return np.repeat(ids, list(map(len, self.systems)))

    def by_evidence(self, curves: Curves) -> list[tuple[str, Any]]:
        """Those with most papers first, and then those with most points. A page opens on the first."""
        return sorted(curves, key=lambda curve: (-len(set(self.paper[curve[1]])), -len(curve[1])))

    def by_paper(self, x: Floats, y: Floats, curves: Curves = (), name: str = "") -> Iterator[Trace]:
        """A trace of points for each paper."""
        shown = np.isfinite(x + y)
        for paper in dict.fromkeys(self.paper[shown]):
            own = shown & (self.paper == paper)
            parts = [(label, rows[own[rows]]) for label, rows in curves if own[rows].any()]
            if parts or not curves:
                trace = along_curves(x, y, parts, name=name) if curves else Trace(x[own], y[own], name=name)
                yield replace(trace, paper=paper)

    def ensemble(self, kind: str, temperature_k: Floats) -> Batch:
        """These rows under each member of the model's ensemble in turn."""
        assert self.mix
        return members([self.mix.ensemble(kind)], np.zeros(len(temperature_k), dtype=int), temperature_k)


def isotherms(system: System, within_k: float = 0.5) -> list[tuple[str, Any]]:
    return [(f"{np.median(system.T_K[rows]):.5g} K", rows) for rows in system.isotherms(within_k)]


def band(one_side: tuple[Floats, Floats], other_side: tuple[Floats, Floats], model: str, curve: str = "") -> Trace:
    """The area between two lines, each given as x and y."""
    known = np.isfinite(np.sum([*one_side, *other_side], axis=0))
    x, y = (np.concatenate([a[known], b[known][::-1]]) for a, b in zip(one_side, other_side, strict=True))
    return Trace(x, y, "band", model, "90 % interval", on_curve(curve, len(x)))


def on_curve(label: str, n_points: int) -> list[tuple[str, int]]:
    return [(label, n_points)] if label else []


def at_points(system: System, run: Any, values: Floats) -> Floats:
    """A column of one model's predictions, which may lack some points, with an entry for each."""
    found = np.full((len(system), *values.shape[1:]), np.nan)
    found[run.columns["point"] - 1] = values
    return found
