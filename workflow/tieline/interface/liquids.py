"""Stability, and the flash into liquids and perhaps a vapour."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from tieline.arrays import Floats
from tieline.diagnostics import tell
from tieline.equilibrium.flash import Split, flash
from tieline.equilibrium.stability import hessian_eigenvalues
from tieline.errors import InputError
from tieline.interface.doubts import not_refitted, unfit_for
from tieline.interface.vapour import Given, Vapour, _tell_each

if TYPE_CHECKING:
    from tieline.equilibrium.binodal import Binodal


class Liquids(Vapour):
    def hessian_eigenvalues(self, x: ArrayLike, T: ArrayLike) -> Floats:
        """The n - 1 curvatures of G/RT in mole fractions, rising. A phase is locally stable if all are positive."""
        batch, x, shape = self._at(x, T)
        if x.shape[1] < 2 or not x.all():
            raise InputError("The Hessian needs two or more components, and none of them absent")
        return hessian_eigenvalues(x, batch.ln_gamma_and_jacobian(x)[1])[shape]

    def flash(
        self,
        z: ArrayLike,
        T: ArrayLike,
        method: str = "gibbs",
        *,
        P: ArrayLike | None = None,
        vapour: str = "srk",
        vapour_pressures: Given = None,
        threads: int | None = None,
        starts: int = 1000,
        seed: int = 0,
        interval: bool = False,
    ) -> Split:
        """The stable liquids of each feed. `method="esei"` is the thesis's multistart, with `starts` and `seed`.

        With `P` in Pa a vapour may form too, as at a bubble point. That adds `y` and `vapour_amount`.
        `interval` adds the 90 % bounds `x_low`, `x_high`, `w_low` and `w_high`, and `p_split`, the chance of a split.
        """
        if P is not None:
            if method != "gibbs":
                raise InputError(f"A flash with a vapour has only the method 'gibbs', not {method!r}")
            return self._flash_with_vapour(z, T, P, vapour, vapour_pressures, threads, interval)
        batch, z, shape = self._at(z, T)
        if method == "gibbs":
            split = flash(batch, z, threads)
        elif method == "esei":
            from tieline.equilibrium.esei import esei

            if starts < 1 or seed < 0:
                raise InputError("starts must be at least 1, and seed at least 0")
            split = esei(batch, z, starts, seed, threads)
        else:
            raise InputError(f"method must be 'gibbs' or 'esei', not {method!r}")
        self._doubt_splits(batch.temperature_k, z, split.n_phases > 1)
        tell(unfit_for(self.model, "split"))
        if interval:
            from tieline.equilibrium.ensemble import SplitIntervals, chance_of_split, members, split_bounds

            # The spread that tie lines call for must cover their far misses, and would split hexane + heptane.
            wide, narrow = (
                members([self.ensemble(kind, z)], np.zeros(len(z), dtype=int), batch.temperature_k)
                for kind in ("lle", "vle")
            )
            ends = split_bounds(wide, z, split, self.molar_mass, threads)
            split = SplitIntervals(split.n_phases, split.x, split.amount, *ends, chance_of_split(narrow, z, threads))
        return split.take(shape)

    def _flash_with_vapour(
        self, z: Any, T: Any, P: Any, vapour: str, given: Given, threads: int | None, interval: bool
    ) -> Split:
        from tieline.equilibrium.vapour_flash import vapour_flash
        from tieline.interface.vapour_flash import as_points, vapour_doubts, with_intervals

        z, pressure_pa, shape = self.rows(z, P, "P (in Pa)")
        batch, z, shape = self._at(z[shape], T)
        pressure_pa = np.broadcast_to(pressure_pa, len(z))
        vapours = self._vapours(len(z), vapour, given)
        split = vapour_flash(batch, vapours, z, pressure_pa, threads)
        points = as_points(split, z, batch.temperature_k, pressure_pa)
        self._doubt_splits(batch.temperature_k, z, split.n_phases > 1)
        tell(unfit_for(self.model, "vapour") or not_refitted(self.model, self.materials, for_vapour=True))
        _tell_each(*vapour_doubts(points, vapours))
        if interval:
            split = with_intervals(split, points, vapours, self.ensemble("vle", z), self.molar_mass)
        return split.take(shape)

    def binodal(self, T: float, spacing: float = 0.02) -> "Binodal":
        """A ternary's tie lines, plait points and three-liquid triangles."""
        from tieline.equilibrium.binodal import binodal

        batch = self._at(np.ones(len(self.names)), T)[0]
        if len(batch) != 1:
            raise InputError("A binodal curve is at one temperature")
        found = binodal(self.binding, self.molar_mass, batch.temperature_k[0], spacing)
        self.warn_of_new_gaps(batch.temperature_k)
        tell(unfit_for(self.model, "split"))
        return found
