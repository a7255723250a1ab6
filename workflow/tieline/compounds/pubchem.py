"""PubChem's names, as the package `chemicals` has them. Its synonyms are whatever depositors wrote."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

_MARK = r"(?:\d{1,2}[a-h]?|[nomp]|alpha|beta|gamma|delta|ortho|meta|para)'*"
_LOCANTS = re.compile(rf"(?<![a-z\d])\.?{_MARK}\.?(?:,\.?{_MARK}\.?)*-")


class Record(NamedTuple):
    formula: str
    smiles: str
    inchi: str
    skeleton: str
    names: tuple[str, ...]  # in lower case: the IUPAC name, the common one, and then the synonyms
    is_common: bool  # in the small table, of compounds with measured properties


def letters(name: str) -> str:
    """What is left of a name however it is spaced and bracketed."""
    return re.sub(r"[\s()\[\]-]", "", name)


def without_locants(name: str) -> str:
    return letters(_LOCANTS.sub("", name))


def _database() -> Any:
    from chemicals.identifiers import get_pubchem_db

    return get_pubchem_db()


def _of_common(found: Any) -> Record:
    names = found.iupac_name, found.common_name, *found.synonyms
    return Record(found.formula, found.smiles, found.InChI, found.InChI_key[:14], tuple(map(str.lower, names)), True)


@cache
def _rare_table() -> tuple[bytes, bytes]:
    table = Path(_database().main_db).read_bytes()
    return table, table.lower()


def _lines_with(word: bytes) -> Iterator[bytes]:
    """Those of the large table that have such a field, last line first. Indexing it all would take seconds."""
    table, lowered = _rare_table()
    end = len(table)
    while (at := lowered.rfind(b"\t" + word, 0, end)) >= 0:
        end, after = at, at + 1 + len(word)
        if lowered[after : after + 1] in b"\t\r\n":
            end, stop = table.rfind(b"\n", 0, at) + 1, table.find(b"\n", at)
            yield table[end : stop if stop >= 0 else None]


def _rare(text: str, columns: slice) -> Iterator[Record]:
    for line in _lines_with(text.lower().encode(errors="replace")):
        fields = line.decode().rstrip("\r").split("\t")
        if text.lower() in map(str.lower, fields[columns]):
            yield Record(fields[2], fields[4], fields[5], fields[6][:14], tuple(map(str.lower, fields[7:])), False)


def by_name(name: str) -> Record | None:
    if found := name and _database().search_name(name, autoload=False):
        return _of_common(found)
    return next(_rare(name, slice(7, None)), None) if name else None


def by_cas(number: str) -> Record | None:
    found = _database().search_CAS(number, autoload=False)
    return _of_common(found) if found else next(_rare(number, slice(1, 2)), None)


@cache
def isomers(formula: str) -> list[Record]:
    """Every record of a formula, the common ones first."""
    common = (one for one in _database().CAS_index.values() if one.formula == formula)
    return [*map(_of_common, common), *(one for one in _rare(formula, slice(2, 3)) if one.formula == formula)]


def with_locants(name: str) -> list[Record]:
    """The common compounds that have this name once their locants are left out."""
    start, bare = name[:3], letters(name)
    found = (one for own, one in _database().name_index.items() if start in own and without_locants(own) == bare)
    return list(dict.fromkeys(map(_of_common, found)))


@cache
def common_names() -> list[str]:
    from chemicals.identifiers import dippr_compounds

    records = (_database().search_CAS(cas, autoload=False) for cas in sorted(dippr_compounds()))
    return [record.common_name for record in records if record]
