"""The fit of Rosado (2008) to several kinds of data at once, beside a fit to each kind alone."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from tieline.data.records import System, of_kind
from tieline.data.table import Tables, merged
from tieline.data.tables import FILE_ERRORS
from tieline.errors import NotCovered
from tieline.fitting.cross_validation import Folds, Part, cross_validate
from tieline.fitting.engine import FitResult
from tieline.fitting.files import draft
from tieline.fitting.objective import Objective
from tieline.fitting.stages import covered_systems, finished, fit_in_stages, prepared
from tieline.kinds.vle.settings import JointSettings
from tieline.kinds.vle.tables import JOINT_ERRORS, JOINT_SCORES
from tieline.lazy import pd
from tieline.models.model import Model
from tieline.models.parameter_file import with_record
from tieline.scoring.pooling import pooled

NOTHING, ALL_KINDS = "nothing", "all"


def _thinned(system: System, most: float) -> System:
    """The objective thins vapour-liquid points by itself."""
    rows = np.unique(np.linspace(0, len(system) - 1, int(min(len(system), most))).round().astype(int))
    return system if system.kind == "vle" else system.take(rows)


def joint_fit(
    start: Model,
    systems: Sequence[System],
    objectives: Sequence[Objective],
    settings: JointSettings,
    errors: Callable[[Model, list[System]], pd.DataFrame],
    seed: int,
    part: Part = (0, 1),
) -> Tables:
    """`errors` gives rows of `system_errors`, one metric a kind. A kind's weight is shared out among its points.

    All fits have the same folds, so a paper that is held out has been seen in no kind of data.
    """
    most, name = settings.points_per_system or np.inf, f"{start.name}-joint"
    chosen = [one for one in systems if len(one.materials) > 1 and settings.data.matches(one.materials)]
    chosen = covered_systems(prepared(start, settings), chosen, objectives)
    systems = [*objectives[0].usable(chosen), *(_thinned(one, most) for one in chosen if one.kind != "vle")]
    counts = {one.kind: sum(int(min(len(s), most)) for s in of_kind(systems, one.kind)) for one in objectives}
    if len(present := [one for one in objectives if counts[one.kind]]) < 2:
        return {}
    mean, folds = sum(counts.values()) / len(present), Folds(systems, settings.folds, seed)
    weights = {one.kind: settings.weights.get(one.kind, 1.0) * mean / counts[one.kind] for one in present}
    settings = settings.with_sizes(start.scalable, len({one.paper.id for one in systems}))
    settings = settings.for_folds(folds.can_choose).changed(weights=weights)

    def scored(model: Model, tested: list[System], fitted_to: str, split: str) -> Tables:
        return {JOINT_ERRORS: errors(model, tested).assign(model=start.name, fitted_to=fitted_to, split=split)}

    def fitter(training: list[System]) -> dict[str, FitResult[Model]]:
        """A fit to one kind is only there to be compared, which its folds suffice for."""
        alone, fits = {one.kind: [one] for one in present if len(training) < len(systems)}, {}
        for fitted_to, own in {ALL_KINDS: present, **alone}.items():
            with suppress(NotCovered):
                fits[fitted_to] = fit_in_stages(start, training, own, settings, name, seed, folds.duplicates)
        return fits

    found = []
    for fold in (fold for fold in cross_validate(fitter, folds, part, start.fit) if fold.tested):
        found += [
            scored(one.model, fold.tested, to, "held_out" if fold.name else "fit") for to, one in fold.result.items()
        ]
        if not fold.name and fold.result:
            result = finished(fold.result[ALL_KINDS], start, present, settings)
            verdict = {"verdict": "unsafe", "note": "; ".join(result.faults)} if result.faults else {}
            document = with_record(result.model, result.model.fit.updated(**verdict)).document
            found.append(scored(start, fold.tested, NOTHING, "all"))
            found.append(
                draft(
                    present[0].kind, "joint", f"joint/{name}.yaml", document, result.faults, "", settings, result.unused
                )
            )
    return merged(found)


def file_errors(scores: pd.DataFrame) -> pd.DataFrame:
    """Each joint fit's errors in every kind of data, which are known once all folds are done."""
    held_out = scores[(scores["fitted_to"] == ALL_KINDS) & (scores["split"] == "held_out")]
    return FILE_ERRORS.frame(
        (f"joint/{one['model']}-joint.yaml", f"{split}_{one['metric']}", one[column])
        for one in held_out.to_dict("records")
        for split, column in (("base", "base_value"), ("held_out", "value"))
    )


def joint_scores(errors: pd.DataFrame) -> pd.DataFrame:
    """Each fit's error in each kind, beside the starting set's on the same systems."""
    keys, rows = ["paper", "system", "kind", "model"], []
    base = errors[errors["fitted_to"] == NOTHING]
    for key, group in errors[errors["fitted_to"] != NOTHING].groupby(["model", "fitted_to", "kind", "metric", "split"]):
        counts = group["paper_id"].nunique(), group["n_points"].sum()
        rows.append((*key, *counts, pooled(base.merge(group[keys], on=keys)), pooled(group)))
    return JOINT_SCORES.frame(rows)
