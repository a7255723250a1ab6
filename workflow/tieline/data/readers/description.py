"""paper.yaml: the citation, and what a paper's tables leave unsaid."""

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any

from tieline.compounds.lookup import tidy_name
from tieline.compounds.materials import Material, material
from tieline.data.doi import bare_doi
from tieline.data.kinds import sections
from tieline.data.limits import MAX_COMPONENTS
from tieline.data.readers.cells import tidy
from tieline.data.records import Paper
from tieline.errors import InputError, did_you_mean
from tieline.text import LocatedError, Rows, parse_yaml

# Sections that a topic reads for itself, from Paper.settings.
_TOPIC_KEYS = tuple(sections())
_KEYS = ("citation", "doi", "note", "materials", "components", "kind", "ignore_columns", *_TOPIC_KEYS)
_ALL_TABLES = "default"


def folded(name: str) -> str:
    return tidy_name(name).casefold()


@dataclass(frozen=True)
class Description:
    paper: Paper
    definitions: Mapping[str, tuple[str, Any, int]] = field(default_factory=dict)  # name, definition and row
    components: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # by table
    ignored_columns: frozenset[str] = frozenset()
    kinds: Mapping[str, str] = field(default_factory=dict)  # by table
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

    def components_of(self, file: str, part: str = "", only_own: bool = False) -> tuple[str, ...]:
        """Those listed for a sheet or system `part` of a file, else for the file, else for all tables."""
        return next((self.components[key] for key in _keys(file, part, only_own) if key in self.components), ())

    def kind_of(self, file: str, part: str = "") -> str:
        """What its tables of one liquid hold, if paper.yaml says so."""
        return next((self.kinds[key] for key in _keys(file, part) if key in self.kinds), "")

    def misspelt_key(self, file: str, files: Iterable[str]) -> str:
        """A key of `components` that nearly names `file` and no other, so that the default would take its place."""
        if _ALL_TABLES not in self.components or self.components_of(file, only_own=True):
            return ""
        present = {folded(name) for path in map(PurePath, files) for name in (path.name, path.stem)}
        return next((key for key in self.components if key not in present and _letters(key) == _letters(file)), "")


def _keys(file: str, part: str, only_own: bool = False) -> list[str]:
    """Those that can stand for a table, the most particular first."""
    path = PurePath(file)
    keys = [f"{path.name}[{part}]", f"{path.stem}[{part}]", part] if part else []
    return list(map(folded, [*keys, path.name, path.stem, *([] if only_own else [_ALL_TABLES])]))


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


def _checked(key: str, value: Any) -> Any:
    if key == "components":
        by_table = value if isinstance(value, Mapping) else {_ALL_TABLES: value}
        return {folded(table): _names(names) for table, names in by_table.items()}
    if key == "kind":
        by_table = value if isinstance(value, Mapping) else {_ALL_TABLES: value}
        if any(kind != "binodal" for kind in by_table.values()):
            raise InputError(
                "kind must be binodal, for all tables or for each; every other kind is told by its headers"
            )
        return {folded(table): kind for table, kind in by_table.items()}
    if key in ("materials", *_TOPIC_KEYS) and not isinstance(value, Mapping):
        raise InputError(f"{key} must be a mapping, with 'name: value' on each indented line")
    if key == "doi" and not bare_doi(str(value)):
        raise InputError(f"{value!r} is not a DOI such as 10.1021/je9900169")
    if key == "ignore_columns":
        return frozenset(tidy(str(text)).casefold() for text in (value if isinstance(value, list) else [value]))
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
    return Description(
        paper, definitions, given.get("components", {}), given.get("ignore_columns", frozenset()), given.get("kind", {})
    ), faults
