"""The random numbers behind an ensemble. They are the same in every run, so an interval is too."""

import zlib
from functools import lru_cache
from statistics import NormalDist

import numpy as np

from tieline.arrays import Floats

N_SAMPLES = 40
_NORMAL = np.array([NormalDist().inv_cdf((k + 0.5) / N_SAMPLES) for k in range(N_SAMPLES)])


@lru_cache(maxsize=4096)
def draws(name: str, n: int) -> Floats:
    """(N_SAMPLES, n): a Latin hypercube of standard normal numbers, which is always the same for one name."""
    return np.random.default_rng(zlib.crc32(name.encode())).permuted(np.tile(_NORMAL, (n, 1)), axis=1).T
