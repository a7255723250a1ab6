"""Gauss-Newton steps for tens of thousands of variables: a few of the base, and five for each pair.

A step solves (J'WJ + P) d = -(J'Wr + P theta) by conjugate gradients. The prior's precision P is dense, and is only
multiplied with, for all fits at once. A sparse factor of J'WJ plus a diagonal like P is the preconditioner.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from tieline.arrays import Floats, Integers
from tieline.compiled import entry
from tieline.fitting.problem import Evaluation

_MOST_CG_STEPS, _CG_TOLERANCE = 40, 1e-2


@entry
def _accumulate(
    value: Floats,
    weight: Floats,
    jacobian: Floats,
    columns: Integers,
    bounds: Integers,
    gradient: Floats,
    of_base: Floats,
    where: Integers,
    of_pairs: Floats,
    local: Floats,
) -> None:
    """Add J'Wr to `gradient`, and the upper triangle of J'WJ, with half its diagonal, to the rows `of_base` or else
    to the list `of_pairs`. The points between two `bounds` have the same columns, and add up first.
    """
    n_listed = 0
    for run in range(len(bounds) - 1):
        own, k = columns[bounds[run]], 0
        while k < len(own) and own[k] >= 0:
            k += 1
        for row in range(bounds[run], bounds[run + 1]):
            for r in range(value.shape[1]):
                slope = jacobian[row, r, :k]
                if weight[row, r] == 0.0 or not np.isfinite(slope.sum()):
                    continue
                for a in range(k):
                    scaled, into = weight[row, r] * slope[a], local[a]
                    gradient[own[a]] += scaled * value[row, r]
                    for b in range(k):
                        into[b] += scaled * slope[b]
        for a in range(k):
            local[a, a] /= 2
            for b in range(a, k):
                if own[a] < len(of_base):
                    of_base[own[a], own[b]] += local[a, b]
                else:
                    where[0, n_listed], where[1, n_listed], of_pairs[n_listed] = own[a], own[b], local[a, b]
                    n_listed += 1
            local[a, :k] = 0.0


def normal_equations(evaluation: Evaluation, n_base: int, places: Integers, size: int) -> tuple[Any, Floats]:
    """A sparse U with U + U' = J'WJ, and J'Wr, among `size` variables of which the evaluation has `places`."""
    own, of_base, listed = np.zeros(len(places)), np.zeros((n_base, len(places))), []
    for arrays in (one for one in evaluation.weighted() if len(one[0])):
        columns = arrays[3]
        bounds = np.flatnonzero(np.concatenate([[True], (columns[1:] != columns[:-1]).any(axis=1), [True]]))
        counts = (columns[bounds[:-1]] >= n_base).sum(axis=1)
        n_listed = int((counts * (counts + 1)).sum()) // 2
        listed.append((np.empty((2, n_listed), dtype=np.int64), np.empty(n_listed)))
        given = (np.require(one, requirements=["C", "W"]) for one in arrays)
        _accumulate(*given, bounds, own, of_base, *listed[-1], np.zeros((columns.shape[1],) * 2))
    listed.append((np.array(np.nonzero(of_base)), of_base[of_base != 0]))
    where, values = (np.concatenate(one, axis=-1) for one in zip(*listed, strict=True))
    gradient = np.zeros(size)
    gradient[places] = own
    return sparse.csc_array((values, tuple(places[where])), shape=(size, size)), gradient


def _dots(first: Floats, second: Floats) -> Floats:
    return (first * second).sum(axis=1, keepdims=True)


def _factor(matrix: Any, ordering: str) -> Any:
    return splu(sparse.csc_array(matrix), ordering, 0.0, relax=1, panel_size=1, options={"SymmetricMode": True})


def steps(matrices: Sequence[Any], dense: Callable[[Floats], Floats], like_dense: Floats, pull: Floats) -> Floats:
    """(fits, n): for each fit, the d with matrix d + dense(d) = pull. `like_dense` is a diagonal, 0 for the base."""
    n_base, near = int((like_dense == 0).sum()), [one + sparse.diags_array(like_dense) for one in matrices]
    # The base's rows are dense. They go last, since ordering them would take ten times as long as the factor.
    place = _factor(near[0][n_base:, n_base:], "MMD_AT_PLUS_A").perm_c
    order = np.append(n_base + np.argsort(place), np.arange(n_base))
    factors, back = [_factor(one[:, order][order], "NATURAL") for one in near], np.argsort(order)
    found, direction, left, size = np.zeros(pull.shape), np.zeros(pull.shape), pull.copy(), np.ones((len(pull), 1))
    for _ in range(_MOST_CG_STEPS):
        if not (fits := np.flatnonzero(_dots(left, left) > _CG_TOLERANCE**2 * _dots(pull, pull)).tolist()):
            break
        eased = np.array([factors[fit].solve(left[fit, order])[back] for fit in fits])
        before, size[fits] = size[fits], _dots(left[fits], eased)
        direction[fits] = along = eased + size[fits] / before * direction[fits]
        image = dense(along) + [matrices[fit] @ direction[fit] for fit in fits]
        length = size[fits] / _dots(along, image)
        found[fits] += length * along
        left[fits] -= length * image
    return found
