"""Diagrams of tie lines, all in mass fractions."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.data.records import System, normalised
from tieline.data.table import Folders, Table, among
from tieline.equilibrium.solution_temperatures import CriticalPoint, critical_points, mutual_solubility
from tieline.figures import Figure, Grid, Run, Section, Trace, file_link, paper_link, segments, system_link
from tieline.kinds.lle.phases import roles, swapped
from tieline.kinds.lle.quality import correlation_axes
from tieline.kinds.lle.tables import BINODALS, MOST_ISOTHERMS, PREDICTIONS, SYSTEM_FITS
from tieline.lazy import pc
from tieline.quality.verdicts import straight_line
from tieline.scoring.parity import parity_of, sample_of_papers

Lines = Mapping[str, Floats]  # (m, 2, n) for each model, and under "" for the measurements

# Of a mixture's diagram.
DEFAULT_K = 298.15
HALF_SPAN_K, CRITICAL_REACH_K = 50, 150


def _lines(system: System, runs: Sequence[Run]) -> dict[str, Floats]:
    found = {"": np.stack([system.w_I, system.w_II], axis=1)}
    for run in runs:
        if run.head["status"] != "not_covered":
            found[run.model] = np.stack(
                [run.columns[f"w_{p}_calc"].reshape(len(system), -1) for p in ("I", "II")], axis=1
            )
    turn = swapped(system)[:, None, None]
    return {model: np.where(turn, w[:, ::-1], w) for model, w in found.items()}


def _tie_lines(w: Floats, right: Any, top: Any, model: str) -> Trace:
    x, y = (w[:, :, np.ravel(part)].sum(axis=2) for part in (right, top))
    return Trace(segments(*x.T), segments(*y.T), "tie_lines", model, "" if model else "measured")


def binodal_path(branch: Floats) -> Floats:
    """Through the ends of neighbouring tie lines (k, 2, 3). The two sides join only at a plait point."""
    joints = [
        line.mean(axis=0) if np.abs(line[0] - line[1]).max() < 0.08 else np.full(3, np.nan) for line in branch[[0, -1]]
    ]
    return np.vstack([joints[0], branch[:, 0], joints[1], branch[::-1, 1], joints[0]])


def _curve(branch: Floats, right: int, top: int, model: str) -> Trace:
    path = binodal_path(branch)
    return Trace(path[:, right], path[:, top], "line", model)


def _binary(system: System, lines: Lines) -> Figure:
    order, traces = np.argsort(system.T_K, kind="stable"), []
    for model, w in lines.items():
        split = w[order, 0, 0] != w[order, 1, 0]
        x = np.vstack([np.where(split[:, None], w[order, :, 0], np.nan), [np.nan] * 2]).T.ravel()
        style: Any = "line" if model and np.ptp(system.T_K) else "points"
        traces.append(
            Trace(x, np.tile(np.append(system.T_K[order], np.nan), 2), style, model, "" if model else "measured")
        )
    return Figure("Mutual solubility", (f"w({system.names[0]})", "T / K"), traces)


def _by_isotherm(values: Floats, isotherms: Sequence[Any], along: Floats) -> Floats:
    """The values in rising order of `along`, with a break after each isotherm."""
    return np.append(values, np.nan)[np.concatenate([[*rows[np.argsort(along[rows])], -1] for rows in isotherms])]


def _measured(system: System, isotherms: Sequence[Any], x: Floats, y: Floats) -> list[Trace]:
    """With a marker for each temperature."""
    names = [f"{system.T_K[rows[0]]:g} K" if len(isotherms) > 1 else "measured" for rows in isotherms]
    return [Trace(x[rows], y[rows], name=name) for rows, name in zip(isotherms, names, strict=True)]


def _partition(system: System, lines: Lines, isotherms: Sequence[Any]) -> list[Figure]:
    (carrier, _, solutes), names, figures = roles(system), system.names, []
    for solute in solutes[:4]:
        along = lines[""][:, 0, solute]
        x, distribution, selectivity = _by_isotherm(along, isotherms, along), list[Trace](), list[Trace]()
        for model, w in lines.items():
            k = np.where((w[:, 0] != w[:, 1]).any(axis=1)[:, None], w[:, 1] / w[:, 0], np.nan)
            for traces, y in ((distribution, k[:, solute]), (selectivity, k[:, solute] / k[:, carrier])):
                style: Any = "line" if len(names) == 3 else "points"
                drawn = [Trace(x, _by_isotherm(y, isotherms, along), style, model)]
                traces += drawn if model else _measured(system, isotherms, along, y)
        axis = f"measured w({names[solute]}) in the {names[carrier]} phase"
        figures.append(
            Figure(
                f"Distribution of {names[solute]}", (axis, "K = w solvent phase / w other"), distribution, (False, True)
            )
        )
        figures.append(
            Figure(f"Selectivity for {names[solute]}", (axis, f"K / K({names[carrier]})"), selectivity, (False, True))
        )
    return figures


def _correlations(system: System, isotherms: Sequence[Any]) -> list[Figure]:
    (carrier, solvent, (solute,)), figures = roles(system), []
    c, s, d = (f"w({system.names[i]})" for i in (carrier, solvent, solute))
    titles = {
        "hand": ("Hand plot", f"log {d} / {c}", f"log {d} / {s}"),
        "othmer_tobias": (
            "Othmer-Tobias plot",
            f"log (1 - w) / w of {system.names[carrier]}",
            f"log (1 - w) / w of {system.names[solvent]}",
        ),
    }
    for test, (x, y) in correlation_axes(system).items():
        traces = _measured(system, isotherms, x, y)
        for rows in isotherms:
            if line := straight_line(x[rows], y[rows]):
                ends = np.sort(x[rows][np.isfinite(x[rows] + y[rows])])[[0, -1]]
                label = f"{system.T_K[rows[0]]:g} K, R² {line.r2:.3f}"
                traces.append(Trace(ends, line.intercept + line.slope * ends, "dashed", name=label))
        figures += [Figure(titles[test][0], titles[test][1:], traces)] if len(traces) > len(isotherms) else []
    return figures


def diagrams(system: System, runs: Mapping[Table, Sequence[Run]]) -> list[Figure]:
    lines, names = _lines(system, runs[PREDICTIONS]), system.names
    if len(names) == 2:
        return [_binary(system, lines)]
    (carrier, solvent, solutes), isotherms = roles(system), system.isotherms()
    groups = isotherms if len(isotherms) <= MOST_ISOTHERMS else [np.arange(len(system))]
    figures = []
    for rows in groups:
        low, high = system.T_K[rows].min(), system.T_K[rows].max()
        title = f"Tie lines at {low:g} K" if high - low <= 0.5 else f"Tie lines from {low:g} to {high:g} K"
        for top in solutes[:4]:
            # With four or more components each solute gets a projection, in which the others count as solvent.
            right = [solvent, *(other for other in solutes if other != top)]
            corners = names[carrier], " + ".join(names[i] for i in right), names[top]
            traces = [_tie_lines(w[rows], right, top, model) for model, w in lines.items()]
            for run in runs[BINODALS]:
                if (own := (run.columns["T_K"] >= low) & (run.columns["T_K"] <= high)).any():
                    traces.insert(
                        0,
                        _curve(
                            np.stack([run.columns[end][own] for end in ("w_I", "w_II")], axis=1),
                            solvent,
                            top,
                            run.model,
                        ),
                    )
            figures.append(Figure(f"{title}, mass fractions", corners, traces))
    return [*figures, *_partition(system, lines, groups), *(_correlations(system, groups) if len(names) == 3 else ())]


def solubility_curve(temperatures_k: Floats, w: Floats) -> tuple[Floats, Floats]:
    """Up one branch of a binary's gap (k, 2) and down the other."""
    return np.concatenate([w[:, 0], [np.nan], w[::-1, 1]]), np.concatenate(
        [temperatures_k, [np.nan], temperatures_k[::-1]]
    )


def critical_traces(critical: Sequence[CriticalPoint], molar_mass: Floats, model: str) -> list[Trace]:
    shares = [normalised(molar_mass * [one.x, 1 - one.x])[:1] for one in critical]
    return [
        Trace(w, [one.T_K], "points", model, f"{one.kind} {one.T_K:.1f} K")
        for w, one in zip(shares, critical, strict=True)
    ]


def _solubility_diagram(mix: Any, T: float) -> Figure:
    """Within HALF_SPAN_K of T, and on to the critical points that lie within CRITICAL_REACH_K."""
    near = critical_points(mix.binding, mix.molar_mass, max(T - CRITICAL_REACH_K, 150.0), T + CRITICAL_REACH_K)
    span_k = [max(T - HALF_SPAN_K, 150.0), T + HALF_SPAN_K]
    span_k += [one.T_K + step * (1 if one.kind == "LCST" else -1) for one in near for step in (-5, 30)]
    temperatures_k, w, critical = mutual_solubility(mix.binding, mix.molar_mass, min(span_k), max(span_k), 200)
    middle = np.nan_to_num(w.mean(axis=1), nan=0.5)
    mix.flash(mix.mole_fractions(np.column_stack([middle, 1 - middle])), temperatures_k)  # for what it warns of
    traces = [Trace(*solubility_curve(temperatures_k, w), "line", mix.model.name, "no split" * bool(np.isnan(w).all()))]
    traces += critical_traces(critical, mix.molar_mass, mix.model.name)
    return Figure(f"Mutual solubility with {mix.names[1]}", (f"w({mix.names[0]})", "T / K"), traces)


def mixture_diagrams(mix: Any, T: float | None = None) -> list[Figure]:
    """A ternary's binodal at T in K, or a binary's mutual solubility around T with its critical solution points."""
    T, model = DEFAULT_K if T is None else T, mix.model.name
    if len(mix.names) == 2:
        return [_solubility_diagram(mix, T)]
    found, traces = mix.binodal(T, 0.01), []
    for branch in map(mix.mass_fractions, found.branches):
        travelled = np.cumsum(np.abs(np.diff(branch, axis=0, prepend=branch[:1])).max(axis=(1, 2)))
        shown = np.unique(np.floor(travelled / 0.1), return_index=True)[1]
        traces += [_curve(branch, 1, 2, model), _tie_lines(branch[shown], 1, 2, model)]
    for corners in mix.mass_fractions(found.three_phases)[:, [0, 1, 2, 0]]:
        traces.append(Trace(corners[:, 1], corners[:, 2], "dashed", model, "three liquids"))
    if len(plait := mix.mass_fractions(found.plait_points)):
        traces.append(Trace(plait[:, 1], plait[:, 2], "points", model, "plait point"))
    return [Figure(f"{T:g} K, mass fractions", tuple(mix.names), traces or [Trace([], [], "line", model, "no split")])]


def sections(results: Folders) -> list[Section]:
    """Parity and residuals, on a sample of the tie lines that is the same for every model."""
    papers = sample_of_papers(results, "lle")
    where = among("paper", papers) & (pc.field("status") != "not_covered") & (pc.field("split") != "fit")
    rows = results.read(
        PREDICTIONS, where & (pc.field("tie_line") <= 2), ["w_I", "w_II", "w_I_calc", "w_II_calc", "T_K"]
    )
    parity, by_fraction, by_temperature = {}, [], []
    for model, own in rows.groupby("model"):
        measured, calculated = (own[[f"w_I{end}", f"w_II{end}"]].to_numpy().ravel().round(4) for end in ("", "_calc"))
        residual = (100 * (calculated - measured)).round(1)
        parity[str(model)] = measured, calculated
        by_fraction.append(Trace(measured, residual, model=str(model)))
        by_temperature.append(Trace(np.repeat(own["T_K"], 2).round(), residual, model=str(model)))
    error = "calculated - measured, mass %"
    figures = [
        parity_of("Parity", "mass fraction", parity),
        Figure("Residuals by composition", ("measured mass fraction", error), by_fraction),
        Figure("Residuals by temperature", ("T / K", error), by_temperature),
    ]
    fits = results.read(SYSTEM_FITS).to_dict("records")
    grid = Grid(
        ("system", "paper", "model", "RMSD, mass % (fit)", "faults of the Gibbs surface", "file"),
        [
            (
                system_link(one["paper"], "lle", one["system"]),
                paper_link(one["paper"]),
                *(one[key] for key in ("model", "rmsd_pct", "surface")),
                file_link(one["path"]),
            )
            for one in fits
        ],
    )
    text = f"The first two tie lines of each system in {len(papers)} papers. Refits are on held-out papers."
    own_fits = Section("NRTL and UNIQUAC for single systems", "The files are under results/parameters/systems.", grid)
    return [Section("Parity and residuals", text, figures=figures), *([own_fits] if fits else [])]
