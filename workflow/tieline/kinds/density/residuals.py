"""Densities in a fit of GCVOL's groups and Tait's constants. Residuals are in tenths of a percent."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from tieline.arrays import Floats
from tieline.data.points import PointSet
from tieline.data.records import System
from tieline.errors import InputError
from tieline.fitting.objective import Objective, point_weights
from tieline.fitting.problem import Residuals, Term
from tieline.fitting.settings import SolverSettings
from tieline.kinds._properties.search import blend_of
from tieline.models.model import Variable
from tieline.properties.density import DensityModel, Tait
from tieline.quality.verdicts import Verdict

# One unit of a group's three variables, as A, B and C: 1 cm3/mol of its volume at 320 K, and 0.5 and 0.2 cm3/mol of
# its slope and curvature over 100 K.
_VOLUME = {"volume": (1.0, 0.0, 0.0), "slope": (-1.6, 5.0, 0.0), "curvature": (2.048, -12.8, 2.0)}
# Likewise for Tait's B, in MPa, and for its other constants.
_TAIT: dict[str, dict[str, float]] = {
    "B": {"b0": 20.0},
    "B slope": {"b0": -32.0, "b1": 10.0},
    "B curvature": {"b0": 51.2, "b1": -32.0, "b2": 5.0},
    "C": {"c0": 0.01},
    "size": {"size": 0.2},
    "unsaturation": {"unsaturation": 0.05},
}
_TYPICAL_KG_PER_M3 = 0.5
# Round figures to start from. A fitted set would carry its papers into the folds that hold them out.
_ANY_LIQUID = Tait(b0=260.0, b1=-50.0, b2=0.0, c0=0.09)


def moved(start: DensityModel, theta: Floats, digits: int | None = None) -> DensityModel:
    def rounded(value: float) -> float:
        return float(f"{value:.{digits}g}") if digits else value

    change = theta[: -len(_TAIT)].reshape(-1, 3) @ np.array(list(_VOLUME.values()))
    groups = {name: tuple(map(rounded, own + by)) for (name, own), by in zip(start.groups.items(), change, strict=True)}
    tait = dict(start.tait or ())
    for direction, amount in zip(_TAIT.values(), theta[-len(_TAIT) :], strict=True):
        tait |= {key: tait[key] + amount * unit for key, unit in direction.items()}
    return start.model_copy(update={"groups": groups, "tait": Tait(**{key: rounded(v) for key, v in tait.items()})})


@dataclass(frozen=True, eq=False)
class Densities(Term):
    start: DensityModel
    counts: Floats  # (m, groups)
    conditions: Floats  # (m, 4): T, P, and the mean carbons and double bonds
    volume: Floats  # measured, in cm3/mol

    def _errors(self, theta: Floats) -> Floats:
        model = moved(self.start, theta)
        assert model.tait
        ratio = (
            model.tait.compression(*self.conditions.T) * self.volume / model.volume(self.counts, self.conditions[:, 0])
        )
        return 1000 * (ratio - 1)[:, None]

    def residuals(self, theta: Floats) -> Residuals:
        value = self._errors(theta)

        def jacobian() -> Floats:
            return np.stack([self._errors(theta + 1e-6 * step) - value for step in np.eye(len(theta))], axis=2) / 1e-6

        return Residuals.dense(value, jacobian)


def with_all_terms(start: DensityModel) -> DensityModel:
    """With a correction for ethyl esters and a pressure term to start from. Refitted groups hold for esters only."""
    if start.family != "gcvol":
        raise InputError(f"{start.name} has no groups to refit; its constants are chosen by the package search")
    tait = start.tait or _ANY_LIQUID
    groups = start.groups | {"ethyl": start.groups.get("ethyl", (0.0, 0.0, 0.0))}
    return start.model_copy(update={"groups": groups, "tait": tait, "alkanes": False})


@dataclass(frozen=True)
class GroupVolumes:
    """What a refit of GCVOL moves."""

    model: DensityModel

    @property
    def variables(self) -> list[Variable]:
        of_groups = [Variable(kind, (group,), ()) for group in self.model.groups for kind in _VOLUME]
        return [*of_groups, *(Variable("tait", (name,), ()) for name in _TAIT)]

    def model_at(self, theta: Floats) -> DensityModel:
        return moved(self.model, theta, 8)


@dataclass(frozen=True)
class DensityObjective(Objective):
    verdicts: Callable[[System], Iterable[Verdict]]

    kind: ClassVar[str] = "density"

    def weights(self, system: System, settings: SolverSettings) -> Floats:
        return point_weights(system, self.verdicts(system), settings, _TYPICAL_KG_PER_M3)

    def terms(self, space: Any, systems: Sequence[System], settings: SolverSettings) -> tuple[list[Term], list[Term]]:
        points, blends = PointSet.of(systems), [blend_of(system) for system in systems]
        counts = np.vstack([space.model.group_counts(blend) for blend in blends])
        conditions = np.vstack(
            [np.column_stack([b.T_K, b.P_Pa, b.mean("all_carbons"), b.mean("double_bonds")]) for b in blends]
        )
        volume = 1000 * np.concatenate([blend.molar_mass for blend in blends]) / points.column("value")
        return [], [Densities(points.paper, self.weights_of(points, settings), space.model, counts, conditions, volume)]
