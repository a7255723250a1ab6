"""Papers in chunks that each belong to one fold, so that a fit of `consensus` never has all data in memory."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import Any

from tieline.compounds.materials import Material
from tieline.data.records import Paper, System, in_order
from tieline.data.table import paper_runs
from tieline.kinds.base import ActivityKind, kind_of_data
from tieline.spill import Spill

_POINTS_PER_CHUNK = 60_000
Shards = Iterable[Sequence[System]]  # each has whole papers
Dealing = Callable[[list[str]], Mapping[str, int]]  # from the papers' ids to their folds, from 1; 0 is none


@dataclass(frozen=True)
class Chunk:
    fold: int
    kinds: list[ActivityKind[Any]]  # each on all its papers


def chunks(shards: Shards, deal: Dealing, sections: Mapping[str, Any], seed: int) -> Iterator[Chunk]:
    """They do not depend on how the papers lie in the shards. `sections` has each kind's settings."""
    with closing(Spill[list[System]](Material, Paper)) as spill:
        places, sizes = defaultdict(list), defaultdict[str, int](int)
        for systems in shards:
            by_paper = defaultdict(list)
            for system in systems:
                by_paper[system.paper.id].append(system)
            for paper, own in by_paper.items():
                places[paper].append(spill.append(own))
                sizes[paper] += sum(map(len, own))
        fold_of = deal(list(sizes))
        for fold in sorted(set(fold_of.values())):
            for run in paper_runs({one: n for one, n in sizes.items() if fold_of[one] == fold}, _POINTS_PER_CHUNK):
                systems = in_order(one for paper in run for place in places[paper] for one in spill[place])
                kinds: list[Any] = [kind_of_data(name, own, systems, seed) for name, own in sections.items()]
                yield Chunk(fold, kinds)
