"""A ThermoML compound's structure. Older files give only names and a formula."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

from tieline.compounds.lookup import tidy_name
from tieline.compounds.materials import Material, material
from tieline.compounds.usual_names import usual_name
from tieline.data.readers.description import Description, folded
from tieline.data.readers.thermoml.document import Node
from tieline.errors import InputError


def _atoms(formula: str) -> Counter[str]:
    atoms: Counter[str] = Counter()
    for element, number in re.findall(r"([A-Z][a-z]?)(\d{0,6})", formula):
        atoms[element] += int(number or 1)
    return atoms


def _identifiers(compound: Node, names: list[str]) -> Iterator[str]:
    if inchi := compound.first("sStandardInChI"):
        yield inchi if inchi.startswith("InChI=") else f"InChI={inchi}"
        return
    if smiles := compound.first("sSmiles"):
        yield f"smiles:{smiles}"
    if cas := compound.first("nCASRNum").replace("-", ""):
        yield f"{cas[:-3]}-{cas[-3:-1]}-{cas[-1]}"
    yield from names


def material_of(compound: Node, description: Description) -> Material:
    """paper.yaml's definition if it has one. A name counts only if its structure has the file's formula."""
    names = [tidy_name(node.text) for node in compound.below("sCommonName", "sIUPACName", "sCASName")][:20]
    formula = compound.first("sFormulaMolec")
    for name in names:
        if folded(name) in description.definitions:
            return description.material(name)
    label = names[0] if names else formula
    for identifier in _identifiers(compound, names):
        with suppress(InputError):
            found = material(identifier, label)
            by_structure = identifier.startswith("InChI=")
            if found.compound and (by_structure or not formula or _atoms(found.compound.formula) == _atoms(formula)):
                return material(identifier, usual_name(label, found.compound))
    raise InputError(
        f"Unknown compound {label[:200]!r} ({formula[:80] or 'no formula'}). "
        "Put the file into a folder with a paper.yaml that gives its structure under materials, as {smiles: CCO}."
    )
