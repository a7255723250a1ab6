"""Activity coefficients at infinite dilution in a fit."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from tieline.data.records import System
from tieline.fitting.objective import Objective, point_weights
from tieline.fitting.problem import Residuals, Term
from tieline.fitting.settings import FitSettings
from tieline.fitting.space import Space, Tunable
from tieline.models.model import Floats, Integers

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

    def terms(self, space: Space, systems: Sequence[System], settings: FitSettings) -> tuple[list[Term], list[Term]]:
        groups, found = defaultdict(list), list[Term]()
        for system in systems:
            groups[len(system.materials)].append(system)
        for _, group in sorted(groups.items()):
            of_row = np.repeat(np.arange(len(group)), [len(system) for system in group])
            t_k, x, gamma = (np.concatenate([getattr(s, name) for s in group]) for name in ("T_K", "x_I", "value"))
            paper = np.array([system.paper.id for system in group], dtype=object)[of_row]
            weight = np.concatenate([point_weights(s, (), settings, _TYPICAL_UNCERTAINTY * s.value) for s in group])
            tunable = space.rows([system.materials for system in group], of_row, t_k)
            found.append(Dilute(paper, weight, tunable, x[:, None], np.log(gamma)))
        return [], found
