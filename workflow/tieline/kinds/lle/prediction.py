"""Predict tie lines with one model, as tables."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.data.kinds import Metric
from tieline.data.records import System
from tieline.data.table import Tables, merged
from tieline.data.tables import ERRORS
from tieline.equilibrium.ensemble import members, split_bounds
from tieline.equilibrium.flash import STATUS_BY_PHASES, flash
from tieline.kinds.lle.binodals import binodals
from tieline.kinds.lle.phases import carrier_first
from tieline.kinds.lle.spec import LN_K, LN_SELECTIVITY, NOT_CONVERGED, ONE_PHASE, RMSD
from tieline.kinds.lle.tables import BINODALS, PREDICTIONS
from tieline.kinds.lle.tie_lines import TieLines, expanded
from tieline.models.batch import Batch
from tieline.models.model import Binding, Model
from tieline.scoring.coverage import Bounded, Ensemble, sampled
from tieline.scoring.predictions import Predictions, binding_of

# A smaller measured mass fraction has one digit at best, and gives no distribution coefficient.
SMALLEST_FRACTION = 1e-4
_NO_ANSWER = "the flash found no answer with three liquids or fewer"


def bindings(model: Model, systems: Sequence[System]) -> dict[System, Binding | str]:
    """Each system's binding, or the reason that it has none."""
    mixtures = {system: expanded(system) for system in systems}
    known = {mixture: binding_of(model, mixture) for mixture in dict.fromkeys(mixtures.values())}
    return {system: known[mixture] for system, mixture in mixtures.items()}


def _predicted(lines: TieLines, model: Model, calculated: Floats, errors: Any = None, **texts: Any) -> Tables:
    columns = {"w_I": lines.w[:, 0], "w_II": lines.w[:, 1], "w_I_calc": calculated[:, 0], "w_II_calc": calculated[:, 1]}
    columns["component"] = np.array([system.names for system in lines.systems], dtype=object)[lines.system]
    return Predictions(PREDICTIONS, lines, lines.w.shape[2]).of(model.name, model.fit, columns | texts, errors)


def _errors(lines: TieLines, calculated: Floats, n_phases: Any) -> dict[Metric, Floats]:
    with np.errstate(all="ignore"):
        ln_k = np.diff(np.log(np.maximum(calculated, 1e-300)) - np.log(lines.w), axis=1)[:, 0]
    ln_k[(lines.w < SMALLEST_FRACTION).any(axis=1)] = np.nan
    carrier, solvent = np.array([carrier_first(system) for system in lines.systems])[lines.system].T
    every = np.arange(len(ln_k))
    ln_selectivity = ln_k - ln_k[every, carrier][:, None]
    ln_selectivity[every, carrier] = ln_selectivity[every, solvent] = np.nan
    return {
        RMSD: 100 * (calculated - lines.w),
        ONE_PHASE: 100.0 * (n_phases == 1),
        NOT_CONVERGED: 100.0 * (n_phases == 0),
        LN_K: ln_k,
        LN_SELECTIVITY: ln_selectivity,
    }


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
        found.append(_predicted(lines, model, np.full(lines.w.shape, np.nan), status="not_covered", reason=reason))
    for lines in TieLines.by_size(list(usable), feed):
        batch = Batch.of([usable[system] for system in lines.systems], lines.system, lines.temperature_k)
        if method == "esei":
            from tieline.equilibrium.esei import esei

            split = esei(batch, lines.z, seed=seed)
        else:
            split = flash(batch, lines.z)
        calculated = lines.matched(split)[0]
        texts = {"status": STATUS_BY_PHASES[split.n_phases], "reason": np.where(split.n_phases, "", _NO_ANSWER)}
        found.append(_predicted(lines, model, calculated, _errors(lines, calculated, split.n_phases), **texts))
    found += [{BINODALS: binodals(model, usable)}] if curves else []
    return merged([{PREDICTIONS: PREDICTIONS.frame(), ERRORS: ERRORS.frame()}, *found])


def intervals(model: Model, ensemble: Ensemble, systems: Sequence[System]) -> Iterator[Bounded]:
    """In mole fractions. A measured 0 stands for an unknown trace, and a split that is missed has no bounds."""
    for lines in map(sampled, TieLines.by_size([one for one in systems if expanded(one) == one.materials])):
        mixtures, z, rows = [one.materials for one in lines.systems], lines.z, np.arange(len(lines))[:, None]
        split = flash(Batch.of(list(map(model.bind, mixtures)), lines.system, lines.temperature_k), z)
        batch = members(list(map(ensemble, mixtures)), lines.system, lines.temperature_k)
        found = split_bounds(batch, z, split, lines.molar_mass)
        phases, x = lines.matched(split)[1], lines.mole_fractions(lines.w)
        x[(x == 0) | (x == 1) | (split.n_phases < 2)[:, None, None]] = np.nan
        yield Bounded(lines, found.x_low[rows, phases], x, found.x_high[rows, phases])
