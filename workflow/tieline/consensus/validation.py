"""What the fit of `consensus` and its folds predict, as tables."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, lru_cache, partial
from typing import Any

import numpy as np

from tieline.compounds.materials import Material
from tieline.consensus.calibration import SPREADS
from tieline.consensus.fits import Fit, Listed
from tieline.consensus.observations import mixtures_of
from tieline.consensus.papers import Chunk
from tieline.consensus.settings import PATH
from tieline.consensus.tables import COVERAGE, HELD_OUT, PAIRS
from tieline.data.records import System, of_kind
from tieline.data.table import Tables, merged
from tieline.fitting.files import draft
from tieline.kinds.base import ActivityKind
from tieline.models.families.consensus import Consensus
from tieline.models.model import Binding

Models = Callable[[int], Consensus | None]  # by the fold that each is without; 0 is the fit to all


def models_of(fits: Sequence[Fit], listed: Sequence[Listed]) -> Models:
    """Only two are kept, since a model grows with the mixtures that it has met."""

    @lru_cache(maxsize=2)
    def model(fold: int) -> Consensus | None:
        own = [one for one in listed if not fold or one.fold != fold]
        return fits[fold].model(own) if own else None

    return model


def filed(fit: Fit, listed: Sequence[Listed]) -> Tables:
    """The file's draft, and the pairs of each system."""
    rows = (
        (mark.paper.name, mark.kind, name, pair, mark.paper.id, mark.n_points, mark.low_k, mark.high_k)
        for mark, name, _, pairs, _ in listed
        for pair in pairs
    )
    model = fit.model(listed)
    document = {**model.document, "posterior": model.posterior.text}
    return draft(listed[0].mark.kind, "consensus", PATH, document) | {PAIRS: PAIRS.frame(rows)}


def _coverage(kind: ActivityKind[Any], model: Consensus, fold: int, evidence: Mapping[System, str]) -> Iterator[Any]:
    tested, ensembles = of_kind(evidence, kind.spec.name), cache(model.ensembles)

    def ensemble(spread: float, mixture: Sequence[Material]) -> Binding:
        return ensembles(tuple(mixture))(spread)

    for spread in SPREADS if tested else ():
        sums: dict[str, Counter[str]] = defaultdict(Counter)
        for points, low, measured, high in kind.intervals(model, partial(ensemble, spread), tested):
            of_point = np.array([evidence[one] for one in points.systems])[points.system]
            for name in np.unique(of_point):
                own = (~np.isnan(measured).T & (of_point == name)).T
                inside = (low <= measured) & (measured <= high)
                sums[name].update(values=own.sum(), inside=inside[own].sum(), width=(high - low)[own].sum())
        for name, total in sums.items():
            yield kind.spec.name, name, str(fold), spread, total["values"], total["inside"], total["width"]


def predicted(models: Models, chunk: Chunk, coverage: bool = True) -> Tables:
    """Under the fit to all and under that without the chunk's fold."""
    by_kind = [(kind, own) for kind in chunk.kinds if (own := of_kind(chunk.systems, kind.spec.name))]
    found = [kind.predict([model], own) for kind, own in by_kind if (model := models(0))]
    if chunk.fold and (model := models(chunk.fold)):
        found += [kind.predict([model], own) for kind, own in by_kind]
        evidence = {one: model.weakest_evidence(mixture) for one, mixture in mixtures_of(chunk).items()}
        rows = ((one.paper.name, one.kind, one.name, name) for one, name in evidence.items())
        counts = (row for kind, _ in by_kind if coverage for row in _coverage(kind, model, chunk.fold, evidence))
        found.append({HELD_OUT: HELD_OUT.frame(rows), COVERAGE: COVERAGE.frame(counts)})
    return merged(found)
