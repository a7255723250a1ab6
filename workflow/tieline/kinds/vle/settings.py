"""The settings of vapour-liquid data. The Snakefile loads this, so it imports nothing heavy."""

from typing import Any, Literal

from pydantic import Field, PositiveFloat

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
