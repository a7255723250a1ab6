"""Keep a fit from mixing water or glycerol with an oil. Tie lines that have one of the two as a trace cannot."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np

from tieline.compounds.materials import Material
from tieline.data.records import normalised
from tieline.errors import NotCovered
from tieline.fitting.floors import floor_guard, own_ln_gamma
from tieline.fitting.problem import Term
from tieline.fitting.space import Components, Space
from tieline.interface.doubts import REFERENCE
from tieline.models.model import Floats, Model
from tieline.models.registry import load_model

# The mass fraction of either in the other that the guard allows. The reference must have less than half of it, and
# twice as much is a fault.
_MOST_DISSOLVED = 0.05


def _at_limit(pair: Components, mass_fraction: float) -> Floats:
    """(2, 2): liquid k has this much of component k."""
    w = np.where(np.eye(2), mass_fraction, 1 - mass_fraction)
    return normalised(w / [one.molar_mass for one in pair])


def _saturation(pair: Components, mass_fraction: float) -> tuple[Floats, Floats]:
    """Those liquids, and the ln gamma above which each is supersaturated, since the pure component is then lower."""
    x = _at_limit(pair, mass_fraction)
    return x, -np.log(x.diagonal())


def _dissolves(model: Model, pair: Components, temperatures_k: Sequence[float], mass_fraction: float) -> bool:
    x, least = _saturation(pair, mass_fraction)
    return bool((own_ln_gamma(model, pair, temperatures_k, x) < least).any())


def _is_fatty_diol(one: Material) -> bool:
    return "fatty" in one.classes and bool(one.main_compound.matches("[$([OH]CC[OH]),$([OH]CCC[OH])]"))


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


def insolubility_guard(space: Space, pairs: Sequence[Components], temperatures_k: Sequence[float]) -> list[Term]:
    return floor_guard(space, {pair: _saturation(pair, _MOST_DISSOLVED) for pair in pairs}, temperatures_k)
