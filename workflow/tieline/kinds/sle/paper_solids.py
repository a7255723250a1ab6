"""The solids of measured systems: what their paper says and measures, then a parameter file, then the tables."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from tieline.compounds.materials import Material
from tieline.data.records import Paper, Rejection, System
from tieline.equilibrium.solid.crystals import Crystals, crystals, names_in, place_of
from tieline.errors import InputError, NotCovered
from tieline.kinds.sle.quality import end_points
from tieline.kinds.sle.tables import HIGHEST_PA
from tieline.models.model import Model
from tieline.properties.melting import Sourced
from tieline.properties.solid_settings import SolidSettings


def at_ambient_pressure(system: System) -> Any:
    return ~(system.P_Pa > HIGHEST_PA)


def _with_file(
    paper: SolidSettings, file: SolidSettings, materials: Sequence[Material], structures: Mapping[str, str] | None
) -> SolidSettings:
    """A paper's lists cover all its systems, so they replace a file's solids only of the components that they join."""

    def places(solid: Any) -> set[int | None]:
        return {place_of(name, materials, structures) for name in solid.of}

    added: dict[str, Any] = {}
    if paper.compounds:
        declared = [places(one) for one in paper.compounds]
        added["compounds"] = *paper.compounds, *(one for one in file.compounds if places(one) not in declared)
    if paper.solutions:
        mixed = [places(one) - {None} for one in paper.solutions]
        others = (one for one in file.solutions if all(len(places(one) & members) < 2 for members in mixed))
        added["solutions"] = *paper.solutions, *others
    return paper.over(file).model_copy(update=added)


class PaperSolids:
    """Each system's solids, with its paper's own melting data first. `systems` must hold whole papers."""

    def __init__(self, systems: Sequence[System]) -> None:
        self._of_paper: dict[Paper, list[System]] = defaultdict(list)
        self._points: dict[System, dict[Material, float]] = {}
        for system in systems:
            self._of_paper[system.paper].append(system)
            ambient = system.take(at_ambient_pressure(system))
            self._points[system] = {system.materials[i]: float(ambient.T_K[k]) for i, k in end_points(ambient).items()}
        self._settings: dict[Paper, SolidSettings | str] = {paper: self._checked(paper) for paper in self._of_paper}
        self._plain: dict[System, Crystals | str] = {}

    def _checked(self, paper: Paper) -> SolidSettings | str:
        try:
            settings = SolidSettings.checked(paper.settings.get("sle"), "paper.yaml, sle")
        except InputError as error:
            return str(error)
        materials = [material for system in self._of_paper[paper] for material in system.materials]
        if unknown := [name for name in names_in(settings) if place_of(name, materials) is None]:
            return f"paper.yaml, sle: {unknown[0]!r} is in none of the paper's liquidus tables"
        return settings

    def melting_rows(self) -> Iterator[tuple[Any, ...]]:
        """Rows of `sle_melting`."""
        for system in self._points:
            if not isinstance(found := self.of(system), str):
                for one in found.melting:
                    values = one.T_K, one.enthalpy_J_per_mol, one.T_source, one.enthalpy_source
                    yield system.paper.name, system.name, one.component, *values

    def faults(self) -> list[Rejection]:
        found = self._settings.items()
        return [
            Rejection(paper.name, "paper.yaml", None, why, kind="sle") for paper, why in found if isinstance(why, str)
        ]

    def settings(self, system: System) -> SolidSettings:
        settings = self._settings[system.paper]
        return settings if isinstance(settings, SolidSettings) else SolidSettings()

    def _own(self, system: System) -> dict[Material, Sourced]:
        own = {
            material: (point, f"{system.paper.name}, this system") for material, point in self._points[system].items()
        }
        for material in (material for material in system.materials if material not in own):
            others = [self._points[one].get(material) for one in self._of_paper[system.paper]]
            if points := [point for point in others if point]:
                own[material] = float(np.median(points)), f"{system.paper.name}, its other systems"
        return own

    def of(self, system: System, model: Model | None = None) -> Crystals | str:
        """With the solids of the model's file too, or the reason that there are none."""
        given = model.document.get("solids") if model else None
        if given or system not in self._plain:
            found = self._built(system, given, getattr(model, "structures", None))
            return found if given else self._plain.setdefault(system, found)
        return self._plain[system]

    def _built(self, system: System, given: Any, structures: Mapping[str, str] | None) -> Crystals | str:
        settings, own = self._settings[system.paper], self._own(system)
        if isinstance(settings, str):
            return settings
        of_model = SolidSettings.checked(given, "solids")
        melting = {
            name: one.model_copy(update={"T_K": None}) if place_of(name, list(own), structures) is not None else one
            for name, one in of_model.melting.items()
        }
        settings = _with_file(settings, of_model.model_copy(update={"melting": melting}), system.materials, structures)
        try:
            return crystals(system.materials, settings, own, structures)
        except (NotCovered, InputError) as error:
            return str(error)
