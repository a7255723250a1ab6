"""Resolve a name, CAS number, InChI or SMILES to one compound, offline."""

import re
import unicodedata
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from tieline.compounds.chains import chain_of
from tieline.compounds.compound import Compound, from_inchi, from_smiles, with_geometry
from tieline.compounds.fatty_names import common_fatty_names, fatty_smiles
from tieline.errors import UnknownCompound, did_you_mean

_HOW = (
    "Give its structure as 'smiles:CCO', or define it under materials in paper.yaml: "
    "{smiles: CCO} for a compound, {like: triolein, molar_mass: 877} for an oil or fuel."
)
# PubChem's synonyms tie each of these to one compound: petroleum ether to benzene, PEG to ethylene glycol.
_NOT_ONE_COMPOUND = re.compile(
    r"\b(oils?|biodiesel|diesel|gasoline|petrol(eum)?|naphtha|kerosene|ligroine?|benzine|spirits?|wax|fat|tallow"
    r"|solution|mixture|extract|polymer|poly\w*|peg\d*|ppg\d*|macrogol|carbowax|triton x|tween|pfad)\b"
    r"|^(xylenes?|xylol|cresols?|(n-)?[a-z]+anes|dichloroeth(ane|ylene|ene)|c([3-9]|\d\d)h\d+o\d*)$"
    r"|^(alcohol|ether|ester|acid|salt|sugar|solvent|paraffin"
    r"|tag|dag|mag|ffa|fame|faee|olein|stearin|glycol)$"
    r"|^(fatty acids|[a-z]+yl ester|alcohols|alkane|aldehydes?|amides?|vinegar|carrier|diluent|liquid)$"
)
_SYNONYMS = {"ipa": "2-propanol", "água": "water", "agua": "water", "etanol": "ethanol", "metanol": "methanol"}
_SYNONYMS |= {"glicerol": "glycerol", "buoh": "1-butanol", "proh": "1-propanol", "meg": "ethylene glycol"}
_SYNONYMS |= {"thf": "tetrahydrofuran", "dcm": "dichloromethane"}
# PubChem's synonyms tie these to quite another compound: caprin to aspirin, MDEA to an amphetamine.
_SYNONYMS |= {"caprin": "tricaprin", "methoxypropanol": "smiles:COCC(C)O", "mdea": "smiles:CN(CCO)CCO"}
_SYNONYMS |= dict.fromkeys(("dipropylene glycol", "25265-71-8"), "smiles:CC(O)COCC(C)O")  # its main isomer
_SYNONYMS |= {"2-methylbutyl ethanoate": "smiles:CCC(C)COC(C)=O", "dmpu": "smiles:CN1CCCN(C)C1=O"}
# The records of these in `chemicals` merge both isomers, under the name of the other one.
_SYNONYMS |= {"2390-09-2": "methyl gondoate", "10030-73-6": "palmitelaidic acid"}
_SYNONYMS |= {"10030-74-7": "methyl palmitelaidate"}
_SHORT_NAMES = {"dmf", "nmp", "mek", "h2o", "co2", "nh3", "kcl", "ch4", "deg", "teg"}


def tidy_name(name: str) -> str:
    """One spelling for the spaces and dashes that text copied from a PDF brings."""
    return " ".join(re.sub("[\u2010-\u2015\u2212]", "-", unicodedata.normalize("NFKC", name)).split())


def _database() -> Any:
    from chemicals.identifiers import get_pubchem_db

    return get_pubchem_db()


@cache
def _rare_table() -> tuple[bytes, bytes]:
    table = Path(_database().main_db).read_bytes()
    return table, table.lower()


def _rare(text: str, columns: slice) -> Any:
    """From the large table of `chemicals`, where the last line counts. Indexing it all would take seconds."""
    table, lowered = _rare_table()
    word, end = text.encode(errors="replace"), len(table)
    while (at := lowered.rfind(b"\t" + word, 0, end)) >= 0:
        end, stop = table.rfind(b"\n", 0, at) + 1, table.find(b"\n", at)
        fields = table[end : stop if stop >= 0 else None].rstrip(b"\r").split(b"\t")
        if word in (field.lower() for field in fields[columns]):
            return SimpleNamespace(smiles=fields[4].decode(), common_name=fields[8].decode())
    return None


def _by_name(name: str) -> Any:
    return name and (_database().search_name(name, autoload=False) or _rare(name, slice(7, None)))


@cache
def handbook_isomers() -> dict[str, Compound]:
    """Fatty compounds by CAS number, with the geometry that the CRC Handbook gives and their records often lack."""
    from chemicals.miscdata import CRC_organic_data

    names = CRC_organic_data["Name"]
    named = {cas: fatty_smiles(name) for cas, name in names[names.str.contains("cis-|trans-")].items()}
    return {cas: from_smiles(smiles) for cas, smiles in named.items() if smiles}


def _from_record(record: Any) -> Compound:
    found = from_smiles(record.smiles)
    # Some records leave out the double bonds' geometry, which the name implies.
    by_rule = fatty_smiles(record.common_name)
    return from_smiles(by_rule) if by_rule and from_smiles(by_rule).skeleton == found.skeleton else found


def _as_named(name: str, compound: Compound) -> Compound:
    """A chain's record may list names of its other geometric isomer too. The name counts."""
    trans = {word in ("trans", "e") for word in re.findall(r"\b(?:cis|trans)\b|(?<=[(,\d])[ez](?=[,)])", name)}
    return with_geometry(compound, trans.pop()) if len(trans) == 1 and chain_of(compound) else compound


@cache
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
        raise UnknownCompound(f"{name!r} does not name one compound. {_HOW}")
    if meant := _SYNONYMS.get(re.sub(r"^cas[: ]*(?=\d)", "", folded)):
        return resolve(meant)
    if cas := re.fullmatch(r"(?:cas[: ]*)?(\d{2,7}-\d\d-\d)", folded):
        record = _database().search_CAS(cas[1], autoload=False) or _rare(cas[1], slice(1, 2))
        if (not record or from_smiles(record.smiles).matches("C=C")) and cas[1] in handbook_isomers():
            return handbook_isomers()[cas[1]]
    elif len(folded) > 3 or folded in _SHORT_NAMES:  # shorter synonyms are mostly trade names and chance
        record = _by_name(folded) or _by_name(folded.removeprefix("n-"))
    else:
        record = None
    if record and record.smiles:
        return _as_named(folded, _from_record(record))
    raise UnknownCompound(f"Unknown compound {name[:200]!r}.{did_you_mean(name[:200], _common_names())} {_HOW}")


def is_common_name(name: str) -> bool:
    """Quick, and blind to trade names, among which is many an ordinary word."""
    return bool(fatty_smiles(tidy_name(name))) or tidy_name(name).casefold() in _common_names()


@cache
def _common_names() -> list[str]:
    from chemicals.identifiers import dippr_compounds

    records = (_database().search_CAS(cas, autoload=False) for cas in sorted(dippr_compounds()))
    return [record.common_name for record in records if record] + common_fatty_names()
