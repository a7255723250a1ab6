"""Hashing, atomic writing and the places where tieline keeps its own files."""

import fnmatch
import hashlib
import os
import re
import shutil
import stat
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import IO

from tieline.diagnostics import warn
from tieline.errors import InputError, TielineError

PACKAGE = Path(__file__).resolve().parent
SETS = PACKAGE / "models/sets"


def bundled(name: str) -> Path:
    """The Snakefile, `config` or `raw_data`: inside the wheel, or at the top of a checkout."""
    in_checkout = PACKAGE.parents[1] / name
    return in_checkout if PACKAGE.parent.name == "workflow" and in_checkout.exists() else PACKAGE / "bundled" / name


def is_writable(folder: Path) -> bool:
    """It is made if it is missing."""
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        return True
    return False


def user_cache() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111 - needs no home


def cache_dir() -> Path:
    """Holds kernels and lookups, and is safe to delete. Where it cannot be written, a temporary folder stands in."""
    chosen = Path(os.environ.get("TIELINE_CACHE") or user_cache() / "tieline")
    return chosen if chosen.parts[:1] != ("~",) and is_writable(chosen) else _temporary_cache()


@cache
def _temporary_cache() -> Path:
    """Kernels are code, so a folder that another user could have filled is not used."""
    owner = os.getuid() if hasattr(os, "getuid") else None  # Windows gives each user a temporary folder
    folder = Path(tempfile.gettempdir(), f"tieline-cache-{owner or 0}")
    with suppress(OSError):
        folder.mkdir(mode=0o700, exist_ok=True)
        if owner is None or ((found := folder.lstat()).st_uid == owner and found.st_mode == stat.S_IFDIR | 0o700):
            return folder
    return Path(tempfile.mkdtemp(prefix="tieline-cache-"))


def file_sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def text_sha256(parts: Iterable[str]) -> str:
    return hashlib.sha256("\0".join(parts).encode(errors="surrogateescape")).hexdigest()


@cache
def package_files() -> dict[str, str]:
    """The path of each of its own files, by its name inside the package."""
    found: dict[str, str] = {}
    for folder, inside, names in os.walk(PACKAGE):
        inside[:] = (one for one in inside if one not in ("__pycache__", "bundled") and one[0] != ".")
        start = Path(folder).relative_to(PACKAGE).as_posix()
        found |= {
            f"{start}/{one}".removeprefix("./"): f"{folder}/{one}" for one in names if one[0] != "." and one[-1] != "~"
        }
    return dict(sorted(found.items()))


@cache
def _package_digests() -> dict[str, str]:
    return {name: file_sha256(Path(path)) for name, path in package_files().items()}


def code_sha256(without: Iterable[str] = ()) -> str:
    """A hash of the package's code and tables, less the paths that match a pattern in `without`.

    Leaving out, not listing, errs on the safe side: a new module counts until someone says that it does not.
    """
    skipped = re.compile("|".join(map(fnmatch.translate, without)) or "$^")
    return text_sha256(f"{name} {digest}" for name, digest in _package_digests().items() if not skipped.match(name))


@contextmanager
def locked(path: Path, wait: bool = True) -> Iterator[IO[str]]:
    """Hold a lock that ends with the last process that has its file open, however that ends.

    Raises BlockingIOError if it is taken and not `wait`.
    """
    import portalocker

    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("a") as stream:
        try:
            portalocker.lock(stream, portalocker.LOCK_EX if wait else portalocker.LOCK_EX | portalocker.LOCK_NB)
        except portalocker.AlreadyLocked:
            raise BlockingIOError from None
        except portalocker.LockException:
            warn("no_lock", f"The file system of {path.parent} has no locks, so nothing stops a second run", str(path))
        yield stream


def remove(*paths: Path) -> None:
    for path in paths:
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield a hidden name to write a file or folder under; it becomes `path` only when the block succeeds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial, old = (path.with_name(f".partial-{mark}{path.name}") for mark in ("", "old-"))
    remove(partial, old)
    try:
        yield partial
        if partial.is_dir() and path.exists():
            path.rename(old)  # in one step, since a kill would leave a folder that is being removed half there
        partial.replace(path)
    finally:
        remove(partial, old)


def share_bytes(path: Path, content: bytes) -> None:
    """Write a file of a cache, which other processes may be reading or writing at the same time."""
    path.parent.mkdir(parents=True, exist_ok=True)
    (own := path.with_name(f".partial-{os.urandom(8).hex()}")).write_bytes(content)
    own.replace(path)


def link_or_copy(source: Path | str, target: Path | str) -> None:
    try:
        os.link(source, target)
    except OSError:  # a file system without hard links
        shutil.copyfile(source, target)


def keep_input(given: str | Path, output: Path | None, what: str) -> None:
    """`given` may also be a name, or a definition that is too long for a path."""
    if output and os.path.isfile(given) and output.exists() and output.samefile(given):  # noqa: PTH113
        raise InputError(f"{output} is the {what} itself; write to another file")


def write_text(path: Path, text: str) -> None:
    if path.is_dir():
        raise InputError(f"{path} is a folder; name a file")
    with atomic(path) as partial:
        partial.write_text(text, encoding="utf-8")


def link_folder(source: Path, target: Path) -> None:
    """A copy that shares the files' storage."""
    shutil.copytree(source, target, copy_function=link_or_copy, dirs_exist_ok=True)


def content_sha256(path: Path) -> str:
    """Or why there is none, which is content too: the readers report it."""
    try:
        return file_sha256(path) if path.is_file() else "not a file"
    except OSError:
        return "unreadable"


# In a job of the workflow: the hash that the run was planned with, of each of the user's files that it may read.
PLANNED: dict[str, str] = {}


def check_as_planned(path: Path, content: bytes | None = None) -> None:
    """Else a result would be filed under the hash of other bytes than it was made from."""
    if str(path) in PLANNED:
        found = content_sha256(path) if content is None else hashlib.sha256(content).hexdigest()
        if found != PLANNED[str(path)]:
            raise TielineError(f"{path} has changed since the run began. Run again.")
