"""Predict measured liquidus points, and score the prediction."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from tieline.data.points import PointSet
from tieline.data.records import System
from tieline.data.table import Tables, merged
from tieline.data.tables import ERRORS
from tieline.equilibrium.solid.crystals import Crystals, dissolved_salt
from tieline.equilibrium.solid.liquidus import liquidus
from tieline.equilibrium.solid.saturation import LOWEST_K, SolidPhases
from tieline.errors import NotCovered
from tieline.kinds.sle.paper_solids import PaperSolids, at_ambient_pressure
from tieline.kinds.sle.quality import pure_rows
from tieline.kinds.sle.spec import MEAN_ERROR, RMSD, UNSOLVED
from tieline.kinds.sle.tables import PREDICTIONS
from tieline.models.batch import Batch
from tieline.models.model import Binding, Model
from tieline.scoring.errors import splits_of
from tieline.scoring.predictions import Predictions


class Case(NamedTuple):
    """A system with one model's numbers and solids, or the reason that it has none."""

    system: System
    split: str
    ready: tuple[Binding, Crystals] | str


def case(system: System, model: Model, solids: PaperSolids, split: str | None = None) -> Case:
    split, found = split or splits_of(model.fit, [system.paper])[0], solids.of(system, model)
    if not isinstance(found, str):
        found = dissolved_salt(system.materials, solids.settings(system), model.family) or found
    try:
        return Case(system, split, found if isinstance(found, str) else (model.bind(system.materials), found))
    except NotCovered as error:
        return Case(system, split, str(error))


def _tables(name: str, cases: Sequence[Case], results: dict[str, Any]) -> Tables:
    systems, splits = [one.system for one in cases], [one.split for one in cases]
    points = PointSet.of(systems)
    compressed = np.concatenate([~at_ambient_pressure(system) for system in systems])
    unknown: dict[str, Any] = {
        "T_calc_K": np.nan,
        "solid": "",
        "status": "not_covered",
        "reason": "the pressure is above 1 MPa",
    }
    results = {key: np.where(compressed, unknown[key], values) for key, values in results.items()}
    # A pure component tests the melting point, not the model.
    counted = (results["status"] != "not_covered") & ~np.concatenate([pure_rows(system) for system in systems])
    # A liquid that never freezes is the worst prediction of all, and must not leave the score.
    calculated_k = np.where(results["status"] == "no_solution", LOWEST_K, results["T_calc_K"])
    error = np.where(counted, calculated_k - points.column("T_K"), np.nan)
    unsolved = np.where(counted, 100.0 * np.isnan(results["T_calc_K"]), np.nan)
    return Predictions(PREDICTIONS, points).of(
        name, splits, results, {MEAN_ERROR: error, RMSD: error, UNSOLVED: unsolved}
    )


def predict(name: str, cases: Sequence[Case]) -> Tables:
    """`sle_predictions` for every point, and `system_errors` for the mixtures. All bindings share one kernel."""
    by_size: dict[int, list[Case]] = defaultdict(list)
    for one in cases:
        by_size[0 if isinstance(one.ready, str) else len(one.system.materials)].append(one)
    found: list[Tables] = [{PREDICTIONS: PREDICTIONS.frame(), ERRORS: ERRORS.frame()}]
    for size, group in by_size.items():
        ready: list[Any] = [one.ready for one in group]
        of_row = np.repeat(np.arange(len(group)), [len(one.system) for one in group])
        if not size:
            results = {"T_calc_K": np.nan, "solid": "", "status": "not_covered"}
            found.append(_tables(name, group, results | {"reason": np.array(ready, dtype=object)[of_row]}))
            continue
        batch = Batch.of([binding for binding, _ in ready], of_row, np.zeros(len(of_row)))
        phases = SolidPhases.joined([solids.phases for _, solids in ready], of_row)
        at = liquidus(batch, phases, np.concatenate([one.system.x_I for one in group]))
        names = np.full((len(group), size + phases.counts.shape[1] + phases.solution.max() + 2), "", dtype=object)
        for into, (_, solids) in zip(names, ready, strict=True):
            # Padding with empty compounds moves the solid solutions' numbers up.
            fixed, first = size + solids.phases.counts.shape[1], size + phases.counts.shape[1]
            into[:fixed], into[first : first + len(solids.names) - fixed] = solids.names[:fixed], solids.names[fixed:]
        results = {"T_calc_K": at.temperature_k, "solid": names[of_row, at.solid]}
        found.append(_tables(name, group, results | {"status": at.status, "reason": at.reason}))
    return merged(found)


def predict_under(model: Model, systems: Sequence[System], solids: PaperSolids) -> Tables:
    splits = splits_of(model.fit, (system.paper for system in systems))
    return predict(model.name, [case(one, model, solids, split) for one, split in zip(systems, splits, strict=True)])
