"""The test `units`: a density, viscosity or pressure that no such liquid can have, and the slip that explains it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from tieline.arrays import Floats
from tieline.compounds.materials import Material
from tieline.data.records import System
from tieline.errors import NotCovered
from tieline.properties.blend import ATMOSPHERE_PA, Blend
from tieline.properties.solvents import critical_temperature
from tieline.quality.verdicts import Verdict

_HIGHEST_PA, _VACUUM_PA = 2e9, 2e3
_COMPRESSED_PA = 2e7  # a larger step in P must show in the density
_COOL_K = 400.0


_HIGHEST_REDUCED_T = 0.8  # nearer to Tc, a liquid depends too much on its pressure


class Rough(NamedTuple):
    values: Floats  # in SI units; NaN where nothing is known
    factor: float  # a true value is within this factor
    source: str
    of_esters: bool = False  # by a model made for this liquid


class Plausible(ABC):
    """What a property of a common liquid can be: enough to tell a wrong unit, and for nothing else. In SI units."""

    unit: str  # as shown
    per_si: float
    confused: str  # two units that differ by a factor of 1,000
    any_liquid: tuple[float, float]  # for a liquid with no estimate
    slopes: tuple[float, float]  # d ln(value)/dP of esters, in 1/GPa
    slopes_of_any: tuple[float, float]
    scatter: float  # a smaller change of ln(value) says nothing of the slope
    tabulated: Callable[[Material, Floats], Floats]  # at ambient pressure

    @abstractmethod
    def of_esters(self, blend: Blend) -> Rough: ...

    @abstractmethod
    def of_oil(self, material: Material, T_K: Floats) -> Floats:
        """For a fatty liquid that the tables lack."""

    @abstractmethod
    def mixed(self, w: Floats, own: Floats, T_K: Floats, P_Pa: Floats) -> Rough:
        """From the components' `own` values at ambient pressure. Pressure acts as on methyl oleate."""

    def other_readings(self, system: System) -> Iterable[tuple[str, System]]:
        return ()

    def _of_one(self, material: Material, T_K: Floats) -> Floats:
        try:
            liquid, values = _HIGHEST_REDUCED_T * critical_temperature(material) > T_K, np.full(len(T_K), np.nan)
            values[liquid] = self.tabulated(material, T_K[liquid])
            return values
        except NotCovered:
            if "fatty" not in material.classes:
                raise
        return self.of_oil(material, T_K)

    def expected(self, system: System) -> Rough:
        T_K, P_Pa = system.T_K, np.where(np.isnan(system.P_Pa), ATMOSPHERE_PA, system.P_Pa)
        with suppress(NotCovered):
            if np.isfinite((found := self.of_esters(Blend.of(system.materials, system.x_I, T_K, P_Pa))).values).any():
                return found
        with suppress(NotCovered), np.errstate(all="ignore"):
            return self.mixed(
                system.w_I, np.column_stack([self._of_one(one, T_K) for one in system.materials]), T_K, P_Pa
            )
        return Rough(np.full(len(T_K), np.nan), np.inf, "")


class _Doubt(NamedTuple):
    rows: Any  # a mask
    text: str


def _misfit(system: System, expected: Rough) -> Floats:
    """Above 1 for a value that is out of bounds."""
    with np.errstate(all="ignore"):
        return np.abs(np.log(system.value / expected.values)) / np.log(expected.factor)


def _times(factor: float) -> str:
    return f"{factor:,.0f} times too large" if factor > 1 else f"{1 / factor:,.0f} times too small"


def _readings(known: Plausible, system: System) -> Iterator[tuple[str, System]]:
    """Each slip, and the data with it undone. The commonest come first."""
    for factor in (1e3, 1e-3):
        yield (
            f"it is {_times(factor)}, as if {known.confused} were confused",
            replace(system, value=system.value / factor),
        )
    for factor in (1e3, 1e6, 10.0):
        yield f"the pressure is {_times(factor)}; check its unit", replace(system, P_Pa=system.P_Pa / factor)
    yield from known.other_readings(system)
    for factor in (10.0, 0.1, 100.0, 0.01, 1e6):
        yield f"it is {_times(factor)}; check its unit and decimal point", replace(system, value=system.value / factor)


def _cause(known: Plausible, system: System) -> str:
    """The slip that brings the values nearest to their estimate. A later one must do clearly better."""
    best, least = "check the units and the compound", 1.0
    for text, other in _readings(known, system):
        if (misfit := np.median(_misfit(other, known.expected(other)))) < least:
            best, least = f"probably {text}", 0.5 * misfit
    return best


def _values(known: Plausible, system: System, expected: Rough) -> Iterator[_Doubt]:
    (unit, scale), (low, high) = (known.unit, known.per_si), known.any_liquid
    if (off := _misfit(system, expected) > 1).any():
        i = off.argmax()
        given = f"{system.kind} = {scale * system.value[i]:.4g} {unit} at {system.T_K[i]:g} K"
        against = f"{expected.source} gives {scale * expected.values[i]:.3g}"
        yield _Doubt(off, f"{given}, where {against}; {_cause(known, system.take(off))}")
    if (off := np.isnan(expected.values) & ((system.value < low) | (system.value > high))).any():
        given = f"{system.kind} = {scale * system.value[off][0]:.4g} {unit}"
        yield _Doubt(off, f"{given} is not that of an ordinary liquid; check its unit")


def _pressure_steps(system: System) -> tuple[Floats, Floats]:
    """The rise in P and in ln(value) from end to end of each cool isotherm of one liquid."""
    own = system.take(np.isfinite(system.P_Pa) & (system.T_K < _COOL_K))
    isotherm = np.unique(np.column_stack([own.T_K.round(1), own.x_I.round(6)]), axis=0, return_inverse=True)[1].ravel()
    order, counts = np.lexsort([own.P_Pa, isotherm]), np.bincount(isotherm)
    first, last = order[counts.cumsum() - counts], order[counts.cumsum() - 1]
    steps = own.P_Pa[last] > 2 * own.P_Pa[first]
    return (own.P_Pa[last] - own.P_Pa[first])[steps], np.log(own.value[last] / own.value[first])[steps]


def _pressures(known: Plausible, system: System, of_esters: bool) -> Iterator[_Doubt]:
    every, P_Pa = np.ones(len(system), dtype=bool), system.P_Pa
    if (off := P_Pa > _HIGHEST_PA).any():
        yield _Doubt(off, f"P = {P_Pa[off].max() / 1e6:.4g} MPa would freeze a liquid; check the unit of pressure")
    if (P_Pa < _VACUUM_PA).all() and not np.ptp(P_Pa):  # a vapour pressure would vary with T
        yield _Doubt(every, f"P = {P_Pa[0]:.4g} Pa is a vacuum; check the unit of pressure")
    if (np.abs(P_Pa / (1e3 * ATMOSPHERE_PA) - 1) < 0.005).all():
        yield _Doubt(
            every, f"P = {P_Pa[0] / 1e6:.6g} MPa is probably the atmosphere's in kPa; check the unit of pressure"
        )
    step_pa, rise = _pressure_steps(system)
    if len(rise):
        slope, (low, high) = (
            np.median(1e9 * rise / step_pa),
            known.slopes if of_esters else known.slopes_of_any,
        )
        steep = slope > high and np.median(rise) > known.scatter
        if steep or (slope < low and np.median(step_pa) > _COMPRESSED_PA):
            found = f"the {system.kind} rises by {slope / 10:.2g} % per MPa, far {'more' if steep else 'less'}"
            cause = f"probably the pressures are too {'small' if steep else 'large'}; check their unit"
            yield _Doubt(every, f"{found} than a liquid's does; {cause}")


def _doubts(known: Plausible, system: System) -> Iterator[_Doubt]:
    """At most one for each file, since a unit belongs to a file. A wrong pressure would explain wrong values."""
    for file in dict.fromkeys(system.file):
        own = system.take(rows := system.file == file)
        expected = known.expected(own)
        if found := next(_pressures(known, own, expected.of_esters), None) or next(_values(known, own, expected), None):
            rows[rows.copy()] = found.rows
            yield _Doubt(rows, found.text)


def with_plausible_units(known: Plausible, system: System) -> System:
    """Without the points that fail."""
    return system.take(
        ~np.any([np.zeros(len(system), dtype=bool), *(one.rows for one in _doubts(known, system))], axis=0)
    )


def unit_verdicts(known: Plausible, system: System) -> list[Verdict]:
    """One verdict for the system if all its points fail, and otherwise one for each that does."""
    found = []
    for rows, text in _doubts(known, system):
        if rows.all():
            return [Verdict("units", "fail", detail=f"{system.file[0]}: {text}")]
        found += [
            Verdict("units", "fail", np.nan, text, int(system.point[i]), system.T_K[i]) for i in rows.nonzero()[0]
        ]
    if not found and np.isnan(known.expected(system).values).all():
        return [Verdict("units", "inconclusive", detail="there is no estimate for this liquid to compare with")]
    return found or [Verdict("units", "pass")]


def plausible(known: Plausible, systems: Iterable[System]) -> list[System]:
    """For a search, which one table in a wrong unit would decide."""
    return [one for system in systems if len(one := with_plausible_units(known, system))]
