"""The text format of Dantas (2018), Fig. 6: tie lines in mass fractions, with ASOG groups in place of names."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tieline.arrays import Floats
from tieline.compounds.materials import Material
from tieline.data.limits import MAX_CELLS, MAX_COMPONENTS, MAX_ROWS
from tieline.data.readers.cells import parse_cell
from tieline.data.readers.description import Description
from tieline.data.records import Reading, Rejection, block
from tieline.errors import InputError
from tieline.text import LocatedError

# The thesis prints 1, 2, 6, 12 and 13. The others follow the usual numbering of ASOG, and are model-labelled.
_GROUPS = {
    1: "CH2",
    2: "C=C",
    3: "ArCH",
    5: "H2O",
    6: "OH",
    8: "ArOH",
    9: "CO",
    10: "O",
    11: "CHO",
    12: "COO",
    13: "COOH",
}
_KEY = re.compile(r"(ns|diagrama|mcg|compostos|ncolunas|nlinhas|t|ngrupos)=", re.IGNORECASE)
_TYPE = re.compile(r"(pseudo-?)?(bi|ter|quater|qui)n.{1,2}ri[oa]", re.IGNORECASE)
# An oil may be named by a molecule like it, but a larger gap means that the names are in another order.
_MOLAR_MASS_GAP = 0.1


class _Word(NamedTuple):
    row: int
    text: str


_Fields = dict[str, list[_Word]]  # each key's own word, then those that follow it


def is_legacy(text: str) -> bool:
    return bool(re.search(r"(?i)\bncolunas ?=", text[:5000]))


def _systems(text: str, file: str) -> tuple[_Fields, list[_Fields]]:
    """The paper's own fields, and each system's. A key that comes again begins the next system."""
    lines = text.splitlines()
    if len(lines) > MAX_ROWS or len(text.split(maxsplit=MAX_CELLS)) > MAX_CELLS:
        raise LocatedError(file, None, f"past the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} numbers")
    head: _Fields = {"title": []}
    systems: list[_Fields] = [{}]
    words = head["title"]
    for row, line in enumerate(lines, start=1):
        for word in " ".join(line.split()).replace(" =", "=").replace("=", "= ").split():
            if key := _KEY.fullmatch(word):
                name = key[1].casefold()
                if name != "ns" and (name in systems[-1] or "ngrupos" in systems[-1]):
                    systems.append({})
                words = (head if name == "ns" else systems[-1]).setdefault(name, [])
            if not _TYPE.fullmatch(word):
                words.append(_Word(row, word))
    return head, systems


def _numbers(words: list[_Word], file: str) -> Floats:
    cells = [parse_cell(word.text) for word in words]
    if bad := [word for word, cell in zip(words, cells, strict=True) if cell is None]:
        others = "".join(f"; nor is {word.text[:40]!r} in row {word.row}" for word in bad[1:20])
        raise LocatedError(file, bad[0].row, f"{bad[0].text[:40]!r} is not a number{others}")
    return np.array([cell.value for cell in cells if cell])


def _count(fields: _Fields, key: str, file: str, most: int) -> int:
    words = fields[key]
    if len(words) < 2 or not re.fullmatch("[0-9]{1,9}", words[1].text) or not 0 < int(words[1].text) <= most:
        raise LocatedError(file, words[0].row, f"{key}= takes a whole number from 1 to {most:,}")
    return int(words[1].text)


def _groups(fields: _Fields, n: int, file: str) -> list[tuple[tuple[str, float], ...]]:
    g, row = _count(fields, "ngrupos", file, 100), fields["ngrupos"][0].row
    numbers = _numbers(fields["ngrupos"][2:], file)
    if len(numbers) != g + n + g * n:
        need = f"{g} group numbers, {n} atom counts and {g} rows of {n} group counts"
        raise LocatedError(file, row, f"{len(numbers)} numbers follow ngrupos=, not {g + n + g * n}: {need}")
    if not (numbers >= 0).all() or len(set(numbers[:g].tolist())) < g:
        raise LocatedError(file, row, "a group is listed twice, or a count is negative or missing")
    names = ["nu_FH", *(_GROUPS.get(number, f"group {number:g}") for number in numbers[:g].tolist())]
    counts = numbers[g:].reshape(g + 1, n).T.tolist()
    return [tuple(sorted((name, count) for name, count in zip(names, own, strict=True) if count)) for own in counts]


def _named(own: Material, name: str, description: Description) -> Material:
    """The structure of the name, with the file's molar mass and ASOG groups."""
    named = description.material(name)
    if abs(named.molar_mass / own.molar_mass - 1) > _MOLAR_MASS_GAP:
        masses = f"{named.molar_mass:.1f} g/mol, but the file's component has {own.molar_mass:g}"
        raise InputError(f"{name} has {masses}; list the components in the order of the file's columns")
    groups = tuple((dict(own.groups) | dict(named.groups)).items())
    return named if named.expand else replace(named, molar_mass=own.molar_mass, groups=groups)


def _read_system(fields: _Fields, number: int, description: Description, file: str) -> Reading:
    if missing := [key for key in ("ncolunas", "nlinhas", "t", "ngrupos") if key not in fields]:
        raise InputError(f"{'=, '.join(missing)}= is missing")
    n, m = _count(fields, "ncolunas", file, MAX_COMPONENTS), _count(fields, "nlinhas", file, MAX_ROWS)
    words = fields["t"][1:]
    numbers = _numbers(words, file)
    shapes = {n_t + n + n_phases * m * n: (n_t, n_phases) for n_t in (1, m) for n_phases in (2, 3)}
    if len(numbers) not in shapes:
        need = f"1 or {m} temperatures, {n} molar masses, and {m} rows of {n} for the feed (if given) and each phase"
        raise LocatedError(file, fields["t"][0].row, f"{len(numbers)} numbers follow T=; they should be {need}")
    n_t, n_phases = shapes[len(numbers)]
    molar_masses, phases = numbers[n_t : n_t + n].tolist(), numbers[n_t + n :].reshape(n_phases, m, n)
    if not all(mass > 1 for mass in molar_masses):
        raise LocatedError(file, words[n_t].row, f"{molar_masses} are not molar masses in g/mol")
    materials = [
        Material(f"component {i + 1} ({mass:g} g/mol)", mass, (), pure=False, groups=(("asog", groups),))
        for i, (mass, groups) in enumerate(zip(molar_masses, _groups(fields, n, file), strict=True))
    ]
    if names := description.of_table("components", file, str(number)):
        if len(names) != n:
            raise InputError(f"it has {n} components, but paper.yaml lists {len(names)}; add a list under '{number}:'")
        materials = [_named(own, name, description) for own, name in zip(materials, names, strict=True)]
    feed = np.where(phases[0].sum(axis=1, keepdims=True) == 0, np.nan, phases[0]) if n_phases == 3 else np.nan
    rows = [word.row for word in words[-2 * m * n : -m * n : n]]
    columns = {"T_K": numbers[:n_t], "feed": feed, "first": phases[-2], "second": phases[-1]}
    return Reading([block(description.paper, file, "lle", materials, "mass", rows, **columns)])


def read_legacy(text: str, description: Description, file: str) -> Reading:
    (head, systems), reading, paper = _systems(text, file), Reading(), description.paper
    author = " ".join(word.text for word in head["title"][1:5])
    description = replace(description, paper=replace(paper, citation=paper.citation or author))
    for number, fields in enumerate(systems, start=1):
        try:
            reading.add(_read_system(fields, number, description, file))
        except InputError as error:
            first_row = min((words[0].row for words in fields.values()), default=None)
            row, reason = (error.row, error.reason) if isinstance(error, LocatedError) else (first_row, str(error))
            reading.rejected.append(Rejection(paper.name, file, row, f"system {number}: {reason}", kind="lle"))
    stated = head.get("ns", [])[1:2]
    if stated and stated[0].text != str(len(systems)):
        reason = f"NS={stated[0].text[:20]}, but the file holds {len(systems)} systems; is it complete?"
        reading.rejected.append(Rejection(paper.name, file, stated[0].row, reason, kind="lle"))
    return reading
