"""A property of a liquid at T, P and its composition."""

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import partial
from typing import ClassVar

import numpy as np

from tieline.arrays import Floats
from tieline.data.kinds import specs
from tieline.data.points import PointSet
from tieline.data.records import Paper, Rejection, System
from tieline.data.table import COUNT, FLAG, NUMBER, NUMBERS, OPTIONAL_NUMBER, Folders, Table, Tables, merged, one_of
from tieline.data.tables import GROUPED, SYSTEMS, predictions_table
from tieline.figures import Curves, Figure, Grid, Run, Section, Trace, along_curves
from tieline.kinds._properties.quality import is_inferred, section_fault, verdicts
from tieline.kinds._properties.search import SEARCHES, blend_of
from tieline.kinds._properties.settings import AARD, AMBIENT, COMPRESSED, PropertiesSettings
from tieline.kinds._properties.units import Plausible
from tieline.kinds.base import DataKind, M, Runs
from tieline.kinds.overlay import Deviations, Overlay
from tieline.lazy import pc
from tieline.properties.blend import AMBIENT_PA, Blend, Estimate
from tieline.quality.verdicts import Verdict
from tieline.scoring.parity import parity_figure
from tieline.scoring.predictions import Predictions

_MOST_POINTS = 600  # of each model in a plot of the whole database
_DEVIATION = "calculated - measured, %"


def property_predictions(kind: str, measured: str, calculated: str) -> Table:
    conditions = {"inferred": FLAG, "x": NUMBERS, "T_K": NUMBER, "P_Pa": OPTIONAL_NUMBER}
    status = {"status": one_of("ok", "extrapolated", "not_covered")}
    return predictions_table(kind, status | conditions | {measured: NUMBER, calculated: OPTIONAL_NUMBER})


def _curves(system: System) -> tuple[str, Floats, Curves]:
    """The axis along which the points vary most, and the curves along it, each labelled with what it holds constant."""
    axes = {"T / K": system.T_K.round(1), "P / MPa": np.nan_to_num(system.P_Pa / 1e6, nan=0.1).round(1)}
    axes |= {f"x({name})": x.round(4) for name, x in zip(system.names[:-1], system.x_I.T, strict=False)}
    label = max(axes, key=lambda name: len(np.unique(axes[name])))
    held = {name: values for name, values in axes.items() if name != label}
    held = {name: values for name, values in held.items() if np.ptp(values)} or dict([*held.items()][:1])
    order = np.lexsort([axes[label], *held.values()])
    parts = np.split(order, np.flatnonzero(np.diff([one[order] for one in held.values()]).any(axis=0)) + 1)

    def told(name: str, value: float) -> str:
        return f"{name} = {value:g}" if name.startswith("x(") else f"{value:g} {name.partition(' / ')[2]}"

    return (
        label,
        axes[label],
        [(", ".join(told(name, one[rows[0]]) for name, one in held.items()), rows) for rows in parts],
    )


class LiquidProperty(DataKind[PropertiesSettings, M]):
    columns: ClassVar[tuple[str, str]]  # of the measured and the calculated value
    axis: ClassVar[str]
    logarithmic: ClassVar[bool] = False
    searched_for: ClassVar[str]
    known: ClassVar[Plausible]

    @abstractmethod
    def estimate(self, model: M, blend: Blend) -> Estimate: ...

    def verdicts(self, system: System) -> Iterable[Verdict]:
        return verdicts(system, getattr(self.settings.quality, f"{self.spec.name}_pct"), self.known)

    def faults(self) -> Iterable[Rejection]:
        """The section serves all of a paper's properties, and the last of them tells of its fault."""
        papers: dict[Paper, list[System]] = defaultdict(list)
        for system in self.papers:
            papers[system.paper] += [system] if specs()[system.kind].section == self.spec.section else []
        for paper, own in papers.items():
            if own and own[-1].kind == self.spec.name and (why := section_fault(paper, own)):
                yield Rejection(paper.name, "paper.yaml", None, why, kind=self.spec.name)

    def predict(self, models: Sequence[M], systems: Sequence[System]) -> Tables:
        """Inferred values are predicted too, but take no part in `system_errors`."""
        if not systems:
            return {}
        points, found = PointSet.of(systems), []
        rows, measured, compressed = (
            Predictions(self.tables[0], points),
            points.column("value"),
            points.column("P_Pa") > AMBIENT_PA,
        )
        inferred = np.array(list(map(is_inferred, systems)))[points.system]
        for model in models:
            estimates = [Estimate.attempted(partial(self._of_system, model, one), len(one)) for one in systems]
            calculated = np.concatenate([one.values for one in estimates])
            reason = np.array([text for one in estimates for text in one.reasons], dtype=object)
            status = np.where(np.isnan(calculated), "not_covered", np.where(reason != "", "extrapolated", "ok"))
            columns = {
                "status": status,
                "reason": reason,
                "inferred": inferred,
                self.columns[0]: measured,
                self.columns[1]: calculated,
            }
            error = np.where(inferred, np.nan, 100 * (calculated / measured - 1))
            errors = {AMBIENT: np.where(compressed, np.nan, error), COMPRESSED: np.where(compressed, error, np.nan)}
            found.append(rows.of(model.name, model.fit, columns, errors | {AARD: error}))
        return merged(found)

    def _of_system(self, model: M, system: System) -> Estimate:
        return self.estimate(model, blend_of(system))

    def summarise(self, results: Folders) -> Tables:
        keys, (measured, calculated) = (*GROUPED, "inferred"), self.columns
        columns = {"n_papers": COUNT, "n_points": COUNT, "aard_pct": NUMBER, "n_ambient": COUNT}
        columns |= {"aard_ambient_pct": OPTIONAL_NUMBER, "aard_compressed_pct": OPTIONAL_NUMBER}
        table = Table(f"{self.spec.name}_scores", GROUPED | {"inferred": FLAG} | columns, keys)
        own = results.read(self.tables[0], columns=[*keys, "P_Pa", *self.columns]).dropna(subset=calculated)
        own = own.assign(error=100 * (own[calculated] / own[measured] - 1).abs(), compressed=own["P_Pa"] > AMBIENT_PA)
        doi_of = dict(results.read(SYSTEMS, pc.field("doi") != "", ["doi"])[["paper", "doi"]].to_numpy())
        rows = []
        for key, group in own.groupby(list(keys)):
            ambient, compressed = group["error"][~group["compressed"]], group["error"][group["compressed"]]
            means = group["error"].mean(), len(ambient), ambient.mean(), compressed.mean()
            rows.append((*key, len({doi_of.get(paper, paper) for paper in group["paper"]}), len(group), *means))
        return {table: table.frame(rows)}

    def figures(self, system: System, runs: Runs) -> list[Figure]:
        factor, (label, along, curves) = self.known.per_si, _curves(system)
        traces, deviations = [along_curves(along, factor * system.value, curves, name="measured")], []
        for run in runs[self.tables[0]]:
            if not np.isnan(values := run.columns[self.columns[1]]).all():
                traces.append(along_curves(along, factor * values, curves, "line", run.model))
                deviations.append(along_curves(along, 100 * (values / system.value - 1), curves, "points", run.model))
        figure = Figure(self.spec.title, (label, self.axis), traces, (False, self.logarithmic))
        return [figure, *([Figure("Deviations", (label, _DEVIATION), deviations)] if deviations else [])]

    def overlay(self, overlay: Overlay) -> Sequence[Figure]:
        label, along, curves = _curves(overlay.points)
        traces = list(overlay.by_paper(along, self.known.per_si * overlay.points.value, curves))
        first = overlay.by_evidence(curves)[0][0]
        return [Figure(self.spec.title, (label, self.axis), traces, (False, self.logarithmic), first_curve=first)]

    def deviations(self, system: System, run: Run) -> Deviations:
        error_pct = 100 * (run.columns[self.columns[1]] / system.value - 1)
        return Deviations(_DEVIATION, error_pct, self.comparison.limit * self.comparison.scale)

    def sections(self, results: Folders) -> list[Section]:
        measured, calculated = self.columns
        where = (pc.field("split") != "fit") & pc.field(calculated).is_valid() & ~pc.field("inferred")
        rows = results.read(self.tables[0], where, ["T_K", "P_Pa", measured, calculated])
        by_model = rows.groupby("model")
        rows = rows[by_model.cumcount() % (1 + by_model["point"].transform("size") // _MOST_POINTS) == 0]
        rows = rows.assign(error=100 * (rows[calculated] / rows[measured] - 1), P_MPa=rows["P_Pa"].fillna(1e5) / 1e6)
        rows[[measured, calculated]] *= self.known.per_si
        figures = [parity_figure("Parity", self.axis, rows, measured, calculated)]
        for title, label, key in (("temperature", "T / K", "T_K"), ("pressure", "P / MPa", "P_MPa")):
            traces = [Trace(own[key], own["error"].round(3), model=str(model)) for model, own in rows.groupby("model")]
            figures.append(Figure(f"Deviations by {title}", (label, _DEVIATION), traces))
        text = "A sample of the measured points. Refits are on held-out papers."
        found = [Section("Calculated against measured", text, figures=figures if len(rows) else [])]
        if len(searches := results.read(SEARCHES, pc.field("kind") == self.spec.name).drop(columns="kind")):
            names = "model", "esters", "papers", "points", "best", "AARD, % (fit)", "AARD, % (held out)"
            text = "Held out, each paper is predicted with the choice that is best on all the others."
            found.append(
                Section(f"The search for {self.searched_for}", text, Grid(names, searches.to_numpy().tolist()))
            )
        return found
