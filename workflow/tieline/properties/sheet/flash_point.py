"""The closed-cup flash point of esters.

One ester has Tf = c0 + c1 n + c2 n^2 + c3 e + c4 sqrt(d) in K, for an acid of n carbons and d double bonds; e is 1 for
an ethyl ester. A blend flashes where the sum of x_i P_i(T) / P_i(Tf_i) is 1, which is Le Chatelier's rule, with
ln(P_i(T) / P_i(Tf_i)) = k (1 - Tf_i / T).
"""

from bisect import bisect
from collections.abc import Callable

import numpy as np

from tieline.arrays import Floats
from tieline.errors import NotCovered
from tieline.properties.esters.estimates import untested_length
from tieline.properties.sheet.base import Property, Sample, Value, known_error

METHOD = "chain length, Le Chatelier"
COEFFICIENTS = 220.269, 18.4927, -0.30413, 4.74243, -5.96735
STEEPNESS = 20.0  # k


def terms(sample: Sample) -> Floats:
    """(esters, 5)"""
    n = sample.carbons
    return np.column_stack([np.ones(len(n)), n, n**2, sample.ethyl, np.sqrt(sample.double_bonds)])


def flammability(sample: Sample) -> Callable[[float], float]:
    """The esters' vapour at T in K, as a share of its lower flammable limit."""
    sample.refuse_hydroxyls("the correlation of flash points")
    if why := next(filter(None, map(untested_length, sample.chains)), ""):
        raise NotCovered(why)
    own_k = terms(sample) @ COEFFICIENTS
    return lambda T_K: float(sample.x @ np.exp(STEEPNESS * (1 - own_k / T_K)))


def flashes_at_k(share: Callable[[float], float], lowest_k: int = 200, highest_k: int = 700) -> float:
    """Where a vapour's share of its flammable limit, which rises with T, reaches 1."""
    microkelvins = range(lowest_k * 10**6, highest_k * 10**6)
    return lowest_k + bisect(microkelvins, 1.0, key=lambda one: share(one / 1e6)) / 1e6


def estimate(sample: Sample) -> Value:
    value = flashes_at_k(flammability(sample))
    return Value(value, METHOD, known_error("flash point", METHOD, sample.liquid), "without alcohol")


PROPERTY = Property("flash_point", "flash point", "K", estimate, of_oils=False)
