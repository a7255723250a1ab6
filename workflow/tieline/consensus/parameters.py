"""What the fit of `consensus` moves, and its prior."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack

from tieline.arrays import Floats, Integers
from tieline.compounds.materials import Material
from tieline.models.families.consensus import Consensus
from tieline.models.families.unifac import Unifac
from tieline.models.model import Key, Variable
from tieline.models.pair_posterior import Molecule, Posterior, pair_key, surfaces_of
from tieline.models.pair_prior import NUMBERS, OWN, SIGN, covariance

# The base's groups that are refitted: those of oils, their solvents and water, which have the most data by far.
REFITTED_GROUPS = frozenset({"CH2", "C=C", "OH", "CH3OH", "H2O", "CCOO", "COOH"})
# The prior's standard deviation of each kind of their variables, in its unit.
BASE_DEVIATIONS = {"energy": 0.3, "slope": 0.15, "R": 0.5, "Q": 0.5, "exponent": 0.5}
Precision = dict[float, NDArray[np.float32]]  # by the SIGN of the numbers that it is for
_BLOCK = 500


@dataclass(frozen=True, eq=False)
class Untrained(Consensus):
    """The published base without any correction. Its variables are the base's and every pair's."""

    scalable: ClassVar[Mapping[str, tuple[float, float, float]]] = Unifac.scalable

    def variables(self, keys: Iterable[Key]) -> list[Variable]:
        keys = set(keys)
        of_base = Unifac.variables(self, (key for key in keys if key[0] not in NUMBERS))
        found = [
            one
            for one in of_base
            if {self.main_of.get(name, name) if len(one.owners) == 1 else name for name in one.owners}
            <= REFITTED_GROUPS
        ]
        for pair in sorted(key[1] for key in keys if key[0] == NUMBERS[0]):
            units = zip(NUMBERS, self._met[pair][1].unit.tolist(), strict=True)
            found += [Variable(name, (pair,), (((name, pair), unit),)) for name, unit in units]
        return found


def untrained() -> Untrained:
    return Untrained("consensus").configured({"scale_ch2": True})


def pairs_of(model: Consensus, mixture: Sequence[Material]) -> list[str]:
    return sorted({pair_key(*pair) for pair in combinations(model.molecules(mixture), 2)})


def extended(posterior: Posterior, keys: Iterable[str], named: Mapping[str, tuple[Molecule, str]]) -> Posterior:
    """With these pairs too, at the numbers that it gives them. `named` has their molecules by key."""
    named = {**named, **{one.key: (one, name) for one, name in zip(posterior.molecules, posterior.names, strict=True)}}
    keys = sorted({*posterior.keys, *keys})
    place = {key: n for n, key in enumerate(sorted({one for key in keys for one in key.split("|")}))}
    molecules, names = [named[key][0] for key in place], [named[key][1] for key in place]
    pairs = np.array([[place[one] for one in key.split("|")] for key in keys], dtype=np.int64).reshape(-1, 2)
    numbers, weights = np.zeros((2, len(keys), 5))
    for row, key in enumerate(keys if posterior.keys else ()):
        if (own := posterior.place.get(key)) is None:
            estimate = posterior.estimate(*(molecules[one] for one in pairs[row]))
            numbers[row] = estimate.numbers / estimate.unit
        else:
            numbers[row], weights[row] = posterior.numbers[own], posterior.weights[own]
    return Posterior(
        molecules, names, pairs, numbers, weights, np.zeros(len(keys)), np.zeros(len(keys), dtype=np.int64)
    )


def precision_rows(posterior: Posterior, rows: Integers) -> Precision:
    """Some rows of the inverse of its pairs' covariance, in rising order."""
    found, surfaces = {}, surfaces_of(posterior.molecules)
    for sign in (1.0, -1.0):
        lower = lapack.spotrf(covariance(surfaces, posterior.pairs, sign).T, lower=1, overwrite_a=1)[0]
        if len(rows) == len(lower):
            found[sign] = lower = lapack.spotri(lower, lower=1, overwrite_c=1)[0]
            for first in range(0, len(lower), _BLOCK):  # in its place, since it is the largest thing in memory
                lower[:, first : first + _BLOCK] += np.triu(lower[first : first + _BLOCK].T, 1 - first)
        else:
            chosen = (np.arange(len(lower))[:, None] == rows).astype(np.float32)
            found[sign] = lapack.spotrs(lower, chosen, lower=1)[0].T
    return found


def times(precision: Precision, numbers: Floats) -> Floats:
    """(fits, rows, 5) times a Precision gives (fits, pairs, 5)."""
    found = np.empty((len(numbers), precision[1.0].shape[1], 5))
    for sign, matrix in precision.items():
        own = numbers[..., sign == SIGN].mT.astype(np.float32)
        found[..., sign == SIGN] = (own.reshape(-1, len(matrix)) @ matrix).reshape(*own.shape[:2], -1).mT
    return found


@dataclass(frozen=True)
class Prior:
    """A Gaussian for each of some fits, on a ParameterSpace of `Untrained`, whose pairs' variables come last."""

    centre: Floats  # (fits, variables)
    of_pairs: Precision
    further: Sequence[Any]  # for each fit, a sparse precision that adds to it

    @property
    def n_base(self) -> int:
        return self.centre.shape[1] - 5 * len(self.of_pairs[1.0])

    @property
    def like_dense(self) -> Floats:
        """A diagonal between the precision of a pair by itself and that with all that it shares."""
        return np.where(np.arange(self.centre.shape[1]) < self.n_base, 0.0, 0.25 / OWN**2)

    def dense(self, change: Floats) -> Floats:
        """`of_pairs` times each row."""
        found = times(self.of_pairs, change[:, self.n_base :].reshape(len(change), -1, 5))
        return np.pad(found.reshape(len(change), -1), ((0, 0), (self.n_base, 0)))

    def slope_and_cost(self, theta: Floats) -> tuple[Floats, Floats]:
        """Half the gradient (fits, variables), and the cost (fits,)."""
        change = theta - self.centre
        slope = self.dense(change) + [matrix @ own for matrix, own in zip(self.further, change, strict=True)]
        return slope, (slope * change).sum(axis=1)
