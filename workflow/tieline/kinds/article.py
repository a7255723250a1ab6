"""How a kind of data appears in a paper. A kind's module `article` may have a subclass, named as ARTICLE."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from tieline import kinds
from tieline.arrays import Floats
from tieline.data.kinds import Metric
from tieline.data.records import System
from tieline.data.storage import runs
from tieline.data.table import Table, Tables
from tieline.figures import Figure, Run
from tieline.fitting.objective import Objective
from tieline.kinds.base import ActivityKind, DataKind
from tieline.models.model import Model
from tieline.plugins import modules_named
from tieline.typesetting import Column, Sheet, Symbol, as_given

T_HEAD, P_HEAD = Symbol("*T*/K"), Symbol("*P*/kPa")


@dataclass(frozen=True)
class Given:
    """A system with its fractions as they were written, and not yet normalised."""

    system: System
    basis: str  # mass or mole
    first: Floats
    second: Floats
    feed: Floats

    @property
    def symbol(self) -> str:
        return "w" if self.basis == "mass" else "x"


class Entry(NamedTuple):
    """One quantity of a ThermoML block, under the schema's name. A variable has no `group`."""

    name: str
    values: Floats
    phase: str
    uncertainty: Any = np.nan  # standard
    group: str = ""
    component: int | None = None


class Layout(NamedTuple):
    phases: tuple[str, ...]
    entries: list[Entry]
    rows: Any = slice(None)


def fraction_entries(given: Given, fractions: Floats, phase: str, uncertainty: Any, n_set: int) -> list[Entry]:
    """The first `n_set` are variables. The last one is left out if the others give it."""
    is_closed = not (np.abs(fractions.sum(axis=1) - 1) > 1e-12).any()
    group = "CompositionAtPhaseEquilibrium"
    return [
        Entry(f"{given.basis.title()} fraction", fractions[:, i], phase, uncertainty, group * (i >= n_set), i)
        for i in range(fractions.shape[1] - is_closed)
    ]


def fraction_columns(symbol: str, fractions: Floats, group: str = "") -> list[Column]:
    """A binary needs only its first."""
    n, decimals = fractions.shape[1], as_given(fractions)
    shown = range(0 if np.isnan(fractions).all() or n == 1 else 1 if n == 2 else n)
    return [Column(Symbol(f"*{symbol}*_{{{i + 1}}}"), fractions[:, i], decimals, group) for i in shown]


def stated(name: str, values: Floats, unit: str = "") -> list[str]:
    """A standard uncertainty as a footnote gives it, if there is one."""
    if not len(given := values[values > 0]):
        return []
    span = " to ".join(
        dict.fromkeys(np.format_float_positional(one, 2, True, False, "-") for one in (min(given), max(given)))
    )
    return [f"*u*(*{name}*) = {span} {unit}".strip()]


class Article:
    splits: ClassVar[bool] = False  # its points show two liquids, which Wilson's equation cannot give
    what: ClassVar[str] = ""  # the start of its table's caption

    def __init__(self, kind: DataKind[Any, Any]) -> None:
        self.kind = kind

    @property
    def metrics(self) -> Sequence[Metric]:
        """Those in the table of deviations."""
        return self.kind.spec.metrics[:1]

    def objective(self) -> Objective | None:
        return self.kind.objective() if isinstance(self.kind, ActivityKind) else None

    def sloped_k(self, system: System) -> Floats:
        """The temperatures that can fix how an energy depends on T."""
        return system.T_K

    def own_fits(self) -> Tables:
        """Fits that only this kind has."""
        return {}

    def conditions(self, system: System) -> list[Column]:
        found = (T_HEAD, system.T_K), (P_HEAD, system.P_Pa / 1e3)
        return [Column(head, values, as_given(values)) for head, values in found if np.isfinite(values).any()]

    def columns(self, given: Given) -> list[Column]:
        columns = [*self.conditions(given.system), *fraction_columns(given.symbol, given.first)]
        if quantity := self.kind.spec.value:
            values = quantity.per_si * given.system.value
            columns.append(Column(quantity.header.format(given.system.names[0]), values, as_given(values)))
        return columns

    def uncertainties(self, given: Given) -> list[str]:
        if quantity := self.kind.spec.value:
            return stated("value", given.system.uncertainty, quantity.unit)
        return stated(given.symbol, given.system.uncertainty)

    def notes(self, given: Given) -> list[str]:
        return []

    def sheets(self, tables: Tables) -> list[Sheet]:
        """Further tables, from the kind's rows under all models."""
        return []

    def figures(self, system: System, models: Sequence[Model], tables: Tables) -> list[Figure]:
        """The measurements with the curves of `models`. `tables` has their predictions."""
        found: dict[Table, list[Run]] = defaultdict(list)
        for table in (one for one in (self.kind.tables[0], *self.kind.drawn) if one in tables):
            rows = table.sorted(table.checked(tables[table][tables[table]["system"] == system.name]))
            for head, columns in runs(rows, [key for key in ("model", "split") if key in table.columns]):
                found[table].append(Run(head.get("model", ""), head.get("split", "all"), head, columns))
        return self.kind.figures(system, found)

    def thermoml(self, given: Given) -> Iterator[Layout]:
        """Nothing, for a kind that is not written."""
        return iter(())


def article_of(kind: DataKind[Any, Any]) -> Article:
    own = {module.__name__.split(".")[-2]: module.ARTICLE for module in modules_named("article", kinds)}
    return own.get(kind.spec.name, Article)(kind)
