"""A fuel's properties as text for a terminal, or as one table for a spreadsheet."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from tieline.arrays import Floats
from tieline.equilibrium.solid.cloud_point import CloudPoint
from tieline.interface.fuel_summary import STANDARD_K, Summary, known_error
from tieline.output import aligned, csv_text, printable
from tieline.properties.blend import AMBIENT_PA, ATMOSPHERE_PA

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
_NO_ESTIMATE = {"literature": "as do Carmo (2014) cites it", "none": "no method holds for this ester"}
_TWO_MELTING_POINTS = (
    "The constants follow do Carmo (2014), or --method; the cloud point takes a measured Tm from any of its sources."
)
_HEADER = ("quantity", "of", "T/K", "P/MPa", "value", "unit", "method", "known error", "note")
_Row = tuple[Any, ...]  # under _HEADER
_Errors = dict[tuple[str, str], str]  # by quantity and method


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


def _points(summary: Summary, T_K: Floats, P_Pa: Floats, cloud: CloudPoint | str) -> list[_Point]:
    rho, eta = summary.estimates(T_K, P_Pa)
    if isinstance(cloud, CloudPoint) and not summary.fuel.pure:
        for found in (rho, eta):
            found.doubt(cloud.T > T_K, "below the cloud point", "not_liquid")
    columns = T_K, P_Pa / 1e6, rho.values, 1e3 * eta.values, 1e6 * eta.values / rho.values
    return list(map(_Point._make, zip(*(column.tolist() for column in columns), rho.texts, eta.texts, strict=True)))


def _assumptions(cloud: CloudPoint) -> str:
    n_pairs = len(cloud.ideal_pairs) + len(cloud.fitted_pairs)
    fitted = ", ".join(" + ".join(pair) for pair in cloud.fitted_pairs)
    pairs = f"; {len(cloud.ideal_pairs)} of {n_pairs} pairs are taken as ideal" if n_pairs else ""
    return f"{cloud.solid} crystallises first{pairs}" + (f", all but {fitted}" if fitted and cloud.ideal_pairs else "")


def _cloud_error(summary: Summary, cloud: CloudPoint) -> str:
    return "that of its melting point" if summary.fuel.pure else known_error("cloud point", cloud.model).text


def _methods(summary: Summary, compressed: bool) -> Iterator[tuple[str, str, str]]:
    model = summary.density_model.name
    yield "density", model, summary.density_error.text
    if compressed:
        yield "density under pressure", model, known_error("compressed density", model).text
    yield "viscosity", summary.viscosity_model, known_error("viscosity", summary.viscosity_model).text
    for name in _CONSTANTS:
        for method in dict.fromkeys(own.methods[name] for *_, own in summary.constants()):
            yield name, method, _NO_ESTIMATE.get(method) or known_error(name, method).text


def _other_melting_points(summary: Summary, cloud: CloudPoint | str) -> dict[str, float]:
    """Those of the cloud point that differ from the one among the ester's constants."""
    used = {one.component: one.T_K for one in cloud.melting} if isinstance(cloud, CloudPoint) else {}
    shown = {name: own.Tm_K for name, _, own in summary.constants()}
    return {name: T_K for name, T_K in used.items() if abs(T_K - shown.get(name, T_K)) > 0.005}


def _points_text(points: list[_Point]) -> str:
    def viscosity(value: float) -> str:
        return f"{value:#.4g}".rjust(11) if value == value else ""

    texts = dict.fromkeys(text for point in points for text in point.notes)
    marks = {text: f"[{k}]" for k, text in enumerate(texts, start=1)}
    rows = [
        (*one[:3], viscosity(one.dynamic), viscosity(one.kinematic), " ".join(marks[text] for text in one.notes))
        for one in points
    ]
    table = aligned((*_COLUMNS, "notes" * bool(marks)), rows, 5)
    return "\n".join([table, *(f"{mark} {text}" for text, mark in marks.items())])


def _cloud_text(cloud: CloudPoint | str) -> str:
    if not isinstance(cloud, CloudPoint):
        return f"Cloud point: unknown. {cloud}"
    data = [
        (one.component, one.T_K, one.T_source, one.enthalpy_J_per_mol / 1e3, one.enthalpy_source)
        for one in cloud.melting
    ]
    table = aligned(("melting data", "Tm/K", "source", "dH/(kJ/mol)", "source"), data)
    return f"Cloud point: {cloud.T:.1f} K ({cloud.T - 273.15:.1f} °C); {_assumptions(cloud)}.\n{table}"


def _constants_text(summary: Summary, cloud: CloudPoint | str) -> str:
    titles = (f"{name}/{unit}".rstrip("/") for name, (_, unit) in _CONSTANTS.items())
    rows = [
        (name, share, *(getattr(own, field) for field, _ in _CONSTANTS.values()), " ".join(own.methods.values()))
        for name, share, own in summary.constants()
    ]
    lines = [
        aligned(("constants", "mass %", *titles, "methods"), rows),
        "Tc, Pc and omega are chosen to give densities, and are not true critical constants.",
    ]
    if others := _other_melting_points(summary, cloud):
        lines += [f"Tm is not the cloud point's for {', '.join(others)}.", _TWO_MELTING_POINTS]
    return "\n".join(lines)


def as_text(summary: Summary, T_K: Floats, P_Pa: Floats) -> str:
    fuel, cloud = summary.fuel, summary.cloud_point()
    typical = "\nIts profile is a typical one. Give your own chromatogram for your own fuel." * fuel.assumed
    limits = [
        (one.quantity, one.value, f"{one.limits[0]:g} to {one.limits[1]:g}", one.verdict) for one in summary.en_14214()
    ]
    methods = list(_methods(summary, bool((P_Pa > AMBIENT_PA).any())))
    methods += [("cloud point", cloud.model, _cloud_error(summary, cloud))] if isinstance(cloud, CloudPoint) else []
    parts = [
        f"{fuel.name}: {fuel.molar_mass:.2f} g/mol{typical}",
        _points_text(_points(summary, T_K, P_Pa, cloud)),
        aligned(("EN 14214 (for methyl esters)", "value", "limits", ""), limits),
        _cloud_text(cloud),
        _constants_text(summary, cloud),
        aligned(("quantity", "method", "known mean error"), methods),
    ]
    return printable("\n\n".join(parts))


def _row(quantity: str, of: str, value: Any, unit: str, method: str = "", error: str = "", note: str = "") -> _Row:
    """Of a value that has no T and P."""
    return quantity, of, None, None, value, unit, method, error, note


def _liquid_rows(summary: Summary, points: list[_Point], errors: _Errors) -> Iterator[_Row]:
    name, rho_by, eta_by = summary.fuel.name, summary.density_model.name, summary.viscosity_model
    eta_error = errors["viscosity", eta_by]
    for one in points:
        at = name, one.T_K, one.P_MPa
        rho_error = errors["density under pressure" if one.P_MPa * 1e6 > AMBIENT_PA else "density", rho_by]
        yield "density", *at, one.density, "kg/m3", rho_by, rho_error, "; ".join(one.density_notes)
        yield "dynamic viscosity", *at, one.dynamic, "mPa s", eta_by, eta_error, "; ".join(one.viscosity_notes)
        yield "kinematic viscosity", *at, one.kinematic, "mm2/s", f"{eta_by}, {rho_by}", eta_error, "; ".join(one.notes)
    methods = (rho_by, errors["density", rho_by]), (eta_by, eta_error)
    for check, T_K, method in zip(summary.en_14214(), STANDARD_K, methods, strict=True):
        quantity, unit = check.quantity.split(", ")
        verdict = f"{check.limits[0]:g} to {check.limits[1]:g}: {check.verdict}"
        yield f"EN 14214 {quantity}", name, T_K, ATMOSPHERE_PA / 1e6, check.value, unit, *method, verdict


def _cloud_rows(summary: Summary, cloud: CloudPoint | str) -> Iterator[_Row]:
    name = summary.fuel.name
    if not isinstance(cloud, CloudPoint):
        yield _row("cloud point", name, None, "K", note=cloud)
        return
    yield _row("cloud point", name, cloud.T, "K", cloud.model, _cloud_error(summary, cloud), _assumptions(cloud))
    for one in cloud.melting:
        yield _row("Tm for the cloud point", one.component, one.T_K, "K", one.T_source)
        yield _row("enthalpy of fusion", one.component, one.enthalpy_J_per_mol, "J/mol", one.enthalpy_source)


def _constant_rows(summary: Summary, cloud: CloudPoint | str, errors: _Errors) -> Iterator[_Row]:
    fuel, others = summary.fuel, _other_melting_points(summary, cloud)
    yield _row("molar mass", fuel.name, fuel.molar_mass, "g/mol", note="typical profile" * fuel.assumed)
    for ester, share, own in summary.constants():
        yield _row("share", ester, share, "mass %")
        for key, (field, unit) in _CONSTANTS.items():
            differs = key == "Tm" and ester in others
            note = f"The cloud point uses {others[ester]:.2f} K. {_TWO_MELTING_POINTS}" if differs else ""
            yield _row(key, ester, getattr(own, field), unit, own.methods[key], errors[key, own.methods[key]], note)


def as_csv(summary: Summary, T_K: Floats, P_Pa: Floats) -> str:
    """One value a row, each with its method and known error."""
    cloud = summary.cloud_point()
    errors = {(quantity, method): error for quantity, method, error in _methods(summary, True)}
    liquid = _liquid_rows(summary, _points(summary, T_K, P_Pa, cloud), errors)
    return csv_text([_HEADER, *liquid, *_cloud_rows(summary, cloud), *_constant_rows(summary, cloud, errors)])
