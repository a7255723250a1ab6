"""The test `units`: a density, viscosity or pressure that no such liquid can have, and the slip that explains it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from tieline.data.records import Floats, System
from tieline.properties.blend import ATMOSPHERE_PA
from tieline.properties.rough import Rough, rough
from tieline.quality.verdicts import Verdict

_SHOWN = {"density": ("kg/m3", 1.0), "viscosity": ("mPa s", 1e3)}
# For a liquid with no estimate, in SI units.
_ANY_LIQUID = {"density": (200.0, 3500.0), "viscosity": (1e-5, np.inf)}
_HIGHEST_PA, _VACUUM_PA = 2e9, 2e3
# d ln(value)/dP in 1/GPa. Esters have 0.6 to 2 in density and about 10 in viscosity; water's viscosity has none.
_SLOPES = {"density": (0.12, 4.0), "viscosity": (-np.inf, 60.0)}
_SLOPES_OF_ANY_LIQUID = {"density": (0.02, 100.0), "viscosity": (-np.inf, 500.0)}
_SCATTER = {"density": 2e-3, "viscosity": 0.05}  # a smaller change of ln(value) says nothing of the slope
_COMPRESSED_PA = 2e7  # a larger step in P must show in the density
_COOL_K = 400.0


class _Doubt(NamedTuple):
    rows: Any  # a mask
    text: str


def _expected(system: System) -> Rough:
    return rough(system.kind, system.materials, system.x_I, system.T_K, system.P_Pa)


def _misfit(system: System, expected: Rough) -> Floats:
    """Above 1 for a value that is out of bounds."""
    with np.errstate(all="ignore"):
        return np.abs(np.log(system.value / expected.values)) / np.log(expected.factor)


def _times(factor: float) -> str:
    return f"{factor:,.0f} times too large" if factor > 1 else f"{1 / factor:,.0f} times too small"


def _readings(system: System) -> Iterator[tuple[str, System]]:
    """Each slip, and the data with it undone. The commonest come first."""
    hint = {"density": "kg/m3 and g/cm3", "viscosity": "Pa s and mPa s"}[system.kind]
    for factor in (1e3, 1e-3):
        yield f"it is {_times(factor)}, as if {hint} were confused", replace(system, value=system.value / factor)
    for factor in (1e3, 1e6, 10.0):
        yield f"the pressure is {_times(factor)}; check its unit", replace(system, P_Pa=system.P_Pa / factor)
    if system.kind == "density":
        by_mass = system.value * (system.x_I @ system.molar_mass) / 1e3
        yield "it is a molar density in mol/m3", replace(system, value=by_mass)
    for factor in (10.0, 0.1, 100.0, 0.01, 1e6):
        yield f"it is {_times(factor)}; check its unit and decimal point", replace(system, value=system.value / factor)


def _cause(system: System) -> str:
    """The slip that brings the values nearest to their estimate. A later one must do clearly better."""
    best, least = "check the units and the compound", 1.0
    for text, other in _readings(system):
        if (misfit := np.median(_misfit(other, _expected(other)))) < least:
            best, least = f"probably {text}", 0.5 * misfit
    return best


def _values(system: System, expected: Rough) -> Iterator[_Doubt]:
    (unit, scale), (low, high) = _SHOWN[system.kind], _ANY_LIQUID[system.kind]
    if (off := _misfit(system, expected) > 1).any():
        i = off.argmax()
        given = f"{system.kind} = {scale * system.value[i]:.4g} {unit} at {system.T_K[i]:g} K"
        against = f"{expected.source} gives {scale * expected.values[i]:.3g}"
        yield _Doubt(off, f"{given}, where {against}; {_cause(system.take(off))}")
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


def _pressures(system: System, of_esters: bool) -> Iterator[_Doubt]:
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
            (_SLOPES if of_esters else _SLOPES_OF_ANY_LIQUID)[system.kind],
        )
        steep = slope > high and np.median(rise) > _SCATTER[system.kind]
        if steep or (slope < low and np.median(step_pa) > _COMPRESSED_PA):
            found = f"the {system.kind} rises by {slope / 10:.2g} % per MPa, far {'more' if steep else 'less'}"
            cause = f"probably the pressures are too {'small' if steep else 'large'}; check their unit"
            yield _Doubt(every, f"{found} than a liquid's does; {cause}")


def _doubts(system: System) -> Iterator[_Doubt]:
    """At most one for each file, since a unit belongs to a file. A wrong pressure would explain wrong values."""
    for file in dict.fromkeys(system.file):
        own = system.take(rows := system.file == file)
        expected = _expected(own)
        if found := next(_pressures(own, expected.of_esters), None) or next(_values(own, expected), None):
            rows[rows.copy()] = found.rows
            yield _Doubt(rows, found.text)


def with_plausible_units(system: System) -> System:
    """Without the points that fail."""
    return system.take(~np.any([np.zeros(len(system), dtype=bool), *(one.rows for one in _doubts(system))], axis=0))


def unit_verdicts(system: System) -> list[Verdict]:
    """One verdict for the system if all its points fail, and otherwise one for each that does."""
    found = []
    for rows, text in _doubts(system):
        if rows.all():
            return [Verdict("units", "fail", detail=f"{system.file[0]}: {text}")]
        found += [
            Verdict("units", "fail", np.nan, text, int(system.point[i]), system.T_K[i]) for i in rows.nonzero()[0]
        ]
    if not found and np.isnan(_expected(system).values).all():
        return [Verdict("units", "inconclusive", detail="there is no estimate for this liquid to compare with")]
    return found or [Verdict("units", "pass")]
