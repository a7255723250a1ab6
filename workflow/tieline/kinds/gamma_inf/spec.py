"""Activity coefficients at infinite dilution. They share the config's section with vapour-liquid points."""

from collections.abc import Sequence

from tieline.data.kinds import FitJob, KindSpec, Metric, Quantity
from tieline.kinds.vle.settings import VleSettings

LN_GAMMA_INF = Metric("ln_gamma_inf", "mean error in ln gamma")


def _fit_jobs(settings: VleSettings, categories: Sequence[str]) -> list[FitJob]:
    """The fits are small, so one job makes those of all categories."""
    return [FitJob("categories", ("gamma_inf",), slow=False)] if settings.refit.chosen(categories) else []


SPEC = KindSpec(
    "gamma_inf",
    "Infinite dilution",
    "points",
    (LN_GAMMA_INF,),
    section="vle",
    settings=VleSettings,
    fit_jobs=_fit_jobs,
    position=3,
    value=Quantity("", (1e-30, 1e30), "gamma_inf({})"),
    uncertainties={"uncertainty": "{} in gamma"},
    least_components=2,
    solute_first=True,
)
