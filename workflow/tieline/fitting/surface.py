"""What a fit by component predicts away from its data that cannot be right. Equal activities do not rule it out."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from tieline.data.records import normalised
from tieline.equilibrium.binary_gaps import splits
from tieline.equilibrium.flash import flash
from tieline.fitting.insolubility import too_soluble
from tieline.fitting.space import Components
from tieline.models.batch import Batch
from tieline.models.model import Floats, Model

_FEEDS = 400
_MOST_ISOTHERMS = 6
_SAME_ISOTHERM_K = 0.5


def ends(temperatures_k: Floats) -> list[float]:
    return sorted({float(temperatures_k.min()), float(temperatures_k.max())})


def isotherms(temperatures_k: Floats) -> list[float]:
    """The lowest and the highest, and then always the one that is farthest from those taken."""
    taken = set(ends(temperatures_k))
    while len(taken) < _MOST_ISOTHERMS:
        distance_k = np.abs(temperatures_k[:, None] - list(taken)).min(axis=1)
        if distance_k.max() < _SAME_ISOTHERM_K:
            break
        taken.add(float(temperatures_k[distance_k.argmax()]))
    return sorted(taken)


def random_feeds(mixture: Components, n_feeds: int, seed: int) -> Floats:
    """Mole fractions, spread evenly by mass and crowded a little towards the edges."""
    w = np.random.default_rng(seed).dirichlet(np.full(len(mixture), 0.7), n_feeds)
    return normalised(w / [one.molar_mass for one in mixture])


def _has_two_gaps(model: Model, pair: Components, temperatures_k: Sequence[float]) -> bool:
    x = normalised(np.column_stack([np.geomspace(1e-4, 1e4, 60), np.ones(60)]) / [one.molar_mass for one in pair])
    binding = model.bind(pair)
    found = (flash(Batch.single(binding, np.full(len(x), one)), x) for one in temperatures_k)
    return any(len(np.unique(np.log(split.x[split.n_phases == 2, 0, 0]).round(4))) > 1 for split in found)


def surface_faults(
    model: Model,
    mixture: Components,
    mixing: Sequence[Components],
    temperatures_k: Floats,
    insoluble: Sequence[Components] = (),
) -> str:
    """Empty if there is none. The pairs in `mixing` must not split, and those in `insoluble` must, widely."""
    checked_k, z, binding = isotherms(temperatures_k), random_feeds(mixture, _FEEDS, 0), model.bind(mixture)
    faults = [f"{pair[0].name} + {pair[1].name} split" for pair in mixing if splits(model, pair, checked_k)]
    faults += too_soluble(model, insoluble, checked_k)
    share, worst_k = max(
        (np.isin(flash(Batch.single(binding, np.full(len(z), one)), z).n_phases, (0, 3)).mean(), one)
        for one in checked_k
    )
    if share:
        faults.append(f"three or more liquids form in {100 * share:.2g} % of compositions at {worst_k:g} K")
    for pair in combinations(mixture, 2):
        if _has_two_gaps(model, pair, checked_k):
            faults.append(f"{pair[0].name} + {pair[1].name} have two separate gaps")
    return "; ".join(faults)
