"""Notice results that this workspace's Snakemake has no record of: copied, restored, or left without `.snakemake`.

Snakemake compares a job's settings with its record of them. Without one it goes by dates alone, and would pass over a
changed paper. So the first rules have MARK as an input, and it is renewed when the results are not those on record.
"""

import time
from os import PathLike
from pathlib import Path

from tieline.files import file_sha256, text_sha256, write_text

MARK = ".snakemake/tieline/foreign-results"


def _record_of(manifest: Path) -> Path:
    return Path(MARK).with_name(f"manifest-{text_sha256([str(manifest)])[:16]}")


def record(manifest: Path) -> None:
    write_text(_record_of(manifest), file_sha256(manifest))


def mark_if_foreign(manifest: str | PathLike[str]) -> None:
    path = Path(manifest)
    known = _record_of(path)
    foreign = path.exists() and not (known.exists() and known.read_text(encoding="ascii") == file_sha256(path))
    if foreign or not Path(MARK).exists():
        write_text(Path(MARK), str(time.time_ns()))  # Snakemake also wants another content
    if foreign:
        record(path)
