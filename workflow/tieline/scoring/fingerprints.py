"""Know a paper that a fit has seen by its numbers. A folder's name may change, and a copy may lack the DOI."""

from collections.abc import Iterable

import numpy as np

from tieline.data.records import System
from tieline.files import text_sha256
from tieline.models.record import FitRecord
from tieline.quality.finding import as_printed


def _of_mixture(system: System) -> str:
    return text_sha256([system.kind, *sorted(one.identity if one.compound else "" for one in system.materials)])[:6]


def _of_points(system: System) -> list[str]:
    """As printed and sorted, so that neither a molar mass nor the order of the columns counts."""
    fractions = np.sort(as_printed(system).reshape(len(system), -1), axis=1).round(8) + 0.0
    numbers = np.column_stack([system.T_K, system.P_Pa, system.value, fractions])
    return [text_sha256(f"{value:.8g}" for value in row)[:6] for row in numbers.tolist()]


def fingerprints(systems: Iterable[System]) -> list[str]:
    """Of each system from a folder: its compounds, and its first and last point. A fit may have had only some."""
    own = (system.take([0, -1]) for system in systems if len(system) and system.paper.name != system.paper.doi)
    return sorted({"-".join([_of_mixture(ends), *_of_points(ends)]) for ends in own})


def with_present_names(record: FitRecord, systems: Iterable[System]) -> FitRecord:
    """A parameter file's `fit`, with the names that its papers have among `systems`."""
    known: dict[str, list[list[str]]] = {}
    for mixture, *points in (one.split("-") for one in record.fingerprints):
        known.setdefault(mixture, []).append(points)
    names = set()
    for system in systems if known else ():
        if (wanted := known.get(_of_mixture(system))) and any(map(set(_of_points(system)).issuperset, wanted)):
            names.add(system.paper.name)
    return record.with_papers_of(FitRecord(papers=tuple(names)))
