"""The config's section `properties`, and how the error of a property is measured."""

from collections.abc import Collection
from typing import ClassVar, Literal

from pydantic import Field, PositiveFloat

from tieline.data.kinds import Metric
from tieline.fitting.settings import ByCategory, FirstStage, FitSettings, Regularisation, SolverSettings
from tieline.settings import Settings

AARD = Metric("aard_pct", "AARD, %")
AMBIENT = Metric("aard_ambient_pct", "AARD at ambient pressure, %")
COMPRESSED = Metric("aard_compressed_pct", "AARD under pressure, %")
METRICS = AMBIENT, COMPRESSED, AARD  # ranked at ambient pressure, where every model has an answer


class TrendSettings(Settings):
    density_pct: PositiveFloat = 0.3
    viscosity_pct: PositiveFloat = 5.0


class DensityRefitSettings(ByCategory):
    key: ClassVar[str] = "properties.refit"
    retired: ClassVar[Collection[str]] = {*FitSettings.model_fields, *FirstStage.model_fields} - {
        *SolverSettings.model_fields
    }

    models: tuple[str, ...] = ("gcvol-pratas",)
    regularisation: Regularisation = (10.0, 1.0, 0.1)
    loss_scale: PositiveFloat = 1.0
    correlation: float = Field(default=0.1, ge=0, le=1)


class PropertiesSettings(Settings):
    density_models: tuple[str, ...] | None = None  # every shipped set
    viscosity_models: tuple[Literal["ceriani", "one-fluid", "two-fluid"], ...] = ("ceriani", "one-fluid", "two-fluid")
    as_thesis: bool = False
    search: bool = True
    quality: TrendSettings = TrendSettings()
    refit: DensityRefitSettings = DensityRefitSettings()
