"""The config's `sle.fit`. The Snakefile loads this, so it imports nothing heavy."""

from typing import Literal

from pydantic import Field, PositiveInt

from tieline.settings import Settings

Family = Literal["margules-symmetric", "margules", "wilson"]


class BinaryFitSettings(Settings):
    systems: Literal["fatty", "all", "none"] = "fatty"  # `fatty` includes every paper folder
    models: tuple[Family, ...] = ("margules-symmetric", "margules", "wilson")
    ratios: tuple[tuple[PositiveInt, PositiveInt], ...] = ((1, 1), (1, 2), (2, 1), (1, 3), (3, 1))
    compound_within_K: float = Field(default=30.0, ge=0)
    min_points: int = Field(default=5, ge=4)
