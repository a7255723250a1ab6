"""Refits and searches for density and viscosity, validated by paper, as the tables that the workflow collects."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from tieline.data.records import System
from tieline.data.table import Tables, lists, merged
from tieline.data.tables.common import FITTED
from tieline.errors import NotCovered
from tieline.fitting.refit import parameter_path
from tieline.fitting.rounds import Round, rounds_without_copies, settings_of_rounds
from tieline.fitting.settings import RefitSettings
from tieline.fitting.variable_tables import NamedStages, variable_tables
from tieline.kinds._properties.prediction import predict_density
from tieline.kinds._properties.quality import by_composition, is_inferred
from tieline.kinds._properties.search import Search, search_packages, search_references
from tieline.kinds._properties.tables import PACKAGES, REFERENCES, SEARCHES, VTF
from tieline.kinds._properties.units import with_plausible_units
from tieline.kinds.density.residuals import density_weights, fit_density, fitted_document, usable, variable_names
from tieline.properties.blend import AMBIENT_PA
from tieline.properties.density import DensityModel, load_density_model
from tieline.properties.vtf import fit_vtf
from tieline.quality.copies import twins_of
from tieline.scoring.errors import unseen_by
from tieline.text import to_yaml

Fitter = Callable[[list[System]], tuple[DensityModel, NamedStages]]


def _validated(
    start: DensityModel, fitter: Fitter, rounds: Iterable[Round], as_thesis: bool, seed: int
) -> Iterator[Tables]:
    """One fit serves all categories, and is filed under each."""
    for training, tested, is_final in rounds:
        model, stages = fitter(training)
        # A paper behind the starting set is not held out by any fold.
        unseen = tested if is_final else unseen_by(start, tested)
        yield predict_density(model, unseen, as_thesis)
        text = to_yaml({"format": 1} | model.model_dump(mode="json", exclude_defaults=True))
        for category in sorted({system.category for system in (*training, *tested)}):
            key = "density", category, model.name
            yield variable_tables(key, stages, () if is_final else tested, seed)
            if is_final:
                yield {FITTED: FITTED.frame([(*key, start.name, parameter_path(*key), text, "")])}


def refit_groups(
    start: DensityModel,
    systems: Sequence[System],
    settings: RefitSettings,
    limit_pct: float,
    seed: int,
    part: tuple[int, int] = (0, 1),
    name: str | None = None,
) -> Tables:
    systems = usable(start, systems)
    twins, name = twins_of(systems), name or f"{start.name}-refit"
    settings = settings_of_rounds(settings, systems, seed, twins)
    weights = density_weights(systems, settings, limit_pct)

    def fitter(training: list[System]) -> tuple[DensityModel, NamedStages]:
        model, trial = fit_density(start, training, settings, limit_pct, name, seed, weights, twins)
        return model, [(variable_names(model), trial)]

    rounds = rounds_without_copies(systems, settings.folds, seed, part, twins)
    return merged(_validated(start, fitter, rounds, False, seed))


def _plausible(systems: Sequence[System]) -> list[System]:
    """One table in a wrong unit would decide a search."""
    return [system for system in map(with_plausible_units, systems) if len(system)]


def _summary(kind: str, model: str, esters: str, search: Search, best: str) -> tuple[Any, ...]:
    counts = len(search.papers), int(search.count[search.best()].sum())
    held_out = search.held_out_aard
    return kind, model, esters, *counts, best, search.aard().min(), held_out if np.isfinite(held_out) else np.nan


def package_tables(systems: Sequence[System], n_folds: int, seed: int, as_thesis: bool) -> Tables:
    """Every package's rank, and Rackett-Soave with the best ones as a refit.

    Inferred densities of pure esters count here, since the thesis has no others for hydroxy esters.
    """
    start, ranks, summaries = load_density_model("rackett-soave"), [], []
    pure = [system for system in systems if len(system.materials) == 1]
    systems = _plausible(pure)
    searches = search_packages(systems, as_thesis)
    for form, found in (("Pc", searches), ("Vc", search_packages(systems, as_thesis, "Vc"))):
        for esters, search in found.items():
            aard = np.where(np.isfinite(search.aard()), search.aard(), np.nan)
            for rank, k in enumerate(search.ranking, start=1):
                methods = (*search.options[k], "") if form == "Pc" else ("", "", "", search.options[k])
                ranks.append((esters, form, rank, *methods, aard[k]))
    searches = {esters: search for esters, search in searches.items() if np.isfinite(search.aard()).any()}
    for esters, search in searches.items():
        summaries.append(_summary("density", start.name, esters, search, "-".join(search.options[search.best()])))

    def fitter(training: list[System]) -> tuple[DensityModel, NamedStages]:
        papers = {system.paper.id for system in training}
        packages = {
            esters: dict(zip(("Tc", "Pc", "omega"), search.options[search.best(own)], strict=True))
            for esters, search in searches.items()
            if (own := np.isin(search.papers, list(papers))).any()
        }
        head = fitted_document(start, [one for one in systems if one.paper.id in papers], f"{start.name}-refit")
        return start.model_copy(update=head | {"packages": packages}), []

    searched = {paper for search in searches.values() for paper in search.papers}
    # Scored on all points, as every other model is.
    own = [system for system in pure if system.paper.id in searched]
    tables = {PACKAGES: PACKAGES.frame(ranks), SEARCHES: SEARCHES.frame(summaries)}
    rounds = rounds_without_copies(own, n_folds, seed, (0, 1))
    return merged([tables, *_validated(start, fitter, rounds, as_thesis, seed)])


def reference_tables(systems: Sequence[System], as_thesis: bool) -> Tables:
    ranks, summaries = [], []
    measured = _plausible([system for system in systems if not is_inferred(system)])
    for (esters, model), search in search_references(measured, as_thesis).items():
        aard, names = search.aard(), [" + ".join(one.ester.code for one in option) for option in search.options]
        for rank, k in enumerate(search.ranking[: np.isfinite(aard).sum()], start=1):
            curves = "; ".join(one.curve.source for one in search.options[k])
            ranks.append((esters, model, rank, names[k], curves, int(search.count[k].sum()), aard[k]))
        if np.isfinite(aard).any():
            summaries.append(_summary("viscosity", model, esters, search, names[search.best()]))
    return {REFERENCES: REFERENCES.frame(ranks), SEARCHES: SEARCHES.frame(summaries)}


def vtf_table(systems: Sequence[System]) -> Tables:
    """A curve for each liquid, ester or not, with enough temperatures at ambient pressure."""
    rows, liquids = [], []
    for system in (one for whole in systems if len(one := whole.take(~(whole.P_Pa > AMBIENT_PA)))):
        for own in by_composition(system):
            try:
                curve = fit_vtf(system.T_K[own], system.value[own])
            except NotCovered:
                continue
            constants = curve.A, curve.B, curve.T0, curve.T_min_K, curve.T_max_K, curve.aard_pct
            rows.append((system.paper.name, system.name, None, len(own), *constants))
            liquids.append(system.x_I[own[:1]])
    return {VTF: VTF.frame(rows).assign(x=lists(liquids))}
