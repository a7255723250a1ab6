"""What a kind of data offers to the fitting engine."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import ClassVar

import numpy as np

from tieline.data.records import Floats, System
from tieline.fitting.problem import Term
from tieline.fitting.settings import FitSettings
from tieline.fitting.space import Components, Space
from tieline.quality.verdicts import Verdict


class Objective(ABC):
    kind: ClassVar[str]

    def mixture(self, system: System) -> Components:
        """The components that the model is bound to."""
        return system.materials

    def _weights(self, system: System, settings: FitSettings) -> Floats:
        return np.ones(len(system))

    def fitted_points(self, systems: Sequence[System], settings: FitSettings) -> list[System]:
        """Each system with only the points that take part with some weight, if it has any."""
        return list(filter(len, (system.take(self._weights(system, settings) > 0) for system in systems)))

    @abstractmethod
    def terms(self, space: Space, systems: Sequence[System], settings: FitSettings) -> tuple[list[Term], list[Term]]:
        """The terms of stage one, which may be none, and of stage two. The model covers all of `systems`."""


def point_weights(
    system: System, verdicts: Iterable[Verdict], settings: FitSettings, typical: float | Floats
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
