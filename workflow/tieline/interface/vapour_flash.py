"""The flash with a vapour: what to doubt in its vapour pressures, and its intervals."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.data.records import normalised
from tieline.equilibrium import vapour_status
from tieline.equilibrium.ensemble import bounds, members, saturation_samples
from tieline.equilibrium.saturation import Points
from tieline.equilibrium.vapour_flash import VapourSplit, vapour_flash
from tieline.equilibrium.vapour_phase import Vapours
from tieline.models.model import Binding


@dataclass(frozen=True)
class VapourSplitIntervals(VapourSplit):
    """With 90 % bounds. For a member that lacks a phase, the model's own stands in."""

    x_low: Floats
    x_high: Floats
    w_low: Floats
    w_high: Floats
    p_split: Floats  # the share of the members with more than one liquid
    y_low: Floats
    y_high: Floats
    y_mass_low: Floats
    y_mass_high: Floats
    vapour_amount_low: Floats
    vapour_amount_high: Floats


def as_points(split: VapourSplit, z: Floats, temperature_k: Floats, pressure_pa: Floats) -> Points:
    """A feed with a vapour counts as solved."""
    return Points(temperature_k, pressure_pa, z, split.y, split.y * np.nan, (split.vapour_amount > 0).astype(np.int64))


def vapour_doubts(points: Points, vapours: Vapours) -> list[Any]:
    """Columns (m,) of why a feed has no answer, and of what speaks against one that has a vapour."""
    outside = (vapours.beyond_k(points.temperature_k) > 0) & (points.y > 0)
    return [
        vapour_status.lacking(vapours, points.x),
        vapour_status.supercritical(vapours, points.x, points.temperature_k),
        *vapour_status.doubts(points, vapours, outside),
    ]


def with_intervals(
    split: VapourSplit, points: Points, vapours: Vapours, ensemble: Binding, molar_mass: Floats
) -> VapourSplitIntervals:
    """Each liquid is compared with each member's nearest one."""
    z, pressure_pa = points.x, points.pressure_pa
    solve: Any = lambda batch, own, rows: vapour_flash(batch, own, z[rows], pressure_pa[rows])  # noqa: E731
    batch = members([ensemble], np.zeros(len(z), dtype=int), points.temperature_k)
    found: Any = saturation_samples(solve, batch, vapours, points)
    x, y, share = (
        getattr(found, name).reshape(-1, *getattr(split, name).shape) for name in ("x", "y", "vapour_amount")
    )
    distance = np.nan_to_num(np.abs(x[:, :, None] - split.x[:, :, None]).sum(axis=-1), nan=np.inf)
    x = np.take_along_axis(x, distance.argmin(axis=-1)[..., None], axis=2)
    of_liquids = *bounds(x, split.x), *bounds(normalised(x * molar_mass), normalised(split.x * molar_mass))
    p_split = (found.n_phases.reshape(-1, len(z)) > 1).mean(axis=0)
    by_mass = bounds(normalised(y * molar_mass), normalised(split.y * molar_mass))
    of_vapour = *bounds(y, split.y), *by_mass, *bounds(share, split.vapour_amount)
    return VapourSplitIntervals(*vars(split).values(), *of_liquids, p_split, *of_vapour)  # type: ignore[call-arg]
