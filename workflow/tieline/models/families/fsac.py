"""F-SAC, the functional-segment activity coefficient model."""

import csv
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, ClassVar, Self

import numpy as np

from tieline.compounds.compound import pattern
from tieline.compounds.fragment import GroupPattern
from tieline.compounds.materials import Material
from tieline.errors import InputError, NotCovered, did_you_mean
from tieline.models import segments
from tieline.models.fsac_files import read_folder
from tieline.models.group_model import GroupModel, Patterns
from tieline.models.model import Binding, Key, Packer, Variable
from tieline.models.rows import number, rows_of

_CHARGES = ("Q_plus", "Q_minus", "sigma_plus")
_SITES = ("acceptors", "donors")
_OF_MAIN = (*_CHARGES, *_SITES, "E_self")
# A fit's unit, and the widest of the thesis's search intervals.
_RANGES = {
    "R": (15.0, 1e-5, 200.0),
    "Q0": (15.0, 1e-5, 200.0),
    "Q_plus": (5.0, 1e-5, 200.0),
    "Q_minus": (5.0, 1e-5, 200.0),
    "sigma_plus": (0.003, 1e-5, 0.017),
    "energy": (2.0, 1e-5, 10.0),
}


@cache
def _published_patterns() -> Patterns:
    lines = Path(__file__).with_name("fsac_groups.tsv").read_text(encoding="utf-8").splitlines()
    rows = csv.DictReader((line for line in lines if not line.startswith("#")), delimiter="\t")
    return Patterns(GroupPattern(row["subgroup"], row["smarts"]) for row in rows)


@dataclass(frozen=True, eq=False)
class FSac(GroupModel):
    """F-SAC (Soares and Gerber 2013; Soares et al. 2013).

    ln gamma_i = ln W_i + 1 - W_i - 5 (q_i/50) (ln(V_i/F_i) + 1 - V_i/F_i) + sum_m (A_im/a) (ln G_m - ln G_m^(i))
    1 / G_m = sum_n p_n G_n exp(-(alpha (sigma_m + sigma_n)^2 - E_HB) / (2 R T))

    A_im is the area of segment m in molecule i (Å²), p_m its share of the mixture's area, a the contact area and
    W_i = r_i^0.75 / sum_j x_j r_j^0.75. A subgroup has a volume R (Å³) and a neutral area Q0. Its main group has the
    charged areas Q_plus and Q_minus, with the densities sigma_plus (e/Å²) and -sigma_plus Q_plus / Q_minus. E_HB
    (kcal/mol) acts only between an acceptor site of group i and a donor site of group j; E_self is that within a group.
    """

    family: ClassVar[str] = "f-sac"
    sections: ClassVar[tuple[str, ...]] = ("folder", "groups", "main_groups")
    pair_coefficients: ClassVar[tuple[str, ...]] = ("E_HB",)
    pair_directions: ClassVar[Mapping[str, Mapping[str, float]]] = {"energy": {"E_HB": _RANGES["energy"][0]}}
    group_coefficients: ClassVar[tuple[str, ...]] = ("R", "Q0")
    raw_coefficients: ClassVar[tuple[str, ...]] = (*group_coefficients, *_CHARGES)

    def configured(self, document: Mapping[str, Any]) -> Self:
        model = self if self.table else replace(self, table="f-sac", patterns=_published_patterns())
        if "folder" in document:
            main_of, values = read_folder(Path(str(document["folder"])).expanduser())
            model = replace(model, main_of={**model.main_of, **main_of}).with_values(values)
        for row, located in rows_of(document, "groups", ("name",), ("smarts", "like", "main", "R", "Q0")):
            with located:
                name = str(row["name"])
                if {"smarts", "like", "main"} & set(row) or name not in model.main_of:
                    model = model._with_subgroup(name, row)
                lowest = {"R": 0.0, "Q0": -np.inf}
                model = model.with_values({(key, name): number(row, key, lowest[key]) for key in lowest if key in row})
        for row, located in rows_of(document, "main_groups", ("name",), _OF_MAIN):
            with located:
                name = model.owner(str(row["name"]))
                model = model.with_values({(key, name): number(row, key, 0.0) for key in _OF_MAIN if key in row})
                model._check_areas(name)
        return model

    def _with_subgroup(self, name: str, row: Mapping[str, Any]) -> Self:
        if name in self.main_of:
            raise InputError(f"the group {name!r} exists already; give a new group a new name")
        if "like" in row:
            model = super()._with_subgroup(name, row)
            parent, main = self.main_of[str(row["like"])], model.main_of[name]
            if main in self.main_of.values():
                return model
            copied: dict[Key, float] = {
                (key, main): self.values[key, parent] for key in _OF_MAIN if (key, parent) in self.values
            }
            return model.with_values(copied)
        known = any(one.group == name for one in self.patterns)
        if not ({"main", "R", "Q0"} <= set(row) and (known or "smarts" in row)):
            hint = did_you_mean(name, self.main_of)
            raise InputError(f"the new group {name!r} needs smarts, and either like or main, R and Q0.{hint}")
        model = replace(self, main_of={**self.main_of, name: str(row["main"])})
        if "smarts" not in row:
            return model
        added = GroupPattern(name, str(row["smarts"]), cost=-100.0 * pattern(str(row["smarts"])).GetNumAtoms())
        return replace(model, patterns=Patterns((added, *self.patterns)))

    def energy_within(self, main: str) -> float:
        return self.values.get(("E_self", main), 0.0)

    def _site_area(self, key: Key) -> float:
        sites = {"Q_plus": "acceptors", "Q_minus": "donors"}.get(key[0], "")
        return self.values.get((sites, key[1]), 0.0) * segments.CONTACT_AREA

    def _check_areas(self, main: str) -> None:
        if missing := [key for key in (*_CHARGES, *_SITES) if (key, main) not in self.values]:
            raise InputError(f"the main group {main} lacks {', '.join(missing)}")
        for key in (("Q_plus", main), ("Q_minus", main)):
            if self.values[key] < self._site_area(key) - 1e-4:
                raise InputError(f"{key[0]} of {main} is less than the {self._site_area(key):.5f} Å² of its sites")
        if self.values["Q_plus", main] and not self.values["Q_minus", main]:
            raise InputError(f"{main} has a positive area, so Q_minus cannot be 0")

    def describe(self, values: Mapping[Key, float]) -> dict[str, Any]:
        rows = {str(row["name"]): dict(row) for row in self.document.get("main_groups") or []}
        for key, value in values.items():
            if key[0] in _OF_MAIN:
                rows.setdefault(key[1], {"name": key[1]})[key[0]] = value
        subgroups = super().describe({key: value for key, value in values.items() if key[0] not in _OF_MAIN})
        return subgroups | ({"main_groups": list(rows.values())} if rows else {})

    def value(self, key: Key) -> float | None:
        found = super().value(key)
        return 0.0 if found is None and key[0] == "E_self" and self.allow_missing_pairs else found

    def variables(self, keys: Iterable[Key]) -> list[Variable]:
        found = []
        for key in sorted(set(keys)):
            kind = key[0] if key[0] in _RANGES else "energy"
            (unit, lowest, highest), present = _RANGES[kind], self.value(key) or 0.0
            lowest = -highest if present < 0 else max(lowest, self._site_area(key))
            owners = (key[1], key[1]) if key[0] == "E_self" else key[1:]
            bounds = min(lowest - present, 0.0) / unit, max(highest - present, 0.0) / unit
            found.append(Variable(kind, owners, ((key, unit),), *bounds))
        return found

    def bind(self, materials: Sequence[Material]) -> Binding:
        subgroups, counts = self.count_matrix(materials)
        for material, area in zip(materials, counts @ [self.values["Q0", name] for name in subgroups], strict=True):
            if area < 0:
                raise NotCovered(f"the {self.name} groups of {material.name} add up to a negative neutral area")
        mains = sorted({self.main_of[name] for name in subgroups})
        if missing := [main for main in mains if ("Q_plus", main) not in self.values]:
            raise NotCovered(f"{self.name} has no charged areas for {', '.join(missing)}; give them under main_groups")
        polar = [main for main in mains if self.values["Q_minus", main]]
        member = np.array([[self.main_of[name] == main for main in polar] for name in subgroups], dtype=float)
        sites = [(self.values["acceptors", main], self.values["donors", main]) for main in polar]
        packer = Packer(self)
        size = segments.begin(packer, counts, counts @ member, sites)
        for coefficients, owners in ((self.group_coefficients, subgroups), (_CHARGES, polar)):
            for coefficient in coefficients:
                for owner in owners:
                    packer.parameter((coefficient, owner))
        for acceptor, (accepts, _) in zip(polar, sites, strict=True):
            for donor, (_, gives) in zip(polar, sites, strict=True):
                key = ("E_self", donor) if acceptor == donor else ("E_HB", acceptor, donor)
                packer.parameter(key) if accepts and gives else packer.constants([0.0])
        return packer.binding(segments.KERNEL, len(materials), size)


FAMILY = FSac
