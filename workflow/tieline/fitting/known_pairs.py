"""What is known of pairs of liquids without any data on them, as constraints."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import combinations

import numpy as np

from tieline.arrays import Floats
from tieline.compounds.materials import Material, material
from tieline.data.limits import TEMPERATURE_LIMITS_K
from tieline.data.records import normalised
from tieline.diagnostics import Diagnostic
from tieline.errors import NotCovered, UnknownCompound
from tieline.fitting.constraints import LnGammaLowerBound, Miscible, own_ln_gamma
from tieline.fitting.settings import FitSettings, Pairs, Stage
from tieline.fitting.space import Components
from tieline.interface.doubts import REFERENCE
from tieline.models.model import Model
from tieline.models.registry import load_model

# The mass fraction of either in the other that a fit allows. The reference must have less than half of it, and
# twice as much is a fault.
_MOST_DISSOLVED = 0.05
_MOST_ISOTHERMS = 6
_SAME_ISOTHERM_K = 0.5


def ends(temperatures_k: Floats) -> list[float]:
    return sorted({float(temperatures_k.min()), float(temperatures_k.max())})


def isotherms(temperatures_k: Floats) -> list[float]:
    """The lowest and the highest, and then always the one that is farthest from those taken."""
    taken = set(ends(temperatures_k))
    while len(taken) < _MOST_ISOTHERMS:
        distance_k = np.abs(temperatures_k[:, None] - list(taken)).min(axis=1)
        if distance_k.max() < _SAME_ISOTHERM_K:
            break
        taken.add(float(temperatures_k[distance_k.argmax()]))
    return sorted(taken)


def pairs_named(pairs: Iterable[tuple[str, str]]) -> list[Components]:
    try:
        return [tuple(map(material, names)) for names in pairs]
    except UnknownCompound as error:
        raise UnknownCompound(f"In the config's pairs that must mix: {error}") from None


@lru_cache(maxsize=4)  # every fold asks for the same
def _mixed_by(start: Model, pairs: Pairs) -> tuple[tuple[str, str], ...]:
    return tuple(pair for pair in pairs if not Miscible(pairs_named([pair])).check(start))


def listed_constraints(start: Model, settings: FitSettings, stages: Sequence[Stage]) -> list[Miscible]:
    """Those of the settings and of some stages. A pair of `keep_mixed` or its lists counts if `start` mixes it."""
    among = {frozenset(pair): pair for names in settings.keep_mixed_among for pair in combinations(names, 2)}
    listed = set(map(frozenset, (*settings.miscible, *settings.keep_mixed)))
    kept = _mixed_by(start, (*settings.keep_mixed, *(pair for names, pair in among.items() if names not in listed)))
    return [
        Miscible(pairs_named([*settings.miscible, *(pair for stage in stages for pair in stage.miscible)])),
        Miscible(pairs_named(pair for pair in kept if pair not in settings.miscible), with_margin=False),
        # A colder one is likely in Celsius, and would ruin the fit.
        *(
            Miscible(pairs_named(pairs), [t], [t])
            for t, pairs in settings.miscible_at_k.items()
            if t >= TEMPERATURE_LIMITS_K[0]
        ),
    ]


def miscible(pairs: Sequence[Components], temperatures_k: Floats) -> Miscible:
    """At the temperatures of some data."""
    return Miscible(pairs, ends(temperatures_k), isotherms(temperatures_k))


def _saturation(pair: Components, mass_fraction: float) -> tuple[Floats, Floats]:
    """Liquid k has this much of component k, and is supersaturated above the ln gamma that comes with it."""
    x = normalised(np.where(np.eye(2), mass_fraction, 1 - mass_fraction) / [one.molar_mass for one in pair])
    return x, -np.log(x.diagonal())


def _is_fatty_diol(one: Material) -> bool:
    return "fatty" in one.classes and bool(one.main_compound.matches("[$([OH]CC[OH]),$([OH]CCC[OH])]"))


def immiscible(pairs: Iterable[Components], temperatures_k: Floats) -> LnGammaLowerBound:
    """Those of the pairs that are water or glycerol with a fatty compound or an alkane, if the reference agrees.

    It does not for short acids or high temperatures. Monoacylglycerols, which swell in both, are left out.
    """
    found, ends_k = [], ends(temperatures_k)
    for pair in pairs:
        classes = pair[0].classes | pair[1].classes
        if classes & {"water", "glycerol"} and classes & {"fatty", "alkane"} and not any(map(_is_fatty_diol, pair)):
            with suppress(NotCovered):
                x, least = _saturation(pair, _MOST_DISSOLVED / 2)
                found += [] if (own_ln_gamma(load_model(REFERENCE), pair, ends_k, x) < least).any() else [pair]
    bounds, faulty = ({pair: _saturation(pair, times * _MOST_DISSOLVED) for pair in found} for times in (1, 2))
    fault = Diagnostic("too_soluble", f"dissolve in each other by about {200 * _MOST_DISSOLVED:g} mass % or more")
    return LnGammaLowerBound(bounds, ends_k, faulty, isotherms(temperatures_k), fault)
