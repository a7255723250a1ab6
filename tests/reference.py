"""`make docs`: the manual's config keys, defaults and columns, from the code.

A Markdown table after `<!-- generated: NAME -->` is rewritten, but for `Meaning`, which is edited in the page.
A new key or table gets an empty meaning, and tests/test_docs.py fails until it has one.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pydantic import BaseModel

import tieline.pipeline.collect  # noqa: F401 (it imports the shared tables)
from tieline.data.kinds import specs
from tieline.data.rules import Rule
from tieline.data.table import Folders, Table
from tieline.data.tables import predictions_table, scores_table
from tieline.fitting.settings import FitSettings, Validated
from tieline.kinds.base import kind_of_data
from tieline.pipeline.config import load_config

PAGES = [Path(__file__).parents[1] / "docs" / name for name in ("configuration.md", "tables.md")]
# Tables that only pass between jobs.
INTERNAL = {"readings", "fitted", "file_errors", "round_changes", "paper_pairs", "joint_errors"}
INTERNAL |= {"consensus_pairs", "consensus_held_out", "consensus_coverage"}
Rows = dict[str, list[str]]  # by the first cell, the cells between it and the meaning


def keys(section: BaseModel, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Each key with its default. A fit and a rule count as one value."""
    for key, value in section:
        if isinstance(value, BaseModel) and not isinstance(value, Validated | Rule):
            yield from keys(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def as_yaml(value: Any) -> str:
    if isinstance(value, BaseModel):
        value = value.model_dump(exclude_defaults=True)
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {as_yaml(one)}" for key, one in value.items()) + "}"
    if isinstance(value, tuple):
        return f"[{', '.join(map(as_yaml, value))}]"
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def shown(value: Any) -> str:
    if len(text := as_yaml(value)) <= 60:
        return f"`{text}`"
    return f"{len(value)} {'entry' if len(value) == 1 else 'entries'}"


def config_rows() -> dict[str, Rows]:
    defaults = dict(keys(load_config({})))
    fits = {path: value for path, value in defaults.items() if isinstance(value, Validated)}
    found = {"keys": {f"`{path}`": [shown(value)] for path, value in defaults.items() if path not in fits}}
    found |= {"every fit": {}, "activity fits": {}, "some fits": {}, "fits": {}}
    own = {path: dict(keys(fit)) | {"models": fit.starting_sets} for path, fit in fits.items()}
    first: dict[str, Any] = {}
    for path in sorted(own, key=lambda path: path != "lle.refit"):
        differing = [key for key, value in own[path].items() if first.setdefault(key, value) != value]
        if differing:
            found["fits"][f"`{path}`"] = [", ".join(f"{key} {shown(own[path][key])}" for key in differing)]
    for key, value in first.items():
        takers = [path for path in own if key in own[path]]
        if len(takers) == len(own):
            found["every fit"][f"`{key}`"] = [shown(value)]
        elif key in FitSettings.model_fields:
            found["activity fits"][f"`{key}`"] = [shown(value)]
        else:
            found["some fits"][f"`{key}`"] = [", ".join(takers), shown(value)]
    return found


def published_tables() -> list[Table]:
    kinds = [kind_of_data(name) for name in specs()]
    modules = [module for name, module in sys.modules.items() if name.startswith("tieline.")]
    values = [value for module in modules for value in vars(module).values()]
    values += [table for kind in kinds for table in (*kind.tables, *kind.summarise(Folders([])))]
    tables = {one.name: one for one in values if isinstance(one, Table) and one.name not in INTERNAL}
    return [tables[name] for name in sorted(tables)]


def table_rows() -> dict[str, Rows]:
    shared = {"predictions": predictions_table("", {}).columns, "scores": scores_table("", {}).columns}
    found: dict[str, Rows] = {"shared columns": {f"`KIND_{end}`": [", ".join(own)] for end, own in shared.items()}}
    found |= {"tables": {}, "predictions": {}, "scores": {}}
    for table in published_tables():
        kind, _, end = table.name.rpartition("_")
        block = end if kind in specs() and end in shared and shared[end].keys() <= table.columns.keys() else "tables"
        columns = [
            f"{name} (`{'`, `'.join(column.choices)}`)" if column.choices and name in ("status", "cause") else name
            for name, column in table.columns.items()
            if name not in shared.get(block, ())
        ]
        found[block][f"`{table.name}`"] = [", ".join(columns)]
    return found


def generated() -> dict[Path, str]:
    """Each page as it should be."""
    blocks = config_rows() | table_rows()

    def rewritten(match: re.Match[str]) -> str:
        head, name, header, body = match.groups()
        old = [[cell.strip() for cell in line.split("|")[1:-1]] for line in body.splitlines()]
        meanings = {cells[0]: cells[-1] for cells in old}
        rows = blocks.pop(name)
        order = [key for key in meanings if key in rows] + [key for key in rows if key not in meanings]
        lines = ([key, *rows[key], *[meanings.get(key, "")] * ("Meaning" in header)] for key in order)
        return head + "".join(f"| {' | '.join(cells)} |\n" for cells in lines)

    pattern = re.compile(r"(<!-- generated: ([\w ]+) -->\n(\|.*\n)\|.*\n)((?:\|.*\n)*)")
    pages = {page: pattern.sub(rewritten, page.read_text()) for page in PAGES}
    assert not blocks, f"no page has a place for {list(blocks)}"
    return pages


if __name__ == "__main__":
    for page, text in generated().items():
        page.write_text(text)
