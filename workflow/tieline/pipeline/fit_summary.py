"""What `tieline fit` prints of its results."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from tieline.data.kinds import Metric
from tieline.data.limits import MIN_PAPERS
from tieline.data.table import Tables
from tieline.diagnostics import Diagnostic
from tieline.lazy import pd
from tieline.output import aligned, printable
from tieline.scoring.advice import as_fitted, compared
from tieline.scoring.pooling import pooled, resampled

_NAMED = 5


def of_refits(refits: pd.DataFrame, label: str, paths: Mapping[str, Path], names: Mapping[str, str]) -> str:
    keys = "n_papers", "n_points", "base_value", "fit_value", "held_out_value"
    rows = [
        (names.get(one["path"], one["model"]), *(one[key] for key in keys), str(paths[one["path"]]), one["note"])
        for one in refits.to_dict("records")
    ]
    header = "model", "papers", "points", "before", "fit", "held out", "file", ""
    return f"{label}\n{aligned(header, rows, 3)}" if rows else ""


def of_metrics(refit: Mapping[Any, Any], name: str, errors: pd.DataFrame, metrics: Sequence[Metric], seed: int) -> str:
    """Each on the systems that the start and the refit both answer."""
    rows = []
    for metric in metrics:
        own = errors[errors["metric"] == metric.name]
        base, fit, held = compared(as_fitted(own[own["model"] == refit["model"]]), own[own["model"] == refit["base"]])
        interval = ""
        if held["paper_id"].nunique() >= MIN_PAPERS:
            interval = "{:.3g} to {:.3g}".format(*np.percentile(resampled(held, seed), [2.5, 97.5]))
        rows += [(metric.label, pooled(base), pooled(fit), pooled(held), interval)] if len(fit) else []
    return aligned((name, "before", "fit", "held out", "95 % interval"), rows, 3)


def of_parameters(parameters: pd.DataFrame, path: Path) -> str:
    n_loose = (~parameters["determined"]).sum()
    return printable(f"The data do not determine {n_loose} of its {len(parameters)} variables; {path} has them all.")


def _own_error(file: Mapping[Any, Any]) -> str:
    """A binary's liquidus may be filed under a model that has no row of errors, such as the ideal liquid."""
    error_k = json.loads(file["document"])["fit"].get("fit_mean_error_K")
    return "" if error_k is None else f"  mean error {error_k:.3f} K"


def of_systems(fitted: pd.DataFrame, errors: pd.DataFrame, label: str, paths: Mapping[str, Path]) -> str:
    own = fitted[fitted["base"] == ""]
    scores = errors[errors["model"].isin(own["model"]) & (errors["split"] == "fit")]
    files = [f"{paths[one['path']]}{_own_error(one)}" for one in own.to_dict("records")]
    table = aligned(
        ("system", "model", "points", f"{label} (fit)"), scores[["system", "model", "n_points", "value"]].to_numpy(), 3
    )
    return "\n".join([table, "", *map(printable, files)]) if files else ""


def not_covered(tables: Tables, model: str) -> dict[tuple[str, str], str]:
    """By paper and system, the reason that the model's predictions give for having no answer."""
    found = dict[tuple[str, str], str]()
    for rows in (rows for table, rows in tables.items() if {"model", "status", "reason"} <= table.columns.keys()):
        own = rows[(rows["model"] == model) & (rows["status"] == "not_covered")]
        found |= dict(zip(zip(own["paper"], own["system"], strict=True), own["reason"], strict=True))
    return found


def left_out(
    name: str, systems: Sequence[tuple[str, str]], errors: pd.DataFrame, reasons: Mapping[tuple[str, str], str]
) -> Iterator[Diagnostic]:
    """`systems` are paper and name of all that were read, `errors` the fit's own, and `reasons` its start's."""
    scored = set(zip(errors["paper"], errors["system"], strict=True))
    missing = {f"{one[1]} ({one[0]})": reasons.get(one) for one in systems if one not in scored}
    explained = [system for system, reason in missing.items() if reason][:_NAMED]
    yield from (
        Diagnostic("left_out", f"{name} leaves out {system}: {missing.pop(system)}", [system], "warning")
        for system in explained
    )
    if missing:
        more = f" and {len(missing) - _NAMED:,} more" if len(missing) > _NAMED else ""
        named = "; ".join(list(missing)[:_NAMED]) + more
        message = f"{name} leaves out what is flagged or inferred, or what it or its settings do not cover: {named}"
        yield Diagnostic("left_out", message, missing, "warning")
