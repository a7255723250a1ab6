"""Densities in a fit of GCVOL's groups and Tait's constants. Residuals are in tenths of a percent."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from tieline.data.records import Floats, System
from tieline.errors import InputError, NotCovered
from tieline.fitting.cross_validation import Twins
from tieline.fitting.engine import provenance
from tieline.fitting.objective import point_weights
from tieline.fitting.problem import Problem, Residuals, Term, Trial
from tieline.fitting.settings import FitSettings
from tieline.fitting.solve import solve
from tieline.kinds._properties.prediction import blend_of
from tieline.kinds._properties.quality import is_inferred, verdicts
from tieline.models.parameter_file import papers_seen
from tieline.properties.blend import AMBIENT_PA, ATMOSPHERE_PA
from tieline.properties.density import DensityModel, Tait
from tieline.quality.copies import twins_of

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


def variable_names(model: DensityModel) -> list[str]:
    return [*(f"{kind}({group})" for group in model.groups for kind in _VOLUME), *(f"tait({name})" for name in _TAIT)]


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


def prepared(start: DensityModel) -> DensityModel:
    """With a correction for ethyl esters and a pressure term to start from. Refitted groups hold for esters only."""
    if start.family != "gcvol":
        raise InputError(f"{start.name} has no groups to refit; its constants are chosen by the package search")
    tait = start.tait or _ANY_LIQUID
    groups = start.groups | {"ethyl": start.groups.get("ethyl", (0.0, 0.0, 0.0))}
    return start.model_copy(update={"groups": groups, "tait": tait, "alkanes": False})


def usable(start: DensityModel, systems: Sequence[System]) -> list[System]:
    """The measured systems that the model covers."""
    found = []
    for system in (system for system in systems if not is_inferred(system)):
        try:
            prepared(start).group_counts(blend_of(system))
            found.append(system)
        except NotCovered:
            continue
    return found


def fitted_document(start: DensityModel, systems: Sequence[System], name: str) -> dict[str, object]:
    """What a fit changes in the head of a parameter file. The papers behind its start count as its own."""
    record = provenance(systems)
    record |= papers_seen(record, start.fit)
    return {
        "name": name,
        "citation": f"refit of {start.name}",
        "fit": record,
        "temperature_range_k": tuple(record.pop("temperature_range_k")),
    }


def density_weights(systems: Sequence[System], settings: FitSettings, limit_pct: float) -> dict[System, Floats]:
    return {one: point_weights(one, verdicts(one, limit_pct), settings, _TYPICAL_KG_PER_M3) for one in systems}


def fit_density(
    start: DensityModel,
    systems: Sequence[System],
    settings: FitSettings,
    limit_pct: float,
    name: str,
    seed: int,
    weights: Mapping[System, Floats] | None = None,
    twins: Twins | None = None,
) -> tuple[DensityModel, Trial]:
    """`systems` must be `usable`. Without data under pressure, a start without a pressure term stays so.

    The tests behind `density_weights` take longer than the fit, so several folds can share them as `weights`, and
    the search for copied papers as `twins`.
    """
    model, blends = prepared(start), [blend_of(system) for system in systems]
    paper = np.repeat(np.array([system.paper.id for system in systems], dtype=object), list(map(len, systems)))
    weights = weights or density_weights(systems, settings, limit_pct)
    weight = np.concatenate([weights[one] for one in systems])
    conditions = np.vstack(
        [np.column_stack([b.T_K, b.P_Pa, b.mean("all_carbons"), b.mean("double_bonds")]) for b in blends]
    )
    volume = np.concatenate([1000 * blend.molar_mass / one.value for blend, one in zip(blends, systems, strict=True)])
    term = Densities(
        paper, weight, model, np.vstack([model.group_counts(blend) for blend in blends]), conditions, volume
    )
    free = np.full(len(variable_names(model)), np.inf)
    problem = Problem([term], -free, free, np.ones(len(free)), 0.0, settings.loss, settings.loss_scale)
    trial = solve(problem, [], settings, seed, twins=twins_of(systems) if twins is None else twins)
    highest = float(max(conditions[:, 1].max(), ATMOSPHERE_PA))
    pressure = {"highest_pressure_pa": highest} if highest > AMBIENT_PA else {"tait": start.tait}
    return moved(model, trial.theta, 8).model_copy(update=fitted_document(start, systems, name) | pressure), trial
