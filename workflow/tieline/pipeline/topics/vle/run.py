"""The steps for vapour-liquid points and infinite dilution."""

import warnings
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from tieline.data.records import ALL_CATEGORIES, System, as_one_category, of_kind
from tieline.data.table import Folders, Tables, merged
from tieline.data.tables.common import ERRORS, QUALITY, REJECTED
from tieline.errors import NotCovered, OutOfRangeWarning
from tieline.kinds.vle import prediction as vle
from tieline.kinds.vle.measured import Measured
from tieline.kinds.vle.own_pressures import OwnPressures
from tieline.kinds.vle.quality import set_verdicts
from tieline.kinds.vle.tables import (
    DILUTE_PREDICTIONS,
    DILUTE_SCORES,
    JOINT_ERRORS,
    JOINT_SCORES,
    PREDICTIONS,
    SCORES,
    VAPOUR_PRESSURES,
)
from tieline.models.model import Model
from tieline.models.registry import default_model_names, load_models
from tieline.pipeline.topic import FitJob
from tieline.pipeline.topics.vle import JOINT, VleRefitSettings, VleSettings
from tieline.quality.verdicts import quality_frame
from tieline.scoring.errors import models_for
from tieline.scoring.pooling import side_by_side
from tieline.scoring.vle_metrics import LN_GAMMA_INF, METRICS

if TYPE_CHECKING:
    from tieline.kinds.vle.residuals import VleObjective

PUBLISHED = (PREDICTIONS, DILUTE_PREDICTIONS, VAPOUR_PRESSURES)


def _mixtures(systems: Sequence[System]) -> list[System]:
    return [system for system in of_kind(systems, "vle") if len(system.materials) > 1]


def test_quality(systems: Sequence[System], settings: VleSettings) -> Tables:
    own, mixtures = OwnPressures(systems, settings.own_pure_points), _mixtures(systems)
    points = dict(pair for group in Measured.by_size(mixtures, own, settings) for pair in group.of_systems())
    with np.errstate(all="ignore"):
        quality = quality_frame(
            mixtures, lambda system: (one for one, _ in set_verdicts(system, points[system], own, settings.quality))
        )
    papers = dict.fromkeys(system.paper for system in of_kind(systems, "vle"))
    faults = [
        (paper.name, "paper.yaml", None, fault, "fault", "vle") for paper in papers if (fault := own.fault(paper))
    ]
    return {QUALITY: quality, REJECTED: REJECTED.frame(faults)}


def _scored(models: Sequence[Model], systems: Sequence[System], own: OwnPressures, settings: VleSettings) -> Tables:
    groups = Measured.by_size(_mixtures(systems), own, settings)
    found = [tables for points in groups for tables in vle.predict(models, points)]
    return merged([*found, vle.predict_dilute(models, of_kind(systems, "gamma_inf"))])


def predict(systems: Sequence[System], settings: VleSettings, seed: int) -> Tables:
    names = [name for name in default_model_names() if name != "ideal"] if settings.models is None else settings.models
    # A refit is judged against its starting set, so that is always scored.
    models, own = models_for(systems, [*names, *settings.refit.models]), OwnPressures(systems, settings.own_pure_points)
    found = [vle.predict_dilute(models, of_kind(systems, "gamma_inf"))]
    for points in Measured.by_size(of_kind(systems, "vle"), own, settings):
        found += [vle.unanswered(points), *vle.predict(models, points)]
        found += [vle.sources(points, own)] if points.x.shape[1] > 1 else []
    return merged(found)


def objective(systems: Sequence[System], settings: VleSettings, fit: VleRefitSettings) -> "VleObjective":
    from tieline.kinds.vle.residuals import VleObjective

    own = OwnPressures(systems, settings.own_pure_points)
    return VleObjective(own, settings, settings.quality, fit.chosen_objective, fit.points_per_system, fit.uncertainties)


def _refits(
    starts: Sequence[Model],
    systems: Sequence[System],
    settings: VleSettings,
    category: str,
    seed: int,
    part: tuple[int, int] = (0, 1),
    name: str | None = None,
) -> Iterator[Tables]:
    from tieline.fitting.refit import refit_tables
    from tieline.kinds.gamma_inf.residuals import DiluteObjective

    points = objective(systems, settings, settings.refit)

    def scored(model: Model, tested: list[System]) -> Tables:
        return _scored([model], tested, points.own, settings)

    by_kind = (points, points.usable(_mixtures(systems))), (DiluteObjective(), of_kind(systems, "gamma_inf"))
    for start in starts:
        for one, own in by_kind:
            yield refit_tables(start, own, [one], settings.refit, scored, category, seed, part, name)


def _joint(systems: Sequence[System], settings: VleSettings, seed: int, part: tuple[int, int]) -> Iterator[Tables]:
    from tieline.fitting.engine import covered, prepared
    from tieline.kinds.gamma_inf.residuals import DiluteObjective
    from tieline.kinds.lle import prediction as lle
    from tieline.kinds.lle.residuals import TieLineObjective
    from tieline.kinds.vle.joint import joint_tables
    from tieline.scoring.metrics import RMSD

    joint = settings.joint
    points, most = objective(systems, settings, joint), joint.points_per_system or np.inf
    objectives = points, DiluteObjective(), TieLineObjective()
    chosen = [system for system in systems if len(system.materials) > 1 and joint.data.matches(system.materials)]

    def thinned(system: System) -> System:
        rows = np.unique(np.linspace(0, len(system) - 1, int(min(len(system), most))).round().astype(int))
        return system if system.kind == "vle" else system.take(rows)  # the objective thins those by itself

    def errors(model: Model, tested: list[System]) -> pd.DataFrame:
        groups = Measured.by_size(_mixtures(tested), points.own, settings)
        found = [tables for group in groups for tables in vle.predict([model], points.thinned(group), True)]
        found += [
            vle.predict_dilute([model], of_kind(tested, "gamma_inf")),
            lle.predict(model, of_kind(tested, "lle")),
        ]
        rows = ERRORS.joined(tables[ERRORS] for tables in found if ERRORS in tables)
        return rows[(rows["kind"] != "lle") | (rows["metric"] == RMSD.name)]

    for start in models_for(systems, joint.models):
        own = covered(prepared(start, joint), chosen, objectives)
        own = [*points.usable(of_kind(own, "vle")), *(thinned(system) for system in own if system.kind != "vle")]
        yield joint_tables(start, own, objectives, joint, errors, lambda one: int(min(len(one), most)), seed, part)


def needed(job: FitJob, systems: Sequence[System], settings: VleSettings) -> list[System]:
    """The mixtures that a starting set covers, and the pure compounds of their papers."""
    from tieline.fitting.engine import covered, prepared
    from tieline.kinds.gamma_inf.residuals import DiluteObjective
    from tieline.kinds.lle.residuals import TieLineObjective

    fit = settings.joint if job.name == JOINT else settings.refit
    objectives = objective((), settings, fit), DiluteObjective(), TieLineObjective()
    mixtures = [system for system in systems if len(system.materials) > 1]
    with warnings.catch_warnings(action="ignore", category=OutOfRangeWarning):
        found = {
            one for start in load_models(fit.models) for one in covered(prepared(start, fit), mixtures, objectives)
        }
    papers = {system.paper.name for system in found}
    return [one for one in systems if one in found or (len(one.materials) == 1 and one.paper.name in papers)]


def refit(job: FitJob, systems: Sequence[System], settings: VleSettings, seed: int, part: tuple[int, int]) -> Tables:
    with warnings.catch_warnings(action="ignore", category=OutOfRangeWarning):
        if job.name == JOINT:
            return merged(_joint(systems, settings, seed, part))
        return merged(_refits(models_for(systems, settings.refit.models), systems, settings, job.name, seed, part))


def fit_directly(
    systems: Sequence[System], settings: VleSettings, models: Sequence[str], seed: int, name: str | None
) -> Tables:
    from tieline.fitting.vle_systems import FAMILIES, system_fits

    systems = as_one_category(systems)
    models = models or (settings.refit.models if "models" in settings.refit.model_fields_set else ["nrtl"])
    if "points_per_system" not in settings.refit.model_fields_set:
        settings = settings.model_copy(update={"refit": settings.refit.model_copy(update={"points_per_system": None})})
    points = objective(systems, settings, settings.refit)

    def scored(model: Model, tested: list[System]) -> Tables:
        return _scored([model], tested, points.own, settings)

    families = [model.casefold() for model in models if model.casefold() in FAMILIES]
    starts = models_for(systems, (model for model in models if model.casefold() not in FAMILIES))
    if not starts and not _mixtures(systems) and of_kind(systems, "gamma_inf"):
        raise NotCovered("NRTL and UNIQUAC are not fitted to infinite dilution; try -m dortmund")
    found = [*system_fits(points.usable(_mixtures(systems)), families, points, settings.refit, scored, seed)]
    found += [
        *_refits(starts, systems, settings, ALL_CATEGORIES, seed, name=name),
        _scored(starts, systems, points.own, settings),
    ]
    return merged(found)


def collect(results: Folders, settings: VleSettings, seed: int) -> Tables:
    from tieline.kinds.vle.joint import joint_scores

    found = {JOINT_SCORES: joint_scores(results.read(JOINT_ERRORS))}
    for kind, table, metrics in (("vle", SCORES, METRICS), ("gamma_inf", DILUTE_SCORES, (LN_GAMMA_INF,))):
        found[table] = table.frame(side_by_side(results.read(ERRORS, pc.field("kind") == kind), metrics))
    return found


def finished(fitted: pd.DataFrame, summaries: Tables) -> pd.DataFrame:
    from tieline.kinds.vle.joint import with_held_out_errors

    return with_held_out_errors(fitted, summaries[JOINT_SCORES])
