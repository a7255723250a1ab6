"""Measured vapour-liquid points as arrays, with their vapour pressures and whether gamma-phi holds for them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from tieline.arrays import Floats
from tieline.data.points import PointSet, by_size
from tieline.data.records import System
from tieline.equilibrium import vapour_status
from tieline.equilibrium.vapour_phase import Vapours
from tieline.equilibrium.vapour_status import first_of, naming, where
from tieline.kinds.vle.own_pressures import PURE, OwnPressures
from tieline.kinds.vle.settings import Conditions
from tieline.models.model import Model
from tieline.properties.volatility import as_fitted_with, own_curves

# A component with less of the pressure by Raoult's law may have a poor vapour pressure and do no harm.
_MATTERS = 0.003
# Nearer its critical point a liquid is too compressible for an activity model.
_NEAR_CRITICAL = 0.97


@dataclass(frozen=True)
class Measured(PointSet):
    """The points of systems of one size."""

    temperature_k: Floats
    pressure_pa: Floats
    x: Floats
    y: Floats
    vapours: Vapours
    status: Any  # ok, or why no model can answer it
    reason: Any  # of the status, or what to doubt
    scored: Any  # whether it may judge or fit a model
    sloped: Any  # whether its vapour pressures are known at other temperatures too

    @classmethod
    def by_size(cls, systems: Sequence[System], own: OwnPressures, conditions: Conditions) -> Iterator[Self]:
        for group in by_size(systems):
            with np.errstate(all="ignore"):
                points = cls._of(group, own, conditions)
            yield points

    @classmethod
    def _of(cls, points: PointSet, own: OwnPressures, conditions: Conditions) -> Self:
        systems, of_row, index = points.systems, points.system, points.index
        t_k, p_pa, x, y = map(points.column, ("T_K", "P_Pa", "x_I", "x_II"))
        pressures = [own.of(system) for system in systems]
        shift = np.concatenate([one.shift for one in pressures])
        vapours = Vapours.of([one.volatilities for one in pressures], of_row, conditions.vapour, shift)
        partial_pa = np.where(x > 0, x * np.exp(vapours.ln_saturation(t_k)), 0.0)
        matters = (x > 0) & ~(partial_pa < _MATTERS * partial_pa.sum(axis=1, keepdims=True)) | (y > _MATTERS)
        beyond_k, limit_pa = vapours.beyond_k(t_k), conditions.max_pressure_pa
        too_far = vapour_status.extrapolated(vapours, matters & (beyond_k > vapours.reach_k))
        near = (x > 0) & (t_k[:, None] > _NEAR_CRITICAL * vapours.critical_k)
        status, reason = first_of(
            ("flagged", np.concatenate([own.flags(system) for system in systems])),
            ("pure", where(x.max(axis=1) > PURE, "a pure compound says nothing about mixing")),
            ("supercritical", vapour_status.supercritical(vapours, x, t_k)),
            ("no_vapour_pressure", vapour_status.lacking(vapours, x)),
            (
                "supercritical",
                naming(vapours, "supercritical", near, lambda one: f"{one.name} is within 3 % of its critical T"),
            ),
            ("high_pressure", where(p_pa > limit_pa, f"P is above the limit of {limit_pa / 1e6:g} MPa")),
            ("no_vapour_pressure", too_far),
        )
        dimers = vapour_status.dimers(vapours, t_k, partial_pa)
        far_off = (x > 0) & vapours.with_caution  # a curve that is far too low would seem not to matter
        unreliable = np.where(dimers != "", dimers, vapour_status.unchecked(vapours, matters | far_off))
        doubt = np.where(unreliable != "", unreliable, vapour_status.extrapolated(vapours, matters & (beyond_k > 0.5)))
        doubt = np.where(doubt != "", doubt, vapour_status.cautions(vapours, x > 0))
        answered = status == "ok"
        labels = status, np.where(answered, doubt, reason), answered & (unreliable == "")
        return cls(systems, of_row, index, t_k, p_pa, x, y, vapours, *labels, (vapours.reach_k > 1).all(axis=1))

    def vapours_under(self, model: Model) -> Vapours:
        """With the curves that this model holds only with, if it has any."""
        if not own_curves(model):
            return self.vapours
        pairs = zip(self.systems, self.vapours.mixtures, strict=True)
        mixtures = [as_fitted_with(model, system.materials, found) for system, found in pairs]
        kept = np.array(
            [[a is b for a, b in zip(*pair, strict=True)] for pair in zip(mixtures, self.vapours.mixtures, strict=True)]
        )
        shift = np.where(kept[self.system], self.vapours.shift, 0.0)
        return Vapours.of(mixtures, self.system, "srk" if self.vapours.real else "ideal", shift)

    def of_systems(self) -> Iterator[tuple[System, Self]]:
        starts = np.flatnonzero(np.diff(self.system, prepend=-1))
        for first, stop in zip(starts, [*starts[1:], len(self)], strict=False):
            yield self.systems[self.system[first]], self.take(slice(first, stop))

    def ln_gamma(self) -> Floats:
        """What the measured T, P, x and y imply; NaN without y, and for a component that either phase lacks."""
        ln_f = self.vapours.ln_effective(self.temperature_k, self.pressure_pa, np.where(np.isnan(self.y), 0, self.y))
        with np.errstate(all="ignore"):
            found = np.log(self.y * self.pressure_pa[:, None] / self.x) - ln_f
        return np.where(np.isfinite(found), found, np.nan)
