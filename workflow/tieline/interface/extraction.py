"""Extraction and washing: what a cascade of stages delivers, and what it takes to meet a target."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from functools import cache
from math import log
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tieline.arrays import Floats
from tieline.diagnostics import Diagnostic, tell
from tieline.equilibrium.cascade import MAX_STAGES, Cascade, Profile
from tieline.errors import InputError, did_you_mean
from tieline.interface.base import BaseMixture, _floats
from tieline.interface.doubts import unfit_for

_RATIOS = 0.01, 100.0  # of solvent to feed, that a search covers
_STRIDE = 1.5
_WHY = {
    "no_split": "stage {} does not split into two liquids",
    "three_liquids": "stage {} forms three liquids",
    "not_converged": "the stages reach no steady state",
}


@dataclass(frozen=True, eq=False)
class Outcome:
    """Masses are in the unit of the feed's."""

    raffinate: Floats  # (n,)
    extract: Floats  # (n,); of a cross-current cascade, all extracts together
    solvent_free: Floats  # (n,), the raffinate's mass fractions without the solvent's components
    loss: float  # the share of the feed's carrier, such as its neutral oil, that leaves with the extract
    solvent_ratio: float  # by mass, to the feed
    stages: Any


@dataclass(frozen=True, eq=False)
class Column(Outcome):
    """Unless the status is `ok`, the results are NaN and `reason` says why."""

    status: str  # ok, no_split, three_liquids, not_converged or target_not_met
    reason: str
    feed: Floats
    solvent: Floats
    carrier: Any  # (n,), marks the components that `loss` counts
    stage_raffinates: Floats  # (stages, n), from the stage that the feed enters
    stage_extracts: Floats
    # With `interval`: the ends of the 90 % intervals where the column works, and the chance that it does.
    low: Outcome | None = None
    high: Outcome | None = None
    p_feasible: float | None = None


@dataclass(frozen=True)
class _Task:
    cascade: Cascade
    cross_current: bool
    carrier: Any
    limits: Floats  # (n,), solvent-free mass fractions; infinite for a component without a target

    @property
    def is_solvent(self) -> Any:
        feed, solvent = self.cascade.feed, self.cascade.solvent
        return solvent / solvent.sum() > feed / feed.sum()

    def column(self, stages: int, ratio: float | None = None) -> Column:
        feed, solvent = self.cascade.feed, self.cascade.solvent
        solvent = solvent if ratio is None else solvent * ratio * feed.sum() / solvent.sum()
        cascade = replace(self.cascade, solvent=solvent)
        profile: Profile = (cascade.cross_current if self.cross_current else cascade.counter_current)(stages)
        flows = profile.flows if profile.status == "ok" else np.full_like(profile.flows, np.nan)
        raffinate, extract = flows[-1, 0], flows[:, 1].sum(axis=0) if self.cross_current else flows[0, 1]
        kept, loss = raffinate * ~self.is_solvent, 1 - raffinate[self.carrier].sum() / feed[self.carrier].sum()
        reason = _WHY.get(profile.status, "").format(profile.stage)
        outcome = raffinate, extract, kept / kept.sum(), float(loss), float(solvent.sum() / feed.sum()), stages
        told = profile.status, reason and Diagnostic(profile.status, reason)
        return Column(*outcome, *told, feed, solvent, self.carrier, flows[:, 0], flows[:, 1])

    def excess(self, column: Column) -> float:
        """ln of the largest content over its limit. A column that does not work is far from its target."""
        return log(max((column.solvent_free / self.limits).max(), 1e-300)) if column.status == "ok" else 50.0

    def _missed(self, tried: list[Column], within: str) -> Column:
        place = int(np.argmin(list(map(self.excess, tried))))
        best = tried[place]
        if best.status != "ok":
            return best
        reason = (
            f"the target cannot be met {within}: the raffinate comes no nearer than {np.exp(self.excess(best)):.3g} "
            f"times the limit, with {best.stages} stage(s) and {best.solvent_ratio:.3g} kg of solvent a kg of feed"
        )
        if failed := [one for one in tried[place:] if one.status != "ok"]:
            reason += f"; beyond that, {failed[0].reason}"
        results = "raffinate", "extract", "solvent_free", "loss", "stage_raffinates", "stage_extracts"
        blank = {name: getattr(best, name) * np.nan for name in results}
        return replace(best, **blank, status="target_not_met", reason=Diagnostic("target_not_met", reason))

    def least_solvent(self, stages: int, start: float = _RATIOS[0]) -> Column:
        from scipy.optimize import brentq

        at: Callable[[float], Column] = cache(lambda ratio: self.column(stages, ratio))
        while start > _RATIOS[0] and self.excess(at(start)) <= 0:
            start /= _STRIDE
        tried = [at(ratio := start)]
        while self.excess(tried[-1]) > 0:
            if ratio > _RATIOS[1]:
                return self._missed(tried, "with any amount of this solvent")
            tried.append(at(ratio := ratio * _STRIDE))
        if ratio == start:
            return tried[-1]
        # The far side of the root, since it may be the edge of the ratios at which the stages split.
        found = brentq(lambda one: self.excess(at(one)), ratio / _STRIDE, ratio, rtol=1e-7) * (1 + 3e-7)
        return at(found) if self.excess(at(found)) <= 0 else tried[-1]

    def fewest_stages(self) -> Column:
        tried: list[Column] = []
        for stages in range(1, MAX_STAGES + 1):
            tried.append(self.column(stages))
            if self.excess(tried[-1]) <= 0:
                return tried[-1]
            is_pinched = stages > 3 and self.excess(tried[-2]) - self.excess(tried[-1]) < 1e-4
            if tried[-1].status != "ok" or is_pinched:
                break
        return self._missed(tried, f"with this much solvent in up to {MAX_STAGES} stages")

    def solved(self, stages: int | None, near: Column | None = None) -> Column:
        if stages is None:
            return self.fewest_stages()
        if np.isinf(self.limits).all():
            return self.column(stages)
        return self.least_solvent(stages, near.solvent_ratio / _STRIDE if near else _RATIOS[0])


def _with_interval(column: Column, others: list[Column]) -> Column:
    if not (working := [one for one in others if one.status == "ok"]):
        return replace(column, p_feasible=0.0)
    ends = {}
    for name in (one.name for one in fields(Outcome)):
        method: Any = "nearest" if name == "stages" else "linear"
        low, high = np.percentile([getattr(one, name) for one in working], [5, 95], axis=0, method=method)
        own = getattr(column, name) if column.status == "ok" else low
        ends[name] = np.minimum(low, own), np.maximum(high, own)
    low, high = (Outcome(**{name: both[side] for name, both in ends.items()}) for side in (0, 1))
    return replace(column, low=low, high=high, p_feasible=len(working) / len(others))


class Extraction(BaseMixture):
    def _masses(self, masses: ArrayLike, what: str) -> Floats:
        if (fractions := self.fractions(masses)).ndim != 1:
            raise InputError(f"The {what} is one mass for each component")
        return fractions * _floats(masses, what).sum()

    def _limits(self, target: Mapping[str, float] | None) -> Floats:
        if not isinstance(target or {}, Mapping):
            raise InputError("target maps components to mass fractions, as {'oleic acid': 0.003}")
        limits, names = np.full(len(self.names), np.inf), [name.casefold() for name in self.names]
        for name, limit in (target or {}).items():
            if (meant := self._meant_by(str(name), names)) not in names:
                raise InputError(f"The target names {name!r}, which is no component.{did_you_mean(str(name), names)}")
            if not 0 < _floats(limit, "A target") < 1:
                raise InputError(f"A target is a mass fraction between 0 and 1, as 0.003 for 0.3 %, not {limit}")
            limits[names.index(meant)] = limit
        return limits

    def extract(
        self,
        feed: ArrayLike,
        solvent: ArrayLike,
        T: float,
        stages: int | None = None,
        *,
        target: Mapping[str, float] | None = None,
        cross_current: bool = False,
        efficiency: float = 1.0,
        interval: bool = False,
    ) -> Column:
        """A cascade at one temperature. `feed` and `solvent` are masses (n,); cross-current stages share the solvent.

        `target` has the most of some components that the solvent-free raffinate may hold, as mass fractions. With
        `stages` it finds the least solvent of the given composition, and without them the fewest stages.
        """
        feed, solvent, limits = self._masses(feed, "feed"), self._masses(solvent, "solvent"), self._limits(target)
        if stages is None and not target:
            raise InputError("Give the number of stages, a target, or both")
        if stages is not None and stages not in range(1, MAX_STAGES + 1):
            raise InputError(f"stages must be a whole number from 1 to {MAX_STAGES}, not {stages}")
        if not 0 < efficiency <= 1:
            raise InputError(f"The stage efficiency is above 0 and at most 1, not {efficiency}")
        if len(temperature_k := self._at(feed + solvent, T)[0].temperature_k) != 1:
            raise InputError("A cascade is at one temperature")
        cascade = Cascade(self.binding, self.molar_mass, temperature_k[0], feed, solvent, efficiency)
        task = _Task(cascade, cross_current, None, limits)
        if np.allclose(feed / feed.sum(), solvent / solvent.sum()):
            raise InputError("The feed and the solvent are the same mixture")
        if (wrong := task.is_solvent & np.isfinite(limits)).any():
            raise InputError(f"{self.names[wrong.argmax()]} is part of the solvent, so it can have no target")
        is_kept = ~task.is_solvent & np.isinf(limits)
        if not (feed * is_kept).any():
            raise InputError("The target names every component of the feed, so nothing would be left")
        main = self.materials[np.argmax(feed * is_kept)]
        alike = [one is main or ("fatty" in main.classes and one.sort == main.sort) for one in self.materials]
        task, stages = replace(task, carrier=is_kept & alike), stages and int(stages)
        column = task.solved(stages)
        self._doubt_splits(temperature_k, self.mole_fractions(feed + solvent)[None], np.array([column.status == "ok"]))
        tell(unfit_for(self.model, "split"))
        if not interval:
            return column
        near = column if column.status == "ok" else None
        ensemble = self.ensemble("lle", feed + solvent)
        tasks = (
            replace(task, cascade=replace(cascade, binding=replace(ensemble, packed=one))) for one in ensemble.packed
        )
        return _with_interval(column, [one.solved(stages, near) for one in tasks])
