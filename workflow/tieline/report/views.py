"""Each system's own view: one small file for each paper and kind, which the page loads when it is asked for."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

import numpy as np

from tieline.compounds.materials import Material
from tieline.data.columns import measured_columns
from tieline.data.kinds import KindSpec, specs
from tieline.data.records import System
from tieline.data.storage import read_systems, runs
from tieline.data.table import Folders, Table, among, papers_between
from tieline.data.tables import ANY_MODEL, ERRORS, FINDINGS, POINTS, QUALITY, SYSTEMS
from tieline.figures import Figure, Run, rounded, view_keys
from tieline.files import text_sha256
from tieline.fitting.files import system_path
from tieline.kinds.base import kind_of_data
from tieline.lazy import pc
from tieline.report.packing import script

_SYSTEMS_AT_ONCE = 800
ASSUMED = "assumed_material"  # the one finding that casts no doubt on the measurements


def _among(papers: Iterable[str]) -> Any:
    names = sorted(set(papers))
    return papers_between(names[0], names[-1]) & among("paper", names)


def _unanswered(head: Mapping[str, Any]) -> bool:
    """The model `any` stands for points that no model can answer."""
    return head.get("status") == "not_covered" or head.get("model") == ANY_MODEL


def diagrams(systems: Sequence[System], results: Folders) -> Iterator[tuple[list[Figure], dict[str, str]]]:
    """For each system of one kind, in the order of papers: its figures, and why some models do not cover it."""
    where = _among(system.paper.name for system in systems)
    found: dict[Any, dict[Table, list[Run]]] = defaultdict(lambda: defaultdict(list))
    beside = specs()[systems[0].kind].beside
    others = read_systems(results.files(POINTS), where & among("kind", beside)) if beside else []
    kind = kind_of_data(systems[0].kind, None, others)
    for table in (kind.tables[0], *kind.drawn):
        keys = [key for key in ("paper", "system", "model", "split") if key in table.columns]
        for head, columns in runs(table.read_arrow(results.files(table), where), keys):
            run = Run(head.get("model", ""), head.get("split", "all"), head, columns)
            found[head["paper"], head["system"]][table].append(run)
    for system in systems:
        own = found[system.paper.name, system.name]
        heads = [run.head for of_table in own.values() for run in of_table]
        uncovered = {head["model"]: head.get("reason", "") for head in heads if _unanswered(head)}
        for run in (run for of_table in own.values() for run in of_table if not _unanswered(run.head)):
            if run.head.get("reason") and run.head.get("scored") is False:
                uncovered[run.model] = f"drawn, but with points that are not scored; {run.head['reason']}"
        for table, of_table in own.items():
            # A refit is shown as it does without this paper, if it was ever fitted without it.
            held = {run.model for run in of_table if run.split == "held_out"}
            own[table] = [run for run in of_table if run.split != "fit" or run.model not in held]
        with np.errstate(all="ignore"):
            yield kind.figures(system, own), uncovered


def _by_system(table: Table, results: Folders, where: Any, columns: Sequence[str]) -> dict[Any, list[list[Any]]]:
    rows = table.read_arrow(results.files(table), where, columns)
    grouped = defaultdict(list)
    for row in zip(*(rows[name].to_pylist() for name in ("paper", "kind", "system", *columns)), strict=True):
        grouped[row[:3]].append(list(row[3:]))
    return grouped


def _described(material: Material) -> str:
    if material.compound:
        return f"{material.compound.formula}, {material.molar_mass:.2f} g/mol"
    parts = ", ".join(part.name for part in material.parts) or "its group counts"
    return f"{material.molar_mass:.1f} g/mol, taken as {parts}"


def _quality(rows: list[list[Any]]) -> list[list[Any]]:
    """The verdicts on single points are summed up, except for those that fail."""
    shown, passed = [], defaultdict[str, int](int)
    for test, verdict, point, temperature_k, detail in rows:
        if point is None or verdict == "fail":
            where = f"point {point}" if point else f"{temperature_k:g} K" if temperature_k else "all points"
            shown.append([test, verdict, where, detail])
        elif verdict == "pass":
            passed[test] += 1
    return sorted([*shown, *([test, "pass", f"{n} points", ""] for test, n in passed.items())], key=lambda row: row[1])


def _scores(rows: list[list[Any]], kind: KindSpec) -> list[list[Any]]:
    values: dict[Any, dict[str, float]] = defaultdict(dict)
    for model, split, metric, value in rows:
        values[model, split][metric] = float(f"{value:.4g}")
    table = [[*key, *(own.get(metric.name) for metric in kind.metrics)] for key, own in values.items()]
    return sorted(table, key=lambda row: (row[1] == "fit", row[2] is None, row[2] or 0.0, row[0]))


def _views(systems: Sequence[System], results: Folders) -> Iterator[tuple[System, dict[str, Any]]]:
    where = _among(system.paper.name for system in systems) & (pc.field("kind") == systems[0].kind)
    quality = _by_system(QUALITY, results, where, ("test", "verdict", "point", "T_K", "detail"))
    findings = _by_system(FINDINGS, results, where, ("test", "point", "evidence"))
    errors = _by_system(ERRORS, results, where, ("model", "split", "metric", "value"))
    for system, (figures, uncovered) in zip(systems, diagrams(systems, results), strict=True):
        key, columns = (system.paper.name, system.kind, system.name), measured_columns(system)
        view: dict[str, Any] = {
            "name": system.name,
            "kind": system.kind,
            "category": system.category,
            "fatty": system.fatty,
            "folder": system_path(system, "").rpartition("/")[0],
        }
        view["components"] = [(material.name, _described(material)) for material in system.materials]
        view["points"] = [(header, rounded(values, 8)) for header, values in columns.items()]
        view["origin"] = {"files": sorted(set(system.file)), "rows": system.row.tolist()}
        view |= {"quality": _quality(quality[key]), "scores": _scores(errors[key], specs()[system.kind])}
        for test, point, evidence in reversed(findings[key]):
            verdict = "note" if test == ASSUMED else "suspect"
            view["quality"].insert(0, [test, verdict, f"point {point}" if point else "all points", evidence])
        yield system, view | {"uncovered": uncovered, "figures": [figure.plain() for figure in figures]}


def batches_of(results: Folders, kind: str, part: int, n_parts: int) -> list[list[str]]:
    """The papers of each batch in one of `n_parts` equal shares of a kind's systems."""
    papers = results.read(SYSTEMS, pc.field("kind") == kind, [])["paper"].value_counts().sort_index()
    before = papers.cumsum() - papers
    own = before[before * n_parts // max(papers.sum(), 1) == part]
    return [batch.index.tolist() for _, batch in own.groupby((own - own.min()) // _SYSTEMS_AT_ONCE)]


def of_papers(results: Folders, kind: str, names: Sequence[str]) -> Iterator[tuple[str, dict[str, str]]]:
    """Each paper's two files by name: its script, and as JSON its name, its number of points and their hash."""
    systems = read_systems(results.files(POINTS), _among(names) & (pc.field("kind") == kind)) if names else []
    for name, pairs in groupby(_views(systems, results) if systems else (), key=lambda pair: pair[0].paper.name):
        of_paper = list(pairs)
        paper, key = of_paper[0][0].paper, view_keys(name, kind, "")[0]
        content = {"paper": name, "doi": paper.doi, "citation": paper.citation, "note": paper.note}
        views = {view_keys(name, kind, system.name)[1]: view for system, view in of_paper}
        measured = [[view[part] for part in ("name", "components", "points")] for view in views.values()]
        about = name, sum(len(system) for system, _ in of_paper), text_sha256([json.dumps(measured)])[:12]
        yield name, {f"{key}.js": script(key, content | {"systems": views}), f"{key}.json": json.dumps(about)}
