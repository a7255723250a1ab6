"""Redo only the papers that changed. A shard's result is kept in pieces, each of some whole papers."""

import json
import shutil
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from tieline.data.index import Entry, digest_of
from tieline.files import atomic, link_or_copy, text_sha256

_POINTS_PER_PIECE = 30_000
# Each added paper makes a piece. Past this many small ones, they are redone as one.
_MOST_SMALL_PIECES = 8
_CONTENTS = "papers.json"
_Papers = dict[str, list[Entry]]  # by a hash of the paper's systems and of the settings


def _still_valid(memo: Path, papers: _Papers) -> dict[Path, list[str]]:
    earlier = {file.parent: json.loads(file.read_bytes()) for file in sorted(memo.glob(f"*/{_CONTENTS}"))}
    valid = {piece: keys for piece, keys in earlier.items() if all(key in papers for key in keys)}
    sizes = {piece: sum(one.n_points for key in keys for one in papers[key]) for piece, keys in valid.items()}
    small = [piece for piece, size in sizes.items() if 10 * size < _POINTS_PER_PIECE]
    return {piece: keys for piece, keys in valid.items() if len(small) <= _MOST_SMALL_PIECES or piece not in small}


def _dealt(papers: _Papers) -> Iterator[list[str]]:
    """Papers with a folder go apart from those of archives, since they are the ones that get edited."""
    for from_archive in (False, True):
        own = [key for key, entries in papers.items() if (entries[0].paper == entries[0].doi) == from_archive]
        piece, n_points = list[str](), 0
        for key in own:
            piece.append(key)
            n_points += sum(one.n_points for one in papers[key])
            if n_points >= _POINTS_PER_PIECE or key == own[-1]:
                yield piece
                piece, n_points = [], 0


def in_pieces(
    make: Callable[[list[Entry], Path], object], entries: Sequence[Entry], settings: str, folder: Path, memo: Path
) -> None:
    """Fill `folder` with a folder for each piece. `make` creates those that `memo` does not hold from the last time.

    A row of its tables must depend on nothing but its own paper and `settings`.
    """
    by_paper = defaultdict(list)
    for entry in entries:
        by_paper[entry.doi or entry.paper].append(entry)
    papers = {text_sha256([settings, digest_of(own)])[:24]: own for own in by_paper.values()}
    kept = _still_valid(memo, papers)
    done = {key for keys in kept.values() for key in keys}
    print(f"{memo.name}: {len(papers) - len(done)} of {len(papers)} papers are computed", file=sys.stderr)
    folder.mkdir()
    for piece in kept:
        shutil.copytree(piece, folder / piece.name, copy_function=link_or_copy)
    for keys in _dealt({key: own for key, own in papers.items() if key not in done}):
        piece = folder / text_sha256(keys)[:16]
        make([entry for key in keys for entry in papers[key]], piece)
        (piece / _CONTENTS).write_text(json.dumps(keys), encoding="ascii")
    with atomic(memo) as partial:
        shutil.copytree(folder, partial, copy_function=link_or_copy)
