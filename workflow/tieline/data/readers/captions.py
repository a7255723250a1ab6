"""What a title or a subheading says of the rows below it: their temperature, pressure and components."""

import math
import re
from dataclasses import dataclass, replace

from tieline.data.readers.cells import parse_cell, tidy
from tieline.data.readers.headers import CALCULATED, EXPERIMENTAL
from tieline.data.readers.units import PRESSURE_PA, TEMPERATURE, plain_unit

_MAX_CHARACTERS = 1000
_VALUE = r"-?\d+(?:[.,]\d+)?(?: ?[x×·⋅] ?10\^?-?\d|[eE][-+]?\d\d?)?"
_UNITS = rf"K|[^\w\s]{{0,2}} ?o?C|° ?F|mm Hg|{'|'.join(PRESSURE_PA)}"
_STATEMENTS = (
    re.compile(rf"(?<![\w.,])(?P<value>{_VALUE})(?: ?(?:±|\+/-) ?{_VALUE})?\)? ?(?P<unit>{_UNITS})(?!\w)", re.I),
    re.compile(
        rf"(?<![\w(])(?:[TP]|temperature|pressure) ?[/(\[] ?(?P<unit>{_UNITS})[)\]]?"
        rf"(?: ?[=:] ?| (?={_VALUE}$))(?P<value>{_VALUE})",
        re.I,
    ),
)
_UNCERTAINTY = re.compile(
    rf"(?i)\bu\w? ?\(\w+\) ?= ?{_VALUE} ?\S*|\b(uncertaint|accura|precis|incerteza)[^;]*"
    rf"|(\bwithin ±?|(?<=[a-z] )±) ?{_VALUE} ?({_UNITS})(?!\w| ?(to|and|-) ?\d)"
)
# A condition is spoken of, whether or not its value can be read.
_MENTIONS = {
    "T_K": re.compile(r"(?i)(?<![\w(])t ?[=:]|^((t\d|temperatur[ea]) ?[=:] ?[\d.,]+|[\d.,]+ ?°)$"),
    "P_Pa": re.compile(r"(?i)(?<![\w(])p ?[=:]|^(p\d|pressure|press[aã]o) ?[=:] ?[\d.,]+$"),
}
_BY_A_MODEL = re.compile(
    r"(?i)(calculated|predicted|correlated)( values| data)?( (with|by|from|using) (the )?(?P<model>\S+( model)?))?"
)
_PLAIN_CONDITION = re.compile(r"([TtPp] ?= ?)?(\d{3}([.,]\d+)? ?K|-?[\d.,]+ ?(° ?C|[kM]?Pa|bar|atm|mm ?Hg))")
# Within this share, two values are one condition in two units.
_SAME = {"T_K": 3e-4, "P_Pa": 2e-3}
_CONDENSED = re.compile(
    r"(?i)(solid|liquid)[-+ ]+liquid|liquidus|solubilit|melting|freezing|cloud[- ](point|temp)|binodal"
)
BOILING = re.compile(
    r"(?i)vapo|boil|bubble|ebul|\bgas|\bvll?e\b|dioxide|\bco2|(nitr|ox|hydr)[oy]gen\b|ammonia|\bm?ethane\b"
)
_BINODAL = re.compile(r"(?i)binodal|cloud[- ](point|temperature)|solubility curve|curva de solubilidade")
_OF_SOLIDS = re.compile(r"(?i)\bsolids?\b|liquidus|melting|freezing|crystal|\bwax|pour point|cold[- ]f")
_LISTED_BEFORE = re.compile(r"(?i)\d ?(,|;|and|to|e|a|or|-|, and) ?$")
_LISTED_AFTER = re.compile(r"(?i) ?(,|and|to|e|a|or|-) ?\d")
_LEAD_IN = re.compile(r"(?i).*(\b(systems?|sistemas?|mixtures?|of|for|de|para)\b|:|\d\.|[a-z]{3},|^#+) ")


@dataclass(frozen=True)
class Caption:
    T_K: float = math.nan
    P_Pa: float = math.nan
    components: tuple[str, ...] = ()
    calculated: bool = False
    heading: tuple[str, ...] = ()  # what may be names of components, in a form that does not tell their numbers
    without_vapour: bool = False  # it speaks of solids or two liquids, and not of boiling
    binodal: str = ""  # its words for liquids that are saturated with another liquid, in lower case

    def after(self, text: str) -> "Caption":
        """What holds once `text` has been read too. A condition that it states unclearly is no longer known."""
        text = _UNCERTAINTY.sub("", _mended(text[:_MAX_CHARACTERS]))
        stated: dict[str, list[float]] = {"T_K": [], "P_Pa": []}
        for found in (found for pattern in _STATEMENTS for found in pattern.finditer(text)):
            unit, cell = plain_unit(found["unit"]), parse_cell(found["value"])
            unit_first = found.re is _STATEMENTS[1]
            several = (
                _LISTED_AFTER.match(text, found.end()) if unit_first else _LISTED_BEFORE.search(text, 0, found.start())
            )
            value = cell.value if cell and not several else math.nan
            if unit in PRESSURE_PA:
                # 101,325 Pa and 101,325 kPa are both in print.
                unclear = cell and cell.may_be_thousands and unit == "pa"
                stated["P_Pa"].append(math.nan if unclear else value * PRESSURE_PA[unit])
            else:
                stated["T_K"].append(round(TEMPERATURE[unit][0] * value + TEMPERATURE[unit][1], 10))
        caption = self
        for field, mention in _MENTIONS.items():
            if stated[field] or mention.search(text):
                value, *others = stated[field] or [math.nan]
                value = value if all(math.isclose(value, one, rel_tol=_SAME[field]) for one in others) else math.nan
                caption = replace(caption, T_K=value) if field == "T_K" else replace(caption, P_Pa=value)
        if EXPERIMENTAL.search(text):
            caption = replace(caption, calculated=False)
        elif _says_calculated(text):
            caption = replace(caption, calculated=True)
        if _CONDENSED.search(text) or BOILING.search(text):
            caption = replace(caption, without_vapour=not BOILING.search(text))
        if _OF_SOLIDS.search(text) or BOILING.search(text):
            caption = replace(caption, binodal="")
        elif words := _BINODAL.search(text):
            caption = replace(caption, binodal=words[0].casefold())
        if components := components_in(text):
            return replace(caption, components=components, heading=())
        names = () if CALCULATED.search(text) or EXPERIMENTAL.search(text) else _names_in(text)
        return replace(caption, heading=names or caption.heading)

    def completed(self, conditions: str) -> "Caption":
        """With what `conditions` in paper.yaml states, where the table itself does not."""
        given = Caption().after(conditions)
        stated = {name: getattr(given, name) for name in ("T_K", "P_Pa") if math.isnan(getattr(self, name))}
        words = given if _CONDENSED.search(conditions) or BOILING.search(conditions) else self
        components = self.components or given.components
        return replace(
            self, components=components, without_vapour=words.without_vapour, binodal=words.binodal, **stated
        )

    def beside(self, label: str) -> "Caption":
        """As `after`, for a row's label. Most name a sample, as 1c does, so only a plain condition counts as one."""
        if _PLAIN_CONDITION.fullmatch(label := tidy(label[:_MAX_CHARACTERS])):
            return self.after(label)
        return replace(self, heading=_names_in(label) or self.heading)


def _mended(text: str) -> str:
    """Numbers as the patterns expect them. A PDF gives ¼ for the equals sign."""
    text = re.sub(r"(?<![\d.,x×·⋅*])(?<![x×·⋅*] )10(?=⁻?[²³⁴⁵⁶] ?\w{0,2}(Pa|bar))", "1×10", text.replace("¼", "="))
    return re.sub(r"(?i)((?:^|[=:]|\bat) ?\d{1,3}) (?=\d{3} ?(?:[hk]?pa|mbar)\b)", r"\1", tidy(text))


def _says_calculated(text: str) -> bool:
    """A longer line is a note, unless it is like 'Calculated with the NRTL model'."""
    if (found := _BY_A_MODEL.fullmatch(text)) and CALCULATED.search(found["model"] or "model"):
        return True
    return bool(CALCULATED.search(text)) and len(text.split()) <= 4


def _names_in(text: str) -> tuple[str, ...]:
    """The parts of a line such as 'methyl oleate' or 'ethanol (1) and water (3)', perhaps before its conditions."""
    text = re.split(r"(?i),? (?:at|a) |[,;]? ?\(?\b[TP] ?[=/]", _LEAD_IN.sub("", text) if "+" in text else text)[0]
    names = tuple(name.strip() for name in re.split(r"\+| and ", re.sub(r" [(\[]\d{1,2}[)\]]", "", text)))
    return names if all(re.search("[A-Za-z]{5}", name) and len(name.split()) <= 4 for name in names) else ()


def components_in(text: str) -> tuple[str, ...]:
    """From 'the system water (1) + ethanol (2)', in the order of the numbers."""
    parts = re.split(r" ?[(\[](\d{1,2})[)\]]", text)
    names, numbers = parts[:-1:2], list(map(int, parts[1::2]))
    if len(names) < 2 or sorted(numbers) != list(range(1, len(names) + 1)):
        return ()
    if not all(re.match(r" ?([+/,–-]|and )", name) for name in names[1:]):
        return ()
    first = _LEAD_IN.sub("", names[0]).strip().lstrip("{[")
    first = first[1:] if first.count("(") > first.count(")") else first
    names = [first, *(re.sub(r"^\W? ?(and )?", "", name.strip()) for name in names[1:])]
    return tuple(name for _, name in sorted(zip(numbers, names, strict=True)))
