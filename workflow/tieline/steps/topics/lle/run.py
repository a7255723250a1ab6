"""The steps for tie lines."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from tieline.data.records import ALL_CATEGORIES, System, as_one_category
from tieline.data.rules import Rule
from tieline.data.table import Folders, Tables, merged
from tieline.data.tables.common import ERRORS, QUALITY
from tieline.data.tables.lle import BINODALS, PREDICTIONS, SCORES, SYSTEM_FITS
from tieline.quality.lle import verdicts
from tieline.quality.verdicts import quality_frame
from tieline.scoring.metrics import NOT_CONVERGED, ONE_PHASE, RMSD
from tieline.scoring.pooling import side_by_side
from tieline.steps.topic import FitJob
from tieline.steps.topics.lle import LleSettings

if TYPE_CHECKING:  # the tests of quality run without numba
    from tieline.fitting.objectives.lle import TieLineObjective

PUBLISHED = (PREDICTIONS, BINODALS, SYSTEM_FITS)


def test_quality(systems: Sequence[System], settings: LleSettings) -> Tables:
    return {QUALITY: quality_frame(systems, lambda system: verdicts(system, settings.quality))}


def scorer(settings: LleSettings, seed: int) -> Callable[..., Tables]:
    """Takes a model and systems."""
    from tieline.scoring import lle

    return partial(lle.predict, feed=settings.feed, method=settings.method, seed=seed, curves=settings.binodals)


def objective(settings: LleSettings) -> "TieLineObjective":
    from tieline.fitting.objectives.lle import TieLineObjective

    return TieLineObjective(settings.feed, settings.quality, settings.refit.first_stage == "activities")


def predict(systems: Sequence[System], settings: LleSettings, seed: int) -> Tables:
    from tieline.fitting.system_fits import system_fits
    from tieline.models.registry import default_model_names, load_models

    names = [name for name in default_model_names() if name != "ideal"] if settings.models is None else settings.models
    # A refit is judged against its starting set, so that is always scored.
    scored, models = scorer(settings, seed), load_models([*names, *settings.refit.models])
    fits = system_fits(systems, objective(settings), settings.per_system, scored, seed)
    return merged([*(scored(model, systems) for model in models), *fits])


def refit(job: FitJob, systems: Sequence[System], settings: LleSettings, seed: int, part: tuple[int, int]) -> Tables:
    from tieline.fitting.refit import refit_tables
    from tieline.models.registry import load_models

    given = systems, [objective(settings)], settings.refit, scorer(settings, seed), job.name, seed, part
    return merged(refit_tables(start, *given) for start in load_models(settings.refit.models))


def fit_directly(
    systems: Sequence[System], settings: LleSettings, models: Sequence[str], seed: int, name: str | None
) -> Tables:
    from tieline.fitting.refit import refit_tables
    from tieline.fitting.system_fits import system_fits
    from tieline.models.registry import load_models

    systems = as_one_category(systems)
    models = models or (settings.refit.models if "models" in settings.refit.model_fields_set else ["nrtl"])
    by_system = tuple(model.casefold() for model in models if model.casefold() in ("nrtl", "uniquac"))
    scored = partial(scorer(settings, seed), curves=False)
    every_system = settings.per_system.model_copy(update={"models": by_system, "data": Rule()})
    found = list(system_fits(systems, objective(settings), every_system, scored, seed))
    for start in load_models(model for model in models if model.casefold() not in by_system):
        own = refit_tables(
            start, systems, [objective(settings)], settings.refit, scored, ALL_CATEGORIES, seed, name=name
        )
        found += [own, scored(start, systems)]
    return merged(found)


def collect(results: Folders, settings: LleSettings, seed: int) -> Tables:
    import pyarrow.compute as pc

    rows = side_by_side(results.read(ERRORS, pc.field("kind") == "lle"), (RMSD,), (ONE_PHASE, NOT_CONVERGED))
    return {SCORES: SCORES.frame((*head, one_phase, rmsd_pct, failed) for *head, rmsd_pct, one_phase, failed in rows)}
