"""What a table leaves unsaid. A fault ends in the lines of paper.yaml that would say it, with <unknowns> to fill in."""

import json
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import PurePath
from typing import Any

from tieline.data.records import Rejection

UNKNOWN = re.compile(r"<[^<>]*>")
ALL_TABLES = "default"
_MARK = ". Say so in paper.yaml: "


def asking(fault: str, **lines: Any) -> str:
    return f"{fault}{_MARK}{json.dumps(lines, ensure_ascii=False)}"


def parted(reason: str) -> tuple[str, dict[str, Any]]:
    """The fault, and what it asks."""
    fault, mark, lines = reason.rpartition(_MARK)
    with suppress(ValueError):
        if mark and isinstance(asked := json.loads(lines), dict):
            return fault, asked
    return reason, {}


def by_table(key: str, value: Any) -> dict[str, Any]:
    """A key of paper.yaml holds one value for all tables, or one under each table's name."""
    if not isinstance(value, Mapping):
        return {ALL_TABLES: value}
    own = {table: one for table, one in value.items() if key != "columns" or isinstance(one, Mapping | list)}
    shared = {header: meaning for header, meaning in value.items() if header not in own}
    return ({ALL_TABLES: shared} if shared else {}) | own


def completed(document: Mapping[str, Any], rejected: Iterable[Rejection], n_tables: int) -> dict[str, Any]:
    """The paper.yaml with all that its faults ask. Among several tables, each answer is kept to its own."""
    found = dict(document)
    for rejection in rejected:
        table = PurePath(rejection.file).name if n_tables > 1 else ALL_TABLES
        for key, asked in parted(rejection.reason)[1].items():
            tables = by_table(key, found[key]) if found.get(key) else {}
            before = tables.get(table, tables.get(ALL_TABLES) if key == "conditions" else None)
            if key == "columns":
                asked = (dict(enumerate(before, start=1)) if isinstance(before, list) else before or {}) | asked
            elif key == "conditions" and before:
                asked = before if asked in str(before) else f"{before}, {asked}"
            tables[table] = asked
            found[key] = tables[ALL_TABLES] if list(tables) == [ALL_TABLES] else tables
    return found
