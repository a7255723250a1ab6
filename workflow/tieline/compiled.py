"""Kernels: functions that numba compiles once for a machine. From then on their machine code is loaded without numba,
whose start alone takes longer than a command's whole calculation.

A kernel takes numbers and arrays, and cannot allocate. The solvers reach a model only by address. They are therefore
compiled once for all models, and no model's code is frozen into theirs.
"""

import ctypes
import re
import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache, wraps
from hashlib import sha256
from importlib import import_module
from importlib.util import find_spec
from os import cpu_count, environ
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from tieline.errors import TielineError
from tieline.files import PACKAGE, cache_dir, file_sha256, share_bytes, text_sha256

F = TypeVar("F", bound=Callable[..., Any])
# The arguments of a model's two functions: a pointer to float64, a float64, an integer.
PREPARE, EVALUATE = ("*", "f", "*"), ("*", "*", "*", "*", "i")
INNER: dict[Callable[..., Any], bool] = {}  # and whether each is inlined
_C_TYPES = {"b": ctypes.c_bool, "i": ctypes.c_ssize_t, "f": ctypes.c_double}
C_CONTIGUOUS, WRITEABLE = 0x1, 0x400  # among an array's flags
_ROWS_PER_TASK = 256
_engines: list[Any] = []  # they own the loaded code
_loading = threading.Lock()


def inner(function: F) -> F:
    """A kernel that only other kernels call."""
    INNER[function] = False
    return function


def inlined(function: F) -> F:
    """As `inner`, and compiled into each caller. Where that passes a constant size, its loops are unrolled."""
    INNER[function] = True
    return function


def entry(function: Callable[..., None]) -> Callable[..., None]:
    """A kernel that Python calls, without the GIL. It leaves its results in the arrays that it is given."""
    loaded: dict[tuple[Any, ...], Any] = {}
    unread = (ctypes.c_void_p * 1)()  # numba's first two arguments take the result and the exception

    @wraps(function)
    def call(*given: Any) -> None:
        kinds = tuple(
            [
                (one.dtype, one.ndim, one.flags.num & (C_CONTIGUOUS | WRITEABLE))
                if isinstance(one, np.ndarray)
                else type(one)
                for one in given
            ]
        )
        if (native := loaded.get(kinds)) is None:
            named = tuple(one if isinstance(one, tuple) else np.dtype(one).kind for one in kinds)
            c_types: Any = (ctypes.py_object if isinstance(one, tuple) else _C_TYPES[one] for one in named)
            prototype = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_void_p, *c_types)
            native = loaded[kinds] = prototype(address_of(function, named))
        if native(unread, unread, *given) > 0:
            raise TielineError(f"The compiled function {function.__name__} has failed")

    return call


def call_prepare(function: int, packed: int, temperature_k: float, state: int) -> None:
    """In a kernel, call a model's `prepare`. Every argument but the temperature is an address."""
    raise TypeError("only a kernel can call by address")


def call_evaluate(function: int, state: int, x: int, ln_gamma: int, jacobian: int, wanted: int) -> None:
    """In a kernel, call a model's `evaluate`. Every argument but the last is an address."""
    raise TypeError("only a kernel can call by address")


@cache
def _imported_by(file: Path) -> list[Path]:
    found = []
    for module, names in re.findall(r"^from tieline([\w.]*) import (\([^)]*|.*)", file.read_text("utf-8"), re.M):
        path = PACKAGE.joinpath(*module.split("."))
        own = [path / f"{name}.py" for name in re.findall(r"\w+", names)] if path.is_dir() else [Path(f"{path}.py")]
        found += own if not module.startswith(".compounds") else []  # structures never reach a kernel
    return [one for one in found if one.is_file()]


@cache
def _folder_of(file: Path) -> Path:
    """Its name covers the processor, the compiler, and every file whose code or constants a kernel may take in."""
    import llvmlite.binding as llvm

    sources, waiting = {PACKAGE / "compiler.py"}, [file]
    while waiting:
        if (one := waiting.pop()) not in sources:
            sources.add(one)
            waiting += _imported_by(one)
    of_numba = Path(getattr(find_spec("numba"), "origin", "")).with_name("_version.py")
    machine = llvm.get_process_triple(), llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten(), sys.version
    return cache_dir() / "kernels" / text_sha256([*machine, *map(file_sha256, [of_numba, *sorted(sources)])])[:16]


@cache
def _say_why_it_takes_long() -> None:
    print("Compiling tieline's solvers for this machine. That takes up to a minute, once.", file=sys.stderr)


def _stored(file: Path, function: Callable[..., None], kinds: Sequence[Any]) -> tuple[str, bytes]:
    """Its name in its object file, and that file. Damaged code would crash the process, so a hash comes first."""
    with suppress(FileNotFoundError, ValueError):
        digest, symbol, code = file.read_bytes().split(b"\n", 2)
        if sha256(symbol + code).hexdigest().encode() == digest:
            return symbol.decode(), code
    _say_why_it_takes_long()
    name, code = import_module("tieline.compiler").machine_code(function, kinds)
    share_bytes(file, b"\n".join([sha256(name.encode() + code).hexdigest().encode(), name.encode(), code]))
    return name, code


@cache
def address_of(function: Callable[..., None], kinds: Sequence[Any]) -> int:
    """Of its machine code for these arguments: each a letter as in PREPARE, or an array's (dtype, ndim, flags)."""
    import llvmlite.binding as llvm

    with _loading:
        name = f"{function.__module__}.{function.__name__}-{text_sha256([repr(kinds)])[:8]}"
        symbol, code = _stored(_folder_of(Path(function.__code__.co_filename)) / name, function, kinds)
        llvm.initialize_native_target()
        llvm.initialize_native_asmprinter()
        machine = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(jit=True)
        _engines.append(engine := llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine))
        engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        engine.finalize_object()
        return int(engine.get_function_address(symbol))


def in_threads(work: Callable[[int, int], None], n_rows: int, threads: int | None = None) -> None:
    """Run `work(first, stop)` over all rows, on `threads`, else NUMBA_NUM_THREADS, else every core."""
    if n_rows > _ROWS_PER_TASK and threads is None:
        threads = int(environ.get("NUMBA_NUM_THREADS", 0)) or cpu_count()
    if n_rows <= _ROWS_PER_TASK or not threads or threads == 1:
        work(0, n_rows)
        return
    size = max(_ROWS_PER_TASK, n_rows // (4 * threads))
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(lambda first: work(first, min(first + size, n_rows)), range(0, n_rows, size)))
