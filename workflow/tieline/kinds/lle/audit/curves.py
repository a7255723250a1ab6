"""How far a point lies from the curve that other points trace, in any number of dimensions."""

from functools import cache
from typing import Any

import numpy as np

from tieline.arrays import Floats

_NEIGHBOURS = 5
_PIECE = 100


@cache
def _pairs(k: int) -> tuple[Any, Any]:
    first, second = np.triu_indices(k, 1)
    return first, second


def off_curve(points: Floats, curve: Floats, reach: float, own: Any = None) -> tuple[Floats, Floats]:
    """For each point, its offset from the nearest chord between nearby points of `curve`, and where on that chord.

    A chord runs from 0 to 1 and is extended by `reach` at each end. `own` is the row of `curve` that a point must
    not use.
    """
    squares = ((points[:, None] - curve) ** 2).sum(axis=2)
    if own is not None:
        squares[np.arange(len(points)), own] = np.inf
    k = min(_NEIGHBOURS, len(curve) - (own is not None))
    near = curve[np.argsort(squares, axis=1, kind="stable")[:, :k]]
    first, second = _pairs(k)
    start, along = points[:, None] - near[:, first], near[:, second] - near[:, first]
    place = (start * along).sum(axis=2) / ((along**2).sum(axis=2) + 1e-300)
    offsets = start - place.clip(-reach, 1 + reach)[..., None] * along
    best = np.arange(len(points)), (offsets**2).sum(axis=2).argmin(axis=1)
    return offsets[best], place[best]


def pieces(rows: Any, points: Floats) -> list[Any]:
    """A long series in stretches along its widest coordinate, so that comparing all pairs stays linear in time."""
    if len(rows) <= _PIECE:
        return [rows]
    order = np.argsort(points[rows, np.ptp(points[rows], axis=0).argmax()], kind="stable")
    return np.array_split(rows[order], len(rows) // _PIECE + 1)
