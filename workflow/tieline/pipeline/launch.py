"""Run Snakemake on a workspace, and show its progress in a few lines."""

import os
import re
import signal
import subprocess
import sys
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TextIO

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from tieline.errors import ERROR_MARK, TielineError
from tieline.files import bundled, cache_dir, is_writable, locked, user_cache
from tieline.pipeline.workspace import STATE

_STOPS_WITHIN_S = 10
_OWN_CORES = re.compile(r"--cores|-c|--jobs|-j|--profile|--workflow-profile|--executor|-e")
_NO_RUN = re.compile(
    r"-[pkFfrtq]*[nlSD][pkFfrtq]*(c\d*|j\d*)?|--dry.*|--lint.*|--dag.*|--(rule|file)graph|--d3dag|--list.*|--(detailed-)?summary"
    r"|--unlock|--delete-.*|--report|--version|--cleanup-.*"
)


def only_asks(options: Sequence[str]) -> bool:
    """Whether the options make Snakemake print something and run no job."""
    return any(_NO_RUN.fullmatch(option) for option in options)


def _command(options: Sequence[str]) -> list[str]:
    cores = [] if any(_OWN_CORES.match(option) for option in options) else ["--cores=all"]
    # Our own lock ends with the process, so a killed run leaves nothing to unlock.
    own = [f"--snakefile={bundled('Snakefile')}", "--nolock", "--rerun-incomplete", "--scheduler=greedy"]
    return [sys.executable, "-P", "-m", "tieline.pipeline.unthrottled", *own, *cores, *options]


def _environment() -> dict[str, str]:
    """Snakemake and matplotlib write into the user's cache, which need not be writable."""
    if user_cache().is_absolute() and is_writable(user_cache() / "snakemake"):
        return dict(os.environ)
    own = cache_dir().resolve()
    return {"MPLCONFIGDIR": str(own), **os.environ, "XDG_CACHE_HOME": str(own), "TIELINE_CACHE": str(own)}


def _follow(lines: Iterable[str], log: TextIO) -> list[str]:
    """Show a progress bar, or without a terminal a line for each job. Returns what to tell if the run fails."""
    started, rule, marked = time.monotonic(), "", []
    tail: list[str] = []
    columns = BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), TextColumn("{task.description}")
    with Progress(*columns, console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()) as bar:
        task = bar.add_task("planning", total=None)
        for line in lines:
            log.write(line)
            tail = [*tail[-24:], line.rstrip()]
            if finished := re.match(r"Finished job.*\(Rule: (\w+)\)", line):
                rule = finished[1]
            elif done := re.match(r"(\d+) of (\d+) steps", line):
                bar.update(task, completed=int(done[1]), total=int(done[2]), description=rule)
                if bar.disable:
                    print(f"{time.monotonic() - started:5.0f} s  {done[1]:>3}/{done[2]}  {rule}", file=sys.stderr)
            elif (failed := re.match(r"\s+log: (.+?\.log)\b.*check log", line)) and os.path.isfile(failed[1]):  # noqa: PTH113
                marked += Path(failed[1]).read_text(encoding="utf-8").splitlines()
            elif line.startswith(ERROR_MARK):
                marked.append(line)
    return (
        list(dict.fromkeys(one.removeprefix(ERROR_MARK).rstrip() for one in marked if one.startswith(ERROR_MARK)))
        or tail
    )


def _wait_until_stopped(process: "subprocess.Popen[str]", log: TextIO) -> None:
    """After Ctrl-C, so that the workspace is free when the prompt comes back."""
    print("\nStopping. What is done is kept for the next run.", file=sys.stderr)
    try:
        rest = process.communicate(timeout=_STOPS_WITHIN_S)[1]
    except subprocess.TimeoutExpired:  # a terminal signals Snakemake too, but `kill` does not
        process.send_signal(signal.SIGTERM if os.name == "nt" else signal.SIGINT)
        rest = process.communicate()[1]
    log.write(rest)


def launch(options: Sequence[str]) -> None:
    """In the current folder. Raises TielineError if the workspace is busy or a job fails."""
    try:
        with locked(STATE / "run.lock", wait=False) as lock:
            if only_asks(options) or "--verbose" in options:
                if subprocess.run(_command(options), stdin=lock, env=_environment()).returncode:
                    raise TielineError("The workflow failed")
                return
            path = Path("logs/snakemake.log")
            path.parent.mkdir(exist_ok=True)
            # Snakemake holds the lock too, as its input, in case that it outlives this process.
            process = subprocess.Popen(
                _command(options), stderr=subprocess.PIPE, text=True, errors="replace", stdin=lock, env=_environment()
            )
            with path.open("w", encoding="utf-8", buffering=1) as log, process:
                try:
                    reasons = _follow(process.stderr or (), log)
                except KeyboardInterrupt:
                    _wait_until_stopped(process, log)
                    raise
    except BlockingIOError:
        raise TielineError(f"Another tieline run is using {Path.cwd()}. Wait until it ends, or stop it.") from None
    if process.returncode:
        stopped = "The run stopped. What is done is kept for the next run."
        raise TielineError("\n".join([*reasons, f"{stopped} Details: {path.resolve()}"]))
