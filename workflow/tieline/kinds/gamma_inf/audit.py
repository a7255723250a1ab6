"""A paper's ln gamma at infinite dilution, filed as gamma itself."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from tieline.arrays import Floats
from tieline.data.records import System
from tieline.errors import NotCovered
from tieline.models.batch import Batch
from tieline.models.registry import load_model
from tieline.quality.finding import Finding, about

MODEL = "dortmund2"
LEAST_MISS = 1.0  # in ln gamma
LEFT_AS_LOGARITHM = 0.25
_LEAST_SYSTEMS = 3


def findings(systems: Sequence[System]) -> Iterator[Finding]:
    """By paper, since the slip is in a table's heading, and the model may miss any one system by as much."""
    model, by_paper = load_model(MODEL), defaultdict[str, list[tuple[System, Floats]]](list)
    for system in (one for one in systems if all("ionic" not in material.classes for material in one.materials)):
        with suppress(NotCovered):
            ln_gamma = Batch.single(model.bind(system.materials), system.T_K).ln_gamma(system.x_I)[:, 0]
            by_paper[system.paper.name].append((system, ln_gamma))
    for own in by_paper.values():
        given, calculated = np.concatenate([one.value for one, _ in own]), np.concatenate([one for _, one in own])
        as_filed, as_logarithm = (float(np.median(np.abs(one - calculated))) for one in (np.log(given), given))
        if len(own) >= _LEAST_SYSTEMS and as_filed > LEAST_MISS and as_logarithm < LEFT_AS_LOGARITHM * as_filed:
            evidence = (
                f"modified UNIFAC 2.0 misses this paper's {len(given)} values by a median of {as_filed:.2g} in "
                f"ln gamma, but by {as_logarithm:.2g} if they are ln gamma already"
            )
            yield from (about(system, "logarithm", evidence) for system, _ in own)
