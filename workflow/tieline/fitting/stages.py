"""The fit of an activity model as a config describes it: in stages, each with its own variables and data."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, compress
from typing import Any

import numpy as np

from tieline.compounds.mixing import KEEP_MIXED, MISCIBLE
from tieline.data.kinds import specs
from tieline.data.limits import TEMPERATURE_LIMITS_K
from tieline.data.records import System, of_kind
from tieline.data.rules import Rule
from tieline.errors import InputError, NotCovered, did_you_mean
from tieline.fitting.constraints import Constraint, Miscible, covered, named, violations
from tieline.fitting.cross_validation import Duplicates
from tieline.fitting.engine import FitResult, Solution, fit, unit_prior, unused_weights
from tieline.fitting.known_pairs import listed_constraints, pairs_named
from tieline.fitting.objective import Objective
from tieline.fitting.problem import Problem
from tieline.fitting.provenance import extent, refit_record
from tieline.fitting.related import correlations, families_of, pairs_like
from tieline.fitting.settings import FitSettings, Stage
from tieline.fitting.space import Components, ParameterSpace, has_frozen_gap, is_missing, owner_under
from tieline.models.component_model import ComponentModel
from tieline.models.families.consensus import Consensus
from tieline.models.group_model import GroupModel
from tieline.models.model import Key, Model, Variable
from tieline.models.parameter_file import from_document, to_document, with_changes, with_groups, with_record
from tieline.scoring.predictions import binding_of
from tieline.text import LocatedError

_MOST_FOR_NEW_PAIRS = 10.0  # regularisation
# A pair of components serves only its own data, where a pair of groups must still serve every other mixture.
_LOOSER_BY_COMPONENT = 1000.0


def prepared(start: Model, settings: FitSettings) -> Model:
    """`start` with the settings' new groups and changes, and each group at the values of the one that it is like."""
    if settings.groups or settings.changes:
        try:
            start = from_document(with_changes(with_groups(start, settings.groups), settings.changes))
        except LocatedError as error:  # its row is one of the merged file, which the user never sees
            raise InputError(f"The config's groups or changes do not suit {start.name}: {error.reason}") from None
    if settings.start_like:
        start = from_document(to_document(start, pairs_like(start, settings.start_like), start.name, start.fit))
    return replace(start, allow_missing_pairs=True) if settings.missing_pairs else start


def _stage_choice(model: Model, stage: Stage, settings: FitSettings) -> Any:
    free = settings.free if stage.free is None else stage.free
    known = model.variable_kinds
    for name in (name for key in settings.scales if key not in known for name in key.split("/")):
        owner_under("scales", model, name)
    for kind in free:
        if kind not in known:
            raise InputError(
                f"{model.name} has no {kind!r} to fit, only {', '.join(known)}.{did_you_mean(kind, known)}"
            )
    listed = settings.pairs if stage.pairs is None else stage.pairs
    pairs = None if listed is None else {frozenset(owner_under("pairs", model, one) for one in pair) for pair in listed}
    subgroups = settings.subgroups if stage.subgroups is None else stage.subgroups

    def chosen(variable: Variable) -> bool:
        if len(variable.owners) == 2:
            return variable.kind in free and (pairs is None or frozenset(variable.owners) in pairs)
        return variable.kind in free and (subgroups is None or set(variable.owners) <= set(subgroups))

    return chosen


def _scale_keys(variable: Variable) -> list[str]:
    """Its kind; and for a pair's, each member and the pair itself."""
    pair = [*variable.owners, "/".join(variable.owners), "/".join(variable.owners[::-1])]
    return [variable.kind, *(pair if len(variable.owners) == 2 else ())]


def _bounds_left(variable: Variable, settings: FitSettings, earlier: Sequence[Solution]) -> tuple[float, float]:
    """Bounds are looked up by a variable's name, then by its kind. They are on its change over all stages."""
    bounds = settings.bounds.get(variable.name, settings.bounds.get(variable.kind))
    if bounds is None:
        return -np.inf, np.inf
    # The unit of R, say, is a share of its present value, and so differs between stages.
    moves = [
        (one.change[0][1], float(theta))
        for variables, evaluation in earlier
        for one, theta in zip(variables, evaluation.theta, strict=True)
        if one.name == variable.name
    ]
    if not moves:
        return bounds
    spent = sum(unit * theta for unit, theta in moves)
    low, high = ((bound * moves[0][0] - spent) / variable.change[0][1] for bound in bounds)
    return min(low, 0.0), max(high, 0.0)


def prior_of(space: ParameterSpace, settings: FitSettings, earlier: Sequence[Solution] = ()) -> Problem:
    """The bounds and the penalty of the variables, as a problem without terms."""
    variables, problem = space.variables, unit_prior(space.variables)
    low, high = np.array([_bounds_left(one, settings, earlier) for one in variables]).T
    scale = np.array([np.prod([settings.scales.get(key, 1.0) for key in _scale_keys(one)]) for one in variables])
    problem = replace(
        problem, lowest=np.maximum(problem.lowest, low), highest=np.minimum(problem.highest, high), scale=scale
    )
    if space.model.allow_missing_pairs:
        # The 0 that a missing pair starts from is no estimate, so a penalty that suits the rest must not hold it.
        is_new = [
            len(one.owners) == 2 and one.kind != "slope" and is_missing(space.model, one.owners) for one in variables
        ]
        problem = replace(problem, most_regularisation=np.where(is_new, _MOST_FOR_NEW_PAIRS, np.inf))
    if family_of := families_of(space.model, settings.related):
        problem = replace(problem, correlations=correlations(variables, family_of, settings.relatedness))
    if isinstance(space.model, ComponentModel):
        alike = np.eye(problem.size) if problem.correlations is None else problem.correlations
        problem = replace(problem, correlations=_LOOSER_BY_COMPONENT * alike)
    return problem


def covered_systems(model: Model, systems: Sequence[System], objectives: Sequence[Objective]) -> list[System]:
    of_kind, found, known = {objective.kind: objective for objective in objectives}, [], {}
    for system in (system for system in systems if system.kind in of_kind):
        mixture = of_kind[system.kind].mixture(system)
        if mixture not in known:
            known[mixture] = not isinstance(binding_of(model, mixture), str)
        found += [system] if known[mixture] else []
    return found


def sub_mixtures(system: System) -> list[System]:
    """One for each set of materials that some point has, since a column may be 0. Only their `materials` count."""
    present = (system.x_I > 0) | (system.x_II > 0)
    present[:, 0] |= specs()[system.kind].solute_first
    return [replace(system, materials=tuple(compress(system.materials, row))) for row in np.unique(present, axis=0)]


def _unused(
    model: Model, settings: FitSettings, moved: Sequence[Variable], met: Iterable[Components], idle: Iterable[int]
) -> Iterator[str]:
    """The names in the settings that a fit had no use for. `met` are its mixtures, and `idle` its stages with none."""
    owners = {frozenset(one.owners) for one in moved}
    known = {
        "bounds": {name for one in moved for name in (one.name, one.kind)},
        "scales": {name for one in moved for name in _scale_keys(one)},
        "subgroups": {name for one in moved if len(one.owners) == 1 for name in one.owners},
    }
    for key, names in known.items():
        given = [name for own in (settings, *settings.stages) for name in getattr(own, key, None) or ()]
        yield from (f"{key}: {name!r} is no variable of the fit" for name in given if name not in names)
    if settings.pairs and not any(frozenset(map(model.owner, pair)) in owners for pair in settings.pairs):
        yield "pairs: none of them is a variable of the fit"
    yield from (f"stages: stage {number} has no data or no variable" for number in idle)
    if isinstance(model, GroupModel) and settings.groups:
        present = {name for material in set().union(*met) for name in model.groups(material)}
        yield from (f"groups: no compound has {one['name']!r}" for one in settings.groups if one["name"] not in present)
    listed = chain(settings.miscible, settings.keep_mixed, *(stage.miscible for stage in settings.stages))
    own = pairs_named(pair for pair in listed if pair not in (*MISCIBLE, *KEEP_MIXED))
    yield from (f"miscible: no model covers {named(pair)}" for pair in own if not covered(model, [pair]))
    for cold in (kelvin for kelvin in settings.miscible_at_k if kelvin < TEMPERATURE_LIMITS_K[0]):
        yield f"miscible_at_k: {cold:g} K is too cold; {cold:g} °C is {cold + 273.15:g} K"


def fit_in_stages(
    start: Model,
    systems: Sequence[System],
    objectives: Sequence[Objective],
    settings: FitSettings,
    name: str,
    seed: int = 0,
    duplicates: Duplicates | None = None,
) -> FitResult[Model]:
    """The model is read back from its own document, so it is exactly what the file gives.

    Systems that the model does not cover are left out. Raises NotCovered if that leaves nothing to fit.
    """
    start = model = prepared(start, settings)
    systems, objective_of = covered_systems(start, systems, objectives), {one.kind: one for one in objectives}
    changed: dict[Key, float] = {}
    stages, taken, met, idle = list[Solution](), list[tuple[Rule, list[System]]](), set[Components](), []
    for number, stage in enumerate(settings.stages, start=1):
        chosen, lenient = _stage_choice(model, stage, settings), model.allow_missing_pairs
        # A pair without a value must not pass for fitted if no point has it.
        needs = {
            system: [objective_of[system.kind].mixture(one) for one in (sub_mixtures(system) if lenient else [system])]
            for system in filter(stage.takes, systems)
        }
        data = [
            one for one, own in needs.items() if not (lenient and any(has_frozen_gap(model, m, chosen) for m in own))
        ]
        mixtures = [*(one for system in data for one in needs[system]), *covered(model, pairs_named(stage.miscible))]
        space = ParameterSpace(model, mixtures, chosen)
        if not (data and space.variables):
            idle.append(number)
            continue
        constraints: list[Constraint] = [*listed_constraints(start, settings, settings.stages[:number])]
        if isinstance(model, ComponentModel):
            constraints += [
                one for objective in objectives for one in objective.constraints(of_kind(data, objective.kind))
            ]
        result = fit(
            space, data, objectives, settings, constraints, seed, duplicates, prior_of(space, settings, stages)
        )
        model, stages = result.model, [*stages, *result.stages]
        changed |= space.changes(stages[-1].evaluation.theta)
        taken.append((stage.data, data))
        met.update(mixtures)
    if not stages:
        raise NotCovered(f"{start.name} covers none of the systems, or none of them has a parameter that is free")
    used = {system for _, data in taken for system in data}
    systems = [system for system in systems if system in used]
    record = refit_record(start, systems, taken, changed, objectives[0].kind)
    record = record.updated(regularisation=stages[-1].evaluation.problem.regularisation)
    moved = [variable for stage in stages for variable in stage.variables]
    unused = [*unused_weights(settings, systems, objectives), *_unused(start, settings, moved, met, idle)]
    return FitResult(from_document(to_document(start, changed, name, record)), systems, stages, unused=unused)


def finished(
    result: FitResult[Model], start: Model, objectives: Sequence[Objective], settings: FitSettings, range_of: str = ""
) -> FitResult[Model]:
    """The fit to all papers, as it is filed: with the extent of the points that took part, and its false splits.

    Other kinds of data may reach further in temperature than `range_of`, which must not silence its warning.
    """
    points = [system for one in objectives for system in one.fitted_points(of_kind(result.systems, one.kind), settings)]
    spanned: dict[str, Any] = extent(of_kind(points, range_of) or points or result.systems) | {
        "n_points": sum(map(len, points))
    }
    if isinstance(start, Consensus):
        ends_k = *spanned["temperature_range_k"], *(start.fit.temperature_range_k or ())
        spanned["temperature_range_k"] = min(ends_k), max(ends_k)
    model = with_record(result.model, result.model.fit.updated(**spanned))
    if isinstance(start, ComponentModel) and range_of:
        model = objectives[0].by_component(model, of_kind(result.systems, range_of), start)
    # A default pair that the starting set splits as well is not the refit's doing.
    excused = [] if start.fit.verdict == "unsafe" else [pair for pair in settings.miscible if pair in MISCIBLE]
    inherited = Miscible(pairs_named(excused)).check(start)
    faults = violations(model, listed_constraints(prepared(start, settings), settings, settings.stages))
    return replace(result, model=model, faults=[fault for fault in dict.fromkeys(faults) if fault not in inherited])
