"""What a command tells of how far its model can be trusted for a mixture."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from tieline.cli._shared import tables_of
from tieline.diagnostics import tell
from tieline.lookups import looked_up
from tieline.output import aligned

SYSTEM_COLUMNS = ("alike", "system", "paper", "T/K", "points")


def doubted_mixture(components: Sequence[Any], model: str, amounts: Sequence[float] | None = None) -> Any:
    """The mixture, with a warning if the model has a fault or was not made for the components that are present."""
    from tieline.interface.mixture import mixture

    mix = mixture(components, model)
    tell(*mix.doubts(amounts))
    return mix


def system_rows(evidence: Any) -> list[tuple[Any, ...]]:
    """similarity, system, paper, temperatures and points of each system in a table of evidence."""
    return [
        (f"{one['similarity']:.2f}", one["system"], one["citation"][:40] or one["paper"])
        + ("-".join(dict.fromkeys(f"{one[key]:.0f}" for key in ("T_min_K", "T_max_K"))), one["n_points"])
        for one in evidence.drop_duplicates(["paper", "system"]).to_dict("records")
    ]


def has_intervals(mix: Any) -> bool:
    return bool(mix.model.family == "consensus")


def _evidence_rows(model: Any, materials: Sequence[Any], kind: str) -> Iterator[tuple[Any, ...]]:
    from tieline.models.pair_evidence import pair_evidence

    for one in pair_evidence(model, materials):
        if one.evidence != "measured":
            yield one.pair, f"homologues, such as {one.rests_on}" if one.rests_on else "groups alone", "", "", ""
            continue
        papers = len({paper for row in one.measurements for paper in row.dois})
        told = f"{papers} paper{'s' * (papers != 1)}" + f", as on {one.rests_on}" * bool(one.rests_on)
        ends_k = [end for row in one.measurements for end in (row.T_min_K, row.T_max_K) if end]
        span = "-".join(dict.fromkeys(f"{end(ends_k):.0f}" for end in (min, max) if ends_k))
        error = next((row.held_out_error for row in one.measurements if row.kind == kind), None)
        yield one.pair, told, sum(row.n_points for row in one.measurements), span, error or ""


@looked_up
def _metric_of(kind: str) -> tuple[str, str]:
    """The name and label of the one that it is ranked by. Loading every kind would take a fifth of a command."""
    from tieline.data.kinds import specs

    return (metric := specs()[kind].metrics[0]).name, metric.label


def own_evidence(model: Any, materials: Sequence[Any], kind: str) -> str:
    """What a consensus model knows of each pair. The error is that of the measured mixtures that have the pair."""
    header = "pair", "rests on", "points", "T/K", f"held out: {_metric_of(kind)[1]}"
    return aligned(header, list(_evidence_rows(model, materials, kind)), 3) if len(materials) > 1 else ""


def _name_in_run(model: Any, given: str, tables: Path, kind: str) -> str | None:
    """Under which the run has this model's errors. A file counts by its content: another may have the same name."""
    from tieline.data.tables import REFITS
    from tieline.files import file_sha256
    from tieline.models.catalogue import model_names
    from tieline.models.registry import load_models

    name, manifest = model.name, tables.parent / "manifest.json"
    if given.casefold() in model_names() or not Path(given).is_file():
        return name
    digest, refits = file_sha256(Path(given)), REFITS.read([REFITS.path(tables)])
    files = (tables.parent / "parameters" / path for path in refits["path"][refits["kind"] == kind])
    if any(file_sha256(one) == digest for one in files if one.stem == name and one.exists()):
        return name
    listed = json.loads(manifest.read_text(encoding="utf-8"))["inputs"].values() if manifest.exists() else ()
    return load_models([model])[0].name if digest in listed else None


def _own_error(record: Any, metric: str, told: str) -> str:
    """Folds can choose another penalty than the file's, which will not do better on new data than on its own."""
    held_out, fitted = record.error("held_out", metric), record.error("fit", metric)
    if held_out is None:
        return ""
    if fitted and fitted > held_out:
        return f" Even on its own data, it has {told.format(fitted)}."
    return f" On held-out papers of its own data, it has {told.format(held_out)}."


def measured_error(mix: Any, model: str, directory: Path, kind: str, told: str, amounts: Sequence[float]) -> str:
    """On the most similar systems of the workspace's last run. `told` has a {} for the error."""
    from tieline.interface.doubts import outside_its_data

    if has_intervals(mix):
        return own_evidence(mix.model, mix.present(amounts), kind)
    metric, label = _metric_of(kind)
    general = "" if outside_its_data(mix.model, mix.present(amounts)) else _own_error(mix.model.fit, metric, told)
    if (tables := tables_of(directory)) is None:
        return f"No database is here to tell this model's error on similar systems; name a workspace with -d.{general}"
    from tieline.scoring.evidence import evidence
    from tieline.scoring.pooling import pooled

    if (name := _name_in_run(mix.model, model, tables, kind)) is None:
        return f"The last run did not score this file here; list it under `{kind}: models` and run again.{general}"
    found = evidence(tables, mix.materials, kind, metric)
    found = found[found["model"] == name]
    if name == mix.model.name and name.endswith("-refit"):  # each category has a refit of this name
        found = found[found["category"] == mix.model.fit.category]
    if not len(found := found.head(5)):
        return f"The database has no similar system that {mix.model.name} covers and was not fitted to.{general}"
    rows = [(*row, value) for row, value in zip(system_rows(found), found["value"], strict=True)]
    head = f"On the most similar measured systems, {mix.model.name} has {told.format(pooled(found))}:"
    return f"{head}\n{aligned((*SYSTEM_COLUMNS, label), rows, 3)}"
