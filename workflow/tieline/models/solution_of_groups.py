"""The kernel that UNIFAC, ASOG and UNIQUAC share.

With q_ik the surface of main group k in component i, psi_lk = exp(A_lk / T + B_lk + C_lk T), s_ik = sum_l q_il psi_lk,
u_k = sum_i x_i q_ik, v_k = sum_i x_i s_ik, and a bar for a mole-fraction mean:

    ln gamma_i = ln W_i + 1 - W_i - (z/2) q_i (ln(V_i / F_i) + 1 - V_i / F_i)
               + q_i (1 + ln qbar) - sum_k [q_ik ln v_k + s_ik u_k / v_k] + sum_k q_ik ln(s_ik / q_i)

V_i = r_i / rbar, F_i = q_i / qbar and W_i = r_i^p / mean(r^p). This is the usual sum over subgroups with every
composition-independent part folded into q_ik and s_ik, so a call costs one logarithm a main group.
"""

from collections.abc import Sequence
from math import exp, log
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.compiled import inlined
from tieline.models.model import Kernel, Packer


def begin(packer: Packer, counts: Floats, main_of: Sequence[int], half_coordination: float) -> int:
    """Pack the constants and return the state's size. `counts` is components by subgroups.

    The caller then packs p, R and Q of each subgroup, and the matrices A, B and C.
    """
    (n, n_subgroups), n_main = counts.shape, max(main_of) + 1
    packer.constants([n, n_subgroups, n_main, half_coordination, *main_of, *np.ravel(counts)])
    return 3 + 7 * n + 2 * n * n_main + n_main * n_main + 3 * n_main


def recounted(packer: Packer, counts: Floats) -> Packer:
    """A copy for as many other components of the same subgroups."""
    return packer.copy(4 + counts.shape[1], counts.ravel().tolist())


def prepare(packed: Any, temperature_k: float, state: Any) -> None:
    n, n_subgroups, g = int(packed[0]), int(packed[1]), int(packed[2])
    main_of = 4
    counts = main_of + n_subgroups
    exponent = counts + n * n_subgroups
    volumes = exponent + 1
    areas = volumes + n_subgroups
    pairs = areas + n_subgroups
    state[0], state[1], state[2] = n, g, packed[3]
    r, q, r_p, fixed, q_ik = 3, 3 + n, 3 + 2 * n, 3 + 3 * n, 3 + 7 * n
    s_ik = q_ik + n * g
    psi = s_ik + n * g + 3 * g
    for k in range(g * g):
        a, b, c = packed[pairs + k], packed[pairs + g * g + k], packed[pairs + 2 * g * g + k]
        state[psi + k] = exp(a / temperature_k + b + c * temperature_k)
    for i in range(n):
        r_i = q_i = 0.0
        for k in range(g):
            state[q_ik + i * g + k] = 0.0
        for k in range(n_subgroups):
            count = packed[counts + i * n_subgroups + k]
            r_i += count * packed[volumes + k]
            q_i += count * packed[areas + k]
            state[q_ik + i * g + int(packed[main_of + k])] += count * packed[areas + k]
        state[r + i], state[q + i], state[r_p + i] = r_i, q_i, r_i ** packed[exponent]
        constant = packed[exponent] * log(r_i) + 1.0 + q_i - packed[3] * q_i * (log(r_i / q_i) + 1.0)
        for k in range(g):
            s = 0.0
            for m in range(g):
                s += state[q_ik + i * g + m] * state[psi + m * g + k]
            state[s_ik + i * g + k] = s
            if state[q_ik + i * g + k] != 0.0:
                constant += state[q_ik + i * g + k] * log(s / q_i)
        state[fixed + i] = constant


def evaluate(state: Any, x: Any, ln_gamma: Any, jacobian: Any, wanted: int) -> None:
    if state[0] == 3:  # as most flashes have
        _evaluate(3, state, x, ln_gamma, jacobian, wanted)
    else:
        _evaluate(int(state[0]), state, x, ln_gamma, jacobian, wanted)


@inlined
def _evaluate(n: int, state: Any, x: Any, ln_gamma: Any, jacobian: Any, wanted: int) -> None:
    g, half_z = int(state[1]), state[2]
    r, q, r_p, fixed, size, shape, q_ik = 3, 3 + n, 3 + 2 * n, 3 + 3 * n, 3 + 4 * n, 3 + 5 * n, 3 + 7 * n
    s_ik = q_ik + n * g
    ln_v = s_ik + n * g
    per_v, u_per_v = ln_v + g, ln_v + 2 * g
    r_bar = q_bar = r_p_bar = 0.0
    for i in range(n):
        r_bar += x[i] * state[r + i]
        q_bar += x[i] * state[q + i]
        r_p_bar += x[i] * state[r_p + i]
    per_q_bar, q_per_r, per_r_p_bar = 1.0 / q_bar, q_bar / r_bar, 1.0 / r_p_bar
    for k in range(g):
        u = v = 0.0
        for i in range(n):
            u += x[i] * state[q_ik + i * g + k]
            v += x[i] * state[s_ik + i * g + k]
        state[per_v + k] = 1.0 / v
        state[u_per_v + k] = u * state[per_v + k]
        state[ln_v + k] = log(v * per_q_bar)
    ln_r_p_bar, ln_q_per_r = log(r_p_bar), log(q_per_r)
    for i in range(n):
        total = state[fixed + i] - ln_r_p_bar - state[r_p + i] * per_r_p_bar
        total -= half_z * (state[q + i] * ln_q_per_r - state[r + i] * q_per_r)
        for k in range(g):
            total -= state[q_ik + i * g + k] * state[ln_v + k] + state[s_ik + i * g + k] * state[u_per_v + k]
        ln_gamma[i] = total
    if not wanted:
        return
    for i in range(n):
        state[size + i] = 1.0 - state[r_p + i] * per_r_p_bar
        state[shape + i] = state[q + i] - state[r + i] * q_per_r
        for j in range(i + 1):
            total = state[size + i] * state[size + j]
            total += (state[q + i] * state[q + j] - half_z * state[shape + i] * state[shape + j]) * per_q_bar
            for k in range(g):
                s_i, s_j = state[s_ik + i * g + k], state[s_ik + j * g + k]
                cross = s_j * (state[q_ik + i * g + k] - s_i * state[u_per_v + k]) + s_i * state[q_ik + j * g + k]
                total -= cross * state[per_v + k]
            jacobian[i * n + j] = jacobian[j * n + i] = total


KERNEL = Kernel(prepare, evaluate)
