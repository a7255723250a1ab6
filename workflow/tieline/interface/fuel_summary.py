"""All that is known of one fuel or oil: its sheet against the standards, a table over T and P, and its constants."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from tieline import DEFAULT_MODEL
from tieline.arrays import Floats
from tieline.equilibrium.solid.cloud_point import CloudPoint, cloud_point
from tieline.equilibrium.solid.crystals import HOW_TO_GIVE
from tieline.errors import InputError, NotCovered
from tieline.interface.fuel_flash_point import checked_alcohols, with_alcohol
from tieline.interface.fuels import ester_constants, sample_of
from tieline.properties import density, oils, viscosity
from tieline.properties.blend import ATMOSPHERE_PA, Blend, Estimate
from tieline.properties.esters.estimates import Constants
from tieline.properties.sheet import (
    cetane_number,
    flash_point,
    heating_value,
    iodine_value,
    saponification_value,
    surface_tension,
    unsaturated_esters,
)
from tieline.properties.sheet.base import BY_DEFINITION, KnownError, Property, Sample, Value, known_error
from tieline.properties.tables import rows_of

if TYPE_CHECKING:
    import pandas as pd

STANDARDS = "EN 14214", "ASTM D6751"
_DENSITY_K, _VISCOSITY_K = 288.15, 313.15


class Conformity(NamedTuple):
    lowest: float
    highest: float
    verdict: str  # within, outside or unknown
    close: bool  # to a limit, by less than the known error


class Entry(NamedTuple):
    property: Property
    found: Value  # NaN with the cause as its note, where the method refuses
    standards: dict[str, Conformity]


def _conformity(found: Value, row: Mapping[str, str]) -> Conformity:
    lowest, highest = float(row["lowest"] or "-inf"), float(row["highest"] or "inf")
    verdict = "unknown" if np.isnan(found.value) else "within" if lowest <= found.value <= highest else "outside"
    margin = min(abs(found.value - lowest), abs(found.value - highest))
    return Conformity(lowest, highest, verdict, bool(margin < found.error.around(found.value)))


def assumptions(cloud: CloudPoint) -> str:
    n_pairs = len(cloud.ideal_pairs) + len(cloud.fitted_pairs)
    fitted = ", ".join(" + ".join(pair) for pair in cloud.fitted_pairs)
    pairs = f"; {len(cloud.ideal_pairs)} of {n_pairs} pairs are taken as ideal" if cloud.ideal_pairs else ""
    return f"{cloud.solid} crystallises first{pairs}" + (f", all but {fitted}" if fitted and cloud.ideal_pairs else "")


@dataclass(frozen=True)
class Summary:
    sample: Sample
    density_model: density.DensityModel
    viscosity_model: str = viscosity.DEFAULT
    cloud_model: Any = DEFAULT_MODEL
    alcohols: Mapping[str, float] = field(default_factory=dict)  # residual, in mass percent
    as_thesis: bool = False
    methods: Mapping[str, str] = field(default_factory=dict)  # of the constants that are shown

    def __post_init__(self) -> None:
        usual: Any = density.DEFAULT, viscosity.DEFAULT, {}
        if self.sample.is_oil and (self.density_model.name, self.viscosity_model, self.alcohols) != usual:
            raise InputError(
                "The models of density and viscosity, and residual alcohol, are for esters, not for an oil"
            )

    def estimates(self, T_K: Floats, P_Pa: Floats) -> tuple[Estimate, Estimate]:
        """Density and viscosity. A model that does not cover the fuel refuses every row."""
        if self.sample.is_oil:
            rho, eta = (partial(method, self.sample, T_K, P_Pa) for method in (oils.oil_density, oils.oil_viscosity))
        else:
            blend = Blend.of_one(self.sample.material, T_K, P_Pa)
            rho = partial(self.density_model.estimate, blend, self.as_thesis)
            eta = partial(viscosity.estimate_viscosity, blend, self.viscosity_model, None, self.as_thesis)
        return Estimate.attempted(rho, len(T_K)), Estimate.attempted(eta, len(T_K))

    def density_method(self, compressed: bool = False) -> tuple[str, KnownError]:
        name, liquid = oils.DENSITY_METHOD if self.sample.is_oil else self.density_model.name, self.sample.liquid
        held_out = self.density_model.fit.error("held_out", "aard_ambient_pct")
        if held_out is not None and liquid == "ester" and not compressed:
            return name, KnownError(float(f"{held_out:.2g}"), "%", "at ambient pressure on held-out papers")
        return name, known_error("compressed density" if compressed else "density", name, liquid)

    def viscosity_method(self, compressed: bool = False) -> tuple[str, KnownError]:
        name = oils.VISCOSITY_METHOD if self.sample.is_oil else self.viscosity_model
        return name, KnownError() if compressed else known_error("viscosity", name, self.sample.liquid)

    def constants(self) -> list[tuple[str, float, Constants]]:
        """Each ester's name, mass percent and constants."""
        return [
            (part.name, 100 * share, ester_constants(f"smiles:{part.compound.smiles}", self.as_thesis, **self.methods))
            for part, share in zip(self.sample.material.parts, self.sample.w.tolist(), strict=True)
        ]

    @cached_property
    def cloud(self) -> CloudPoint | str:
        """Or why there is none."""
        try:
            return cloud_point(self.sample.material, self.cloud_model, details=True)
        except NotCovered as error:
            return str(error).removesuffix(HOW_TO_GIVE)  # a summary takes no melting data

    def _cloud_point(self, sample: Sample) -> Value:
        if not isinstance(self.cloud, CloudPoint):
            raise NotCovered(self.cloud)
        error = KnownError(basis="that of its melting point") if sample.material.pure else KnownError()
        return Value(self.cloud.T, self.cloud.model, error, assumptions(self.cloud))

    def _density(self, _: Sample) -> Value:
        rho = self.estimates(np.array([_DENSITY_K]), np.array([ATMOSPHERE_PA]))[0]
        return Value(rho.values.item(), *self.density_method(), rho.reasons[0])

    def _kinematic_viscosity(self, _: Sample) -> Value:
        rho, eta = self.estimates(np.array([_VISCOSITY_K]), np.array([ATMOSPHERE_PA]))
        return Value((1e6 * eta.values / rho.values).item(), *self.viscosity_method(), eta.reasons[0] or rho.reasons[0])

    def _properties(self) -> list[Property]:
        flash = [flash_point.PROPERTY]
        if self.alcohols:
            flash = [
                flash[0]._replace(estimate=partial(with_alcohol, mass_pct=self.alcohols)),
                flash[0]._replace(name="flash_point_without_alcohol", label="flash point of the esters"),
            ]
        if methanol := self.alcohols.get("methanol"):
            flash += [Property("methanol", "methanol", "mass %", lambda _: Value(methanol, "given", BY_DEFINITION))]
        return [
            Property("density", "density at 15 °C", "kg/m3", self._density, T_K=_DENSITY_K),
            Property(
                "kinematic_viscosity",
                "kinematic viscosity at 40 °C",
                "mm2/s",
                self._kinematic_viscosity,
                T_K=_VISCOSITY_K,
            ),
            cetane_number.PROPERTY,
            *flash,
            Property("cloud_point", "cloud point", "K", self._cloud_point, of_oils=False),
            iodine_value.PROPERTY,
            unsaturated_esters.LINOLENATE,
            unsaturated_esters.POLYUNSATURATED,
            saponification_value.PROPERTY,
            heating_value.HIGHER,
            heating_value.LOWER,
            surface_tension.PROPERTY,
        ]

    def sheet(self) -> list[Entry]:
        """The standards are for biodiesel, so an oil is not held against them."""
        entries, limits = [], [] if self.sample.is_oil else rows_of("fuel_limits")
        for one in (one for one in self._properties() if one.of_oils or not self.sample.is_oil):
            try:
                found = one.estimate(self.sample)
            except NotCovered as error:
                found = Value(np.nan, "", KnownError(), str(error))
            found = found._replace(error=KnownError(basis="")) if np.isnan(found.value) else found
            standards = {row["standard"]: _conformity(found, row) for row in limits if row["property"] == one.name}
            entries.append(Entry(one, found, standards))
        return entries


def fuel_properties(fuel: Any, *, methanol_pct: float = 0.0, ethanol_pct: float = 0.0) -> "pd.DataFrame":
    """The sheet of an ester, a biodiesel or an oil, one property a row. Residual alcohol is in mass percent.

    A value that its method refuses is NaN, and `note` has the cause.
    """
    import pandas as pd

    alcohols = checked_alcohols({"methanol": methanol_pct, "ethanol": ethanol_pct})
    summary = Summary(sample_of(fuel), density.load_density_model(density.DEFAULT), alcohols=alcohols)
    rows = [
        (one.name, found.value, one.unit, found.method, found.error.text, found.note)
        + tuple(standards[name].verdict if name in standards else "" for name in STANDARDS)
        for one, found, standards in summary.sheet()
    ]
    columns = ["property", "value", "unit", "method", "error", "note", "en_14214", "astm_d6751"]
    return pd.DataFrame(rows, columns=columns)
