"""The kernel of F-SAC. families/fsac.py gives the equations.

Segment 0 is all neutral area. Each polar group has a positive, a negative, an acceptor and a donor segment; the last
two only if it has such sites.
"""

from collections.abc import Sequence
from math import exp, log, pi
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.models.model import Kernel, Packer
from tieline.models.site_balance import balance_size, relax, solve, substitute

CONTACT_AREA = pi * 1.07**2  # Å²
_MISFIT = 0.3 * CONTACT_AREA**1.5 / 2.395e-4  # kcal Å^4 / (mol e²)
_GAS_CONSTANT = 0.001987  # kcal / (mol K), as the model's authors round it
_COORDINATION = 5.0 / 50.0  # z/2 over the area scale in Å²
_POSITIVE, _NEGATIVE, _ACCEPTOR, _DONOR = range(4)


def begin(packer: Packer, counts: Floats, group_counts: Floats, sites: Sequence[tuple[float, float]]) -> int:
    """Pack the constants and return the state's size. `sites` are each polar group's acceptors and donors.

    The caller then packs R and Q0 of each subgroup; Q+, Q- and sigma+ of each polar group; and the matrix E_HB.
    """
    segments = [(-1, -1, 0.0)]
    for group, (acceptors, donors) in enumerate(sites):
        segments += [(group, _POSITIVE, acceptors), (group, _NEGATIVE, donors)]
        segments += [(group, role, number) for role, number in ((_ACCEPTOR, acceptors), (_DONOR, donors)) if number]
    (n, n_subgroups), m = counts.shape, len(segments)
    packer.constants([n, n_subgroups, len(sites), m, *np.ravel(segments), *counts.ravel(), *group_counts.ravel()])
    return 2 + 4 * n + 2 * n * m + balance_size(m)


def prepare(packed: Any, temperature_k: float, state: Any) -> None:
    n, n_subgroups, g, m = int(packed[0]), int(packed[1]), int(packed[2]), int(packed[3])
    segments = 4
    counts = segments + 3 * m
    group_counts = counts + n * n_subgroups
    volumes = group_counts + n * g
    neutral, q_plus = volumes + n_subgroups, volumes + 2 * n_subgroups
    q_minus, sigma_plus, bonds = q_plus + g, q_plus + 2 * g, q_plus + 3 * g
    state[0], state[1] = n, m
    r, q, r_p, fixed, area = 2, 2 + n, 2 + 2 * n, 2 + 3 * n, 2 + 4 * n
    pure, at = area + n * m, area + 2 * n * m
    weight, sigma, strength = at + 2 * m, at + 3 * m, at + 4 * m
    state[sigma] = 0.0
    for s in range(1, m):
        group, role, sites = int(packed[segments + 3 * s]), packed[segments + 3 * s + 1], packed[segments + 3 * s + 2]
        own, state[sigma + s] = sites * CONTACT_AREA, packed[sigma_plus + group]
        if role == _NEGATIVE or role == _DONOR:  # noqa: SIM109 (a tuple would be built for each test)
            state[sigma + s] *= -packed[q_plus + group] / packed[q_minus + group]
        if role <= _NEGATIVE:
            own = packed[(q_plus if role == _POSITIVE else q_minus) + group] - own
        for i in range(n):
            state[area + i * m + s] = packed[group_counts + i * g + group] * own
    for s in range(m):
        for t in range(s + 1):
            energy = 0.5 * _MISFIT * (state[sigma + s] + state[sigma + t]) ** 2
            group_s, group_t = int(packed[segments + 3 * s]), int(packed[segments + 3 * t])
            role_s, role_t = packed[segments + 3 * s + 1], packed[segments + 3 * t + 1]
            if role_s == _ACCEPTOR and role_t == _DONOR:
                energy -= 0.5 * packed[bonds + group_s * g + group_t]
            elif role_s == _DONOR and role_t == _ACCEPTOR:
                energy -= 0.5 * packed[bonds + group_t * g + group_s]
            state[strength + s * m + t] = state[strength + t * m + s] = exp(-energy / (_GAS_CONSTANT * temperature_k))
    for i in range(n):
        r_i = q_i = 0.0
        for k in range(n_subgroups):
            r_i += packed[counts + i * n_subgroups + k] * packed[volumes + k]
            q_i += packed[counts + i * n_subgroups + k] * packed[neutral + k]
        state[area + i * m] = q_i
        for s in range(1, m):
            q_i += state[area + i * m + s]
        state[r + i], state[q + i], state[r_p + i] = r_i, q_i, r_i**0.75
        for s in range(m):
            state[at + s], state[weight + s] = 0.0, state[area + i * m + s] / q_i
        for _ in range(3):
            relax(state, at, m, 0.0)
        solve(state, at, m, 0.0, False)
        constant = 0.75 * log(r_i) + 1.0 - _COORDINATION * q_i * (log(r_i / q_i) + 1.0)
        for s in range(m):
            state[pure + i * m + s] = state[at + s]
            constant -= state[area + i * m + s] * state[at + s] / CONTACT_AREA
        state[fixed + i] = constant


def evaluate(state: Any, x: Any, ln_gamma: Any, jacobian: Any, wanted: int) -> None:
    n, m = int(state[0]), int(state[1])
    r, q, r_p, fixed, area = 2, 2 + n, 2 + 2 * n, 2 + 3 * n, 2 + 4 * n
    pure, at = area + n * m, area + 2 * n * m
    value, weight, step, strength = at + m, at + 2 * m, at + 3 * m, at + 4 * m
    r_bar = q_bar = r_p_bar = 0.0
    for i in range(n):
        r_bar += x[i] * state[r + i]
        q_bar += x[i] * state[q + i]
        r_p_bar += x[i] * state[r_p + i]
    # The start comes from the pure liquids, never from the last call: an answer must not depend on what came before.
    for s in range(m):
        share = start = 0.0
        for i in range(n):
            share += x[i] * state[area + i * m + s]
            start += x[i] * state[q + i] * state[pure + i * m + s]
        state[weight + s], state[at + s] = share / q_bar, start / q_bar
    relax(state, at, m, 0.0)
    solve(state, at, m, 0.0, wanted != 0)
    q_per_r = q_bar / r_bar
    ln_r_p_bar, ln_q_per_r = log(r_p_bar), log(q_per_r)
    for i in range(n):
        total = 0.0
        for s in range(m):
            total += state[area + i * m + s] * state[at + s]
        total = total / CONTACT_AREA + state[fixed + i] - ln_r_p_bar - state[r_p + i] / r_p_bar
        ln_gamma[i] = total - _COORDINATION * (state[q + i] * ln_q_per_r - state[r + i] * q_per_r)
    for j in range(n if wanted else 0):
        for s in range(m):
            total = 0.0
            for t in range(m):
                total += state[strength + s * m + t] * state[value + t] * state[area + j * m + t]
            state[step + s] = (state[q + j] - state[value + s] * total) / q_bar
        substitute(state, at, m)
        for i in range(j + 1):
            total = 0.0
            for s in range(m):
                total += state[area + i * m + s] * state[step + s]
            size = (1.0 - state[r_p + i] / r_p_bar) * (1.0 - state[r_p + j] / r_p_bar)
            shape = (state[q + i] - state[r + i] * q_per_r) * (state[q + j] - state[r + j] * q_per_r) / q_bar
            jacobian[i * n + j] = jacobian[j * n + i] = total / CONTACT_AREA + size - _COORDINATION * shape


KERNEL = Kernel(prepare, evaluate)
