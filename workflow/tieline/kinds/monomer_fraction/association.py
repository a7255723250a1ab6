"""A-UNIFAC's self-association from monomer fractions (Rosado 2008), by least squares in epsilon and ln kappa."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from tieline.errors import InputError, NotCovered
from tieline.fitting.cross_validation import folds_by_paper
from tieline.fitting.problem import Problem, Residuals, Term
from tieline.fitting.solve import minimise
from tieline.kinds.monomer_fraction.table import Monomers
from tieline.models.families.a_unifac import ASSOCIATING, AUnifac, bond_name
from tieline.models.model import Floats, Key, Model
from tieline.models.parameter_file import from_document, to_document

_EPSILON_UNIT_K = 1000.0
_MIN_SPAN_K = 20.0  # over less, the data fix only Delta
_STEP = 1e-6


@dataclass(frozen=True)
class AssociationFit:
    model: Model
    bonds: list[tuple[str, str]]  # each with a note
    rms: tuple[float, float, float]  # of the monomer fraction: before, fit, and held out by paper


@dataclass(frozen=True, eq=False)
class _Fractions(Term):
    """The error in ln(fraction), since the fractions span decades."""

    rows: Any
    ln_measured: Floats
    calculated: Callable[[Floats], Floats]  # of all points

    def residuals(self, theta: Floats) -> Residuals:
        def error(theta: Floats) -> Floats:
            return (np.log(self.calculated(theta)[self.rows]) - self.ln_measured)[:, None]

        def jacobian() -> Floats:
            steps = _STEP * np.eye(len(theta))
            return np.stack([error(theta + step) - error(theta - step) for step in steps], axis=-1) / (2 * _STEP)

        return Residuals.dense(error(theta), jacobian)


def _with_cross_bonds(start: AUnifac, changed: dict[Key, float]) -> dict[Key, float]:
    """Rosado's rules: a cross energy is the mean of the two own ones, which are 0 for COO and the ring, and kappa of
    OH/H2O is the geometric mean. A bond that is switched off stays off.
    """
    values, found = {**start.values, **changed}, dict(changed)
    for group in {key[1].split("/")[0] for key in changed}:
        for other in (other for other in ASSOCIATING if other != group):
            own = bond_name(group, group), bond_name(other, other)
            if values.get(("kappa", bond := bond_name(group, other))):
                found["epsilon", bond] = sum(values.get(("epsilon", name), 0.0) for name in own) / 2
                if ("kappa", own[1]) in values:
                    found["kappa", bond] = (values["kappa", own[0]] * values["kappa", own[1]]) ** 0.5
    return found


def fit_association(start: Model, points: Sequence[Monomers], name: str, seed: int = 0) -> AssociationFit:
    if not isinstance(start, AUnifac):
        raise NotCovered(f"{start.name} has no association term; start from a-unifac")
    by_mixture, temperatures_k = defaultdict(list), defaultdict[str, list[float]](list)
    for row, point in enumerate(points):
        by_mixture[point.materials].append(row)
    for mixture, rows in by_mixture.items():
        start.bind(mixture)
        if not (groups := sorted({"OH", "H2O"} & set(start.associating_groups(mixture[0])))):
            raise InputError(f"{mixture[0].name} does not bond to itself, so it has no monomer fraction to fit")
        temperatures_k[bond_name(groups[0], groups[0])] += [points[row].temperature_k for row in rows]
    notes = {
        bond: "" if np.ptp(own) >= _MIN_SPAN_K else f"epsilon is kept: the data span less than {_MIN_SPAN_K:g} K"
        for bond, own in sorted(temperatures_k.items())
    }
    free = [(key, bond) for bond, note in notes.items() for key in ("kappa", "epsilon")[: 1 if note else 2]]
    x, t_k, measured = np.array([(one.x, one.temperature_k, one.fraction) for one in points]).T

    def values(theta: Floats) -> dict[Key, float]:
        moved = {
            key: start.values[key] * np.exp(by) if key[0] == "kappa" else start.values[key] + _EPSILON_UNIT_K * by
            for key, by in zip(free, theta, strict=True)
        }
        return _with_cross_bonds(start, {key: float(value) for key, value in moved.items()})

    def of_model(model: AUnifac) -> Floats:
        found = np.empty(len(points))
        for mixture, rows in by_mixture.items():
            liquid = np.column_stack([x[rows], 1 - x[rows]])[:, : len(mixture)]
            found[rows] = model.monomer_fractions(mixture, liquid, t_k[rows])[:, 0]
        return found

    def calculated(theta: Floats) -> Floats:
        return of_model(start.with_values(values(theta)))

    paper = np.array([one.paper for one in points], dtype=object)
    term = _Fractions(paper, np.ones(len(points)), np.arange(len(points)), np.log(measured), calculated)
    lowest = np.array([-10.0 if key[0] == "kappa" else -start.values[key] / _EPSILON_UNIT_K for key in free])
    problem = Problem([term], lowest, np.full(len(free), 10.0), np.ones(len(free)), 1e-8)

    def solved(problem: Problem) -> Floats:
        return minimise("levenberg-marquardt", problem, np.zeros(len(free)), 200, 1e-9, seed).theta

    theta, held_out = solved(problem), np.full(len(points), np.nan)
    for papers in folds_by_paper(paper, 5, seed):
        tested = np.isin(paper, papers)
        held_out[tested] = calculated(solved(problem.of_papers(paper[~tested])))[tested]
    before, after, held = (
        float(np.sqrt(np.mean((one - measured) ** 2))) for one in (of_model(start), calculated(theta), held_out)
    )
    record = {"kinds": ["monomer fractions"], "papers": sorted(set(paper) - {""}), "n_points": len(points)}
    changed = {key: float(f"{value:.6g}") for key, value in values(theta).items()}
    model = from_document(to_document(start, changed, name, record))
    return AssociationFit(model, list(notes.items()), (before, after, held))
