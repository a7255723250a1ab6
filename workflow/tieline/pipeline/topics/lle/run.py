"""The steps for tie lines."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from tieline.data.records import ALL_CATEGORIES, System, as_one_category, of_kind
from tieline.data.rules import Rule
from tieline.data.table import Folders, Tables, merged
from tieline.data.tables.common import ERRORS, QUALITY
from tieline.kinds.lle.quality import verdicts
from tieline.kinds.lle.tables import BINODALS, PREDICTIONS, SCORES, SYSTEM_FITS
from tieline.pipeline.topic import FitJob
from tieline.pipeline.topics.lle import LleSettings
from tieline.quality.verdicts import quality_frame
from tieline.scoring.metrics import NOT_CONVERGED, ONE_PHASE, RMSD
from tieline.scoring.pooling import side_by_side

if TYPE_CHECKING:  # the tests of quality run without numba
    from tieline.kinds.lle.residuals import TieLineObjective

PUBLISHED = (PREDICTIONS, BINODALS, SYSTEM_FITS)


def test_quality(systems: Sequence[System], settings: LleSettings) -> Tables:
    return {QUALITY: quality_frame(systems, lambda system: verdicts(system, settings.quality))}


def scorer(settings: LleSettings, seed: int) -> Callable[..., Tables]:
    """Takes a model and systems."""
    from tieline.kinds.lle import prediction as lle

    return partial(lle.predict, feed=settings.feed, method=settings.method, seed=seed, curves=settings.binodals)


def objective(settings: LleSettings) -> "TieLineObjective":
    from tieline.kinds.lle.residuals import TieLineObjective

    return TieLineObjective(settings.feed, settings.quality, settings.refit.first_stage == "activities")


def predict(systems: Sequence[System], settings: LleSettings, seed: int) -> Tables:
    from tieline.fitting.per_system import system_fits
    from tieline.models.registry import default_model_names
    from tieline.scoring.errors import models_for

    names = [name for name in default_model_names() if name != "ideal"] if settings.models is None else settings.models
    # A refit is judged against its starting set, so that is always scored.
    scored, models = scorer(settings, seed), models_for(systems, [*names, *settings.refit.models])

    def scored_apart(fitted: Any, own: list[System]) -> Tables:
        """A listed file may be an earlier fit of one system, and have this one's name."""
        taken = any(model.name == fitted.name for model in models)
        return scored(replace(fitted, name=f"{fitted.name}-per-system") if taken else fitted, own)

    fits = system_fits(systems, objective(settings), settings.per_system, scored_apart, seed)
    return merged([*(scored(model, systems) for model in models), *fits])


def _refits(
    models: Iterable[str],
    systems: Sequence[System],
    settings: LleSettings,
    scored: Callable[..., Tables],
    category: str,
    seed: int,
    **options: Any,
) -> Iterator[Tables]:
    from tieline.fitting.others import objectives_for
    from tieline.fitting.refit import refit_tables
    from tieline.scoring.errors import models_for

    def of_tie_lines(model: Any, tested: list[System]) -> Tables:
        return scored(model, of_kind(tested, "lle"))

    if tie_lines := of_kind(systems, "lle"):
        # Papers without weight would still be dealt into the folds.
        also = [kind for kind in settings.refit.also if settings.refit.weights.get(kind, 1.0)]
        others, their_systems = objectives_for(also, systems)
        given = [*tie_lines, *their_systems], [objective(settings), *others], settings.refit, of_tie_lines
        yield from (refit_tables(start, *given, category, seed, **options) for start in models_for(systems, models))


def refit(job: FitJob, systems: Sequence[System], settings: LleSettings, seed: int, part: tuple[int, int]) -> Tables:
    return merged(_refits(settings.refit.models, systems, settings, scorer(settings, seed), job.name, seed, part=part))


def fit_directly(
    systems: Sequence[System], settings: LleSettings, models: Sequence[str], seed: int, name: str | None
) -> Tables:
    from tieline.fitting.per_system import system_fits
    from tieline.scoring.errors import models_for

    systems = as_one_category(systems)
    models = models or (settings.refit.models if "models" in settings.refit.model_fields_set else ["nrtl"])
    by_system = tuple(model.casefold() for model in models if model.casefold() in ("nrtl", "uniquac"))
    starts, tie_lines = [model for model in models if model.casefold() not in by_system], of_kind(systems, "lle")
    scored = partial(scorer(settings, seed), curves=False)
    every_system = settings.per_system.model_copy(update={"models": by_system, "data": Rule()})
    found = [*system_fits(tie_lines, objective(settings), every_system, scored, seed)]
    found += _refits(starts, systems, settings, scored, ALL_CATEGORIES, seed, name=name)
    return merged([*found, *(scored(start, tie_lines) for start in models_for(systems, starts))])


def collect(results: Folders, settings: LleSettings, seed: int) -> Tables:
    import pyarrow.compute as pc

    rows = side_by_side(results.read(ERRORS, pc.field("kind") == "lle"), (RMSD,), (ONE_PHASE, NOT_CONVERGED))
    return {SCORES: SCORES.frame((*head, one_phase, rmsd_pct, failed) for *head, rmsd_pct, one_phase, failed in rows)}
