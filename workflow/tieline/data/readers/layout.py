"""What each column of a table holds, from its header and the rows just above and below it."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from tieline.data.questions import asking
from tieline.data.readers.cells import parse_cell
from tieline.data.readers.description import column_key
from tieline.data.readers.grids import Line
from tieline.data.readers.header_rows import Heading
from tieline.data.readers.headers import (
    CALCULATED,
    EXPERIMENTAL,
    MAX_HEADER_CHARACTERS,
    NOT_UNDERSTOOD,
    Header,
    is_measured,
    parse_header,
    phase_of,
    with_unit,
)
from tieline.data.readers.units import SHARE, Share, one_share
from tieline.data.validation import CLOSURE_LIMIT

_FIELDS = {"feed": "feed", "I": "first", "II": "second"} | dict.fromkeys(("", "liquid", "binodal"), "first")
_FIELDS |= {"vapour": "vapour"}
_OF_ALL_COLUMNS = re.compile(rf"(\bin |[(\[])({SHARE.pattern})(?! of| ?[=\d])", re.IGNORECASE)


@dataclass(frozen=True)
class Column:
    index: int
    text: str
    header: Header
    key: str = ""  # under `columns` in paper.yaml: its header or, where that does not tell it, its number
    is_given: bool = False  # its meaning comes from there
    field: str = ""  # of a fraction: first, second, vapour or feed

    def says(self, fault: str) -> str:
        return about([self], fault)


def about(columns: Sequence[Column], fault: str, meaning: str = "", **more: Any) -> str:
    """One message, which names the columns as a spreadsheet does. With a `meaning`, it asks for theirs."""
    names = []
    for column in columns:
        letters, number = "", column.index + 1
        while number:
            number, letter = divmod(number - 1, 26)
            letters = chr(65 + letter) + letters
        names.append(f"column {column.index + 1} ({letters}, {column.text[:80]!r})")
    told = f"{', '.join(names)}: {fault}"
    return asking(told, columns={one.key: meaning for one in columns}, **more) if meaning else told


@dataclass(frozen=True)
class Layout:
    row: int
    columns: tuple[Column, ...]
    faults: tuple[str, ...]
    has_two_liquids: bool
    used_rows: tuple[int, ...]

    def of(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.header.role in roles]


def _runs(columns: list[Column]) -> list[list[Column]]:
    """A new phase begins where a component comes again, or its number falls."""
    runs: list[list[Column]] = []
    for column in columns:
        own, earlier = column.header.component, [one.header.component for one in runs[-1]] if runs else []
        falls = earlier and isinstance(own, int) and isinstance(earlier[-1], int) and own < earlier[-1]
        if not runs or own in earlier or (falls and len({one.header.component for one in columns}) * 2 > len(columns)):
            runs.append([])
        runs[-1].append(column)
    return runs


def _names_in(above: Line) -> Iterator[list[str]]:
    """The ways to read a row as names of phases."""
    if not above.text:
        yield [cell for cell in above.cells if cell and not parse_header(cell)]
        return
    words = [word for word in above.text[:MAX_HEADER_CHARACTERS].split() if not is_measured(word)]
    yield [part for part in re.split(r"\s{2,}|\t", above.text.strip()) if not is_measured(part)]
    text = " ".join(words)
    feed = r"(?:feed|overall|global|initial)(?: (?:composition|mixture))?(?: \(\w+\))?"
    yield re.findall(rf"(?i){feed}|\S.*? (?:phase|layer)\b(?: \(\w+\))?|\S.*", text)
    yield re.findall(rf"(?i)composi\S+ global|{feed}|(?:phase|fase) .+?(?= (?:phase|fase) |$)|\S.*", text)
    yield re.findall(rf"(?i){feed}|\S+", text)


def _phases_from_above(columns: list[Column], above: Line) -> dict[int, str]:
    """By place, as merged cells leave them; failing that, one name for each run of components."""
    if not above.text:
        names, name = {}, ""
        for index in range(columns[-1].index + 1):
            text = above.cell(index)
            name = text if text and not parse_header(text) or phase_of(text) == "calculated" else name
            names[index] = name
        placed = {(names[column.index], column.header.component) for column in columns}
        if names[columns[0].index] and len(placed) == len(columns) and len({name for name, _ in placed}) > 1:
            return {column.index: names[column.index] for column in columns}
    runs = _runs(columns)
    for listed in _names_in(above):
        if len(listed) == len(runs) > 1 and len(set(map(len, runs))) == 1:
            return {column.index: name for name, run in zip(listed, runs, strict=True) for column in run}
    return {}


def _is_title(line: Line | None) -> bool:
    return bool(line and re.match(r"(?i)\W*tab(le|ela)", "".join(line.cells)))


def _with_phases(columns: list[Column], above: Line | None) -> tuple[list[Column], bool]:
    """Also whether the row above gave the phases."""
    fractions = [column for column in columns if column.header.role == "fraction"]
    bare = [column for column in fractions if re.fullmatch("[a-h]?", column.header.phase)]
    measured = [column.header for column in columns if column.header.role != "uncertainty"]
    other_kind = any(header.kind or header.phase == "vapour" for header in measured if header.role != "faulty")
    phases = _phases_from_above(bare, above) if above and bare and not _is_title(above) and not other_kind else {}
    # w21 is component 2 in the phase that is rich in 1.
    paired = bare and all(isinstance(one.header.component, int) and one.header.component > 10 for one in bare)
    changed = []
    for column in columns:
        header = (
            with_unit(column.header, re.sub(r"(?<=[a-z]{2})/(?=[a-z]{4})", " ", phases[column.index]))
            if column.index in phases
            else column.header
        )
        if paired and column in bare and header.role == "fraction":
            component, rich = divmod(int(header.component), 10)
            header = replace(header, component=component, phase=header.phase or f"rich in {rich}")
        changed.append(replace(column, header=header))
    return changed, bool(phases)


def _without_calculated(columns: list[Column], above: Line | None) -> list[Column]:
    """Under a row that parts 'experimental' from 'calculated', which reaches as far as the headers repeat."""
    if not above or above.text or not any(EXPERIMENTAL.search(text) for text in above.cells):
        return columns
    changed, text = [], ""
    for column in columns:
        repeats = any(column.header == earlier.header for earlier in columns[: column.index])
        text = above.cell(column.index) or text * repeats
        calculated = CALCULATED.fullmatch(text.removesuffix(" values").rstrip("."))
        changed.append(replace(column, header=Header("ignored")) if calculated else column)
    return changed


def _one_basis(columns: list[Column]) -> list[Column]:
    """Of a table that prints every composition on both bases, the first counts."""
    places: dict[str, set[tuple[str, str | int]]] = {}
    for header in (column.header for column in columns if column.header.role == "fraction"):
        places.setdefault(header.basis, set()).add((header.phase, header.component))
    if len(places) < 2 or places["mass"] != places["mole"]:
        return columns
    return [replace(one, header=Header("ignored")) if one.header.basis == list(places)[1] else one for one in columns]


def _placed(columns: list[Column]) -> tuple[list[Column], list[str], bool]:
    """Phases with names of their own are I and II in the order of their columns."""
    fractions = [column for column in columns if column.header.role == "fraction"]
    phases = list(dict.fromkeys(column.header.phase for column in fractions))
    liquids = [phase for phase in phases if phase not in ("", "feed", "liquid", "vapour", "binodal")]
    free = [field for phase, field in (("I", "first"), ("II", "second")) if phase not in liquids]
    fields = _FIELDS | dict(zip((phase for phase in liquids if phase not in _FIELDS), free, strict=False))
    faults, which = [], "<the same, followed by I, II or feed>"
    if len(liquids) > 2:
        counts = Counter(column.header.phase for column in fractions)
        odd = [one for one in fractions if counts[one.header.phase] == min(map(counts.__getitem__, liquids))]
        names = ", ".join(map(repr, liquids))
        faults.append(about(odd, f"a tie line has two phases and a feed, but the headers name {names}", which))
    elif len(liquids) == 1 and not any(column.header.role == "faulty" for column in columns):
        faults.append(about(fractions, f"only the phase {liquids[0]!r} is given", NOT_UNDERSTOOD.meaning))
    elif liquids and (unplaced := [one for one in fractions if one.header.phase in ("", "liquid", "binodal")]):
        faults.append(about(unplaced, "beside two liquids, its phase is not named", which))
    if others := [one for one in fractions if one.header.basis != fractions[0].header.basis]:
        faults.append(about(others, f"its basis is not that of {fractions[0].text!r}; a table can have only one"))
    placed = [replace(one, field=fields.get(one.header.phase, "")) if one in fractions else one for one in columns]
    return placed, faults, bool(liquids)


def _in_context(text: str, spanning: str, share: Share | None, is_known: Callable[[str], bool]) -> Header:
    """A bare name or phase, with what spans it, or with the basis that the text around the table states."""
    for words in (spanning, share.words if share else ""):
        header = parse_header(f"{text}, {words}", True) if words else None
        if header and header.role == "fraction" and is_known(str(header.component)):
            return header
    return NOT_UNDERSTOOD


def _under_title(columns: list[Column], titles: Sequence[str], rows: Sequence[Line]) -> list[Column]:
    """A title's 'in mass %' holds for symbols too, if the numbers bear it out. Another basis is a fault."""
    if not any(map(_OF_ALL_COLUMNS.search, titles)) or not (share := one_share(titles)):
        return columns
    plain = [one for one in columns if one.header.role == "fraction" and one.header.factor == 1 and not one.is_given]
    cells = (parse_cell(row.cell(one.index)) for one in plain for row in rows if len(row.cells) == len(columns))
    in_percent = any(cell and cell.value > 1 + CLOSURE_LIMIT for cell in cells)
    if not in_percent and any(one.header.basis == share.basis for one in columns):
        return columns
    changed = {one: replace(with_unit(one.header, share.words), phase=one.header.phase) for one in plain}
    return [replace(one, header=changed.get(one, one.header)) for one in columns]


def _faults_of_headers(columns: list[Column]) -> list[str]:
    """One for each cause, with all its columns."""

    def held(header: Header) -> tuple[object, ...]:
        return header.role, header.role == "value" and header.kind, header.phase, str(header.component).casefold()

    times, faulty = Counter(held(one.header) for one in columns), defaultdict(list)
    for column in columns:
        if column.header.role == "faulty":
            faulty[column.header.fault, column.header.meaning].append(column)
        elif times[held(column.header)] > 1 and column.header.role not in ("ignored", "blank", "uncertainty"):
            faulty["these hold the same; name each phase, or skip a repeat", NOT_UNDERSTOOD.meaning].append(column)
    return [about(own, *why) for why, own in faulty.items()]


def read_layout(
    heading: Heading,
    titles: Sequence[str],
    rows: Sequence[Line],
    meanings: Mapping[str, str],
    is_known: Callable[[str], bool],
) -> Layout:
    """`meanings` are paper.yaml's, by header or number. `rows` are the first rows of data."""
    line, above, columns = heading.line, heading.above, []
    share, times = one_share([*heading.spanning, *titles]), Counter(map(column_key, heading.texts))
    width = max(len(heading.texts), *(len(row.cells) for row in rows if str(len(row.cells)) in meanings), 0)
    for index, text in enumerate(heading.texts + [""] * (width - len(heading.texts))):
        keys = str(index + 1), column_key(text), column_key(line.cell(index))
        meant = next((meanings[key] for key in keys if key in meanings), "")
        header = Header("ignored") if meant == "ignore" else parse_header(meant or text, True)
        header = header or (_in_context(text, heading.spans(index), share, is_known) if text else Header("blank"))
        is_plain = text and times[column_key(text)] == 1 and not text.isdigit()
        columns.append(Column(index, text, header, " ".join(text.split()) if is_plain else keys[0], bool(meant)))
    columns, used_above = _with_phases(columns, above)
    columns = columns if used_above or _is_title(above) else _without_calculated(columns, above)
    columns, faults, has_two_liquids = _placed(_one_basis(_under_title(columns, titles, rows)))
    faults += _faults_of_headers(columns)
    used = [*heading.rows, *([above.row] if above and used_above else [])]
    return Layout(line.row, tuple(columns), tuple(faults), has_two_liquids, tuple(used))
