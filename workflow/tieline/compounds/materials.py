"""A component of a mixture: one compound, or an oil or fuel that stands in as one."""

import json
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

from tieline.compounds.classes import classes_of
from tieline.compounds.compound import Compound, from_smiles
from tieline.compounds.fatty_names import Acyl
from tieline.compounds.lookup import resolve, tidy_name
from tieline.compounds.profiles import (
    FORMS,
    Molecules,
    acyl_of,
    molecules,
    probable_triacylglycerols,
    typical_definition,
    typical_hint,
)
from tieline.errors import InputError, NotCovered, UnknownCompound, did_you_mean

CH2_MOLAR_MASS = 14.027
_IDENTITIES = ("compound", "smiles", "inchi", "cas", "like", "composition", "fatty_acids")
_KEYS = (*_IDENTITIES, "name", "molar_mass", "basis", "as", "expand", "scale_ch2", "groups")
# A profile may miss its minor compounds, but a sum far from 1 or 100 is a slip.
_PROFILE_SUM = (0.9, 1.05)


@dataclass(frozen=True)
class Part:
    name: str
    compound: Compound
    mole_fraction: float


@dataclass(frozen=True)
class Material:
    name: str
    molar_mass: float  # g/mol
    parts: tuple[Part, ...]
    pure: bool = True  # False for `like` and `composition`
    expand: bool = False
    scale_ch2: bool = False
    groups: tuple[tuple[str, tuple[tuple[str, float], ...]], ...] = ()  # given counts, by group table
    assumed: bool = False  # its composition is a typical one, not the paper's

    def __hash__(self) -> int:
        return hash((self.name, self.molar_mass))

    @property
    def compound(self) -> Compound | None:
        """The structure, if the material is one compound."""
        return self.parts[0].compound if self.pure else None

    @property
    def main_compound(self) -> Compound:
        """The most abundant one by moles, of a material that has parts."""
        return max(self.parts, key=lambda part: part.mole_fraction).compound

    @cached_property
    def identity(self) -> str:
        """Equal for two mentions of one compound, and for two materials of one name."""
        return self.compound.skeleton if self.compound else self.name.casefold()

    @cached_property
    def classes(self) -> frozenset[str]:
        """Those of the most abundant compound, so that a trace of free acid does not make an oil an acid."""
        if not self.parts:
            return frozenset()
        return classes_of(self.main_compound)

    def is_called(self, name: str) -> bool:
        """By its own name, or by any other of its compound."""
        try:
            return tidy_name(name).casefold() == self.name.casefold() or (
                self.compound is not None and _may_be(resolve(name), self.compound)
            )
        except UnknownCompound:
            return False

    @property
    def sort(self) -> str:
        """Its classes in one text, which tells an oil ('acylglycerol ester fatty') from a biodiesel ('ester fatty')."""
        return " ".join(sorted(self.classes)) or "other"

    def split(self) -> list[tuple["Material", float]]:
        """What a model sees: each component with its share of this material's mass."""
        if not self.expand:
            return [(self, 1.0)]
        masses = [part.mole_fraction * part.compound.molar_mass for part in self.parts]
        return [
            (_pure(part.name, part.compound), mass / sum(masses)) for part, mass in zip(self.parts, masses, strict=True)
        ]

    def group_counts(
        self, table: str, count: Callable[[Compound], Mapping[str, float]], per_ch2: Mapping[str, float]
    ) -> dict[str, float]:
        """The counts given for `table`, else the mole-fraction mean of `count` over the parts.

        `per_ch2` says what one more CH2 in the chain adds, for `scale_ch2`.
        """
        if given := dict(self.groups).get(table):
            return dict(given)
        if not self.parts:
            raise NotCovered(f"{self.name} has neither a structure nor {table} groups")
        counts: dict[str, float] = {}
        for part in self.parts:
            try:
                for group, number in count(part.compound).items():
                    counts[group] = counts.get(group, 0.0) + part.mole_fraction * number
            except NotCovered as error:
                raise NotCovered(f"{part.name} has no {table} groups: {error}") from None
        if self.scale_ch2:
            own_mass = sum(part.mole_fraction * part.compound.molar_mass for part in self.parts)
            for group, number in per_ch2.items():
                counts[group] = counts.get(group, 0.0) + number * (self.molar_mass - own_mass) / CH2_MOLAR_MASS
                if counts[group] < 0:
                    raise NotCovered(f"{self.name} has too few CH2 groups to scale to {self.molar_mass} g/mol")
        return counts

    @cached_property
    def json(self) -> str:
        """The resolved material, from which `from_json` rebuilds it without a look-up by name."""
        parts = [(part.name, part.compound.smiles, part.mole_fraction) for part in self.parts]
        fields = (self.name, self.molar_mass, parts, self.pure, self.expand, self.scale_ch2, self.groups)
        return json.dumps([*fields, *([True] if self.assumed else [])], ensure_ascii=False)


def _may_be(one: Compound, other: Compound) -> bool:
    return one == other or (one.skeleton == other.skeleton and (one.is_vague or other.is_vague))


@cache
def from_json(text: str) -> Material:
    name, molar_mass, parts, pure, expand, scale_ch2, groups, *assumed = json.loads(text)
    parts = tuple(Part(label, from_smiles(smiles), fraction) for label, smiles, fraction in parts)
    groups = tuple((table, tuple(map(tuple, counts))) for table, counts in groups)
    return Material(name, molar_mass, parts, pure, expand, scale_ch2, groups, *assumed)


def _pure(name: str, compound: Compound) -> Material:
    return Material(name, compound.molar_mass, (Part(name, compound, 1.0),))


def material(definition: Any, name: str | None = None) -> Material:
    """A material from a name, CAS number, InChI, 'smiles:...', or a mapping as under `materials` in paper.yaml."""
    if isinstance(definition, Material):
        return definition
    if isinstance(definition, str):
        return _by_name(definition, name or tidy_name(definition), {})
    if not isinstance(definition, Mapping):
        raise InputError(f"A component is a name or a mapping, not {definition!r}")
    if len(definition) == 1 and (only := next(iter(definition))) not in _KEYS and isinstance(definition[only], Mapping):
        return material(definition[only], str(only))
    for key in definition:
        if key not in _KEYS:
            raise InputError(f"Unknown key {key!r} in a material.{did_you_mean(str(key), _KEYS)}")
    built = _identified(definition, name or definition.get("name") and str(definition["name"]))
    for flag in ("expand", "scale_ch2"):
        if not isinstance(definition.get(flag, False), bool):
            raise InputError(f"{flag} of {built.name!r} must be true or false, not {definition[flag]!r}")
    is_blend = built.assumed or {"composition", "fatty_acids"} & set(definition)
    if "as" in definition and "fatty_acids" not in definition:
        raise InputError(f"'as' of {built.name!r} goes only with fatty_acids")
    if definition.get("expand") and (not is_blend or {"molar_mass", "groups"} & set(definition)):
        raise InputError(f"expand of {built.name!r} needs a composition, and neither molar_mass nor groups")
    return replace(
        built,
        molar_mass=_number(definition.get("molar_mass", built.molar_mass), f"molar_mass of {built.name!r}", 1.0),
        expand=definition.get("expand", False),
        scale_ch2=definition.get("scale_ch2", False),
        groups=_given_groups(definition.get("groups", {})),
    )


def _by_name(text: str, name: str, options: Mapping[str, Any]) -> Material:
    if typical := typical_definition(tidy_name(text)):
        return replace(_from_fatty_acids({**options, **typical}, name), assumed=True)
    try:
        return _pure(name, resolve(text))
    except UnknownCompound as error:
        raise UnknownCompound(f"{error}{typical_hint(text[:100].casefold())}") from None


def _blend(name: str | None, molecules: Molecules) -> Material:
    parts = tuple(Part(*molecule) for molecule in molecules)
    molar_mass = sum(part.mole_fraction * part.compound.molar_mass for part in parts)
    return Material(name or "blend of " + ", ".join(part.name for part in parts), molar_mass, parts, pure=False)


def _from_fatty_acids(definition: Mapping[str, Any], name: str | None) -> Material:
    # The name decides only where it cannot mislead.
    form = str(definition.get("as", "oil" if name is None or name.casefold().endswith(" oil") else ""))
    if form not in FORMS:
        raise InputError(f"fatty_acids need 'as:' with one of {', '.join(FORMS)}{f', not {form!r}' if form else ''}")
    acyls: dict[Acyl, float] = {}
    given = definition["fatty_acids"], definition.get("basis")
    for acid, share in _profile(*given, lambda acid: from_smiles(f"O{acyl_of(acid).smiles}").molar_mass).items():
        acyls[acyl_of(acid)] = acyls.get(acyl_of(acid), 0.0) + share
    mixed = form == "oil" and definition.get("expand")
    return _blend(name, probable_triacylglycerols(acyls) if mixed else molecules(acyls, form))


def _identified(definition: Mapping[str, Any], name: str | None) -> Material:
    given = [key for key in _IDENTITIES if key in definition]
    if len(given) > 1:
        raise InputError(f"A material takes only one of {' and '.join(given)}")
    if not given:
        if "groups" in definition and "molar_mass" in definition:
            return Material(name or "material", math.nan, (), pure=False)
        if name is None:
            raise InputError(f"A material needs one of {', '.join(_IDENTITIES)}, or groups and molar_mass")
        return _by_name(name, name, definition)
    key, value = given[0], definition[given[0]]
    if key == "composition":
        shares = _profile(value, definition.get("basis"), lambda part: resolve(part).molar_mass)
        merged: dict[Compound, tuple[str, float]] = {}  # under two names, it would crystallise as two solids
        for part, share in shares.items():
            first, before = merged.get(resolve(part), (part, 0.0))
            merged[resolve(part)] = first, before + share
        return _blend(name, [(part, resolve(part), share) for part, share in merged.values()])
    if key == "fatty_acids":
        return _from_fatty_acids(definition, name)
    if isinstance(value, Mapping | list):
        raise InputError(f"{key} takes one name or structure")
    value = str(value)
    if key == "like" and typical_definition(tidy_name(value)):
        return _by_name(value, name or f"like {value}", definition)
    compound = from_smiles(value) if key == "smiles" else resolve(value)
    if key == "like":
        return Material(name or f"like {value}", compound.molar_mass, (Part(value, compound, 1.0),), pure=False)
    return _pure(name or value, compound)


def _number(value: Any, what: str, lowest: float) -> float:
    try:
        number = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not lowest <= number < math.inf:
        raise InputError(f"{what} must be a number of at least {lowest:g}, with a decimal point, not {value!r}")
    return number


def _profile(composition: Any, basis: Any, molar_mass: Callable[[str], float]) -> dict[str, float]:
    """Mole fractions by name."""
    if not isinstance(composition, Mapping) or not composition:
        raise InputError("composition must map compounds to their amounts, as in {methyl oleate: 62, ME-C16:0: 38}")
    if basis not in ("mass", "mole"):
        raise InputError(f"A composition needs 'basis: mass' or 'basis: mole'{f', not {basis!r}' if basis else ''}")
    amounts = {str(name): _number(amount, f"The amount of {name}", 0.0) for name, amount in composition.items()}
    total = sum(amounts.values())
    if not any(_PROFILE_SUM[0] <= total / whole <= _PROFILE_SUM[1] for whole in (1, 100)):
        low, high = _PROFILE_SUM
        raise InputError(
            f"The composition sums to {total:g}; it should be {100 * low:g} to {100 * high:g}, or {low:g} to {high:g}"
        )
    moles = {
        name: amount / (molar_mass(name) if basis == "mass" else 1.0) for name, amount in amounts.items() if amount
    }
    total = sum(moles.values())
    return {name: amount / total for name, amount in moles.items()}


def _given_groups(groups: Any) -> tuple[tuple[str, tuple[tuple[str, float], ...]], ...]:
    if not isinstance(groups, Mapping) or not all(isinstance(counts, Mapping) for counts in groups.values()):
        raise InputError("groups are given by table, as in {dortmund: {CH3: 1, CH2: 1, OH(P): 1}}")
    return tuple(
        (str(table), tuple((str(group), _number(n, f"The count of {group}", 0.0)) for group, n in counts.items()))
        for table, counts in groups.items()
    )
