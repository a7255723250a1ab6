"""One header for each column from the rows that people spread it over, in a table and in a fuel's profile."""

from collections.abc import Sequence
from itertools import takewhile, zip_longest
from typing import NamedTuple

from tieline.data.readers.cells import is_number
from tieline.data.readers.grids import Line
from tieline.data.readers.headers import is_measured, is_unit, parse_header


class Heading(NamedTuple):
    line: Line
    texts: list[str]
    rows: list[int]  # that the texts come from
    above: Line | None  # which may name phases
    spanning: list[str]  # its cells, each repeated to the right as a merged cell reaches

    def spans(self, index: int) -> str:
        return self.spanning[min(index, len(self.spanning) - 1)] if self.spanning else ""


def looks_like_header(line: Line) -> bool:
    filled = [cell for cell in line.cells if cell]
    known = sum(parse_header(cell, True) is not None for cell in filled)
    is_whole = len(filled) > 1 and 2 * known >= len(filled) and not any(map(is_number, filled))
    return is_whole and any(is_measured(cell, True) for cell in filled) and not holds_units(line)


def holds_units(line: Line) -> bool:
    return all(map(is_unit, line.text.split() or filter(None, line.cells)))


def _continues(below: Line, width: int) -> bool:
    """One cell alone is a subheading, unless it is a unit. Spaces tell no column for certain, unless all have one."""
    if below.text:
        return len(below.text.split()) == width and holds_units(below)
    return holds_units(below) or (sum(map(bool, below.cells)) > 1 and not any("=" in cell for cell in below.cells))


def _with_above(own: str, cell: str, spanning_unit: str) -> str:
    """A header with the `cell` above it. A basis spans the fractions and names to its right, and a scale does not."""
    header = parse_header(own, True)
    if cell and not own and parse_header(cell):
        return cell
    if is_measured(cell, True) and not is_measured(own, True) and is_measured(f"{cell} {own}", True):
        return f"{cell} {own}"
    spans = not any(map(str.isdigit, spanning_unit)) and (not header or header.role == "fraction")
    if spanning_unit and own and ((cell and header and not own[0].isdigit()) or spans):
        return f"{spanning_unit} {own}" if spanning_unit[0].isdigit() else f"{own} {spanning_unit}"
    return own


def heading_of(before: Sequence[Line], line: Line, after: Sequence[Line]) -> Heading:
    """Units may stand in rows below the header or above it, and a header may stand beside the phases' names."""
    texts, rows = list(line.cells), [line.row]
    for below in takewhile(lambda one: _continues(one, len(line.cells)), after[:2]):
        cells = below.text.split() or below.cells
        pairs = zip_longest(texts, cells if holds_units(below) else cells[: len(texts)], fillvalue="")
        texts = [f"{own} {cell}".strip() if cell.strip("-[]() ") else own for own, cell in pairs]
        rows.append(below.row)
    if line.text:
        words = (before[-1].text.split() if before else [])[:2]
        leading = [word for word in words if (header := parse_header(word)) and header.unit]
        return Heading(line, leading + texts, rows, before[-1] if before else None, [])
    for above in before[:-3:-1]:
        spanning, of_units = list[str](), holds_units(above)
        for index in range(max(len(texts), len(above.cells)) if of_units or not _is_prose(above) else 0):
            spanning.append(above.cell(index) or "".join(spanning[-1:]))
            own = "".join(texts[index : index + 1])
            texts[index : index + 1] = [_with_above(own, above.cell(index), spanning[-1] * of_units)]
        if not of_units:
            return Heading(line, texts, rows, above, spanning)
        rows.append(above.row)
    return Heading(line, texts, rows, None, [])


def _is_prose(line: Line) -> bool:
    return not any(line.cells[1:]) and not is_measured(line.cells[0])
