"""Read and test one file or paper folder, without the workflow."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from tieline.data.kinds import specs
from tieline.data.load import load_origins
from tieline.data.questions import completed, parted
from tieline.data.records import Rejection, System, in_order, of_kind
from tieline.data.sources import PAPER_FILES, Origin, described_origins, description_beside, entries
from tieline.errors import InputError, did_you_mean
from tieline.pipeline.config import Common, load_config
from tieline.quality.finding import Finding
from tieline.text import read_yaml, to_yaml


def _origins(path: Path) -> list[Origin]:
    if not path.exists():
        beside = [str(other) for other in path.parent.iterdir()] if path.parent.is_dir() else []
        raise InputError(f"{path} is neither a file nor a folder.{did_you_mean(str(path), beside)}")
    return described_origins([str(path) if path.is_absolute() else f"./{path}"])


def description_of(path: Path) -> dict[str, Any]:
    """Its paper.yaml, if it has one that is valid YAML."""
    with suppress(InputError, OSError):
        if file := description_beside(path / "_" if path.is_dir() else path):
            return {key.strip().casefold(): value for key, value in read_yaml(file).items()}
    return {}


def read(
    path: Path, config: Common, described: Mapping[str, Any] | None = None
) -> tuple[list[System], list[Rejection]]:
    """`described` stands in for the paper.yaml."""
    origins = [replace(one, description=to_yaml(described)) if described else one for one in _origins(path)]
    systems, rejected = load_origins(origins, None, config.categories, config.exclude)
    return systems, sorted(rejected, key=lambda one: (one.file, one.row or 0))


def needed(
    path: Path, described: Mapping[str, Any], systems: Sequence[System], rejected: Sequence[Rejection]
) -> dict[str, dict[str, Any]]:
    """By folder, each paper.yaml that the faults ask for."""
    found = {}
    for origin in (one for one in _origins(path) if not one.is_archive):
        own = [one for one in rejected if one.paper == origin.name and parted(one.reason)[1]]
        folder = Path(origin.files[0][0]).parent
        tables = {one.file for one in own} | {
            file for one in systems if one.paper.name == origin.name for file in one.file
        }
        before = description_of(folder) if folder != path and path.is_dir() else described
        n_files = sum(one.name.casefold() not in PAPER_FILES for one in entries(folder)) if before else 0
        if own:
            found[origin.path] = completed(before, own, max(len(tables), n_files))
    return found


def _kinds(systems: Sequence[System], config: Common) -> Iterator[Any]:
    from tieline.kinds.base import kind_of_data

    for name, spec in specs().items():
        if of_kind(systems, name):
            yield kind_of_data(name, getattr(config, spec.section), in_order(systems))


def _tested(systems: Sequence[System], config: Common) -> tuple[list[dict[Any, Any]], list[Rejection]]:
    from tieline.data.tables import QUALITY

    kinds = list(_kinds(systems, config))
    with np.errstate(all="ignore"):
        rows = [dict(zip(QUALITY.columns, row, strict=True)) for kind in kinds for row in kind.tested()]
        return rows, [one._replace(file=f"{one.paper}/{one.file}", row=None) for kind in kinds for one in kind.faults()]


def audit_findings(systems: Sequence[System]) -> list[Finding]:
    """Within and across papers, in one order however the systems come."""
    with np.errstate(all="ignore"):
        found = [one for kind in _kinds(systems, load_config({})) for one in (*kind.compare(), *kind.audit())]
    return sorted(found, key=lambda one: (one.paper, one.kind, one.system, one.point or 0, one.test, one.other_paper))


def verdicts(systems: Sequence[System], config: Common) -> list[dict[Any, Any]]:
    """The rows of the table `quality`."""
    return _tested(systems, config)[0]


def tested(path: Path, systems: Sequence[System], config: Common) -> tuple[list[dict[Any, Any]], list[Rejection]]:
    """The rows of `quality`, and the faults in the topics' sections of paper.yaml."""
    rows, faults = _tested(systems, config)
    if faults and path.is_file() and (beside := description_beside(path)) and not _origins(path)[0].is_archive:
        faults = _tested(read(beside, config)[0], config)[1]  # a section may speak of the paper's other tables
    return rows, faults


def audited(systems: Sequence[System], points: Path | None = None) -> list[Finding]:
    """With `points`, a run's table of that name, the systems are also compared with its other papers."""
    others: list[System] = []
    papers = {system.paper.id for system in systems} | {system.paper.name for system in systems}
    if points:
        from tieline.data.storage import read_systems
        from tieline.data.table import among

        identities = {material.identity for system in systems for material in system.materials}
        for other in read_systems([points], among("kind", (system.kind for system in systems))):
            n_foreign = sum(material.identity not in identities for material in other.materials)
            if not {other.paper.id, other.paper.name} & papers and n_foreign <= specs()[other.kind].two_liquids:
                others.append(other)
    return [finding for finding in audit_findings([*systems, *others]) if finding.paper in papers]
