"""The amount of each phase below the liquidus, by minimising the Gibbs energy, and the solidus.

The unknowns are the moles of each solid of fixed composition, and of each component in each liquid and solid
solution. An interior-point method starts with all of them present, so that no phase has to be guessed.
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


def _minimum(batch: Batch, solids: SolidPhases, z: Floats, liquids: list[Floats]) -> tuple[Floats, Floats]:
    """(m, 1 + solids, n): the moles of each component in all liquids, and in each solid. NaN if not converged.

    With them (m, n): each component's ln(x gamma) in any liquid that is in equilibrium with these phases.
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
    phases += _solid_solutions(solids, temperature_k, 1 + len(counts))
    content = np.vstack([counts[fixed], *(np.eye(n)[phase.members] for phase in phases)])
    ends = np.cumsum([len(fixed), *(len(phase.members) for phase in phases)])
    size, feed = len(content), np.maximum(z, 1e-30)
    most = (feed[:, None] / np.maximum(content, 1e-200)).min(axis=2)
    # The barrier holds each phase towards its start, or two phases of one model would slide into one.
    weight = most * np.column_stack([np.full((m, len(fixed)), 0.1), *(phase.start for phase in phases)])
    moles = weight.copy()
    alone = (content > 0).sum(axis=1) == 1
    moles[:, ~alone] /= 1 + len(counts) - n
    free = (feed - moles[:, ~alone] @ content[~alone]) / (moles[:, alone] @ content[alone])
    moles[:, alone] *= free @ content[alone].T
    barrier, mu = np.full((m, 1), 0.1), np.zeros((m, size))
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
            lowest = np.linalg.eigvalsh(np.sqrt(x[:, None] * x[..., None]) * jacobian)[:, :1, None]
            jacobian = np.where(lowest < -0.999, 0.9 / np.maximum(-lowest, 0.9), 1.0) * jacobian
            matrix[:, part, part] = np.eye(x.shape[1]) + (jacobian - 1) * x[:, None]
        matrix[:, diagonal, diagonal] += np.maximum(slack, _LAST_BARRIER / 10)  # two equal phases make it singular
        matrix[:, :size, size:], matrix[:, size:, :size] = -content, content.T * moles[:, None] / feed[..., None]
        push = barrier * weight / moles
        wanted = np.column_stack([push - mu, 1 - moles @ content / feed])
        step, multipliers = np.hsplit(np.linalg.solve(matrix, np.nan_to_num(wanted)[..., None])[..., 0], [size])
        change = push - slack * (1 + step)
        length = 1 / np.maximum(1, np.maximum(-step / 0.9, step / 5).max(axis=1, keepdims=True))
        moved = np.abs(step * moles / most).max(axis=1)
        centred = (np.abs(step).max(axis=1) < 0.3) | (moved < 1e-11)
        last = np.where(
            moles[:, ends[0] : ends[len(liquids)]].sum(axis=1, keepdims=True) < _TRACE_OF_LIQUID, finest, _LAST_BARRIER
        )
        done |= (barrier <= last)[:, 0] & centred & (np.abs(step * np.minimum(1, push / 1e-6)).max(axis=1) < 0.1)
        if done.all():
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


def _liquid_can_form(batch: Batch, z: Floats, ln_activity: Floats) -> Any:
    """The tangent-plane test of the solids, by substitution from each pure liquid."""
    forms = np.zeros(len(z), dtype=bool)
    for pure in np.eye(z.shape[1]):
        y = np.where(z > 0, pure + 1e-9, 1e-300)
        for _ in range(30):
            y /= y.sum(axis=1, keepdims=True)
            wanted = np.where(z > 0, ln_activity - batch.ln_gamma(y), -690.0)
            forms |= (y * (np.log(y) - wanted)).sum(axis=1) < -1e-7
            y = np.exp(wanted)
    return forms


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
        # A liquid that can split has several minima. Then each component starts a liquid of its own.
        tested = np.where(found[:, 0].sum(axis=1, keepdims=True) > 0, found[:, 0], z)
        splits = [flash(batch, x / x.sum(axis=1, keepdims=True), threads=1).n_phases != 1 for x in (tested, z)]
        again = splits[0] | splits[1]
        if len(rows := np.flatnonzero(~again & ~found[:, 0].any(axis=1))):
            again[rows] = _liquid_can_form(batch.take(rows), z[rows], ln_activity[rows])
        if len(rows := np.flatnonzero(again)):
            # That of a scarce component takes less of the others, or it would not be rich in its own.
            feed = np.maximum(z[rows], 1e-30)
            starts = [own + 1e-3 * np.minimum(1, feed[:, own > 0] / feed) for own in np.eye(z.shape[1])]
            found[rows] = _minimum(batch.take(rows), solids.take(rows), z[rows], starts)[0]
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
