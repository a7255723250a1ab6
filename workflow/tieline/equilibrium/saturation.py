"""Bubble and dew points, for any activity model. A liquid that would split boils as the liquids that it forms."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any, Self

import numpy as np

from tieline.arrays import Floats, Integers
from tieline.equilibrium.flash import flash
from tieline.equilibrium.vapour_phase import Vapours
from tieline.models.batch import Batch

TEMPERATURE_LIMITS_K = (60.0, 1200.0)
_TYPICAL_SLOPE_K = -4500.0  # of ln P in 1/T
START_K = 350.0


@dataclass(frozen=True)
class Points:
    """Rows without a solution have no liquids, and NaN for all that was not given."""

    temperature_k: Floats
    pressure_pa: Floats
    x: Floats  # the liquid as a whole
    y: Floats
    ln_k: Floats  # ln(y_i / x_i), which is also defined for an absent component
    n_liquids: Integers

    def put(self, rows: Any, other: Self) -> None:
        for one in fields(self):
            getattr(self, one.name)[rows] = getattr(other, one.name)


def at_temperature(batch: Batch, temperature_k: Floats) -> Batch:
    return replace(batch, temperature_k=np.array(temperature_k, dtype=float))


def highest_k(vapours: Vapours, fractions: Floats) -> Floats:
    """The lowest critical temperature among the components that are present."""
    return np.where(fractions > 0, vapours.critical_k, np.inf).min(axis=1)


def _solved(temperature_k: Floats, pressure_pa: Floats, liquids: Any, vapours: Vapours, given: Floats) -> Integers:
    finite = np.isfinite(pressure_pa) & (pressure_pa > 0) & (temperature_k <= highest_k(vapours, given))
    return np.where(finite, liquids, 0)


def _blank(solved: Any, values: Floats) -> Floats:
    return np.where(solved if values.ndim == 1 else solved[:, None], values, np.nan)


@np.errstate(all="ignore")
def bubble_pressure(batch: Batch, vapours: Vapours, x: Floats, split: bool = True) -> Points:
    """At the batch's temperatures. Without `split`, the liquid is taken as one phase whether it is stable or not."""
    temperature_k, n_liquids = batch.temperature_k, np.ones(len(x), dtype=np.int64)
    ln_gamma = batch.ln_gamma(x)
    if split:
        liquids = flash(batch, x)
        n_liquids, rows = liquids.n_phases, np.flatnonzero(liquids.n_phases > 1)
        if len(rows):
            # The activities are equal in all liquids, so gamma of the whole is their harmonic mean by amount.
            phases = np.nan_to_num(liquids.x[rows], nan=1.0)
            shares = liquids.amount[rows, :, None] * np.exp(-batch.take(rows).ln_gamma(phases))
            ln_gamma[rows] = -np.log(np.nansum(shares, axis=1))
    pressure_pa, y, ln_f = vapours.bubble(temperature_k, np.where(x > 0, x * np.exp(ln_gamma), 0.0))
    n_liquids = _solved(temperature_k, pressure_pa, n_liquids, vapours, x)
    found = (_blank(n_liquids > 0, one) for one in (pressure_pa, y, ln_gamma + ln_f - np.log(pressure_pa)[:, None]))
    pressure_pa, y, ln_k = found
    return Points(temperature_k.copy(), pressure_pa, np.array(x), y, ln_k, n_liquids)


@np.errstate(all="ignore")
def _temperatures(pressure: Callable[[Any, Floats], Floats], wanted_pa: Floats, start_k: Any, top_k: Floats) -> Floats:
    """Where pressure(rows, T) is the one wanted: secant steps of ln P in 1/T, kept inside a bracket."""
    found, rows = np.full(len(wanted_pa), np.nan), np.arange(len(wanted_pa))
    hot, cold = 1 / np.minimum(top_k, TEMPERATURE_LIMITS_K[1]), np.full(len(rows), 1 / TEMPERATURE_LIMITS_K[0])
    u, before, error_before = np.maximum(1 / start_k, 1.02 * hot), found.copy(), found.copy()
    for iteration in range(80):
        if not len(rows):
            break
        error = np.log(pressure(rows, 1 / u) / wanted_pa[rows])
        done = np.abs(error) < 1e-9
        found[rows[done]] = 1 / u[done]
        # No answer means that the vapour would condense, which a pressure too high does.
        hot, cold = np.where(error < 0, hot, u), np.where(error < 0, u, cold)
        slope = (error - error_before) / (u - before)
        step = -error / np.where(slope < 0, slope, _TYPICAL_SLOPE_K)
        following = u + np.clip(step, -0.25 * u, 0.25 * u)
        trusted = (hot < following) & (following < cold) & (iteration < 12 or iteration % 2 == 0)
        following = np.where(trusted, following, np.minimum((hot + cold) / 2, 1.25 * hot))
        going = ~done & (cold - hot > 1e-11 * hot)
        rows, u, before, error_before, hot, cold = (one[going] for one in (rows, following, u, error, hot, cold))
    return found


def _at_pressure(
    at: Callable[[Batch, Vapours, Floats], Points], batch: Batch, vapours: Vapours, given: Floats, pressure_pa: Floats
) -> Floats:
    """The temperatures, starting from the batch's."""

    def pressure(rows: Any, temperature_k: Floats) -> Floats:
        points = at(at_temperature(batch.take(rows), temperature_k), vapours.take(rows), given[rows])
        return points.pressure_pa

    return _temperatures(pressure, pressure_pa, batch.temperature_k, highest_k(vapours, given))


def _result(at: Any, batch: Batch, vapours: Vapours, given: Floats, pressure_pa: Floats, found_k: Floats) -> Points:
    solved = np.isfinite(found_k)
    points = at(at_temperature(batch, np.where(solved, found_k, START_K)), vapours, given)
    solved &= points.n_liquids > 0
    x, y = (_blank(solved, points.x), points.y) if at is dew_pressure else (points.x, _blank(solved, points.y))
    rest = _blank(solved, points.ln_k), np.where(solved, points.n_liquids, 0)
    return Points(_blank(solved, found_k), np.array(pressure_pa), x, y, *rest)


def bubble_temperature(batch: Batch, vapours: Vapours, x: Floats, pressure_pa: Floats, split: bool = True) -> Points:
    """The batch's temperatures are the first guess."""

    def one_liquid(rows: Any, temperature_k: Floats) -> Floats:
        ln_gamma = at_temperature(batch.take(rows), temperature_k).ln_gamma(x[rows])
        return vapours.take(rows).bubble(temperature_k, np.where(x[rows] > 0, x[rows] * np.exp(ln_gamma), 0.0))[0]

    found_k = _temperatures(one_liquid, pressure_pa, batch.temperature_k, highest_k(vapours, x))
    points = _result(partial(bubble_pressure, split=split), batch, vapours, x, pressure_pa, found_k)
    # Only the rows whose one liquid was not stable pay for a flash in every step.
    rows = np.flatnonzero((points.n_liquids != 1) & ~(vapours.missing & (x > 0)).any(axis=1))
    if split and len(rows):
        own = batch.take(rows), vapours.take(rows), x[rows], pressure_pa[rows]
        points.put(rows, _result(bubble_pressure, *own, _at_pressure(bubble_pressure, *own)))
    return points


def _first_drop(batch: Batch, vapours: Vapours, y: Floats, x: Floats) -> tuple[Floats, Floats]:
    """The dew pressure and liquid that descent from x reaches. The unknowns are ln(x_i / P)."""
    temperature_k, n = batch.temperature_k, y.shape[1]
    ln_w = np.log(y) - vapours.ln_saturation(temperature_k) - batch.ln_gamma(x)
    ln_w[y == 0] = -np.inf
    found_pa, found_x = np.full(len(y), np.nan), np.full(y.shape, np.nan)
    rows = np.flatnonzero((ln_w < np.inf).all(axis=1))
    ln_w = ln_w[rows]
    for iteration in range(300):
        if not len(rows):
            break
        ln_total = np.logaddexp.reduce(ln_w, axis=1)
        pressure_pa, x = np.exp(-ln_total), np.exp(ln_w - ln_total[:, None])
        ln_gamma, jacobian = batch.take(rows).ln_gamma_and_jacobian(x)
        ln_f = vapours.take(rows).ln_effective(temperature_k[rows], pressure_pa, y[rows])
        # On the way the pressure may be too high for a vapour; the ideal one leads back from there.
        condensed = np.isnan(np.where(y[rows] > 0, ln_f, 0.0)).any(axis=1)
        if condensed.any():
            ln_f[condensed] = vapours.take(rows[condensed]).ln_saturation(temperature_k[rows[condensed]])
        error = np.where(y[rows] > 0, ln_w + ln_gamma + ln_f - np.log(y[rows]), 0.0)
        done = np.abs(error).max(axis=1) < 1e-11
        good = done & ~condensed
        found_pa[rows[good]], found_x[rows[good]] = pressure_pa[good], x[good]
        going = ~done & np.isfinite(error.sum(axis=1) + jacobian.sum(axis=(1, 2)) + ln_total)
        rows, ln_w, x, jacobian, error = (one[going] for one in (rows, ln_w, x, jacobian, error))
        root = np.sqrt(x)
        curvature = 1 + np.linalg.eigvalsh(root[:, :, None] * jacobian * root[:, None])[:, 0]
        diagonal = 1 + 2 * np.maximum(1e-6 - curvature, 0.0)
        matrix = diagonal[:, None, None] * np.eye(n) + jacobian * x[:, None]
        # LAPACK refuses a whole batch for one matrix that rounding has made singular; that row just substitutes.
        matrix[~np.isfinite(np.linalg.slogdet(matrix)[1])] = np.eye(n)
        step = -np.linalg.solve(matrix, error[..., None])[..., 0]
        # A trace may move freely, but not into the bulk in one step.
        room = np.maximum(0.7 if iteration < 40 else 0.1, np.where(step > 0, -3.0 - np.log(x), -1.0 - np.log(x)))
        ln_w = ln_w + step / np.maximum((np.abs(step) / room).max(axis=1, keepdims=True), 1.0)
    return found_pa, found_x


def _lowest_drop(batch: Batch, vapours: Vapours, y: Floats, starts: Floats) -> tuple[Floats, Floats]:
    """Of the drops that each row's `starts` (m, k, n) reach, the one at the lowest pressure."""
    m, k, n = starts.shape
    of_start = np.repeat(np.arange(m), k)
    pressures, liquids = _first_drop(batch.take(of_start), vapours.take(of_start), y[of_start], starts.reshape(-1, n))
    best = np.nan_to_num(pressures, nan=np.inf).reshape(m, k).argmin(axis=1) + k * np.arange(m)
    return pressures[best], liquids[best]


@np.errstate(all="ignore")
def dew_pressure(batch: Batch, vapours: Vapours, y: Floats) -> Points:
    """At the batch's temperatures. Several liquids may match a vapour; the stable one forms at the lowest pressure."""
    m, n = y.shape
    starts = np.concatenate([np.broadcast_to(np.eye(n), (m, n, n)), y[:, None]], axis=1)
    pressure_pa, x = _lowest_drop(batch, vapours, y, starts)
    # A drop that would split is not the first: one of its liquids leads to a lower pressure.
    rows = np.flatnonzero(np.isfinite(pressure_pa))
    while len(rows) and (splits := (split := flash(batch.take(rows), x[rows])).n_phases > 1).any():
        rows = rows[splits]
        again_pa, drop = _lowest_drop(batch.take(rows), vapours.take(rows), y[rows], split.x[splits])
        lower = again_pa < pressure_pa[rows] * (1 - 1e-9)
        rows = rows[lower]
        pressure_pa[rows], x[rows] = again_pa[lower], drop[lower]
    n_liquids = _solved(batch.temperature_k, pressure_pa, 1, vapours, y)
    pressure_pa, x = _blank(n_liquids > 0, pressure_pa), _blank(n_liquids > 0, x)
    ln_f = vapours.ln_effective(batch.temperature_k, pressure_pa, y)
    ln_k = batch.ln_gamma(np.nan_to_num(x, nan=1 / n)) + ln_f - np.log(pressure_pa)[:, None]
    return Points(batch.temperature_k.copy(), pressure_pa, x, np.array(y), ln_k, n_liquids)


def dew_temperature(batch: Batch, vapours: Vapours, y: Floats, pressure_pa: Floats) -> Points:
    """The batch's temperatures are the first guess."""
    return _result(
        dew_pressure, batch, vapours, y, pressure_pa, _at_pressure(dew_pressure, batch, vapours, y, pressure_pa)
    )
