"""From the bytes of a CSV, TSV, pasted text or XLSX file to rows of cells."""

import csv
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from tieline.data.limits import MAX_CELLS, MAX_COLUMNS, MAX_FILE_BYTES, MAX_ROWS
from tieline.data.readers.cells import is_number, parse_cell, tidy
from tieline.data.readers.headers import is_measured, parse_header
from tieline.data.readers.percent_cells import column_number, percent_cells
from tieline.errors import InputError
from tieline.text import LocatedError, decode

WORKBOOKS = ".xlsx", ".xlsm"
_SPACES = " "
_MAX_LINE = 100_000
_SAMPLE_LINES = 60


class Line(NamedTuple):
    row: int  # as an editor numbers it
    cells: list[str]
    text: str = ""  # only where spaces part the cells, so that an empty cell leaves no trace

    def cell(self, index: int) -> str:
        """Empty past the end of the line."""
        return self.cells[index] if index < len(self.cells) else ""


def _balanced(pieces: list[str], glue: str) -> list[str]:
    """Rejoin what was split inside brackets, as in w(1,2-propanediol)."""
    cells: list[str] = []
    depth = 0
    for piece in pieces:
        if depth > 0:
            cells[-1] += glue + piece
        else:
            cells.append(piece)
        depth = max(0, depth + piece.count("(") + piece.count("[") - piece.count(")") - piece.count("]"))
    return pieces if depth else cells


def _spaced_headers(words: list[str]) -> list[str]:
    """Words into headers: '100', 'w1', 'oil', 'phase' are one."""
    cells: list[str] = []
    start, takes_phase = 0, False
    while start < len(words):
        for stop in range(min(start + 4, len(words)), start, -1):
            header = parse_header(joined := " ".join(words[start:stop]))
            whole = header and (header.unit or (header.role == "fraction" and header.phase in ("", "vapour")))
            if stop == start + 1 or (
                whole and not any(map(is_measured, words[start + 1 + words[start].isdigit() : stop]))
            ):
                break
        if takes_phase and (header is None or re.fullmatch(r"(?i)exp\.?|calc?d?\.?|[αβ]", joined)):
            cells[-1] += " " + joined
        else:
            cells.append(joined)
            takes_phase = header is not None and header.role == "fraction"
        start = stop
    return cells


def _spaced(text: str) -> list[str]:
    glued = re.sub(r" ?(±|\+/-|[×·] ?(?=10)) ?", r"\1", " ".join(text.split()))
    words = _balanced(re.sub(r"(?i)\bn\. d\.", "n.d.", re.sub("([<≤]) ", r"\1", glued)).split(), " ")
    if len(words) > 4 * MAX_COLUMNS:
        return words
    n_leading = next((i for i, word in enumerate(words) if parse_cell(word) is not None), 0)
    numbers = words[n_leading:]
    if n_leading and "=" not in text and len(numbers) > 1 and all(map(is_number, numbers)):
        return [" ".join(words[:n_leading]), *numbers]  # a name and its values
    # A footnote's letter or a percent sign can stand apart from its number.
    values = [word for word in words if not re.fullmatch("[a-h]?", tidy(word))]
    if "=" not in text and 2 * sum(parse_cell(word) is not None for word in values) > len(values):
        values = " ".join(values).replace(" %", "%").split(" ")
        if len(values) > 2 or all(parse_cell(word) is not None for word in values):
            return values
    headers = _spaced_headers(words)
    return headers if 3 * sum(map(is_measured, headers)) >= len(headers) > 1 else [text.strip()]


def _split(lines: list[str], delimiter: str) -> Iterator[Line]:
    if delimiter == _SPACES:
        yield from (Line(row, _spaced(text), text) for row, text in enumerate(lines, start=1) if text.strip())
        return
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    row = 1
    for cells in reader:
        if reader.line_num > row and any(
            cell.count("\n") > 3 for cell in cells
        ):  # a stray quote would swallow the rows below it
            for number in range(row, reader.line_num + 1):
                yield Line(number, [cell.strip().strip('"') for cell in lines[number - 1].split(delimiter)])
        else:
            joined = _balanced(cells, ",") if delimiter == "," and "(" in "".join(cells) else cells
            yield Line(row, [cell.strip() for cell in joined])
        row = reader.line_num + 1


def _fitness(lines: list[str], delimiter: str) -> tuple[int, int]:
    try:
        rows = [line.cells[:MAX_COLUMNS] for line in _split(lines, delimiter) if len(line.cells) > 1]
    except csv.Error:
        return 0, 0
    headers = max((sum(map(is_measured, cells)) for cells in rows), default=0)
    numbers = sum(sum(map(is_number, cells)) for cells in rows)
    return headers if numbers else 0, numbers


def _within_limits(lines: Iterator[Line], file: str) -> list[Line]:
    kept, n_cells = [], 0
    for line in lines:
        n_cells += len(line.cells)
        if any(line.cells[MAX_COLUMNS:]) or n_cells > MAX_CELLS:
            raise LocatedError(file, line.row, f"past the limit of {MAX_COLUMNS} columns or {MAX_CELLS:,} cells")
        if any(line.cells):
            kept.append(line)
    return kept


def text_grid(text: str, file: str) -> list[Line]:
    """The delimiter is the one that gives the most headers, and then the most numbers."""
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError("this is not text; save the table as CSV or XLSX")
    if text.count("\n") > MAX_ROWS:
        raise InputError(f"the file has more rows than the limit of {MAX_ROWS:,}; split it")
    lines = text.split("\n")
    if len(longest := max(lines, key=len)) > _MAX_LINE:
        raise LocatedError(file, lines.index(longest) + 1, f"longer than the limit of {_MAX_LINE:,} characters")
    sample = [line[:5000] for line in islice(filter(str.strip, lines), _SAMPLE_LINES)]
    delimiter = max(("\t", ";", ",", "|", _SPACES), key=lambda one: _fitness(sample, one))
    try:
        return _within_limits(_split(lines, delimiter), file)
    except csv.Error as error:
        raise InputError(f"not a valid table ({error}); look for a quote that is never closed") from None


def _check_workbook(raw: bytes) -> None:
    """Before the parser, which lays a sheet out in full up to its farthest cell."""
    with zipfile.ZipFile(io.BytesIO(raw)) as book:
        if sum(member.file_size for member in book.infolist()) > 4 * MAX_FILE_BYTES:
            raise InputError(f"the workbook unpacks past the limit of {4 * MAX_FILE_BYTES // 1_000_000} MB")
        if "xl/workbook.xml" not in book.namelist():
            raise InputError("this is not an XLSX workbook; save the table as XLSX or CSV")
        n_cells = 0
        for member in book.infolist():
            last_row = last_column = 0
            for cell in re.finditer(
                rb"\sr\s*=\s*[\"']([A-Za-z]{1,9})(\d{1,12})[\"'][^<>]{0,200}(?<!/)>", book.read(member)
            ):
                column = column_number(cell[1])
                last_row, last_column = max(last_row, int(cell[2])), max(last_column, column)
                if last_row > MAX_ROWS or last_column > MAX_COLUMNS or n_cells + last_row * last_column > MAX_CELLS:
                    limits = f"{MAX_ROWS:,} rows, {MAX_COLUMNS} columns or {MAX_CELLS:,} cells"
                    raise InputError(f"the cell {cell[1].decode()}{cell[2].decode()} is past the limit of {limits}")
            n_cells += last_row * last_column


def _as_text(value: Any, is_percent: bool) -> str:
    if is_percent and type(value) in (int, float):
        return f"{100 * value:.15g}%"
    # With a fourth decimal, a stored number never looks as if it had a thousands separator.
    if isinstance(value, float) and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", repr(value)):
        return f"{value!r}0"
    return str(value).strip()


def _sheet_grids(raw: bytes, file: str, with_percent: bool) -> list[tuple[str, list[Line]]]:
    """Each visible sheet that holds anything, by its name. `with_percent`, a cell that shows 10% is that, not 0.1."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    sheets = []
    try:
        _check_workbook(raw)
        book, percent = CalamineWorkbook.from_filelike(io.BytesIO(raw)), percent_cells(raw) if with_percent else {}
        for sheet in book.sheets_metadata:
            if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible:
                rows = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
                shown = percent.get(sheet.name, set())
                lines = (
                    Line(row, [_as_text(value, (row, column) in shown) for column, value in enumerate(cells, start=1)])
                    for row, cells in enumerate(rows, start=1)
                )
                sheets.append((sheet.name, _within_limits(lines, file)))
    except InputError:
        raise
    except (CalamineError, zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, ValueError) as error:
        raise InputError(f"not a readable XLSX workbook ({error}); save it again, without a password") from None
    return [(name, _pasted(lines, file)) for name, lines in sheets if lines]


def grids_of(raw: bytes, file: str, with_percent: bool = False) -> list[tuple[str, list[Line]]]:
    """The sheets of a workbook, or the one grid of a text."""
    if raw.startswith(b"PK\3\4") or file.casefold().endswith(WORKBOOKS):
        return _sheet_grids(raw, file, with_percent) or [("", [])]
    return [("", text_grid(decode(raw), file))]


def _pasted(lines: list[Line], file: str) -> list[Line]:
    """Text pasted into a spreadsheet often lands in one column."""
    if any(sum(map(bool, line.cells)) > 1 for line in lines):
        return lines
    by_row = {line.row: " ".join("".join(line.cells).splitlines()) for line in lines}
    return text_grid("\n".join(by_row.get(row, "") for row in range(1, lines[-1].row + 1)), file)
