"""One fit outside the workflow, through the same functions as inside it."""

from __future__ import annotations

import re
import shutil
import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from tieline.consensus.finishing import finished
from tieline.consensus.tables import SCORES
from tieline.data.kinds import specs, specs_in
from tieline.data.load import load_origins
from tieline.data.records import System, as_one_category
from tieline.data.sources import Origin, described_origins
from tieline.data.table import Tables, merged
from tieline.data.tables import DIAGNOSTICS, ERRORS, FITTED, PARAMETERS, REFITS, ROUND_CHANGES
from tieline.diagnostics import doubt, tell, warn
from tieline.errors import InputError, NotCovered, did_you_mean
from tieline.files import keep_input, write_text
from tieline.fitting.files import finished_documents, unused_settings, write_parameter_file
from tieline.fitting.settings import FitSettings
from tieline.interface.doubts import bad_verdict
from tieline.kinds.base import DataKind, kind_of_data
from tieline.lazy import pd
from tieline.models.record import FitRecord
from tieline.output import csv_text, printable
from tieline.pipeline import fit_summary
from tieline.pipeline.config import Common, consensus_sections, load_config
from tieline.pipeline.workspace import keep_aside
from tieline.quality import copies
from tieline.quality.copies import duplicate_groups
from tieline.scoring import advice, jackknife
from tieline.text import read_yaml

_VARIABLES = ".variables.csv"
_SHOWN_FAULTS = 10


def _read(origins: Sequence[Origin], config: Common, topic: str | None) -> tuple[list[System], str]:
    """The systems, and the one topic that they are to be fitted under."""
    if topic and topic not in config.topics:
        raise InputError(
            f"--kind must be one of {', '.join(config.topics)}, not {topic!r}.{did_you_mean(topic, config.topics)}"
        )
    own = specs_in([topic] if topic else config.topics)
    refits = (getattr(getattr(config, spec.section), "refit", None) for spec in own.values())
    beside = [kind for refit in refits if isinstance(refit, FitSettings) for kind in refit.other_kinds]
    systems, rejected = load_origins(origins, [*own, *beside], exclusions=config.exclude)
    faults = [one for one in rejected if one.cause == "fault"]
    for one in faults[:_SHOWN_FAULTS]:
        print(printable(f"Left out {one.file}{f', row {one.row}' if one.row else ''}: {one.reason}"), file=sys.stderr)
    if len(faults) > _SHOWN_FAULTS:
        print(f"Left out {len(faults) - _SHOWN_FAULTS:,} more rows", file=sys.stderr)
    if n_excluded := sum(one.cause == "excluded" for one in rejected):
        print(f"Rows that the config excludes: {n_excluded:,}", file=sys.stderr)
    present = sorted({own[system.kind].section for system in systems if system.kind in own})
    # Data with no fit of their own by default, such as a binodal beside tie lines, are fitted only when asked for.
    usual = {
        spec.section for name, spec in own.items() if spec.section in present and kind_of_data(name).models_to_fit()
    }
    present = sorted(usual) or present
    if len(present) != 1:
        raise InputError(f"Choose with --kind: {' or '.join(present)}" if present else "There are no valid data to fit")
    return as_one_category(systems), present[0]


def with_verdicts(tables: Tables, seed: int) -> Tables:
    """With the table `refits`. Raises NotCovered if nothing was fitted."""
    if not len(tables.get(FITTED, FITTED.frame())):
        raise NotCovered(
            "The models cover none of the systems, or the settings free no parameter of them; "
            "flagged or inferred values are not fitted. `tieline check` tells of those, and `tieline flash` names "
            "what a mixture lacks"
        )
    rank_by = {name: spec.metrics[0].name for name, spec in specs().items()}
    return tables | {REFITS: advice.refits(tables[ERRORS], tables[FITTED], rank_by, seed)}


def _fitted(kinds: Sequence[DataKind[Any, Any]], models: Sequence[str], seed: int) -> Tables:
    """The first kind of a topic may have equations for single systems, which the others leave to it."""
    models, (first, *_) = models or kinds[0].models_to_fit(), kinds
    if not models:
        raise InputError(f"Name a model to fit to these {first.spec.points}, as in -m dortmund")
    starts = [name for name in models if name.casefold() not in first.families]
    able = [kind for kind in kinds if kind.systems and (starts or kind is first)]
    if not able:
        raise NotCovered(
            f"{' and '.join(models)} cannot be fitted to these data; try -m {first.refit_settings.starting_sets[0]}"
        )
    tables = with_verdicts(merged(kind.fit_now(models if kind is first else starts) for kind in able), seed)
    for given, model in ((name, first.load([name])[0]) for name in starts):
        if model.name not in {"ideal", *tables[FITTED]["base"]}:
            warn(
                "not_fitted",
                f"{given} is not fitted: it covers none of the systems, or the settings free no parameter of it",
                given,
            )
        tell(bad_verdict(model))
    return tables


def single_fit(
    sources: Sequence[str],
    models: Sequence[str],
    config_file: Path | None,
    topic: str | None,
    name: str | None,
    into: Path,
) -> str:
    """Write the parameter files, and return what to tell the user."""
    if name is not None and not re.fullmatch(r"[^/\\:\0]{1,200}", name):
        raise InputError(f"--name names a file in the folder of -o, so it cannot be {name!r}")
    config = load_config(read_yaml(config_file), str(config_file)) if config_file else load_config({})
    systems, topic = _read(origins := described_origins(sources), config, topic)
    kinds = [kind_of_data(one, getattr(config, topic), systems, config.seed) for one in specs_in([topic])]
    tables = _fitted(kinds, models, config.seed)
    fitted, refits, errors = tables[FITTED], tables[REFITS], tables[ERRORS]
    refitted = set(errors["paper"][errors["model"].isin(refits["model"])])
    tell(
        *unused_settings(fitted), *copies.leaks(copies.findings([one for one in systems if one.paper.name in refitted]))
    )
    # Only now, since the errors are filed by name, and `name` may be that of a starting set.
    names = _names(refits, name)
    paths = _paths(fitted, into, names)
    for file in paths.values():
        _refuse_inputs(file, config_file, origins)
    if name and not names:
        warn("unused_option", "--name has no effect: a fit to one system is filed under its paper and system", "--name")
    for path, document in finished_documents(tables):
        _keep_start(paths[path], [*models, *kinds[0].models_to_fit()])
        write_parameter_file(paths[path], document | ({"name": names[path]} if path in names else {}))
        if path in set(refits["path"]):
            tell(
                *(
                    one.reworded(f"the Gibbs surface of {paths[path]} has a fault: {one}")
                    for one in FitRecord.of(document["fit"]).faults
                )
            )
    for one in tables[DIAGNOSTICS].to_dict("records"):
        path, *subjects = one["subjects"]
        doubt(one["code"], one["message"].replace(path, str(paths[path]), 1), *subjects)
    return "\n\n".join(filter(None, (text for kind in kinds for text in _told(kind, tables, paths, names))))


def _told(
    kind: DataKind[Any, Any], tables: Tables, paths: Mapping[str, Path], names: Mapping[str, str]
) -> Iterator[str]:
    """The errors of one kind's fits. The variables of each refit are written beside its file."""
    spec, read = kind.spec, [(system.paper.name, system.name) for system in kind.systems]
    frames = (tables.get(table, table.frame()) for table in (REFITS, FITTED, ERRORS, PARAMETERS, ROUND_CHANGES))
    refits, files, errors, variables, rounds = (rows[rows["kind"] == spec.name] for rows in frames)
    ranked = errors[errors["metric"] == spec.metrics[0].name]
    yield fit_summary.of_refits(refits, spec.metrics[0].label, paths, names)
    for refit in refits.to_dict("records"):
        shown, scored = (
            names.get(refit["path"], refit["model"]),
            advice.as_fitted(ranked[ranked["model"] == refit["model"]]),
        )
        tell(*fit_summary.left_out(shown, read, scored, fit_summary.not_covered(tables, refit["base"])))
        yield fit_summary.of_metrics(refit, shown, errors, spec.metrics, kind.seed)
        if len(own := variables[variables["model"] == refit["model"]]):
            own, path = (
                jackknife.widened(own, rounds).drop(columns=["kind", "category", "model"]),
                paths[refit["path"]].with_suffix(_VARIABLES),
            )
            write_text(path, csv_text([list(own.columns), *own.to_numpy().tolist()]))
            yield fit_summary.of_parameters(own, path)
    # A liquidus may be filed as ideal, though it is scored under the model that was asked for.
    for family in sorted(set(files["model"][files["base"] == ""]) & set(ranked["model"])):
        tell(*fit_summary.left_out(family, read, ranked[ranked["model"] == family], {}))
    yield fit_summary.of_systems(files, ranked, spec.metrics[0].label, paths)


def _refuse_inputs(path: Path, config_file: Path | None, origins: Sequence[Origin]) -> None:
    keep_input(config_file or "", path, "config")
    for given, _ in (file for origin in origins for file in origin.files if path.exists()):
        keep_input(given, path, "source")


def _keep_start(path: Path, starts: Sequence[str]) -> None:
    """A refit may take the name of the file that it starts from, which must not be lost."""
    if path.exists() and any(Path(one).is_file() and path.samefile(one) for one in starts):
        kept = keep_aside(path)
        if (variables := path.with_suffix(_VARIABLES)).exists():
            shutil.copyfile(variables, kept.with_suffix(_VARIABLES))
        warn("start_kept", f"{path} was the starting set, and is kept as {kept}", str(kept))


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


def fit_consensus(sources: Sequence[str], config_file: Path | None, output: Path) -> pd.DataFrame:
    """Write a new fit of `consensus`, and return `consensus_scores`."""
    from tieline.consensus.run import Job, file_of  # scipy is slow to import, and no other fit needs it

    config = load_config(read_yaml(config_file), str(config_file)) if config_file else load_config({})
    sections, origins = consensus_sections(config), described_origins(sources)
    _refuse_inputs(output, config_file, origins)
    systems = load_origins(origins, [*sections], exclusions=config.exclude)[0]
    duplicates, parts = duplicate_groups([one for one in systems if len(one.materials) > 1]), list[Tables]()
    if not (file := file_of(Job(sections, config.seed, config.consensus, duplicates).at_once([systems], parts.append))):
        raise NotCovered("These sources have no mixture that consensus covers")
    tables = finished(merged([file, *parts]))
    for _, document in finished_documents(tables | {REFITS: REFITS.frame()}):
        write_parameter_file(output, document | {"name": output.stem})
    return tables[SCORES]
