"""The fit of Rosado (2008) to several kinds of data at once, beside a fit to each kind alone."""

from collections.abc import Callable, Sequence

import pandas as pd

from tieline.data.records import System
from tieline.data.table import Tables, merged
from tieline.data.tables.common import FITTED
from tieline.errors import NotCovered
from tieline.fitting.constraints import broken_guards
from tieline.fitting.engine import covered, fit, prepared, with_fitted_extent
from tieline.fitting.objective import Objective
from tieline.fitting.rounds import rounds_without_copies, settings_of_rounds
from tieline.fitting.settings import RefitSettings
from tieline.kinds.vle.tables import JOINT_ERRORS, JOINT_SCORES
from tieline.models.model import Model
from tieline.quality.copies import twins_of
from tieline.scoring.errors import unseen_by
from tieline.scoring.pooling import pooled
from tieline.text import from_yaml, to_yaml

NOTHING, ALL_KINDS = "nothing", "all"


def joint_tables(
    start: Model,
    systems: Sequence[System],
    objectives: Sequence[Objective],
    settings: RefitSettings,
    errors: Callable[[Model, list[System]], pd.DataFrame],
    n_points: Callable[[System], int],
    seed: int,
    part: tuple[int, int] = (0, 1),
) -> Tables:
    """`errors` gives rows of `system_errors`, one metric a kind. A kind's weight is shared out among its `n_points`.

    All fits have the same folds, so a paper that is held out has been seen in no kind of data.
    """
    systems, found = covered(prepared(start, settings), systems, objectives), []
    counts = {one.kind: sum(n_points(s) for s in systems if s.kind == one.kind) for one in objectives}
    present = [one for one in objectives if counts[one.kind]]
    if len(present) < 2:
        return {}
    mean = sum(counts.values()) / len(present)
    weights = {one.kind: settings.weights.get(one.kind, 1.0) * mean / counts[one.kind] for one in present}
    settings, twins = settings.with_sizes(start.scalable, len({one.paper.id for one in systems})), twins_of(systems)
    settings = settings_of_rounds(settings, systems, seed, twins)
    settings, name = settings.model_copy(update={"weights": weights}), f"{start.name}-joint"

    def scored(model: Model, tested: list[System], fitted_to: str, split: str) -> Tables:
        return {JOINT_ERRORS: errors(model, tested).assign(model=start.name, fitted_to=fitted_to, split=split)}

    for training, tested, is_final in rounds_without_copies(systems, settings.folds, seed, part, twins):
        tested = tested if is_final else unseen_by(start, tested)
        if not tested:
            continue
        found += [scored(start, tested, NOTHING, "all")] if is_final else []
        # A fit to one kind is only there to be compared, which its folds suffice for.
        alone = {} if is_final else {one.kind: [one] for one in present}
        for fitted_to, own in {ALL_KINDS: present, **alone}.items():
            try:
                result = fit(start, training, own, settings, name, seed, twins)
            except NotCovered:
                continue
            model = (with_fitted_extent(result, own, settings) if is_final else result).model
            found.append(scored(model, tested, fitted_to, "fit" if is_final else "held_out"))
            if is_final:
                wrong = " and ".join(broken_guards(model, prepared(start, settings), settings))
                file = f"joint/{name}.yaml", to_yaml(model.document), wrong and f"it splits {wrong}, which mix"
                found.append({FITTED: FITTED.frame([(present[0].kind, "joint", name, "", *file)])})
    return merged(found)


def with_held_out_errors(fitted: pd.DataFrame, scores: pd.DataFrame) -> pd.DataFrame:
    """Each joint fit's file with its errors in every kind of data, which are known once all folds are done."""
    documents = fitted["document"].copy()
    for start, own in scores[(scores["fitted_to"] == ALL_KINDS) & (scores["split"] == "held_out")].groupby("model"):
        errors = {
            f"{key}_{one['metric']}": round(one[column], 4)
            for one in own.to_dict("records")
            for key, column in (("base", "base_value"), ("held_out", "value"))
        }
        for row in fitted.index[fitted["path"] == f"joint/{start}-joint.yaml"]:
            document = from_yaml(documents[row])
            documents[row] = to_yaml(document | {"fit": document["fit"] | errors})
    return fitted.assign(document=documents)


def joint_scores(errors: pd.DataFrame) -> pd.DataFrame:
    """Each fit's error in each kind, beside the starting set's on the same systems."""
    keys, rows = ["paper", "system", "kind", "model"], []
    base = errors[errors["fitted_to"] == NOTHING]
    for key, group in errors[errors["fitted_to"] != NOTHING].groupby(["model", "fitted_to", "kind", "metric", "split"]):
        counts = group["paper_id"].nunique(), group["n_points"].sum()
        rows.append((*key, *counts, pooled(base.merge(group[keys], on=keys)), pooled(group)))
    return JOINT_SCORES.frame(rows)
