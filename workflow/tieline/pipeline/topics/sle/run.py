"""The steps for liquidus temperatures."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, get_args

from tieline.data.records import ALL_CATEGORIES, System, as_one_category
from tieline.data.table import Folders, Tables, merged
from tieline.data.tables.common import ERRORS, QUALITY, REJECTED
from tieline.errors import NotCovered
from tieline.kinds.sle.settings import Family
from tieline.kinds.sle.tables import FITS, INTERACTIONS, INVARIANTS, MELTING, PREDICTIONS, SCORES, SETS, TRENDS
from tieline.pipeline.topic import FitJob
from tieline.pipeline.topics.sle import SleSettings
from tieline.quality.verdicts import closure, quality_frame
from tieline.scoring.pooling import side_by_side
from tieline.scoring.sle_metrics import MEAN_ERROR, RMSD, UNSOLVED

if TYPE_CHECKING:
    from tieline.kinds.sle.binaries.candidates import Recall
    from tieline.models.model import Model

PUBLISHED = (PREDICTIONS, MELTING, FITS, INVARIANTS, INTERACTIONS, SETS)


def test_quality(systems: Sequence[System], settings: SleSettings) -> Tables:
    from tieline.kinds.sle.quality import transitions

    limit_k = settings.quality.transition_K
    tested = quality_frame(systems, lambda system: [*closure(system), *transitions(system, limit_k)])
    if not (described := [system for system in systems if "sle" in system.paper.settings]):
        return {QUALITY: tested}
    from tieline.kinds.sle.paper_solids import PaperSolids

    return {QUALITY: tested, REJECTED: REJECTED.frame(PaperSolids(described).faults())}


def predict(systems: Sequence[System], settings: SleSettings, seed: int) -> Tables:
    from tieline.kinds.sle import prediction as sle
    from tieline.models.registry import default_model_names
    from tieline.scoring.errors import models_for

    solids = sle.PaperSolids(systems)
    names = default_model_names() if settings.models is None else settings.models
    models = models_for(systems, [*names, *settings.refit.models], settings.taken_names)
    scored = (sle.predict_under(model, systems, solids) for model in models)
    return merged([{MELTING: MELTING.frame(solids.melting_rows())}, *scored])


def _refits(
    starts: Sequence["Model"],
    systems: Sequence[System],
    settings: SleSettings,
    category: str,
    seed: int,
    **options: Any,
) -> Tables:
    from tieline.fitting.refit import refit_tables
    from tieline.kinds.sle.paper_solids import PaperSolids
    from tieline.kinds.sle.prediction import predict_under
    from tieline.kinds.sle.residuals import LiquidusObjective

    solids = PaperSolids(systems)
    systems = [system for system in systems if not isinstance(solids.of(system), str)]
    objective, scored = LiquidusObjective(settings.quality.transition_K), partial(predict_under, solids=solids)
    given = systems, [objective], settings.refit, scored, category, seed
    return merged(refit_tables(start, *given, **options) for start in starts)


def refit(
    job: FitJob,
    systems: Sequence[System],
    settings: SleSettings,
    seed: int,
    part: tuple[int, int],
    recall: "Recall | None" = None,
) -> Tables:
    """A category's refit; or all else that needs several papers at once, which the first of the job's parts does."""
    from tieline.kinds.sle.binaries.results import binary_tables
    from tieline.kinds.sle.paper_solids import PaperSolids, at_ambient_pressure
    from tieline.kinds.sle.quality import end_point_test
    from tieline.scoring.errors import models_for

    if job.category:
        starts = models_for(systems, settings.refit.models, settings.taken_names)
        return _refits(starts, systems, settings, job.category, seed, part=part)
    if part[0]:
        return {}
    ambient = [one for system in systems if len(one := system.take(at_ambient_pressure(system)))]
    end_points = quality_frame(ambient, end_point_test(ambient, settings.quality.end_point_K))
    usual = [one for one in systems if one.fatty or one.paper.name != one.paper.doi]
    wanted = {"all": systems, "fatty": usual, "none": []}[settings.fit.systems]
    families, limit_k = sorted(set(settings.fit.models)), settings.quality.transition_K
    return {QUALITY: end_points} | binary_tables(wanted, PaperSolids(systems), families, settings.fit, limit_k, recall)


def fit_directly(
    systems: Sequence[System], settings: SleSettings, models: Sequence[str], seed: int, name: str | None
) -> Tables:
    from tieline.kinds.sle.binaries.results import binary_tables
    from tieline.kinds.sle.paper_solids import PaperSolids
    from tieline.kinds.sle.prediction import predict_under
    from tieline.scoring.errors import models_for

    systems = as_one_category(systems)
    solids, models = PaperSolids(systems), models or [*settings.fit.models, *settings.refit.models]
    reasons = [solids.of(system) for system in systems]
    if all(isinstance(one, str) for one in reasons):
        raise NotCovered(str(reasons[0]))
    families = sorted({model.casefold() for model in models} & set(get_args(Family)))
    others = [model for model in models if model.casefold() not in families]
    found = [binary_tables(systems, solids, families, settings.fit, settings.quality.transition_K)] if families else []
    if not others and not any(found):
        needed = f"{settings.fit.min_points} mixtures on its liquidus (sle.fit.min_points)"
        raise NotCovered(f"Margules and Wilson are fitted to binaries, and none has both melting data and {needed}")
    starts = models_for(systems, others)
    found += [_refits(starts, systems, settings, ALL_CATEGORIES, seed, name=name)]
    return merged([*found, *(predict_under(start, systems, solids) for start in starts)])


def collect(results: Folders, settings: SleSettings, seed: int) -> Tables:
    import pyarrow.compute as pc

    from tieline.kinds.sle.binaries.rows import trends

    rows = side_by_side(results.read(ERRORS, pc.field("kind") == "sle"), (RMSD, MEAN_ERROR), (UNSOLVED,))
    return {SCORES: SCORES.frame(rows), TRENDS: trends(results.read(FITS))}
