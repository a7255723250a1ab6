"""What a fit may move, and how. docs/fitting.md explains each key."""

from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, field_validator, model_validator

from tieline.compounds.mixing import MISCIBLE as MISCIBLE
from tieline.data.limits import TEMPERATURE_LIMITS_K
from tieline.data.rules import Rule
from tieline.errors import did_you_mean
from tieline.fitting import optimisers
from tieline.fitting.cross_validation import MIN_PAPERS
from tieline.plugins import names_in
from tieline.settings import Settings

if TYPE_CHECKING:
    from tieline.data.records import System

# These mix too, but published sets split some of them, and closing such a gap would pull a fit away from its data.
KEEP_MIXED = (
    ("oleic acid", "methanol"),
    ("oleic acid", "ethanol"),
    ("methyl oleate", "methanol"),
    ("ethyl oleate", "ethanol"),
    ("triolein", "hexane"),
    ("ethanol", "hexane"),
)
# Tie lines are only of mixtures that split, so neither they nor a held-out error show a false gap between common
# solvents. Within each list, any two mix in all proportions.
_AQUEOUS = "methanol", "ethanol", "2-propanol", "acetone", "tetrahydrofuran", "acetonitrile", "acetic acid"
_APROTIC = "dimethylformamide", "dimethyl sulfoxide"
_ORGANIC = "1-butanol", "2-butanone", "ethyl acetate", "chloroform", "dichloromethane", "benzene", "toluene"
_OILY = "hexane", "cyclohexane", "diethyl ether", "acetone", "oleic acid"
SOLVENTS = (
    ("water", "1-propanol", *_AQUEOUS, *_APROTIC),
    (*_AQUEOUS, *_APROTIC, *_ORGANIC),
    ("ethanol", "2-propanol", "1-octanol", "tetrahydrofuran", *_ORGANIC, *_OILY),
    ("triolein", "methyl oleate", "ethyl acetate", "chloroform", "toluene", *_OILY),
)

# Of a run's refits. The inner folds choose the strongest for some categories and the weakest for others.
STRENGTHS = 1e4, 1e3, 100.0, 10.0
SIZES = "R", "Q"
# The keys that say what a fit of an activity model moves.
OF_VARIABLES = (
    *("free", "pairs", "subgroups", "groups", "changes", "start_like", "missing_pairs"),
    *("stages", "bounds", "scales", "related", "relatedness"),
)
PaperCount = Annotated[int, Field(ge=1, strict=True)]  # else `true` would pass for 1


class Stage(Settings):
    """One fit, with all that it does not name frozen. A key left out is as in the settings around it."""

    free: tuple[str, ...] | None = None
    pairs: tuple[tuple[str, str], ...] | None = None
    subgroups: tuple[str, ...] | None = None
    data: Rule = Rule()
    miscible: tuple[tuple[str, str], ...] = ()  # guarded too, from this stage on
    kinds: Annotated[tuple[str, ...], Field(min_length=1)] | None = None  # of data; all that the fit has

    def kinds_among(self, kinds: Collection[str]) -> frozenset[str]:
        return frozenset(kind for kind in kinds if self.kinds is None or kind in self.kinds)

    def takes(self, system: "System") -> bool:
        return bool(self.kinds_among([system.kind])) and self.data.matches(system.materials)


class FitSettings(Settings):
    free: tuple[str, ...] = Field(default=("energy",), min_length=1)
    pairs: tuple[tuple[str, str], ...] | None = None  # every pair in the data
    subgroups: tuple[str, ...] | None = None  # whose own constants, such as R and Q, may move
    groups: tuple[dict[str, Any], ...] = ()  # new ones, as in a parameter file
    changes: dict[str, Any] = {}  # other keys of a parameter file, applied to the starting set
    start_like: dict[str, str] = {}  # a main group, and the one whose pairs it starts with
    missing_pairs: bool = False
    stages: tuple[Stage, ...] = Field(default=(Stage(),), min_length=1)
    bounds: dict[str, tuple[float, float]] = {}
    scales: dict[str, PositiveFloat] = {}
    related: tuple[tuple[str, ...], ...] = ()  # lists of main groups whose pairs move together
    relatedness: float = Field(default=0.8, ge=0, le=0.99)
    regularisation: tuple[NonNegativeFloat, ...] = Field(default=(1000.0, 100.0, 10.0), min_length=1)
    inner_folds: int = Field(default=4, ge=2)
    loss: Literal["linear", "soft_l1", "huber", "cauchy"] = "soft_l1"
    loss_scale: PositiveFloat = 2.0
    failed_weight: float = Field(default=0.0, ge=0, le=1)
    correlation: float = Field(default=0.0, ge=0, le=1)  # of the errors within one system
    use_uncertainties: bool = False
    weights: dict[str, NonNegativeFloat] = {}  # by kind of data
    miscible: tuple[tuple[str, str], ...] = MISCIBLE
    miscible_at_k: dict[PositiveFloat, tuple[tuple[str, str], ...]] = {}  # guarded at that temperature alone
    keep_mixed: tuple[tuple[str, str], ...] = KEEP_MIXED  # guarded only if the starting set mixes them
    keep_mixed_among: tuple[tuple[str, ...], ...] = ()  # likewise, every pair within each list
    starts: int = Field(default=1, ge=1, le=1000)
    first_method: str = "levenberg-marquardt"
    first_iterations: int = Field(default=8, ge=0)
    method: str = "levenberg-marquardt"
    iterations: int = Field(default=25, ge=0)
    tolerance: PositiveFloat = 2e-3

    @property
    def guards_at_k(self) -> dict[float, tuple[tuple[str, str], ...]]:
        """Without those colder than any data may be. Such a number is likely Celsius, and would ruin the fit."""
        return {kelvin: pairs for kelvin, pairs in self.miscible_at_k.items() if kelvin >= TEMPERATURE_LIMITS_K[0]}

    @property
    def middle_strength(self) -> float:
        """Taken where there are too few papers to choose by."""
        strengths = sorted(set(self.regularisation), reverse=True)
        return strengths[len(strengths) // 2]

    @model_validator(mode="before")
    @classmethod
    def _own_guard(cls, given: Any) -> Any:
        """A config that lists `miscible` gets no pairs beside its own, and one that lists `keep_mixed` no solvents."""
        if isinstance(given, Mapping) and "miscible" in given:
            given = {"keep_mixed": (), **given}
        return {"keep_mixed_among": (), **given} if isinstance(given, Mapping) and "keep_mixed" in given else given

    @field_validator("regularisation", mode="before")
    @classmethod
    def _one_or_several(cls, given: Any) -> Any:
        return given if isinstance(given, list | tuple) else (given,)

    @field_validator("first_method", "method")
    @classmethod
    def _known_method(cls, name: str) -> str:
        known = [module.replace("_", "-") for module in names_in(optimisers)]
        if name not in known:
            raise ValueError(f"the methods are {', '.join(known)}.{did_you_mean(name, known)}")
        return name

    @field_validator("bounds")
    @classmethod
    def _around_the_start(cls, bounds: dict[str, tuple[float, float]]) -> dict[str, tuple[float, float]]:
        if any(not low <= 0 <= high for low, high in bounds.values()):
            raise ValueError("bounds are on the change from the starting set, so each must be [low <= 0, high >= 0]")
        return bounds


class RefitSettings(FitSettings):
    """A fit for each category, from each of `models`, validated by paper."""

    models: tuple[str, ...] = ()
    categories: tuple[str, ...] | None = None  # all
    folds: int = Field(default=5, ge=2)
    sizes_from_papers: PaperCount | None = None  # with so many papers, R and Q join `free`

    @model_validator(mode="before")
    @classmethod
    def _own_variables(cls, given: Any) -> Any:
        """A config that says what moves, how far or by which method gets no variables beside its own."""
        own = isinstance(given, Mapping) and given.keys() & {*OF_VARIABLES, "regularisation", "method", "first_method"}
        return {"sizes_from_papers": None, **given} if own else given

    @property
    def other_kinds(self) -> tuple[str, ...]:
        """The kinds of data that take part beside those of its topic."""
        return ()

    def with_sizes(self, scalable: Collection[str], n_papers: int) -> Self:
        """Call it before the papers are dealt, so that each fold frees what the full fit does."""
        if self.sizes_from_papers is None or n_papers < self.sizes_from_papers or not set(SIZES) <= set(scalable):
            return self
        return self.model_copy(update={"free": tuple(dict.fromkeys((*self.free, *SIZES)))})

    def for_folds_of(self, most_in_training: int) -> Self:
        """If no fold has the papers to choose a strength, the full fit must not, or the folds would test another."""
        if most_in_training >= MIN_PAPERS:
            return self
        return self.model_copy(update={"regularisation": (self.middle_strength,)})

    def as_in_folds(self, n_papers: int) -> Self:
        """For so many papers, of which none copies another. `rounds.settings_of_rounds` allows for copies."""
        return self.for_folds_of(n_papers - max(n_papers // self.folds, 1))


class SystemFitSettings(Settings):
    """NRTL and UNIQUAC for each system by itself."""

    models: tuple[Literal["nrtl", "uniquac"], ...] = ("nrtl", "uniquac")
    data: Rule = Rule(fatty=True)
    alpha: float = Field(default=0.2, gt=0, le=1)
    starts: int = Field(default=8, ge=1, le=1000)
    regularisation: NonNegativeFloat = 0.1
    soundness_pct: NonNegativeFloat = 1.0  # the RMSD that may be given up for a Gibbs surface without faults
