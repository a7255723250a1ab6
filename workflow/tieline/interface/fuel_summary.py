"""All that is known of one fuel: a table over T and P, its constants, its cloud point and the limits of EN 14214."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tieline.arrays import Floats
from tieline.compounds.materials import Material
from tieline.equilibrium.solid.cloud_point import CloudPoint, cloud_point
from tieline.equilibrium.solid.crystals import HOW_TO_GIVE
from tieline.errors import NotCovered
from tieline.properties.blend import ATMOSPHERE_PA, Blend, Estimate
from tieline.properties.density import DensityModel
from tieline.properties.esters.estimates import Constants, estimate
from tieline.properties.tables import rows_of
from tieline.properties.viscosity import estimate_viscosity

DENSITY_LIMITS, VISCOSITY_LIMITS = (860.0, 900.0), (3.5, 5.0)  # kg/m3 at 15 °C, and mm2/s at 40 °C
STANDARD_K = 288.15, 313.15


class KnownError(NamedTuple):
    value: float  # NaN if there is no measurement to compare with
    text: str


def known_error(quantity: str, method: str) -> KnownError:
    for row in rows_of("known_errors"):
        if (row["quantity"], row["method"]) == (quantity, method):
            return KnownError(float(row["error"]), f"{row['error']} {row['unit']} {row['basis']}")
    return KnownError(np.nan, "not tested against measurements")


class Conformity(NamedTuple):
    quantity: str
    value: float
    limits: tuple[float, float]
    verdict: str


def _conformity(quantity: str, value: float, limits: tuple[float, float], error_pct: float, why: str) -> Conformity:
    if np.isnan(value):
        return Conformity(quantity, value, limits, f"unknown: {why}")
    verdict = "within" if limits[0] <= value <= limits[1] else "outside"
    close = bool(min(abs(value - limit) for limit in limits) < value * error_pct / 100)
    return Conformity(
        quantity, value, limits, verdict + ", but by less than the known error" * close + f" ({why})" * bool(why)
    )


@dataclass(frozen=True)
class Summary:
    fuel: Material
    density_model: DensityModel
    viscosity_model: str
    cloud_model: str
    as_thesis: bool
    methods: dict[str, str]  # of the constants that are shown

    def estimates(self, T_K: Floats, P_Pa: Floats) -> tuple[Estimate, Estimate]:
        """Density and viscosity. A model that does not cover the fuel refuses every row."""
        blend, n_rows = Blend.of_one(self.fuel, T_K, P_Pa), len(T_K)
        return (
            Estimate.attempted(lambda: self.density_model.estimate(blend, self.as_thesis), n_rows),
            Estimate.attempted(lambda: estimate_viscosity(blend, self.viscosity_model, None, self.as_thesis), n_rows),
        )

    @property
    def density_error(self) -> KnownError:
        held_out = self.density_model.fit.error("held_out", "aard_ambient_pct")
        if held_out is not None:
            return KnownError(held_out, f"{held_out:.2g} % at ambient pressure on held-out papers")
        return known_error("density" if self.fuel.pure else "fuel density", self.density_model.name)

    def constants(self) -> list[tuple[str, float, Constants]]:
        """Each ester's name, mass percent and constants."""
        blend = Blend.of_one(self.fuel, np.ones(1), np.ones(1))
        shares = 100 * blend.x[0] * blend.masses / blend.molar_mass[0]
        found = zip(self.fuel.parts, shares.tolist(), blend.chains, strict=True)
        return [(part.name, share, estimate(chain, self.as_thesis, **self.methods)) for part, share, chain in found]

    def cloud_point(self) -> CloudPoint | str:
        """Or why there is none."""
        try:
            return cloud_point(self.fuel, self.cloud_model, details=True)
        except NotCovered as error:
            return str(error).removesuffix(HOW_TO_GIVE)  # a summary takes no melting data

    def en_14214(self) -> list[Conformity]:
        rho, eta = self.estimates(np.array(STANDARD_K), np.full(2, ATMOSPHERE_PA))
        kinematic, error = 1e6 * eta.values[1] / rho.values[1], known_error("viscosity", self.viscosity_model).value
        why = eta.reasons[1] or rho.reasons[1]
        return [
            _conformity(
                "density at 15 °C, kg/m3", rho.values[0], DENSITY_LIMITS, self.density_error.value, rho.reasons[0]
            ),
            _conformity("kinematic viscosity at 40 °C, mm2/s", kinematic, VISCOSITY_LIMITS, error, why),
        ]
