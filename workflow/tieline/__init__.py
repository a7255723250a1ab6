"""Phase equilibria of oils, biodiesel, alcohols and water: data, models and refits."""

from importlib import import_module
from typing import Any

from tieline.diagnostics import Diagnostic, OutOfRangeWarning, TielineWarning
from tieline.errors import InputError, NotCovered, TielineError, UnknownCompound

__version__ = "0.1.0"
DEFAULT_MODEL = "consensus"

# Loaded on first use, so that the command line and the Snakefile start without numba or RDKit.
_MODULE_OF = {
    "mixture": "tieline.interface.mixture",
    "Mixture": "tieline.interface.mixture",
    "material": "tieline.compounds.materials",
    "cloud_point": "tieline.equilibrium.solid.cloud_point",
    "density": "tieline.interface.fuels",
    "viscosity": "tieline.interface.fuels",
    "ester_constants": "tieline.interface.fuels",
    "fuel_properties": "tieline.interface.fuel_summary",
    "fit_vtf": "tieline.properties.vtf",
    "search": "tieline.pipeline.search",
    "load_model": "tieline.models.registry",
}

__all__ = ["InputError", "NotCovered", "TielineError", "UnknownCompound", *_MODULE_OF]
__all__ += ["DEFAULT_MODEL", "Diagnostic", "OutOfRangeWarning", "TielineWarning"]


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'tieline' has no attribute {name!r}")
    return getattr(import_module(_MODULE_OF[name]), name)
