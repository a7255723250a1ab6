"""Limiting activity coefficients from the sizes of two molecules, by Flory and Huggins (Rocha 2011, equation 3.8.3).

    ln gamma_i_inf = ln(V_i / V_j) + 1 - V_i / V_j + chi

`volume_ratio` is V_i / V_j, the solute's molar volume over the solvent's. chi has no unit.
"""

from typing import Any

import numpy as np


def limiting_ln_gamma(volume_ratio: Any, chi: Any = 0.0) -> Any:
    """With chi = 0 the liquid is athermal, and the estimate owes nothing to a fit."""
    return np.log(volume_ratio) + 1 - volume_ratio + chi


def chi(ln_gamma_inf: Any, volume_ratio: Any) -> Any:
    """The part of a limiting coefficient that size does not explain."""
    return ln_gamma_inf - limiting_ln_gamma(volume_ratio)
