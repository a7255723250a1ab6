"""That a binary does not split, where its bubble points show so. Tie lines cannot tell that."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from tieline.data.records import System
from tieline.equilibrium.binary_gaps import ratio_grid
from tieline.fitting.constraints import SlopeAbove
from tieline.fitting.problem import Term
from tieline.fitting.space import ParameterSpace
from tieline.kinds.vle.data_sets import data_sets

_WIDEST_STEP = 0.3  # in mole fraction; a wider one may hide a gap
_WEIGHT = 0.03**2


def is_one_liquid(system: System, rows: Any) -> bool:
    """Whether an isotherm or isobar spans all compositions, without the level stretch of two liquids."""
    x = system.x_I[rows, 0]
    if np.diff([0.0, *x, 1.0]).max() > _WIDEST_STEP:
        return False
    # ln P, or as much as T would change it by Trouton's rule.
    height = np.log(system.P_Pa[rows]) - 12 * np.log(system.T_K[rows])
    last = np.searchsorted(x, x + _WIDEST_STEP)
    return not any(np.ptp(height[first : stop + 1]) < 0.004 for first, stop in enumerate(last) if stop < len(x))


def one_liquid_terms(space: ParameterSpace, systems: Sequence[System]) -> list[Term]:
    """At the lowest temperature of each isotherm and isobar that shows one liquid."""
    found = [
        (system, system.T_K[one.rows].min())
        for system in systems
        if len(system.materials) == 2
        for one in data_sets(system)
        if is_one_liquid(system, one.rows)
    ]
    if not found:
        return []
    pairs, paper = (
        [system.materials for system, _ in found],
        np.array([system.paper.id for system, _ in found], dtype=object),
    )
    tunable = space.rows(pairs, np.arange(len(found)), np.array([temperature_k for _, temperature_k in found]))
    return [SlopeAbove(paper, np.full(len(found), _WEIGHT), tunable, ratio_grid(pairs, 25), 0.03)]
