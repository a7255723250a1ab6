"""Excess enthalpies in a fit."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from tieline.arrays import Floats, Integers
from tieline.data.points import by_size
from tieline.data.records import System
from tieline.equilibrium.enthalpy import either_side, enthalpy_of_difference, excess_enthalpy
from tieline.fitting.objective import Objective, point_weights
from tieline.fitting.one_liquid import one_liquid_terms, spans_all
from tieline.fitting.problem import Residuals, Term
from tieline.fitting.settings import SolverSettings
from tieline.fitting.space import Tunable
from tieline.kinds.excess_enthalpy.quality import smoothness
from tieline.kinds.excess_enthalpy.spec import HIGHEST_PA

_TYPICAL_ERROR_J_MOL, _TYPICAL_SHARE = 100.0, 0.05  # the share is of the system's largest value
_TYPICAL_UNCERTAINTY_J_MOL = 10.0


@dataclass(frozen=True, eq=False)
class Heats(Term):
    tunable: Tunable
    x: Floats
    enthalpy_j_mol: Floats
    typical_j_mol: Floats

    def residuals(self, theta: Floats) -> Residuals:
        def derivatives() -> tuple[Floats, Integers]:
            warmer, colder = (
                replace(self.tunable, batch=batch).ln_gamma_derivatives(theta, self.x[:, None])[:, 0]
                for batch in either_side(self.tunable.batch)
            )
            change = enthalpy_of_difference(self.tunable.batch.temperature_k, self.x, warmer - colder)
            return (change / self.typical_j_mol[:, None])[:, None], self.tunable.row_columns

        error = excess_enthalpy(self.tunable.at(theta), self.x) - self.enthalpy_j_mol
        return Residuals((error / self.typical_j_mol)[:, None], derivatives)


@dataclass(frozen=True)
class EnthalpyObjective(Objective):
    scatter_pct: float

    kind: ClassVar[str] = "excess_enthalpy"

    def usable(self, systems: Sequence[System]) -> list[System]:
        return [system for system in super().usable(systems) if not (system.P_Pa > HIGHEST_PA).all()]

    def weights(self, system: System, settings: SolverSettings) -> Floats:
        weight = point_weights(system, smoothness(system, self.scatter_pct), settings, _TYPICAL_UNCERTAINTY_J_MOL)
        return weight * ~(system.P_Pa > HIGHEST_PA)

    def further_terms(self, space: Any, systems: Sequence[System], settings: SolverSettings) -> list[Term]:
        """The warmest isotherm of a binary that spans all compositions is taken as one liquid."""
        warmest = ((one, one.T_K.max()) for one in systems if len(one.materials) == 2)
        found = [(one, t_k) for one, t_k in warmest if spans_all(one.x_I[t_k - 0.5 < one.T_K, 0])]
        return one_liquid_terms(space, found)

    def terms(self, space: Any, systems: Sequence[System], settings: SolverSettings) -> tuple[list[Term], list[Term]]:
        found: list[Term] = []
        for points in by_size(systems):
            largest = np.array([np.abs(system.value).max() for system in points.systems])[points.system]
            typical = np.hypot(_TYPICAL_ERROR_J_MOL, _TYPICAL_SHARE * largest)
            measured = points.column("x_I"), points.column("value"), typical
            found.append(Heats(points.paper, self.weights_of(points, settings), space.of_points(points), *measured))
        return [], found
