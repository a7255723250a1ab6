"""The heating values at 25 °C, from the liquid's enthalpy of formation.

An ester's is c0 + c1 n + c2 d in kJ/mol, for n carbons in all and d double bonds, fitted to the CRC Handbook. An oil is
three methyl esters and glycerol less three methanols, since transesterification has next to no heat.
"""

import numpy as np

from tieline.arrays import Floats
from tieline.properties.sheet.base import Property, Sample, Value, known_error

METHOD = "enthalpy of formation"
COEFFICIENTS = -358.373, -25.7475, 107.059
# Enthalpies of formation, and water's of vaporisation, in kJ/mol
_CO2, _WATER, _GLYCEROL, _METHANOL, _VAPORISATION = -393.51, -285.83, -669.6, -239.2, 44.0


def terms(sample: Sample) -> Floats:
    """Of the mean ester; for an oil, of its methyl ester."""
    return np.array([1.0, sample.x @ (sample.carbons + 1 + sample.ethyl), sample.x @ sample.double_bonds])


def _burnt(sample: Sample, quantity: str, lost_per_water: float) -> Value:
    sample.refuse_hydroxyls("the correlation of heating values")
    _, carbons, double_bonds = own = terms(sample)
    formation = own @ COEFFICIENTS + (_GLYCEROL / 3 - _METHANOL) * sample.is_oil
    waters = carbons - double_bonds - 2 / 3 * sample.is_oil
    kj_per_acyl = formation - carbons * _CO2 - waters * (_WATER + lost_per_water)
    return Value(float(kj_per_acyl * sample.acyls_per_kg / 1e3), METHOD, known_error(quantity, METHOD, sample.liquid))


def higher(sample: Sample) -> Value:
    return _burnt(sample, "higher heating value", 0.0)


def lower(sample: Sample) -> Value:
    return _burnt(sample, "lower heating value", _VAPORISATION)


HIGHER = Property("higher_heating_value", "higher heating value", "MJ/kg", higher)
LOWER = Property("lower_heating_value", "lower heating value", "MJ/kg", lower)
