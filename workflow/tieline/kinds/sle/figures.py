"""Diagrams of liquidus temperatures, all in mole fractions."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from tieline.data.records import System
from tieline.data.table import Folders, Table, among
from tieline.errors import InputError
from tieline.figures import Figure, Grid, Run, Section, Trace, system_link
from tieline.kinds.sle.tables import FITS, INTERACTIONS, PREDICTIONS, SETS, TRENDS
from tieline.lazy import pc
from tieline.scoring.parity import parity_figure, parity_of, sample_of_papers

if TYPE_CHECKING:
    from tieline.interface.mixture import Mixture

_LIMITS = {"ln_gamma_inf_1": "ln γ∞ 1", "ln_gamma_inf_2": "ln γ∞ 2"}
_FIT_HEADINGS = {"model": "model", "compound": "compound", "n_points": "points", "rmsd_K": "RMSD, K"}
_FIT_HEADINGS |= {"leave_one_out_K": "left out, K", **_LIMITS}
_WILSON_HEADINGS = {"a12_J_per_mol": "a12, J/mol", "a21_J_per_mol": "a21, J/mol", **_LIMITS}
_WILSON_HEADINGS |= {f"athermal_{key}": f"{text} by size" for key, text in _LIMITS.items()} | {"reason": "note"}


def mixture_diagrams(mixture: "Mixture") -> list[Figure]:
    """A binary's phase diagram, or a ternary's liquidus contours."""
    if len(mixture.names) not in (2, 3):
        raise InputError(f"A solid-liquid diagram needs two or three components, not {len(mixture.names)}")
    n = len(mixture.names)
    mixture.liquidus(np.vstack([np.ones(n), np.eye(n) + 0.2]))  # warns outside the range that the model was fitted in
    return [_diagram(mixture, mixture.model.name)]


def _diagram(mixture: "Mixture", switch: str, coldest_k: float = np.inf) -> Figure:
    from tieline.kinds.sle.diagrams import binary_diagram, ternary_diagram

    return binary_diagram(mixture, switch, coldest_k) if len(mixture.names) == 2 else ternary_diagram(mixture, switch)


def _of_fit(system: System, run: Run) -> Figure:
    """Its curves are always shown, since the labels belong to them."""
    from tieline.interface.mixture import mixture
    from tieline.models.parameter_file import from_document

    figure = _diagram(mixture(system.materials, from_document(json.loads(run.head["document"]))), "", system.T_K.min())
    measured = (system.x_I[:, 0], system.T_K) if len(system.names) == 2 else (system.x_I[:, 1], system.x_I[:, 2])
    return replace(figure, traces=[Trace(*measured, name="measured"), *figure.traces])


def diagrams(system: System, runs: Mapping[Table, Sequence[Run]]) -> list[Figure]:
    calculated = {run.model: t for run in runs[PREDICTIONS] if not np.isnan(t := run.columns["T_calc_K"]).all()}
    if len(system.names) == 2:
        order = np.argsort(system.x_I[:, 0], kind="stable")
        x = system.x_I[order, 0]
        traces = [
            Trace(x, system.T_K[order], name="measured"),
            *(Trace(x, t[order], "polyline", model) for model, t in calculated.items()),
        ]
        figure = Figure("Liquidus at the measured compositions", (f"x({system.names[0]})", "T / K"), traces)
    else:
        pairs = {model: (system.T_K, t) for model, t in calculated.items()}
        figure = parity_of("Liquidus, calculated against measured", "T / K", pairs)

    def error(run: Run) -> float:
        return float(np.nansum(np.abs(calculated.get(run.model, np.inf) - system.T_K)))

    return [figure, *(_of_fit(system, run) for run in sorted(runs[SETS], key=error)[:1])]


def _parity(results: Folders) -> Section:
    where = (pc.field("split") != "fit") & pc.field("T_calc_K").is_valid() & pc.field("point").isin([2, 5, 8])
    where &= pc.field("fatty") | among("paper", sample_of_papers(results, "sle"))
    rows = results.read(PREDICTIONS, where, ["fatty", "T_K", "T_calc_K"])
    figures = [
        parity_figure(f"Liquidus of {'fatty' if fatty else 'other'} mixtures", "T / K", own, "T_K", "T_calc_K")
        for fatty, own in sorted(rows.groupby("fatty"), key=lambda pair: not pair[0])
    ]
    text = "Three points of each fatty system, and of a sample of the others."
    return Section("Calculated against measured", text, figures=figures)


def _by_binary(rows: Any, headings: Mapping[str, str]) -> Grid:
    headings = {"paper": "paper", "component_1": "component 1", **headings}
    cells = [
        (system_link(one["paper"], "sle", one["system"]), *(one[key] for key in headings))
        for one in rows.to_dict("records")
    ]
    return Grid(("system", *headings.values()), cells)


def sections(results: Folders) -> list[Section]:
    found = [_parity(results)]
    if len(chosen := results.read(FITS, pc.field("chosen"))):
        text = "Each is the simplest fit whose leave-one-out error is not significantly worse than the least."
        text += " All candidates are in tables/sle_fits.parquet."
        found.append(Section("Fitted binaries", text, _by_binary(chosen, _FIT_HEADINGS)))
    if len(trends := results.read(TRENDS, pc.starts_with(pc.field("quantity"), "ln_gamma"))):
        names = "series", "model", "quantity", "systems", "slope per carbon", "intercept", "R²"
        text = "Straight lines of the limiting activity coefficients against the difference in carbon number."
        grid = Grid(names, list(trends.itertuples(index=False, name=None)))
        found.append(Section("Trends with chain length", text, grid))
    if len(wilson := results.read(INTERACTIONS, pc.field("model") == "wilson")):
        text = (
            "Each binary's best Wilson fit, beside the limiting coefficients that size alone gives (Flory-Huggins, "
            "χ = 0). The other models and the molar volumes are in tables/sle_interactions.parquet."
        )
        found.append(Section("Wilson energies and Flory-Huggins", text, _by_binary(wilson, _WILSON_HEADINGS)))
    return found
