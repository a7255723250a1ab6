"""Other names of a compound, for the report's search: archives use systematic ones, and readers type the usual ones."""

import re
from collections import defaultdict
from functools import cache

from tieline.compounds.compound import from_smiles
from tieline.compounds.fatty_names import common_fatty_names, fatty_smiles
from tieline.data.storage import materials_of

_LOCANT_INSIDE = re.compile(r"\b([a-z]+)-(\d+(?:,\d+)*)-(ol|one|ene|yne|diol|triol)\b")


@cache
def _fatty_by_skeleton() -> dict[str, list[str]]:
    names = defaultdict(list)
    for name in common_fatty_names():
        if smiles := fatty_smiles(name):
            names[from_smiles(smiles).skeleton].append(name)
    return dict(names)


def usual_names(system: str, materials: str = "") -> str:
    """1-propanol for propan-1-ol; and from the `materials` column, methyl oleate for methyl cis-9-octadecenoate.

    The structure is taken without its stereochemistry, which archives often omit.
    """
    names = [f"{locant}-{stem}{ending}" for stem, locant, ending in _LOCANT_INSIDE.findall(system)]
    for material in materials_of(materials) if materials else ():
        names += _fatty_by_skeleton().get(material.identity, [])
    return " ".join(name for name in names if name not in system)
