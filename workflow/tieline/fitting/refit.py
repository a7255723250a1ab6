"""A refit validated by paper, as the tables that the workflow collects."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Protocol, TypeVar

from tieline.data.kinds import specs
from tieline.data.records import System, of_kind
from tieline.data.table import Tables, merged
from tieline.fitting.cross_validation import Folds, Part, cross_validate
from tieline.fitting.engine import FitResult
from tieline.fitting.files import draft
from tieline.fitting.intervals import variable_tables
from tieline.fitting.objective import Objective
from tieline.fitting.settings import RefitSettings, SolverSettings
from tieline.fitting.stages import covered_systems, finished, fit_in_stages, prepared
from tieline.models.model import Model
from tieline.models.record import FitRecord


class Fitted(Protocol):
    """An activity model, or a model of a property."""

    @property
    def name(self) -> str: ...

    @property
    def fit(self) -> FitRecord: ...

    @property
    def document(self) -> Mapping[str, Any]: ...


F = TypeVar("F", bound=Fitted)


def validated_refit(
    start: F,
    fitter: Callable[[list[System]], FitResult[F]],
    folds: Folds,
    predict: Callable[[F, list[System]], Tables],
    settings: SolverSettings,
    part: Part = (0, 1),
    finish: Callable[[FitResult[F]], FitResult[F]] = lambda result: result,
) -> Tables:
    """`predict`'s tables for the full fit and for each held-out fold, the variables, and the parameter file.

    It is filed under the kind of the first system, in each of that kind's categories. `finish` is for the full fit.
    Each fold's model lists its own papers, which is what tells `fit` from `held_out`.
    """
    found = []
    for fold in cross_validate(fitter, folds, part, start.fit):
        result, kind = fold.result if fold.name else finish(fold.result), folds.systems[0].kind
        model = result.model
        found.append(predict(model, of_kind(fold.tested if fold.name else result.systems, kind)))
        for category in sorted({system.category for system in of_kind(folds.systems, kind)}):
            found.append(variable_tables((kind, category, model.name), result.stages, fold.name, folds.seed))
            if not fold.name:
                path = f"{specs()[kind].parameters_folder.format(kind=kind, category=category)}/{model.name}.yaml"
                found.append(
                    draft(kind, category, path, model.document, result.faults, start.name, settings, result.unused)
                )
    return merged(found)


def refit_activity_model(
    start: Model,
    systems: Sequence[System],
    objectives: Sequence[Objective],
    settings: RefitSettings,
    predict: Callable[[Model, list[System]], Tables],
    seed: int = 0,
    part: Part = (0, 1),
) -> Tables:
    """To systems of one category. It is scored on the kind of the first objective."""
    kind, staged = objectives[0].kind, [one for one in systems if any(stage.takes(one) for stage in settings.stages)]
    systems = sorted(covered_systems(prepared(start, settings), staged, objectives), key=lambda one: one.kind != kind)
    if not (n_papers := len({one.paper.id for one in of_kind(systems, kind)})):
        return {}
    folds = Folds(systems, settings.folds, seed)
    settings = settings.with_sizes(start.scalable, n_papers).for_folds(folds.can_choose)

    def fitter(training: list[System]) -> FitResult[Model]:
        return fit_in_stages(start, training, objectives, settings, f"{start.name}-refit", seed, folds.duplicates)

    def finish(result: FitResult[Model]) -> FitResult[Model]:
        result = finished(result, start, objectives, settings, kind)
        # In the data of the fit, a pair that is still missing is one of components that no point has together.
        return replace(result, model=replace(result.model, allow_missing_pairs=settings.missing_pairs))

    return validated_refit(start, fitter, folds, predict, settings, part, finish)
