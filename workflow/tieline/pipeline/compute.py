"""The rules that hand validated systems to their kinds."""

import json
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from tieline.cache import Cache
from tieline.data.index import Entry, digest_of, read_index
from tieline.data.kinds import specs, specs_in
from tieline.data.records import System, in_order, of_kind
from tieline.data.storage import read_listed
from tieline.data.table import Tables, merged, write_folder
from tieline.data.tables import FINDINGS, PAPER_PAIRS
from tieline.files import atomic, link_folder, text_sha256
from tieline.kinds.base import DataKind, kind_of_data
from tieline.scoring.group_pairs import group_pairs

Step = Callable[[DataKind[Any, Any]], Tables]


def _tables(step: Step, topic: str, section: Any, systems: Sequence[System], seed: int) -> Tables:
    kinds = (kind_of_data(name, section, systems, seed) for name in specs_in([topic]) if of_kind(systems, name))
    with np.errstate(all="ignore"):
        return merged(map(step, kinds))


def _by_paper(step: Step, valid: Path, into: Path, cache: Cache, sections: dict[str, Any], seed: int) -> None:
    """Redo only the papers that changed. Those with a folder go apart from archives', since they get edited."""

    def make(topic: str, papers: Mapping[str, list[Entry]], keys: list[str], folder: Path) -> None:
        systems = read_listed(valid, [entry for key in keys for entry in papers[key]])
        write_folder(_tables(step, topic, sections[topic], systems, seed), folder)

    groups: dict[tuple[str, bool], dict[str, list[Entry]]] = defaultdict(dict)
    by_paper = defaultdict(list)
    entries = read_index(valid)
    for entry in entries:
        by_paper[specs()[entry.kind].section, entry.doi or entry.paper].append(entry)
    for entry in entries:
        for topic in {spec.section for spec in specs().values() if entry.kind in spec.beside}:
            by_paper.get((topic, entry.doi or entry.paper), []).append(entry)
    settings = {topic: json.dumps([section, seed]) for topic, section in sections.items()}
    for (topic, _), own in by_paper.items():
        groups[topic, own[0].paper == own[0].doi][text_sha256([settings[topic], digest_of(own)])[:24]] = own
    with atomic(into) as folder:
        folder.mkdir()
        for (topic, _), papers in groups.items():
            sizes = {key: sum(entry.n_points for entry in own) for key, own in papers.items()}
            for piece in cache.pieces(sizes, partial(make, topic, papers)):
                link_folder(piece, folder / piece.name)


def test_quality(valid: Path, into: Path, cache: Cache, sections: dict[str, Any], seed: int) -> None:
    """The tests and the audit within each paper."""
    _by_paper(lambda kind: kind.check() | {FINDINGS: FINDINGS.frame(kind.audit())}, valid, into, cache, sections, seed)


def predict(valid: Path, into: Path, cache: Cache, sections: dict[str, Any], seed: int) -> None:
    def step(kind: DataKind[Any, Any]) -> Tables:
        predicted = kind.predict(kind.models(), kind.systems)
        return merged([kind.describe(), predicted, {PAPER_PAIRS: group_pairs(kind.systems)}])

    _by_paper(step, valid, into, cache, sections, seed)


def fit_systems(valid: Path, into: Path, cache: Cache, sections: dict[str, Any], seed: int) -> None:
    _by_paper(lambda kind: kind.fit_systems(), valid, into, cache, sections, seed)


def audit(valid: list[Path], into: Path, cache: Cache, sections: dict[str, Any], seed: int) -> None:
    """Papers are compared only within one kind of data, so a kind whose points are the same is not audited again."""

    def make(name: str, section: Any, shards: Mapping[Path, list[Entry]], folder: Path) -> None:
        systems = in_order(system for shard, entries in shards.items() for system in read_listed(shard, entries))
        kind = kind_of_data(name, section, systems, seed)
        with np.errstate(all="ignore"):
            write_folder(kind.check_across_papers() | {FINDINGS: FINDINGS.frame(kind.compare())}, folder)

    index = {shard: read_index(shard) for shard in valid}
    with atomic(into) as folder:
        folder.mkdir()
        for name, spec in specs_in(sections).items():
            shards = {shard: [one for one in entries if one.kind == name] for shard, entries in index.items()}
            if entries := [one for own in shards.values() for one in own]:
                section = sections[spec.section]
                link_folder(
                    cache.result((section, digest_of(entries)), partial(make, name, section, shards)), folder / name
                )
