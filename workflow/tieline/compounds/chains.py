"""Which homologous series a compound belongs to, and its place in it."""

from dataclasses import dataclass
from functools import cache

from tieline.compounds.compound import Compound

ESTERS = ("methyl ester", "ethyl ester")
SHORTEST = 6  # carbons of the acid, from which an ester counts as fatty
_ACYL = "[CX3](=O)[CH2]"
# The series, its head, and the carbons and oxygens of the head that are not in a chain.
_SERIES = (
    ("acid", f"[OX2H]{_ACYL}", 0, 2),
    ("methyl ester", f"[CH3]O{_ACYL}", 1, 2),
    ("ethyl ester", f"[CH3][CH2]O{_ACYL}", 2, 2),
    ("triacylglycerol", f"[CH2](O{_ACYL})[CH](O{_ACYL})[CH2]O{_ACYL}", 3, 6),
    ("alcohol", "[OX2H][CH2][CH2]", 0, 1),
    ("alkane", "[CH3][CH2]", 0, 0),
)
_NOT_A_CHAIN = "[R,!#6&!#8,!+0,!0,$(C(~[#6])(~[#6])~[#6]),$(C#*),$(C(=C)=C)]"


@dataclass(frozen=True)
class Chain:
    """Counts are over all the unbranched chains of the molecule."""

    series: str
    carbons: int  # without those of an ester's alcohol
    double_bonds: int = 0
    hydroxyls: int = 0
    head_carbons: int = 0  # of the alcohol
    trans: bool = False

    @property
    def all_carbons(self) -> int:
        return self.carbons + self.head_carbons

    @property
    def code(self) -> str:
        """Such as ME-C18:1-OH, for an ester."""
        return f"{self.series[0].upper()}E-C{self.carbons}:{self.double_bonds}{'-OH' * self.hydroxyls}"


@cache
def chain_of(compound: Compound | None) -> Chain | None:
    """None for anything but unbranched chains, with double bonds and secondary hydroxyls, on a known head."""
    if compound is None or "." in compound.smiles or compound.matches(_NOT_A_CHAIN):
        return None
    carbons, oxygens = len(compound.matches("[#6]")), len(compound.matches("[#8]"))
    hydroxyls = len(compound.matches("[OX2H][CX4H1]([#6])[#6]"))
    trans = any(str(bond.GetStereo()) in ("STEREOE", "STEREOTRANS") for bond in compound.molecule.GetBonds())
    for series, head, head_carbons, head_oxygens in _SERIES:
        if oxygens == head_oxygens + hydroxyls * bool(head_carbons or series == "acid") and compound.matches(head):
            return Chain(series, carbons - head_carbons, len(compound.matches("C=C")), hydroxyls, head_carbons, trans)
    return None
