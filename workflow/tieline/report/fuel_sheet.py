"""A fuel's properties as text for a terminal, or as one table for a spreadsheet."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from tieline.arrays import Floats
from tieline.equilibrium.solid.cloud_point import CloudPoint
from tieline.interface.fuel_summary import STANDARDS, Conformity, Entry, Summary
from tieline.output import aligned, csv_text, printable
from tieline.properties.blend import AMBIENT_PA, ATMOSPHERE_PA
from tieline.properties.esters.estimates import LITERATURE
from tieline.properties.sheet.base import known_error

_COLUMNS = ("T/K", "P/MPa", "rho/(kg/m3)", "eta/(mPa s)", "nu/(mm2/s)")
# The field of Constants and the unit of each.
_CONSTANTS = {
    "Tm": ("Tm_K", "K"),
    "Tb": ("Tb_K", "K"),
    "Tc": ("Tc_K", "K"),
    "Pc": ("Pc_bar", "bar"),
    "Vc": ("Vc_cm3_per_mol", "cm3/mol"),
    "omega": ("omega", ""),
}
_NO_ESTIMATE = {LITERATURE: "that of its source", "none": "no method holds for this ester"}
_HEADER = ("quantity", "of", "T/K", "P/MPa", "value", "unit", "method", "known error", "note")
_Row = tuple[Any, ...]  # under _HEADER
_ZERO_CELSIUS_K = 273.15


class _Point(NamedTuple):
    T_K: float
    P_MPa: float
    density: float  # kg/m3
    dynamic: float  # mPa s
    kinematic: float  # mm2/s
    density_notes: list[str]
    viscosity_notes: list[str]

    @property
    def notes(self) -> list[str]:
        return list(dict.fromkeys(self.density_notes + self.viscosity_notes))


def _points(summary: Summary, T_K: Floats, P_Pa: Floats) -> list[_Point]:
    rho, eta = summary.estimates(T_K, P_Pa)
    if isinstance(summary.cloud, CloudPoint) and not summary.sample.material.pure:
        for found in (rho, eta):
            found.doubt(summary.cloud.T > T_K, "below the cloud point", "not_liquid")
    columns = T_K, P_Pa / 1e6, rho.values, 1e3 * eta.values, 1e6 * eta.values / rho.values
    return list(map(_Point._make, zip(*(column.tolist() for column in columns), rho.texts, eta.texts, strict=True)))


def _verdict(check: Conformity, offset: float = 0.0) -> str:
    low, high = check.lowest - offset, check.highest - offset
    limits = f"at most {high:g}" if np.isinf(low) else f"at least {low:g}" if np.isinf(high) else f"{low:g} to {high:g}"
    return f"{limits}: {check.verdict}" + ", but by less than the known error" * check.close


def _marks(texts: Iterable[str]) -> dict[str, str]:
    return {text: f"[{k}]" for k, text in enumerate(dict.fromkeys(filter(None, texts)), start=1)}


def _with_notes(table: str, marks: dict[str, str]) -> str:
    return "\n".join([table, *(f"{mark} {text}" for text, mark in marks.items())])


def _sheet_text(entries: list[Entry]) -> str:
    """Temperatures are in °C, as the standards have them."""
    marks, rows = _marks(entry.found.note for entry in entries), []
    standards = [name for name in STANDARDS if any(name in entry.standards for entry in entries)]
    for one, found, checks in entries:
        offset, unit = (_ZERO_CELSIUS_K, "°C") if one.unit == "K" else (0.0, one.unit)
        value = f"{found.value - offset:{'.2f' if abs(found.value) < 10 or unit == 'MJ/kg' else '.1f'}}"
        verdicts = (_verdict(checks[name], offset) if name in checks else "" for name in standards)
        rows.append((one.label, value.replace("nan", "").rjust(6), unit, marks.get(found.note, ""), *verdicts))
    return _with_notes(aligned(("", " value", "", "", *standards), rows), marks)


def _points_text(points: list[_Point]) -> str:
    def viscosity(value: float) -> str:
        return f"{value:#.4g}".rjust(11) if value == value else ""

    marks = _marks(text for point in points for text in point.notes)
    rows = [
        (*one[:3], viscosity(one.dynamic), viscosity(one.kinematic), " ".join(marks[text] for text in one.notes))
        for one in points
    ]
    return _with_notes(aligned((*_COLUMNS, "notes" * bool(marks)), rows, 5), marks)


def _melting_text(cloud: CloudPoint) -> str:
    data = [
        (one.component, one.T_K, one.T_source, one.enthalpy_J_per_mol / 1e3, one.enthalpy_source)
        for one in cloud.melting
    ]
    return aligned(("melting data", "Tm/K", "source", "dH/(kJ/mol)", "source"), data)


def _constant_error(name: str, method: str) -> str:
    return _NO_ESTIMATE.get(method) or known_error(name, method).text


def _constants_text(summary: Summary) -> str:
    """The melting point is among the melting data, unless a method is named for it."""
    shown = {name: column for name, column in _CONSTANTS.items() if name != "Tm" or name in summary.methods}
    titles, constants = (f"{name}/{unit}".rstrip("/") for name, (_, unit) in shown.items()), summary.constants()
    rows = [
        (
            name,
            share,
            *(getattr(own, field) for field, _ in shown.values()),
            " ".join(map(own.methods.__getitem__, shown)),
        )
        for name, share, own in constants
    ]
    used = dict.fromkeys((name, own.methods[name]) for name in shown for *_, own in constants)
    return "\n".join(
        [
            aligned(("constants", "mass %", *titles, "methods"), rows),
            "Tc, Pc and omega are chosen to give densities, and are not true critical constants.\n",
            aligned(("constant", "method", "known mean error"), [(*one, _constant_error(*one)) for one in used]),
        ]
    )


def as_text(summary: Summary, T_K: Floats, P_Pa: Floats, constants: bool) -> str:
    fuel, entries = summary.sample.material, summary.sheet()
    typical = "\nIts profile is a typical one. Give your own chromatogram for your own fuel." * fuel.assumed
    ethyl = "\nEN 14214 is written for methyl esters only." * bool(summary.sample.ethyl.any())
    methods = [(one.label, found.method, found.error) for one, found, _ in entries if found.value == found.value]
    if (P_Pa > AMBIENT_PA).any():
        methods.append(("density under pressure", *summary.density_method(True)))
        methods.append(("viscosity under pressure", *summary.viscosity_method(True)))
    parts = [
        f"{fuel.name}: {fuel.molar_mass:.2f} g/mol{typical}{ethyl}",
        _sheet_text(entries),
        _points_text(_points(summary, T_K, P_Pa)),
        aligned(("quantity", "method", "known mean error"), [(*row[:2], row[2].text) for row in methods]),
        _melting_text(summary.cloud) if isinstance(summary.cloud, CloudPoint) else "",
        _constants_text(summary) if constants else "",
    ]
    return printable("\n\n".join(filter(None, parts)))


def _row(quantity: str, of: str, value: Any, unit: str, method: str = "", error: str = "", note: str = "") -> _Row:
    """Of a value that has no T and P."""
    return quantity, of, None, None, value, unit, method, error, note


def _sheet_rows(summary: Summary) -> Iterator[_Row]:
    for one, found, checks in summary.sheet():
        at = summary.sample.material.name, one.T_K, one.T_K and ATMOSPHERE_PA / 1e6
        row = *at, found.value, one.unit, found.method, found.error.text
        yield one.label, *row, found.note
        yield from ((f"{standard} {one.label}", *row, _verdict(check)) for standard, check in checks.items())


def _liquid_rows(summary: Summary, points: list[_Point]) -> Iterator[_Row]:
    methods = [(*summary.density_method(high), *summary.viscosity_method(high)) for high in (False, True)]
    for one in points:
        at = summary.sample.material.name, one.T_K, one.P_MPa
        rho_by, rho_error, eta_by, eta_error = methods[one.P_MPa * 1e6 > AMBIENT_PA]
        yield "density", *at, one.density, "kg/m3", rho_by, rho_error.text, "; ".join(one.density_notes)
        yield "dynamic viscosity", *at, one.dynamic, "mPa s", eta_by, eta_error.text, "; ".join(one.viscosity_notes)
        both = f"{eta_by}, {rho_by}"
        yield "kinematic viscosity", *at, one.kinematic, "mm2/s", both, eta_error.text, "; ".join(one.notes)


def _compound_rows(summary: Summary, constants: bool) -> Iterator[_Row]:
    fuel = summary.sample.material
    yield _row("molar mass", fuel.name, fuel.molar_mass, "g/mol", note="typical profile" * fuel.assumed)
    for part, share in zip(fuel.parts, summary.sample.w.tolist(), strict=True):
        yield _row("share", part.name, 100 * share, "mass %")
    for one in summary.cloud.melting if isinstance(summary.cloud, CloudPoint) else ():
        yield _row("Tm for the cloud point", one.component, one.T_K, "K", one.T_source)
        yield _row("enthalpy of fusion", one.component, one.enthalpy_J_per_mol, "J/mol", one.enthalpy_source)
    for ester, _, own in summary.constants() if constants else ():
        for key, (field, unit) in _CONSTANTS.items():
            yield _row(key, ester, getattr(own, field), unit, own.methods[key], _constant_error(key, own.methods[key]))


def as_csv(summary: Summary, T_K: Floats, P_Pa: Floats, constants: bool) -> str:
    """One value a row, each with its method and known error."""
    liquid = _liquid_rows(summary, _points(summary, T_K, P_Pa))
    return csv_text([_HEADER, *_sheet_rows(summary), *liquid, *_compound_rows(summary, constants)])
