"""The tables that hold every kind of data. docs/tables.md describes their columns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import get_args

from tieline.data.kinds import specs
from tieline.data.records import VLE_UNCERTAINTIES
from tieline.data.table import (
    COUNT,
    FLAG,
    NUMBER,
    NUMBERS,
    OPTIONAL_COUNT,
    OPTIONAL_NUMBER,
    TEXT,
    TEXTS,
    Column,
    Table,
    one_of,
)
from tieline.diagnostics import Diagnostic, Severity
from tieline.lazy import pd

KIND = one_of(*specs())
# The model of a point that no model can answer. Such a point has this one row, not one for each model.
ANY_MODEL = "any"
SPLIT = one_of("all", "fit", "held_out")
_PAPER = {"paper": TEXT, "doi": TEXT, "citation": TEXT, "note": TEXT, "paper_settings": TEXT}
_CONDITIONS = {"T_K": OPTIONAL_NUMBER, "P_Pa": OPTIONAL_NUMBER, "value": OPTIONAL_NUMBER}
_GROUP = {"kind": KIND, "metric": TEXT, "category": TEXT, "fatty": FLAG}

READINGS = Table(
    "readings",
    {"source": COUNT, "origin": TEXT, "block": COUNT, **_PAPER, "kind": KIND, "materials": TEXT, "file": TEXT}
    | {"row": COUNT, "basis": one_of("mass", "mole"), **_CONDITIONS, "uncertainty": OPTIONAL_NUMBER}
    | dict.fromkeys(("first", "second", "feed"), NUMBERS)
    | dict.fromkeys(VLE_UNCERTAINTIES, OPTIONAL_NUMBER),
    order=("source", "origin", "block"),
    added=VLE_UNCERTAINTIES,
)
POINTS = Table(
    "points",
    {**_PAPER, "kind": KIND, "system": TEXT, "point": COUNT, "category": TEXT, "fatty": FLAG, "components": TEXTS}
    | {"materials": TEXT, "file": TEXT, "row": COUNT, "basis": one_of("mass", "mole"), **_CONDITIONS, "T_K": NUMBER}
    | {"uncertainty": OPTIONAL_NUMBER, "closure": OPTIONAL_NUMBER}
    | dict.fromkeys(("x_I", "x_II", "x_feed", "w_I", "w_II", "w_feed"), NUMBERS)
    | dict.fromkeys(VLE_UNCERTAINTIES, OPTIONAL_NUMBER),
    order=("paper", "kind", "system", "point"),
    added=VLE_UNCERTAINTIES,
)
SYSTEMS = Table(
    "systems",
    {"paper": TEXT, "doi": TEXT, "citation": TEXT, "kind": KIND, "system": TEXT, "category": TEXT, "fatty": FLAG}
    | {"components": TEXTS, "materials": TEXT, "n_points": COUNT, "T_min_K": NUMBER, "T_max_K": NUMBER},
    order=("paper", "kind", "system"),
)
REJECTED = Table(
    "rejected",
    {"paper": TEXT, "file": TEXT, "row": OPTIONAL_COUNT, "reason": TEXT}
    | {"cause": one_of("fault", "duplicate", "excluded", "unsupported"), "kind": one_of("", *specs())},
    order=("paper", "file", "row", "reason"),
)
QUALITY = Table(
    "quality",
    {"paper": TEXT, "kind": KIND, "system": TEXT, "point": OPTIONAL_COUNT, "T_K": OPTIONAL_NUMBER, "test": TEXT}
    | {"verdict": one_of("pass", "fail", "inconclusive", "not_applicable"), "value": OPTIONAL_NUMBER, "detail": TEXT},
    order=("paper", "kind", "system"),
)
ERRORS = Table(
    "system_errors",
    {"paper": TEXT, "paper_id": TEXT, "system": TEXT, **_GROUP, "model": TEXT, "split": SPLIT}
    | {"n_points": COUNT, "n_values": COUNT, "power": COUNT, "total": NUMBER, "value": NUMBER},
    order=("paper", "kind", "system", "model", "split", "metric"),
)
SCORES = Table(
    "scores",
    {**_GROUP, "model": TEXT, "split": SPLIT, "n_papers": COUNT, "n_points": COUNT}
    | {"value": NUMBER, "low": OPTIONAL_NUMBER, "high": OPTIONAL_NUMBER, "median": OPTIONAL_NUMBER},
    order=(*_GROUP, "model", "split"),
    added=("median",),
)
RANKING = Table(
    "ranking",
    {**_GROUP, "model": TEXT, "other": TEXT, "n_papers": COUNT, "n_points": COUNT}
    | {"value": NUMBER, "other_value": NUMBER},
    order=(*_GROUP, "model", "other"),
)
ADVICE = Table(
    "advice",
    {**_GROUP, "rank": COUNT, "model": TEXT, "split": SPLIT, "wins": COUNT, "losses": COUNT}
    | {"n_papers": COUNT, "n_points": COUNT, "coverage": NUMBER, "value": NUMBER, "recommended": FLAG, "note": TEXT},
    order=("kind", "category", "fatty", "rank"),
)
# Parameter files on their way from a job to `collect`, which knows their verdicts. `document` is JSON, and `unused`
# lists what the fit made no use of in the config's section `settings`.
FITTED = Table(
    "fitted",
    {"kind": KIND, "category": TEXT, "model": TEXT, "base": TEXT, "path": TEXT, "document": TEXT, "objection": TEXT}
    | {"settings": TEXT, "unused": TEXTS},
    order=("kind", "category", "model", "path"),
)
# Errors for the record of a file that has no verdict, such as a joint fit's.
FILE_ERRORS = Table("file_errors", {"path": TEXT, "key": TEXT, "value": NUMBER}, order=("path",))
DIAGNOSTICS = Table(
    "diagnostics",
    {"code": TEXT, "severity": one_of(*get_args(Severity)), "subjects": TEXTS, "message": TEXT},
    order=("code", "message"),
)
FINDINGS = Table(
    "findings",
    {"paper": TEXT, "kind": KIND, "system": TEXT, "point": OPTIONAL_COUNT, "file": TEXT, "row": COUNT}
    | {"test": TEXT, "evidence": TEXT, "other_paper": TEXT},
    order=("paper", "kind", "system", "point", "test", "other_paper"),
)
REFITS = Table(
    "refits",
    {"kind": KIND, "metric": TEXT, "category": TEXT, "model": TEXT, "base": TEXT, "n_papers": COUNT, "n_points": COUNT}
    | dict.fromkeys(("base_value", "fit_value", "held_out_value", "gain_low", "gain_high"), OPTIONAL_NUMBER)
    | {"verdict": one_of("better", "not_better", "not_compared", "too_few_papers", "unsafe")}
    | {"note": TEXT, "path": TEXT},
    order=("kind", "category", "model"),
)
PARAMETERS = Table(
    "parameters",
    {"kind": KIND, "category": TEXT, "model": TEXT, "variable": TEXT, "n_papers": COUNT}
    | {"change": NUMBER, "low": OPTIONAL_NUMBER, "high": OPTIONAL_NUMBER, "determined": FLAG},
    order=("kind", "category", "model", "variable"),
)
# `fold` is the first paper that a fit is without, and empty for the full fit.
ROUND_CHANGES = Table(
    "round_changes",
    {"kind": KIND, "category": TEXT, "model": TEXT, "variable": TEXT, "fold": TEXT}
    | dict.fromkeys(("change", "lowest", "highest", "most_error"), NUMBER),
    order=("kind", "category", "model", "variable", "fold"),
)
PAPER_PAIRS = Table(
    "paper_pairs", {"model": TEXT, "i": TEXT, "j": TEXT, "paper_id": TEXT, "n_points": COUNT}, order=("model", "i", "j")
)
GROUP_PAIRS = Table(
    "group_pairs",
    {"model": TEXT, "i": TEXT, "j": TEXT, "has_parameters": FLAG, "n_papers": COUNT, "n_points": COUNT},
    order=("model", "i", "j"),
)


# What every table of predictions and of scores begins with.
GROUPED = {"category": TEXT, "fatty": FLAG, "model": TEXT, "split": SPLIT}


def predictions_table(kind: str, columns: Mapping[str, Column], added: tuple[str, ...] = ()) -> Table:
    """`<kind>_predictions`, with a row for each point, model and split. `columns` are the kind's own."""
    point, origin = {"paper": TEXT, "system": TEXT, "point": COUNT}, {"file": TEXT, "row": COUNT, "reason": TEXT}
    own = {name: column for name, column in columns.items() if name not in added}
    order = "paper", "system", "model", "split", "point"
    return Table(f"{kind}_predictions", point | GROUPED | own | origin | dict(columns), order, added)


def scores_table(kind: str, columns: Mapping[str, Column]) -> Table:
    """`<kind>_scores`, with a row for each category, model and split."""
    return Table(f"{kind}_scores", GROUPED | {"n_papers": COUNT, "n_points": COUNT} | dict(columns), tuple(GROUPED))


def diagnostics_frame(diagnostics: Iterable[Diagnostic]) -> pd.DataFrame:
    return DIAGNOSTICS.frame((one.code, one.severity, list(one.subjects), str(one)) for one in diagnostics)
