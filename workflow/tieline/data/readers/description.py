"""paper.yaml: the citation, and what a paper's tables leave unsaid."""

import json
import re
from collections import ChainMap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any

from tieline.compounds.lookup import tidy_name
from tieline.compounds.materials import Material, material
from tieline.data.doi import bare_doi
from tieline.data.kinds import sections
from tieline.data.limits import MAX_COMPONENTS
from tieline.data.questions import ALL_TABLES, UNKNOWN, by_table
from tieline.data.readers.captions import BOILING, Caption
from tieline.data.readers.cells import tidy
from tieline.data.readers.headers import NOT_UNDERSTOOD, parse_header
from tieline.data.readers.units import one_share
from tieline.data.records import Paper
from tieline.errors import InputError, did_you_mean
from tieline.text import LocatedError, Rows, parse_yaml

# Sections that a topic reads for itself, from Paper.settings.
_TOPIC_KEYS = tuple(sections())
_OF_TABLES = "components", "columns", "conditions", "kind"  # each for all tables, or by table
_KEYS = ("citation", "doi", "note", "materials", *_OF_TABLES, "ignore_columns", *_TOPIC_KEYS)


def folded(name: str) -> str:
    return tidy_name(name).casefold()


@dataclass(frozen=True)
class Description:
    paper: Paper
    definitions: Mapping[str, tuple[str, Any, int]] = field(default_factory=dict)  # name, definition and row
    by_table: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # by key, and then by table
    ignored_columns: frozenset[str] = frozenset()
    headers: set[str] = field(default_factory=set)  # and the columns' numbers, of the tables read so far
    _materials: dict[str, Material | InputError] = field(default_factory=dict)

    def material(self, name: str) -> Material:
        if name not in self._materials:
            spelling, definition, row = self.definitions.get(folded(name), (name, name, 0))
            try:
                self._materials[name] = material(definition, tidy_name(spelling))
            except InputError as error:
                self._materials[name] = InputError(f"paper.yaml, row {row}: {error}") if row else error
        if isinstance(found := self._materials[name], InputError):
            raise InputError(str(found))
        return found

    def of_table(self, key: str, file: str, part: str = "") -> Any:
        """What is given for a sheet or system `part` of a file, else for the file, else for all tables."""
        path, given = PurePath(file), self.by_table.get(key, {})
        tables = [f"{path.name}[{part}]", f"{path.stem}[{part}]", part] if part else []
        found = [given[table] for table in map(folded, [*tables, path.name, path.stem, ALL_TABLES]) if table in given]
        return (
            ChainMap(*found, dict.fromkeys(self.ignored_columns, "ignore"))
            if key == "columns"
            else next(iter(found), "")
        )

    def idle_columns(self) -> list[str]:
        """The keys under `columns` that no table has. A slip in one would leave its header's own meaning in force."""
        met = " \0".join(map(column_key, self.headers))
        return [key for given in self.by_table.get("columns", {}).values() for key in given if met and key not in met]

    def misspelt_key(self, file: str, files: Iterable[str]) -> str:
        """A table's name in paper.yaml that nearly names `file` and no other, so that it would go unheeded."""
        present = {folded(name) for path in map(PurePath, files) for name in (path.name, path.stem)}
        tables = (table for given in self.by_table.values() for table in given)
        return next((one for one in tables if one not in present and _letters(one) == _letters(file)), "")


def column_key(header: Any) -> str:
    return tidy(str(header)).casefold()


def _letters(file: str) -> str:
    return re.sub(r"[\W_]", "", re.sub(r"\.[a-z]{3,4}$", "", folded(PurePath(file).name)))


def _names(value: Any) -> tuple[str, ...]:
    listed = value.split(" + ") if isinstance(value, str) else value
    if not isinstance(listed, list) or not listed or not all(isinstance(name, str) for name in listed):
        raise InputError(
            "components must be a list of names, or such a list for each table; "
            "put a name with a comma in quotes, as in [water, '1,4-dioxane']"
        )
    if len(listed) > MAX_COMPONENTS:
        raise InputError(f"{len(listed)} components are more than the limit of {MAX_COMPONENTS}")
    return tuple(listed)


def _for_a_table(key: str, value: Any) -> Any:
    if unknown := UNKNOWN.search(str(value)[:100_000]):
        raise InputError(f"fill in {unknown[0][:100]} under {key}, or delete it")
    if key == "components":
        return _names(value)
    if key == "kind" and value != "binodal":
        raise InputError("kind must be binodal, for all tables or for each; every other kind is told by its headers")
    if key == "columns":
        if not isinstance(given := dict(enumerate(value, start=1)) if isinstance(value, list) else value, Mapping):
            raise InputError("columns maps each header, or a column's number, to what it means: {Temp: t/°C}")
        meanings = {column_key(header): str(meaning or "ignore") for header, meaning in given.items()}
        for meaning in meanings.values():
            if meaning != "ignore" and (header := parse_header(meaning, True) or NOT_UNDERSTOOD).role == "faulty":
                raise InputError(f"{meaning[:80]!r} under columns: {header.fault}; write {header.meaning[1:-1]}")
        return meanings
    value = ", ".join(map(str, value)) if isinstance(value, list) else str(value)
    # Each clause must count, or a slip in one would go unheeded.
    for clause in re.split(r"[,;] (?=[TtPp] ?=)", value) if key == "conditions" else ():
        said = Caption().after(clause)
        if not (
            said.T_K > 0
            or said.P_Pa > 0
            or said.components
            or said.binodal
            or one_share([clause])
            or BOILING.search(clause)
        ):
            raise InputError(
                f"conditions: {clause[:80]!r} states none, such as 'P = 101.3 kPa' or 'T = 25 °C, in mass %'"
            )
    return value


def _checked(key: str, value: Any) -> Any:
    if key in _OF_TABLES:
        return {folded(table): _for_a_table(key, one) for table, one in by_table(key, value).items()}
    if key in ("materials", *_TOPIC_KEYS) and not isinstance(value, Mapping):
        raise InputError(f"{key} must be a mapping, with 'name: value' on each indented line")
    if key == "doi" and not bare_doi(str(value)):
        raise InputError(f"{value!r} is not a DOI such as 10.1021/je9900169")
    if key == "ignore_columns":
        return frozenset(map(column_key, value if isinstance(value, list) else [value]))
    return value


def read_description(raw: bytes, file: str, name: str) -> tuple[Description, list[LocatedError]]:
    """With every fault of the file."""
    try:
        document = parse_yaml(raw, file)
    except LocatedError as error:
        return Description(Paper(name)), [error]
    given: dict[str, Any] = {}
    faults = []
    for spelling, value in document.items():
        key = spelling.strip().casefold()
        try:
            if key not in _KEYS:
                hint = did_you_mean(key, _KEYS) or f" The keys are {', '.join(_KEYS)}."
                raise InputError(f"unknown key {spelling!r}.{hint}")
            if key in given:
                raise InputError(f"{key} is given twice")
            if value:
                given[key] = _checked(key, value)
        except InputError as error:
            faults.append(LocatedError(file, document.row_of[spelling], str(error)))
    settings = json.dumps({key: given[key] for key in _TOPIC_KEYS if key in given}, default=str)
    texts = (str(given.get(key, "")) for key in ("citation", "note"))
    paper = Paper(name, bare_doi(str(given.get("doi", ""))), next(texts), next(texts), settings)
    materials: Rows = given.get("materials", Rows())
    definitions = {folded(key): (key, value or key, materials.row_of[key]) for key, value in materials.items()}
    of_tables = {key: given[key] for key in _OF_TABLES if key in given}
    return Description(paper, definitions, of_tables, given.get("ignore_columns", frozenset())), faults
