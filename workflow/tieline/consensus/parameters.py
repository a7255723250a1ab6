"""What the fit of `consensus` moves, and its prior."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack

from tieline.arrays import Floats
from tieline.compounds.materials import Material
from tieline.fitting.space import ParameterSpace
from tieline.models.families.consensus import Consensus
from tieline.models.families.unifac import Unifac
from tieline.models.model import Key, Variable
from tieline.models.pair_posterior import surfaces_of
from tieline.models.pair_prior import NUMBERS, OWN, SIGN, covariance

# The base's groups that are refitted: those of oils, their solvents and water, which have the most data by far.
REFITTED_GROUPS = frozenset({"CH2", "C=C", "OH", "CH3OH", "H2O", "CCOO", "COOH"})
# The prior's standard deviation of each kind of their variables, in its unit.
BASE_DEVIATIONS = {"energy": 0.3, "slope": 0.15, "R": 0.5, "Q": 0.5, "exponent": 0.5}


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


class PairPrecision:
    """The inverse covariance of a ParameterSpace of `Untrained`, whose pairs' variables come last."""

    def __init__(self, space: ParameterSpace, materials: Iterable[Material]) -> None:
        assert isinstance(space.model, Consensus)
        materials = sorted(set(materials), key=lambda one: one.json)
        known = {
            molecule.key: (molecule, one.name)
            for molecule, one in zip(space.model.molecules(materials), materials, strict=True)
        }
        pairs = [one.owners[0].split("|") for one in space.variables if one.kind == NUMBERS[0]]
        place = {key: n for n, key in enumerate(sorted({key for pair in pairs for key in pair}))}
        self.molecules, self.names = [known[key][0] for key in place], [known[key][1] for key in place]
        self.pairs = np.array([[place[key] for key in pair] for pair in pairs])
        self._of_base = np.array(
            [BASE_DEVIATIONS[one.kind] ** -2 for one in space.variables if one.kind not in NUMBERS]
        )
        surfaces = surfaces_of(self.molecules)
        self._inverse = {sign: _inverse(covariance(surfaces, self.pairs, sign)) for sign in (1.0, -1.0)}
        # Between the variance of a pair by itself and that with all that it shares.
        self.diagonal = np.append(self._of_base, np.full(5 * len(pairs), 0.25 / OWN**2))

    def weights(self, theta: Floats) -> Floats:
        """(pairs, 5): the pairs' numbers times the inverse of their covariance."""
        numbers = theta[len(self._of_base) :].reshape(-1, 5)
        found = np.empty(numbers.shape)
        for sign, inverse in self._inverse.items():
            found[:, sign == SIGN] = (numbers[:, sign == SIGN].T.astype(np.float32) @ inverse).T
        return found

    def __matmul__(self, theta: Floats) -> Floats:
        return np.append(self._of_base * theta[: len(self._of_base)], self.weights(theta))


def _inverse(matrix: NDArray[np.float32]) -> NDArray[np.float32]:
    """Of a positive definite matrix, in its place."""
    lower = lapack.spotri(lapack.spotrf(matrix.T, lower=1, overwrite_a=1)[0], lower=1, overwrite_c=1)[0]
    lower += np.tril(lower, -1).T
    return lower
