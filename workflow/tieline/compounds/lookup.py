"""Resolve a name, CAS number, InChI or SMILES to one compound, offline."""

import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from functools import cache

from tieline.compounds import pubchem
from tieline.compounds.chains import chain_of
from tieline.compounds.compound import Compound, from_inchi, from_smiles, with_geometry
from tieline.compounds.fatty_names import common_fatty_names, fatty_smiles
from tieline.compounds.pubchem import Record, letters, without_locants
from tieline.errors import UnknownCompound, did_you_mean
from tieline.lookups import looked_up

_HOW = (
    "Give its structure as 'smiles:CCO', or define it under materials in paper.yaml: "
    "{smiles: CCO} for a compound, {like: triolein, molar_mass: 877} for an oil or fuel."
)
# PubChem's synonyms tie each of these to one compound: petroleum ether to benzene, PEG to ethylene glycol.
_NOT_ONE_COMPOUND = re.compile(
    r"\b(oils?|biodiesel|diesel|gasoline|petrol(eum)?|naphtha|kerosene|ligroine?|benzine|spirits?|wax|fat|tallow"
    r"|solution|mixture|extract|polymer|poly\w*|peg\d*|ppg\d*|macrogol|carbowax|triton x|tween|pfad)\b"
    r"|^(xylenes|xylol|cresols|dichloroeth(yl)?ene|(n-)?[a-z]+anes)$"
    r"|^(alcohol|ether|ester|acid|salt|sugar|solvent|paraffin"
    r"|tag|dag|mag|ffa|fame|faee|olein|stearin|glycol)$"
    r"|^(fatty acids|[a-z]+yl ester|alcohols|alkane|aldehydes?|amides?|vinegar|carrier|diluent|liquid)$"
)
SYNONYMS = {"ipa": "2-propanol", "água": "water", "agua": "water", "etanol": "ethanol", "metanol": "methanol"}
SYNONYMS |= {"glicerol": "glycerol", "buoh": "1-butanol", "proh": "1-propanol", "meg": "ethylene glycol"}
SYNONYMS |= {"hmf": "5-hydroxymethylfurfural", "perfluoromethyl vinyl ether": "smiles:FC(F)=C(F)OC(F)(F)F"}
SYNONYMS |= {"thf": "tetrahydrofuran", "dcm": "dichloromethane"}
# PubChem's synonyms tie these to quite another compound: caprin to aspirin, MDEA to an amphetamine.
SYNONYMS |= {"caprin": "tricaprin", "mdea": "smiles:CN(CCO)CCO"}
SYNONYMS |= dict.fromkeys(("dipropylene glycol", "25265-71-8"), "smiles:CC(O)COCC(C)O")  # its main isomer
SYNONYMS |= {"2-methylbutyl ethanoate": "smiles:CCC(C)COC(C)=O", "dmpu": "smiles:CN1CCCN(C)C1=O"}
# The records of these in `chemicals` merge both isomers, under the name of the other one.
SYNONYMS |= {"2390-09-2": "methyl gondoate", "10030-73-6": "palmitelaidic acid"}
SYNONYMS |= {"10030-74-7": "methyl palmitelaidate"}
SYNONYMS |= {"[r]-methyl 12-hydroxy-9-octadecenoate": "methyl ricinoleate"}
SYNONYMS |= {"choline acetate": "smiles:C[N+](C)(C)CCO.CC(=O)[O-]"}
SYNONYMS = {letters(name): meant for name, meant in SYNONYMS.items()}
_SHORT_NAMES = {"dmf", "nmp", "mek", "h2o", "co2", "nh3", "kcl", "ch4", "deg", "teg"}
# Without a locant, these still mean one compound to every chemist.
_UNDERSTOOD = re.compile(
    r"(prop|but|pent|hex|hept|oct|non|(un|do|tri|tetra|penta|hexa|hepta|octa)?dec)anol"
    r"|(prop|but|pent|am|hex|hept|oct)yl(alcohol|amine|benzene|(chlor|brom|iod)ide|(?!hydroxy)[a-z]+ate|ether)"
    r"|(di|tri)?propyleneglycol|dioxane|dioxolane|furfural|furfurylalcohol|hydroxymethylfurfural|methylpyrrolid(in)?one"
    r"|dimethyl(form|acet)amide|butyrolactone|caprolact(am|one)|(prop|eth)ylenecarbonate|glycerol|glycerine?"
    r"|butadiene|phen(yl)?ethylalcohol|ethylhexanol|m?ethylphenylacetate|trinitrotoluene"
)
_NEEDS_LOCANT = re.compile(
    r"(ethyl(?!ene)|phenyl|acetyl|[hd]r?oxy|chloro|bromo|fluoro|nitro|amido)[a-z]|(prop|but|pent|hex|hept|oct|non|dec)[ae]ne?(di)?ol\b"
)
# In trade these are mixtures of branched isomers.
_BRANCHED = re.compile(r"iso-?((hept|oct|non|dec|undec|tridec)(anol|yl alcohol))")
_ESTER_OR_SALT = re.compile(r"(?:(?<=yl)|(?<=ium))(?=[a-z\d(].*ate$)")
_MOST_LISTED = 6


def tidy_name(name: str) -> str:
    """One spelling for the spaces and dashes that text copied from a PDF brings."""
    return " ".join(re.sub("[\u2010-\u2015\u2212]", "-", unicodedata.normalize("NFKC", name)).split())


@cache
def handbook_isomers() -> dict[str, Compound]:
    """Fatty compounds by CAS number, with the geometry that the CRC Handbook gives and their records often lack."""
    from chemicals.miscdata import CRC_organic_data

    names = CRC_organic_data["Name"]
    named = {cas: fatty_smiles(name) for cas, name in names[names.str.contains("cis-|trans-")].items()}
    return {cas: from_smiles(smiles) for cas, smiles in named.items() if smiles}


def _from_record(record: Record) -> Compound:
    found = from_smiles(record.smiles)
    if found.skeleton != record.skeleton:  # some SMILES have lost hydrogens or charges
        with suppress(UnknownCompound):
            found = from_inchi(f"InChI=1S/{record.inchi}")
    # Some records leave out the double bonds' geometry, which the name implies.
    by_rule = fatty_smiles(record.names[1])
    return from_smiles(by_rule) if by_rule and from_smiles(by_rule).skeleton == found.skeleton else found


def _as_named(name: str, compound: Compound) -> Compound:
    """A chain's record may list names of its other geometric isomer too. The name counts."""
    trans = {word in ("trans", "e") for word in re.findall(r"\b(?:cis|trans)\b|(?<=[(,\d])[ez](?=[,)])", name)}
    return with_geometry(compound, trans.pop()) if len(trans) == 1 and chain_of(compound) else compound


def _not_one(name: str, records: Sequence[Record]) -> UnknownCompound:
    told = (next((one for one in record.names[1::-1] if one != name.casefold()), name) for record in records)
    names = list(dict(zip((record.skeleton for record in records), told, strict=True)).values())
    listed = ", ".join(map(repr, names[:_MOST_LISTED])) + ", ..." * (not 1 < len(names) <= _MOST_LISTED)
    how = f"Write which you mean: {listed}" if names else _HOW
    return UnknownCompound(f"{name!r} does not name one compound. {how}")


def _refuse_isomers(name: str, record: Record) -> None:
    """If `name` is a formula of several compounds, or leaves out the locants that tell them apart."""
    bare = letters(name)
    # PubChem writes (bromomethyl)benzene without its brackets, as others write bromotoluene.
    is_own = name == record.names[0] and not re.search("(oxy|o)methylbenzene", name)
    if is_own or _UNDERSTOOD.fullmatch(bare) or bare != without_locants(name):
        return
    if (
        record.is_common
        and name == record.names[1]
        and not (_NEEDS_LOCANT.search(name) and re.search(r"\d", record.names[0]))
    ):
        return
    rivals = [record]
    for one in (one for one in pubchem.isomers(record.formula) if one.skeleton != record.skeleton):
        is_peer = (
            one.is_common or not record.is_common
        )  # a rare compound's trade names do not count against a common one
        names = one.names if is_peer else one.names[:2]
        rivals += [one] * ((is_peer and name == one.formula.lower()) or bare in map(without_locants, names))
    # The table has few isomers of a rare compound, so its name must do without their help.
    is_short = _NEEDS_LOCANT.search(name) and re.search(r"\d", record.names[0])
    if len(rivals) > 1 or (is_short and not record.is_common):
        raise _not_one(name, rivals)


def _is_misfiled(name: str, record: Record) -> bool:
    """PubChem lists 'methylacetate' under methylacetic acid, and many a salt or hydrate under its bare acid."""
    if "." in record.smiles or not name.endswith("ate"):
        return False
    stems = (letters(one).removesuffix("icacid") for one in record.names if one.endswith("ic acid"))
    is_acid = name not in record.names[:2] and from_smiles(record.smiles).matches("[OX2H][#6,#15,#16]=O")
    return bool((is_acid and letters(name)[:-3] in stems) or re.search(r"^\w+ium \w| \w*hydrate$", name))


def _record_named(name: str) -> Record | None:
    """An ester or a salt without its space is read with one, wherever that may go."""
    spaced = [f"{name[: at.end()]} {name[at.end() :]}" for at in _ESTER_OR_SALT.finditer(name[:200]) if " " not in name]
    for spellings in (spaced[:4], [name], [name.removeprefix("n-")] * name.startswith("n-")):
        found = {one: record for one in spellings if (record := pubchem.by_name(one)) and record.smiles}
        found = {one: record for one, record in found.items() if not _is_misfiled(one, record)}
        if len({record.skeleton for record in found.values()}) > 1:
            raise _not_one(name, list(found.values()))
        for spelling, record in found.items():
            _refuse_isomers(name if name.startswith("n-") else spelling, record)
            return record
    return None


@cache
@looked_up
def resolve(text: str) -> Compound:
    """The compound that `text` names. Raises UnknownCompound rather than guess."""
    name = tidy_name(text)
    folded = name.casefold()
    if folded.startswith("smiles:"):
        return from_smiles(name[len("smiles:") :])
    if folded.startswith("inchi="):
        return from_inchi("InChI=" + name[len("InChI=") :])
    if smiles := fatty_smiles(name):
        return from_smiles(smiles)
    # A bare "oleate" may be the acid or any of its esters.
    if _NOT_ONE_COMPOUND.search(folded) or (folded.endswith("ate") and fatty_smiles(f"methyl {folded}")):
        raise _not_one(name, pubchem.with_locants(folded) if folded.endswith("ene") else [])
    if meant := SYNONYMS.get(letters(re.sub(r"^cas[: ]*(?=\d)", "", folded))):
        return resolve(meant)
    if cas := re.fullmatch(r"(?:cas[: ]*)?(\d{2,7}-\d\d-\d)", folded):
        record = pubchem.by_cas(cas[1])
        if (not record or from_smiles(record.smiles).matches("C=C")) and cas[1] in handbook_isomers():
            return handbook_isomers()[cas[1]]
    elif branched := _BRANCHED.fullmatch(folded):
        alike = pubchem.isomers(resolve(f"1-{branched[2]}anol").formula)
        raise _not_one(name, [one for one in alike if re.search(r"ethyl.*-1-ol$", one.names[0])])
    elif len(folded) > 3 or folded in _SHORT_NAMES:  # shorter synonyms are mostly trade names and chance
        record = _record_named(folded)
    else:
        record = None
    if record and record.smiles:
        return _as_named(folded, _from_record(record))
    if len(folded) > 3 and len(meant_by := pubchem.with_locants(folded[:200])) > 1:
        raise _not_one(name, meant_by)
    raise UnknownCompound(f"Unknown compound {name[:200]!r}.{did_you_mean(name[:200], _common_names())} {_HOW}")


def may_be_one_compound(name: str) -> bool:
    """Quick, for one of PubChem's synonyms in lower case. `resolve` refuses a few more, for their isomers."""
    return (len(name) > 3 or name in _SHORT_NAMES) and not _NOT_ONE_COMPOUND.search(name)


def is_common_name(name: str) -> bool:
    """Quick, and blind to trade names, among which is many an ordinary word."""
    return bool(fatty_smiles(tidy_name(name))) or tidy_name(name).casefold() in _common_names()


@cache
@looked_up
def _common_names() -> list[str]:
    return pubchem.common_names() + common_fatty_names()
