"""Bubble and dew points, for any activity model. A liquid that would split boils as the liquids that it forms."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any, Self

import numpy as np

from tieline.arrays import Floats, Integers
from tieline.equilibrium.flash import checked_feeds, flash
from tieline.equilibrium.saturation_kernels import (
    FOUND_K,
    MOST_STEPS,
    NEXT,
    advance,
    lowest_drops,
    new_searches,
    search_bubble_points,
)
from tieline.equilibrium.vapour_phase import Vapours
from tieline.equilibrium.workspace import own_workspace
from tieline.models.batch import Batch

START_K = 350.0
_NO_SEARCH = np.zeros(0), np.zeros((0, 6))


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
def _at_pressure(
    at: Callable[[Batch, Vapours, Floats], Points], batch: Batch, vapours: Vapours, given: Floats, pressure_pa: Floats
) -> Points:
    """The slow search, with a test of the liquid's stability in every step. It starts from the batch's temperatures."""
    searches, rows = new_searches(batch.temperature_k, highest_k(vapours, given)), np.arange(len(given))
    for iteration in range(MOST_STEPS):
        if not len(rows):
            break
        points = at(at_temperature(batch.take(rows), 1 / searches[rows, NEXT]), vapours.take(rows), given[rows])
        rows = rows[advance(searches, rows, np.log(points.pressure_pa / pressure_pa[rows]), iteration)]
    return _result(at, batch, vapours, given, pressure_pa, searches[:, FOUND_K])


def _result(
    at: Any,
    batch: Batch,
    vapours: Vapours,
    given: Floats,
    pressure_pa: Floats,
    found_k: Floats,
    points: Points | None = None,
) -> Points:
    solved = np.isfinite(found_k)
    points = points or at(at_temperature(batch, np.where(solved, found_k, START_K)), vapours, given)
    solved &= points.n_liquids > 0
    x, y = (_blank(solved, points.x), points.y) if at is dew_pressure else (points.x, _blank(solved, points.y))
    rest = _blank(solved, points.ln_k), np.where(solved, points.n_liquids, 0)
    return Points(_blank(solved, found_k), np.array(pressure_pa), x, y, *rest)


def bubble_temperature(batch: Batch, vapours: Vapours, x: Floats, pressure_pa: Floats, split: bool = True) -> Points:
    """The batch's temperatures are the first guess."""
    searches, x, pressure_pa = (
        new_searches(batch.temperature_k, highest_k(vapours, x)),
        np.array(x, order="C"),
        np.array(pressure_pa),
    )
    search_bubble_points(*batch.arguments[:5], *vapours.arguments, x, pressure_pa, searches)
    points = _result(partial(bubble_pressure, split=split), batch, vapours, x, pressure_pa, searches[:, FOUND_K])
    # Only the rows whose one liquid was not stable pay for a flash in every step.
    rows = np.flatnonzero((points.n_liquids != 1) & ~(vapours.missing & (x > 0)).any(axis=1))
    if split and len(rows):
        own = batch.take(rows), vapours.take(rows), x[rows], pressure_pa[rows]
        points.put(rows, _at_pressure(bubble_pressure, *own))
    return points


def _lowest_drop(
    batch: Batch, vapours: Vapours, y: Floats, starts: Floats | None = None, search: tuple[Floats, Floats] = _NO_SEARCH
) -> tuple[Floats, Floats]:
    """By default it starts from each pure component, and from the vapour's own composition."""
    m, n = (y := checked_feeds(y)).shape
    if starts is None:
        starts = np.concatenate([np.broadcast_to(np.eye(n), (m, n, n)), y[:, None]], axis=1)
    rows, work = (
        (batch.prepare, batch.packed, batch.offset, batch.temperature_k),
        own_workspace(batch.evaluate, batch.state_size),
    )
    return lowest_drops(*rows, work, *vapours.arguments, y, np.ascontiguousarray(starts), *search)


@np.errstate(all="ignore")
def dew_pressure(batch: Batch, vapours: Vapours, y: Floats) -> Points:
    """At the batch's temperatures. Several liquids may match a vapour; the stable one forms at the lowest pressure."""
    pressure_pa, x = _lowest_drop(batch, vapours, y)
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
    ln_k = batch.ln_gamma(np.where(np.isnan(x), 1 / y.shape[1], x)) + ln_f - np.log(pressure_pa)[:, None]
    return Points(batch.temperature_k.copy(), pressure_pa, x, np.array(y), ln_k, n_liquids)


def dew_temperature(batch: Batch, vapours: Vapours, y: Floats, pressure_pa: Floats) -> Points:
    """The batch's temperatures are the first guess."""
    searches = new_searches(batch.temperature_k, highest_k(vapours, y))
    _lowest_drop(batch, vapours, y, search=(np.array(pressure_pa), searches))
    found_k = searches[:, FOUND_K]
    stable = dew_pressure(at_temperature(batch, np.where(np.isnan(found_k), START_K, found_k)), vapours, y)
    points = _result(dew_pressure, batch, vapours, y, pressure_pa, found_k, stable)
    # The drop that was found may not be the stable one.
    if len(rows := np.flatnonzero(stable.pressure_pa < (1 - 1e-8) * np.where(np.isnan(found_k), 0.0, pressure_pa))):
        points.put(rows, _at_pressure(dew_pressure, batch.take(rows), vapours.take(rows), y[rows], pressure_pa[rows]))
    return points
