"""The fit of `consensus` and its folds by paper, as tables."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np

from tieline.consensus.calibration import SPREADS
from tieline.consensus.settings import PATH, REFIT, ConsensusSettings
from tieline.consensus.tables import COVERAGE, HELD_OUT, PAIRS
from tieline.consensus.training import Training
from tieline.data.records import System, of_kind
from tieline.data.table import Tables, merged
from tieline.fitting.cross_validation import Fold, Folds, Part, cross_validate
from tieline.fitting.files import draft
from tieline.kinds.base import ActivityKind
from tieline.models.families.consensus import Consensus, pair_key


def _pairs(training: Training) -> Iterator[tuple[Any, ...]]:
    for one in training.systems:
        keys = {pair_key(*pair) for pair in combinations(training.start.molecules(training.mixture_of[one]), 2)}
        extent = one.paper.doi or one.paper.name, len(one), one.T_K.min(), one.T_K.max()
        yield from ((one.paper.name, one.kind, one.name, key, *extent) for key in sorted(keys))


def _coverage(kind: ActivityKind[Any], fold: Fold[Consensus], evidence: dict[System, str]) -> Iterator[tuple[Any, ...]]:
    model, tested = fold.result, of_kind(fold.tested, kind.spec.name)
    for spread in SPREADS if tested else ():
        sums: dict[str, Counter[str]] = defaultdict(Counter)
        for points, low, measured, high in kind.intervals(model, partial(model.ensemble, spread=spread), tested):
            of_point = np.array([evidence[one] for one in points.systems])[points.system]
            for name in np.unique(of_point):
                own = (~np.isnan(measured).T & (of_point == name)).T
                inside = (low <= measured) & (measured <= high)
                sums[name].update(values=own.sum(), inside=inside[own].sum(), width=(high - low)[own].sum())
        for name, total in sums.items():
            yield kind.spec.name, name, fold.name, spread, total["values"], total["inside"], total["width"]


def validated_fit(
    kinds: Sequence[ActivityKind[Any]], settings: ConsensusSettings, seed: int = 0, part: Part = (0, 1)
) -> Tables:
    """Each kind's predictions by the full fit and the folds, the file's draft, and what `finished` needs."""
    training, found = Training(kinds, settings.weights), []
    for fold in cross_validate(partial(training.fit, name=REFIT), Folds(training.systems, settings.folds, seed), part):
        model = fold.result
        found += [kind.predict([model], own) for kind in kinds if (own := of_kind(fold.tested, kind.spec.name))]
        if fold.name:
            evidence = {one: model.weakest_evidence(training.mixture_of[one]) for one in fold.tested}
            rows = ((one.paper.name, one.kind, one.name, name) for one, name in evidence.items())
            coverage = (row for kind in kinds for row in _coverage(kind, fold, evidence))
            found.append({HELD_OUT: HELD_OUT.frame(rows), COVERAGE: COVERAGE.frame(coverage)})
        else:
            file = draft(training.systems[0].kind, "consensus", PATH, model.document)
            found.append(file | {PAIRS: PAIRS.frame(_pairs(training))})
    return merged(found)
