"""Densities."""

from collections.abc import Sequence

from tieline.data.kinds import FitJob, KindSpec, Quantity
from tieline.kinds._properties.settings import METRICS, PropertiesSettings


def _fit_jobs(settings: PropertiesSettings, categories: Sequence[str]) -> list[FitJob]:
    """One fit serves all categories."""
    return [FitJob("esters", ("density",))] if settings.refit.chosen(categories) or settings.search else []


_UNITS = dict.fromkeys(("kgm3", "kgm-3", "gl", "gl-1"), 1.0)
_UNITS |= dict.fromkeys(("gcm3", "gcm-3", "gml", "gml-1", "kgl", "kgdm3", "kgdm-3"), 1e3)
SPEC = KindSpec(
    "density",
    "Density",
    "densities",
    METRICS,
    section="properties",
    settings=PropertiesSettings,
    fit_jobs=_fit_jobs,
    position=5,
    value=Quantity("kg/m3", (50.0, 25_000.0), "rho/(kg/m3)", 1.0, "density|densidade|rho|ρ", _UNITS),
    of_activity_models=False,
)
