"""Tie lines."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from tieline.data.records import System
from tieline.data.table import Folders, Tables, merged
from tieline.data.tables import ERRORS
from tieline.diagnostics import warn
from tieline.errors import InputError, NotCovered
from tieline.figures import Figure, Run, Section
from tieline.fitting.files import system_path
from tieline.fitting.per_system import FAMILIES, MOST_COMPONENTS, system_draft
from tieline.interface.mixture import Mixture
from tieline.kinds.base import ActivityKind, Runs
from tieline.kinds.lle import figures, prediction, quality
from tieline.kinds.lle import overlay as overlaid
from tieline.kinds.lle.audit import activities, analogues, slips
from tieline.kinds.lle.audit.peers import TieLineComparison
from tieline.kinds.lle.per_system import fit_system
from tieline.kinds.lle.residuals import TieLineObjective
from tieline.kinds.lle.spec import NOT_CONVERGED, ONE_PHASE, RMSD, SPEC, LleRefitSettings, LleSettings
from tieline.kinds.lle.tables import BINODALS, PREDICTIONS, SCORES, SYSTEM_FITS
from tieline.kinds.lle.tie_lines import expanded
from tieline.kinds.overlay import Deviations, Overlay
from tieline.models.model import Model
from tieline.quality.finding import Finding
from tieline.quality.verdicts import Verdict
from tieline.scoring.coverage import Bounded, Ensemble
from tieline.scoring.pooling import side_by_side


def _within_reach(system: System) -> System:
    """With each oil or fuel as one component, if its compounds would make too many."""
    if len(expanded(system)) <= MOST_COMPONENTS or not (names := [one.name for one in system.materials if one.expand]):
        return system
    message = f"{' and '.join(names)} is fitted as one component, since a fit takes at most {MOST_COMPONENTS}"
    warn("not_expanded", message, *names)
    return replace(system, materials=tuple(replace(one, expand=False) for one in system.materials))


class LiquidLiquid(ActivityKind[LleSettings]):
    spec = SPEC
    tables = PREDICTIONS, BINODALS, SYSTEM_FITS
    drawn = (BINODALS,)
    comparison = TieLineComparison(0.03, 1.0, "in mass fraction", most_components=3)
    families = FAMILIES

    def verdicts(self, system: System) -> Iterable[Verdict]:
        return quality.verdicts(system, self.settings.quality)

    def slips(self, system: System) -> Iterable[Finding]:
        return slips.findings(system)

    def audit(self) -> list[Finding]:
        return [*activities.findings(self.systems), *super().audit()]

    def compare(self) -> list[Finding]:
        return [*super().compare(), *analogues.findings(self.systems)]

    def predict(self, models: Sequence[Model], systems: Sequence[System]) -> Tables:
        how = self.settings.feed, self.settings.method, self.seed, self.settings.binodals
        return merged(prediction.predict(model, systems, *how) for model in models)

    def intervals(self, model: Model, ensemble: Ensemble, systems: Sequence[System]) -> Iterable[Bounded]:
        return prediction.intervals(model, ensemble, systems)

    def objective(self) -> TieLineObjective:
        return TieLineObjective(
            self.settings.feed, self.settings.quality, self.settings.refit.first_stage == "activities"
        )

    def _fitted_alone(self, system: System, family: str, name: str) -> Tables:
        try:
            result = fit_system(system, family, self.objective(), self.settings.per_system, self.seed)
        except NotCovered:
            return {}
        tables = self.predict([replace(result.model, name=name)], [system])
        error_pct = float(tables[ERRORS]["value"][tables[ERRORS]["metric"] == RMSD.name].iloc[0])
        row = system.paper.name, system.name, family, error_pct, "; ".join(result.faults), system_path(system, family)
        record = result.model.fit.updated(fit_rmsd_pct=round(error_pct, 4))
        return (
            tables | system_draft(system, result.model, record, result.faults) | {SYSTEM_FITS: SYSTEM_FITS.frame([row])}
        )

    def _fit_each(self, systems: Iterable[System], families: Sequence[str], taken: Collection[str] = ()) -> Tables:
        """A listed file may be an earlier fit of one system, and have `taken` this one's name."""
        return merged(
            self._fitted_alone(system, family, f"{family}-per-system" if family in taken else family)
            for system in systems
            if len(expanded(system)) <= MOST_COMPONENTS
            for family in families
        )

    def fit_systems(self) -> Tables:
        settings, listed = self.settings.per_system, self.load(self.settings.models or ())
        chosen = (system for system in self.systems if settings.data.matches(system.materials))
        return self._fit_each(chosen, settings.models, [model.name for model in listed])

    def fit_families(self, families: Sequence[str]) -> Tables:
        return self._fit_each(map(_within_reach, self.systems), families)

    def fit_now(self, names: Sequence[str]) -> Tables:
        refit, usual = self.settings.refit, LleRefitSettings()
        keys = [
            key
            for key, value in refit
            if value != getattr(usual, key) and key not in ("models", "categories", "first_stage")
        ]
        if keys and all(name.casefold() in FAMILIES for name in names):
            told = f"no effect of lle.refit ({', '.join(keys)}): NRTL and UNIQUAC take the keys of lle.per_system."
            warn("unused_setting", told, *(f"lle.refit.{key}" for key in keys))
        self.settings = self.settings.model_copy(update={"binodals": False})
        return super().fit_now(names)

    def summarise(self, results: Folders) -> Tables:
        rows = side_by_side(results, "lle", (RMSD,), (ONE_PHASE, NOT_CONVERGED))
        return {SCORES: SCORES.frame((*head, missed, error_pct, failed) for *head, error_pct, missed, failed in rows)}

    def figures(self, system: System, runs: Runs) -> list[Figure]:
        return figures.diagrams(system, runs)

    def overlay(self, overlay: Overlay) -> Sequence[Figure]:
        return overlaid.diagrams(overlay, ())

    def deviations(self, system: System, run: Run) -> Deviations:
        return overlaid.deviations(system, run)

    def sections(self, results: Folders) -> list[Section]:
        return figures.sections(results)

    def mixture_figures(self, mixture: Mixture, T: float | None, P: float | None) -> list[Figure]:
        if P is not None:
            raise InputError("An lle diagram takes no pressure")
        return figures.mixture_diagrams(mixture, T)


KIND = LiquidLiquid
