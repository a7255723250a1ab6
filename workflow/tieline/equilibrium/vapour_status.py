"""Why a bubble or dew point has no answer, and what to doubt in one that it has."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.diagnostics import Diagnostic
from tieline.equilibrium.saturation import Points, highest_k
from tieline.equilibrium.saturation_kernels import TEMPERATURE_LIMITS_K
from tieline.equilibrium.vapour_phase import Vapours
from tieline.properties.volatility import Volatility

STATUSES = ("ok", "split", "no_vapour_pressure", "supercritical", "no_solution")
TRACE = 1e-7  # of the vapour; an oil's share is far less, however wrong its pressure
HIGH_PRESSURE_PA = 1.5e6
NO_SOLUTION = Diagnostic("no_solution", "no vapour is in equilibrium with a stable liquid there")


def naming(vapours: Vapours, code: str, flagged: Any, text: Callable[[Volatility], str]) -> Any:
    """(m,): `text` of each row's first flagged component, or nothing. Each text is made once."""
    found = np.full(len(flagged), "", dtype=object)
    if not flagged.any():
        return found
    rows, n = np.flatnonzero(flagged.any(axis=1)), flagged.shape[1]
    places, of_row = np.unique(vapours.mixture[rows] * n + flagged[rows].argmax(axis=1), return_inverse=True)
    named = (vapours.mixtures[place // n][place % n] for place in places)
    found[rows] = np.array([Diagnostic(code, text(one), [one.name]) for one in named], dtype=object)[of_row]
    return found


def first_of(*cases: tuple[str, Any]) -> tuple[Any, Any]:
    """From (status, reasons) pairs: each row's first status that has a reason, with that reason; else 'ok'."""
    status, reason = np.full(len(cases[0][1]), "ok", dtype=object), np.full(len(cases[0][1]), "", dtype=object)
    for name, reasons in reversed(cases):
        rows = reasons != ""
        status[rows], reason[rows] = name, reasons[rows]
    return status, reason


def where(rows: Any, text: str) -> Any:
    return np.array(["", text], dtype=object)[rows.astype(int)]


def lacking(vapours: Vapours, fractions: Floats) -> Any:
    flagged = vapours.missing & (fractions > 0)
    return naming(
        vapours, "no_vapour_pressure", flagged, lambda one: f"{one.name} has no vapour pressure: {one.curve.source}"
    )


def supercritical(vapours: Vapours, fractions: Floats, temperature_k: Floats) -> Any:
    flagged = (temperature_k[:, None] > vapours.critical_k) & (fractions > 0)
    return naming(
        vapours,
        "supercritical",
        flagged,
        lambda one: f"{one.name} is no liquid above its critical {one.critical[0]:.1f} K",
    )


def dimers(vapours: Vapours, temperature_k: Floats, partial_pa: Floats) -> Any:
    text = "unreliable: {} forms dimers in the vapour, which an ideal vapour leaves out"
    return naming(
        vapours, "vapour_dimers", vapours.dimers(temperature_k, partial_pa), lambda one: text.format(one.name)
    )


def extrapolated(vapours: Vapours, flagged: Any) -> Any:
    def text(one: Volatility) -> str:
        span = f"{one.curve.lowest_k:.5g} to {one.curve.highest_k:.5g} K"
        return f"the vapour pressure of {one.name} is extrapolated beyond its range of {span}"

    return naming(vapours, "vapour_pressure_extrapolated", flagged, text)


def unchecked(vapours: Vapours, matters: Any) -> Any:
    def text(one: Any) -> str:
        why = one.curve.caution or f"is from {one.curve.source} alone"
        return f"unreliable: the vapour pressure of {one.name} {why}"

    return naming(vapours, "vapour_pressure_unconfirmed", vapours.unchecked & matters, text)


def cautions(vapours: Vapours, matters: Any) -> Any:
    flagged = vapours.with_caution & ~vapours.unchecked  # `unchecked` tells the others
    return naming(
        vapours,
        "vapour_pressure_unconfirmed",
        flagged & matters,
        lambda one: f"the vapour pressure of {one.name} {one.curve.caution}",
    )


def statuses(points: Points, vapours: Vapours, given: Floats) -> tuple[Any, Any]:
    """`given` is the composition that was asked about. The reason of an answer is empty."""
    failed = points.n_liquids == 0
    # A search for the temperature stops at the first critical point.
    top_k = highest_k(vapours, given)
    ceiling = failed & np.isnan(points.temperature_k) & np.isfinite(top_k)
    lowest = f"there is no solution between {TEMPERATURE_LIMITS_K[0]:g} K and the critical point of "
    status, reason = first_of(
        ("no_vapour_pressure", lacking(vapours, given)),
        ("supercritical", supercritical(vapours, given, points.temperature_k)),
        (
            "no_solution",
            naming(
                vapours,
                "no_solution",
                ceiling[:, None] & (vapours.critical_k == top_k[:, None]),
                lambda one: lowest + one.name,
            ),
        ),
        ("no_solution", where(failed, NO_SOLUTION)),
    )
    status[points.n_liquids > 1] = "split"
    return status, reason


def doubts(points: Points, vapours: Vapours, outside: Any) -> list[Any]:
    """Columns (m,) of what speaks against an answer. `outside` (m, n) marks the extrapolated vapour pressures."""
    high = (points.n_liquids > 0) & (points.pressure_pa > HIGH_PRESSURE_PA)
    if vapours.is_trusted and not (high.any() or outside.any()):
        return [np.full(len(high), "", dtype=object)]
    return [
        dimers(vapours, points.temperature_k, points.y * points.pressure_pa[:, None]),
        # A given curve that is far off may be why there is no answer, or why its compound is not in the vapour.
        unchecked(vapours, (points.y > 1e-3) | vapours.with_caution),
        cautions(vapours, points.y > TRACE),
        extrapolated(vapours, outside),
        where(
            high, Diagnostic("high_pressure", f"above {HIGH_PRESSURE_PA / 1e6:g} MPa an activity model is a poor guide")
        ),
    ]


def joined(parts: Sequence[Any]) -> Any:
    """(m,): the messages of each row as one, under the code of the first."""
    found = parts[0].copy()
    for part in parts[1:]:
        for row in np.flatnonzero(part != ""):
            found[row] = found[row].reworded(f"{found[row]}; {part[row]}") if found[row] else part[row]
    return found
