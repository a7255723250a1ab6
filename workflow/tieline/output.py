"""Tables as text, for a terminal or a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Any


def csv_text(rows: Iterable[Sequence[Any]]) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe. NaN and None are empty."""

    def cell(value: Any) -> Any:
        if isinstance(value, str):
            return f"'{value}" if value.lstrip(" ").startswith(("=", "+", "-", "@", "\t", "\r")) else value
        return "" if value is None or value != value else f"{value:.10g}" if isinstance(value, float) else value

    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows([cell(value) for value in row] for row in rows)
    return stream.getvalue()


def printable(text: str) -> str:
    """Without the control characters that would steer a terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)


def aligned(header: Sequence[str], rows: Iterable[Sequence[Any]], digits: int = 4) -> str:
    """Columns of numbers are set to the right."""
    from rich.cells import cell_len

    def cell(value: Any) -> str:
        if value is None or value != value:
            return ""
        return f"{value:#.{digits}g}".rstrip(".") if isinstance(value, float) else printable(str(value))

    given = list(rows)
    right = [any(isinstance(row[i], Real) for row in given) for i in range(len(header))]
    texts = [[cell(value).replace("\n", " ") for value in row] for row in (header, *given)]
    widths = [max(map(cell_len, column)) for column in zip(*texts, strict=True)]

    def padded(text: str, width: int, is_number: bool) -> str:
        room = " " * (width - cell_len(text))
        return room + text if is_number else text + room

    return "\n".join("  ".join(map(padded, row, widths, right)).rstrip() for row in texts)
