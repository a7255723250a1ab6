"""The config's section `consensus`."""

from pydantic import Field, NonNegativeFloat, field_validator

from tieline.data.kinds import specs
from tieline.errors import did_you_mean
from tieline.settings import Settings

REFIT = "consensus-refit"  # the name of a run's own fit
PATH = f"consensus/{REFIT}.yaml"  # under results/parameters


class ConsensusSettings(Settings):
    enabled: bool = True
    folds: int = Field(default=5, ge=2, le=100)
    weights: dict[str, NonNegativeFloat] = {}  # by kind of data; 0 leaves one out

    @field_validator("weights")
    @classmethod
    def _of_known_kinds(cls, weights: dict[str, float]) -> dict[str, float]:
        known = [name for name, spec in specs().items() if spec.of_activity_models]
        for name in (name for name in weights if name not in known):
            raise ValueError(f"the kinds are {', '.join(known)}.{did_you_mean(name, known)}")
        return weights
