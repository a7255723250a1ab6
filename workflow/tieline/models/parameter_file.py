"""Parameter sets as YAML: a base set or a bare family, and the numbers that differ from it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from tieline.diagnostics import warn
from tieline.errors import InputError, did_you_mean
from tieline.files import SETS
from tieline.lookups import looked_up
from tieline.models.catalogue import families, model_names, revision_of
from tieline.models.group_model import GroupModel
from tieline.models.model import Key, Model
from tieline.models.record import FitRecord
from tieline.models.rows import number, rows_of
from tieline.text import LocatedError, read_yaml

FORMAT = 1
_KEYS = ("format", "name", "family", "base", "base_revision", "citation", "fit", "pairs")


def read_parameter_file(path: Path) -> Model:
    document = read_yaml(path)
    try:
        return from_document(document, default_name=path.stem)
    except LocatedError as error:
        raise LocatedError(path, error.row, error.reason) from None
    except InputError as error:
        raise LocatedError(path, None, str(error)) from None


def from_document(document: Mapping[str, Any], default_name: str = "model") -> Model:
    if document.get("format", FORMAT) != FORMAT:
        raise InputError(f"format {document['format']!r} is not known to this release, which reads format {FORMAT}")
    start = _start(document)
    for key in document:
        if key not in (*_KEYS, *start.sections):
            raise InputError(f"unknown key {key!r}.{did_you_mean(key, (*_KEYS, *start.sections))}")
    record = FitRecord.of(document.get("fit"))
    model = start.configured(document)
    values, first = dict(model.values), model.pair_coefficients[0]
    for row, located in rows_of(document, "pairs", ("i", "j"), (*model.pair_coefficients, "source")):
        with located:
            pair = model.owner(str(row["i"])), model.owner(str(row["j"]))
            if pair[0] == pair[1] or first not in row:
                raise InputError(f"a pair needs two different members and a value for {first}")
            # A row replaces the base's whole row; a null removes it.
            for coefficient in model.pair_coefficients:
                values.pop((coefficient, *pair), None)
                if row[first] is not None and coefficient in row:
                    values[(coefficient, *pair)] = number(row, coefficient)
    return replace(
        model,
        name=str(document.get("name", default_name)),
        values=values,
        citation=str(document.get("citation", start.citation)),
        fit=(record or start.fit).with_papers_of(start.fit),
        document=document,
    )


def _revision(document: Mapping[str, Any], base: str) -> int:
    revision, latest = document.get("base_revision", 1), revision_of(base)
    if type(revision) is not int:
        raise InputError(f"base_revision must be a whole number without quotes, not {revision!r}")
    if not 1 <= revision <= latest:
        raise InputError(f"this release has {base} up to base_revision {latest}, not {revision!r}")
    if "base_revision" not in document and latest > 1:
        told = f"A file without base_revision builds on revision 1 of {base}. Add 'base_revision: 1' to keep that"
        warn("no_base_revision", f"{told}, or 'base_revision: {latest}' for the present set", base)
    return revision


def _start(document: Mapping[str, Any]) -> Model:
    base, family = document.get("base"), document.get("family")
    if base is not None:
        if base not in model_names():
            raise InputError(f"base must be one of {', '.join(model_names())}, not {base!r}")
        start = load_revision(base, _revision(document, base))
        if family not in (None, start.family):
            raise InputError(f"the base {base} is of the family {start.family}, not {family!r}")
        return start
    if str(family) not in families():
        raise InputError(f"give a base set, or a family among {', '.join(families())}")
    return families()[str(family)](str(family))


def to_document(start: Model, changed: Mapping[Key, float], name: str, fit: FitRecord) -> dict[str, Any]:
    """The file of the set that `changed` makes of `start`. It needs no other file, only a shipped base."""
    shipped = start.name in model_names() and shipped_model(start.name).values is start.values
    if shipped:
        revision = {"base_revision": latest} if (latest := revision_of(start.name)) > 1 else {}
        start = replace(start, document={"base": start.name, **revision})
    inherited = dict(start.document or {"family": start.family})
    model = start.with_values(changed)
    first = model.pair_coefficients[0]
    rows = {(model.owner(str(row["i"])), model.owner(str(row["j"]))): dict(row) for row in inherited.get("pairs") or []}
    for i, j in sorted({key[1:] for key in changed if len(key) == 3}):
        values = {coefficient: model.value((coefficient, i, j)) for coefficient in model.pair_coefficients}
        rows[i, j] = {"i": i, "j": j} | {key: value for key, value in values.items() if value or key == first}
    head = {"format": FORMAT, "name": name}
    head |= {key: inherited[key] for key in ("family", "base", "base_revision") if key in inherited}
    own = {key: inherited[key] for key in model.sections if key in inherited}
    own |= model.describe({key: value for key, value in changed.items() if len(key) < 3})
    return head | ({"fit": fit.with_papers_of(start.fit).plain()} if fit else {}) | own | {"pairs": list(rows.values())}


def with_groups(start: Model, groups: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """The file of `start` with more groups. One that is like another takes that group's values as `start` has them."""
    document = to_document(start, {}, start.name, start.fit)
    if not groups:
        return document
    extended = start.configured({"groups": list(groups)})
    document |= {"groups": [*document.get("groups", []), *groups]}
    if isinstance(extended, GroupModel) and extended.only:
        document["only"] = list(
            dict.fromkeys([*extended.only, *(extended.main_of[str(one["name"])] for one in groups)])
        )
    # In a file, `like` copies the values of the base, before the file's own rows replace them.
    found, wanted = from_document(document), extended.values
    differing = sorted(key for key in {*found.values, *wanted} if found.values.get(key) != wanted.get(key))
    first, *_ = names = start.pair_coefficients
    rows = [
        {"i": i, "j": j, first: None} | {name: wanted[name, i, j] for name in names if (name, i, j) in wanted}
        for i, j in sorted({key[1:] for key in differing if len(key) == 3})
    ]
    constants = found.describe({key: wanted[key] for key in differing if len(key) < 3})
    return document | constants | {"pairs": [*document["pairs"], *rows]}


def with_changes(document: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A changed pair replaces the row of that pair, and a named row is updated. The other rows of a section stay."""

    def identity(row: Any) -> tuple[str, ...]:
        return tuple(str(row[key]) for key in ("i", "j", "name") if key in row) if isinstance(row, Mapping) else ()

    found = {**document, **changes}
    for section, new in changes.items():
        old = document.get(section)
        if old and new and isinstance(old, list) and isinstance(new, list) and all(map(identity, [*old, *new])):
            # In place, since a group may be like an earlier one. A repeated change stays, to be refused.
            rows, places = list(old), {identity(row): place for place, row in enumerate(old)}
            for row in new:
                if (place := places.pop(identity(row), None)) is None:
                    rows.append(row)
                else:
                    rows[place] = {**old[place], **row} if "name" in row else row
            found[section] = rows
    return found


def with_record(model: Model, record: FitRecord) -> Model:
    """The model as read back from its own document with another `fit`."""
    return from_document({**model.document, "fit": record.plain()})


@cache
@looked_up
def shipped_model(name: str) -> Model:
    for family in families().values():
        if name in family.published:
            return family.load_published(name)
    return read_parameter_file(SETS / f"{name}.yaml")


def load_revision(name: str, revision: int) -> Model:
    latest = revision == revision_of(name)
    return shipped_model(name) if latest else read_parameter_file(SETS / f"earlier/{name}-{revision}.yaml")
