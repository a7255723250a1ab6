"""How wide the ensemble of `consensus` must be for its intervals to cover 90 % of held-out values."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tieline.lazy import pd
from tieline.models.families.consensus import USUAL_SPREAD

SPREADS = 1.0, 2.5, 6.0, 14.0  # at which each fold counts; between them the counts are interpolated
_WANTED = 0.9
_LEAST_VALUES = 100


class Calibration(NamedTuple):
    spread: float  # from all folds
    # Summed over the folds, each under the spread that the other folds call for:
    n_values: float
    n_inside: float
    total_width: float


def _spread(rows: pd.DataFrame) -> float:
    sums = rows.groupby("spread")[["n_inside", "n_values"]].sum()
    if not len(sums) or sums["n_values"].min() < _LEAST_VALUES:
        return USUAL_SPREAD
    shares = np.maximum.accumulate(sums["n_inside"] / sums["n_values"])
    return round(float(np.exp(np.interp(_WANTED, shares, np.log(sums.index)))), 3)


def calibrated(rows: pd.DataFrame) -> Calibration:
    """From the rows of `consensus_coverage` of one kind of data and of evidence."""
    totals = np.zeros(3)
    rows = rows.groupby(["fold", "spread"], as_index=False)[[*Calibration._fields[1:]]].sum()
    for fold, own in rows.groupby("fold"):
        ln_spread = np.log(_spread(rows[rows["fold"] != fold]))
        totals += [np.interp(ln_spread, np.log(own["spread"]), own[name]) for name in Calibration._fields[1:]]
    return Calibration(_spread(rows), *totals.tolist())
