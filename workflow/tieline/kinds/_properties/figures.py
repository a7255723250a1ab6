"""Diagrams of densities and viscosities."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow.compute as pc

from tieline.data.records import Floats, System
from tieline.data.table import Folders, Table
from tieline.figures import Figure, Grid, Run, Section, Trace, system_link
from tieline.kinds._properties.tables import PACKAGES, PREDICTIONS, SEARCHES, VALUES, VTF
from tieline.scoring.parity import parity_figure

TABLES = tuple(PREDICTIONS.values())
_SHOWN = {"density": ("density / (kg/m³)", 1.0), "viscosity": ("viscosity / (mPa s)", 1e3)}
_MOST_POINTS = 600  # of each model in a plot of the whole database
_DEVIATION = "calculated - measured, %"


def _curves(system: System) -> tuple[str, Floats, Any]:
    """The axis along which the points vary most, and the rows of each curve along it, ended by -1."""
    axes = {"T / K": system.T_K.round(1), "P / MPa": np.nan_to_num(system.P_Pa / 1e6, nan=0.1).round(1)}
    axes |= {f"x({name})": x.round(4) for name, x in zip(system.names[:-1], system.x_I.T, strict=False)}
    label = max(axes, key=lambda name: len(np.unique(axes[name])))
    others = np.column_stack([values for name, values in axes.items() if name != label])
    order = np.lexsort([axes[label], *others.T])
    return label, axes[label], np.insert(order, np.flatnonzero(np.diff(others[order], axis=0).any(axis=1)) + 1, -1)


def diagrams(system: System, runs: Mapping[Table, Sequence[Run]]) -> list[Figure]:
    (quantity, factor), (label, along, rows) = _SHOWN[system.kind], _curves(system)
    traces, deviations = [Trace(along, factor * system.value, name="measured")], []
    for run in runs[PREDICTIONS[system.kind]]:
        if not np.isnan(values := run.columns[VALUES[system.kind][1]]).all():
            traces.append(
                Trace(np.append(along, np.nan)[rows], np.append(factor * values, np.nan)[rows], "line", run.model)
            )
            deviations.append(Trace(along, 100 * (values / system.value - 1), model=run.model))
    figure = Figure(system.kind.capitalize(), (label, quantity), traces, (False, system.kind == "viscosity"))
    return [figure, *([Figure("Deviations", (label, _DEVIATION), deviations)] if deviations else [])]


def _parity(results: Folders, kind: str) -> Section:
    (measured, calculated), (quantity, factor) = VALUES[kind], _SHOWN[kind]
    where = (pc.field("split") != "fit") & pc.field(calculated).is_valid() & ~pc.field("inferred")
    rows = results.read(PREDICTIONS[kind], where, ["T_K", "P_Pa", measured, calculated])
    by_model = rows.groupby("model")
    rows = rows[by_model.cumcount() % (1 + by_model["point"].transform("size") // _MOST_POINTS) == 0]
    rows = rows.assign(error=100 * (rows[calculated] / rows[measured] - 1), P_MPa=rows["P_Pa"].fillna(1e5) / 1e6)
    rows[[measured, calculated]] *= factor
    figures = [parity_figure("Parity", quantity, rows, measured, calculated)]
    for title, label, key in (("temperature", "T / K", "T_K"), ("pressure", "P / MPa", "P_MPa")):
        traces = [Trace(own[key], own["error"].round(3), model=str(model)) for model, own in rows.groupby("model")]
        figures.append(Figure(f"Deviations by {title}", (label, _DEVIATION), traces))
    text = "A sample of the measured points. Refits are on held-out papers."
    return Section("Calculated against measured", text, figures=figures if len(rows) else [])


def sections(results: Folders, kind: str) -> list[Section]:
    found = [_parity(results, kind)]
    if len(searches := results.read(SEARCHES, pc.field("kind") == kind).drop(columns="kind")):
        what = "the methods for Tc, Pc and omega" if kind == "density" else "reference fluids"
        names = "model", "esters", "papers", "points", "best", "AARD, % (fit)", "AARD, % (held out)"
        text = "Held out, each paper is predicted with the choice that is best on all the others."
        found.append(Section(f"The search for {what}", text, Grid(names, searches.to_numpy().tolist())))
    if kind == "density" and len(best := results.read(PACKAGES, (pc.field("rank") <= 5) & (pc.field("form") == "Pc"))):
        grid = Grid(
            ("esters", "rank", "Tc", "Pc", "omega", "AARD, % (fit)"),
            best.drop(columns=["form", "Vc"]).to_numpy().tolist(),
        )
        found.append(Section("The best packages", "They give densities, not true critical constants.", grid))
    if kind == "viscosity" and len(curves := results.read(VTF)):
        keys = "paper", "n_points", "A", "B_K", "T0_K", "aard_pct"
        rows = [
            (system_link(one["paper"], kind, one["system"]), *(one[key] for key in keys))
            for one in curves.to_dict("records")
        ]
        grid = Grid(("system", "paper", "points", "A", "B / K", "T0 / K", "AARD, % (fit)"), rows)
        found.append(Section("VTF curves", "ln(viscosity / mPa s) = A + B / (T - T0)", grid))
    return found
