"""Read and validate some sources at once, for a command or a script that needs no workflow."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

from tieline.data.namesakes import Claim, claims_of, name_collisions
from tieline.data.readers import read_origin
from tieline.data.records import Rejection, Sourced, System
from tieline.data.rules import Exclusion, Rule
from tieline.data.sources import DOWNLOADS, Origin, find_origins
from tieline.data.validation import validate


def load_systems(
    *sources: str | PathLike[str], kinds: Sequence[str] | None = None
) -> tuple[list[System], list[Rejection]]:
    """A named source is downloaded into resources/, unless it is there."""
    return load_origins(find_origins([str(source) for source in sources]), kinds)


def load_origins(
    origins: Iterable[Origin],
    kinds: Sequence[str] | None = None,
    categories: dict[str, Rule] | None = None,
    exclusions: Sequence[Exclusion] = (),
) -> tuple[list[System], list[Rejection]]:
    sourced: list[Sourced] = []
    rejected: list[Rejection] = []
    claims: list[Claim] = []
    origins = list(origins)
    for origin in origins:
        if origin.download:
            from tieline.data.downloads import download

            origin = replace(origin, path=str(Path("resources", DOWNLOADS[origin.download])))
            if not Path(origin.path).exists():
                download(origin.download, Path(origin.path))
        for reading in read_origin(origin):
            sourced += [
                (origin.source, origin.path, one) for one in reading.blocks if kinds is None or one.kind in kinds
            ]
            rejected += reading.rejected
            claims += claims_of(reading.blocks) if origin.is_archive else []
    systems, invalid = validate(sourced, categories, exclusions, name_collisions(origins, claims))
    return systems, [*rejected, *invalid]
