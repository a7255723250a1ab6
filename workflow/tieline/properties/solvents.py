"""Properties of a pure solvent, from the tables in the `chemicals` package."""

from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.compounds.materials import Material
from tieline.diagnostics import doubt
from tieline.errors import NotCovered
from tieline.properties.volatility import cas_number


def _row(table: Any, material: Material, what: str) -> dict[str, float]:
    cas = cas_number(material.compound) if material.compound else None
    if cas not in table.index:
        raise NotCovered(f"the tables have no {what} of {material.name}; give one for each solvent")
    return table.loc[cas].to_dict()


def density(material: Material, temperature_k: Floats) -> Floats:
    """kg/m3 of the saturated liquid, from the VDI Heat Atlas."""
    from chemicals.volume import rho_data_VDI_PPDS_2

    row = _row(rho_data_VDI_PPDS_2, material, "density")
    if (temperature_k >= row["Tc"]).any():
        raise NotCovered(f"{material.name} is no liquid above {row['Tc']:g} K")
    t = 1 - temperature_k / row["Tc"]
    return row["rhoc"] + row["A"] * t**0.35 + row["B"] * t ** (2 / 3) + row["C"] * t + row["D"] * t ** (4 / 3)


def critical_temperature(material: Material) -> float:
    """In K: where `density` ends."""
    from chemicals.volume import rho_data_VDI_PPDS_2

    return _row(rho_data_VDI_PPDS_2, material, "density")["Tc"]


def viscosity(material: Material, temperature_k: Floats) -> Floats:
    """Pa s of the saturated liquid, from the VDI Heat Atlas."""
    from chemicals.viscosity import PPDS9, mu_data_VDI_PPDS_7

    row = _row(mu_data_VDI_PPDS_7, material, "viscosity")
    constants = [row[key] for key in "ABCDE"]
    return np.array([PPDS9(one, *constants) if one > row["D"] else np.nan for one in temperature_k.tolist()])


def permittivity(material: Material, temperature_k: Floats) -> Floats:
    """Relative, from the CRC Handbook's polynomial in T."""
    from chemicals.permittivity import permittivity_data_CRC

    row = _row(permittivity_data_CRC, material, "permittivity")
    if np.isnan(row["A"]):
        raise NotCovered(f"the permittivity of {material.name} is tabulated at one temperature only; give it")
    if ((temperature_k < row["Tmin"]) | (temperature_k > row["Tmax"])).any():
        message = f"The permittivity of {material.name} is known only from {row['Tmin']:g} to {row['Tmax']:g} K"
        doubt("outside_fitted_range", message, material.name)
    return np.polyval(np.nan_to_num([row[key] for key in "DCBA"]), temperature_k)
