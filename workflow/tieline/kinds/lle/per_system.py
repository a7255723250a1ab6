"""NRTL and UNIQUAC fitted to one system's tie lines."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from tieline.data.records import System
from tieline.equilibrium.flash import flash
from tieline.fitting.constraints import Constraint, violations
from tieline.fitting.engine import FitResult
from tieline.fitting.per_system import blank_model, component_space, fit_by_component, soundest, unmet_pairs
from tieline.fitting.provenance import provenance
from tieline.fitting.resemblance import HELD_TO, held_pairs, held_spans
from tieline.fitting.space import Components
from tieline.kinds.lle.known_pairs import known_constraints
from tieline.kinds.lle.residuals import TieLineObjective
from tieline.kinds.lle.spec import SystemFitSettings
from tieline.kinds.lle.tie_lines import TieLines, expanded
from tieline.models.batch import Batch
from tieline.models.model import Model
from tieline.models.parameter_file import with_record


def rmsd_pct(model: Model, mixture: Components, lines: TieLines) -> float:
    split = flash(Batch.single(model.bind(mixture), lines.temperature_k), lines.z)
    return 100 * float(np.sqrt(((lines.matched(split)[0] - lines.w) ** 2).mean()))


def fit_system(
    system: System, family: str, objective: TieLineObjective, settings: SystemFitSettings, seed: int = 0
) -> FitResult[Model]:
    """Raises NotCovered if the family lacks a component's size."""
    mixture, (constraints,) = expanded(system), known_constraints([system])
    space = component_space(
        blank_model(family, mixture), [(mixture, system.T_K), *held_spans(constraints)], settings.alpha
    )
    (lines,), record, pairs = (
        TieLines.by_size([system], objective.feed),
        provenance([system]),
        [*combinations(mixture, 2)],
    )
    if held_pairs(pairs) == pairs:  # so that it can answer for a vapour too
        record = record.updated(kinds=[*record.kinds, HELD_TO])

    def fitted(regularisation: float, constraints: Sequence[Constraint]) -> FitResult[Model]:
        keys = {"regularisation": regularisation, "starts": settings.starts, "failed_weight": 1.0}
        result = fit_by_component(space, mixture, [system], [objective], constraints, seed, **keys)
        model = with_record(result.model, record.updated(regularisation=regularisation))
        return replace(result, model=model, faults=violations(model, constraints))

    best = soundest(
        fitted,
        constraints,
        lambda one: rmsd_pct(one.model, mixture, lines),
        settings.regularisation,
        settings.soundness_pct,
    )
    return replace(best, faults=[*best.faults, *unmet_pairs(system)])
