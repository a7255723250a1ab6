"""The kernel of A-UNIFAC: that of UNIFAC, with the association term's numbers packed after its own.

families/a_unifac.py gives the equations.
"""

from math import expm1, log, sqrt
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.compiled import entry, inner
from tieline.models import solution_of_groups
from tieline.models.model import Kernel, Packer
from tieline.models.site_balance import balance_size, solve, substitute

_prepare_groups, _evaluate_groups = inner(solution_of_groups.prepare), inner(solution_of_groups.evaluate)


def begin(packer: Packer, unifac_size: int, sites: Floats) -> int:
    """After UNIFAC's numbers: pack the site counts (components by sites), and return the whole state's size.

    The caller then packs the matrices epsilon/k and kappa, by site.
    """
    n, m = sites.shape
    packer.constants([m, *sites.ravel()])
    return unifac_size + 1 + n + n * m + balance_size(m)


@inner
def _own_state(state: Any) -> int:
    n, g = int(state[0]), int(state[1])
    return 3 + 7 * n + 2 * n * g + g * g + 3 * g


@inner
def _unbonded(state: Any, at: int, m: int, for_derivatives: bool) -> None:
    """Start from the answer for a lone group of two sites."""
    for s in range(m):
        total = 0.0
        for t in range(m):
            total += state[at + 2 * m + t] * state[at + 4 * m + s * m + t]
        state[at + s] = log(2.0 / (1.0 + sqrt(1.0 + 4.0 * total)))
    solve(state, at, m, 1.0, for_derivatives)


def prepare(packed: Any, temperature_k: float, state: Any) -> None:
    _prepare_groups(packed, temperature_k, state)
    n, n_subgroups, g = int(packed[0]), int(packed[1]), int(packed[2])
    first = 5 + (3 + n) * n_subgroups + 3 * g * g
    m, own = int(packed[first]), _own_state(state)
    epsilon, kappa = first + 1 + n * m, first + 1 + n * m + m * m
    r, fixed, sites, at = 3, own + 1, own + 1 + n, own + 1 + n + n * m
    state[own] = m
    for k in range(m * m):
        bonds = packed[kappa + k] != 0.0
        state[at + 4 * m + k] = packed[kappa + k] * expm1(packed[epsilon + k] / temperature_k) if bonds else 0.0
    for i in range(n):
        total = 0.0
        for s in range(m):
            state[sites + i * m + s] = packed[first + 1 + i * m + s]
            state[at + 2 * m + s] = state[sites + i * m + s] / state[r + i]
            total += state[sites + i * m + s]
        state[fixed + i] = 0.0
        if total:
            _unbonded(state, at, m, False)
            for s in range(m):
                state[fixed + i] += state[sites + i * m + s] * (0.5 * (state[at + m + s] - 1.0) - state[at + s])


def evaluate(state: Any, x: Any, ln_gamma: Any, jacobian: Any, wanted: int) -> None:
    _evaluate_groups(state, x, ln_gamma, jacobian, wanted)
    n, own = int(state[0]), _own_state(state)
    m = int(state[own])
    r, fixed, sites, at = 3, own + 1, own + 1 + n, own + 1 + n + n * m
    value, density, step, strength = at + m, at + 2 * m, at + 3 * m, at + 4 * m
    r_bar = bonded = 0.0
    for i in range(n):
        r_bar += x[i] * state[r + i]
    for s in range(m):
        total = 0.0
        for i in range(n):
            total += x[i] * state[sites + i * m + s]
        state[density + s] = total / r_bar
    _unbonded(state, at, m, wanted != 0)
    for s in range(m):
        bonded += 0.5 * state[density + s] * (1.0 - state[value + s])
    for i in range(n):
        total = state[fixed + i] + state[r + i] * bonded
        for s in range(m):
            total += state[sites + i * m + s] * state[at + s]
        ln_gamma[i] += total
    for j in range(n if wanted else 0):
        for s in range(m):
            total = 0.0
            for t in range(m):
                added = state[sites + j * m + t] - state[density + t] * state[r + j]
                total += state[strength + s * m + t] * state[value + t] * added
            state[step + s] = -state[value + s] * total / r_bar
        substitute(state, at, m)
        for i in range(j + 1):
            total = 0.0
            for s in range(m):
                total += (state[sites + i * m + s] - state[density + s] * state[r + i]) * state[step + s]
            jacobian[i * n + j] += total
            jacobian[j * n + i] = jacobian[i * n + j]


@entry
def _unbonded_rows(density: Floats, strength: Floats, state: Floats, found: Floats) -> None:
    n_rows, m = density.shape
    for row in range(n_rows):
        for s in range(m):
            state[2 * m + s] = density[row, s]
            for t in range(m):
                state[4 * m + s * m + t] = strength[row, s, t]
        _unbonded(state, 0, m, False)
        for s in range(m):
            found[row, s] = state[m + s]


def unbonded_fractions(density: Floats, strength: Floats) -> Floats:
    """X (rows, m) from the sites' densities (rows, m) and Delta (rows, m, m)."""
    m, found = density.shape[1], np.empty(density.shape)
    _unbonded_rows(density, strength, np.empty(4 * m + 2 * m * m), found)
    return found


KERNEL = Kernel(prepare, evaluate)
