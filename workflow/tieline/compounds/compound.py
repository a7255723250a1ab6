"""One molecular structure and its identity."""

from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import Any

from rdkit import Chem, RDLogger
from rdkit.Chem.rdMolDescriptors import CalcMolFormula, _CalcMolWt

from tieline.errors import InputError, UnknownCompound
from tieline.lookups import looked_up

RDLogger.DisableLog("rdApp.*")
MAX_STRUCTURE_CHARACTERS = 5000
NO_STEREO = "-UHFFFAOYSA-N"  # how such an InChIKey ends


@dataclass(frozen=True)
class Compound:
    """Two compounds are equal when their InChIKeys are."""

    inchi_key: str
    smiles: str = field(compare=False)
    formula: str = field(compare=False)
    molar_mass: float = field(compare=False)  # g/mol, from standard atomic weights

    @property
    def skeleton(self) -> str:
        """The identity without stereochemistry, which sources often leave out."""
        return self.inchi_key[:14]

    @property
    def is_vague(self) -> bool:
        """Whether it states no stereochemistry, so that it may be any of its isomers."""
        return self.inchi_key.endswith(NO_STEREO)

    @property
    def molecule(self) -> Any:
        return _molecule(self.smiles)

    def matches(self, smarts: str) -> tuple[tuple[int, ...], ...]:
        """The atoms of every distinct match."""
        return _matches(self.smiles, smarts)


@lru_cache(maxsize=400_000)  # the tables of groups share most of their patterns
def _matches(smiles: str, smarts: str) -> tuple[tuple[int, ...], ...]:
    return _molecule(smiles).GetSubstructMatches(pattern(smarts), maxMatches=100_000)


@cache
def _molecule(smiles: str) -> Any:
    return Chem.MolFromSmiles(smiles)


@cache
def pattern(smarts: str) -> Any:
    compiled = Chem.MolFromSmarts(smarts)
    if compiled is None or not compiled.GetNumAtoms():
        raise InputError(f"{smarts!r} is not a valid SMARTS pattern")
    return compiled


def _compound(text: str, notation: str, parse: Any) -> Compound:
    # RDKit reads whatever follows a space as the molecule's title, so "CCO typo" would pass as ethanol.
    plain = text.isascii() and len(text.split()) == 1 and len(text) <= MAX_STRUCTURE_CHARACTERS
    molecule = parse(text) if plain else None
    key = Chem.MolToInchiKey(molecule) if molecule is not None and molecule.GetNumAtoms() else ""
    if not key or _molecule(smiles := Chem.MolToSmiles(molecule)) is None:
        raise UnknownCompound(f"{text[:200]!r} is not a valid {notation}")
    return Compound(key, smiles, CalcMolFormula(molecule), round(_CalcMolWt(molecule), 6))


@cache
@looked_up
def from_smiles(smiles: str) -> Compound:
    return _compound(smiles.strip(), "SMILES", Chem.MolFromSmiles)


@cache
def from_inchi(inchi: str) -> Compound:
    return _compound(inchi.strip(), "InChI", _molecule_from_inchi)


def with_geometry(compound: Compound, trans: bool) -> Compound:
    """The other isomer, if every double bond whose geometry is stated has the other one. For unbranched chains."""
    molecule, stereo = Chem.Mol(compound.molecule), Chem.BondStereo
    kinds = (stereo.STEREOZ, stereo.STEREOCIS), (stereo.STEREOE, stereo.STEREOTRANS)
    stated = [bond for bond in molecule.GetBonds() if bond.GetStereo() in (*kinds[0], *kinds[1])]
    if not stated or any(bond.GetStereo() in kinds[trans] for bond in stated):
        return compound
    for bond in molecule.GetBonds():
        bond.SetBondDir(Chem.BondDir.NONE)
    for bond in stated:
        bond.SetStereo(kinds[trans][1])
    Chem.SetDoubleBondNeighborDirections(molecule)
    return from_smiles(Chem.MolToSmiles(molecule))


def _molecule_from_inchi(inchi: str) -> Any:
    molecule = Chem.MolFromInchi(inchi)
    # An InChI does not say where a mobile hydrogen sits, and RDKit builds every amide as its imidic acid.
    while molecule is not None and (match := molecule.GetSubstructMatch(pattern("[OX2H][CX3]=[NX2]"))):
        oxygen, carbon, nitrogen = match
        molecule.GetBondBetweenAtoms(oxygen, carbon).SetBondType(Chem.BondType.DOUBLE)
        molecule.GetBondBetweenAtoms(carbon, nitrogen).SetBondType(Chem.BondType.SINGLE)
        for index in (oxygen, nitrogen):
            molecule.GetAtomWithIdx(index).SetNumExplicitHs(0)
            molecule.GetAtomWithIdx(index).SetNoImplicit(False)
        Chem.SanitizeMol(molecule)
    return molecule
