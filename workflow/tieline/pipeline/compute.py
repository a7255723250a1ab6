"""The science on one shard: each step hands the systems to their topics."""

import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from tieline.data.index import Entry, read_index
from tieline.data.records import System
from tieline.data.storage import read_listed
from tieline.data.table import Tables, write_folder
from tieline.data.tables.audit import FINDINGS
from tieline.data.tables.common import PAPER_PAIRS
from tieline.files import atomic
from tieline.pipeline.gather import gather
from tieline.pipeline.memo import memo_of
from tieline.pipeline.pieces import in_pieces
from tieline.pipeline.topic import runner, topics

__all__ = ["gather", "predict", "test_quality"]


def _by_topic(
    step: Callable[[Any, list[System], Any], Tables], valid: Path, into: Path, sections: dict[str, Any], key: str
) -> None:
    def make(name: str, entries: list[Entry], folder: Path) -> None:
        settings = topics()[name].settings.checked(sections[name])
        write_folder(step(runner(name), read_listed(valid, entries), settings), folder)

    index = read_index(valid)
    with atomic(into) as folder:
        folder.mkdir()
        for name, section in sections.items():
            own = [entry for entry in index if entry.kind in topics()[name].kinds]
            in_pieces(partial(make, name), own, key + json.dumps(section), folder / name, memo_of(into, name))


def test_quality(valid: Path, into: Path, sections: dict[str, Any], seed: int, digest: str) -> None:
    _by_topic(lambda run, systems, settings: run.test_quality(systems, settings), valid, into, sections, digest)


def predict(valid: Path, into: Path, sections: dict[str, Any], seed: int, digest: str) -> None:
    """Also the audit's tests within one paper, some of which need the models."""

    def step(run: Any, systems: list[System], settings: Any) -> Tables:
        from tieline.quality.audit import own_findings
        from tieline.scoring.group_pairs import group_pairs

        shared = {PAPER_PAIRS: group_pairs(systems), FINDINGS: FINDINGS.frame(own_findings(systems))}
        return run.predict(systems, settings, seed) | shared

    _by_topic(step, valid, into, sections, f"{digest} {seed}")
