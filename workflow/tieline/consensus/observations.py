"""What the fit of `consensus` takes from the data: each kind's residuals, in units of their typical error."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, product
from pathlib import Path
from typing import Any, cast

import numpy as np

from tieline.arrays import Floats, Integers
from tieline.consensus.papers import Chunk
from tieline.data.records import System, of_kind
from tieline.data.rules import Rule
from tieline.fitting.constraints import Miscible, SlopeAbove
from tieline.fitting.known_pairs import pairs_named
from tieline.fitting.problem import Residuals, Term
from tieline.fitting.settings import SolverSettings
from tieline.fitting.space import Components, ParameterSpace
from tieline.fitting.stages import covered_systems
from tieline.kinds.base import ActivityKind
from tieline.models.model import Model, Variable
from tieline.text import from_yaml

# A system that the audit doubts as a whole keeps this share of its weight. It is still scored in full.
_DOUBTED = 0.1
_OF_WHOLE_SYSTEMS = "basis", "swapped_columns", "logarithm", "same_phases"
# The mixtures that tieline is for are a twentieth of the data.
_LIPIDS, _OF_LIPIDS = Rule(any_of=("fatty", "glycerol")), 2.0
_MARGIN = 0.04  # of a miscible pair's slope of activity; some really are close to a split
_CORRELATION = 0.1  # of the errors of a system's points


@dataclass(frozen=True, eq=False)
class Scaled(Term):
    """Another term's residuals over `unit`, under the fit's loss."""

    term: Term
    unit: float

    def residuals(self, theta: Floats) -> Residuals:
        own = self.term.residuals(theta)

        def derivatives() -> tuple[Floats, Integers]:
            jacobian, columns = own.derivatives()
            return jacobian / self.unit, columns

        return Residuals(own.value / self.unit, derivatives)


def _terms_of(
    kind: ActivityKind[Any], systems: Sequence[System], space: ParameterSpace, settings: SolverSettings
) -> Iterator[Term]:
    objective, by_share = kind.objective(), defaultdict(list)
    with np.errstate(all="ignore"):
        findings = type(kind)(kind.settings, systems).audit()
    doubted = {(one.paper, one.system) for one in findings if one.test in _OF_WHOLE_SYSTEMS}
    for one in systems:
        by_share[
            _DOUBTED if (one.paper.name, one.name) in doubted else _OF_LIPIDS if _LIPIDS.matches(one.materials) else 1.0
        ].append(one)
    for share, own in by_share.items():
        for term in objective.terms(space, own, settings)[1]:
            yield Scaled(term.paper, objective.worth * share * term.weight, term, objective.typical_error)
        for term in objective.further_terms(space, own, settings):
            yield Scaled(term.paper, share * term.weight, term, 1.0)


@dataclass(frozen=True)
class Observations:
    fold: int  # from 1; 0 for those that every fit has
    variables: Sequence[Variable]  # those that the terms depend on
    terms: Sequence[Term]


def usable(kinds: Sequence[ActivityKind[Any]], start: Model) -> Iterator[System]:
    for kind in kinds:
        objective, mixtures = kind.objective(), [one for one in kind.systems if len(one.materials) > 1]
        yield from objective.usable(covered_systems(start, mixtures, [objective]))


def mixtures_of(chunk: Chunk) -> dict[System, Components]:
    """Each system's components as the model sees them."""
    objectives = {kind.spec.name: kind.objective() for kind in chunk.kinds}
    return {one: objectives[one.kind].mixture(one) for one in chunk.systems}


def measured(chunk: Chunk, start: Model, weights: Mapping[str, float]) -> Observations:
    mixtures = mixtures_of(chunk)
    space = ParameterSpace(start, mixtures.values(), lambda variable: True)
    settings = SolverSettings(weights=dict(weights), correlation=_CORRELATION, failed_weight=0.1)
    by_kind = ((kind, of_kind(mixtures, kind.spec.name)) for kind in chunk.kinds)
    terms = [term for kind, own in by_kind if own for term in _terms_of(kind, own, space, settings)]
    return Observations(chunk.fold, space.variables, terms)


def miscible_terms(rows: Sequence[Miscible], space: ParameterSpace) -> list[SlopeAbove]:
    return [replace(cast(SlopeAbove, term), margin=_MARGIN) for row in rows for term in row.terms(space)]


def known_to_mix() -> list[Miscible]:
    rows = from_yaml(Path(__file__).with_name("miscible.yaml").read_text(encoding="utf-8"))
    pairs = (pairs_named([*combinations(row["these"], 2), *product(row["these"], row["with"])]) for row in rows)
    return [Miscible(own, row["T_K"], row["T_K"]) for own, row in zip(pairs, rows, strict=True)]
