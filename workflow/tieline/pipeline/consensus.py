"""The rule that fits `consensus`."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tieline.cache import Cache
from tieline.consensus.settings import ConsensusSettings
from tieline.pipeline.refit import Shards, cached_fit

if TYPE_CHECKING:
    from tieline.data.records import System
    from tieline.data.table import Tables


def validated(
    systems: Sequence["System"],
    sections: Mapping[str, Any],
    settings: ConsensusSettings,
    seed: int,
    part: Sequence[int],
) -> "Tables":
    from tieline.consensus.validation import validated_fit
    from tieline.kinds.base import kind_of_data

    kinds: list[Any] = [kind_of_data(name, section, systems, seed) for name, section in sections.items()]
    return validated_fit(kinds, settings, seed, (part[0], part[1]))


def consensus(
    points: Path,
    into: Path,
    cache: Cache,
    sections: dict[str, Any],
    settings: dict[str, Any],
    seed: int,
    part: list[int],
) -> None:
    """`sections` has the settings of each kind that takes part."""

    def fit(shards: Shards) -> "Tables":
        from tieline.data.records import in_order
        from tieline.data.storage import read_listed

        systems = in_order(system for shard in shards.items() for system in read_listed(*shard))
        return validated(systems, sections, ConsensusSettings.checked(settings), seed, part)

    cached_fit(points, into, cache, (sections, settings, seed, part), fit)
