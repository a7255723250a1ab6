"""The long-range effect of a fully dissociated salt on the solvents (Macedo et al. 1990; Kikic et al. 1991).

    ln gamma_n = 2 A M_n d / (b^3 d_n) (z - 1/z - 2 ln z),  z = 1 + b sqrt(I)
    A = 1.327757e5 sqrt(d) / (e T)^1.5,  b = 6.359696 sqrt(d / (e T))

M_n is in kg/mol, d_n in kg/m3, I in mol/kg and T in K. The density d and the relative permittivity e are means over
the salt-free solvent by volume.
"""

from typing import Any

import numpy as np

from tieline.arrays import Floats


def constants(density: Any, permittivity: Any, temperature_k: Any) -> tuple[Any, Any]:
    """A and b."""
    product = permittivity * temperature_k
    return 1.327757e5 * np.sqrt(density) / product**1.5, 6.359696 * np.sqrt(density / product)


def ln_gamma(
    x: Floats, temperature_k: Floats, ionic_strength: Floats, molar_mass: Floats, density: Floats, permittivity: Floats
) -> Floats:
    """(m, n), for salt-free mole fractions (m, n) and the pure solvents' properties, (n,) or (m, n)."""
    volume = x * molar_mass / density
    mean_density, mean_permittivity = (
        (volume * one).sum(axis=1) / volume.sum(axis=1) for one in (density, permittivity)
    )
    a, b = constants(mean_density, mean_permittivity, temperature_k)
    z = 1 + b * np.sqrt(ionic_strength)
    return (2 * a * mean_density / b**3 * (z - 1 / z - 2 * np.log(z)))[:, None] * molar_mass / density
