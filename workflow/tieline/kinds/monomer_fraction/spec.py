"""Monomer fractions, of each system's first component."""

from typing import ClassVar

from pydantic import Field, PositiveFloat

from tieline.data.kinds import FitJob, KindSpec, Metric, Quantity
from tieline.fitting.settings import Loss, Regularisation, Validated
from tieline.settings import Settings

RMS = Metric("rms_fraction", "RMS error in the monomer fraction", 2)


class AssociationSettings(Validated):
    key: ClassVar[str] = "monomer_fraction.refit"

    models: tuple[str, ...] = ("a-unifac",)
    regularisation: Regularisation = (1e-8,)
    loss: Loss = "linear"
    iterations: int = Field(default=200, ge=0)
    tolerance: PositiveFloat = 1e-9


class MonomerSettings(Settings):
    models: tuple[str, ...] = ("a-unifac",)
    refit: AssociationSettings = AssociationSettings()


SPEC = KindSpec(
    "monomer_fraction",
    "Monomer fractions",
    "points",
    (RMS,),
    section="monomer_fraction",
    settings=MonomerSettings,
    fit_jobs=lambda settings, categories: (
        [FitJob("all", ("monomer_fraction",), slow=False)] * bool(settings.refit.models)
    ),
    value=Quantity("", (1e-12, 1.0), "monomer fraction", 1.0, "monomer fraction", {"": 1.0}),
    solute_first=True,
    of_activity_models=False,
)
