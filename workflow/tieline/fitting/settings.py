"""What a fit may move, and how. docs/configuration.md explains each key."""

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, NonNegativeFloat, PositiveFloat, field_validator

from tieline.compounds.mixing import KEEP_MIXED, MISCIBLE
from tieline.data.rules import Rule
from tieline.errors import InputError, did_you_mean
from tieline.fitting import optimisers
from tieline.plugins import names_in
from tieline.settings import Settings

if TYPE_CHECKING:
    from tieline.data.records import System

SIZES = "R", "Q"
Loss = Literal["linear", "soft_l1", "huber", "cauchy"]
Pairs = tuple[tuple[str, str], ...]
PaperCount = Annotated[int, Field(ge=1, strict=True)]  # else `true` would pass for 1
Regularisation = Annotated[
    tuple[NonNegativeFloat, ...],
    BeforeValidator(lambda given: given if isinstance(given, list | tuple) else (given,)),
    Field(min_length=1),
]


def _known_method(name: str) -> str:
    known = [module.replace("_", "-") for module in names_in(optimisers)]
    if name not in known:
        raise ValueError(f"the methods are {', '.join(known)}.{did_you_mean(name, known)}")
    return name


Method = Annotated[str, AfterValidator(_known_method)]


class SolverSettings(Settings):
    """The keys of every fit: what weighs the points, and how the minimum is sought."""

    key: ClassVar[str] = "refit"  # its place in the config

    regularisation: Regularisation = (1000.0, 100.0, 10.0)
    inner_folds: int = Field(default=4, ge=2)
    loss: Loss = "soft_l1"
    loss_scale: PositiveFloat = 2.0
    failed_weight: float = Field(default=0.0, ge=0, le=1)
    correlation: float = Field(default=0.0, ge=0, le=1)  # of the errors within one system
    use_uncertainties: bool = False
    weights: dict[str, NonNegativeFloat] = {}  # by kind of data
    starts: int = Field(default=1, ge=1, le=1000)
    method: Method = "levenberg-marquardt"
    iterations: int = Field(default=25, ge=0)
    tolerance: PositiveFloat = 2e-3

    @property
    def first_optimiser(self) -> tuple[str, int]:
        """The method and iterations of a first stage, for data that have one."""
        return "levenberg-marquardt", 8

    @property
    def middle_regularisation(self) -> float:
        """Taken where there are too few papers to choose by."""
        choices = sorted(set(self.regularisation), reverse=True)
        return choices[len(choices) // 2]

    def changed(self, **keys: Any) -> Self:
        return self.model_copy(update=keys)

    def for_folds(self, can_choose: bool) -> Self:
        """If no fold can choose the regularisation, the full fit must not, or the folds would test another fit."""
        return self if can_choose else self.changed(regularisation=(self.middle_regularisation,))


class FirstStage(SolverSettings):
    """For fits with tie lines, which first bring the measured phases' activities together."""

    first_method: Method = "levenberg-marquardt"
    first_iterations: int = Field(default=8, ge=0)

    @property
    def first_optimiser(self) -> tuple[str, int]:
        return self.first_method, self.first_iterations


class Stage(Settings):
    """One fit, with all that it does not name frozen. A key left out is as in the settings around it."""

    free: tuple[str, ...] | None = None
    pairs: Pairs | None = None
    subgroups: tuple[str, ...] | None = None
    data: Rule = Rule()
    miscible: Pairs = ()  # held too, from this stage on
    kinds: Annotated[tuple[str, ...], Field(min_length=1)] | None = None  # of data; all that the fit has

    def kinds_among(self, kinds: Collection[str]) -> frozenset[str]:
        return frozenset(kind for kind in kinds if self.kinds is None or kind in self.kinds)

    def takes(self, system: "System") -> bool:
        return bool(self.kinds_among([system.kind])) and self.data.matches(system.materials)


class FitSettings(SolverSettings):
    """A fit of an activity model: what moves, and which pairs must stay mixed."""

    free: tuple[str, ...] = Field(default=("energy",), min_length=1)
    sizes_from_papers: PaperCount | None = None  # with so many papers, R and Q join `free`
    pairs: Pairs | None = None  # every pair in the data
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

    miscible: Pairs = MISCIBLE
    miscible_at_k: dict[PositiveFloat, Pairs] = {}  # at that temperature alone
    keep_mixed: Pairs = KEEP_MIXED  # only if the starting set mixes them
    keep_mixed_among: tuple[tuple[str, ...], ...] = ()  # likewise, every pair within each list

    @field_validator("bounds")
    @classmethod
    def _around_the_start(cls, bounds: dict[str, tuple[float, float]]) -> dict[str, tuple[float, float]]:
        if any(not low <= 0 <= high for low, high in bounds.values()):
            raise ValueError("bounds are on the change from the starting set, so each must be [low <= 0, high >= 0]")
        return bounds

    @property
    def other_kinds(self) -> tuple[str, ...]:
        """The kinds of data that take part beside its own."""
        return ()

    def with_sizes(self, scalable: Collection[str], n_papers: int) -> Self:
        """Call it before the papers are dealt, so that each fold frees what the full fit does."""
        if self.sizes_from_papers is None or n_papers < self.sizes_from_papers or not set(SIZES) <= set(scalable):
            return self
        return self.changed(free=tuple(dict.fromkeys((*self.free, *SIZES))))


class Validated(SolverSettings):
    """A fit from each of `models`, validated by paper."""

    usual_models: ClassVar[tuple[str, ...]] = ()

    models: tuple[str, ...] | None = None  # `usual_models` in a run; `tieline fit` may have another default
    folds: int = Field(default=5, ge=2)

    @property
    def starting_sets(self) -> tuple[str, ...]:
        return self.usual_models if self.models is None else self.models


class ByCategory(Validated):
    categories: tuple[str, ...] | None = None  # all

    def takes(self, category: str) -> bool:
        return self.categories is None or category in self.categories

    def chosen(self, known: Sequence[str]) -> list[str]:
        """The categories that get a refit. Raises InputError for one that is not `known`."""
        for name in self.categories or () if self.starting_sets else ():
            if name not in known:
                raise InputError(f"config, {self.key}: {name!r} is not a category.{did_you_mean(name, known)}")
        return [name for name in known if self.starting_sets and self.takes(name)]


class RefitSettings(ByCategory, FitSettings):
    """A refit of activity models to each category."""

    retired: ClassVar[Collection[str]] = ("first_method", "first_iterations")
