"""Activity coefficients that no mixture of neutral molecules has. Published group tables give some."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.compounds.materials import Material
from tieline.models.batch import Batch
from tieline.models.model import Binding

_LEAST_LN_GAMMA = -6.0


def least_plausible(materials: Sequence[Material]) -> Floats:
    """ln gamma by solute and solvent. It falls with the ratio of their sizes, as Flory's term does."""
    molar_mass = np.array([one.molar_mass for one in materials])
    return _LEAST_LN_GAMMA - molar_mass[:, None] / molar_mass


def absurdly_low(binding: Binding, materials: Sequence[Material], among: Any, temperature_k: float) -> str:
    """What the model does for the worst pair of the mask `among`; empty if none is below the limit."""
    n = len(materials)
    ln_gamma = Batch.single(binding, np.full(n, float(temperature_k))).ln_gamma(np.eye(n)).T
    margin = np.nan_to_num(ln_gamma - least_plausible(materials)) * np.outer(among, among)
    solute, solvent = divmod(int(margin.argmin()), n)
    if margin[solute, solvent] >= 0:
        return ""
    return (
        f"gives ln gamma = {ln_gamma[solute, solvent]:.3g} for {materials[solute].name} dilute in "
        f"{materials[solvent].name}, far below what is measured for such liquids; compare another model"
    )
