"""Diagrams of vapour-liquid points, in mole fractions."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from tieline.arrays import Floats
from tieline.data.records import System
from tieline.data.table import Folders, Table
from tieline.data.tables import ANY_MODEL
from tieline.errors import InputError, NotCovered
from tieline.figures import Curves, Figure, Grid, Run, Section, Trace, along_curves
from tieline.kinds.overlay import at_points
from tieline.kinds.vle.data_sets import DataSet, data_sets
from tieline.kinds.vle.own_pressures import PURE
from tieline.kinds.vle.tables import CURVES, JOINT_SCORES, PREDICTIONS, VAPOUR_PRESSURES
from tieline.lazy import pc
from tieline.scoring.parity import parity_of, sampled

if TYPE_CHECKING:
    from tieline.interface.mixture import Mixture

PARITY_POINTS = 600
_HEIGHTS = "T_calc_K", "P_calc_Pa"
_DIAGONAL = Trace([0, 1], [0, 1], "dashed", name="y = x")


def parity_figures(
    title: str, unit: str, pairs: Mapping[str, tuple[Floats, Floats]], log: bool = False
) -> list[Figure]:
    answered = {model: pair for model, pair in pairs.items() if np.isfinite(pair[0] + pair[1]).any()}
    return [parity_of(title, unit, answered, log)] if answered else []


def _vapour(system: System, run: Run, sets: Sequence[DataSet]) -> Floats:
    """y of the first component, at what each point's set holds constant."""
    y, at_pressure = (at_points(system, run, one) for one in (run.columns["y_calc"][:, 0], run.columns["y1_calc_at_P"]))
    for isobar in (one.rows for one in sets if not one.isothermal):
        y[isobar] = at_pressure[isobar]
    return y


def _model_lines(system: System, run: Run, more: Run | None, sets: Sequence[DataSet]) -> tuple[Floats, Curves]:
    """(4, m): x, y, T and P at the measured liquids and between them; and each set's rows, in rising order of x."""
    measured = (
        system.x_I[:, 0],
        _vapour(system, run, sets),
        *(at_points(system, run, run.columns[key]) for key in _HEIGHTS),
    )
    values, of_set = np.array(measured), np.empty(0)
    if more:
        values = np.hstack([values, [more.columns[key] for key in ("x1", "y1", "T_K", "P_Pa")]])
        of_set = more.columns["data_set"]
    curves = []
    for number, one in enumerate(sets):
        rows = np.append(one.rows, len(system) + np.flatnonzero(of_set == number))
        # The paper's own pure points have no prediction, and must not break the line.
        rows = rows[(rows >= len(system)) | (values[0, rows] * (1 - values[0, rows]) > 1 - PURE)]
        curves.append((one.label, rows[np.argsort(values[0, rows], kind="stable")]))
    return values, curves


def _binary(system: System, runs: Sequence[Run], more: Sequence[Run], sets: Sequence[DataSet]) -> list[Figure]:
    figures, name, x, y = [], system.names[0], system.x_I[:, 0], system.x_II[:, 0]
    further = {run.model: run for run in more}
    lines = {run.model: _model_lines(system, run, further.get(run.model), sets) for run in runs if sets}
    for isothermal, place, measured, unit in ((False, 2, system.T_K, 1), (True, 3, system.P_Pa, 1e3)):
        if not (chosen := [k for k, one in enumerate(sets) if one.isothermal == isothermal]):
            continue
        own = [(sets[k].label, sets[k].rows) for k in chosen]
        traces = [along_curves(x, measured / unit, own, name="liquid")]
        traces += [along_curves(y, measured / unit, own, name="vapour")] if np.isfinite(y).any() else []
        for model, (values, curves) in lines.items():
            height, parts = values[place] / unit, [curves[k] for k in chosen]
            traces += [along_curves(values[0], height, parts, "line", model)]
            traces += [along_curves(values[1], height, parts, "dashed", model, "vapour")]
        where = own[0][0] if len(own) == 1 else f"{len(own)} values from {own[0][0]} to {own[-1][0]}"
        title, axis = ("P-x-y", "P / kPa") if isothermal else ("T-x-y", "T / K")
        figures.append(Figure(f"{title} at {where}", (f"x, y of {name}", axis), traces))
    if sets and np.isfinite(y).any():
        traces = [_DIAGONAL, along_curves(x, y, [(one.label, one.rows) for one in sets], name="measured")]
        traces += [
            along_curves(values[0], values[1], curves, "line", model) for model, (values, curves) in lines.items()
        ]
        figures.append(Figure("x-y", (f"x({name})", f"y({name})"), traces))
    return figures


def _salt_effect(system: System) -> list[Figure]:
    salt = np.array(["ionic" in material.classes for material in system.materials])
    if not salt.any() or (~salt).sum() < 2 or np.isnan(system.x_II).all():
        return []
    share = system.x_I[:, salt].sum(axis=1)
    k = system.x_II / system.x_I * (1 - share[:, None])
    traces = [Trace(share, k[:, i], name=system.names[i]) for i in np.flatnonzero(~salt)]
    return [Figure("The salt's effect", ("x(salt)", "K = y / salt-free x"), traces)]


def diagrams(system: System, runs: Mapping[Table, Sequence[Run]]) -> list[Figure]:
    answers = [run for run in runs[PREDICTIONS] if run.model != ANY_MODEL and run.head["status"] != "not_covered"]
    sets = data_sets(system) if len(system.materials) == 2 else []
    figures = _binary(system, answers, runs[CURVES], sets)
    return (
        figures if sum(len(one.rows) for one in sets) >= 0.9 * len(system) else figures + _all_points(system, answers)
    )


def _all_points(system: System, answers: Sequence[Run]) -> list[Figure]:
    if not answers:
        points = [Trace(system.T_K, system.P_Pa / 1e3, name="measured")]
        return _salt_effect(system) or [Figure("Bubble points", ("T / K", "P / kPa"), points, (False, True))]
    pressures = {run.model: (run.columns["P_Pa"] / 1e3, run.columns["P_calc_Pa"] / 1e3) for run in answers}
    vapours = {run.model: (run.columns["y"].ravel(), run.columns["y_calc"].ravel()) for run in answers}
    return [*parity_figures("Bubble pressure", "P / kPa", pressures, True), *parity_figures("Vapour", "y", vapours)]


def mixture_diagrams(mixture: "Mixture", T: float | None = None, P: float | None = None) -> list[Figure]:
    """A binary's P-x-y at T in K, or its T-x-y at P in Pa (one atmosphere if neither is given), each with its x-y."""
    if len(mixture.names) != 2:
        raise InputError(f"A vapour-liquid diagram is of two components, not {len(mixture.names)}")
    first = (1 - np.cos(np.linspace(0, np.pi, 161))) / 2  # crowded towards the ends, where the curves are steep
    x, name, model, figures = np.column_stack([first, 1 - first]), mixture.names[0], mixture.model.name, []
    conditions = [(True, T)] * (T is not None) + [(False, 101325.0 if P is None else P)] * (T is None or P is not None)
    for isothermal, value in conditions:
        assert value is not None
        solve = mixture.bubble_pressure if isothermal else mixture.bubble_temperature
        height, y = solve(x, value)
        if np.isnan(height[1:-1]).all():
            raise NotCovered(f"There is no diagram: {solve([0.5, 0.5], value, details=True).reason}")
        title, axis = (f"P-x-y at {value:g} K", "P / kPa") if isothermal else (f"T-x-y at {value / 1e3:g} kPa", "T / K")
        height = height / 1e3 if isothermal else height
        traces = [Trace(first, height, "line", model, "liquid"), Trace(y[:, 0], height, "dashed", model, "vapour")]
        figures.append(Figure(title, (f"x, y of {name}", axis), traces))
        figures.append(
            Figure(title[2:], (f"x({name})", f"y({name})"), [_DIAGONAL, Trace(first, y[:, 0], "line", model)])
        )
    return figures


def _joint(results: Folders) -> list[Section]:
    scores = results.read(JOINT_SCORES)
    rows = [
        [*(one[key] for key in ("model", "kind", "metric", "fitted_to", "split", "n_papers", "n_points"))]
        + [one["base_value"], one["value"], 100 * (one["value"] / one["base_value"] - 1)]
        for one in scores.to_dict("records")
    ]
    columns = "model", "scored on", "metric", "fitted to", "split", "papers", "points", "before", "after", "change, %"
    text = "One set fitted to each kind of data, and to all at once (Rosado 2008). A positive change is a loss."
    return [Section("What each kind gains and loses in a joint fit", text, Grid(columns, rows))] if rows else []


def _left_out(results: Folders) -> list[Section]:
    table = PREDICTIONS.read_arrow(results.files(PREDICTIONS), pc.field("model") == ANY_MODEL, ["status"])
    counts = sorted([one["values"], one["counts"]] for one in table["status"].value_counts().to_pylist())
    sources = results.read(VAPOUR_PRESSURES, pc.field("extrapolated_K").is_valid(), ["source", "extrapolated_K"])
    sources["source"] = sources["source"].str.replace(r"regressed from .*", "the database", regex=True)
    used = [[name, len(rows), int((rows["extrapolated_K"] > 0.5).sum())] for name, rows in sources.groupby("source")]
    text = "They have a status and a reason in vle_predictions, under the model `any`, and enter no score or fit."
    return [
        Section("Points that no model can answer", text, Grid(("status", "points"), counts)),
        Section(
            "Vapour pressures", "For each component of each system.", Grid(("source", "uses", "extrapolated"), used)
        ),
    ]


def sections(results: Folders) -> list[Section]:
    text = "A sample of the papers, without any model's own fitted data."
    rows = sampled(
        results, "vle", PREDICTIONS, pc.field("scored"), ["P_Pa", "P_calc_Pa", "T_K", "T_calc_K"], PARITY_POINTS
    )
    figures = []
    for title, unit, measured, calculated, scale in (
        ("Bubble pressure", "P / kPa", "P_Pa", "P_calc_Pa", 1e3),
        ("Bubble temperature", "T / K", "T_K", "T_calc_K", 1.0),
    ):
        pairs = {m: (own[measured].to_numpy() / scale, own[calculated].to_numpy() / scale) for m, own in rows.items()}
        figures += parity_figures(title, unit, pairs, scale > 1)
    return [*([Section("Parity", text, figures=figures)] if figures else []), *_joint(results), *_left_out(results)]
