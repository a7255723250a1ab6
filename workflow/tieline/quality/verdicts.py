"""The result of one test, for any kind of data."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from tieline.arrays import Floats
from tieline.data.records import System


class Verdict(NamedTuple):
    test: str
    verdict: str  # pass, fail, inconclusive or not_applicable
    value: float = np.nan
    detail: str = ""
    point: int | None = None  # None for a test of many points
    T_K: float = np.nan


def by_point(system: System, test: str, values: np.ndarray, limit: float, what: str, absent: str) -> list[Verdict]:
    """A verdict for each point on |value| <= limit. A NaN cannot be tested, for the reason `absent`."""
    if np.isnan(values).all():
        return [Verdict(test, "not_applicable", detail=absent)]
    found = []
    for point, temperature_k, value in zip(system.point.tolist(), system.T_K.tolist(), values.tolist(), strict=True):
        verdict = "not_applicable" if value != value else "pass" if abs(value) <= limit + 1e-12 else "fail"
        detail = {"not_applicable": absent, "pass": "", "fail": f"{what} {value:.3g}, above {limit:g}"}[verdict]
        found.append(Verdict(test, verdict, value, detail, point, temperature_k))
    return found


def closure(system: System, limit: float = 0.005) -> list[Verdict]:
    return by_point(system, "closure", system.closure, limit, "a sum misses 1 by", "every phase is left to closure")


def quality_rows(systems: Iterable[System], test: Callable[[System], Iterable[Verdict]]) -> list[tuple[Any, ...]]:
    """Those of the table `quality`."""
    return [
        (system.paper.name, system.kind, system.name, one.point, one.T_K, one.test, one.verdict, one.value, one.detail)
        for system in systems
        for one in test(system)
    ]


class Line(NamedTuple):
    slope: float
    intercept: float
    r2: float


def straight_line(x: Floats, y: Floats) -> Line | None:
    """Least squares through the finite points. None without three different ones."""
    usable = np.isfinite(x) & np.isfinite(y)
    x, y = x[usable], y[usable]
    if len(set(zip(x.tolist(), y.tolist(), strict=True))) < 3 or not np.ptp(x) or not np.ptp(y):
        return None
    dx, dy = x - x.mean(), y - y.mean()
    slope = (dx @ dy) / (dx @ dx)
    return Line(slope, y.mean() - slope * x.mean(), slope * (dx @ dy) / (dy @ dy))
