"""A list that is kept in a temporary file, for data that need not all be in memory at once."""

import os
import pickle
import tempfile
from collections.abc import Iterator
from typing import Any, Generic, TypeVar

T = TypeVar("T")


# In Python 3.13, only the instances of a subclass take a `persistent_id` or `persistent_load` of their own.
class _Pickler(pickle.Pickler): ...


class _Unpickler(pickle.Unpickler): ...


class Spill(Generic[T]):
    """An item comes back as a copy, but for the instances of `shared` in it, which stay in memory."""

    def __init__(self, *shared: type) -> None:
        self._file, self._starts = tempfile.TemporaryFile(), list[int]()  # noqa: SIM115
        self._shared, self._kept = shared, dict[int, Any]()

    def close(self) -> None:
        self._file.close()

    def append(self, item: T) -> int:
        """Returns its place."""
        self._starts.append(self._file.seek(0, os.SEEK_END))
        pickler: Any = _Pickler(self._file, pickle.HIGHEST_PROTOCOL)
        pickler.persistent_id = self._keep
        pickler.dump(item)
        return len(self._starts) - 1

    def _keep(self, one: Any) -> int | None:
        return id(self._kept.setdefault(id(one), one)) if isinstance(one, self._shared) else None

    def __getitem__(self, place: int) -> T:
        self._file.seek(self._starts[place])
        unpickler: Any = _Unpickler(self._file)
        unpickler.persistent_load = self._kept.get
        found: T = unpickler.load()
        return found

    def __iter__(self) -> Iterator[T]:
        return map(self.__getitem__, range(len(self._starts)))
