"""Which minor components of a wine change the boiling of ethanol + water enough to be modelled."""

from collections.abc import Collection, Mapping
from os import PathLike
from typing import NamedTuple

import numpy as np

from tieline import DEFAULT_MODEL
from tieline.errors import InputError, NotCovered, did_you_mean
from tieline.interface.mixture import mixture
from tieline.models.model import Model

# The highest mole fractions in any stream of a sugarcane distillery: the ethanol-distillation thesis, Table 2.
SUGARCANE_WINE = {
    "3-methyl-1-butanol": 0.0909579,
    "2-methyl-1-butanol": 0.0255226,
    "isobutanol": 0.0231409,
    "1-propanol": 0.0088963,
    "methanol": 0.0038676,
    "1-butanol": 0.0008214,
    "2-butanol": 0.0007040,
    "carbon dioxide": 0.0004668,
    "ethyl acetate": 0.0003746,
    "acetic acid": 0.0000769,
    "propionic acid": 0.0000156,
    "1-pentanol": 0.0000185,
    "1-hexanol": 0.0000080,
    "acetaldehyde": 0.0000168,
    "2-propanol": 3e-7,
    "acetone": 3e-7,
    "methyl acetate": 3e-7,
}
_N_RATIOS = 21


class Effect(NamedTuple):
    component: str
    mole_fraction: float
    shift_k: float  # the largest over all ratios of ethanol to water
    shift_y: float  # of ethanol
    verdict: str  # keep, drop or unknown
    reason: str


def minor_components(
    highest: Mapping[str, float] = SUGARCANE_WINE,
    model: str | PathLike[str] | Model = DEFAULT_MODEL,
    P: float = 101300.0,
    limit_k: float = 2.0,
    limit_y: float = 0.02,
    forced: Collection[str] = (),
    vapour: str = "ideal",
    split: bool = True,
) -> list[Effect]:
    """Each component alone at its `highest` mole fraction, against the binary at the same ratio of ethanol to water."""
    for name in forced:
        if name not in highest:
            raise InputError(f"{name!r} is to be kept, but is not among the components.{did_you_mean(name, highest)}")
    ethanol = np.linspace(0, 1, _N_RATIOS)
    binary = np.column_stack([ethanol, 1 - ethanol])
    plain = mixture(["ethanol", "water"], model).bubble_temperature(binary, P, True, vapour=vapour)
    found = []
    for name, fraction in highest.items():
        if not 0 < fraction < 1:
            raise InputError(f"The mole fraction of {name} must lie between 0 and 1, not {fraction}")
        try:
            mix = mixture(["ethanol", "water", name], model)
            if mix.materials[2].compound in [one.compound for one in mix.materials[:2]]:
                raise InputError(f"{name} is no minor component: each is added to ethanol + water")
            x = np.column_stack([binary * (1 - fraction), np.full(_N_RATIOS, fraction)])
            spiked = mix.bubble_temperature(x, P, True, vapour=vapour, split=split)
            shifts = float(np.abs(spiked.T - plain.T).max()), float(np.abs(spiked.y[:, 0] - plain.y[:, 0]).max())
            notes = [next((text for text in spiked.reason[np.argsort(spiked.n_liquids)] if text), "")]
            notes += ["it forms a second liquid"] * bool((spiked.n_liquids > 1).any())
        except NotCovered as error:
            shifts, notes = (np.nan, np.nan), [str(error)]
        matters = shifts[0] > limit_k or shifts[1] > limit_y
        notes += ["kept on request"] * (name in forced and not matters)
        verdict = "keep" if matters or name in forced else "unknown" if np.isnan(shifts[0]) else "drop"
        found.append(Effect(name, fraction, *shifts, verdict, "; ".join(filter(None, notes))))
    return found
