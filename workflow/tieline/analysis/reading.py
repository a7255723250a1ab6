"""One paper's systems, with their fractions as they were written."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from tieline.compounds.materials import Material
from tieline.data.kinds import specs
from tieline.data.questions import parted
from tieline.data.readers import read_origin
from tieline.data.records import Block, System
from tieline.errors import InputError
from tieline.kinds.article import Given
from tieline.pipeline import check
from tieline.pipeline.config import Common

_SHOWN_FAULTS = 10


def _as_written(system: System, blocks: Iterable[Block]) -> Given:
    basis = str(system.basis[0])
    phases = [getattr(system, f"{'w' if basis == 'mass' else 'x'}_{phase}").copy() for phase in ("I", "II", "feed")]
    for block in blocks:
        if (block.kind, block.basis, set(block.materials)) != (system.kind, basis, set(system.materials)):
            continue
        order = [block.materials.index(one) for one in system.materials]
        ours, theirs = np.nonzero((system.file == block.file)[:, None] & (system.row[:, None] == block.row))
        for phase, written in zip(phases, (block.first, block.second, block.feed), strict=True):
            values = written[theirs][:, order]
            # One row of a file can hold several points. A phase that was left to closure is as written already.
            same = (np.abs(values - phase[ours]) <= 1.01 * system.closure[ours, None] + 1e-12).all(axis=1)
            phase[ours[same]] = values[same]
    return Given(system, basis, *phases)


def read_paper(path: Path, config: Common) -> tuple[list[Given], list[str]]:
    """Also what was left out. Raises InputError for a fault: a results section must not lack a row in silence."""
    systems, rejected = check.read(path, config)
    rejected += check.tested(path, systems, config)[1]
    told = [
        (one.cause, f"{one.file}{f', row {one.row}' if one.row else ''}: {parted(one.reason)[0]}") for one in rejected
    ]
    if faults := [text for cause, text in told if cause == "fault"]:
        more = [f"and {len(faults) - _SHOWN_FAULTS} more"] * (len(faults) > _SHOWN_FAULTS)
        raise InputError(
            "\n".join(["Mend these faults first; `tieline check` tells how:", *faults[:_SHOWN_FAULTS], *more])
        )
    if len(papers := sorted({system.paper.name for system in systems})) != 1:
        raise InputError(
            f"{path} holds {len(papers)} papers; name the folder of one" if papers else f"{path} holds no data"
        )
    blocks = [block for origin in check._origins(path) for reading in read_origin(origin) for block in reading.blocks]
    given = [_as_written(system, blocks) for system in systems]
    return _with_one_name_each(given), [text for _, text in told]


def _with_one_name_each(given: Sequence[Given]) -> list[Given]:
    """A compound keeps its first name in every table, and an oil is one component, so that pairs can be shared."""
    first: dict[object, Material] = {}

    def shared(one: Material) -> Material:
        return first.setdefault(one.compound or one, replace(one, expand=False))

    # paper.yaml gives vapour pressures and melting data under the names in those tables.
    for system in (one.system for one in given if specs()[one.system.kind].section in one.system.paper.settings):
        for material in system.materials:
            shared(material)

    return [
        replace(one, system=replace(one.system, materials=tuple(map(shared, one.system.materials)))) for one in given
    ]
