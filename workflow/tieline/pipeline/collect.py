"""From the jobs' tables to results/tables and results/parameters."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

from tieline.cache import Cache
from tieline.consensus import finishing
from tieline.data.index import Entry, read_index
from tieline.data.kinds import specs, specs_in
from tieline.data.table import Folders, Table, merged, write_folder
from tieline.data.tables import (
    ADVICE,
    DIAGNOSTICS,
    ERRORS,
    FILE_ERRORS,
    FINDINGS,
    FITTED,
    GROUP_PAIRS,
    PAPER_PAIRS,
    PARAMETERS,
    POINTS,
    QUALITY,
    RANKING,
    REFITS,
    REJECTED,
    ROUND_CHANGES,
    SCORES,
    SYSTEMS,
    diagnostics_frame,
)
from tieline.diagnostics import Diagnostic
from tieline.files import atomic, text_sha256, write_text
from tieline.fitting.files import finished_documents, write_parameter_file
from tieline.kinds.base import DataKind, kind_of_data
from tieline.lazy import pc, pd
from tieline.pipeline.config import load_config
from tieline.pipeline.publish import Digests, publish
from tieline.pipeline.run_diagnostics import run_diagnostics
from tieline.pipeline.workspace import VIEW_DIGESTS, files_under, has_ledger, install
from tieline.scoring import advice, group_pairs, jackknife, pooling

_IN_VIEWS = ERRORS, QUALITY, FINDINGS
_SUMMARIES = SCORES, RANKING, REFITS, ADVICE


def _summarise(tables: Path, fitted: pd.DataFrame, kind: str, seed: int, folder: Path) -> None:
    rank_by = {kind: specs()[kind].metrics[0].name}
    errors = Folders([tables]).read(ERRORS, pc.field("kind") == kind)
    ranked = errors[errors["metric"] == rank_by[kind]]
    scores, ranking = pooling.scores(errors, seed), pooling.ranking(ranked)
    refits = advice.refits(ranked, fitted, rank_by, seed)
    frames = scores, ranking, refits, advice.advice(scores, ranking, refits, rank_by)
    write_folder(dict(zip(_SUMMARIES, frames, strict=True)), folder)


def _of_views(
    entries: Iterable[Entry], digests: Mapping[Table, Digests], kinds: Mapping[str, DataKind[Any, Any]]
) -> dict[str, dict[str, list[str]]]:
    """For each kind and paper, a hash of its points, and one of all other rows that its views may show."""
    points: Digests = {name: {} for name in kinds}
    for entry in sorted(entries):
        points[entry.kind][entry.paper] = points[entry.kind].get(entry.paper, "") + entry.digest
    found = {}
    for name, kind in kinds.items():
        own = [digests[table].get(key, {}) for table in (*_IN_VIEWS, *kind.tables) for key in (name, "")]
        found[name] = {
            paper: [text_sha256(parts)[:16] for parts in ([digest], [one.get(paper, "") for one in own])]
            for paper, digest in points[name].items()
        }
    return found


def collect(
    parts: list[Path],
    consensus: list[Path],
    into: Path,
    cache: Cache,
    sections: dict[str, Any],
    seed: int,
    own_files: list[str],
    of_config: list[list[Any]],
    **rules: Any,
) -> None:
    """`into` gets `tables`, `parameters` and VIEW_DIGESTS, and the first two are installed in the results."""
    config = load_config(sections | rules | {"topics": [*sections]})
    kinds = {name: kind_of_data(name, sections[spec.section], (), seed) for name, spec in specs_in(sections).items()}
    results = Folders([folder for part in (*parts, *consensus) for folder in sorted(part.glob("**/"))])
    of_kinds = list(dict.fromkeys(table for kind in kinds.values() for table in kind.tables))
    with atomic(into) as staged, ThreadPoolExecutor(int(os.environ.get("NUMBA_NUM_THREADS", 1))) as pool:
        (folder := staged / "tables").mkdir(parents=True)
        (staged / "parameters").mkdir()
        fitted = results.read(FITTED)

        def published(table: Table) -> Digests:
            hashed = table.order[0] == "paper" and table in (*_IN_VIEWS, *of_kinds)
            return publish(table, results.files(table), folder, cache, hashed)

        def summarised() -> None:
            summaries = []
            for name in kinds:
                own = fitted[(fitted["kind"] == name) & (fitted["base"] != "")]
                inputs = name, seed, digests[ERRORS].get(name), own.drop(columns="unused").to_json(orient="values")
                summaries.append(cache.result(inputs, partial(_summarise, folder, own, name, seed)))
            found = {table: Folders(summaries).read(table) for table in _SUMMARIES}
            found[GROUP_PAIRS] = group_pairs.summed(results.read(PAPER_PAIRS))
            found[PARAMETERS] = jackknife.widened(results.read(PARAMETERS), results.read(ROUND_CHANGES))
            found |= merged(kind.summarise(results) for kind in kinds.values())
            of_consensus = Folders([folder for part in consensus for folder in sorted(part.glob("*/"))])
            found |= finishing.finished({FITTED: fitted} | {one: of_consensus.read(one) for one in finishing.NEEDED})
            for path, document in finished_documents(found, config.categories):
                write_parameter_file(staged / "parameters" / path, document)
            for table in found.keys() - {FILE_ERRORS, FITTED}:
                table.write(found[table], table.path(folder))

        # Merging is Arrow's work and summing up is Python's, so the two can run side by side.
        digests = {ERRORS: published(ERRORS)}
        summaries, others = pool.submit(summarised), [*of_kinds, QUALITY, FINDINGS, POINTS, SYSTEMS, REJECTED]
        digests |= dict(zip(others, pool.map(published, others), strict=True))
        summaries.result()
        told = [
            *(Diagnostic(*one) for one in of_config),
            *run_diagnostics(Folders([folder]), fitted, config, own_files),
        ]
        DIAGNOSTICS.write(
            DIAGNOSTICS.joined([results.read(DIAGNOSTICS), diagnostics_frame(told)]), DIAGNOSTICS.path(folder)
        )
        entries = (entry for part in parts for entry in read_index(part))
        write_text(staged / VIEW_DIGESTS, json.dumps(_of_views(entries, digests, kinds)))
        # A release that kept no ledger wrote all that was in these folders.
        is_known = has_ledger(top := into.parents[1]) or not SYSTEMS.path(top / "tables").exists()
        for name in ("tables", "parameters"):
            install(files_under(staged / name), top, name, keep_others=is_known)
