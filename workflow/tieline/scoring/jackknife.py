"""The intervals of a refit's variables, widened by how far they move in the fits of its folds.

Those fits are whole ones. Unlike a step from the full fit, they meet other minima, constraints and penalties.
"""

from __future__ import annotations

import numpy as np

from tieline.lazy import pd

_REFIT = ["kind", "category", "model"]
_VARIABLE = [*_REFIT, "variable"]
# Not Student's factor: this interval only ever widens another, and the two together cover more than either.
_STANDARD_ERRORS = 2.0


def _standard_errors(folds: pd.DataFrame) -> pd.Series:
    """By variable, sqrt((k - 1) / k * sum (change - mean)^2) over k folds. A fold without the variable adds nothing."""
    n_folds = folds.groupby(_REFIT)["fold"].transform("nunique")
    deviation = folds["change"] - folds.groupby(_VARIABLE)["change"].transform("mean")
    return folds.assign(square=(n_folds - 1) / n_folds * deviation**2).groupby(_VARIABLE)["square"].sum() ** 0.5


def widened(parameters: pd.DataFrame, round_changes: pd.DataFrame) -> pd.DataFrame:
    """The table `parameters`. A variable with too few papers for an interval stays as it is."""
    rows, is_fold = pd.MultiIndex.from_frame(parameters[_VARIABLE]), round_changes["fold"] != ""
    if not is_fold.any():
        return parameters
    error = _standard_errors(round_changes[is_fold]).reindex(rows, fill_value=0.0).to_numpy()
    full = round_changes[~is_fold].set_index(_VARIABLE).reindex(rows)
    lowest, highest, most_error = full[["lowest", "highest", "most_error"]].to_numpy(dtype=float).T
    change, low, high = parameters[["change", "low", "high"]].to_numpy(dtype=float).T
    return parameters.assign(
        low=np.minimum(low, np.maximum(change - _STANDARD_ERRORS * error, lowest)),
        high=np.maximum(high, np.minimum(change + _STANDARD_ERRORS * error, highest)),
        determined=parameters["determined"] & ((error < most_error) | np.isnan(low)),
    )
