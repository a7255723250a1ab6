"""What RDKit, the handbooks' packages and the shipped tables say, kept on disk from one process to the next.

Each process adds one file for each function, so jobs that run at once need no lock.
"""

import hashlib
import os
import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, wraps
from importlib.util import find_spec
from pathlib import Path
from typing import ParamSpec, TypeVar

from tieline.files import package_files, share_bytes, text_sha256

A = ParamSpec("A")
R = TypeVar("R")
_SOURCES = "chemicals", "thermo", "rdkit", "numpy", "pydantic"
_MOST_FILES = 12  # of one function; more are joined into one


class _Answers:
    """Those of one function, pickled, by the reprs of its arguments."""

    def __init__(self, folder: Path) -> None:
        self.folder, self._files = folder, sorted(folder.glob("*.pickle"))
        self.new, self.known = dict[str, bytes](), dict[str, bytes]()
        for file in self._files:
            with suppress(FileNotFoundError):  # another process has joined it
                if hashlib.sha256(content := file.read_bytes()).hexdigest()[:24] == file.stem:
                    self.known |= pickle.loads(content)

    def save(self) -> None:
        joined = self._files if len(self._files) >= _MOST_FILES else []
        content = pickle.dumps(self.known if joined else self.new)
        share_bytes(self.folder / f"{hashlib.sha256(content).hexdigest()[:24]}.pickle", content)
        for file in joined:
            file.unlink(missing_ok=True)


_stores: list[tuple[Callable[[], Path], dict[str, _Answers]]] = []


@cache
def _version() -> str:
    """By the files' dates and sizes, since reading them all would take as long as it saves."""
    installed = (spec.origin for spec in map(find_spec, _SOURCES) if spec and spec.origin)
    stats = {file: os.stat(file) for file in (*package_files().values(), *installed)}  # noqa: PTH116
    return text_sha256(f"{file} {one.st_mtime_ns} {one.st_size}" for file, one in stats.items())[:16]


@contextmanager
def remembered_lookups(folder: Callable[[], Path]) -> Iterator[None]:
    """Outside this block nothing is read or kept."""
    _stores.append((folder, {}))
    try:
        yield
    finally:
        with suppress(OSError):  # a full disk costs only time
            for answers in (one for one in _stores.pop()[1].values() if one.new):
                answers.save()


def looked_up(function: Callable[A, R]) -> Callable[A, R]:
    """For a function that depends on the reprs of its arguments alone, and warns of nothing."""
    name = f"{function.__module__}.{function.__qualname__}"

    @wraps(function)
    def remembering(*args: A.args, **kwargs: A.kwargs) -> R:
        if not _stores:
            return function(*args, **kwargs)
        folder, opened = _stores[-1]
        answers = opened.get(name) or opened.setdefault(name, _Answers(folder() / "lookups" / _version() / name))
        if (key := repr((args, kwargs))) not in answers.known:
            answers.known[key] = answers.new[key] = pickle.dumps(function(*args, **kwargs))
        found: R = pickle.loads(answers.known[key])
        return found

    return remembering
