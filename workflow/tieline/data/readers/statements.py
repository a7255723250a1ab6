"""Statements of uncertainty as journals print them, such as 'u(T) = 0.1 K, ur(p) = 0.02 and Uc(w) = 0.004 (k = 2)'.

Only one plain figure for a symbol is taken. Any other wording with a figure becomes a doubt.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from tieline.data.readers.cells import parse_cell, tidy
from tieline.data.readers.headers import quantity_of
from tieline.data.readers.units import plain_unit
from tieline.data.records import COVERAGE_AT_PCT

_MAX_CHARACTERS = 2000
PERCENT = re.compile(r"/? ?[(\[]? ?(?:(?:wt|mass|mol)\.? ?)?% ?[)\]]?|[x×·⋅] ?100\b", re.IGNORECASE)
_FRACTIONS = "w", "x", "y"
_SCALE = r"(?:(?P<scale>10(?:\^\d|\d{1,4})) ?[·⋅×]? ?)?"
# A footnote's letter may stand right before the symbol.
SYMBOL = re.compile(
    rf"(?<![\w.]){_SCALE}[a-h]?(?P<u>[uU]) ?_?(?P<index>c[, ]?r|r[, ]?c|rel|[cr])? ?"
    r"\((?P<of>(?:[^()]|\([^()]*\)){1,80})\)(?: ?/ ?(?P<unit>\([^()=]+\)|[^=≤<,;]{1,12}?)(?= ?(?:[=≤<]|$)))?"
)
_FRACTION = re.compile(rf"{_SCALE}(?P<symbol>[wxyω])(?P<rest>[\W\d_].*|[ijI]{{1,2}}|)", re.IGNORECASE)
_GAMMA = re.compile(r"(?:ln ?)?(?:gamma|γ).*", re.IGNORECASE)
_EQUALS = r"(?:[=≈~≤⩽<:] ?)+|(?:is|are|was|were|of) (?:(?:less than|below|within|about|estimated (?:to be|a[st])) )?"
_AMOUNT = re.compile(
    rf" ?(?:{_EQUALS})(?:±|\+/-)? ?(?P<number>(?:\d+(?:[.,]\d+)?|\.\d+)(?: ?[x×·⋅] ?10\^?-?\d\d?|[eE][-+]?\d\d?)?)"
    r" ?(?P<unit>.*?) ?(?=[,;]|\.(?: |$)|\)$|\((?:k\b|0?[.,]?9\d|level)|$"
    r"|\b(?:and|e|with|at|for|respectively|the|where|while|combined|relative|standard|expanded)\b)",
    re.IGNORECASE,
)
_SHARED = re.compile(r" ?(=|,|,? ?and|e)? ?")  # between symbols that have one figure
_ANOTHER = re.compile(r"\b(and|e|or|to) ±?\d|[,;] ?±?\d*\.\d|[,;] ±?\d")
_COVERAGE = re.compile(
    r"(?:(?:^|[(\[,;.] ?|\d |\b(?:factor|with|for|at|and|where|using) )k|[Cc]overage factor)"
    r"(?: ?[=≈] ?| of | is )(\d(?:[.,]\d+)?)(?!\d)"
)
_LEVEL = re.compile(r"(?:0[.,](\d\d)|(\d\d) ?%) (?:level|confidence)|confidence\D{0,12}(?:0[.,])?(\d\d)", re.IGNORECASE)
_NO_UNIT = re.compile(r"(in )?(mass|weight|mole?) fractions?|^(k?g/k?g|mol/mol)$", re.IGNORECASE)
# Where a line breaks inside a statement: its end, and the start of the next.
_BROKEN_AFTER = re.compile(r"([=≈≤<×·,)]|\b(and|to|is|are|of|relative|standard|expanded|uncertaint\w+))$", re.I)
_BROKEN_BEFORE = re.compile(r"[=%×·+°(-]|(to|and|K|[kM]?Pa|mPa|k?g|c?m|wt|mass|mol|level)\b")


@dataclass(frozen=True)
class Statement:
    text: str
    quantity: str  # T_K, P_Pa, w, x, y, or the kind of a value; sle is the temperature of a liquidus
    amount: float = math.nan  # a standard uncertainty, in SI units or as a share of the value
    relative: bool = False
    form: str = ""  # of a fraction's: 'bare' without any scale, or 'percent' as in '= 0.5 %'
    doubt: str = ""  # why it cannot be used


def _mended(text: str) -> str:
    """A PDF gives ¼ for the equals sign."""
    return tidy(text[:_MAX_CHARACTERS].replace("¼", "="))


def _factor_of(scale: str | None) -> float:
    """10³ reaches here as 103."""
    digits = (scale or "1").replace("^", "")
    return 1 / int(digits) if not digits[1:].strip("0") else 10.0 ** -int(digits[2:])


def _subjects(of: str) -> Iterator[tuple[str, dict[str, float]]]:
    """The quantities in a symbol's brackets, each with the factors of the units that it may have."""
    if fraction := _FRACTION.fullmatch(of):
        factor = 0.01 if PERCENT.search(fraction["rest"]) else _factor_of(fraction["scale"])
        for symbol in (fraction["symbol"], *re.findall(r", ?([xy])\w?\b", fraction["rest"])):
            yield symbol.casefold().replace("ω", "w"), {"": factor}
    elif _GAMMA.fullmatch(of):
        yield "gamma_inf", {"": 1.0}
    elif (found := quantity_of(of))[0]:
        yield found


def _figure(symbol: re.Match[str], rest: str, quantity: str, factors: dict[str, float]) -> Statement:
    """`rest` is what follows the symbol. The amount is as stated, expanded or not."""
    found = _AMOUNT.match(rest)
    blank = Statement(f"{symbol[0]}{found[0] if found else rest[:40]}".strip(), quantity)
    if not found or not (cell := parse_cell(found["number"])) or re.match(r"\. \d", rest[found.end("number") :]):
        return replace(blank, doubt="its figure is not understood; write it as u(..) = 0.005")
    if _ANOTHER.search(_LEVEL.sub("", re.split(r"\. ", rest[found.end("number") :])[0])):
        return replace(blank, doubt="several figures follow it; give each symbol one of its own")
    of, _, inner_unit = (part.strip() for part in symbol["of"].partition("/"))
    over_itself, is_fraction = symbol["unit"] == of, quantity in _FRACTIONS
    unit = _NO_UNIT.sub("", found["unit"] or (symbol["unit"] or "") * (not over_itself) or inner_unit).strip()
    percent = bool(PERCENT.fullmatch(unit))
    relative = (
        "r" in (symbol["index"] or "") or over_itself or (percent and quantity not in (*_FRACTIONS, "T_K", "sle"))
    )
    if (of_logarithm := of.casefold().startswith("ln")) and relative:
        return replace(blank, doubt="it is a share of a logarithm; write u(ln gamma) or ur(gamma)")
    relative |= of_logarithm
    # Of all signs, a unit may only hold those between its parts. Others may make it a formula, as in 0.02·x + 0.001.
    key = plain_unit(unit) or unit if not re.search(r"[+=]|^[·⋅×-]", unit) else "?"
    factor = ({"": 1.0} if relative else factors).get(key, 0.01 if percent and (relative or is_fraction) else None)
    if factor is None:
        return replace(blank, doubt="it is no single figure in a known unit" if unit else "its unit is missing")
    if cell.may_be_thousands and key == "pa":
        return replace(blank, doubt="it may have a decimal mark or a thousands separator")
    if not (relative or unit) and "relative" in symbol.string[: symbol.start()].casefold() and _lacks(symbol, "r"):
        return replace(blank, doubt="the text calls it relative, and the symbol does not; write ur(..) or u(..) alone")
    factor *= _factor_of(symbol["scale"])
    form = "" if relative or not is_fraction else "bare" if factor == 1 else "percent" * (found["unit"] == "%")
    return replace(blank, amount=factor * cell.value, relative=relative, form=form)


def _lacks(symbol: re.Match[str], letter: str) -> bool:
    """Whether no symbol of its text has that letter, so that the text's words are all there is to tell by."""
    return all(letter not in one["u"] + (one["index"] or "") for one in SYMBOL.finditer(symbol.string))


def _is_expanded(symbol: re.Match[str]) -> bool:
    before = symbol.string[: symbol.start()].casefold()
    return symbol["u"] == "U" or ("expanded" in before and "standard" not in before and _lacks(symbol, "U"))


def statements_in(text: str, coverage: float) -> Iterator[Statement]:
    """In 'u(x) = u(y) = 0.001', both have that figure. A symbol that no digit follows is only a mention."""
    text, rest = _mended(text), ""
    for symbol in reversed(list(SYMBOL.finditer(text))):
        own, text = text[symbol.end() :], text[: symbol.start()]
        rest = rest if _SHARED.fullmatch(own) else own
        for subject in (
            _subjects(symbol["of"].partition("/")[0].strip()) if re.match(r"[^.(]{0,30}\d| ?=", rest) else ()
        ):
            one = _figure(symbol, rest, *subject)
            if one.doubt or not _is_expanded(symbol):
                yield one
            else:
                doubt = "it is expanded, and needs one coverage factor; add 'k = 2'" * math.isnan(coverage)
                yield replace(one, amount=one.amount / coverage, doubt=doubt)


def under_header(header: str, cell: str) -> str:
    """The statement that a cell makes in a column such as 'u(w)' or 'U(T) (K)'."""
    unbracketed = re.sub(r"(?<=\)) ?[(\[](.*)[)\]]$", r" \1", tidy(header))
    return SYMBOL.sub(lambda symbol: f"{symbol[0]} = {cell} ", unbracketed, 1)


@dataclass
class Notes:
    """A table's rows of text, which all of its sections share. Ask nothing of it before the table has ended."""

    texts: dict[int, str] = field(default_factory=dict)  # by row
    of_several: bool = False  # another table's title stands among its rows

    @cached_property
    def _unbroken(self) -> dict[int, str]:
        """By their first rows."""
        found, first = dict[int, str](), 0
        for row, text in self.texts.items():
            text, above = _mended(text), found.get(first, "") if row - 1 in self.texts else ""
            if above and len(above) < _MAX_CHARACTERS and (_BROKEN_AFTER.search(above) or _BROKEN_BEFORE.match(text)):
                found[first] += f" {text}"
            else:
                found[first := row] = text
        return found

    @cached_property
    def coverage(self) -> float:
        """The factor of its expanded uncertainties, or NaN unless it states just one."""
        text = ". ".join(self._unbroken.values())
        factors = {float(one.replace(",", ".")) for one in _COVERAGE.findall(text)}
        factors = factors or {COVERAGE_AT_PCT.get("".join(one), math.nan) for one in _LEVEL.findall(text)}
        return factor if len(factors) == 1 and (factor := factors.pop()) >= 1 else math.nan

    @cached_property
    def statements(self) -> list[tuple[int, Statement]]:
        """With their rows. Of several that differ only in their figure, the largest."""
        largest: dict[tuple[object, ...], tuple[int, Statement]] = {}
        for row, text in self._unbroken.items():
            for one in statements_in(text, self.coverage):
                if self.of_several:
                    one = replace(one, doubt="several tables share its headers; repeat them under each title")
                key = one.quantity, one.relative, one.form, one.doubt
                if key not in largest or one.amount > largest[key][1].amount:
                    largest[key] = row, one
        return list(largest.values())
