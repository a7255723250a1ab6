"""A list of systems with a hash of each, by which a job tells what has changed before it opens any table."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from tieline.files import text_sha256, write_text

if TYPE_CHECKING:
    from tieline.data.records import System

INDEX = "index.json"


class Entry(NamedTuple):
    paper: str
    kind: str
    system: str
    doi: str
    category: str
    fatty: bool
    n_components: int
    n_points: int
    digest: str  # of all that the table `points` holds of it


def entry_of(system: "System") -> Entry:
    paper, digest = system.paper, hashlib.sha256()
    for value in (getattr(system, field.name) for field in fields(system)):
        if hasattr(value, "tobytes"):
            digest.update(repr(value.tolist()).encode() if value.dtype == object else value.tobytes())
        else:
            digest.update(repr([one.json for one in value] if value is system.materials else value).encode())
    labels = paper.name, system.kind, system.name, paper.doi, system.category, system.fatty
    return Entry(*labels, len(system.materials), len(system), digest.hexdigest()[:24])


def digest_of(entries: Iterable[Entry]) -> str:
    """The same in whatever order they come."""
    return text_sha256(sorted(entry.digest for entry in entries))


def write_index(systems: Sequence["System"], folder: Path) -> None:
    write_text(folder / INDEX, json.dumps([entry_of(system) for system in systems]))


def entries_of(rows: Iterable[Sequence[Any]]) -> list[Entry]:
    return [Entry(*row) for row in rows]


def read_index(folder: Path) -> list[Entry]:
    """Of every table of points in or below a folder."""
    return [one for file in sorted(folder.rglob(INDEX)) for one in entries_of(json.loads(file.read_bytes()))]
