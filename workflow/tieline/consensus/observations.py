"""What the fit of `consensus` takes from the data: each kind's residuals, in units of their typical error."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from pathlib import Path
from typing import Any

import numpy as np

from tieline.arrays import Floats, Integers
from tieline.data.records import System, of_kind
from tieline.data.rules import Rule
from tieline.fitting.constraints import Miscible
from tieline.fitting.known_pairs import pairs_named
from tieline.fitting.problem import Residuals, Term
from tieline.fitting.settings import SolverSettings
from tieline.fitting.space import ParameterSpace
from tieline.kinds.base import ActivityKind
from tieline.text import from_yaml

# A system that the audit doubts as a whole keeps this share of its weight. It is still scored in full.
_DOUBTED = 0.1
_OF_WHOLE_SYSTEMS = "basis", "swapped_columns", "logarithm", "same_phases"
# The mixtures that tieline is for are a twentieth of the data.
_LIPIDS, _OF_LIPIDS = Rule(any_of=("fatty", "glycerol")), 2.0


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


def measured_terms(
    kinds: Sequence[ActivityKind[Any]], systems: Sequence[System], space: ParameterSpace, settings: SolverSettings
) -> list[Term]:
    """They are made once, and each fold takes the rows of its own papers."""
    by_kind = ((kind, of_kind(systems, kind.spec.name)) for kind in kinds)
    return [term for kind, own in by_kind if own for term in _terms_of(kind, own, space, settings)]


def known_to_mix() -> list[Miscible]:
    rows = from_yaml(Path(__file__).with_name("miscible.yaml").read_text(encoding="utf-8"))
    pairs = (pairs_named([*combinations(row["these"], 2), *product(row["these"], row["with"])]) for row in rows)
    return [Miscible(own, row["T_K"], row["T_K"]) for own, row in zip(pairs, rows, strict=True)]
