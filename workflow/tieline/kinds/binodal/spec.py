"""Binodal and cloud points: their metrics and their section of the config."""

from collections.abc import Sequence
from typing import ClassVar, Literal

from pydantic import PositiveFloat

from tieline.data.kinds import FitJob, KindSpec, Metric
from tieline.fitting.settings import Loss, RefitSettings
from tieline.settings import Settings

DISTANCE = Metric("distance_pct", "mean distance to the binodal, mass %")
CLOUD_ERROR = Metric("cloud_error_K", "mean error in cloud temperature, K")
NO_GAP = Metric("no_gap_pct", "gaps missed, %")
NO_GAP_PCT = 50.0  # the distance of a missing gap: half of the longest tie line, as a missed split costs at most
HIGHEST_PA = 5e6  # the models know no pressure, and this moves a cloud point by a kelvin or two


class BinodalRefitSettings(RefitSettings):
    key: ClassVar[str] = "binodal.refit"

    also: tuple[Literal["lle", "vle", "gamma_inf", "excess_enthalpy"], ...] = ()
    loss: Loss = "cauchy"
    loss_scale: PositiveFloat = 5.0

    @property
    def other_kinds(self) -> tuple[str, ...]:
        return self.also


class BinodalSettings(Settings):
    models: tuple[str, ...] | None = None  # every shipped set
    tie_lines_pct: PositiveFloat = 2.0  # how far the ends of a paper's tie lines may lie from its own curve
    refit: BinodalRefitSettings = BinodalRefitSettings()


def _fit_jobs(settings: BinodalSettings, categories: Sequence[str]) -> list[FitJob]:
    return [FitJob(name, ("binodal", *settings.refit.also), name) for name in settings.refit.chosen(categories)]


SPEC = KindSpec(
    "binodal",
    "Binodal and cloud points",
    "points",
    (DISTANCE, CLOUD_ERROR, NO_GAP),
    section="binodal",
    settings=BinodalSettings,
    fit_jobs=_fit_jobs,
    position=7,
    temperature_header="T_cloud/K",
    phase_header="binodal",
    uncertainties={"uncertainty": "{} in a fraction"},
    least_components=2,
    beside=("lle",),
    binaries_apart=True,
    cannot_fix={"vapour": "was fitted to a binodal alone, which fixes only ratios of gamma; its vapour may be far off"},
)
