"""Density and viscosity of fatty esters and biodiesel (do Carmo 2014)."""

from typing import Literal

from pydantic import Field, NonNegativeFloat, PositiveFloat

from tieline.data.rules import Rule
from tieline.fitting.settings import RefitSettings
from tieline.pipeline.topic import FitJob, Topic
from tieline.scoring.metrics import Kind
from tieline.scoring.property_metrics import AARD, AMBIENT, COMPRESSED
from tieline.settings import Settings


class TrendSettings(Settings):
    density_pct: PositiveFloat = 0.3
    viscosity_pct: PositiveFloat = 5.0


class DensityRefitSettings(RefitSettings):
    models: tuple[str, ...] = ("gcvol-pratas",)
    regularisation: tuple[NonNegativeFloat, ...] = Field(default=(10.0, 1.0, 0.1), min_length=1)
    loss_scale: PositiveFloat = 1.0
    correlation: float = Field(default=0.1, ge=0, le=1)


class PropertiesSettings(Settings):
    density_models: tuple[str, ...] | None = None  # every shipped set
    viscosity_models: tuple[Literal["ceriani", "one-fluid", "two-fluid"], ...] = ("ceriani", "one-fluid", "two-fluid")
    as_thesis: bool = False
    search: bool = True
    quality: TrendSettings = TrendSettings()
    refit: DensityRefitSettings = DensityRefitSettings()


def _fit_jobs(settings: PropertiesSettings, categories: dict[str, Rule]) -> list[FitJob]:
    return [FitJob("esters", ("density", "viscosity"))] if settings.search or settings.refit.models else []


# Ranked at ambient pressure, where every model has an answer.
_METRICS = AMBIENT, COMPRESSED, AARD
_KINDS = {"density": Kind("Density", "densities", _METRICS), "viscosity": Kind("Viscosity", "viscosities", _METRICS)}
TOPIC = Topic(_KINDS, PropertiesSettings, _fit_jobs)
