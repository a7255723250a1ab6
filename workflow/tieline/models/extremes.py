"""Activity coefficients that no mixture of neutral molecules has. Published group tables give some."""

import numpy as np

from tieline.models.batch import Batch
from tieline.models.model import Binding, Floats

_LEAST_LN_GAMMA = -6.0


def absurdly_low(binding: Binding, molar_mass: Floats, temperature_k: float) -> tuple[int, int, float] | None:
    """The solute, the solvent and ln gamma at infinite dilution of the worst pair, if any is below the limit.

    The limit is lower by the ratio of their sizes, which is what Flory's term gives to a large solute.
    """
    n = len(molar_mass)
    ln_gamma = Batch.single(binding, np.full(n, temperature_k)).ln_gamma(np.eye(n)).T
    margin = np.nan_to_num(ln_gamma + molar_mass[:, None] / molar_mass - _LEAST_LN_GAMMA)
    solute, solvent = divmod(int(margin.argmin()), n)
    return (solute, solvent, float(ln_gamma[solute, solvent])) if margin[solute, solvent] < 0 else None
