"""The points of a binary's y - x curve that lie off the curve through the others."""

from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import legendre

from tieline.arrays import Floats

_SCATTER = 4.0
_LEAST_FREEDOM = 0.25


class _LeftOut(NamedTuple):
    """Each point against the curve through the others."""

    distance: Floats  # in y
    far: Any
    freedom: Floats  # one less its leverage
    gain: Floats  # of the fit, without it
    scatter: float  # of all points


def legendre_basis(x: Floats, degree: int) -> Any:
    return legendre.legvander(2 * x - 1, degree)


def off_the_curve(x: Floats, y: Floats, limit: float) -> tuple[Floats, float]:
    """How far in y each point that is off a smooth curve lies from it (0 for the others), and the others' scatter.

    y - x is steep near the ends of a wide-boiling pair, so the curve is a polynomial in x for the logarithm of the
    relative volatility. Each point is judged by the curve through the others, the worst first. One that is far from it
    but alone at an end gets NaN: it may be right, and must not put its neighbours in the wrong.
    """
    off, kept, logit = np.zeros(len(x)), np.arange(len(x)), np.log(y / (1 - y))
    ln_alpha, along = logit + np.log((1 - x) / x), (x - x.min()) / np.ptp(x)
    # In a nearly pure vapour, a slip would otherwise give its own point all of the weight.
    usual = np.median([np.append(y[0], y[:-1]), y, np.append(y[1:], y[-1])], axis=0)
    slope = usual * (1 - usual)

    def against(degree: int) -> _LeftOut:
        q = np.linalg.qr(slope[kept, None] * legendre_basis(along[kept], degree))[0]
        residual, spare = slope[kept] * ln_alpha[kept], len(kept) - degree - 1
        residual -= q @ (q.T @ residual)
        freedom = np.maximum(1 - (q**2).sum(axis=1), 1e-9)
        alone, gain = residual / freedom, residual**2 / freedom
        others = np.sqrt(np.maximum(residual @ residual - gain, 0.0) / max(spare - 1, 1) / freedom)
        distance = y[kept] - (1 + np.tanh((logit[kept] - alone / slope[kept]) / 2)) / 2
        far = (np.abs(distance) > limit) & (np.abs(alone) > _SCATTER * others) & (spare >= 4)
        return _LeftOut(distance, far, freedom, gain, float(np.sqrt(residual @ residual / spare)))

    while True:
        # A point that a more supple curve reaches is on a bend, not off the curve.
        stiff, supple = (against(min(5, len(kept) // 3) + more) for more in (0, 1))
        if not (both := stiff.far & supple.far).any():
            return off, min(stiff.scatter, supple.scatter)
        worst = int(np.argmax(stiff.gain * stiff.far))
        blamed = both[worst] and min(stiff.freedom[worst], supple.freedom[worst]) > _LEAST_FREEDOM
        off[kept[worst]], kept = stiff.distance[worst] if blamed else np.nan, np.delete(kept, worst)
