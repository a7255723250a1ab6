"""The results for excess enthalpies. docs/tables.md describes their columns."""

import numpy as np

from tieline.data.table import NUMBER, NUMBERS, OPTIONAL_NUMBER, TEXT, Table, one_of
from tieline.data.tables import SPLIT, predictions_table, scores_table
from tieline.kinds.excess_enthalpy.spec import MEAN_ERROR, RELATIVE_ERROR

CURVE_X = ((1 - np.cos(np.linspace(0, np.pi, 15))) / 2).round(3)

PREDICTIONS = predictions_table(
    "excess_enthalpy",
    {"status": one_of("ok", "not_covered", "compressed", "no_solution"), "T_K": NUMBER, "x": NUMBERS}
    | {"HE_J_mol": NUMBER, "HE_calc_J_mol": OPTIONAL_NUMBER},
)
SCORES = scores_table("excess_enthalpy", {MEAN_ERROR.name: NUMBER, RELATIVE_ERROR.name: NUMBER})
# A row for each isotherm of a binary, with HE at each of CURVE_X.
CURVES = Table(
    "excess_enthalpy_curves",
    {"paper": TEXT, "system": TEXT, "model": TEXT, "split": SPLIT, "T_K": NUMBER, "HE_calc_J_mol": NUMBERS},
    order=("paper", "system", "model", "split", "T_K"),
)
