"""A rough density or viscosity of any common liquid: enough to tell a wrong unit, and for nothing else."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tieline.compounds.materials import Material
from tieline.errors import NotCovered
from tieline.models.model import Floats
from tieline.properties import solvents
from tieline.properties.blend import ATMOSPHERE_PA, Blend
from tieline.properties.density import DEFAULT, load_density_model
from tieline.properties.viscosity import estimate_viscosity, pressure_ratio

_OLEATE_G_PER_MOL = 296.5
_OLEATE_COUNTS = 19.0, 1.0  # carbons and double bonds
_HIGHEST_REDUCED_T = 0.8  # nearer to Tc, a liquid depends too much on its pressure


class Rough(NamedTuple):
    values: Floats  # in SI units; NaN where nothing is known
    factor: float  # a true value is within this factor
    source: str
    of_esters: bool = False  # by a model made for this liquid


def _of_esters(kind: str, blend: Blend) -> Rough:
    if kind == "density":
        return Rough(load_density_model(DEFAULT).estimate(blend).values, 1.04, DEFAULT, True)
    return Rough(estimate_viscosity(blend).values, 2.0, "ceriani", True)


def _of_one(kind: str, material: Material, T_K: Floats) -> Floats:
    """At ambient pressure. A fatty liquid that the tables lack is taken as an oil of its molar mass."""
    try:
        liquid = _HIGHEST_REDUCED_T * solvents.critical_temperature(material) > T_K
        values = np.full(len(T_K), np.nan)
        values[liquid] = (solvents.density if kind == "density" else solvents.viscosity)(material, T_K[liquid])
        return values
    except NotCovered:
        if "fatty" not in material.classes:
            raise
    if kind == "density":
        return 900 - 0.7 * (T_K - 298)
    # The VTF curve of Ceriani's model for methyl oleate.
    return 1e-3 * np.exp(-3.55 + 1133 / (T_K - 83)) * (material.molar_mass / _OLEATE_G_PER_MOL) ** 2


def _of_any(kind: str, materials: Sequence[Material], x: Floats, T_K: Floats, P_Pa: Floats) -> Rough:
    """Volumes add, and ln viscosity does by mass. Pressure acts as on methyl oleate."""
    own = np.column_stack([_of_one(kind, material, T_K) for material in materials])
    masses = x * [material.molar_mass for material in materials]
    w, source = masses / masses.sum(axis=1, keepdims=True), "a rough estimate"
    if kind == "viscosity":
        return Rough(np.exp((w * np.log(own)).sum(axis=1)) * pressure_ratio(T_K, P_Pa), 30.0, source)
    tait = load_density_model(DEFAULT).tait
    assert tait
    compression = tait.compression(T_K, P_Pa, *(np.full(len(T_K), count) for count in _OLEATE_COUNTS))
    return Rough(compression / (w / own).sum(axis=1), 1.2, source)


def rough(kind: str, materials: Sequence[Material], x: Floats, T_K: Floats, P_Pa: Floats) -> Rough:
    """`kind` is density or viscosity, and `x` (m, n) is of the materials."""
    P_Pa = np.where(np.isnan(P_Pa), ATMOSPHERE_PA, P_Pa)
    try:
        if np.isfinite((found := _of_esters(kind, Blend.of(materials, x, T_K, P_Pa))).values).any():
            return found
    except NotCovered:
        pass
    try:
        with np.errstate(all="ignore"):
            return _of_any(kind, materials, x, T_K, P_Pa)
    except NotCovered:
        return Rough(np.full(len(T_K), np.nan), np.inf, "")
