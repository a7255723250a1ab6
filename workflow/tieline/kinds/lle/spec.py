"""Tie lines: their metrics and their section of the config."""

from collections.abc import Collection, Sequence
from typing import ClassVar, Literal

from pydantic import Field, NonNegativeFloat, PositiveFloat

from tieline.compounds.mixing import SOLVENTS
from tieline.data.kinds import FitJob, KindSpec, Metric
from tieline.data.rules import Rule
from tieline.fitting.settings import FirstStage, Loss, PaperCount, RefitSettings, Regularisation
from tieline.settings import Settings

RMSD = Metric("rmsd_pct", "RMSD, mass %", 2)
ONE_PHASE = Metric("one_phase_pct", "splits missed, %")
NOT_CONVERGED = Metric("not_converged_pct", "not converged, %")
LN_K = Metric("ln_k", "mean error in ln K")
LN_SELECTIVITY = Metric("ln_selectivity", "mean error in ln selectivity")


class LleQualitySettings(Settings):
    closure: float = Field(default=0.005, ge=0)
    mass_balance_pct: float = Field(default=0.5, ge=0)
    distance: float = Field(default=0.01, ge=0)
    r2: float = Field(default=0.9, ge=0, le=1)


class SystemFitSettings(Settings):
    """NRTL and UNIQUAC for each system by itself."""

    models: tuple[Literal["nrtl", "uniquac"], ...] = ("nrtl", "uniquac")
    data: Rule = Rule(fatty=True)  # a rule is one value, which a config replaces whole
    alpha: float = Field(default=0.2, gt=0, le=1)
    starts: int = Field(default=8, ge=1, le=1000)
    regularisation: NonNegativeFloat = 0.1
    soundness_pct: NonNegativeFloat = 1.0  # the RMSD that may be given up for a Gibbs surface without faults


class LleRefitSettings(FirstStage, RefitSettings):
    key: ClassVar[str] = "lle.refit"
    usual_models: ClassVar[tuple[str, ...]] = ("asog", "dortmund")
    retired: ClassVar[Collection[str]] = ()

    regularisation: Regularisation = (1e4, 1e3, 100.0, 10.0)
    sizes_from_papers: PaperCount | None = 10
    keep_mixed_among: tuple[tuple[str, ...], ...] = SOLVENTS
    tolerance: PositiveFloat = 5e-3
    first_stage: Literal["scaled", "activities"] = "scaled"
    also: tuple[Literal["vle", "gamma_inf", "binodal", "excess_enthalpy"], ...] = ()  # beside the tie lines
    # A system that the model cannot describe is off by tens of percent, and steers the fit under a milder loss.
    loss: Loss = "cauchy"
    loss_scale: PositiveFloat = 5.0

    @property
    def other_kinds(self) -> tuple[str, ...]:
        return self.also


class LleSettings(Settings):
    models: tuple[str, ...] | None = None  # every shipped set that can split
    feed: Literal["midpoint", "thesis", "measured"] = "midpoint"
    method: Literal["gibbs", "esei"] = "gibbs"
    quality: LleQualitySettings = LleQualitySettings()
    refit: LleRefitSettings = LleRefitSettings()
    per_system: SystemFitSettings = SystemFitSettings()
    binodals: bool = True


def _fit_jobs(settings: LleSettings, categories: Sequence[str]) -> list[FitJob]:
    return [FitJob(name, ("lle", *settings.refit.also), name) for name in settings.refit.chosen(categories)]


SPEC = KindSpec(
    "lle",
    "Liquid-liquid",
    "tie lines",
    (RMSD, ONE_PHASE, LN_K, LN_SELECTIVITY, NOT_CONVERGED),
    section="lle",
    settings=LleSettings,
    fit_jobs=_fit_jobs,
    position=1,
    uncertainties={"uncertainty": "{} in a fraction"},
    least_components=2,
    two_liquids=True,
    binaries_apart=True,
    parameters_folder="{category}",
    cannot_fix={"vapour": "was fitted to tie lines alone, which fix only ratios of gamma; its vapour may be far off"},
)
