"""Answers from the handbooks' packages, kept on disk between commands. Loading their tables takes seconds."""

import pickle
from collections.abc import Callable
from functools import cache, wraps
from importlib.util import find_spec
from pathlib import Path
from typing import ParamSpec, TypeVar

from tieline.cache import Cache
from tieline.files import cache_dir, code_sha256, text_sha256

A = ParamSpec("A")
R = TypeVar("R")
_SOURCES = "chemicals", "thermo", "rdkit", "numpy"
_is_on = False


def remember_lookups() -> None:
    """For a process that asks for a few compounds. One that asks for thousands is quicker with the tables."""
    global _is_on
    _is_on = True


@cache
def _store() -> Cache:
    installed = (Path(spec.origin) for spec in map(find_spec, _SOURCES) if spec and spec.origin)
    version = text_sha256([code_sha256(), *(f"{file} {file.stat().st_mtime_ns}" for file in installed)])
    return Cache(cache_dir() / "lookups" / version[:16])


def looked_up(function: Callable[A, R]) -> Callable[A, R]:
    """For a function that depends on the reprs of its arguments alone, and warns of nothing."""

    @wraps(function)
    def remembering(*args: A.args, **kwargs: A.kwargs) -> R:
        if not _is_on:
            return function(*args, **kwargs)
        inputs = function.__module__, function.__qualname__, repr(args), repr(kwargs)
        file = _store().result(inputs, lambda path: path.write_bytes(pickle.dumps(function(*args, **kwargs))))
        found: R = pickle.loads(file.read_bytes())
        return found

    return remembering
