"""The compositions that boil unchanged, of two or three components, with one liquid or more."""

from collections.abc import Callable
from itertools import combinations

import numpy as np

from tieline.arrays import Floats
from tieline.equilibrium.saturation import Points
from tieline.errors import NotCovered

Boil = Callable[[Floats], Points]
_BINARY_GRID = np.concatenate([[0.0], 1 / (1 + np.exp(-np.linspace(-9, 9, 91))), [1.0]])
_STEP = 1e-5


def _embedded(fractions: Floats, members: tuple[int, ...], n: int) -> Floats:
    x = np.zeros((len(fractions), n))
    x[:, members] = fractions
    return x


def _binary(boil: Boil, pair: tuple[int, ...], n: int) -> Floats:
    def ln_alpha(first: Floats) -> Floats:
        ln_k = boil(_embedded(np.column_stack([first, 1 - first]), pair, n)).ln_k
        return ln_k[:, pair[0]] - ln_k[:, pair[1]]

    found, values = [], ln_alpha(_BINARY_GRID)
    known = np.flatnonzero(np.isfinite(values))
    if ((np.diff(known) > 1) & (values[known[:-1]] * values[known[1:]] < 0)).any():
        raise NotCovered("An azeotrope lies among liquids that have no bubble point there, as near a critical point")
    for k in np.flatnonzero((values[:-1] * values[1:] < 0) & (np.abs(np.diff(values)) > 1e-9)):
        grid, own = _BINARY_GRID[k : k + 2], values[k : k + 2]
        for _ in range(4):
            finer = np.linspace(grid[0], grid[1], 17)
            inside = np.concatenate([own[:1], ln_alpha(finer[1:-1]), own[1:]])
            change = int(np.argmax(inside[:-1] * inside[1:] <= 0))
            grid, own = finer[change : change + 2], inside[change : change + 2]
        found.append(grid[0] + (grid[1] - grid[0]) * own[0] / (own[0] - own[1]))
    first = np.array(found)
    first = first[np.isfinite(first)]
    return _embedded(np.column_stack([first, 1 - first]), pair, n)


def _ternary(boil: Boil, members: tuple[int, ...], n: int) -> Floats:
    """Newton's method on ln(K_i / K_last) in ln(x_i / x_last), from a lattice of starts."""

    def composition(ratios: Floats) -> Floats:
        amounts = np.exp(np.column_stack([ratios, np.zeros(len(ratios))]))
        return _embedded(amounts / amounts.sum(axis=1, keepdims=True), members, n)

    lattice = np.array([(i, j, 6 - i - j) for i in range(7) for j in range(7 - i)]) + 0.3
    ratios, found = np.log(lattice[:, :2] / lattice[:, 2:]), list[Floats]()
    for _ in range(40):
        if not len(ratios):
            break
        moved = ratios[:, None] + _STEP * np.array([[0, 0], [1, 0], [0, 1]])
        ln_k = boil(composition(moved.reshape(-1, 2))).ln_k[:, members].reshape(-1, 3, 3)
        error = ln_k[..., :2] - ln_k[..., 2:]
        done = np.abs(error[:, 0]).max(axis=1) < 1e-7
        for x in composition(ratios[done]):
            found += [] if any(np.abs(x - other).max() < 1e-4 for other in found) else [x]
        going = ~done & np.isfinite(error).all(axis=(1, 2)) & (np.abs(ratios).max(axis=1) < 12)
        ratios, error = ratios[going], error[going]
        step = -(np.linalg.pinv((error[:, 1:] - error[:, :1]).mT / _STEP) @ error[:, 0, :, None])[..., 0]
        ratios = ratios + step / np.maximum(np.abs(step).max(axis=1, keepdims=True), 1.0)
    return np.reshape(found, (-1, n))


def azeotropes(boil: Boil, n: int) -> Floats:
    """(k, n): those of every pair, then of every three. `boil` gives the bubble points of compositions (m, n)."""
    with np.errstate(invalid="ignore"):
        pairs = [_binary(boil, pair, n) for pair in combinations(range(n), 2)]
        return np.concatenate([np.empty((0, n)), *pairs, *(_ternary(boil, t, n) for t in combinations(range(n), 3))])
