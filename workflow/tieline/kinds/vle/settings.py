"""The settings of vapour-liquid data. The Snakefile loads this, so it imports nothing heavy."""

from collections.abc import Collection
from typing import Any, ClassVar, Literal

from pydantic import Field, PositiveFloat, PositiveInt

from tieline.compounds.mixing import SOLVENTS
from tieline.data.rules import Rule
from tieline.fitting.settings import FirstStage, FitSettings, Loss, PaperCount, RefitSettings, Regularisation, Validated
from tieline.settings import Settings


class Conditions(Settings):
    vapour: Literal["srk", "ideal"] = "srk"
    own_pure_points: bool = True
    max_pressure_pa: PositiveFloat = 1e6


class Limits(Settings):
    """Of the consistency tests."""

    smoothness: PositiveFloat = 0.01
    point: PositiveFloat = 0.01
    area: PositiveFloat = 10.0
    end_point_pct: PositiveFloat = 3.0
    margules_terms: int = Field(default=2, ge=1, le=5)


class Uncertainties(Settings):
    u_T_K: PositiveFloat | None = None
    u_P_Pa: PositiveFloat | None = None
    u_x: PositiveFloat | None = None
    u_y: PositiveFloat | None = None


class PaperSettings(Uncertainties):
    """The section `vle` of a paper.yaml."""

    vapour_pressures: dict[str, Any] = {}
    flagged: str | dict[str, str] = ""  # why the paper, or some of its files, may judge no model


class _VleFitSettings(Validated, FitSettings):
    objective: Literal["gamma", "p-y", "likelihood"] | None = None  # likelihood for three-stages, else p-y
    uncertainties: Uncertainties = Uncertainties()
    # The archive has whole tables with their components mislabelled, which a milder loss lets steer the fit.
    loss: Loss = "cauchy"
    folds: int = Field(default=3, ge=2)
    keep_mixed_among: tuple[tuple[str, ...], ...] = SOLVENTS

    @property
    def chosen_objective(self) -> str:
        return self.objective or ("likelihood" if self.method == "three-stages" else "p-y")


class VleRefitSettings(_VleFitSettings, RefitSettings):
    key: ClassVar[str] = "vle.refit"
    usual_models: ClassVar[tuple[str, ...]] = ("dortmund",)
    retired: ClassVar[Collection[str]] = RefitSettings.retired

    points_per_system: PositiveInt | Literal["auto"] | None = "auto"  # 8 in a run, and all in `tieline fit`
    regularisation: Regularisation = (1e4, 1e3, 100.0, 10.0)
    sizes_from_papers: PaperCount | None = 10


class JointSettings(_VleFitSettings, FirstStage):
    key: ClassVar[str] = "vle.joint"
    retired: ClassVar[Collection[str]] = ("categories",)

    models: tuple[str, ...] = ("a-unifac",)
    data: Rule = Rule()
    points_per_system: PositiveInt | None = 4
    regularisation: Regularisation = (100.0,)
    tolerance: PositiveFloat = 1e-2


class VleSettings(Conditions):
    models: tuple[str, ...] | None = None  # every default set but the ideal solution
    quality: Limits = Limits()
    refit: VleRefitSettings = VleRefitSettings()
    joint: JointSettings = JointSettings()
