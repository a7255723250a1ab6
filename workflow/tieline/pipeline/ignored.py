"""Settings of a fit that can have no effect. One section serves several models, so they are told, not refused."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import chain, combinations
from typing import Any

from tieline.compounds.mixing import MISCIBLE
from tieline.data.rules import Rule, categories_of
from tieline.data.tables.common import KINDS
from tieline.errors import TielineError, did_you_mean
from tieline.fitting.settings import KEEP_MIXED, OF_VARIABLES, SIZES, SOLVENTS, FitSettings, RefitSettings, Stage
from tieline.pipeline.config import Common
from tieline.pipeline.topic import topics as all_topics

# The materials of each system of the given kinds. They are read only if a setting needs them.
Mixtures = Callable[[Collection[str]], Iterable[Sequence[Any]]]
StageData = Callable[[Stage], list[Sequence[Any]]]  # those that a stage takes
_NAMES = "a pair's with main groups, as 'energy(CH2, OH)', and a size with its subgroup, as 'R(CH3)'."


def _unknown(key: str, names: Iterable[str], known: Iterable[str], what: str) -> Iterator[str]:
    known = set(known)
    return (f"{key}: {name!r} is no {what}.{did_you_mean(name, known)}" for name in names if name not in known)


def _absent(key: str, names: Iterable[str], kinds: Collection[str]) -> Iterator[str]:
    """Kinds of data that exist, but not in this fit."""
    return (f"{key}: {name} takes no part in this fit." for name in names if name in KINDS and name not in kinds)


def _is_member(name: str, model: Any) -> bool:
    """Of a pair. A model that is keyed by component takes any name."""
    return not hasattr(model, "main_of") or name in model.main_of.values()


def _has_constants(name: str, model: Any) -> bool:
    """Only F-SAC has some by main group."""
    return not hasattr(model, "main_of") or any(key[1:] == (name,) for key in model.values)


def _is_variable(key: str, model: Any) -> bool:
    kind, owners = found.groups() if (found := re.fullmatch(r"(\w+)\((.+)\)", key)) else (key, "")
    is_owner = _has_constants if kind in model.scalable else _is_member
    return kind in model.variable_kinds and (not owners or all(is_owner(name, model) for name in owners.split(", ")))


def _subgroups(settings: FitSettings) -> list[str]:
    return [*(settings.subgroups or ()), *(name for stage in settings.stages for name in stage.subgroups or ())]


def _has_own_sizes(settings: RefitSettings) -> bool:
    return settings.sizes_from_papers not in (None, type(settings)().sizes_from_papers)


def _frozen(settings: RefitSettings, models: Sequence[Any]) -> Iterator[str]:
    """Settings for variables that no stage frees."""
    shared = {*settings.free, *(SIZES if settings.sizes_from_papers else ())}
    stages = [(stage, shared if stage.free is None else set(stage.free)) for stage in settings.stages]
    freed = {kind for _, free in stages for kind in free}
    kinds = {kind for one in models for kind in one.variable_kinds}
    for key in ("bounds", "scales"):
        named = dict.fromkeys(name.partition("(")[0] for name in getattr(settings, key))
        yield from (f"{key}: `free` does not have {kind!r}." for kind in named if kind in kinds - freed)
    if settings.sizes_from_papers and all(stage.free is not None for stage in settings.stages):
        yield "sizes_from_papers: every stage has its own `free`."
    constants = {kind for one in models for kind in one.scalable} - {"exponent"}
    of_pairs = kinds - {kind for one in models for kind in one.scalable}
    if not freed & of_pairs:
        yield from (f"scales: {key!r} is for pairs, and none is free." for key in settings.scales if key not in kinds)
    for key, needed, examples in (("subgroups", constants, "R or Q"), ("pairs", of_pairs, "energy")):
        sharing = {kind for stage, free in stages if getattr(stage, key) is None for kind in free}
        lists = [(getattr(settings, key), sharing), *((getattr(stage, key), free) for stage, free in stages)]
        if any(names and not free & needed for names, free in lists):
            yield f"{key}: `free` has none of their constants, such as {examples}."


def _own_guards(settings: FitSettings) -> list[tuple[str, str]]:
    lists = settings.miscible, *settings.guards_at_k.values(), *(stage.miscible for stage in settings.stages)
    among = (combinations(names, 2) for names in settings.keep_mixed_among if names not in SOLVENTS)
    return [
        pair
        for pairs in (*lists, settings.keep_mixed, *among)
        for pair in pairs
        if pair not in (*MISCIBLE, *KEEP_MIXED)
    ]


def _unmet_pairs(settings: FitSettings, models: Sequence[Any], data_of: StageData) -> Iterator[str]:
    """Lists of which no pair is in the data. One that has more pairs than the data need does no harm."""
    from tieline.fitting.constraints import covered_pairs
    from tieline.scoring.coverage import binding_of

    def is_met(model: Any, stage: Stage, pairs: Sequence[tuple[str, str]]) -> bool:
        wanted = {frozenset(map(model.owner, pair)) for pair in pairs}
        mixtures = chain(data_of(stage), covered_pairs(model, stage.miscible))
        bindings = (one for mixture in mixtures if not isinstance(one := binding_of(model, mixture), str))
        return any(frozenset(key[1:]) in wanted for one in bindings for key, _, _ in one.slots)

    for number, stage in enumerate(settings.stages, start=1):
        pairs = settings.pairs if stage.pairs is None else stage.pairs
        with suppress(TielineError):  # the fit reports an unknown group
            if pairs and data_of(stage) and not any(is_met(m, stage, pairs) for m in models):
                yield f"pairs: no system{f' of stage {number}' * (len(settings.stages) > 1)} has any of them."


def _of_activity_models(settings: RefitSettings, data_of: StageData) -> Iterator[str]:
    from tieline.fitting.constraints import covered_pairs
    from tieline.fitting.engine import prepared
    from tieline.models.registry import load_models

    try:
        models = [prepared(start, settings) for start in load_models(settings.models)]
        uncovered = [pair for pair in _own_guards(settings) if not any(covered_pairs(one, [pair]) for one in models)]
    except TielineError:  # the fit reports it
        return
    for key in settings.bounds:
        if not any(_is_variable(key, one) for one in models):
            yield f"bounds: {key!r} is no variable. Write a kind, as 'energy', or a name: " + _NAMES
    unknown = [name for name in _subgroups(settings) if not any(_has_constants(name, one) for one in models)]
    hint = getattr(models[0], "subgroups_for", lambda name: "")
    yield from (f"subgroups: {name!r} is no subgroup.{hint(name)}" for name in unknown)
    if not unknown:
        yield from _frozen(settings, models)
    if _has_own_sizes(settings) and not any(set(SIZES) <= set(one.scalable) for one in models):
        yield "sizes_from_papers: none of the `models` has R and Q."
    if settings.pairs or any(stage.pairs for stage in settings.stages):
        yield from _unmet_pairs(settings, models, data_of)
    for name in settings.start_like:
        if all(name not in (getattr(one, "only", ()) or [name]) for one in models):
            yield f"start_like: {name!r} is not among the groups of `only`."
    yield from (f"miscible: no model covers {' + '.join(pair)}, so it is not guarded." for pair in uncovered)


def _of_stage_kinds(stages: Sequence[Stage], kinds: set[str]) -> Iterator[str]:
    named = dict.fromkeys(kind for stage in stages for kind in stage.kinds or ())
    yield from _unknown("stages", named, KINDS, "kind of data")
    yield from _absent("stages", named, kinds)
    unused = sorted(kinds.difference(*(stage.kinds_among(kinds) for stage in stages)))
    yield from (f"stages: none has {kind} among its `kinds`, so those data are not fitted." for kind in unused)


def _stage_data(mixtures: Mixtures | None, kinds: Collection[str]) -> StageData:
    measured = cache(lambda own: list(mixtures(own)) if mixtures else [])
    return lambda stage: list(filter(stage.data.matches, measured(stage.kinds_among(kinds))))


def _without_data(settings: FitSettings, data_of: StageData) -> Iterator[str]:
    from tieline.compounds.materials import material

    for number, stage in enumerate(settings.stages, start=1):
        if (stage.data != Rule() or stage.kinds) and not data_of(stage):
            guard = " Its `miscible` still counts." * bool(stage.miscible)
            own = " of its kinds" * bool(stage.kinds)
            yield f"stages: no system{own} meets the rule of stage {number}, so it fits nothing.{guard}"
    if not (groups := [group for group in settings.groups if "smarts" in group]):
        return
    try:
        # A stage's guard moves groups that no data have.
        guarded = [material(name) for stage in settings.stages for pair in stage.miscible for name in pair]
    except TielineError:  # the fit reports it
        return
    compounds = {part.compound for some in (guarded, *data_of(Stage())) for one in some for part in one.parts}
    for group in groups:
        with suppress(TielineError):  # and a faulty pattern
            if not any(one.matches(str(group["smarts"])) for one in compounds):
                yield f"groups: the SMARTS of {group.get('name')!r} matches no compound of the data."


def _of_section(topic: str, settings: RefitSettings, config: Common, mixtures: Mixtures | None) -> Iterator[str]:
    yield from _unknown("weights", settings.weights, KINDS, "kind of data")
    if topic == "properties":
        known = categories_of("density", config.categories)
        yield from _unknown("categories", settings.categories or (), known, "category")
        keys = *OF_VARIABLES, "sizes_from_papers"
        guards = [
            key for key in ("miscible", "miscible_at_k", "keep_mixed", "keep_mixed_among") if getattr(settings, key)
        ]
        changed = (key for key in (*keys, *guards) if getattr(settings, key) != getattr(RefitSettings(), key))
        yield from (f"{key}: a fit of densities does not take it." for key in changed)
        return
    if not (settings.models or type(settings)().models) and settings != type(settings)():
        yield "models: none is named, so nothing is refitted with these settings."
    kinds = {*all_topics()[topic].kinds, *settings.other_kinds}
    yield from _absent("weights", settings.weights, kinds)
    yield from _of_stage_kinds(settings.stages, kinds)
    data_of = _stage_data(mixtures, kinds)
    if mixtures:
        yield from _without_data(settings, data_of)
    for cold in sorted(settings.miscible_at_k.keys() - settings.guards_at_k.keys()):
        yield f"miscible_at_k: {cold:g} K is too cold for a guard; {cold:g} °C is {cold + 273.15:g} K."
    if settings.relatedness != FitSettings().relatedness and not settings.related:
        yield "relatedness: no groups are listed under related."
    listed = chain(settings.pairs or (), *(stage.pairs or () for stage in settings.stages))
    yield from (f"pairs: {first} has no pair with itself." for first, second in listed if first == second)
    lonely = (list(names) for names in settings.keep_mixed_among if len(set(names)) < 2)
    yield from (f"keep_mixed_among: {names} needs two compounds." for names in lonely)
    yield from (f"related: {list(names)} needs two groups." for names in settings.related if len(set(names)) < 2)
    named = settings.bounds, settings.scales, settings.start_like, _subgroups(settings), _own_guards(settings)
    chosen = settings.pairs, settings.stages != FitSettings().stages, _has_own_sizes(settings)
    if settings.models and any((*named, *chosen)):
        yield from _of_activity_models(settings, data_of)


def ignored_settings(
    config: Common, topics: Sequence[str], models: Sequence[str] = (), mixtures: Mixtures | None = None
) -> list[str]:
    """`models`, if given, stand for those of the config."""
    found = []
    for topic in topics:
        for key, settings in getattr(config, topic):
            if isinstance(settings, RefitSettings):
                own = settings.model_copy(update={"models": tuple(models)}) if models else settings
                found += [f"no effect of {topic}.{key}.{told}" for told in _of_section(topic, own, config, mixtures)]
    return found
