"""One fit outside the workflow, through the same functions as inside it."""

import shutil
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

import pandas as pd

from tieline.data.load import load_origins
from tieline.data.records import VLE_UNCERTAINTIES, System
from tieline.data.sources import Origin, find_origins
from tieline.data.table import Tables
from tieline.data.tables.common import ERRORS, FITTED, PARAMETERS, ROUND_CHANGES
from tieline.errors import InputError, NotCovered, did_you_mean
from tieline.files import keep_input, write_text
from tieline.fitting.settings import RefitSettings
from tieline.interface.doubts import bad_verdict
from tieline.models.parameter_file import faults_in
from tieline.models.registry import families, load_model, load_models, model_names
from tieline.output import csv_text, printable
from tieline.pipeline import fit_summary
from tieline.pipeline.collect import finished_files
from tieline.pipeline.config import load_config
from tieline.pipeline.ignored import ignored_settings
from tieline.pipeline.topic import runner, topics
from tieline.quality import copies
from tieline.scoring import advice, jackknife
from tieline.scoring.metrics import Metric
from tieline.text import from_yaml, read_yaml, to_yaml

_VARIABLES = ".variables.csv"
_SHOWN_FAULTS = 10


def single_fit(
    sources: Sequence[str],
    models: Sequence[str],
    config_file: Path | None,
    kind: str | None,
    name: str | None,
    into: Path,
) -> str:
    """Write the parameter files, and return what to tell the user."""
    given = read_yaml(config_file) if config_file else {}
    config = load_config(given, str(config_file)) if config_file else load_config({})
    able = {
        one: topics()[one].kinds
        for one in config.topics
        if hasattr(runner(one), "fit_directly") and kind in (None, one)
    }
    if kind and not able:
        known = [one for one in config.topics if hasattr(runner(one), "fit_directly")]
        raise InputError(f"--kind must be one of {', '.join(known)}, not {kind!r}.{did_you_mean(kind, known)}")
    beside = [one for topic in able for one in getattr(config, topic).refit.other_kinds]
    wanted = [*beside, *(one for kinds in able.values() for one in kinds)]
    origins = find_origins(sources)
    systems, rejected = load_origins(origins, wanted, exclusions=config.exclude)
    faults = [one for one in rejected if one.cause == "fault"]
    for one in faults[:_SHOWN_FAULTS]:
        print(printable(f"Left out {one.file}{f', row {one.row}' if one.row else ''}: {one.reason}"), file=sys.stderr)
    if len(faults) > _SHOWN_FAULTS:
        print(f"Left out {len(faults) - _SHOWN_FAULTS:,} more rows", file=sys.stderr)
    if n_excluded := sum(one.cause == "excluded" for one in rejected):
        print(printable(f"Rows that {config_file} excludes: {n_excluded:,}"), file=sys.stderr)
    present = [one for one, kinds in able.items() if any(system.kind in kinds for system in systems)]
    if len(present) != 1:
        raise InputError(f"Choose with --kind: {' or '.join(present)}" if present else "There are no valid data to fit")
    starts = [model for model in models if model.casefold() not in families() or model.casefold() in model_names()]
    _warn(ignored_settings(config, present, starts, lambda kinds: (s.materials for s in systems if s.kind in kinds)))
    tables = runner(present[0]).fit_directly(systems, getattr(config, present[0]), models, config.seed, None)
    if not len(fitted := tables.get(FITTED, FITTED.frame())):
        raise NotCovered(
            "The models cover none of the systems, or the settings free no parameter of them; "
            "flagged or inferred values are not fitted. `tieline check` tells of those, and `tieline flash` names "
            "what a mixture lacks"
        )
    _warn(_doubts_of_starts(starts, fitted))
    settings = getattr(config, present[0]).refit
    if present == ["lle"] and not starts and (fitted["base"] == "").all():
        _warn(_unused_by_systems(given, settings))
    elif settings.use_uncertainties and (why := _unused_uncertainties(systems, settings)):
        _warn([f"no effect of {present[0]}.refit.use_uncertainties: {why}."])
    rank_by = {one: about.metrics[0] for one, about in able[present[0]].items()}
    errors = tables[ERRORS][tables[ERRORS]["metric"].isin([metric.name for metric in rank_by.values()])]
    refits = advice.refits(errors, fitted, {one: metric.name for one, metric in rank_by.items()}, config.seed)
    refitted = set(errors["paper"][errors["model"].isin(refits["model"])])
    _warn(copies.leaks(copies.findings([system for system in systems if system.paper.name in refitted])))
    # Only now, since the errors are filed by name, and `name` may be that of a starting set.
    names = _names(refits, name)
    _warn(_faults_of_refits(fitted, names))
    paths = _paths(fitted, into, names)
    for file in paths.values():
        _refuse_inputs(file, config_file, origins)
    if name and not names:
        _warn(["--name has no effect: a fit to one system is filed under its paper and system"])
    for path, text in finished_files(fitted, refits):
        _keep_start(paths[path], starts)
        write_text(paths[path], to_yaml(from_yaml(text) | {"name": names[path]}) if path in names else text)
    told = []
    for of_data, about in able[present[0]].items():
        own_refits, own_files, own_errors = (rows[rows["kind"] == of_data] for rows in (refits, fitted, errors))
        label, read = about.metrics[0].label, [(one.paper.name, one.name) for one in systems if one.kind == of_data]
        told += [fit_summary.of_refits(own_refits, label, paths, names)]
        for refit in own_refits.to_dict("records"):
            shown = names.get(refit["path"], refit["model"])
            reasons = fit_summary.not_covered(tables, refit["base"])
            scored = advice.as_fitted(own_errors[own_errors["model"] == refit["model"]])
            _warn(fit_summary.left_out(shown, read, scored, reasons))
            told += _details(refit, shown, tables, about.metrics, paths[refit["path"]], config.seed)
        # A liquidus may be filed as ideal, though it is scored under the model that was asked for.
        for family in sorted(set(own_files["model"][own_files["base"] == ""]) & set(own_errors["model"])):
            _warn(fit_summary.left_out(family, read, own_errors[own_errors["model"] == family], {}))
        told += [fit_summary.of_systems(own_files, own_errors, label, paths)]
    return "\n\n".join(filter(None, told))


def _uncertainties_in(system: System) -> set[str]:
    names = VLE_UNCERTAINTIES if system.kind == "vle" else ("uncertainty",)
    stated = system.paper.settings.get("vle") if system.kind == "vle" else None
    stated = stated if isinstance(stated, dict) else {}
    return {name for name in names if (getattr(system, name) > 0).any() or stated.get(name)}


def _unused_uncertainties(systems: Sequence[System], settings: RefitSettings) -> str:
    """Why they weigh nothing; empty if some do."""
    if not (given := set().union(*map(_uncertainties_in, systems))):
        return "the data have none; write them as 0.0123 ± 0.0002, or in a footnote as u(w) = 0.002"
    objective = getattr(settings, "chosen_objective", "")
    unused = {"gamma": set(VLE_UNCERTAINTIES), "p-y": {"u_T_K"}}.get(objective, set())
    return f"the objective {objective} does not use those of the data, as likelihood would" if given <= unused else ""


def _details(refit: Any, name: str, tables: Tables, metrics: Sequence[Metric], file: Path, seed: int) -> list[str]:
    """Its other errors; and its variables, which are written beside its file."""
    errors, variables, rounds = (tables.get(table, table.frame()) for table in (ERRORS, PARAMETERS, ROUND_CHANGES))
    told = [fit_summary.of_metrics(refit, name, errors[errors["kind"] == refit["kind"]], metrics, seed)]
    own = variables[(variables["kind"] == refit["kind"]) & (variables["model"] == refit["model"])]
    if len(own):
        own = jackknife.widened(own, rounds).drop(columns=["kind", "category", "model"])
        path = file.with_suffix(_VARIABLES)
        write_text(path, csv_text([list(own.columns), *own.to_numpy().tolist()]))
        told += [fit_summary.of_parameters(own, path)]
    return told


def _refuse_inputs(path: Path, config_file: Path | None, origins: Sequence[Origin]) -> None:
    keep_input(config_file or "", path, "config")
    for given, _ in (file for origin in origins for file in origin.files if path.exists()):
        keep_input(given, path, "source")


def _keep_start(path: Path, starts: Sequence[str]) -> None:
    """A refit may take the name of the file that it starts from, which must not be lost."""
    if path.exists() and any(Path(one).is_file() and path.samefile(one) for one in starts):
        kept = next(one for n in count(1) if not (one := path.with_suffix(f".before-{n}.yaml")).exists())
        shutil.copyfile(path, kept)
        if (variables := path.with_suffix(_VARIABLES)).exists():
            shutil.copyfile(variables, kept.with_suffix(_VARIABLES))
        _warn([f"{path} was the starting set, and is kept as {kept}"])


def _unused_by_systems(given: Any, settings: RefitSettings) -> Iterator[str]:
    own = given["lle"]["refit"] if settings.model_fields_set else ()
    changed = [key for key in own if getattr(settings, key) != getattr(type(settings)(), key)]
    if keys := [key for key in changed if key not in ("models", "categories", "first_stage")]:
        yield f"no effect of lle.refit ({', '.join(keys)}): NRTL and UNIQUAC take the keys of lle.per_system."


def _warn(doubts: Iterable[str]) -> None:
    for doubt in doubts:
        print(printable(f"Warning: {doubt}"), file=sys.stderr)


def _doubts_of_starts(starts: Sequence[str], fitted: pd.DataFrame) -> Iterator[str]:
    loaded = []
    for given in starts:
        with suppress(InputError):  # a density model
            loaded.append((given, load_model(given)))
    for given, model in loaded:
        if load_models([model])[0].name not in {"ideal", *fitted["base"]}:
            yield f"{given} is not fitted: it covers none of the systems, or the settings free no parameter of it"
    yield from filter(None, (bad_verdict(model) for _, model in loaded))


def _faults_of_refits(fitted: pd.DataFrame, names: dict[str, str]) -> Iterator[str]:
    for one in fitted[fitted["base"] != ""].to_dict("records"):
        if told := faults_in(from_yaml(one["document"])["fit"]):
            yield f"the Gibbs surface of {names.get(one['path'], one['model'])} has a fault: {told}"


def _names(refits: pd.DataFrame, name: str | None) -> dict[str, str]:
    """The user's name for each refit's path. Several refits keep their starting sets' names after it."""
    several = refits["base"].nunique() > 1
    named = zip(refits["path"], refits["base"], strict=True)
    return {path: f"{name}-{base}" if several else name for path, base in named if name}


def _paths(fitted: pd.DataFrame, into: Path, names: dict[str, str]) -> dict[str, Path]:
    """Without the category's folder, which means nothing here. A second kind's refit goes into a folder of its own."""
    paths, owners = {}, dict[str, str]()
    for kind, path in zip(fitted["kind"], fitted["path"], strict=True):
        file = f"{names[path]}.yaml" if path in names else path.partition("/")[2]
        paths[path] = into / file if owners.setdefault(file, kind) == kind else into / kind / file
    return paths
