"""Validation by paper. The points of a paper share their errors, so it is never on both sides, and nor is a copy."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Generic, TypeVar

from tieline.data.limits import MIN_PAPERS
from tieline.data.records import System
from tieline.errors import NotCovered
from tieline.files import text_sha256
from tieline.models.record import FitRecord
from tieline.quality.copies import duplicate_groups
from tieline.scoring.errors import unseen_by

R = TypeVar("R")
Duplicates = Mapping[str, Collection[str]]  # by a paper's id, all that have its numbers, itself among them
Part = tuple[int, int]  # (i, n): the i-th of n jobs that share a fit and its folds


def _originals(papers: Iterable[str], duplicates: Duplicates) -> dict[str, str]:
    """For each paper, the id that stands for it and all its copies."""
    return {paper: min(duplicates.get(paper, [paper])) for paper in sorted(set(papers))}


def grouped_folds(
    papers: Iterable[str], n_folds: int, seed: int, duplicates: Duplicates | None = None
) -> list[list[str]]:
    """The ids, shuffled by their hashes and dealt out in turn, with copies as one. None for too few papers."""
    original = _originals(papers, duplicates or {})
    shuffled = sorted(set(original.values()), key=lambda paper: text_sha256([str(seed), paper]))
    n_folds = min(n_folds, len(shuffled)) if len(shuffled) >= MIN_PAPERS else 0
    fold_of = {paper: place % n_folds for place, paper in enumerate(shuffled)} if n_folds else {}
    return [[paper for paper in original if fold_of[original[paper]] == fold] for fold in range(n_folds)]


class Folds:
    """Some systems, dealt by paper. `splits` has each fold's training and tested systems."""

    def __init__(self, systems: Sequence[System], n_folds: int, seed: int) -> None:
        self.systems, self.seed, self.duplicates = list(systems), seed, duplicate_groups(systems)
        dealt = map(set, grouped_folds((one.paper.id for one in systems), n_folds, seed, self.duplicates))
        self.splits = [
            ([one for one in systems if one.paper.id not in papers], [one for one in systems if one.paper.id in papers])
            for papers in dealt
        ]

    def n_independent(self, systems: Iterable[System]) -> int:
        """The number of papers, with copies as one."""
        return len(set(_originals((one.paper.id for one in systems), self.duplicates).values()))

    @property
    def can_choose(self) -> bool:
        """Whether some fold has enough papers to train on to choose a setting by inner folds."""
        return any(self.n_independent(training) >= MIN_PAPERS for training, _ in self.splits)


@dataclass(frozen=True)
class Fold(Generic[R]):
    """One fit of a validation."""

    name: str  # the first paper that it is without; empty for the fit to all
    result: R
    tested: list[System]


def cross_validate(
    fitter: Callable[[list[System]], R], folds: Folds, part: Part = (0, 1), start: FitRecord | None = None
) -> Iterator[Fold[R]]:
    """The fit to all systems, and then that without each fold. A fit that covers nothing is left out.

    No fold is tested on a paper that the record of the starting set lists.
    """
    every = [(folds.systems, []), *folds.splits] if folds.systems else []
    for training, tested in every[part[0] :: part[1]]:
        with suppress(NotCovered):
            name = min((system.paper.id for system in tested), default="")
            yield Fold(name, fitter(training), unseen_by(start or FitRecord(), tested) if tested else training)
