"""A compound's vapour pressure as a function of temperature, with its source and range."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import exp, log
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.compiled import entry, inner
from tieline.errors import InputError, did_you_mean
from tieline.models.rows import number

MISSING, EXTENDED, WAGNER, NONVOLATILE = range(4)
N_COEFFICIENTS = 9  # the form first
_UNITS_PA = {"Pa": 1.0, "kPa": 1e3, "bar": 1e5, "MPa": 1e6, "mmHg": 101325.0 / 760}
# form: required keys, optional keys, the unit of P
_FORMS = {
    "antoine": ("ABC", "", "bar"),
    "extended-antoine": ("AB", "CDEFG", "Pa"),
    "wagner": ((*"ABCD", "Tc", "Pc"), "", "Pa"),
    "cheric": ("ABCD", "", "kPa"),
}


@dataclass(frozen=True)
class Curve:
    """With T in K and P in Pa, either of

    EXTENDED   ln P = A + B/(T + C) + D T + E ln T + F T^G, which also holds Antoine's and CHERIC's forms
    WAGNER     ln(P/Pc) = (Tc/T) (A t + B t^1.5 + C t^E + D t^F),  t = 1 - T/Tc
    """

    source: str
    coefficients: tuple[float, ...] = (MISSING, *[0.0] * 8)
    lowest_k: float = 0.0
    highest_k: float = np.inf
    reach_k: float = 50.0  # how far past its range it may still judge a model
    unchecked: bool = False  # from a table with many slips and confirmed by nothing else, or given and far off
    caution: str = ""

    @property
    def known(self) -> bool:
        return self.coefficients[0] != MISSING

    def ln_pa(self, temperature_k: Any) -> Floats:
        found = np.empty(len(temperature_k := np.array(temperature_k, dtype=float, ndmin=1)))
        _ln_pressures(np.array(self.coefficients, dtype=float), temperature_k, found)
        return found

    def beyond_k(self, temperature_k: Any) -> Floats:
        return np.maximum(np.maximum(self.lowest_k - temperature_k, temperature_k - self.highest_k), 0.0)


def extended(*first: float) -> tuple[float, ...]:
    """From A, B and as many of C to G as are not 0."""
    return (EXTENDED, *map(float, first), *[0.0] * (8 - len(first)))


def wagner(a: float, b: float, c: float, d: float, tc: float, pc: float, powers: Any = (2.5, 5.0)) -> tuple[float, ...]:
    return (WAGNER, *map(float, (a, b, c, d, *powers, tc, pc)))


def antoine(a: float, b: float, c: float, unit_pa: float = 1.0) -> tuple[float, ...]:
    return extended(log(10) * a + log(unit_pa), -log(10) * b, c)


@inner
def ln_vapour_pressure(c: Any, temperature_k: float) -> float:
    if c[0] == EXTENDED:
        if temperature_k + c[3] <= 0.0:  # below Antoine's pole
            return -np.inf
        ln_t = log(temperature_k)
        return c[1] + c[2] / (temperature_k + c[3]) + c[4] * temperature_k + c[5] * ln_t + c[6] * exp(c[7] * ln_t)
    if c[0] == WAGNER and temperature_k <= c[7]:
        t = 1.0 - temperature_k / c[7]
        return log(c[8]) + c[7] / temperature_k * (c[1] * t + c[2] * t**1.5 + c[3] * t ** c[5] + c[4] * t ** c[6])
    return -np.inf if c[0] == NONVOLATILE else np.nan


@entry
def _ln_pressures(coefficients: Floats, temperature_k: Floats, found: Floats) -> None:
    for row in range(len(found)):
        found[row] = ln_vapour_pressure(coefficients, temperature_k[row])


def given_curve(given: Any, name: str) -> Curve:
    """From 'nonvolatile', or a mapping with a form and its coefficients as in docs/properties.md."""
    if given == "nonvolatile":
        return Curve("given as nonvolatile", (NONVOLATILE, *[0.0] * 8))
    try:
        if not isinstance(given, Mapping) or str(given.get("form")) not in _FORMS:
            raise InputError(f"give 'nonvolatile', or a mapping whose form is one of {', '.join(_FORMS)}")
        return _of_form(given)
    except InputError as error:
        raise InputError(f"the vapour pressure of {name}: {error}") from None


def _of_form(given: Mapping[str, Any]) -> Curve:
    form = given["form"]
    required, optional, unit = _FORMS[form]
    known = (*required, *optional, "form", "unit", "T_min", "T_max", "source")
    for key in given:
        if key not in known:
            raise InputError(f"unknown key {key!r}; {form} takes {', '.join(known)}.{did_you_mean(str(key), known)}")
    if missing := [key for key in required if key not in given]:
        raise InputError(f"{form} needs {', '.join(missing)}")
    if str(given.get("unit", unit)) not in _UNITS_PA:
        raise InputError(f"unit must be one of {', '.join(_UNITS_PA)}")
    unit_pa = _UNITS_PA[given.get("unit", unit)]
    a, b, c, d, e, f, g = (number(given, key) if key in given else 0.0 for key in "ABCDEFG")
    if form == "antoine":
        coefficients = antoine(a, b, c, unit_pa)
    elif form == "wagner":
        coefficients = wagner(a, b, c, d, number(given, "Tc", 1.0), unit_pa * number(given, "Pc", 1e-9))
    elif form == "cheric":
        coefficients = extended(c + log(unit_pa), b, 0.0, 0.0, a, d, 2.0)
    else:
        coefficients = extended(a + log(unit_pa), b, c, d, e, f, g)
    lowest, highest = (
        number(given, key, 0.0) if key in given else default for key, default in (("T_min", 0.0), ("T_max", np.inf))
    )
    curve = Curve(str(given.get("source", f"given ({form})")), coefficients, lowest, highest)
    probe_k = min(max(350.0, lowest), highest, coefficients[7] - 1 if form == "wagner" else np.inf)
    if not (lowest < highest and np.diff(curve.ln_pa([probe_k - 1, probe_k]))[0] > 0):
        raise InputError("it does not rise from T_min to T_max; check the sign of B, and that T is in kelvin")
    return curve
