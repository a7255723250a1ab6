"""The amount of each phase below the liquidus, by minimising the Gibbs energy, and the solidus.

The unknowns are the moles of each solid of fixed composition, and of each component in each liquid and solid
solution. An interior-point method starts with all of them present, so that no phase has to be guessed.
It finds a local minimum. While some liquid lies below its tangent plane, it goes on with that liquid added.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.equilibrium.flash import flash
from tieline.equilibrium.solid.liquidus import liquidus
from tieline.equilibrium.solid.saturation import LOWEST_K, R, SolidPhases
from tieline.models.batch import Batch

_ABSENT = 1e-8  # of the most that the feed could give
_LAST_BARRIER = 1e-13
_TRACE_OF_LIQUID = 1e-6
_ROWS_AT_ONCE = 256
_SEED = 1e-5  # the share with which an absent phase enters a search that goes on
_BELOW_PLANE = -1e-6  # in G/RT, for a mole of liquid
_MAX_ROUNDS = 8


@dataclass(frozen=True)
class _Solution:
    """A phase of variable composition. `potential(x)` gives mu/RT - ln x, and N d(ln gamma_i)/d(n_j)."""

    members: Any
    start: Floats  # (m, members): the share of each component that it starts with, in any unit
    potential: Callable[[Floats], tuple[Floats, Floats]]
    place: int  # in the result


def _solid_solutions(solids: SolidPhases, temperature_k: Floats, first: int) -> list[_Solution]:
    found = []
    for q in range(solids.solution.max() + 1):
        members = np.flatnonzero(solids.solution[0] == q)
        a = solids.interaction[0][np.ix_(members, members)] / (R * temperature_k[:, None, None])

        def potential(s: Floats, a: Floats = a) -> tuple[Floats, Floats]:
            pull = (a @ s[..., None])[..., 0]
            whole = (s * pull).sum(axis=1, keepdims=True)
            return pull - whole / 2, a - pull[:, None] - pull[..., None] + whole[..., None]

        # Repulsion can open a miscibility gap, so each pure end then starts a phase of its own.
        starts = np.eye(len(members)) + 1e-3 if a.max() > 0 else np.ones((1, len(members)))
        found += [_Solution(members, np.tile(start, (len(a), 1)), potential, first + q) for start in starts]
    return found


def _solved(matrix: Floats, wanted: Floats) -> Any:
    """NaN for a singular row, for which numpy would refuse them all."""
    try:
        return np.linalg.solve(matrix, wanted[..., None])[..., 0]
    except np.linalg.LinAlgError:
        singular = np.linalg.slogdet(matrix)[0] == 0
        matrix = np.where(singular[:, None, None], np.eye(matrix.shape[1]), matrix)
        return np.where(singular[:, None], np.nan, np.linalg.solve(matrix, wanted[..., None])[..., 0])


def _minimum(
    batch: Batch, solids: SolidPhases, z: Floats, liquids: list[Floats], before: Floats | None = None
) -> tuple[Floats, Floats]:
    """(m, 1 + solids, n): the moles of each component in all liquids, and in each solid. NaN if not converged.

    With them (m, n): each component's ln(x gamma) in any liquid that is in equilibrium with these phases.
    `liquids` start with these shares of each component. The solids start as they were `before`, if that is given.
    """
    (m, n), temperature_k = z.shape, batch.temperature_k
    counts, formation = solids.stoichiometry
    fusion = solids.fusion_term(temperature_k)
    forms = (counts[:, solids.fusion[0, :, 0] == 0] == 0).all(axis=1) & counts.any(axis=1)
    fixed = np.flatnonzero(forms & np.append(solids.solution[0] < 0, np.ones(len(counts) - n, dtype=bool)))

    def in_liquid(x: Floats) -> tuple[Floats, Floats]:
        ln_gamma, jacobian = batch.ln_gamma_and_jacobian(x)
        return ln_gamma + fusion, jacobian

    phases = [_Solution(np.arange(n), start, in_liquid, 0) for start in liquids]
    phases += (solutions := _solid_solutions(solids, temperature_k, 1 + len(counts)))
    content = np.vstack([counts[fixed], *(np.eye(n)[phase.members] for phase in phases)])
    ends = np.cumsum([len(fixed), *(len(phase.members) for phase in phases)])
    size, feed = len(content), np.maximum(z, 1e-30)
    most = (feed[:, None] / np.maximum(content, 1e-200)).min(axis=2)
    # The barrier holds each phase towards its start, or two phases of one model would slide into one.
    weight = most * np.column_stack([np.full((m, len(fixed)), 0.1), *(phase.start for phase in phases)])
    moles = weight.copy()
    alone = (content > 0).sum(axis=1) == 1
    moles[:, ~alone] /= 1 + len(counts) - n
    if before is not None:
        held = [before[:, 1 + fixed].sum(axis=2) / counts[fixed].sum(axis=1), *(feed * one for one in liquids)]
        for one in solutions:
            share = one.start / sum(other.start for other in solutions if other.place == one.place)
            held.append(share * before[:, one.place, one.members])
        moles = (1 - _SEED * size) * np.column_stack(held) + _SEED * moles
    free = (feed - moles[:, ~alone] @ content[~alone]) / (moles[:, alone] @ content[alone])
    moles[:, alone] *= free @ content[alone].T
    barrier, mu = np.full((m, 1), 0.1 if before is None else _SEED), np.zeros((m, size))
    slack, done, diagonal = barrier * weight / moles, np.zeros(m, dtype=bool), np.arange(size)
    mu[:, : len(fixed)] = formation[fixed] / (R * temperature_k[:, None])
    # The barrier leaves a trace of each absent phase. That of a liquid must be small beside the scarcest component.
    finest = _LAST_BARRIER * np.maximum(np.where(z > 0, z, 1.0).min(axis=1, keepdims=True), 1e-12)
    for _ in range(400):
        matrix = np.zeros((m, size + n, size + n))
        for phase, part in zip(phases, map(slice, ends, ends[1:]), strict=True):
            x = moles[:, part] / moles[:, part].sum(axis=1, keepdims=True)
            excess, jacobian = phase.potential(x)
            jacobian, mu[:, part] = np.nan_to_num(jacobian), np.log(x) + excess
            # Where the phase is locally unstable, less of its curvature keeps the step downhill.
            lowest = np.linalg.eigvalsh(np.nan_to_num(np.sqrt(x[:, None] * x[..., None]) * jacobian))[:, :1, None]
            jacobian = np.where(lowest < -0.999, 0.9 / np.maximum(-lowest, 0.9), 1.0) * jacobian
            matrix[:, part, part] = np.eye(x.shape[1]) + (jacobian - 1) * x[:, None]
        matrix[:, diagonal, diagonal] += np.maximum(slack, _LAST_BARRIER / 10)  # two equal phases make it singular
        matrix[:, :size, size:], matrix[:, size:, :size] = -content, content.T * moles[:, None] / feed[..., None]
        push = barrier * weight / moles
        wanted = np.column_stack([push - mu, 1 - moles @ content / feed])
        step, multipliers = np.hsplit(_solved(matrix, np.nan_to_num(wanted)), [size])
        change = push - slack * (1 + step)
        length = 1 / np.maximum(1, np.maximum(-step / 0.9, step / 5).max(axis=1, keepdims=True))
        moved = np.abs(step * moles / most).max(axis=1)
        centred = (np.abs(step).max(axis=1) < 0.3) | (moved < 1e-11)
        last = np.where(
            moles[:, ends[0] : ends[len(liquids)]].sum(axis=1, keepdims=True) < _TRACE_OF_LIQUID, finest, _LAST_BARRIER
        )
        done |= (barrier <= last)[:, 0] & centred & (np.abs(step * np.minimum(1, push / 1e-6)).max(axis=1) < 0.1)
        if (done | np.isnan(moved)).all():
            break
        moles *= 1 + np.where(done[:, None], 0.0, length * step)
        slack = np.maximum(slack + change, slack / 20)
        barrier[centred] = np.maximum(barrier / 8, np.minimum(barrier, last))[centred]
    moles = np.where(done[:, None] & np.isfinite(mu).all(axis=1, keepdims=True), moles, np.nan)
    found = np.zeros((m, 2 + len(counts) + solids.solution.max(), n))
    kept = np.where((moles < _ABSENT * most) | ((z == 0) @ content.T > 0), 0.0, moles)
    found[:, 1 + fixed] = kept[:, : len(fixed), None] * counts[fixed]
    for phase, part in zip(phases, map(slice, ends, ends[1:]), strict=True):
        found[:, phase.place, phase.members] += moles[:, part] * kept[:, part].any(axis=1, keepdims=True)
    return found * (z[:, None] > 0), multipliers - fusion


def _above_plane(batch: Batch, y: Floats, ln_activity: Floats) -> Floats:
    return np.where(y > 1e-200, y * (np.log(y) + batch.ln_gamma(y) - ln_activity), 0.0).sum(axis=1)


def _first_liquid(batch: Batch, z: Floats, ln_activity: Floats) -> Floats:
    """The one that lies lowest against the solids' tangent plane, by substitution from each pure liquid."""
    best, lowest = z.copy(), np.full(len(z), np.inf)
    for pure in np.eye(z.shape[1]):
        y = np.where(z > 0, pure + 1e-9, 1e-300)
        for _ in range(30):
            y /= y.sum(axis=1, keepdims=True)
            wanted = np.where(z > 0, ln_activity - batch.ln_gamma(y), -690.0)
            lower = (distance := (y * (np.log(y) - wanted)).sum(axis=1)) < lowest
            best[lower], lowest[lower], y = y[lower], distance[lower], np.exp(wanted)
    return best


def _better_liquids(batch: Batch, z: Floats, liquid: Floats, ln_activity: Floats) -> tuple[Any, list[Floats]]:
    """The rows in which the stable split of `liquid` undercuts the plane, and its phases as shares of the feed."""
    total, x = liquid.sum(axis=1, keepdims=True), z.copy()
    np.divide(liquid, total, out=x, where=total > 0)
    if len(rows := np.flatnonzero(total == 0)):
        x[rows] = _first_liquid(batch.take(rows), z[rows], ln_activity[rows])
    split = flash(batch, np.where(z > 0, x, 0.0), threads=1)
    is_lower, shares = np.isnan(total[:, 0]), []
    for k in range(max(split.n_phases.max(), 1)):
        y = np.where(k < split.n_phases[:, None], split.x[:, k], x)
        is_lower |= _above_plane(batch, y, ln_activity) < _BELOW_PLANE
        amount = np.where(k < split.n_phases, split.amount[:, k], float(k == 0))[:, None]
        share = np.where(z > 0, y / z, 1.0) + 1e-200
        shares.append(share * np.maximum(amount * np.nan_to_num(total, nan=1.0), 100 * _SEED / share.max(1)[:, None]))
    return is_lower, shares


def phase_amounts(batch: Batch, solids: SolidPhases, z: Floats) -> Floats:
    """(m, 1 + solids, n): the moles of each component in the liquid, and in each solid, for a mole of one mixture.

    Liquids that split are added up. A row without an answer is NaN.
    """
    if len(z) > _ROWS_AT_ONCE:
        parts = (slice(first, first + _ROWS_AT_ONCE) for first in range(0, len(z), _ROWS_AT_ONCE))
        return np.concatenate([phase_amounts(batch.take(rows), solids, z[rows]) for rows in parts])
    solids = solids.for_rows(len(z))
    with np.errstate(all="ignore"):
        found, ln_activity = _minimum(batch, solids, z, [np.ones(z.shape)])
        rows = np.arange(len(z))
        for _ in range(_MAX_ROUNDS):
            is_lower, liquids = _better_liquids(batch.take(rows), z[rows], found[rows, 0], ln_activity)
            if not len(rows := rows[is_lower]):
                break
            liquids, before = [one[is_lower] for one in liquids], np.nan_to_num(found[rows])
            found[rows], ln_activity = _minimum(batch.take(rows), solids.take(rows), z[rows], liquids, before)
        found[rows] = np.nan
    return found


def solidus(batch: Batch, solids: SolidPhases, z: Floats) -> Floats:
    """The temperature at which the last liquid goes, to 0.001 K; NaN if some is left at LOWEST_K."""
    warm = liquidus(batch, solids.for_rows(len(z)), z).temperature_k
    cold, step = np.full(len(z), np.nan), 8.0
    while len(rows := np.flatnonzero(np.isfinite(warm) & ~(warm - cold < 1e-3))):
        trial = np.where(np.isnan(cold[rows]), np.maximum(warm[rows] - step, LOWEST_K), (warm + cold)[rows] / 2)
        liquid = phase_amounts(replace(batch.take(rows), temperature_k=trial), solids, z[rows])[:, 0].sum(axis=1)
        warm[rows] = np.where(liquid == 0, warm[rows], np.where((liquid > 0) & (trial > LOWEST_K), trial, np.nan))
        cold[rows], step = np.where(liquid == 0, trial, cold[rows]), 1.5 * step
    return (warm + cold) / 2
