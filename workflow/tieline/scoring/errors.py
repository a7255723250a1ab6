"""Each system's summed error under each model. All scores, rankings and advice are pooled from these rows."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from tieline.data.doi import bare_doi
from tieline.data.kinds import Metric
from tieline.data.points import PointSet
from tieline.data.records import Paper, System
from tieline.data.tables import ERRORS
from tieline.lazy import pa, pd
from tieline.models.model import Model
from tieline.models.record import FitRecord
from tieline.models.registry import load_models
from tieline.scoring.fingerprints import with_present_names


def splits_of(record: FitRecord, papers: Iterable[Paper]) -> list[str]:
    """`all` for published parameters. For a fit, whether each paper was among its data."""
    seen = {one.casefold() for one in (*record.dois, *record.papers)}
    seen |= set(filter(None, map(bare_doi, (one for one in seen if not one.startswith("10.")))))
    unseen = "held_out" if seen else "all"
    return ["fit" if paper.doi in seen or paper.name.casefold() in seen else unseen for paper in papers]


def unseen_by(record: FitRecord, systems: Sequence[System]) -> list[System]:
    splits = splits_of(record, (system.paper for system in systems))
    return [system for system, split in zip(systems, splits, strict=True) if split != "fit"]


def models_for(systems: Sequence[System], models: Iterable[str], taken: Collection[str] = ()) -> list[Model]:
    """As `load_models`, and each knows which of these papers it was fitted to, also under another name."""
    return [
        replace(model, fit=with_present_names(model.fit, systems)) if model.fit.fingerprints else model
        for model in load_models(models, taken)
    ]


def errors_frame(points: PointSet, model: str, splits: Sequence[str], metric: Metric, errors: Any) -> pd.DataFrame:
    """`errors` has a row or one number for each point, and `splits` an entry for each system. A NaN does not count."""
    errors = np.reshape(errors, (len(points), -1))
    systems, counted = points.systems, ~np.isnan(errors)

    def by_system(of_each_point: Any) -> Any:
        return np.bincount(points.system, of_each_point, len(systems))

    n_values, total = by_system(counted.sum(axis=1)), by_system(np.nansum(np.abs(errors) ** metric.power, axis=1))
    n_points, kept = by_system(counted.any(axis=1)).astype(int), np.flatnonzero(n_values)
    scored = [(systems[i], splits[i]) for i in kept.tolist()]
    rows = [
        (one.paper.name, one.paper.id, one.name, one.kind, metric.name, one.category, one.fatty, model, split)
        for one, split in scored
    ]
    value = (total[kept] / n_values[kept]) ** (1 / metric.power)
    numbers = n_points[kept], n_values[kept].astype(int), np.full(len(kept), metric.power), total[kept], value
    # Through Arrow, which builds a small table several times as fast as pandas does.
    return (
        pa.table([*map(list, zip(*rows, strict=True)), *numbers], schema=ERRORS.arrow).to_pandas()
        if rows
        else ERRORS.joined([])
    )
