"""What the group-contribution families have in common: subgroups, how to count them, and how a file adds more."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from tieline.arrays import Floats
from tieline.compounds.compound import Compound, from_smiles, pattern
from tieline.compounds.fragment import GroupPattern, fragment
from tieline.compounds.materials import Material
from tieline.errors import InputError, NotCovered, did_you_mean
from tieline.files import text_sha256
from tieline.models.model import Key, Model, Packer
from tieline.models.rows import number, rows_of

_EVERY_CARBON = "CCCCCC(C)CC(C)(C)C"  # an alkane with CH3, CH2, CH and C


class Patterns(tuple[GroupPattern, ...]):
    """Hashed once, since it keys the caches of `fragment` on every call."""

    @cached_property
    def _hash(self) -> int:
        return super().__hash__()

    @cached_property
    def _digest(self) -> str:
        return text_sha256([super().__repr__()])[:16]

    def __hash__(self) -> int:
        return self._hash

    def __repr__(self) -> str:
        return f"Patterns({self._digest})"


@dataclass(frozen=True, eq=False)
class GroupModel(Model):
    table: str = ""  # the name under `groups` in a material
    main_of: Mapping[str, str] = field(default_factory=dict, repr=False)  # each subgroup's main group
    patterns: Patterns = field(default=Patterns(), repr=False)
    aliases: Mapping[str, str] = field(default_factory=dict, repr=False)  # published numbers of the subgroups
    scale_ch2: bool = False  # treat every `like` material as if it had scale_ch2
    only: tuple[str, ...] = ()  # if given, the main groups that the set is valid for
    like: Mapping[str, str] = field(default_factory=dict, repr=False)  # each new subgroup's published one

    sections: ClassVar[tuple[str, ...]] = ("groups", "scale_ch2", "only")
    group_coefficients: ClassVar[tuple[str, ...]] = ()
    per_ch2: ClassVar[Mapping[str, float]] = {"CH2": 1.0}

    def count(self, compound: Compound) -> Mapping[str, float]:
        return fragment(compound, self.patterns)

    def _refuse_misfiled(self, material: Material) -> None:
        """Groups that were meant for this model would otherwise give way to those of the structure."""
        from tieline.models.catalogue import model_names

        tables = dict(material.groups)
        for table in tables if self.table not in tables else ():
            if table == self.name or (table not in model_names() and did_you_mean(table, [self.table])):
                raise NotCovered(f"{material.name} has groups under {table!r}, but {self.name} reads {self.table!r}")

    @cached_property
    def _in_alkanes(self) -> dict[str, str]:
        """Each published subgroup of alkanes, and the new one that has taken its place in them, if any has."""
        try:
            found = self.count(from_smiles(_EVERY_CARBON)) if self.like else {}
        except NotCovered:
            return {}
        published = [self.like.get(name, name) for name in found]
        return {old: new if published.count(old) == 1 else old for old, new in zip(published, found, strict=True)}

    def _counts(self, material: Material) -> list[tuple[str, float]]:
        """An alkane has the same groups, whether it is given by its structure, by published groups or by scaling."""
        own = self._in_alkanes
        if given := dict(material.groups).get(self.table):
            counts = [(self.aliases.get(name, name), count) for name, count in given]
            is_alkane = all(name in own for name, count in counts if count)
            return [(own.get(name, name) if is_alkane else name, count) for name, count in counts]
        chain = "CH2"
        if material.scale_ch2 and own.get(chain, chain) != chain:
            unscaled = material.group_counts(self.table, self.count, {})
            if unscaled.get(own[chain], 0) > unscaled.get(chain, 0) or set(unscaled) <= set(own.values()):
                chain = own[chain]
        per_ch2 = {chain if name == "CH2" else name: count for name, count in self.per_ch2.items()}
        return list(material.group_counts(self.table, self.count, per_ch2).items())

    def groups(self, material: Material) -> dict[str, float]:
        """Subgroup counts, from the material's own `groups` or else from its structure."""
        if material not in self._groups_of:
            self._groups_of[material] = self._checked_counts(material)
        return dict(self._groups_of[material])

    @cached_property
    def _groups_of(self) -> dict[Material, dict[str, float]]:
        return {}

    @cached_property
    def packed_alike(self) -> dict[tuple[Any, ...], tuple[Packer, int]]:
        """By the number of components and their subgroups. Homologues differ only in their counts."""
        return {}

    def _checked_counts(self, material: Material) -> dict[str, float]:
        counts: dict[str, float] = {}
        if material.groups:
            self._refuse_misfiled(material)
        if self.scale_ch2 and not material.pure:
            material = replace(material, scale_ch2=True)
        for subgroup, count in self._counts(material):
            if subgroup not in self.main_of:
                hint = did_you_mean(subgroup, self.main_of)
                raise NotCovered(f"{self.name} has no group {subgroup!r}, which {material.name} needs.{hint}")
            if count and self.only and self.main_of[subgroup] not in self.only:
                raise NotCovered(
                    f"{self.name} is not made for the group {self.main_of[subgroup]}, which {material.name} has"
                )
            if count:
                counts[subgroup] = counts.get(subgroup, 0.0) + count
        if not counts:
            raise NotCovered(f"{material.name} is given no {self.table} groups")
        return counts

    def count_matrix(self, materials: Sequence[Material]) -> tuple[list[str], Floats]:
        """The subgroups that occur, and their counts by component."""
        counts = [self.groups(material) for material in materials]
        subgroups = sorted({subgroup for of_one in counts for subgroup in of_one})
        return subgroups, np.array([[of_one.get(subgroup, 0.0) for subgroup in subgroups] for of_one in counts])

    def subgroups_for(self, name: str) -> str:
        """A sentence, with a leading space, on what a name that is no subgroup may mean."""
        members = ", ".join(one for one, main in self.main_of.items() if main == name)
        return f" That main group has the subgroups {members}." if members else did_you_mean(name, self.main_of)

    def owner(self, name: str) -> str:
        if name not in self.main_of.values():
            hint = did_you_mean(name, self.main_of.values())
            hint = f" It is a subgroup of {self.main_of[name]!r}." if name in self.main_of else hint
            raise InputError(f"{self.table} has no main group {name!r}.{hint}")
        return name

    def configured(self, document: Mapping[str, Any]) -> Self:
        """Change a subgroup's constants, or add one by SMARTS, which then wins over the published ones."""
        if not isinstance(document.get("scale_ch2", False), bool):
            raise InputError(f"scale_ch2 must be true or false, not {document['scale_ch2']!r}")
        model = replace(self, scale_ch2=document.get("scale_ch2", self.scale_ch2))
        columns = ("smarts", "like", "main", *self.group_coefficients)
        for row, located in rows_of(document, "groups", ("name",), columns):
            with located:
                name = str(row["name"])
                if {"smarts", "like", "main"} & set(row) or name not in model.main_of:
                    model = model._with_subgroup(name, row)
                given: dict[Key, float] = {
                    (key, name): number(row, key, 0.0) for key in self.group_coefficients if key in row
                }
                model = model.with_values(given)
        if not isinstance(only := document.get("only", [*self.only]), list):
            raise InputError("only must be a list of main groups")
        return replace(model, only=tuple(model.owner(str(name)) for name in only))

    def _with_subgroup(self, name: str, row: Mapping[str, Any]) -> Self:
        if name in self.main_of:
            raise InputError(f"the group {name!r} exists already; give a new group a new name")
        alone = {"main", *self.group_coefficients}
        if "smarts" not in row or not ("like" in row or alone <= set(row)):
            needs = f"smarts, and either like or all of {', '.join(sorted(alone))}"
            raise InputError(f"the new group {name!r} needs {needs}.{did_you_mean(name, self.main_of)}")
        main, copied = (
            self._copied(name, str(row["like"]), row.get("main")) if "like" in row else (str(row["main"]), {})
        )
        size = pattern(str(row["smarts"])).GetNumAtoms()
        added = GroupPattern(name, str(row["smarts"]), self.count_of_new(size), cost=-100.0 * size)
        model = replace(self, main_of={**self.main_of, name: main}, patterns=Patterns((added, *self.patterns)))
        if "like" in row:
            model = replace(model, like={**self.like, name: self.like.get(str(row["like"]), str(row["like"]))})
        return model.with_values(copied)

    def _copied(self, name: str, like: str, own_main: Any) -> tuple[str, dict[Key, float]]:
        """The main group of a subgroup that is like another, and the values that it starts with."""
        if like not in self.main_of:
            raise InputError(f"{self.table} has no group {like!r}.{self.subgroups_for(like)}")
        parent, main = self.main_of[like], str(own_main or self.main_of[like])
        copied: dict[Key, float] = {(key, name): self.values[key, like] for key in self.group_coefficients}
        if main not in self.main_of.values():
            for key, value in self.values.items():
                if len(key) == 3 and parent in key[1:]:
                    copied[(key[0], *(main if owner == parent else owner for owner in key[1:]))] = value
            first = self.pair_coefficients[0]
            copied[first, main, parent] = copied[first, parent, main] = self.energy_within(parent)
        return main, copied

    def energy_within(self, main: str) -> float:
        """The first coefficient of a pair that would make two copies of `main` act as one group."""
        return 0.0

    def count_of_new(self, n_atoms: int) -> float:
        """How many of a new group one match of `n_atoms` atoms stands for."""
        return 1.0

    def describe(self, values: Mapping[Key, float]) -> dict[str, Any]:
        rows = {str(row["name"]): dict(row) for row in self.document.get("groups") or []}
        # Read back, a group that is like a changed one would take the new constants, unless its row has its own.
        changed, kept = {key[1] for key in values if len(key) == 2}, dict[Key, float]()
        for name in (name for name, row in rows.items() if row.get("like") in changed):
            kept |= {(key, name): self.values[key, name] for key in self.group_coefficients}
        for (coefficient, name), value in ((key, value) for key, value in (kept | {**values}).items() if len(key) == 2):
            rows.setdefault(name, {"name": name})[coefficient] = value
        scalars = super().describe({key: value for key, value in values.items() if len(key) == 1})
        return scalars | ({"groups": list(rows.values())} if rows else {})
