"""What the vapour side of an equilibrium needs of each compound: from the handbooks in the `chemicals` package, from
the database's own curves, or else from its groups.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from math import exp, log
from pathlib import Path
from typing import Any

import numpy as np

from tieline.compounds.compound import NO_STEREO, Compound
from tieline.compounds.lookup import resolve
from tieline.compounds.materials import Material
from tieline.constants import GAS_CONSTANT
from tieline.errors import InputError, did_you_mean
from tieline.lookups import looked_up
from tieline.models.model import Model
from tieline.properties.dimers import dimer_constants
from tieline.properties.fatty_pressures import blended_curve, estimated_critical, estimated_curve
from tieline.properties.regressed_pressures import regressed_curve
from tieline.properties.vapour_pressure import Curve, antoine, extended, given_curve, wagner

_WATER, _HMF = "7732-18-5", "67-47-0"
_HMF_SLOPE_K = log(170 / 11) / (1 / 390 - 1 / 350)
_HMF_CURVE = Curve(
    "Verevkin et al. (2009), as the ethanol-distillation thesis quotes it",
    extended(log(11) - _HMF_SLOPE_K / 350, _HMF_SLOPE_K),
    350.0,
    390.0,
)
# In order of preference: the table in chemicals.vapor_pressure, its source, and a row as (coefficients, range).
_TABLES: tuple[tuple[str, str, Any], ...] = (
    (
        "Perrys2_8",
        "Perry's handbook, 8th ed., Table 2-8",
        lambda r: (extended(r.C1, r.C2, 0, 0, r.C3, r.C4, r.C5), r.Tmin, r.Tmax),
    ),
    ("VDI_PPDS_3", "VDI Heat Atlas, 2nd ed.", lambda r: (wagner(r.A, r.B, r.C, r.D, r.Tc, r.Pc), r.Tm, r.Tc)),
    (
        "WagnerPoling",
        "Poling et al. (2001), Wagner",
        lambda r: (wagner(r.A, r.B, r.C, r.D, r.Tc, r.Pc), r.Tmin if r.Tmin > 0 else 0.5 * r.Tc, r.Tmax),
    ),
    ("AntoinePoling", "Poling et al. (2001), Antoine", lambda r: (antoine(r.A, r.B, r.C), r.Tmin, r.Tmax)),
    ("WagnerMcGarry", "McGarry (1983)", lambda r: (wagner(r.A, r.B, r.C, r.D, r.Tc, r.Pc, (3, 6)), r.Tmin, r.Tc)),
    ("Landolt_Antoine", "Landolt-Börnstein IV/20", lambda r: (extended(r.A, -r.B, r.C), r.Tmin, r.Tmax)),
)
# Sources agree far better than this between these pressures, and the least slip of units (mmHg for kPa) is 7.5.
_MOST_FACTOR, _COMPARED_PA = 3.0, (1e3, 1e6)
# A curve meets a boiling point if it misses it by less than this, and ends no farther from it than this.
_MEETS_LN_P, _NEAR_K = 0.1, 30.0
_UP_TO_CRITICAL = ("Perry", "VDI", "Poling et al. (2001), Wagner", "McGarry")


@dataclass(frozen=True)
class Volatility:
    name: str
    curve: Curve
    critical: tuple[float, float, float] = (np.nan, np.nan, np.nan)  # Tc in K, Pc in Pa, acentric factor
    # The liquid's density in mol/m3 is A / B^(1 + (1 - T/C)^D), the DIPPR equation 105.
    density: tuple[float, float, float, float] = (np.nan, 1.0, np.inf, 1.0)
    dimer: tuple[float, float] = (0.0, 0.0)  # of an acid: ln(K Pa) = A + B/T

    def molar_volume(self, temperature_k: Any) -> Any:
        """Of the liquid, in m3/mol."""
        a, b, c, d = self.density
        return b ** (1 + np.maximum(1 - temperature_k / c, 0.0) ** d) / a


@cache
def _rows_by_cas() -> list[dict[str, Any]]:
    from chemicals import vapor_pressure

    tables = (getattr(vapor_pressure, f"Psat_data_{name}") for name, _, _ in _TABLES)
    return [{row.Index: row for row in table.itertuples()} for table in tables]


@cache
def _cas_by_skeleton() -> dict[str, list[tuple[str, str]]]:
    # The package's own search by InChIKey first indexes every synonym, which takes 2 s and 200 MB in each job.
    from chemicals.identifiers import ChemicalMetadataDB

    database, found = ChemicalMetadataDB(elements=False, user_dbs=[]), defaultdict(list)
    wanted = {_HMF}.union(*_rows_by_cas())
    for path in sorted(Path(database.main_db).parent.glob("*.tsv"), key=lambda path: path.stat().st_size):
        with path.open(encoding="utf-8") as lines:
            for cells in (line.split("\t", 7) for line in lines):
                if len(cells) == 8 and cells[1] in wanted and "/i" not in cells[5]:
                    wanted.remove(cells[1])
                    found[cells[6][:14]].append((cells[6], cells[1]))
    return found


def cas_number(compound: Compound) -> str | None:
    """That of a compound with a vapour pressure. Unstated stereochemistry matches, but only if one isomer is listed."""
    listed = _cas_by_skeleton().get(compound.skeleton, [])
    exact = [cas for key, cas in listed if key == compound.inchi_key]
    vague = [cas for key, cas in listed if key.endswith(NO_STEREO) or compound.is_vague]
    if exact or len(vague) != 1 or compound.matches("[!0]"):
        ranks = {cas: [cas not in rows for rows in _rows_by_cas()] for cas in exact}
        return min(exact, key=lambda cas: (ranks[cas], cas), default=None)
    return vague[0]


def _curves(cas: str) -> list[Curve]:
    found = [
        Curve(source, *read(rows[cas]))
        for (_, source, read), rows in zip(_TABLES, _rows_by_cas(), strict=True)
        if cas in rows
    ]
    if found and found[-1].source == _TABLES[-1][1]:
        found[-1:] = _vetted(found[-1], cas)
    found = [curve for curve in found if curve.lowest_k <= curve.highest_k]
    return [_HMF_CURVE] if cas == _HMF else _without_strays(found, cas)


@cache
def _boiling_k(cas: str) -> float | None:
    from chemicals.phase_change import Tb, Tb_methods

    return next((Tb(cas, method) for method in Tb_methods(cas) if method != "JOBACK"), None)


@np.errstate(all="ignore")
def _at_boiling_point(curve: Curve, boiling_k: float) -> tuple[float, float]:
    """Its miss in ln P, and how many kelvin it is extrapolated to get there."""
    return abs(curve.ln_pa(boiling_k)[0] - log(101325.0)), float(curve.beyond_k(boiling_k))


def _without_strays(curves: list[Curve], cas: str) -> list[Curve]:
    """The better tables have a few wrong rows too: they miss a boiling point that another curve confirms."""
    if len(curves) < 2 or not (boiling_k := _boiling_k(cas)):
        return curves
    misses = [_at_boiling_point(curve, boiling_k) for curve in curves]
    off = [miss if beyond_k < _NEAR_K else np.nan for miss, beyond_k in misses]
    confirmed = any(one < _MEETS_LN_P for one in off)
    return [curve for curve, own in zip(curves, off, strict=True) if not (confirmed and own > 0.25)]


def _vetted(curve: Curve, cas: str) -> list[Curve]:
    """The machine-readable copy of Landolt-Börnstein has rows that are off by powers of ten. So a curve is dropped if
    its slope breaks Trouton's rule or it misses the measured boiling point, and is `unchecked` unless it meets that.
    """
    ln_top, ln_below = (curve.ln_pa([curve.highest_k, 0.999 * curve.highest_k]) - log(101325.0)).tolist()
    if not (7 < ln_top + (ln_top - ln_below) / 0.001 < 22 and ln_top < log(250)):
        return []
    if not (boiling_k := _boiling_k(cas)):
        return [replace(curve, unchecked=True)]
    off, beyond_k = _at_boiling_point(curve, boiling_k)
    meets = off < _MEETS_LN_P and beyond_k < _NEAR_K
    return [replace(curve, unchecked=not meets)] if off < 0.4 + 0.005 * beyond_k else []


def _critical(cas: str, curves: Sequence[Curve]) -> tuple[float, float, float]:
    """From a curve that ends at the critical point, so that all three agree with it; else from the tables."""
    from chemicals import acentric, critical

    for curve in curves:
        if curve.source.startswith(_UP_TO_CRITICAL):
            tc = curve.coefficients[7] if curve.coefficients[8] else curve.highest_k
            ln_pc, ln_p = curve.ln_pa([tc, 0.7 * tc])
            return tc, exp(ln_pc), (ln_pc - ln_p) / log(10) - 1
    tc, pc = critical.Tc(cas), critical.Pc(cas)
    if cas == _HMF or not tc or not pc or tc < max(curve.highest_k for curve in curves):
        return np.nan, np.nan, np.nan
    omega = (log(pc) - curves[0].ln_pa(0.7 * tc)[0]) / log(10) - 1
    omega = omega if curves[0].beyond_k(0.7 * tc) < curves[0].reach_k else acentric.omega(cas)
    return (tc, pc, omega) if omega is not None and -0.4 < omega < 1.6 else (tc, np.nan, np.nan)


def _density(cas: str, tc: float, pc: float, omega: float) -> tuple[float, float, float, float]:
    from chemicals.volume import rho_data_Perry_8E_105_l as table

    if cas == _WATER:
        return 997.05 / 0.018015, 1.0, np.inf, 1.0
    if cas in table.index:
        a, b, c, d = (float(table.at[cas, f"C{k}"]) for k in range(1, 5))
        return a, b, c, d
    # Rackett's equation, with the compressibility of Yamada and Gunn (1973)
    return pc / (GAS_CONSTANT * tc), 0.29056 - 0.08775 * omega, tc, 2 / 7


def handbook_curves(compound: Compound) -> list[Curve]:
    """The sound ones, best first."""
    return _curves(cas) if (cas := cas_number(compound)) else []


def ln_pressure_error(curve: Curve) -> float:
    """A standard deviation inside its range. The handbooks' curves up to the critical point are the best known."""
    return 0.3 if curve.unchecked else 0.015 if curve.source.startswith(_UP_TO_CRITICAL) else 0.06


def is_first_rate(curve: Curve) -> bool:
    """Landolt-Börnstein's Antoine curves are each of one source and a short range, and the others are evaluated."""
    return curve.source != _TABLES[-1][1]


@cache
@looked_up
def _tabulated(compound: Compound) -> tuple[list[Curve], Volatility]:
    cas, handbooks = cas_number(compound), handbook_curves(compound)
    regressed, estimate = regressed_curve(compound, any(map(is_first_rate, handbooks))), estimated_curve(compound)
    if estimate and not estimate.unchecked:
        curves = [*filter(is_first_rate, handbooks)] or [estimate]
    else:
        curves = handbooks or [*filter(None, [estimate])]
    # The database's curves are shipped only where they are the better ones.
    if not (curves := [regressed] if regressed else curves):
        return [], Volatility("", Curve("no handbook or paper has a sound one, and it is no fatty chain"))
    critical = _critical(cas, handbooks) if cas and handbooks else (np.nan,) * 3
    if estimate and np.isnan(critical).any():
        critical = estimated_critical(compound, curves[0])
    return curves, Volatility("", curves[0], critical, _density(cas or "", *critical))


@cache
def _of_blend(material: Material) -> Volatility:
    """An oil or a fuel, with the bubble pressure of an ideal mixture of its compounds."""
    parts = [_tabulated(part.compound)[1] for part in material.parts]
    if not parts or "fatty" not in material.classes:
        return Volatility(material.name, Curve("it is neither one compound, nor an oil or fuel of known compounds"))
    for part, one in zip(material.parts, parts, strict=True):
        if not one.curve.known:
            return Volatility(material.name, Curve(f"{part.name}, which is in it, has none"))
    shares = np.array([part.mole_fraction for part in material.parts])
    critical = np.array([one.critical for one in parts])
    tc, pc, omega = shares @ np.where(np.isnan(critical), critical[shares.argmax()], critical)
    curve = blended_curve([one.curve for one in parts], shares)
    return Volatility(material.name, curve, (tc, pc, omega), _density("", tc, pc, omega), dimer_constants(material))


def tabulated(material: Material, span_k: tuple[float, float] | None = None) -> Volatility:
    """With the first source, or the one that has to be extrapolated least to reach both ends of `span_k`."""
    if "ionic" in material.classes:
        return Volatility(material.name, Curve("it is a salt or an ionic liquid"))
    if material.compound is None:
        return _of_blend(material)
    curves, found = _tabulated(material.compound)
    curve = found.curve
    if span_k and len(curves) > 1:
        # A few kelvin of a better source's extrapolation do less harm than a change of source.
        curve = min(curves, key=lambda one: max(one.lowest_k - span_k[0], span_k[1] - one.highest_k, 20.0))
    return replace(found, name=material.name, curve=curve, dimer=dimer_constants(material))


def with_curve(tables: Volatility, given: Curve) -> Volatility:
    """With a user's curve. One that is far from a sound table has a slip of units, and is `unchecked`."""
    table = tables.curve
    low_k, high_k = max(table.lowest_k, given.lowest_k), min(table.highest_k, given.highest_k)
    if table.known and not (table.unchecked or table.caution) and low_k < high_k < np.inf:
        probes_k = np.linspace(low_k, high_k, 40)
        ln_table = table.ln_pa(probes_k)
        off = (given.ln_pa(probes_k) - ln_table)[(log(_COMPARED_PA[0]) < ln_table) & (ln_table < log(_COMPARED_PA[1]))]
        if len(off := off[np.isfinite(off)]) and np.median(np.abs(off)) > log(_MOST_FACTOR):
            factor, side = exp(min(abs(np.median(off)), 99)), "above" if np.median(off) > 0 else "below"
            told = f"is {factor:.3g} times {side} that of {table.source}; check its unit, and that T is in kelvin"
            given = replace(given, unchecked=True, caution=told)
    return replace(tables, curve=given)


def own_curves(model: Model) -> dict[Compound, Curve]:
    """Those that its record lists. A set holds only with them, since its gamma has absorbed their error."""
    caution = f"is the one that {model.name} was fitted with, and suits no other model"
    given = model.fit.vapour_pressures
    return {resolve(name): replace(given_curve(curve, name), caution=caution) for name, curve in given.items()}


def as_fitted_with(model: Model, materials: Sequence[Material], found: Sequence[Volatility]) -> list[Volatility]:
    curves = own_curves(model)
    pairs = zip((material.compound for material in materials), found, strict=True)
    return [replace(one, curve=curves[compound]) if compound and compound in curves else one for compound, one in pairs]


def with_given(found: Sequence[Volatility], given: Mapping[str, Any] | None) -> list[Volatility]:
    """`given` maps the names of some of the components to what `given_curve` takes."""
    if not isinstance(given or {}, Mapping):
        raise InputError("vapour_pressures must map components' names to their curves")
    names = [one.name for one in found]
    for name in given or {}:
        if name not in names:
            raise InputError(f"vapour_pressures names {name!r}, which is no component.{did_you_mean(str(name), names)}")
    curves = {name: given_curve(curve, name) for name, curve in (given or {}).items()}
    return [with_curve(one, curves[one.name]) if one.name in curves else one for one in found]
