"""Solid-liquid equilibrium."""

from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from tieline.arrays import Floats
from tieline.diagnostics import doubt
from tieline.errors import InputError, did_you_mean
from tieline.interface.base import BaseMixture
from tieline.models.batch import Batch

if TYPE_CHECKING:
    from tieline.equilibrium.solid.crystals import Crystals
    from tieline.equilibrium.solid.invariants import Invariant
    from tieline.properties.melting import Melting
    from tieline.properties.solid_settings import SolidSettings


@dataclass(frozen=True)
class Liquidus:
    T: Any  # K; NaN without a solution
    status: Any  # solved, two_liquids, no_solution or not_converged
    reason: Any
    solid: Any  # the name of the solid that forms first
    x_solid: Floats  # its mole fractions


@dataclass(frozen=True)
class PhaseAmounts:
    """Of one mole of feed. A compound counts by its molecules, so the amounts sum to 1."""

    phases: list[str]  # "liquid", then each solid
    amount: Floats  # (m, phases)
    x: Floats  # (m, phases, n); NaN for a phase that is absent
    solid_fraction: Any  # by moles
    solid_mass_fraction: Any
    status: Any  # solved or not_converged


class Solids(BaseMixture):
    _given_solids: "SolidSettings | None" = None

    def with_solids(self, **solids: Any) -> Self:
        """A copy with `melting`, `stay_liquid`, `compounds` or `solutions`, as under `solids` in a parameter file."""
        from tieline.equilibrium.solid.crystals import names_in, place_of
        from tieline.properties.solid_settings import SolidSettings

        given = SolidSettings.checked(solids, "with_solids")
        for name in names_in(given):
            if place_of(name, self.materials) is None:
                raise InputError(f"{name!r} is not a component of this mixture.{did_you_mean(name, self.names)}")
        other = copy(self)
        other.__dict__.pop("crystals", None)
        other._given_solids = given.over(self._given_solids) if self._given_solids else given
        return other

    @cached_property
    def crystals(self) -> "Crystals":
        """The solids that can form. Raises NotCovered for a component without melting data."""
        from tieline.equilibrium.solid.crystals import crystals, dissolved_salt, place_of
        from tieline.properties.solid_settings import SolidSettings

        settings = SolidSettings.checked(self.model.document.get("solids"), f"{self.model.name}, solids")
        settings = self._given_solids.over(settings) if self._given_solids else settings
        found = crystals(self.materials, settings, structures=getattr(self.model, "structures", None))
        # Data that the user gives may be those of an isomer, such as the other enantiomer.
        own = {place_of(name, self.materials) for name in (*settings.melting, *settings.stay_liquid)}
        self.refuse_twice("which forms one solid", [i in own and i + 1 for i in range(len(self.names))])
        salt = dissolved_salt(self.materials, settings, self.model.family)
        doubt("dissolved_salt", salt)
        for one in found.melting:
            doubt("melting_data", one.doubt, one.component)
        return found

    @property
    def melting(self) -> list["Melting"]:
        """Each component's melting point and enthalpy of fusion, with their sources."""
        return self.crystals.melting

    def liquidus(self, x: ArrayLike, details: bool = False) -> Any:
        """The temperature in K at which the first solid forms; with `details`, a Liquidus."""
        from tieline.equilibrium.solid.invariants import along

        x, _, shape = self.rows(x, 1.0, "T")
        found = along(self.binding, self.crystals.phases, x)
        self._doubt_parameters(found.temperature_k, x)
        if not details:
            return found.temperature_k[shape]
        columns = found.temperature_k, found.status, found.reason, self.crystals.name_of(found.solid), found.composition
        return Liquidus(*(column[shape] for column in columns))

    def solidus(self, x: ArrayLike) -> Any:
        """The temperature in K at which the last liquid freezes, at equilibrium."""
        from tieline.equilibrium.solid.amounts import solidus

        x, unused, shape = self.rows(x, 1.0, "T")
        found = solidus(Batch.single(self.binding, unused), self.crystals.phases, x)
        self._doubt_parameters(found, x)
        return found[shape]

    def phase_amounts(self, z: ArrayLike, T: ArrayLike) -> PhaseAmounts:
        """The liquid and the solids that a feed forms at T, by minimising the Gibbs energy."""
        from tieline.equilibrium.solid.amounts import phase_amounts

        batch, z, shape = self._at(z, T)
        moles = phase_amounts(batch, self.crystals.phases, z)
        moles /= moles.sum(axis=(1, 2), keepdims=True)
        amount, mass = moles.sum(axis=2), moles @ self.molar_mass
        x = moles / np.where(amount > 0, amount, np.nan)[..., None]
        status = np.where(np.isnan(amount[:, 0]), "not_converged", "solved")
        columns = amount, x, amount[:, 1:].sum(axis=1), mass[:, 1:].sum(axis=1) / mass.sum(axis=1), status
        return PhaseAmounts(["liquid", *self.crystals.names], *(column[shape] for column in columns))

    def invariants(self) -> list["Invariant"]:
        """A binary's eutectic, peritectic, congruent and monotectic points; beyond that, where n solids meet."""
        from tieline.equilibrium.solid.invariants import invariants

        found = invariants(self.binding, self.crystals.phases) if len(self.names) > 1 else []
        self._doubt_parameters(np.array([one.T_K for one in found]))
        return [one._replace(solids=tuple(self.crystals.name_of(list(one.solids)))) for one in found]
