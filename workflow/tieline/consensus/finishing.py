"""Once all folds are done: the held-out scores of `consensus`, and its file with errors, spreads and evidence."""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from tieline.consensus.calibration import Calibration, calibrated
from tieline.consensus.settings import PATH, REFIT
from tieline.consensus.tables import COVERAGE, HELD_OUT, PAIRS, SCORES
from tieline.data.kinds import specs
from tieline.data.table import Tables
from tieline.data.tables import ERRORS, FITTED
from tieline.lazy import pd
from tieline.models.pair_evidence import Measurements, evidence_text
from tieline.scoring.pooling import pooled

NEEDED = ERRORS, PAIRS, HELD_OUT, COVERAGE
_SYSTEM = ["paper", "kind", "system"]


def _measurements(pairs: pd.DataFrame, held_out: pd.DataFrame) -> Iterator[tuple[str, Measurements]]:
    """A system's error counts for each of its pairs."""
    rows = pairs.merge(held_out[[*_SYSTEM, "total", "n_values"]], how="left").sort_values([*_SYSTEM, "pair"])
    sums = {name: (name, "sum") for name in ("n_points", "total", "n_values")}
    found = rows.groupby(["pair", "kind"]).agg(
        dois=("cited_as", lambda names: " ; ".join(sorted(set(names)))),
        low=("T_min_K", "min"),
        high=("T_max_K", "max"),
        **sums,
    )
    for (pair, kind), one in found.to_dict("index").items():
        metric = specs()[kind].metrics[0]
        error = float(f"{(one['total'] / one['n_values']) ** (1 / metric.power):.3g}") if one["n_values"] else None
        extent = one["n_points"], round(one["low"], 1), round(one["high"], 1)
        yield pair, Measurements(kind, one["dois"].split(" ; "), *extent, metric.name, error)


def _scores(held_out: pd.DataFrame, calibrations: Mapping[tuple[str, str], Calibration]) -> Iterator[tuple[Any, ...]]:
    for key, own in pd.concat([held_out, held_out.assign(evidence="any")]).groupby(["kind", "metric", "evidence"]):
        counted = [one[1:] for (kind, name), one in calibrations.items() if kind == key[0] and key[2] in (name, "any")]
        n_values, n_inside, width = np.sum([(0, 0, 0), *counted], axis=0)
        of_intervals = (100 * n_inside / n_values, width / n_values) if n_values else (np.nan, np.nan)
        yield *key, own["paper_id"].nunique(), own["n_points"].sum(), pooled(own), own["value"].median(), *of_intervals


def finished(tables: Tables) -> Tables:
    """From `fitted` and the NEEDED tables: `fitted` with the file of `consensus` complete, and `consensus_scores`."""
    fitted, (errors, pairs, evidence, coverage) = tables[FITTED], (tables.get(one, one.frame()) for one in NEEDED)
    if not (is_own := fitted["path"] == PATH).any():
        return {FITTED: fitted, SCORES: SCORES.frame()}
    rank_by = {name: spec.metrics[0].name for name, spec in specs().items()}
    errors = errors[(errors["model"] == REFIT) & (errors["metric"] == errors["kind"].map(rank_by))].sort_values(_SYSTEM)
    held_out = errors[errors["split"] == "held_out"].merge(evidence)
    calibrations = {key: calibrated(rows) for key, rows in coverage.groupby(["kind", "evidence"])}
    spreads: dict[str, dict[str, float]] = defaultdict(dict)
    for (kind, name), one in calibrations.items():
        spreads[kind][name] = one.spread
    document = json.loads(fitted["document"][is_own].iloc[0])
    document["fit"] |= {"_".join(key): round(pooled(own), 4) for key, own in errors.groupby(["split", "metric"])}
    document["fit"]["spreads"] = spreads
    document["evidence"] = evidence_text(_measurements(pairs, held_out))
    return {
        FITTED: fitted.assign(document=fitted["document"].mask(is_own, json.dumps(document))),
        SCORES: SCORES.frame(_scores(held_out, calibrations)),
    }
