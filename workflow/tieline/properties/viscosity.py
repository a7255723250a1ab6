"""The viscosity of fatty esters and their blends (do Carmo 2014, chapter 4). T is in K and viscosity in Pa s."""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from tieline.arrays import Floats
from tieline.compounds.chains import ESTERS, Chain
from tieline.errors import InputError, NotCovered, did_you_mean
from tieline.properties.blend import AMBIENT_PA, Blend, Estimate, R, checked, rackett_z
from tieline.properties.esters.estimates import estimate
from tieline.properties.esters.groups import groups, molar_mass
from tieline.properties.tables import constants_of, rows_of
from tieline.properties.vtf import Vtf, fit_vtf

MODELS = ("ceriani", "one-fluid", "two-fluid")
DEFAULT = "ceriani"
_CERIANI_LOWEST_K = 278.0
_TESTED_K = (278.0, 373.15)
_CURVE_MARGIN_K = 20.0
_CURVE_K = np.arange(293.15, 374, 5.0)
# The esters for which `thermo` has a correlation of measurements: its CAS number and that correlation.
_CORRELATED = {
    code: (cas, "REFPROP_FIT" if code.startswith("M") else "VISWANATH_NATARAJAN_3")
    for code, cas in {
        "ME-C16:0": "112-39-0",
        "ME-C18:0": "112-61-8",
        "ME-C18:1": "112-62-9",
        "ME-C18:2": "112-63-0",
        "ME-C18:3": "301-00-8",
        "EE-C12:0": "106-33-2",
        "EE-C14:0": "124-06-1",
        "EE-C16:0": "628-97-7",
        "EE-C18:0": "111-61-5",
    }.items()
}


class Reference(NamedTuple):
    ester: Chain
    curve: Vtf


def ester(head_carbons: int, carbons: int, double_bonds: int = 0) -> Chain:
    return Chain(ESTERS[head_carbons - 1], carbons, double_bonds, 0, head_carbons)


def _ln_ceriani(chain: Chain, T_K: Floats) -> Floats:
    """ln(eta / mPa s) = A1 + B1/(T + C1) + M (A2 + B2/(T + C2)) + (f0 + f1 n) q(T) + s0 + s1 a.

    A1 to C2 are sums over the groups, n counts all carbons and a those of the alcohol. q has a pole at 273.5 K.
    """
    if chain.hydroxyls:
        raise NotCovered(f"ceriani has no constants for the group CH, which the hydroxy ester {chain.code} needs")
    counts, f, q = groups(chain), constants_of("ceriani_ester"), constants_of("ceriani_q")
    a1, b1, c1, a2, b2, c2 = (
        sum(counts[row["group"]] * float(row[key]) for row in rows_of("ceriani"))
        for key in ("A1", "B1", "C1", "A2", "B2", "C2")
    )
    of_groups = a1 + b1 / (T_K + c1) + molar_mass(chain) * (a2 + b2 / (T_K + c2))
    correction = (f["f0"] + f["f1"] * chain.all_carbons) * (q["alpha"] + q["beta"] / (T_K + q["gamma"]))
    return of_groups + correction + f["s0"] + f["s1"] * chain.head_carbons


@cache
def reference(chain: Chain, estimated: bool = False) -> Reference:
    """A VTF curve through a correlation of measurements or, if there is none or `estimated`, through Ceriani's model.

    Ceriani's itself would not do, since the scaled temperature can land on its pole.
    """
    if estimated or chain.code not in _CORRELATED:
        return Reference(chain, fit_vtf(_CURVE_K, 1e-3 * np.exp(_ln_ceriani(chain, _CURVE_K)), "estimated by Ceriani"))
    from thermo import ViscosityLiquid

    cas, method = _CORRELATED[chain.code]
    correlation = ViscosityLiquid(CASRN=cas)
    low, high = correlation.T_limits[method]
    temperature_k = _CURVE_K[(low <= _CURVE_K) & (high >= _CURVE_K)]
    values = [correlation.calculate(one, method) for one in temperature_k]
    return Reference(chain, fit_vtf(temperature_k, values, f"{method} in thermo"))


def usual_references(blend: Blend, model: str) -> list[Chain]:
    """The thesis's, with the alcohol of most of the blend."""
    head = 1 if (blend.mean("head_carbons") - 1.5).sum() <= 0 else 2
    saturated = blend.pure and not blend.chains[0].double_bonds
    both = [ester(head, 12), ester(head, 18, 0 if saturated else 1)]
    return both if model == "two-fluid" else [both[0] if saturated else both[1]]


def pseudo_critical(blend: Blend, as_thesis: bool = False) -> tuple[Floats, Floats]:
    """Tc in K and Pc in bar of each row, as one component.

    A blend's Pc = Z R Tc/Vc does not reduce to that of a pure ester, so under the same references a blend of one ester
    comes out about 6 % more viscous than the ester, as in the thesis.
    """
    c, x = blend.critical(as_thesis), blend.x
    if blend.pure:
        return x @ c.Tc, x @ c.Pc
    volume, temperature = c.crossed()
    Vc = ((x @ volume) * x).sum(axis=1)
    Tc = ((x @ (volume**0.25 * temperature)) * x).sum(axis=1) / Vc**0.25
    return Tc, (x @ rackett_z(c.omega)) * R * Tc / Vc


def _share(blend: Blend, references: Sequence[Reference], as_thesis: bool) -> Any:
    """K: 0 at the first reference fluid and 1 at the second, by omega for a pure ester and by M for a blend."""
    if len(references) < 2:
        return 0.0
    own = [estimate(one.ester, as_thesis) for one in references]
    first, second = (k.omega if blend.pure else k.M_g_per_mol for k in own)
    if first == second:
        raise InputError("The two reference fluids must differ in size")
    return ((blend.critical(as_thesis).omega if blend.pure else blend.molar_mass) - first) / (second - first)


def corresponding_states(blend: Blend, references: Sequence[Reference], as_thesis: bool = False) -> Floats:
    """eta = e r1 (r2/r1)^K, with e = M^1/2 Tc^-1/6 Pc^2/3 and r_j = eta_j(T Tc_j/Tc) / e_j. With one fluid, K = 0."""
    Tc, Pc = pseudo_critical(blend, as_thesis)

    def scale(M: Any, Tc: Any, Pc: Any) -> Any:
        return M**0.5 * Tc ** (-1 / 6) * Pc ** (2 / 3)

    own = [estimate(one.ester, as_thesis) for one in references]
    reduced = [
        one.curve(blend.T_K * k.Tc_K / Tc) / scale(k.M_g_per_mol, k.Tc_K, k.Pc_bar)
        for one, k in zip(references, own, strict=True)
    ]
    share = _share(blend, references, as_thesis)
    return scale(blend.molar_mass, Tc, Pc) * reduced[0] * (reduced[-1] / reduced[0]) ** share


def pressure_ratio(T_K: Floats, P_Pa: Floats) -> Floats:
    """exp(1.2 (P - 0.1) / T^0.84), with P in MPa (Freitas et al. 2014)."""
    c = constants_of("viscosity_pressure")
    return np.exp(c["a"] * (P_Pa / 1e6 - 0.1) / T_K ** c["b"])


def pressure_factor(blend: Blend) -> Floats:
    return pressure_ratio(blend.T_K, blend.P_Pa)


def _by_ceriani(blend: Blend) -> Estimate:
    ln_eta = np.column_stack([_ln_ceriani(chain, blend.T_K) for chain in blend.chains])
    found = checked(1e-3 * np.exp((blend.x * ln_eta).sum(axis=1)) * pressure_factor(blend), blend)
    found.refuse(blend.T_K < _CERIANI_LOWEST_K, "ceriani has a pole at 273.5 K, and holds only from 278 K")
    return found


def _by_references(blend: Blend, model: str, references: Sequence[Reference], as_thesis: bool) -> Estimate:
    found = checked(corresponding_states(blend, references, as_thesis) * pressure_factor(blend), blend)
    found.refuse(blend.mean("hydroxyls") > 0, f"{model} does not know hydroxyl groups")
    found.refuse(~np.isfinite(found.values), "T is at or below the pole of a reference fluid's curve")
    far = np.abs(_share(blend, references, as_thesis) - 0.5) > 1.5
    found.doubt(far, "it is farther in size from both reference fluids than they are from each other")
    reduced = blend.T_K / pseudo_critical(blend, as_thesis)[0]
    for chain, curve in references:
        T_K, (low, high) = reduced * estimate(chain, as_thesis).Tc_K, (curve.T_min_K, curve.T_max_K)
        beyond = np.maximum(low - T_K, T_K - high) > _CURVE_MARGIN_K
        found.doubt(
            beyond,
            f"the curve of the reference {chain.code} is used far outside its {low:g} to {high:g} K",
            "outside_fitted_range",
        )
        if not chain.hydroxyls and high > _CERIANI_LOWEST_K:
            ratio = (1e3 * curve([high]) / np.exp(_ln_ceriani(chain, np.array([high])))).item()
            found.doubt(
                not 1 / 3 < ratio < 3, f"the curve of {chain.code} is {ratio:.3g} times Ceriani's; it must be in Pa s"
            )
    return found


def estimate_viscosity(
    blend: Blend, model: str = DEFAULT, references: Sequence[Reference] | None = None, as_thesis: bool = False
) -> Estimate:
    """Under `ceriani`, ln eta adds by moles."""
    if model not in MODELS:
        raise InputError(
            f"The viscosity models are {', '.join(MODELS)}, not {model!r}.{did_you_mean(str(model), MODELS)}"
        )
    if references is not None and len(references) != MODELS.index(model):
        raise InputError(f"{model} takes {MODELS.index(model)} reference fluid(s), not {len(references)}")
    blend.only_esters(model)
    with np.errstate(all="ignore"):
        if model == "ceriani":
            found = _by_ceriani(blend)
        else:
            references = references or [reference(chain) for chain in usual_references(blend, model)]
            found = _by_references(blend, model, references, as_thesis)
    low, high = _TESTED_K
    found.doubt(
        (low > blend.T_K) | (high < blend.T_K),
        f"the viscosity models rest on data from {low:g} to {high:g} K",
        "outside_fitted_range",
    )
    found.doubt(blend.P_Pa > AMBIENT_PA, "the pressure term of viscosity is untested")
    return found
