"""Which papers stand behind each pair of `consensus`, and how well it predicted them while they were held out."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import combinations
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from tieline.compounds.materials import Material
from tieline.models.families.consensus import Consensus
from tieline.models.pair_posterior import packed_text, pair_key, unpacked_text
from tieline.models.pair_prior import NUMBERS
from tieline.models.record import FitRecord

if TYPE_CHECKING:
    import pandas as pd


class Measurements(NamedTuple):
    """Of one kind, in all mixtures that have one pair."""

    kind: str = ""
    dois: Sequence[str] = ()  # or a paper's name, if it has none
    n_points: int = 0
    T_min_K: float | None = None
    T_max_K: float | None = None
    metric: str = ""
    held_out_error: float | None = None


class PairEvidence(NamedTuple):
    pair: str
    evidence: str  # measured, homologues or groups
    rests_on: str  # the most alike pair, if the measurements are not only of this one
    measurements: Sequence[Measurements]


def evidence_text(rows: Iterable[tuple[str, Measurements]]) -> str:
    """The section `evidence` of a parameter file, from each pair's key and measurements."""
    return packed_text(list(rows))


@lru_cache(maxsize=4)
def _by_pair(text: str) -> dict[str, list[Measurements]]:
    found = defaultdict(list)
    for key, row in unpacked_text(text) if text else ():
        found[key].append(Measurements(*row))
    return dict(found)


def _of_refit(record: FitRecord, known: dict[str, list[Measurements]]) -> Measurements:
    """The papers that a later refit added. Its record does not tell which of them has which pair."""
    earlier = {paper for rows in known.values() for row in rows for paper in row.dois}
    added = [paper for paper in (*record.dois, *record.papers) if paper not in earlier]
    return Measurements(" ".join(record.kinds), added, record.n_points or 0)


def _merged(rows: Sequence[Measurements]) -> Iterator[Measurements]:
    """One for each kind. The error of several oils is their mean by points."""
    for kind in sorted({row.kind for row in rows}):
        own = [row for row in rows if row.kind == kind]
        scored = [(row.held_out_error, row.n_points) for row in own if row.held_out_error is not None]
        error = float(np.average([one for one, _ in scored], weights=[n for _, n in scored])) if scored else None
        ends_k = [end for row in own for end in (row.T_min_K, row.T_max_K) if end]
        dois, n_points = sorted({paper for row in own for paper in row.dois}), sum(row.n_points for row in own)
        yield Measurements(kind, dois, n_points, min(ends_k), max(ends_k), own[0].metric, error)


def pair_evidence(model: Consensus, materials: Sequence[Material]) -> Iterator[PairEvidence]:
    known, posterior = _by_pair(model.evidence_text), model.posterior
    for (one, first), (other, second) in combinations(zip(model.molecules(materials), materials, strict=True), 2):
        estimate, key = model.estimate(one, other), pair_key(one, other)
        pairs = posterior.pairs[[*estimate.rests_on]]
        keys = [posterior.keys[place] for place in estimate.rests_on]
        rows = list(_merged([row for own in keys for row in known.get(own, [])]))
        rows += [_of_refit(model.fit, known)] if (NUMBERS[0], key) in model.values else []
        rests_on = " + ".join(posterior.names[place] for place in pairs[0]) if keys not in ([], [key]) else ""
        yield PairEvidence(f"{first.name} + {second.name}", estimate.evidence, rests_on, rows)


def evidence_frame(model: Consensus, materials: Sequence[Material]) -> "pd.DataFrame":
    """A row for each pair and kind. The counts are of a pair's own data, so 0 if it has only homologues."""
    import pandas as pd

    rows: list[dict[str, Any]] = []
    for one in pair_evidence(model, materials):
        head = {"pair": one.pair, "evidence": one.evidence, "rests_on": one.rests_on}
        own = one.measurements if one.evidence == "measured" else ()
        rows += [head | row._asdict() | {"n_papers": len(row.dois)} for row in own or [Measurements()]]
    columns = "pair kind n_papers n_points T_min_K T_max_K dois held_out_error metric evidence rests_on"
    return pd.DataFrame(rows, columns=columns.split()).astype(
        dict.fromkeys(("T_min_K", "T_max_K", "held_out_error"), float)
    )
