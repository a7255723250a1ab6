"""Tables as journals print them, for HTML, LaTeX and a workbook."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from tieline.output import printable

_MOST_DECIMALS = 6
_TEX = {one: f"\\{one}" for one in "&%$#_{}"} | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}"}
_TEX |= {"^": r"\textasciicircum{}", "<": "$<$", ">": "$>$", "|": "$|$", "[": "{[}", "]": "{]}", "*": "{*}"}
_TEX |= {"−": "$-$", "∞": r"$\infty$", "≤": r"$\le$", "≥": r"$\ge$", "′": "$'$", "\n": " "}
_SCRIPTS = r"([_^])\{([^}]*)\}"


class Symbol(str):
    """Our own text, in which *w* is italic, _{1} a subscript and ^{E} a superscript. Any other text stays as it is."""


@dataclass(frozen=True)
class Column:
    head: str
    values: Sequence[Any] | Any  # texts, numbers, or NaN for an empty cell
    decimals: int | None = None  # without them, `digits` significant ones
    group: str = ""  # a head over neighbouring columns
    digits: int = 3

    def shown(self, value: Any) -> str:
        if isinstance(value, str):
            return value
        if value is None or not np.isfinite(value):
            return ""
        if isinstance(value, int | np.integer):
            return str(value)
        text = f"{value:.{self.decimals_of(value)}f}"
        return text.lstrip("-") if not float(text) else text.replace("-", "−")

    def decimals_of(self, value: float) -> int:
        if self.decimals is not None:
            return self.decimals
        return min(max(self.digits - 1 - int(np.floor(np.log10(abs(value) or 1.0))), 0), 9)

    @property
    def is_text(self) -> bool:
        return all(isinstance(value, str) for value in self.values)


def as_given(values: Any) -> int:
    """The decimals that some values were written with."""
    finite = np.asarray(values)[np.isfinite(values)]
    return next((k for k in range(_MOST_DECIMALS) if (np.abs(finite - finite.round(k)) < 1e-9).all()), _MOST_DECIMALS)


@dataclass(frozen=True)
class Sheet:
    caption: str
    columns: Sequence[Column]
    notes: Sequence[str] = ()

    @classmethod
    def of_rows(cls, caption: str, heads: Sequence[str], rows: Sequence[Sequence[Any]], *notes: str) -> "Sheet":
        return cls(caption, [Column(head, [row[k] for row in rows]) for k, head in enumerate(heads)], notes)

    @property
    def groups(self) -> list[tuple[str, int]]:
        """The upper heads, each with its number of columns."""
        found = [(group, len(list(own))) for group, own in groupby(self.columns, lambda one: one.group)]
        return found if any(group for group, _ in found) else []

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*([one.shown(value) for value in one.values] for one in self.columns), strict=True))


def as_html(text: str) -> str:
    safe = escape(printable(text))
    if not isinstance(text, Symbol):
        return safe
    safe = re.sub(_SCRIPTS, lambda m: "<{0}>{1}</{0}>".format("sub" if m[1] == "_" else "sup", m[2]), safe)
    return re.sub(r"\*([^*]+)\*", r"<i>\1</i>", safe)


def _plain(text: str) -> str:
    return re.sub(_SCRIPTS, r"\2", text).replace("*", "") if isinstance(text, Symbol) else printable(text)


def _tex_character(one: str) -> str:
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(one, "")):
        name = greek[2].lower().replace("lamda", "lambda")
        if greek[1] == "SMALL" and name != "omicron":
            return f"$\\{name}$"
        if name in ("gamma", "delta", "theta", "lambda", "xi", "pi", "sigma", "phi", "psi", "omega"):
            return f"$\\{name.title()}$"
    return _TEX.get(one, one)


def as_tex(text: str) -> str:
    if not isinstance(text, Symbol):
        return "".join(map(_tex_character, printable(text)))
    commands = {"*": "textit", "_": "textsubscript", "^": "textsuperscript"}
    parts = re.split(r"(\*[^*]+\*|[_^]\{[^}]*\})", text)
    return "".join(
        f"\\{commands[one[0]]}{{{as_tex(one[1:-1].lstrip('{'))}}}" if k % 2 else as_tex(one)
        for k, one in enumerate(parts)
    )


def _tex_table(sheet: Sheet) -> str:
    def line(cells: Iterable[str]) -> str:
        return " & ".join(cells) + r" \\"

    def kind(one: Column) -> str:
        is_long = one.is_text and max(map(len, one.values), default=0) > 45
        return r">{\raggedright\arraybackslash}p{7cm}" if is_long else "l" if one.is_text else "r"

    upper = [rf"\multicolumn{{{count}}}{{c}}{{{as_tex(group)}}}" for group, count in sheet.groups]
    ends = np.cumsum([count for _, count in sheet.groups])
    rules = (
        rf"\cmidrule(lr){{{end - n + 1}-{end}}}" for (name, n), end in zip(sheet.groups, ends, strict=True) if name
    )
    head = [r"\toprule", *([line(upper), "".join(rules)] if upper else []), line(as_tex(c.head) for c in sheet.columns)]
    return "\n".join(
        [
            rf"\begin{{longtable}}{{{''.join(map(kind, sheet.columns))}}}",
            rf"\caption{{{as_tex(sheet.caption)}}} \\",
            *head,
            r"\midrule \endfirsthead",
            *head,
            r"\midrule \endhead",
            *(line(map(as_tex, row)) for row in sheet.rows),
            r"\bottomrule",
            r"\end{longtable}",
            *(rf"\noindent {as_tex(note)}\par" for note in sheet.notes),
        ]
    )


def tex_document(sheets: Sequence[Sheet]) -> str:
    """It compiles as it is, and each table can be pasted into a manuscript that loads the same packages."""
    head = r"""\documentclass{article}
\usepackage[T1]{fontenc}
\usepackage[a4paper,landscape,margin=15mm]{geometry}
\usepackage{array,booktabs,longtable}
\setlength{\tabcolsep}{4pt}
\setlength{\LTcapwidth}{\textwidth}
\begin{document}
\footnotesize"""
    return "\n\n".join([head, *map(_tex_table, sheets), "\\end{document}\n"])


def write_workbook(sheets: Sequence[Sheet], path: Path) -> None:
    """Numbers keep all their digits, and show those of the printed table."""
    from openpyxl import Workbook
    from openpyxl.styles import Font

    book = Workbook()
    book.remove(book.active)
    for number, sheet in enumerate(sheets, start=1):
        page = book.create_sheet(f"Table {number}")

        def put(row: int, place: int, text: str, bold: bool = False, page: Any = page) -> None:
            cell = page.cell(row, place, _plain(text))
            cell.data_type, cell.font = "s", Font(bold=bold)  # so that text is never a formula

        put(1, 1, sheet.caption, True)
        for place, column in enumerate(sheet.columns, start=1):
            put(2, place, column.group, True)
            put(3, place, column.head, True)
            for row, value in enumerate(column.values, start=4):
                if isinstance(value, str):
                    put(row, place, value)
                elif column.shown(value):
                    decimals = len(column.shown(value).partition(".")[2])
                    page.cell(row, place, float(value)).number_format = f"0.{'0' * decimals}".rstrip(".")
            widest = max(len(_plain(one)) for one in (column.head, *map(column.shown, column.values)))
            page.column_dimensions[page.cell(3, place).column_letter].width = min(widest + 3, 60)
        for row, note in enumerate(sheet.notes, start=len(sheet.rows) + 5):
            put(row, 1, note)
    book.save(path)
