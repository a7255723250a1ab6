"""The config, defined once. docs/configuration.md explains each key."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import Field, create_model, field_validator

from tieline.consensus.settings import REFIT, ConsensusSettings
from tieline.data.kinds import sections, specs_in
from tieline.data.rules import Exclusion, Rule
from tieline.errors import InputError, TielineError, did_you_mean
from tieline.files import SETS
from tieline.fitting.settings import Validated
from tieline.settings import Settings
from tieline.text import read_yaml


class Common(Settings):
    """The keys that belong to no topic. Each kind of data adds its section."""

    sources: tuple[str, ...] = Field(default=("raw_data", "thermoml-extract"), min_length=1)
    topics: tuple[str, ...] = Field(default_factory=lambda: tuple(sections()), min_length=1)
    categories: dict[str, Rule] = {}
    exclude: tuple[Exclusion, ...] = ()
    seed: int = Field(default=0, ge=0)
    shards: int = Field(default=4, ge=1, le=1000)
    jobs_per_fit: int = Field(default=1, ge=1, le=100)
    consensus: ConsensusSettings = ConsensusSettings()
    pathvars: dict[str, str] = {}

    @field_validator("sources", "topics", mode="before")
    @classmethod
    def _one_or_several(cls, given: Any) -> Any:
        return (given,) if isinstance(given, str) else given

    @field_validator("topics")
    @classmethod
    def _known_topics(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        for name in names:
            if name not in sections():
                raise ValueError(f"the topics are {', '.join(sections())}.{did_you_mean(name, sections())}")
        return tuple(sorted(set(names)))

    @field_validator("categories")
    @classmethod
    def _fit_for_a_folder(cls, categories: dict[str, Rule]) -> dict[str, Rule]:
        for name in categories:
            if not re.fullmatch(r"\w[\w-]{0,59}", name):
                raise ValueError(f"{name!r} names a folder, so it takes only letters, digits, - and _")
        return categories


@cache
def _config_class() -> type[Common]:
    own: dict[str, Any] = {name: (settings, settings()) for name, settings in sections().items()}
    return create_model("Config", __base__=Common, **own)


def load_config(given: Any, where: str = "config") -> Common:
    return _config_class().checked(given, where)


def config_of(workspace: Path) -> Common:
    path = workspace / "config/config.yaml"
    return load_config(read_yaml(path) if path.exists() else {}, str(path))


def listed_models(section: Settings) -> Iterator[tuple[str, str]]:
    """The models that a section names to be scored or refitted, each with its key."""
    for key, value in section:
        if isinstance(value, Validated):
            yield from ((f"{key}.models", name) for name in value.starting_sets)
        elif key.endswith("models"):
            yield from ((key, name) for name in value or ())


def consensus_sections(config: Common) -> dict[str, Any]:
    """The kinds that `consensus` is fitted to, each with its settings but those of other models and their refits."""
    return {
        name: getattr(config, spec.section).model_dump(mode="json", exclude={"models", "refit", "joint", "per_system"})
        for name, spec in specs_in(config.topics).items()
        if spec.of_activity_models and config.consensus.weights.get(name, 1.0)
    }


def check_models(config: Common) -> None:
    """Open them, so that a misspelt one stops a run before its first job."""
    for topic in config.topics:
        section, spec = getattr(config, topic), next(iter(specs_in([topic]).values()))
        if config.consensus.enabled and ("refit.models", "consensus") in listed_models(section):
            raise InputError(
                f"config: {topic}.refit.models: a run fits consensus to all data as {REFIT}. "
                "To refit the shipped one by category under that name, set `consensus: {enabled: false}`."
            )
        # The models take seconds to import, which a config is spared if its names are sure to load.
        sure = {name for _, name in listed_models(spec.settings())}
        sure |= {path.stem for path in SETS.glob("*.yaml") if spec.of_activity_models}
        for key, name in (one for one in listed_models(section) if one[1] not in sure):
            from tieline.kinds.base import kind_of_data

            try:
                kind_of_data(spec.name).load([name])
            except TielineError as error:
                raise type(error)(f"config: {topic}.{key}: {error}") from None
