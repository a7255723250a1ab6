"""A phase's fractions from whatever measures of composition a ThermoML block uses."""

from collections.abc import Mapping, Sequence

import numpy as np

from tieline.arrays import Floats
from tieline.data.readers.thermoml.datasets import Quantity
from tieline.errors import InputError

PLAIN = {"Mole fraction": "mole", "Mass fraction": "mass"}
# Each is (a component's moles or kilograms) / (moles or kilograms of the whole phase or of its solvent).
_RATIOS = {
    "Mole fraction": ("mole", "mole", "phase"),
    "Mass fraction": ("mass", "mass", "phase"),
    "Molality, mol/kg": ("mole", "mass", "solvent"),
    "Amount ratio of solute to solvent": ("mole", "mole", "solvent"),
    "Mass ratio of solute to solvent": ("mass", "mass", "solvent"),
    "Ratio of amount of solute to mass of solution, mol/kg": ("mole", "mass", "phase"),
    "Amount per mass of solution, mol/kg": ("mole", "mass", "phase"),
    "Solvent: Mole fraction": ("mole", "mole", "solvent"),
    "Solvent: Mass fraction": ("mass", "mass", "solvent"),
}


class NotConvertible(InputError):
    """The file is in order, but does not fix the phase's fractions."""


def is_composition(quantity: Quantity) -> bool:
    return quantity.name in _RATIOS


def _solvent(quantity: Quantity, given: Mapping[Quantity, float], components: Sequence[str]) -> Sequence[str]:
    of_solvent = quantity.name.startswith("Solvent")
    solvent = quantity.solvent or next((other.solvent for other in given if other.solvent), ())
    if not solvent and len(components) == 2 and not of_solvent:
        solvent = tuple(set(components) - {quantity.component})
    if not solvent or (quantity.component in solvent) != of_solvent or not set(solvent) <= set(components):
        raise NotConvertible(f"{quantity.name!r} refers to a solvent that the block does not define")
    return solvent


def fractions(given: Mapping[Quantity, float], components: Sequence[str], molar_mass: Floats, basis: str) -> Floats:
    """As they are if all are fractions on `basis`, with NaN for one left to closure; else solved for mole fractions."""
    n = len(components)
    for quantity in given:
        if quantity.component not in components:
            raise InputError(f"{quantity.name!r} belongs to none of the block's components")
        if quantity.name in PLAIN and quantity.component in quantity.solvent and len(quantity.solvent) < n:
            raise NotConvertible(f"{quantity.name!r} may refer to the solvent only")
    if len(given) < n - 1:
        raise NotConvertible("the block does not fix the composition of a phase in fractions or molalities")
    if n == 1:
        return np.ones(1)
    if all(PLAIN.get(quantity.name) == basis for quantity in given):
        by_component = {quantity.component: value for quantity, value in given.items()}
        return np.array([by_component.get(component, np.nan) for component in components])
    weights, equations = {"mole": np.ones(n), "mass": molar_mass / 1e3}, []
    for quantity, value in given.items():
        above, below, whole = _RATIOS[quantity.name]
        within = components if whole == "phase" else _solvent(quantity, given, components)
        own = np.array([component == quantity.component for component in components])
        equation = own * weights[above] - value * np.isin(components, within) * weights[below]
        equations.append(equation / (np.abs(equation).max() or 1.0))
    x, _, rank, _ = np.linalg.lstsq(np.array([*equations, np.ones(n)]), np.eye(len(equations) + 1)[-1], rcond=1e-12)
    if rank < n:
        raise NotConvertible("the block's measures of composition do not fix every fraction")
    if np.abs(np.array(equations) @ x).max() > 1e-3:
        raise InputError("its measures of composition contradict each other")
    return x.round(14) + 0.0
