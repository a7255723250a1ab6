"""What a fit by component falls back on where its data say nothing: the ln gamma of the default model in each binary.

Tie lines fix only ratios of gamma. Left alone, a fit buys a little with activities that no such liquids have.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from tieline import DEFAULT_MODEL
from tieline.arrays import Floats, Integers
from tieline.diagnostics import Diagnostic
from tieline.equilibrium.binary_gaps import of_ratios
from tieline.equilibrium.flash import flash
from tieline.fitting.constraints import Constraint, covered
from tieline.fitting.problem import Residuals, Term
from tieline.fitting.space import Components, ParameterSpace, Tunable
from tieline.models.batch import Batch
from tieline.models.component_model import ComponentModel
from tieline.models.model import Model
from tieline.models.registry import load_model

HELD_TO = DEFAULT_MODEL
_LN_RATIOS = np.linspace(-3.0, 3.0, 7)  # of the two mole fractions, about the middle between equal moles and masses
_DEVIATION = 0.06  # in ln gamma of small molecules; it counts as one typical error of the data
# It grows with the cube of the larger molar mass above this, up to so many times.
_SMALL_G_PER_MOL, _LOOSEST = 50.0, 15.0
_LOOSENED = 4.0  # for small molecules, in a fit that has a fault without that
_HEAVIEST_SOLVENT_G_PER_MOL, _BOILING_K = 125.0, 360.0
# Weights: of a pair whose gap the data show, and of the liquids at _BOILING_K, of which they show nothing.
_SHOWN_BY_DATA, _BEYOND_DATA = 0.1, 30.0


@dataclass(frozen=True, eq=False)
class LnGamma(Term):
    """Calculated less wanted ln gamma, times a factor."""

    tunable: Tunable
    x: Floats  # (m, 1, n)
    target: Floats
    factor: Floats

    def residuals(self, theta: Floats) -> Residuals:
        def derivatives() -> tuple[Floats, Integers]:
            change = self.tunable.ln_gamma_derivatives(theta, self.x)
            return (self.factor[..., None] * change)[:, 0], self.tunable.row_columns

        return Residuals((self.factor * (self.tunable.at(theta).ln_gamma(self.x) - self.target))[:, 0], derivatives)


class HeldLnGamma(LnGamma):
    constraint: ClassVar[bool] = True


def loosened(constraints: Sequence[Constraint]) -> list[Constraint]:
    return [replace(one, tightest=_LOOSENED) if isinstance(one, Resembles) else one for one in constraints]


def held_spans(constraints: Sequence[Constraint]) -> list[tuple[Components, Floats]]:
    return [span for one in constraints if isinstance(one, Resembles) for span in one.spans]


def held_pairs(pairs: Sequence[Components]) -> list[Components]:
    return covered(load_model(HELD_TO), pairs)


@dataclass(frozen=True)
class Resembles:
    """In the stable liquids of these binaries, ln gamma stays near that of HELD_TO unless data ask for more.

    The hold is looser for a large ln gamma and for large molecules, which neither that model nor an equation
    of two parameters gets as closely.
    """

    pairs: Sequence[Components]
    temperatures_k: Sequence[float]
    seen_to_split: Collection[Components] = ()
    tightest: float = 1.0  # in units of _DEVIATION, at the temperatures of the data

    def _held_k(self, pair: Components) -> list[float]:
        is_solvent = max(one.molar_mass for one in pair) < _HEAVIEST_SOLVENT_G_PER_MOL
        return [*self.temperatures_k, *[_BOILING_K] * (is_solvent and max(self.temperatures_k) < _BOILING_K - 10)]

    @property
    def spans(self) -> list[tuple[Components, Floats]]:
        """The temperatures at which each pair is held. Two solvents are also held where such liquids boil."""
        return [(pair, np.array(self._held_k(pair))) for pair in held_pairs(self.pairs)]

    def terms(self, space: ParameterSpace) -> list[Term]:
        pairs = [pair for pair in covered(space.model, held_pairs(self.pairs)) if not space.leaves_missing(pair)]
        if not pairs or not isinstance(space.model, ComponentModel):
            return []
        sloped = {frozenset(one.owners) for one in space.variables if one.kind == "slope"}
        held_k = [
            self._held_k(pair) if frozenset(space.model.owners(pair)) in sloped else self.temperatures_k
            for pair in pairs
        ]
        rows = [(p, T, step) for p, own in enumerate(held_k) for T in own for step in range(len(_LN_RATIOS))]
        of_row, temperature_k, step = map(np.array, zip(*rows, strict=True))
        molar_mass = np.array([[one.molar_mass for one in pair] for pair in pairs])[of_row]
        batch = Batch.of([load_model(HELD_TO).bind(pair) for pair in pairs], of_row, temperature_k)
        liquids = flash(batch, of_ratios(np.sqrt(molar_mass[:, 1] / molar_mass[:, 0]) * np.exp(_LN_RATIOS[step])))
        # A feed that splits stands for each of its liquids in turn.
        x = liquids.x[np.arange(len(step)), step % np.maximum(liquids.n_phases, 1)][:, None]
        target, beyond = batch.ln_gamma(x), temperature_k > max(self.temperatures_k)
        size = np.clip((molar_mass.max(axis=1) / _SMALL_G_PER_MOL) ** 3, np.where(beyond, 1, self.tightest), _LOOSEST)
        deviation = _DEVIATION * (1 + target**2) * size[:, None, None]
        weight = np.array([_SHOWN_BY_DATA if pair in self.seen_to_split else 1.0 for pair in pairs])[of_row]
        weight *= np.where(beyond, _BEYOND_DATA, 1 / len(self.temperatures_k))
        tunable, paper = space.rows(pairs, of_row, temperature_k), np.full(len(step), "", dtype=object)
        term = HeldLnGamma(paper, weight, tunable, x, target, 1 / deviation)
        return [term.take(np.flatnonzero(liquids.n_phases))]

    def check(self, model: Model) -> list[Diagnostic]:
        """Data may overrule it."""
        return []
