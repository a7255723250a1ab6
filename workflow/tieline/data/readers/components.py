"""A table beside its paper.yaml: which component each column and each row stands for."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from tieline.compounds.lookup import is_common_name
from tieline.compounds.materials import Material
from tieline.data.limits import MAX_COMPONENTS
from tieline.data.questions import asking, parted
from tieline.data.readers.captions import Caption, components_in
from tieline.data.readers.description import Description, folded
from tieline.data.readers.layout import Column, Layout, about
from tieline.data.readers.sections import Section
from tieline.data.readers.values import Values
from tieline.data.records import Rejection
from tieline.errors import InputError

_LIKE_A_COMPOUND = re.compile(r"(?i)\w(ol|[aeo]ne|yl \w+ate|yl ether|ic acid| oil|nitrile|amide|form)$")
_COMPONENTS = ["<the first>", "<the second, and so on>"]


@dataclass(frozen=True)
class Table:
    description: Description
    path: str
    sheet: str

    @property
    def file(self) -> str:
        return f"{self.path}[{self.sheet}]" if self.sheet else self.path

    def rejection(self, row: int | None, reason: str, cause: str = "fault") -> Rejection:
        return Rejection(self.description.paper.name, self.file, row, reason, cause)

    def given(self, key: str) -> Any:
        return self.description.of_table(key, self.path, self.sheet)

    def is_known(self, name: str) -> bool:
        """Whether a bare word in a header is a component. It is not looked up: many a word is a trade name."""
        listed = *self.description.definitions, *map(folded, self.given("components"))
        is_like_one = bool(_LIKE_A_COMPOUND.search(name)) and ", " not in name
        return folded(name) in listed or is_like_one or is_common_name(name)

    def asking_all(self, fault: str, caption: Caption, lacks_condition: bool = True) -> str:
        """While columns are unknown, so is what else is missing. Asking for it now spares a second pass."""
        told, asked = parted(fault)
        if lacks_condition and not (self.given("conditions") or caption.T_K > 0 or caption.P_Pa > 0):
            asked["conditions"] = "<such as P = 101.3 kPa; delete it if columns hold T and P>"
        if not (self.given("components") or caption.components):
            asked["components"] = "<all of them, as water + ethanol>"
        return asking(told, **asked) if "columns" in asked else fault

    def listed(self, captioned: tuple[str, ...], faults: list[str]) -> tuple[str, ...]:
        """paper.yaml's list for this table, or else the caption's. A list for all tables must not contradict it."""
        stated = self.given("components") or ()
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
        if unlisted := [
            one for one in columns if isinstance(own := one.header.component, int) and not 1 <= own <= len(listed)
        ]:
            fault = about(unlisted, f"there is no component {unlisted[0].header.component}")
            faults.append(asking(fault, components=[*listed, "<the next>"] if listed else _COMPONENTS))
        taken: dict[tuple[str, int], Column] = {}
        for column in (column for column in columns if column.field and column.index in places and not layout.faults):
            if (first := taken.setdefault((column.field, places[column.index]), column)) is not column:
                faults.append(column.says(f"it holds the same component as {first.text!r}"))
        if not materials and not faults and not layout.faults:
            faults.append(asking("no component is named", components=_COMPONENTS))
        return materials, places


def labels_of(section: Section, values: Values) -> list[tuple[str, ...]]:
    """Each row's components from columns of names, which may be printed once for a block of rows."""
    columns = [
        *section.layout.of("solute"),
        *sorted(section.layout.of("system", "solvent"), key=lambda one: str(one.header.component)),
    ]
    current, found = dict.fromkeys((column.index for column in columns), ""), []
    for cells in values.cells:
        current = {index: cells[index] or name for index, name in current.items()}
        texts = current.values()
        found.append(tuple(name for text in texts for name in components_in(text) or text.split(" + ") if name))
    return found


def foreign_heading(table: Table, heading: Sequence[str], materials: Sequence[Material]) -> str:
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
