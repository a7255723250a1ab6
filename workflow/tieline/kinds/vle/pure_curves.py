"""Vapour pressures from all papers' pure points: a curve for each compound, and the constants of the fatty equation.

Both are linear in their constants, and are fitted under Cauchy's loss with a Gaussian prior.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from math import log
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.compounds.compound import Compound
from tieline.data.records import System
from tieline.fitting.cross_validation import Folds, cross_validate
from tieline.kinds.overlay import reordered
from tieline.kinds.vle.own_pressures import PURE
from tieline.properties.fatty_pressures import (
    GROUPS,
    estimated_curve,
    groups_of,
    is_fatty_chain,
    temperature_at,
    terms,
)
from tieline.properties.regressed_pressures import POWER
from tieline.properties.vapour_pressure import Curve, extended
from tieline.properties.volatility import handbook_curves, is_first_rate

_CORRELATION = 0.2  # of the errors within one paper
_LEAST_POINTS, _LEAST_SPAN_K = 3, 10.0
_AGREES, _DOUBTED = 0.02, 0.25  # median errors in ln P
_TROUTON = 6.0, 24.0  # the entropy of vaporisation over R that a curve may imply at 1 bar
_MOST_FOLDS = 10


def pure_points(systems: Iterable[System]) -> dict[Compound, list[System]]:
    """Each compound's measurements alone, with the pure ends of mixtures as systems of their own."""
    found = defaultdict(list)
    for system in (
        one for one in systems if one.kind == "vle" and not one.paper.settings.get("vle", {}).get("flagged")
    ):
        for i, material in enumerate(system.materials):
            # An isotopologue has the skeleton of the plain compound, and could be taken for it.
            if not material.compound or "ionic" in material.classes or material.compound.matches("[!0]"):
                continue
            if (rows := system.x_I[:, i] > PURE).any():
                found[material.compound].append(replace(reordered(system.take(rows), [i]), name=material.name))
    return found


def _stacked(systems: Sequence[System]) -> tuple[Floats, Floats, Floats, Any]:
    """T, ln P, each point's weight, and its paper."""
    temperature_k, pressure_pa = np.hstack([(one.T_K, one.P_Pa) for one in systems])
    paper = np.unique([one.paper.id for one in systems for _ in one.row], return_inverse=True)[1]
    return temperature_k, np.log(pressure_pa), 1 / (1 + _CORRELATION * (np.bincount(paper)[paper] - 1)), paper


def _typical_error(ln_pa: Floats) -> Floats:
    """2 % above a few kPa, and 10 % below 1 Pa."""
    return np.interp(ln_pa, [0.0, log(3e3)], [0.1, 0.02])


def _robust(design: Floats, target: Floats, weight: Floats, prior: Floats, starts: Sequence[Any]) -> Floats:
    """The least of sum weight 4 ln(1 + r^2 / 4) + |prior theta|^2. Each start is a set of rows that it first trusts."""
    found = []
    for trusted in starts:
        trust = trusted + 1e-6
        for scale in (20.0, 10.0, 5.0, *[2.0] * 12):
            root = np.sqrt(weight * trust)
            matrix, given = np.vstack([root[:, None] * design, prior]), np.append(root * target, np.zeros(len(prior)))
            theta = np.linalg.lstsq(matrix, given)[0]
            trust = 1 / (1 + ((design @ theta - target) / scale) ** 2)
        found.append((-4 * weight @ np.log(trust) + ((prior @ theta) ** 2).sum(), theta))
    return min(found, key=lambda one: one[0])[1]


def fit_groups(points: Mapping[Compound, Sequence[System]]) -> Floats:
    """The fatty equation's a, b and c of each group. No compound outweighs the others by its many papers."""
    design, target, weight = [], [], []
    for compound, systems in points.items():
        if groups := groups_of(compound):
            temperature_k, ln_pa, own, _ = _stacked(systems)
            error, low = np.hypot(_typical_error(ln_pa), 0.06), ln_pa < log(2e5)
            design.append((np.kron(groups, terms(temperature_k)) / error[:, None])[low])
            target.append((ln_pa / error)[low])
            weight.append((own / np.sqrt(max(own.sum(), 1.0)) * (1.0 if is_fatty_chain(compound) else 0.3))[low])
    # Hydroxyls are measured up to about 550 K. Their bonds break above that, yet they still lower the pressure.
    for names in (("OH",), ("OH", "secondary OH"), ("further OH",)):
        design.append(np.kron(np.isin(GROUPS, names), terms(700.0)) / 0.1)
        target.append(np.array([-0.4 / 0.1]))
        weight.append(np.ones(1))
    spread = np.tile([5.0, 5.0, 0.2], (len(GROUPS), 1))
    spread[np.isin(GROUPS, ("molecule", "carbon", "root of carbons", "OH", "COOH", "further OH"))] = 30.0, 30.0, 5.0
    rows = np.concatenate(target)
    stacked = np.vstack(design), rows, np.concatenate(weight)
    return _robust(*stacked, np.diag(1 / spread.ravel()), [np.ones(len(rows))]).reshape(-1, 3)


def fit_curve(systems: Sequence[System], guide: Curve | None) -> Curve | None:
    """ln P = A + B/T + E ln T + F T^6. Beyond the data it keeps the shape of the `guide`, and takes over its range."""
    temperature_k, ln_pa, weight, paper = _stacked(systems)
    if not guide and (len(np.unique(temperature_k.round())) < _LEAST_POINTS or np.ptp(temperature_k) < _LEAST_SPAN_K):
        return None
    low_k, high_k, error = temperature_k.min(), temperature_k.max(), _typical_error(ln_pa)
    span_k = (min(low_k, guide.lowest_k), max(high_k, guide.highest_k)) if guide else (low_k, high_k)

    def design(at_k: Floats) -> Floats:
        return np.column_stack([np.ones(len(at_k)), 1e3 / at_k, np.log(at_k), (at_k / span_k[1]) ** POWER])

    # The heat of vaporisation falls by about 0.6 R a kelvin for each heavy atom; near the critical point F takes over.
    usual = np.array([0, 0, -3.5 - 0.6 * systems[0].materials[0].main_compound.molecule.GetNumAtoms(), 0])
    prior = np.diag([0, 0, 1 / 3.5, 1 / (0.3 if ln_pa.max() > log(3e5) else 1e-3)])[2:]
    if guide:
        grid_k = np.linspace(guide.lowest_k, guide.highest_k, 30)
        usual = np.linalg.lstsq(design(grid_k), guide.ln_pa(grid_k))[0]
        # A guide is surest at a few kPa, so data far from there move its slope more than its level.
        middle = design(np.array([-0.5, 0.5]) + np.clip(temperature_at(guide, 3e3), guide.lowest_k, guide.highest_k))
        slope = (middle[1] - middle[0]) / (0.04 * (middle[1] - middle[0]) @ usual)
        prior = np.array([middle[0] / 0.15, slope, [0, 0, 1 / 1.5, 0], [0, 0, 0, 1 / 0.05]])
    starts = [np.ones(len(paper)), *(paper == one for one in np.argsort(-np.bincount(paper))[:4] if paper.max())]
    measured = design(temperature_k) / error[:, None], (ln_pa - design(temperature_k) @ usual) / error
    a, b, c, f = usual + _robust(*measured, weight, prior, starts)
    coefficients = extended(a, 1e3 * b, 0.0, 0.0, c, f / span_k[1] ** POWER, POWER)
    agrees = np.abs(design(temperature_k) @ [a, b, c, f] - ln_pa) < np.maximum(5 * error, 0.15)
    if agrees.mean() < 0.5 or not guide and np.ptp(temperature_k[agrees]) < _LEAST_SPAN_K:
        return None
    if not guide:
        span_k = temperature_k[agrees].min(), temperature_k[agrees].max()
    return Curve("", coefficients, *span_k, min(50.0, 2 * (span_k[1] - span_k[0])))


def is_plausible(curve: Curve) -> bool:
    """It rises throughout its reach, and obeys Trouton's rule within wide limits."""
    ln_top, ln_below = curve.ln_pa([curve.highest_k, 0.999 * curve.highest_k]) - log(1e5)
    most = _TROUTON[1] - 0.8 * min(ln_top, 0.0)  # a straight line from far below 1 bar overstates it
    rises = np.diff(curve.ln_pa(np.linspace(max(curve.lowest_k - 50, 50), curve.highest_k + curve.reach_k, 30))) > 0
    return bool(rises.all() and _TROUTON[0] < ln_top + (ln_top - ln_below) / 0.001 < most)


def _median_error(pairs: Iterable[tuple[Curve | None, System]]) -> float:
    """In ln P, as the median over systems of each one's median, on the points within the curve's reach."""
    found = []
    for curve, system in pairs:
        if curve and (rows := curve.beyond_k(system.T_K) <= curve.reach_k).any():
            found.append(np.median(np.abs(curve.ln_pa(system.T_K[rows]) - np.log(system.P_Pa[rows]))))
    return float(np.median(np.nan_to_num(found, nan=9.0))) if found else np.nan


@dataclass(frozen=True)
class Regressed:
    compound: Compound
    systems: Sequence[System]
    curve: Curve
    held_out: float  # median error in ln P on papers left out; NaN without two that overlap
    of_handbook: float  # that of the first handbook on all papers; NaN without one
    better: bool  # than what would be used without it


def _held_out(systems: Sequence[System], guide: Curve | None) -> tuple[float, int]:
    """Also the number of independent papers. Two are too few for folds, and each then tests the other."""
    folds = Folds(systems, _MOST_FOLDS, 0)
    if (n_papers := folds.n_independent(systems)) == 2:
        original = {one: min(folds.duplicates.get(one.paper.id, [one.paper.id])) for one in systems}
        sides = [[one for one in systems if original[one] == paper] for paper in sorted(set(original.values()))]
        folds.splits = [(sides[0], sides[1]), (sides[1], sides[0])]
    found = [fold for fold in cross_validate(lambda own: fit_curve(own, guide), folds) if fold.name]
    return _median_error((fold.result, system) for fold in found for system in fold.tested), n_papers


def regress(points: Mapping[Compound, Sequence[System]], constants: Floats) -> Iterator[Regressed]:
    """Each compound that has enough points for a plausible curve. `constants` are those of the fatty equation."""
    for compound, systems in points.items():
        handbook, estimate = next(iter(handbook_curves(compound)), None), estimated_curve(compound, constants)
        of_handbook = _median_error((handbook, system) for system in systems)
        first_rate = bool(handbook and is_first_rate(handbook))
        fatty = bool(estimate and not estimate.unchecked and not first_rate)
        guide = estimate if fatty else handbook if first_rate or of_handbook < _DOUBTED else None
        if not (curve := fit_curve(systems, guide)) or not (guide or is_plausible(curve)):
            continue
        held_out, n_papers = _held_out(systems, guide)
        if fatty and estimate:
            # Several papers may overrule the groups; one alone, if it is far off, is more likely the one at fault.
            better = held_out < _DOUBTED or _median_error((estimate, one) for one in systems) < 2 * _DOUBTED
        elif handbook and not handbook.unchecked:
            better = n_papers >= 2 + first_rate and of_handbook > 2 * held_out and of_handbook > _AGREES
        else:
            better = True
        contradicted = held_out > _DOUBTED or (np.isnan(held_out) and of_handbook > _DOUBTED)
        curve = replace(curve, unchecked=bool(contradicted and not fatty))
        yield Regressed(compound, systems, curve, held_out, of_handbook, bool(better))
