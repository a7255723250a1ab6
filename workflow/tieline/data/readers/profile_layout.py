"""Where the names and amounts of a fuel's profile stand in its table, and what its headers say of them."""

import re
from collections.abc import Sequence
from itertools import chain, zip_longest
from pathlib import Path
from typing import NamedTuple

from tieline.data.readers.cells import is_number
from tieline.data.readers.grids import Line, sheet_grids, text_grid
from tieline.data.readers.profile_names import UNNAMED, is_ester, is_twofold
from tieline.errors import InputError
from tieline.text import LocatedError, decode, read_bytes

_MAX_BYTES = 2_000_000
_MOLAR_MASS = re.compile(r"\bk?g ?[/.·]? ?mol|mol(ar|ecular|\.)? (mass|weight|wt)|\bmw\b", re.IGNORECASE)
_SPREAD = re.compile(r"\b(r?sd|s\.d|std|stdev|cv|dp)\b|deviation|desvio|\berro|uncertaint|^(±|\+/-)", re.IGNORECASE)
_ASIDE = re.compile(r"(?<=[\w%]) ?(\([^()]*\)|±.*|\+/-.*)")  # as in "mean (SD)"
# Words count before a bare symbol, as in "x (wt%)".
_BASES = (
    {"mass": r"mass|weight|\bwt\b|\bm/m\b|\bw/w\b|\bg/100 ?g", "mole": r"\bmol(e|ar)?\b"},
    {"mass": r"^(100 ?)?w\b", "mole": r"^(100 ?)?x\b"},
)
_SHARE = re.compile(r"%|percent|fraction", re.IGNORECASE)
_LIKE_A_NAME = re.compile(r"c ?\d+:\d|ic acid|ethyl \S+ate", re.IGNORECASE)


class Entry(NamedTuple):
    row: int
    name: str
    amount: str
    beside: Sequence[str] = ()  # the cells of its line


class Layout(NamedTuple):
    entries: list[Entry]
    title: str  # of the amounts
    heading: list[str]  # the cells above the entries


def bases_in(title: str) -> list[str]:
    """mass, mole, both or neither."""
    title = _MOLAR_MASS.sub("", title)
    found = ([basis for basis, words in tier.items() if re.search(words, title, re.IGNORECASE)] for tier in _BASES)
    return next(filter(None, found), [])


def _lines(path: Path) -> list[Line]:
    raw = read_bytes(path, _MAX_BYTES)
    if not raw.startswith(b"PK\3\4"):
        lines = text_grid(decode(raw), str(path))
    elif len(sheets := [lines for _, lines in sheet_grids(raw, str(path))]) != 1:
        raise InputError(f"a profile must be the only sheet of its workbook, which has {len(sheets)}")
    else:
        lines = sheets[0]
    return [_names_rejoined(line) for line in lines if not line.cells[0].startswith("#")]


def _names_rejoined(line: Line) -> Line:
    """Where spaces part the cells, they part the words of a name too."""
    words = (line.text or " ".join(line.cells[:1]) * (len(line.cells) == 1)).split()
    first = next((k for k, word in enumerate(words) if is_number(word)), 0)
    return line._replace(cells=[" ".join(words[:first]), *words[first:]]) if first else line


def _width(cells: Sequence[str]) -> int:
    return max((k + 1 for k, cell in enumerate(cells) if cell), default=0)


def _across(body: Sequence[Line], first: int, path: Path) -> tuple[list[Entry], str]:
    """With the esters as headers. The columns before them label the sample."""
    if len(body) != 2:
        raise LocatedError(path, body[0].row, "with the esters as headers, there must be one row of amounts")
    pairs = list(zip_longest(body[0].cells, body[1].cells, fillvalue=""))
    for k, (name, amount) in enumerate(pairs[:first]):
        if is_number(amount) and (_LIKE_A_NAME.search(name) or UNNAMED.fullmatch(name)):
            first = min(first, k)
    return [Entry(body[1].row, *pair) for pair in pairs[first:] if any(pair)], " ".join(chain(*pairs[:first]))


def _refuse_cut_decimals(header: Line, body: Sequence[Line], path: Path) -> None:
    if any(re.search(r"\d[.,]\d", cell) for line in body for cell in line.cells if is_number(cell)):
        return
    for line in body:
        if any(map(is_number, line.cells[len(header.cells) :])):
            why = "more numbers than headers; with decimal commas, part the cells by semicolons"
            raise LocatedError(path, line.row, why)


def _amounts_column(header: Line, body: Sequence[Line], of_names: int, path: Path) -> int:
    numeric = sorted({k for line in body for k, cell in enumerate(line.cells) if k != of_names and is_number(cell)})
    if len(numeric) > 1 and _width(header.cells) > 1:
        _refuse_cut_decimals(header, body, path)
    for wanted in (
        lambda title: not _MOLAR_MASS.search(title) and not _SPREAD.search(_ASIDE.sub("", title)),
        lambda title: "mass" in bases_in(title),
        bases_in,
        _SHARE.search,
    ):
        numeric = [k for k in numeric if wanted(header.cell(k))] or numeric
    if len(numeric) != 1:
        what = "keep one column of amounts, or head it 'mass %' or 'mole %'" if numeric else "no amounts are given"
        raise LocatedError(path, body[0].row, what)
    return numeric[0]


def _down(above: Line, body: Sequence[Line], of_names: int, path: Path) -> tuple[list[Entry], str]:
    """With an ester on each line."""
    header = above.cells
    name, as_wide = above.cell(of_names), _width(header) == _width(body[0].cells)
    like_an_entry = as_wide or len(header) == len(body[0].cells) or _LIKE_A_NAME.search(name)
    if name and like_an_entry and any(map(is_number, header)):
        raise LocatedError(path, above.row, f"{name!r} is not a fatty ester")
    column, entries = _amounts_column(above, body, of_names, path), []
    for line in body:
        name, amount = line.cell(of_names), line.cell(column)
        entries += [Entry(line.row, name, amount, line.cells)] if amount or is_ester(name) else []
    # Spaces may have parted one header into several.
    aligned = column < len(header) and (not above.text or len(header) == len(body[0].cells))
    if aligned and (bases_in(header[column]) or len(header) == len(body[0].cells)):
        return entries, header[column]
    others = {k for k, cell in enumerate(body[0].cells) if aligned and k != column and is_number(cell)}
    return entries, " ".join(text for k, text in enumerate(header) if k not in others)


def read_layout(path: Path) -> Layout:
    lines = _lines(path)
    start = next((k for k, line in enumerate(lines[:30]) if any(map(is_ester, line.cells[:10]))), None)
    if start is None:
        raise InputError("no line names a fatty ester; write lines such as 'C18:1,61.5' or 'methyl oleate,61.5'")
    body, heading = lines[start:], [cell for line in lines[:start] for cell in line.cells]
    names = [k for k, cell in enumerate(body[0].cells) if cell and is_ester(cell)]
    if len(names) > 2 and not any(map(is_number, body[0].cells)):
        entries, title = _across(body, names[0], path)
        return Layout(entries, title, [*heading, *body[0].cells[: names[0]]])
    # A name with its shorthand gives way to a column that may tell the alcohol too.
    of_names = min(names, key=lambda k: is_twofold(body[0].cells[k]))
    return Layout(*_down(lines[start - 1] if start else Line(0, []), body, of_names, path), heading)
