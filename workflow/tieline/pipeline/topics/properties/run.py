"""The steps for densities and viscosities."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from tieline.data.records import Rejection, System, as_one_category, of_kind
from tieline.data.table import Folders, Tables, merged
from tieline.data.tables.common import QUALITY, REJECTED
from tieline.errors import InputError
from tieline.kinds._properties.prediction import predict_density, predict_viscosity, scores
from tieline.kinds._properties.quality import section_fault, verdicts
from tieline.kinds._properties.tables import PACKAGES, PREDICTIONS, REFERENCES, SCORES, SEARCHES, VALUES, VTF
from tieline.models.registry import with_category
from tieline.pipeline.topic import FitJob
from tieline.pipeline.topics.properties import PropertiesSettings
from tieline.properties.density import DensityModel, density_model_names, load_density_model
from tieline.quality.verdicts import quality_frame
from tieline.scoring.fingerprints import with_present_names

PUBLISHED = (*PREDICTIONS.values(), PACKAGES, SEARCHES, REFERENCES, VTF)


def _starting_sets(settings: PropertiesSettings) -> list[str]:
    return [*settings.refit.models, *["rackett-soave"] * settings.search]


def _own_refits(settings: PropertiesSettings) -> set[str]:
    return {f"{load_density_model(start).name}-refit" for start in _starting_sets(settings)}


def _models(names: Sequence[str], systems: Sequence[System], taken: Collection[str] = ()) -> list[DensityModel]:
    """Each once. Results are filed by a model's name, so a file with one that the run has `taken` gets its category
    before it, and two different files of one name are refused.
    """
    loaded: dict[str, DensityModel] = {}
    for model in map(load_density_model, names):
        name = with_category(model.name, model.fit) if model.name in taken else model.name
        model = model.model_copy(update={"name": name, "fit": with_present_names(model.fit, systems)})
        if loaded.setdefault(model.name, model) != model:
            raise InputError(f"Two density models have the name {model.name!r}; change `name` in the file")
    return list(loaded.values())


def test_quality(systems: Sequence[System], settings: PropertiesSettings) -> Tables:
    papers = defaultdict(list)
    for system in systems:
        papers[system.paper].append(system)
    faults = [
        Rejection(paper.name, "paper.yaml", None, why, kind=own[-1].kind)
        for paper, own in papers.items()
        if (why := section_fault(paper, own))
    ]
    tested = quality_frame(systems, lambda system: verdicts(system, getattr(settings.quality, f"{system.kind}_pct")))
    return {QUALITY: tested, REJECTED: REJECTED.frame(faults)}


def predict(systems: Sequence[System], settings: PropertiesSettings, seed: int) -> Tables:
    names = density_model_names() if settings.density_models is None else settings.density_models
    # A refit is judged against its starting set, so that is always scored.
    models = _models([*names, *_starting_sets(settings)], systems, _own_refits(settings))
    found = [predict_density(model, of_kind(systems, "density"), settings.as_thesis) for model in models]
    if viscous := of_kind(systems, "viscosity"):
        from tieline.fitting.property_refits import vtf_table

        found += [
            predict_viscosity(one, viscous, settings.as_thesis) for one in dict.fromkeys(settings.viscosity_models)
        ]
        found.append(vtf_table(viscous))
    return merged(found)


def refit(
    job: FitJob, systems: Sequence[System], settings: PropertiesSettings, seed: int, part: tuple[int, int]
) -> Tables:
    from tieline.fitting.property_refits import package_tables, reference_tables, refit_groups

    densities, own = of_kind(systems, "density"), settings.refit
    chosen = [system for system in densities if own.categories is None or system.category in own.categories]
    starts = _models(own.models, densities, _own_refits(settings))
    found = [refit_groups(start, chosen, own, settings.quality.density_pct, seed, part) for start in starts]
    if settings.search and not part[0]:
        found.append(package_tables(densities, own.folds, seed, settings.as_thesis))
        found.append(reference_tables(of_kind(systems, "viscosity"), settings.as_thesis))
    return merged(found)


def fit_directly(
    systems: Sequence[System], settings: PropertiesSettings, models: Sequence[str], seed: int, name: str | None
) -> Tables:
    from tieline.fitting.property_refits import refit_groups

    if not (densities := of_kind(systems, "density")):
        raise InputError("Viscosities are fitted by `tieline run`, into the table viscosity_vtf, or by tieline.fit_vtf")
    densities, found = as_one_category(densities), []
    for start in _models(models or settings.refit.models, densities):
        found.append(refit_groups(start, densities, settings.refit, settings.quality.density_pct, seed, name=name))
        found.append(predict_density(start, densities))
    return merged(found)


def collect(results: Folders, settings: PropertiesSettings, seed: int) -> Tables:
    return {
        SCORES[kind]: scores(kind, results.read(table, columns=[*SCORES[kind].order, "P_Pa", *VALUES[kind]]))
        for kind, table in PREDICTIONS.items()
    }
