"""Each model's binodal curve around the measured tie lines of every ternary, for the report."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from tieline.data.records import System, normalised
from tieline.data.storage import system_columns
from tieline.data.table import lists, repeated
from tieline.equilibrium.binodal import trace
from tieline.equilibrium.flash import flash
from tieline.kinds.lle.phases import roles
from tieline.kinds.lle.tables import BINODALS, MOST_ISOTHERMS
from tieline.lazy import pd
from tieline.models.batch import Batch
from tieline.models.model import Binding, Model
from tieline.scoring.errors import splits_of

_SPACING, _SMALLEST_STEP, _MAX_STEPS = 0.11, 1e-3, 40


def binodals(model: Model, bound: Mapping[System, Binding]) -> pd.DataFrame:
    """Traced from the longest measured tie line's midpoint, or else from the edge between carrier and solvent."""
    systems, temperatures_k, feeds = [], [], []
    for system in (one for one, binding in bound.items() if binding.n_components == len(one.materials) == 3):
        isotherms, edge = system.isotherms(), np.eye(3)[list(roles(system)[:2])].mean(axis=0)
        length = np.abs(system.w_I - system.w_II).sum(axis=1)
        for rows in isotherms if len(isotherms) <= MOST_ISOTHERMS else ():
            longest = rows[np.argmax(length[rows])]
            systems.append(system)
            temperatures_k.append(system.T_K[longest])
            feeds.append([(system.w_I[longest] + system.w_II[longest]) / 2, edge])
    if not systems:
        return BINODALS.frame()
    batch = Batch.of([bound[system] for system in systems], np.arange(len(systems)), temperatures_k)
    molar_mass = np.array([system.molar_mass for system in systems])
    z = normalised(np.array(feeds) / molar_mass[:, None])
    middle, on_edge = flash(batch, z[:, 0]), flash(batch, z[:, 1])
    x = np.where((middle.n_phases == 2)[:, None, None], middle.x, on_edge.x)[:, :2]
    found = np.flatnonzero((middle.n_phases == 2) | (on_edge.n_phases == 2))
    if not len(found):
        return BINODALS.frame()
    seeds = normalised(x * molar_mass[:, None])[found]
    branches, _ = trace(batch.take(found), molar_mass[found], seeds, _SPACING, _SMALLEST_STEP, _MAX_STEPS)
    systems, counts, w = [systems[i] for i in found], list(map(len, branches)), np.concatenate(branches).round(5)
    columns = {name: values for name, values in system_columns(systems, counts).items() if name in BINODALS.columns}
    columns |= {"model": model.name, "split": repeated(splits_of(model.fit, (one.paper for one in systems)), counts)}
    ends = {"w_I": lists([w[:, 0]]), "w_II": lists([w[:, 1]])}
    return pd.DataFrame(columns | {"T_K": np.repeat(batch.temperature_k[found], counts)} | ends)
