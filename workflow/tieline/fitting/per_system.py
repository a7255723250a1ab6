"""The fits of single systems, as the tables that the workflow collects."""

import re
from collections.abc import Callable, Iterator, Sequence

from tieline.data.records import System
from tieline.data.table import Tables
from tieline.data.tables.common import ERRORS, FITTED
from tieline.errors import NotCovered
from tieline.files import text_sha256
from tieline.fitting.settings import SystemFitSettings
from tieline.kinds.lle.regression import fit_system
from tieline.kinds.lle.residuals import TieLineObjective
from tieline.kinds.lle.tables import SYSTEM_FITS
from tieline.kinds.lle.tie_lines import expanded
from tieline.models.model import Model
from tieline.models.parameter_file import NO_FAULT
from tieline.scoring.metrics import RMSD
from tieline.text import to_yaml

# Beyond this a system has more pairs than any table of tie lines can fix.
MOST_COMPONENTS = 6


def file_stem(text: str) -> str:
    """Safe as a file's name, and different for different texts."""
    plain = re.sub(r"[^A-Za-z0-9]+", "-", text).strip("-")[:80]
    return plain if plain == text == text.lower() else f"{plain}-{text_sha256([text])[:6]}".lstrip("-")


def system_path(system: System, model: str) -> str:
    """Under results/parameters."""
    return f"systems/{file_stem(system.paper.name)}/{file_stem(system.name)}/{model}.yaml"


def system_fits(
    systems: Sequence[System],
    objective: TieLineObjective,
    settings: SystemFitSettings,
    predict: Callable[[Model, list[System]], Tables],
    seed: int,
) -> Iterator[Tables]:
    chosen = [one for one in systems if settings.data.matches(one.materials) and len(expanded(one)) <= MOST_COMPONENTS]
    for system, family in ((system, family) for system in chosen for family in settings.models):
        try:
            result = fit_system(system, family, objective, settings, seed)
        except NotCovered:
            continue
        tables = predict(result.model, [system])
        rmsd_pct = float(tables[ERRORS]["value"][tables[ERRORS]["metric"] == RMSD.name].iloc[0])
        record = {**result.model.fit, "fit_rmsd_pct": round(rmsd_pct, 4), "surface": result.surface or NO_FAULT}
        path = system_path(system, family)
        file = path, to_yaml({**result.model.document, "fit": record}), result.surface
        yield tables | {
            FITTED: FITTED.frame([("lle", system.category, family, "", *file)]),
            SYSTEM_FITS: SYSTEM_FITS.frame([(system.paper.name, system.name, family, rmsd_pct, result.surface, path)]),
        }
