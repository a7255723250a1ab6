"""Find a workspace's measured systems by their compounds or their paper."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

from tieline.compounds.chains import chain_of
from tieline.compounds.compound import NO_STEREO, Compound
from tieline.compounds.lookup import resolve, tidy_name
from tieline.compounds.materials import Material
from tieline.data.doi import bare_doi
from tieline.data.kinds import specs
from tieline.data.storage import materials_of
from tieline.data.tables import SYSTEMS
from tieline.errors import InputError, UnknownCompound
from tieline.lazy import pd

_SEPARATOR = re.compile(r"\s*(?:(?<![(\[])\+(?![)\]])|;|,\s|,(?=[a-z]{3})|\sand\s)\s*")
COLUMNS = "system kind paper doi citation components exact category fatty n_points T_min_K T_max_K"


@cache
def compound_key(compound: Compound) -> str:
    """One for all mentions of a compound. Archives often omit a fatty chain's geometry, which is then cis."""
    if chain := chain_of(compound):
        return compound.skeleton + "-trans" * chain.trans
    if compound.matches("[!0]"):
        return f"labelled-{compound.inchi_key}"
    return compound.inchi_key.removesuffix(NO_STEREO)


@cache
def component_key(material: Material) -> str:
    return compound_key(material.compound) if material.compound else f"name:{material.name.casefold()}"


def stands_for(wanted: str, key: str) -> bool:
    """Two keys of compounds are of one unless both state their stereochemistry, or one is a trans chain."""
    short, long = sorted((wanted, key), key=len)
    return short == long or (long.startswith(f"{short}-") and not long.endswith("-trans"))


def _test_for(name: str, keys: Iterable[str]) -> Callable[[str], bool]:
    """An oil or fuel is found by any words of its name."""
    words = re.compile(rf"name:(.*\W)?{re.escape(tidy_name(name).casefold())}(?!\w)")
    try:
        wanted = compound_key(resolve(name))
    except UnknownCompound:
        if not any(map(words.match, keys)):
            raise
        return lambda key: bool(words.match(key))
    return lambda key: stands_for(wanted, key) or key == f"name:{name.casefold()}"


def _tests_for(text: str, keys: Sequence[str]) -> list[Callable[[str], bool]]:
    """A name may have commas and a plus of its own, so it is parted only if its parts are names."""
    if len(parts := [part for part in _SEPARATOR.split(text.strip()) if part]) > 1:
        with suppress(UnknownCompound):
            return [_test_for(text, keys)]
    return [_test_for(part, keys) for part in parts]


def search_tables(tables: Path, terms: Sequence[str], exact: bool = False, kind: str | None = None) -> pd.DataFrame:
    """Those with no other component come first, and then those with most points."""
    if kind is not None and kind not in specs():
        raise InputError(f"kind is one of {', '.join(specs())}, not {kind!r}")
    if not all(isinstance(term, str) for term in terms):
        raise InputError("Give each compound, paper or DOI as a text of its own")
    systems = SYSTEMS.read([SYSTEMS.path(tables)])
    names = systems["paper"].str.casefold()
    papers = [term for term in terms if bare_doi(term) or (names == term.casefold()).any()]
    keys = {text: list(map(component_key, materials_of(text))) for text in systems["materials"].unique()}
    every = list({key for own in keys.values() for key in own})
    tests = [test for term in terms if term not in papers for test in _tests_for(term, every)]
    meant = [set(filter(test, every)) for test in tests]
    has_all = {text: all(not one.isdisjoint(own) for one in meant) for text, own in keys.items()}
    has_no_other = {text: all(any(key in one for one in meant) for key in own) for text, own in keys.items()}
    systems["exact"] = systems["materials"].map(has_no_other).astype(bool)
    kept = systems["materials"].map(has_all).astype(bool) & (systems["exact"] | (not exact or not tests))
    if papers:
        kept &= names.isin([one.casefold() for one in papers]) | systems["doi"].isin(
            filter(None, map(bare_doi, papers))
        )
    found = systems[kept & (systems["kind"] == kind if kind else True)]
    return found.sort_values(["exact", "n_points"], ascending=False, kind="stable")[COLUMNS.split()].reset_index(
        drop=True
    )
