"""Viscosities."""

from tieline.data.kinds import FitJob, KindSpec, Quantity
from tieline.kinds._properties.settings import METRICS, PropertiesSettings

_SYMBOLS, _UNITS = "(?:dynamic )?viscosity|viscosidade|eta|mu|η|μ", {"mpas": 1e-3, "cp": 1e-3, "pas": 1.0, "upas": 1e-6}
SPEC = KindSpec(
    "viscosity",
    "Viscosity",
    "viscosities",
    METRICS,
    section="properties",
    settings=PropertiesSettings,
    fit_jobs=lambda settings, categories: [FitJob("references", ("viscosity",))] * settings.search,
    position=6,
    value=Quantity("Pa s", (1e-6, 1e6), "eta/(mPa s)", 1e3, _SYMBOLS, _UNITS),
    of_activity_models=False,
)
