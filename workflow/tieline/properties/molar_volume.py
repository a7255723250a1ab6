"""One molar volume for each liquid, with its source. It serves for ratios of sizes, which hardly change with T."""

from contextlib import suppress
from functools import cache

import numpy as np

from tieline.compounds.compound import Compound
from tieline.compounds.lookup import resolve
from tieline.compounds.materials import Material
from tieline.errors import NotCovered
from tieline.properties import solvents
from tieline.properties.blend import ATMOSPHERE_PA, Blend
from tieline.properties.density import DEFAULT, load_density_model
from tieline.properties.tables import rows_of

_ROOM_K = 298.15


@cache
def _shipped() -> dict[Compound, tuple[float, str]]:
    rows = rows_of("molar_volumes")
    return {resolve(row["compound"]): (float(row["volume_cm3_per_mol"]), row["source"]) for row in rows}


def molar_volume(material: Material) -> tuple[float, str]:
    """In cm3/mol: from Rocha (2011), else an ester's by GCVOL, else a solvent's from a handbook. Raises NotCovered."""
    if material.compound and (found := _shipped().get(material.compound)):
        return found
    temperature_k, mass = np.array([_ROOM_K]), 1e3 * material.molar_mass
    with suppress(NotCovered):
        ester = Blend.of([material], np.ones((1, 1)), temperature_k, np.array([ATMOSPHERE_PA]))
        if (density := load_density_model(DEFAULT).estimate(ester).values.item()) > 0:
            return mass / density, f"estimated by {DEFAULT} at 25 °C"
    with suppress(NotCovered):
        return mass / solvents.density(material, temperature_k).item(), "VDI Heat Atlas at 25 °C, in chemicals"
    raise NotCovered(f"{material.name} has no molar volume")
