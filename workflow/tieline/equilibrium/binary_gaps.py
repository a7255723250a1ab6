"""Whether two components split at any composition, from the slope of ln(a1 / a2) in ln(x1 / x2)."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

import numpy as np

from tieline.arrays import Floats
from tieline.compounds.materials import Material
from tieline.errors import NotCovered
from tieline.models.batch import Batch
from tieline.models.model import Model

Pair = tuple[Material, ...]
FINE_STEPS = 300
_WIDE_GAP = -1.3  # published sets reach about this for pairs that really mix, such as tert-butanol + water


def ratio_grid(pairs: Sequence[Pair], n_steps: int) -> Floats:
    """(pairs, n_steps + 1, 2): even steps in ln(x1 / x2), around equal masses."""
    middle = np.log([[second.molar_mass / first.molar_mass] for first, second in pairs])
    return of_ratios(np.exp(middle + np.linspace(-5.0, 5.0, n_steps + 1)))


def of_ratios(ratio: Floats) -> Floats:
    """Mole fractions from x1 / x2."""
    return np.stack([ratio, np.ones_like(ratio)], axis=-1) / (1 + ratio[..., None])


def excess_slope(x: Floats, ln_gamma: Floats) -> Floats:
    """For ln gamma, or its derivatives, on a `ratio_grid`: 0 in an ideal solution, and -1 where a split begins."""
    step = np.log(x[0, 1, 0] / x[0, 1, 1]) - np.log(x[0, 0, 0] / x[0, 0, 1])
    return np.diff(ln_gamma[:, :, 0] - ln_gamma[:, :, 1], axis=1) / step


def _least_excess_slope(model: Model, pair: Pair, temperatures_k: Iterable[float]) -> float:
    temperature_k = np.array(list(temperatures_k))
    x = np.repeat(ratio_grid([pair], FINE_STEPS), len(temperature_k), axis=0)
    slope = excess_slope(x, Batch.single(model.bind(pair), temperature_k).ln_gamma(x))
    return float(np.fmin.reduce(slope, axis=None))


def splits(model: Model, pair: Pair, temperatures_k: Iterable[float]) -> bool:
    """Whether the binary is unstable anywhere, on a grid far finer than that of a fit's constraint."""
    return _least_excess_slope(model, pair, temperatures_k) < -1


def _covered_where(holds: Callable[[Pair], bool], pairs: Iterable[Pair]) -> list[Pair]:
    found = []
    for pair in pairs:
        with suppress(NotCovered):
            found += [pair] if holds(pair) else []
    return found


def widely_split(model: Model, pairs: Iterable[Pair], temperature_k: float) -> list[Pair]:
    """Those that it covers, and that are well past the start of a split."""
    return _covered_where(lambda pair: _least_excess_slope(model, pair, [temperature_k]) < _WIDE_GAP, pairs)


def mixing_pairs(model: Model, pairs: Iterable[Pair], temperatures_k: Sequence[float]) -> list[Pair]:
    """Those that it covers and does not split."""
    return _covered_where(lambda pair: not splits(model, pair, temperatures_k), pairs)
