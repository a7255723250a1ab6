"""Excess enthalpies of one liquid, in J/mol."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.data.points import PointSet, by_size
from tieline.data.records import System
from tieline.data.table import Folders, Tables, merged
from tieline.equilibrium.enthalpy import excess_enthalpy
from tieline.errors import InputError
from tieline.figures import Figure, Run, Trace
from tieline.fitting.objective import Objective
from tieline.interface.mixture import Mixture
from tieline.kinds.base import ActivityKind, Runs
from tieline.kinds.excess_enthalpy import figures
from tieline.kinds.excess_enthalpy.quality import smoothness
from tieline.kinds.excess_enthalpy.residuals import EnthalpyObjective
from tieline.kinds.excess_enthalpy.spec import HIGHEST_PA, MEAN_ERROR, RELATIVE_ERROR, SPEC, EnthalpySettings
from tieline.kinds.excess_enthalpy.tables import CURVE_X, CURVES, PREDICTIONS, SCORES
from tieline.kinds.overlay import Deviations, Overlay
from tieline.models.model import Model
from tieline.quality.finding import Finding
from tieline.quality.peers import Comparison, state_of
from tieline.quality.verdicts import Verdict, closure
from tieline.scoring.pooling import side_by_side
from tieline.scoring.predictions import Bound, Predictions

_LEAST_SCALE_J_MOL = 100.0  # of a relative error, which would otherwise be all that of nearly ideal mixtures
_REASONS = {
    "compressed": f"P is above {HIGHEST_PA / 1e6:g} MPa, and the models know no pressure",
    "no_solution": "the model is not finite there",
}


def _predicted(models: Sequence[Model], points: PointSet) -> Iterator[Tables]:
    table, measured = Predictions(PREDICTIONS, points), points.column("value")
    x, temperature_k, compressed = points.column("x_I"), points.column("T_K"), points.column("P_Pa") > HIGHEST_PA
    scale = np.array([max(np.abs(one.value).max(), _LEAST_SCALE_J_MOL) for one in points.systems])[points.system]
    for model in models:
        bound, calculated = Bound(model, points), np.full(len(points), np.nan)
        if len(bound.rows):
            calculated[bound.rows] = excess_enthalpy(bound.batch(temperature_k), x[bound.rows])
        calculated[compressed | np.isinf(calculated)] = np.nan
        unscored = [bound.reason != "", compressed, np.isnan(calculated)]
        status, reason = np.select(unscored, ["not_covered", "compressed", "no_solution"], "ok"), bound.reason
        for name, text in _REASONS.items():
            reason[status == name] = text
        columns = {"status": status, "reason": reason, "HE_J_mol": measured, "HE_calc_J_mol": calculated}
        error = calculated - measured
        yield table.of(model.name, model.fit, columns, {MEAN_ERROR: error, RELATIVE_ERROR: 100 * error / scale})


def _curves(models: Sequence[Model], systems: Sequence[System]) -> Iterator[Tables]:
    isotherms = [one.take([rows[0] for rows in one.isotherms()]) for one in systems if len(one.materials) == 2]
    for points in by_size(isotherms):
        for model in models:
            if len(rows := (bound := Bound(model, points)).rows):
                batch = bound.batch(points.column("T_K")).take(np.repeat(np.arange(len(rows)), len(CURVE_X)))
                heat = excess_enthalpy(batch, np.tile(np.column_stack([CURVE_X, 1 - CURVE_X]), (len(rows), 1)))
                columns = {"HE_calc_J_mol": heat.reshape(len(rows), -1).round(1)}
                found = Predictions(CURVES, points.take(rows)).of(model.name, model.fit, columns)[CURVES]
                yield {CURVES: found[list(CURVES.columns)]}


class _EnthalpyComparison(Comparison):
    """By the logarithm of large values, and the difference of those that are near zero."""

    def measured(self, system: System, order: Any) -> tuple[list[Floats], Floats]:
        return [system.x_I[:, order] / 0.01, *state_of(system)], np.arcsinh(system.value / (2 * _LEAST_SCALE_J_MOL))


class ExcessEnthalpy(ActivityKind[EnthalpySettings]):
    spec = SPEC
    tables = PREDICTIONS, CURVES
    drawn = (CURVES,)
    comparison = _EnthalpyComparison(0.15, 100.0, "%", least_points=3)

    def verdicts(self, system: System) -> Iterable[Verdict]:
        return [*closure(system), *smoothness(system, self.settings.scatter_pct)]

    def slips(self, system: System) -> Iterable[Finding]:
        return ()  # HE passes through zero, so that ratios of neighbours tell nothing; `smoothness` finds them

    def predict(self, models: Sequence[Model], systems: Sequence[System]) -> Tables:
        found = (one for points in by_size(systems) for one in _predicted(models, points))
        return merged([*found, *_curves(models, systems)])

    def objective(self) -> Objective:
        return EnthalpyObjective(self.settings.scatter_pct)

    def summarise(self, results: Folders) -> Tables:
        return {SCORES: SCORES.frame(side_by_side(results, SPEC.name, SPEC.metrics))}

    def figures(self, system: System, runs: Runs) -> list[Figure]:
        return figures.diagrams(system, runs[PREDICTIONS], runs[CURVES])

    def overlay(self, overlay: Overlay) -> Sequence[Figure]:
        return figures.overlaid(overlay)

    def deviations(self, system: System, run: Run) -> Deviations:
        limit = max(_LEAST_SCALE_J_MOL, 0.15 * np.abs(system.value).max())
        return Deviations("calculated - measured HE, J/mol", run.columns["HE_calc_J_mol"] - system.value, limit)

    def mixture_figures(self, mixture: Mixture, T: float | None, P: float | None) -> list[Figure]:
        if P is not None or len(mixture.names) != 2:
            raise InputError("A diagram of the excess enthalpy is of two components at one temperature")
        x, T = np.linspace(0, 1, 101), T or 298.15
        curve = Trace(x, mixture.excess_enthalpy(np.column_stack([x, 1 - x]), T), "line", mixture.model.name)
        return [Figure(f"Excess enthalpy at {T:g} K", (f"x({mixture.names[0]})", "HE / (J/mol)"), [curve])]


KIND = ExcessEnthalpy
