"""Excess enthalpies by isotherm."""

from collections.abc import Iterator, Sequence

import numpy as np

from tieline.data.records import System
from tieline.equilibrium.ensemble import bounds
from tieline.equilibrium.enthalpy import excess_enthalpy
from tieline.figures import Curves, Figure, Run, Trace, along_curves
from tieline.kinds.excess_enthalpy.tables import CURVE_X
from tieline.kinds.overlay import MOST_MODELLED, Overlay, band, isotherms, on_curve
from tieline.models.batch import Batch

AXIS = "HE / (J/mol)"


def diagrams(system: System, runs: Sequence[Run], lines: Sequence[Run]) -> list[Figure]:
    x, curves = system.x_I[:, 0], isotherms(system)
    traces = [along_curves(x, system.value, curves, name="measured")]
    for run in lines:
        heat = run.columns["HE_calc_J_mol"]
        parts = [(label, k * len(CURVE_X) + np.arange(len(CURVE_X))) for k, (label, _) in enumerate(curves)]
        traces.append(along_curves(np.tile(CURVE_X, len(heat)), heat.ravel(), parts, "line", run.model))
    for run in (run for run in runs if run.head["status"] != "not_covered" and not lines):
        traces.append(along_curves(x, run.columns["HE_calc_J_mol"], curves, "points", run.model))
    return [Figure("Excess enthalpy", (f"x({system.names[0]})", AXIS), traces)]


def _model(overlay: Overlay, curves: Curves) -> Iterator[Trace]:
    assert (mix := overlay.mix)
    at_k = np.repeat([np.median(overlay.points.T_K[rows]) for _, rows in curves], len(CURVE_X))
    lines, samples = (
        excess_enthalpy(batch, np.tile(np.column_stack([CURVE_X, 1 - CURVE_X]), (len(batch) // len(CURVE_X), 1)))
        for batch in (Batch.single(mix.binding, at_k), overlay.ensemble("excess_enthalpy", at_k))
    )
    found = np.reshape([lines, *bounds(samples.reshape(-1, len(at_k)), lines)], (3, len(curves), -1))
    for (label, _), line, low, high in zip(curves, *found, strict=True):
        yield band((CURVE_X, low), (CURVE_X, high), mix.model.name, label)
        yield Trace(CURVE_X, line, "line", mix.model.name, "", on_curve(label, len(line)))


def overlaid(overlay: Overlay) -> list[Figure]:
    points, curves = overlay.points, isotherms(overlay.points)
    traces, best = list(overlay.by_paper(points.x_I[:, 0], points.value, curves)), overlay.by_evidence(curves)
    traces += _model(overlay, best[:MOST_MODELLED]) if overlay.mix and len(points.names) == 2 else ()
    return [Figure("Excess enthalpy", (f"x({points.names[0]})", AXIS), traces, first_curve=best[0][0])]
