"""The numbers of a table's rows, in SI units and fractions, with every fault of each row."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.data.limits import TEMPERATURE_LIMITS_K
from tieline.data.questions import asking
from tieline.data.readers.captions import Caption
from tieline.data.readers.cells import Cell, is_number, parse_cell
from tieline.data.readers.grids import Line
from tieline.data.readers.headers import NOT_UNDERSTOOD
from tieline.data.readers.layout import Column, Layout, about
from tieline.data.readers.units import plain_unit
from tieline.data.validation import CLOSURE_LIMIT

NUMERIC = ("T_K", "P_Pa", "value", "fraction", "uncertainty")
_DITTO_MARKS, _DASHES = ('"', "''", "〃", "”", "idem"), ("-", "–", "—")
_DITTO = (*_DITTO_MARKS, *_DASHES)
_ABOVE_ONE = "is above 1"
# If much of a column has such a fault, its header is wrong, and its other cells would be misread.
_OF_HEADER = {
    _ABOVE_ONE: "<the same after 100, if it is in percent>",
    f"is below {TEMPERATURE_LIMITS_K[0]:g} K": "<with its true unit, such as t/°C>",
    "looks like kelvin": "<with its true unit, such as T/K>",
    "has another unit than its header": "<with its true unit>",
}


@dataclass
class Values:
    numbers: dict[int, Floats]  # by the column's index
    spreads: dict[int | str, Floats]  # likewise; by its role for a condition that has no column
    conditions: dict[str, Floats]  # T_K and P_Pa, from a column or a caption
    cells: list[list[str]]
    faults: dict[int, list[str]]  # by position among the rows
    of_all: list[tuple[int, str]] = field(default_factory=list)  # faults that cost every row, with their first one

    def take(self, rows: list[int]) -> "Values":
        def of(arrays: dict[Any, Floats]) -> dict[Any, Floats]:
            return {key: array[rows] for key, array in arrays.items()}

        return Values(of(self.numbers), of(self.spreads), of(self.conditions), [self.cells[i] for i in rows], {})


def _may_continue(cell: str, above: str, column: Column) -> bool:
    own, before = parse_cell(cell), parse_cell(above)
    return bool(own and before and abs(own.value - before.value) < (60 if column.header.offset else before.value / 4))


def _resembles_first(cell: str, above: Sequence[str]) -> bool:
    """Whether it is more like the first than the second of the cells above, both in its decimals and in its size."""
    if not all(parsed := [parse_cell(text) for text in (cell, *above)]):
        return False
    own, first, second = (len("".join(re.findall(r"[.,](\d+)", text)[:1])) for text in (cell, *above))
    value, *others = (one.value for one in parsed if one)
    return own == first != second and abs(value - others[0]) < abs(value - others[1])


def _aligned(line: Line, layout: Layout, above: Sequence[str]) -> list[str] | str:
    """One cell for each column, or why that cannot be. `above` is the last that the first two columns held."""
    cells, n = line.cells, len(layout.columns)
    while n and layout.columns[n - 1].header.role in (("blank",) if line.text else ("blank", "ignored")):
        n -= 1
    leading = next((one.index for one in layout.columns if one.header.role not in ("T_K", "P_Pa")), 0)
    if line.text and len(cells) == 1 == leading:
        cells = cells + [""] * (n - 1)
    elif line.text and leading and len(cells) in (n - leading, n - 1) and layout.columns[leading:]:
        if _may_continue(cells[0], above[0], layout.columns[0]):
            if n - len(cells) < leading:
                return "either T or P is left out, and spaces do not tell which; write - in its place"
            if leading == 1 and _resembles_first(cells[0], above):
                return "a cell is left out, and spaces do not tell which; write - in its place"
        cells = [""] * (n - len(cells)) + cells
    alone = len(cells) == 1 and leading
    if (len(cells) < n and not alone) or any(cells[len(layout.columns) :]):
        mend = "write - for an empty cell" if len(cells) < n else "each column needs a header"
        if len(cells) > n and all(re.fullmatch(r"-?\d*", cell) for cell in cells):
            mend = "with decimal commas, part the cells by semicolons"
        return f"{len(cells)} cells stand under {n} headers; {mend}"
    return cells + [""] * (len(layout.columns) - len(cells))


def _converted(cell: Cell, column: Column, marks: set[str]) -> tuple[float, float] | str:
    """The value and its uncertainty, or the fault."""
    header, factor = column.header, column.header.factor
    if cell.may_be_thousands and marks - {cell.mark} and (header.role in ("P_Pa", "value")):
        return (
            f"may have a decimal mark or a thousands separator, since the table also uses {min(marks - {cell.mark})!r}"
        )
    if cell.unit == "%" and "fraction" in (header.role, header.kind):
        factor = 0.01
    elif cell.unit and plain_unit(cell.unit) != header.unit:
        return "has another unit than its header"
    if cell.undetected and header.role != "fraction":
        return (math.nan, math.nan) if math.isnan(cell.spread) else "is a limit, not a measurement"
    value = float(f"{factor * cell.value + header.offset:.15g}") if factor != 1 or header.offset else cell.value
    if header.logarithm:
        value = math.exp(min(value, 700.0))
        factor = value
    if header.role == "T_K" and header.unit == "k" and value < TEMPERATURE_LIMITS_K[0]:
        return f"is below {TEMPERATURE_LIMITS_K[0]:g} K"
    if header.role == "T_K" and header.unit == "c" and cell.value > 273 and round(cell.value % 1, 6) == 0.15:
        return "looks like kelvin"
    if header.role == "fraction" and value < 0:
        return "is a negative fraction"
    if header.role == "fraction" and value > 1 + CLOSURE_LIMIT:
        return _ABOVE_ONE if factor == 1 else "is above 100 %"
    return value, factor * cell.spread


def _filled_down(column: Floats, blank: Sequence[bool], stated: Floats) -> Floats:
    """A condition that is printed once for a block of rows. One gap in a full column is no such block."""
    pairs = list(pairwise(blank))
    given = column[~np.array(blank)]
    in_blocks = sum(not above and below for above, below in pairs) >= sum(
        not (above or below) for above, below in pairs
    )
    if len(set(given.tolist())) == 1 and np.isnan(stated).all():
        return np.where(blank, given[0], column)
    # A value in the middle of its block does not say where the block ends.
    if (blank[0] and np.isnan(stated[0])) or not in_blocks:
        return np.where(blank, stated if not len(given) else math.nan, column)
    filled, carried = column.copy(), math.nan
    for i, is_blank in enumerate(blank):
        if i == 0 or not np.array_equal(stated[i], stated[i - 1], equal_nan=True):
            carried = stated[i]
        filled[i] = carried = carried if is_blank else column[i]
    return filled


def _dittos(column: Column, layout: Layout, values: Values, captions: Sequence[Caption]) -> tuple[str, ...]:
    """What stands for the T or P above. A gap does not where that is a result: a binary's next row boils elsewhere."""
    own, every = values.numbers[column.index], ("", *_DITTO)
    x = [values.numbers[one.index] for one in layout.of("fraction") if one.field == "first"]
    if layout.has_two_liquids or layout.of("value", "system") or np.unique(own[own == own]).size < 2:
        return every
    marks = ("", *_DITTO_MARKS) if 2 * np.isnan(own).sum() >= len(own) else _DITTO_MARKS  # so many gaps are repeats
    if not layout.of("fraction"):
        return marks
    role = "T_K" if column.header.role == "P_Pa" else "P_Pa"
    other = next((values.numbers[one.index] for one in layout.of(role)), np.array([getattr(c, role) for c in captions]))
    is_binary = len(x) < 2 or (len(x) == 2 and not (np.abs(x[0] + x[1] - 1) > CLOSURE_LIMIT).any())
    return marks if is_binary and np.unique(other[other == other]).size == 1 else every


def _fill_down_uncertainties(column: Column, blank: Sequence[bool], layout: Layout, values: Values) -> None:
    """Those of a condition that is printed once for a block of rows, in its cells or in a column of their own."""
    printed_in = np.maximum.accumulate(np.where(blank, 0, np.arange(len(blank))))
    values.spreads[column.index] = values.spreads[column.index][printed_in]
    for beside in (one for one in layout.of("uncertainty") if one.header.kind == column.header.role):
        printed = values.numbers[beside.index]
        values.numbers[beside.index] = np.where(np.isnan(printed), printed[printed_in], printed)


def _add_faults(found: dict[tuple[Column, str], list[int]], layout: Layout, values: Values) -> None:
    """Each cause once: for the whole table if it is that of a header, and else in its row."""
    for (column, fault), rows in found.items():
        n_cells = sum(bool(cells[column.index]) for cells in values.cells)
        told = f"{values.cells[rows[0]][column.index][:40]!r} {fault}"
        if fault in _OF_HEADER and (len(rows) == n_cells or (len(rows) > 1 and 5 * len(rows) >= n_cells)):
            # A dilute component's percentages stay below 1, so its column is asked about too.
            own = [one for one in layout.of("fraction") if one.header.factor == 1] if fault == _ABOVE_ONE else [column]
            if not any(fault == _ABOVE_ONE and _OF_HEADER[fault] in other for _, other in values.of_all):
                values.of_all.append((rows[0], about(own or [column], told, _OF_HEADER[fault])))
        elif len(rows) == n_cells > 1:
            values.of_all.append((rows[0], about([column], f"{told}, like all below it", NOT_UNDERSTOOD.meaning)))
        else:
            other = (
                f"100{'w' if column.header.basis == 'mass' else 'x'}"
                if fault == _ABOVE_ONE
                else "t/°C" * ("below" in fault)
            )
            mend = f"; mend the cell (only a whole column can be {other})" if other else ""
            for i in rows:
                values.faults[i].append(column.says(f"{values.cells[i][column.index][:40]!r} {fault}{mend}"))


def read_values(lines: Sequence[Line], captions: Sequence[Caption], layout: Layout) -> Values:
    faults: dict[int, list[str]] = defaultdict(list)
    rows, above = [], ["", ""]
    for i, line in enumerate(lines):
        cells = _aligned(line, layout, above)
        if isinstance(cells, str):
            faults[i].append(cells)
        rows.append([""] * len(layout.columns) if isinstance(cells, str) else cells)
        above = [own or last for own, last in zip([*rows[-1], ""], above, strict=False)]
    misaligned = set(faults)
    parsed = {
        column: [parse_cell("" if cells[column.index] in _DITTO else cells[column.index]) for cells in rows]
        for column in layout.of(*NUMERIC)
    }
    marks = {cell.mark for cells in parsed.values() for cell in cells if cell and not cell.may_be_thousands} - {""}
    values = Values({}, {}, {}, rows, faults)
    if len(misaligned) == len(rows) and len(told := {own[0] for own in faults.values()}) == 1:
        fault, numbers = told.pop(), map(str, range(1, len(lines[0].cells) + 1))
        needs_headers = fault.endswith("needs a header")
        values.of_all.append(
            (0, asking(fault, columns=dict.fromkeys(numbers, NOT_UNDERSTOOD.meaning)) if needs_headers else fault)
        )
        faults.clear()
    in_cells: dict[tuple[Column, str], list[int]] = defaultdict(list)
    for column, of_column in parsed.items():
        pairs = np.full((len(rows), 2), np.nan)
        for i, cell in enumerate(of_column):
            found = _converted(cell, column, marks) if cell else "is not a number"
            if isinstance(found, str):
                in_cells[column, found].append(i)
            else:
                pairs[i] = found
        values.numbers[column.index], values.spreads[column.index] = pairs.T
    for column in (column for column in layout.of("blank") if column.index):
        if own_rows := [i for i, cells in enumerate(rows) if is_number(cells[column.index])]:
            in_cells[column, "stands under no header"] = own_rows
    _add_faults(in_cells, layout, values)
    for role in ("T_K", "P_Pa"):
        values.conditions[role] = stated = np.array([getattr(caption, role) for caption in captions])
        for column in layout.of(role)[:1]:
            own, dittos = values.numbers[column.index], _dittos(column, layout, values, captions)
            # A row that could not be read may have begun a new block, so it ends the one before.
            blank = [
                bool(cell and math.isnan(cell.value)) and cells[column.index] in dittos and i not in misaligned
                for i, (cell, cells) in enumerate(zip(parsed[column], rows, strict=True))
            ]
            fills = any(blank) and not column.header.kind  # a measured temperature is never a ditto
            values.conditions[role] = _filled_down(own, blank, stated) if fills else own
            if fills:
                _fill_down_uncertainties(column, blank, layout, values)
    return values
