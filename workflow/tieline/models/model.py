"""What every activity model offers to the solvers and to the fit."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from tieline.arrays import Floats
from tieline.compiled import EVALUATE, PREPARE, address_of
from tieline.compounds.materials import Material, material
from tieline.diagnostics import doubt
from tieline.errors import NotCovered
from tieline.models.record import FitRecord

# A coefficient and whose it is: ("a", "CH2", "H2O"), ("R", "CH3") or ("exponent",).
Key = tuple[str, ...]

REFERENCE_K = 310.0
# One unit of a slope variable changes a pair's term by 1 over this many kelvin.
SLOPE_SPAN_K = 100.0
_LOWEST_USUAL_K = 150.0


@dataclass(frozen=True)
class Kernel:
    """A model's two compiled functions. Their arguments, but for the temperature and the flag, point to float64.

    prepare(packed, temperature_k, state) does all that does not depend on composition.
    evaluate(state, x, ln_gamma, jacobian, wanted) takes mole fractions, of which any may be 0. If `wanted`, it also
    fills jacobian[i * n + j] = N d(ln gamma_i)/d(n_j). It may use `state` as scratch space.
    """

    prepare: Callable[..., None]
    evaluate: Callable[..., None]

    @cached_property
    def addresses(self) -> tuple[int, int]:
        return address_of(self.prepare, PREPARE), address_of(self.evaluate, EVALUATE)


@dataclass(frozen=True)
class Binding:
    """A model's numbers for one list of components: packed[position] = factor * value, for each slot."""

    kernel: Kernel
    n_components: int
    packed: Floats
    state_size: int
    slots: tuple[tuple[Key, int, float], ...]


@dataclass(frozen=True)
class Variable:
    """A direction in which a fit may move the parameters. One unit is a large but conceivable change."""

    kind: str  # "energy", "slope", or a key's coefficient such as "R"
    owners: tuple[str, ...]
    change: tuple[tuple[Key, float], ...]
    lowest: float = -np.inf
    highest: float = np.inf

    @property
    def name(self) -> str:
        return f"{self.kind}({', '.join(self.owners)})" if self.owners else self.kind


class Packer:
    """Lays out a Binding. A missing parameter is reported, never taken as zero."""

    def __init__(self, model: "Model") -> None:
        self._model = model
        self._packed: list[float] = []
        self._slots: list[tuple[Key, int, float]] = []
        self._missing: dict[str, None] = {}

    def constants(self, numbers: Iterable[float]) -> None:
        self._packed.extend(numbers)

    def copy(self, first: int, constants: Sequence[float]) -> "Packer":
        """With other constants from a position on."""
        other = Packer(self._model)
        other._packed, other._slots, other._missing = self._packed.copy(), self._slots.copy(), self._missing.copy()
        other._packed[first : first + len(constants)] = constants
        return other

    def parameter(self, key: Key, factor: float = 1.0) -> None:
        value = self._model.value(key)
        if value is None:
            self._missing[f"the pair {'/'.join(sorted(key[1:]))}" if len(key) == 3 else " of ".join(key)] = None
        self._slots.append((key, len(self._packed), factor))
        self._packed.append(np.nan if value is None else factor * value)

    def pairs(self, coefficient: str, owners: Sequence[str], factor: float = 1.0, transposed: bool = False) -> None:
        """A square matrix by rows, zero where an owner meets itself."""
        for first in owners:
            for second in owners:
                if first == second:
                    self._packed.append(0.0)
                else:
                    self.parameter((coefficient, second, first) if transposed else (coefficient, first, second), factor)

    def binding(self, kernel: Kernel, n_components: int, state_size: int) -> Binding:
        if self._missing:
            raise NotCovered(f"{self._model.name} has no parameters for {', '.join(self._missing)}")
        return Binding(kernel, n_components, np.array(self._packed, dtype=float), state_size, tuple(self._slots))


@dataclass(frozen=True, eq=False)
class Model(ABC):
    """A family of equations with one set of parameters."""

    name: str
    values: Mapping[Key, float] = field(default_factory=dict, repr=False)
    citation: str = ""
    fit: FitRecord = field(default_factory=FitRecord, repr=False)  # what it was fitted to, from its file
    document: Mapping[str, Any] = field(default_factory=dict, repr=False)  # its parameter file, if it has one
    allow_missing_pairs: bool = False  # only while such pairs are being fitted

    family: ClassVar[str]
    published: ClassVar[tuple[str, ...]] = ()  # the names that `load_published` takes
    # The coefficients of a directed pair. The first is required, and the others default to 0.
    pair_coefficients: ClassVar[tuple[str, ...]] = ("a", "b", "c")
    # Per unit of each variable of a pair, for an energy a + b T + c T^2 in kelvin that is divided by T.
    pair_directions: ClassVar[Mapping[str, Mapping[str, float]]] = {
        "energy": {"a": REFERENCE_K},
        "slope": {"a": -(REFERENCE_K**2) / SLOPE_SPAN_K, "b": REFERENCE_K / SLOPE_SPAN_K},
    }
    # Those of `pair_coefficients` that a fit may also move one by one, in their own units.
    raw_coefficients: ClassVar[tuple[str, ...]] = ()
    # Positive parameters that a fit may move: (unit, lowest, highest), as multiples of the present value.
    scalable: ClassVar[Mapping[str, tuple[float, float, float]]] = {}
    sections: ClassVar[tuple[str, ...]] = ()  # keys of a parameter file that `configured` reads

    @classmethod
    def load_published(cls, name: str) -> Self:
        return cls(name)

    @abstractmethod
    def bind(self, materials: Sequence[Material]) -> Binding:
        """Raises NotCovered, naming the group or pair that is missing."""

    def material(self, component: Any) -> Material:
        return material(component)

    def warn_outside_range(self, temperature_k: Floats) -> None:
        """That of the data which the parameters were fitted to, or those of a set that they were regressed from."""
        low, high = self.fit.temperature_range_k or (_LOWEST_USUAL_K, np.inf)
        if len(temperature_k) == 1 and low <= temperature_k.item() <= high and not self.fit.source_ranges_k:
            return
        spans_k = {self.name: (low, high)}
        for name, span_k in self.fit.source_ranges_k.items():
            spans_k[f"{self.name} is regressed from {name}, which"] = span_k
        for which, (low, high) in spans_k.items():
            if len(outside := temperature_k[(temperature_k < low - 0.5) | (temperature_k > high + 0.5)]):
                why = f"{which} was fitted from {low:g} to {high:g} K" if high < np.inf else "T is in kelvin"
                why += "; T is in kelvin" * bool(outside[0] < _LOWEST_USUAL_K and high < np.inf)
                doubt("outside_fitted_range", f"T = {outside[0]:g} K, but {why}", self.name)
                return

    def configured(self, document: Mapping[str, Any]) -> Self:
        """This model with the family's own `sections` of a parameter file applied."""
        return self

    def owner(self, name: str) -> str:
        """The key of a pair's member as a parameter file names it. Raises InputError if there is none."""
        return name

    def describe(self, values: Mapping[Key, float]) -> dict[str, Any]:
        """The family's own `sections` of a parameter file that sets `values`, none of which belongs to a pair."""
        return {key[0]: value for key, value in values.items()}

    def value(self, key: Key) -> float | None:
        found = self.values.get(key)
        if found is None and len(key) == 3 and key[0] in self.pair_coefficients:
            present = (self.pair_coefficients[0], *key[1:]) in self.values
            return 0.0 if present or self.allow_missing_pairs else None
        return found

    def with_values(self, changed: Mapping[Key, float]) -> Self:
        return replace(self, values={**self.values, **changed})

    @property
    def variable_kinds(self) -> list[str]:
        """What a fit may name under `free`."""
        return [*self.pair_directions, *self.raw_coefficients, *self.scalable]

    def variables(self, keys: Iterable[Key]) -> list[Variable]:
        """Every direction in which the given parameters can be fitted."""
        found = []
        for key in sorted(set(keys)):
            if len(key) == 3 and key[0] == self.pair_coefficients[0]:
                for kind, direction in self.pair_directions.items():
                    change = tuple(((name, *key[1:]), amount) for name, amount in direction.items())
                    found.append(Variable(kind, key[1:], change))
                found += [Variable(name, key[1:], (((name, *key[1:]), 1.0),)) for name in self.raw_coefficients]
            elif key[0] in self.scalable and (present := self.value(key)):
                unit, lowest, highest = self.scalable[key[0]]
                bounds = (lowest - 1) / unit, (highest - 1) / unit
                found.append(Variable(key[0], key[1:], ((key, unit * present),), *bounds))
        return found
