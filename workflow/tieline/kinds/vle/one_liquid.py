"""Which isotherms and isobars show that a binary does not split."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from tieline.data.records import System
from tieline.fitting.one_liquid import WIDEST_STEP, spans_all
from tieline.kinds.vle.data_sets import data_sets


def is_one_liquid(system: System, rows: Any) -> bool:
    """Whether a set spans all compositions, without the level stretch of two liquids."""
    x = system.x_I[rows, 0]
    if len(system.materials) != 2 or not spans_all(x):
        return False
    # ln P, or as much as T would change it by Trouton's rule.
    height = np.log(system.P_Pa[rows]) - 12 * np.log(system.T_K[rows])
    last = np.searchsorted(x, x + WIDEST_STEP)
    return not any(np.ptp(height[first : stop + 1]) < 0.004 for first, stop in enumerate(last) if stop < len(x))


def mixed_at(systems: Sequence[System]) -> list[tuple[System, float]]:
    """The lowest temperature of each such set."""
    sets = ((system, one.rows) for system in systems if len(system.materials) == 2 for one in data_sets(system))
    return [(system, system.T_K[rows].min()) for system, rows in sets if is_one_liquid(system, rows)]
