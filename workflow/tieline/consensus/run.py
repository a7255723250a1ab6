"""From papers to the tables of `consensus`: all at once, or a few more papers on top of a finished fit."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import NamedTuple

from tieline.consensus.fits import Data, Fit, Listed, first_fits, updated_fits
from tieline.consensus.papers import Reader, Shards
from tieline.consensus.settings import ConsensusSettings
from tieline.consensus.validation import filed, models_of, predicted
from tieline.data.records import System
from tieline.data.table import Tables
from tieline.files import text_sha256
from tieline.fitting.cross_validation import Duplicates, grouped_folds

Keep = Callable[[Tables], object]
Redone = set[tuple[str, str]]  # the names of papers and of their systems


class Finished(NamedTuple):
    fits: Sequence[Fit]  # none if no system takes part
    listed: Sequence[Listed]
    fold_of: Mapping[str, int]


@dataclass(frozen=True)
class Job(Reader):
    settings: ConsensusSettings
    duplicates: Duplicates

    def at_once(self, shards: Shards, keep: Keep) -> Finished:
        """`keep` gets the predictions, some papers at a time."""
        fold_of: dict[str, int] = {}

        def deal(papers: list[str]) -> dict[str, int]:
            dealt = grouped_folds(papers, self.settings.folds, self.seed, self.duplicates)
            fold_of.update(dict.fromkeys(papers, 0) | {one: n for n, own in enumerate(dealt, start=1) for one in own})
            return fold_of

        with closing(Data(self, shards, deal, self.settings.weights)) as data:
            fits = first_fits(data, max(fold_of.values())) if data.listed else []
            models = models_of(fits, data.listed)
            for chunk in data.chunks:
                keep(predicted(models, chunk))
        return Finished(fits, data.listed, fold_of)

    def on_top(self, earlier: Finished, shards: Shards, read: Callable[[set[str]], Shards], keep: Keep) -> Redone:
        """`keep` also gets the file, and new predictions of the earlier systems whose pairs have moved.

        Returns those systems. `read` gives earlier papers by their ids.
        """

        def deal(papers: list[str]) -> dict[str, int]:
            """A copy joins its original. Any other goes by its hash, so that it does not move its neighbours."""
            found = {}
            for paper in papers:
                group = sorted(self.duplicates.get(paper, [paper]))
                by_hash = 1 + int(text_sha256([str(self.seed), group[0]]), 16) % (len(earlier.fits) - 1)
                found[paper] = next((earlier.fold_of[one] for one in group if one in earlier.fold_of), by_hash)
            return found

        with closing(Data(self, shards, deal, self.settings.weights)) as data:
            (fits, moved), listed = updated_fits(earlier.fits, data), [*earlier.listed, *data.listed]
            models = models_of(fits, listed)
            keep(filed(fits[0], listed))
            for chunk in data.chunks:
                keep(predicted(models, chunk))
        redone = {(one.mark.paper.name, one.name) for one in earlier.listed if moved.intersection(one.pairs)}
        again = [one for one in earlier.listed if (one.mark.paper.name, one.name) in redone]
        wanted = {(one.mark.paper.name, one.mark.kind, one.name) for one in again}

        def choose(systems: Sequence[System]) -> list[System]:
            return [one for one in systems if (one.paper.name, one.kind, one.name) in wanted]

        for chunk in self.chunks(read({one.mark.paper.id for one in again}), choose, deal):
            keep(predicted(models, chunk, coverage=False))
        return redone


def file_of(finished: Finished) -> Tables:
    return filed(finished.fits[0], finished.listed) if finished.fits else {}
