"""What changed since the run before. Each report leaves a snapshot for the next one."""

import json
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tieline.data.kinds import KindSpec
from tieline.data.table import Folders
from tieline.data.tables import PARAMETERS, SCORES
from tieline.figures import Grid, Section, paper_link
from tieline.files import file_sha256, text_sha256, write_text

Snapshot = dict[str, dict[str, Any]]


def snapshot(results: Folders, papers: Mapping[str, Any], parameters: Path, kinds: Mapping[str, KindSpec]) -> Snapshot:
    """`papers` has each paper's number of points and a hash of them, and then its number of rejected rows."""
    scores = {
        json.dumps([kinds[one["kind"]].title, one["category"], one["fatty"], one["model"], one["split"]]): one["value"]
        for one in results.read(SCORES).to_dict("records")
        if one["metric"] == kinds[one["kind"]].metrics[0].name
    }
    variables: dict[str, dict[str, float]] = defaultdict(dict)
    for one in results.read(PARAMETERS).to_dict("records"):
        variables[json.dumps([one["kind"], one["category"], one["model"]])][one["variable"]] = one["change"]
    files = {path.relative_to(parameters).as_posix(): file_sha256(path) for path in sorted(parameters.rglob("*.yaml"))}
    return {"papers": dict(sorted(papers.items())), "scores": scores, "files": files, "variables": dict(variables)}


def previous(now: Snapshot, memory: Path) -> Snapshot | None:
    """Remember `now`, and return the last snapshot that differs from it, so that redrawing changes nothing."""
    try:
        kept = json.loads(memory.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        kept = {}
    same = text_sha256([json.dumps(now)]) == text_sha256([json.dumps(kept.get("last"))])
    before = kept.get("before" if same else "last")
    write_text(memory, json.dumps({"last": now, "before": before}))
    return before


def _differences(before: Mapping[str, Any], now: Mapping[str, Any]) -> list[tuple[str, str, Any, Any]]:
    keys = [key for key in sorted({*before, *now}) if before.get(key) != now.get(key)]
    how = {key: "added" if key not in before else "removed" if key not in now else "changed" for key in keys}
    return [(key, how[key], before.get(key), now.get(key)) for key in keys]


def sections(before: Snapshot | None, now: Snapshot) -> list[Section]:
    if before is None:
        return [Section("Changes", "There is no earlier run with other results to compare with.")]
    found = {part: _differences(before.get(part, {}), now[part]) for part in now}
    papers = []
    for name, how, old, new in found["papers"]:
        # A snapshot of the first release has no count of rejected rows.
        (n_before, digest, *rejected), (n_now, new_digest, n_rejected) = old or (0, "", 0), new or (0, "", 0)
        if rejected or digest != new_digest:
            how += ", and wholly rejected" * bool(new and not n_now)
            papers.append((paper_link(name) if new else name, how, n_before, n_now, *(rejected or [None]), n_rejected))
    scores = [(*json.loads(key), old, new) for key, _, old, new in found["scores"]]
    scores.sort(key=lambda row: -abs((row[-1] or 0.0) - (row[-2] or 0.0)) / max(row[-1] or 0.0, row[-2] or 0.0, 1e-12))
    moves = [
        (*json.loads(key), name, (old or {}).get(name, 0.0), value)
        for key, _, old, new in found["variables"]
        for name, value in (new or {}).items()
        if value != (old or {}).get(name)
    ]
    moves.sort(key=lambda row: -abs(row[-1] - row[-2]))
    tables: dict[str, tuple[tuple[str, ...], list[Any]]] = {
        "Papers that changed": (
            ("paper", "how", "points before", "points now", "rejected before", "rejected now"),
            papers,
        ),
        "Scores that changed": (("data", "category", "fatty", "model", "split", "before", "now"), scores),
        "Parameter files that changed": (("file", "how"), [row[:2] for row in found["files"]]),
        "Fitted variables that changed": (("data", "category", "model", "variable", "before", "now"), moves),
    }
    return [
        Section(title, f"{len(rows):,} since the run before.", Grid(columns, rows) if rows else None)
        for title, (columns, rows) in tables.items()
    ]
