"""Excess enthalpies: their metrics and their section of the config."""

from collections.abc import Sequence
from typing import ClassVar, Literal

from pydantic import Field, PositiveFloat

from tieline.data.kinds import FitJob, KindSpec, Metric, Quantity
from tieline.fitting.settings import RefitSettings
from tieline.settings import Settings

MEAN_ERROR = Metric("mean_error_J_mol", "mean error in HE, J/mol")
RELATIVE_ERROR = Metric("relative_error_pct", "mean error, % of the system's largest HE")
HIGHEST_PA = 5e6  # the models know no pressure; flow calorimeters work at up to a few MPa to keep a liquid from boiling


class EnthalpyRefitSettings(RefitSettings):
    key: ClassVar[str] = "excess_enthalpy.refit"

    free: tuple[str, ...] = Field(default=("energy", "slope"), min_length=1)
    also: tuple[Literal["lle", "vle", "gamma_inf", "binodal"], ...] = ()

    @property
    def other_kinds(self) -> tuple[str, ...]:
        return self.also


class EnthalpySettings(Settings):
    models: tuple[str, ...] | None = None  # every shipped set
    scatter_pct: PositiveFloat = 5.0  # how far a point may lie off its isotherm, as a share of the largest HE there
    refit: EnthalpyRefitSettings = EnthalpyRefitSettings()


def _fit_jobs(settings: EnthalpySettings, categories: Sequence[str]) -> list[FitJob]:
    kinds = "excess_enthalpy", *settings.refit.also
    return [FitJob(name, kinds, name, slow=False) for name in settings.refit.chosen(categories)]


_SYMBOLS = (
    r"h[ _]?(?:m[ _,]?)?\^?e(?:[ _,]?m)?|excess(?: molar)? enthalpy|(?:heat|enthalpy) of mixing|δ_?(?:mix ?h|h_?mix)"
)
_UNITS = {f"{unit}mol{power}": j for unit, j in (("j", 1.0), ("kj", 1e3), ("cal", 4.184)) for power in ("", "-1")}
_WHY = "was fitted to heats of mixing alone, which fix only how gamma changes with T; its equilibria may be far off"
SPEC = KindSpec(
    "excess_enthalpy",
    "Excess enthalpy",
    "points",
    (MEAN_ERROR, RELATIVE_ERROR),
    section="excess_enthalpy",
    settings=EnthalpySettings,
    fit_jobs=_fit_jobs,
    position=8,
    value=Quantity("J/mol", (-1e5, 1e5), "HE/(J/mol)", 1.0, _SYMBOLS, _UNITS),
    least_components=2,
    cannot_fix={"vapour": _WHY, "split": _WHY},
)
