"""90 % intervals from an ensemble of models that are about equally likely. All members are solved in one batch."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from tieline.arrays import Floats
from tieline.equilibrium.flash import Split, flash
from tieline.equilibrium.saturation import Points
from tieline.equilibrium.vapour_phase import Vapours
from tieline.models.batch import Batch
from tieline.models.model import Binding
from tieline.models.sampling import N_SAMPLES, draws
from tieline.properties.volatility import ln_pressure_error

# The standard deviation of ln Psat grows by this for each kelvin outside a curve's range, up to the second.
_PSAT_ERROR_PER_K, _MOST_PSAT_ERROR = 0.003, 0.3
# That of the logarithm of a fraction well below the second. No change of the pairs that suits the bulk gives as much.
_TRACE_ERROR, _TRACE = 1.0, 0.03


class SplitBounds(NamedTuple):
    x_low: Floats
    x_high: Floats
    w_low: Floats
    w_high: Floats


@dataclass(frozen=True)
class SplitIntervals(Split):
    x_low: Floats  # shaped as x
    x_high: Floats
    w_low: Floats  # the same in mass fractions
    w_high: Floats
    p_split: Floats  # the share of the members that split the feed


def members(ensembles: Sequence[Binding], mixture_of_row: Any, temperature_k: Floats) -> Batch:
    """All m rows under the first member, then all under the second, and so on."""
    joined = [replace(one, packed=one.packed.ravel()) for one in ensembles]
    batch = Batch.of(joined, of_row := np.tile(mixture_of_row, N_SAMPLES), np.tile(temperature_k, N_SAMPLES))
    member, length = np.arange(N_SAMPLES).repeat(len(temperature_k)), [one.packed.shape[1] for one in ensembles]
    return replace(batch, offset=batch.offset + member * np.array(length)[of_row])


def bounds(samples: Floats, value: Floats) -> tuple[Floats, Floats]:
    """Of (N_SAMPLES, ...) answers. They include the model's own `value`, which stands in for a missing one."""
    low, high = np.quantile(np.where(np.isnan(samples), value, samples), [0.05, 0.95], axis=0, method="hazen")
    return np.minimum(low, value), np.maximum(high, value)


def chance_of_split(batch: Batch, z: Floats, threads: int | None = None) -> Floats:
    return (flash(batch, np.tile(z, (N_SAMPLES, 1)), threads).n_phases.reshape(N_SAMPLES, -1) != 1).mean(axis=0)


def _normalised(amounts: Floats) -> Floats:
    return amounts / amounts.sum(axis=-1, keepdims=True)


def split_bounds(batch: Batch, z: Floats, split: Split, molar_mass: Floats, threads: int | None = None) -> SplitBounds:
    """Each liquid of `split` is compared with each member's nearest one, which is the feed if that does not split."""

    def by_mass(x: Floats) -> Floats:
        return _normalised(x * molar_mass[..., None, :])

    x = flash(batch, np.tile(z, (N_SAMPLES, 1)), threads).x.reshape(N_SAMPLES, *split.x.shape)
    distance = np.nan_to_num(np.abs(x[:, :, None] - split.x[:, :, None]).sum(axis=-1), nan=np.inf)
    nearest = np.take_along_axis(x, distance.argmin(axis=-1)[..., None], axis=2)
    nearest[:, split.n_phases == 1] = np.nan
    error = _TRACE_ERROR / (1 + np.maximum(nearest, by_mass(nearest)) / _TRACE)
    nearest = _normalised(nearest * np.exp(error * draws("traces", 1)[..., None, None]))
    return SplitBounds(*bounds(nearest, split.x), *bounds(by_mass(nearest), by_mass(split.x)))


def saturation_samples(
    solve: Callable[[Batch, Vapours, Any], Points], batch: Batch, vapours: Vapours, points: Points
) -> Points:
    """Each member's points, with an error of its own in each vapour pressure. `solve` gets the rows to repeat."""
    rows = np.tile(np.arange(len(points.x)), N_SAMPLES)
    beyond_k = np.nan_to_num(vapours.beyond_k(points.temperature_k))
    inside = np.array([[ln_pressure_error(one.curve) for one in own] for own in vapours.mixtures])[vapours.mixture]
    deviation = np.minimum(inside + _PSAT_ERROR_PER_K * beyond_k, _MOST_PSAT_ERROR)
    # By name, so that the order of the components does not matter.
    normal = np.array([np.hstack([draws(one.name, 1) for one in own]) for own in vapours.mixtures])[vapours.mixture]
    error = (deviation * normal.swapaxes(0, 1)).reshape(len(rows), -1)
    return solve(batch, replace(repeated := vapours.take(rows), shift=repeated.shift + error), rows)
