"""Column headers as journals print them. Basis and unit are always read, never guessed."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from tieline.data.kinds import specs
from tieline.data.readers.cells import tidy
from tieline.data.readers.units import PRESSURE_PA, TEMPERATURE, plain_unit, share_in

MAX_HEADER_CHARACTERS = 400
_LIQUIDUS = r"t[ _]?(?:liquidus|liq|sle|fus|melt(?:ing)?|m)|liquidus(?: temperature)?"
_CLOUD = r"t[ _]?(?:cloud|cp|lle|binodal)|cloud[ -](?:point(?: temperature)?|temperature)"
_BOILING = r"t[ _]?(?:b|bp|boil(?:ing)?|bub(?:ble)?|sat)|(?:boiling|bubble)[ _-](?:point|temperature)|b\.?p\.?"
_PRESSURE = (
    r"(?:(?:total|vapou?r|bubble)[ _])?(?:pressure|press?\.?|press[aã]o|presi[oó]n|p)(?:[ _]?(?:sat|vap|tot(?:al)?))?"
)
_KINEMATIC = {"mm2s": 1e-6, "mm2s-1": 1e-6, "cst": 1e-6, "m2s": 1.0, "m2s-1": 1.0, "cm2s": 1e-4}
# the symbol's pattern, role, kind, units, and a header to offer
_QUANTITIES = (
    (_LIQUIDUS, "T_K", "sle", TEMPERATURE, "T_liquidus/K"),
    (_CLOUD, "T_K", "binodal", TEMPERATURE, "T_cloud/K"),
    (_BOILING, "T_K", "vle", TEMPERATURE, "T_boil/K"),
    (r"temperatur[ea]?|temp\.?|t(?:[ _]?eq)?|θ", "T_K", "", TEMPERATURE, "T/K or t/°C"),
    (_PRESSURE, "P_Pa", "", {unit: (pa, 0.0) for unit, pa in PRESSURE_PA.items()}, "P/kPa or P/bar"),
    (
        r"kinematic[ _]viscosity|nu|ν",
        "value",
        "kinematic",
        {k: (si, 0.0) for k, si in _KINEMATIC.items()},
        "nu/(mm2/s)",
    ),
    *(
        (one.symbols, "value", name, {unit: (factor, 0.0) for unit, factor in one.units.items()}, one.header)
        for name, spec in specs().items()
        if (one := spec.value) and one.symbols
    ),
)
_LABELS = {"solute": "solute", "solvent": "solvent"}
_LABELS |= dict.fromkeys(("system", "sistema", "compound", "component", "material", "substance", "fuel"), "system")
_NUMBERED_LABEL = re.compile(r"(?:component|compound|comp|name)[ _]?([1-9])", re.IGNORECASE)
_CALCULATED = r"calc?(d|ulated|ulado)?|pred(icted)?|model|nrtl|uniquac|unifac|wilson|asog"
CALCULATED = re.compile(rf"(?<![a-z])({_CALCULATED})(?![a-z])", re.IGNORECASE)
EXPERIMENTAL = re.compile(r"\bexp(erimental|tl)?\b", re.IGNORECASE)
# What papers print beside their measurements: counters, notes, and what follows from the other columns.
_DERIVED = re.compile(
    r"(#|no?\.?|n°|id|index|run|point|exp\.?|tie[ -]?line|line|notes?|remarks?|comments?|obs\.?|ref(erence)?s?\.?"
    r"|source|doi|date|year|authors?|unnamed: \d+|sum|selectivity|solid( phase)?"
    r"|[kdsβα] ?_?\d{0,2}|[kd]\(.+\)|(ln ?)?(gamma|γ) ?_?(\d|\(.+\))"
    r"|(100 ?)?(δ|delta|rmsd|aad|aard|dev).*)",
    re.IGNORECASE,
)
_SCALE = r"(?:(?P<scale>10{1,6}|10\^[1-6]) ?[x×·⋅.]? ?)?"
_FRACTION = re.compile(rf"{_SCALE}(?P<percent>% ?)?(?P<symbol>[wxyω])(?P<gap>[ _]?)(?P<rest>.*)", re.IGNORECASE)
_POWER_OF_TEN = re.compile(r"[x×·⋅] ?10|[(\[] ?10[-^]?\d|ppm")
_MEANING = "<such as w(ethanol) I, 100x(water), y1, t/°C or P/kPa; or ignore>"
_GAMMA = re.compile(
    r"(?P<ln>ln ?)?(?:gamma|γ)[ _^]?(?P<number>\d)?[ _^]?(?:inf(?:inity)?|∞) ?(?:\((?P<name>.+)\))?", re.I
)
_PHASES = {
    "feed": r"feed|overall|global|initial|total|mixing point|mixture|mistura|alimenta[cç][aã]o|oc|f",
    "I": r"i|1|'|α|alpha|l1|liquid (1|i)",
    "II": r"ii|2|''|\"|β|beta|l2|liquid (2|ii)",
    "liquid": r"liquid|liq|l[ií]quid[ao]",
    "vapour": r"vapou?r|vap|gas",
    "binodal": r"binodal( curve)?|cloud( point)?",
}
# In a header without brackets, these part the phase from the component.
_PHASE_WORDS = (
    r"ii?|feed|overall|liq(?:uid)?|vap(?:ou?r)?|gas|binodal|aq(?:ueous)?|org(?:anic)?|extract|raffinate|top|bottom"
    r"|upper|lower|light|heavy|exp|calc"
)
_PHASE_IN_WORDS = re.compile(
    rf"\b(?:in|na) .+|\b(?:phase|fase) (?:ii?|[12])\b|(?:(?<=[,(])[^,()]+|[\w-]+) (?:phase|layer)\b"
    rf"|(?<![\w-])(?:{_PHASE_WORDS})(?: phase)?(?![\w-])|'+$",
    re.IGNORECASE,
)
_PROSE = re.compile(r"(?i)\b(is|are|the|and|as|at|for|with|data|table|error|uncertaint\w+)\b|[=;]")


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
    meaning: str = ""  # of a faulty one: what to write for it under `columns`


NOT_UNDERSTOOD = Header(
    "faulty", fault="the header does not say its quantity, or not its unit or basis", meaning=_MEANING
)
_UNKNOWN_SCALE = Header(
    "faulty", fault="its unit is not known", meaning="<such as w1 for a mass fraction, or 100x1 for mole percent>"
)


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


def with_unit(header: Header, text: str) -> Header:
    """A fraction, with the text that follows its symbol or stands above it: its unit, and the name of its phase."""
    share = share_in(text)
    if share and share.basis not in ("", header.basis):
        return replace(_UNKNOWN_SCALE, fault=f"its symbol and unit disagree ({header.basis}, but {share.words})")
    rest = share.rest if share else text
    if header.factor == 1 and (_POWER_OF_TEN.search(rest) or "/" in rest):
        return _UNKNOWN_SCALE
    phase = phase_of(rest)
    if header.phase == "vapour" and phase != "calculated":
        if phase not in ("", "vapour", *"abcdefgh"):  # as in y1 (solvent-free); a letter marks a footnote
            return NOT_UNDERSTOOD
        phase = "vapour"
    factor = share.factor if share and header.factor == 1 else header.factor
    return Header("ignored") if phase == "calculated" else replace(header, factor=factor, phase=phase)


def _name_and_phase(text: str) -> tuple[str | int, str] | None:
    """From 'ethanol_II', 'of ethanol in the oil phase' or 'liquid component 1'."""
    text = " ".join(text.replace("_", " ").split())
    phase, name = " ".join(_PHASE_IN_WORDS.findall(text)), _PHASE_IN_WORDS.sub(" ", text)
    name = re.sub(r"(?i)\( *\)|\b(of|de|component|composition|content)\b", " ", name).strip(" ,:-")
    name = name[1:-1].strip() if name.startswith("(") and name.endswith(")") and name.count("(") == 1 else name
    if re.fullmatch("[0-9]{1,2}", name):
        return int(name), phase
    return (
        (" ".join(name.split()), phase) if len(name) > 2 and len(name.split()) < 5 and not _PROSE.search(name) else None
    )


def _fraction(text: str, in_words: bool = False) -> Header | None:
    """By its symbol, as w(ethanol) or x_1; or `in_words`, as 'x ethanol' or 'ethanol (wt %)'."""
    found, share = _FRACTION.fullmatch(text), share_in(text)
    if found and (re.match(r"$|[\d(\[/,]|[A-Z][a-z]", found["rest"]) or found["gap"]):
        symbol, scale, rest = (
            found["symbol"].casefold(),
            found["scale"] or ("100" if found["percent"] else "1"),
            found["rest"],
        )
        factor = 1 / (10 ** int(scale[3:]) if "^" in scale else int(scale))
        header = Header(
            "fraction", factor, basis="mole" if symbol in "xy" else "mass", phase="vapour" * (symbol == "y")
        )
        unit = share_in(rest)
        if not (unit.rest if unit else rest).strip("-[]() "):
            return (
                Header(
                    "faulty",
                    fault="it does not say its component",
                    meaning=f"<{text[:1]}(its component), after 100 if in percent>",
                )
                if in_words
                else None
            )
        if re.match(r"[(\[]|\d{1,2}(?![\d,]*-[a-z]{3})", rest):
            parts = _component_and_rest(rest)
        elif parts := _name_and_phase(unit.rest if unit else rest) if in_words or found["gap"] == "_" else None:
            parts = parts[0], f"{parts[1]} {unit.words if unit else ''}"
        return parts and with_unit(replace(header, component=parts[0]), parts[1].replace("_", " "))
    if in_words and share and share.basis in ("mass", "mole") and (parts := _name_and_phase(share.rest)):
        return with_unit(Header("fraction", share.factor, component=parts[0], basis=share.basis), parts[1])
    return None


def quantity_of(symbol: str) -> tuple[str, dict[str, float]]:
    """The kind or role that a bare symbol such as T or rho stands for, and the factor of each of its units."""
    for pattern, role, kind, units, _ in _QUANTITIES:
        if re.fullmatch(pattern, symbol, re.IGNORECASE):
            return kind or role, {unit: factor for unit, (factor, _) in units.items()}
    return "", {}


def _quantity(text: str) -> Header | None:
    power = re.match(r"10\^(-?\d) ?[x×·⋅.]? ?", text)
    for pattern, role, kind, units, example in _QUANTITIES:
        pattern = rf"(?:{pattern})(?:[ _]?exp(?:tl)?\.?)?(?P<unit>[ _,]*[/(\[°].*|[ _,].*|)"
        if not (found := re.fullmatch(pattern, text[power.end() if power and role != "T_K" else 0 :], re.IGNORECASE)):
            continue
        if (unit := plain_unit(found["unit"])) in units:
            factor, offset = units[unit]
            return Header(role, factor / 10.0 ** int(power[1] if power else 0), offset, kind, unit=unit)
        if not unit or re.match(r" ?[/(\[]", found["unit"]):
            fault = f"its unit is {'not known' if unit else 'missing'}"
            return Header("faulty", kind=role, fault=fault, meaning=f"<with its unit, such as {example}>")
    return None


def is_unit(text: str) -> bool:
    """Whether the text is nothing but a unit, a scale or a dash."""
    share, unit = share_in(text := tidy(text[:80])), plain_unit(text)
    if re.fullmatch(r"[(\[]?(-+|[x×·⋅*] ?10\S*|10(\^-?\d|-?[2-6]))[)\]]?", text) or (share and not share.rest):
        return True
    return bool(unit) and any(unit in units for *_, units, _ in _QUANTITIES)


def _plain(text: str) -> str:
    """Without the marks of LaTeX and HTML, and with a power of ten as 10^n."""
    text = re.sub(
        r"^10(⁻?[²³⁴⁵⁶])", r"10^\1", re.sub(r"</?su[bp]>|\\(mathrm|text)|[${}\\]|^#(?= ?\S)", "", text).strip()
    )
    return tidy(text)


@lru_cache(maxsize=10_000)
def parse_header(text: str, in_words: bool = False) -> Header | None:
    """None if the text is no header at all. A fraction `in_words` is tried last, since prose may look like one."""
    if len(text) > MAX_HEADER_CHARACTERS:
        return None
    if (text := _plain(text)).casefold() in _LABELS:
        return Header(_LABELS[text.casefold()])
    if label := _NUMBERED_LABEL.fullmatch(text):
        return Header("system", component=int(label[1]))
    if header := _fraction(text):
        return header
    if gamma := _GAMMA.fullmatch(text):
        name = (gamma["name"] or gamma["number"] or "").strip()
        solute = int(name) if re.fullmatch("[0-9]{1,2}", name) else name
        return Header("value", kind="gamma_inf", component=solute, logarithm=bool(gamma["ln"]))
    if header := _quantity(text):
        return header
    if of := re.fullmatch(r"(100 ?)?(u(?:_?[cr])?) ?\(([^()]*(?:\([^()]*\))?)\)(.*)", text, re.IGNORECASE):
        # Only u is a standard uncertainty, and a fraction's needs no unit.
        inner = of[2] == "u" and (_quantity(f"{of[3]} {of[4]}".strip()) or _fraction((of[1] or "") + of[3] + of[4]))
        if inner and inner.role not in ("faulty", "ignored") and not re.fullmatch(r" ?\(?%\)?", of[4]):
            return Header("uncertainty", inner.factor, kind=inner.kind or inner.role, phase=inner.phase)
        return Header("ignored")
    if len(text.split()) <= 3 and (_DERIVED.fullmatch(text) or CALCULATED.search(text)):
        return Header("ignored")
    return _fraction(text, True) if in_words else None


def is_measured(text: str, in_words: bool = False) -> bool:
    """Whether the text heads a column of measurements, rightly or not."""
    header = parse_header(text, in_words)
    return header is not None and header.role in ("T_K", "P_Pa", "value", "fraction", "faulty")
