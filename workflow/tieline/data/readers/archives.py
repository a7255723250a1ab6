"""A zip or tar of ThermoML files, as NIST's archive is, or of paper folders. Nothing is unpacked to disk."""

import gzip
import lzma
import tarfile
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from tieline.data import limits
from tieline.data.readers.description import Description
from tieline.data.readers.paper_folder import is_readable, read_paper, rejection_of
from tieline.data.readers.thermoml import doi_of, read_thermoml
from tieline.data.readers.thermoml.document import parse_document
from tieline.data.records import Paper, Reading, Rejection
from tieline.data.sources import PAPER_FILES, THERMOML, is_ignored, stem_of, xml_twin
from tieline.errors import InputError

_ROWS_A_READING = 100_000
_DAMAGE = (
    OSError,
    EOFError,
    RuntimeError,
    ValueError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
    tarfile.TarError,
)


class _Member(NamedTuple):
    name: PurePosixPath
    size: int
    is_file: bool  # not a link or a device
    read: Callable[[], bytes]


class _Guarded:
    """A tar's stream that refuses a huge read, which a header of a few bytes could ask for."""

    def __init__(self, stream: Any) -> None:
        self._stream, self.seek, self.tell = stream, stream.seek, stream.tell

    def read(self, size: int) -> bytes:
        if not 0 <= size <= 2 * limits.MAX_FILE_BYTES:
            raise InputError("a header is past the limit of a file's size")
        return self._stream.read(size)


def _name(text: str) -> PurePosixPath:
    return PurePosixPath(text.encode(errors="replace").decode().replace("\\", "/"))


def _members(path: Path) -> Iterator[_Member]:
    """A member can be read only until the next one is asked for."""
    with path.open("rb") as raw:
        magic = raw.read(2)
        raw.seek(0)
        if magic == b"PK":
            book = zipfile.ZipFile(raw)
            for info in (info for info in book.infolist() if not info.is_dir()):
                is_link = info.external_attr >> 28 == 0o12
                yield _Member(_name(info.filename), info.file_size, not is_link, partial(_from_zip, book, info))
            return
        stream: Any = _Guarded(gzip.GzipFile(fileobj=raw) if magic == b"\x1f\x8b" else raw)
        with tarfile.open(fileobj=stream, mode="r:") as tar:
            for number, entry in enumerate(tar):
                if not entry.isdir() or number > limits.MAX_ARCHIVE_FILES:
                    yield _Member(_name(entry.name), entry.size, entry.isfile(), partial(_from_tar, tar, entry))
        stream.read(limits.MAX_FILE_BYTES)  # gzip checks its sum only at the end


def _from_zip(book: zipfile.ZipFile, info: zipfile.ZipInfo) -> bytes:
    if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # the others unpack without a bound
        raise InputError("its compression is not read; pack it with the usual 'deflate'")
    with book.open(info) as stream:
        return stream.read(info.file_size + 1)


def _from_tar(tar: Any, entry: tarfile.TarInfo) -> bytes:
    return tar.extractfile(entry).read()


def _listed(path: Path) -> list[PurePosixPath]:
    """A first pass, so that an archive that is damaged or too large gives no data at all."""
    names, total = [], 0
    most = min(limits.MAX_ARCHIVE_BYTES, limits.MAX_FILE_BYTES + limits.MAX_ARCHIVE_RATIO * path.stat().st_size)
    for member in _members(path):
        names.append(member.name)
        total += member.size
        if total > most or len(names) > limits.MAX_ARCHIVE_FILES:
            size = f"{limits.MAX_ARCHIVE_BYTES // 10**9} GB, {limits.MAX_ARCHIVE_RATIO} times its own size"
            raise InputError(f"the archive unpacks past the limit of {size} or {limits.MAX_ARCHIVE_FILES:,} files")
    return names


def _content(member: _Member) -> bytes:
    if not member.is_file or member.name.is_absolute() or ".." in member.name.parts:
        raise InputError("a link, or a path that leads out of the archive, is not followed")
    if member.size > limits.MAX_FILE_BYTES:
        raise InputError(f"the file is larger than the limit of {limits.MAX_FILE_BYTES // 1_000_000} MB")
    try:
        return member.read()
    except _DAMAGE as error:
        raise InputError(f"cannot be unpacked ({error})") from None


def _given(content: bytes | InputError) -> bytes:
    if isinstance(content, InputError):
        raise content
    return content


def _lone_thermoml(member: _Member, file: str, files_by_doi: dict[str, str]) -> Reading:
    name = stem_of(member.name.name)
    try:
        document = parse_document(_content(member), file)
        doi = doi_of(document)
        if doi and files_by_doi.setdefault(doi, file) != file:
            return Reading(
                rejected=[Rejection(doi, file, None, f"duplicate: {files_by_doi[doi]} has its DOI", "duplicate")]
            )
        return read_thermoml(document, Description(Paper(doi or name, doi)), file)
    except InputError as error:
        return Reading(rejected=[rejection_of(error, name, file)])


def _papers(path: Path, label: str, names: list[PurePosixPath]) -> Iterator[Reading]:
    described = {name.parent for name in names if name.name.casefold() in PAPER_FILES}
    present, unread = set(map(str, names)), set[str]()
    held: dict[PurePosixPath, dict[str, Any]] = defaultdict(dict)
    files_by_doi: dict[str, str] = {}
    n_held = 0
    for member in _members(path):
        name, file = member.name, f"{label}/{member.name}"
        if not name.name or any(is_ignored(part) for part in name.parts if part != ".."):
            continue
        if name.name.casefold().endswith(THERMOML) and name.parent not in described:
            if not xml_twin(str(name), present):
                yield (reading := _lone_thermoml(member, file, files_by_doi))
                unread |= (
                    {str(name)}
                    if not reading.blocks and [one.cause for one in reading.rejected] == ["fault"]
                    else set()
                )
            continue
        content: bytes | InputError
        try:
            content = _content(member) if is_readable(name.name) and n_held <= limits.MAX_HELD_BYTES else b""
            n_held += len(content)
            if n_held > limits.MAX_HELD_BYTES:
                raise InputError(f"the archive's tables are past the limit of {limits.MAX_HELD_BYTES // 10**6} MB")
        except InputError as error:
            content = error
        is_folder = name.parent in described or name.parent.name
        held[name.parent if is_folder else PurePosixPath(stem_of(name.name))][file] = partial(_given, content)
    for member in _members(path) if any(xml_twin(name, unread) for name in present) else ():
        if xml_twin(str(member.name), unread):
            yield _lone_thermoml(member, f"{label}/{member.name}", files_by_doi)
    taken: dict[str, PurePosixPath] = {}
    for folder, files in sorted(held.items()):
        paper = folder.name or stem_of(path.name)
        yield read_paper(
            Paper(paper if taken.setdefault(paper, folder) == folder else str(folder)), dict(sorted(files.items()))
        )


def read_archive(path: Path, label: str) -> Iterator[Reading]:
    """In several readings, so that the archive need not fit into memory. `label` stands for it in names of files."""
    try:
        names = [] if path.is_dir() else _listed(path)
    except _DAMAGE as error:
        reason = str(error) if isinstance(error, InputError) else f"not a whole zip or tar archive ({error})"
        yield Reading(rejected=[Rejection(label, label, None, reason)])
        return
    if path.is_dir() or path.suffix == ".whl" or any(name.match("lle_*.parquet") for name in names):
        from tieline.data.extract import read_extract

        yield from read_extract(path, label)
        return
    batch, n_rows, n_papers = Reading(), 0, 0
    for reading in _papers(path, label, names):
        batch.add(reading)
        n_rows, n_papers = n_rows + sum(map(len, reading.blocks)) + len(reading.rejected), n_papers + 1
        if n_rows >= _ROWS_A_READING:
            yield batch
            batch, n_rows = Reading(), 0
    yield batch if n_papers else Reading(rejected=[Rejection(label, label, None, "the archive holds no paper")])
