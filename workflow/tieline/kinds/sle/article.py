"""Liquidus points in a paper."""

from collections.abc import Iterator, Sequence

import numpy as np

from tieline.arrays import Floats
from tieline.data.kinds import Metric
from tieline.data.records import System
from tieline.data.table import Tables
from tieline.equilibrium.solid.invariants import along
from tieline.figures import Figure, Trace
from tieline.kinds.article import Article, Entry, Given, Layout, fraction_entries, stated
from tieline.kinds.sle.kind import SolidLiquid
from tieline.kinds.sle.spec import MEAN_ERROR, RMSD, UNSOLVED
from tieline.kinds.sle.tables import INVARIANTS, MELTING
from tieline.models.model import Model
from tieline.typesetting import Column, Sheet, Symbol


class LiquidusArticle(Article):
    what = "Liquidus temperatures"
    kind: SolidLiquid

    @property
    def metrics(self) -> Sequence[Metric]:
        return MEAN_ERROR, RMSD, UNSOLVED

    def sloped_k(self, system: System) -> Floats:
        """Along a liquidus T follows x."""
        return np.median(system.T_K, keepdims=True)

    def own_fits(self) -> Tables:
        """They alone look for a solid compound."""
        return self.kind.fit_families(["margules"])

    def uncertainties(self, given: Given) -> list[str]:
        return stated("T", given.system.uncertainty, "K")

    def sheets(self, tables: Tables) -> list[Sheet]:
        rows, points = (tables.get(table, table.frame()) for table in (MELTING, INVARIANTS))
        rows = rows.drop_duplicates(["component", "T_K"])
        melting = [
            Column("component", list(rows["component"])),
            Column(Symbol("*T*_{m}/K"), list(rows["T_K"]), 2),
            Column("source", list(rows["T_source"])),
            Column(Symbol("Δ_{fus}*H*/(kJ/mol)"), list(rows["enthalpy_J_per_mol"] / 1e3), 2),
            Column("source", list(rows["enthalpy_source"])),
        ]
        invariants = [Column(name, list(points[name])) for name in ("system", "model", "kind", "solids")]
        invariants += [
            Column(Symbol("*T*/K"), list(points["T_K"]), 2),
            Column(Symbol("*x*_{1}"), list(points["x_1"]), 3),
        ]
        found = (
            Sheet("Melting data", melting),
            Sheet("Invariant points, under the model that predicts left-out points best", invariants),
        )
        return [sheet for sheet in found if sheet.rows]

    def thermoml(self, given: Given) -> Iterator[Layout]:
        system, name = given.system, "Solid-liquid equilibrium temperature, K"
        entries = [Entry("Pressure, kPa", system.P_Pa / 1e3, "Liquid")]
        entries += fraction_entries(given, given.first, "Liquid", np.nan, len(system.materials))
        yield Layout(
            ("Liquid", "Crystal"), [*entries, Entry(name, system.T_K, "Liquid", system.uncertainty, "PhaseTransition")]
        )

    def figures(self, system: System, models: Sequence[Model], tables: Tables) -> list[Figure]:
        usual, solids = super().figures(system, models, tables), self.kind.solids.of(system)
        if len(system.materials) != 2 or isinstance(solids, str):
            return usual
        first, traces = np.linspace(0, 1, 401), [Trace(system.x_I[:, 0], system.T_K, name="measured")]
        for model in models:
            T_K = along(model.bind(system.materials), solids.phases, np.column_stack([first, 1 - first])).temperature_k
            traces.append(Trace(first, np.where(system.T_K.min() - 10 < T_K, T_K, np.nan), "line", model.name))
        return [Figure("Liquidus", (f"x({system.names[0]})", "T / K"), traces), *usual[1:]]


ARTICLE = LiquidusArticle
