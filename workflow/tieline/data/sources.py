"""Find the papers and archives that `sources` lists, without reading their tables: the Snakefile loads this."""

import gzip
import html
import json
import os
import re
import time
import zlib
from collections.abc import Container, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, Self

from tieline.cache import Cache
from tieline.data.doi import bare_doi
from tieline.data.limits import MAX_FILE_BYTES
from tieline.errors import InputError, did_you_mean
from tieline.files import content_sha256, text_sha256
from tieline.text import decode, read_yaml

# A source that is downloaded: its file under resources/.
DOWNLOADS = {"thermoml-extract": "thermoml-extract.whl", "nist-thermoml": "nist-thermoml.tgz"}
PAPER_FILES = ("paper.yaml", "paper.yml")
ARCHIVES = (".whl", ".zip", ".tar", ".tgz", ".tar.gz")
THERMOML = (".xml", ".json", ".xml.gz", ".json.gz")
_DOI_IN_XML = re.compile(r"sDOI\s*>\s*([^<]+)")
_MAX_DEPTH = 8


@dataclass(frozen=True)
class Origin:
    """A paper's folder, a lone file, or an archive of many papers."""

    source: int  # its source's place in `sources`
    path: str
    name: str
    doi: str
    files: tuple[tuple[str, str], ...]  # each file with its SHA-256
    is_archive: bool = False
    download: str = ""  # its name in DOWNLOADS
    description: str = ""  # YAML that stands in for its paper.yaml

    @classmethod
    def of(cls, plain: Mapping[str, Any]) -> Self:
        """From `asdict`, after it has been through JSON."""
        return cls(**{**plain, "files": tuple(map(tuple, plain["files"]))})

    @property
    def key(self) -> str:
        """Names an archive's folder of results."""
        return f"{re.sub('[^A-Za-z0-9]+', '-', self.name)[:40]}-{text_sha256([self.download or self.path])[:8]}"


@cache
def shard_of(paper_id: str, n_shards: int) -> int:
    return int(text_sha256([paper_id])[:12], 16) % n_shards


def is_ignored(name: str) -> bool:
    """Hidden files, and what office programs and operating systems leave beside a user's own."""
    folded = name.casefold()
    return (
        name.startswith((".", "~$", "__MACOSX"))
        or name.endswith("~")
        or folded in ("thumbs.db", "desktop.ini")
        or folded.startswith(("readme", "license", "licence"))
    )


def stem_of(name: str) -> str:
    return re.sub(r"(?<=.)\.(tar\.gz|xml\.gz|json\.gz|\w+)$", "", name, flags=re.IGNORECASE)


def xml_twin(file: str, files: Container[str]) -> str:
    """NIST gives each paper as XML and as JSON, under one name. The JSON counts only if the XML cannot be read."""
    twins = (stem_of(file) + suffix for suffix in (".xml", ".xml.gz", ".XML", ".XML.GZ"))
    return next((one for one in twins if one in files), "") if file.casefold().endswith((".json", ".json.gz")) else ""


def entries(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if not is_ignored(path.name))


def _doi_of(path: Path) -> str:
    """As the readers will find it. A file that cannot be read is reported by them, not here."""
    with suppress(
        InputError, OSError, EOFError, zlib.error, ValueError, LookupError, TypeError, AttributeError, RecursionError
    ):
        if path.name.casefold() in PAPER_FILES:
            keys = {key.strip().casefold(): value for key, value in read_yaml(path).items()}
            return bare_doi(str(keys.get("doi", "")))
        if path.name.casefold().endswith(THERMOML):
            with path.open("rb") as raw:
                stream = gzip.GzipFile(fileobj=raw) if raw.peek(2).startswith(b"\x1f\x8b") else raw
                start = stream.read(200_000)
                if not re.match(r"\s*\{", text := decode(start)):
                    return bare_doi(html.unescape(found[1])) if (found := _DOI_IN_XML.search(text)) else ""
                document = json.loads(decode(start + stream.read(MAX_FILE_BYTES)))  # its Citation may come last
            citation = document.get("DataReport", document)["Citation"]
            return bare_doi((citation[0] if isinstance(citation, list) else citation)["sDOI"])
    return ""


def _fingerprint(path: Path, cache: Cache | None) -> Sequence[str]:
    """A file's hash and DOI, remembered for as long as its size, inode and both of its dates stay the same.

    The inode's change date cannot be set back, so an edit with an old date is still noticed.
    """

    def read() -> tuple[str, str]:
        return content_sha256(path), _doi_of(path) if path.is_file() else ""

    try:
        stat = path.stat()
    except OSError:
        return content_sha256(path), ""
    # A second edit within one tick of the clock would leave the same dates.
    state = str(path), stat.st_size, stat.st_ino, stat.st_mtime_ns, stat.st_ctime_ns
    return cache.value(state, read) if cache and time.time() - stat.st_ctime > 2 else read()


def _origins_at(path: Path, source: int, cache: Cache | None, depth: int = 0) -> Iterator[Origin]:
    """Directly under a source each file is a paper of its own; further down, a folder with files is one paper."""
    try:
        inside = entries(path) if path.is_dir() and depth < _MAX_DEPTH else None
    except OSError:
        inside = None
    if inside is None:
        digest, doi = _fingerprint(path, cache)
        name = stem_of(path.name)
        is_archive = path.name.casefold().endswith(ARCHIVES)
        yield Origin(source, str(path), doi or name, doi, ((str(path), digest),), is_archive)
        return
    files = [entry for entry in inside if not entry.is_dir()]
    present = set(map(str, files))
    twins = {Path(xml): file for file in files if (xml := xml_twin(str(file), present))}
    described = any(file.name.casefold() in PAPER_FILES for file in files)
    found = {file: _fingerprint(file, cache) for file in files}
    dois = {doi for _, doi in found.values() if doi}
    name = Path(os.path.abspath(path)).name  # noqa: PTH100 - resolve() would give a link its target's name
    # Each of these is a paper or more by itself. NIST's archive unpacks into a folder for each DOI prefix.
    whole = [file.name.casefold().endswith((*THERMOML, *ARCHIVES)) for file in files]
    all_papers = all(whole) and (len(files) - len(twins) > 1 or not dois or name.startswith("10."))
    listed = tuple((str(file), digest) for file, (digest, _) in found.items())
    if files and not described and all(file.suffix == ".parquet" for file in files):
        yield Origin(source, str(path), name, "", listed, is_archive=True)
    elif described or (files and depth and len(dois) < 2 and not all_papers):
        stated = [doi for file, (_, doi) in found.items() if doi and file.name.casefold() in PAPER_FILES]
        yield Origin(source, str(path), name, min(stated or dois, default=""), listed)
    else:
        for file in sorted({*files} - {*twins.values()}):
            (own,), twin = _origins_at(file, source, cache, depth + 1), twins.get(file)
            if twin:
                doi = own.doi or found[twin][1]
                own = replace(own, name=doi or own.name, doi=doi, files=(*own.files, (str(twin), found[twin][0])))
            yield own
    for folder in (entry for entry in inside if entry.is_dir()):
        yield from _origins_at(folder, source, cache, depth + 1)


def find_origins(sources: Sequence[str], cache: Cache | None = None) -> list[Origin]:
    """Everything that `sources` holds, in the order in which copies count. A cache spares hashing."""
    found = []
    for place, source in enumerate(sources):
        path = Path(source).expanduser()
        if source in DOWNLOADS:
            found.append(Origin(place, "", source, "", (), is_archive=True, download=source))
        elif path.exists():
            found += _origins_at(path, place, cache)
        else:
            beside = [str(other) for other in path.parent.iterdir()] if path.parent.is_dir() else []
            hint = did_you_mean(source, [*DOWNLOADS, *beside])
            raise InputError(f"config, sources: {source!r} is neither a folder, a file nor a named source.{hint}")
    return _with_distinct_names(found)


def _with_distinct_names(origins: list[Origin]) -> list[Origin]:
    """Two papers may have folders of one name; the later is then known by its path. A repeated place counts once."""
    dois: dict[str, str] = {}
    distinct: dict[str, Origin] = {}
    for origin in origins:
        if not origin.is_archive and dois.setdefault(origin.name, origin.doi) != origin.doi:
            origin = replace(origin, name=origin.path)
        distinct.setdefault(origin.download or os.path.realpath(origin.path), origin)
    return list(distinct.values())


def description_beside(file: Path) -> Path | None:
    return next((one for one in entries(file.parent) if one.name.casefold() in PAPER_FILES), None)


def described_origins(sources: Sequence[str]) -> list[Origin]:
    """As `find_origins`, but tables that are named by themselves are read with the paper.yaml beside them."""
    found: dict[str, Origin] = {}
    for origin in find_origins(sources):
        path = Path(origin.path)
        if not origin.is_archive and path.is_file() and (described := description_beside(path)):
            (folder, *_), named = find_origins([f"{path.parent}/"]), {str(described), str(path)}
            named |= {file for file, _ in found[folder.path].files} if folder.path in found else set()
            files = tuple(one for one in folder.files if path == described or one[0] in named)
            origin = replace(folder, source=origin.source, files=files)
        found[origin.download or origin.path] = origin
    return list(found.values())
