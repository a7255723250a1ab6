"""Keep a fit from splitting pairs that are known to mix. Tie lines alone say nothing about such pairs."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations
from typing import Any, Self

import numpy as np

from tieline.compounds.materials import material
from tieline.compounds.mixing import known_to_mix as known_to_mix
from tieline.equilibrium.binary_gaps import FINE_STEPS, excess_slope, of_ratios, ratio_grid, splits
from tieline.equilibrium.binary_gaps import mixing_pairs as mixing_pairs
from tieline.errors import UnknownCompound
from tieline.fitting.problem import Problem, Term, Trial, Wall
from tieline.fitting.settings import FitSettings
from tieline.fitting.space import Components, Space, Tunable
from tieline.interface.doubts import REFERENCE as REFERENCE  # each `as` keeps a released name
from tieline.interface.doubts import new_gaps as new_gaps
from tieline.interface.doubts import published_base as published_base
from tieline.models.model import Floats, Integers, Model
from tieline.scoring.coverage import binding_of

TEMPERATURES_K = (283.15, 313.15, 343.15)
_CHECKED_K = tuple(np.linspace(TEMPERATURES_K[0], TEMPERATURES_K[-1], 7))
# Of the slope of ln(a1 / a2) in ln(x1 / x2), which is 1 in an ideal solution and 0 where a split begins.
_MARGIN = 0.08
_STIFFNESS = 300.0
_LEAST_SLOPE = 0.02  # between the guard's points, the slope can be about 0.01 lower
_FINE_SLOPE = 0.001


def covered_pairs(model: Model, pairs: Iterable[tuple[str, str]]) -> list[Components]:
    try:
        mixtures = [tuple(map(material, names)) for names in pairs]
    except UnknownCompound as error:
        raise UnknownCompound(f"In the config's pairs that must mix: {error}") from None
    return [pair for pair in mixtures if not isinstance(binding_of(model, pair), str)]


def _below(slope: float, before: Floats, after: Floats) -> Floats:
    return np.maximum(np.minimum(slope, 0.9 * before) - after, 0.0) * (before > 0)


@dataclass(frozen=True, eq=False)
class Miscible(Wall):
    tunable: Tunable
    x: Floats
    margin: Floats | float = _MARGIN  # or (m, 1)

    def excess_slope(self, theta: Floats) -> Floats:
        return excess_slope(self.x, self.tunable.at(theta).ln_gamma(self.x))

    def least_slope(self, theta: Floats) -> Floats:
        return 1 + self.excess_slope(theta).min(axis=1)

    def opened(self, theta: Floats) -> Floats:
        """By row, how far theta takes the slope below both _LEAST_SLOPE and the start's, if that mixes the pair."""
        seen, hidden = self.gaps(theta)
        return seen + hidden

    def gaps(self, theta: Floats) -> tuple[Floats, Floats]:
        """At the guard's points, and between them, where one can open if the start is itself close to a gap."""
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
        """A stiff guard would buy its whole margin at any price."""
        return replace(self.met_by(start, rows), weight=self.weight * np.where(rows, 10, 1))

    @property
    def columns(self) -> Integers:
        return self.tunable.row_columns

    def breach(self, theta: Floats) -> Floats:
        return _STIFFNESS * (self.margin - 1 - self.excess_slope(theta))

    def breach_derivatives(self, theta: Floats, rows: Integers) -> Floats:
        return -_STIFFNESS * excess_slope(self.x, self.tunable.take(rows).ln_gamma_derivatives(theta, self.x[rows]))


def guard(space: Space, pairs: Sequence[Components], temperatures_k: Sequence[float] = TEMPERATURES_K) -> list[Term]:
    if not pairs:
        return []
    tunable, of_row = space.at_each(pairs, temperatures_k)
    x = ratio_grid(pairs, 25)[of_row]
    return [Miscible(np.full(len(of_row), "", dtype=object), np.ones(len(of_row)), tunable, x)]


def holding_guard(space: Space, pairs: Sequence[Components]) -> list[Term]:
    """One that leaves the start as it is. Some pairs, such as ethanol + hexane, really are close to a split."""
    return [term.met_by(np.zeros(len(space.variables))) for term in guard(space, pairs) if isinstance(term, Miscible)]


def stiffened(trial: Trial) -> Problem | None:
    """With ten times the weight on each gap that the fit has opened, if it has. Many data can outweigh the guard."""
    terms, found = list(trial.problem.terms), False
    for place, term in enumerate(terms):
        if not isinstance(term, Miscible):
            continue
        seen, hidden = term.gaps(trial.theta)
        if (opened := seen + hidden > 0).any():
            stiff, least = term.stiffened(opened, 0 * trial.theta), _LEAST_SLOPE * (hidden > 0)
            terms[place], found = replace(stiff, margin=np.maximum(stiff.margin, least[:, None])), True
    return replace(trial.problem, terms=terms) if found else None


def opened_gaps(trial: Trial) -> float:
    return sum(float(term.opened(trial.theta).sum()) for term in trial.problem.terms if isinstance(term, Miscible))


def false_splits(
    model: Model, pairs: Iterable[tuple[str, str]], temperatures_k: Sequence[float] = _CHECKED_K
) -> list[str]:
    found = [pair for pair in covered_pairs(model, pairs) if splits(model, pair, temperatures_k)]
    return [" + ".join(one.name for one in pair) for pair in found]


@lru_cache(maxsize=4)
def _not_split(start: Model, pairs: tuple[tuple[str, str], ...]) -> tuple[tuple[str, str], ...]:
    """Every fold asks for the same."""
    return tuple(pair for pair in pairs if not false_splits(start, [pair]))


def guarded_throughout(start: Model, settings: FitSettings) -> list[tuple[str, str]]:
    """All of `miscible`, and those of `keep_mixed` and `keep_mixed_among` that the starting set does not split."""
    among = {frozenset(pair): pair for names in settings.keep_mixed_among for pair in combinations(names, 2)}
    listed = set(map(frozenset, (*settings.miscible, *settings.keep_mixed)))
    more = (pair for names, pair in among.items() if names not in listed)
    return [*settings.miscible, *_not_split(start, (*settings.keep_mixed, *more))]


def guarded_pairs(start: Model, settings: FitSettings) -> list[tuple[str, str]]:
    """Those that are guarded throughout, and those of each stage."""
    return [*guarded_throughout(start, settings), *(pair for stage in settings.stages for pair in stage.miscible)]


def broken_guards(model: Model, start: Model, settings: FitSettings) -> list[str]:
    """The guarded pairs that a fit from `start` splits all the same."""
    found = false_splits(model, guarded_pairs(start, settings))
    for temperature_k, pairs in settings.guards_at_k.items():
        found += [f"{names} at {temperature_k:g} K" for names in false_splits(model, pairs, [temperature_k])]
    return found
