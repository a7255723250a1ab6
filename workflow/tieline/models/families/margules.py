"""The asymmetric Margules model."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from tieline.compounds.materials import Material
from tieline.models.component_model import ComponentModel
from tieline.models.model import Binding, Kernel, Packer


def prepare(packed: Any, temperature_k: float, state: Any) -> None:
    n = int(packed[0])
    state[0] = n
    for k in range(n * n):
        state[1 + k] = packed[1 + k] / temperature_k + packed[1 + n * n + k] + packed[1 + 2 * n * n + k] * temperature_k


def evaluate(state: Any, x: Any, ln_gamma: Any, jacobian: Any, wanted: int) -> None:
    # Where the fractions sum to 1, the sum over triples folds into the even and the odd part of each pair.
    n = int(state[0])
    shift = 0.0
    for i in range(n):
        slope = 0.0
        for j in range(n):
            even = (state[1 + i * n + j] + state[1 + j * n + i]) / 2
            odd = state[1 + i * n + j] - even
            slope += x[j] * (even + odd * (x[j] - 2 * x[i]))
            shift += x[i] * x[j] * (even / 2 + odd * x[j])
        ln_gamma[i] = slope
        shift -= x[i] * slope
    for i in range(n):
        ln_gamma[i] += shift
    if not wanted:
        return
    row, whole = 1 + n * n, 0.0
    for i in range(n):
        own = 0.0
        for j in range(n):
            even = (state[1 + i * n + j] + state[1 + j * n + i]) / 2
            odd = state[1 + i * n + j] - even
            jacobian[i * n + j] = even + 2 * odd * (x[j] - x[i])
            own -= 2 * odd * x[j]
        jacobian[i * n + i] = own
        state[row + i] = 0.0
        for j in range(n):
            state[row + i] += jacobian[i * n + j] * x[j]
        whole += x[i] * state[row + i]
    for i in range(n):
        for j in range(n):
            jacobian[i * n + j] += whole - state[row + i] - state[row + j]


KERNEL = Kernel(prepare, evaluate)


@dataclass(frozen=True, eq=False)
class Margules(ComponentModel):
    """Three-suffix Margules model without a ternary constant (Rocha 2011, section 3.6).

    gE/RT = sum_{i != j} A_ij x_i x_j^2 + sum_{i<j<k} x_i x_j x_k (A_ij + A_ji + A_ik + A_ki + A_jk + A_kj) / 2
    A_ij = (a_ij + b_ij T + c_ij T^2) / T, with a in K, c in 1/K and T in K

    A_ij is ln gamma of i infinitely dilute in j.
    """

    family: ClassVar[str] = "margules"

    def pair(self, first: str, second: str) -> tuple[str, str]:
        """The direction whose parameters give A of `first` in `second`."""
        return first, second

    def bind(self, materials: Sequence[Material]) -> Binding:
        owners, n = self.owners(materials), len(materials)
        packer = Packer(self)
        packer.constants([n])
        for coefficient in self.pair_coefficients:
            for first, second in ((first, second) for first in owners for second in owners):
                if first == second:
                    packer.constants([0.0])
                else:
                    packer.parameter((coefficient, *self.pair(first, second)))
        return packer.binding(KERNEL, n, 1 + n * n + n)


FAMILY = Margules
