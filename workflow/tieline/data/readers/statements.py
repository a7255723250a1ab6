"""Statements of uncertainty as journals print them, such as 'u(T) = 0.1 K, ur(p) = 0.02 and Uc(w) = 0.004 (k = 2)'."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from tieline.data.readers.cells import parse_cell, tidy
from tieline.data.readers.headers import PERCENT, plain_unit, quantity_of
from tieline.data.records import COVERAGE_AT_PCT
from tieline.data.validation import CLOSURE_LIMIT

_MAX_CHARACTERS = 2000
# A footnote's letter may stand right before the symbol.
SYMBOL = re.compile(
    r"(?<![\w.])(?P<scale>100 ?[·⋅×]? ?|[a-h])?(?P<u>[uU]) ?_?(?P<index>c[, ]?r|r[, ]?c|rel|[cr])? ?"
    r"\((?P<of>(?:[^()]|\([^()]*\)){1,80})\)(?: ?/ ?(?P<unit>\([^()=]+\)|[^=≤<,;]{1,12}?)(?= ?(?:[=≤<]|$)))?"
)
_FRACTION = re.compile(r"(?P<scale>100 ?)?(?P<symbol>[wxyω])(?:[\W\d_].*|[ijI]{1,2}|)", re.IGNORECASE)
_GAMMA = re.compile(r"(?P<ln>ln ?)?(?:gamma|γ).*", re.IGNORECASE)
_EQUALS = r" ?(?:[=≈~≤]|<=?|is|of) ?"
_AMOUNT = re.compile(
    rf"{_EQUALS}(?:±|\+/-)? ?(?P<number>(?:\d+(?:[.,]\d+)?|\.\d+)(?: ?[x×·⋅] ?10\^?-?\d\d?|[eE][-+]?\d\d?)?)"
    r" ?(?P<unit>.*?) ?(?:[,;]|\.(?: |$)|\)$|\((?:k\b|0?[.,]?9\d|level)|$"
    r"|\b(?:and|e|with|at|for|respectively|the|where|while|combined|relative|standard|expanded)\b)",
    re.IGNORECASE,
)
_COVERAGE = re.compile(r"(?:\bk|coverage factor)(?: ?[=≈] ?| of | is )(\d(?:[.,]\d+)?)(?!\d)", re.IGNORECASE)
_LEVEL = re.compile(r"(?:0[.,](\d\d)|(\d\d) ?%) (?:level|confidence)|confidence\D{0,12}(?:0[.,])?(\d\d)", re.IGNORECASE)
_OF_FRACTION = re.compile(r"(in )?(mass|weight|mole?) fractions?", re.IGNORECASE)


@dataclass(frozen=True)
class Statement:
    text: str
    quantity: str  # T_K, P_Pa, w, x, y, or the kind of a value; sle is the temperature of a liquidus
    amount: float = math.nan  # a standard uncertainty, in SI units or as a share of the value
    relative: bool = False
    needs_percent_table: bool = False  # elsewhere '0.5 %' of a fraction may as well be relative
    doubt: str = ""  # why it cannot be used


def _mended(text: str) -> str:
    """A PDF gives ¼ for the equals sign."""
    return tidy(text[:_MAX_CHARACTERS].replace("¼", "="))


def _subject(of: str) -> tuple[str, dict[str, float]]:
    """The quantity, and the factor of each unit that it may have."""
    if fraction := _FRACTION.fullmatch(of):
        return fraction["symbol"].casefold().replace("ω", "w"), {"": 0.01 if fraction["scale"] else 1.0}
    if _GAMMA.fullmatch(of):
        return "gamma_inf", {"": 1.0}
    return quantity_of(of)


def _statement(symbol: re.Match[str], rest: str, coverage: float) -> Statement | None:
    """`rest` is what follows the symbol. None if it gives no figure, or is about something that no table holds."""
    of, _, inner_unit = symbol["of"].strip().partition("/")
    (quantity, factors), found = _subject(of.strip()), _AMOUNT.match(rest)
    if not quantity or not found or not (cell := parse_cell(found["number"])):
        return None
    text = f"{symbol[0]}{rest[: found.end('unit')]}".strip()
    unit = _OF_FRACTION.sub("", found["unit"]) or symbol["unit"] or inner_unit
    percent, is_fraction = bool(PERCENT.fullmatch(unit.strip())), quantity in "wxy"
    relative = "r" in (symbol["index"] or "") or of.casefold().startswith("ln") or (percent and not is_fraction)
    # Of all signs, a unit may only hold those between its parts. Others may make it a formula, as in 0.02·x + 0.001.
    known = not re.search(r"[+=]|^[·⋅×-]", unit) and plain_unit(unit) in ({""} if relative else factors)
    if not (percent or known) or (percent and quantity in ("T_K", "sle") and not symbol["index"]):
        return Statement(text, quantity, doubt="its unit is not known" if unit else "its unit is missing")
    if cell.may_be_thousands and plain_unit(unit) == "pa":
        return Statement(text, quantity, doubt="it may have a decimal mark or a thousands separator")
    if symbol["u"] == "U" and math.isnan(coverage):
        return Statement(text, quantity, doubt="it is expanded, and needs one coverage factor; add 'k = 2'")
    in_hundreds = percent or (symbol["scale"] or "").startswith("100")
    factor = 0.01 if in_hundreds else 1.0 if relative else factors[plain_unit(unit)]
    amount = factor * cell.value / (coverage if symbol["u"] == "U" else 1.0)
    if relative and amount >= 1 or is_fraction and not relative and factor == 1 and amount > CLOSURE_LIMIT:
        return Statement(text, quantity, doubt="it is so large that it may be in percent; write ± in the cells")
    return Statement(text, quantity, amount, relative, is_fraction and not relative and found["unit"] == "%")


def statements_in(text: str, coverage: float) -> Iterator[Statement]:
    """In 'u(x) = u(y) = 0.001', both have that figure."""
    text = _mended(text)
    symbols, rests = list(SYMBOL.finditer(text)), list[str]()
    for symbol, end in reversed(list(zip(symbols, [*(one.start() for one in symbols), len(text)][1:], strict=True))):
        rest = text[symbol.end() : end]
        rests.append(rests[-1] if rests and rest.strip() == "=" else rest)
    found = (_statement(symbol, rest, coverage) for symbol, rest in zip(symbols, reversed(rests), strict=True))
    yield from filter(None, found)


def under_header(header: str, cell: str) -> str:
    """The statement that a cell makes in a column such as 'u(w)' or 'U(T) (K)'."""
    unbracketed = re.sub(r"(?<=\)) ?[(\[](.*)[)\]]$", r" \1", tidy(header))
    return SYMBOL.sub(lambda symbol: f"{symbol[0]} = {cell} ", unbracketed, 1)


@dataclass
class Notes:
    """A table's rows of text, which all of its sections share. Ask nothing of it before the table has ended."""

    texts: dict[int, str] = field(default_factory=dict)  # by row

    @cached_property
    def coverage(self) -> float:
        """The factor of its expanded uncertainties, or NaN unless it states just one."""
        text = " ".join(map(_mended, self.texts.values()))
        factors = {float(one.replace(",", ".")) for one in _COVERAGE.findall(text)}
        factors = factors or {COVERAGE_AT_PCT.get("".join(one), math.nan) for one in _LEVEL.findall(text)}
        return factor if len(factors) == 1 and (factor := factors.pop()) >= 1 else math.nan

    @cached_property
    def statements(self) -> list[tuple[int, Statement]]:
        """With their rows. Of several that differ only in their figure, the largest."""
        largest: dict[tuple[object, ...], tuple[int, Statement]] = {}
        for row, text in self.texts.items():
            for one in statements_in(text, self.coverage):
                key = one.quantity, one.relative, one.needs_percent_table, one.doubt
                if key not in largest or one.amount > largest[key][1].amount:
                    largest[key] = row, one
        return list(largest.values())
