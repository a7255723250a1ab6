"""Keep a fit from mixing water or glycerol with an oil. Tie lines that have one of the two as a trace cannot."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from tieline.compounds.materials import Material
from tieline.data.records import normalised
from tieline.errors import NotCovered
from tieline.fitting.problem import Residuals, Term
from tieline.fitting.space import Components, Space, Tunable
from tieline.interface.doubts import REFERENCE
from tieline.models.batch import Batch
from tieline.models.model import Floats, Integers, Model
from tieline.models.registry import load_model

# The mass fraction of either in the other that the guard allows. The reference must have less than half of it, and
# twice as much is a fault.
_MOST_DISSOLVED = 0.05
_STIFFNESS = 30.0


def _at_limit(pair: Components, mass_fraction: float) -> Floats:
    """(2, 2): liquid k has this much of component k."""
    w = np.where(np.eye(2), mass_fraction, 1 - mass_fraction)
    return normalised(w / [one.molar_mass for one in pair])


def _ln_activities(x: Floats, ln_gamma: Floats) -> Floats:
    """(m, 2), of component k in liquid k. Above 0 that liquid is supersaturated, since the pure component is lower."""
    return np.diagonal(np.log(x) + ln_gamma, axis1=1, axis2=2)


def _dissolves(model: Model, pair: Components, temperatures_k: Sequence[float], mass_fraction: float) -> bool:
    x = np.tile(_at_limit(pair, mass_fraction), (len(temperatures_k), 1, 1))
    return bool((_ln_activities(x, Batch.single(model.bind(pair), np.array(temperatures_k)).ln_gamma(x)) < 0).any())


def _is_fatty_diol(one: Material) -> bool:
    return "fatty" in one.classes and one.main_compound.matches("[$([OH]CC[OH]),$([OH]CCC[OH])]")


def insoluble_pairs(pairs: Iterable[Components], temperatures_k: Sequence[float]) -> list[Components]:
    """Water or glycerol with a fatty compound or an alkane, if the reference agrees.

    It does not for short acids or high temperatures. Monoacylglycerols, which swell in both, are left out.
    """
    found = []
    for pair in pairs:
        classes = pair[0].classes | pair[1].classes
        if classes & {"water", "glycerol"} and classes & {"fatty", "alkane"} and not any(map(_is_fatty_diol, pair)):
            with suppress(NotCovered):
                found += [] if _dissolves(load_model(REFERENCE), pair, temperatures_k, _MOST_DISSOLVED / 2) else [pair]
    return found


def too_soluble(model: Model, pairs: Iterable[Components], temperatures_k: Sequence[float]) -> list[str]:
    limit = 2 * _MOST_DISSOLVED
    return [
        f"{pair[0].name} + {pair[1].name} dissolve in each other by about {100 * limit:g} mass % or more"
        for pair in pairs
        if _dissolves(model, pair, temperatures_k, limit)
    ]


@dataclass(frozen=True, eq=False)
class Insoluble(Term):
    tunable: Tunable
    x: Floats  # (m, 2, 2)

    constraint: ClassVar[bool] = True

    def residuals(self, theta: Floats) -> Residuals:
        shortfall = np.maximum(-_ln_activities(self.x, self.tunable.at(theta).ln_gamma(self.x)), 0.0)

        def derivatives() -> tuple[Floats, Integers]:
            change = self.tunable.ln_gamma_derivatives(theta, self.x)[:, [0, 1], [0, 1]]
            return -_STIFFNESS * (shortfall > 0)[..., None] * change, self.tunable.row_columns

        return Residuals(_STIFFNESS * shortfall, derivatives)


def insolubility_guard(space: Space, pairs: Sequence[Components], temperatures_k: Sequence[float]) -> list[Term]:
    if not pairs:
        return []
    of_row = np.repeat(np.arange(len(pairs)), len(temperatures_k))
    tunable = space.rows(pairs, of_row, np.tile(temperatures_k, len(pairs)))
    x = np.array([_at_limit(pair, _MOST_DISSOLVED) for pair in pairs])[of_row]
    return [Insoluble(np.full(len(of_row), "", dtype=object), np.ones(len(of_row)), tunable, x)]
