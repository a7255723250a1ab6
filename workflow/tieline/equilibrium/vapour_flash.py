"""The flash at T and P into a vapour and up to three liquids.

With the effective vapour pressures f_i held, the vapour is ideal and its G is convex. So is the G of the liquids that
the liquid flash finds. Their sum has one minimum in how each component is shared between vapour and liquid, which
Newton's method reaches from any start that lies below both the all-liquid and the all-vapour state. An outer loop
renews f_i, which depends little on the vapour's composition.
"""

from dataclasses import dataclass
from math import exp, log, log1p
from typing import Any

import numpy as np

from tieline.arrays import Floats, Integers
from tieline.compiled import entry, in_threads, inner
from tieline.equilibrium.flash import STATUS_BY_PHASES, Split, checked_feeds, solve, store
from tieline.equilibrium.gibbs import _newton_direction
from tieline.equilibrium.saturation import bubble_pressure, highest_k
from tieline.equilibrium.stability import UNSTABLE, descend, find_instability
from tieline.equilibrium.vapour_phase import Vapours
from tieline.equilibrium.workspace import TRIAL, evaluate, load_feed, load_mixture, own_workspace
from tieline.models.batch import Batch

_INVOLATILE = 200.0  # ln(P / f) of a component that has no vapour pressure at all
_TOLERANCE = 1e-9  # in ln fugacity
_NOISE = 1e-13
_MAX_ITERATIONS = 100
_CHANGE, _GROWTH, _TRIED, _LN_K, _LIQUID, _N_ROWS = 2, 4, 5, 6, 7, 8  # the scratch rows of `moles`


@dataclass(frozen=True)
class VapourSplit(Split):
    """`n_phases` counts the liquids. `amount` and `vapour_amount` are shares of the feed's moles, and sum to 1.

    Without a vapour, `y` is NaN and `vapour_amount` 0. Without an answer, both are NaN.
    """

    y: Floats  # (m, n)
    vapour_amount: Floats  # (m,)

    @property
    def status(self) -> Any:
        with_vapour = np.array(["vapour", "vapour_liquid", "vapour_two_liquids", "vapour_three_liquids"])
        return np.where(self.vapour_amount > 0, with_vapour[self.n_phases], STATUS_BY_PHASES[self.n_phases])[()]


@inner
def _gibbs(w: Any, z: Floats, ln_gamma: Floats, ln_ratio: Floats, moles: Floats) -> float:
    """G/RT with ln(vapour / liquid) of each component. The stable liquids stay in the workspace.

    `ln_gamma` is the vapour's, ln(P / f). `moles` gets the liquid and the vapour, and has the scratch rows after them.
    """
    for i in range(len(z)):
        ratio = exp(min(max(ln_ratio[i], -300.0), 300.0))
        moles[0, i], moles[1, i] = z[i] / (1.0 + ratio), z[i] * ratio / (1.0 + ratio)
    liquid, vapour, gibbs = moles[0].sum(), moles[1].sum(), 0.0
    for i in range(len(z)):
        moles[_LIQUID, i] = moles[0, i] / liquid
    load_feed(w, moles[_LIQUID], len(z))
    if not solve(w):
        return np.nan
    for k in range(w.n):
        i = w.present[k]
        for p in range(w.n_phases):
            gibbs += liquid * w.moles[p, k] * (w.ln_x[p, k] + w.ln_gamma[p, k])
        gibbs += moles[1, i] * (log(moles[1, i] / vapour) + ln_gamma[i]) if moles[1, i] > 0.0 else 0.0
    return gibbs


@inner
def _direction(w: Any, ln_gamma: Floats, moles: Floats, change: Floats, growth: Floats) -> float:
    """Newton's step over all phases, summed over the liquids. Returns the largest difference in ln fugacity.

    `growth` gets the relative change in the amount of liquid and of vapour, and `change` that in their ln x.
    """
    v, largest = w.n_phases, 0.0
    w.amount[v] = moles[1].sum() / moles[0].sum()
    for k in range(w.n):
        w.x[v, k] = max(moles[1, w.present[k]] / moles[1].sum(), 1e-250)
        w.ln_x[v, k], w.moles[v, k] = log(w.x[v, k]), w.x[v, k] * w.amount[v]
        w.ln_gamma[v, k] = ln_gamma[w.present[k]]
        if w.moles[v, k] > w.moles[w.richest[k], k]:
            w.richest[k] = v
        largest = max(largest, abs(w.ln_x[v, k] + w.ln_gamma[v, k] - w.ln_x[0, k] - w.ln_gamma[0, k]))
    # With more phases than components G is linear in the vapour's amount. A curvature that fades keeps steps finite.
    for k in range(w.n):
        for j in range(w.n):
            w.jacobian[v, k, j] = 0.2 * min(largest, 1.0)
    if v == 1:
        evaluate(w, 0, True)
    w.n_phases = v + 1
    _newton_direction(w)
    w.n_phases, growth[0], growth[1] = v, 0.0, w.growth[v]
    for p in range(v):
        growth[0] += w.amount[p] * w.growth[p]
    for k in range(w.n):
        i = w.present[k]
        change[0, i], change[1, i] = -growth[0], w.change[v, k]
        for p in range(v):
            change[0, i] += w.moles[p, k] / w.z[k] * (w.growth[p] + w.change[p, k])
    return largest


@inner
def _minimise(w: Any, z: Floats, ln_gamma: Floats, ln_ratio: Floats, moles: Floats, gibbs: float) -> bool:
    change, growth, tried = moles[_CHANGE:_GROWTH], moles[_GROWTH], moles[_TRIED]
    change[:] = 0.0
    for _ in range(_MAX_ITERATIONS):
        if _direction(w, ln_gamma, moles, change, growth) < _TOLERANCE:
            return True
        length = 1.0
        for p in range(2):
            length = min(length, 0.9 / max(-growth[p], 0.9))
            for i in range(len(z)):
                if moles[p, i] > 0.0:  # a trace may move freely, but not into the bulk in one step
                    room = max(2.0, -log(moles[p, i] / moles[p].sum()))
                    length = min(length, room / max(change[p, i], room))
        for _ in range(40):
            shift = log1p(length * growth[1]) - log1p(length * growth[0])
            for i in range(len(z)):
                tried[i] = ln_ratio[i] + shift + length * (change[1, i] - change[0, i])
            reached = _gibbs(w, z, ln_gamma, tried, moles)
            if reached < gibbs + _NOISE * (1.0 + abs(gibbs)):
                break
            length *= 0.4
        if reached != reached:
            break
        gibbs = reached
        for i in range(len(z)):
            ln_ratio[i] = tried[i]
    return False


@inner
def _first_drop(w: Any, ln_gamma: Floats) -> float:
    """The tangent-plane distance of a liquid that the loaded feed would form as a vapour; 0 if there is none."""
    w.n_phases = 0  # so that no trial is taken for a known liquid
    for k in range(w.n):
        w.ln_x[0, k], w.ln_gamma[0, k] = w.ln_z[k], ln_gamma[w.present[k]]
    distance = find_instability(w, UNSTABLE)
    if distance == 0.0:
        for k in range(w.n):
            w.ln_x[TRIAL, k] = w.potential[k]  # Raoult's law
        distance = descend(w)
    return 0.0 if distance >= UNSTABLE else distance


@inner
def _vaporise(w: Any, z: Floats, ln_gamma: Floats, ln_ratio: Floats, moles: Floats) -> bool:
    """Leave the equilibrium in `moles` and in the workspace. `ln_ratio` is a guess, or NaN. False without an answer."""
    load_feed(w, z, len(z))
    ln_k, as_liquid, as_vapour, boiling = moles[_LN_K], 0.0 if solve(w) else np.inf, 0.0, 0.0
    ln_k[:] = 0.0
    for k in range(w.n):
        i, ln_activity = w.present[k], w.ln_x[0, k] + w.ln_gamma[0, k]
        ln_k[i] = ln_activity - ln_gamma[i] - w.ln_z[k]
        as_liquid += z[i] * ln_activity
        as_vapour += z[i] * (w.ln_z[k] + ln_gamma[i])
        boiling += z[i] * exp(ln_k[i])
    side, lowest = (0, as_liquid) if as_liquid <= as_vapour else (1, as_vapour)
    distance = _first_drop(w, ln_gamma) if side else min(-log(boiling), 0.0)
    if not distance < UNSTABLE:
        for i in range(len(z)):
            moles[side, i], moles[1 - side, i], ln_ratio[i] = z[i], 0.0, np.nan
        return distance == distance
    for k in range(w.n * side):
        ln_k[w.present[k]] = max(w.ln_z[k] - w.ln_x[TRIAL, k] + distance, -_INVOLATILE - 50.0)
    gibbs = _gibbs(w, z, ln_gamma, ln_ratio, moles) if ln_ratio[0] == ln_ratio[0] else np.nan
    if not gibbs < lowest:
        low, high = (-2.0, 250.0) if side else (-250.0, 2.0)
        for _ in range(16):  # Rachford-Rice, by bisection on ln(vapour / liquid)
            middle, excess = 0.5 * (low + high), 0.0
            for i in range(len(z)):
                excess += z[i] * (exp(ln_k[i]) - 1.0) / (1.0 + exp(middle + ln_k[i]))
            low, high = (middle, high) if excess > 0.0 else (low, middle)
        for _ in range(60):
            for i in range(len(z)):
                ln_ratio[i] = ln_k[i] + low
            gibbs = _gibbs(w, z, ln_gamma, ln_ratio, moles)
            if gibbs < lowest + _NOISE:
                break
            low += 1.0 if side else -1.0
    return gibbs == gibbs and _minimise(w, z, ln_gamma, ln_ratio, moles, gibbs)


@entry
def _flash_rows(
    prepare: int,
    packed: Floats,
    offset: Integers,
    temperature_k: Floats,
    z: Floats,
    ln_gamma: Floats,
    ln_ratio: Floats,
    work: Any,
    moles: Floats,
    rows: Integers,
    n_phases: Integers,
    x: Floats,
    amount: Floats,
    vapour: Floats,
) -> None:
    w = work[0]
    for row in rows:
        load_mixture(w, prepare, packed[offset[row] :], temperature_k[row])
        n_phases[row] = 0
        x[row] = amount[row] = vapour[row] = np.nan
        if _vaporise(w, z[row], ln_gamma[row], ln_ratio[row], moles):
            for i in range(z.shape[1]):
                vapour[row, i] = moles[1, i] if ln_gamma[row, i] < _INVOLATILE else 0.0
            if moles[0].sum() > 0.0:
                n_phases[row] = w.n_phases
                store(w, x[row], amount[row])
                for p in range(w.n_phases):
                    amount[row, p] *= moles[0].sum()


@np.errstate(all="ignore")
def vapour_flash(
    batch: Batch, vapours: Vapours, z: Floats, pressure_pa: Floats, threads: int | None = None
) -> VapourSplit:
    """Split the feeds z (m, n). One with a component that is supercritical or has no vapour pressure has no answer."""
    z, temperature_k = checked_feeds(z), batch.temperature_k
    liquids, vapour = Split.empty(*z.shape), np.full(z.shape, np.nan)
    ln_gamma, ln_ratio = np.full(z.shape, _INVOLATILE), np.full(z.shape, np.nan)

    def flash_at(rows: Integers) -> None:
        def run(first: int, stop: int) -> None:
            work, moles = own_workspace(batch.evaluate, batch.state_size), np.zeros((_N_ROWS, max(z.shape[1], 2)))
            given = batch.prepare, batch.packed, batch.offset, temperature_k, z, ln_gamma, ln_ratio
            found = liquids.n_phases, liquids.x, liquids.amount, vapour
            _flash_rows(*given, work, moles, rows[first:stop], *found)

        in_threads(run, len(rows), threads)

    ln_saturation = vapours.ln_saturation(temperature_k)
    known = ~(vapours.missing & (z > 0)).any(axis=1) & (temperature_k <= highest_k(vapours, z))
    bubble = bubble_pressure(batch, vapours, z)
    # Far above the bubble pressure a real vapour does not exist, so it must not be asked for.
    stays_liquid = (bubble.pressure_pa <= pressure_pa) | ((z == 0) | np.isneginf(ln_saturation)).all(axis=1)
    flash_at(np.flatnonzero(known & stays_liquid))
    rows, y = np.flatnonzero(known & ~stays_liquid), bubble.y
    for iteration in range(_MAX_ITERATIONS):
        if not len(rows):
            break
        ln_f = vapours.take(rows).ln_effective(temperature_k[rows], pressure_pa[rows], y[rows])
        condensed = (np.isnan(ln_f) & (z[rows] > 0)).any(axis=1)
        ln_f[condensed] = ln_saturation[rows[condensed]]  # the ideal vapour leads back from there
        renewed = np.where(z[rows] > 0, np.minimum(np.log(pressure_pa[rows])[:, None] - ln_f, _INVOLATILE), _INVOLATILE)
        going = (np.abs(renewed - ln_gamma[rows]).max(axis=1) > _TOLERANCE) | (iteration == 0)
        known[rows[condensed & ~going]] = False
        ln_gamma[rows], rows = renewed, rows[going]
        flash_at(rows)
        rows = rows[vapour[rows].sum(axis=1) > 0]
        y[rows] = vapour[rows] / vapour[rows].sum(axis=1, keepdims=True)
    known[rows] = False
    liquids.n_phases[~known], liquids.x[~known], liquids.amount[~known], vapour[~known] = 0, np.nan, np.nan, np.nan
    total = vapour.sum(axis=1)
    return VapourSplit(liquids.n_phases, liquids.x, liquids.amount, vapour / total[:, None], total)
