"""Tests of binary vapour-liquid data that need no activity model. Each isotherm and isobar is tested by itself."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.data.records import System
from tieline.kinds.vle.data_sets import DataSet, data_sets
from tieline.kinds.vle.measured import Measured
from tieline.kinds.vle.own_pressures import PURE, OwnPressures
from tieline.kinds.vle.settings import Limits
from tieline.kinds.vle.smoothness import legendre_basis, off_the_curve
from tieline.quality.finding import Finding, about
from tieline.quality.verdicts import Verdict

_MIN_POINTS = 5
_MIN_SPAN = 0.4  # of x, to fix both Margules constants
_NEAR_END = 0.2
_FOLLOWS_P = 0.01  # root mean square of ln(P calculated / P)
_NEARLY_IDEAL = 0.03  # of the area under |ln(gamma1 / gamma2)|
_MOST_TERMS = 4
_LOWEST_PA = 2000.0  # below it the tables are no better than the data
Outcome = tuple[str, float, str]  # verdict, value, detail


def margules_vapour(points: Measured, n_terms: int = 2, y_weight: float = 0.0) -> tuple[Floats, float]:
    """y1 from G^E/RT = x1 x2 sum_k c_k (x1 - x2)^k fitted to the pressures, and the misfit of ln P (Barker 1953).

    Two terms are the three-suffix Margules equation. With a `y_weight` the measured y takes part in the fit.
    """
    (x1, x2), k = points.x.T[:, :, None], np.arange(n_terms)
    term, slope = (x1 - x2) ** k, 2 * k * (x1 - x2) ** np.maximum(k - 1, 0)
    design = np.stack([x2**2 * (term + x1 * slope), x1**2 * (term - x2 * slope)], axis=1)

    def at(constants: Floats) -> tuple[Floats, Floats]:
        pressure_pa, y, _ = points.vapours.bubble(points.temperature_k, points.x * np.exp(design @ constants))
        return np.concatenate([np.log(pressure_pa / points.pressure_pa), y_weight * (y - points.y)[:, 0]]), y

    constants = np.zeros(n_terms)
    error, y = at(constants)
    for _ in range(60 if np.isfinite(error).all() else 0):
        of_ln_p, of_y = points.vapours.response(points.temperature_k, points.pressure_pa * np.exp(error[: len(y)]), y)
        slopes = [(by[:, :, None] * design).sum(axis=1) for by in (of_ln_p, y_weight * of_y[:, 0])]
        step = np.linalg.lstsq(np.vstack(slopes), -error)[0]
        step /= max(1.0, np.abs(step).max())
        while np.abs(step).max() > 1e-5 and not (trial := at(constants + step))[0] @ trial[0] < error @ error:
            step /= 3
        if np.abs(step).max() <= 1e-5:
            break
        constants, (error, y) = constants + step, trial
    return y[:, 0], float(np.sqrt(np.mean(error[: len(y)] ** 2)))


def _point_test(points: Measured, limits: Limits) -> tuple[Outcome, Floats]:
    """Van Ness et al. (1973). Also returns the error in y of each point that fails by itself."""
    n_terms = limits.margules_terms
    y, misfit = margules_vapour(points, n_terms)
    while misfit > _FOLLOWS_P and n_terms < min(_MOST_TERMS, len(y) // 3):
        y, misfit = margules_vapour(points, n_terms := n_terms + 1)
    error = y - points.y[:, 0]
    mean = float(np.abs(error).mean())
    if points.y.min(axis=1).max() < limits.point:
        why = f"the vapour is within {limits.point:g} of pure, so no point could fail"
    elif np.ptp(points.x[:, 0]) < _MIN_SPAN:
        why = "the range of x is too narrow to fix the Margules constants"
    elif not (misfit <= _FOLLOWS_P or mean <= limits.point):
        why = f"the Margules equation misses P by {100 * misfit:.2g} %, so the fault may be its own"
    else:
        verdict = "pass" if mean <= limits.point else "fail"
        return (verdict, mean, f"mean error in y {mean:.2g}, {n_terms} constants"), np.where(
            np.abs(error) > limits.point, error, 0.0
        )
    return ("inconclusive", mean, why), np.zeros(len(y))


def _area_test(points: Measured, isothermal: bool, span_k: Floats, limits: Limits) -> Outcome:
    """Redlich and Kister (1948); for an isobar, with the allowance of Herington (1951) for the heat of mixing."""
    ratio, x = -np.diff(points.ln_gamma())[:, 0], points.x[:, 0]
    if x.min() > _NEAR_END or x.max() < 1 - _NEAR_END or np.diff(x).max() > 0.4 or np.isnan(ratio).any():
        return "inconclusive", np.nan, "the points do not span the whole range of x"
    # A trace in either phase is known to few digits.
    weight = np.minimum(np.minimum(points.x, points.y).min(axis=1) / 0.02, 1.0)
    degree = min(4, len(x) // 2)
    fitted = np.linalg.lstsq(weight[:, None] * legendre_basis(x, degree), weight * ratio)[0]
    whole = float(np.abs(legendre_basis(np.linspace(0.0025, 0.9975, 200), degree) @ fitted).mean())
    d, j = 100 * abs(fitted[0]) / max(whole, 1e-12), 0.0 if isothermal else 150 * np.ptp(span_k) / span_k.min()
    detail = f"D = {d:.1f}" + ("" if isothermal else f", J = {j:.1f}")
    if whole < _NEARLY_IDEAL:
        return "inconclusive", d - j, f"{detail}, but the mixture is so nearly ideal that both areas are noise"
    return "pass" if d - j < limits.area else "fail", d - j, detail


def _end_error(points: Measured, component: int, limit: float) -> tuple[float, bool]:
    """ln(P / tabulated Psat) of the pure component, or NaN if that is out of reach; and whether it is beyond doubt."""
    other = 1 - points.x[:, component]
    near = np.argsort(other, kind="stable")[:4]
    own = points.take(near)
    with np.errstate(all="ignore"):
        ln_sat = own.vapours.ln_saturation(own.temperature_k)[:, component] - own.vapours.shift[:, component]
    error, other = np.log(own.pressure_pa) - ln_sat, other[near]
    if other[0] < 1 - PURE:
        return float(error[other < 1 - PURE].mean()), True
    if other[0] > 0.1 or other[-1] > 0.45 or np.diff(other).min() < 1e-4 or not np.isfinite(error).all():
        return np.nan, True

    def to_the_end(values: Floats) -> float:
        return values[0] - other[0] * (values[1] - values[0]) / (other[1] - other[0])

    # An extrapolation counts only if it is short, and if a line and a parabola agree on it.
    line = to_the_end(error)
    parabola = np.linalg.lstsq(np.vander(other, 3), error)[0][-1]
    if not (abs(line - parabola) < limit / 3 and abs(parabola - error[0]) < 5 * limit):
        return np.nan, True
    # P may level off within a trace of the other component, but the solvent's own ln gamma must still reach 0.
    y = own.y[:, component] if parabola > 0 else np.nan_to_num(own.y[:, component], nan=1.0)  # which is its most
    ln_gamma = error + np.log(y / (1 - other))
    return float(parabola), bool((np.sign(parabola) * np.array([ln_gamma[0], to_the_end(ln_gamma)]) > limit).all())


def _end_point_test(system: System, points: Measured, own: OwnPressures, limits: Limits) -> Outcome:
    """Do the ends meet the tables' vapour pressures? It is the paper's own pure points that are tested."""
    errors, sure = {}, {}
    for i, (table, used) in enumerate(zip(own.reference(system), own.of(system).volatilities, strict=True)):
        end = np.argmax(points.x[:, i])
        end_k, curve = points.temperature_k[end], table.curve
        if curve.known and not curve.unchecked and curve.beyond_k(end_k) < 10 and points.pressure_pa[end] > _LOWEST_PA:
            errors[table.name], sure[table.name] = _end_error(points, i, limits.end_point_pct / 100)
            if used.curve.coefficients != curve.coefficients:
                errors[table.name] += used.curve.ln_pa(end_k)[0] - curve.ln_pa(end_k)[0]
    told = {name: 100 * np.expm1(error) for name, error in errors.items() if np.isfinite(error)}
    if not told:
        return "inconclusive", np.nan, "no end is reached whose vapour pressure is well known"
    worst = max(map(abs, told.values()))
    detail = ", ".join(f"{name} {error:+.2g} %" for name, error in told.items())
    off = [sure[name] for name, error in told.items() if abs(error) > limits.end_point_pct]
    if off and not any(off):
        return "inconclusive", worst, f"{detail}, by an extrapolation that may pass over a steep end"
    return "fail" if off else "pass", worst, detail


def _with_vapour(system: System, points: Measured, one: DataSet, limits: Limits) -> Iterator[tuple[str, Outcome, Any]]:
    """Each test's name, its finding on the set, and the points that fail with their errors."""
    span_k, area = points.temperature_k, "area" if one.isothermal else "herington"
    points = points.take((points.x.min(axis=1) > 1 - PURE) & (points.y.min(axis=1) > 0))
    if len(set(points.x[:, 0].tolist())) < _MIN_POINTS:
        few = "inconclusive", np.nan, f"fewer than {_MIN_POINTS} compositions have both components in the vapour"
        yield from ((test, few, ()) for test in ("smoothness", "point", area))
        return
    off, scatter = off_the_curve(points.x[:, 0], points.y[:, 0], limits.smoothness)
    untold, off = points.x[np.isnan(off), 0], np.nan_to_num(off)
    detail = f"{np.count_nonzero(off)} of {len(off)} points are off the curve; the others scatter by {scatter:.2g}"
    detail += "".join(f"; x = {one:.4g} is off their curve, which may be its bend" for one in untold)
    verdict = "fail" if off.any() else "pass" if scatter <= limits.smoothness and not len(untold) else "inconclusive"
    yield "smoothness", (verdict, scatter, detail), zip(points.index[off != 0], off[off != 0], strict=True)
    if not points.scored.all():
        why = "inconclusive", np.nan, points.reason[~points.scored][0]
        if len(set((points := points.take(points.scored)).x[:, 0].tolist())) < _MIN_POINTS:
            yield from ((test, why, ()) for test in ("point", area))
            return
    finding, failed = _point_test(points, limits)
    yield "point", finding, zip(points.index[failed != 0], failed[failed != 0], strict=True)
    yield area, _area_test(points, one.isothermal, span_k, limits), ()


def set_verdicts(
    system: System, points: Measured, own: OwnPressures, limits: Limits, ends: bool = True
) -> Iterator[tuple[Verdict, Any]]:
    """Each verdict with the rows that it speaks of. A set has one for each test, and a point one only if it fails."""
    for reason in dict.fromkeys(points.reason[points.status == "flagged"]):
        yield Verdict("flagged", "fail", detail=reason), np.flatnonzero(points.reason == reason)
    sets = data_sets(system) if len(system.materials) == 2 else []
    if not sets and len(system.materials) > 1:
        yield Verdict("consistency", "not_applicable", detail="the tests need an isotherm or isobar of a binary"), ()
    if sets and np.isnan(points.y).all():
        yield Verdict("consistency", "not_applicable", detail="y is not given, so only the ends can be tested"), ()
    for one in sets:
        of_set, found = points.take(one.rows), list[tuple[str, Outcome, Any]]()
        if not np.isnan(of_set.y).all():
            found += _with_vapour(system, of_set, one, limits)
        if ends and (of_set.status == "ok").any():
            found.append(("end_point", _end_point_test(system, of_set, own, limits), ()))
        temperature_k = float(of_set.temperature_k[0]) if one.isothermal else np.nan
        for test, (verdict, value, detail), failed in found:
            yield Verdict(test, verdict, value, f"at {one.label}: {detail}", None, temperature_k), one.rows
            for row, error in failed:
                place = int(system.point[row]), float(system.T_K[row])
                yield Verdict(test, "fail", error, f"y is off by {error:.2g}", *place), [row]


def doubted(system: System, points: Measured, own: OwnPressures, limits: Limits) -> Any:
    """(m,): the points that a fit should trust less: those off the curve, and all of a set that fails the point test.

    The area tests are too easily failed by a heat of mixing, and the ends by a table, to count against a set.
    """
    found = np.zeros(len(system), dtype=bool)
    if not np.isnan(points.y).all():
        for one, rows in set_verdicts(system, points, own, limits, ends=False):
            if one.verdict == "fail" and (one.test, one.point is None) in (("smoothness", False), ("point", True)):
                found[rows] = True
    return found


_LEAST_VOLATILITY = 0.05  # |y - x| at which the direction is beyond doubt


def swapped_phases(system: System) -> Iterator[Finding]:
    """Konovalov's rule: the vapour is richer in the component that raises the pressure or lowers the boiling point."""
    x, y = system.x_I[:, 0], system.x_II[:, 0]
    rows = np.flatnonzero(~np.isnan(y))
    dx, dt, dp = (np.diff(values[rows]) for values in (x, system.T_K, np.log(system.P_Pa)))
    rise = np.where(np.abs(dt) < 0.05, dp * (np.abs(dp) > 0.01), -dt * (np.abs(dp) < 0.002) * (np.abs(dt) > 0.3))
    excess = (y - x)[rows]
    clear = (np.minimum(np.abs(excess[1:]), np.abs(excess[:-1])) > _LEAST_VOLATILITY) & (np.abs(dx) > 0.005)
    votes = np.sign(rise * dx * excess[1:])[clear & (excess[1:] * excess[:-1] > 0) & (rise != 0)]
    if len(votes) >= 3 and (votes < 0).mean() > 0.8:
        evidence = (
            f"in {(votes < 0).sum()} of {len(votes)} steps the vapour is poorer in the component that makes the liquid "
            "more volatile; x and y, or the two components of one of them, seem exchanged"
        )
        yield about(system, "swapped_phases", evidence)
