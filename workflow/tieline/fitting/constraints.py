"""What a fit must respect beyond its data. Tie lines say nothing of where a mixture does not split, for example.

A constraint adds terms to a fit, and checks the fitted model more finely than those terms can.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any, Protocol, Self

import numpy as np

from tieline.arrays import Floats, Integers
from tieline.data.records import normalised
from tieline.diagnostics import Diagnostic
from tieline.equilibrium.binary_gaps import FINE_STEPS, excess_slope, of_ratios, ratio_grid, splits
from tieline.equilibrium.flash import flash
from tieline.fitting.problem import Evaluation, Inequality, Problem, Term
from tieline.fitting.space import Components, ParameterSpace, Tunable
from tieline.models.batch import Batch
from tieline.models.model import Model
from tieline.scoring.predictions import binding_of

TEMPERATURES_K = (283.15, 313.15, 343.15)
_CHECKED_K = tuple(np.linspace(TEMPERATURES_K[0], TEMPERATURES_K[-1], 7))
# Of the slope of ln(a1 / a2) in ln(x1 / x2), which is 1 in an ideal solution and 0 where a split begins.
_MARGIN = 0.08
_STIFFNESS = 300.0
_LEAST_SLOPE = 0.02  # between the constraint's points, the slope can be about 0.01 lower
_FINE_SLOPE = 0.001
_BOUND_STIFFNESS = 30.0
_FEEDS = 400


class Constraint(Protocol):
    def terms(self, space: ParameterSpace) -> list[Term]: ...

    def check(self, model: Model) -> list[Diagnostic]: ...


def named(pair: Components) -> str:
    return " + ".join(one.name for one in pair)


def covered(model: Model, pairs: Iterable[Components]) -> list[Components]:
    return [pair for pair in pairs if not isinstance(binding_of(model, pair), str)]


def _known_in(space: ParameterSpace, pairs: Iterable[Components]) -> list[Components]:
    """Those whose parameters all have a value, or get one now."""
    return [pair for pair in covered(space.model, pairs) if not space.leaves_missing(pair)]


def _of_no_paper(n_rows: int) -> tuple[Any, Floats]:
    return np.full(n_rows, "", dtype=object), np.ones(n_rows)


def _below(slope: float, before: Floats, after: Floats) -> Floats:
    return np.maximum(np.minimum(slope, 0.9 * before) - after, 0.0) * (before > 0)


@dataclass(frozen=True, eq=False)
class SlopeAbove(Inequality):
    tunable: Tunable
    x: Floats
    margin: Floats | float = _MARGIN  # or (m, 1)
    stiffness: float = _STIFFNESS

    def excess_slope(self, theta: Floats) -> Floats:
        return excess_slope(self.x, self.tunable.at(theta).ln_gamma(self.x))

    def least_slope(self, theta: Floats) -> Floats:
        return 1 + self.excess_slope(theta).min(axis=1)

    def opened(self, theta: Floats) -> Floats:
        """By row, how far theta takes the slope below both _LEAST_SLOPE and the start's, if that mixes the pair."""
        seen, hidden = self.gaps(theta)
        return seen + hidden

    def gaps(self, theta: Floats) -> tuple[Floats, Floats]:
        """At the constraint's points, and between them, where one can open if the start is itself close to a gap."""
        before, after = self.least_slope(0 * theta), self.least_slope(theta)
        seen, hidden = _below(_LEAST_SLOPE, before, after), np.zeros(len(self.x))
        if len(rows := np.flatnonzero((seen == 0) & (after < _LEAST_SLOPE))):
            ratio = self.x[rows, :, 0] / self.x[rows, :, 1]
            x = of_ratios(np.geomspace(ratio[:, 0], ratio[:, -1], FINE_STEPS + 1, axis=1))
            fine = replace(self, tunable=self.tunable.take(rows), x=x)
            hidden[rows] = _below(_FINE_SLOPE, fine.least_slope(0 * theta), fine.least_slope(theta))
        return seen, hidden

    def met_by(self, start: Floats, rows: Any = True) -> Self:
        """These rows ask no more than the start gives, if that mixes the pair."""
        slope = self.least_slope(start)
        return replace(self, margin=np.minimum(self.margin, np.where(rows & (slope > 0), slope, np.inf)[:, None]))

    def stiffened(self, rows: Any, start: Floats) -> Self:
        """A stiff constraint would buy its whole margin at any price."""
        return replace(self.met_by(start, rows), weight=self.weight * np.where(rows, 10, 1))

    @property
    def columns(self) -> Integers:
        return self.tunable.row_columns

    def violation(self, theta: Floats) -> Floats:
        return self.stiffness * (self.margin - 1 - self.excess_slope(theta))

    def violation_derivatives(self, theta: Floats, rows: Integers) -> Floats:
        return -self.stiffness * excess_slope(self.x, self.tunable.take(rows).ln_gamma_derivatives(theta, self.x[rows]))


@dataclass(frozen=True)
class Miscible:
    """These binaries are one liquid at every composition."""

    pairs: Sequence[Components]
    temperatures_k: Sequence[float] = TEMPERATURES_K
    checked_k: Sequence[float] = _CHECKED_K
    with_margin: bool = True  # else it asks no more than the start gives: some pairs really are close to a split

    def terms(self, space: ParameterSpace) -> list[Term]:
        if not (pairs := _known_in(space, self.pairs)):
            return []
        tunable, of_row = space.at_each(pairs, self.temperatures_k)
        term = SlopeAbove(*_of_no_paper(len(of_row)), tunable, ratio_grid(pairs, 25)[of_row])
        return [term if self.with_margin else term.met_by(np.zeros(len(space.variables)))]

    def check(self, model: Model) -> list[Diagnostic]:
        found = [pair for pair in covered(model, self.pairs) if splits(model, pair, self.checked_k)]
        return [Diagnostic("false_split", f"{named(pair)} split", [named(pair)]) for pair in found]


def stiffened(evaluation: Evaluation) -> Problem | None:
    """The problem with ten times the weight on each gap that the fit has opened, if it has."""
    terms, found = list(evaluation.problem.terms), False
    for place, term in enumerate(terms):
        if not isinstance(term, SlopeAbove):
            continue
        seen, hidden = term.gaps(evaluation.theta)
        if (opened := seen + hidden > 0).any():
            stiff, least = term.stiffened(opened, 0 * evaluation.theta), _LEAST_SLOPE * (hidden > 0)
            terms[place], found = replace(stiff, margin=np.maximum(stiff.margin, least[:, None])), True
    return replace(evaluation.problem, terms=terms) if found else None


def opened_gaps(evaluation: Evaluation) -> float:
    return sum(
        float(term.opened(evaluation.theta).sum()) for term in evaluation.problem.terms if isinstance(term, SlopeAbove)
    )


def own_ln_gamma(model: Model, pair: Components, temperatures_k: Sequence[float], x: Floats) -> Floats:
    """(temperatures, 2), of component k in the liquid x[k]."""
    batch = Batch.single(model.bind(pair), np.array(temperatures_k))
    return batch.ln_gamma(np.tile(x, (len(temperatures_k), 1, 1)))[:, [0, 1], [0, 1]]


@dataclass(frozen=True, eq=False)
class _LnGammaAbove(Inequality):
    tunable: Tunable
    x: Floats  # (m, 2, 2)
    least: Floats  # (m, 2), of component k in liquid k

    @property
    def columns(self) -> Integers:
        return self.tunable.row_columns

    def violation(self, theta: Floats) -> Floats:
        return _BOUND_STIFFNESS * (self.least - self.tunable.at(theta).ln_gamma(self.x)[:, [0, 1], [0, 1]])

    def violation_derivatives(self, theta: Floats, rows: Integers) -> Floats:
        return -_BOUND_STIFFNESS * self.tunable.take(rows).ln_gamma_derivatives(theta, self.x[rows])[:, [0, 1], [0, 1]]


Bounds = Mapping[Components, tuple[Floats, Floats]]  # each pair's two liquids (2, 2), and ln gamma (2,) or (T, 2)


@dataclass(frozen=True)
class LnGammaLowerBound:
    """In each binary, ln gamma of component k in liquid k stays above a bound."""

    bounds: Bounds
    temperatures_k: Sequence[float]
    faulty_below: Bounds  # looser than `bounds`
    checked_k: Sequence[float]
    fault: Diagnostic  # its message follows the pair's name

    def terms(self, space: ParameterSpace) -> list[Term]:
        if not (pairs := _known_in(space, self.bounds)):
            return []
        tunable, of_row = space.at_each(pairs, self.temperatures_k)
        x = np.array([self.bounds[pair][0] for pair in pairs])[of_row]
        least = np.concatenate([np.broadcast_to(self.bounds[pair][1], (len(self.temperatures_k), 2)) for pair in pairs])
        return [_LnGammaAbove(*_of_no_paper(len(of_row)), tunable, x, least)]

    def check(self, model: Model) -> list[Diagnostic]:
        return [
            Diagnostic(self.fault.code, f"{named(pair)} {self.fault}", [named(pair)])
            for pair in covered(model, self.faulty_below)
            if (
                own_ln_gamma(model, pair, self.checked_k, self.faulty_below[pair][0]) < self.faulty_below[pair][1]
            ).any()
        ]


def random_feeds(mixture: Components, n_feeds: int, seed: int) -> Floats:
    """Mole fractions, spread evenly by mass and crowded a little towards the edges."""
    w = np.random.default_rng(seed).dirichlet(np.full(len(mixture), 0.7), n_feeds)
    return normalised(w / [one.molar_mass for one in mixture])


def _has_two_gaps(model: Model, pair: Components, temperatures_k: Sequence[float]) -> bool:
    x = normalised(np.column_stack([np.geomspace(1e-4, 1e4, 60), np.ones(60)]) / [one.molar_mass for one in pair])
    binding = model.bind(pair)
    found = (flash(Batch.single(binding, np.full(len(x), one)), x) for one in temperatures_k)
    return any(len(np.unique(np.log(split.x[split.n_phases == 2, 0, 0]).round(4))) > 1 for split in found)


@dataclass(frozen=True)
class TwoLiquidsAtMost:
    """No third liquid, and no binary with two gaps. Nothing in a fit can hold this, so it is only checked."""

    mixture: Components
    checked_k: Sequence[float]

    def terms(self, space: ParameterSpace) -> list[Term]:
        return []

    def check(self, model: Model) -> list[Diagnostic]:
        """A pair without parameters counts as ideal."""
        model, z = replace(model, allow_missing_pairs=True), random_feeds(self.mixture, _FEEDS, 0)
        binding = model.bind(self.mixture)
        share, worst_k = max(
            (np.isin(flash(Batch.single(binding, np.full(len(z), one)), z).n_phases, (0, 3)).mean(), one)
            for one in self.checked_k
        )
        message = f"three or more liquids form in {100 * share:.2g} % of compositions at {worst_k:g} K"
        found = [Diagnostic("third_liquid", message)] if share else []
        twice = (pair for pair in combinations(self.mixture, 2) if _has_two_gaps(model, pair, self.checked_k))
        return found + [
            Diagnostic("two_gaps", f"{named(pair)} have two separate gaps", [named(pair)]) for pair in twice
        ]


def violations(model: Model, constraints: Iterable[Constraint]) -> list[Diagnostic]:
    return [fault for constraint in constraints for fault in constraint.check(model)]
