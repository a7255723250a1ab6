"""Blocks and systems to their tables, and back."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from tieline.compounds.materials import Material, from_json
from tieline.data.index import Entry
from tieline.data.records import VLE_UNCERTAINTIES, Block, Paper, Sourced, System
from tieline.data.table import Papers, among, lists, repeated
from tieline.data.tables import POINTS, READINGS, SYSTEMS
from tieline.lazy import pa, pc, pd

_PAPER = {"paper": "name", "doi": "doi", "citation": "citation", "note": "note", "paper_settings": "settings_json"}
_BLOCK_VECTORS = ("row", "T_K", "P_Pa", "value", "uncertainty", *VLE_UNCERTAINTIES)
_BLOCK_MATRICES = ("first", "second", "feed")
_SYSTEM_VECTORS = ("point", "file", "basis", "closure", *_BLOCK_VECTORS)
_SYSTEM_MATRICES = ("x_I", "x_II", "x_feed", "w_I", "w_II", "w_feed")


def materials_text(materials: Iterable[Material]) -> str:
    return "\n".join(material.json for material in materials)


@cache
def materials_of(text: str) -> tuple[Material, ...]:
    return tuple(from_json(line) for line in text.split("\n"))


def _shared_columns(records: Sequence[Any], vectors: Sequence[str], matrices: Sequence[str]) -> dict[str, Any]:
    counts = [len(record) for record in records]
    columns = {name: repeated([getattr(one.paper, field) for one in records], counts) for name, field in _PAPER.items()}
    columns["kind"] = repeated([one.kind for one in records], counts)
    columns["materials"] = repeated([materials_text(one.materials) for one in records], counts)
    columns |= {name: np.concatenate([getattr(one, name) for one in records]) for name in vectors}
    return columns | {name: lists([getattr(one, name) for one in records]) for name in matrices}


def readings_frame(sourced: Sequence[Sourced]) -> pd.DataFrame:
    if not sourced:
        return READINGS.frame()
    sources, origins, blocks = zip(*sourced, strict=True)
    counts = [len(one) for one in blocks]
    columns = _shared_columns(blocks, _BLOCK_VECTORS, _BLOCK_MATRICES)
    columns |= {name: repeated([getattr(one, name) for one in blocks], counts) for name in ("file", "basis")}
    numbers = {"source": np.repeat(sources, counts), "block": np.repeat(np.arange(len(blocks)), counts)}
    return pd.DataFrame(columns | numbers | {"origin": repeated(origins, counts)})


def points_frame(systems: Sequence[System]) -> pd.DataFrame:
    if not systems:
        return POINTS.frame()
    of_row = np.repeat(np.arange(len(systems)), [len(system) for system in systems])
    components = pa.array([system.names for system in systems]).take(of_row)
    columns = _shared_columns(systems, _SYSTEM_VECTORS, _SYSTEM_MATRICES)
    return pd.DataFrame(columns | system_columns(systems) | {"components": pd.arrays.ArrowExtensionArray(components)})


def system_columns(systems: Sequence[System], counts: Any = None) -> dict[str, Any]:
    """paper, system, category and fatty, repeated for each point of each system, or `counts` times."""
    counts = [len(system) for system in systems] if counts is None else counts
    return {
        "paper": repeated([system.paper.name for system in systems], counts),
        "system": repeated([system.name for system in systems], counts),
        "category": repeated([system.category for system in systems], counts),
        "fatty": np.repeat(np.array([system.fatty for system in systems], dtype=bool), counts),
    }


def systems_frame(systems: Iterable[System]) -> pd.DataFrame:
    return SYSTEMS.frame(
        (s.paper.name, s.paper.doi, s.paper.citation, s.kind, s.name, s.category, s.fatty, s.names)
        + (materials_text(s.materials), len(s), s.T_K.min(), s.T_K.max())
        for s in systems
    )


def run_bounds(table: pa.Table, keys: Sequence[str]) -> np.ndarray:
    """Where each run of rows with equal `keys` begins, and then the end. The table has at least one row."""
    changed = np.zeros(len(table) - 1, dtype=bool)
    for key in keys:
        changed |= pc.not_equal(table[key][1:], table[key][:-1]).to_numpy()
    return np.concatenate([[0], np.flatnonzero(changed) + 1, [len(table)]])


def runs(
    table: pa.Table, keys: Sequence[str], texts: Sequence[str] = ()
) -> Iterator[tuple[dict[str, Any], dict[str, np.ndarray]]]:
    """For each run of rows with equal `keys`: its first row's text, and its numbers and `texts` as arrays.

    Lists of numbers come as matrices.
    """
    if not len(table):
        return
    bounds = run_bounds(table, keys)
    constant, vectors, matrices = [], {}, {}
    for field in table.schema:
        column = table[field.name].combine_chunks()
        if field.type == pa.list_(pa.float64()):
            matrices[field.name] = np.array(column.values), column.offsets.to_numpy()
        elif field.name in texts:
            coded = column.dictionary_encode()
            vectors[field.name] = np.array(coded.dictionary.to_pylist(), dtype=object)[coded.indices.to_numpy()]
        elif pa.types.is_floating(field.type) or (pa.types.is_integer(field.type) and field.name not in keys):
            vectors[field.name] = np.array(column)
        else:
            constant.append(field.name)
    heads = table.select(constant).take(bounds[:-1]).to_pylist()
    for head, first, stop in zip(heads, bounds[:-1], bounds[1:], strict=True):
        arrays = {name: values[first:stop] for name, values in vectors.items()}
        for name, (values, offsets) in matrices.items():
            arrays[name] = values[offsets[first] : offsets[stop]].reshape(stop - first, -1)
        yield head, arrays


@cache
def _paper(*fields: str) -> Paper:
    return Paper(*fields)


def read_blocks(paths: Iterable[Path], kinds: Sequence[str], where: Any = None) -> list[Sourced]:
    found, of_kinds = [], among("kind", kinds)
    for head, arrays in runs(
        READINGS.read_arrow(paths, of_kinds if where is None else of_kinds & where), READINGS.order
    ):
        paper, materials = _paper(*(head[name] for name in _PAPER)), materials_of(head["materials"])
        one = Block(paper, head["file"], head["kind"], materials, head["basis"], **arrays)
        found.append((head["source"], head["origin"], one))
    return found


def read_listed(folder: Path, entries: Sequence[Entry]) -> list[System]:
    """Some of the systems in a shard's index."""
    if not entries:
        return []
    wanted, where = {(one.paper, one.kind, one.system) for one in entries}, pc.scalar(True)
    for column in ("paper", "kind", "category"):
        where &= among(column, (getattr(one, column) for one in entries))
    files = sorted(folder.rglob(POINTS.path(folder).name))
    return [one for one in read_systems(files, where) if (one.paper.name, one.kind, one.name) in wanted]


def read_systems(paths: Iterable[Path], where: Any = None, papers: Papers = None) -> list[System]:
    """The systems in files of the `points` table. `where` is an Arrow expression."""
    found, points = [], POINTS.read_arrow(paths, where, papers=papers)
    for head, arrays in runs(points, ("paper", "kind", "system"), ("file", "basis")):
        paper, materials = _paper(*(head[name] for name in _PAPER)), materials_of(head["materials"])
        found.append(System(paper, head["kind"], head["system"], materials, head["category"], head["fatty"], **arrays))
    return found
