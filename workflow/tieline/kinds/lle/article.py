"""Tie lines in a paper. Figures are in mass fractions, and the carrier's phase comes first."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from tieline.arrays import Floats
from tieline.data.kinds import Metric
from tieline.data.records import System, normalised
from tieline.data.table import Tables
from tieline.equilibrium.flash import flash
from tieline.figures import Figure, Trace, segments
from tieline.interface.mixture import mixture
from tieline.kinds.article import Article, Entry, Given, Layout, fraction_columns, fraction_entries
from tieline.kinds.lle.figures import mixture_diagrams
from tieline.kinds.lle.phases import carrier_first, roles, turned
from tieline.kinds.lle.quality import correlation_axes
from tieline.kinds.lle.series import Series, overall, solvent_series
from tieline.kinds.lle.spec import LN_K, ONE_PHASE, RMSD
from tieline.kinds.lle.tables import MOST_ISOTHERMS
from tieline.models.batch import Batch
from tieline.models.model import Model
from tieline.quality.verdicts import straight_line
from tieline.typesetting import Column, Symbol, as_given

LIQUIDS = "Liquid mixture 1", "Liquid mixture 2"
_CORRELATIONS = {
    "hand": ("Hand plot", "log(w solute / w carrier)", "log(w solute / w solvent)"),
    "othmer_tobias": ("Othmer-Tobias plot", "log((1 − w) / w) of the carrier", "log((1 − w) / w) of the solvent"),
}


class _Set(NamedTuple):
    """The tie lines of one diagram."""

    label: str
    system: System
    series: Series | None


def _carrier_first(system: System, phases: Floats) -> Floats:
    carrier = carrier_first(system)[0]
    return turned(phases, phases[:, 0, carrier] < phases[:, 1, carrier])


def _measured(system: System) -> Floats:
    return np.stack([system.w_I, system.w_II], axis=1)


def _solutes(system: System) -> Sequence[int]:
    return [series[0].solute] if (series := solvent_series(system)) else roles(system).solutes


def _flashed(system: System, model: Model, feeds: Floats, T_K: float) -> Floats:
    """Tie lines (m, 2, n) by mass; NaN without two liquids."""
    batch = Batch.single(model.bind(system.materials), np.full(len(feeds), T_K))
    split = flash(batch, normalised(feeds / system.molar_mass))
    w = np.where((split.n_phases == 2)[:, None, None], normalised(split.x[:, :2] * system.molar_mass), np.nan)
    return _carrier_first(system, w)


def _sets(system: System) -> list[_Set]:
    series: list[Any] = [*solvent_series(system)] or [None]
    several, found = len(system.isotherms()) > 1, []
    for one in series:
        own = system.take(one.rows) if one else system
        for rows in own.isotherms():
            label = ", ".join([f"{own.T_K[rows[0]]:g} K"] * (several or not one) + ([one.label] if one else []))
            found.append(_Set(label, own.take(rows), one and one._replace(rows=slice(None))))
    return found


class TieLineArticle(Article):
    splits = True
    what = "Tie lines"

    @property
    def metrics(self) -> Sequence[Metric]:
        return RMSD, LN_K, ONE_PHASE

    def columns(self, given: Given) -> list[Column]:
        system, found = given.system, self.conditions(given.system)
        (carrier, solvent), phases = (
            carrier_first(system),
            _carrier_first(system, np.stack([given.first, given.second], 1)),
        )
        if series := solvent_series(system):
            share, solvent = np.empty(len(system)), series[0].solvents[0]
            for one in series:
                share[one.rows] = one.share
            found.append(Column(Symbol(f"*w*_{{{series[0].solvents[1] + 1},S}}"), share, 3))
        names = "overall", *(f"{system.names[i]}-rich phase" for i in (carrier, solvent))
        decimals = as_given(np.vstack([given.feed, *phases]))
        for name, fractions in zip(names, (given.feed, phases[:, 0], phases[:, 1]), strict=True):
            found += [replace(one, decimals=decimals) for one in fraction_columns(given.symbol, fractions, name)]
        k = np.where((phases > 0).all(axis=1), phases[:, 1] / phases[:, 0], np.nan)
        relative = system.uncertainty[:, None] * np.sqrt((phases**-2.0).sum(axis=1))
        for i in _solutes(system):
            of_selectivity = np.hypot(relative[:, i], relative[:, carrier])
            quotients = (
                (f"*K*_{{{i + 1}}}", k[:, i], relative[:, i]),
                (f"*S*_{{{i + 1}}}", k[:, i] / k[:, carrier], of_selectivity),
            )
            for head, values, error in quotients:
                found.append(Column(Symbol(head), values))
                found += [Column(Symbol(f"*u*({head})"), values * error, digits=1)] * bool((error > 0).any())
        return found

    def notes(self, given: Given) -> list[str]:
        if len(given.system.materials) == 2:
            return []
        fraction, carrier = f"*{given.symbol}*_{{i}}", carrier_first(given.system)[0] + 1
        text = f"*K*_{{i}} is {fraction} in the second phase over that in the first"
        text += f", and *S*_{{i}} = *K*_{{i}}/*K*_{{{carrier}}}."
        if series := solvent_series(given.system):
            main, second = (i + 1 for i in series[0].solvents)
            text += f" *w*_{{{second},S}} is the mass fraction of ({second}) in the solvent ({main}) + ({second})."
        return [Symbol(text)]

    def thermoml(self, given: Given) -> Iterator[Layout]:
        system, n = given.system, len(given.system.materials)
        entries = [
            Entry("Temperature, K", system.T_K, LIQUIDS[0]),
            Entry("Pressure, kPa", system.P_Pa / 1e3, LIQUIDS[0]),
        ]
        entries += fraction_entries(given, given.first, LIQUIDS[0], system.uncertainty, n - 2)
        yield Layout(LIQUIDS, entries + fraction_entries(given, given.second, LIQUIDS[1], system.uncertainty, 0))

    def figures(self, system: System, models: Sequence[Model], tables: Tables) -> list[Figure]:
        n, sets = len(system.materials), _sets(system)
        if n == 2:
            return [_mutual_solubility(system, models)]
        if (n > 3 and not sets[0].series) or len(system.isotherms()) > MOST_ISOTHERMS:
            return super().figures(system, models, tables)
        diagrams = [(_rectangle if one.series else _triangle)(system, one, models) for one in sets]
        return [*diagrams, *_distribution(system, sets, models), *_correlations(sets)]


def _mutual_solubility(system: System, models: Sequence[Model]) -> Figure:
    w, order = _measured(system)[:, :, 0], np.argsort(system.T_K)
    T_K, traces = np.linspace(system.T_K.min() - 2, system.T_K.max() + 2, 80), []
    middle = np.interp(T_K, system.T_K[order], w.mean(axis=1)[order])
    for model in models:
        ends = np.array(
            [_flashed(system, model, np.array([[z, 1 - z]]), T)[0, :, 0] for z, T in zip(middle, T_K, strict=True)]
        )
        traces.append(Trace(np.r_[ends[:, 0], np.nan, ends[:, 1]], np.r_[T_K, np.nan, T_K], "line", model.name))
    traces.append(Trace(w.T.ravel(), np.tile(system.T_K, 2), name="measured"))
    return Figure("Mutual solubility", (f"w({system.names[0]})", "T / K"), traces)


def _tie_lines(system: System, one: _Set, models: Sequence[Model], x: Any, y: int) -> list[Trace]:
    """Measured and calculated, with the feeds. `x` are the components that add up to the abscissa."""

    def lines(w: Floats, model: str = "", name: str = "") -> Trace:
        return Trace(segments(*w[..., x].sum(axis=-1).T), segments(*w[..., y].T), "tie_lines", model, name)

    w, feeds = _measured(one.system), one.system.w_feed
    traces = [lines(_flashed(system, model, w.mean(axis=1), one.system.T_K[0]), model.name) for model in models]
    traces.append(lines(w, name="measured"))
    return traces + [Trace(feeds[:, x].sum(axis=1), feeds[:, y], name="overall")] * bool(np.isfinite(feeds).any())


def _triangle(system: System, one: _Set, models: Sequence[Model]) -> Figure:
    (carrier, solvent), (solute,) = carrier_first(system), _solutes(system)
    corners = [system.materials[i] for i in (carrier, solvent, solute)]
    drawn = (mixture_diagrams(mixture(corners, model), one.system.T_K[0])[0] for model in models)
    curves = [trace for figure in drawn for trace in figure.traces if trace.style == "line"]
    traces = [*curves, *_tie_lines(system, one, models, [solvent], solute)]
    return Figure(f"{one.label}, mass fractions", tuple(corner.name for corner in corners), traces)


def _curve(system: System, one: _Set, model: Model) -> Floats:
    """The tie lines of feeds like the measured ones, from no solute to a little more than they have."""
    feeds, (solute,) = overall(one.system), _solutes(system)
    pure = np.eye(feeds.shape[1])[solute]
    share = np.linspace(0, min(1.1 * feeds[:, solute].max(), 1), 60)[:, None]
    base = normalised(feeds * (1 - pure)).mean(axis=0)
    return _flashed(system, model, (1 - share) * base + share * pure, one.system.T_K[0])


def _rectangle(system: System, one: _Set, models: Sequence[Model]) -> Figure:
    assert one.series
    solvents, solute, curves = list(one.series.solvents), one.series.solute, []
    for model in models:
        w = _curve(system, one, model)
        path = np.vstack([w[:, 0], np.full(4, np.nan), w[:, 1]])
        curves.append(Trace(path[:, solvents].sum(axis=1), path[:, solute], "line", model.name))
    axes = f"w({' + '.join(system.names[i] for i in solvents)})", f"w({system.names[solute]})"
    title = f"{one.system.T_K[0]:g} K, {one.series.label}"
    return Figure(title, axes, [*curves, *_tie_lines(system, one, models, solvents, solute)])


def _distribution(system: System, sets: Sequence[_Set], models: Sequence[Model]) -> list[Figure]:
    (carrier, _), (solute,) = carrier_first(system), _solutes(system)

    def traces(w: Floats, *how: Any) -> tuple[Trace, Trace]:
        k = np.where((w > 0).all(axis=1), w[:, 1] / w[:, 0], np.nan)
        return Trace(w[:, 0, solute], k[:, solute], *how), Trace(w[:, 0, solute], k[:, solute] / k[:, carrier], *how)

    found = [traces(_carrier_first(system, _measured(one.system)), "points", "", one.label) for one in sets]
    found += [traces(_curve(system, one, model), "line", model.name) for model in models for one in sets]
    name, axis = system.names[solute], f"w({system.names[solute]}) in the {system.names[carrier]}-rich phase"
    return [
        Figure(f"Distribution coefficient of {name}", (axis, "K"), [both[0] for both in found]),
        Figure(f"Selectivity for {name}", (axis, "S"), [both[1] for both in found], (False, True)),
    ]


def _correlations(sets: Sequence[_Set]) -> Iterator[Figure]:
    axes = [correlation_axes(one.series.ternary(one.system) if one.series else one.system) for one in sets]
    for test, (title, *labels) in _CORRELATIONS.items():
        traces = []
        for one, (x, y) in zip(sets, (own[test] for own in axes), strict=True):
            if line := straight_line(x, y):
                ends = np.sort(x[np.isfinite(x + y)])[[0, -1]]
                traces += [Trace(x, y, name=one.label), Trace(ends, line.intercept + line.slope * ends, "dashed")]
        if traces:
            yield Figure(title, tuple(labels), traces)


ARTICLE = TieLineArticle
