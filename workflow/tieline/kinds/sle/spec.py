"""Liquidus points: their metrics and their section of the config."""

from collections.abc import Sequence
from typing import ClassVar, Literal

from pydantic import Field, PositiveFloat, PositiveInt

from tieline.data.kinds import FitJob, KindSpec, Metric
from tieline.fitting.settings import RefitSettings
from tieline.settings import Settings

MEAN_ERROR = Metric("mean_error_K", "mean error in T, K")
RMSD = Metric("rmsd_K", "RMSD in T, K", 2)
UNSOLVED = Metric("unsolved_pct", "no liquidus found, %")
Family = Literal["margules-symmetric", "margules", "wilson"]


class BinaryFitSettings(Settings):
    systems: Literal["fatty", "all", "none"] = "fatty"  # `fatty` includes every paper folder
    models: tuple[Family, ...] = ("margules-symmetric", "margules", "wilson")
    ratios: tuple[tuple[PositiveInt, PositiveInt], ...] = ((1, 1), (1, 2), (2, 1), (1, 3), (3, 1))
    compound_within_K: float = Field(default=30.0, ge=0)
    min_points: int = Field(default=5, ge=4)


class SleQualitySettings(Settings):
    end_point_K: PositiveFloat = 3.0
    transition_K: PositiveFloat = 3.0


class SleRefitSettings(RefitSettings):
    key: ClassVar[str] = "sle.refit"

    models: tuple[str, ...] = ()


class SleSettings(Settings):
    models: tuple[str, ...] | None = None  # every shipped set
    quality: SleQualitySettings = SleQualitySettings()
    fit: BinaryFitSettings = BinaryFitSettings()
    refit: SleRefitSettings = SleRefitSettings()


def _fit_jobs(settings: SleSettings, categories: Sequence[str]) -> list[FitJob]:
    refits = [FitJob(name, ("sle",), name) for name in settings.refit.chosen(categories)]
    return refits + [FitJob("all.binaries", ("sle",))] * (settings.fit.systems != "none")  # no category has a dot


_WHY = "was fitted to a liquidus alone, and so holds the errors of the melting data; its liquids may be far off"
SPEC = KindSpec(
    "sle",
    "Solid-liquid",
    "liquidus points",
    (MEAN_ERROR, RMSD, UNSOLVED),
    section="sle",
    settings=SleSettings,
    fit_jobs=_fit_jobs,
    position=4,
    temperature_header="T_liquidus/K",
    uncertainties={"uncertainty": "{} K"},
    cannot_fix={"vapour": _WHY, "split": _WHY},
)
