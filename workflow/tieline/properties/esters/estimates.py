"""An ester's constants by the recommended methods, or by any others."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from tieline.compounds.chains import SHORTEST, Chain
from tieline.errors import InputError, NotCovered
from tieline.properties.esters.methods import ATMOSPHERE_BAR, METHODS, OMEGA_FROM_CRITICAL, Ester
from tieline.properties.tables import constants_of, rows_of

LONGEST = 26  # carbons of the acid: the thesis's tables run from SHORTEST to this
LITERATURE, CORRELATION = "literature", "correlation"
CHOICES = {name: tuple(methods) for name, methods in METHODS.items()}
CHOICES["Tm"] += (CORRELATION,)
CHOICES["omega"] = (*OMEGA_FROM_CRITICAL, *CHOICES["omega"])
# Beyond these a value is a method's breakdown, not an estimate.
_PLAUSIBLE = {"Tm": (100, 600), "Tb": (300, 1200), "Tc": (400, 1500), "Pc": (2, 80), "Vc": (100, 5000), "omega": (0, 3)}


@dataclass(frozen=True)
class Constants:
    """Tc, Pc and omega are chosen together to give the liquid's density. They are not true critical constants."""

    M_g_per_mol: float
    Tm_K: float
    Tb_K: float
    Tc_K: float
    Pc_bar: float
    Vc_cm3_per_mol: float
    omega: float
    methods: Mapping[str, str]


@cache
def _literature(constant: str) -> dict[str, float]:
    if constant == "Tb":
        return {row["ester"]: float(row["Tb_K"]) for row in rows_of("boiling_points")}
    return {row["compound"]: float(row["T_K"]) for row in rows_of("melting")}


def recommended(chain: Chain, as_thesis: bool = False) -> dict[str, str]:
    """The methods of the thesis's Table D.1.

    For hydroxy esters its Tc rests on a misplaced bracket in NL. Without that slip NL is 3.5 % off in density, so the
    correct forms take MG, which the thesis ranks next.
    """
    methyl = chain.head_carbons == 1
    chosen = {"Tm": CORRELATION, "Tb": "CG" if methyl else "MG", "Vc": "MP"}
    chosen |= {name: LITERATURE for name in ("Tm", "Tb") if chain.code in _literature(name) and not chain.trans}
    if chain.hydroxyls:
        return chosen | {
            "Tc": "NL" if as_thesis else "MG",
            "Pc": "NL",
            "omega": "CG" if as_thesis and not methyl else "HP",
        }
    return chosen | {"Tc": "TU" if methyl else "FD", "Pc": "AB" if methyl else "SJ", "omega": "GS"}


def with_boiling_point(chain: Chain, as_thesis: bool = False, method: str | None = None) -> Ester:
    method = method or recommended(chain)["Tb"]
    Tb = _literature("Tb")[chain.code] if method == LITERATURE else Ester(chain).by("Tb", method)
    return Ester(chain, Tb, as_thesis)


def _unlike_ricinoleates(chain: Chain) -> bool:
    return bool(chain.hydroxyls) and (chain.hydroxyls, chain.double_bonds) != (1, 1)


def melting_correlation(chain: Chain, as_thesis: bool = False, Tb_K: float | None = None) -> float:
    """In K: a parabola in the chain length for saturated esters, and a share of Tb for others (do Carmo 2014).

    The thesis exchanges the parabolas of odd and even methyl esters. All of them turn over near 26 carbons.
    Raises NotCovered for a hydroxy ester unlike the two ricinoleates that the share was fitted to.
    """
    if _unlike_ricinoleates(chain):
        raise NotCovered(
            f"{chain.code} has no melting point, and the correlation for hydroxy esters does not hold for it"
        )
    n, alcohol = chain.carbons, chain.series.removesuffix(" ester")
    if not chain.double_bonds and not chain.hydroxyls:
        odd = bool(n % 2) != (as_thesis and alcohol == "methyl")
        c = constants_of(f"Tm_{alcohol}_{'odd' if odd else 'even'}")
        return c["a2"] * n**2 + c["a1"] * n + c["a0"]
    kind = "hydroxy" if chain.hydroxyls else "poly" if chain.double_bonds > 1 else f"{alcohol}_mono"
    c = constants_of(f"Tm_over_Tb_{kind}")
    return (Tb_K or with_boiling_point(chain).Tb) * (c.get("a1", 0.0) * n + c["a0"])


def untested_length(chain: Chain) -> str:
    """What to warn of; empty for a chain that the methods were tested on."""
    tested = f"the methods were tested on chains of {SHORTEST} to {LONGEST} carbons"
    return "" if SHORTEST <= chain.carbons <= LONGEST else f"{tested}, and {chain.code} is outside"


@cache
def estimate(chain: Chain, as_thesis: bool = False, /, **methods: str) -> Constants:
    """`methods` replace the recommended ones, as in Tc="JR". Raises NotCovered where a method breaks down."""
    for name, method in methods.items():
        if method not in CHOICES.get(name, ()):
            known = (
                f"those for {name} are {', '.join(CHOICES[name])}"
                if name in CHOICES
                else f"name one for {', '.join(CHOICES)}"
            )
            raise InputError(f"{name}={method} is not a method; {known}")
    chosen = recommended(chain, as_thesis) | methods
    if chosen["omega"] == "GS" and chain.hydroxyls:
        raise NotCovered(
            f"GS fails for hydroxy esters such as {chain.code}: its acentric factor is a fifth of the others'"
        )
    ester = with_boiling_point(chain, as_thesis, chosen["Tb"])
    found = {name: ester.by(name, method) for name, method in chosen.items() if method in METHODS[name]} | {
        "Tb": ester.Tb
    }
    if chosen["Tm"] == LITERATURE:
        found["Tm"] = _literature("Tm")[chain.code]
    elif chosen["Tm"] == CORRELATION:
        applies = not (chain.trans or untested_length(chain) or _unlike_ricinoleates(chain))
        found["Tm"] = melting_correlation(chain, as_thesis) if applies else np.nan
        chosen["Tm"] = CORRELATION if applies else "none"
    if "omega" not in found:
        with np.errstate(all="ignore"):
            critical = np.array([ester.Tb, found["Tc"], found["Pc"] / ATMOSPHERE_BAR])
            found["omega"] = float(OMEGA_FROM_CRITICAL[chosen["omega"]](*critical))
    for name, (low, high) in _PLAUSIBLE.items():
        if chosen[name] != "none" and not max(low, ester.Tb * (name == "Tc")) < found[name] < high:
            raise NotCovered(f"{chosen[name]} breaks down for {chain.code}: it gives {name} = {found[name]:.4g}")
    Tm, Tb, Tc, Pc, Vc, omega = (found[name] for name in _PLAUSIBLE)
    return Constants(ester.M, Tm, Tb, Tc, Pc, Vc, omega, {name: chosen[name] for name in _PLAUSIBLE})
