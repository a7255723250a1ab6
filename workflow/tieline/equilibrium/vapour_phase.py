"""The vapour side of y_i phi_i P = x_i gamma_i Psat_i phi_i^sat Poy_i, which knows no activity model.

All but x_i gamma_i is gathered in an effective vapour pressure f_i, so that y_i P = x_i gamma_i f_i. The fugacity
coefficients are those of Soave (1972) without binary parameters, and Poy_i = exp(V_i (P - Psat_i) / (R T)).
A row does without both if a component of its vapour has no critical constants.

Carboxylic acids also pair, by the chemical theory: dimers have the pressure K_i p_i^2, or 2 sqrt(K_i K_j) p_i p_j if
mixed, where p is a monomer's. With s = sum sqrt(K_i) p_i all dimers together have s^2. y counts each as two molecules,
so phi_i has the further factor p_i / (y_i P) = (1 + s^2 / P) / (1 + 2 sqrt(K_i) s).

An ideal vapour has none of this: f_i = Psat_i, the modified Raoult law.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import exp, log, sqrt
from typing import Any, Self

import numpy as np

from tieline.arrays import Floats, Integers
from tieline.compiled import entry, inner
from tieline.constants import GAS_CONSTANT
from tieline.errors import InputError
from tieline.properties.vapour_pressure import MISSING, N_COEFFICIENTS, NONVOLATILE, ln_vapour_pressure
from tieline.properties.volatility import Volatility

VAPOURS = ("srk", "ideal")
_TC, _PC, _OMEGA, _DENSITY = (N_COEFFICIENTS + k for k in range(4))
_LOWEST, _HIGHEST, _REACH, _UNCHECKED, _DIMER_A, _DIMER_B = (_DENSITY + 4 + k for k in range(6))
# The rows of a kernel's scratch array. Soave's A and B are there for one pascal.
_LN_SAT, _LN_FIXED, _ROOT_A, _B, _VOLUME, _ROOT_K, _MONOMERS, _N_WORK_ROWS = range(8)
_DIMER_LIMIT = 0.05


@inner
def _compressibility(a: float, b: float) -> float:
    """The vapour root. The cubic is convex above 1/3, so Newton's method reaches it from 1 if there is one."""
    z = 1.0
    for _ in range(60):
        slope = (3.0 * z - 2.0) * z + a - b - b * b
        step = (((z - 1.0) * z + a - b - b * b) * z - a * b) / slope
        z -= step
        if not (slope > 0.0 and z > 1.0 / 3.0):
            break
        if abs(step) < 1e-8:
            return z
    return np.nan


@inner
def load_pure(constants: Any, shift: Any, temperature_k: float, real: bool, work: Any) -> None:
    for i in range(len(constants)):
        c = constants[i]
        work[_LN_SAT, i] = ln_vapour_pressure(c, temperature_k) + shift[i]
        work[_LN_FIXED, i], work[_ROOT_K, i] = np.nan, 0.0
        p_sat = exp(work[_LN_SAT, i])
        if real and c[_DIMER_B] > 0.0:  # from here on, the saturated vapour's monomers
            work[_ROOT_K, i] = exp(0.5 * (c[_DIMER_A] + c[_DIMER_B] / temperature_k))
            work[_LN_SAT, i] -= log(0.5 + sqrt(0.25 + work[_ROOT_K, i] ** 2 * p_sat))
        if real and c[_OMEGA] == c[_OMEGA]:
            slope, reduced = 0.480 + (1.574 - 0.176 * c[_OMEGA]) * c[_OMEGA], temperature_k / c[_TC]
            root_a = (1.0 + slope * (1.0 - sqrt(reduced))) * sqrt(0.42747 / c[_PC]) / reduced
            work[_ROOT_A, i], work[_B, i] = root_a, 0.08664 / (c[_PC] * reduced)
            power = 1.0 + max(1.0 - temperature_k / c[_DENSITY + 2], 0.0) ** c[_DENSITY + 3]
            work[_VOLUME, i] = c[_DENSITY + 1] ** power / (c[_DENSITY] * GAS_CONSTANT * temperature_k)
            a, b = root_a * root_a * p_sat, work[_B, i] * p_sat
            z = _compressibility(a, b)
            ln_phi = z - 1.0 - log(z - b) - root_a * root_a / work[_B, i] * log(1.0 + b / z)
            work[_LN_FIXED, i] = work[_LN_SAT, i] + ln_phi - work[_VOLUME, i] * p_sat


@inner
def _effective(constants: Any, pressure_pa: float, y: Any, real: bool, work: Any, ln_f: Any) -> float:
    """Fill ln f but for the pairing in this vapour, and return its compressibility."""
    root_a = b = 0.0
    for i in range(len(y)):
        ln_f[i] = work[_LN_SAT, i]
        if real and y[i] > 0.0:
            real = constants[i, _OMEGA] == constants[i, _OMEGA]
            root_a += y[i] * work[_ROOT_A, i]
            b += y[i] * work[_B, i]
    if not real:
        return 1.0
    z = _compressibility(root_a * root_a * pressure_pa, b * pressure_pa)
    repulsion, attraction = log(z - b * pressure_pa), root_a * root_a / b * log(1.0 + b * pressure_pa / z)
    for i in range(len(y)):
        if constants[i, _OMEGA] == constants[i, _OMEGA]:
            size = work[_B, i] / b
            ln_phi = size * (z - 1.0) - repulsion - attraction * (2.0 * work[_ROOT_A, i] / root_a - size)
            ln_f[i] = work[_LN_FIXED, i] + work[_VOLUME, i] * pressure_pa - ln_phi
    return z


@inner
def _root_of_dimers(pressure_pa: float, y: Any, work: Any) -> float:
    """s, from s / (P + s^2) = sum sqrt(K_i) y_i / (1 + 2 sqrt(K_i) s). Newton's method rises to it from 0."""
    s = 0.0
    for _ in range(100):
        total = slope = 0.0
        for i in range(len(y)):
            if work[_ROOT_K, i] > 0.0 and y[i] > 0.0:
                per_monomer = work[_ROOT_K, i] / (1.0 + 2.0 * work[_ROOT_K, i] * s)
                total += y[i] * per_monomer
                slope += 2.0 * y[i] * per_monomer * per_monomer
        step = ((pressure_pa + s * s) * total - s) / (1.0 - 2.0 * s * total + (pressure_pa + s * s) * slope)
        s += step
        if not abs(step) > 1e-13 * s:
            break
    return s


@inner
def _add_pairing(pressure_pa: float, s: float, work: Any, ln_f: Any) -> None:
    if s > 0.0:
        for i in range(len(ln_f)):
            ln_f[i] += log((1.0 + 2.0 * work[_ROOT_K, i] * s) / (1.0 + s * s / pressure_pa))


@inner
def effective(constants: Any, pressure_pa: float, y: Any, real: bool, work: Any, ln_f: Any) -> bool:
    """Fill ln f. False if this vapour would condense. `work` is from `load_pure`."""
    z = _effective(constants, pressure_pa, y, real, work, ln_f)
    _add_pairing(pressure_pa, _root_of_dimers(pressure_pa, y, work), work, ln_f)
    return z == z


@entry
def _effective_rows(
    constants: Floats, mixture: Integers, shift: Floats, real: bool,
    t_k: Floats, p_pa: Floats, y: Floats, work: Floats, ln_f: Floats,
) -> None:  # fmt: skip
    for row in range(len(y)):
        load_pure(constants[mixture[row]], shift[row], t_k[row], real, work)
        effective(constants[mixture[row]], p_pa[row], y[row], real, work, ln_f[row])


@inner
def bubble_point(constants: Any, activity: Any, real: bool, work: Any, y: Any, ln_f: Any) -> float:
    """P, with y and ln f filled in. `work` is from `load_pure`."""
    n, pressure, z = len(y), 0.0, 1.0
    for i in range(n):
        ln_f[i] = work[_LN_SAT, i]
    for iteration in range(200):
        total = moved = s = 0.0
        for i in range(n):
            work[_MONOMERS, i] = activity[i] * exp(ln_f[i]) if activity[i] != 0.0 else 0.0
            total += work[_MONOMERS, i]
            s += work[_ROOT_K, i] * work[_MONOMERS, i]
        total += s * s
        for i in range(n):
            share = work[_MONOMERS, i] * (1.0 + 2.0 * work[_ROOT_K, i] * s) / (total + s * s)
            moved = max(moved, abs(share * total - y[i] * pressure)) if iteration else np.inf
            y[i] = share
        if not 0.0 < total < np.inf or not real or moved < 1e-11 * total:
            _add_pairing(total, s, work, ln_f)
            return total
        # Newton's step: each monomer's pressure goes as the power 1 - Z of the whole.
        pressure = pressure + (total - pressure) / max(z - (1.0 - z) * s * s / total, 0.3)
        z = _effective(constants, pressure, y, real, work, ln_f)
    return np.nan


@entry
def _bubble_rows(
    constants: Floats, mixture: Integers, shift: Floats, real: bool,
    t_k: Floats, activity: Floats, work: Floats, p_pa: Floats, y: Floats, ln_f: Floats,
) -> None:  # fmt: skip
    for row in range(len(activity)):
        load_pure(constants[mixture[row]], shift[row], t_k[row], real, work)
        p_pa[row] = bubble_point(constants[mixture[row]], activity[row], real, work, y[row], ln_f[row])


@entry
def _dimer_rows(root_k: Floats, p_pa: Floats, y: Floats, work: Floats, s: Floats) -> None:
    for row in range(len(y)):
        for i in range(y.shape[1]):
            work[_ROOT_K, i] = root_k[row, i]
        s[row, 0] = _root_of_dimers(p_pa[row], y[row], work)


def new_work(n: int) -> Floats:
    """The kernels' scratch array, for n components."""
    return np.zeros((_N_WORK_ROWS, n))


def _floats(*arrays: Any) -> list[Floats]:
    return [np.array(array, dtype=float, order="C") for array in arrays]


@dataclass(frozen=True)
class Vapours:
    """The pure components of many rows. Row r is `mixtures[mixture[r]]`, and all have equally many components."""

    mixtures: Sequence[Sequence[Volatility]]
    constants: Floats
    mixture: Integers
    shift: Floats  # (m, n), added to ln Psat
    real: bool

    @classmethod
    def of(cls, mixtures: Sequence[Sequence[Volatility]], mixture_of_row: Any, vapour: str, shift: Any = 0.0) -> Self:
        if vapour not in VAPOURS:
            raise InputError(f"vapour must be {' or '.join(map(repr, VAPOURS))}, not {vapour!r}")

        def numbers(one: Volatility) -> tuple[float, ...]:
            curve = one.curve
            critical = (np.nan,) * 3 if curve.coefficients[0] == NONVOLATILE else one.critical
            trust = curve.lowest_k, curve.highest_k, curve.reach_k, curve.unchecked
            return *curve.coefficients, *critical, *one.density, *trust, *one.dimer

        constants = np.array([[numbers(one) for one in mixture] for mixture in mixtures], dtype=float)
        of_row = np.array(mixture_of_row, dtype=np.int64)
        return cls(mixtures, constants, of_row, np.zeros((len(of_row), constants.shape[1])) + shift, vapour == "srk")

    @property
    def arguments(self) -> tuple[Floats, Integers, Floats, bool]:
        """As the kernels take them."""
        return self.constants, self.mixture, self.shift, self.real

    def take(self, rows: Any) -> Self:
        return replace(self, mixture=self.mixture[rows], shift=self.shift[rows])

    def ln_effective(self, temperature_k: Floats, pressure_pa: Floats, y: Floats) -> Floats:
        """ln(f_i / Pa)."""
        ln_f = np.empty(y.shape)
        _effective_rows(*self.arguments, *_floats(temperature_k, pressure_pa, y), new_work(y.shape[1]), ln_f)
        return ln_f

    def ln_saturation(self, temperature_k: Floats) -> Floats:
        """ln(Psat_i / Pa)."""
        return replace(self, real=False).ln_effective(temperature_k, temperature_k, self.shift)

    def bubble(self, temperature_k: Floats, activity: Floats) -> tuple[Floats, Floats, Floats]:
        """P, y and ln f over a liquid with these x_i gamma_i. P is NaN where the vapour would condense."""
        found = np.empty(len(activity)), np.empty(activity.shape), np.empty(activity.shape)
        _bubble_rows(*self.arguments, *_floats(temperature_k, activity), new_work(activity.shape[1]), *found)
        return found

    def response(self, temperature_k: Floats, pressure_pa: Floats, y: Floats) -> tuple[Floats, Floats]:
        """At a bubble point, d(ln P) (m, n) and dy (m, n, n) by each ln(x gamma), with Soave's coefficients held."""
        root_k = np.sqrt(self._dimer_constants(temperature_k)) * self.real
        of_dimers, growth = np.zeros(y.shape), np.ones((len(y), 1))
        by_activity = y[:, :, None] * np.eye(y.shape[1])
        if len(rows := np.flatnonzero(root_k.any(axis=1))):
            s = np.empty((len(rows), 1))
            _dimer_rows(*_floats(root_k[rows], pressure_pa[rows], y[rows]), new_work(y.shape[1]), s)
            growth[rows] += s * s / pressure_pa[rows, None]
            of_dimers[rows] = root_k[rows] * y[rows] / (1 + 2 * root_k[rows] * s)
            molecules_pa = (growth[rows, 0] * pressure_pa[rows])[:, None, None]
            by_activity[rows] += 2 * molecules_pa * of_dimers[rows, :, None] * of_dimers[rows, None]
        return growth * y, by_activity - y[:, :, None] * by_activity.sum(axis=1, keepdims=True)

    def _column(self, column: int) -> Floats:
        return self.constants[self.mixture, :, column]

    @cached_property
    def missing(self) -> Any:
        """(m, n), like the others below."""
        return self._column(0) == MISSING

    @cached_property
    def critical_k(self) -> Floats:
        """Infinite where it is not known."""
        return np.fmin(self._column(_TC), np.inf)

    @cached_property
    def unchecked(self) -> Any:
        return self._column(_UNCHECKED) > 0

    @property
    def reach_k(self) -> Floats:
        return self._column(_REACH)

    @cached_property
    def with_caution(self) -> Any:
        return np.array([[bool(one.curve.caution) for one in mixture] for mixture in self.mixtures])[self.mixture]

    @cached_property
    def is_trusted(self) -> bool:
        """Whether nothing speaks against any of its vapour pressures within its range, or against its vapour."""
        return self.real and not (self.unchecked | self.with_caution).any()

    @cached_property
    def _range_k(self) -> tuple[Floats, Floats]:
        return self._column(_LOWEST), self._column(_HIGHEST)

    def beyond_k(self, temperature_k: Floats) -> Floats:
        """How far each vapour pressure is extrapolated."""
        (lowest_k, highest_k), temperature_k = self._range_k, temperature_k[:, None]
        return np.maximum(np.maximum(lowest_k - temperature_k, temperature_k - highest_k), 0.0)

    @np.errstate(all="ignore")
    def _dimer_constants(self, temperature_k: Floats) -> Floats:
        """K in 1/Pa, and 0 for all but acids."""
        slope_k = self._column(_DIMER_B)
        return np.where(slope_k > 0, np.exp(self._column(_DIMER_A) + slope_k / temperature_k[:, None]), 0.0)

    @np.errstate(all="ignore")
    def dimers(self, temperature_k: Floats, partial_pa: Floats) -> Any:
        """The acids whose dimers an ideal vapour leaves out, where their saturated vapour has over about 5 % of them.

        An acid below a thousandth of the vapour is let pass.
        """
        if self.real:
            return np.zeros(partial_pa.shape, dtype=bool)
        paired = self._dimer_constants(temperature_k) * np.exp(self.ln_saturation(temperature_k)) > _DIMER_LIMIT
        return paired & (partial_pa > 1e-3 * partial_pa.sum(axis=1, keepdims=True))
