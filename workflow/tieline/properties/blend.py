"""Liquids made of fatty esters, and estimates of their properties that say where they are in doubt."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from tieline.arrays import Floats
from tieline.compounds.chains import ESTERS, Chain, chain_of
from tieline.compounds.compound import Compound
from tieline.compounds.materials import Material, material
from tieline.diagnostics import Diagnostic
from tieline.errors import NotCovered
from tieline.properties.esters.estimates import estimate, untested_length
from tieline.properties.melting import tabulated_point
from tieline.properties.tables import constants_of

R = 83.14462  # bar cm3/(mol K)
ATMOSPHERE_PA = 101325.0
AMBIENT_PA = 5e5  # up to here an ester is compressed by less than 0.03 %
_COLDEST_K = 200.0
_HIGHEST_PA = 5e8
TRACE = 0.05  # a smaller mole fraction of an unusual ester is no cause for doubt
Packages = Mapping[str, Mapping[str, str]]  # for methyl, ethyl or hydroxy esters, the method of each constant


def kind_of(ester: Chain) -> str:
    return "hydroxy" if ester.hydroxyls else ester.series.removesuffix(" ester")


def rackett_z(omega: Any) -> Any:
    c = constants_of("soave_ZRA")
    return c["z0"] + c["z1"] * omega + c["z2"] * omega**2


class Critical(NamedTuple):
    """One entry an ester."""

    Tb: Floats
    Tc: Floats
    Pc: Floats
    Vc: Floats
    omega: Floats

    def crossed(self) -> tuple[Floats, Floats]:
        """V_ij = (Vc_i^1/3 + Vc_j^1/3)^3 / 8 and T_ij = sqrt(Tc_i Tc_j Vc_i Vc_j) / V_ij."""
        volume = np.add.outer(np.cbrt(self.Vc), np.cbrt(self.Vc)) ** 3 / 8
        return volume, np.sqrt(np.outer(self.Tc * self.Vc, self.Tc * self.Vc)) / volume


@dataclass(frozen=True, eq=False)
class Blend:
    """Rows of mole fractions (m, k) of some esters and perhaps n-alkanes, each at its T in K and P in Pa."""

    chains: tuple[Chain, ...]
    masses: Floats  # (k,), g/mol
    x: Floats
    T_K: Floats
    P_Pa: Floats
    pure: bool
    compound: Compound | None = None  # if it is pure

    @classmethod
    def of(cls, materials: Sequence[Material], x: Floats, T_K: Floats, P_Pa: Floats) -> Self:
        """`x` (m, n) is of the materials. A pressure that is not given is the atmosphere's."""
        chains, masses, columns = [], [], []
        for one, share in zip(materials, x.T, strict=True):
            if not one.parts:
                raise NotCovered(f"{one.name} has no structure")
            for part in one.parts:
                chain = chain_of(part.compound)
                if (
                    not chain
                    or chain.series not in (*ESTERS, "alkane")
                    or (chain.series == "alkane" and chain.double_bonds)
                ):
                    raise NotCovered(f"{part.name} is not a methyl or ethyl ester of an unbranched fatty acid")
                chains.append(chain)
                masses.append(part.compound.molar_mass)
                columns.append(share * part.mole_fraction)
        pure, pressure = len(materials) == 1 and materials[0].pure, np.where(np.isnan(P_Pa), ATMOSPHERE_PA, P_Pa)
        return cls(
            tuple(chains),
            np.array(masses),
            np.column_stack(columns),
            T_K,
            pressure,
            pure,
            materials[0].compound if pure else None,
        )

    @classmethod
    def of_one(cls, material: Material, T_K: Floats, P_Pa: Floats) -> Self:
        return cls.of([material], np.ones((len(T_K), 1)), T_K, P_Pa)

    @cached_property
    def molar_mass(self) -> Floats:
        return self.x @ self.masses

    @property
    def esters(self) -> list[Chain]:
        return [chain for chain in self.chains if chain.series in ESTERS]

    def mean(self, attribute: str) -> Floats:
        """Of a count in Chain, by moles."""
        return self.x @ np.array([getattr(chain, attribute) for chain in self.chains])

    def only_esters(self, model: str) -> None:
        if len(self.esters) < len(self.chains):
            raise NotCovered(f"{model} covers methyl and ethyl esters only, and no alkane")

    def critical(self, as_thesis: bool = False, packages: Packages | None = None) -> Critical:
        found = [estimate(chain, as_thesis, **(packages or {}).get(kind_of(chain), {})) for chain in self.chains]
        return Critical(*np.array([(c.Tb_K, c.Tc_K, c.Pc_bar, c.Vc_cm3_per_mol, c.omega) for c in found]).T)


class Note(NamedTuple):
    rows: Any  # a mask
    text: Diagnostic
    refused: bool


@dataclass
class Estimate:
    """Values in SI units. A refused row is NaN."""

    values: Floats
    notes: list[Note] = field(default_factory=list)

    @classmethod
    def attempted(cls, method: Callable[[], Self], n_rows: int) -> Self:
        """A method that does not cover the liquid refuses every row."""
        try:
            return method()
        except NotCovered as error:
            found = cls(np.full(n_rows, np.nan))
            found.refuse(True, str(error))
            return found

    def doubt(self, rows: Any, text: str, code: str = "outside_fitted_data") -> None:
        """A row that is refused gets no further note."""
        rows = np.broadcast_to(rows, self.values.shape) & ~self.refused
        if text and rows.any():
            refused = code == "not_covered"
            self.notes.append(Note(rows, Diagnostic(code, text), refused))
            self.values = np.where(rows & refused, np.nan, self.values)

    def refuse(self, rows: Any, text: str) -> None:
        self.doubt(rows, text, "not_covered")

    @property
    def refused(self) -> Any:
        return np.any(
            [np.zeros(len(self.values), dtype=bool), *(one.rows for one in self.notes if one.refused)], axis=0
        )

    @property
    def texts(self) -> list[list[str]]:
        """The notes on each row: the cause of its refusal, or else its doubts."""
        return [
            [one.text for one in self.notes if one.rows[k] and one.refused == refused]
            for k, refused in enumerate(self.refused)
        ]

    @property
    def reasons(self) -> list[str]:
        return ["; ".join(texts) for texts in self.texts]


def _boils(alkane: Chain, T_K: Floats) -> Any:
    """At the atmosphere's pressure."""
    from tieline.properties.volatility import tabulated

    curve = tabulated(material("smiles:" + "C" * alkane.carbons)).curve
    return curve.known and curve.ln_pa(np.minimum(T_K, curve.highest_k)) > np.log(ATMOSPHERE_PA)


def checked(values: Floats, blend: Blend) -> Estimate:
    """With the limits that hold for every model of an ester's liquid."""
    found = Estimate(values)
    found.refuse(blend.T_K < _COLDEST_K, f"no ester is liquid below {_COLDEST_K:g} K; T is in kelvin")
    found.refuse(blend.P_Pa > _HIGHEST_PA, f"the pressure is above {_HIGHEST_PA / 1e6:g} MPa (P is in pascal)")
    is_ester = np.array([chain.series in ESTERS for chain in blend.chains])
    if is_ester.any():
        constants = [estimate(chain) for chain in blend.esters]
        own = blend.x[:, is_ester] / np.maximum(blend.x[:, is_ester].sum(axis=1, keepdims=True), 1e-300)
        boiling, critical = (own @ np.array([(one.Tb_K, one.Tc_K) for one in constants])).T
        present = own.any(axis=1)
        found.refuse(
            present & (critical <= blend.T_K), f"T is above the critical temperature, {critical.max(initial=0):.0f} K"
        )
        found.doubt(
            present & (boiling < blend.T_K),
            f"T is above the normal boiling point, {boiling.max(initial=0):.0f} K",
            "not_liquid",
        )
        if blend.pure:
            melting = measured[0] if (measured := tabulated_point(blend.compound)) else constants[0].Tm_K
            found.doubt(
                melting - 2 > blend.T_K,
                f"it melts at {melting:.0f} K; the value is of the supercooled liquid",
                "not_liquid",
            )
    for chain, x in zip(blend.chains, blend.x.T, strict=True):
        if chain.series not in ESTERS:
            boils = (x > TRACE) & _boils(chain, blend.T_K)
            found.doubt(boils, f"T is above the normal boiling point of the alkane C{chain.carbons}", "not_liquid")
    for chain in dict.fromkeys(blend.esters):
        found.doubt(True, untested_length(chain))
    found.doubt(blend.mean("trans") > TRACE, "the models take a trans double bond for a cis one")
    beyond = blend.x @ np.array([chain.double_bonds > 3 for chain in blend.chains])
    found.doubt(beyond > TRACE, "the models were tested on esters with up to three double bonds")
    found.doubt(blend.P_Pa < 1000, "the pressure is below 1 kPa (P is in pascal)")
    return found
