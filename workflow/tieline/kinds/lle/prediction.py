"""Predict tie lines with one model, as tables."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from tieline.data.records import Floats, System
from tieline.data.storage import system_columns
from tieline.data.table import Tables, merged, repeated
from tieline.data.tables.common import ERRORS
from tieline.equilibrium.flash import STATUS_BY_PHASES, flash
from tieline.kinds.lle.binodals import binodals
from tieline.kinds.lle.phases import carrier_first
from tieline.kinds.lle.tables import BINODALS, PREDICTIONS
from tieline.kinds.lle.tie_lines import TieLines, expanded
from tieline.models.batch import Batch
from tieline.models.model import Binding, Model
from tieline.scoring.coverage import binding_of
from tieline.scoring.errors import errors_frame, splits_of
from tieline.scoring.metrics import LN_K, LN_SELECTIVITY, NOT_CONVERGED, ONE_PHASE, RMSD

# A smaller measured mass fraction has one digit at best, and gives no distribution coefficient.
SMALLEST_FRACTION = 1e-4
_NO_ANSWER = "the flash found no answer with three liquids or fewer"


def bindings(model: Model, systems: Sequence[System]) -> dict[System, Binding | str]:
    """Each system's binding, or the reason that it has none."""
    mixtures = {system: expanded(system) for system in systems}
    known = {mixture: binding_of(model, mixture) for mixture in dict.fromkeys(mixtures.values())}
    return {system: known[mixture] for system, mixture in mixtures.items()}


def _predictions(lines: TieLines, model: Model, calculated: Floats, status: Any, reason: Any) -> pd.DataFrame:
    systems, (m, _, n) = lines.systems, lines.w.shape
    counts = [n * len(system) for system in systems]
    names = repeated([name for system in systems for name in system.names], 1)
    columns = system_columns(systems, counts) | {"model": model.name}
    columns["split"] = repeated(splits_of(model, (system.paper for system in systems)), counts)
    columns["component"] = names.take((n * lines.system[:, None] + np.arange(n)).ravel()).reset_index(drop=True)
    for column, field in (("tie_line", "point"), ("T_K", "T_K"), ("row", "row")):
        columns[column] = np.repeat(np.concatenate([getattr(system, field) for system in systems]), n)
    texts = {"status": status, "reason": reason, "file": np.concatenate([system.file for system in systems])}
    columns |= {name: repeated(values, n) for name, values in texts.items()}
    for suffix, w in (("", lines.w), ("_calc", calculated)):
        columns |= {f"w_I{suffix}": w[:, 0].ravel(), f"w_II{suffix}": w[:, 1].ravel()}
    return pd.DataFrame(columns, index=range(m * n))


def _errors(lines: TieLines, model: Model, calculated: Floats, n_phases: Any) -> pd.DataFrame:
    with np.errstate(all="ignore"):
        ln_k = np.diff(np.log(np.maximum(calculated, 1e-300)) - np.log(lines.w), axis=1)[:, 0]
    ln_k[(lines.w < SMALLEST_FRACTION).any(axis=1)] = np.nan
    carrier, solvent = np.array([carrier_first(system) for system in lines.systems])[lines.system].T
    every = np.arange(len(ln_k))
    ln_selectivity = ln_k - ln_k[every, carrier][:, None]
    ln_selectivity[every, carrier] = ln_selectivity[every, solvent] = np.nan
    of_points = {
        RMSD: 100 * (calculated - lines.w),
        ONE_PHASE: 100.0 * (n_phases == 1),
        NOT_CONVERGED: 100.0 * (n_phases == 0),
        LN_K: ln_k,
        LN_SELECTIVITY: ln_selectivity,
    }
    splits = splits_of(model, (system.paper for system in lines.systems))
    return ERRORS.joined(errors_frame(lines.systems, model.name, splits, *one) for one in of_points.items())


def predict(
    model: Model,
    systems: Sequence[System],
    feed: str = "midpoint",
    method: str = "gibbs",
    seed: int = 0,
    curves: bool = False,
) -> Tables:
    """`lle_predictions` for every tie line, and `system_errors` for those that the model covers. `curves` adds
    `lle_binodals`.
    """
    bound, found = bindings(model, systems), []
    usable = {system: binding for system, binding in bound.items() if isinstance(binding, Binding)}
    for lines in TieLines.by_size([system for system in systems if system not in usable]):
        reason = np.array([bound[system] for system in lines.systems], dtype=object)[lines.system]
        nothing = np.full(lines.w.shape, np.nan)
        found.append({PREDICTIONS: _predictions(lines, model, nothing, ["not_covered"] * len(reason), reason)})
    for lines in TieLines.by_size(list(usable), feed):
        batch = Batch.of([usable[system] for system in lines.systems], lines.system, lines.temperature_k)
        if method == "esei":
            from tieline.equilibrium.esei import esei

            split = esei(batch, lines.z, seed=seed)
        else:
            split = flash(batch, lines.z)
        calculated = lines.matched(split)[0]
        texts = STATUS_BY_PHASES[split.n_phases], np.where(split.n_phases, "", _NO_ANSWER)
        found.append({PREDICTIONS: _predictions(lines, model, calculated, *texts)})
        found.append({ERRORS: _errors(lines, model, calculated, split.n_phases)})
    found += [{BINODALS: binodals(model, usable)}] if curves else []
    return merged([{PREDICTIONS: PREDICTIONS.frame(), ERRORS: ERRORS.frame()}, *found])
