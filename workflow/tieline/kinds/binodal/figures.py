"""Binodal points with the same paper's tie lines, in mass fractions."""

from collections.abc import Sequence

import numpy as np

from tieline.data.records import System
from tieline.figures import Figure, Run, Trace, segments

_MOST_ISOTHERMS = 8


def _binary(system: System, lines: Sequence[System], runs: Sequence[Run]) -> Figure:
    traces = [Trace(system.w_I[:, 0], system.T_K, name="measured")]
    for one in lines:
        ends = segments(one.w_I[:, 0], one.w_II[:, 0]), segments(one.T_K, one.T_K)
        traces.append(Trace(*ends, "tie_lines", name="tie lines"))
    order = np.argsort(system.T_K, kind="stable")
    for run in runs:
        ends_w = np.sort([run.columns[name][order, 0] for name in ("w_calc", "w_other_calc")], axis=0)
        x, y = np.column_stack([ends_w, [np.nan] * 2]).ravel(), np.tile(np.append(system.T_K[order], np.nan), 2)
        traces.append(Trace(x, y, "line" if np.ptp(system.T_K) else "points", run.model))
    return Figure("Mutual solubility", (f"w({system.names[0]})", "T / K"), traces)


def diagrams(system: System, lines: Sequence[System], runs: Sequence[Run]) -> list[Figure]:
    runs = [run for run in runs if run.head["status"] != "not_covered"]
    if len(system.materials) == 2:
        return [_binary(system, lines, runs)]
    isotherms, figures = system.isotherms(), []
    corners = system.names[0], " + ".join(system.names[1:-1]), system.names[-1]
    for rows in isotherms if len(isotherms) <= _MOST_ISOTHERMS else [np.arange(len(system))]:
        low, high, w = system.T_K[rows].min(), system.T_K[rows].max(), system.w_I[rows]
        traces = [Trace(w[:, 1:-1].sum(axis=1), w[:, -1], name="measured")]
        for one in (one.take((low - 0.5 <= one.T_K) & (high + 0.5 >= one.T_K)) for one in lines):
            right = segments(one.w_I[:, 1:-1].sum(axis=1), one.w_II[:, 1:-1].sum(axis=1))
            traces += [Trace(right, segments(one.w_I[:, -1], one.w_II[:, -1]), "tie_lines", name="tie lines")]
        for run in runs:
            near = run.columns["w_calc"][rows]
            traces.append(Trace(near[:, 1:-1].sum(axis=1), near[:, -1], "points", run.model))
        span = f"at {low:g} K" if high - low <= 0.5 else f"from {low:g} to {high:g} K"
        figures.append(Figure(f"Binodal {span}, mass fractions", corners, [one for one in traces if len(one.x)]))
    return figures
