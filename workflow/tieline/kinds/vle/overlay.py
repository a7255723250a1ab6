"""All papers' vapour-liquid points on one mixture."""

from collections.abc import Iterator, Sequence

import numpy as np

from tieline.data.records import System
from tieline.equilibrium.ensemble import bounds, saturation_samples
from tieline.equilibrium.saturation import at_temperature, bubble_pressure, bubble_temperature
from tieline.equilibrium.vapour_phase import Vapours
from tieline.figures import Curves, Figure, Run, Trace
from tieline.kinds.overlay import MOST_MODELLED, Deviations, Overlay, at_points, band, on_curve
from tieline.kinds.vle.data_sets import data_sets
from tieline.models.batch import Batch
from tieline.properties.volatility import tabulated

_X = (1 - np.cos(np.linspace(0, np.pi, 33))) / 2  # crowded towards the ends, where the curves are steep
_EVERY = 2  # of those, for the interval


def deviations(system: System, run: Run) -> Deviations:
    error_pct = 100 * np.log(run.columns["P_calc_Pa"] / run.columns["P_Pa"])
    return Deviations("calculated - measured P, %", at_points(system, run, error_pct), 8.0)


def _model(overlay: Overlay, curves: Curves, isothermal: bool) -> Iterator[Trace]:
    """With the tabulated vapour pressures. An isobar's interval follows from that in P, by the curve's own slope."""
    assert (mix := overlay.mix)
    points, name = overlay.points, mix.model.name
    conditions = [[np.median(points.T_K[rows]), np.median(points.P_Pa[rows])] for _, rows in curves]
    (start_k, pressure_pa), x = np.repeat(conditions, len(_X), axis=0).T, np.tile(np.c_[_X, 1 - _X], (len(curves), 1))
    vapours = Vapours.of([[tabulated(one) for one in mix.materials]], np.zeros(len(x)), "srk")
    batch = Batch.single(mix.binding, start_k)
    found = bubble_pressure(batch, vapours, x) if isothermal else bubble_temperature(batch, vapours, x, pressure_pa)
    rows = np.flatnonzero((np.arange(len(x)) % len(_X) % _EVERY == 0) & (found.n_liquids > 0))
    if not len(rows):
        return
    at_k, own, splits = found.temperature_k[rows], vapours.take(rows), bool((found.n_liquids > 1).any())
    centre = bubble_pressure(at_temperature(batch.take(rows), at_k), own, x[rows], splits)
    samples = saturation_samples(
        lambda members, moved, repeated: bubble_pressure(members, moved, x[rows[repeated]], splits),
        overlay.ensemble("vle", at_k),
        own,
        centre,
    )
    limits = np.array(bounds(samples.pressure_pa.reshape(-1, len(rows)), centre.pressure_pa))
    if not isothermal:
        warmer = bubble_pressure(at_temperature(batch.take(rows), at_k + 0.1), own, x[rows], splits).pressure_pa
        slope_k = np.log(warmer / centre.pressure_pa) / (1 / (at_k + 0.1) - 1 / at_k)
        limits = 1 / (1 / at_k - np.log(limits / centre.pressure_pa) / slope_k)
    height, limits = (found.pressure_pa / 1e3, limits / 1e3) if isothermal else (found.temperature_k, limits)
    for k, (label, _) in enumerate(curves):
        line, within, tag = slice(k * len(_X), (k + 1) * len(_X)), rows // len(_X) == k, on_curve(label, len(_X))
        yield band((x[rows[within], 0], limits[0, within]), (x[rows[within], 0], limits[1, within]), name, label)
        yield Trace(_X, height[line], "line", name, "liquid", tag)
        yield Trace(found.y[line, 0], height[line], "dashed", name, "vapour", tag)


def _pure(overlay: Overlay) -> list[Figure]:
    points, curve = overlay.points, tabulated(overlay.points.materials[0]).curve
    traces, grid_k = (
        list(overlay.by_paper(points.T_K, points.P_Pa / 1e3)),
        np.linspace(points.T_K.min(), points.T_K.max(), 30),
    )
    if not curve.known:
        return [Figure("Vapour pressure", ("T / K", "P / kPa"), traces, (False, True))]
    traces.append(Trace(grid_k, np.exp(curve.ln_pa(grid_k)) / 1e3, "line", name=curve.source))
    off = list(overlay.by_paper(points.T_K, 100 * (curve.ln_pa(points.T_K) - np.log(points.P_Pa))))
    return [
        Figure("Vapour pressure", ("T / K", "P / kPa"), traces, (False, True)),
        Figure("Residuals of the vapour pressure", ("T / K", "calculated - measured P, %"), off),
    ]


def diagrams(overlay: Overlay) -> Sequence[Figure]:
    points, figures = overlay.points, []
    if len(points.names) == 1:
        return _pure(overlay)
    if len(points.names) > 2:
        traces = list(overlay.by_paper(points.x_I[:, 1:-1].sum(axis=1), points.x_I[:, -1]))
        corners = points.names[0], " + ".join(points.names[1:-1]), points.names[-1]
        return [Figure("The liquids that were boiled, mole fractions", corners, traces)]
    sets, x, y = data_sets(points), points.x_I[:, 0], points.x_II[:, 0]
    for isothermal, title, axis, height in (
        (False, "T-x-y", "T / K", points.T_K),
        (True, "P-x-y", "P / kPa", points.P_Pa / 1e3),
    ):
        if curves := [(one.label, one.rows) for one in sets if one.isothermal == isothermal]:
            best = overlay.by_evidence(curves)
            traces = [*overlay.by_paper(x, height, curves), *overlay.by_paper(y, height, curves, "vapour")]
            traces += _model(overlay, best[:MOST_MODELLED], isothermal) if overlay.mix else ()
            figures.append(Figure(title, (f"x, y of {points.names[0]}", axis), traces, first_curve=best[0][0]))
    if sum(len(one.rows) for one in sets) < 0.9 * len(points):
        traces = list(overlay.by_paper(points.T_K, points.P_Pa / 1e3))
        figures.append(Figure("All bubble points", ("T / K", "P / kPa"), traces, (False, True)))
    return figures
