"""A refit validated by paper, as the tables that the workflow collects. Every topic's refits go through here."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import pandas as pd

from tieline.compounds.mixing import MISCIBLE
from tieline.data.records import System, of_kind
from tieline.data.table import Tables, merged
from tieline.data.tables.common import FITTED
from tieline.errors import NotCovered
from tieline.fitting.constraints import broken_guards, false_splits
from tieline.fitting.engine import Fit, covered, fit, prepared, with_fitted_extent
from tieline.fitting.objective import Objective
from tieline.fitting.rounds import rounds_without_copies, settings_of_rounds
from tieline.fitting.settings import RefitSettings
from tieline.fitting.variable_tables import NamedStages, of_full_fit, variable_tables
from tieline.kinds.lle.known_pairs import with_surface
from tieline.models.component_model import ComponentModel
from tieline.models.model import Model
from tieline.quality.copies import twins_of
from tieline.scoring.errors import unseen_by
from tieline.text import to_yaml


def parameter_path(kind: str, category: str, model: str) -> str:
    """Under results/parameters."""
    return f"{category if kind == 'lle' else f'{kind}-{category}'}/{model}.yaml"


def _named(result: Fit) -> NamedStages:
    return [([variable.name for variable in variables], trial) for variables, trial in result.stages]


def parameters_frame(result: Fit, kind: str, category: str, seed: int) -> pd.DataFrame:
    """The table `parameters` of one fit, without what folds would add to its intervals."""
    return of_full_fit((kind, category, result.model.name), _named(result), seed)


def _as_a_first_fit(result: Fit, start: ComponentModel, kind: str) -> Model:
    """A refit by component, with what the file of a first fit to that kind of data would tell."""
    if kind == "lle":
        return with_surface(result.model, of_kind(result.systems, kind), start)
    if kind == "sle":
        from tieline.kinds.sle.binaries.files import out_to_ends  # other kinds need no solids

        return out_to_ends(result.model, of_kind(result.systems, kind))
    return result.model


def refit_tables(
    start: Model,
    systems: Sequence[System],
    objectives: Sequence[Objective],
    settings: RefitSettings,
    predict: Callable[[Model, list[System]], Tables],
    category: str,
    seed: int,
    part: tuple[int, int] = (0, 1),
    name: str | None = None,
) -> Tables:
    """`predict`'s tables for the full fit and for each held-out fold, and the parameter file.

    The refit is filed under the kind of the first objective. Each fold's model lists its own papers, so `split_of`
    tells `fit` from `held_out`.
    """
    kind, name, found = objectives[0].kind, name or f"{start.name}-refit", []
    systems = [one for one in systems if any(stage.takes(one) for stage in settings.stages)]
    systems = covered(prepared(start, settings), systems, objectives)
    if not of_kind(systems, kind):
        return {}
    settings = settings.with_sizes(start.scalable, len({one.paper.id for one in of_kind(systems, kind)}))
    twins = twins_of(systems)
    settings = settings_of_rounds(settings, systems, seed, twins)
    for training, tested, is_final in rounds_without_copies(systems, settings.folds, seed, part, twins):
        try:
            result = fit(start, training, objectives, settings, name, seed, twins)
        except NotCovered:
            continue
        found.append(variable_tables((kind, category, name), _named(result), () if is_final else tested, seed))
        if is_final:
            result = with_fitted_extent(result, objectives, settings, kind)
            if isinstance(start, ComponentModel):
                result = replace(result, model=_as_a_first_fit(result, start, kind))
        # A paper that the starting set was fitted to is never held out, and is scored once, by the full fit.
        tested = result.systems if is_final else unseen_by(start, tested)
        # In the data of the fit, a pair that is still missing is one of components that no point has together.
        lenient = is_final and settings.missing_pairs
        found.append(predict(replace(result.model, allow_missing_pairs=True) if lenient else result.model, tested))
        if is_final:
            # A pair that the starting set splits as well is not the refit's doing, unless the user asks for it.
            excused = () if start.fit.get("verdict") == "unsafe" else MISCIBLE
            inherited = false_splits(start, [pair for pair in settings.miscible if pair in excused])
            broken = broken_guards(result.model, prepared(start, settings), settings)
            wrong = [pair for pair in broken if pair not in inherited]
            objection = f"it splits {' and '.join(wrong)}, which mix" if wrong else ""
            file = parameter_path(kind, category, name), to_yaml(result.model.document)
            found.append({FITTED: FITTED.frame([(kind, category, name, start.name, *file, objection)])})
    return merged(found)
