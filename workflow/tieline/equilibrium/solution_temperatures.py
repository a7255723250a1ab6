"""The temperatures at which a liquid begins to split: its cloud point, and a binary's critical solution points."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from tieline.arrays import Floats, Integers
from tieline.equilibrium.binary_gaps import of_ratios
from tieline.equilibrium.flash import flash
from tieline.equilibrium.nearest_binodal import edge_liquids
from tieline.models.batch import Batch
from tieline.models.model import Binding

SEARCH_K = 100.0
_REACHES_K = 8.0, 25.0, 55.0, SEARCH_K
_WITHIN_K = 0.1


def cloud_temperature(batch: Batch, x: Floats, splits: Any) -> Floats:
    """The temperature nearest to the batch's at which each liquid x (m, n) turns from one liquid to two, or back.

    `splits` says which are two at the batch's own. NaN if there is none within SEARCH_K.
    """

    def changed(rows: Integers, shift_k: Floats) -> Any:
        there = replace(batch.take(rows), temperature_k=np.maximum(batch.temperature_k[rows] + shift_k, 1.0))
        n_phases = flash(there, x[rows], threads=1).n_phases
        return (n_phases > 0) & ((n_phases > 1) != splits[rows])

    found_k, left = np.full(len(x), np.inf), np.arange(len(x))
    for inner_k, outer_k in zip((0.0, *_REACHES_K), _REACHES_K, strict=False):
        for sign in (1.0, -1.0):
            rows = left[changed(left, np.full(len(left), sign * outer_k))]
            middle_k, half_k = np.full(len(rows), sign * (inner_k + outer_k) / 2), (outer_k - inner_k) / 2
            while half_k > _WITHIN_K and len(rows):
                half_k /= 2
                middle_k += sign * np.where(changed(rows, middle_k), -half_k, half_k)
            found_k[rows] = np.where(np.abs(middle_k) < np.abs(found_k[rows]), middle_k, found_k[rows])
        left = left[np.isinf(found_k[left])]
    return np.where(np.isinf(found_k), np.nan, batch.temperature_k + found_k)


class CriticalPoint(NamedTuple):
    kind: str  # "UCST", above which the two mix, or "LCST", below which they do
    T_K: float
    x: float  # of the first component


def _least_slope(binding: Binding, molar_mass: Floats, temperatures_k: Floats) -> tuple[Floats, Floats]:
    """The least d(ln a1)/d(ln x1) at each temperature, which is negative in a gap, and the x1 that has it."""
    batch, every = Batch.single(binding, temperatures_k), np.arange(len(temperatures_k))
    centre = np.full(len(every), np.log(molar_mass[1] / molar_mass[0]))
    for reach in (6.0, 0.5, 0.04):
        ln_ratio = centre[:, None] + np.linspace(-reach, reach, 25)
        x = of_ratios(np.exp(ln_ratio))
        slope = np.nan_to_num(1 - batch.ln_gamma_and_jacobian(x)[1][..., 0, 1], nan=1.0)
        least = slope.argmin(axis=1)
        centre = ln_ratio[every, least]
    return slope[every, least], x[every, least, 0]


def critical_points(binding: Binding, molar_mass: Floats, low_k: float, high_k: float) -> list[CriticalPoint]:
    """A binary's, coldest first. A gap that opens and closes within a sixtieth of the span can be missed."""
    grid_k, found = np.linspace(low_k, high_k, 61), []
    split = _least_slope(binding, molar_mass, grid_k)[0] < 0
    for i in np.flatnonzero(split[1:] != split[:-1]):
        fine_k = np.linspace(grid_k[i], grid_k[i + 1], 11)
        slope, x = (values[:: 1 if split[i] else -1] for values in _least_slope(binding, molar_mass, fine_k))
        temperature_k = np.interp(0.0, slope, fine_k[:: 1 if split[i] else -1])
        found.append(CriticalPoint("UCST" if split[i] else "LCST", float(temperature_k), float(np.interp(0, slope, x))))
    return found


def mutual_solubility(
    binding: Binding, molar_mass: Floats, low_k: float, high_k: float, n_steps: int = 40
) -> tuple[Floats, Floats, list[CriticalPoint]]:
    """A binary's T-x diagram: rising temperatures (k,), w1 of both liquids (k, 2) or NaN, and its critical points.

    Those are among the rows, and the steps shorten towards them.
    """
    critical, step_k = critical_points(binding, molar_mass, low_k, high_k), (high_k - low_k) / n_steps
    closer_k = step_k * np.array([0.02, 0.1, 0.3, 0.6, 1.5])
    beside = [one.T_K + closer_k * (1 if one.kind == "LCST" else -1) for one in critical]
    temperatures_k = np.concatenate([np.linspace(low_k, high_k, n_steps + 1), *beside])
    temperatures_k = temperatures_k[(temperatures_k >= low_k) & (temperatures_k <= high_k)]
    w = edge_liquids(Batch.single(binding, temperatures_k), np.tile(molar_mass, (len(temperatures_k), 1)))[:, :2, 0]
    for one in critical:
        mass = molar_mass * [one.x, 1 - one.x]
        temperatures_k, w = np.append(temperatures_k, one.T_K), np.vstack([w, np.full(2, mass[0] / mass.sum())])
    order = np.argsort(temperatures_k)
    return temperatures_k[order], w[order], critical
