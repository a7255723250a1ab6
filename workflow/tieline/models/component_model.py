"""What the families with parameters by component (NRTL, UNIQUAC and the like) have in common."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Self

from tieline.compounds.lookup import resolve, tidy_name
from tieline.compounds.materials import Material, material
from tieline.diagnostics import warn
from tieline.errors import UnknownCompound, did_you_mean
from tieline.models.model import Key, Model
from tieline.models.rows import number, rows_of


@dataclass(frozen=True, eq=False)
class ComponentModel(Model):
    """Parameters are keyed by name. A component matches by its name or, if it is one compound, by its structure."""

    structures: Mapping[str, str] = field(default_factory=dict, repr=False)  # from a file's `components`

    sections: ClassVar[tuple[str, ...]] = ("components", "solids")
    component_coefficients: ClassVar[tuple[str, ...]] = ()

    def owner(self, name: str) -> str:
        return tidy_name(name)

    def material(self, component: Any) -> Material:
        """An oil or fuel that the file defines goes by its name."""
        rows = self.document.get("components") or [] if isinstance(component, str) else []
        for row in rows:
            if "material" in row and self.owner(str(row["name"])).casefold() == self.owner(component).casefold():
                return material(row["material"], str(row["name"]))
        return material(component)

    def owners(self, materials: Sequence[Material]) -> list[str]:
        """The name under which each material's parameters are kept."""
        known = sorted({name for key in self.values for name in key[1:]})
        return [self._owner_of(material, known) for material in materials]

    def _owner_of(self, material: Material, known: list[str]) -> str:
        by_name = [name for name in known if name.casefold() == material.name.casefold()]
        if by_name or material.compound is None:
            return by_name[0] if by_name else material.name
        same_skeleton = []
        for name in known:
            try:
                compound = resolve(self.structures.get(name, name))
            except UnknownCompound:  # an oil or fuel, which matches by name only
                continue
            if compound == material.compound:
                return name
            if (compound.is_vague or material.compound.is_vague) and compound.skeleton == material.compound.skeleton:
                same_skeleton.append(name)
        return same_skeleton[0] if len(same_skeleton) == 1 else material.name

    def _paired(self, document: Mapping[str, Any]) -> set[str]:
        """The names that this model has values for, and those in the file's pairs."""
        rows = rows_of(document, "pairs", ("i", "j"), (*self.pair_coefficients, "source"))
        known = {name for key in self.values for name in key[1:]}
        return known | {self.owner(str(row[member])) for row, _ in rows for member in "ij"}

    def configured(self, document: Mapping[str, Any]) -> Self:
        structures = dict(self.structures)
        given: dict[Key, float] = {}
        paired = self._paired(document) if self.component_coefficients else set()
        for row, located in rows_of(
            document, "components", ("name",), ("smiles", "material", *self.component_coefficients)
        ):
            with located:
                name = self.owner(str(row["name"]))
                if "smiles" in row:
                    structures[name] = f"smiles:{row['smiles']}"
                    resolve(structures[name])
                if paired and name not in paired and any(key in row for key in self.component_coefficients):
                    told = f"The component {name!r} is in none of the pairs, so its sizes may go unused."
                    warn("unused_component", told + did_you_mean(name, paired), name)
                given |= {(key, name): number(row, key, 1e-9) for key in self.component_coefficients if key in row}
        return replace(self, structures=structures).with_values(given)

    def describe(self, values: Mapping[Key, float]) -> dict[str, Any]:
        rows = {self.owner(str(row["name"])): dict(row) for row in self.document.get("components") or []}
        for (coefficient, name), value in values.items():
            rows.setdefault(name, {"name": name})[coefficient] = value
        return {"components": list(rows.values())} if rows else {}
