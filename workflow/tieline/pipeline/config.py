"""The config, defined once. docs/configuration.md explains each key."""

import re
from functools import cache
from typing import Any

from pydantic import Field, create_model, field_validator

from tieline.data.rules import Exclusion, Rule
from tieline.errors import did_you_mean
from tieline.pipeline.topic import topics
from tieline.settings import Settings


class Common(Settings):
    """The keys that belong to no topic. Each topic adds a section under its own name."""

    sources: tuple[str, ...] = Field(default=("raw_data", "thermoml-extract"), min_length=1)
    topics: tuple[str, ...] = Field(default_factory=lambda: tuple(topics()), min_length=1)
    categories: dict[str, Rule] = {}
    exclude: tuple[Exclusion, ...] = ()
    seed: int = Field(default=0, ge=0)
    shards: int = Field(default=4, ge=1, le=1000)
    jobs_per_fit: int = Field(default=1, ge=1, le=100)
    pathvars: dict[str, str] = {}

    @field_validator("sources", "topics", mode="before")
    @classmethod
    def _one_or_several(cls, given: Any) -> Any:
        return (given,) if isinstance(given, str) else given

    @field_validator("topics")
    @classmethod
    def _known_topics(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        for name in names:
            if name not in topics():
                raise ValueError(f"the topics are {', '.join(topics())}.{did_you_mean(name, topics())}")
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
    sections: dict[str, Any] = {name: (topic.settings, topic.settings()) for name, topic in topics().items()}
    return create_model("Config", __base__=Common, **sections)


def load_config(given: Any, where: str = "config") -> Common:
    return _config_class().checked(given, where)
