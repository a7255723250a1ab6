"""One module a file format. `read_origin` picks the reader; no fault in a file is raised, all are rejections."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from tieline.data.limits import MAX_FILE_BYTES
from tieline.data.readers.archives import read_archive
from tieline.data.readers.paper_folder import read_paper
from tieline.data.records import Paper, Reading
from tieline.data.sources import PAPER_FILES, Origin
from tieline.text import read_bytes


def read_origin(origin: Origin) -> Iterator[Reading]:
    """An archive comes in several readings, so that it need not fit into memory."""
    if origin.is_archive:
        yield from read_archive(Path(origin.path), origin.download or origin.path)
    else:
        files = {file: partial(read_bytes, Path(file), MAX_FILE_BYTES) for file, _ in origin.files}
        if origin.description:
            own = next((file for file in files if Path(file).name.casefold() in PAPER_FILES), PAPER_FILES[0])
            files[own] = partial(origin.description.encode)
        yield read_paper(Paper(origin.name, origin.doi), files)
