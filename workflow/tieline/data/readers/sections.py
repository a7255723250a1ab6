"""Part a grid's titles, headers and footnotes from its rows of data."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import takewhile

import numpy as np

from tieline.data.readers.captions import Caption
from tieline.data.readers.cells import is_number, parse_cell
from tieline.data.readers.grids import Line
from tieline.data.readers.header_rows import heading_of, holds_units, looks_like_header
from tieline.data.readers.headers import CALCULATED, EXPERIMENTAL, is_measured, parse_header
from tieline.data.readers.layout import Layout, read_layout
from tieline.data.readers.statements import Notes

_TITLE = re.compile(r"(?i)\W*tab(?!ul|.*(contin(?!uous)|\bcont'?d?\b))")
_GARBLED = re.compile(r"\d.*|[-+]?[OoIl]*[.,\d][\dOoIl.,]*")  # a scan gives letters for digits
_SAMPLE_ROWS = 50


@dataclass
class Section:
    """The rows under one header, each with what the captions above it say."""

    layout: Layout
    lines: list[Line] = field(default_factory=list)
    captions: list[Caption] = field(default_factory=list)
    notes: Notes = field(default_factory=Notes)

    def labelled_calculated(self) -> set[int]:
        """The places of the rows that a column of notes calls calculated, where it calls others experimental."""
        found = set()
        for column in self.layout.of("ignored", "blank"):
            notes = [line.cell(column.index).rstrip(".") for line in self.lines]
            if any(map(EXPERIMENTAL.fullmatch, notes)):
                found |= {i for i, note in enumerate(notes) if CALCULATED.fullmatch(note)}
        return found


def _is_data(line: Line, header: Line | None) -> bool:
    """In doubt a row under a header is data, so that its faults are reported."""
    filled = [cell for cell in line.cells if cell]
    if len(filled) == 1:
        return header is not None and _is_lone_number(line)
    if all("=" in cell for cell in filled) or filled[0].endswith(("=", ":")):
        return False
    n_numbers = sum(map(is_number, filled))
    mostly_numbers = n_numbers > 1 and 2 * n_numbers >= len(filled)
    if header is None or n_numbers == len(filled):
        return mostly_numbers
    if len(filled[0].split()) > 3 or filled[0].startswith("#") or is_measured(filled[0]):
        # Prose, perhaps cut at its commas; or else a long name in a column of names.
        has_names = (first := parse_header(header.cells[0])) is not None and first.role in ("system", "solute")
        return (mostly_numbers or (has_names and n_numbers > 0)) and len(line.cells) >= len(header.cells)
    if n_numbers:
        return True
    garbled = [cell for cell in filled if _GARBLED.fullmatch(cell) and not re.search("[A-Za-z]{4}", cell)]
    return (
        2 * len(garbled) > len(filled)
        and len(line.cells) >= len(header.cells)
        and not (looks_like_header(line) or holds_units(line))
    )


def _header_among(texts: Sequence[Line], first: Line, last: Line | None) -> Line | None:
    """Where none of the rows above the `first` row of data looks like a header, one may still have its shape."""
    width = len(first.cells)
    for text in (text for text in reversed(texts) if not holds_units(text)):
        words = next(
            (own for own in (re.split(r"\s{2,}", text.text.strip()), text.text.split()) if len(own) == width), []
        )
        filled = [cell for cell in words or text.cells if cell and parse_cell(cell) is None]
        is_other = (
            len(filled) == width > 1
            and not words
            and all(len(cell.split()) < 4 and not re.search(r"=|\d\)?$", cell) for cell in filled)
        )
        if (last is None and (len(filled) > 1 or text.text)) or is_other:
            return text._replace(cells=words or text.cells)
    return last


def _titles(texts: Sequence[Line]) -> list[int]:
    """The places of those that begin a table."""
    return [i for i, text in enumerate(texts) if _TITLE.match(" ".join(text.cells))]


def _next_notes(notes: Notes, texts: Sequence[Line], header_row: int, is_other: bool, last_row: int) -> Notes:
    """Deal the text around a header to the table that has data up to `last_row` and to the next, whose it returns.

    `is_other` says that the header has other columns than the last.
    """
    titles, rows = _titles(texts), {text.row for text in texts}
    if not (titles or is_other):
        notes.texts |= _by_row(texts)
        return notes
    first = header_row
    while first - 1 in rows:
        first -= 1
    # Without a title, only an empty row tells a heading from the footnotes above it.
    first = texts[titles[-1]].row if titles else first if first - 1 > last_row else header_row
    notes.texts |= _by_row(text for text in texts[: min(titles, default=None)] if text.row < first)
    return Notes(_by_row(text for text in texts if text.row >= first))


def sections(
    lines: Sequence[Line], meanings: Mapping[str, str], conditions: str, is_known: Callable[[str], bool]
) -> Iterator[Section | Line]:
    """A Line is a row of numbers under no header. `meanings` and `conditions` are those of paper.yaml."""
    section: Section | None = None
    header: Line | None = None
    texts: list[Line] = []
    caption, notes = Caption(), Notes()
    for place, line in enumerate(lines):
        if not _is_data(line, header):
            texts.append(line)
            header = line if looks_like_header(line) else header
            continue
        if header not in texts:
            header = _header_among(texts, line, header)
        if section is None and "1" in meanings and not (header and len(header.cells) > 1):
            texts.append(header := Line(line.row, [""] * len(line.cells)))
        is_new = header is not None and header.row in (rows := [text.row for text in texts])
        if header and is_new:
            at = rows.index(header.row)
            heading = heading_of(texts[:at], header, texts[at + 1 :])
            titles = [conditions, *_by_row(texts[max(_titles(texts[:at]), default=0) : at]).values()]
            sample = list(takewhile(partial(_is_data, header=header), lines[place : place + _SAMPLE_ROWS]))
            layout = read_layout(heading, titles, sample, meanings, is_known)
            texts = [text for text in texts if text.row not in layout.used_rows]
            is_other = section is not None and layout.columns != section.layout.columns
            notes = _next_notes(notes, texts, min(layout.used_rows), is_other, section.lines[-1].row if section else 0)
            if section:
                yield section
                starts = _titles(texts)
                texts = texts[starts[-1] :] if starts else texts  # the footnotes above belong to the last table
                caption = Caption() if starts or is_other else caption
            section = Section(layout, notes=notes)
        elif texts:
            notes.texts |= _by_row(texts)
            notes.of_several |= bool(section and _titles(texts))
        for text in _by_row(texts).values():
            caption = caption.after(text)
        texts, caption = [], caption.completed(conditions) if is_new else caption
        if section is None:
            yield line
            continue
        if _is_lone_number(line) and not section.layout.of("T_K"):
            caption = replace(caption, T_K=np.nan)  # it may be a new temperature without its unit
        if label := _label(line, section.layout):
            caption = caption.beside(label)
        section.lines.append(line)
        section.captions.append(caption)
    notes.texts |= _by_row(texts[: min(_titles(texts), default=None)])
    if section:
        yield section


def _by_row(texts: Iterable[Line]) -> dict[int, str]:
    return {text.row: text.text or _rejoined(text.cells) for text in texts}


def _label(line: Line, layout: Layout) -> str:
    """Text in the columns before the first header."""
    first = next((column.index for column in layout.columns if column.header.role != "blank"), 0)
    return "" if line.text else " ".join(line.cells[:first]).strip()


def _is_lone_number(line: Line) -> bool:
    filled = [cell for cell in line.cells if cell]
    return len(filled) == 1 and bool(re.fullmatch(r"-?[\d.,]+", filled[0]))


def _rejoined(cells: Sequence[str]) -> str:
    """A caption that the delimiter cut, perhaps at a decimal comma."""
    text = re.sub(r"(?<=\d)\0(?=\d)|(?<=\bN)\0(?=N)", ",", "\0".join(filter(None, cells)))
    return re.sub(r"(?<=[a-z)])\0(?=[A-Za-z]{3}|\d[\d,]*-)", ", ", text).replace("\0", " ")
