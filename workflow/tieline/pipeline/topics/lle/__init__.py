"""Liquid-liquid equilibrium (Dantas 2018)."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal

from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from tieline.data.rules import Rule
from tieline.fitting.settings import SOLVENTS, STRENGTHS, PaperCount, RefitSettings, SystemFitSettings
from tieline.pipeline.topic import FitJob, Topic, jobs_by_category
from tieline.quality.settings import LleQualitySettings
from tieline.scoring import metrics
from tieline.settings import Settings


class LleRefitSettings(RefitSettings):
    models: tuple[str, ...] = ("asog", "dortmund")
    regularisation: tuple[NonNegativeFloat, ...] = Field(default=STRENGTHS, min_length=1)
    sizes_from_papers: PaperCount | None = 10
    keep_mixed_among: tuple[tuple[str, ...], ...] = SOLVENTS
    tolerance: PositiveFloat = 5e-3
    first_stage: Literal["scaled", "activities"] = "scaled"
    also: tuple[Literal["vle", "gamma_inf"], ...] = ()  # kinds of data that take part beside the tie lines
    # A system that the model cannot describe is off by tens of percent, and steers the fit under a milder loss.
    loss: Literal["linear", "soft_l1", "huber", "cauchy"] = "cauchy"
    loss_scale: PositiveFloat = 5.0

    @property
    def other_kinds(self) -> tuple[str, ...]:
        return self.also

    @model_validator(mode="before")
    @classmethod
    def _loss_and_scale_together(cls, given: Any) -> Any:
        """The defaults are a pair. A config that sets one of them takes the other from the engine."""
        pair = {key: RefitSettings.model_fields[key].default for key in ("loss", "loss_scale")}
        return {**pair, **given} if isinstance(given, Mapping) and pair.keys() & given.keys() else given


class LleSettings(Settings):
    models: tuple[str, ...] | None = None  # every shipped set that can split
    feed: Literal["midpoint", "thesis", "measured"] = "midpoint"
    method: Literal["gibbs", "esei"] = "gibbs"
    quality: LleQualitySettings = LleQualitySettings()
    refit: LleRefitSettings = LleRefitSettings()
    per_system: SystemFitSettings = SystemFitSettings()
    binodals: bool = True


def _fit_jobs(settings: LleSettings, categories: dict[str, Rule]) -> list[FitJob]:
    refit = settings.refit
    jobs = jobs_by_category(("lle", *refit.also), refit.categories, categories) if refit.models else []
    return [replace(job, pure_points="vle" in refit.also) for job in jobs]


_METRICS = metrics.RMSD, metrics.ONE_PHASE, metrics.LN_K, metrics.LN_SELECTIVITY, metrics.NOT_CONVERGED
TOPIC = Topic({"lle": metrics.Kind("Liquid-liquid", "tie lines", _METRICS)}, LleSettings, _fit_jobs)
