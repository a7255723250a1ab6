"""The tables that hold every kind of data. docs/tables.md describes their columns."""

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
    Table,
    one_of,
)

KINDS = ("lle", "vle", "gamma_inf", "sle", "density", "viscosity")
KIND = one_of(*KINDS)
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
    | {"cause": one_of("fault", "duplicate", "excluded", "unsupported"), "kind": one_of("", *KINDS)},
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
    | {"value": NUMBER, "low": OPTIONAL_NUMBER, "high": OPTIONAL_NUMBER},
    order=(*_GROUP, "model", "split"),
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
FITTED = Table(
    "fitted",
    {"kind": KIND, "category": TEXT, "model": TEXT, "base": TEXT, "path": TEXT, "document": TEXT, "objection": TEXT},
    order=("kind", "category", "model", "path"),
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
