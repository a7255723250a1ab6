"""Eutectics, peritectics and congruent melting points."""

from itertools import combinations
from math import comb
from typing import NamedTuple

import numpy as np

from tieline.arrays import Floats, Integers
from tieline.equilibrium.solid.liquidus import Crystallisation, liquidus
from tieline.equilibrium.solid.saturation import LOWEST_K, R, SolidPhases
from tieline.errors import NotCovered
from tieline.models.batch import Batch
from tieline.models.model import Binding

# In ln(x1 / x2), since a eutectic can lie within 1e-30 of a pure component.
_SCAN = 2 * np.sinh(np.linspace(-5.5, 5.5, 240))
_JUMP = 0.02  # in the composition of a solid solution
_GAP_K = 0.05
_MOST_COMBINATIONS = 5000


class Invariant(NamedTuple):
    kind: str  # eutectic, peritectic, congruent or monotectic
    T_K: float
    x: Floats  # the liquid
    solids: tuple  # by number here, and by name from a Mixture
    x_solids: Floats  # one row a solid


def of_logit(logit: Floats) -> Floats:
    return 1 / (1 + np.exp(np.column_stack([-logit, logit])))


def along(binding: Binding, solids: SolidPhases, x: Floats) -> Crystallisation:
    return liquidus(Batch.single(binding, np.zeros(len(x))), solids.for_rows(len(x)), x)


def _of_binary(binding: Binding, solids: SolidPhases) -> list[Invariant]:
    """Every stretch over which the first solid changes is cut up until it is a point."""
    logit, found, first_solution = _SCAN[None], [], 2 + solids.counts.shape[1]
    while len(logit):
        x = of_logit(logit.ravel())
        at = along(binding, solids, x)
        s = at.composition
        richer = s[:, 0] * x[:, 1] > s[:, 1] * x[:, 0]
        a = np.arange(logit.size).reshape(logit.shape)[:, :-1].ravel()
        a = a[(at.solid[a] >= 0) & (at.solid[a + 1] >= 0)]
        other = (at.solid[a] != at.solid[a + 1]) | (np.abs(s[a, 0] - s[a + 1, 0]) > _JUMP)
        turns = (richer[a] != richer[a + 1]) & ((at.solid[a] < first_solution) | (s[a] > 1e-9).all(axis=1))
        chosen = other | turns | (at.outcome[a] != at.outcome[a + 1])
        a, other, turns = a[chosen], other[chosen], turns[chosen]
        low, high = logit.ravel()[a], logit.ravel()[a + 1]
        done = high - low < 1e-7
        # Far below its data a model can make the liquidus jump, and two solids do not meet there.
        met = done & (np.abs(at.temperature_k[a] - at.temperature_k[a + 1]) < _GAP_K)
        for i, two, turn in zip(a[met], other[met], turns[met], strict=True):
            kind = ("eutectic" if turn else "peritectic") if two else "congruent" if turn else "monotectic"
            rows = [i, i + 1] if two else [i]
            found.append(Invariant(kind, float(at.temperature_k[i]), x[i], tuple(at.solid[rows].tolist()), s[rows]))
        logit = np.linspace(low[~done], high[~done], 17, axis=1)
    return sorted(found, key=lambda one: one.x[0] / one.x[1])


def _saturated(
    binding: Binding, solids: SolidPhases, counts: Floats, formation: Floats, solvent: Integers
) -> tuple[Floats, Floats]:
    """The liquid and T at which each set of n solids is saturated, by Newton's method in ln x and 1/T.

    It starts from the solubilities in the pure `solvent`, or from the ideal ones where that is n.
    """
    m, n, _ = counts.shape
    solids, from_compounds = solids.for_rows(m), np.linalg.solve(counts, formation[..., None])[..., 0] / R

    def excess(x: Floats, u: Floats) -> tuple[Floats, Floats]:
        ln_gamma, jacobian = Batch.single(binding, 1 / u).ln_gamma_and_jacobian(x)
        return ln_gamma + solids.fusion_term(1 / u) - from_compounds * u[:, None], jacobian

    u = np.full(m, 1 / solids.fusion[0, :, 0].min())
    ln_x = from_compounds * u[:, None] - solids.fusion_term(1 / u)
    pure = np.eye(n)[solvent % n]
    dilute = np.minimum(ln_x - Batch.single(binding, 1 / u).ln_gamma(pure), -2.0)
    ln_x = np.where(solvent[:, None] == n, ln_x, np.where(pure > 0, 0.0, dilute))
    for _ in range(200):
        ln_x -= np.logaddexp.reduce(ln_x, axis=1, keepdims=True)
        x = np.exp(ln_x)
        value, jacobian = excess(x, u)
        matrix = np.zeros((m, n + 1, n + 1))
        matrix[:, :n, :n], matrix[:, n, :n] = np.eye(n) + jacobian * x[:, None], x
        matrix[:, :n, n] = (excess(x, u * (1 + 1e-7))[0] - value) / 1e-7
        error = np.nan_to_num(np.column_stack([ln_x + value, np.zeros(m)]), nan=1.0)
        if np.abs(error).max() < 1e-10:
            break
        step = -(np.linalg.pinv(np.nan_to_num(matrix)) @ error[..., None])[..., 0]
        length = np.maximum(np.abs(step[:, :n] * np.sqrt(x)).max(axis=1), 20 * np.abs(step[:, n]))
        step /= np.maximum(1, length)[:, None]
        ln_x, u = ln_x + step[:, :n], np.minimum(u * (1 + step[:, n]), 1 / LOWEST_K)
    return x, np.where(np.abs(error).max(axis=1) < 1e-8, 1 / u, np.nan)


def invariants(binding: Binding, solids: SolidPhases) -> list[Invariant]:
    """A binary's in order of composition. With n components, the points where n solids meet, coldest first."""
    n = binding.n_components
    if n == 2:
        return _of_binary(binding, solids)
    counts, formation = solids.stoichiometry
    if (solids.solution >= 0).any() or not solids.fusion[0, :, 0].all():
        raise NotCovered("Beyond binaries, invariant points need every component to form a solid of fixed composition")
    if comb(len(counts), n) > _MOST_COMBINATIONS:
        raise NotCovered(f"{len(counts)} solids combine in more than {_MOST_COMBINATIONS} ways")
    sets = np.array(list(combinations(range(len(counts)), n)))
    sets = sets[np.abs(np.linalg.det(counts[sets])) > 1e-9]
    # Where the liquid can split, one start may end in a liquid that is not stable.
    sets, solvent = np.repeat(sets, n + 1, axis=0), np.tile(np.arange(n, -1, -1), len(sets))
    x, temperature_k = _saturated(binding, solids, counts[sets], formation[sets], solvent)
    at, found = along(binding, solids, x), list[Invariant]()
    for k in np.flatnonzero((np.abs(at.temperature_k - temperature_k) < 1e-5) & (at.outcome == 0)):
        if any(one.solids == tuple(sets[k].tolist()) and abs(one.T_K - temperature_k[k]) < 1e-3 for one in found):
            continue
        made = counts[sets[k]] / counts[sets[k]].sum(axis=1, keepdims=True)
        kind = "eutectic" if (np.linalg.solve(made.T, x[k]) > 0).all() else "peritectic"
        found.append(Invariant(kind, float(temperature_k[k]), x[k], tuple(sets[k].tolist()), made))
    return sorted(found, key=lambda one: one.T_K)
