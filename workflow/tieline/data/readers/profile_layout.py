"""Where the names and amounts of fuels' profiles stand in a table, and what its headers say of them."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tieline.compounds.ester_labels import LIKE_A_NAME, UNNAMED, is_ester, is_twofold
from tieline.data.readers.cells import is_number, parse_cell, tidy
from tieline.data.readers.grids import Line
from tieline.data.readers.header_rows import heading_of, holds_units
from tieline.data.readers.units import bases_named, share_in
from tieline.errors import InputError
from tieline.text import LocatedError

_MOLAR_MASS = re.compile(r"\bk?g ?[/.·]? ?mol|mol(ar|ecular|\.)? (mass|weight|wt)|\bmw\b", re.IGNORECASE)
_NO_AMOUNT = re.compile(
    r"(?i)\b(r?sd|s\.d|std|stdev|cv|dp|height|rt|time|peak)\b|deviation|desvio|\berro|uncertaint|^(±|\+/-)"
)
_ASIDE = re.compile(r"(?<=[\w%]) ?(\([^()]*\)|±.*|\+/-.*)")  # as in "mean (SD)"
_HEADS_NAMES = re.compile(r"(?i)^$|\b(acids?|esters?|fames?|name|compound|sample)\b")  # beside samples' numbers
_MOST_ROWS_ABOVE, _MOST_ROWS = 100, 200


class Entry(NamedTuple):
    row: int
    name: str
    amount: str
    beside: Sequence[str] = ()  # the cells of its line


class Profile(NamedTuple):
    sample: str
    entries: list[Entry]
    title: str  # of the amounts
    heading: list[str]  # the cells above the entries


def bases_in(title: str) -> list[str]:
    """mass, mole, both or neither. Words count before a bare symbol, as in 'x (wt%)'."""
    title = re.sub(r"(?i)\bg/100 ?g", "mass", _MOLAR_MASS.sub("", title))
    symbol = re.match(r"(?i)(?:100 ?)?([wx])\b", title)
    return [one for one in bases_named(title) if one != "volume"] or (
        [{"w": "mass", "x": "mole"}[symbol[1].lower()]] if symbol else []
    )


def _names_rejoined(line: Line) -> Line:
    """Where spaces part the cells, they part the words of a name too."""
    words = (line.text or " ".join(line.cells[:1]) * (len(line.cells) == 1)).split()
    first = next((k for k, word in enumerate(words) if is_number(word)), 0)
    return line._replace(cells=[" ".join(words[:first]), *words[first:]]) if first else line


def _across(above: Sequence[Line], header: Line, body: Sequence[Line], names: Sequence[int]) -> Iterator[Profile]:
    """With the esters as headers and a fuel on each line. The other columns describe it."""
    units = [cell for line in body[:1] if holds_units(line) for cell in line.cells]
    own = [
        k
        for k, name in enumerate(header.cells)
        if k in names or LIKE_A_NAME.search(name) or (name and UNNAMED.fullmatch(name))
    ]
    heading = [cell for line in above for cell in line.cells] + header.cells[: own[0]]
    for line in (line for line in body if any(is_number(line.cell(k)) for k in own)):
        labels = [cell for cell in line.cells[: own[0]] if cell]
        if labels and labels[0].casefold() in ("total", "sum"):
            continue
        title = " ".join([*heading, *labels, *units, *(header.cell(k) for k in own if share_in(header.cell(k)))])
        yield Profile(
            " ".join(labels[:2]) or f"row {line.row}",
            [Entry(line.row, header.cell(k), line.cell(k)) for k in own],
            title,
            heading,
        )


def _is_whole(body: Sequence[Line], column: int, of_names: int) -> bool:
    cells = (parse_cell(line.cell(column)) for line in body if is_ester(tidy(line.cell(of_names))))
    total = sum(cell.value for cell in cells if cell and cell.value > 0)
    return any(0.8 <= total / whole <= 1.05 for whole in (1, 100))


def _down(above: Sequence[Line], body: Sequence[Line], of_names: int, file: str) -> Iterator[Profile]:
    """With an ester on each line, and a fuel in each column of amounts."""
    if len(body) > _MOST_ROWS:
        raise LocatedError(file, None, f"{len(body):,} lines are more than the limit of {_MOST_ROWS}")
    at = max((k for k, line in enumerate(above) if not holds_units(line)), default=len(above) - 1)
    last = above[at] if above else Line(0, [])
    header, name = heading_of(above[:at], last, above[at + 1 :]).texts, last.cell(of_names)
    is_entry = LIKE_A_NAME.search(name) or (len(header) == len(body[0].cells) and not _HEADS_NAMES.search(name))
    if is_entry and any(map(is_number, header)):
        raise LocatedError(file, last.row, f"{name!r} is not a fatty ester")
    numbers = [(k, cell) for line in body for k, cell in enumerate(line.cells) if k != of_names and is_number(cell)]
    if not (columns := sorted({k for k, _ in numbers})):
        raise LocatedError(file, body[0].row, "no amounts are given")
    if (
        len(columns) > 1
        and columns[-1] >= len(header) > 1
        and not any(re.search(r"\d[.,]\d", cell) for _, cell in numbers)
    ):
        row = next(line.row for line in body if any(map(is_number, line.cells[len(header) :])))
        raise LocatedError(file, row, "more numbers than headers; with decimal commas, part the cells by semicolons")
    titles = dict(enumerate(header if not last.text or len(header) == len(body[0].cells) else ()))
    for wanted in (
        lambda k, title: not _MOLAR_MASS.search(title) and not _NO_AMOUNT.search(_ASIDE.sub("", title)),
        lambda k, title: _is_whole(body, k, of_names),
        lambda k, title: "mass" in bases_in(title),
        lambda k, title: bases_in(title),
        lambda k, title: share_in(title) or not re.search("(?i)area|conc|amount", title),
    ):
        columns = [k for k in columns if wanted(k, titles.get(k, ""))] or columns
    heading = [cell for line in above for cell in line.cells]
    # Where a column's own header states no basis, the other text above may.
    around = [text for k, text in enumerate(header) if k not in titles or k not in dict(numbers)]
    around += [cell for line in above[:at] for cell in line.cells if share_in(cell)]
    for k in columns:
        entries = [Entry(line.row, line.cell(of_names), line.cell(k), line.cells) for line in body]
        entries = [one for one in entries if one.amount or is_ester(tidy(one.name))]
        title = titles.get(k, "")
        yield Profile(title or f"column {k + 1}", entries, title if bases_in(title) else " ".join(around), heading)


def profiles_in(grid: Sequence[Line], file: str) -> list[Profile]:
    lines = [_names_rejoined(line) for line in grid if not line.cells[0].startswith("#")]
    for start, line in enumerate(lines[:_MOST_ROWS_ABOVE]):
        names = [k for k, cell in enumerate(line.cells) if cell and is_ester(tidy(cell))]
        is_header = len(names) > 1 and not any(map(is_number, line.cells))
        if is_header and (found := list(_across(lines[:start], line, lines[start + 1 :], names))):
            return found
        if names and (start + 1 == len(lines) or any(parse_cell(cell) for cell in line.cells if cell)):
            # A name with its shorthand gives way to a column that may tell the alcohol too.
            of_names = min(names, key=lambda k: is_twofold(tidy(line.cells[k])))
            return list(_down(lines[:start], lines[start:], of_names, file))
    raise InputError("no line names a fatty ester; write lines such as 'C18:1,61.5' or 'methyl oleate,61.5'")
