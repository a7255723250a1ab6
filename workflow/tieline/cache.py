"""The one cache: a result is filed under a hash of all that it is made from.

Snakemake reruns everything below a job that ran, even if its output is the same. So most jobs find their result here.
"""

import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, Self

from tieline.files import atomic, remove, text_sha256, write_text

_VALUES, _CONTENTS = "values.json", "contents.json"
_POINTS_PER_PIECE = 30_000
# Each added paper makes a piece. Past this many small ones, they are redone as one.
_MOST_SMALL_PIECES = 8


class Cache:
    """A folder of results. Leaving its `with` block drops those that were not asked for.

    `version` is part of every key: a hash of the code and the settings.
    """

    def __init__(self, folder: Path, version: str = "") -> None:
        self.folder, self._version = folder, version
        self.n_made, self._used = 0, set[str]()
        self._stored: dict[str, Any] = {}
        self._values: dict[str, Any] = {}
        with suppress(OSError, ValueError):
            self._stored = json.loads((folder / _VALUES).read_bytes())

    @classmethod
    def beside(cls, output: Path, version: str) -> Self:
        """Not inside a job's output, which Snakemake deletes before it runs the job."""
        return cls(output.with_name(f".cache-{output.name}"), version)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error: Any, *_: Any) -> None:
        if not error:
            if self._values and self._values != self._stored:  # else all was found under a larger key
                write_text(self.folder / _VALUES, json.dumps(self._values))
            remove(*(one for one in self.folder.glob("*") if one.name not in self._used and one.name != _VALUES))

    @property
    def n_used(self) -> int:
        return len(self._used) + len(self._values)

    def _key(self, inputs: Any) -> str:
        return text_sha256([self._version, json.dumps(inputs)])[:24]

    def path(self, inputs: Any) -> Path:
        """Where the result of these inputs, which JSON can hold, is or belongs."""
        self._used.add(key := self._key(inputs))
        return self.folder / key

    def result(self, inputs: Any, make: Callable[[Path], object]) -> Path:
        """A file or folder, which `make` creates unless it is here. Do not write to it."""
        if not (path := self.path(inputs)).exists():
            self.n_made += 1
            with atomic(path) as hidden:
                make(hidden)
        return path

    def value(self, inputs: Any, compute: Callable[[], Any]) -> Any:
        """A small result, as JSON gives it back."""
        if (key := self._key(inputs)) not in self._values:
            self.n_made += key not in self._stored
            self._values[key] = self._stored[key] if key in self._stored else json.loads(json.dumps(compute()))
        return self._values[key]

    def pieces(self, sizes: Mapping[str, int], make: Callable[[list[str], Path], object]) -> list[Path]:
        """Folders that together hold the results of some items, each once. Those that are here already are reused.

        `sizes` has the number of points of each item, under a hash of its inputs. `make` gets some of those hashes.
        """
        listed = (json.loads(file.read_bytes()) for file in sorted(self.folder.glob(f"*/{_CONTENTS}")))
        kept = [keys for keys in listed if sizes.keys() >= set(keys) and (self.folder / self._key(keys)).exists()]
        large = [keys for keys in kept if 10 * sum(sizes[key] for key in keys) >= _POINTS_PER_PIECE]
        pieces, done = list[list[str]](), set[str]()
        for keys in kept if len(kept) - len(large) <= _MOST_SMALL_PIECES else large:
            if done.isdisjoint(keys):  # a job that failed may have left two with one item
                pieces.append(keys)
                done.update(keys)
        n_points = _POINTS_PER_PIECE
        for key in (key for key in sizes if key not in done):
            if n_points >= _POINTS_PER_PIECE:
                pieces.append([])
                n_points = 0
            pieces[-1].append(key)
            n_points += sizes[key]

        def piece(keys: list[str], folder: Path) -> None:
            make(keys, folder)
            (folder / _CONTENTS).write_text(json.dumps(keys), encoding="ascii")

        return [self.result(keys, partial(piece, keys)) for keys in pieces]
