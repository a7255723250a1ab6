"""Binodal and cloud points in a paper."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from tieline.data.kinds import Metric
from tieline.data.records import System
from tieline.data.table import Tables
from tieline.figures import Figure
from tieline.interface.mixture import mixture
from tieline.kinds.article import Article, Entry, Given, Layout, fraction_entries
from tieline.kinds.lle.article import LIQUIDS
from tieline.kinds.lle.figures import mixture_diagrams
from tieline.models.model import Model


class BinodalArticle(Article):
    splits = True
    what = "Binodal points"

    @property
    def metrics(self) -> Sequence[Metric]:
        return self.kind.spec.metrics

    def thermoml(self, given: Given) -> Iterator[Layout]:
        """A cloud point has T as its property, and a titration one fraction."""
        system, phase, n = given.system, LIQUIDS[0], len(given.system.materials)
        cloud = Entry("Liquid-liquid equilibrium temperature, K", system.T_K, phase, group="PhaseTransition")
        is_cloud, pressure = np.isfinite(system.value), Entry("Pressure, kPa", system.P_Pa / 1e3, phase)
        for rows, T, n_set in (is_cloud, cloud, n), (~is_cloud, Entry("Temperature, K", system.T_K, phase), n - 2):
            if rows.any():
                fractions = fraction_entries(given, given.first, phase, system.uncertainty, n_set)
                yield Layout(LIQUIDS, [T, pressure, *fractions], rows)

    def figures(self, system: System, models: Sequence[Model], tables: Tables) -> list[Figure]:
        """A ternary's isotherms get whole curves in place of the nearest points."""
        usual, isotherms = super().figures(system, models, tables), system.isotherms()
        if len(system.materials) != 3 or len(usual) != len(isotherms):
            return usual
        found, by_name = [], dict(zip(system.names, system.materials, strict=True))
        for figure, rows in zip(usual, isotherms, strict=True):
            mixes = (mixture([by_name[name] for name in figure.axes], model) for model in models)
            curves = [one for mix in mixes for one in mixture_diagrams(mix, system.T_K[rows[0]])[0].traces]
            traces = [*(one for one in curves if one.style == "line"), *(one for one in figure.traces if not one.model)]
            found.append(replace(figure, traces=traces))
        return found


ARTICLE = BinodalArticle
