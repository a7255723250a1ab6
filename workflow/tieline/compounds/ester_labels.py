"""The ester that a label in a fuel's profile stands for."""

import re
from collections.abc import Iterable
from functools import lru_cache

from tieline.compounds.chains import ESTERS, Chain, chain_of
from tieline.compounds.classes import classes_of
from tieline.compounds.compound import from_smiles
from tieline.compounds.fatty_names import acyl_named, fatty_smiles, natural_isomer
from tieline.compounds.lookup import resolve
from tieline.compounds.profiles import FORMS, acyl_of
from tieline.errors import InputError

UNNAMED = re.compile(
    r"(?i)|(others?|outros|otros|unknowns?|unidentified)\b[^:]*|n\.?i\.?|.*\b(IS|ISTD|internal standard)\b.*"
)
# Totals, and ratios of them. Their parts are in the profile too.
CLASSES = re.compile(
    r"(?i)((mono|poly|di|tri)?-?(un)?saturate[ds]|(s|mu|pu|u|t)fas?|trans|(n|w|ω|omega)[- ]?[369])\b[^:]*"
)
LIKE_A_NAME = re.compile(r"\b(c ?)?\d+:\d|ic acid|ethyl \S+ate", re.IGNORECASE)
_SHORTHAND = re.compile(
    r"(?i)(?<![\w-])(?:c ?)?\d\d?[:_]\d(?!\d)(?:[ ,(-]{0,2}"
    r"(?:(?:n|w|ω|omega|δ|∆|delta|cis|trans|c|t|oh)(?![a-bd-z])|(?<![ (])\d|\d\d?(?=[ct,)])|(?<=[δ∆anω] )\d)){0,12}"
)
_OTHER_CHAIN = re.compile(r"(?i)iso|hydroxy|epoxy|conj|\bcla\b|cyclo|trans\b|\([e,]+\)|\b(a?i|oh)\b|propyl|butyl")
_NOT_ONE_ESTER = re.compile(r"(?i)\+|\d:\d|alcohol|aldehyde|amide|\b(dma|[mdt]ag)\b")
_LIKELY = re.compile(r"ethyl.*(ate|ester)|acid,? m?ethyl|^smiles:|^inchi=|^\d+-\d\d-\d$", re.IGNORECASE)
_ESTERS_OF = re.compile(r"(?i)(fatty acid )?(?P<alcohol>m?ethyl)(ic)? (ester|biodiesel)|fa(?P<code>[me])es?\b")


def _chain_named(text: str) -> Chain | None:
    """Of a name that a rule reads."""
    smiles = f"O{acyl.smiles}" if (acyl := acyl_named(text)) else fatty_smiles(text)
    return chain_of(from_smiles(smiles)) if smiles else None


def _read(name: str) -> str:
    """The spelling that a rule reads, or nothing."""
    return next((one for one in (name, natural_isomer(name)) if _chain_named(one)), "")


def _one_name(label: str) -> str:
    """Of 'Oleic acid (C18:1)' or '18:1 oleic' the name, which says more than the shorthand, if a rule reads it."""
    label = re.sub(r"(?i)[(\[, ]+(wt|mass|mole?|area)?[. ]*%[^()]*\)?$", "", label[:200])
    if (whole := _read(label)) or not (found := _SHORTHAND.search(label)):
        return whole or label
    shorthand = found[0].replace("_", ":").replace("(", " ")
    name = re.sub(r"^[ ,;:/-]+|[ ,;:/-]+$|\( *\)|\[ *\]|^\)", "", label.replace(found[0], "")).strip()
    name = name[1:-1] if name.startswith("(") and name.endswith(")") else name
    if not (second := _chain_named(shorthand)) or _NOT_ONE_ESTER.search(name):
        return label
    alcohol = re.search(r"(?i)\b(m?ethyl\b|[me]e$|fa[me]e$)", name)
    coded = f"{'' if not alcohol else 'ME-' if 'm' in alcohol[0].lower() else 'EE-'}C{shorthand.lstrip('Cc ')}"
    if not (first := _chain_named(own := _read(name))):
        return label if _OTHER_CHAIN.search(name) and not second.trans else coded
    contradicts = second.trans > first.trans and own == name
    if (first.carbons, first.double_bonds) != (second.carbons, second.double_bonds) or contradicts:
        raise InputError(f"{name!r} is not {shorthand}")
    # A position or a geometry tells more than a name such as linolenic.
    return coded if re.search(r":\d.*[\dt]", shorthand) and not (first.trans or first.hydroxyls) else own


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


@lru_cache(maxsize=1000)
def is_ester(text: str) -> bool:
    try:
        name = _one_name(text)
        # Titles and headers are not looked up: a name that is missing takes seconds to miss.
        if not (acyl_named(name) or fatty_smiles(name) or _LIKELY.search(name)):
            return False
        return "fatty" in classes_of(resolve(ester_named(name, None)[0]))
    except InputError:
        return False


def is_twofold(label: str) -> bool:
    return bool(_SHORTHAND.search(label)) and not _read(label)


def _only(alcohols: Iterable[str]) -> str | None:
    return found.pop() if len(found := set(alcohols)) == 1 else None


def alcohol_of_names(cells: Iterable[str]) -> str | None:
    """methyl or ethyl, if the cells name esters of that alcohol alone."""
    chains = (_chain_named(_read(cell)) for cell in cells)
    return _only(chain.series.removesuffix(" ester") for chain in chains if chain and chain.series in ESTERS)


def alcohol_of_heading(cells: Iterable[str]) -> str | None:
    """Likewise, if they begin with its esters. Further on they may speak of a standard or an impurity."""
    found = filter(None, (_ESTERS_OF.match(cell.casefold()) for cell in cells))
    return _only(one["alcohol"] or {"m": "methyl", "e": "ethyl"}[one["code"]] for one in found)
