"""Guards that keep ln gamma in a binary above a floor."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from tieline.errors import NotCovered
from tieline.fitting.problem import Term, Wall
from tieline.fitting.space import Components, Space, Tunable
from tieline.interface.doubts import REFERENCE
from tieline.models.batch import Batch
from tieline.models.extremes import least_plausible
from tieline.models.model import Floats, Integers, Model
from tieline.models.registry import load_model

DILUTE = 1 - np.eye(2)
_STIFFNESS = 30.0
_ALLOWED = 1.0  # below the lower of the reference's ln gamma and 0; as much again below a floor is a fault


def own_ln_gamma(model: Model, pair: Components, temperatures_k: Sequence[float], x: Floats) -> Floats:
    """(temperatures, 2), of component k in the liquid x[k]."""
    batch = Batch.single(model.bind(pair), np.array(temperatures_k))
    return batch.ln_gamma(np.tile(x, (len(temperatures_k), 1, 1)))[:, [0, 1], [0, 1]]


@dataclass(frozen=True, eq=False)
class Floor(Wall):
    tunable: Tunable
    x: Floats  # (m, 2, 2)
    least: Floats  # (m, 2), of component k in liquid k

    @property
    def columns(self) -> Integers:
        return self.tunable.row_columns

    def breach(self, theta: Floats) -> Floats:
        return _STIFFNESS * (self.least - self.tunable.at(theta).ln_gamma(self.x)[:, [0, 1], [0, 1]])

    def breach_derivatives(self, theta: Floats, rows: Integers) -> Floats:
        return -_STIFFNESS * self.tunable.take(rows).ln_gamma_derivatives(theta, self.x[rows])[:, [0, 1], [0, 1]]


def floor_guard(
    space: Space, floors: dict[Components, tuple[Floats, Floats]], temperatures_k: Sequence[float]
) -> list[Term]:
    """Each pair has its two liquids (2, 2), and its floors (2,) or (temperatures, 2)."""
    if not floors:
        return []
    tunable, of_row = space.at_each(list(floors), temperatures_k)
    x = np.array([liquids for liquids, _ in floors.values()])[of_row]
    least = np.concatenate([np.broadcast_to(own, (len(temperatures_k), 2)) for _, own in floors.values()])
    return [Floor(np.full(len(of_row), "", dtype=object), np.ones(len(of_row)), tunable, x, least)]


def dilute_floors(
    pairs: Iterable[Components], temperatures_k: Sequence[float]
) -> dict[Components, tuple[Floats, Floats]]:
    """Tie lines fix only ratios of gamma, so a fit can buy a little with an attraction that no liquids have.

    NRTL has no term for size, and needs some such attraction for a fatty compound. There only the absurd is barred.
    """
    found = {}
    for pair in pairs:
        found[pair] = DILUTE, least_plausible(pair)[[0, 1], [1, 0]]
        if any("fatty" in one.classes for one in pair):
            continue
        with suppress(NotCovered):
            reference = own_ln_gamma(load_model(REFERENCE), pair, temperatures_k, DILUTE)
            found[pair] = DILUTE, np.minimum(reference, 0.0) - _ALLOWED
    return found


def too_attracted(model: Model, pairs: Iterable[Components], temperatures_k: Sequence[float]) -> list[str]:
    return [
        f"{pair[0].name} + {pair[1].name} attract each other far more than such liquids do"
        for pair, (x, least) in dilute_floors(pairs, temperatures_k).items()
        if (own_ln_gamma(model, pair, temperatures_k, x) < least - _ALLOWED).any()
    ]
