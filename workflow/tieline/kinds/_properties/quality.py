"""Tests of densities and viscosities."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.data.records import Paper, System
from tieline.errors import InputError, did_you_mean
from tieline.kinds._properties.units import Plausible, unit_verdicts
from tieline.quality.verdicts import Verdict
from tieline.settings import Settings


class PaperProperties(Settings):
    """The section `properties` of paper.yaml."""

    inferred: tuple[str, ...] = ()  # materials whose values were derived from other figures, not measured


def paper_fault(paper: Paper) -> str:
    try:
        PaperProperties.checked(paper.settings.get("properties"), "paper.yaml, properties")
    except InputError as error:
        return str(error)
    return ""


def section_fault(paper: Paper, systems: Iterable[System]) -> str:
    """Also a name that is in none of the paper's `systems`: the values that it meant would pass as measured."""
    if fault := paper_fault(paper):
        return fault
    names = {name.casefold() for system in systems for name in system.names}
    for name in PaperProperties.checked(paper.settings.get("properties")).inferred:
        if name.casefold() not in names:
            return f"paper.yaml, properties, inferred: no table has the material {name!r}.{did_you_mean(name, names)}"
    return ""


def is_inferred(system: System) -> bool:
    """A paper whose section cannot be read may have meant to say so."""
    if paper_fault(system.paper):
        return True
    listed = PaperProperties.checked(system.paper.settings.get("properties")).inferred
    return not {name.casefold() for name in listed}.isdisjoint(map(str.casefold, system.names))


def by_composition(system: System) -> Iterator[Any]:
    """The rows of each liquid."""
    liquid = np.unique(system.x_I.round(6), axis=0, return_inverse=True)[1].ravel()
    order = np.argsort(liquid, kind="stable")
    yield from np.split(order, np.flatnonzero(np.diff(liquid[order])) + 1)


def off_trend_pct(system: System) -> Floats:
    """Each point's distance from a robust polynomial in T and P through its liquid's points; NaN with too few."""
    found = np.full(len(system), np.nan)
    for rows in by_composition(system):
        t, p = 300 / system.T_K[rows] - 1, np.nan_to_num(system.P_Pa[rows]) / 1e8
        columns = [t**0, t, t**2, *([t**3] if np.ptp(system.T_K[rows]) > 80 else [])]
        columns += [p, p * t, p * t**2, p**2, p**2 * t, p**3] if np.ptp(p) > 0.005 else []
        design, y, weight = np.column_stack(columns), np.log(system.value[rows]), np.ones(len(rows))
        if len(rows) < 2 * len(columns):
            continue
        for _ in range(20):  # least absolute deviations, by reweighting
            error = y - design @ np.linalg.lstsq(design * weight[:, None], y * weight)[0]
            weight = np.maximum(np.abs(error), 1e-5) ** -0.5
        found[rows] = 100 * error
    return found


def _trend(system: System, limit_pct: float) -> list[Verdict]:
    off = off_trend_pct(system)
    if np.isnan(off).all():
        return [Verdict("trend", "not_applicable", detail="too few points of one liquid")]
    detail = "{:+.2f} % from the trend of the liquid's other points"
    found = [
        Verdict("trend", "fail", off[row], detail.format(off[row]), int(system.point[row]), system.T_K[row])
        for row in np.flatnonzero(np.abs(off) > limit_pct)
    ]
    return found or [Verdict("trend", "pass", np.nanmax(np.abs(off)))]


def verdicts(system: System, limit_pct: float, known: Plausible) -> list[Verdict]:
    inferred = Verdict("measured", "inconclusive", detail="inferred from other figures, so it is not ranked or fitted")
    return _trend(system, limit_pct) + unit_verdicts(known, system) + [inferred] * is_inferred(system)
