"""Bubble and dew points, for any activity model. A liquid that would split boils as the liquids that it forms."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np

from tieline.arrays import Floats, Integers
from tieline.equilibrium.flash import Split, checked_feeds, flash
from tieline.equilibrium.saturation_kernels import (
    FOUND_K,
    MOST_STEPS,
    NEXT,
    advance,
    bubble_points,
    lowest_drops,
    new_searches,
    search_bubble_points,
)
from tieline.equilibrium.vapour_phase import Vapours, new_work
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
    own = batch.prepare, batch.evaluate, batch.state_size, batch.packed, batch.offset, batch.n_components
    return Batch(*own, np.array(temperature_k, dtype=float))


def highest_k(vapours: Vapours, fractions: Floats) -> Floats:
    """The lowest critical temperature among the components that are present."""
    return np.where(fractions > 0, vapours.critical_k, np.inf).min(axis=1)


def _blank(solved: Any, values: Floats) -> Floats:
    return np.where(solved if values.ndim == 1 else solved[:, None], values, np.nan)


def bubble_pressure(batch: Batch, vapours: Vapours, x: Floats, split: bool = True) -> Points:
    """At the batch's temperatures. Without `split`, the liquid is taken as one phase whether it is stable or not."""
    m, n = (x := np.array(x, dtype=float, order="C")).shape
    liquids = flash(batch, x) if split else Split(np.ones(m, dtype=np.int64), np.empty((0, 3, n)), np.empty((0, 3)))
    pressure_pa, y, ln_k = np.empty(m), np.empty((m, n)), np.empty((m, n))
    given = *batch.arguments[:5], batch.temperature_k, *vapours.arguments, highest_k(vapours, x), x
    scratch = new_work(n), np.zeros((3, n))
    bubble_points(*given, liquids.x, liquids.amount, *scratch, pressure_pa, y, ln_k, liquids.n_phases)
    return Points(batch.temperature_k.copy(), pressure_pa, x, y, ln_k, liquids.n_phases)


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
        going = np.empty(len(rows), dtype=bool)
        advance(searches, rows, np.log(points.pressure_pa / pressure_pa[rows]), iteration, going)
        rows = rows[going]
    return _result(at(_at_found(batch, searches), vapours, given), searches, pressure_pa, at is dew_pressure)


def _at_found(batch: Batch, searches: Floats) -> Batch:
    found_k = searches[:, FOUND_K]
    return at_temperature(batch, np.where(np.isnan(found_k), START_K, found_k))


def _result(points: Points, searches: Floats, pressure_pa: Floats, dew: bool) -> Points:
    """From the points at the temperatures that were found, whose arrays it takes over."""
    if (failed := np.isnan(searches[:, FOUND_K]) | (points.n_liquids == 0)).any():
        for values in points.temperature_k, points.x if dew else points.y, points.ln_k:
            values[failed] = np.nan
        points.n_liquids[failed] = 0
    return Points(points.temperature_k, np.array(pressure_pa), points.x, points.y, points.ln_k, points.n_liquids)


def bubble_temperature(batch: Batch, vapours: Vapours, x: Floats, pressure_pa: Floats, split: bool = True) -> Points:
    """The batch's temperatures are the first guess."""
    searches, x, pressure_pa = (
        new_searches(batch.temperature_k, highest_k(vapours, x)),
        np.array(x, order="C"),
        np.array(pressure_pa),
    )
    scratch = new_work(x.shape[1]), np.zeros((3, x.shape[1]))
    search_bubble_points(*batch.arguments[:5], *vapours.arguments, x, pressure_pa, searches, *scratch)
    points = _result(bubble_pressure(_at_found(batch, searches), vapours, x, split), searches, pressure_pa, False)
    # Only the rows whose one liquid was not stable pay for a flash in every step.
    if split and (again := points.n_liquids != 1).any():
        rows = np.flatnonzero(again & ~(vapours.missing & (x > 0)).any(axis=1))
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
    scratch, found = (new_work(n), np.empty(n)), (np.full(m, np.nan), np.full((m, n), np.nan))
    lowest_drops(*rows, work, *vapours.arguments, y, np.ascontiguousarray(starts), *search, *scratch, *found)
    return found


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
    is_finite = np.isfinite(pressure_pa) & (pressure_pa > 0)
    n_liquids = (is_finite & (batch.temperature_k <= highest_k(vapours, y))).astype(np.int64)
    pressure_pa, x = _blank(n_liquids > 0, pressure_pa), _blank(n_liquids > 0, x)
    ln_f = vapours.ln_effective(batch.temperature_k, pressure_pa, y)
    ln_k = batch.ln_gamma(np.where(np.isnan(x), 1 / y.shape[1], x)) + ln_f - np.log(pressure_pa)[:, None]
    return Points(batch.temperature_k.copy(), pressure_pa, x, np.array(y), ln_k, n_liquids)


def dew_temperature(batch: Batch, vapours: Vapours, y: Floats, pressure_pa: Floats) -> Points:
    """The batch's temperatures are the first guess."""
    searches = new_searches(batch.temperature_k, highest_k(vapours, y))
    _lowest_drop(batch, vapours, y, search=(np.array(pressure_pa), searches))
    stable = dew_pressure(_at_found(batch, searches), vapours, y)
    points = _result(stable, searches, pressure_pa, True)
    # The drop that was found may not be the stable one.
    if len(rows := np.flatnonzero((stable.pressure_pa < (1 - 1e-8) * pressure_pa) & (searches[:, FOUND_K] > 0))):
        points.put(rows, _at_pressure(dew_pressure, batch.take(rows), vapours.take(rows), y[rows], pressure_pa[rows]))
    return points
