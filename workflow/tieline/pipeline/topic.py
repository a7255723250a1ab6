"""What the workflow needs to know of a topic: the kinds of data that share predictions and fits."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from importlib import import_module
from typing import Any

from tieline.data.rules import Rule, categories_of
from tieline.errors import InputError, did_you_mean
from tieline.pipeline import topics as topic_package
from tieline.plugins import modules_of
from tieline.scoring.metrics import Kind
from tieline.settings import Settings


@dataclass(frozen=True)
class FitJob:
    """One job of the rule `refit`. It gets the systems that match, and runs again only when they change."""

    name: str
    kinds: tuple[str, ...]
    category: str | None = None  # all
    fatty: bool | None = None  # both
    pure_points: bool = False  # also the pure compounds that the same papers measured

    @classmethod
    def of(cls, fields: Mapping[str, Any]) -> "FitJob":
        """From `asdict`, after it has been through JSON."""
        return replace(cls(**fields), kinds=tuple(fields["kinds"]))


@dataclass(frozen=True)
class Topic:
    """The TOPIC of a package under pipeline/topics, whose name is its key in the config.

    The Snakefile loads that package, so the heavy part is in its module `run`:

        PUBLISHED                                       its tables of the jobs below that go to results/tables
        test_quality(systems, settings)                 for one shard's systems of its kinds
        predict(systems, settings, seed)                likewise
        refit(job, systems, settings, seed, part)       part (i, n) is the i-th of n jobs that share the work;
                                                        an argument `recall`, if it has one, gets `memo.recalling`
        needed(job, systems, settings)                  optional: which of one shard's systems `refit` can use
        collect(results: Folders, settings, seed)       summaries, from all that the other functions returned
        finished(fitted, summaries)                     optional: the parameter files, with what `collect` found
        fit_directly(systems, settings, models, seed, name)     optional, for `tieline fit`; `models` may be empty

    Each returns Tables. The figures are in the module of the same name under report/topics.
    """

    kinds: Mapping[str, Kind]
    settings: type[Settings]
    fit_jobs: Callable[[Any, dict[str, Rule]], Sequence[FitJob]]  # from its settings and the user's categories


@cache
def topics() -> dict[str, Topic]:
    return {name: module.TOPIC for name, module in modules_of(topic_package).items()}


def kinds() -> dict[str, Kind]:
    return {name: kind for topic in topics().values() for name, kind in topic.kinds.items()}


def kinds_by_topic(names: Sequence[str]) -> dict[str, tuple[str, Kind]]:
    """The kinds of some topics, each with its topic's name."""
    from tieline.data.tables.common import KINDS

    found = {kind: (name, about) for name in names for kind, about in topics()[name].kinds.items()}
    return {kind: found[kind] for kind in KINDS if kind in found}


def runner(topic: str) -> Any:
    return import_module(f"{topic_package.__name__}.{topic}.run")


def jobs_by_category(kinds: tuple[str, ...], wanted: Sequence[str] | None, own: dict[str, Rule]) -> list[FitJob]:
    """One job for each wanted category of the first kind."""
    known = categories_of(kinds[0], own)
    for name in wanted or ():
        if name not in known:
            raise InputError(f"config: {name!r} is not a category of {kinds[0]} data.{did_you_mean(name, known)}")
    return [FitJob(name, kinds, name) for name in known if wanted is None or name in wanted]
