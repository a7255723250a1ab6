"""The names that chemists use, for compounds that archives name systematically."""

import re
from functools import cache

from tieline.compounds.compound import Compound
from tieline.compounds.fatty_names import common_fatty_names
from tieline.compounds.lookup import resolve
from tieline.errors import UnknownCompound

_USUAL = {
    "1,2-ethanediol": "ethylene glycol",
    "1,2-propanediol": "propylene glycol",
    "1,2-dimethylbenzene": "o-xylene",
    "1,3-dimethylbenzene": "m-xylene",
    "1,4-dimethylbenzene": "p-xylene",
    "2-methylphenol": "o-cresol",
    "3-methylphenol": "m-cresol",
    "4-methylphenol": "p-cresol",
    "2-aminoacetic acid": "glycine",
    "2-aminoethan-1-ol": "ethanolamine",
    "2-furaldehyde": "furfural",
    "2-methoxy-2-methylpropane": "methyl tert-butyl ether",
    "2-ethoxy-2-methylpropane": "ethyl tert-butyl ether",
    "2-methylpropan-2-ol": "tert-butanol",
    "2-methyl-1-propanol": "isobutanol",
    "4-methylpentan-2-one": "methyl isobutyl ketone",
    "4-methyl-1,3-dioxolan-2-one": "propylene carbonate",
    "2,6,10,15,19,23-hexamethyltetracosane": "squalane",
    "(r)-1-methyl-4-(1-methylethenyl)cyclohexene": "d-limonene",
    "benzenemethanol": "benzyl alcohol",
    "trichloromethane": "chloroform",
    "n,n-dimethylethanamide": "N,N-dimethylacetamide",
}
_REWORDED = (
    (r"^([a-z]+an)-(\d)-(ol|one)$", r"\2-\1\3"),
    (r"^1-methylethyl (?=\w+ate$)", "isopropyl "),
    (r"^2-methylpropyl (?=\w+ate$)", "isobutyl "),
    (r" ethanoate$", " acetate"),
    (r" methanoate$", " formate"),
)
_SHORTEST = 12  # carbons; shorter acids and their esters are as well known by their systematic names


@cache
def _fatty() -> dict[Compound, str]:
    return {resolve(name): name for name in reversed(common_fatty_names(_SHORTEST))}


def usual_name(name: str, compound: Compound) -> str:
    """Methyl oleate for methyl cis-9-octadecenoate. A name gives way only if it still finds its compound."""
    usual = _USUAL.get(name.casefold(), name)
    for pattern, wording in _REWORDED:
        usual = re.sub(pattern, wording, usual)
    if re.fullmatch(r"C(9|\d\d)H\d+O[2-9]", compound.formula):
        usual = _fatty().get(compound, usual)
    try:
        same = usual != name and resolve(usual).skeleton == resolve(name).skeleton == compound.skeleton
    except UnknownCompound:
        same = False
    return usual if same else name
