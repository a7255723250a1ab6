"""From the jobs' tables to results/tables and results/parameters."""

import json
import os
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow.compute as pc

from tieline.data.index import Entry, read_index
from tieline.data.rules import Rule, rules_up_to
from tieline.data.table import Folders, Table, write_folder
from tieline.data.tables import common
from tieline.data.tables.audit import FINDINGS
from tieline.files import atomic, text_sha256, write_text
from tieline.pipeline.memo import memo_of, remembered
from tieline.pipeline.publish import Digests, publish
from tieline.pipeline.topic import kinds, runner, topics
from tieline.scoring import advice, group_pairs, jackknife, pooling
from tieline.text import from_yaml, to_yaml

_IN_VIEWS = common.ERRORS, common.QUALITY, FINDINGS
_PUBLISHED = *_IN_VIEWS, common.POINTS, common.SYSTEMS, common.REJECTED
_SUMMARIES = common.SCORES, common.RANKING, common.REFITS, common.ADVICE


def finished_files(
    fitted: pd.DataFrame, refits: pd.DataFrame, categories: dict[str, Rule] | None = None
) -> Iterator[tuple[str, str]]:
    """Each parameter file's path and text. A refit's held-out error is known only once all of its folds are done."""
    verdicts = {one["path"]: one for one in refits.to_dict("records")}
    for one in fitted.to_dict("records"):
        text = one["document"]
        if verdict := verdicts.get(one["path"]):
            document = from_yaml(text)
            values = {key: verdict[f"{key}_value"] for key in ("base", "fit", "held_out")}
            scores = {f"{key}_{verdict['metric']}": round(v, 4) for key, v in values.items() if v == v}
            document.setdefault("fit", {}).update(
                scores | {key: verdict[key] for key in ("category", "verdict", "note")}
            )
            if categories is not None and one["kind"] != "density":  # that is one fit for all of them
                document["fit"]["category_rules"] = rules_up_to(one["category"], categories)
            text = to_yaml(document)
        yield one["path"], text


def _summarise(tables: Path, fitted: pd.DataFrame, kind: str, seed: int, folder: Path) -> None:
    rank_by = {kind: kinds()[kind].metrics[0].name}
    errors = Folders([tables]).read(common.ERRORS, pc.field("kind") == kind)
    ranked = errors[errors["metric"] == rank_by[kind]]
    scores, ranking = pooling.scores(errors, seed), pooling.ranking(ranked)
    refits = advice.refits(ranked, fitted, rank_by, seed)
    frames = scores, ranking, refits, advice.advice(scores, ranking, refits, rank_by)
    write_folder(dict(zip(_SUMMARIES, frames, strict=True)), folder)


def _of_views(entries: Iterable[Entry], digests: Mapping[Table, Digests], names: list[str]) -> Digests:
    """For each kind and paper, a hash of all the rows that its views may show."""
    found: Digests = {kind: {} for name in names for kind in topics()[name].kinds}
    for entry in sorted(entries):
        found[entry.kind][entry.paper] = found[entry.kind].get(entry.paper, "") + entry.digest
    for name in names:
        for kind in topics()[name].kinds:
            own = [digests[table].get(key, {}) for table in (*_IN_VIEWS, *runner(name).PUBLISHED) for key in (kind, "")]
            for paper, points in found[kind].items():
                found[kind][paper] = text_sha256([points, *(one.get(paper, "") for one in own)])[:16]
    return found


def collect(
    parts: list[Path],
    tables: Path,
    parameters: Path,
    sections: dict[str, Any],
    seed: int,
    digest: str,
    view_digests: Path | None = None,
    categories: dict[str, Any] | None = None,
) -> None:
    rules = {name: Rule.checked(rule) for name, rule in (categories or {}).items()}
    results = Folders([folder for part in parts for folder in sorted(part.glob("**/"))])
    work, of_topics = parts[0].parents[1] / "collect", [one for name in sections for one in runner(name).PUBLISHED]
    with atomic(tables) as folder, ThreadPoolExecutor(int(os.environ.get("NUMBA_NUM_THREADS", 1))) as pool:
        folder.mkdir()

        def published(table: Table) -> Digests:
            hashed = table.order[0] == "paper" and table in (*_IN_VIEWS, *of_topics)
            return publish(table, results.files(table), folder, work, digest, hashed)

        def summarised() -> None:
            fitted, summaries = results.read(common.FITTED), []
            for kind in (kind for name in sections for kind in topics()[name].kinds):
                own, into = fitted[(fitted["kind"] == kind) & (fitted["base"] != "")], work / f"summary-{kind}"
                inputs = digest, str(seed), json.dumps(digests[common.ERRORS].get(kind)), own.to_json(orient="values")
                remembered(partial(_summarise, folder, own, kind, seed), inputs, into, memo_of(into))
                summaries.append(into)
            for table in _SUMMARIES:
                table.write_chunks([table.read_arrow(Folders(summaries).files(table))], table.path(folder))
            found = {common.GROUP_PAIRS: group_pairs.summed(results.read(common.PAPER_PAIRS))}
            found[common.PARAMETERS] = jackknife.widened(*map(results.read, (common.PARAMETERS, common.ROUND_CHANGES)))
            for name, section in sections.items():
                found |= runner(name).collect(results, topics()[name].settings.checked(section), seed)
                if hasattr(runner(name), "finished"):
                    fitted = runner(name).finished(fitted, found)
            for table, frame in found.items():
                table.write(frame, table.path(folder))
            with atomic(parameters) as files:
                files.mkdir()
                for path, text in finished_files(fitted, Folders([folder]).read(common.REFITS), rules):
                    write_text(files / path, text)

        # Merging is Arrow's work and summing up is Python's, so the two can run side by side.
        digests = {common.ERRORS: published(common.ERRORS)}
        summaries, others = pool.submit(summarised), [*of_topics, *_PUBLISHED[1:]]
        digests |= dict(zip(others, pool.map(published, others), strict=True))
        summaries.result()
    if view_digests:
        entries = (entry for part in parts for entry in read_index(part))
        write_text(view_digests, json.dumps(_of_views(entries, digests, list(sections))))
