"""The sections of a grid to blocks: give each column its component, and each row its system."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from tieline.compounds.lookup import is_common_name
from tieline.compounds.materials import Material
from tieline.data.limits import MAX_COMPONENTS
from tieline.data.readers.captions import components_in
from tieline.data.readers.description import Description, folded
from tieline.data.readers.grids import Line
from tieline.data.readers.layout import Column, Layout, looks_like_header
from tieline.data.readers.sections import Section, sections
from tieline.data.readers.uncertainties import add_stated, uncertainties_of
from tieline.data.readers.values import Values, read_values
from tieline.data.records import Reading, Rejection, block
from tieline.errors import InputError

_LIST_THEM = "list them under components in paper.yaml"


@dataclass(frozen=True)
class _Table:
    description: Description
    path: str
    sheet: str

    @property
    def file(self) -> str:
        return f"{self.path}[{self.sheet}]" if self.sheet else self.path

    def rejection(self, row: int | None, reason: str, cause: str = "fault") -> Rejection:
        return Rejection(self.description.paper.name, self.file, row, reason, cause)

    def listed(self, captioned: tuple[str, ...], faults: list[str]) -> tuple[str, ...]:
        """paper.yaml's list for this table, or else the caption's. A list for all tables must not contradict it."""
        stated = self.description.components_of(self.path, self.sheet)
        if not stated or not captioned:
            return stated or captioned
        try:
            own, other = ([self.description.material(name).identity for name in names] for names in (stated, captioned))
        except InputError:
            return stated
        if own != other:
            faults.append(f"the caption lists {' + '.join(captioned)}, but paper.yaml {' + '.join(stated)}; mend one")
        return stated

    def materials(
        self, layout: Layout, listed: Sequence[str], faults: list[str]
    ) -> tuple[list[Material], dict[int, int]]:
        """The components, and the place among them of each column's own."""
        columns = [column for column in layout.of("value", "fraction") if column.header.component != ""]
        named = {folded(name) for column in columns if isinstance(name := column.header.component, str)}
        if len(named) > MAX_COMPONENTS and layout.of("fraction"):
            faults.append(f"{len(named)} components are more than the limit of {MAX_COMPONENTS}")
            return [], {}
        only_names = all(isinstance(one.header.component, str) and one.header.role == "fraction" for one in columns)
        if (
            only_names
            and len(named) > 1
            and len(set(map(folded, listed)) - named) > 1
            and named - set(map(folded, listed))
        ):
            listed = ()  # the list is for the paper's other tables
        materials: list[Material] = []
        places: dict[int, int] = {}
        failed: set[str | int] = set()
        entries: list[tuple[Any, Column | None]] = [(name, None) for name in listed]
        for name, column in entries + [(column.header.component, column) for column in columns]:
            if isinstance(name, int) and column:
                if not 1 <= name <= len(listed) and name not in failed:
                    faults.append(
                        column.says(f"there is no component {name}; {_LIST_THEM}, in the order of their numbers")
                    )
                    failed.add(name)
                places[column.index] = name - 1
                continue
            try:
                found = self.description.material(name)
            except InputError as error:
                faults += [] if folded(name) in failed else [column.says(str(error)) if column else str(error)]
                failed.add(folded(name))
                continue
            same = [i for i, other in enumerate(materials) if (other.compound or other) == (found.compound or found)]
            if column:
                places[column.index] = same[0] if same else len(materials)
            materials += [] if same and column else [found]
        taken: dict[tuple[str, int], Column] = {}
        for column in (column for column in columns if column.field and column.index in places and not layout.faults):
            if (first := taken.setdefault((column.field, places[column.index]), column)) is not column:
                faults.append(column.says(f"it holds the same component as {first.text!r}"))
        if not materials and not faults and not layout.faults:
            faults.append(f"no component is named; {_LIST_THEM}")
        return materials, places


def _labels(section: Section, values: Values) -> list[tuple[str, ...]]:
    """Each row's components from columns of names, which may be printed once for a block of rows."""
    columns = [*section.layout.of("solute"), *section.layout.of("system", "solvent")]
    current, found = dict.fromkeys((column.index for column in columns), ""), []
    for cells in values.cells:
        current = {index: cells[index] or name for index, name in current.items()}
        texts = current.values()
        found.append(tuple(name for text in texts for name in components_in(text) or text.split(" + ") if name))
    return found


def _kinds(table: _Table, section: Section, values: Values) -> list[tuple[str, Column | None]]:
    """One table can hold several kinds: a density and a viscosity, or many solutes."""
    layout = section.layout
    if layout.has_two_liquids:
        return [("lle", None)]
    kinds: list[tuple[str, Column | None]] = [(column.header.kind, column) for column in layout.of("value")]
    if any(column.header.kind == "sle" for column in layout.of("T_K")):
        return [("sle", None), *kinds]
    has_vapour = any(column.field == "second" for column in layout.columns)
    headed = any("binodal" in (column.header.kind, column.header.phase) for column in layout.of("T_K", "fraction"))
    # A title or paper.yaml may also speak of other tables, so it counts only where the columns tell no kind.
    told = section.captions[0].binodal or table.description.kind_of(table.path, table.sheet)
    if not has_vapour and (headed or (told and not kinds and layout.of("fraction"))):
        return [("binodal", None), *kinds]
    if has_vapour or (not kinds and (layout.of("P_Pa") or np.isfinite(values.conditions["P_Pa"]).any())):
        return [("vle", None), *kinds]
    return kinds


def _columns_of(kind: str, own: Column | None, layout: Layout, values: Values, places: Any, n: int) -> dict[str, Any]:
    m = len(values.cells)
    columns: dict[str, Any] = {name: np.full((m, n), np.nan) for name in ("first", "second", "feed")}
    for column in layout.of("fraction"):
        if kind in ("lle", "vle") or column.field == "first":
            columns[column.field][:, places[column.index]] = values.numbers[column.index]
    columns["feed"][np.nansum(columns["feed"], axis=1) == 0] = np.nan  # 'n.d.' across a feed means not determined
    columns |= uncertainties_of(kind, own, layout, values)
    return columns | values.conditions | ({"value": values.numbers[own.index]} if own else {})


def _are_cloud_temperatures(section: Section, values: Values) -> bool:
    """A titration to the cloud point has many points at each T; it is the composition that is measured there."""
    temperatures = section.layout.of("T_K")
    varies = 3 * len(np.unique(values.conditions["T_K"])) > len(values.cells) > 1
    return any(one.header.kind or (varies and "cloud" in section.captions[0].binodal) for one in temperatures)


def _blocks(table: _Table, section: Section, values: Values, rows: list[int], materials: Any, places: Any) -> Reading:
    layout, reading = section.layout, Reading()
    chosen = values.take(rows)
    kinds, numbers = _kinds(table, section, values), np.array([section.lines[i].row for i in rows])
    basis = next((column.header.basis for column in layout.of("fraction")), "mole")
    solutes = {places.get(own.index, 0) for kind, own in kinds if own and kind == "gamma_inf"}
    any_value = np.isfinite([chosen.numbers[one.index] for one in layout.of("value")]).any(axis=0)
    for position, (kind, own) in enumerate(kinds):
        columns, order = _columns_of(kind, own, layout, chosen, places, len(materials)), list(range(len(materials)))
        if kind == "binodal" and _are_cloud_temperatures(section, chosen):
            columns["value"] = columns["T_K"]
        if own and kind == "gamma_inf":
            order = [places.get(own.index, 0), *(i for i in order if i not in solutes)]
            columns["first"][:, order[0]] = 0.0
        # A row without any value goes on once, to be refused for that.
        kept = np.isfinite(columns["value"]) | (~any_value & (position == 0)) if own else np.ones(len(rows), dtype=bool)
        columns = {name: array[kept][:, order] if array.ndim == 2 else array[kept] for name, array in columns.items()}
        if kept.any():
            in_order = [materials[i] for i in order]
            found = block(table.description.paper, table.file, kind, in_order, basis, numbers[kept], **columns)
            reading.blocks.append(found)
    return reading


def _fractions_under_percent(layout: Layout, values: Values) -> bool:
    """Closure would hide the slip. Two liquids that are both nearly the same pure component cannot be meant."""
    columns = layout.of("fraction")
    named = [{one.header.component for one in columns if one.field == phase} for phase in ("first", "second")]
    dilute = all(one.header.factor == 0.01 and not (values.numbers[one.index] > 0.01).any() for one in columns)
    return layout.has_two_liquids and named[0] == named[1] and dilute


def _foreign_heading(table: _Table, heading: Sequence[str], materials: Sequence[Material]) -> str:
    """The fault of rows under a subheading that names other compounds than theirs."""
    description = table.description
    try:
        if not all(folded(name) in description.definitions or is_common_name(name) for name in heading):
            return ""
        named = [description.material(name) for name in heading]
    except InputError:
        return ""
    compounds = {part.compound for one in materials for part in one.parts}
    if all(one.compound in compounds or any(one.identity == own.identity for own in materials) for one in named):
        return ""
    return (
        f"the heading above names {' + '.join(heading)}, but the rows would be read as "
        f"{' + '.join(one.name for one in materials)}; add a column 'compound', or head each system as 'A (1) + B (2)'"
    )


def _faults_of_whole(table: _Table, section: Section, values: Values) -> list[str]:
    """What keeps all rows under a sound header from being read: the first such fault, if there is one."""
    layout = section.layout
    if not (kinds := _kinds(table, section, values)):
        return [
            "the columns tell no kind of data: tie lines need phases I and II, vapour-liquid data a pressure, "
            "and others a column such as T_liquidus/K, T_cloud/K, w(..) binodal, HE/(J/mol), rho/(kg/m3), "
            "eta/(mPa s) or gamma_inf(..)"
        ]
    if not layout.of("T_K") and np.isnan(values.conditions["T_K"]).all():
        return ["the temperature is not given; add a column T/K, or a row such as 'T = 298.15 K' above the data"]
    only_x = kinds == [("vle", None)] and all(one.field != "second" for one in layout.columns)
    if only_x and not layout.of("P_Pa") and section.captions[0].without_vapour:
        return [
            "x and T at one pressure would be boiling points, which the title does not speak of; "
            "head a liquidus T_liquidus/K or a cloud point T_cloud/K, give a tie line both phases, "
            "or add a column P/kPa if they do boil"
        ]
    if _fractions_under_percent(layout, values):
        return ["the headers say percent, but no value is above 1; if they are fractions, write w(..) or x(..)"]
    return []


def _read_section(table: _Table, section: Section) -> Reading:
    layout, reading = section.layout, Reading()
    values = read_values(section.lines, section.captions, layout)
    faults = list(layout.faults) or _faults_of_whole(table, section, values)
    kinds = [] if faults else [kind for kind, _ in _kinds(table, section, values)]
    for row, doubt in add_stated(section, values, kinds, table.description.ignored_columns) if kinds else ():
        reading.rejected.append(table.rejection(row, doubt, "unsupported"))
    systems: dict[Any, list[int]] = defaultdict(list)
    labelled_calculated = section.labelled_calculated()
    measured = [values.numbers[column.index] for column in layout.of("fraction", "value")]
    only_heading: Any = np.isnan(measured).all(axis=0) if measured else np.zeros(len(section.lines), dtype=bool)
    for i, (line, caption, label) in enumerate(
        zip(section.lines, section.captions, _labels(section, values), strict=True)
    ):
        of_system = systems[label, caption.components]
        if caption.calculated or i in labelled_calculated:
            reading.rejected.append(table.rejection(line.row, "calculated, says its label or heading", "unsupported"))
        elif i in values.faults:
            reading.rejected.append(table.rejection(line.row, "; ".join(values.faults[i])))
        elif not (only_heading[i] and sum(map(bool, line.cells)) == 1):
            of_system.append(i)
    several = len({captioned for _, captioned in systems}) > 1
    # One heading for all rows may be a title, for which paper.yaml has the last word.
    headings = [caption.heading for caption in section.captions]
    has_subheadings = len(set(headings)) > 1
    for (label, captioned), rows in systems.items():
        own: list[str] = []
        listed = captioned if several and captioned else table.listed(captioned, own)
        if label:
            solvents = layout.of("solute") and not layout.of("system", "solvent")
            listed = (*label, *listed) if solvents else label
        materials, places = table.materials(layout, listed, own)
        if len(materials) == 1 and layout.of("fraction") and not own and not faults:
            given = np.concatenate([values.numbers[column.index][rows] for column in layout.of("fraction")])
            own += [f"only {materials[0].name} is named; {_LIST_THEM}"] if (given < 0.98).any() else []
        if label or several:
            reading.rejected += [table.rejection(section.lines[i].row, "; ".join(own)) for i in rows if own]
        else:
            faults += own
        if has_subheadings and not label and not faults and not own:
            of_heading = {one: _foreign_heading(table, one, materials) for one in {headings[i] for i in rows}}
            why = {i: of_heading[headings[i]] for i in rows}
            reading.rejected += [table.rejection(section.lines[i].row, why[i]) for i in rows if why[i]]
            rows = [i for i in rows if not why[i]]
        if rows and not faults and not own:
            reading.add(_blocks(table, section, values, rows, materials, places))
    reading.rejected[:0] = [table.rejection(layout.row, fault) for fault in faults]
    return reading


def read_table(lines: Sequence[Line], description: Description, path: str, sheet: str = "") -> Reading:
    table, reading, headless = _Table(description, path, sheet), Reading(), []
    for section in list(sections(lines, description)):  # all at once, since a footnote comes after its rows
        if isinstance(section, Line):
            headless.append(section.row)
        else:
            reading.add(_read_section(table, section))
    reading.rejected = list(dict.fromkeys(reading.rejected))  # each section under a footnote tells of it
    if headless:
        reason = f"{len(headless)} rows of numbers have no header above them, such as T/K, w(ethanol) I, w(ethanol) II"
        reading.rejected.append(table.rejection(headless[0], reason))
    if not reading.blocks and not reading.rejected:
        is_notes = (sheet or path.casefold().endswith(".txt")) and not any(map(looks_like_header, lines))
        reason = "holds no rows of numbers under a header" if lines else "the file is empty"
        reading.rejected.append(table.rejection(None, reason, "unsupported" if is_notes and lines else "fault"))
    return reading
