"""Densities."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.cache import Cache
from tieline.compounds.materials import Material
from tieline.data.kinds import FitJob
from tieline.data.records import ALL_CATEGORIES, System, of_kind
from tieline.data.table import Folders, Tables, merged
from tieline.errors import InputError, NotCovered
from tieline.figures import Grid, Section
from tieline.fitting.cross_validation import Folds, Part
from tieline.fitting.engine import FitResult, fit
from tieline.fitting.provenance import provenance
from tieline.fitting.refit import validated_refit
from tieline.kinds._properties.kind import LiquidProperty, property_predictions
from tieline.kinds._properties.quality import is_inferred
from tieline.kinds._properties.search import SEARCHES, blend_of
from tieline.kinds._properties.settings import DensityRefitSettings
from tieline.kinds._properties.units import Plausible, Rough, plausible
from tieline.kinds.density.packages import RANKS, best_packages, package_tables
from tieline.kinds.density.residuals import DensityObjective, GroupVolumes, with_all_terms
from tieline.kinds.density.spec import SPEC
from tieline.lazy import pc
from tieline.models.registry import with_category
from tieline.properties import solvents
from tieline.properties.blend import AMBIENT_PA, ATMOSPHERE_PA, Blend, Estimate
from tieline.properties.density import DEFAULT, DensityModel, density_model_names, load_density_model
from tieline.quality.peers import Comparison
from tieline.scoring.fingerprints import with_present_names

_COLUMNS = "rho_kg_per_m3", "rho_calc_kg_per_m3"
_SEARCHED = "rackett-soave"


class _Densities(Plausible):
    unit, per_si, confused = "kg/m3", 1.0, "kg/m3 and g/cm3"
    any_liquid, scatter = (200.0, 3500.0), 2e-3
    slopes, slopes_of_any = (0.12, 4.0), (0.02, 100.0)  # esters have 0.6 to 2
    tabulated = staticmethod(solvents.density)

    def of_esters(self, blend: Blend) -> Rough:
        return Rough(load_density_model(DEFAULT).estimate(blend).values, 1.04, DEFAULT, True)

    def of_oil(self, material: Material, T_K: Floats) -> Floats:
        return 900 - 0.7 * (T_K - 298)

    def mixed(self, w: Floats, own: Floats, T_K: Floats, P_Pa: Floats) -> Rough:
        """Volumes add."""
        tait = load_density_model(DEFAULT).tait
        assert tait
        compression = tait.compression(T_K, P_Pa, np.full(len(T_K), 19.0), np.ones(len(T_K)))
        return Rough(compression / (w / own).sum(axis=1), 1.2, "a rough estimate")

    def other_readings(self, system: System) -> Iterable[tuple[str, System]]:
        by_mass = system.value * (system.x_I @ system.molar_mass) / 1e3
        return [("it is a molar density in mol/m3", replace(system, value=by_mass))]


def _as_refit(model: DensityModel, systems: Sequence[System], **changes: Any) -> DensityModel:
    """With the head of a refit's file. The papers behind its start count as its own."""
    record = provenance(systems).with_papers_of(model.fit)
    head = {
        "name": f"{model.name}-refit",
        "citation": f"refit of {model.name}",
        "temperature_range_k": record.temperature_range_k,
    }
    return model.model_copy(update=head | {"fit": record.updated(temperature_range_k=None)} | changes)


def _covers(model: DensityModel, system: System) -> bool:
    with suppress(NotCovered):
        return model.group_counts(blend_of(system)) is not None
    return False


class Density(LiquidProperty[DensityModel]):
    spec = SPEC
    tables = property_predictions("density", *_COLUMNS), RANKS, SEARCHES
    comparison = Comparison(0.01, 100.0, "%")
    columns, axis, known = _COLUMNS, "density / (kg/m³)", _Densities()
    searched_for = "the methods for Tc, Pc and omega"

    @property
    def refit_settings(self) -> DensityRefitSettings:
        return self.settings.refit

    @property
    def _starting_sets(self) -> list[str]:
        return [*self.settings.refit.models, *[_SEARCHED] * self.settings.search]

    def load(self, names: Iterable[str]) -> list[DensityModel]:
        """Results are filed by a model's name, so a file with that of a run's refit gets its category before it."""
        loaded: dict[str, DensityModel] = {}
        taken = {f"{load_density_model(start).name}-refit" for start in self._starting_sets}
        for model in map(load_density_model, names):
            name = with_category(model.name, model.fit) if model.name in taken else model.name
            model = model.model_copy(update={"name": name, "fit": with_present_names(model.fit, self.papers)})
            if loaded.setdefault(model.name, model) != model:
                raise InputError(f"Two density models have the name {model.name!r}; change `name` in the file")
        return list(loaded.values())

    def models(self) -> list[DensityModel]:
        listed = self.settings.density_models
        return self.load([*(density_model_names() if listed is None else listed), *self._starting_sets])

    def estimate(self, model: DensityModel, blend: Blend) -> Estimate:
        return model.estimate(blend, self.settings.as_thesis)

    def _validated(self, start: DensityModel, fitter: Any, folds: Folds, part: Part) -> Tables:
        return validated_refit(
            start, fitter, folds, lambda model, own: self.predict([model], own), self.settings.refit, part
        )

    def refit(self, start: DensityModel, systems: Sequence[System], part: Part = (0, 1)) -> Tables:
        """One fit for all categories. Without data under pressure, a start without a pressure term stays so."""
        parameters, settings = GroupVolumes(with_all_terms(start)), self.settings.refit
        chosen = [
            one for one in of_kind(systems, "density") if one.category == ALL_CATEGORIES or settings.takes(one.category)
        ]
        usable = [one for one in chosen if not is_inferred(one) and _covers(parameters.model, one)]
        # The tests take longer than the fit, so the folds share them.
        folds, objective = Folds(usable, settings.folds, self.seed), DensityObjective(cache(self.verdicts))

        def fitter(training: list[System]) -> FitResult[DensityModel]:
            result = fit(
                parameters, training, [objective], settings.for_folds(folds.can_choose), (), self.seed, folds.duplicates
            )
            highest_pa = float(max(np.fmax(one.P_Pa, ATMOSPHERE_PA).max() for one in training))
            pressure = {"highest_pressure_pa": highest_pa} if highest_pa > AMBIENT_PA else {"tait": start.tait}
            return replace(result, model=_as_refit(result.model, training, **pressure))

        return self._validated(start, fitter, folds, part)

    def _search(self) -> Tables:
        """Rackett-Soave with the best packages, as a refit. It is scored on all points, as every other model is."""
        pure, start = [system for system in self.systems if len(system.materials) == 1], load_density_model(_SEARCHED)
        used = plausible(self.known, pure)
        searches, tables = package_tables(used, self.settings.as_thesis)

        def fitter(training: list[System]) -> FitResult[DensityModel]:
            papers = {system.paper.id for system in training}
            own = [system for system in used if system.paper.id in papers]
            return FitResult(_as_refit(start, own, packages=best_packages(searches, papers)), training)

        searched = {paper for search in searches.values() for paper in search.papers}
        folds = Folds([system for system in pure if system.paper.id in searched], self.settings.refit.folds, self.seed)
        return merged([tables, self._validated(start, fitter, folds, (0, 1))])

    def run(self, job: FitJob, part: Part, cache: Cache) -> Tables:
        return merged([super().run(job, part, cache), self._search() if self.settings.search and not part[0] else {}])

    def sections(self, results: Folders) -> list[Section]:
        best = results.read(RANKS, (pc.field("rank") <= 5) & (pc.field("form") == "Pc")).drop(columns=["form", "Vc"])
        grid = Grid(("esters", "rank", "Tc", "Pc", "omega", "AARD, % (fit)"), best.to_numpy().tolist())
        own = Section("The best packages", "They give densities, not true critical constants.", grid)
        return super().sections(results) + [own] * bool(len(best))


KIND = Density
