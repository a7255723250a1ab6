"""The solvers' scratch memory and the few operations that all of them use.

It is one record of fixed-size arrays, so a kernel takes one pointer and never allocates. Components that are absent
from the feed are left out: index i here is component `present[i]` of the model.
"""

import threading
from math import exp, log
from typing import Any

import numpy as np

from tieline.compiled import call_evaluate, call_prepare, inner

MAX_COMPONENTS = 40
MAX_PHASES = 4  # one more than is reported: a new phase may have to displace an old one
TRIAL = MAX_PHASES  # the slot of the stability test's trial phase
ABSENT = 1e-200
_N, _SLOTS, _UNKNOWNS = MAX_COMPONENTS, MAX_PHASES + 1, (MAX_PHASES - 1) * MAX_COMPONENTS
_of_thread = threading.local()

WORKSPACE = np.dtype(
    [
        *((name, np.intp) for name in ("evaluate", "state", "n_model", "n", "n_phases")),
        *((name, np.intp, (_N,)) for name in ("present", "richest", "knows_pure")),
        *((name, np.intp, (_UNKNOWNS,)) for name in ("phase_of", "component_of")),
        *((name, float, (_N,)) for name in ("model_x", "model_ln_gamma", "z", "ln_z", "potential")),
        *((name, float, (_SLOTS,)) for name in ("amount", "growth")),
        *((name, float, (_SLOTS, _N)) for name in ("x", "ln_x", "ln_gamma", "moles", "ln_moles", "saved", "change")),
        *((name, float, (_UNKNOWNS,)) for name in ("rhs", "step", "scale")),
        ("in_pure", float, (_N, _N)),  # ln gamma of the model's components in each pure one
        ("model_jacobian", float, (_N * _N,)),
        ("jacobian", float, (_SLOTS, _N, _N)),
        *((name, float, (_UNKNOWNS, _UNKNOWNS)) for name in ("matrix", "factor")),
    ],
    align=True,
)


def own_workspace(evaluate: int, state_size: int) -> np.ndarray:
    """An array of one record: this thread's, which is kept from call to call. Making one takes as long as a flash."""
    if getattr(_of_thread, "made_for", None) != (evaluate, state_size):
        _of_thread.state, _of_thread.made_for = np.empty(state_size), (evaluate, state_size)
        _of_thread.work = work = np.empty(1, WORKSPACE)
        work["evaluate"], work["state"] = evaluate, _of_thread.state.ctypes.data
    return _of_thread.work


@inner
def load_mixture(w: Any, prepare: int, packed: Any, temperature_k: float) -> None:
    call_prepare(prepare, packed.ctypes.data, temperature_k, w.state)
    w.knows_pure[:] = 0


@inner
def load_feed(w: Any, z: Any, n_model: int) -> None:
    w.n_model, w.n = n_model, 0
    for i in range(n_model):
        w.model_x[i] = 0.0
        if z[i] > ABSENT:
            w.present[w.n], w.z[w.n], w.ln_z[w.n] = i, z[i], log(z[i])
            w.n += 1


@inner
def evaluate(w: Any, slot: int, with_jacobian: bool) -> None:
    """ln gamma, and if asked its derivatives, at the slot's x."""
    for i in range(w.n):
        w.model_x[w.present[i]] = w.x[slot, i]
    x, ln_gamma, jacobian = w.model_x.ctypes.data, w.model_ln_gamma.ctypes.data, w.model_jacobian.ctypes.data
    call_evaluate(w.evaluate, w.state, x, ln_gamma, jacobian, 1 if with_jacobian else 0)
    for i in range(w.n):
        w.ln_gamma[slot, i] = w.model_ln_gamma[w.present[i]]
        if with_jacobian:
            for j in range(w.n):
                w.jacobian[slot, i, j] = w.model_jacobian[w.present[i] * w.n_model + w.present[j]]


@inner
def normalise(w: Any, slot: int) -> None:
    """Turn the slot's ln_x, which may be off by any constant, into a composition."""
    top = w.ln_x[slot, 0]
    for i in range(1, w.n):
        top = max(top, w.ln_x[slot, i])
    total = 0.0
    for i in range(w.n):
        w.x[slot, i] = 1.0 if w.ln_x[slot, i] == top else exp(w.ln_x[slot, i] - top)
        total += w.x[slot, i]
    shift, share = top + log(total), 1.0 / total
    for i in range(w.n):
        w.x[slot, i] *= share
        w.ln_x[slot, i] -= shift


@inner
def _curvature(w: Any, row: int, pivot: float) -> float:
    """The curvature along the direction that a failed pivot reveals. A shift far above it would make steps crawl."""
    w.step[row], length = 1.0, 1.0
    for a in range(row - 1, -1, -1):
        total = 0.0
        for k in range(a + 1, row + 1):
            total -= w.factor[k, a] * w.step[k]
        w.step[a] = total
        length += w.step[a] ** 2
    return pivot / length


@inner
def solve_shifted(w: Any, size: int, shift: float) -> float:
    """Solve (matrix + s I) step = rhs from the lower triangle, and return s. `factor` gets L of L D L', with
    1 / D on its diagonal and D L' above it.

    s is `shift`, or as much more as makes the matrix positive definite, so that the step goes downhill.
    It is NaN if the matrix is not finite.
    """
    while True:
        definite, total = True, 0.0
        for a in range(size):
            for b in range(a + 1):
                total = w.matrix[a, b]
                for k in range(b):
                    total -= w.factor[k, a] * w.factor[b, k]
                if b < a:
                    w.factor[b, a], w.factor[a, b] = total, total * w.factor[b, b]
                elif total + shift > 1e-14:
                    w.factor[a, a] = 1.0 / (total + shift)
                else:
                    definite, shift = False, max(1.3 * (shift - _curvature(w, a, total + shift)), 2.0 * shift, 1e-13)
            if not definite:
                break
        if definite:
            break
        if not (shift < 1e12 and total == total):
            return np.nan
    for a in range(size):
        total = w.rhs[a]
        for k in range(a):
            total -= w.factor[a, k] * w.step[k]
        w.step[a] = total
    for a in range(size - 1, -1, -1):
        total = w.step[a] * w.factor[a, a]
        for k in range(a + 1, size):
            total -= w.factor[k, a] * w.step[k]
        w.step[a] = total
    return shift
