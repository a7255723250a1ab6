"""Two papers' tie lines of one system: a binary's are compared by phase, and a ternary's with the other's curve."""

from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.data.records import System, normalised
from tieline.kinds.lle.audit.curves import off_curve
from tieline.kinds.lle.phases import oriented_mass
from tieline.quality.peers import Comparison, View, state_of


class TieLineComparison(Comparison):
    def measured(self, system: System, order: Any) -> tuple[list[Floats], Floats]:
        return state_of(system), oriented_mass(system)[:, :, order]

    def differences(self, own: View, other: View, shared: Any, apart: Floats) -> Floats:
        ways = [own.values[shared], own.values[shared, ::-1]]
        if own.values.shape[2] == 2:
            nearest = other.values[apart.argmin(axis=1)]
            return np.min([np.abs(way - nearest).max(axis=(1, 2)) for way in ways], axis=0)
        found = np.full(len(shared), np.nan)
        masks = apart <= 1
        for mask in {one.tobytes(): one for one in masks if one.sum() >= 3}.values():
            chosen, curve = (masks == mask).all(axis=1), other.values[mask].reshape(mask.sum(), -1)
            tried = [off_curve(way[chosen].reshape(chosen.sum(), -1), curve, 0.0) for way in ways]
            offsets, place = min(tried, key=lambda one: (one[0] ** 2).sum())
            # Beyond the other's last tie line there is nothing to compare with.
            found[chosen] = np.where((place > -0.1) & (place < 1.1), np.abs(offsets).max(axis=1), np.nan)
        return found

    def explanation(self, own: View, other: View) -> str:
        system = own.system
        molar_mass = np.array([one.molar_mass for one in sorted(system.materials, key=lambda one: one.identity)])
        by_mass = system.basis[0] == "mass"
        _, gaps = self.compared(
            own._replace(values=normalised(own.values * molar_mass ** (1 if by_mass else -1))), other
        )
        agrees = len(gaps) > 1 and np.median(gaps) < self.limit / 2
        return (
            f"; the two agree if its fractions are read as {'mole' if by_mass else 'mass'} fractions" if agrees else ""
        )
