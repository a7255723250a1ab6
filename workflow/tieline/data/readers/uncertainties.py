"""The standard uncertainties of a table's rows: from its cells, its columns of them, and its title and footnotes."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np

from tieline.arrays import Floats
from tieline.data.readers.cells import tidy
from tieline.data.readers.layout import Column, Layout
from tieline.data.readers.sections import Section
from tieline.data.readers.statements import SYMBOL, Statement, statements_in, under_header
from tieline.data.readers.values import Values
from tieline.data.validation import CLOSURE_LIMIT

_CONDITIONS = {"vle": {"T_K": "T_K", "P_Pa": "P_Pa"}, "sle": {"T_K": "T_K", "sle": "T_K"}}  # the role of each quantity
# As a share of the largest value. Past it, a lost sign or a wrong unit is likelier than so poor a measurement.
_MOST_SHARE = {"T_K": 0.05, "sle": 0.05, "density": 0.05}
_LEAST_PERCENT = 0.01  # under percentages, a bare figure from this up is as likely one of them
_Spreads = dict[int | str, Floats]


class _Measured(NamedTuple):
    key: int | str  # in `Values.spreads`
    numbers: Floats
    in_percent: bool = False


class _Stated(NamedTuple):
    """What a column or a note says."""

    statements: Collection[Statement]
    targets: Sequence[_Measured]
    amount: Any  # one for all rows, or one for each
    relative: Any
    doubt: str = ""


_Targets = dict[str, list[_Measured]]


def _by_quantity(layout: Layout, values: Values, kinds: Collection[str]) -> _Targets:
    """What a statement on each quantity applies to. Only those that some kind of the table keeps."""
    found: _Targets = defaultdict(list)
    kind = next((kind for kind in ("vle", "sle", "lle", "binodal") if kind in kinds), "")
    for quantity, role in _CONDITIONS.get(kind, {}).items():
        found[quantity] += [_Measured(next((one.index for one in layout.of(role)), role), values.conditions[role])]
    for column in layout.of("value", *(["fraction"] if kind in ("lle", "vle", "binodal") else [])):
        header = column.header
        quantity = header.kind or ("w" if header.basis == "mass" else "y" if header.phase == "vapour" else "x")
        found[quantity] += [_Measured(column.index, values.numbers[column.index], header.factor == 0.01)]
    return found


def _doubt(one: Statement, in_percent: bool, largest_value: float) -> str:
    if one.doubt:
        return one.doubt
    if one.form == "percent" and not in_percent:
        return "it may be relative or absolute; write it as ur(..) = 0.005 or u(..) = 0.005"
    if one.form == "bare" and (one.amount >= _LEAST_PERCENT if in_percent else one.amount > CLOSURE_LIMIT):
        return "it may be in percent; write u(100w) for the figure in percent, or ± in the cells"
    largest = 1.0 if one.relative else largest_value
    if largest and one.amount > _MOST_SHARE.get(one.quantity, 1.0) * largest:
        return "it is so large that it may be in percent or in another unit"
    return ""


def _of_numbers(column: Column, values: Values, by_quantity: _Targets) -> _Stated:
    """A column such as u(T)/K or u(w1), which is read as any other numbers."""
    header, numbers = column.header, values.numbers[column.index]
    quantities = (("y",) if header.phase == "vapour" else ("w", "x")) if header.kind == "fraction" else (header.kind,)
    targets = [one for quantity in quantities for one in by_quantity[quantity]]
    scaled = header.factor != 1 or any("%" in row[column.index] for row in values.cells)
    form = "bare" if not scaled and all(one.in_percent for one in targets) else ""
    largest = Statement(column.text, quantities[0], np.nanmax(numbers, initial=0.0), form=form)
    return _Stated([largest], targets, numbers, False)


def _of_texts(column: Column, columns: Sequence[Column], values: Values, by_quantity: _Targets, k: float) -> _Stated:
    """Any other, such as u(w) or U(T)/K. A cell that cannot be read costs its row nothing."""
    cells = [row[column.index] for row in values.cells]
    read = {
        cell: one
        for cell in dict.fromkeys(cells)
        if any(map(str.isdigit, cell))
        for one in statements_in(under_header(column.text, cell), k)
    }
    quantity = next((one.quantity for one in read.values()), "")
    targets, doubt = by_quantity[quantity], ""
    if quantity == "gamma_inf" and len(targets) > 1:
        if {one.key for one in targets} <= {one.index - 1 for one in columns}:
            targets = [one for one in targets if one.key == column.index - 1]
        else:
            doubt = "with several solutes, each needs such a column on its right"
    rows = [(read[cell].amount, read[cell].relative) if cell in read else (np.nan, False) for cell in cells]
    amount, relative = np.array(rows).T
    return _Stated(read.values(), targets, amount, relative, doubt)


def _taken(stated: _Stated, found: _Spreads) -> str:
    """Keeps the larger of it and what is `found`, or else returns why not."""
    if not stated.targets:
        return ""
    in_percent = all(one.in_percent for one in stated.targets)
    largest_value = max(np.nanmax(one.numbers, initial=0.0) for one in stated.targets)
    doubts = (_doubt(one, in_percent, largest_value) for one in stated.statements)
    if doubt := stated.doubt or next(filter(None, doubts), ""):
        return doubt
    for key, numbers, _ in stated.targets:
        spread = np.where(np.isnan(numbers), np.nan, stated.amount * np.where(stated.relative, numbers, 1.0))
        found[key] = np.fmax(found.get(key, np.nan), spread)
    return ""


def add_stated(
    section: Section, values: Values, kinds: Collection[str], skipped: Collection[str]
) -> list[tuple[int, str]]:
    """Complete `values.spreads` from the columns, and then from the notes. Returns what it cannot use, by row."""
    layout, notes, in_columns, in_notes = section.layout, section.notes, _Spreads(), _Spreads()
    by_quantity = _by_quantity(layout, values, kinds)
    headed = ((one, tidy(one.text)) for one in layout.of("ignored"))
    texts = [one for one, text in headed if SYMBOL.match(text) and text.casefold() not in skipped]
    columns = {one: _of_numbers(one, values, by_quantity) for one in layout.of("uncertainty")}
    columns |= {one: _of_texts(one, texts, values, by_quantity, notes.coverage) for one in texts}
    refused = {column: _taken(stated, in_columns) for column, stated in columns.items()}
    doubts = [
        (layout.row, column.says(f"these uncertainties are not used: {doubt}"))
        for column, doubt in refused.items()
        if doubt and not {one.key for one in columns[column].targets} <= in_columns.keys()  # as U(T) beside u(T)
    ]
    for row, one in notes.statements:
        if doubt := _taken(_Stated([one], by_quantity[one.quantity], one.amount, one.relative), in_notes):
            doubts.append((row, f"the uncertainty {one.text!r} is not used: {doubt}"))
    for key, spread in (*in_columns.items(), *in_notes.items()):
        own = values.spreads.get(key, np.nan)
        values.spreads[key] = np.where(np.isnan(own), spread, own)
    return doubts


def uncertainties_of(kind: str, own: Column | None, layout: Layout, values: Values) -> dict[str, Floats]:
    """Those of a block. `own` is its column of values, if the kind has one."""

    def largest(role: str, columns: Sequence[Column]) -> Floats:
        of_condition = values.spreads.get(role, np.full(len(values.cells), np.nan))
        return np.fmax.reduce([of_condition, *(values.spreads[one.index] for one in columns)])

    role = "value" if own else "T_K" if kind == "sle" else "fraction"
    found = {"uncertainty": largest(role, [own] if own else layout.of(role))}
    if kind == "vle":
        found |= {f"u_{role}": largest(role, layout.of(role)) for role in ("T_K", "P_Pa")}
        for name, field in (("u_x", "first"), ("u_y", "vapour")):
            found[name] = largest("fraction", [one for one in layout.of("fraction") if one.field == field])
    return found
