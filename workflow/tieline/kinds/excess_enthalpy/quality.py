"""Tests of a binary's excess enthalpies: they vanish at the pure ends, and lie on a smooth curve between them."""

import numpy as np

from tieline.arrays import Floats
from tieline.data.records import System
from tieline.kinds.lle.phases import states
from tieline.quality.verdicts import Verdict, by_point

_NOISE_J_MOL = 5.0
_LEAST_POINTS = 8
_MOST_TERMS = 7
_SKEWS = 0.0, -0.5, 0.5, -0.8, 0.8, -0.95, 0.95


def _off_curve(x: Floats, enthalpy: Floats) -> Floats:
    """Residuals from x1 x2 sum A_k (x1 - x2)^k / (1 + c (x1 - x2)), which is Redlich and Kister's with a skew.

    The point that is furthest off takes no part, so that it cannot hide by pulling the curve.
    """
    z, skew = 2 * x - 1, np.array(_SKEWS)[:, None]
    powers = z[:, None] ** np.arange(min(len(np.unique(x)) // 2 - 1, _MOST_TERMS))
    terms = (x * (1 - x) / (1 + skew * z))[:, :, None] * powers
    basis = np.linalg.qr(terms)[0]
    residual = enthalpy - (basis @ (enthalpy @ basis)[:, :, None])[:, :, 0]
    gain = residual**2 / np.maximum(1 - (basis**2).sum(axis=2), 1e-9)  # in the sum of squares, without that point
    best = np.argmin((residual**2).sum(axis=1) - gain.max(axis=1))
    kept = np.arange(len(x)) != gain[best].argmax()
    off = enthalpy - terms[best] @ np.linalg.lstsq(terms[best, kept], enthalpy[kept])[0]
    # The outermost points would be judged by an extrapolation.
    return off if x[kept].min() < x[~kept][0] < x[kept].max() else residual[best]


def scatter_pct(system: System) -> Floats:
    """Each point's distance from its isotherm's curve, as a share of the largest HE there. NaN if it has none."""
    found = np.full(len(system), np.nan)
    for rows in states(system):
        scale = max(np.abs(system.value[rows]).max(), 20 * _NOISE_J_MOL)
        pure = system.x_I[rows].max(axis=1) == 1
        found[rows[pure]] = 100 * system.value[rows[pure]] / scale
        if len(system.materials) == 2 and len(np.unique(system.x_I[rows := rows[~pure], 0])) >= _LEAST_POINTS:
            found[rows] = 100 * _off_curve(system.x_I[rows, 0], system.value[rows]) / scale
    return found


def smoothness(system: System, limit_pct: float) -> list[Verdict]:
    absent = f"needs a pure liquid, or {_LEAST_POINTS} points of a binary at one T and P"
    return by_point(system, "smoothness", scatter_pct(system), limit_pct, "it is off its isotherm, in %, by", absent)
