"""The cloud point of a fuel: the liquidus of its compounds."""

from dataclasses import dataclass, replace
from itertools import combinations
from os import PathLike
from typing import Any

import numpy as np

from tieline import DEFAULT_MODEL
from tieline.compounds.materials import Material
from tieline.diagnostics import doubt
from tieline.equilibrium.solid.crystals import crystals
from tieline.equilibrium.solid.invariants import along
from tieline.errors import NotCovered
from tieline.models.component_model import ComponentModel
from tieline.models.model import Model
from tieline.models.registry import load_model
from tieline.properties.fuels import fuel_of
from tieline.properties.melting import Melting
from tieline.properties.solid_settings import SolidSettings


@dataclass(frozen=True)
class CloudPoint:
    T: float  # K
    status: str
    solid: str  # that forms first
    model: str
    melting: list[Melting]  # of each compound, with its sources
    fitted_pairs: list[tuple[str, str]]  # those that the model describes
    ideal_pairs: list[tuple[str, str]]  # those that were taken as ideal


def _covered(model: Model, pair: tuple[Material, Material]) -> bool:
    try:
        return model.family != "ideal" and bool(model.bind(pair))
    except NotCovered:
        return False


def cloud_point(material: Any, model: str | PathLike[str] | Model = DEFAULT_MODEL, details: bool = False) -> Any:
    """The temperature in K at which the first crystal is stable; with `details`, a CloudPoint.

    With a parameter file keyed by component, a pair that the file lacks is taken as ideal, and is listed as such.
    """
    fuel, model = fuel_of(material), load_model(model)
    # One molecule that stands for a fuel says nothing of its saturated esters.
    if not fuel.pure and len(fuel.parts) < 2:
        raise NotCovered(f"The cloud point of {fuel.name} needs its composition")
    if not fuel.pure and "acylglycerol" in fuel.classes:
        raise NotCovered(
            f"{fuel.name} is an oil: it crystallises as mixed acylglycerols, which its profile does not give"
        )
    compounds = [one for one, _ in replace(fuel, expand=True).split()]
    pairs = {(a.name, b.name): _covered(model, (a, b)) for a, b in combinations(compounds, 2)}
    settings = SolidSettings.checked(model.document.get("solids"), f"{model.name}, solids")
    solids = crystals(compounds, settings, structures=getattr(model, "structures", None))
    binding = replace(model, allow_missing_pairs=isinstance(model, ComponentModel)).bind(compounds)
    at = along(binding, solids.phases, np.array([[part.mole_fraction for part in fuel.parts]]))
    if len(compounds) > 1:
        model.warn_outside_range(at.temperature_k)
    doubt(
        "melting_data", next((one.doubt for one in solids.melting if one.component == solids.name_of(at.solid[0])), "")
    )
    if not details:
        return float(at.temperature_k[0])
    fitted, ideal = ([pair for pair, covered in pairs.items() if covered == wanted] for wanted in (True, False))
    found = float(at.temperature_k[0]), at.status[0], solids.name_of(at.solid[0])
    return CloudPoint(*found, model.name, solids.melting, fitted, ideal)
