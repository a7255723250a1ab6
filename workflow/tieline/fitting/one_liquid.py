"""That a binary does not split, as an observation. Tie lines cannot show it."""

from collections.abc import Sequence

import numpy as np

from tieline.arrays import Floats
from tieline.data.records import System
from tieline.equilibrium.binary_gaps import ratio_grid
from tieline.fitting.constraints import SlopeAbove
from tieline.fitting.problem import Term
from tieline.fitting.space import ParameterSpace

WIDEST_STEP = 0.3  # in mole fraction; a wider one may hide a gap
_MARGIN, _TYPICAL_ERROR = 0.0, 0.1  # of the slope of ln(a1 / a2) in ln(x1 / x2)


def spans_all(x: Floats) -> bool:
    return bool(np.diff([0.0, *np.sort(x), 1.0]).max() <= WIDEST_STEP)


def one_liquid_terms(space: ParameterSpace, found: Sequence[tuple[System, float]]) -> list[Term]:
    """For binaries that were measured as one liquid over all compositions, each at a temperature in K."""
    if not found:
        return []
    pairs, paper = [one.materials for one, _ in found], np.array([one.paper.id for one, _ in found], dtype=object)
    tunable = space.rows(pairs, np.arange(len(found)), np.array([temperature_k for _, temperature_k in found]))
    return [SlopeAbove(paper, np.ones(len(found)), tunable, ratio_grid(pairs, 25), _MARGIN, 1 / _TYPICAL_ERROR)]
