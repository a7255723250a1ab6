"""NRTL and UNIQUAC fitted to one system's tie lines."""

from dataclasses import replace

import numpy as np

from tieline.data.records import System
from tieline.equilibrium.flash import flash
from tieline.fitting.constraints import violations
from tieline.fitting.engine import FitResult
from tieline.fitting.per_system import component_space, fit_by_component, unmet_pairs
from tieline.fitting.provenance import provenance
from tieline.fitting.space import Components
from tieline.kinds.lle.known_pairs import known_constraints
from tieline.kinds.lle.residuals import TieLineObjective
from tieline.kinds.lle.spec import SystemFitSettings
from tieline.kinds.lle.tie_lines import TieLines, expanded
from tieline.models.batch import Batch
from tieline.models.model import Model
from tieline.models.parameter_file import with_record

_FIRMER = 1.0, 10.0


def rmsd_pct(model: Model, mixture: Components, lines: TieLines) -> float:
    split = flash(Batch.single(model.bind(mixture), lines.temperature_k), lines.z)
    return 100 * float(np.sqrt(((lines.matched(split)[0] - lines.w) ** 2).mean()))


def fit_system(
    system: System, family: str, objective: TieLineObjective, settings: SystemFitSettings, seed: int = 0
) -> FitResult[Model]:
    """Raises NotCovered if the family lacks a component's size."""
    mixture, (constraints,) = expanded(system), known_constraints([system])
    space, (lines,) = (
        component_space(family, mixture, system.T_K, settings.alpha),
        TieLines.by_size([system], objective.feed),
    )

    def fitted(regularisation: float) -> FitResult[Model]:
        keys = {"regularisation": regularisation, "starts": settings.starts, "failed_weight": 1.0}
        result = fit_by_component(space, mixture, [system], objective, constraints, seed, **keys)
        model = with_record(result.model, provenance([system]).updated(regularisation=regularisation))
        return replace(result, model=model, faults=violations(model, constraints))

    best = closest = fitted(settings.regularisation)
    # A false third liquid comes of large energies that the data hardly ask for, so a firmer penalty often removes it.
    for firmer in map(fitted, (one for one in _FIRMER if closest.faults and one > settings.regularisation)):
        loss_pct = rmsd_pct(firmer.model, mixture, lines) - rmsd_pct(closest.model, mixture, lines)
        if not firmer.faults and loss_pct <= settings.soundness_pct:
            best = firmer
            break
    return replace(best, faults=[*best.faults, *unmet_pairs(system)])
