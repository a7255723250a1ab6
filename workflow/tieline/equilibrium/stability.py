"""The tangent-plane test (Michelsen 1982): is there a composition y with sum y_i (ln a_i(y) - potential_i) < 0?"""

from math import log, sqrt
from typing import Any

import numpy as np

from tieline.compiled import inner
from tieline.equilibrium.workspace import TRIAL, evaluate, normalise, solve_shifted

UNSTABLE = -1e-11  # a distance below this is more than rounding
_CLEARLY_UNSTABLE = -1e-3
_SUBSTITUTIONS = 2
_MAX_ITERATIONS = 200
_NOISE = 1e-12
_ALL_BUT_LACKING = 10.0  # in ln x
_SOFT = 0.7  # a phase's least curvature, where an ideal mixture has 1


@inner
def _distance(w: Any, with_jacobian: bool) -> float:
    normalise(w, TRIAL)
    evaluate(w, TRIAL, with_jacobian)
    distance = 0.0
    for i in range(w.n):
        distance += w.x[TRIAL, i] * (w.ln_x[TRIAL, i] + w.ln_gamma[TRIAL, i] - w.potential[i])
    return distance


@inner
def _secant(w: Any, p: int) -> tuple[float, float]:
    """How far the trial is from phase p, and the slope of its distance on that line. Their ratio is a curvature."""
    apart = slope = 0.0
    for i in range(w.n):
        difference = w.x[TRIAL, i] - w.x[p, i]
        apart += difference * (w.ln_x[TRIAL, i] - w.ln_x[p, i])
        slope += difference * (w.ln_x[TRIAL, i] + w.ln_gamma[TRIAL, i] - w.potential[i])
    return apart, slope


@inner
def _near_a_phase(w: Any, distance: float) -> bool:
    """Whether the trial is in the bowl of a known phase, where the surface is as good as quadratic."""
    for p in range(w.n_phases):
        apart, slope = _secant(w, p)
        if apart < 1e-9 or (apart < 1e-3 and slope > 0.05 * apart and abs(2.0 * distance - slope) < 0.1 * slope):
            return True
    return False


@inner
def _load_curvature(w: Any, slot: int) -> None:
    """The Hessian in the variables sqrt(x), in which that of an ideal mixture is the identity."""
    for i in range(w.n):
        w.scale[i] = sqrt(w.x[slot, i])
        for j in range(i + 1):
            w.matrix[i, j] = w.scale[i] * w.scale[j] * w.jacobian[slot, i, j]
        w.matrix[i, i] += 1.0


@inner
def newton_direction(w: Any) -> bool:
    """Turn the substitution step in `change` into Newton's. False if the surface is not convex here."""
    _load_curvature(w, TRIAL)
    for i in range(w.n):
        w.rhs[i] = w.scale[i] * w.change[TRIAL, i]
    shift = solve_shifted(w, w.n, 0.0)
    for i in range(w.n):
        # The same as step / scale, but it stays right for a trace.
        for j in range(w.n):
            w.change[TRIAL, i] -= w.jacobian[TRIAL, i, j] * w.scale[j] * w.step[j]
        w.change[TRIAL, i] /= 1.0 + shift
    return shift == 0.0


@inner
def descend(w: Any, stride: float = np.inf) -> float:
    """Move the trial phase downhill from its ln_x, and return the distance reached: negative means unstable.

    `stride` limits a step's root mean square change in ln x, weighted by x.
    """
    distance = _distance(w, False)
    for iteration in range(_MAX_ITERATIONS):
        if distance != distance or (distance < _CLEARLY_UNSTABLE and iteration >= _SUBSTITUTIONS):
            return distance
        if distance > UNSTABLE and _near_a_phase(w, distance):
            return 0.0
        largest = 0.0
        for i in range(w.n):
            w.saved[TRIAL, i] = w.ln_x[TRIAL, i]
            w.change[TRIAL, i] = distance + w.potential[i] - w.ln_x[TRIAL, i] - w.ln_gamma[TRIAL, i]
            largest = max(largest, abs(w.change[TRIAL, i]))
        if largest < 1e-9:
            return distance
        convex = iteration >= _SUBSTITUTIONS and newton_direction(w)
        length, largest, square = 1.0, 0.0, 0.0
        for i in range(w.n):
            change = w.change[TRIAL, i]
            largest, square = max(largest, abs(change)), square + w.x[TRIAL, i] * change * change
            # A long step could cross a valley: no component may jump from a trace to the bulk.
            room = max(1.0, -2.0 - w.ln_x[TRIAL, i])
            if change * length > room:
                length = room / change
        if length * length * square > stride * stride:
            length = stride / sqrt(square)
        if convex and largest < 0.02 and distance > 10.0 * largest * largest:
            return distance  # at the floor of a valley that lies above the plane
        for _ in range(40):
            for i in range(w.n):
                w.ln_x[TRIAL, i] = w.saved[TRIAL, i] + length * w.change[TRIAL, i]
            reached = _distance(w, iteration + 1 >= _SUBSTITUTIONS)
            if reached <= distance + _NOISE:
                break
            length *= 0.4
        distance = reached
    return distance


@inner
def _start_near_pure(w: Any, component: int) -> None:
    """Saturate the pure component with the others, but keep it the bulk of the phase."""
    pure = w.present[component]
    if not w.knows_pure[pure]:
        for i in range(w.n):
            w.x[TRIAL, i] = 1.0 if i == component else 0.0
        evaluate(w, TRIAL, False)
        w.knows_pure[pure] = 1
        for i in range(w.n_model):
            w.in_pure[pure, i] = w.model_ln_gamma[i]
    for i in range(w.n):
        saturated = w.potential[i] - w.in_pure[pure, w.present[i]] - w.potential[component]
        w.ln_x[TRIAL, i] = 0.0 if i == component else min(saturated, -3.0)


@inner
def _start_without_one(w: Any, p: int, q: int) -> bool:
    """Between two phases, but without a bulk component of one that the other all but lacks. False if there is none.

    A trial with much of an oil falls into the oil's phase, and passes over a liquid of the solvents alone.
    """
    n_left, n_out = 0, 0
    for i in range(w.n):
        high, low = max(w.ln_x[p, i], w.ln_x[q, i]), min(w.ln_x[p, i], w.ln_x[q, i])
        out = high - low > _ALL_BUT_LACKING
        w.ln_x[TRIAL, i] = low if out else high
        n_out, n_left = n_out + (out and high > -4.0), n_left + (not out and high > -4.0)
    return n_out > 0 and n_left > 1


@inner
def _softest_direction(w: Any, p: int) -> float:
    """Phase p's least curvature, or 1 if it is not soft. `change[p]` gets that direction in ln x, of unit length."""
    if w.n_phases == 1:
        evaluate(w, p, True)
    _load_curvature(w, p)
    for i in range(w.n):
        w.rhs[i] = w.scale[i] * w.jacobian[p, i, i]
    if solve_shifted(w, w.n, -_SOFT) < 0.0:
        return 1.0
    for _ in range(2):  # inverse iteration
        for i in range(w.n):
            w.rhs[i] = w.step[i]
        solve_shifted(w, w.n, 0.0)
    before = after = 0.0
    for i in range(w.n):
        w.change[p, i] = 0.0
        for j in range(w.n):
            w.change[p, i] -= w.jacobian[p, i, j] * w.scale[j] * w.step[j]
        before, after = before + w.step[i] ** 2, after + w.x[p, i] * w.change[p, i] ** 2
    for i in range(w.n):
        w.change[p, i] /= sqrt(after)
    return 1.0 - sqrt(after / before)


@inner
def _start_beside(w: Any, p: int, reach: float) -> None:
    for i in range(w.n):
        w.ln_x[TRIAL, i] = w.ln_x[p, i] + min(reach * w.change[p, i], 2.5)  # no trace may jump to the bulk


@inner
def _curvature_towards(w: Any, p: int, reach: float) -> float:
    _start_beside(w, p, reach)
    _distance(w, False)
    apart, slope = _secant(w, p)
    return slope / apart


@inner
def _descend_beside(w: Any, p: int) -> float:
    """From along the valley that a soft phase lies in, on the side where it flattens."""
    curvature = _softest_direction(w, p)
    if not curvature < _SOFT:
        return 0.0
    side = 1.0 if _curvature_towards(w, p, 0.05) < _curvature_towards(w, p, -0.05) else -1.0
    # The firmer the phase, the further off is the ridge that hides another.
    _start_beside(w, p, side * (0.24 + 0.6 * max(curvature, 0.0)))
    return descend(w, 0.25)


@inner
def find_instability(w: Any, threshold: float) -> float:
    """Test the present phases. Returns a distance below `threshold`, with its phase in the trial slot; else 0.

    The trials start at each pure component, between each pair of phases in two ways, and beside each phase that is near
    its spinodal, where a further liquid is often out of reach of the corners. Returns NaN if the model is not finite.
    """
    for i in range(w.n):
        w.potential[i] = w.ln_x[0, i] + w.ln_gamma[0, i]
    for component in range(w.n):
        _start_near_pure(w, component)
        distance = descend(w)
        if not distance >= threshold:
            return distance
    for p in range(w.n_phases):
        for q in range(p):
            for i in range(w.n):
                w.ln_x[TRIAL, i] = log(max(w.x[p, i] + w.x[q, i], 1e-300))
            distance = descend(w)
            if not distance >= threshold:
                return distance
            if _start_without_one(w, p, q):
                distance = descend(w)
                if not distance >= threshold:
                    return distance
    for p in range(w.n_phases):
        distance = _descend_beside(w, p)
        if not distance >= threshold:
            return distance
    return 0.0


def hessian_eigenvalues(x: np.ndarray, jacobian: np.ndarray) -> np.ndarray:
    """Eigenvalues, rising, of d2(G/RT)/dx_i dx_j with the last fraction dependent (Dantas 2018, Appendix B).

    A phase is locally stable when all are positive. x is (m, n), all positive; jacobian is N d(ln gamma_i)/d(n_j).
    """
    full = jacobian + np.eye(x.shape[1]) / x[:, None, :]
    hessian = full[:, :-1, :-1] - full[:, -1:, :-1] - full[:, :-1, -1:] + full[:, -1:, -1:]
    values = np.linalg.eigvalsh(hessian)
    # With traces the entries span many decades and the small eigenvalues drown. The inverse holds them as its large
    # ones, and it follows from a well-scaled matrix.
    root = np.sqrt(x)
    outer = root[:, :, None] * root[:, None, :]
    scaled, vectors = np.linalg.eigh(np.eye(x.shape[1]) + outer * jacobian)
    scaled[np.abs(scaled) < 1e-14] = 1e-14  # at a plait point
    inverse = outer * (vectors / scaled[:, None] @ vectors.mT - outer)
    with np.errstate(divide="ignore"):
        from_inverse = 1.0 / np.linalg.eigvalsh(inverse[:, :-1, :-1])
    by_size = [np.take_along_axis(one, np.argsort(np.abs(one), axis=1), axis=1) for one in (values, from_inverse)]
    middle = np.sqrt(np.abs(by_size[1][:, :1] * by_size[0][:, -1:]))
    return np.sort(np.where(np.abs(by_size[1]) < middle, by_size[1], by_size[0]), axis=1)
