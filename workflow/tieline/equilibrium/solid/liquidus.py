"""The liquidus of a feed that may form more than one liquid."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tieline.arrays import Floats, Integers
from tieline.equilibrium.flash import flash
from tieline.equilibrium.solid.saturation import LOWEST_K, SolidPhases, saturation
from tieline.models.batch import Batch

STATUSES = ("solved", "two_liquids", "no_solution", "not_converged")
_REASONS = (
    "",
    "the liquid splits, and the solid forms from the liquids together",
    f"no solid forms above {LOWEST_K:g} K",
    "the stable liquids at the liquidus were not found",
)
_MAX_ROUNDS = 60


@dataclass(frozen=True)
class Crystallisation:
    temperature_k: Floats
    solid: Integers  # numbered as in SolidPhases; -1 without a solution
    composition: Floats  # (m, n), of that solid
    outcome: Integers  # the place in STATUSES

    @property
    def status(self) -> Any:
        return np.array(STATUSES, dtype=object)[self.outcome]

    @property
    def reason(self) -> Any:
        return np.array(_REASONS, dtype=object)[self.outcome]


@np.errstate(all="ignore")
def _nearest_to_freezing(batch: Batch, solids: SolidPhases, liquids: Floats) -> Floats:
    """Of each row's liquids, the richest in the component whose solid is nearest to forming.

    Where that component is a trace, its solubility changes with T by as much as its solid's does.
    """
    liquids = np.nan_to_num(liquids)
    drive = np.log(liquids[:, 0]) + batch.ln_gamma(liquids[:, 0]) + solids.fusion_term(batch.temperature_k)
    first = np.where((solids.fusion[solids.mixture, :, 0] > 0) & (drive == drive), drive, -np.inf).argmax(axis=1)
    rows = np.arange(len(liquids))
    return liquids[rows, liquids[rows, :, first].argmax(axis=1)]


def liquidus(batch: Batch, solids: SolidPhases, x: Floats) -> Crystallisation:
    """Where the liquid is unstable, its activities are those of the split, which is solved again at each new T."""
    temperature_k, solid, composition, _ = saturation(batch, solids, x)
    outcome = np.where(solid < 0, 2, 0)
    # An unstable liquid can have activities above 1, and so a root that is far too warm, or none.
    warmest = (solids.fusion[solids.mixture, :, 0] * (x > 0)).max(axis=1)
    trial = np.where(solid < 0, warmest, temperature_k)
    rows = np.flatnonzero(warmest > 0)
    for attempt in range(_MAX_ROUNDS):
        if not len(rows):
            break
        split = flash(replace(batch.take(rows), temperature_k=trial[rows]), x[rows], threads=1)
        if not attempt:
            rows, split = rows[split.n_phases != 1], split.take(split.n_phases != 1)
        liquid = _nearest_to_freezing(replace(batch.take(rows), temperature_k=trial[rows]), solids.take(rows), split.x)
        again = saturation(batch.take(rows), solids.take(rows), liquid)
        temperature_k[rows], solid[rows], composition[rows] = again[:3]
        outcome[rows] = np.select([split.n_phases == 0, again.solid < 0, split.n_phases > 1], [3, 2, 1], 0)
        step = again.temperature_k - trial[rows]
        trial[rows] += step if attempt < 10 else step / 2
        rows = rows[np.abs(step) > 1e-6]
    temperature_k[rows], solid[rows], composition[rows], outcome[rows] = np.nan, -1, np.nan, 3
    return Crystallisation(temperature_k, solid, composition, outcome)
