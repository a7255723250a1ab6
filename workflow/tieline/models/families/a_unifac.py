"""A-UNIFAC: UNIFAC with an association term."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Self

import numpy as np

from tieline.arrays import Floats
from tieline.compounds.compound import Compound
from tieline.compounds.fragment import GroupPattern
from tieline.compounds.materials import Material
from tieline.diagnostics import doubt
from tieline.errors import InputError, NotCovered
from tieline.models import association
from tieline.models.families.unifac import packed_groups
from tieline.models.group_model import GroupModel, Patterns
from tieline.models.model import Binding, Key
from tieline.models.rows import number, rows_of

_ESTER = "[CX3](=O)[OX2H0;$(O(C=O)[CX4])]"
# SMARTS, main group, associating group, and R and Q of original UNIFAC (Hansen et al. 1991)
_SUBGROUPS = {
    "H2O": ("[OX2H2]", "H2O", "H2O", 0.92, 1.4),
    "CH3COO": (f"[CH3]{_ESTER}", "CCOO", "COO", 1.9031, 1.728),
    "CH2COO": (f"[CX4H2]{_ESTER}", "CCOO", "COO", 1.6764, 1.42),
    "OH": ("[OH;$(O[CX4;!H3])]", "OH", "OH", 1.0, 1.2),
    "CH2=CH": ("[CX3H2]=[CX3H1]", "CH2", "C=C", 1.3454, 1.176),
    "CH=CH": ("[CX3H1]=[CX3H1]", "CH2", "C=C", 1.1167, 0.867),
    "CH2=C": ("[CX3H2]=[CX3H0]", "CH2", "C=C", 1.1173, 0.988),
    "CH=C": ("[CX3H1]=[CX3H0]", "CH2", "C=C", 0.8886, 0.676),
    "C=C": ("[CX3H0]=[CX3H0]", "CH2", "C=C", 0.6605, 0.485),
    "ACCH3": ("[cH0][CH3]", "ACCH2", "ring", 1.2663, 0.968),
    "ACCH2": ("[cH0][CX4H2]", "ACCH2", "ring", 1.0396, 0.66),
    "ACCH": ("[cH0][CX4H1]", "ACCH2", "ring", 0.8121, 0.348),
    "ACH": ("[cH]", "ACH", "ring", 0.5313, 0.4),
    "AC": ("[cX3H0]", "ACH", "ring", 0.3652, 0.12),
    "CH3": ("[CX4H3]", "CH2", "", 0.9011, 0.848),
    "CH2": ("[CX4H2]", "CH2", "", 0.6744, 0.54),
    "CH": ("[CX4H1]", "CH2", "", 0.4469, 0.228),
    "C": ("[CX4H0]", "CH2", "", 0.2195, 0.0),
}
ASSOCIATING = ("OH", "H2O", "COO", "ring")  # each has one acceptor site
_DONORS = ("OH", "H2O")
_EXTENSIONS = {"glycerol": "more than one OH", "C=C": "a C=C bond"}
Site = tuple[str, bool]  # an associating group, and whether this is its donor


def bond_name(first: str, second: str) -> str:
    return "/".join(sorted((first, second), key=ASSOCIATING.index))


def _bond(first: Site, second: Site) -> str | None:
    return bond_name(first[0], second[0]) if first[1] != second[1] else None


def _n_rings(compound: Compound) -> int:
    return len(compound.matches("c1ccccc1"))


@dataclass(frozen=True, eq=False)
class AUnifac(GroupModel):
    """A-UNIFAC (Mengarelli et al. 1999; Ferreira et al. 2005), as Rosado (2008) gives it: original UNIFAC, plus

    ln gamma_i^assoc = sum_s n_si (ln(X_s / X_s^i) + (X_s^i - 1) / 2) + r_i rho_s (1 - X_s) / 2
    X_s = 1 / (1 + sum_t rho_t Delta_st X_t),  rho_s = sum_i x_i n_si / sum_i x_i r_i
    Delta_st = kappa_st (exp(epsilon_st / T) - 1) between a donor and an acceptor, with epsilon in K

    X_s is the unbonded share of the sites s, X_s^i that in pure i, and n_si their number in a molecule.
    """

    role_of: Mapping[str, str] = field(default_factory=dict, repr=False)  # a subgroup's associating group, or C=C
    extensions: tuple[str, ...] = ()
    doubts: Mapping[str, str] = field(default_factory=dict, repr=False)  # by bond

    family: ClassVar[str] = "a-unifac"
    sections: ClassVar[tuple[str, ...]] = ("groups", "association", "extensions")
    group_coefficients: ClassVar[tuple[str, ...]] = ("R", "Q")
    scalable: ClassVar[Mapping[str, tuple[float, float, float]]] = {
        "R": (0.3, 0.2, 4.0),
        "Q": (0.3, 0.2, 4.0),
        "epsilon": (0.15, 0.2, 2.0),
        "kappa": (0.5, 0.02, 20.0),
    }

    def _with_published_groups(self) -> Self:
        sizes: dict[Key, float] = {
            (key, name): size for name, row in _SUBGROUPS.items() for key, size in zip("RQ", row[3:], strict=True)
        }
        return replace(
            self,
            values=sizes,
            table="a-unifac",
            main_of={name: row[1] for name, row in _SUBGROUPS.items()},
            role_of={name: row[2] for name, row in _SUBGROUPS.items()},
            patterns=Patterns(GroupPattern(name, row[0]) for name, row in _SUBGROUPS.items()),
        )

    def configured(self, document: Mapping[str, Any]) -> Self:
        model = GroupModel.configured(self if self.table else self._with_published_groups(), document)
        extensions = document.get("extensions", list(self.extensions))
        if not isinstance(extensions, list) or not set(map(str, extensions)) <= set(_EXTENSIONS):
            raise InputError(f"extensions must be a list of {' and '.join(_EXTENSIONS)}, not {extensions!r}")
        given: dict[Key, float] = {}
        doubts = dict(self.doubts)
        for row, located in rows_of(document, "association", ("i", "j", "epsilon", "kappa"), ("doubt",)):
            with located:
                pair = str(row["i"]), str(row["j"])
                if not set(pair) <= set(ASSOCIATING) or not set(pair) & set(_DONORS):
                    raise InputError(f"a bond joins {' or '.join(_DONORS)} to one of {', '.join(ASSOCIATING)}")
                if ("kappa", bond := bond_name(*pair)) in given:
                    raise InputError(f"the bond {bond} is given twice")
                given |= {(key, bond): number(row, key, 0.0) for key in ("epsilon", "kappa")}
                doubts[bond] = str(row.get("doubt", ""))
        return replace(model, extensions=tuple(extensions), doubts=doubts).with_values(given)

    def _with_subgroup(self, name: str, row: Mapping[str, Any]) -> Self:
        role = self.role_of.get(str(row.get("like")), "")
        return replace(super()._with_subgroup(name, row), role_of={**self.role_of, name: role})

    def describe(self, values: Mapping[Key, float]) -> dict[str, Any]:
        rows = {bond_name(row["i"], row["j"]): dict(row) for row in self.document.get("association") or []}
        changed = self.with_values(values).values
        for bond in sorted({key[1] for key in values if key[0] in ("epsilon", "kappa")}):
            i, j = bond.split("/")
            rows[bond] = {"i": i, "j": j, "epsilon": changed["epsilon", bond], "kappa": changed["kappa", bond]}
        others = super().describe({key: value for key, value in values.items() if key[0] in self.group_coefficients})
        return others | ({"association": list(rows.values())} if rows else {})

    def associating_groups(self, material: Material) -> dict[str, float]:
        """Raises NotCovered for a material that needs an extension which this set has not opted into."""
        counts = dict.fromkeys((*ASSOCIATING, "C=C", ""), 0.0)
        for subgroup, count in self.groups(material).items():
            counts[self.role_of[subgroup]] += count
        for extension, needed in (("glycerol", counts["OH"] > 1.0 + 1e-9), ("C=C", counts["C=C"] > 0)):
            if needed and extension not in self.extensions:
                raise NotCovered(
                    f"{material.name} has {_EXTENSIONS[extension]}, which {self.name} was not fitted to; "
                    f"a-unifac-extended, or 'extensions: [{extension}]' in a parameter file, extrapolates to it"
                )
            if needed:
                message = f"{self.name} is an extrapolation for a compound with {_EXTENSIONS[extension]}"
                doubt("outside_fitted_data", message, self.name, material.name)
        if counts["ring"]:
            rings = sum(part.mole_fraction * _n_rings(part.compound) for part in material.parts)
            counts["ring"] = rings or counts["ring"] / 6
        return {group: counts[group] for group in ASSOCIATING if counts[group]}

    def sites(self, materials: Sequence[Material]) -> tuple[list[Site], Floats]:
        """The sites that can bond in this mixture, and their numbers by component."""
        counts = [self.associating_groups(material) for material in materials]
        present = [group for group in ASSOCIATING if any(group in of_one for of_one in counts)]
        donors = [(group, True) for group in present if group in _DONORS]
        sites = [*((group, False) for group in present), *donors] if donors else []
        return sites, np.array([[of_one.get(group, 0.0) for group, _ in sites] for of_one in counts])

    def bind(self, materials: Sequence[Material]) -> Binding:
        packer, size = packed_groups(self, materials, 1.0)
        sites, site_counts = self.sites(materials)
        size = association.begin(packer, size, site_counts)
        bonds = [_bond(first, second) for first in sites for second in sites]
        for coefficient in ("epsilon", "kappa"):
            for bond in bonds:
                packer.parameter((coefficient, bond)) if bond else packer.constants([0.0])
        binding = packer.binding(association.KERNEL, len(materials), size)
        for bond, why in self.doubts.items():
            if why and bond in bonds:
                doubt("outside_fitted_data", f"The {bond} bond of {self.name} {why}", self.name, bond)
        return binding

    def monomer_fractions(self, materials: Sequence[Material], x: Floats, temperature_k: Floats) -> Floats:
        """(m, n): the share of each component's molecules with no site bonded, prod_s X_s^n_si."""
        sites, site_counts = self.sites(materials)
        if not sites:
            return np.ones(x.shape)
        subgroups, counts = self.count_matrix(materials)
        volume = counts @ [self.values["R", name] for name in subgroups]
        bonds = [[_bond(first, second) for second in sites] for first in sites]
        epsilon, kappa = (
            np.array([[self.values[key, bond] if bond else 0.0 for bond in row] for row in bonds])
            for key in ("epsilon", "kappa")
        )
        strength = kappa * np.expm1(epsilon / temperature_k[:, None, None])
        unbonded = association.unbonded_fractions(x @ site_counts / (x @ volume)[:, None], strength)
        return np.exp(np.log(unbonded) @ site_counts.T)


FAMILY = AUnifac
