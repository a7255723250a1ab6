"""The prior of `consensus`: the five numbers of every pair of compounds are jointly Gaussian about 0.

Two molecules are alike by  k = exp(-a d_main^2 - b d_sub^2 - c (ln q_i - ln q_k)^2),  where d is the distance between
the square roots of their surface fractions, by main group and by subgroup, and q is a molecule's surface. Two pairs
covary by  k(i, k) k(j, l) + k(i, l) k(j, k),  with a minus for a number that changes sign with the order of the pair.
So a measured pair follows its data, an unmeasured one its homologues, and one unlike all others the base.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from tieline.arrays import Floats, Integers
from tieline.models.group_model import GroupModel

NUMBERS = "A", "B", "C", "A slope", "B slope"
SIGN = np.array([1.0, -1.0, 1.0, 1.0, -1.0])  # when the two compounds change places
SIZE_EXPONENT = 0.6
_AMPLITUDE = np.array([1.0, 0.6, 0.35, 2.0, 1.0])
# Standard deviations: of a wide and of a narrow likeness, each with its (a, b, c), and of a pair by itself.
_SHARED = (0.25, (1.5, 0.5, 0.5)), (0.15, (3.0, 5.0, 4.0))
OWN = 0.08
_VARIANCES = np.array([deviation**2 for deviation, _ in _SHARED])


class Surfaces(NamedTuple):
    """Of some molecules: the square roots of their surface fractions, and their surfaces q."""

    by_main: Floats
    by_subgroup: Floats
    q: Floats

    @classmethod
    def of(cls, groups: Sequence[Mapping[str, float]], table: GroupModel) -> Self:
        """From subgroup counts, with the published Q of `table`."""
        column = {name: place for place, name in enumerate(table.main_of)}
        areas = np.zeros((len(groups), len(column)))
        for row, counts in zip(areas, groups, strict=True):
            row[[column[name] for name in counts]] = [count * table.values["Q", name] for name, count in counts.items()]
        main = np.unique(list(table.main_of.values()), return_inverse=True)[1]
        fractions = areas / areas.sum(axis=1, keepdims=True)
        return cls(np.sqrt(fractions @ np.eye(main.max() + 1)[main]), np.sqrt(fractions), areas.sum(axis=1))

    def likeness(self, others: "Surfaces") -> Floats:
        """(2, own, others): wide and narrow, from 0 to 1."""
        squares = [2 - 2 * own @ theirs.T for own, theirs in zip(self[:2], others[:2], strict=True)]
        squares.append(np.log(self.q[:, None] / others.q) ** 2)
        return np.exp(-np.tensordot([weights for _, weights in _SHARED], squares, 1))


def unit(q_i: float, q_j: float) -> Floats:
    """What each of a pair's numbers is, in gE/RT, per unit of the prior."""
    return _AMPLITUDE / (q_i * q_j) ** (SIZE_EXPONENT / 2)


def covariance(surfaces: Surfaces, pairs: Integers, sign: float) -> NDArray[np.float32]:
    """(pairs, pairs), of one number. `pairs` (pairs, 2) are places among the surfaces.

    Single precision halves the time and memory, and what a pair has by itself keeps the matrix well conditioned.
    """
    found, (first, second) = np.diag(np.full(len(pairs), OWN**2, dtype=np.float32)), pairs.T
    for variance, alike in zip(_VARIANCES.tolist(), surfaces.likeness(surfaces).astype(np.float32), strict=True):
        of_first, of_second = alike[:, first], alike[:, second]
        for rows in np.array_split(np.arange(len(pairs)), 1 + len(pairs) // 100):  # to stay in the CPU's cache
            i, j = pairs[rows].T
            found[rows] += variance * (of_first[i] * of_second[j] + sign * of_second[i] * of_first[j])
    return found


def shared_mean(straight: Floats, crossed: Floats, weights: Floats) -> Floats:
    """(5,): a pair's posterior mean in units of the prior, but for what it has by itself.

    `straight` and `crossed` (2, pairs) are its likeness to the fitted pairs in either order. `weights` (pairs, 5) are
    their numbers times the inverse of their covariance.
    """
    return _VARIANCES @ straight @ weights + SIGN * (_VARIANCES @ crossed @ weights)
