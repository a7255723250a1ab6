"""The tables of the report's own pages, for every kind of data alike."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from tieline.data.kinds import KindSpec
from tieline.data.limits import MIN_PAPERS
from tieline.data.table import Folders
from tieline.data.tables import (
    ADVICE,
    DIAGNOSTICS,
    FINDINGS,
    GROUP_PAIRS,
    PARAMETERS,
    QUALITY,
    REFITS,
    REJECTED,
    SCORES,
    SYSTEMS,
)
from tieline.figures import Grid, Section, file_link, paper_link, system_link
from tieline.lazy import pc, pd
from tieline.report.rejected import by_reason
from tieline.report.views import ASSUMED

KEYS = ["paper", "kind", "system"]
_MOST_GROUPS = 26
_VERDICTS = {
    "better": "yes",
    "not_better": "no",
    "not_compared": "not compared",
    "too_few_papers": "too few papers",
    "unsafe": "not safe",
}


def _helped(refit: Mapping[Any, Any]) -> str:
    return "maybe" if refit["verdict"] == "better" and refit["gain_low"] <= 0 else _VERDICTS[refit["verdict"]]


def group_label(category: str, fatty: bool) -> str:
    return f"{category}, fatty" if fatty else category


def n_papers(systems: pd.DataFrame) -> int:
    return int(systems["doi"].where(systems["doi"] != "", systems["paper"]).nunique())


@dataclass
class Overview:
    results: Folders
    all_kinds: Mapping[str, KindSpec]

    def __post_init__(self) -> None:
        self.systems = self.results.read(SYSTEMS).astype({"materials": "category"})  # long, and often the same
        self._dois = dict(self.systems[["paper", "doi"]].drop_duplicates().itertuples(index=False))
        self.advice, self.refits, self.scores = map(self.results.read, (ADVICE, REFITS, SCORES))
        self.rejected, self.faults = by_reason(self.results), self.results.read(REJECTED, pc.field("cause") == "fault")
        self.n_rejected = self.rejected.groupby("cause")["n_rows"].sum()
        self.failed = self.results.read(QUALITY, pc.field("verdict") == "fail")
        self.findings = self.results.read(FINDINGS, pc.field("test") != ASSUMED)
        self.diagnostics = self.results.read(DIAGNOSTICS)
        present = set(self.systems["kind"])
        self.kinds = {name: kind for name, kind in self.all_kinds.items() if name in present}

    def id_of(self, paper: str) -> str:
        """Its DOI, or else its name."""
        return self._dois.get(paper) or paper

    def advised(self, kind: str) -> pd.DataFrame:
        """The recommended model of each category that has enough papers to tell."""
        own = self.advice[self.advice["kind"] == kind]
        return own[own["recommended"] & (own["n_papers"] >= MIN_PAPERS)]

    def database(self) -> Grid:
        rows = []
        for name, kind in self.kinds.items():
            own = self.systems[self.systems["kind"] == name]
            rows.append(
                (kind.title, n_papers(own), len(own), own["n_points"].sum(), own["n_points"][own["fatty"]].sum())
            )
        return Grid(("data", "papers", "systems", "points", "fatty points"), rows)

    def problems(self) -> list[tuple[int, str, str]]:
        """Each count with the address of the list that it counts."""
        causes = self.n_rejected
        others = "#quality?at=other-rows-that-are-left-out&other-rows-that-are-left-out="
        return [
            (causes.get("fault", 0), "rows or files have a fault, and are left out", "#quality?at=faults"),
            (len(self.failed[KEYS].drop_duplicates()), "systems fail a quality test", "#search?quality=fail"),
            (
                len(self.findings[KEYS].drop_duplicates()),
                "systems look suspect to the audit",
                "#search?quality=suspect",
            ),
            (causes.get("duplicate", 0), "rows repeat an earlier source", others + "duplicate"),
            (causes.get("excluded", 0), "rows are excluded in the config", others + "excluded"),
            (causes.get("unsupported", 0), "rows are of a form that is not used", others + "unsupported"),
        ]

    def recommendations(self, kind: str) -> Grid:
        best = self.advice[(self.advice["kind"] == kind) & self.advice["recommended"]]
        rows = [
            (
                group_label(one["category"], one["fatty"]),
                *((one["model"], one["value"]) if one["n_papers"] >= MIN_PAPERS else ("too few papers to tell", None)),
                one["n_papers"],
            )
            for one in best.sort_values(["fatty", "category"], ascending=[False, True]).to_dict("records")
        ]
        return Grid(("category", "model", self.kinds[kind].metrics[0].label, "papers"), rows)

    def refit_summary(self, kind: str) -> Grid:
        """The refit of each category that ranks highest where it has most points. Their errors do not compare."""
        advice = self.advice[self.advice["kind"] == kind].sort_values("n_points", ascending=False, kind="stable")
        ranks = advice.merge(advice.drop_duplicates("category")[["category", "fatty"]])[["category", "model", "rank"]]
        own = self.refits[self.refits["kind"] == kind].merge(ranks, how="left", on=["category", "model"])
        own = own.sort_values(["category", "rank", "model"])
        rows = [
            (one["category"], one["base"], one["base_value"], one["held_out_value"], _helped(one))
            for one in own.drop_duplicates("category").to_dict("records")
        ]
        return Grid(("category", "from", "before", "held out", "helped"), rows)

    def refit_section(self, kind: str) -> Section:
        parameters, rows = self.results.read(PARAMETERS, pc.field("kind") == kind), []
        for one in self.refits[self.refits["kind"] == kind].to_dict("records"):
            own = parameters[(parameters["category"] == one["category"]) & (parameters["model"] == one["model"])]
            gain = f"{one['gain_low']:.3g} to {one['gain_high']:.3g}" if one["gain_low"] == one["gain_low"] else ""
            values = (
                one[key] for key in ("category", "model", "n_papers", "base_value", "fit_value", "held_out_value")
            )
            rows.append(
                (*values, gain, f"{own['determined'].sum()} of {len(own)}", one["note"], file_link(one["path"]))
            )
        columns = (
            "category",
            "model",
            "papers",
            "before",
            "fit",
            "held out",
            "gain, 95 %",
            "determined",
            "verdict",
            "file",
        )
        text = f"Errors are the {self.kinds[kind].metrics[0].label}."
        return Section(self.kinds[kind].title, text, Grid(columns, rows))

    def heat_maps(self, kind: str) -> list[dict[str, Any]]:
        """Rows are models and columns categories. A cell's shade is its error against the recommended model's."""
        own = self.scores[(self.scores["kind"] == kind) & (self.scores["metric"] == self.kinds[kind].metrics[0].name)]
        best = self.advice[(self.advice["kind"] == kind) & self.advice["recommended"]].set_index(["fatty", "category"])
        maps = []
        for fatty, title in ((True, "Fatty mixtures"), (False, "Other mixtures")):
            systems = self.systems[(self.systems["kind"] == kind) & (self.systems["fatty"] == fatty)]
            totals = systems.groupby("category")["n_points"].sum()
            cells: dict[tuple[str, str], dict[str, Any]] = {}
            for one in own[own["fatty"] == fatty].to_dict("records"):
                group, is_fit = (fatty, one["category"]), one["split"] == "fit"
                ratio = one["value"] / max(best["value"].get(group, one["value"]), 1e-12)
                shade = "fit" if is_fit else int(np.searchsorted([1.1, 1.3, 1.7, 2.5], ratio))
                chosen = not is_fit and best["model"].get(group) == one["model"] and one["n_papers"] >= MIN_PAPERS
                extra = {"shade": shade, "coverage": 100 * one["n_points"] / totals[one["category"]], "chosen": chosen}
                cells.setdefault((one["model"], one["split"]), {})[one["category"]] = one | extra
            ordered = sorted(cells, key=lambda key: (key[1] == "fit", key))
            rows = [(*key, [cells[key].get(category) for category in totals.index]) for key in ordered]
            maps += [{"title": title, "columns": list(totals.items()), "rows": rows}] if rows else []
        return maps

    def favourites(self, kind: str) -> list[str]:
        """The recommended models, those for the most points first."""
        best = self.advice[(self.advice["kind"] == kind) & self.advice["recommended"]]
        return best.groupby("model")["n_points"].sum().sort_values(ascending=False, kind="stable").index.tolist()

    def ranking(self, kind: str) -> Grid:
        own = self.advice[self.advice["kind"] == kind].sort_values(
            ["fatty", "category", "rank"], ascending=[False, True, True]
        )
        keys = "rank", "model", "split", "wins", "losses", "value", "n_papers", "n_points", "note"
        rows = [
            (group_label(one["category"], one["fatty"]), *(one[key] for key in keys)) for one in own.to_dict("records")
        ]
        return Grid(("category", *keys[:5], self.kinds[kind].metrics[0].label, "papers", "points", "note"), rows)

    def group_maps(self) -> dict[str, dict[str, Any]]:
        """For each table of groups, the pairs of its commonest groups, and what is worth measuring or fitting."""
        maps = {}
        for model, own in self.results.read(GROUP_PAIRS).groupby("model"):
            papers = own[own["i"] == own["j"]].set_index("i")["n_papers"].sort_values(ascending=False, kind="stable")
            pairs, names = own[own["i"] != own["j"]], papers.index[:_MOST_GROUPS].tolist()
            cells = {frozenset((one["i"], one["j"])): one for one in pairs.to_dict("records")}
            gaps = pairs[~pairs["has_parameters"]]
            gaps = gaps.assign(common=np.minimum(papers[gaps["i"]].to_numpy(), papers[gaps["j"]].to_numpy()))
            to_fit, to_measure = (
                gaps[gaps["n_papers"] > 0].nlargest(8, "n_points"),
                gaps[gaps["n_papers"] == 0].nlargest(8, "common"),
            )
            maps[str(model)] = {
                "names": names,
                "rows": [(i, [cells[frozenset((i, j))] for j in names[:k]]) for k, i in enumerate(names) if k],
                "to_fit": [f"{one.i}/{one.j} ({one.n_points:,} points)" for one in to_fit.itertuples()],
                "to_measure": [f"{one.i}/{one.j}" for one in to_measure.itertuples()],
            }
        return maps

    @cached_property
    def quality_counts(self) -> Grid:
        verdicts = QUALITY.columns["verdict"].choices
        tests = QUALITY.read_arrow(self.results.files(QUALITY), columns=["test", "verdict"])
        counts = tests.group_by(["kind", "test", "verdict"]).aggregate([([], "count_all")]).to_pylist()
        rows: dict[Any, dict[str, int]] = {}
        for one in counts:
            rows.setdefault((self.kinds[one["kind"]].title, one["test"]), {})[one["verdict"]] = one["count_all"]
        table = [(*key, *(rows[key].get(verdict, 0) for verdict in verdicts)) for key in sorted(rows)]
        return Grid(("data", "test", *(verdict.replace("_", " ") for verdict in verdicts)), table)

    def rejections(self, own_files: set[str]) -> list[Section]:
        """Faults one by one, those in the user's own files first, and the rest by their reason."""
        faults = self.faults.iloc[np.argsort(~self.faults["file"].isin(own_files).to_numpy(), kind="stable")]
        rows = [
            (paper_link(one["paper"]), one["file"], None if pd.isna(one["row"]) else int(one["row"]), one["reason"])
            for one in faults.to_dict("records")
        ]
        counts = (
            self.rejected[self.rejected["cause"] != "fault"]
            .groupby(["cause", "reason"])
            .agg({"n_rows": "sum", "paper": "nunique"})
        )
        others = counts.sort_values("n_rows", ascending=False, kind="stable").reset_index().to_numpy().tolist()
        return [
            Section(
                "Faults", "They are also in tables/rejected.parquet.", Grid(("paper", "file", "row", "reason"), rows)
            ),
            Section(
                "Other rows that are left out",
                "A paper's page lists each of its own.",
                Grid(("cause", "reason", "rows", "papers"), others),
            ),
        ]

    def suspects(self) -> Section:
        """Every paper with a finding, with one example of its commonest."""
        n_systems, n_failed = (
            rows[KEYS].drop_duplicates()["paper"].value_counts() for rows in (self.systems, self.failed)
        )
        found, rows = defaultdict(list), []
        for one in self.findings.to_dict("records"):
            found[one["paper"]].append(one)
        for paper, own in sorted(found.items(), key=lambda pair: -len(pair[1])):
            tests = Counter(one["test"] for one in own).most_common()
            example = next(f"{one['system']}: {one['evidence']}" for one in own if one["test"] == tests[0][0])
            counts = (
                len(own),
                len({(one["kind"], one["system"]) for one in own}),
                n_failed.get(paper, 0),
                n_systems[paper],
            )
            rows.append((paper_link(paper), *counts, ", ".join(f"{n} {test}" for test, n in tests), example))
        columns = "paper", "findings", "suspect systems", "failing systems", "all systems", "which", "for example"
        text = "By the number of the audit's findings. Where two papers disagree, either may be the wrong one."
        return Section("The most suspect papers", text, Grid(columns, rows))

    def audit(self, own_files: set[str]) -> Section:
        """The user's own papers first, then the fatty systems."""
        found = self.findings.merge(self.systems[[*KEYS, "fatty"]])
        found = found.assign(own=found["file"].isin(own_files)).sort_values(
            ["own", "fatty"], ascending=False, kind="stable"
        )
        rows = [
            (
                system_link(one["paper"], one["kind"], one["system"]),
                paper_link(one["paper"]),
                one["test"],
                one["evidence"],
            )
            for one in found.to_dict("records")
        ]
        counts = ", ".join(f"{n:,} {test}" for test, n in sorted(found["test"].value_counts().items()))
        text = f"Findings change nothing until you `exclude` data in the config. In findings.parquet: {counts}."
        return Section("Audit", text if counts else "", Grid(("system", "paper", "finding", "evidence"), rows))

    def told(self) -> Section:
        """Warnings before notes."""
        rows = self.diagnostics.sort_values("severity", key=lambda one: one == "note", kind="stable")
        columns = ["severity", "code", "message"]
        return Section(
            "Diagnostics",
            "They are also in tables/diagnostics.parquet.",
            Grid(columns, rows[columns].to_numpy().tolist()),
        )
