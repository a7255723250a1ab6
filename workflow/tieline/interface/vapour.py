"""Vapour-liquid equilibrium, and the answers that the theses on it draw from an activity model."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tieline.arrays import Floats
from tieline.compounds.lookup import resolve
from tieline.diagnostics import tell
from tieline.equilibrium import saturation, vapour_status
from tieline.equilibrium.azeotropes import azeotropes
from tieline.equilibrium.ensemble import bounds, members, saturation_samples
from tieline.equilibrium.saturation import Points
from tieline.equilibrium.tolerance import Tolerance, tolerance
from tieline.equilibrium.vapour_phase import Vapours
from tieline.errors import InputError, NotCovered
from tieline.interface.base import BaseMixture
from tieline.interface.doubts import not_refitted, unfit_for
from tieline.models import debye_hueckel
from tieline.models.batch import Batch
from tieline.models.families.a_unifac import AUnifac
from tieline.properties import solvents
from tieline.properties.volatility import Volatility, as_fitted_with, tabulated, with_given

Given = Mapping[str, Any] | None
_MOST_FOR_AZEOTROPES = 10


@dataclass(frozen=True)
class Saturation:
    """Bubble or dew points. Without a solution, all that was not given is NaN."""

    T: Any  # K
    P: Any  # Pa
    x: Floats  # the liquid as a whole
    y: Floats
    K: Floats  # y_i / x_i; for an absent component, at infinite dilution
    n_liquids: Any
    status: Any  # ok, split, no_vapour_pressure, supercritical or no_solution
    reason: Any  # why there is no answer, or what to doubt in it
    extrapolated: Any  # like x: whether that vapour pressure is used outside its range
    sources: dict[str, str]  # of each vapour pressure
    # With `interval`: 90 % bounds, and the chance of more than one liquid.
    T_low: Any = None
    T_high: Any = None
    P_low: Any = None
    P_high: Any = None
    y_low: Any = None
    y_high: Any = None
    x_low: Any = None
    x_high: Any = None
    p_split: Any = None


def _tell_each(*columns: Any) -> None:
    tell(*(one.reworded(one[0].upper() + one[1:]) for column in columns for one in dict.fromkeys(column) if one))


def _points(dew: bool, split: bool, batch: Batch, vapours: Vapours, z: Floats, pressure_pa: Floats | None) -> Points:
    """At the batch's temperatures, or at these pressures."""
    given: Any = (batch, vapours, z) if pressure_pa is None else (batch, vapours, z, pressure_pa)
    if dew:
        return (saturation.dew_pressure if pressure_pa is None else saturation.dew_temperature)(*given)
    bubble: Any = saturation.bubble_pressure if pressure_pa is None else saturation.bubble_temperature
    return bubble(*given, split=split)


class Vapour(BaseMixture):
    """In every method, `vapour` is "srk" (gamma-phi with Poynting's factor) or "ideal" (the modified Raoult law), and
    `vapour_pressures` maps names to curves that replace the tabulated ones. docs/properties.md has the forms.
    `interval` gives a Saturation with its 90 % bounds.
    """

    @cached_property
    def _tabulated(self) -> list[Volatility]:
        return as_fitted_with(self.model, self.materials, list(map(tabulated, self.materials)))

    def _volatilities(self, given: Given) -> list[Volatility]:
        return with_given(self._tabulated, given)

    @cached_property
    def _of_one_row(self) -> Vapours:
        return Vapours.of([self._tabulated], [0], "srk")

    def _vapours(self, n_rows: int, vapour: str, given: Given) -> Vapours:
        if n_rows == 1 and vapour == "srk" and given is None:
            return self._of_one_row
        return Vapours.of([self._volatilities(given)], np.zeros(n_rows), vapour)

    def _solve(
        self, dew: bool, fractions: ArrayLike, T: Any, P: Any, vapour: str, given: Given, split: bool = True
    ) -> tuple[Points, Vapours, Any]:
        if (T is None) == (P is None):
            raise InputError("Give either T or P")
        z, condition, shape = self.rows(fractions, *((T, "T (in K)") if P is None else (P, "P (in Pa)")))
        vapours = self._vapours(len(z), vapour, given)
        batch = Batch.single(self.binding, condition if P is None else np.full(len(z), saturation.START_K))
        return _points(dew, split, batch, vapours, z, None if P is None else condition), vapours, shape

    def _intervals(self, dew: bool, z: Any, P: Any, split: bool, points: Points, vapours: Vapours) -> dict[str, Floats]:
        """The further fields of a Saturation. Each member starts from the model's own temperature."""
        z, pressure_pa, _ = self.rows(z, np.ones(len(points.x)) if P is None else P, "P (in Pa)")
        start_k = np.nan_to_num(points.temperature_k, nan=saturation.START_K)
        samples = saturation_samples(
            lambda batch, own, rows: _points(dew, split, batch, own, z[rows], None if P is None else pressure_pa[rows]),
            members([self.ensemble("vle", z)], np.zeros(len(z), dtype=int), start_k),
            vapours,
            points,
        )
        found = {"p_split": (samples.n_liquids.reshape(-1, len(z)) > 1).mean(axis=0)}
        for symbol, name in {"T": "temperature_k", "P": "pressure_pa", "x": "x", "y": "y"}.items():
            own = getattr(points, name)
            found[f"{symbol}_low"], found[f"{symbol}_high"] = bounds(
                getattr(samples, name).reshape(-1, *own.shape), own
            )
        return found

    def _saturation(
        self,
        dew: bool,
        fractions: Any,
        T: Any,
        P: Any,
        details: bool,
        vapour: str,
        given: Given,
        split: bool = True,
        interval: bool = False,
    ) -> Any:
        points, vapours, shape = self._solve(dew, fractions, T, P, vapour, given, split)
        solved = points.n_liquids > 0
        self._doubt_parameters(points.temperature_k[solved], points.x[solved])
        self._doubt_splits(points.temperature_k, points.x, points.n_liquids > 1)
        tell(unfit_for(self.model, "vapour") or not_refitted(self.model, self.materials, for_vapour=True))
        # An oil's pressure matters to the dew point of a vapour that has some, and not to a bubble point.
        matters = (points.y > (0 if dew else vapour_status.TRACE)) & solved[:, None]
        outside = (vapours.beyond_k(points.temperature_k) > 0) & matters
        doubts = vapour_status.doubts(points, vapours, outside)
        if not (details or interval):
            if not solved.all():
                doubts.append(vapour_status.statuses(points, vapours, points.y if dew else points.x)[1])
            _tell_each(*doubts)
            condition = points.temperature_k if T is None else points.pressure_pa
            return condition[shape], (points.x if dew else points.y)[shape]
        status, reason = vapour_status.statuses(points, vapours, points.y if dew else points.x)
        numbers = points.temperature_k, points.pressure_pa, points.x, points.y, np.exp(points.ln_k), points.n_liquids
        columns = *numbers, status.astype(str), np.where(reason == "", vapour_status.joined(doubts), reason), outside
        sources = {one.name: one.curve.source for one in vapours.mixtures[0]}
        more = self._intervals(dew, fractions, P, split, points, vapours) if interval else {}
        more = {name: values[shape] for name, values in more.items()}
        return Saturation(*(column[shape] for column in columns), sources=sources, **more)  # type: ignore[misc, arg-type]

    def bubble_temperature(
        self,
        x: ArrayLike,
        P: ArrayLike,
        details: bool = False,
        *,
        vapour: str = "srk",
        vapour_pressures: Given = None,
        split: bool = True,
        interval: bool = False,
    ) -> Any:
        """T and y, NaN without a solution; or with `details`, a Saturation.

        A liquid that is unstable boils as the liquids that it forms, unless `split` is False.
        """
        return self._saturation(False, x, None, P, details, vapour, vapour_pressures, split, interval)

    def bubble_pressure(
        self,
        x: ArrayLike,
        T: ArrayLike,
        details: bool = False,
        *,
        vapour: str = "srk",
        vapour_pressures: Given = None,
        split: bool = True,
        interval: bool = False,
    ) -> Any:
        """P and y, or a Saturation."""
        return self._saturation(False, x, T, None, details, vapour, vapour_pressures, split, interval)

    def dew_temperature(
        self,
        y: ArrayLike,
        P: ArrayLike,
        details: bool = False,
        *,
        vapour: str = "srk",
        vapour_pressures: Given = None,
        interval: bool = False,
    ) -> Any:
        """T and the first drop's x, or a Saturation."""
        return self._saturation(True, y, None, P, details, vapour, vapour_pressures, interval=interval)

    def dew_pressure(
        self,
        y: ArrayLike,
        T: ArrayLike,
        details: bool = False,
        *,
        vapour: str = "srk",
        vapour_pressures: Given = None,
        interval: bool = False,
    ) -> Any:
        """P and the first drop's x, or a Saturation."""
        return self._saturation(True, y, T, None, details, vapour, vapour_pressures, interval=interval)

    def vapour_pressure(self, T: ArrayLike, *, vapour_pressures: Given = None) -> Floats:
        """Of each pure component in Pa, (n,) or (m, n); NaN if it has none or is supercritical."""
        pure, temperature_k, shape = self.rows(np.ones(len(self.names)), T, "T (in K)")
        vapours = self._vapours(len(pure), "ideal", vapour_pressures)
        found = np.exp(vapours.ln_saturation(temperature_k))
        found[temperature_k[:, None] > vapours.critical_k] = np.nan
        for one in np.eye(len(self.names))[:, None]:
            _tell_each(vapour_status.lacking(vapours, one), vapour_status.supercritical(vapours, one, temperature_k))
        for given in np.isfinite(found) & np.eye(len(self.names), dtype=bool)[:, None]:
            _tell_each(vapour_status.extrapolated(vapours, given & (vapours.beyond_k(temperature_k) > 0)))
            _tell_each(vapour_status.unchecked(vapours, given), vapour_status.cautions(vapours, given))
        return found[shape]

    def relative_volatility(
        self, x: ArrayLike, T: Any = None, P: Any = None, *, vapour: str = "srk", vapour_pressures: Given = None
    ) -> Floats:
        """K_i / K of the last component, at the bubble point for the given T or P."""
        found = self._saturation(False, x, T, P, True, vapour, vapour_pressures)
        _tell_each(np.array(found.reason, dtype=object, ndmin=1))
        with np.errstate(all="ignore"):
            return found.K / found.K[..., -1:]

    def azeotropes(
        self, T: float | None = None, P: float | None = None, *, vapour: str = "srk", vapour_pressures: Given = None
    ) -> Saturation:
        """One row for each azeotrope of two or three of the components; the status `split` marks a heterogeneous one.

        Raises NotCovered if a component or an azeotrope has no boiling point there, rather than leave it out.
        """
        n = len(self.names)
        if np.ndim(np.array(T)) or np.ndim(np.array(P)) or n > _MOST_FOR_AZEOTROPES:
            raise InputError(f"Azeotropes are sought at one T or P, among at most {_MOST_FOR_AZEOTROPES} components")
        self.refuse_twice(
            "so all their mixtures boil alike", [one.curve for one in self._volatilities(vapour_pressures)]
        )
        pure = self._saturation(False, np.eye(n), T, P, True, vapour, vapour_pressures)
        if not pure.n_liquids.all():
            raise NotCovered(f"No azeotropes can be sought: {pure.reason[pure.n_liquids == 0][0]}")
        x = azeotropes(lambda x: self._solve(False, x, T, P, vapour, vapour_pressures)[0], n)
        return self._saturation(False, x, T, P, True, vapour, vapour_pressures)

    def water_tolerance(self, blend: ArrayLike, T: ArrayLike) -> Tolerance:
        """The most water that a blend holds as one liquid. Water must be a component; its amount in `blend` is 0."""
        compounds = [one.compound for one in self.materials]
        if resolve("smiles:O") not in compounds:
            raise InputError("Water must be among the components")
        water = compounds.index(resolve("smiles:O"))
        batch, blend, shape = self._at(blend, T)
        if blend[:, water].any():
            raise InputError("Give the dry blend, with 0 for water")
        found = tolerance(batch, blend, water, self.molar_mass)
        wet = blend + (np.arange(len(compounds)) == water)
        self._doubt_splits(batch.temperature_k, wet, found.status != "miscible")
        return found.take(shape)

    def monomer_fractions(self, x: ArrayLike, T: ArrayLike) -> Floats:
        """The share of each component's molecules that has no hydrogen bond, under A-UNIFAC."""
        if not isinstance(self.model, AUnifac):
            raise NotCovered(f"{self.model.name} has no association term; use a-unifac")
        batch, x, shape = self._at(x, T)
        return self.model.monomer_fractions(self.materials, x, batch.temperature_k)[shape]

    def ln_gamma_salt(
        self, x: ArrayLike, T: ArrayLike, ionic_strength: ArrayLike, density: Any = None, permittivity: Any = None
    ) -> Floats:
        """The Debye-Hückel term that a salt adds to each solvent's ln gamma. It leaves out the ions' short range.

        x is salt-free, and the ionic strength is in mol per kg of solvent. The pure solvents' `density` (kg/m3) and
        relative `permittivity` are (n,), and come from tables unless given.
        """
        x, temperature_k, shape = self.rows(x, T, "T (in K)")
        pure = [
            np.column_stack([look_up(one, temperature_k) for one in self.materials]) if given is None else given
            for given, look_up in ((density, solvents.density), (permittivity, solvents.permittivity))
        ]
        try:
            strength = np.array(ionic_strength, dtype=float)
            m = np.broadcast_shapes(strength.shape, temperature_k.shape)[0]
            strength, temperature_k = np.broadcast_to(strength, m), np.broadcast_to(temperature_k, m)
            x, *pure = (np.broadcast_to(np.array(one, dtype=float), (m, x.shape[1])) for one in (x, *pure))
        except (TypeError, ValueError):
            raise InputError("Give one ionic strength, or one a row, and one property for each solvent") from None
        if not ((strength >= 0).all() and (np.array(pure) > 0).all()):
            raise InputError("The ionic strength cannot be negative, and density and permittivity must be positive")
        found = debye_hueckel.ln_gamma(x, temperature_k, strength, self.molar_mass / 1e3, *pure)
        return found[slice(None) if np.ndim(ionic_strength) else shape]
