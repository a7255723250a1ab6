"""The variables of a fit, and ln gamma with its derivatives as a function of them, for any model."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from tieline.arrays import Floats, Integers
from tieline.compiled import call_evaluate, call_prepare, entry
from tieline.compounds.materials import Material
from tieline.data.points import PointSet
from tieline.errors import InputError
from tieline.models.batch import Batch
from tieline.models.model import Binding, Key, Model, Variable

Components = tuple[Material, ...]
# The kernels are smooth in their parameters, so this forward difference is good to about seven digits.
_STEP = 2e-8


def owner_under(key: str, model: Model, name: str) -> str:
    """The main group or component that the setting `key` names."""
    try:
        return model.owner(name)
    except InputError as error:
        raise InputError(f"In the config's `{key}`: {error}") from None


@dataclass(frozen=True)
class Tunable:
    """A Batch whose packed numbers are linear in theta.

    Mixture s depends on the variables columns[s]. Its k-th adds amount[e] at position[e], for e from
    first_entry[s, k] up to first_entry[s, k + 1].
    """

    batch: Batch
    mixture: Integers  # (m,)
    columns: Integers
    first_entry: Integers
    position: Integers
    amount: Floats
    variable: Integers

    def take(self, rows: Any) -> Self:
        return replace(self, batch=self.batch.take(rows), mixture=self.mixture[rows])

    def at(self, theta: Floats) -> Batch:
        change = np.bincount(self.position, self.amount * theta[self.variable], len(self.batch.packed))
        return replace(self.batch, packed=self.batch.packed + change)

    @property
    def row_columns(self) -> Integers:
        return self.columns[self.mixture]

    def ln_gamma_derivatives(self, theta: Floats, x: Floats) -> Floats:
        """d(ln gamma)/d(theta) at fixed x (m, phases, n): (m, phases, n, k) for `row_columns`. A NaN phase gives 0."""
        found = np.zeros((*x.shape, self.columns.shape[1]))
        tables = self.mixture, self.columns, self.first_entry, self.position, self.amount
        batch = self.at(theta)
        scratch = batch.packed.copy(), np.empty(x.shape), np.empty(x.shape[2])
        _differences(*batch.arguments, *tables, np.array(x, dtype=float, order="C"), found, *scratch)
        return found


@entry
def _differences(
    prepare: int,
    evaluate: int,
    state: Floats,
    packed: Floats,
    offset: Integers,
    n_components: Integers,
    temperature_k: Floats,
    mixture: Integers,
    columns: Integers,
    first_entry: Integers,
    position: Integers,
    amount: Floats,
    x: Floats,
    found: Floats,
    changed: Floats,
    here: Floats,
    moved: Floats,
) -> None:
    (m, n_phases, width), first = x.shape, 0
    while first < m:
        s, stop = mixture[first], first + 1
        while stop < m and mixture[stop] == s and temperature_k[stop] == temperature_k[first]:
            stop += 1
        for k in range(-1, columns.shape[1]):  # -1 is theta itself
            if k >= 0 and columns[s, k] < 0:
                break
            low, high = (first_entry[s, k], first_entry[s, k + 1]) if k >= 0 else (0, 0)
            for e in range(low, high):
                changed[position[e]] += _STEP * amount[e]
            call_prepare(prepare, changed.ctypes.data + 8 * offset[first], temperature_k[first], state.ctypes.data)
            for e in range(low, high):
                changed[position[e]] = packed[position[e]]
            for row in range(first, stop):
                for p in range(n_phases):
                    if np.isnan(x[row, p, 0]):
                        continue
                    at = x.ctypes.data + 8 * (row * n_phases + p) * width
                    call_evaluate(evaluate, state.ctypes.data, at, moved.ctypes.data, 0, 0)
                    for i in range(n_components[row]):
                        if k < 0:
                            here[row, p, i] = moved[i]
                        else:
                            found[row, p, i, k] = (moved[i] - here[row, p, i]) / _STEP
        first = stop


class ParameterSpace:
    """theta = 0 is `model`. Its variables are those that `chosen` takes, of all that the mixtures depend on."""

    def __init__(self, model: Model, mixtures: Iterable[Components], chosen: Callable[[Variable], bool]) -> None:
        self.model = model
        self._bindings: dict[Components, Binding] = {}
        keys = {key for mixture in mixtures for key, _, _ in self.bind(mixture).slots}
        self.variables = [variable for variable in model.variables(keys) if chosen(variable)]
        self._moving: dict[Key, list[tuple[int, float]]] = defaultdict(list)
        for index, variable in enumerate(self.variables):
            for key, amount in variable.change:
                self._moving[key].append((index, amount))

    def bind(self, mixture: Components) -> Binding:
        if mixture not in self._bindings:
            self._bindings[mixture] = self.model.bind(mixture)
        return self._bindings[mixture]

    def values(self, theta: Floats) -> dict[Key, float]:
        """The parameters that the variables move."""
        return {
            key: (self.model.value(key) or 0.0) + sum(amount * float(theta[index]) for index, amount in moving)
            for key, moving in self._moving.items()
        }

    def changes(self, theta: Floats) -> dict[Key, float]:
        """`values`, to the digits that a parameter file holds."""
        return {key: significant(value) for key, value in self.values(theta).items()}

    def model_at(self, theta: Floats) -> Model:
        return self.model.with_values(self.changes(theta))

    def of_points(self, points: PointSet) -> Tunable:
        """A row for each measured point."""
        return self.rows([system.materials for system in points.systems], points.system, points.column("T_K"))

    def leaves_missing(self, mixture: Components) -> bool:
        """Whether the mixture needs a pair that has no value and no variable."""
        free = {one.name for one in self.variables} if self.model.allow_missing_pairs else None
        return free is not None and has_frozen_gap(self.model, mixture, lambda one: one.name in free)

    def at_each(self, mixtures: Sequence[Components], temperatures_k: Sequence[float]) -> tuple[Tunable, Integers]:
        """A row for each mixture at each temperature, and the mixture of each row."""
        of_row = np.repeat(np.arange(len(mixtures)), len(temperatures_k))
        return self.rows(mixtures, of_row, np.tile(temperatures_k, len(mixtures))), of_row

    def rows(self, mixtures: Sequence[Components], mixture_of_row: Any, temperature_k: Any) -> Tunable:
        """Row r is mixtures[mixture_of_row[r]]. Keep rows of one mixture and temperature together, for speed."""
        distinct = {mixture: index for index, mixture in enumerate(dict.fromkeys(mixtures))}
        of_row = np.array([distinct[mixture] for mixture in mixtures])[mixture_of_row]
        bindings = [self.bind(mixture) for mixture in distinct]
        entries, offset = [], 0
        for s, binding in enumerate(bindings):
            for key, position, factor in binding.slots:
                entries += [(s, index, offset + position, factor * by) for index, by in self._moving.get(key, ())]
            offset += len(binding.packed)
        table = np.array(sorted(entries)).reshape(-1, 4)
        owner, variable, position = table[:, :3].T.astype(np.int64, order="C")
        starts = np.flatnonzero(np.diff(owner * len(self.variables) + variable, prepend=-1))
        local = np.arange(len(starts)) - np.searchsorted(owner[starts], owner[starts])
        columns = np.full((len(bindings), local.max(initial=0) + 1), -1)
        first_entry = np.zeros((len(bindings), columns.shape[1] + 1), dtype=np.int64)
        columns[owner[starts], local] = variable[starts]
        first_entry[owner[starts], local + 1] = np.append(starts[1:], len(table))[: len(starts)]
        first_entry[owner[starts], local] = starts
        batch = Batch.of(bindings, of_row, temperature_k)
        return Tunable(batch, of_row, columns, first_entry, position, table[:, 3].copy(), variable)


def is_missing(model: Model, pair: Sequence[str]) -> bool:
    return not any((name, *pair) in model.values for name in model.pair_coefficients)


def has_frozen_gap(model: Model, mixture: Components, chosen: Callable[[Variable], bool]) -> bool:
    """Whether it needs a pair that has no value and is not free. A fit would take that as zero."""
    needed = {key for key, _, _ in model.bind(mixture).slots if len(key) == 3 and key[0] == model.pair_coefficients[0]}
    absent = {key for key in needed if is_missing(model, key[1:])}
    free = {one.owners for one in model.variables(absent) if one.kind != "slope" and chosen(one)}
    return any(key[1:] not in free for key in absent)


def significant(value: float) -> float:
    """To the eight digits that a parameter file holds."""
    return float(f"{value:.8g}")
