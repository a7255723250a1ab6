"""The compiled loops of bubble and dew points: the search in temperature, and the first drop of a vapour."""

from math import exp, log
from typing import Any

import numpy as np

from tieline.arrays import Floats, Integers
from tieline.compiled import call_evaluate, call_prepare, entry, inner
from tieline.equilibrium.stability import newton_direction
from tieline.equilibrium.vapour_phase import N_WORK_ROWS, bubble_point, effective, load_pure
from tieline.equilibrium.workspace import TRIAL, evaluate, load_feed, normalise

TEMPERATURE_LIMITS_K = (60.0, 1200.0)
MOST_STEPS = 80
_TYPICAL_SLOPE_K = -4500.0  # of ln P in 1/T
# A search is a row of numbers. The first four are 1/T: the next to try, the last tried, and the bracket's ends.
NEXT, _BEFORE, _HOT, _COLD, _ERROR_BEFORE, FOUND_K = range(6)


def new_searches(start_k: Floats, top_k: Floats) -> Floats:
    searches = np.full((len(start_k), 6), np.nan)
    searches[:, _HOT], searches[:, _COLD] = 1 / np.minimum(top_k, TEMPERATURE_LIMITS_K[1]), 1 / TEMPERATURE_LIMITS_K[0]
    searches[:, NEXT] = np.maximum(1 / start_k, 1.02 * searches[:, _HOT])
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
def advance(searches: Floats, rows: Integers, errors: Floats, iteration: int) -> Any:
    """Whether each of these rows goes on."""
    going = np.empty(len(rows), dtype=np.bool_)
    for k in range(len(rows)):
        going[k] = _advance(searches[rows[k]], errors[k], iteration)
    return going


@entry
def search_bubble_points(
    prepare: int, evaluate: int, state_size: int, packed: Floats, offset: Integers,
    constants: Floats, mixture: Integers, shift: Floats, real: bool,
    x: Floats, wanted_pa: Floats, searches: Floats,
) -> None:  # fmt: skip
    """With each liquid taken as one phase."""
    m, n = x.shape
    state, work, scratch = np.empty(state_size), np.zeros((N_WORK_ROWS, n)), np.zeros((3, n))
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
    state[0] = 0.0  # numba frees an array after its last use, and it does not count the use of an address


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
) -> tuple[Floats, Floats]:  # fmt: skip
    """Of the drops that each row's `starts` (m, k, n) reach, the one at the lowest pressure.

    With `searches`, the temperature is moved until that is the wanted one.
    """
    (m, n), w = y.shape, workspace[0]
    found_pa, x, work, ln_f = np.full(m, np.nan), np.full((m, n), np.nan), np.zeros((N_WORK_ROWS, n)), np.empty(n)
    for row in range(m):
        load_feed(w, y[row], n)
        for iteration in range(MOST_STEPS if w.n else 0):
            t_k, found_pa[row] = 1.0 / searches[row, NEXT] if len(searches) else temperature_k[row], np.nan
            call_prepare(prepare, packed[offset[row] :].ctypes.data, t_k, w.state)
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
    return found_pa, x
