"""The compiled loops of bubble and dew points: the search in temperature, and the first drop of a vapour."""

from math import exp, log
from typing import Any

import numpy as np

from tieline.arrays import Floats, Integers
from tieline.compiled import call_evaluate, call_prepare, entry, inner
from tieline.equilibrium.stability import newton_direction
from tieline.equilibrium.vapour_phase import bubble_point, effective, load_pure
from tieline.equilibrium.workspace import TRIAL, evaluate, load_feed, load_mixture, normalise

TEMPERATURE_LIMITS_K = (60.0, 1200.0)
MOST_STEPS = 80
_TYPICAL_SLOPE_K = -4500.0  # of ln P in 1/T
# A search is a row of numbers. The first four are 1/T: the next to try, the last tried, and the bracket's ends.
NEXT, _BEFORE, _HOT, _COLD, _ERROR_BEFORE, FOUND_K = range(6)


@entry
def _begin(start_k: Floats, top_k: Floats, searches: Floats) -> None:
    for row in range(len(searches)):
        search, hot = searches[row], 1 / min(top_k[row], TEMPERATURE_LIMITS_K[1])
        search[:] = np.nan
        search[_HOT], search[_COLD], search[NEXT] = hot, 1 / TEMPERATURE_LIMITS_K[0], max(1 / start_k[row], 1.02 * hot)


def new_searches(start_k: Floats, top_k: Floats) -> Floats:
    _begin(start_k, top_k, searches := np.empty((len(start_k), 6)))
    return searches


@inner
def _advance(search: Any, error: float, iteration: int) -> bool:
    """A secant step of ln P in 1/T, kept inside the bracket. False once the search has ended."""
    u = search[NEXT]
    if abs(error) < 1e-9:
        search[FOUND_K] = 1.0 / u
        return False
    # No answer means that the vapour would condense, which a pressure too high does.
    search[_COLD if error < 0.0 else _HOT] = u
    hot, cold, slope = search[_HOT], search[_COLD], (error - search[_ERROR_BEFORE]) / (u - search[_BEFORE])
    step = -error / (slope if slope < 0.0 else _TYPICAL_SLOPE_K)
    following = u + min(max(step, -0.25 * u), 0.25 * u)
    if not (step == step and hot < following < cold and (iteration < 12 or iteration % 2 == 0)):
        following = min((hot + cold) / 2.0, 1.25 * hot)
    search[NEXT], search[_BEFORE], search[_ERROR_BEFORE] = following, u, error
    return cold - hot > 1e-11 * hot


@entry
def advance(searches: Floats, rows: Integers, errors: Floats, iteration: int, going: Any) -> None:
    """`going` gets whether each of these rows goes on."""
    for k in range(len(rows)):
        going[k] = _advance(searches[rows[k]], errors[k], iteration)


@entry
def search_bubble_points(
    prepare: int, evaluate: int, state: Floats, packed: Floats, offset: Integers,
    constants: Floats, mixture: Integers, shift: Floats, real: bool,
    x: Floats, wanted_pa: Floats, searches: Floats, work: Floats, scratch: Floats,
) -> None:  # fmt: skip
    """With each liquid taken as one phase."""
    m, n = x.shape
    activity, y, ln_f = scratch[0], scratch[1], scratch[2]
    for row in range(m):
        for iteration in range(MOST_STEPS):
            temperature_k = 1.0 / searches[row, NEXT]
            call_prepare(prepare, packed[offset[row] :].ctypes.data, temperature_k, state.ctypes.data)
            call_evaluate(evaluate, state.ctypes.data, x[row].ctypes.data, activity.ctypes.data, y.ctypes.data, 0)
            for i in range(n):
                activity[i] = x[row, i] * exp(activity[i]) if x[row, i] > 0.0 else 0.0
            load_pure(constants[mixture[row]], shift[row], temperature_k, real, work)
            pressure_pa = bubble_point(constants[mixture[row]], activity, real, work, y, ln_f)
            if not _advance(searches[row], log(pressure_pa / wanted_pa[row]), iteration):
                break


@entry
def bubble_points(
    prepare: int, evaluate: int, state: Floats, packed: Floats, offset: Integers, temperature_k: Floats,
    constants: Floats, mixture: Integers, shift: Floats, real: bool, top_k: Floats,
    x: Floats, liquids: Floats, amount: Floats, work: Floats, scratch: Floats,
    pressure_pa: Floats, y: Floats, ln_k: Floats, n_liquids: Integers,
) -> None:  # fmt: skip
    """Over x as a whole, or over its `liquids` where `n_liquids` is above 1. That becomes 0 without a solution."""
    m, n = x.shape
    activity, ln_gamma, ln_f = scratch[0], scratch[1], scratch[2]
    for row in range(m):
        if row == 0 or offset[row] != offset[row - 1] or temperature_k[row] != temperature_k[row - 1]:
            call_prepare(prepare, packed[offset[row] :].ctypes.data, temperature_k[row], state.ctypes.data)
        if n_liquids[row] > 1:
            # The activities are equal in all liquids, so gamma of the whole is their harmonic mean by amount.
            activity[:] = 0.0
            for p in range(n_liquids[row]):
                call_evaluate(evaluate, state.ctypes.data, liquids[row, p].ctypes.data, ln_gamma.ctypes.data, 0, 0)
                for i in range(n):
                    activity[i] += amount[row, p] * exp(-ln_gamma[i])
            for i in range(n):
                ln_gamma[i] = -log(activity[i])
        else:
            call_evaluate(evaluate, state.ctypes.data, x[row].ctypes.data, ln_gamma.ctypes.data, 0, 0)
        for i in range(n):
            activity[i] = x[row, i] * exp(ln_gamma[i]) if x[row, i] > 0.0 else 0.0
        load_pure(constants[mixture[row]], shift[row], temperature_k[row], real, work)
        found_pa = bubble_point(constants[mixture[row]], activity, real, work, y[row], ln_f)
        if not (n_liquids[row] and 0.0 < found_pa < np.inf and temperature_k[row] <= top_k[row]):
            n_liquids[row], found_pa, y[row] = 0, np.nan, np.nan
        pressure_pa[row] = found_pa
        for i in range(n):
            ln_k[row, i] = ln_gamma[i] + ln_f[i] - log(found_pa)


@inner
def _first_drop(w: Any, constants: Any, y: Any, real: bool, work: Any, ln_f: Any) -> float:
    """The dew pressure that descent from the trial's x reaches; the drop is left there. The unknowns are ln(x / P)."""
    evaluate(w, TRIAL, False)
    effective(constants, 1.0, y, False, work, ln_f)
    for i in range(w.n):
        w.saved[TRIAL, i] = w.ln_z[i] - ln_f[w.present[i]] - w.ln_gamma[TRIAL, i]
    for iteration in range(300):
        for i in range(w.n):
            w.ln_x[TRIAL, i] = w.saved[TRIAL, i]
        normalise(w, TRIAL)
        pressure_pa = exp(w.ln_x[TRIAL, 0] - w.saved[TRIAL, 0])
        evaluate(w, TRIAL, True)
        # On the way the pressure may be too high for a vapour; the ideal one leads back from there.
        is_vapour = effective(constants, pressure_pa, y, real, work, ln_f)
        if not is_vapour:
            effective(constants, pressure_pa, y, False, work, ln_f)
        largest = total = 0.0
        for i in range(w.n):
            w.change[TRIAL, i] = w.ln_z[i] - w.saved[TRIAL, i] - w.ln_gamma[TRIAL, i] - ln_f[w.present[i]]
            largest, total = max(largest, abs(w.change[TRIAL, i])), total + w.change[TRIAL, i]
        if not (abs(total) < np.inf and largest >= 1e-11):
            return pressure_pa if is_vapour and abs(total) < np.inf else np.nan
        newton_direction(w)
        longest = 1.0
        for i in range(w.n):  # a trace may move freely, but not into the bulk in one step
            step = w.change[TRIAL, i]
            room = max(0.7 if iteration < 40 else 0.1, (-3.0 if step > 0.0 else -1.0) - w.ln_x[TRIAL, i])
            longest = max(longest, abs(step) / room)
        for i in range(w.n):
            w.saved[TRIAL, i] += w.change[TRIAL, i] / longest
    return np.nan


@entry
def lowest_drops(
    prepare: int, packed: Floats, offset: Integers, temperature_k: Floats, workspace: Any,
    constants: Floats, mixture: Integers, shift: Floats, real: bool,
    y: Floats, starts: Floats, wanted_pa: Floats, searches: Floats,
    work: Floats, ln_f: Floats, found_pa: Floats, x: Floats,
) -> None:  # fmt: skip
    """Of the drops that each row's `starts` (m, k, n) reach, the one at the lowest pressure.

    With `searches`, the temperature is moved until that is the wanted one.
    """
    (m, n), w = y.shape, workspace[0]
    for row in range(m):
        load_feed(w, y[row], n)
        for iteration in range(MOST_STEPS if w.n else 0):
            t_k, found_pa[row] = 1.0 / searches[row, NEXT] if len(searches) else temperature_k[row], np.nan
            load_mixture(w, prepare, packed[offset[row] :], t_k)
            load_pure(constants[mixture[row]], shift[row], t_k, real, work)
            for start in starts[row]:
                total = 0.0
                for i in range(w.n):
                    w.x[TRIAL, i] = start[w.present[i]]
                    total += w.x[TRIAL, i]
                pressure_pa = (
                    _first_drop(w, constants[mixture[row]], y[row], real, work, ln_f) if total > 0.5 else np.nan
                )
                if pressure_pa == pressure_pa and not pressure_pa >= found_pa[row]:
                    found_pa[row], x[row] = pressure_pa, 0.0
                    for i in range(w.n):
                        x[row, w.present[i]] = w.x[TRIAL, i]
            if not (len(searches) and _advance(searches[row], log(found_pa[row] / wanted_pa[row]), iteration)):
                break
