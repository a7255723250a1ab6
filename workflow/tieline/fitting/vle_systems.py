"""NRTL and UNIQUAC for each vapour-liquid system by itself."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

import numpy as np

from tieline.data.records import System
from tieline.data.table import Tables
from tieline.data.tables.common import FITTED
from tieline.equilibrium.binary_gaps import splits
from tieline.errors import NotCovered
from tieline.fitting.engine import extent, provenance
from tieline.fitting.per_system import MOST_COMPONENTS, system_path
from tieline.fitting.presence import unmet_pairs
from tieline.fitting.settings import FitSettings, SystemFitSettings
from tieline.fitting.space import Components
from tieline.fitting.surface import isotherms
from tieline.kinds.lle.regression import component_space, solved_model
from tieline.kinds.vle.residuals import VleObjective
from tieline.models.model import Floats, Model
from tieline.models.parameter_file import NO_FAULT
from tieline.text import to_yaml

FAMILIES = ("nrtl", "uniquac")
_ALPHA = 0.3  # the usual one for VLE (Renon and Prausnitz 1968)


def _split_liquids(model: Model, mixture: Components, temperatures_k: Floats) -> str:
    """The fit takes the liquid as one phase, so a split in any of its binaries is not backed by the data."""
    checked_k = isotherms(temperatures_k)
    found = [pair for pair in combinations(mixture, 2) if splits(model, pair, checked_k)]
    which = " of " + " and of ".join(f"{i.name} + {j.name}" for i, j in found) if len(mixture) > 2 else ""
    return f"it splits the liquid{which}" if found else ""


def system_fits(
    systems: Sequence[System],
    families: Sequence[str],
    objective: VleObjective,
    settings: FitSettings,
    predict: Callable[[Model, list[System]], Tables],
    seed: int,
) -> Iterator[Tables]:
    # With nothing else to go by, a set that fails a test is still fitted; `tieline check` tells of it.
    settings = settings.model_copy(update={"failed_weight": max(settings.failed_weight, 0.05)})
    for system, family in ((one, family) for one in systems for family in families):
        mixture = system.materials
        if len(mixture) > MOST_COMPONENTS:
            continue
        own, points = settings, objective.fitted_points([system], settings)
        if not points:  # all fail their test, and are all that there is to fit
            own = settings.model_copy(update={"failed_weight": 1.0})
            points = objective.fitted_points([system], own)
        if not points:
            continue
        (fitted,) = points
        # Along one isobar T follows x, so its range cannot fix a slope in T as well.
        spread_k = fitted.T_K if np.ptp(np.log(fitted.P_Pa)) > 0.1 else fitted.T_K[:1]
        try:
            space = component_space(family, mixture, spread_k, _ALPHA)
        except NotCovered:
            continue
        terms = list(objective.terms(space, [system], own))
        record = provenance([system]) | extent([fitted])
        model = solved_model(space, mixture, terms, SystemFitSettings(starts=4), record, seed)
        faults = "; ".join(filter(None, [_split_liquids(model, mixture, fitted.T_K), unmet_pairs(fitted)]))
        document = {**model.document, "fit": {**model.fit, "surface": faults or NO_FAULT}}
        file = system_path(system, family), to_yaml(document), faults
        yield predict(model, [system]) | {FITTED: FITTED.frame([("vle", system.category, family, "", *file)])}
