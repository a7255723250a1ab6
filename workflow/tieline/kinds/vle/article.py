"""Vapour-liquid points in a paper."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from tieline.arrays import Floats
from tieline.data.kinds import Metric
from tieline.data.records import System
from tieline.data.table import Tables
from tieline.equilibrium.saturation import bubble_pressure, bubble_temperature
from tieline.figures import Figure, Trace
from tieline.fitting.objective import Objective
from tieline.kinds.article import Article, Entry, Given, Layout, fraction_columns, fraction_entries, stated
from tieline.kinds.vle.data_sets import DataSet, data_sets
from tieline.kinds.vle.kind import VapourLiquid, sloped_k
from tieline.kinds.vle.measured import Measured
from tieline.kinds.vle.spec import DP, DT, DY, SPLIT
from tieline.kinds.vle.tables import VAPOUR_PRESSURES
from tieline.models.batch import Batch
from tieline.models.model import Model
from tieline.typesetting import Column, Sheet, Symbol

_FIRST = (1 - np.cos(np.linspace(0, np.pi, 101))) / 2  # crowded towards the ends, where the curves are steep


class VapourArticle(Article):
    what = "Vapour-liquid equilibrium"
    kind: VapourLiquid

    @property
    def metrics(self) -> Sequence[Metric]:
        return DP, DT, DY, SPLIT

    def objective(self) -> Objective:
        return self.kind.objective(self.kind.settings.refit.changed(points_per_system=None))

    def sloped_k(self, system: System) -> Floats:
        return sloped_k(system)

    def _points(self, system: System) -> Measured:
        return next(Measured.by_size([system], self.kind.pressures, self.kind.settings))

    def columns(self, given: Given) -> list[Column]:
        liquid, vapour = ("", "") if given.basis == "mole" else ("liquid", "vapour")
        found = [*self.conditions(given.system), *fraction_columns(given.symbol, given.first, liquid)]
        found += fraction_columns("w" if vapour else "y", given.second, vapour)
        gamma = np.exp(self._points(given.system).ln_gamma())
        shown = range(gamma.shape[1] if gamma.shape[1] > 1 and np.isfinite(gamma).any() else 0)
        return found + [Column(Symbol(f"*γ*_{{{i + 1}}}"), gamma[:, i], 3) for i in shown]

    def _stated(self, system: System) -> dict[str, Floats]:
        """Those of paper.yaml hold for every point."""
        own = self.kind.pressures.settings(system.paper)
        names = "u_T_K", "u_P_Pa", "u_x", "u_y"
        return {name: np.full(len(system), getattr(own, name) or getattr(system, name)) for name in names}

    def uncertainties(self, given: Given) -> list[str]:
        u = self._stated(given.system)
        found = stated("T", u["u_T_K"], "K") + stated("P", u["u_P_Pa"] / 1e3, "kPa")
        return found + stated(given.symbol, u["u_x"]) + stated("y", u["u_y"])

    def notes(self, given: Given) -> list[str]:
        vapour = "Soave's equation and Poynting's factor" if self.kind.settings.vapour == "srk" else "an ideal vapour"
        has_gamma = len(given.system.materials) > 1 and np.isfinite(given.second).any()
        return [f"The activity coefficients are calculated with {vapour}."] * bool(has_gamma)

    def sheets(self, tables: Tables) -> list[Sheet]:
        rows = tables.get(VAPOUR_PRESSURES, VAPOUR_PRESSURES.frame())
        rows = rows[["component", "source", "n_own_points", "extrapolated_K"]].drop_duplicates(["component", "source"])
        heads = "component", "source", "own points that adjust it", "extrapolated by, K"
        return [Sheet.of_rows("Vapour pressures", heads, rows.to_numpy().tolist())] * bool(len(rows))

    def thermoml(self, given: Given) -> Iterator[Layout]:
        system, u, group = given.system, self._stated(given.system), "VaporPBoilingTAzeotropTandP"
        T, P = (system.T_K, "Liquid", u["u_T_K"]), (system.P_Pa / 1e3, "Liquid", u["u_P_Pa"] / 1e3)
        if len(np.unique(system.P_Pa)) < len(np.unique(system.T_K)):
            entries = [Entry("Pressure, kPa", *P), Entry("Boiling temperature at pressure P, K", *T, group)]
        else:
            entries = [Entry("Temperature, K", *T), Entry("Vapor or sublimation pressure, kPa", *P, group)]
        entries += fraction_entries(given, given.first, "Liquid", u["u_x"], len(system.materials))
        yield Layout(("Liquid", "Gas"), entries + fraction_entries(given, given.second, "Gas", u["u_y"], 0))

    def _curve(self, system: System, one: DataSet, model: Model) -> tuple[Floats, Floats]:
        """P in kPa or T, and y, over _FIRST. The vapour pressures are those of the fit."""
        points, x = self._points(system).take(one.rows), np.column_stack([_FIRST, 1 - _FIRST])
        shift = np.column_stack([np.interp(_FIRST, points.x[:, 0], own) for own in points.vapours.shift.T])
        vapours = replace(points.vapours.take(np.zeros(len(x), dtype=int)), shift=shift)
        batch = Batch.single(model.bind(system.materials), np.full(len(x), np.median(points.temperature_k)))
        if one.isothermal:
            found = bubble_pressure(batch, vapours, x)
            return found.pressure_pa / 1e3, found.y[:, 0]
        found = bubble_temperature(batch, vapours, x, np.full(len(x), np.median(points.pressure_pa)))
        return found.temperature_k, found.y[:, 0]

    def figures(self, system: System, models: Sequence[Model], tables: Tables) -> list[Figure]:
        if not (sets := data_sets(system) if len(system.materials) == 2 else []):
            return super().figures(system, models, tables)
        name, figures, x_y = system.names[0], [], [Trace([0, 1], [0, 1], "dashed")]
        for one in sets:
            x, y = system.x_I[one.rows, 0], system.x_II[one.rows, 0]
            height = (system.P_Pa / 1e3 if one.isothermal else system.T_K)[one.rows]
            traces = [Trace(x, height, name="liquid")]
            if np.isfinite(y).any():
                traces.append(Trace(y, height, name="vapour"))
                x_y.append(Trace(x, y, name=one.label))
            for model in models:
                height, y = self._curve(system, one, model)
                traces.append(Trace(np.r_[_FIRST, np.nan, y], np.r_[height, np.nan, height], "line", model.name))
                x_y.append(Trace(_FIRST, y, "line", model.name))
            axis = "P / kPa" if one.isothermal else "T / K"
            figures.append(Figure(f"{axis[0]}-x-y at {one.label}", (f"x, y of {name}", axis), traces))
        return figures + [Figure("x-y", (f"x({name})", f"y({name})"), x_y)] * bool(np.isfinite(system.x_II).any())


ARTICLE = VapourArticle
