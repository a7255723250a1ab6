"""The compositions that a binary's isotherms and isobars lack, so that a model's curve runs from end to end."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from tieline.data.storage import system_columns
from tieline.data.table import Tables
from tieline.equilibrium.saturation import bubble_pressure, bubble_temperature
from tieline.kinds.vle.data_sets import data_sets
from tieline.kinds.vle.measured import Measured
from tieline.kinds.vle.tables import CURVES
from tieline.lazy import pd
from tieline.models.model import Model
from tieline.scoring.errors import splits_of
from tieline.scoring.predictions import Bound

_GRID = np.array([0, 0.01, 0.04, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.96, 0.99, 1])
_NEAR = 0.7 * np.minimum(np.diff(_GRID, prepend=0), np.diff(_GRID, append=1))  # a measured point this near serves
_MOST_SETS = 12


class Gaps(NamedTuple):
    points: Measured  # each with the conditions and vapour pressures of the nearest measured point
    data_set: Any
    isothermal: Any


def gaps_in(points: Measured) -> Gaps | None:
    """`points` are those of some systems that a model can answer."""
    found = []
    starts: Any = np.flatnonzero(np.diff(points.system, prepend=-1)) if points.x.shape[1] == 2 else []
    for first, stop in zip(starts, [*starts[1:], len(points)], strict=False):
        sets = data_sets(points.systems[points.system[first]])
        for number, one in enumerate(sets if len(sets) <= _MOST_SETS else ()):
            if len(rows := first + np.flatnonzero(np.isin(points.index[first:stop], one.rows))):
                apart = np.abs(_GRID[:, None] - points.x[rows, 0])
                for k in np.flatnonzero(apart.min(axis=1) > _NEAR):
                    found.append((rows[apart[k].argmin()], k, number, one.isothermal))
    if not found:
        return None
    rows, places, numbers, isothermal = np.array(found).T
    return Gaps(replace(points.take(rows), x=np.column_stack([_GRID, 1 - _GRID])[places]), numbers, isothermal > 0)


def curves(model: Model, gaps: Gaps) -> Tables:
    bound = Bound(model, gaps.points)
    points, isothermal, found = (
        gaps.points.take(bound.rows),
        gaps.isothermal[bound.rows],
        np.empty((len(bound.rows), 3)),
    )
    if not len(points):
        return {}
    batch, vapours = bound.batch(gaps.points.temperature_k), points.vapours_under(model)
    for rows in (np.flatnonzero(isothermal), np.flatnonzero(~isothermal)):
        if len(rows):
            given = batch.take(rows), vapours.take(rows), points.x[rows]
            at = (
                bubble_pressure(*given) if isothermal[rows[0]] else bubble_temperature(*given, points.pressure_pa[rows])
            )
            found[rows] = np.column_stack([at.y[:, 0], at.temperature_k, at.pressure_pa])
    counts = np.bincount(points.system, minlength=len(points.systems))
    head = {name: values for name, values in system_columns(points.systems, counts).items() if name in CURVES.columns}
    splits = np.repeat(splits_of(model.fit, (one.paper for one in points.systems)), counts)
    columns = {"model": model.name, "split": splits, "data_set": gaps.data_set[bound.rows], "x1": points.x[:, 0]}
    return {CURVES: pd.DataFrame(head | columns | dict(zip(("y1", "T_K", "P_Pa"), found.T, strict=True)))}
