"""Fit an activity model to systems of any kinds, alone or jointly, and record what it was fitted to."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tieline.compounds.mixing import MISCIBLE
from tieline.data.records import System, of_kind
from tieline.data.rules import Rule, all_in_category, is_fatty
from tieline.errors import InputError, NotCovered, did_you_mean
from tieline.files import text_sha256
from tieline.fitting.constraints import covered_pairs, guard, guarded_throughout, holding_guard, opened_gaps, stiffened
from tieline.fitting.cross_validation import Twins
from tieline.fitting.inheritance import kept_pairs
from tieline.fitting.objective import Objective
from tieline.fitting.presence import sub_mixtures
from tieline.fitting.problem import Problem, Term, Trial
from tieline.fitting.related import correlations, families_of, pairs_like
from tieline.fitting.rounds import Round as Round  # each `as` keeps a released name
from tieline.fitting.rounds import rounds as rounds
from tieline.fitting.rounds import rounds_without_copies as rounds_without_copies
from tieline.fitting.settings import FitSettings, Stage
from tieline.fitting.solve import minimise, solve
from tieline.fitting.space import Components, Space, owner_under
from tieline.interface.doubts import bad_verdict
from tieline.kinds.lle.known_pairs import known_pairs
from tieline.models.component_model import ComponentModel
from tieline.models.model import Floats, Key, Model, Variable
from tieline.models.parameter_file import from_document, stored_faults, to_document, with_changes, with_groups
from tieline.quality import copies
from tieline.scoring.coverage import binding_of
from tieline.scoring.fingerprints import fingerprints
from tieline.text import LocatedError

_DIGITS = 8
_STRENGTH_OF_NEW_PAIRS = 10.0
_STIFFENINGS = 3
Stages = Sequence[tuple[list[Variable], Trial]]


@dataclass(frozen=True)
class Fit:
    model: Model  # as read back from its own document, so it is exactly what the file gives
    systems: list[System]  # those that it was fitted to
    stages: list[tuple[list[Variable], Trial]]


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


def _bounds_left(variable: Variable, settings: FitSettings, earlier: Stages) -> tuple[float, float]:
    """Bounds are looked up by a variable's name, then by its kind. They are on its change over all stages."""
    bounds = settings.bounds.get(variable.name, settings.bounds.get(variable.kind))
    if bounds is None:
        return -np.inf, np.inf
    # The unit of R, say, is a share of its present value, and so differs between stages.
    moves = [
        (one.change[0][1], float(theta))
        for variables, trial in earlier
        for one, theta in zip(variables, trial.theta, strict=True)
        if one.name == variable.name
    ]
    if not moves:
        return bounds
    spent = sum(unit * theta for unit, theta in moves)
    low, high = ((bound * moves[0][0] - spent) / variable.change[0][1] for bound in bounds)
    return min(low, 0.0), max(high, 0.0)


def problem_of(
    variables: Sequence[Variable], terms: Sequence[Term], settings: FitSettings, earlier: Stages = ()
) -> Problem:
    given = [_bounds_left(one, settings, earlier) for one in variables]
    lowest = np.array([max(one.lowest, low) for one, (low, _) in zip(variables, given, strict=True)])
    highest = np.array([min(one.highest, high) for one, (_, high) in zip(variables, given, strict=True)])
    scale = np.array([np.prod([settings.scales.get(key, 1.0) for key in _scale_keys(one)]) for one in variables])
    return Problem(terms, lowest, highest, scale, 0.0, settings.loss, settings.loss_scale)


def covered(model: Model, systems: Sequence[System], objectives: Sequence[Objective]) -> list[System]:
    of_kind, found, known = {objective.kind: objective for objective in objectives}, [], {}
    for system in (system for system in systems if system.kind in of_kind):
        mixture = of_kind[system.kind].mixture(system)
        if mixture not in known:
            known[mixture] = not isinstance(binding_of(model, mixture), str)
        found += [system] if known[mixture] else []
    return found


def _is_missing(model: Model, pair: Sequence[str]) -> bool:
    return not any((name, *pair) in model.values for name in model.pair_coefficients)


def _has_frozen_gap(model: Model, mixture: Components, chosen: Callable[[Variable], bool]) -> bool:
    """Whether it needs a pair that has no value and is not free. A fit would take that as zero."""
    needed = {key for key, _, _ in model.bind(mixture).slots if len(key) == 3 and key[0] == model.pair_coefficients[0]}
    absent = {key for key in needed if _is_missing(model, key[1:])}
    free = {one.owners for one in model.variables(absent) if one.kind != "slope" and chosen(one)}
    return any(key[1:] not in free for key in absent)


def _greatest_strengths(space: Space) -> Floats:
    """The 0 that a missing pair starts from is no estimate, so a strength that suits the rest must not hold it."""
    is_new = [
        len(one.owners) == 2 and one.kind != "slope" and _is_missing(space.model, one.owners) for one in space.variables
    ]
    return np.where(is_new, _STRENGTH_OF_NEW_PAIRS, np.inf)


def _mixtures_of(system: System, objectives: Sequence[Objective], as_present: bool) -> list[Components]:
    """Those whose parameters its points can fix. A pair without a value must not pass for fitted if no point has it."""
    objective = next(one for one in objectives if one.kind == system.kind)
    return [objective.mixture(one) for one in (sub_mixtures(system) if as_present else [system])]


def _guardable(space: Space, pairs: Sequence[tuple[str, str]]) -> list[Components]:
    """Those whose parameters all have a value, or get one now."""
    found = covered_pairs(space.model, pairs)
    if not space.model.allow_missing_pairs:
        return found
    free = {one.name for one in space.variables}
    return [pair for pair in found if not _has_frozen_gap(space.model, pair, lambda one: one.name in free)]


def extent(systems: Sequence[System]) -> dict[str, Any]:
    temperatures_k = np.concatenate([system.T_K for system in systems])
    ends_k = [round(float(temperatures_k.min()), 2), round(float(temperatures_k.max()), 2)]
    return {"n_points": len(temperatures_k), "temperature_range_k": ends_k}


def provenance(systems: Sequence[System]) -> dict[str, Any]:
    """The `fit` section of a parameter file. The hash covers the numbers, not where they are kept."""
    parts = []
    for system in systems:
        numbers = np.column_stack([system.T_K, system.P_Pa, system.value, system.x_I, system.x_II])
        digits = ("\0%.9g" * numbers.size) % tuple(numbers.ravel().tolist())  # one call, since every fold hashes them
        parts.append(text_sha256(["\0".join([system.kind, *(one.json for one in system.materials)]) + digits]))
    return {
        "dois": sorted({system.paper.doi for system in systems} - {""}),
        "papers": sorted({system.paper.name for system in systems if not system.paper.doi}),
        **({"fingerprints": found} if (found := fingerprints(systems)) else {}),
        "kinds": sorted({system.kind for system in systems}),
        "data_sha256": text_sha256(sorted(parts)),
        **extent(systems),
    }


def _mixture_rules(start: Model, taken: Sequence[tuple[Rule, list[System]]], kind: str) -> list[dict[str, Any]]:
    """The mixtures that the file's errors in `kind` speak for. `taken` has each stage's rule and data.

    If a stage took any mixture, the starting set's limits still hold as long as the new data lie within them.
    Failing those, a fit to fatty systems alone speaks only for such.
    """
    own = dict.fromkeys(rule for rule, data in taken if of_kind(data, kind))
    if Rule() not in own:
        return [rule.model_dump(mode="json", exclude_defaults=True) for rule in own]
    given = start.fit.get("mixtures", [])
    rules, systems = [Rule.checked(one) for one in given], [one for _, data in taken for one in of_kind(data, kind)]
    if all(any(rule.matches(system.materials) for rule in rules) for system in systems):
        return given
    return [{"any_of": ["fatty"]}] if all(is_fatty(system.materials) for system in systems) else []


def _without_gaps(trial: Trial, settings: FitSettings, seed: int) -> Trial:
    """Where bounds or the penalty leave little room, closing one gap opens another, so the best round counts."""
    trials = [trial]
    while len(trials) <= _STIFFENINGS and (problem := stiffened(trials[-1])):
        trials += [minimise(settings.method, problem, trials[-1].theta, settings.iterations, settings.tolerance, seed)]
    return min(trials, key=opened_gaps) if len(trials) > 1 else trial


def fit(
    start: Model,
    systems: Sequence[System],
    objectives: Sequence[Objective],
    settings: FitSettings,
    name: str,
    seed: int = 0,
    twins: Twins | None = None,
) -> Fit:
    """Systems that the model does not cover are left out. Raises NotCovered if that leaves nothing to fit.

    Several folds can share the search for copied papers as `twins`.
    """
    start = model = prepared(start, settings)
    systems = covered(start, systems, objectives)
    if twins is None and len(settings.regularisation) > 1:
        twins = copies.twins_of(systems)
    changed: dict[Key, float] = {}
    stages, taken = list[tuple[list[Variable], Trial]](), list[tuple[Rule, list[System]]]()
    guarded, family_of = list(settings.miscible), families_of(start, settings.related)
    kept = [pair for pair in guarded_throughout(start, settings) if pair not in guarded]
    for stage in settings.stages:
        guarded += stage.miscible
        chosen = _stage_choice(model, stage, settings)
        data = list(filter(stage.takes, systems))
        needs = {system: _mixtures_of(system, objectives, model.allow_missing_pairs) for system in data}
        if model.allow_missing_pairs:
            data = [system for system in data if not any(_has_frozen_gap(model, one, chosen) for one in needs[system])]
        by_kind = [(one, own) for one in objectives if (own := [system for system in data if system.kind == one.kind])]
        mixtures = [mixture for _, own in by_kind for system in own for mixture in needs[system]]
        space = Space(model, [*mixtures, *covered_pairs(model, stage.miscible)], chosen)
        if not (mixtures and space.variables):
            continue
        pairs = [one.terms(space, own, settings) for one, own in by_kind]
        first, second = ([term for pair in pairs for term in pair[which]] for which in (0, 1))
        # In a joint fit, a kind without a first stage of its own takes part with its second.
        first += [term for pair in pairs if first and not pair[0] for term in pair[1]]
        constraints = guard(space, _guardable(space, guarded)) + holding_guard(space, _guardable(space, kept))
        for temperature_k, listed in settings.guards_at_k.items():
            constraints += guard(space, _guardable(space, listed), [temperature_k])
        if isinstance(model, ComponentModel) and settings.miscible == MISCIBLE:
            constraints += [term for known in known_pairs(of_kind(data, "lle")) for term in known.guards(space)]
        problem = problem_of(space.variables, [*second, *constraints], settings, stages)
        if model.allow_missing_pairs:
            problem = replace(problem, greatest_strength=_greatest_strengths(space))
        if family_of:
            problem = replace(problem, correlations=correlations(space.variables, family_of, settings.relatedness))
        trial = solve(problem, [*first, *constraints] if first else [], settings, seed, twins=twins)
        trial = _without_gaps(trial, settings, seed)
        changed |= {key: float(f"{value:.{_DIGITS}g}") for key, value in space.values(trial.theta).items()}
        model = start.with_values(changed)
        stages.append((space.variables, trial))
        taken.append((stage.data, data))
    if not stages:
        raise NotCovered(f"{start.name} covers none of the systems, or none of them has a parameter that is free")
    used = {system for _, data in taken for system in data}
    systems = [system for system in systems if system in used]
    record = provenance(systems) | {"regularisation": stages[-1][1].problem.strength}
    if rules := _mixture_rules(start, taken, objectives[0].kind):
        record["mixtures"] = rules
    record["classes"] = sorted({one.sort for system in systems for one in system.materials})
    if (category := start.fit.get("category_rules")) and all_in_category(category, (s.materials for s in systems)):
        record["category_rules"] = category
    if isinstance(start, ComponentModel) and (unmoved := kept_pairs(start, changed)):
        record["kept_pairs"] = unmoved
    if doubt := bad_verdict(start):
        record["doubt_of_start"] = doubt
    if faults := stored_faults(start):  # they may lie in mixtures that the new data lack
        record["surface"] = f"in {start.name}, from which it is refitted, {faults}"
    return Fit(from_document(to_document(start, changed, name, record)), systems, stages)


def with_fitted_extent(
    result: Fit, objectives: Sequence[Objective], settings: FitSettings, range_of: str | None = None
) -> Fit:
    """A file knows its papers by all of their points, but speaks only for those that took part.

    Other kinds of data may reach further in temperature than `range_of`, which must not silence its warning.
    """
    points = [system for one in objectives for system in one.fitted_points(of_kind(result.systems, one.kind), settings)]
    own = of_kind(points, range_of) if range_of else points
    record = {**result.model.fit, **extent(own or points or result.systems), "n_points": sum(map(len, points))}
    return replace(result, model=from_document({**result.model.document, "fit": record}))
