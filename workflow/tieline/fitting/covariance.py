"""The covariance of the variables of a fit to one paper, from the scatter of its points."""

from typing import NamedTuple

import numpy as np

from tieline.arrays import Floats
from tieline.fitting.problem import Evaluation, Inequality


class Covariance(NamedTuple):
    matrix: Floats  # NaN if the points are too few to show their scatter
    from_data: Floats  # the share of each variable that the data fix, and not what holds it


def covariance(evaluation: Evaluation) -> Covariance:
    """H^-1 (G + P) H^-1 for a linear loss, with H = J'WJ + P, where P is the precision of all that holds the fit.

    G sums g g' over the points' gradients g (White 1980), so the errors within a tie line need not be independent,
    nor of a known size. It is scaled by m / (m - p), for m points and the p variables that they fix.
    """
    problem, k = evaluation.problem, evaluation.problem.size
    of_data, held, scatter, n_points = np.zeros((k, k)), problem.penalty_matrix.copy(), np.zeros((k, k)), 0
    for term, residuals, (local, columns) in zip(
        problem.terms, evaluation.residuals, evaluation.derivatives, strict=True
    ):
        if isinstance(term, Inequality):
            continue
        root, place = np.sqrt(term.weight)[:, None], columns[..., None] == np.arange(k)
        jacobian = root[..., None] * np.nan_to_num(local) @ place
        normal = np.einsum("mdi,mdj->ij", jacobian, jacobian)
        if term.constraint:
            held += normal
            continue
        gradients = np.einsum("md,mdi->mi", root * np.nan_to_num(residuals.value), jacobian)
        of_data, scatter = of_data + normal, scatter + gradients.T @ gradients
        n_points += int(np.count_nonzero(term.weight))
    inverse = np.linalg.pinv(of_data + held, hermitian=True)
    resolution = inverse @ of_data
    freedom = n_points - resolution.trace()
    factor = n_points / freedom if freedom >= 1 else np.nan
    return Covariance(inverse @ (factor * scatter + held) @ inverse, resolution.diagonal().clip(0, 1))
