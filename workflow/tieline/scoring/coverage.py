"""Measured values beside a model's intervals."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from tieline.arrays import Floats
from tieline.compounds.materials import Material
from tieline.data.points import PointSet
from tieline.models.model import Binding

Ensemble = Callable[[Sequence[Material]], Binding]
P = TypeVar("P", bound=PointSet)
_ONE_IN = 6


class Bounded(NamedTuple):
    """The arrays have a row for each point. A measured value that is NaN does not count."""

    points: PointSet
    low: Floats
    measured: Floats
    high: Floats


def sampled(points: P) -> P:
    """Every sixth. An ensemble is 40 times the work, and neighbours share their errors."""
    return points.take(np.arange(len(points)) % _ONE_IN == 0)
