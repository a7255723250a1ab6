"""The cetane number, as the mean by mass of each ester's.

CN = c0 + c1 ln(n / 18) + c2 d + c3 sqrt(d), for an acid of n carbons and d double bonds; the measurements show no
effect of the alcohol. An ester moves a fuel's cetane number less than its own suggests, so fuels have their own fit.
"""

import numpy as np

from tieline.arrays import Floats
from tieline.properties.sheet.base import Property, Sample, Value, known_error

METHOD = "chain length and C=C"
OF_ESTERS = 86.8198, 58.2686, -11.0778, -14.8673
OF_FUELS = 71.5348, 24.1832, -2.18844, -14.6182


def terms(sample: Sample) -> Floats:
    d = sample.double_bonds
    return np.array([np.ones(len(d)), np.log(sample.carbons / 18), d, np.sqrt(d)]) @ sample.w


def estimate(sample: Sample) -> Value:
    sample.refuse_hydroxyls("the correlation of cetane numbers")
    value = terms(sample) @ (OF_ESTERS if sample.material.pure else OF_FUELS)
    return Value(float(value), METHOD, known_error("cetane number", METHOD, sample.liquid))


PROPERTY = Property("cetane_number", "cetane number", "", estimate, of_oils=False)
