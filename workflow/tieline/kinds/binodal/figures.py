"""Binodal points with the same paper's tie lines, in mass fractions."""

from collections.abc import Sequence

import numpy as np

from tieline.data.records import System
from tieline.figures import Figure, Run, Trace, segments
from tieline.kinds.lle.figures import binodal_path, solubility_curve
from tieline.kinds.lle.tables import MOST_ISOTHERMS


def _binary(system: System, lines: Sequence[System], curves: Sequence[Run]) -> Figure:
    traces = [Trace(system.w_I[:, 0], system.T_K, name="measured")]
    for one in lines:
        ends = segments(one.w_I[:, 0], one.w_II[:, 0]), segments(one.T_K, one.T_K)
        traces.append(Trace(*ends, "tie_lines", name="tie lines"))
    for run in curves:
        w = np.column_stack([run.columns[end][:, 0] for end in ("w_I", "w_II")])
        traces.append(
            Trace(*solubility_curve(run.columns["T_K"], w), "line", run.model, "no split" * bool(np.isnan(w).all()))
        )
    return Figure("Mutual solubility", (f"w({system.names[0]})", "T / K"), traces)


def diagrams(system: System, lines: Sequence[System], runs: Sequence[Run], curves: Sequence[Run]) -> list[Figure]:
    if len(system.materials) == 2:
        return [_binary(system, lines, curves)]
    isotherms, figures, traced = system.isotherms(), [], {run.model: run.columns for run in curves}
    corners = system.names[0], " + ".join(system.names[1:-1]), system.names[-1]
    for rows in isotherms if len(isotherms) <= MOST_ISOTHERMS else [np.arange(len(system))]:
        low, high, w = system.T_K[rows].min(), system.T_K[rows].max(), system.w_I[rows]
        traces = [Trace(w[:, 1:-1].sum(axis=1), w[:, -1], name="measured")]
        for one in (one.take((low - 0.5 <= one.T_K) & (high + 0.5 >= one.T_K)) for one in lines):
            right = segments(one.w_I[:, 1:-1].sum(axis=1), one.w_II[:, 1:-1].sum(axis=1))
            traces += [Trace(right, segments(one.w_I[:, -1], one.w_II[:, -1]), "tie_lines", name="tie lines")]
        for run in (run for run in runs if run.head["status"] != "not_covered"):
            if (own := traced.get(run.model)) and (here := (own["T_K"] >= low) & (own["T_K"] <= high)).any():
                path = binodal_path(np.stack([own["w_I"][here], own["w_II"][here]], axis=1))
                traces.append(Trace(path[:, 1], path[:, 2], "line", run.model))
            else:
                near = run.columns["w_calc"][rows]
                label = "no split" if np.isnan(near).all() else "nearest points"
                traces.append(Trace(near[:, 1:-1].sum(axis=1), near[:, -1], "points", run.model, label))
        span = f"at {low:g} K" if high - low <= 0.5 else f"from {low:g} to {high:g} K"
        figures.append(Figure(f"Binodal {span}, mass fractions", corners, [one for one in traces if len(one.x)]))
    return figures
