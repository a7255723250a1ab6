"""Wilson's model."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import exp, log
from typing import Any, ClassVar

import numpy as np

from tieline.compounds.materials import Material
from tieline.errors import InputError, NotCovered
from tieline.models.component_model import ComponentModel
from tieline.models.model import Binding, Kernel, Packer


def prepare(packed: Any, temperature_k: float, state: Any) -> None:
    n = int(packed[0])
    state[0] = n
    for k in range(n * n):
        energy = packed[1 + k] / temperature_k + packed[1 + n * n + k] + packed[1 + 2 * n * n + k] * temperature_k
        state[1 + k] = packed[1 + 3 * n * n + k] * exp(-energy)


def evaluate(state: Any, x: Any, ln_gamma: Any, jacobian: Any, wanted: int) -> None:
    n = int(state[0])
    h = 1 + n * n
    for i in range(n):
        s = 0.0
        for j in range(n):
            s += x[j] * state[1 + i * n + j]
        ln_gamma[i] = 1.0 - log(s)
        for j in range(n):
            state[h + i * n + j] = state[1 + i * n + j] / s
    for i in range(n):
        for k in range(n):
            ln_gamma[i] -= x[k] * state[h + k * n + i]
    for i in range(n if wanted else 0):
        for j in range(i + 1):
            total = 1.0 - state[h + i * n + j] - state[h + j * n + i]
            for k in range(n):
                total += x[k] * state[h + k * n + i] * state[h + k * n + j]
            jacobian[i * n + j] = jacobian[j * n + i] = total


KERNEL = Kernel(prepare, evaluate)


def energy_k(lambda_ij: Any, volume_ratio: Any, temperature_k: Any) -> Any:
    """a_ij = -T ln(Lambda_ij V_i / V_j) in K, or times R in J/mol (Rocha 2011, equation 5.4.5).

    `volume_ratio` is V_i / V_j. As a pair's `a`, with the components' `volume`, it gives that Lambda at that T.
    """
    return -temperature_k * np.log(lambda_ij * volume_ratio)


@dataclass(frozen=True, eq=False)
class Wilson(ComponentModel):
    """Wilson (1964). It never splits a liquid.

    ln gamma_i = 1 - ln S_i - sum_k x_k L_ki / S_k,  S_i = sum_j x_j L_ij
    L_ij = lambda_ij (V_j / V_i) exp(-(a_ij + b_ij T + c_ij T^2) / T), with a in K, c in 1/K and T in K

    `lambda` is 1 unless it is given. V is a component's `volume` in any one unit, given for all components or none.
    """

    family: ClassVar[str] = "wilson"
    pair_coefficients: ClassVar[tuple[str, ...]] = ("a", "b", "c", "lambda")
    raw_coefficients: ClassVar[tuple[str, ...]] = ("b",)
    component_coefficients: ClassVar[tuple[str, ...]] = ("volume",)

    def bind(self, materials: Sequence[Material]) -> Binding:
        owners, n = self.owners(materials), len(materials)
        packer = Packer(self)
        packer.constants([n])
        for coefficient in "abc":
            packer.pairs(coefficient, owners)
        lacking = [owner for owner in owners if ("volume", owner) not in self.values]
        if lacking and any(key[0] == "volume" for key in self.values):
            raise NotCovered(f"{self.name} gives volumes, but none for {', '.join(lacking)}")
        volume = {owner: self.values.get(("volume", owner), 1.0) for owner in owners}
        factors = [self.values.get(("lambda", i, j), 1.0) * volume[j] / volume[i] for i in owners for j in owners]
        if min(factors) <= 0:
            raise InputError(f"{self.name} has a lambda that is not positive")
        packer.constants(factors)
        return packer.binding(KERNEL, n, 1 + 2 * n * n)


FAMILY = Wilson
