"""The results for liquidus temperatures. docs/tables.md describes their columns."""

from tieline.data.table import COUNT, FLAG, FRACTION, NUMBER, NUMBERS, OPTIONAL_NUMBER, TEXT, Table, one_of
from tieline.data.tables import SPLIT, predictions_table, scores_table

HIGHEST_PA = 1e6  # up to which a liquidus counts as that at ambient pressure
STATUSES = ("solved", "two_liquids", "no_solution", "not_converged", "not_covered")
_SYSTEM = {"paper": TEXT, "system": TEXT}

PREDICTIONS = predictions_table(
    "sle", {"status": one_of(*STATUSES), "x": NUMBERS, "T_K": NUMBER, "T_calc_K": OPTIONAL_NUMBER, "solid": TEXT}
)
SCORES = scores_table("sle", {"rmsd_K": NUMBER, "mean_error_K": NUMBER, "n_unsolved": COUNT})
MELTING = Table(
    "sle_melting",
    {**_SYSTEM, "component": TEXT, "T_K": NUMBER, "enthalpy_J_per_mol": NUMBER}
    | {"T_source": TEXT, "enthalpy_source": TEXT},
    order=("paper", "system"),
)
FITS = Table(
    "sle_fits",
    {**_SYSTEM, "component_1": TEXT, "component_2": TEXT, "series": TEXT, "carbon_difference": OPTIONAL_NUMBER}
    | {"model": TEXT, "compound": TEXT, "n_points": COUNT}
    | dict.fromkeys(("A12_J_per_mol", "A21_J_per_mol", "lambda12", "lambda21", "dG_J_per_mol"), OPTIONAL_NUMBER)
    | {"sum_of_squares_K2": NUMBER, "rmsd_K": NUMBER, "leave_one_out_K": NUMBER}
    | {"ln_gamma_inf_1": NUMBER, "ln_gamma_inf_2": NUMBER}
    | {"liquid_splits": FLAG, "best_of_model": FLAG, "chosen": FLAG, "path": TEXT},
    order=("paper", "system", "model", "compound"),
)
INVARIANTS = Table(
    "sle_invariants",
    {**_SYSTEM, "model": TEXT, "kind": one_of("eutectic", "peritectic", "congruent", "monotectic"), "T_K": NUMBER}
    | {"x_1": FRACTION, "x": NUMBERS, "solids": TEXT},
    order=("paper", "system", "model"),
)
INTERACTIONS = Table(
    "sle_interactions",
    {**_SYSTEM, "component_1": TEXT, "component_2": TEXT, "model": TEXT, "chosen": FLAG}
    | {"ln_gamma_inf_1": NUMBER, "ln_gamma_inf_2": NUMBER}
    | dict.fromkeys(("volume_1_cm3_per_mol", "volume_2_cm3_per_mol"), OPTIONAL_NUMBER)
    | dict.fromkeys(("athermal_ln_gamma_inf_1", "athermal_ln_gamma_inf_2", "chi_1", "chi_2"), OPTIONAL_NUMBER)
    | dict.fromkeys(("T_min_K", "T_max_K", "a12_J_per_mol", "a21_J_per_mol"), OPTIONAL_NUMBER)
    | {"volume_source_1": TEXT, "volume_source_2": TEXT, "reason": TEXT},
    order=("paper", "system", "model"),
)
SETS = Table(
    "sle_sets",
    {**_SYSTEM, "model": TEXT, "split": SPLIT, "document": TEXT},
    order=("paper", "system", "model", "split"),
)
TRENDS = Table(
    "sle_trends",
    {"series": TEXT, "model": TEXT, "quantity": TEXT, "n_systems": COUNT}
    | {"slope_per_carbon": NUMBER, "intercept": NUMBER, "r2": OPTIONAL_NUMBER},
    order=("series", "model", "quantity"),
)
