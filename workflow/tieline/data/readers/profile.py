"""A fuel's ester profile as a chromatograph or a spreadsheet saves it: a name and an amount on each line."""

import math
import re
from pathlib import Path
from typing import Any

from tieline.compounds.ester_labels import CLASSES, UNNAMED, alcohol_of_heading, alcohol_of_names, ester_named, is_ester
from tieline.compounds.lookup import resolve
from tieline.data.readers.cells import parse_cell, tidy
from tieline.data.readers.grids import grids_of
from tieline.data.readers.profile_layout import Profile, bases_in, profiles_in
from tieline.diagnostics import warn
from tieline.errors import InputError
from tieline.text import LocatedError, read_bytes, read_yaml

_MAX_BYTES = 2_000_000
_TOTAL = re.compile(r"(total|sum|soma)\b|[Σ∑]", re.IGNORECASE)


def _basis(title: str, given: str | None) -> str | None:
    stated = bases_in(title)
    if given and stated and given not in stated:
        raise InputError(f"the header {title!r} says {stated[0]}, but the basis is given as {given}")
    if not given and len(stated) > 1:
        raise InputError(f"the header {title!r} speaks of both mass and moles; give --basis")
    return given or next(iter(stated), None)


def _chosen(path: Path, sample: str | None) -> Profile:
    """The one fuel of a file, or the one of that name or number. Each sheet of a workbook may hold some."""
    found, faults = list[Profile](), []
    for sheet, lines in (sheets := grids_of(read_bytes(path, _MAX_BYTES), str(path))):
        try:
            own = profiles_in(lines, str(path))
            found += (
                [one._replace(sample=f"{sheet} {one.sample * (len(own) > 1)}".strip()) for one in own]
                if sheets[1:]
                else own
            )
        except InputError as error:
            faults.append(error)
    if located := [one for one in faults if isinstance(one, LocatedError) or not found]:
        raise located[0]
    meant = [
        one for k, one in enumerate(found, 1) if sample is None or sample.casefold() in (one.sample.casefold(), f"#{k}")
    ]
    if len(meant) != 1:
        listed = ", ".join(f"#{k} {one.sample[:40]!r}" for k, one in enumerate(found[:30], 1)) + ", ..." * (
            len(found) > 30
        )
        raise InputError(
            f"it holds {len(found)} profiles; keep one column of amounts, or choose with --sample: {listed}"
        )
    return meant[0]._replace(sample=meant[0].sample if len(found) > 1 else path.stem)


def _definition(path: Path, alcohol: str | None, basis: str | None, sample: str | None) -> dict[str, Any]:
    fuel, entries, title, heading = _chosen(path, sample)
    amounts, rows, assumed = dict[str, float](), dict[Any, int](), list[str]()
    of_heading = alcohol_of_heading(map(tidy, heading))
    for row, name, text, beside in entries:
        if total := _TOTAL.match(name) or (not is_ester(tidy(name)) and CLASSES.fullmatch(tidy(name))):
            if is_ester(tidy(name[total.end() :])):
                warn(
                    "row_left_out",
                    f"{path}, row {row}: {name!r} ({text}) is taken as a sum, and is left out",
                    str(path),
                )
            continue
        if UNNAMED.fullmatch(name.strip()):
            warn("row_left_out", f"{path}, row {row}: {name!r} ({text}) names no ester, and is left out", str(path))
            continue
        try:
            ester, bare = ester_named(tidy(name), alcohol, alcohol_of_names(map(tidy, beside)) or of_heading)
            if (cell := parse_cell(text)) is None or cell.value < 0 or cell.unit not in ("", "%"):
                raise InputError(f"{text!r} is not an amount")
            if (compound := resolve(ester)) in rows:
                raise InputError(f"{name!r} is given twice, also in row {rows[compound]}")
        except InputError as error:
            raise LocatedError(path, row, str(error)) from None
        amounts[ester], rows[compound] = 0.0 if math.isnan(cell.value) else cell.value, row
        assumed = ["methyl esters (--alcohol)"] if bare else assumed
    assumed += [] if (basis := _basis(title, basis)) else ["shares by mass (--basis)"]
    if assumed:
        warn("profile_assumed", f"{path} does not say, so it is taken as {' and '.join(assumed)}", str(path))
    return {"name": fuel, "composition": amounts, "basis": basis or "mass"}


def _completed(given: dict[str, Any], alcohol: str | None, basis: str | None) -> dict[str, Any]:
    """A definition from YAML with what the caller adds. What is not a definition is refused later."""
    if not (profiles := {"composition", "fatty_acids"} & set(given)):
        if len(given) == 1 and isinstance(inner := next(iter(given.values())), dict):
            return dict.fromkeys(given, _completed(inner, alcohol, basis))
        if alcohol or basis:
            raise InputError("an alcohol or a basis is given, but the file has no composition or fatty_acids")
    added = {"basis": basis, "as": f"{alcohol} esters" if alcohol and "fatty_acids" in profiles else None}
    for key, value in added.items():
        if value and given.setdefault(key, value) != value:
            raise InputError(f"the file says '{key}: {given[key]}', but it is given as {value}")
    if alcohol and isinstance(shares := given.get("composition"), dict):
        given["composition"] = {ester_named(str(name), alcohol)[0]: share for name, share in shares.items()}
        if len(given["composition"]) < len(shares):
            raise InputError("an ester is given twice")
    return given


def read_profile(
    path: Path, alcohol: str | None = None, basis: str | None = None, sample: str | None = None
) -> dict[str, Any]:
    """A material's definition, from a table (CSV, TSV, text or XLSX) or from YAML as under `materials`."""
    document = dict(read_yaml(path)) if path.suffix.casefold() in (".yaml", ".yml") else None
    try:
        if document is None:
            return _definition(path, alcohol, basis, sample)
        document = _completed(document, alcohol, basis)
        return document if len(document) == 1 else {"name": path.stem, **document}
    except LocatedError:
        raise
    except InputError as error:
        raise LocatedError(path, None, str(error)) from None
