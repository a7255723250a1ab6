"""The Python interface: some components under one model."""

from collections.abc import Sequence
from os import PathLike
from typing import Any

from tieline import DEFAULT_MODEL
from tieline.interface.extraction import Extraction
from tieline.interface.liquids import Liquids
from tieline.interface.solids import Solids
from tieline.interface.thermal import Thermal
from tieline.interface.vapour import Vapour
from tieline.models.model import Model


class Mixture(Liquids, Vapour, Extraction, Solids, Thermal):
    """Compositions are mole fractions or amounts, (n,) or (m, n). T is in K and P in Pa, a number or (m,)."""


def mixture(components: Sequence[Any], model: str | PathLike[str] | Model = DEFAULT_MODEL) -> Mixture:
    """Raises UnknownCompound for a name that does not resolve, and NotCovered for a missing group or pair."""
    return Mixture(components, model)
