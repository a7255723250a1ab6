"""Scores with intervals, and the comparison of two models on what both cover."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from tieline.data.kinds import Metric
from tieline.data.limits import MIN_PAPERS
from tieline.data.table import Folders
from tieline.data.tables import ERRORS, RANKING, SCORES
from tieline.lazy import pc, pd

GROUP = ["kind", "metric", "category", "fatty"]
RESAMPLES = 1000


def pooled(errors: pd.DataFrame) -> float:
    """The score of rows of `system_errors` with one metric; NaN without any."""
    if not len(errors):
        return np.nan
    return float((errors["total"].sum() / errors["n_values"].sum()) ** (1 / errors["power"].iloc[0]))


@lru_cache(maxsize=2)  # each takes 8 kB a paper
def paper_draws(n_papers: int, seed: int) -> Any:
    """(RESAMPLES, n_papers): how often each paper is drawn. A paper's points share their errors, so it goes whole."""
    draws = np.random.default_rng(seed).integers(n_papers, size=(RESAMPLES, n_papers))
    cells = draws + n_papers * np.arange(RESAMPLES)[:, None]
    return np.bincount(cells.ravel(), minlength=draws.size).reshape(draws.shape).astype(float)


def _resampled(total: Any, n_values: Any, power: int, seed: int) -> Any:
    draws = paper_draws(len(total), seed)
    return (draws @ total / (draws @ n_values)) ** (1 / power)


def resampled(errors: pd.DataFrame, seed: int) -> Any:
    """The score in each resample. Two models on the same papers get the same resamples."""
    papers = errors.groupby("paper_id")[["total", "n_values"]].sum()
    return _resampled(papers["total"].to_numpy(), papers["n_values"].to_numpy(), errors["power"].iloc[0], seed)


def scores(errors: pd.DataFrame, seed: int) -> pd.DataFrame:
    """`low` and `high` bound a 95 % interval. A few misfiled systems can rule `value`, but not their `median`."""
    keys = [*GROUP, "model", "split", "power"]
    papers = errors.groupby([*keys, "paper_id"], as_index=False)[["total", "n_values", "n_points"]].sum()
    sums, rows = papers[["total", "n_values", "n_points"]].to_numpy(dtype=float), []
    medians = errors.groupby(keys)["value"].median().to_dict()
    # By size, since groups with as many papers share their draws.
    for (*key, power), own in sorted(papers.groupby(keys).indices.items(), key=lambda item: len(item[1])):
        total, n_values, n_points = sums[own].T.copy()
        enough = len(own) >= MIN_PAPERS
        interval = np.percentile(_resampled(total, n_values, power, seed), [2.5, 97.5]) if enough else (np.nan, np.nan)
        value = (total.sum() / n_values.sum()) ** (1 / power)
        rows.append((*key, len(own), int(n_points.sum()), value, *interval, medians[*key, power]))
    return SCORES.frame(rows)


def side_by_side(
    results: Folders, kind: str, metrics: Sequence[Metric], counted: Sequence[Metric] = ()
) -> list[tuple[Any, ...]]:
    """category, fatty, model, split; the papers and points of the first metric; each metric's score; and for each of
    `counted`, a percentage of points, their number.
    """
    errors = results.read(ERRORS, pc.field("kind") == kind)
    groups = errors.groupby(["category", "fatty", "model", "split", "metric"])
    sums = groups.agg(
        n_papers=("paper_id", "nunique"), **{name: (name, "sum") for name in ("n_points", "total", "n_values")}
    )
    found, rows = sums.to_dict("index"), []
    for key in (key[:-1] for key in found if key[-1] == metrics[0].name):
        own = [found.get((*key, metric.name), {"total": np.nan, "n_values": 1}) for metric in metrics]
        values = [
            (one["total"] / one["n_values"]) ** (1 / metric.power) for one, metric in zip(own, metrics, strict=True)
        ]
        counts = [round(found.get((*key, metric.name), {"total": 0})["total"] / 100) for metric in counted]
        rows.append((*key, own[0]["n_papers"], own[0]["n_points"], *values, *counts))
    return rows


def ranking(errors: pd.DataFrame) -> pd.DataFrame:
    """Every ordered pair of models on their common systems. `fit` rows take no part."""
    rows = []
    for key, group in errors[errors["split"] != "fit"].groupby(GROUP):
        system = group.groupby(["paper", "system"]).ngroup().to_numpy()
        model, models = pd.factorize(group["model"], sort=True)
        paper = np.zeros(system.max() + 1, dtype=int)
        paper[system] = pd.factorize(group["paper_id"])[0]
        total, n_values, n_points = np.zeros((3, len(models), len(paper)))
        for matrix, column in ((total, "total"), (n_values, "n_values"), (n_points, "n_points")):
            matrix[model, system] = group[column]
        root = 1 / group["power"].iloc[0]
        for a, b in ((a, b) for a in range(len(models)) for b in range(len(models)) if a != b):
            # Equal counts too: where one model answers fewer of a system's points, the two sums do not compare.
            both = (n_points[a] > 0) & (n_points[a] == n_points[b])
            if both.any():
                values = [(total[one, both].sum() / n_values[one, both].sum()) ** root for one in (a, b)]
                rows.append((*key, models[a], models[b], len(set(paper[both])), int(n_points[a, both].sum()), *values))
    return RANKING.frame(rows)
