"""Vapour-liquid points: their metrics and their jobs."""

from collections.abc import Sequence

from tieline.data.kinds import FitJob, KindSpec, Metric
from tieline.kinds.vle.settings import VleSettings

DP = Metric("dp_pct", "mean error in P, %")
DP_BAR = Metric("dp_bar", "mean error in P, bar")
DT = Metric("dt_k", "mean error in T, K")
DY = Metric("dy", "mean error in y")
LN_GAMMA = Metric("ln_gamma", "mean error in ln gamma")
SPLIT = Metric("split_pct", "liquid splits, %")
JOINT = "joint.all"  # no category can have this name


def _fit_jobs(settings: VleSettings, categories: Sequence[str]) -> list[FitJob]:
    refits = [FitJob(name, ("vle",), name, slow=False) for name in settings.refit.chosen(categories)]
    return refits + [FitJob(JOINT, ("vle", "gamma_inf", "lle"), slow=False)] * bool(settings.joint.models)


SPEC = KindSpec(
    "vle",
    "Vapour-liquid",
    "points",
    (DP, DP_BAR, DT, DY, LN_GAMMA, SPLIT),
    section="vle",
    settings=VleSettings,
    fit_jobs=_fit_jobs,
    position=2,
    uncertainties={"u_T_K": "{} K", "u_P_Pa": "{} Pa", "u_x": "{} in x", "u_y": "{} in y"},
    has_vapour=True,
)
