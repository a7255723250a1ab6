"""Whether a liquid can boil at all: no activity exceeds 1, so its pressure is at most the sum of the pure ones."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.compounds.materials import Material, Part

_ROOM = 1.5  # for the curves' errors, and for a vapour that is not ideal
_COMPRESSED_PA = 5e5  # above it the second fluid may be dense, and any pressure is possible
# Without a curve: a bound up to a temperature, for an oil or ester, and for any large or strongly bonded molecule.
_OF_FATTY, _OF_HEAVY = (2e3, 400.0), (1e4, 360.0)


def _is_heavy(part: Part) -> bool:
    atoms, donors, fluorines = (len(part.compound.matches(one)) for one in ("[#6,#7,#8]", "[#7,#8;!H0]", "F"))
    return not fluorines and (atoms > 9 or (atoms > 3 and donors > 1))


@np.errstate(all="ignore")
def _most_pa(material: Material, temperature_k: Floats) -> Floats:
    """Infinite where it is not known, as for a gas."""
    from tieline.properties.volatility import tabulated

    if "ionic" in material.classes:
        return np.zeros(len(temperature_k))
    curve = tabulated(material).curve
    if not curve.known or curve.unchecked or curve.caution:
        most_pa, up_to_k = _OF_FATTY if material.molar_mass > 200 and "fatty" in material.classes else _OF_HEAVY
        return np.where(
            all(map(_is_heavy, material.parts)) * (temperature_k < up_to_k * bool(material.parts)), most_pa, np.inf
        )
    # A curve rises, so its lower end bounds all that is colder.
    found = np.exp(curve.ln_pa(np.maximum(temperature_k, curve.lowest_k)))
    return np.where((temperature_k <= curve.highest_k + 20) & (found > 0), found, np.inf)


def cannot_boil(materials: Sequence[Material], temperature_k: Floats, pressure_pa: Floats) -> tuple[Any, str]:
    """The rows whose pressure is out of reach, and the evidence of the worst."""
    most = np.sum([_most_pa(material, temperature_k) for material in materials], axis=0)
    rows = (pressure_pa > _ROOM * most) & (most > 0) & (most < _COMPRESSED_PA)
    if not rows.any():
        return rows, ""
    i = np.where(rows, pressure_pa / most, 0.0).argmax()
    return rows, (
        f"the liquid cannot boil at {temperature_k[i]:g} K and {pressure_pa[i] / 1e3:g} kPa, where the vapour "
        f"pressures of its pure components add up to {most[i] / 1e3:.3g} kPa at most"
    )
