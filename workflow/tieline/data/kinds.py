"""What is known of each kind of data before any science is loaded. A kind is a folder under kinds/ with a `spec`."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from tieline import kinds
from tieline.plugins import modules_named
from tieline.settings import Settings


@dataclass(frozen=True)
class Metric:
    """Pooled as (sum of |error|^power / number of values)^(1 / power): a mean at 1, a root mean square at 2."""

    name: str  # with its unit, as rmsd_pct
    label: str  # for a reader, as "RMSD, mass %"
    power: int = 1


@dataclass(frozen=True)
class Quantity:
    """The one value that a kind measures beside T, P and the compositions. It is stored in SI units."""

    unit: str
    limits: tuple[float, float]  # a value outside them is a fault
    header: str  # as tieline prints it; {} stands for the first component
    per_si: float = 1.0  # the printed value over the stored one
    symbols: str = ""  # a regular expression for its header without the unit, in lower case
    # Without signs, as "kgm3", each with its factor to SI. A plain number has {"": 1.0}.
    units: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class FitJob:
    """One job of the rule `refit`. It gets the systems that match, and runs again only when they change."""

    name: str
    kinds: Sequence[str]  # the first is the one that runs it
    category: str | None = None  # all
    slow: bool = True  # such jobs start first


def _no_fits(settings: Any, categories: Sequence[str]) -> list[FitJob]:
    return []


@dataclass(frozen=True)
class KindSpec:
    name: str  # that of its folder, and in the column `kind`
    title: str
    points: str  # what its rows are called
    metrics: tuple[Metric, ...]  # models are ranked by the first
    section: str  # its key in the config and in paper.yaml, which kinds may share
    settings: type[Settings]  # of that section
    fit_jobs: Callable[[Any, Sequence[str]], Sequence[FitJob]] = _no_fits  # from its settings and its categories
    position: int = 100  # among the kinds in the report

    value: Quantity | None = None
    temperature_header: str = "T/K"
    # The word after its fractions' headers, if T may be set or measured. `value` then repeats a measured T.
    phase_header: str = ""
    uncertainties: Mapping[str, str] = field(default_factory=dict)  # how each column is told, if it has no `value`
    least_components: int = 1
    two_liquids: bool = False  # a point has phases I and II
    has_vapour: bool = False  # a point needs P, and its paper's pure compounds matter to it
    solute_first: bool = False  # its value is that of the first component
    beside: tuple[str, ...] = ()  # other kinds of the same paper that its tests and figures read

    of_activity_models: bool = True  # else it has models of its own
    binaries_apart: bool = False  # they are a category of their own
    parameters_folder: str = "{kind}-{category}"
    # What a fit by component to this kind alone cannot answer for, a "vapour" or a "split", and why.
    cannot_fix: Mapping[str, str] = field(default_factory=dict)


@cache
def specs() -> dict[str, KindSpec]:
    found = [module.SPEC for module in modules_named("spec", kinds)]
    return {spec.name: spec for spec in sorted(found, key=lambda spec: spec.position)}


def sections() -> dict[str, type[Settings]]:
    """The config's sections, which it also calls topics."""
    return dict(sorted({spec.section: spec.settings for spec in specs().values()}.items()))


def specs_in(names: Collection[str]) -> dict[str, KindSpec]:
    """The kinds of some sections."""
    return {name: spec for name, spec in specs().items() if spec.section in names}
