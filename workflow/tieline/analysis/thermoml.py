"""A paper's points as ThermoML 4.0 (Frenkel et al. 2006)."""

from collections.abc import Mapping, Sequence
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np
from rdkit import Chem

from tieline.compounds.materials import Material
from tieline.fitting.per_system import definition_of
from tieline.kinds.article import Article, Entry, Given, Layout
from tieline.output import printable

_VARIABLE_TYPES = {"Temperature, K": "eTemperature", "Pressure, kPa": "ePressure"}


def _add(parent: Element, path: str, text: Any = None) -> Element:
    """New elements, each within the one before."""
    for tag in path.split("/"):
        parent = SubElement(parent, tag)
    parent.text = None if text is None else printable(str(text))
    return parent


def _compound(root: Element, number: int, material: Material) -> None:
    node = _add(root, "Compound")
    _add(node, "RegNum/nOrgNum", number)
    if compound := material.compound:
        _add(node, "sStandardInChI", Chem.MolToInchi(compound.molecule))
        _add(node, "sStandardInChIKey", compound.inchi_key)
    _add(node, "sCommonName", material.name)
    if compound:
        _add(node, "sFormulaMolec", compound.formula)


def _define(block: Element, number: int, entry: Entry, compounds: Sequence[int]) -> None:
    tag, short = ("Property", "Prop") if entry.group else ("Variable", "Var")
    node = _add(block, tag)
    _add(node, f"n{short}Number", number)
    if entry.group:
        identity = _add(node, "Property-MethodID")
        group = _add(identity, f"PropertyGroup/{entry.group}")
        _add(group, "ePropName", entry.name)
        _add(group, "sMethodName", "not stated")
    else:
        identity = _add(node, "VariableID")
        _add(identity, f"VariableType/{_VARIABLE_TYPES.get(entry.name, 'eComponentComposition')}", entry.name)
    if entry.component is not None:
        _add(identity, "RegNum/nOrgNum", compounds[entry.component])
    _add(node, f"{short}PhaseID/e{short}Phase", entry.phase)
    if entry.group:
        _add(node, "ePresentation", "Direct value, X")
    if (entry.uncertainty > 0).any():
        _add(node, f"{short}Uncertainty/nUncertAssessNum", 1)


def _value(row: Element, number: int, entry: Entry, k: int) -> None:
    tag, short = ("Property", "Prop") if entry.group else ("Variable", "Var")
    node, text = _add(row, f"{tag}Value"), np.format_float_positional(round(entry.values[k], 15), 12, True, False, "-")
    _add(node, f"n{short}Number", number)
    _add(node, f"n{short}Value", text)
    _add(node, f"n{short}Digits", len(text.replace(".", "").lstrip("-0")) or 1)
    if entry.uncertainty[k] > 0:
        uncertainty = _add(node, f"{short}Uncertainty")
        _add(uncertainty, "nUncertAssessNum", 1)
        _add(uncertainty, "nStdUncertValue", f"{entry.uncertainty[k]:.6g}")


def _block(root: Element, layout: Layout, compounds: Sequence[int]) -> None:
    entries = [
        one._replace(values=values, uncertainty=np.broadcast_to(one.uncertainty, one.values.shape)[layout.rows])
        for one in layout.entries
        if np.isfinite(values := one.values[layout.rows]).any()
    ]
    properties, variables = (
        [*enumerate((e for e in entries if bool(e.group) == wanted), 1)] for wanted in (True, False)
    )
    block = _add(root, "PureOrMixtureData")
    _add(block, "nPureOrMixtureDataNumber", len(root.findall("PureOrMixtureData")))
    for number in compounds:
        _add(block, "Component/RegNum/nOrgNum", number)
    for number, entry in properties:
        _define(block, number, entry, compounds)
    for phase in layout.phases:
        _add(block, "PhaseID/ePhase", phase)
    for number, entry in variables:
        _define(block, number, entry, compounds)
    for k in range(len(entries[0].values)):
        row = _add(block, "NumValues")
        for number, entry in (one for one in (*variables, *properties) if np.isfinite(one[1].values[k])):
            _value(row, number, entry, k)


def thermoml(given: Sequence[Given], articles: Mapping[str, Article]) -> tuple[str, dict[str, Any], list[str]]:
    """The file, the definitions of the materials that it holds only by name, and what it lacks."""
    root, paper = Element("DataReport", xmlns="http://www.iupac.org/namespaces/ThermoML"), given[0].system.paper
    version = _add(root, "Version")
    _add(version, "nVersionMajor", 4)
    _add(version, "nVersionMinor", 0)
    citation = _add(root, "Citation")
    _add(citation, "sTitle", paper.citation or paper.name)
    if paper.doi:
        _add(citation, "sDOI", paper.doi)
    layouts = {one.system: list(articles[one.system.kind].thermoml(one)) for one in given}
    materials = list(dict.fromkeys(one for system, own in layouts.items() if own for one in system.materials))
    for number, material in enumerate(materials, start=1):
        _compound(root, number, material)
    for system, own in layouts.items():
        for layout in own:
            _block(root, layout, [materials.index(one) + 1 for one in system.materials])
    indent(root)
    definitions, lacks = {one.name: definition_of(one) for one in materials if not one.compound}, []
    if definitions:
        lacks.append(
            f"ThermoML has no place for the molar mass or the stand-in molecule of {', '.join(definitions)}, so "
            "thermoml.xml has only the name. The paper.yaml beside it has the rest."
        )
    if any(np.isfinite(one.feed).any() for one in given):
        lacks.append("thermoml.xml holds the phases in equilibrium, and not the overall compositions.")
    if unwritten := sorted({articles[system.kind].kind.spec.title for system, own in layouts.items() if not own}):
        lacks.append(f"thermoml.xml leaves out these data: {', '.join(unwritten).lower()}.")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n', definitions, lacks
