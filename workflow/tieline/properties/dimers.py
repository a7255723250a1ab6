"""The constant K = p_dimer / p_monomer^2 of a carboxylic acid's vapour."""

from math import log

from tieline.compounds.materials import Material
from tieline.constants import GAS_CONSTANT

# ln(K bar) = A + B/T. This fits acetic to valeric acid (J. Chem. Eng. Data 44, 48, 1999), and stands for all others.
_ALKANOIC = -136.0 / GAS_CONSTANT, 58500.0 / GAS_CONSTANT
# By Clapeyron's equation, from the heats of vaporisation and vapour pressures in Perry's handbook at 300 and 380 K.
_BY_FORMULA = {"CH2O2": (-18.70, 7296.0), "C2H4O2": (-16.33, 6873.0)}


def dimer_constants(material: Material) -> tuple[float, float]:
    """A and B of ln(K Pa) = A + B/T; zeros for what is no acid."""
    if "acid" not in material.classes:
        return 0.0, 0.0
    a, b = _BY_FORMULA.get(material.main_compound.formula, _ALKANOIC)
    return a - log(1e5), b
