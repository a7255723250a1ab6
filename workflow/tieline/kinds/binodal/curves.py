"""Each model's own binodal around the measured points of binaries and ternaries, for the report."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.data.points import PointSet
from tieline.data.records import System
from tieline.data.storage import system_columns
from tieline.data.table import lists, repeated
from tieline.equilibrium.nearest_binodal import edge_liquids
from tieline.kinds.lle.binodals import binodals
from tieline.kinds.lle.tables import BINODALS
from tieline.lazy import pd
from tieline.models.batch import Batch
from tieline.models.model import Binding, Model
from tieline.scoring.errors import splits_of

CURVES = replace(BINODALS, name="binodal_curves")
_STEPS, _HALVINGS, _MARGIN_K = 10, 5, 10.0


def _solubilities(model: Model, systems: Sequence[System], bindings: Sequence[Binding]) -> pd.DataFrame:
    """On a grid of temperatures, which closes in on where the gap first opens or closes."""
    molar_mass = np.array([system.molar_mass for system in systems])
    grid_k = np.array([np.linspace(one.T_K.min() - _MARGIN_K, one.T_K.max() + _MARGIN_K, _STEPS) for one in systems])
    every = np.arange(len(systems))

    def liquids(rows: Any, at_k: Floats) -> Floats:
        return edge_liquids(Batch.of(bindings, rows, at_k), molar_mass[rows])[:, :2]

    owner, at_k = [np.repeat(every, _STEPS)], [grid_k.ravel()]
    w = [liquids(owner[0], at_k[0])]
    mixed = np.isnan(w[0][:, 0, 0]).reshape(grid_k.shape)
    rows, step = np.nonzero(mixed[:, 1:] != mixed[:, :-1])
    inside_k, outside_k = grid_k[rows, step + mixed[rows, step]], grid_k[rows, step + ~mixed[rows, step]]
    for _ in range(_HALVINGS if len(rows) else 0):
        middle_k = (inside_k + outside_k) / 2
        found = liquids(rows, middle_k)
        split = ~np.isnan(found[:, 0, 0])
        inside_k, outside_k = np.where(split, middle_k, inside_k), np.where(split, outside_k, middle_k)
        owner, at_k, w = [*owner, rows[split]], [*at_k, middle_k[split]], [*w, found[split]]
    order, counts = np.lexsort((np.concatenate(at_k), np.concatenate(owner))), np.bincount(np.concatenate(owner))
    ends = np.concatenate(w)[order]
    columns = {name: values for name, values in system_columns(systems, counts).items() if name in CURVES.columns}
    columns |= {"model": model.name, "split": repeated(splits_of(model.fit, (one.paper for one in systems)), counts)}
    columns |= {"T_K": np.concatenate(at_k)[order], "w_I": lists([ends[:, 0]]), "w_II": lists([ends[:, 1]])}
    return pd.DataFrame(columns)


def curves(model: Model, points: PointSet, near: Floats, other: Floats, scored: Any) -> pd.DataFrame:
    """`near` and `other` are the ends of the model's nearest tie line at each point."""
    first = np.searchsorted(points.system, np.arange(len(points.systems) + 1))
    covered = {points.systems[s]: slice(first[s], first[s + 1]) for s in np.unique(points.system[scored])}
    if near.shape[1] == 2 and covered:
        return _solubilities(model, list(covered), [model.bind(system.materials) for system in covered])
    lines = (replace(one, w_I=near[own], w_II=other[own]).take(~np.isnan(near[own, 0])) for one, own in covered.items())
    return binodals(model, {one: model.bind(one.materials) for one in lines if len(one)})
