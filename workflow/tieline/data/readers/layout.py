"""What each column of a table holds, from its header and the rows just above and below it."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from tieline.data.readers.cells import is_number, tidy
from tieline.data.readers.grids import Line
from tieline.data.readers.headers import (
    CALCULATED,
    EXPERIMENTAL,
    MAX_HEADER_CHARACTERS,
    Header,
    is_measured,
    parse_header,
    phase_of,
    under_phase,
)

_FIELDS = {"feed": "feed", "I": "first", "II": "second", "liquid": "first", "vapour": "second", "": "first"}
_FIELDS |= {"binodal": "first"}
_SCALE = re.compile(r"[(\[]?([x×·⋅*] ?10\S*|10(\^-?\d|⁻?[²³⁴⁵⁶]))[)\]]?")
_PERCENT = re.compile(r"[(\[/]?((wt|mass|mol)\.? ?)?%[)\]]?", re.IGNORECASE)
_NOT_A_HEADER = (
    "the header is not understood. A composition needs its basis: w(ethanol) I for a mass fraction, x(ethanol) I for a "
    "mole fraction, 100w(ethanol) I for percent. Others are such as T/K, t/°C, P/kPa, rho/(kg/m3). "
    "To skip the column, list it under ignore_columns in paper.yaml"
)


@dataclass(frozen=True)
class Column:
    index: int
    text: str
    header: Header
    field: str = ""  # of a fraction: first, second or feed

    def says(self, fault: str) -> str:
        """A message that names the column as a spreadsheet does."""
        letters, number = "", self.index + 1
        while number:
            number, letter = divmod(number - 1, 26)
            letters = chr(65 + letter) + letters
        return f"column {self.index + 1} ({letters}, {self.text[:80]!r}): {fault}"


@dataclass(frozen=True)
class Layout:
    row: int
    columns: tuple[Column, ...]
    faults: tuple[str, ...]
    has_two_liquids: bool
    used_rows: tuple[int, ...]

    def of(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.header.role in roles]


def looks_like_header(line: Line) -> bool:
    filled = [cell for cell in line.cells if cell]
    known = sum(parse_header(cell) is not None for cell in filled)
    return (
        len(filled) > 1
        and any(map(is_measured, filled))
        and 2 * known >= len(filled)
        and not any(map(is_number, filled))
    )


def _with_neighbours(line: Line, above: Line | None, below: Line | None) -> list[str]:
    """A header can stand one row higher, beside the phases' names, and its unit one row lower."""
    texts = list(line.cells)
    if line.text:
        leading = (above.text.split() if above else [])[:2]
        return [word for word in leading if (header := parse_header(word)) and header.unit] + texts
    for index, text in enumerate(above.cells if above else ()):
        texts += [""] * (index + 1 - len(texts))
        if text and not texts[index] and parse_header(text):
            texts[index] = text
        elif is_measured(text) and not is_measured(texts[index]) and is_measured(f"{text} {texts[index]}"):
            texts[index] = f"{text} {texts[index]}"
        elif _SCALE.fullmatch(text) and is_measured(texts[index]) and not texts[index][0].isdigit():
            texts[index] = f"{text} {texts[index]}" if text[0].isdigit() else f"{texts[index]} {text}"
    for index, text in enumerate(below.cells[: len(texts)] if below else ()):
        texts[index] = f"{texts[index]} {text}".strip() if text.strip("-[]() ") else texts[index]
    return texts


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
    other_kind = any(header.kind or header.phase == "vapour" for header in measured)
    phases = _phases_from_above(bare, above) if above and bare and not _is_title(above) and not other_kind else {}
    # w21 is component 2 in the phase that is rich in 1.
    paired = bare and all(isinstance(one.header.component, int) and one.header.component > 10 for one in bare)
    changed = []
    for column in columns:
        header = under_phase(column.header, phases[column.index]) if column.index in phases else column.header
        if paired and column in bare and header.role == "fraction":
            component, rich = divmod(int(header.component), 10)
            header = replace(header, component=component, phase=header.phase or f"rich in {rich}")
        changed.append(replace(column, header=Header("ignored") if header.phase == "calculated" else header))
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


def _holds_units(below: Line, line: Line) -> bool:
    """One cell alone is a subheading, unless it is a scale that the header above it lacks."""
    filled = [(index, text) for index, text in enumerate(below.cells) if text]
    if below.text or any("=" in text for _, text in filled):
        return False
    (index, text), *others = filled
    header = line.cell(index)
    role = own.role if (own := parse_header(header)) and not re.search(r"^\d|%", header) else ""
    scaled = ("fraction", "value", "P_Pa") if _SCALE.fullmatch(text) else ("fraction",) * bool(_PERCENT.fullmatch(text))
    return bool(others) or role in scaled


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
    faults = []
    if len(liquids) > 2:
        names = ", ".join(map(repr, liquids))
        faults.append(
            f"the columns name {len(liquids)} phases ({names}); a tie line has two, and its mixture is 'feed'"
        )
    elif len(liquids) == 1 and not any(column.header.role == "faulty" for column in columns):
        faults.append(f"only the phase {liquids[0]!r} is given; a tie line needs the columns of both phases")
    elif liquids:
        unplaced = [column for column in fractions if column.header.phase in ("", "liquid", "vapour", "binodal")]
        faults += [column.says("say which phase this is: add I, II or feed") for column in unplaced]
    for column in fractions:
        if column.header.basis != fractions[0].header.basis:
            faults.append(column.says(f"its basis is not that of {fractions[0].text!r}; use only w or only x and y"))
            break
    placed = [replace(one, field=fields.get(one.header.phase, "")) if one in fractions else one for one in columns]
    return placed, faults, bool(liquids)


def read_layout(line: Line, above: Line | None, below: Line | None, ignored: Collection[str]) -> Layout:
    """`ignored` holds headers in lower case."""
    below = below if below and _holds_units(below, line) else None
    columns = []
    for index, text in enumerate(_with_neighbours(line, above, below)):
        header = Header("ignored") if tidy(text).casefold() in ignored else parse_header(text)
        unknown = Header("faulty", fault=_NOT_A_HEADER) if text else Header("blank")
        columns.append(Column(index, text, header or unknown))
    columns, used_above = _with_phases(columns, above)
    columns = columns if used_above or _is_title(above) else _without_calculated(columns, above)
    columns, faults, has_two_liquids = _placed(_one_basis(columns))
    seen = set()
    for column in columns:
        header = column.header
        key = header.role, header.role == "value" and header.kind, header.phase, str(header.component).casefold()
        if header.role == "faulty":
            faults.append(column.says(header.fault))
        elif key in seen and header.role not in ("ignored", "blank", "uncertainty"):
            mend = "; name each phase, in the header or in a row above it" if header.role == "fraction" else ""
            faults.append(column.says(f"this column is given twice{mend}"))
        seen.add(key)
    used = [line, *([above] if above and used_above else []), *([below] if below else [])]
    return Layout(line.row, tuple(columns), tuple(faults), has_two_liquids, tuple(one.row for one in used))
