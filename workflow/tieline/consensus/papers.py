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
from tieline.lazy import pa
from tieline.spill import Spill

_POINTS_PER_CHUNK = 40_000
Shards = Iterable[Sequence[System]]  # each has whole papers
Choice = Callable[[Sequence[System]], Iterable[System]]
Dealing = Callable[[list[str]], Mapping[str, int]]  # from the papers' ids to their folds, from 1; 0 is none


@dataclass(frozen=True)
class Chunk:
    fold: int
    kinds: list[ActivityKind[Any]]  # each on all systems of its papers
    systems: list[System]  # those that were chosen


@dataclass(frozen=True)
class Reader:
    sections: Mapping[str, Any]  # the settings of each kind that takes part
    seed: int

    def kinds(self, systems: Sequence[System]) -> list[Any]:
        return [kind_of_data(name, own, systems, self.seed) for name, own in self.sections.items()]

    def chunks(self, shards: Shards, choose: Choice, deal: Dealing) -> Iterator[Chunk]:
        """Of the papers with a chosen system. They do not depend on how the papers lie in the shards."""
        with closing(Spill[list[tuple[System, bool]]](Material, Paper)) as spill:
            places, sizes = dict[str, int](), dict[str, int]()
            for systems in shards:
                chosen, by_paper = set(choose(systems)), defaultdict(list)
                for system in systems:
                    by_paper[system.paper.id].append((system, system in chosen))
                for paper in {system.paper.id for system in chosen}:
                    places[paper], sizes[paper] = spill.append(by_paper[paper]), sum(len(s) for s, _ in by_paper[paper])
            pa.default_memory_pool().release_unused()  # what reading the points left behind
            fold_of = deal(list(sizes))
            for fold in sorted(set(fold_of.values())):
                for run in paper_runs({one: n for one, n in sizes.items() if fold_of[one] == fold}, _POINTS_PER_CHUNK):
                    is_chosen = dict(one for paper in run for one in spill[places[paper]])
                    systems = in_order(is_chosen)
                    yield Chunk(fold, self.kinds(systems), [one for one in systems if is_chosen[one]])
