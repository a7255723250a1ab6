"""The vapour pressure of any fatty acid, ester, alcohol or acylglycerol, from its groups.

ln(P/Pa) = sum_k n_k (a_k + b_k u + c_k u^2 / 2),  u = 1 - T0/T,  T0 = 450 K

b is the heat of vaporisation at T0 over R T0, and c its change with T over R. That change fades as T rises, so that
the curve of a heavy molecule still reaches 1 bar. The constants in tables/fatty_pressures.csv are fitted to the
database.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.compounds.chains import chain_of
from tieline.compounds.classes import classes_of
from tieline.compounds.compound import Compound
from tieline.properties.tables import rows_of
from tieline.properties.vapour_pressure import Curve, extended

REFERENCE_K = 450.0
SOURCE = "a group-contribution estimate"
_GROUPS = {
    "C=C": "C=C",
    "branch": "[CX4;$(C([#6])([#6])[#6]),$([CH]([#6])([#6])OC=O)]",
    "COOH": "[CX3](=O)[OH]",
    "COO": "[CX3](=O)O[#6]",
    "methyl ester": "[CH3]OC=O",
    "acetate": "[CH3]C(=O)O",
    "OH": "[CX4][OH]",
    "secondary OH": "[CX4;!H2][OH]",
    "glycerol": "O[CH2][CH](O)[CH2]O",
}
GROUPS = (
    "molecule",
    "carbon",
    "root of carbons",
    *_GROUPS,
    "COOH in a short chain",
    "OH in a short chain",
    "further OH",
)
_OTHER_OXYGEN = "[#8;!$([OH][CX4]);!$(O=[CX3]([#6])[OX2]);!$([OH][CX3]=O);!$(O([CX4])[CX3]=O)]"
_CHAIN = "~".join(["[#6]"] * 6)
_RANGE_PA = 1e-3, 2e5
_LARGEST_FITTED = 33  # carbons of an acylglycerol


@cache
def groups_of(compound: Compound) -> tuple[float, ...] | None:
    """The counts of GROUPS. None unless it is a chain of six or more carbons with no other functions."""
    foreign = compound.matches("[R,!#6&!#8,!+0,!0,$(C#*),$(C(=C)=C)]") or compound.matches(_OTHER_OXYGEN)
    if "." in compound.smiles or foreign or not compound.matches(_CHAIN):
        return None
    n, carbons = (
        {name: len(compound.matches(smarts)) for name, smarts in _GROUPS.items()},
        len(compound.matches("[#6]")),
    )
    polyfunctional = n["OH"] > 3 or n["COOH"] > 2 or (n["COO"] > 2 and not n["glycerol"])
    if polyfunctional or n["branch"] > 2 or compound.matches("[CX4H0]"):
        return None
    return (
        1,
        carbons,
        carbons**0.5,
        *n.values(),
        n["COOH"] / carbons,
        n["OH"] / carbons,
        max(n["OH"] + n["COOH"] - 1, 0),
    )


def is_fatty_chain(compound: Compound) -> bool:
    """The fatty acids and their esters, and the 1-alkanols from octanol on: what the equation is validated on."""
    chain = chain_of(compound)
    return "fatty" in classes_of(compound) or bool(chain and chain.series == "alcohol" and chain.carbons >= 8)


def terms(temperature_k: Any) -> Floats:
    """(m, 3): what a, b and c multiply."""
    u = 1 - REFERENCE_K / np.atleast_1d(temperature_k)
    return np.column_stack([np.ones(len(u)), u, u**2 / 2])


def _coefficients(a: float, b: float, c: float, per_k: float = 0.0, per_ln_k: float = 0.0) -> tuple[float, ...]:
    """As a Curve has them, perhaps with terms in T and ln T."""
    return extended(a + b + c / 2, -(b + c) * REFERENCE_K, 0.0, per_k, per_ln_k, c / 2 * REFERENCE_K**2, -2.0)


def temperature_at(curve: Curve, pressure_pa: Any) -> Any:
    """Along the stretch between 150 and 1200 K on which it rises."""
    grid_k = np.linspace(150.0, 1200.0, 526)
    ln_pa = np.maximum.accumulate(np.nan_to_num(curve.ln_pa(grid_k), nan=-1e3, neginf=-1e3))
    return 1 / np.interp(np.log(pressure_pa), ln_pa, 1 / grid_k)


@cache
def shipped_constants() -> Floats:
    rows = {row["group"]: row for row in rows_of("fatty_pressures")}
    return np.array([[float(rows[group][name]) for name in "abc"] for group in GROUPS])


def estimated_curve(compound: Compound, constants: Floats | None = None) -> Curve | None:
    """None for what the equation does not cover. Hydrocarbons only teach it the effect of a chain's length."""
    if (groups := groups_of(compound)) is None or not compound.matches("[#8]"):
        return None
    coefficients = _coefficients(*np.array(groups) @ (shipped_constants() if constants is None else constants))
    lowest_k, highest_k = temperature_at(Curve(SOURCE, coefficients), _RANGE_PA).round().tolist()
    if not is_fatty_chain(compound):
        return Curve(SOURCE, coefficients, lowest_k, highest_k, unchecked=True)
    caution = f"is extrapolated from fatty compounds of at most {_LARGEST_FITTED} carbons"
    return Curve(SOURCE, coefficients, lowest_k, highest_k, caution=caution * (groups[1] > _LARGEST_FITTED))


def estimated_critical(compound: Compound, curve: Curve) -> tuple[float, float, float]:
    """Rough Tc, Pc and acentric factor by Joback's rules for a chain, enough for a vapour's small correction."""
    n_heavy, n_atoms = compound.molecule.GetNumAtoms(), compound.molecule.GetNumAtoms(onlyExplicit=False)
    total = min(0.0189 * n_heavy, 0.4825)  # Tb / Tc has its maximum there
    boiling_k, pc = temperature_at(curve, 101325.0), 1e5 / (0.113 + 0.0032 * n_atoms) ** 2
    reduced = 0.584 + 0.965 * total - total**2
    omega = 3 / 7 * reduced / (1 - reduced) * np.log10(pc / 101325.0) - 1  # Edmister's equation
    return float(boiling_k / reduced), pc, float(np.clip(omega, 0.5, 1.5))


def blended_curve(curves: Sequence[Curve], shares: Floats) -> Curve:
    """sum x_i Psat_i as one curve, over the range in which the most abundant compound's pressure matters."""
    main = curves[int(shares.argmax())]
    lowest_k, highest_k = temperature_at(main, _RANGE_PA).round().tolist()
    grid_k = np.linspace(min(lowest_k, 280.0), highest_k, 60)
    # Above its critical point a light compound has no pressure of its own, and keeps its last.
    partial_pa = shares[:, None] * np.fmax.accumulate(np.exp([one.ln_pa(grid_k) for one in curves]), axis=1)
    design = np.column_stack([terms(grid_k), grid_k, np.log(grid_k)])
    coefficients = _coefficients(*np.linalg.lstsq(design, np.log(np.nansum(partial_pa, axis=0)))[0])
    ruling = curves[int(np.nan_to_num(partial_pa[:, len(grid_k) // 2]).argmax())]
    source = f"those of its {len(curves)} compounds" if len(curves) > 1 else main.source
    return Curve(source, coefficients, lowest_k, highest_k, unchecked=ruling.unchecked, caution=ruling.caution)
