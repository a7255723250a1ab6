"""The table of `tieline association`, which may hold several papers."""

from itertools import dropwhile
from pathlib import Path

from tieline.compounds.materials import material
from tieline.data.readers.grids import Line, text_grid
from tieline.data.records import Block, Paper, System, block
from tieline.data.validation import validate
from tieline.errors import InputError, did_you_mean
from tieline.text import LocatedError, decode, read_bytes

_MAX_BYTES = 2_000_000
_REQUIRED, _OPTIONAL = ("component", "t/k", "monomer fraction"), ("solvent", "x", "paper")


def _number(row: dict[str, str], name: str, lowest: float, highest: float) -> float:
    try:
        # No value here reaches a thousand, so a comma can only be the decimal mark.
        value = float(row[name].replace(",", "."))
    except ValueError:
        raise InputError(f"{name} must be a number, not {row[name]!r}") from None
    if not lowest < value <= highest:
        raise InputError(f"{name} = {value:g} is not above {lowest:g} and at most {highest:g}")
    return value


def _point(row: dict[str, str], file: str, line: int) -> Block:
    x = _number(row, "x", 0, 1) if row.get("x") else None
    if bool(row.get("solvent")) != (x is not None and x < 1) and x != 1:
        raise InputError("a solution needs both the solvent and x, the component's mole fraction")
    materials = tuple(material(row[key]) for key in ("component", "solvent") if row.get(key))
    liquid = [x or 1.0, 1 - (x or 1.0)][: len(materials)]
    numbers = {"T_K": _number(row, "t/k", 150, 999), "value": _number(row, "monomer fraction", 0, 1), "first": liquid}
    return block(Paper(row.get("paper", "")), file, "monomer_fraction", materials, "mole", [line], **numbers)


def _names(line: Line) -> list[str]:
    return [" ".join(cell.casefold().split()).replace(" / ", "/") for cell in line.cells]


def read_monomers(path: Path) -> list[System]:
    lines = [line for line in text_grid(decode(read_bytes(path, _MAX_BYTES)), str(path)) if any(line.cells)]
    lines = list(dropwhile(lambda line: not set(_REQUIRED) <= set(_names(line)), lines))  # titles above the header
    if len(lines) < 2:
        reason = "give rows under the headers component, T/K and monomer fraction, and if need be solvent, x and paper"
        raise LocatedError(path, None, reason)
    header, known = _names(lines[0]), (*_REQUIRED, *_OPTIONAL)
    for name in filter(None, header):
        if name in known and header.count(name) > 1:
            raise LocatedError(path, lines[0].row, f"the column {name!r} is given twice")
        if name not in known and (hint := did_you_mean(name, set(known) - set(header))):
            raise LocatedError(path, lines[0].row, f"the header {name!r} is not understood.{hint}")
    found = []
    for line in lines[1:]:
        try:
            cells = [cell.strip() for cell in line.cells]
            if any(cells[len(header) :]) or (line.text and len(cells) != len(header)):
                raise InputError(f"{len(cells)} cells under {len(header)} headers")
            found.append(_point(dict(zip(header, [*cells, *[""] * len(header)], strict=False)), str(path), line.row))
        except InputError as error:
            raise LocatedError(path, line.row, str(error)) from None
    systems, rejected = validate((0, str(path), one) for one in found)
    for one in rejected:
        raise LocatedError(path, one.row, one.reason)
    return systems
