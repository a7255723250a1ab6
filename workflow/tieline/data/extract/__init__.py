"""NIST's ThermoML archive as Parquet tables, from the wheel that holds them or from a folder.

A kind's module `extract` reads some of the tables: it has TABLES, their names, and read(table: Extract) -> Reading.
"""

from __future__ import annotations

import io
import zipfile
from collections.abc import Iterator
from pathlib import Path

from tieline import kinds
from tieline.data.extract.rows import Extract
from tieline.data.records import Reading, Rejection
from tieline.lazy import pa, pd
from tieline.plugins import modules_named

_MAX_TABLE_BYTES = 500_000_000


def _table_bytes(path: Path, name: str) -> bytes | None:
    if path.is_dir():
        return (path / name).read_bytes() if (path / name).exists() else None
    with zipfile.ZipFile(path) as archive:
        for member in archive.infolist():
            if member.filename.rpartition("/")[2] == name and member.file_size <= _MAX_TABLE_BYTES:
                return archive.read(member)
    return None


def read_extract(path: Path, label: str) -> Iterator[Reading]:
    """One reading a table. `label` stands for the archive in the names of files."""
    n_found = 0
    for module in modules_named("extract", kinds):
        for name in module.TABLES:
            file = f"{label}/{name}.parquet"
            try:
                if (raw := _table_bytes(path, f"{name}.parquet")) is not None:
                    n_found += 1
                    table = Extract(name, file, pd.read_parquet(io.BytesIO(raw)))
                    reading = module.read(table)
                    reading.rejected += table.repeats()
                    yield reading
            except (OSError, zipfile.BadZipFile, pa.ArrowException, KeyError) as error:
                yield Reading(rejected=[Rejection(label, file, None, f"not a table of the ThermoML extract: {error}")])
    if not n_found:
        yield Reading(rejected=[Rejection(label, label, None, "holds no table of the ThermoML extract")])
