"""Activity coefficients at infinite dilution in a fit."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from tieline.arrays import Floats, Integers
from tieline.data.points import by_size
from tieline.data.records import System
from tieline.fitting.objective import Objective, point_weights
from tieline.fitting.problem import Residuals, Term
from tieline.fitting.settings import SolverSettings
from tieline.fitting.space import Tunable

_TYPICAL_ERROR = 0.1  # of ln gamma
_TYPICAL_UNCERTAINTY = 0.03  # as a share of gamma, since the residual is in its logarithm


@dataclass(frozen=True, eq=False)
class Dilute(Term):
    tunable: Tunable
    x: Floats  # (m, 1, n), with the solute first
    ln_gamma: Floats

    def residuals(self, theta: Floats) -> Residuals:
        def derivatives() -> tuple[Floats, Integers]:
            return self.tunable.ln_gamma_derivatives(theta, self.x)[:, :, 0] / _TYPICAL_ERROR, self.tunable.row_columns

        error = self.tunable.at(theta).ln_gamma(self.x)[:, :, 0] - self.ln_gamma[:, None]
        return Residuals(error / _TYPICAL_ERROR, derivatives)


class DiluteObjective(Objective):
    kind: ClassVar[str] = "gamma_inf"
    typical_error: ClassVar[float] = 1.2

    def weights(self, system: System, settings: SolverSettings) -> Floats:
        return point_weights(system, (), settings, _TYPICAL_UNCERTAINTY * system.value)

    def terms(self, space: Any, systems: Sequence[System], settings: SolverSettings) -> tuple[list[Term], list[Term]]:
        found: list[Term] = []
        for points in by_size(systems):
            measured = points.column("x_I")[:, None], np.log(points.column("value"))
            found.append(Dilute(points.paper, self.weights_of(points, settings), space.of_points(points), *measured))
        return [], found
