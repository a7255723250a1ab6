"""NRTL, UNIQUAC and Wilson for a whole paper: a pair that several systems share has one set of parameters."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from tieline.data.records import System, of_kind
from tieline.diagnostics import Diagnostic
from tieline.equilibrium.binary_gaps import mixing_pairs
from tieline.errors import InputError, NotCovered
from tieline.fitting.constraints import Constraint, TwoLiquidsAtMost, violations
from tieline.fitting.engine import FitResult
from tieline.fitting.known_pairs import ends, isotherms, miscible
from tieline.fitting.objective import Objective
from tieline.fitting.per_system import (
    FAMILIES,
    MOST_COMPONENTS,
    blank_model,
    component_space,
    fit_by_component,
    soundest,
)
from tieline.fitting.provenance import provenance
from tieline.fitting.resemblance import HELD_TO, HeldLnGamma, Resembles, held_pairs, held_spans
from tieline.fitting.space import Components
from tieline.kinds.article import Article
from tieline.kinds.lle.spec import SystemFitSettings
from tieline.kinds.vle.kind import ALPHA
from tieline.models.model import Model
from tieline.models.parameter_file import from_document
from tieline.models.registry import load_model

_MOST_SYSTEMS = 40
_FAILED_WEIGHT = 1.0  # its author wants all points fitted, and the tests tell which to doubt


@dataclass(frozen=True)
class PaperFit:
    model: Model  # with the pairs of all groups
    groups: list[FitResult[Model]]  # one for each set of systems that share pairs


def _pairs(system: System) -> set[frozenset[str]]:
    return set(map(frozenset, combinations(system.names, 2)))


def _linked(systems: Sequence[System]) -> list[list[System]]:
    groups: list[list[System]] = []
    for system in systems:
        sharing = [group for group in groups if any(_pairs(system) & _pairs(one) for one in group)]
        groups = [group for group in groups if group not in sharing] + [[*sum(sharing, []), system]]
    return groups


def _constraints(
    systems: Sequence[System], articles: Mapping[str, Article], objectives: Sequence[Objective]
) -> Iterator[Constraint]:
    """Those of each kind. Every pair is held to HELD_TO, unless the paper measures it in one liquid of its own."""
    by_kind = {one.kind: one.constraints(of_kind(systems, one.kind)) for one in objectives}
    binaries = [one for one in systems if len(one.materials) == 2 and not articles[one.kind].splits]
    measured = {frozenset(one.materials) for one in binaries}
    for one in (constraint for own in by_kind.values() for constraint in own):
        if isinstance(one, Resembles):
            one = replace(one, pairs=[pair for pair in one.pairs if frozenset(pair) not in measured])
        yield one
    settled = set().union(*(_pairs(one) for one in systems if by_kind[one.kind] or one in binaries))
    for system in (one for one in systems if not by_kind[one.kind]):
        pairs: list[Components] = list(combinations(system.materials, 2))
        new = [pair for pair in pairs if frozenset(one.name for one in pair) not in settled]
        settled |= _pairs(system)
        mixing, splits = mixing_pairs(load_model(HELD_TO), pairs, ends(system.T_K)), articles[system.kind].splits
        yield Resembles(
            new, ends(system.T_K), [pair for pair in new if splits and (len(pairs) == 1 or pair not in mixing)]
        )
        if not any(articles[one.kind].splits and _pairs(one) & _pairs(system) for one in systems):
            yield miscible(mixing, system.T_K)
        if splits:
            yield TwoLiquidsAtMost(system.materials, isotherms(system.T_K))


def _rms(result: FitResult[Model]) -> float:
    """Of the data's residuals, in units of a typical error."""
    evaluation = result.stages[-1].evaluation
    own = zip(evaluation.problem.terms, evaluation.residuals, strict=True)
    return float(np.sqrt(np.nanmean(np.concatenate([r.value.ravel() for term, r in own if not term.constraint]) ** 2)))


def _fit_group(
    family: str, systems: list[System], articles: Mapping[str, Article], settings: SystemFitSettings, seed: int
) -> FitResult[Model]:
    materials = tuple(dict.fromkeys(one for system in systems for one in system.materials))
    objectives = [one for kind in dict.fromkeys(s.kind for s in systems) if (one := articles[kind].objective())]
    alpha = settings.alpha if any(articles[one.kind].splits for one in systems) else ALPHA
    mixtures = [(one.materials, articles[one.kind].sloped_k(one)) for one in systems]
    constraints = list(_constraints(systems, articles, objectives))
    space = component_space(blank_model(family, materials), [*mixtures, *held_spans(constraints)], alpha)

    def fitted(regularisation: float, constraints: Sequence[Constraint]) -> FitResult[Model]:
        keys = {"regularisation": regularisation, "starts": settings.starts, "failed_weight": _FAILED_WEIGHT}
        result = fit_by_component(space, materials, systems, objectives, constraints, seed, **keys)
        return replace(result, faults=list(dict.fromkeys(violations(result.model, constraints))))

    return soundest(fitted, constraints, _rms, settings.regularisation, settings.soundness_pct)


def _joined(family: str, groups: Sequence[FitResult[Model]]) -> Model:
    systems, documents = [one for group in groups for one in group.systems], [group.model.document for group in groups]
    record, pairs = provenance(systems), [pair for one in systems for pair in combinations(one.materials, 2)]
    if held_pairs(pairs) == pairs and any(
        isinstance(term, HeldLnGamma) for group in groups for term in group.stages[-1].evaluation.problem.terms
    ):
        record = record.updated(kinds=[*record.kinds, HELD_TO])
    record = record.with_faults([fault for group in groups for fault in group.faults])
    components = {row["name"]: row for one in documents for row in one["components"]}
    rows = {"components": list(components.values()), "pairs": [row for one in documents for row in one["pairs"]]}
    return from_document(
        {"format": documents[0]["format"], "name": family, "family": family, "fit": record.plain()} | rows
    )


def fit_paper(
    articles: Mapping[str, Article], settings: SystemFitSettings, seed: int
) -> tuple[list[PaperFit], list[Diagnostic]]:
    """Also what is not fitted, and why. Wilson takes only the systems that share no pair with one that splits."""
    systems, told = list[System](), list[Diagnostic]()

    def left_out(which: Sequence[System], why: str) -> None:
        names = [one.name for one in which]
        told.append(Diagnostic("not_fitted", f"{'; '.join(names)}: {why}", names, "warning"))

    for article in articles.values():
        usable = objective.usable(article.kind.systems) if (objective := article.objective()) else []
        for system in (one for one in article.kind.systems if objective and len(one.materials) > 1):
            if len(system.materials) > MOST_COMPONENTS:
                left_out([system], f"no fit takes more than {MOST_COMPONENTS} components")
            elif system in usable:
                systems.append(system)
            else:
                left_out([system], "not fitted, since its points are flagged or lack the pure compounds' data")
    if len(systems) > _MOST_SYSTEMS:
        raise InputError(f"{len(systems)} systems are more than the limit of {_MOST_SYSTEMS}; use `tieline run`")
    found = []
    for family in (*FAMILIES, "wilson"):
        groups = []
        for group in _linked(systems):
            if family in FAMILIES or not any(articles[one.kind].splits for one in group):
                try:
                    groups.append(_fit_group(family, group, articles, settings, seed))
                except NotCovered as error:
                    left_out(group, f"no fit of {family}, since {error}")
        found += [PaperFit(_joined(family, groups), groups)] if groups else []
    return found, told
