"""Vapour-liquid equilibrium and infinite dilution (the ethanol-distillation thesis; Rosado 2008)."""

from dataclasses import replace
from typing import Literal

from pydantic import Field, NonNegativeFloat

from tieline.data.rules import Rule
from tieline.fitting.settings import SOLVENTS, STRENGTHS, PaperCount, RefitSettings
from tieline.kinds.vle.settings import Conditions, Limits, Uncertainties
from tieline.pipeline.topic import FitJob, Topic, jobs_by_category
from tieline.scoring import vle_metrics
from tieline.scoring.metrics import Kind

JOINT = "joint.all"  # no category can have this name
KINDS = ("vle", "gamma_inf")


class VleRefitSettings(RefitSettings):
    models: tuple[str, ...] = ("dortmund",)
    objective: Literal["gamma", "p-y", "likelihood"] | None = None  # likelihood for three-stages, else p-y
    points_per_system: int | None = Field(default=8, ge=1)
    uncertainties: Uncertainties = Uncertainties()
    regularisation: tuple[NonNegativeFloat, ...] = Field(default=STRENGTHS, min_length=1)
    # The archive has whole tables with their components mislabelled, which a milder loss lets steer the fit.
    loss: Literal["linear", "soft_l1", "huber", "cauchy"] = "cauchy"
    folds: int = Field(default=3, ge=2)
    sizes_from_papers: PaperCount | None = 10
    keep_mixed_among: tuple[tuple[str, ...], ...] = SOLVENTS

    @property
    def chosen_objective(self) -> str:
        return self.objective or ("likelihood" if self.method == "three-stages" else "p-y")


class JointSettings(VleRefitSettings):
    models: tuple[str, ...] = ("a-unifac",)
    data: Rule = Rule()
    points_per_system: int | None = Field(default=4, ge=1)
    regularisation: tuple[NonNegativeFloat, ...] = Field(default=(100.0,), min_length=1)
    sizes_from_papers: PaperCount | None = None
    tolerance: float = Field(default=1e-2, gt=0)

    @property
    def other_kinds(self) -> tuple[str, ...]:
        return ("lle",)


class VleSettings(Conditions):
    models: tuple[str, ...] | None = None  # every default set but the ideal solution
    quality: Limits = Limits()
    refit: VleRefitSettings = VleRefitSettings()
    joint: JointSettings = JointSettings()


def _fit_jobs(settings: VleSettings, categories: dict[str, Rule]) -> list[FitJob]:
    jobs = jobs_by_category(KINDS, settings.refit.categories, categories) if settings.refit.models else []
    joint = [FitJob(JOINT, (*KINDS, *settings.joint.other_kinds))] if settings.joint.models else []
    return [*(replace(job, pure_points=True) for job in jobs), *joint]


TOPIC = Topic(
    {
        "vle": Kind("Vapour-liquid", "points", vle_metrics.METRICS),
        "gamma_inf": Kind("Infinite dilution", "points", (vle_metrics.LN_GAMMA_INF,)),
    },
    VleSettings,
    _fit_jobs,
)
