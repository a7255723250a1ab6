"""The isoactivity multistart of Li et al. (2016), as Dantas (2018) uses it: a cross-check on the flash.

It solves x_i gamma_i(I) = x_i gamma_i(II) from random starts and keeps the solution of lowest Gibbs energy. It shares
no search with the flash, looks for two liquids only, and misses a split that no start reaches.
"""

from math import log
from typing import Any

import numpy as np

from tieline.arrays import Floats, Integers
from tieline.compiled import entry, in_threads, inner
from tieline.equilibrium.flash import Split, checked_feeds, store
from tieline.equilibrium.gibbs import imbalance, settle
from tieline.equilibrium.workspace import TRIAL, load_feed, load_mixture, own_workspace, solve_shifted
from tieline.models.batch import Batch

_TOLERANCE = 1e-10
_MAX_ITERATIONS = 100


@inner
def _squares(w: Any) -> float:
    total = 0.0
    for i in range(w.n):
        total += (w.ln_x[0, i] + w.ln_gamma[0, i] - w.ln_x[1, i] - w.ln_gamma[1, i]) ** 2
    return total


@inner
def _settle_at(w: Any, ln_ratio: Any, move: float) -> float:
    for i in range(w.n):
        w.ln_moles[0, i], w.ln_moles[1, i] = ln_ratio[i] + (move * w.step[i] if move else 0.0), 0.0
    return settle(w)


@inner
def _find_root(w: Any, ln_ratio: Any) -> float:
    """Levenberg-Marquardt in ln(n_I / n_II). Returns G/RT at the root, or infinity without one."""
    gibbs, damping, slope = _settle_at(w, ln_ratio, 0.0), 1e-2, w.jacobian[TRIAL]
    for _ in range(_MAX_ITERATIONS):
        squares = _squares(w)
        if imbalance(w) < _TOLERANCE:
            return gibbs
        for i in range(w.n):
            for j in range(w.n):
                slope[i, j] = (w.jacobian[0, i, j] - 1.0) * w.x[0, j] * w.moles[1, j] / w.z[j]
                slope[i, j] += (w.jacobian[1, i, j] - 1.0) * w.x[1, j] * w.moles[0, j] / w.z[j] + (i == j)
        for a in range(w.n):
            w.rhs[a] = 0.0
            for i in range(w.n):
                w.rhs[a] -= slope[i, a] * (w.ln_x[0, i] + w.ln_gamma[0, i] - w.ln_x[1, i] - w.ln_gamma[1, i])
            for b in range(a + 1):
                w.matrix[a, b] = 0.0
                for i in range(w.n):
                    w.matrix[a, b] += slope[i, a] * slope[i, b]
        while True:
            solve_shifted(w, w.n, damping)
            gibbs = _settle_at(w, ln_ratio, 1.0)
            if _squares(w) < squares:
                break
            damping *= 10.0
            if damping > 1e8:
                return np.inf
        damping *= 0.1
        for i in range(w.n):
            ln_ratio[i] += w.step[i]
    return np.inf


@inner
def _multistart(w: Any, shares: Floats, ln_ratio: Floats, x: Floats, amount: Floats) -> int:
    """The number of phases of the loaded feed, or 0."""
    w.n_phases = 1
    lowest, found = _settle_at(w, ln_ratio, 0.0) - 1e-11, 1
    if not np.isfinite(lowest):
        return 0
    store(w, x, amount)
    w.n_phases = 2
    for start in range(len(shares)):
        for i in range(w.n):
            ln_ratio[i] = log(shares[start, i] / (1.0 - shares[start, i]))
        gibbs = _find_root(w, ln_ratio)
        if gibbs < lowest:
            lowest, found = gibbs, 2
            store(w, x, amount)
    return found


@entry
def _flash_row(
    prepare: int, packed: Floats, temperature_k: float, z: Floats, shares: Floats, work: Any, ln_ratio: Floats,
    n_phases: Integers, x: Floats, amount: Floats,
) -> None:  # fmt: skip
    w = work[0]
    load_mixture(w, prepare, packed, temperature_k)
    load_feed(w, z, len(z))
    n_phases[0] = _multistart(w, shares, ln_ratio, x, amount)


def esei(batch: Batch, z: Floats, starts: int = 1000, seed: int = 0, threads: int | None = None) -> Split:
    """Split the feeds z (m, n). Each start puts a uniformly random share of each component into phase I."""
    z = checked_feeds(z)
    split = Split.empty(*z.shape)
    shares = {n: np.random.default_rng(seed).uniform(1e-12, 1.0, (starts, n)) for n in set(batch.n_components.tolist())}

    def run(first: int, stop: int) -> None:
        work = own_workspace(batch.evaluate, batch.state_size)
        for row in range(first, stop):
            n, packed = batch.n_components[row], batch.packed[batch.offset[row] :]
            given = packed, batch.temperature_k[row], z[row, :n], shares[n]
            _flash_row(batch.prepare, *given, work, np.zeros(n), split.n_phases[row:], split.x[row], split.amount[row])

    in_threads(run, len(z), threads)
    return split
