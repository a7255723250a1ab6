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
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    def cell(value: Any) -> str:
        if value is None or value != value:
            return ""
        return f"{value:#.{digits}g}".rstrip(".") if isinstance(value, float) else printable(str(value))

    given = list(rows)
    right = [any(isinstance(row[i], Real) for row in given) for i in range(len(header))]
    table = Table(box=None, pad_edge=False, header_style=None)
    for name, is_number in zip(header, right, strict=True):
        table.add_column(Text(cell(name)), justify="right" if is_number else "left", no_wrap=True)
    for row in given:
        table.add_row(*(Text(cell(value)) for value in row))
    console = Console(width=1_000_000, color_system=None)
    with console.capture() as printed:
        console.print(table)
    return "\n".join(line.rstrip() for line in printed.get().splitlines())
