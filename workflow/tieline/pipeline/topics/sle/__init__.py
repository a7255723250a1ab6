"""Solid-liquid equilibrium (Rocha 2011)."""

from pydantic import PositiveFloat

from tieline.data.rules import Rule
from tieline.fitting.settings import RefitSettings
from tieline.kinds.sle.settings import BinaryFitSettings, Family
from tieline.pipeline.topic import FitJob, Topic, jobs_by_category
from tieline.scoring.metrics import Kind
from tieline.scoring.sle_metrics import METRICS
from tieline.settings import Settings

__all__ = ["TOPIC", "BinaryFitSettings", "Family", "SleQualitySettings", "SleSettings"]


class SleQualitySettings(Settings):
    end_point_K: PositiveFloat = 3.0
    transition_K: PositiveFloat = 3.0


class SleSettings(Settings):
    models: tuple[str, ...] | None = None  # every shipped set
    quality: SleQualitySettings = SleQualitySettings()
    fit: BinaryFitSettings = BinaryFitSettings()
    refit: RefitSettings = RefitSettings()  # of group models; none unless `models` are named

    @property
    def taken_names(self) -> tuple[str, ...]:
        """A run files its own fits of binaries under their families' names."""
        return () if self.fit.systems == "none" else self.fit.models


def _fit_jobs(settings: SleSettings, categories: dict[str, Rule]) -> list[FitJob]:
    refits = jobs_by_category(("sle",), settings.refit.categories, categories) if settings.refit.models else []
    return [FitJob("all.papers", ("sle",)), *refits]  # no category has a dot in its name


TOPIC = Topic({"sle": Kind("Solid-liquid", "liquidus points", METRICS)}, SleSettings, _fit_jobs)
