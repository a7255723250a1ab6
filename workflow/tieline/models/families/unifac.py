"""UNIFAC and its published tables, which come from the `thermo` package."""

import csv
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, Self

from tieline.compounds.fragment import GroupPattern
from tieline.compounds.materials import Material
from tieline.errors import InputError
from tieline.lookups import looked_up
from tieline.models import solution_of_groups
from tieline.models.group_model import GroupModel, Patterns
from tieline.models.model import Binding, Key, Packer
from tieline.models.rows import number

# name: group table, thermo's subgroups and interactions, combinatorial exponent, source
PUBLISHED = {
    "unifac": ("unifac", "UFSG", "UFIP", 1.0, "Fredenslund et al. (1975), with the published revisions"),
    "unifac-lle": ("unifac-lle", "LLEUFSG", "LLEUFIP", 1.0, "Magnussen et al. (1981)"),
    "dortmund": ("dortmund", "DOUFSG", "DOUFIP2016", 0.75, "Weidlich and Gmehling (1987), in thermo's table of 2016"),
    "unifac2": ("unifac", "UFSG", "UF2IP", 1.0, "Hayer et al. (2025), UNIFAC 2.0"),
    "dortmund2": ("dortmund", "DOUFSG", "DOUF2IP", 0.75, "Hayer et al. (2025), modified UNIFAC 2.0"),
    "unifac-nist": ("unifac-nist", "NISTUFSG", "NISTUFIP", 0.75, "Kang et al. (2015), NIST-modified UNIFAC"),
}
# thermo 0.6.1 gives these two NIST subgroups the main groups' numbers of thiophene and epoxides.
_NIST_MAIN_NUMBERS = {"CCl4": 24, "ACCl": 25}


def _subgroup_name(subgroup: Any) -> str:
    if subgroup.group == "CHO":  # the tables use this one name for two groups
        return "CHO(aldehyde)" if subgroup.main_group == "CHO" else "CHO(ether)"
    return str(subgroup.group)


def _patterns(table: str, name_of: Mapping[str, str]) -> Patterns:
    lines = Path(__file__).with_name("unifac_groups.tsv").read_text(encoding="utf-8").splitlines()
    found = []
    for row in csv.DictReader((line for line in lines if not line.startswith("#")), delimiter="\t"):
        count, _, subgroup = row[table].rpartition("*")
        if subgroup != "-":
            found.append(GroupPattern(name_of[subgroup], row["smarts"], float(count or 1)))
    return Patterns(found)


def packed_groups(model: GroupModel, materials: Sequence[Material], exponent: Key | float) -> tuple[Packer, int]:
    """The numbers of UNIFAC's kernel, and the size of its state."""
    subgroups, counts = model.count_matrix(materials)
    if (key := (len(materials), *subgroups)) not in model.packed_alike:
        mains = sorted({model.main_of[subgroup] for subgroup in subgroups})
        packer = Packer(model)
        size = solution_of_groups.begin(packer, counts, [mains.index(model.main_of[name]) for name in subgroups], 5.0)
        packer.parameter(exponent) if isinstance(exponent, tuple) else packer.constants([exponent])
        for coefficient in model.group_coefficients:
            for subgroup in subgroups:
                packer.parameter((coefficient, subgroup))
        for coefficient in model.pair_coefficients:
            packer.pairs(coefficient, mains, factor=-1.0)
        model.packed_alike[key] = packer, size
    packer, size = model.packed_alike[key]
    return solution_of_groups.recounted(packer, counts), size


@dataclass(frozen=True, eq=False)
class Unifac(GroupModel):
    """UNIFAC (Fredenslund et al. 1975) and modified UNIFAC (Weidlich and Gmehling 1987).

    ln gamma_i = ln W_i + 1 - W_i - 5 q_i (ln(V_i/F_i) + 1 - V_i/F_i) + sum_k nu_ki (ln Gamma_k - ln Gamma_k^(i))
    ln Gamma_k = Q_k (1 - ln sum_m theta_m psi_mk - sum_m theta_m psi_km / sum_n theta_n psi_nm)
    psi_ij = exp(-(a_ij + b_ij T + c_ij T^2) / T), with a in K, c in 1/K and T in K

    W_i = r_i^p / sum_j x_j r_j^p, where the exponent p is 1 in the original and 3/4 in the Dortmund form.
    """

    family: ClassVar[str] = "unifac"
    published: ClassVar[tuple[str, ...]] = tuple(PUBLISHED)
    sections: ClassVar[tuple[str, ...]] = (*GroupModel.sections, "exponent")
    group_coefficients: ClassVar[tuple[str, ...]] = ("R", "Q")
    scalable: ClassVar[Mapping[str, tuple[float, float, float]]] = {
        "R": (0.3, 0.2, 4.0),
        "Q": (0.3, 0.2, 4.0),
        "exponent": (0.3, 0.3, 1.5),
    }

    @classmethod
    @looked_up
    def load_published(cls, name: str) -> Self:
        from thermo import unifac

        table, subgroups_name, pairs_name, exponent, citation = PUBLISHED[name]
        subgroups = getattr(unifac, subgroups_name)
        mended = _NIST_MAIN_NUMBERS if table == "unifac-nist" else {}
        main_names = {mended.get(one.main_group, one.main_group_id): one.main_group for one in subgroups.values()}
        name_of = {str(number): _subgroup_name(subgroup) for number, subgroup in subgroups.items()}
        values: dict[Key, float] = {("exponent",): exponent}
        main_of = {}
        for subgroup in subgroups.values():
            label = _subgroup_name(subgroup)
            values["R", label], values["Q", label], main_of[label] = subgroup.R, subgroup.Q, subgroup.main_group
        if table == "unifac-lle":  # thermo 0.6.1 has lost the decimal point of this volume
            values["R", "FCH2O"] = unifac.UFSG[27].R
        for i, row in getattr(unifac, pairs_name).items():
            for j, energy in row.items():
                if i != j and i in main_names and j in main_names:
                    for coefficient, value in zip(
                        "abc", energy if isinstance(energy, tuple) else [energy], strict=False
                    ):
                        values[coefficient, main_names[i], main_names[j]] = value
        patterns = _patterns(table, name_of)
        return cls(name, values, citation, table=table, main_of=main_of, patterns=patterns, aliases=name_of)

    def configured(self, document: Mapping[str, Any]) -> Self:
        if not self.table:
            raise InputError(f"a UNIFAC file needs a base for its groups: one of {', '.join(PUBLISHED)}")
        model = super().configured(document)
        return (
            model.with_values({("exponent",): number(document, "exponent", 0.0)}) if "exponent" in document else model
        )

    def bind(self, materials: Sequence[Material]) -> Binding:
        packer, size = packed_groups(self, materials, ("exponent",))
        return packer.binding(solution_of_groups.KERNEL, len(materials), size)


FAMILY = Unifac
