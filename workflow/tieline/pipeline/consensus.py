"""The rule that fits `consensus`. The archives come first, so that one more paper folder costs only an update."""

import pickle
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tieline.cache import Cache
from tieline.consensus.settings import ConsensusSettings
from tieline.data.index import Entry, digest_of
from tieline.data.table import Folders, Tables, write_folder
from tieline.data.tables import FINDINGS
from tieline.files import atomic, link_folder, link_or_copy
from tieline.lazy import pa, pc, pq
from tieline.pipeline.refit import Shards, gathered
from tieline.quality.copies import linked

if TYPE_CHECKING:
    from tieline.consensus.run import Redone
    from tieline.data.records import System

# An update leaves the base and most pairs as they are, which suits only a small addition.
_MOST_FOLDERS, _MOST_ADDED = 25, 0.02  # the latter as a share of all mixtures
_FINISHED = "finished.pickle"


def _id(entry: Entry) -> str:
    return entry.doi or entry.paper


def _read(shards: Shards, papers: set[str]) -> Iterator[list["System"]]:
    from tieline.data.storage import read_listed

    return (read_listed(folder, [one for one in own if _id(one) in papers]) for folder, own in shards.items())


def _duplicates(audit: Path, mixtures: Sequence[Entry]) -> dict[str, set[str]]:
    of_system, of_paper = {one[:3]: _id(one) for one in mixtures}, {one.paper: _id(one) for one in mixtures}
    rows = FINDINGS.read_arrow(Folders(sorted(audit.glob("*/"))).files(FINDINGS), pc.field("test") == "repeated")
    found = ((one["paper"], one["kind"], one["system"], one["other_paper"]) for one in rows.to_pylist())
    return linked(
        (of_system[one[:3]], of_paper[one[3]]) for one in found if one[:3] in of_system and one[3] in of_paper
    )


def _keeping(folder: Path, name: str) -> Callable[[Tables], None]:
    numbers = count()
    folder.mkdir(exist_ok=True)
    return lambda tables: write_folder(tables, folder / f"{name}-{next(numbers)}")


def _copy_without(redone: "Redone", earlier: Path, folder: Path) -> None:
    keys = pa.array(["\n".join(one) for one in redone], pa.string())
    for file in sorted(earlier.glob("*/*.parquet")):
        (target := folder / file.relative_to(earlier)).parent.mkdir(exist_ok=True)
        with file.open("rb") as stream:
            rows = pq.read_table(stream, use_threads=False)
        if "system" not in rows.column_names:
            link_or_copy(file, target)
            continue
        is_redone = pc.is_in(pc.binary_join_element_wise(rows["paper"], rows["system"], "\n"), keys)
        pq.write_table(rows.filter(pc.invert(is_redone)), target, row_group_size=16_000, use_dictionary=False)


def consensus(
    points: Path, audit: Path, into: Path, cache: Cache, sections: dict[str, Any], settings: dict[str, Any], seed: int
) -> None:
    """`sections` has the settings of each kind that takes part."""
    shards = gathered(points)[1]
    entries = [one for own in shards.values() for one in own]
    mixtures = [one for one in entries if one.n_components > 1]
    every, added = set(map(_id, mixtures)), {_id(one) for one in entries if one.paper != one.doi}
    n_added = sum(_id(one) in added for one in mixtures)
    first = every - added if len(every & added) <= _MOST_FOLDERS and n_added <= _MOST_ADDED * len(mixtures) else every
    duplicates = _duplicates(audit, mixtures)

    def among(papers: set[str]) -> dict[str, list[str]]:
        return {
            one: own for one in sorted(papers & duplicates.keys()) if len(own := sorted(duplicates[one] & papers)) > 1
        }

    def inputs(papers: set[str]) -> list[Any]:
        return [digest_of(one for one in entries if _id(one) in papers), among(papers), sections, settings, seed]

    def job(papers: set[str]) -> Any:
        from tieline.consensus.run import Job

        return Job(sections, seed, ConsensusSettings.checked(settings), among(papers))

    def at_once(papers: set[str], folder: Path) -> None:
        finished = job(papers).at_once(_read(shards, papers), _keeping(folder, "first"))
        (folder / _FINISHED).write_bytes(pickle.dumps(finished))

    def whole(folder: Path) -> None:
        from tieline.consensus.run import file_of

        keep, redone = _keeping(folder, "last"), set[tuple[str, str]]()
        for papers in (first, every):
            earlier = cache.result(inputs(papers), partial(at_once, papers))
            finished = pickle.loads((earlier / _FINISHED).read_bytes())
            if papers == every:
                keep(file_of(finished))
                break
            if len(finished.fits) > job(every).settings.folds:  # else the archives are too few to start from
                redone = job(every).on_top(finished, _read(shards, every - first), partial(_read, shards), keep)
                break
        _copy_without(redone, earlier, folder)

    cache.path(inputs(first))  # so that it is kept
    with atomic(into) as folder:
        folder.mkdir()
        if every:
            for part in cache.result(["whole", inputs(every)], whole).iterdir():
                link_folder(part, folder / part.name)
