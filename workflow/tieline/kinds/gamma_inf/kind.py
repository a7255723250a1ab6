"""Activity coefficients at infinite dilution: ln gamma of each system's first component."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from tieline.data.points import PointSet, by_size
from tieline.data.records import System
from tieline.data.table import NUMBER, OPTIONAL_NUMBER, Folders, Tables, merged, one_of
from tieline.data.tables import ANY_MODEL, predictions_table, scores_table
from tieline.figures import Figure, Run, Section, Trace
from tieline.fitting.objective import Objective
from tieline.kinds.base import ActivityKind, Runs
from tieline.kinds.gamma_inf import audit
from tieline.kinds.gamma_inf import overlay as overlaid
from tieline.kinds.gamma_inf.residuals import DiluteObjective
from tieline.kinds.gamma_inf.spec import LN_GAMMA_INF, SPEC
from tieline.kinds.overlay import Deviations, Overlay
from tieline.kinds.vle.settings import VleSettings
from tieline.lazy import pc
from tieline.models.model import Model
from tieline.models.record import FitRecord
from tieline.quality.finding import Finding
from tieline.quality.peers import Comparison
from tieline.quality.verdicts import Verdict
from tieline.scoring.parity import parity_of, sampled
from tieline.scoring.pooling import side_by_side
from tieline.scoring.predictions import Bound, Predictions, binding_of

PREDICTIONS = predictions_table(
    "gamma_inf",
    {
        "status": one_of("ok", "not_covered", "no_solution"),
        "T_K": NUMBER,
        "ln_gamma": NUMBER,
        "ln_gamma_calc": OPTIONAL_NUMBER,
    },
)
SCORES = scores_table("gamma_inf", {LN_GAMMA_INF.name: NUMBER})
_PARITY_POINTS = 600


def _predicted(models: Sequence[Model], points: PointSet) -> Iterator[Tables]:
    rows, measured = Predictions(PREDICTIONS, points), np.log(points.column("value"))
    if not models:
        columns = {
            "status": "not_covered",
            "reason": "no model covers a salt or an ionic liquid",
            "ln_gamma_calc": np.nan,
        }
        yield rows.of(ANY_MODEL, FitRecord(), columns | {"ln_gamma": measured})
    for model in models:
        bound, calculated = Bound(model, points), np.full(len(points), np.nan)
        if len(bound.rows):
            calculated[bound.rows] = bound.batch(points.column("T_K")).ln_gamma(points.column("x_I")[bound.rows])[:, 0]
        calculated[~np.isfinite(calculated)] = np.nan
        status = np.select([~np.isnan(calculated), bound.reason != ""], ["ok", "not_covered"], "no_solution")
        reason = np.where(status == "no_solution", "the model is not finite there", bound.reason)
        columns = {"status": status, "reason": reason, "ln_gamma": measured, "ln_gamma_calc": calculated}
        yield rows.of(model.name, model.fit, columns, {LN_GAMMA_INF: calculated - measured})


class InfiniteDilution(ActivityKind[VleSettings]):
    spec = SPEC
    tables = (PREDICTIONS,)
    comparison = Comparison(0.4, 1.0, "in ln gamma", least_points=1)

    def verdicts(self, system: System) -> Iterable[Verdict]:
        return ()  # no test applies to a single value

    def audit(self) -> list[Finding]:
        return [*audit.findings(self.systems), *super().audit()]

    def predict(self, models: Sequence[Model], systems: Sequence[System]) -> Tables:
        """Most of these data are on ionic liquids, which get one row under `any` and not one for each model."""

        def is_answered(system: System) -> bool:
            ionic = any("ionic" in material.classes for material in system.materials)
            return not ionic or any(not isinstance(binding_of(model, system.materials), str) for model in models)

        answered = set(filter(is_answered, systems))
        groups = by_size(systems, lambda system: (len(system.materials), system in answered))
        return merged(
            one for points in groups for one in _predicted(models if points.systems[0] in answered else (), points)
        )

    def objective(self) -> Objective:
        return DiluteObjective()

    def summarise(self, results: Folders) -> Tables:
        return {SCORES: SCORES.frame(side_by_side(results, SPEC.name, SPEC.metrics))}

    def figures(self, system: System, runs: Runs) -> list[Figure]:
        order = np.argsort(system.T_K, kind="stable")
        style: Any = "line" if len(system) > 1 and np.ptp(system.T_K) > 0 and len(system.materials) == 2 else "points"
        traces = [Trace(system.T_K, np.log(system.value), name="measured")]
        for run in (run for run in runs[PREDICTIONS] if run.head["status"] != "not_covered"):
            traces.append(Trace(system.T_K[order], run.columns["ln_gamma_calc"][order], style, run.model))
        return [Figure(f"{system.names[0]} at infinite dilution", ("T / K", "ln gamma"), traces)]

    def overlay(self, overlay: Overlay) -> Sequence[Figure]:
        return overlaid.diagrams(overlay)

    def deviations(self, system: System, run: Run) -> Deviations:
        return overlaid.deviations(system, run)

    def sections(self, results: Folders) -> list[Section]:
        columns = "ln_gamma", "ln_gamma_calc"
        rows = sampled(results, SPEC.name, PREDICTIONS, pc.field("status") == "ok", columns, _PARITY_POINTS)
        pairs = {model: (own["ln_gamma"].to_numpy(), own["ln_gamma_calc"].to_numpy()) for model, own in rows.items()}
        text = "A sample of the papers, without any model's own fitted data."
        return [Section("Parity", text, figures=[parity_of("Infinite dilution", "ln gamma", pairs)])] if pairs else []


KIND = InfiniteDilution
