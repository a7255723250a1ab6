"""Vapour-liquid points."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.cache import Cache
from tieline.data.kinds import FitJob, specs
from tieline.data.records import Rejection, System, of_kind
from tieline.data.table import Folders, Tables, merged
from tieline.data.tables import ERRORS, FILE_ERRORS
from tieline.errors import NotCovered
from tieline.figures import Figure, Run, Section
from tieline.fitting.cross_validation import Part
from tieline.fitting.known_pairs import miscible
from tieline.fitting.objective import Objective
from tieline.fitting.per_system import (
    FAMILIES,
    MOST_COMPONENTS,
    blank_model,
    component_space,
    fit_by_component,
    system_draft,
    unmet_pairs,
)
from tieline.fitting.provenance import extent, provenance
from tieline.fitting.settings import SolverSettings
from tieline.fitting.stages import covered_systems, prepared
from tieline.interface.mixture import Mixture
from tieline.kinds.base import ActivityKind, Runs, kind_of_data
from tieline.kinds.gamma_inf.residuals import DiluteObjective
from tieline.kinds.lle import prediction as tie_lines
from tieline.kinds.lle.residuals import TieLineObjective
from tieline.kinds.overlay import Deviations, Overlay
from tieline.kinds.vle import figures, prediction
from tieline.kinds.vle import overlay as overlaid
from tieline.kinds.vle.data_sets import data_sets
from tieline.kinds.vle.joint import file_errors, joint_fit, joint_scores
from tieline.kinds.vle.measured import Measured
from tieline.kinds.vle.own_pressures import OwnPressures
from tieline.kinds.vle.quality import set_verdicts, swapped_phases
from tieline.kinds.vle.residuals import VleObjective, mixtures_in
from tieline.kinds.vle.settings import JointSettings, VleRefitSettings, VleSettings
from tieline.kinds.vle.spec import JOINT, SPEC
from tieline.kinds.vle.tables import CURVES, JOINT_ERRORS, JOINT_SCORES, PREDICTIONS, SCORES, VAPOUR_PRESSURES
from tieline.lazy import pd
from tieline.models.model import Model
from tieline.models.parameter_file import with_record
from tieline.models.registry import load_models
from tieline.quality.finding import Finding
from tieline.quality.outliers import outliers
from tieline.quality.peers import Comparison, ln_fractions, state_of
from tieline.quality.verdicts import quality_rows
from tieline.scoring.coverage import Bounded, Ensemble
from tieline.scoring.pooling import side_by_side

_POINTS_IN_A_RUN = 8  # of each system
ALPHA = 0.3  # the usual one for VLE (Renon and Prausnitz 1968)
_LEAST_JUMP_K, _LEAST_JUMP_LN_P = 2.0, 0.05


def sloped_k(system: System) -> Floats:
    """The temperatures that can fix a slope. Along one isobar T follows x, so its range cannot."""
    return system.T_K if np.ptp(np.log(system.P_Pa)) > 0.1 else np.median(system.T_K, keepdims=True)


class _BubblePressures(Comparison):
    def measured(self, system: System, order: Any) -> tuple[list[Floats], Floats]:
        return [ln_fractions(system, order), state_of(system)[0]], np.log(system.P_Pa)


class VapourLiquid(ActivityKind[VleSettings]):
    spec = SPEC
    tables = PREDICTIONS, VAPOUR_PRESSURES, CURVES
    drawn = (CURVES,)
    comparison = _BubblePressures(0.15, 100.0, "% in pressure")
    families = *FAMILIES, "wilson"

    @cached_property
    def pressures(self) -> OwnPressures:
        return OwnPressures(self.systems, self.settings.own_pure_points)

    def _measured(self, systems: Sequence[System]) -> Iterator[Measured]:
        return Measured.by_size(systems, self.pressures, self.settings)

    def tested(self) -> list[tuple[Any, ...]]:
        mixtures, limits = mixtures_in(self.systems), self.settings.quality
        points = dict(pair for group in self._measured(mixtures) for pair in group.of_systems())
        return quality_rows(
            mixtures, lambda one: (v for v, _ in set_verdicts(one, points[one], self.pressures, limits))
        )

    def faults(self) -> Iterator[Rejection]:
        for paper in dict.fromkeys(system.paper for system in self.systems):
            if why := self.pressures.fault(paper):
                yield Rejection(paper.name, "paper.yaml", None, why, "fault", "vle")

    def slips(self, system: System) -> Iterable[Finding]:
        found = [*super().slips(system)]
        if len(system.materials) == 2:
            found += swapped_phases(system) if len(system) > 3 else ()
            explained = {one.point for one in found}
            for isothermal, rows, _ in data_sets(system):
                jumps = outliers(system, rows, isothermal, _LEAST_JUMP_LN_P if isothermal else _LEAST_JUMP_K)
                found += [one for one in jumps if one.point not in explained]
        return found

    def predict(self, models: Sequence[Model], systems: Sequence[System]) -> Tables:
        return merged(
            one for points in self._measured(mixtures_in(systems)) for one in prediction.predict(models, points)
        )

    def describe(self) -> Tables:
        groups = list(self._measured(self.systems))
        sources = (prediction.sources(points, self.pressures) for points in groups if points.x.shape[1] > 1)
        return merged([*map(prediction.unanswered, groups), *sources])

    def intervals(self, model: Model, ensemble: Ensemble, systems: Sequence[System]) -> Iterable[Bounded]:
        return (one for points in self._measured(systems) for one in prediction.intervals(model, ensemble, points))

    def objective(self, fit: VleRefitSettings | JointSettings | None = None) -> VleObjective:
        fit, settings = fit or self.settings.refit, self.settings
        most = _POINTS_IN_A_RUN if fit.points_per_system == "auto" else fit.points_per_system
        return VleObjective(self.pressures, settings, settings.quality, fit.chosen_objective, most, fit.uncertainties)

    def _objectives(self, job: FitJob) -> tuple[VleRefitSettings | JointSettings, list[Objective]]:
        if job.name == JOINT:
            return self.settings.joint, [self.objective(self.settings.joint), DiluteObjective(), TieLineObjective()]
        return self.settings.refit, [self.objective()]

    def needed_by(self, job: FitJob) -> Sequence[System]:
        """The mixtures that a starting set covers, and the pure compounds of their papers."""
        (fit, objectives), mixtures = self._objectives(job), [one for one in self.papers if len(one.materials) > 1]
        starts = (prepared(start, fit) for start in load_models(fit.starting_sets))
        found = {system for start in starts for system in covered_systems(start, mixtures, objectives)}
        papers = {system.paper.name for system in found}
        return [one for one in self.papers if one in found or (len(one.materials) == 1 and one.paper.name in papers)]

    def run(self, job: FitJob, part: Part, cache: Cache) -> Tables:
        if job.name != JOINT:
            return super().run(job, part, cache)
        joint, objectives = self.settings.joint, self._objectives(job)[1]
        thinned, dilute = self.objective(joint).thinned, kind_of_data("gamma_inf", self.settings)

        def errors(model: Model, tested: list[System]) -> pd.DataFrame:
            groups = map(thinned, self._measured(mixtures_in(tested)))
            found = [tables for points in groups for tables in prediction.predict([model], points, pressure_only=True)]
            found += [
                dilute.predict([model], of_kind(tested, "gamma_inf")),
                tie_lines.predict(model, of_kind(tested, "lle")),
            ]
            rows = ERRORS.joined(tables[ERRORS] for tables in found if ERRORS in tables)
            return rows[rows["metric"] == rows["kind"].map(lambda kind: specs()[kind].metrics[0].name)]

        return merged(
            joint_fit(one, self.papers, objectives, joint, errors, self.seed, part) for one in self.load(joint.models)
        )

    def _fitted_alone(self, system: System, family: str, objective: VleObjective) -> Tables:
        # With nothing else to go by, a set that fails a test is still fitted; `tieline check` tells of it.
        refit, mixture = self.settings.refit, system.materials
        keys = refit.model_dump(include={"correlation", "use_uncertainties", "weights"})
        keys["failed_weight"] = max(refit.failed_weight, 0.05)
        if not (points := objective.fitted_points([system], SolverSettings(**keys))):
            return {}
        t_k = points[0].T_K
        try:
            space = component_space(blank_model(family, mixture), [(mixture, sloped_k(points[0]))], ALPHA)
        except NotCovered:
            return {}
        result = fit_by_component(
            space, mixture, [system], [objective], [], self.seed, regularisation=0.1, starts=4, **keys
        )
        record = provenance([system]).updated(**extent(points))
        # The fit takes the liquid as one phase, so a split in any of its binaries is not backed by the data.
        faults = [*miscible(list(combinations(mixture, 2)), t_k).check(result.model), *unmet_pairs(points[0])]
        file = system_draft(system, result.model, record, faults, settings=refit, unused=result.unused)
        return self.predict([with_record(result.model, record)], [system]) | file

    def fit_families(self, families: Sequence[str]) -> Tables:
        objective = self.objective()
        systems = [system for system in objective.usable(self.systems) if len(system.materials) <= MOST_COMPONENTS]
        return merged(self._fitted_alone(system, family, objective) for system in systems for family in families)

    def fit_now(self, names: Sequence[str]) -> Tables:
        if (refit := self.settings.refit).points_per_system == "auto":
            self.settings = self.settings.model_copy(update={"refit": refit.changed(points_per_system=None)})
        return super().fit_now(names)

    def summarise(self, results: Folders) -> Tables:
        joint, scores = joint_scores(results.read(JOINT_ERRORS)), side_by_side(results, "vle", SPEC.metrics)
        return {SCORES: SCORES.frame(scores), JOINT_SCORES: joint, FILE_ERRORS: file_errors(joint)}

    def figures(self, system: System, runs: Runs) -> list[Figure]:
        return figures.diagrams(system, runs)

    def overlay(self, overlay: Overlay) -> Sequence[Figure]:
        return overlaid.diagrams(overlay)

    def deviations(self, system: System, run: Run) -> Deviations:
        return overlaid.deviations(system, run)

    def sections(self, results: Folders) -> list[Section]:
        return figures.sections(results)

    def mixture_figures(self, mixture: Mixture, T: float | None, P: float | None) -> list[Figure]:
        return figures.mixture_diagrams(mixture, T, P)


KIND = VapourLiquid
