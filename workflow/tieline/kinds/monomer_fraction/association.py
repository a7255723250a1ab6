"""A-UNIFAC's self-association from monomer fractions (Rosado 2008), by least squares in epsilon and ln kappa."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from tieline.arrays import Floats
from tieline.data.points import PointSet
from tieline.data.records import System
from tieline.errors import NotCovered
from tieline.fitting.objective import Objective, point_weights
from tieline.fitting.problem import Residuals, Term
from tieline.fitting.settings import SolverSettings
from tieline.models.families.a_unifac import ASSOCIATING, AUnifac, bond_name
from tieline.models.model import Key, Variable

_EPSILON_UNIT_K = 1000.0
MIN_SPAN_K = 20.0  # over less, the data fix only Delta
_STEP = 1e-6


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


def own_bond(model: AUnifac, system: System) -> str:
    """The bond of the measured component with itself. Raises NotCovered if it has none."""
    model.bind(system.materials)
    if not (groups := sorted({"OH", "H2O"} & set(model.associating_groups(system.materials[0])))):
        raise NotCovered(f"{system.names[0]} does not bond to itself, so it has no monomer fraction to fit")
    return bond_name(groups[0], groups[0])


def monomer_fractions(model: AUnifac, system: System) -> Floats:
    return model.monomer_fractions(system.materials, system.x_I, system.T_K)[:, 0]


class Bonds:
    """What a fit moves: ln kappa of each bond that the systems have, and epsilon if they span enough of T."""

    def __init__(self, start: AUnifac, systems: Sequence[System]) -> None:
        temperatures_k, self.start = defaultdict[str, list[float]](list), start
        for system in systems:
            temperatures_k[own_bond(start, system)] += system.T_K.tolist()
        self.variables = []
        for bond, own_k in sorted(temperatures_k.items()):
            lowest = -start.values["epsilon", bond] / _EPSILON_UNIT_K
            self.variables += [Variable("kappa", (bond,), (), -10.0, 10.0)]
            self.variables += [Variable("epsilon", (bond,), (), lowest, 10.0)] if np.ptp(own_k) >= MIN_SPAN_K else []

    def values(self, theta: Floats) -> dict[Key, float]:
        moved = {}
        for variable, by in zip(self.variables, theta, strict=True):
            before = self.start.values[key := (variable.kind, *variable.owners)]
            moved[key] = float(before * np.exp(by) if variable.kind == "kappa" else before + _EPSILON_UNIT_K * by)
        return _with_cross_bonds(self.start, moved)

    def model_at(self, theta: Floats) -> AUnifac:
        return self.start.with_values(self.values(theta))


@dataclass(frozen=True, eq=False)
class _Fractions(Term):
    """The error in ln(fraction), since the fractions span decades."""

    points: PointSet
    bonds: Bonds

    def _error(self, theta: Floats) -> Floats:
        model, points = self.bonds.model_at(theta), self.points
        calculated = np.concatenate([monomer_fractions(model, system) for system in points.systems])[points.rows]
        return np.log(calculated / points.column("value"))[:, None]

    def residuals(self, theta: Floats) -> Residuals:
        def jacobian() -> Floats:
            steps = _STEP * np.eye(len(theta))
            return np.stack([self._error(theta + one) - self._error(theta - one) for one in steps], axis=-1) / (
                2 * _STEP
            )

        return Residuals.dense(self._error(theta), jacobian)


class MonomerObjective(Objective):
    kind: ClassVar[str] = "monomer_fraction"

    def weights(self, system: System, settings: SolverSettings) -> Floats:
        return point_weights(system, (), settings, 0.05 * system.value)

    def terms(self, space: Any, systems: Sequence[System], settings: SolverSettings) -> tuple[list[Term], list[Term]]:
        points = PointSet.of(systems)
        return [], [_Fractions(points.paper, self.weights_of(points, settings), points, space)]
