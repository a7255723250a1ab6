"""Liquidus points."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, get_args

import numpy as np

from tieline.arrays import Floats
from tieline.cache import Cache
from tieline.data.kinds import FitJob
from tieline.data.records import Rejection, System
from tieline.data.table import Folders, Tables, merged
from tieline.data.tables import QUALITY
from tieline.errors import InputError, NotCovered
from tieline.figures import Figure, Run, Section
from tieline.fitting.cross_validation import Part
from tieline.fitting.objective import Objective
from tieline.interface.mixture import Mixture
from tieline.kinds.base import ActivityKind, Runs
from tieline.kinds.overlay import Deviations, Overlay
from tieline.kinds.sle import figures
from tieline.kinds.sle import overlay as overlaid
from tieline.kinds.sle.binaries.results import binary_tables
from tieline.kinds.sle.binaries.rows import trends
from tieline.kinds.sle.paper_solids import PaperSolids, at_ambient_pressure
from tieline.kinds.sle.prediction import predict_under
from tieline.kinds.sle.quality import end_point_test, transitions
from tieline.kinds.sle.residuals import LiquidusObjective
from tieline.kinds.sle.spec import MEAN_ERROR, RMSD, SPEC, UNSOLVED, Family, SleSettings
from tieline.kinds.sle.tables import FITS, INTERACTIONS, INVARIANTS, MELTING, PREDICTIONS, SCORES, SETS, TRENDS
from tieline.models.model import Model
from tieline.models.registry import default_model_names
from tieline.quality.finding import Finding
from tieline.quality.outliers import outliers
from tieline.quality.peers import Comparison, ln_fractions
from tieline.quality.verdicts import Verdict, closure, quality_rows
from tieline.scoring.pooling import side_by_side

_LEAST_JUMP_K = 5.0


class _Temperatures(Comparison):
    def measured(self, system: System, order: Any) -> tuple[list[Floats], Floats]:
        return [ln_fractions(system, order)], system.T_K


class SolidLiquid(ActivityKind[SleSettings]):
    spec = SPEC
    tables = PREDICTIONS, MELTING, FITS, INVARIANTS, INTERACTIONS, SETS
    drawn = (SETS,)
    comparison = _Temperatures(5.0, 1.0, "K")
    families = get_args(Family)

    def __init__(self, settings: SleSettings, papers: Sequence[System] = (), seed: int = 0) -> None:
        super().__init__(settings, papers, seed)
        self.taken_names = () if settings.fit.systems == "none" else settings.fit.models

    @cached_property
    def solids(self) -> PaperSolids:
        return PaperSolids(self.systems)

    def verdicts(self, system: System) -> Iterable[Verdict]:
        return [*closure(system), *transitions(system, self.settings.quality.transition_K)]

    def faults(self) -> Iterable[Rejection]:
        return PaperSolids([system for system in self.systems if "sle" in system.paper.settings]).faults()

    def check_across_papers(self) -> Tables:
        ambient = [one for system in self.systems if len(one := system.take(at_ambient_pressure(system)))]
        return {
            QUALITY: QUALITY.frame(quality_rows(ambient, end_point_test(ambient, self.settings.quality.end_point_K)))
        }

    def slips(self, system: System) -> Iterable[Finding]:
        found = [*super().slips(system)]
        explained, rows = {one.point for one in found}, np.argsort(system.x_I[:, 0], kind="stable")
        jumps = outliers(system, rows, False, _LEAST_JUMP_K) if len(system.materials) == 2 else ()
        return found + [one for one in jumps if one.point not in explained]

    def default_models(self) -> list[str]:
        return default_model_names()

    def predict(self, models: Sequence[Model], systems: Sequence[System]) -> Tables:
        return merged(predict_under(model, systems, self.solids) for model in models)

    def describe(self) -> Tables:
        return {MELTING: MELTING.frame(self.solids.melting_rows())}

    def objective(self) -> Objective:
        return LiquidusObjective(self.settings.quality.transition_K)

    def _binaries(self, systems: Sequence[System], families: Iterable[str], cache: Cache | None = None) -> Tables:
        limit_k = self.settings.quality.transition_K
        return binary_tables(systems, self.solids, sorted(set(families)), self.settings.fit, limit_k, cache)

    def run(self, job: FitJob, part: Part, cache: Cache) -> Tables:
        """A category's refit; or the binaries, which the first of the job's parts does."""
        if job.category:
            return super().run(job, part, cache)
        every = self.settings.fit.systems == "all"
        chosen = [one for one in self.systems if every or one.fatty or one.paper.name != one.paper.doi]
        return {} if part[0] else self._binaries(chosen, self.settings.fit.models, cache)

    def fit_families(self, families: Sequence[str]) -> Tables:
        return self._binaries(self.systems, families)

    def models_to_fit(self) -> Sequence[str]:
        return [*self.settings.fit.models, *self.settings.refit.models]

    def fit_now(self, names: Sequence[str]) -> Tables:
        if all(isinstance(self.solids.of(system), str) for system in self.systems):
            raise NotCovered(str(self.solids.of(self.systems[0])))
        self.taken_names = ()
        if not (found := super().fit_now(names)):
            needed = f"{self.settings.fit.min_points} mixtures on its liquidus (sle.fit.min_points)"
            raise NotCovered(f"Margules and Wilson are fitted to binaries, and none has both melting data and {needed}")
        return found

    def summarise(self, results: Folders) -> Tables:
        rows = side_by_side(results, "sle", (RMSD, MEAN_ERROR), (UNSOLVED,))
        return {SCORES: SCORES.frame(rows), TRENDS: trends(results.read(FITS))}

    def figures(self, system: System, runs: Runs) -> list[Figure]:
        return figures.diagrams(system, runs)

    def overlay(self, overlay: Overlay) -> Sequence[Figure]:
        return overlaid.diagrams(overlay)

    def deviations(self, system: System, run: Run) -> Deviations:
        return overlaid.deviations(system, run)

    def sections(self, results: Folders) -> list[Section]:
        return figures.sections(results)

    def mixture_figures(self, mixture: Mixture, T: float | None, P: float | None) -> list[Figure]:
        if (T, P) != (None, None):
            raise InputError("An sle diagram takes no temperature or pressure")
        return figures.mixture_diagrams(mixture)


KIND = SolidLiquid
