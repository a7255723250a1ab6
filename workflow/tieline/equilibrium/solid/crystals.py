"""The solids that some components can form, from their description and the tables of melting data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np

from tieline.compounds.lookup import resolve, tidy_name
from tieline.compounds.materials import Material
from tieline.equilibrium.solid.saturation import SolidPhases
from tieline.errors import InputError, NotCovered, UnknownCompound
from tieline.properties.melting import Melting, Sourced, melting_of
from tieline.properties.solid_settings import SolidSettings

HOW_TO_GIVE = ". Give it under melting, or list a solvent under stay_liquid"


@dataclass(frozen=True)
class Crystals:
    melting: list[Melting]
    names: list[str]  # of the solids, as SolidPhases numbers them
    phases: SolidPhases

    def name_of(self, solid: Any) -> Any:
        """Empty for -1."""
        return np.array([*self.names, ""], dtype=object)[solid]


def dissolved_salt(materials: Sequence[Material], settings: SolidSettings, family: str = "ideal") -> str:
    """Why a model of that family says nothing of this mixture; empty if it may, or if the user gave melting data."""
    salts = [one.name for one in materials if family == "ideal" and "ionic" in one.classes]
    if not 0 < len(salts) < len(materials) or any(place_of(name, materials) is not None for name in settings.melting):
        return ""
    return f"{salts[0]} is a salt or an ionic liquid, whose solutions are far from ideal"


def place_of(name: str, materials: Sequence[Material], structures: Mapping[str, str] | None = None) -> int | None:
    """The component that `name` means, by its name or else by its structure."""
    for i, material in enumerate(materials):
        if material.name.casefold() == tidy_name(name).casefold():
            return i
    try:
        compound = resolve((structures or {}).get(name, name))
    except UnknownCompound:
        return None
    return next((i for i, material in enumerate(materials) if material.compound == compound), None)


def names_in(settings: SolidSettings) -> list[str]:
    members = [*(one.of for one in settings.compounds), *(one.of for one in settings.solutions)]
    return [*settings.melting, *settings.stay_liquid, *chain.from_iterable(members)]


def _melting(
    materials: Sequence[Material], settings: SolidSettings, place: Mapping[str, Any], own: Mapping[Material, Sourced]
) -> list[Melting]:
    given = {place[name]: one for name, one in settings.melting.items()}
    liquid, found, lacking = {place[name] for name in settings.stay_liquid}, [], []
    for i, material in enumerate(materials):
        try:
            stays = Melting(material.name, 0.0, 0.0, "taken to stay liquid", "")
            found.append(stays if i in liquid else melting_of(material, given.get(i), own.get(material)))
        except NotCovered as error:
            lacking.append(str(error))
    if lacking:
        raise NotCovered(f"{'; '.join(lacking)}{HOW_TO_GIVE}")
    return found


def crystals(
    materials: Sequence[Material],
    settings: SolidSettings,
    own: Mapping[Material, Sourced] | None = None,
    structures: Mapping[str, str] | None = None,
) -> Crystals:
    """`own` holds a paper's own melting points. What `settings` say of other components is passed over."""
    n, names = len(materials), [material.name for material in materials]
    place: dict[str, Any] = {name: place_of(name, materials, structures) for name in names_in(settings)}
    melting = _melting(materials, settings, place, own or {})
    fusion = np.zeros((n, 3 + 2 * max(len(one.transitions) for one in melting)))
    for into, one in zip(fusion, melting, strict=True):
        values = one.T_K, one.enthalpy_J_per_mol, one.heat_capacity_J_per_mol_K, *np.ravel(one.transitions)
        into[: len(values)] = values
    compounds = [one for one in settings.compounds if all(place[name] is not None for name in one.of)]
    counts = np.zeros((len(compounds), n))
    for into, compound in zip(counts, compounds, strict=True):
        members = [place[name] for name in compound.of]
        if len(set(members)) < len(members):
            raise InputError(f"A solid compound names one component twice: {', '.join(compound.of)}")
        into[members] = list(compound.of.values())
        parts = sorted((names[i], int(into[i])) for i in np.flatnonzero(into))
        names.append(f"{' + '.join(name for name, _ in parts)} ({':'.join(str(count) for _, count in parts)})")
    solution, interaction = np.full(n, -1), np.zeros((n, n))
    for given in settings.solutions:
        present = [k for k, name in enumerate(given.of) if place[name] is not None and fusion[place[name], 0]]
        members = [place[given.of[k]] for k in present]
        if len(members) < 2:
            continue
        if len(set(members)) < len(members) or (solution[members] >= 0).any():
            raise InputError(f"A component can be in one solid solution only, and once: {', '.join(given.of)}")
        a = np.broadcast_to(given.A_J_per_mol, (len(given.of),) * 2) * (1 - np.eye(len(given.of)))
        solution[members], interaction[np.ix_(members, members)] = solution.max() + 1, a[np.ix_(present, present)]
        names.append(f"solid solution of {' + '.join(sorted(names[i] for i in members))}")
    formation = np.array([[one.dG_J_per_mol for one in compounds]], dtype=float)
    tables = fusion[None], counts[None], formation, solution[None], interaction[None]
    return Crystals(melting, names, SolidPhases(*tables, np.zeros(1, dtype=np.int64)))
