"""The results for vapour-liquid points and infinite dilution. docs/vle.md describes their columns."""

from tieline.data.table import COUNT, FLAG, NUMBER, NUMBERS, OPTIONAL_NUMBER, TEXT, Table, one_of
from tieline.data.tables.common import ERRORS, KIND, SPLIT

# The model of a point that no model can answer. Such a point has this one row, not one for each model.
ANY_MODEL = "any"
STATUSES = ("ok", "split", "not_covered", "no_solution")
UNANSWERED = ("pure", "flagged", "no_vapour_pressure", "supercritical", "high_pressure")
_POINT = {"paper": TEXT, "system": TEXT, "point": COUNT, "category": TEXT, "fatty": FLAG, "model": TEXT, "split": SPLIT}
_ORIGIN = {"file": TEXT, "row": COUNT, "reason": TEXT}
_ORDER = ("paper", "system", "model", "split", "point")
_SCORE = {"category": TEXT, "fatty": FLAG, "model": TEXT, "split": SPLIT, "n_papers": COUNT, "n_points": COUNT}

PREDICTIONS = Table(
    "vle_predictions",
    {**_POINT, "status": one_of(*STATUSES, *UNANSWERED), "scored": FLAG, "T_K": NUMBER, "P_Pa": NUMBER}
    | {"T_calc_K": OPTIONAL_NUMBER, "P_calc_Pa": OPTIONAL_NUMBER, "x": NUMBERS, "y": NUMBERS, "y_calc": NUMBERS}
    | _ORIGIN
    | {"y1_calc_at_P": OPTIONAL_NUMBER},
    order=_ORDER,
    added=("y1_calc_at_P",),
)
DILUTE_PREDICTIONS = Table(
    "gamma_inf_predictions",
    {**_POINT, "status": one_of("ok", "not_covered", "no_solution"), "T_K": NUMBER}
    | {"ln_gamma": NUMBER, "ln_gamma_calc": OPTIONAL_NUMBER, **_ORIGIN},
    order=_ORDER,
)
VAPOUR_PRESSURES = Table(
    "vapour_pressures",
    {"paper": TEXT, "system": TEXT, "component": TEXT, "source": TEXT, "n_own_points": COUNT}
    | {"extrapolated_K": OPTIONAL_NUMBER},
    order=("paper", "system"),
)
SCORES = Table(
    "vle_scores",
    _SCORE | dict.fromkeys(("dp_pct", "dp_bar", "dt_k", "dy", "ln_gamma", "split_pct"), OPTIONAL_NUMBER),
    order=("category", "fatty", "model", "split"),
)
DILUTE_SCORES = Table("gamma_inf_scores", _SCORE | {"ln_gamma_inf": NUMBER}, order=SCORES.order)
# Apart from `system_errors`, so that a fit to other kinds of data takes no part in a kind's own ranking.
JOINT_ERRORS = Table("joint_errors", {**ERRORS.columns, "fitted_to": TEXT}, order=(*ERRORS.order, "fitted_to"))
JOINT_SCORES = Table(
    "joint_scores",
    {"model": TEXT, "fitted_to": TEXT, "kind": KIND, "metric": TEXT, "split": SPLIT, "n_papers": COUNT}
    | {"n_points": COUNT, "base_value": NUMBER, "value": NUMBER},
    order=("model", "kind", "split", "fitted_to"),
)
