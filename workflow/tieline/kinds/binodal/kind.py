"""Binodal and cloud points. A point's `value` repeats T where T is what was measured."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.data.points import by_size
from tieline.data.records import System
from tieline.data.table import NUMBER, OPTIONAL_NUMBER, Folders, Tables, merged
from tieline.data.tables import scores_table
from tieline.figures import Figure, Run
from tieline.fitting.objective import Objective
from tieline.interface.mixture import Mixture
from tieline.kinds.base import ActivityKind, Runs, kind_of_data
from tieline.kinds.binodal import figures
from tieline.kinds.binodal.curves import CURVES
from tieline.kinds.binodal.prediction import PREDICTIONS, predicted
from tieline.kinds.binodal.quality import against_tie_lines, tie_lines_of
from tieline.kinds.binodal.residuals import BinodalObjective
from tieline.kinds.binodal.spec import CLOUD_ERROR, DISTANCE, NO_GAP, SPEC, BinodalSettings
from tieline.kinds.lle import overlay as two_liquids
from tieline.kinds.overlay import Deviations, Overlay
from tieline.models.model import Model
from tieline.quality.finding import Finding
from tieline.quality.peers import Comparison, ln_fractions
from tieline.quality.verdicts import Verdict, closure
from tieline.scoring.pooling import side_by_side

SCORES = scores_table("binodal", {DISTANCE.name: NUMBER, CLOUD_ERROR.name: OPTIONAL_NUMBER, NO_GAP.name: NUMBER})


class _CloudComparison(Comparison):
    """By the cloud temperatures of the same liquid."""

    def measured(self, system: System, order: Any) -> tuple[list[Floats], Floats]:
        return [2.5 * ln_fractions(system, order), np.fmax(system.P_Pa, 1e5) / 1e6], system.value


class Binodal(ActivityKind[BinodalSettings]):
    spec = SPEC
    tables = PREDICTIONS, CURVES
    drawn = (CURVES,)
    comparison = _CloudComparison(5.0, 1.0, "K", least_points=3, most_components=2)

    def verdicts(self, system: System) -> Iterable[Verdict]:
        return [*closure(system), *against_tie_lines(system, self.papers, self.settings.tie_lines_pct)]

    def slips(self, system: System) -> Iterable[Finding]:
        return ()  # a titration's rows go round a curve, and jump between its branches

    def predict(self, models: Sequence[Model], systems: Sequence[System]) -> Tables:
        return merged(one for points in by_size(systems) for one in predicted(models, points))

    def objective(self) -> Objective:
        return BinodalObjective()

    def summarise(self, results: Folders) -> Tables:
        return {SCORES: SCORES.frame(side_by_side(results, SPEC.name, SPEC.metrics))}

    def figures(self, system: System, runs: Runs) -> list[Figure]:
        return figures.diagrams(system, tie_lines_of(system, self.papers), runs[PREDICTIONS], runs[CURVES])

    def overlay(self, overlay: Overlay) -> Sequence[Figure]:
        return two_liquids.diagrams(overlay, overlay.beside.get("lle", ()))

    def deviations(self, system: System, run: Run) -> Deviations:
        distance_pct = np.where(np.isnan(run.columns["w_calc"][:, 0]), np.nan, run.columns["distance_pct"])
        return Deviations("distance outside the binodal, mass %", distance_pct, 4.0)

    def mixture_figures(self, mixture: Mixture, T: float | None, P: float | None) -> list[Figure]:
        return kind_of_data("lle").mixture_figures(mixture, T, P)


KIND = Binodal
