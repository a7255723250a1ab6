"""The words for a unit and for the basis of a share, wherever a table or a fuel's profile states them."""

import re
from collections.abc import Iterable
from typing import NamedTuple

PRESSURE_PA = {"pa": 1.0, "hpa": 1e2, "kpa": 1e3, "mpa": 1e6, "mbar": 1e2, "bar": 1e5, "bara": 1e5, "atm": 101325.0}
PRESSURE_PA |= {"mmhg": 101325.0 / 760, "torr": 101325.0 / 760, "psia": 6894.757293168, "nm2": 1.0, "knm2": 1e3}
TEMPERATURE = {"k": (1.0, 0.0), "c": (1.0, 273.15), "f": (5 / 9, 273.15 - 160 / 9)}
_BASES = {
    "mass": r"wt(/wt)?|weight|massa?|m[aá]ssica|peso|w/w|m/m",
    "mole": r"mol(e|ar)?(/mol)?",
    "volume": r"vol(ume)?|v/v",
}
_BASIS = "|".join(_BASES.values())
_AMOUNT = r"%|per ?cent(age)?s?|pct|frac(tions?|\.)?|fra[cç]+[aãi]+[oó]n?"
SHARE = re.compile(
    rf"(?<![a-z])(?:(?:{_BASIS})[ ._-]{{0,2}}(?:{_AMOUNT})|(?:{_AMOUNT})[ _]?(?:by |em |in )?\(?(?:{_BASIS})\.?\)?"
    rf"|k?mol(?:/k?mol|[ ·.]k?mol-1)|k?g(?:/k?g|[ ·.]k?g-1)|w/w|{_AMOUNT})(?![a-z])|%|[x×·⋅] ?100\b",
    re.IGNORECASE,
)
_OF_A_FIGURE = re.compile(rf"(?<![\w.])\d[\d.,]* ?(?:{SHARE.pattern})", re.IGNORECASE)  # as in "with 6 wt % water"


class Share(NamedTuple):
    basis: str  # mass, mole or volume; empty for a bare % or 'fraction'
    factor: float
    words: str
    rest: str  # of the text that states it


def plain_unit(text: str) -> str:
    """Its letters and digits. A degree sign from another code page comes as one or two odd characters."""
    unit = re.sub(r"^(in)?(deg(rees?)?)?", "", re.sub(r"[^a-z0-9-]", "", text.casefold().replace("μ", "u")))
    return {"oc": "c", "celsius": "c", "centigrade": "c", "kelvin": "k", "fahrenheit": "f"}.get(unit, unit)


def bases_named(text: str) -> list[str]:
    return [
        name
        for name, words in _BASES.items()
        if re.search(rf"(?i)(?<![a-z])k?({words})(?![a-z])|({words})(frac|perc|pct)", text)
    ]


def share_in(text: str) -> Share | None:
    """From 'wt %', 'mole fraction', '% (m/m)' or 'mol/mol'. None without one, or if two of them disagree."""
    stated = [one[0] for one in SHARE.finditer(_OF_A_FIGURE.sub("", text))]
    words = " ".join(stated).casefold()
    if (
        not stated
        or len(bases := bases_named(re.sub(r"\b(k?g)[/ ·.]\1\b", "mass", words))) > 1
        or (not bases and "g" in words.replace("age", ""))
    ):
        return None
    rest = re.sub(r"[(\[] *(in|by)? *[)\]]|/ *(?![\w(])", " ", SHARE.sub(" ", text))
    factor = 0.01 if re.search("%|cent|pct|100", words) else 1.0
    return Share("".join(bases), factor, " ".join(stated), " ".join(rest.split()).strip(" ,;:_/"))


def one_share(texts: Iterable[str]) -> Share | None:
    """The one basis and scale that the texts state."""
    found = {share[:2]: share for text in texts if (share := share_in(text[:1000])) and share.basis}
    return found.popitem()[1] if len(found) == 1 else None
