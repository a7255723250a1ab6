"""The surface tension of esters against air, by Macleod and Sugden's parachor.

sigma^(1/4) = (c0 + c1 n + c2 e + c3 d) / V, in mN/m, for an acid of n carbons and d double bonds and the molar volume V
in cm3/mol; e is 1 for an ethyl ester. A blend has the means by moles.
"""

import numpy as np

from tieline.arrays import Floats
from tieline.properties.blend import ATMOSPHERE_PA, Blend
from tieline.properties.density import DEFAULT, load_density_model
from tieline.properties.sheet.base import Property, Sample, Value, known_error

METHOD = "parachor"
COEFFICIENTS = 97.6993, 38.9925, 42.1531, -7.42942
_AT_K = 313.15


def terms(sample: Sample, T_K: float) -> Floats:
    blend, model = (
        Blend.of_one(sample.material, np.array([T_K]), np.array([ATMOSPHERE_PA])),
        load_density_model(DEFAULT),
    )
    counts = np.array([np.ones(len(sample.x)), sample.carbons, sample.ethyl, sample.double_bonds]) @ sample.x
    return counts / model.volume(model.group_counts(blend), blend.T_K)


def estimate(sample: Sample) -> Value:
    sample.refuse_hydroxyls("the parachor")
    value = float(terms(sample, _AT_K) @ COEFFICIENTS) ** 4
    return Value(value, METHOD, known_error("surface tension", METHOD, sample.liquid))


PROPERTY = Property("surface_tension", "surface tension at 40 °C", "mN/m", estimate, of_oils=False, T_K=_AT_K)
