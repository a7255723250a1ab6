"""A list that is kept in a temporary file, for data that need not all be in memory at once."""

import os
import pickle
import tempfile
from collections.abc import Iterator
from typing import Any, Generic, TypeVar
from weakref import WeakValueDictionary

T = TypeVar("T")
_in_memory = WeakValueDictionary[int, Any]()


def _with_id(number: int) -> Any:
    return _in_memory[number]


class Spill(Generic[T]):
    """An item comes back as a copy, but for the instances of `shared` in it, which stay in memory."""

    def __init__(self, *shared: type) -> None:
        self._file, self._starts = tempfile.TemporaryFile(), list[int]()  # noqa: SIM115
        self._shared, self._kept = shared, dict[int, Any]()

    def close(self) -> None:
        self._file.close()
        self._kept.clear()

    def _keep(self, one: Any) -> Any:
        _in_memory[id(one)] = self._kept[id(one)] = one
        return _with_id, (id(one),)

    def append(self, item: T) -> int:
        """Returns its place."""
        self._starts.append(self._file.seek(0, os.SEEK_END))
        pickler = pickle.Pickler(self._file, pickle.HIGHEST_PROTOCOL)
        pickler.dispatch_table = dict.fromkeys(self._shared, self._keep)
        pickler.dump(item)
        return len(self._starts) - 1

    def __getitem__(self, place: int) -> T:
        self._file.seek(self._starts[place])
        found: T = pickle.load(self._file)
        return found

    def __iter__(self) -> Iterator[T]:
        return map(self.__getitem__, range(len(self._starts)))
