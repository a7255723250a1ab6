"""The isotherms and isobars among a system's vapour-liquid points."""

from typing import Any, NamedTuple

import numpy as np

from tieline.arrays import Floats
from tieline.data.records import System

_WITHIN_K, _WITHIN_LN_P = 0.25, 0.012
MIN_COMPOSITIONS = 4


class DataSet(NamedTuple):
    isothermal: bool
    rows: Any  # in rising order of the first component's share of the liquid
    label: str


def _clusters(values: Floats, within: float) -> list[Any]:
    order = np.argsort(values, kind="stable")
    rising, start, found = values[order], 0, []
    ends = np.searchsorted(rising, rising + within, side="right").tolist()
    while start < len(order):
        if ends[start] - start >= MIN_COMPOSITIONS:
            found.append(order[start : ends[start]])
        start = ends[start]
    return found


def data_sets(system: System) -> list[DataSet]:
    """Each point joins the largest set that it fits. Points in none, such as those of one composition, are left out."""
    candidates = [(True, rows) for rows in _clusters(system.T_K, _WITHIN_K)]
    candidates += [(False, rows) for rows in _clusters(np.log(system.P_Pa), _WITHIN_LN_P)]
    free, x, found = np.ones(len(system), dtype=bool), system.x_I[:, 0], []
    # Dilute points at one pressure boil at nearly one temperature too. What was held constant varies less.
    spread = {True: system.T_K / _WITHIN_K, False: np.log(system.P_Pa) / _WITHIN_LN_P}
    for isothermal, rows in sorted(candidates, key=lambda one: (-len(one[1]), np.ptp(spread[one[0]][one[1]]))):
        rows = rows[free[rows]]
        if len(set(x[rows].tolist())) >= MIN_COMPOSITIONS:
            free[rows], middle = False, rows[len(rows) // 2]
            label = f"{system.T_K[middle]:.5g} K" if isothermal else f"{system.P_Pa[middle] / 1e3:.4g} kPa"
            found.append(DataSet(isothermal, rows[np.argsort(x[rows], kind="stable")], label))
    return sorted(found, key=lambda one: (one.isothermal, (system.T_K if one.isothermal else system.P_Pa)[one.rows[0]]))
