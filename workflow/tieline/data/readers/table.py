"""The sections of a grid to blocks, and a rejection for each row that is in none."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from tieline.data.questions import asking
from tieline.data.readers.blocks import blocks_of, faults_of_whole, kinds_of
from tieline.data.readers.captions import Caption
from tieline.data.readers.components import Table, foreign_heading, labels_of
from tieline.data.readers.description import Description
from tieline.data.readers.grids import Line
from tieline.data.readers.header_rows import looks_like_header
from tieline.data.readers.headers import NOT_UNDERSTOOD
from tieline.data.readers.sections import Section, sections
from tieline.data.readers.uncertainties import add_stated
from tieline.data.readers.values import read_values
from tieline.data.records import Reading


def _read_section(table: Table, section: Section) -> Reading:
    layout, reading = section.layout, Reading()
    values = read_values(section.lines, section.captions, layout)
    of_all = [table.rejection(section.lines[i].row, fault) for i, fault in values.of_all]
    if of_all and not any(map(any, values.cells)):  # no row lines up with the headers, which then tell nothing
        return Reading([], [one._replace(reason=table.asking_all(one.reason, section.captions[0])) for one in of_all])
    faults, reading.rejected = faults_of_whole(table, section, values), list(of_all)
    kinds = [] if faults else [kind for kind, _ in kinds_of(table, section, values)]
    for row, doubt in add_stated(section, values, kinds, table.description.ignored_columns) if kinds else ():
        reading.rejected.append(table.rejection(row, doubt, "unsupported"))
    systems: dict[Any, list[int]] = defaultdict(list)
    labelled_calculated = section.labelled_calculated()
    measured = [values.numbers[column.index] for column in layout.of("fraction", "value")]
    only_heading: Any = np.isnan(measured).all(axis=0) if measured else np.zeros(len(section.lines), dtype=bool)
    for i, (line, caption, label) in enumerate(
        zip(section.lines, section.captions, labels_of(section, values), strict=True)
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
        if len(materials) == 1 and layout.of("fraction") and not own and not layout.of("faulty"):
            given = np.concatenate([values.numbers[column.index][rows] for column in layout.of("fraction")])
            if (given < 0.98).any():
                own.append(asking(f"only {materials[0].name} is named", components=[materials[0].name, "<the other>"]))
        if label or several:
            reading.rejected += [table.rejection(section.lines[i].row, "; ".join(own)) for i in rows if own]
        else:
            faults += own
        if has_subheadings and not label and not faults and not own:
            of_heading = {one: foreign_heading(table, one, materials) for one in {headings[i] for i in rows}}
            why = {i: of_heading[headings[i]] for i in rows}
            reading.rejected += [table.rejection(section.lines[i].row, why[i]) for i in rows if why[i]]
            rows = [i for i in rows if not why[i]]
        if rows and not (faults or own or of_all):
            reading.add(blocks_of(table, section, values, rows, materials, places))
    reading.rejected[:0] = [table.rejection(layout.row, fault) for fault in faults]
    return reading


def read_table(lines: Sequence[Line], description: Description, path: str, sheet: str = "") -> Reading:
    table, reading, headless = Table(description, path, sheet), Reading(), []
    found = sections(lines, table.given("columns"), table.given("conditions"), table.is_known)
    for section in list(found):  # all at once, since a footnote comes after its rows
        if isinstance(section, Line):
            headless.append(section)
        else:
            reading.add(_read_section(table, section))
            description.headers.update(key for one in section.layout.columns for key in (str(one.index + 1), one.text))
    reading.rejected = list(dict.fromkeys(reading.rejected))  # each section under a footnote tells of it
    if headless:
        columns = {str(number + 1): NOT_UNDERSTOOD.meaning for number in range(len(headless[0].cells))}
        reason = asking(f"{len(headless)} rows of numbers have no header above them", columns=columns)
        reading.rejected.append(table.rejection(headless[0].row, table.asking_all(reason, Caption())))
    if not reading.blocks and not reading.rejected:
        is_notes = (sheet or path.casefold().endswith(".txt")) and not any(map(looks_like_header, lines))
        reason = "holds no rows of numbers under a header" if lines else "the file is empty"
        reading.rejected.append(table.rejection(None, reason, "unsupported" if is_notes and lines else "fault"))
    return reading
