"""The ester that a label in a fuel's profile stands for."""

import re
from collections.abc import Iterable

from tieline.compounds.chains import ESTERS, Chain, chain_of
from tieline.compounds.classes import classes_of
from tieline.compounds.compound import from_smiles
from tieline.compounds.fatty_names import acyl_named, fatty_smiles
from tieline.compounds.lookup import resolve
from tieline.compounds.profiles import FORMS, acyl_of
from tieline.data.readers.cells import is_number, tidy
from tieline.errors import InputError

UNNAMED = re.compile(r"others?|outros|otros|unknowns?|unidentified|n\.?i\.?", re.IGNORECASE)
_LIKELY = re.compile(r"ethyl.*(ate|ester)|acid,? m?ethyl|^smiles:|^inchi=|^\d+-\d\d-\d$", re.IGNORECASE)
_ESTERS_OF = re.compile(r"(?i)(fatty acid )?(?P<alcohol>m?ethyl)(ic)? (ester|biodiesel)|fa(?P<code>[me])es?\b")


def _chain_named(text: str) -> Chain | None:
    """Of a name that a rule reads."""
    smiles = f"O{acyl.smiles}" if (acyl := acyl_named(text)) else fatty_smiles(text)
    return chain_of(from_smiles(smiles)) if smiles else None


def _one_name(label: str) -> str:
    """'Oleic acid (C18:1)' or 'C18:1 (oleic)' as the name, which says more than the shorthand."""
    if not (found := re.fullmatch(r"([^()]+?) ?\(([^()]+)\)", label)):
        return label
    name, shorthand = sorted(found.groups(), key=lambda part: ":" in part)
    if not (first := _chain_named(name)) or not (second := _chain_named(shorthand)):
        return label
    if (first.carbons, first.double_bonds) != (second.carbons, second.double_bonds) or second.trans > first.trans:
        raise InputError(f"{name!r} is not {shorthand}")
    return name if first.head_carbons >= second.head_carbons else shorthand


def ester_named(label: str, alcohol: str | None, told: str | None = None) -> tuple[str, bool]:
    """A name that resolves, and whether its alcohol was assumed.

    A bare acyl such as C18:1 stands for its ester with the caller's `alcohol`, or else the one that the table `told`.
    """
    name = _one_name(label)
    try:
        acyl = acyl_of(name)
    except InputError:
        own = chain_of(resolve(name))
        if alcohol and own and own.head_carbons and own.series != f"{alcohol} ester":
            raise InputError(f"{name!r} is not an ester of {alcohol[:-2]}anol") from None
        return name, False
    prefix, template = FORMS[f"{alcohol or told or 'methyl'} esters"]
    smiles = template.format(acyl.smiles)
    try:
        usual = resolve(prefix + acyl.shorthand) == from_smiles(smiles)
    except InputError:
        usual = False
    return prefix + acyl.shorthand if usual else f"smiles:{smiles}", not (alcohol or told)


def is_ester(text: str) -> bool:
    try:
        name = _one_name(tidy(text))
        # Titles and headers are not looked up: a name that is missing takes seconds to miss.
        if is_number(text) or not (acyl_named(name) or fatty_smiles(name) or _LIKELY.search(name)):
            return False
        return "fatty" in classes_of(resolve(ester_named(name, None)[0]))
    except InputError:
        return False


def is_twofold(label: str) -> bool:
    return _one_name(tidy(label)) != tidy(label)


def _only(alcohols: Iterable[str]) -> str | None:
    return found.pop() if len(found := set(alcohols)) == 1 else None


def alcohol_of_names(cells: Iterable[str]) -> str | None:
    """methyl or ethyl, if the cells name esters of that alcohol alone."""
    chains = (_chain_named(tidy(cell)) for cell in cells)
    return _only(chain.series.removesuffix(" ester") for chain in chains if chain and chain.series in ESTERS)


def alcohol_of_heading(cells: Iterable[str]) -> str | None:
    """Likewise, if they begin with its esters. Further on they may speak of a standard or an impurity."""
    found = filter(None, (_ESTERS_OF.match(tidy(cell).casefold()) for cell in cells))
    return _only(one["alcohol"] or {"m": "methyl", "e": "ethyl"}[one["code"]] for one in found)
