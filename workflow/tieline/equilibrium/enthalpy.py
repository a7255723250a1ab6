"""The excess enthalpy of one liquid, by Gibbs and Helmholtz: HE = -R T^2 sum x_i d(ln gamma_i)/dT, in J/mol."""

from dataclasses import replace

import numpy as np

from tieline.arrays import Floats
from tieline.constants import GAS_CONSTANT
from tieline.models.batch import Batch

# The central difference is then good to about six digits, also under a fit's own differences in the parameters.
_HALF_STEP_K = 0.25


def either_side(batch: Batch) -> tuple[Batch, Batch]:
    """A little warmer, and a little colder."""
    warmer, colder = (replace(batch, temperature_k=batch.temperature_k + sign * _HALF_STEP_K) for sign in (1, -1))
    return warmer, colder


def enthalpy_of_difference(temperature_k: Floats, x: Floats, difference: Floats) -> Floats:
    """From the difference (m, n, ...) between `either_side` in ln gamma, or in its derivatives."""
    weights = -GAS_CONSTANT * temperature_k[:, None] ** 2 / (2 * _HALF_STEP_K) * x
    return np.einsum("mi,mi...->m...", weights, difference)


def excess_enthalpy(batch: Batch, x: Floats) -> Floats:
    """For mole fractions (m, n), whether or not that liquid would split."""
    warmer, colder = either_side(batch)
    difference = np.where(x > 0, warmer.ln_gamma(x) - colder.ln_gamma(x), 0.0)
    return enthalpy_of_difference(batch.temperature_k, x, difference)
