"""Many calculations, on one mixture or on many, laid out for one call of a compiled kernel."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from tieline.arrays import Floats, Integers
from tieline.compiled import call_evaluate, call_prepare, entry
from tieline.models.model import Binding


@dataclass(frozen=True)
class Batch:
    """Row r is a mixture of `n_components[r]` components whose numbers start at `packed[offset[r]]`.

    Compositions are padded with zeros to the widest mixture. Rows that follow each other with the same mixture and
    temperature share one `prepare`.
    """

    prepare: int  # the addresses of the model's kernel
    evaluate: int
    state_size: int
    packed: Floats
    offset: Integers
    n_components: Integers
    temperature_k: Floats

    @classmethod
    def of(cls, bindings: Sequence[Binding], mixture_of_row: Any, temperature_k: Any) -> Self:
        """All bindings must come from one model."""
        starts = np.cumsum([0, *(len(binding.packed) for binding in bindings[:-1])])
        return cls(
            *bindings[0].kernel.addresses,
            max(binding.state_size for binding in bindings),
            np.concatenate([binding.packed for binding in bindings]),
            starts[mixture_of_row],
            np.array([binding.n_components for binding in bindings])[mixture_of_row],
            np.array(temperature_k, dtype=float),
        )

    @classmethod
    def single(cls, binding: Binding, temperature_k: Floats) -> Self:
        m = len(temperature_k)
        rows = (
            np.zeros(m, dtype=np.int64),
            np.array([binding.n_components]).repeat(m),
            np.array(temperature_k, dtype=float),
        )
        return cls(*binding.kernel.addresses, binding.state_size, binding.packed, *rows)

    def __len__(self) -> int:
        return len(self.offset)

    def take(self, rows: Any) -> Self:
        return replace(
            self, offset=self.offset[rows], n_components=self.n_components[rows], temperature_k=self.temperature_k[rows]
        )

    @property
    def arguments(self) -> tuple[Any, ...]:
        """The fields in order, as the kernels take them: with memory for a state in place of its size."""
        fields = self.packed, self.offset, self.n_components, self.temperature_k
        return self.prepare, self.evaluate, np.empty(self.state_size), *fields

    def ln_gamma(self, x: Floats) -> Floats:
        """For mole fractions (m, n), or (m, phases, n)."""
        return self._evaluate(x, False)[0]

    def ln_gamma_and_jacobian(self, x: Floats) -> tuple[Floats, Floats]:
        """Also N d(ln gamma_i)/d(n_j), with one more axis of length n."""
        return self._evaluate(x, True)

    def _evaluate(self, x: Floats, wanted: bool) -> tuple[Floats, Floats]:
        points = np.array(x if x.ndim == 3 else x[:, None], dtype=float, order="C")
        ln_gamma, jacobian = np.zeros(points.shape), np.zeros((*points.shape, x.shape[-1] if wanted else 0))
        scratch = np.empty(x.shape[-1] ** 2)
        _evaluate_rows(*self.arguments, points, ln_gamma, jacobian, scratch, int(wanted))
        return ln_gamma.reshape(x.shape), jacobian.reshape(*x.shape, jacobian.shape[-1])


@entry
def _evaluate_rows(
    prepare: int,
    evaluate: int,
    state: Floats,
    packed: Floats,
    offset: Integers,
    n_components: Integers,
    temperature_k: Floats,
    x: Floats,
    ln_gamma: Floats,
    jacobian: Floats,
    flat: Floats,
    wanted: int,
) -> None:
    for row in range(len(offset)):
        if row == 0 or offset[row] != offset[row - 1] or temperature_k[row] != temperature_k[row - 1]:
            call_prepare(prepare, packed[offset[row] :].ctypes.data, temperature_k[row], state.ctypes.data)
        n = n_components[row]
        for p in range(x.shape[1]):
            into = ln_gamma[row, p].ctypes.data
            call_evaluate(evaluate, state.ctypes.data, x[row, p].ctypes.data, into, flat.ctypes.data, wanted)
            for i in range(n if wanted else 0):
                for j in range(n):
                    jacobian[row, p, i, j] = flat[i * n + j]
