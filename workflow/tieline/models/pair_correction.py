"""The kernel of `consensus`: UNIFAC's, and a correction for each pair of compounds.

    gE/RT = UNIFAC + (sum_k x_k s_k) h,    h = sum_{i<j} f_i f_j [A_ij + B_ij (f_i - f_j) + C_ij (f_i - f_j)^2]

f_i = x_i s_i / sum x s, with a size s of each molecule. A and B are linear in (310 K / T - 1). With h_k for dh/df_k,
ln gamma_k gains s_k (h + h_k - sum_l f_l h_l).

After UNIFAC's numbers come the n sizes, and then A, B, C and the slopes of A and B for each pair i < j.
"""

from typing import Any

from tieline.compiled import inlined, inner
from tieline.models import solution_of_groups
from tieline.models.model import REFERENCE_K, Kernel

_prepare_groups, _evaluate_groups = inner(solution_of_groups.prepare), inner(solution_of_groups.evaluate)


def extra_state(n: int) -> int:
    return 4 * n + 3 * n * (n - 1) // 2 + n * n


@inlined
def _own_state(n: int, g: int) -> int:
    return 3 + 7 * n + 2 * n * g + g * g + 3 * g


def prepare(packed: Any, temperature_k: float, state: Any) -> None:
    _prepare_groups(packed, temperature_k, state)
    n, n_subgroups, g = int(packed[0]), int(packed[1]), int(packed[2])
    given, size = 5 + (3 + n) * n_subgroups + 3 * g * g, _own_state(n, g)
    for i in range(n):
        state[size + i] = packed[given + i]
    tau = REFERENCE_K / temperature_k - 1.0
    for pair in range(n * (n - 1) // 2):
        numbers, into = given + n + 5 * pair, size + 4 * n + n * n + 3 * pair
        state[into] = packed[numbers] + tau * packed[numbers + 3]
        state[into + 1] = packed[numbers + 1] + tau * packed[numbers + 4]
        state[into + 2] = packed[numbers + 2]


def evaluate(state: Any, x: Any, ln_gamma: Any, jacobian: Any, wanted: int) -> None:
    _evaluate_groups(state, x, ln_gamma, jacobian, wanted)
    if state[0] == 3:  # as most flashes have
        _correct(3, state, x, ln_gamma, jacobian, wanted)
    else:
        _correct(int(state[0]), state, x, ln_gamma, jacobian, wanted)


@inlined
def _correct(n: int, state: Any, x: Any, ln_gamma: Any, jacobian: Any, wanted: int) -> None:
    size = _own_state(n, int(state[1]))
    f, slope, mean, curvature = size + n, size + 2 * n, size + 3 * n, size + 4 * n
    pair, total = curvature + n * n, 0.0
    for i in range(n):
        total += x[i] * state[size + i]
    per_total = 1.0 / total
    for i in range(n):
        state[f + i] = x[i] * state[size + i] * per_total
        state[slope + i] = state[curvature + i * n + i] = 0.0
    common = 0.0  # h - sum f_l h_l
    for i in range(n):
        for j in range(i + 1, n):
            f_i, f_j, b, c = state[f + i], state[f + j], state[pair + 1], state[pair + 2]
            d, product = f_i - f_j, f_i * f_j
            g, dg = state[pair] + d * (b + c * d), b + 2.0 * c * d
            state[slope + i] += f_j * g + product * dg
            state[slope + j] += f_i * g - product * dg
            common -= product * (g + d * dg)
            if wanted:
                state[curvature + i * n + i] += 2.0 * (f_j * dg + product * c)
                state[curvature + j * n + j] += 2.0 * (product * c - f_i * dg)
                state[curvature + i * n + j] = state[curvature + j * n + i] = g + d * dg - 2.0 * product * c
            pair += 3
    for i in range(n):
        ln_gamma[i] += state[size + i] * (common + state[slope + i])
    if not wanted:
        return
    both = 0.0
    for i in range(n):
        total = 0.0
        for j in range(n):
            total += state[f + j] * state[curvature + i * n + j]
        state[mean + i] = total
        both += state[f + i] * total
    for i in range(n):
        for j in range(n):
            centred = state[curvature + i * n + j] - state[mean + i] - state[mean + j] + both
            jacobian[i * n + j] += state[size + i] * state[size + j] * per_total * centred


KERNEL = Kernel(prepare, evaluate)
