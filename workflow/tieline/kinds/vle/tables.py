"""The results for vapour-liquid points. docs/tables.md describes their columns."""

from tieline.data.table import COUNT, FLAG, NUMBER, NUMBERS, OPTIONAL_NUMBER, TEXT, Table, one_of
from tieline.data.tables import ERRORS, KIND, SPLIT, predictions_table, scores_table
from tieline.kinds.vle.spec import SPEC

STATUSES = ("ok", "split", "not_covered", "no_solution")
UNANSWERED = ("pure", "flagged", "no_vapour_pressure", "supercritical", "high_pressure")

PREDICTIONS = predictions_table(
    "vle",
    {"status": one_of(*STATUSES, *UNANSWERED), "scored": FLAG, "T_K": NUMBER, "P_Pa": NUMBER}
    | {"T_calc_K": OPTIONAL_NUMBER, "P_calc_Pa": OPTIONAL_NUMBER, "x": NUMBERS, "y": NUMBERS, "y_calc": NUMBERS}
    | {"y1_calc_at_P": OPTIONAL_NUMBER},
    added=("y1_calc_at_P",),
)
# Further bubble points along a binary's isotherms and isobars, which `data_set` counts in the order of the diagrams.
CURVES = Table(
    "vle_curves",
    {"paper": TEXT, "system": TEXT, "model": TEXT, "split": SPLIT, "data_set": COUNT, "x1": NUMBER}
    | dict.fromkeys(("y1", "T_K", "P_Pa"), OPTIONAL_NUMBER),
    order=("paper", "system", "model", "split"),
)
VAPOUR_PRESSURES = Table(
    "vapour_pressures",
    {"paper": TEXT, "system": TEXT, "component": TEXT, "source": TEXT, "n_own_points": COUNT}
    | {"extrapolated_K": OPTIONAL_NUMBER},
    order=("paper", "system"),
)
SCORES = scores_table("vle", {metric.name: OPTIONAL_NUMBER for metric in SPEC.metrics})
# Apart from `system_errors`, so that a fit to other kinds of data takes no part in a kind's own ranking.
JOINT_ERRORS = Table("joint_errors", {**ERRORS.columns, "fitted_to": TEXT}, order=(*ERRORS.order, "fitted_to"))
JOINT_SCORES = Table(
    "joint_scores",
    {"model": TEXT, "fitted_to": TEXT, "kind": KIND, "metric": TEXT, "split": SPLIT, "n_papers": COUNT}
    | {"n_points": COUNT, "base_value": NUMBER, "value": NUMBER},
    order=("model", "kind", "split", "fitted_to"),
)
