"""What follows from how gamma changes with temperature: heats of mixing and critical solution points."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tieline.diagnostics import doubt
from tieline.equilibrium.enthalpy import excess_enthalpy
from tieline.equilibrium.flash import flash
from tieline.equilibrium.solution_temperatures import CriticalPoint, critical_points
from tieline.errors import InputError
from tieline.interface.base import BaseMixture


class Thermal(BaseMixture):
    def excess_enthalpy(self, x: ArrayLike, T: ArrayLike) -> Any:
        """In J/mol, of the one liquid x. It warns if that liquid would split."""
        batch, x, shape = self._at(x, T)
        if (flash(batch, x).n_phases > 1).any():
            told = (
                f"{self.model.name} splits this mixture into two liquids; HE is that of one liquid, which is unstable"
            )
            doubt("unstable_liquid", told, self.model.name)
        return excess_enthalpy(batch, x)[shape]

    def critical_solution_points(self, T_min: float = 250.0, T_max: float = 500.0) -> list[CriticalPoint]:
        """A binary's between two temperatures in K, coldest first: `kind` ("UCST" or "LCST"), `T_K` and `x`."""
        if len(self.names) != 2:
            raise InputError(f"Critical solution points need two components, not {len(self.names)}")
        span_k = self.rows([1, 1], [T_min, T_max], "T (in K)")[1]
        if not span_k[0] < span_k[1]:
            raise InputError("T_min must be below T_max")
        found = critical_points(self.binding, self.molar_mass, *span_k)
        self._doubt_parameters(np.array([one.T_K for one in found]))
        return found
