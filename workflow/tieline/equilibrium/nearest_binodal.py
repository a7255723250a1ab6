"""The point of a model's binodal that is nearest to a given liquid, for any number of components."""

from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from tieline.arrays import Floats, Integers
from tieline.equilibrium.flash import flash
from tieline.models.batch import Batch

_LN_RATIO_STEP = 0.75
_LN_RATIOS: Floats = _LN_RATIO_STEP * np.linspace(-6, 6, 13)  # of two components' masses
_NEARLY_UNSTABLE = 0.15  # a slope of ln(a1 / a2) in ln(x1 / x2) that may hide a negative one between two steps
_SEEDS_A_CURVE = 8
_MAX_STEPS = 12
_CLOSE, _DEEP = 2e-5, 0.08  # in mass fraction


def _closed(amounts: Floats) -> Floats:
    return amounts / amounts.sum(axis=-1, keepdims=True)


def separation(first: Floats, second: Floats) -> Floats:
    """As on a triangular diagram whose sides are 1 long. In a binary it is the difference in either fraction."""
    return np.sqrt(((first - second) ** 2).sum(axis=-1) / 2)


@dataclass(frozen=True)
class Nearest:
    """In mass fractions (m, n). NaN where the model has no two liquids at that temperature."""

    w: Floats  # the saturated liquid
    w_other: Floats  # the liquid at the other end of its tie line
    inside: Any  # (m,): whether the given liquid itself splits


def saturation_gradient(batch: Batch, molar_mass: Floats, w: Floats, w_other: Floats) -> Floats:
    """d/dw of the other liquid's distance from the plane tangent at w: normal to the binodal, towards one liquid."""
    x = _closed(np.stack([w, w_other], axis=1) / molar_mass[:, None])
    ln_gamma, jacobian = batch.ln_gamma_and_jacobian(x)
    ratio = np.exp(np.minimum(ln_gamma[:, 0] - ln_gamma[:, 1], 200.0))  # x_other / x, also of an absent component
    by_moles = 1 - ratio - np.einsum("mi,mij->mj", x[:, 1], jacobian[:, 0])
    return by_moles * (x[:, 0] * molar_mass).sum(axis=1, keepdims=True) / molar_mass


def _liquids(batch: Batch, molar_mass: Floats, rows: Integers, feeds: Floats) -> Floats:
    """(rows, 3, n): what each feed splits into; all NaN if it does not. Both are in mass fractions."""
    split = flash(batch.take(rows), _closed(feeds / molar_mass[rows]), threads=1)
    return np.where(split.n_phases[:, None, None] > 1, _closed(split.x * molar_mass[rows, None]), np.nan)


def edge_liquids(batch: Batch, molar_mass: Floats, pair: tuple[int, int] = (0, 1)) -> Floats:
    """(m, 3, n): the liquids of two components alone, from the feed at which they are least stable. NaN if they mix."""
    (m, n), (i, j) = molar_mass.shape, pair

    def of_ratio(ln_ratio: Floats) -> Floats:
        w = np.zeros((*ln_ratio.shape, n))
        w[..., i], w[..., j] = np.exp(ln_ratio), 1.0
        return _closed(w)

    ln_gamma = batch.ln_gamma(_closed(of_ratio(_LN_RATIOS) / molar_mass[:, None]))
    slope = np.nan_to_num(1 + np.diff(ln_gamma[..., i] - ln_gamma[..., j], axis=1) / _LN_RATIO_STEP, nan=1.0)
    rows = np.flatnonzero(slope.min(axis=1) < _NEARLY_UNSTABLE)
    least = np.clip(slope[rows].argmin(axis=1), 1, slope.shape[1] - 2)
    before, at, after = (slope[rows, least + step] for step in (-1, 0, 1))
    vertex = np.clip((before - after) / np.maximum(2 * (before - 2 * at + after), 1e-12), -1, 1)
    found = np.full((m, 3, n), np.nan)
    found[rows] = _liquids(batch, molar_mass, rows, of_ratio(_LN_RATIOS[least] + (0.5 + vertex) * _LN_RATIO_STEP))
    return found


def _nearest_line(w: Floats, liquids: Floats, away_from: Floats | None = None) -> Floats:
    """(m, 2, n) from several splits (m, k, 3, n): the liquid nearest to w, and the next nearest of the same split."""
    apart, every = np.nan_to_num(separation(liquids, w[:, None, None]), nan=np.inf), np.arange(len(w))
    if away_from is not None:
        apart += np.einsum("mkpi,mi->mkp", liquids - w[:, None, None], away_from - w) > 0.5 * (
            2 * apart * separation(away_from, w)[:, None, None]
        )  # within 60 degrees of it
    best = apart.min(axis=2).argmin(axis=1)
    return liquids[every[:, None], best[:, None], np.argsort(apart[every, best], axis=1)[:, :2]]


def _seeds(batch: Batch, molar_mass: Floats, w: Floats, curve: Integers, own: Floats) -> Floats:
    """(m, k, 3, n): splits of each pair, of some of a curve's own liquids, and of those halfway to equal masses."""
    n, order = w.shape[1], np.argsort(curve, kind="stable")
    _, first, of_row, counts = np.unique(curve, return_index=True, return_inverse=True, return_counts=True)
    edges = [edge_liquids(batch.take(first), molar_mass[first], pair) for pair in combinations(range(n), 2)]
    found = [np.stack(edges, axis=1)]
    if n > 2:
        places = (np.cumsum(counts) - counts)[:, None] + np.arange(_SEEDS_A_CURVE) * counts[:, None] // _SEEDS_A_CURVE
        rows, back = np.unique(order[places], return_inverse=True)
        inward = _liquids(batch, molar_mass, rows, (w[rows] + 1 / n) / 2)
        found += [own[order[places]], inward[back.reshape(places.shape)]]
    return np.concatenate([np.concatenate(found, axis=1)[of_row], own[:, None]], axis=1)


def _slide(batch: Batch, molar_mass: Floats, w: Floats, line: Floats) -> None:
    """Move each tie line along the binodal towards the foot of the perpendicular from w, one flash a step."""
    rows, share = np.flatnonzero(~np.isnan(line[:, 0, 0])), np.ones(len(w))
    for _ in range(_MAX_STEPS):
        near, far = line[rows, 0], line[rows, 1]
        normal = saturation_gradient(batch.take(rows), molar_mass[rows], near, far)
        normal -= normal.mean(axis=1, keepdims=True)
        normal /= np.maximum(np.linalg.norm(normal, axis=1, keepdims=True), 1e-300)
        along = w[rows] - near
        step = share[rows, None] * (along - normal * (normal * along).sum(axis=1, keepdims=True))
        apart = separation(w[rows], near)
        going = apart - separation(w[rows], near + step) > _CLOSE
        if not going.any():
            return
        rows, near, far, step, apart = rows[going], near[going], far[going], step[going], apart[going]
        # The tangent leaves the gap, so a longer step needs a feed from further along the tie line.
        depth = np.clip(2 * separation(step, 0 * step) / separation(near, far), 0.02, 0.5)[:, None]
        feeds = np.maximum(near + step + depth * (far - near), 0.0)
        reached = _nearest_line(w[rows], _liquids(batch, molar_mass, rows, feeds)[:, None])
        better = separation(w[rows], reached[:, 0]) < apart
        line[rows[better]] = reached[better]
        share[rows] = np.where(better, np.minimum(1.3 * share[rows], 1.0), 0.35 * share[rows])
        rows = rows[~(separation(reached[:, 0], near) < _CLOSE)]  # as where the binodal ends on an edge


def nearest_on_binodal(batch: Batch, molar_mass: Floats, w: Floats, curve: Integers) -> Nearest:
    """For liquids w (m, n) with their molar masses (m, n). Rows of one `curve` have one mixture and temperature."""
    own = _liquids(batch, molar_mass, np.arange(len(w)), w)
    seeds = _seeds(batch, molar_mass, w, curve, own)
    line = _nearest_line(w, seeds)
    if w.shape[1] > 2:
        _slide(batch, molar_mass, w, line)
        # Deep inside the gap, another stretch of the binodal may be nearer than the one that was nearest at first.
        apart = separation(w, line[:, 0])
        rows = np.flatnonzero((apart > _DEEP) & ~np.isnan(own[:, 0, 0]))
        rival = _nearest_line(w[rows], seeds[rows], line[rows, 0])
        _slide(batch.take(rows), molar_mass[rows], w[rows], rival)
        nearer = separation(w[rows], rival[:, 0]) < apart[rows]
        line[rows[nearer]] = rival[nearer]
    return Nearest(line[:, 0], line[:, 1], ~np.isnan(own[:, 0, 0]))
