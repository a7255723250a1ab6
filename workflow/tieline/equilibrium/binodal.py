"""The two-liquid regions of a ternary at one temperature, traced tie line by tie line."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import reduce

import numpy as np

from tieline.arrays import Floats
from tieline.equilibrium.flash import flash
from tieline.errors import InputError
from tieline.models.batch import Batch
from tieline.models.model import Binding

_SEED_DIVISIONS = 40
_SMALLEST_STEP = 1e-9
_MAX_STEPS = 5000


@dataclass(frozen=True)
class Binodal:
    """All in mole fractions. A mixture that never splits has no branches."""

    branches: list[Floats]  # each (k, 2, 3): neighbouring tie lines, whose ends draw the curve
    plait_points: Floats  # (k, 3)
    three_phases: Floats  # (k, 3, 3): the corners of each three-liquid triangle

    @property
    def plait_point(self) -> Floats | None:
        """The first plait point; None if every branch ends on an edge or a triangle."""
        return self.plait_points[0] if len(self.plait_points) else None


def _scaled(fractions: Floats, factor: Floats) -> Floats:
    """Mole to mass fractions with the molar masses, and back with their inverses."""
    return fractions * factor / (fractions * factor).sum(axis=-1, keepdims=True)


def trace(
    batch: Batch, molar_mass: Floats, seeds: Floats, spacing: float, smallest_step: float, max_steps: int
) -> tuple[list[Floats], Floats]:
    """From each row's seed (m, 2, 3), the tie lines to both sides until an edge, a triangle or a plait point.

    All rows advance together, one flash a step. Tie lines are in mass fractions, in which an oil's diagram is not
    squeezed into one corner. Also returns the triangles that were met, in mole fractions.
    """
    m = len(seeds)
    of_walk, side = np.tile(np.arange(m), 2), np.repeat([-1, 1], m)
    line, step, walks = seeds[of_walk], np.full(2 * m, spacing / 2), np.arange(2 * m)
    rows, places, lines, triangles = [np.arange(m)], [np.zeros(m, dtype=int)], [seeds], [np.empty((0, 3, 3))]
    for number in range(1, max_steps + 1):
        middle, along = line[walks].mean(axis=1), line[walks, 0] - line[walks, 1]
        normal = side[walks, None] * np.cross(along, np.ones(3))
        normal /= np.linalg.norm(normal, axis=1, keepdims=True)
        to_edge = np.divide(middle, -normal, out=np.full(middle.shape, np.inf), where=normal < 0).min(axis=1)
        going = (to_edge > 0) & (step[walks] > smallest_step) & (np.abs(along).max(axis=1) > spacing / 3)
        if not going.any():
            break
        walks, middle, along, normal, to_edge = (one[going] for one in (walks, middle, along, normal, to_edge))
        length, masses = np.minimum(step[walks], to_edge), molar_mass[of_walk[walks]]
        feed = middle + length[:, None] * normal
        split = flash(batch.take(of_walk[walks]), _scaled(np.where(feed > 1e-14 * middle, feed, 0.0), 1 / masses))
        ends = _scaled(split.x[:, :2], masses[:, None])
        ends = np.where((((ends[:, 0] - ends[:, 1]) * along).sum(axis=1) < 0)[:, None, None], ends[:, ::-1], ends)
        moved = np.abs(ends - line[walks]).max(axis=(1, 2))
        taken = (split.n_phases == 2) & (moved <= spacing)
        # The next step aims at 0.7 of the spacing; after a miss it is shorter in any case.
        aimed = np.clip(0.7 * spacing / np.maximum(moved, 1e-300), 0.2, 1.5)
        step[walks] = length * np.where(taken, aimed, np.where(split.n_phases == 2, aimed, 0.35))
        line[walks[taken]] = ends[taken]
        rows.append(of_walk[walks[taken]])
        places.append(number * side[walks[taken]])
        lines.append(ends[taken])
        triangles.append(split.x[split.n_phases == 3])
    row = np.concatenate(rows)
    in_order = np.concatenate(lines)[np.lexsort((np.concatenate(places), row))]
    return np.split(in_order, np.cumsum(np.bincount(row))[:-1]), np.concatenate(triangles)


def _plait_point(batch: Batch, molar_mass: Floats, line: Floats) -> Floats | None:
    """Where the lowest curvature of G and its derivative along that direction both vanish, near a short line."""
    from scipy.optimize import root  # a third of a second, which most jobs are spared

    if np.abs(line[0] - line[1]).max() > 0.03:
        return None
    start = _scaled(line.mean(axis=0), 1 / molar_mass)
    along = np.diff(_scaled(line, 1 / molar_mass), axis=0)[0]

    def curvature(x: Floats) -> tuple[float, Floats]:
        jacobian = batch.ln_gamma_and_jacobian(x[None])[1][0]
        values, vectors = np.linalg.eigh(np.eye(3) + np.sqrt(np.outer(x, x)) * jacobian)
        direction = np.sqrt(x) * vectors[:, 0]
        return values[0], direction * np.sign(direction @ along)

    def composition(ln_change: Floats) -> Floats:
        moles = start * np.exp(np.append(np.clip(ln_change, -1, 1), 0.0))
        return moles / moles.sum()

    def conditions(ln_change: Floats) -> list[float]:
        value, direction = curvature(x := composition(ln_change))
        h = 1e-4 * np.sqrt(x.min())
        return [value, (curvature(x + h * direction)[0] - curvature(x - h * direction)[0]) / (2 * h)]

    if start.min() <= 0:
        return None
    solution = root(conditions, np.zeros(2), options={"eps": 1e-10})
    return composition(solution.x) if np.abs(solution.fun).max() < 1e-6 else None


def _swept(branch: Floats, points: Floats) -> np.ndarray:
    """Whether each point lies on a branch's tie lines or between two neighbours."""
    along = branch[:, 1] - branch[:, 0]
    offsets = points[:, None] - branch[None, :, 0]
    side = np.einsum("pki,ki->pk", offsets, np.cross(along, np.ones(3)))
    reach = np.einsum("pki,ki->pk", offsets, along) / (along**2).sum(axis=1)
    within = (reach > 0) & (reach < 1)
    between = (side[:, :-1] * side[:, 1:] <= 0) & (within[:, :-1] | within[:, 1:])
    return between.any(axis=1) | ((np.abs(side) < 1e-7) & within).any(axis=1)


def _add_new(known: list[Floats], found: Iterable[Floats]) -> list[Floats]:
    """Append the points or triangles that are new, and return them.

    Triangles go by their centres, since two corners with equal first fractions can come in either order.
    """
    n_before = len(known)
    for one in found:
        centre = np.atleast_2d(one).mean(axis=0)
        if not any(np.allclose(centre, np.atleast_2d(other).mean(axis=0), atol=1e-6) for other in known):
            known.append(one)
    return known[n_before:]


def _beyond_sides(triangles: Floats) -> Floats:
    """A feed just outside each side, where a two-liquid region lies that may be too thin for the lattice."""
    middles = (triangles.sum(axis=1, keepdims=True) - triangles) / 2
    feeds = (middles + 1e-4 * (middles - triangles)).reshape(-1, 3)
    return feeds[(feeds > 0).all(axis=1)]


def _unswept(lines: Floats, branch: Floats) -> Floats:
    return lines[~_swept(branch, lines.mean(axis=1))]


def _traced_regions(
    batch: Batch, molar_mass: Floats, lines: Floats, spacing: float
) -> Iterator[tuple[Floats, list[Floats], Floats]]:
    """A branch, its plait points and the triangles that it meets, for each region that the tie lines lie in."""
    while len(lines):
        first = lines[np.argmax(np.abs(lines[:, 0] - lines[:, 1]).max(axis=1))]
        (branch,), corners = trace(batch, molar_mass[None], first[None], spacing, _SMALLEST_STEP, _MAX_STEPS)
        ends = (_plait_point(batch, molar_mass, end) for end in branch[[0, -1]])
        yield branch, [point for point in ends if point is not None], corners
        lines = _unswept(lines[(lines != first).any(axis=(1, 2))], branch)


def binodal(binding: Binding, molar_mass: Floats, temperature_k: float, spacing: float = 0.02) -> Binodal:
    """Neighbouring tie lines end at most `spacing` apart in mass fraction.

    Regions are found from a lattice of feeds 0.025 apart, so an island smaller than that can be missed.
    """
    if binding.n_components != 3:
        raise InputError(f"A binodal curve needs three components, not {binding.n_components}")
    if not 1e-3 <= spacing <= 0.5:
        raise InputError(f"spacing must lie between 0.001 and 0.5, not {spacing}")
    d, batch = _SEED_DIVISIONS, Batch.single(binding, np.array([temperature_k]))
    lattice = np.array([(i, j, d - i - j) for i in range(d + 1) for j in range(d + 1 - i)]) / d
    branches, plait_points, triangles = list[Floats](), list[Floats](), list[Floats]()
    feeds = lattice
    while len(feeds):
        seeds = flash(batch.take(np.zeros(len(feeds), dtype=int)), _scaled(feeds, 1 / molar_mass))
        lines, met = _scaled(seeds.x[seeds.n_phases == 2, :2], molar_mass), [seeds.x[seeds.n_phases == 3]]
        for branch, ends, corners in _traced_regions(batch, molar_mass, reduce(_unswept, branches, lines), spacing):
            # A seed between a branch's last tie line and its plait point is no new region.
            if _add_new(plait_points, ends) or len(branch) > 1 or not ends:
                branches.append(branch)
            met.append(corners)
        feeds = _beyond_sides(_scaled(np.reshape(_add_new(triangles, np.concatenate(met)), (-1, 3, 3)), molar_mass))
    in_moles = [_scaled(branch, 1 / molar_mass) for branch in branches]
    return Binodal(in_moles, np.reshape(plait_points, (-1, 3)), np.reshape(triangles, (-1, 3, 3)))
