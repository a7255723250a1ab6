"""The fit of `consensus`: as a rule, and at once for `tieline consensus`."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tieline.cache import Cache
from tieline.consensus.settings import ConsensusSettings
from tieline.errors import NotCovered
from tieline.files import keep_input
from tieline.pipeline.config import consensus_sections, load_config
from tieline.pipeline.refit import Shards, cached_fit
from tieline.text import read_yaml

if TYPE_CHECKING:
    import pandas as pd

    from tieline.data.records import System
    from tieline.data.table import Tables


def _validated(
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
        return _validated(systems, sections, ConsensusSettings.checked(settings), seed, part)

    cached_fit(points, into, cache, (sections, settings, seed, part), fit)


def fit_sources(sources: Sequence[str], config_file: Path | None, output: Path) -> "pd.DataFrame":
    """Write the parameter file, and return `consensus_scores`."""
    from tieline.consensus.finishing import finished
    from tieline.consensus.tables import SCORES
    from tieline.data.load import load_origins
    from tieline.data.sources import find_origins
    from tieline.data.tables import FITTED, REFITS
    from tieline.fitting.files import finished_documents, write_parameter_file

    config = load_config(read_yaml(config_file), str(config_file)) if config_file else load_config({})
    sections, origins = consensus_sections(config), find_origins(sources)
    keep_input(config_file or "", output, "config")
    for given, _ in (file for origin in origins for file in origin.files if output.exists()):
        keep_input(given, output, "source")
    systems = load_origins(origins, [*sections], exclusions=config.exclude)[0]
    if FITTED not in (tables := _validated(systems, sections, config.consensus, config.seed, (0, 1))):
        raise NotCovered("These sources have no mixture that consensus covers")
    tables = finished(tables)
    for _, document in finished_documents(tables | {REFITS: REFITS.frame()}):
        write_parameter_file(output, document | {"name": output.stem})
    return tables[SCORES]
