"""Column headers as journals print them. Basis and unit are always read, never guessed."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from tieline.data.kinds import specs
from tieline.data.readers.cells import tidy

MAX_HEADER_CHARACTERS = 400
PRESSURE_PA = {"pa": 1.0, "hpa": 1e2, "kpa": 1e3, "mpa": 1e6, "mbar": 1e2, "bar": 1e5, "atm": 101325.0}
PRESSURE_PA |= {"mmhg": 101325.0 / 760, "torr": 101325.0 / 760, "psia": 6894.757293168}
TEMPERATURE = {"k": (1.0, 0.0), "c": (1.0, 273.15), "f": (5 / 9, 273.15 - 160 / 9)}
_LIQUIDUS = r"t[ _]?(?:liquidus|liq|sle|fus|melt(?:ing)?|m)|liquidus(?: temperature)?"
_CLOUD = r"t[ _]?(?:cloud|cp|lle|binodal)|cloud[ -](?:point(?: temperature)?|temperature)"
# the symbol's pattern, role, kind, units, and a header to offer
_QUANTITIES = (
    (_LIQUIDUS, "T_K", "sle", TEMPERATURE, "T_liquidus/K"),
    (_CLOUD, "T_K", "binodal", TEMPERATURE, "T_cloud/K"),
    (r"temperatur[ea]?|temp\.?|t|θ", "T_K", "", TEMPERATURE, "T/K or t/°C"),
    (r"pressure|press[aã]o|p", "P_Pa", "", {unit: (pa, 0.0) for unit, pa in PRESSURE_PA.items()}, "P/kPa or P/bar"),
    *(
        (one.symbols, "value", name, {unit: (factor, 0.0) for unit, factor in one.units.items()}, one.header)
        for name, spec in specs().items()
        if (one := spec.value) and one.symbols
    ),
)
_LABELS = {"solute": "solute", "solvent": "solvent"}
_LABELS |= dict.fromkeys(("system", "sistema", "compound", "component", "material", "substance", "fuel"), "system")
_CALCULATED = r"calc?(d|ulated|ulado)?|pred(icted)?|model|nrtl|uniquac|unifac|wilson|asog"
CALCULATED = re.compile(rf"(?<![a-z])({_CALCULATED})(?![a-z])", re.IGNORECASE)
EXPERIMENTAL = re.compile(r"\bexp(erimental|tl)?\b", re.IGNORECASE)
# What papers print beside their measurements: counters, notes, and what follows from the other columns.
_DERIVED = re.compile(
    r"(#|no?\.?|n°|id|index|run|point|exp\.?|tie[ -]?line|line|notes?|remarks?|comments?|obs\.?|ref(erence)?s?\.?"
    r"|source|unnamed: \d+|sum|selectivity|solid( phase)?"
    r"|[kdsβα] ?_?\d{0,2}|[kd]\(.+\)|(ln ?)?(gamma|γ) ?_?(\d|\(.+\))"
    r"|(100 ?)?(δ|delta|rmsd|aad|aard|dev).*)",
    re.IGNORECASE,
)
_SCALE = r"(?:(?P<scale>10{1,6}|10\^[1-6]) ?[x×·⋅.]? ?)?"
_FRACTION = re.compile(rf"{_SCALE}(?P<percent>% ?)?(?P<symbol>[wxyω])[ _]?(?P<rest>[(\[\d].*)", re.IGNORECASE)
PERCENT = re.compile(r"/? ?[(\[]? ?(?:(?:wt|mass|mol)\.? ?)?% ?[)\]]?|[x×·⋅] ?100\b", re.IGNORECASE)
_POWER_OF_TEN = re.compile(r"[x×·⋅] ?10|[(\[] ?10[-^]?\d|ppm")
_NAMED_BASIS = re.compile(r"\b(?P<basis>wt|weight|mass|mol)(e|ar|\.)? ?(fraction|%)", re.IGNORECASE)
# Nothing but a unit, unlike the end of "solvent (6 wt % water)".
_UNIT_OF_PHASE = re.compile(
    r"([(\[,/] ?((wt|weight|mass|mole?)\.? ?)?(%( ?[wm]/[wm])?|fractions?|ppm)"
    r"|[(\[]? ?[×·⋅] ?10\S*|[(\[]10[-^]?\d)[)\]]?$",
    re.IGNORECASE,
)
_UNKNOWN_UNIT = "its unit is not known; write a fraction as w(..), or percent as 100w(..)"
_GAMMA = re.compile(
    r"(?P<ln>ln ?)?(?:gamma|γ)[ _^]?(?P<number>\d)?[ _^]?(?:inf(?:inity)?|∞) ?(?:\((?P<name>.+)\))?", re.I
)
_PHASES = {
    "feed": r"feed|overall|global|initial|total|mixing point|mixture|mistura|alimenta[cç][aã]o|oc|f",
    "I": r"i|1|'|α|alpha|l1|liquid (1|i)",
    "II": r"ii|2|''|\"|β|beta|l2|liquid (2|ii)",
    "liquid": r"liquid|l[ií]quid[ao]",
    "vapour": r"vapou?r|gas",
    "binodal": r"binodal( curve)?|cloud( point)?",
}


@dataclass(frozen=True)
class Header:
    """What a column holds: factor * number + offset, in SI units or as a fraction."""

    role: str  # T_K, P_Pa, value, fraction, uncertainty, system, solute, solvent, ignored or faulty
    factor: float = 1.0
    offset: float = 0.0
    kind: str = ""
    component: str | int = ""  # a name, or a place from 1 in the list of components
    basis: str = ""
    phase: str = ""
    unit: str = ""
    logarithm: bool = False
    fault: str = ""


def plain_unit(text: str) -> str:
    """Its letters and digits. A degree sign from another code page comes as one or two odd characters."""
    unit = re.sub(r"[^a-z0-9-]", "", text.casefold().replace("μ", "u")).removeprefix("in").removeprefix("deg")
    return {"oc": "c", "celsius": "c", "kelvin": "k"}.get(unit, unit)


def phase_of(text: str) -> str:
    """feed, I, II, liquid, vapour, binodal or calculated; any other name as it is, less words such as 'phase'."""
    text = tidy(text).casefold().replace("′", "'").replace("’", "'")
    if CALCULATED.search(text):
        return "calculated"
    fill = r"\b(in|the|phase|fase|layer|composition|composi[cç][aã]o|exp|exptl|experimental)\b"
    name = " ".join(re.sub(fill, " ", re.sub(r"[_,.:^()\[\]]", " ", text)).split()).strip("- ")
    for phase, pattern in _PHASES.items():
        if re.fullmatch(pattern, name) or (phase == "feed" and re.match(r"(feed|overall|global|initial) ", name)):
            return phase
    return name


def _component_and_rest(text: str) -> tuple[str | int, str] | None:
    if number := re.match(r"[0-9]{1,2}(?![0-9])", text):
        return int(number[0]), text[number.end() :]
    depth = 0
    for end, character in enumerate(text):
        depth += (character in "([") - (character in ")]")
        if not depth:
            name = text[1:end].strip()
            return (int(name) if re.fullmatch("[0-9]{1,2}", name) else name, text[end + 1 :]) if name else None
    return None


def _fault_in_unit(text: str, basis: str) -> str:
    """Of the text that follows a fraction's symbol or stands above it."""
    if (named := _NAMED_BASIS.search(text)) and (named["basis"].casefold() == "mol") != (basis == "mole"):
        return "its symbol and unit disagree; write w for mass and x for mole fractions"
    return _UNKNOWN_UNIT if _POWER_OF_TEN.search(PERCENT.sub(" ", text)) else ""


def under_phase(header: Header, text: str) -> Header:
    """A fraction under the name of its phase, which may end in the unit of all of that phase's columns."""
    unit = found[0] if (found := _UNIT_OF_PHASE.search(tidy(text[-80:]))) else ""
    if header.factor == 1 and PERCENT.search(unit):
        header = replace(header, factor=0.01)
    if (fault := _fault_in_unit(unit, header.basis)) and (fault != _UNKNOWN_UNIT or header.factor == 1):
        return Header("faulty", fault=f"with {text!r} above it, {fault}")
    return replace(header, phase=phase_of(text))


def _fraction(text: str) -> Header | None:
    if not (found := _FRACTION.fullmatch(text)) or not (parts := _component_and_rest(found["rest"])):
        return None
    (component, rest), symbol = parts, found["symbol"].casefold()
    basis, scale = "mole" if symbol in "xy" else "mass", found["scale"] or "1"
    if scale == "1" and found["percent"]:
        scale = "100"
    if fault := _fault_in_unit(rest, basis):
        return Header("faulty", fault=fault)
    if percent := PERCENT.search(rest):
        scale, rest = "100" if scale == "1" else scale, rest.replace(percent[0], " ")
    if "/" in rest:
        return Header("faulty", fault=_UNKNOWN_UNIT)
    phase = phase_of(rest)
    if phase == "calculated":
        return Header("ignored")
    factor = 1 / (10 ** int(scale[3:]) if "^" in scale else int(scale))
    return Header("fraction", factor, 0.0, "", component, basis, "vapour" if symbol == "y" else phase)


def quantity_of(symbol: str) -> tuple[str, dict[str, float]]:
    """The kind or role that a bare symbol such as T or rho stands for, and the factor of each of its units."""
    for pattern, role, kind, units, _ in _QUANTITIES:
        if re.fullmatch(pattern, symbol, re.IGNORECASE):
            return kind or role, {unit: factor for unit, (factor, _) in units.items()}
    return "", {}


def _quantity(text: str) -> Header | None:
    for pattern, role, kind, units, example in _QUANTITIES:
        found = re.fullmatch(rf"(?:{pattern})(?:[ _]?exp(?:tl)?\.?)?(?P<unit>[ _,]*[/(\[].*|[ _,].*|)", text, re.I)
        if not found:
            continue
        unit = plain_unit(found["unit"])
        if unit in units:
            return Header(role, *units[unit], kind, unit=unit)
        if not unit or re.match(r" ?[/(\[]", found["unit"]):
            return Header("faulty", fault=f"its unit is {'not known' if unit else 'missing'}; write {example}")
    return None


@lru_cache(maxsize=10_000)
def parse_header(text: str) -> Header | None:
    """None if the text is no header at all."""
    if len(text) > MAX_HEADER_CHARACTERS:
        return None
    text = tidy(re.sub("^10([²³⁴⁵⁶])", r"10^\1", text.strip()))
    if text.casefold() in _LABELS:
        return Header(_LABELS[text.casefold()])
    if header := _fraction(text):
        return header
    if gamma := _GAMMA.fullmatch(text):
        name = (gamma["name"] or gamma["number"] or "").strip()
        solute = int(name) if re.fullmatch("[0-9]{1,2}", name) else name
        return Header("value", kind="gamma_inf", component=solute, logarithm=bool(gamma["ln"]))
    if header := _quantity(text):
        return header
    if re.fullmatch(r"(100 ?)?u(_?[cr])? ?\([^()]*(\([^()]*\))?\) ?(/.*|\(?%\)?)?", text, re.IGNORECASE):
        # Only u is a standard uncertainty, and a fraction's needs no unit.
        of = re.fullmatch(r"(100 ?)?u ?\((.+?)\) ?(/.*)?", text)
        inner = of and (_quantity(of[2] + (of[3] or "")) or _fraction((of[1] or "") + of[2] + (of[3] or "")))
        if inner and inner.role not in ("faulty", "ignored"):
            return Header("uncertainty", inner.factor, kind=inner.kind or inner.role, phase=inner.phase)
        return Header("ignored")
    of = re.fullmatch(r"(u|U|[uU]_?c) ?\(([^()]+)\)(.+)", text)  # with the unit as in "T (K)", or from the row below
    if of and (inner := _quantity(f"{of[2]} {of[3].strip()}")) and inner.unit:
        return Header("uncertainty", inner.factor, kind=inner.kind or inner.role) if of[1] == "u" else Header("ignored")
    short = len(text.split()) <= 3
    return Header("ignored") if short and (_DERIVED.fullmatch(text) or CALCULATED.search(text)) else None


def is_measured(text: str) -> bool:
    """Whether the text heads a column of measurements, rightly or not."""
    return (header := parse_header(text)) is not None and header.role in ("T_K", "P_Pa", "value", "fraction", "faulty")
