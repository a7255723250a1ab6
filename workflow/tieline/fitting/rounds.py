"""The fits of a validation by paper: what each is trained on, and what it is tested on."""

from collections.abc import Collection, Iterator, Sequence

from tieline.data.records import System
from tieline.fitting.cross_validation import MIN_PAPERS, Twins, folds_by_paper, originals
from tieline.fitting.settings import RefitSettings
from tieline.quality import copies

Round = tuple[list[System], list[System], bool]


def rounds(systems: Sequence[System], n_folds: int, seed: int, part: tuple[int, int] = (0, 1)) -> Iterator[Round]:
    """(training, tested, is_final): first the fit to everything, then each fold's. `part` (i, n) takes every n-th."""
    folds: list[Collection[str]] = [(), *map(set, folds_by_paper((one.paper.id for one in systems), n_folds, seed))]
    for papers in folds[part[0] :: part[1]]:
        training = [system for system in systems if system.paper.id not in papers]
        yield training, [system for system in systems if system.paper.id in papers] or training, not papers


def _n_independent(systems: Sequence[System], twins: Twins) -> int:
    return len(set(originals((one.paper.id for one in systems), twins).values()))


def rounds_without_copies(
    systems: Sequence[System], n_folds: int, seed: int, part: tuple[int, int], twins: Twins | None = None
) -> Iterator[Round]:
    """As `rounds`, but a paper that prints numbers of a tested one is no part of that fold's training either.

    Nor does a copy make up the number of papers that a validation needs.
    """
    twins = copies.twins_of(systems) if twins is None else twins
    n_folds = n_folds if _n_independent(systems, twins) >= MIN_PAPERS else 0
    for training, tested, is_final in rounds(systems, n_folds, seed, part):
        seen = set() if is_final else {twin for one in tested for twin in twins.get(one.paper.id, ())}
        if training := [system for system in training if system.paper.id not in seen]:
            yield training, tested, is_final


def settings_of_rounds(settings: RefitSettings, systems: Sequence[System], seed: int, twins: Twins) -> RefitSettings:
    """For the full fit and all folds alike, whichever part of them a job does."""
    folds = rounds_without_copies(systems, settings.folds, seed, (1, 1), twins)
    return settings.for_folds_of(max((_n_independent(training, twins) for training, _, _ in folds), default=0))
