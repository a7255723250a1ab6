"""The standard uncertainties of a table's rows: from its cells, its columns of them, and its title and footnotes."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from tieline.data.readers.cells import is_number, tidy
from tieline.data.readers.layout import Column, Layout
from tieline.data.readers.sections import Section
from tieline.data.readers.statements import SYMBOL, Statement, statements_in, under_header
from tieline.data.readers.values import Values
from tieline.data.records import Floats

_CONDITIONS = {"vle": {"T_K": "T_K", "P_Pa": "P_Pa"}, "sle": {"T_K": "T_K", "sle": "T_K"}}  # the role of each quantity
_Doubt = tuple[int, str]  # with its row
_Spreads = dict[int | str, Floats]


class _Measured(NamedTuple):
    key: int | str  # in `Values.spreads`
    numbers: Floats
    in_percent: bool = False


_Targets = dict[str, list[_Measured]]


def _own_columns(layout: Layout, role: str, kind: str = "", in_vapour: bool | None = None) -> list[Column]:
    """Those such as u(T)/K or u(w1), which are read as any other numbers."""
    about = (kind,) if role == "value" else ("sle", role) if kind == "sle" else (role,)
    columns = [one for one in layout.of("uncertainty") if one.header.kind in about]
    return [one for one in columns if in_vapour in (None, one.header.phase == "vapour")]


def _by_quantity(layout: Layout, values: Values, kinds: Collection[str]) -> _Targets:
    """What a statement on each quantity applies to: what the kinds of data keep, unless it has a column of its own."""
    found: _Targets = defaultdict(list)
    kind = next((kind for kind in ("vle", "sle", "lle") if kind in kinds), "")
    for quantity, role in _CONDITIONS.get(kind, {}).items():
        if not _own_columns(layout, role, kind):
            key = next((one.index for one in layout.of(role)), role)
            found[quantity] += [_Measured(key, values.conditions[role])]
    for column in layout.of("value", *(["fraction"] if kind in ("lle", "vle") else [])):
        header, in_vapour = column.header, column.header.phase == "vapour"
        if not _own_columns(layout, header.role, header.kind, in_vapour):
            quantity = header.kind or ("w" if header.basis == "mass" else "y" if in_vapour else "x")
            found[quantity] += [_Measured(column.index, values.numbers[column.index], header.factor == 0.01)]
    return found


def _doubt(statement: Statement, targets: Sequence[_Measured]) -> str:
    if statement.needs_percent_table and not all(one.in_percent for one in targets):
        return "it may be relative or absolute; write it as ur(..) = 0.005 or u(..) = 0.005"
    return statement.doubt


def _keep_largest(found: _Spreads, targets: Sequence[_Measured], amount: Any, relative: Any) -> None:
    for key, numbers, _ in targets:
        spread = np.where(np.isnan(numbers), np.nan, amount * np.where(relative, numbers, 1.0))
        found[key] = np.fmax(found.get(key, np.nan), spread)


def _of_columns(
    columns: Sequence[Column], section: Section, values: Values, by_quantity: _Targets, found: _Spreads
) -> Iterator[_Doubt]:
    """A cell that cannot be read costs its row nothing."""
    for column in columns:
        cells = [row[column.index] for row in values.cells]
        read = {
            cell: statement
            for cell in filter(is_number, dict.fromkeys(cells))
            for statement in statements_in(under_header(column.text, cell), section.notes.coverage)
        }
        quantity = next((one.quantity for one in read.values()), "")
        if not (targets := by_quantity.get(quantity, [])):
            continue
        doubt = next(filter(None, (_doubt(one, targets) for one in read.values())), "")
        if quantity == "gamma_inf" and len(targets) > 1:
            if not {one.key for one in targets} <= {one.index - 1 for one in columns}:
                doubt = "with several solutes, each needs such a column on its right"
            targets = [one for one in targets if one.key == column.index - 1]
        if doubt:
            yield section.layout.row, column.says(f"these uncertainties are not used: {doubt}")
        else:
            rows = [(read[cell].amount, read[cell].relative) if cell in read else (np.nan, False) for cell in cells]
            _keep_largest(found, targets, *np.array(rows).T)


def _of_notes(section: Section, by_quantity: _Targets, found: _Spreads) -> Iterator[_Doubt]:
    for row, statement in section.notes.statements:
        targets = by_quantity.get(statement.quantity, [])
        if targets and (doubt := _doubt(statement, targets)):
            yield row, f"the uncertainty {statement.text!r} is not used: {doubt}"
        else:
            _keep_largest(found, targets, statement.amount, statement.relative)


def add_stated(section: Section, values: Values, kinds: Collection[str], skipped: Collection[str]) -> list[_Doubt]:
    """Complete `values.spreads` from columns such as u(w), and then from the notes. Returns what it cannot use."""
    by_quantity, in_columns, in_notes = _by_quantity(section.layout, values, kinds), _Spreads(), _Spreads()
    headed = ((one, tidy(one.text)) for one in section.layout.of("ignored"))
    columns = [one for one, text in headed if SYMBOL.match(text) and text.casefold() not in skipped]
    doubts = [*_of_columns(columns, section, values, by_quantity, in_columns)]
    doubts += _of_notes(section, by_quantity, in_notes)
    for key, spread in (*in_columns.items(), *in_notes.items()):
        own = values.spreads.get(key, np.nan)
        values.spreads[key] = np.where(np.isnan(own), spread, own)
    return doubts


def _largest_spread(values: Values, role: str, measured: Sequence[Column], stated: Sequence[Column]) -> Floats:
    """Of those in the cells of `measured`, and in the columns of uncertainties `stated`."""
    spreads = [values.spreads[one.index] for one in measured] + [values.numbers[one.index] for one in stated]
    return np.fmax.reduce([values.spreads.get(role, np.full(len(values.cells), np.nan)), *spreads])


def uncertainties_of(kind: str, own: Column | None, layout: Layout, values: Values) -> dict[str, Floats]:
    """Those of a block. `own` is its column of values, if the kind has one."""

    def of_vle(role: str, in_vapour: bool = False) -> Floats:
        here = [one for one in layout.of(role) if (one.header.phase == "vapour") == in_vapour and one.field != "feed"]
        return _largest_spread(values, role, here, _own_columns(layout, role, kind, in_vapour))

    role = "value" if own else "T_K" if kind == "sle" else "fraction"
    stated = _own_columns(layout, role, kind)
    found = {"uncertainty": _largest_spread(values, role, [own] if own else layout.of(role), stated)}
    if kind == "vle":
        found |= {"u_T_K": of_vle("T_K"), "u_P_Pa": of_vle("P_Pa")}
        found |= {"u_x": of_vle("fraction"), "u_y": of_vle("fraction", True)}
    return found
