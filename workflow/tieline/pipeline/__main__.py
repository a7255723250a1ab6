"""Run one step: python -m tieline.pipeline MODULE.FUNCTION FILES SETTINGS LOG THREADS, as a rule gives them."""

import json
import os
import re
import sys
import time
import traceback
from contextlib import suppress
from importlib import import_module
from inspect import signature
from pathlib import Path

from tieline.cache import Cache
from tieline.errors import TielineError, marked
from tieline.files import PLANNED, locked, text_sha256
from tieline.lookups import remembered_lookups
from tieline.pipeline.workspace import STATE
from tieline.threads import collect_seldom, use_one_blas_thread


def _run(step: str, files_json: str, settings_file: str) -> None:
    """A step takes its files, its arguments, and as `cache` what its rule made the last time."""
    named, settings = json.loads(files_json), json.loads(Path(settings_file).read_bytes())
    files = {key: Path(value) if isinstance(value, str) else list(map(Path, value)) for key, value in named.items()}
    files.pop("after", None)  # inputs that only order the jobs
    PLANNED.clear()
    PLANNED.update(settings["files"])
    module, name = step.split(".")
    function, arguments = getattr(import_module(f"tieline.pipeline.{module}"), name), files | settings["arguments"]
    if "cache" not in signature(function).parameters:
        function(**arguments)
        return
    with Cache.beside(arguments["into"], json.dumps([settings["version"], settings["files"]])) as cache:
        function(**arguments, cache=cache)
    print(f"{cache.n_made} of {cache.n_used} results are computed, and the rest are from the cache", file=sys.stderr)


def main(step: str, files_json: str, settings_file: str, log: str, threads: str) -> int:
    use_one_blas_thread()
    os.environ["NUMBA_NUM_THREADS"] = threads
    collect_seldom()
    sys.modules["hypothesis"] = None  # type: ignore[assignment]  # pandera would load it, if installed, to invent data
    started, console = time.perf_counter(), sys.stderr
    # The job of a killed run may still be writing the same files.
    with (
        locked(STATE / "locks" / text_sha256([log])[:16]),
        Path(log).open("w", encoding="utf-8", buffering=1) as sys.stderr,
    ):
        try:
            with remembered_lookups(lambda: STATE):
                _run(step, files_json, settings_file)
        except Exception as error:
            if not isinstance(error, TielineError):
                traceback.print_exc()
            message = str(error) if isinstance(error, TielineError | OSError) else f"{error!r}; see {log}"
            for stream in (console, sys.stderr):
                print(marked(message), file=stream)
            return 1
        spent = f"{time.perf_counter() - started:.1f} s ({time.process_time():.1f} s of CPU)"
        print(f"{step} took {spent}, and {_peak_mb():.0f} MB at most", file=sys.stderr)
    return 0


def _peak_mb() -> float:
    # On Linux, getrusage also counts the process that started this one, which is Snakemake.
    with suppress(OSError):
        if peak := re.search(r"VmHWM:\s*(\d+) kB", Path("/proc/self/status").read_text(encoding="utf-8")):
            return int(peak[1]) / 1e3
    with suppress(ImportError):
        import resource

        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return float("nan")


if __name__ == "__main__":
    code = main(*sys.argv[1:])
    sys.stdout.flush()
    os._exit(code)  # all is written; unloading pandas and RDKit would take longer than some steps
