"""Know a paper that a fit has seen by its numbers. Without a DOI it has only its folder's name, which may change."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from tieline.data.records import System
from tieline.files import text_sha256


def _of_mixture(system: System) -> str:
    return text_sha256([system.kind, *(material.identity for material in system.materials)])[:6]


def _of_points(system: System) -> list[str]:
    numbers = np.column_stack([system.T_K, system.P_Pa, system.value, system.x_I, system.x_II])
    return [text_sha256(f"{value:.7g}" for value in row)[:6] for row in numbers.tolist()]


def fingerprints(systems: Iterable[System]) -> list[str]:
    """Of each system without a DOI: its mixture, and its first and last point. A fit may have had only some points."""
    own = (system.take([0, -1]) for system in systems if len(system) and not system.paper.doi)
    return sorted({"-".join([_of_mixture(ends), *_of_points(ends)]) for ends in own})


def with_present_names(record: Mapping[str, Any], systems: Iterable[System]) -> dict[str, Any]:
    """A parameter file's `fit`, with the names that its papers have among `systems`."""
    known: dict[str, list[list[str]]] = {}
    for mixture, *points in (str(one).split("-") for one in record.get("fingerprints") or ()):
        known.setdefault(mixture, []).append(points)
    names = set()
    for system in systems if known else ():
        if (wanted := known.get(_of_mixture(system))) and any(map(set(_of_points(system)).issuperset, wanted)):
            names.add(system.paper.name)
    return {**record, "papers": sorted({*map(str, record.get("papers", ())), *names})} if names else dict(record)
