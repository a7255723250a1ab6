"""What a kind of data does. The workflow, the commands and the report reach it in no other way."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from importlib import import_module
from typing import Any, ClassVar, Generic, Protocol, TypeVar, cast

from tieline.cache import Cache
from tieline.data.kinds import FitJob, KindSpec, specs
from tieline.data.records import ALL_CATEGORIES, Rejection, System, of_kind
from tieline.data.table import Folders, Table, Tables, merged
from tieline.data.tables import QUALITY, REJECTED
from tieline.errors import InputError
from tieline.figures import Figure, Run, Section
from tieline.fitting.cross_validation import Part
from tieline.fitting.objective import Objective
from tieline.fitting.refit import Fitted, refit_activity_model
from tieline.fitting.settings import RefitSettings, Validated
from tieline.interface.mixture import Mixture
from tieline.kinds.overlay import Deviations, Overlay
from tieline.models.model import Model
from tieline.models.registry import default_model_names
from tieline.quality import copies
from tieline.quality.finding import Finding, assumed_materials
from tieline.quality.peers import Comparison, disagreements
from tieline.quality.series import slipped_decimals
from tieline.quality.verdicts import Verdict, closure, quality_rows
from tieline.scoring.coverage import Bounded, Ensemble
from tieline.scoring.errors import models_for
from tieline.settings import Settings

S = TypeVar("S", bound=Settings)
M = TypeVar("M", bound=Fitted)
Runs = Mapping[Table, Sequence[Run]]


class DataKind(ABC, Generic[S, M]):
    """One kind of data of some whole papers, under its section S of the config. M is what predicts it.

    The rows of `check`, `audit`, `describe`, `predict` and `fit_systems` may depend only on their own paper, since the
    workflow makes them for some papers at a time.
    """

    spec: ClassVar[KindSpec]
    tables: ClassVar[tuple[Table, ...]]  # those of its jobs that users get; the first is `<kind>_predictions`
    drawn: ClassVar[tuple[Table, ...]] = ()  # those of them that `figures` reads besides the first
    comparison: ClassVar[Comparison] = Comparison(0.1, 100.0, "%")  # of two papers, in the audit
    families: ClassVar[tuple[str, ...]] = ()  # the equations that it fits to each system by itself

    def __init__(self, settings: S, papers: Sequence[System] = (), seed: int = 0) -> None:
        """`papers` may hold other kinds too; `systems` are those of this one."""
        self.settings, self.papers, self.seed = settings, papers, seed
        self.systems = of_kind(papers, self.spec.name)

    def verdicts(self, system: System) -> Iterable[Verdict]:
        """The tests of one system's quality."""
        return closure(system)

    def faults(self) -> Iterable[Rejection]:
        """Those in its section of each paper.yaml."""
        return ()

    def tested(self) -> list[tuple[Any, ...]]:
        """The rows of `quality`."""
        return quality_rows(self.systems, self.verdicts)

    def check(self) -> Tables:
        return {QUALITY: QUALITY.frame(self.tested()), REJECTED: REJECTED.frame(self.faults())}

    def check_across_papers(self) -> Tables:
        """The rows of `quality` that need all papers."""
        return {}

    def slips(self, system: System) -> Iterable[Finding]:
        """Slips of transcription that one system shows by itself."""
        return slipped_decimals(system) if len(system) > 3 else ()

    def audit(self) -> list[Finding]:
        """The audit within each paper."""
        return [one for system in self.systems for one in (*assumed_materials(system), *self.slips(system))]

    def compare(self) -> list[Finding]:
        """The audit across papers."""
        return [*copies.findings(self.systems), *disagreements(self.systems, self.comparison)]

    @abstractmethod
    def load(self, names: Iterable[str]) -> list[M]:
        """Each model once, by its name or its file. Raises InputError for one that is neither."""

    @abstractmethod
    def models(self) -> list[M]:
        """Those that a run scores. A refit is judged against its starting set, so that is among them."""

    @abstractmethod
    def predict(self, models: Sequence[M], systems: Sequence[System]) -> Tables:
        """`<kind>_predictions` for every point, and `system_errors` for those that a model covers."""

    def describe(self) -> Tables:
        """Its results that depend on no model."""
        return {}

    @property
    def refit_settings(self) -> Validated:
        return Validated()

    def refit(self, start: M, systems: Sequence[System], part: Part = (0, 1)) -> Tables:
        """A fit of one model to some of `papers`, validated by paper."""
        return {}

    def needed_by(self, job: FitJob) -> Sequence[System]:
        """Which of `papers` the job can use. The rest need not stay in memory."""
        return self.papers

    def run(self, job: FitJob, part: Part, cache: Cache) -> Tables:
        """One of the spec's `fit_jobs`, whose systems are `papers`."""
        return merged(self.refit(start, self.papers, part) for start in self.load(self.refit_settings.starting_sets))

    def fit_systems(self) -> Tables:
        """A run's fits to each system by itself."""
        return {}

    def fit_families(self, families: Sequence[str]) -> Tables:
        """Some of `families`, fitted to each system by itself."""
        return {}

    def models_to_fit(self) -> Sequence[str]:
        """Those of `tieline fit` without -m."""
        return self.refit_settings.models or self.families[:1] or self.refit_settings.starting_sets

    def fit_now(self, names: Sequence[str]) -> Tables:
        """`tieline fit`: each of `families` to each system, and any other model to all systems together."""
        families = [name.casefold() for name in names if name.casefold() in self.families]
        starts = self.load(name for name in names if name.casefold() not in self.families)
        found = [self.fit_families(families)] if families else []
        found += [self.refit(start, self.papers) for start in starts]
        return merged([*found, self.predict(starts, self.systems) if starts else {}])

    def summarise(self, results: Folders) -> Tables:
        """Its own tables of scores, from the rows of all jobs."""
        return {}

    @abstractmethod
    def figures(self, system: System, runs: Runs) -> list[Figure]:
        """One system's diagrams. `runs[table]` has each model's rows on it."""

    def overlay(self, overlay: Overlay) -> Sequence[Figure]:
        """The diagrams of all papers on one mixture. Its page adds the residuals."""
        points, value = overlay.points, self.spec.value
        axis, height = (
            (value.header.format(points.names[0]), value.per_si * points.value) if value else ("x", points.x_I[:, 0])
        )
        return [Figure(self.spec.title, ("T / K", axis), list(overlay.by_paper(points.T_K, height)))]

    def deviations(self, system: System, run: Run) -> Deviations | None:
        """One model's error at each point, from its rows of `<kind>_predictions`."""
        return None

    def sections(self, results: Folders) -> list[Section]:
        """What the report shows of the whole database, such as parity plots."""
        return []

    def mixture_figures(self, mixture: Mixture, T: float | None, P: float | None) -> list[Figure]:
        """A model's diagrams without any data, for `tieline plot`."""
        raise InputError(f"There is no diagram of {self.spec.points} without data; name a paper with --paper")


class ActivitySettings(Protocol):
    @property
    def models(self) -> Sequence[str] | None: ...

    @property
    def refit(self) -> RefitSettings: ...


class ActivityKind(DataKind[S, Model]):
    """A kind that every activity model predicts, and can be refitted to. S must have `models` and `refit`."""

    taken_names: Sequence[str] = ()  # those under which a run files fits of its own

    @abstractmethod
    def objective(self) -> Objective:
        """Its residuals in a fit."""

    def intervals(self, model: Model, ensemble: Ensemble, systems: Sequence[System]) -> Iterable[Bounded]:
        """A few points of each system beside the model's 90 % bounds, for a kind whose answers have them."""
        return ()

    @property
    def refit_settings(self) -> RefitSettings:
        return cast(ActivitySettings, self.settings).refit

    def load(self, names: Iterable[str]) -> list[Model]:
        return models_for(self.papers, names, self.taken_names)

    def default_models(self) -> list[str]:
        return [name for name in default_model_names() if name != "ideal"]

    def models(self) -> list[Model]:
        listed = cast(ActivitySettings, self.settings).models
        return self.load([*(self.default_models() if listed is None else listed), *self.refit_settings.starting_sets])

    def refit(self, start: Model, systems: Sequence[System], part: Part = (0, 1)) -> Tables:
        """One for each category. Other kinds take part under their default settings."""
        settings, found = self.refit_settings, []
        # Papers without weight would still be dealt into the folds.
        others = [
            kind_of_data(name, None, self.papers) for name in settings.other_kinds if settings.weights.get(name, 1.0)
        ]
        objectives = [kind.objective() for kind in (self, *others) if isinstance(kind, ActivityKind)]
        usable = [system for objective in objectives for system in objective.usable(systems)]
        for category in sorted({system.category for system in of_kind(usable, self.spec.name)}):
            own = [system for system in usable if system.category == category]
            if category == ALL_CATEGORIES or settings.takes(category):
                found.append(refit_activity_model(start, own, objectives, settings, self._predict_one, self.seed, part))
        return merged(found)

    def _predict_one(self, model: Model, systems: list[System]) -> Tables:
        return self.predict([model], systems)


def kind_of_data(name: str, section: Any = None, papers: Sequence[System] = (), seed: int = 0) -> DataKind[Any, Any]:
    """`section` is its settings, also as plain data; None is the defaults."""
    settings = section if isinstance(section, Settings) else specs()[name].settings.checked(section)
    return import_module(f"{__package__}.{name}.kind").KIND(settings, papers, seed)
