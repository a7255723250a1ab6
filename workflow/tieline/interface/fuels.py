"""Density, viscosity and constants of fatty esters, biodiesel and oils."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tieline.arrays import Floats
from tieline.compounds.chains import ESTERS, Chain, chain_of
from tieline.compounds.materials import Material
from tieline.diagnostics import doubt, tell
from tieline.errors import InputError, NotCovered
from tieline.properties import density as densities
from tieline.properties import viscosity as viscosities
from tieline.properties.blend import ATMOSPHERE_PA, Blend, Estimate
from tieline.properties.esters.estimates import LITERATURE, Constants, estimate, untested_length
from tieline.properties.fuels import fuel_of
from tieline.properties.melting import tabulated_point
from tieline.properties.oils import oil_density, oil_viscosity
from tieline.properties.sheet.base import Sample
from tieline.properties.vtf import Vtf


def conditions(T: ArrayLike, P: ArrayLike) -> tuple[Floats, Floats, tuple[int, ...]]:
    """One row for each T and P, and the shape that they broadcast to."""
    try:
        temperature_k, pressure_pa = np.broadcast_arrays(np.array(T, dtype=float), np.array(P, dtype=float))
    except (TypeError, ValueError):
        raise InputError("T and P must be numbers, or arrays that broadcast together") from None
    if not (np.isfinite(temperature_k + pressure_pa) & (temperature_k > 0) & (pressure_pa > 0)).all():
        raise InputError("T (in K) and P (in Pa) must be positive and finite")
    return temperature_k.ravel(), pressure_pa.ravel(), temperature_k.shape


def _doubt_molar_mass(fuel: Material) -> None:
    if (
        not fuel.pure
        and abs(fuel.molar_mass - sum(one.mole_fraction * one.compound.molar_mass for one in fuel.parts)) > 0.5
    ):
        message = f"{fuel.name} is taken as {', '.join(one.name for one in fuel.parts)}, without its own molar mass"
        doubt("molar_mass_ignored", message, fuel.name)


def sample_of(definition: Any) -> Sample:
    """Raises NotCovered for anything but fatty esters or an oil."""
    sample = Sample.of(fuel_of(definition))
    _doubt_molar_mass(sample.material)
    return sample


def _blend(fuel: Material, T_K: Floats, P_Pa: Floats) -> Blend:
    blend = Blend.of_one(fuel, T_K, P_Pa)
    if not blend.esters:
        raise NotCovered(f"{fuel.name} is not a methyl or ethyl ester of an unbranched fatty acid")
    _doubt_molar_mass(fuel)
    return blend


def _answer(found: Estimate, T_K: Floats, P_Pa: Floats, shape: tuple[int, ...]) -> Any:
    for note in sorted(found.notes, key=lambda note: not note.refused):
        row = note.rows.argmax()
        message = f"At {T_K[row]:g} K and {P_Pa[row]:g} Pa: {note.text}"
        if note.refused:
            raise NotCovered(message)
        tell(note.text.reworded(message))
    return found.values.reshape(shape) if shape else float(found.values[0])


def _ester(fuel: Material) -> Chain:
    chain = chain_of(fuel.compound)
    if not chain or chain.series not in ESTERS:
        raise NotCovered(f"{fuel.name} is not one methyl or ethyl ester of an unbranched fatty acid")
    return chain


def density(
    material: Any,
    T: ArrayLike,
    P: ArrayLike = ATMOSPHERE_PA,
    model: str | PathLike[str] | densities.DensityModel = densities.DEFAULT,
    *,
    as_thesis: bool = False,
) -> Any:
    """In kg/m3, for T in K and P in Pa. Outside a method's range it raises NotCovered or warns, naming the cause."""
    fuel, (T_K, P_Pa, shape) = fuel_of(material), conditions(T, P)
    if "acylglycerol" in fuel.classes and model == densities.DEFAULT:
        return _answer(oil_density(sample_of(fuel), T_K, P_Pa), T_K, P_Pa, shape)
    return _answer(densities.load_density_model(model).estimate(_blend(fuel, T_K, P_Pa), as_thesis), T_K, P_Pa, shape)


def viscosity(
    material: Any,
    T: ArrayLike,
    P: ArrayLike = ATMOSPHERE_PA,
    model: str = viscosities.DEFAULT,
    *,
    references: Sequence[str] | Mapping[str, Vtf] | None = None,
    as_thesis: bool = False,
) -> Any:
    """The dynamic viscosity in Pa s. `references` are the esters of `one-fluid` or `two-fluid`, perhaps with curves."""
    fuel, (T_K, P_Pa, shape) = fuel_of(material), conditions(T, P)
    if "acylglycerol" in fuel.classes and model == viscosities.DEFAULT and references is None:
        return _answer(oil_viscosity(sample_of(fuel), T_K, P_Pa), T_K, P_Pa, shape)
    blend, fluids = _blend(fuel, T_K, P_Pa), None
    if isinstance(references, Mapping):
        if not all(isinstance(curve, Vtf) for curve in references.values()):
            raise InputError("references must be a list of esters, or map each to its curve from tieline.fit_vtf")
        fluids = [viscosities.Reference(_ester(fuel_of(name)), curve) for name, curve in references.items()]
    elif references is not None:
        names = [references] if isinstance(references, str) else references
        fluids = [viscosities.reference(_ester(fuel_of(name))) for name in names]
    return _answer(viscosities.estimate_viscosity(blend, model, fluids, as_thesis), T_K, P_Pa, shape)


def ester_constants(material: Any, as_thesis: bool = False, **methods: str) -> Constants:
    """Tm, Tb, Tc, Pc, Vc and omega of one ester. `methods` replace the recommended ones, as in Tc="JR"."""
    chain = _ester(fuel := fuel_of(material))
    doubt("outside_fitted_data", untested_length(chain))
    found = estimate(chain, as_thesis, **methods)
    # The melting point is the one that its solid has in every other calculation.
    if not as_thesis and "Tm" not in methods and (measured := tabulated_point(fuel.compound)):
        return replace(found, Tm_K=measured[0], methods={**found.methods, "Tm": LITERATURE})
    return found
