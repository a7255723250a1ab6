"""Chemical classes, decided from structure. Categories of mixtures are rules over these."""

from functools import cache

from tieline.compounds.compound import Compound
from tieline.lookups import looked_up

_ACYL = "[OX2][CX3](=O)"
_SMARTS = {
    "water": "[OX2H2]",
    "glycerol": "[OH][CH2][CH]([OH])[CH2][OH]",
    "glycerol-ether": "[$([OX2]([CX4;!R])[CH2;!R][CH;!R]([OX2])[CH2][OX2]),$([OX2]([CX4;!R])[CH]([CH2;!R]O)[CH2;!R]O)]",
    "alcohol": "[OX2H][CX4]",
    "aldehyde": "[CX3H1](=O)[#6]",
    "ketone": "[#6][CX3](=O)[#6]",
    "acid": "[$([CX3][#6]),$([CX3H1])](=O)[OX2H]",
    "ester": "[$([CX3][#6]),$([CX3H1])](=O)[OX2][#6]",
    "acylglycerol": f"[$([CH2]({_ACYL})[CH]([OX2])[CH2][OX2]),$([CH]({_ACYL})([CH2][OX2])[CH2][OX2])]",
    "aromatic": "a",
}
CLASSES = (*_SMARTS, "alkane", "ionic", "fatty")
_CHAIN_CARBON = "[C;!R;!$(C(~[#6])(~[#6])~[#6])]"
_FATTY_ACYL = "[OX2][CX3](=O)" + f"~{_CHAIN_CARBON}" * 7
_PENTAERYTHRITOL = "[CX4]([CH2]O)([CH2]O)([CH2]O)[CH2]O"


@cache
@looked_up
def classes_of(compound: Compound) -> frozenset[str]:
    """The classes of a compound. A salt or ionic liquid is only `ionic`, whatever its ions look like.

    `fatty` is a neutral acyclic C/H/O acid or ester with an unbranched acyl chain of eight or more carbons.
    """
    if "." in compound.smiles or sum(atom.GetFormalCharge() for atom in compound.molecule.GetAtoms()):
        return frozenset({"ionic"})
    found = {name for name, smarts in _SMARTS.items() if compound.matches(smarts)}
    if not compound.matches("[!$([CX4])]"):
        found.add("alkane")
    if compound.matches(_FATTY_ACYL) and not compound.matches(f"[R,!#6&!#8,$({_PENTAERYTHRITOL})]"):
        found.add("fatty")
    return frozenset(found)
