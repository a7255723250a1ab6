"""A paper's files, from a folder or an archive: paper.yaml, and each other file by its format."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import PurePath

from tieline.data.readers.description import Description, read_description
from tieline.data.readers.grids import WORKBOOKS, grids_of
from tieline.data.readers.headers import CALCULATED, EXPERIMENTAL
from tieline.data.readers.legacy import is_legacy, read_legacy
from tieline.data.readers.table import read_table
from tieline.data.readers.thermoml import read_thermoml
from tieline.data.readers.thermoml.document import parse_document
from tieline.data.records import Paper, Reading, Rejection
from tieline.data.sources import ARCHIVES, PAPER_FILES, THERMOML, xml_twin
from tieline.errors import InputError
from tieline.text import LocatedError, decode

_TEXT = (".csv", ".tsv", ".txt", ".tab", ".dat")
_OTHER_WORKBOOKS = (".xls", ".xlsb", ".ods", ".numbers")


def is_readable(name: str) -> bool:
    return name.casefold().endswith((*_TEXT, *WORKBOOKS, *THERMOML, *PAPER_FILES))


def _read_file(file: str, load: Callable[[], bytes], description: Description) -> Reading:
    name, reading = file.casefold(), Reading()
    if name.endswith(_OTHER_WORKBOOKS):
        raise InputError("this kind of workbook is not read; save it as XLSX or CSV")
    if name.endswith(ARCHIVES):
        raise InputError("an archive inside a paper is not opened; unpack it, or put it directly into raw_data/")
    if not is_readable(name):
        reason = "not a table (CSV, TSV, TXT, XLSX) or a ThermoML file (XML, JSON)"
        return Reading(rejected=[Rejection(description.paper.name, file, None, reason, "unsupported")])
    raw = load()
    if name.endswith(THERMOML):
        return read_thermoml(parse_document(raw, file), description, file)
    if name.endswith(_TEXT) and not raw.startswith(b"PK\3\4") and is_legacy(decode(raw[:20_000])):
        return read_legacy(decode(raw), description, file)
    sheets = grids_of(raw, file, with_percent=True)
    parted = any(EXPERIMENTAL.search(sheet) for sheet, _ in sheets)
    for sheet, lines in sheets:
        if parted and CALCULATED.fullmatch(sheet) and sheet.casefold() != "wilson":  # who may be an author
            why = "calculated, says the sheet's name"
            reading.rejected.append(Rejection(description.paper.name, f"{file}[{sheet}]", None, why, "unsupported"))
        else:
            reading.add(read_table(lines, description, file, sheet))
    return reading


def rejection_of(error: InputError, paper: str, file: str) -> Rejection:
    return Rejection(
        paper, file, *((error.row, error.reason) if isinstance(error, LocatedError) else (None, str(error)))
    )


def read_paper(paper: Paper, files: Mapping[str, Callable[[], bytes]]) -> Reading:
    """`files` gives, for each file's name, a function that loads it or raises InputError."""
    described = [file for file in files if PurePath(file).name.casefold() in PAPER_FILES]
    reading, description = Reading(), Description(paper)
    faults: list[InputError] = [InputError("the folder has both paper.yaml and paper.yml; keep one")] * (
        len(described) > 1
    )
    for file in described[:1]:
        try:
            description, found = read_description(files[file](), file, paper.name)
            description = replace(description, paper=replace(description.paper, doi=paper.doi or description.paper.doi))
            faults += found
        except InputError as error:
            faults.append(error)
        reading.rejected += [rejection_of(fault, paper.name, file) for fault in faults]
    are_read: set[str] = set()
    for file in sorted((file for file in files if file not in described), key=lambda one: bool(xml_twin(one, files))):
        if xml_twin(file, files) in are_read:
            continue
        try:
            if faults:
                raise InputError(f"not read, since {PurePath(described[0]).name} has a fault")
            if file.casefold().endswith(_TEXT) and (key := description.misspelt_key(file, files)):
                raise InputError(f"paper.yaml speaks of {key!r}, which is no file; write this one's name")
            reading.add(_read_file(file, files[file], description))
            are_read.add(file)
        except InputError as error:
            reading.rejected.append(rejection_of(error, paper.name, file))
    if idle := description.idle_columns():
        reason = f"columns has {', '.join(map(repr, idle))}, which heads no column that was read"
        reading.rejected.append(Rejection(paper.name, described[0], None, reason, "unsupported"))
    if described and len(files) == 1:
        reading.rejected.append(Rejection(paper.name, described[0], None, "no table stands beside it", "unsupported"))
    return reading
