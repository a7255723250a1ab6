"""What a kind of data offers to a fit."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Any, ClassVar

import numpy as np

from tieline.arrays import Floats
from tieline.data.points import PointSet
from tieline.data.records import System, of_kind
from tieline.fitting.constraints import Constraint
from tieline.fitting.problem import Term
from tieline.fitting.settings import SolverSettings
from tieline.fitting.space import Components, ParameterSpace
from tieline.models.component_model import ComponentModel
from tieline.models.model import Model
from tieline.quality.verdicts import Verdict


class Objective(ABC):
    """Turns systems into residuals. Most kinds need only `terms`."""

    kind: ClassVar[str]
    # In units of its residuals: what the best model misses a sound point by. `consensus` weighs the kinds by this.
    typical_error: ClassVar[float] = 1.0
    worth: ClassVar[float] = 1.0  # of a residual there, against one of the six of a tie line, which repeat each other

    @abstractmethod
    def terms(self, space: Any, systems: Sequence[System], settings: SolverSettings) -> tuple[list[Term], list[Term]]:
        """The terms of a first stage, which may be none, and of the fit proper. The model covers all of `systems`."""

    def further_terms(self, space: ParameterSpace, systems: Sequence[System], settings: SolverSettings) -> list[Term]:
        """What else the points tell a model that must serve for everything, in units of a typical error."""
        return []

    def mixture(self, system: System) -> Components:
        """The components that the model is bound to."""
        return system.materials

    def usable(self, systems: Sequence[System]) -> list[System]:
        """Those of its kind that it can use under some model."""
        return of_kind(systems, self.kind)

    def weights(self, system: System, settings: SolverSettings) -> Floats:
        """Of each point."""
        return point_weights(system, (), settings, 1.0)

    def weights_of(self, points: PointSet, settings: SolverSettings) -> Floats:
        return np.concatenate([self.weights(system, settings) for system in points.systems])

    def fitted_points(self, systems: Sequence[System], settings: SolverSettings) -> list[System]:
        """Each system with only the points that take part with some weight, if it has any."""
        return list(filter(len, (system.take(self.weights(system, settings) > 0) for system in systems)))

    def has_uncertainties(self, system: System) -> bool:
        """Whether `use_uncertainties` would weigh its points."""
        return bool((system.uncertainty > 0).any())

    def constraints(self, systems: Sequence[System]) -> list[Constraint]:
        """What a fit by component must respect beyond these data."""
        return []

    def by_component(self, model: Model, systems: Sequence[System], start: ComponentModel) -> Model:
        """A refit by component, with what the file of a first fit to this kind of data would tell."""
        return model


def point_weights(
    system: System, verdicts: Iterable[Verdict], settings: SolverSettings, typical: float | Floats
) -> Floats:
    """`failed_weight` for a point that failed a test; and if asked, (typical / its uncertainty)^2 within 1/25 to 25."""
    weight = np.ones(len(system))
    for one in verdicts:
        if one.verdict == "fail":
            weight[slice(None) if one.point is None else system.point == one.point] = settings.failed_weight
    if settings.use_uncertainties:
        weight *= np.clip(typical / np.where(system.uncertainty > 0, system.uncertainty, typical), 0.2, 5.0) ** 2
    # n points whose errors are correlated tell as much as n / (1 + (n - 1) correlation) independent ones.
    return weight * settings.weights.get(system.kind, 1.0) / (1 + (len(system) - 1) * settings.correlation)
