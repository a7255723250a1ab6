"""Parameter files: a fit drafts one as a row of `fitted`, and it is written once its folds have given a verdict."""

from __future__ import annotations

import json
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from tieline.data.kinds import specs
from tieline.data.records import System
from tieline.data.rules import Rule, rules_up_to
from tieline.data.table import Tables
from tieline.data.tables import DIAGNOSTICS, FILE_ERRORS, FITTED, REFITS, diagnostics_frame
from tieline.diagnostics import Diagnostic
from tieline.files import text_sha256, write_text
from tieline.fitting.settings import SolverSettings
from tieline.lazy import pd
from tieline.models.record import FitRecord
from tieline.text import to_yaml


def file_stem(text: str) -> str:
    """Safe as a file's name, and different for different texts."""
    plain = re.sub(r"[^A-Za-z0-9]+", "-", text).strip("-")[:80]
    return plain if plain == text == text.lower() else f"{plain}-{text_sha256([text])[:6]}".lstrip("-")


def system_path(system: System, model: str) -> str:
    """Under results/parameters."""
    return f"systems/{file_stem(system.paper.name)}/{file_stem(system.name)}/{model}.yaml"


def draft(
    kind: str,
    category: str,
    path: str,
    document: Mapping[str, Any],
    faults: Sequence[Diagnostic] = (),
    base: str = "",
    settings: SolverSettings | None = None,
    unused: Sequence[str] = (),
) -> Tables:
    """`path` is under results/parameters. A file with a `base` is a refit of it, and gets a verdict."""
    text = json.dumps(document, default=lambda number: number.item())
    row = (
        kind,
        category,
        document["name"],
        base,
        path,
        text,
        "; ".join(faults),
        settings.key if settings else "",
        list(unused),
    )
    told = (Diagnostic(one.code, f"{path}: {one}", (path, *one.subjects), "note") for one in faults)
    return {FITTED: FITTED.frame([row]), DIAGNOSTICS: diagnostics_frame(told)}


def finished_documents(
    tables: Tables, categories: dict[str, Rule] | None = None
) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each draft's path and document, with the errors and verdict from `refits` and `file_errors` in its record."""
    added: dict[str, dict[str, Any]] = defaultdict(dict)
    for path, key, value in tables.get(FILE_ERRORS, FILE_ERRORS.frame()).to_numpy():
        added[path][key] = round(value, 4)
    for one in tables[REFITS].to_dict("records"):
        values = {f"{split}_{one['metric']}": one[f"{split}_value"] for split in ("base", "fit", "held_out")}
        added[one["path"]] |= {key: round(value, 4) for key, value in values.items() if value == value}
        added[one["path"]] |= {key: one[key] for key in ("category", "verdict", "note")}
        if categories is not None and specs()[one["kind"]].of_activity_models:  # others are one fit to all categories
            added[one["path"]]["category_rules"] = rules_up_to(one["category"], categories)
    for path, text in tables[FITTED][["path", "document"]].to_numpy():
        document = json.loads(text)
        yield path, document | {"fit": FitRecord.of(document.get("fit")).updated(**added[path]).plain()}


def write_parameter_file(path: Path, document: Mapping[str, Any]) -> None:
    write_text(path, to_yaml(document))


def unused_settings(fitted: pd.DataFrame) -> Iterator[Diagnostic]:
    """One section of the config serves several models and categories, so only what none of its fits used is told."""
    for key, fits in fitted[fitted["settings"] != ""].groupby("settings"):
        for unused in sorted(set.intersection(*map(set, fits["unused"]))):
            yield Diagnostic(
                "unused_setting", f"no effect of {key}.{unused}.", [f"{key}.{unused.split(':')[0]}"], "warning"
            )
