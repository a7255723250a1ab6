"""The files by which one run of a workspace informs the next, and the commands."""

import json
import shutil
import time
from collections.abc import Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

from tieline.files import atomic, file_sha256, text_sha256, write_text
from tieline.text import read_yaml

STATE = Path(".snakemake/tieline")
# Inputs of rules. Renewing one makes Snakemake run those again.
UNTRACKED, UNINSTALLED = (str(STATE / name) for name in ("untracked-results", "missing-results"))
_LAST_RESULTS = STATE / "results"
VIEW_DIGESTS = "view_digests.json"  # beside the collected tables: a hash of what each paper's view shows
_LEDGERS = ".written"


def _record_of(manifest: Path) -> Path:
    return STATE / f"manifest-{text_sha256([str(manifest)])[:16]}"


def track(manifest: Path) -> None:
    """Note that these results are the ones that Snakemake has its records of."""
    write_text(_record_of(manifest), file_sha256(manifest))


def _ledger(results: Path, folder: str) -> tuple[Path, dict[str, list[str]]]:
    """Its file, and the hashes with which each file in the folder may have been written."""
    path = results / _LEDGERS / f"{folder.replace('/', '-')}.json"
    return path, json.loads(path.read_bytes()) if path.exists() else {}


def invalidate_untracked_results(manifest_path: str) -> None:
    """Make the first rules run if the results were copied, restored, or left without `.snakemake`.

    Snakemake would go by their dates alone, and pass over a changed paper. A file that is gone is installed again.
    """
    manifest, results = Path(manifest_path), Path(manifest_path).parent
    known = _record_of(manifest)
    untracked = manifest.exists() and not (known.exists() and known.read_text("ascii") == file_sha256(manifest))
    folders = "tables", "parameters", "report/data"
    missing = any(not (results / one / file).exists() for one in folders for file in _ledger(results, one)[1])
    for mark, is_due in ((Path(UNTRACKED), untracked), (Path(UNINSTALLED), missing)):
        if is_due or not mark.exists():
            write_text(mark, str(time.time_ns()))  # Snakemake also wants another content
    if untracked:
        track(manifest)


def remember_results(manifest_path: str) -> None:
    write_text(_LAST_RESULTS, str(Path(manifest_path).parent))


def results_of(workspace: Path) -> Path:
    """Where its last run wrote, or else where its config would have one write."""
    if (workspace / _LAST_RESULTS).exists():
        return workspace / (workspace / _LAST_RESULTS).read_text(encoding="utf-8")
    config = workspace / "config/config.yaml"
    pathvars = read_yaml(config).get("pathvars") if config.exists() else None
    return workspace / str(pathvars.get("results", "results") if isinstance(pathvars, dict) else "results")


def has_ledger(results: Path) -> bool:
    return (results / _LEDGERS).exists()


def keep_aside(path: Path) -> Path:
    """Copy a file that is about to be replaced to NAME.before-1.EXT, or to the next free number."""
    kept = next(one for n in count(1) if not (one := path.with_suffix(f".before-{n}{path.suffix}")).exists())
    shutil.copyfile(path, kept)
    return kept


def install(files: Mapping[str, Path], results: Path, folder: str, keep_others: bool = True) -> None:
    """Copy files, by their new names, into a folder that users may keep their own files in.

    It removes only what an earlier run wrote, and nobody has changed. Another file in the way is kept aside.
    """
    (path, before), now = _ledger(results, folder), {name: [file_sha256(file)] for name, file in files.items()}
    # First, so that the next run knows its own files if this one is killed.
    write_text(path, json.dumps(before | {name: [*before.get(name, ()), *own] for name, own in now.items()}))
    (results / folder).mkdir(parents=True, exist_ok=True)
    for name in sorted({*before, *now}):
        target = results / folder / name
        found = file_sha256(target) if target.is_file() else None
        is_own = found in before.get(name, ())
        if name in now and found not in now[name]:
            if found and keep_others and not is_own:
                keep_aside(target)
            with atomic(target) as partial:
                shutil.copyfile(files[name], partial)
        elif name not in now and is_own:
            target.unlink()
            with suppress(OSError):  # as far up as they are empty
                for parent in Path(name).parents[:-1]:
                    (results / folder / parent).rmdir()
    write_text(path, json.dumps(now))


def files_under(folder: Path) -> dict[str, Path]:
    return {file.relative_to(folder).as_posix(): file for file in sorted(folder.rglob("*")) if file.is_file()}
