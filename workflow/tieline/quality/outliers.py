"""One temperature or pressure that is off the curve of a binary: an isobar, an isotherm or a liquidus."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.data.records import System
from tieline.quality.finding import Finding, about_point

_TIMES_THE_SPREAD = 3.0
_LEAST_POINTS = 6


def _off(x: Floats, value: Floats, least: float) -> Iterator[tuple[int, float]]:
    """The inner points that are off, each with the value that its neighbours suggest. `x` rises.

    The chord and the lines that continue either side enclose a curve, also at a steep end or a eutectic's corner.
    """
    n, i = len(x), np.arange(1, len(x) - 1)

    def line(a: Any, b: Any) -> Floats:
        inside, a, b = (a >= 0) & (b < n), a.clip(0), b.clip(max=n - 1)
        return np.where(inside, value[a] + (value[b] - value[a]) * (x[i] - x[a]) / (x[b] - x[a]), np.nan)

    chord = line(i - 1, i + 1)
    guesses = np.array([chord, line(i - 2, i - 1), line(i + 1, i + 2)])
    # Beside an end, one side has no line, and the curve may turn anywhere between the two neighbours.
    guesses = np.vstack([guesses, np.where(np.isnan(guesses).any(axis=0), [value[i - 1], value[i + 1]], np.nan)])
    low, high = np.nanmin(guesses, axis=0), np.nanmax(guesses, axis=0)
    beyond = np.maximum(low - value[i], value[i] - high)
    for k in np.flatnonzero(beyond > np.maximum(least, _TIMES_THE_SPREAD * (high - low))):
        yield int(i[k]), float(chord[k])


def outliers(system: System, rows: Any, of_pressure: bool, least: float) -> Iterator[Finding]:
    """Among a binary's `rows`, in rising x. `least` is the smallest jump that counts, in K or in ln P."""
    x = system.x_I[rows, 0]
    if len(rows) < _LEAST_POINTS or not (np.diff(x) > 0).all():  # repeats may be other transitions or other runs
        return
    value = np.log(system.P_Pa[rows]) if of_pressure else system.T_K[rows]
    for k, expected in _off(x, value, least):
        name, unit, shown = ("P", "kPa", lambda v: np.exp(v) / 1e3) if of_pressure else ("T", "K", float)
        evidence = (
            f"{name} = {shown(value[k]):.5g} {unit} at x({system.names[0]}) = {x[k]:.4g} stands between "
            f"{shown(value[k - 1]):.5g} and {shown(value[k + 1]):.5g}, where {shown(expected):.4g} would be in line"
        )
        yield about_point(system, rows[k], "outlier", evidence)
