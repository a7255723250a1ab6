"""Each mixture's page: all papers' data together. Each kind deals its mixtures into files by their hash."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from tieline import DEFAULT_MODEL
from tieline.compounds.materials import Material
from tieline.data.kinds import specs
from tieline.data.records import System
from tieline.data.search import component_key
from tieline.data.storage import materials_of, read_systems, runs
from tieline.data.table import Folders, among
from tieline.data.tables import ERRORS, FINDINGS, POINTS, SYSTEMS
from tieline.diagnostics import collected
from tieline.errors import NotCovered
from tieline.figures import Figure, Run, paper_link, system_link
from tieline.files import text_sha256
from tieline.interface.mixture import Mixture
from tieline.kinds.base import DataKind, kind_of_data
from tieline.kinds.overlay import Deviations, Overlay, reordered
from tieline.lazy import pc, pd
from tieline.report.disagreements import disagreements
from tieline.report.packing import cells, script

FILE_DIGITS = 2  # of a mixture's key, which name its file
_SYSTEM = ["paper", "kind", "system"]


class Shown(NamedTuple):
    """One system on a page. With its points, this is all that the page depends on."""

    paper: str
    kind: str
    system: str
    mixture: str
    model: str
    split: str  # empty if that model has no error here
    value: float
    told: str


@cache
def mixture_key(materials: str) -> str:
    """From the column `materials`. The order of the components does not matter."""
    return text_sha256(sorted(map(component_key, materials_of(materials))))[:10]


def _references(errors: pd.DataFrame) -> dict[str, str]:
    """For each mixture, the model that answers most points, and of those the best."""
    totals = errors.groupby(["mixture", "model"], as_index=False).agg(n=("n_points", "sum"), value=("value", "mean"))
    best = totals.sort_values(["n", "value"], ascending=[False, True], kind="stable").drop_duplicates("mixture")
    return dict(zip(best["mixture"], best["model"], strict=True))


def _with_results(results: Folders, kind: str, listed: pd.DataFrame) -> pd.DataFrame:
    """With the model that each page shows, the system's error under it, and what the audit tells of its peers."""
    papers, own = set(listed["paper"]), among("system", listed["system"]) & (pc.field("kind") == kind)
    of_metric = pc.field("metric") == specs()[kind].metrics[0].name
    errors = results.read(ERRORS, own & of_metric, ["value", "n_points"], papers).merge(listed[[*_SYSTEM, "mixture"]])
    covered = set(errors["mixture"][errors["model"] == DEFAULT_MODEL])
    others = errors[~errors["mixture"].isin(covered) & (errors["split"] != "fit")]
    model = _references(others) | dict.fromkeys(covered, DEFAULT_MODEL)
    # Of a refit's two rows the held-out one counts, and it comes last.
    errors = errors[errors["model"] == errors["mixture"].map(model)].drop_duplicates(_SYSTEM, keep="last")
    told = defaultdict(list)
    findings = results.read(FINDINGS, own & among("test", ["disagreement", "repeated"]), papers=papers)
    for one in findings.to_dict("records"):
        told[one["paper"], kind, one["system"]].append(f"{one['test']}: {one['evidence']}")
    listed = listed.merge(errors[[*_SYSTEM, "split", "value"]], how="left").fillna({"split": ""})
    listed["told"] = ["; ".join(told.get(tuple(one), ())) for one in listed[_SYSTEM].to_numpy()]
    return listed.assign(model=[model.get(key, "") for key in listed["mixture"]])


def files_of(results: Folders, kind: str, part: int, n_parts: int) -> dict[str, list[Shown]]:
    """The systems that each of one share of a kind's files shows, with those of the kinds beside it."""
    systems = results.read(SYSTEMS, among("kind", [kind, *specs()[kind].beside]), ["materials"])
    systems["mixture"] = [mixture_key(text) for text in systems["materials"]]
    keys = {key for key in systems["mixture"][systems["kind"] == kind] if int(key[:FILE_DIGITS], 16) % n_parts == part}
    found = defaultdict(list)
    if keys:
        listed = _with_results(results, kind, systems[systems["mixture"].isin(keys)])
        for one in map(Shown._make, listed[[*Shown._fields]].to_numpy().tolist()):
            found[one.mixture[:FILE_DIGITS]].append(one)
    return found


def in_page_order(materials: Sequence[Material]) -> list[int]:
    """The lighter first but water last, as a vapour-liquid diagram is usually drawn; oils by name, as papers differ."""
    return sorted(
        range(len(materials)),
        key=lambda i: (
            "water" in (one := materials[i]).classes,
            one.molar_mass if one.compound else np.inf,
            component_key(one),
        ),
    )


def _default_mixture(materials: Sequence[Material]) -> Mixture | None:
    with suppress(NotCovered):
        return Mixture(materials, DEFAULT_MODEL) if len(materials) > 1 else None
    return None


def _residual_figure(overlay: Overlay, model: str, found: Sequence[Deviations | None]) -> list[Figure]:
    values = np.concatenate(
        [one.values if one else np.full(len(own), np.nan) for one, own in zip(found, overlay.systems, strict=True)]
    )
    points, label = overlay.points, next((one.label for one in found if one), "")
    by_composition = np.ptp(points.x_I[:, 0]) > 0 and not specs()[points.kind].solute_first
    along, axis = (points.x_I[:, 0], f"x({points.names[0]})") if by_composition else (points.T_K, "T / K")
    traces = list(overlay.by_paper(along, values))
    return [Figure(f"Residuals of {model}, by paper", (axis, label), traces)] if traces else []


class _Drawing:
    """The pages of some mixtures under one kind, from one reading of the tables."""

    def __init__(self, results: Folders, kind: str, listed: Sequence[Shown]) -> None:
        self.kind: DataKind[Any, Any] = kind_of_data(kind)
        self.mixtures: dict[str, dict[System, Shown]] = defaultdict(dict)
        by_name, (papers, kinds, names, _, models, *_) = {one[:3]: one for one in listed}, zip(*listed, strict=True)
        where = among("system", names)
        for system in read_systems(results.files(POINTS), where & among("kind", kinds), set(papers)):
            if shown := by_name.get((system.paper.name, system.kind, system.name)):
                self.mixtures[shown.mixture][system] = shown
        table, keys = self.kind.tables[0], ("paper", "system", "model", "split")
        predicted = table.read_arrow(results.files(table), where & among("model", models), papers=set(papers))
        self.runs = {
            (head["paper"], head["system"], head["model"]): Run(head["model"], head["split"], head, columns)
            for head, columns in runs(predicted, keys)
        }

    def _deviations(self, system: System, shown: Shown) -> Deviations | None:
        return self.kind.deviations(system, self.runs[shown.paper, shown.system, shown.model]) if shown.split else None

    def view(self, key: str) -> dict[str, Any] | None:
        """None where one system's own view says it all."""
        spec, shown = self.kind.spec, self.mixtures[key]
        own, model = [system for system in shown if system.kind == spec.name], next(iter(shown.values())).model
        orders = {system: in_page_order(system.materials) for system in shown}
        turned = {system: reordered(system, order) for system, order in orders.items()}
        mix = _default_mixture(turned[own[0]].materials) if spec.of_activity_models else None
        if len(turned) == 1 and not (mix and model):
            return None
        beside = {name: [one for one in turned.values() if one.kind == name] for name in spec.beside}
        overlay = Overlay([turned[system] for system in own], mix, beside, [orders[one].index(0) for one in own])
        deviations = [self._deviations(system, shown[system]) for system in own]
        figures = [*self.kind.overlay(overlay), *_residual_figure(overlay, model, deviations)]
        rows, doubts = [], disagreements(overlay, deviations)
        for system, doubt in zip(own, doubts, strict=True):
            paper, _, name, _, _, split, error, of_audit = shown[system]
            span_k = round(system.T_K.min()), round(system.T_K.max())
            told = "; ".join(filter(None, [doubt, of_audit]))
            link = system_link(paper, spec.name, name)._replace(
                text=f"{len(system)} {spec.points if len(system) > 1 else 'point'}"
            )
            rows.append((paper_link(system.paper.id, paper), link, *span_k, error, split, told))
        return {"model": model, "papers": cells(rows), "figures": [one.plain() for one in figures if one.traces]}


def of_files(results: Folders, kind: str, files: Mapping[str, list[Shown]]) -> Iterator[tuple[str, dict[str, str]]]:
    """Each file's key, and its script by name."""
    drawing = _Drawing(results, kind, [one for own in files.values() for one in own]) if files else None
    for key, listed in files.items():
        assert drawing
        with collected(), np.errstate(all="ignore"):  # of the model's extrapolations, which a page shows by itself
            views = {mixture: drawing.view(mixture) for mixture in sorted({one.mixture for one in listed})}
        yield key, {f"m{key}{kind}.js": script(f"m{key}{kind}", views)}
