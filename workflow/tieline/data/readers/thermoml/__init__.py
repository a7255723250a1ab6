"""ThermoML (Frenkel et al. 2006), the IUPAC format of NIST's archive. Each block is read or listed with a reason."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tieline.compounds.materials import Material
from tieline.data.doi import bare_doi
from tieline.data.readers.description import Description
from tieline.data.readers.thermoml.compositions import PLAIN, NotConvertible, fractions, is_composition
from tieline.data.readers.thermoml.compounds import material_of
from tieline.data.readers.thermoml.datasets import Dataset, P, Point, Quantity, T, compound_number, read_dataset
from tieline.data.readers.thermoml.document import Node
from tieline.data.readers.thermoml.joining import joined
from tieline.data.records import Paper, Reading, Rejection, block
from tieline.errors import InputError

_VALUES = {"Mass density, kg/m3": "density", "Viscosity, Pa*s": "viscosity", "Activity coefficient": "gamma_inf"}
_VALUES |= {"Excess molar enthalpy (molar enthalpy of mixing), kJ/mol": "excess_enthalpy"}
_TO_SI = {"excess_enthalpy": 1e3}


def doi_of(document: Node) -> str:
    return next((bare_doi(citation.first("sDOI")) for citation in document.all("Citation")), "")


def citation_of(document: Node) -> str:
    """Such as 'Voutsas et al. (2011), Fluid Phase Equilib. 308, 135-141'."""
    for citation in document.all("Citation"):
        authors = [re.split(r"[,\[]", author.text)[0].strip() for author in citation.all("sAuthor")]
        who = f"{authors[0]} et al." if len(authors) > 2 else " and ".join(authors)
        year, journal = citation.first("yrPubYr"), f"{citation.first('sPubName')} {citation.first('sVol')}".strip()
        return ", ".join(filter(None, (f"{who} ({year})".strip() if year else who, journal, citation.first("sPage"))))
    return ""


def _liquids(dataset: Dataset) -> list[str]:
    return [phase for phase in dataset.phases if re.fullmatch(r"Liquid( mixture \d)?|Solution( \d)?", phase)]


def _kind(dataset: Dataset, quantity: Quantity) -> str:
    """Empty for a property that tieline does not use."""
    liquids = _liquids(dataset)
    others = [phase for phase in dataset.phases if phase not in liquids]
    if quantity in dataset.indirect or any(not is_composition(one) and one not in (T, P) for one in dataset.given):
        return ""
    if _VALUES.get(quantity.name) == "excess_enthalpy" and any(one.solvent for one in (quantity, *dataset.given)):
        return ""  # it may be that of mixing with the solvent, and not from the pure liquids
    if quantity.name in _VALUES:
        return _VALUES[quantity.name] if liquids == [quantity.phase] and others in ([], ["Gas"]) else ""
    if not (quantity in (T, P) or is_composition(quantity)):
        return ""
    if len(dataset.components) == 1:
        return "vle" if len(liquids) == 1 and others == ["Gas"] else ""
    if len(liquids) == 2:
        return "lle"
    if len(liquids) == 1 and len(others) == 1:
        return "vle" if others == ["Gas"] else "sle" if others[0].startswith("Crystal") else ""
    return ""


@dataclass(frozen=True)
class _Target:
    """Where the points of some blocks go."""

    kind: str
    components: tuple[str, ...]  # the solute first, for gamma_inf
    phases: tuple[str, ...]  # first and second
    value: Quantity | None


def _of_two_liquids(datasets: Sequence[Dataset]) -> dict[_Target, list[Point]]:
    """A point with both liquids is a tie line. With one, it is on the binodal: a cloud point, if T was measured."""
    components, liquids = datasets[0].components, tuple(dict.fromkeys(_liquids(datasets[0])))
    clouds = {id(point) for dataset in datasets if T in dataset.measured for point in dataset.points}
    found = defaultdict(list)
    for point in joined(datasets):
        phases = [quantity.phase for quantity in point.values if is_composition(quantity)]
        if sum(phases.count(phase) >= len(components) - 1 for phase in liquids) == 2:
            found[_Target("lle", components, liquids, None)].append(point)
        else:
            given = max(liquids, key=phases.count)
            found[_Target("binodal", components, (given,), T if id(point) in clouds else None)].append(point)
    return found


def _largest_spread(point: Point, quantities: Sequence[Quantity]) -> float:
    return max((u for one in quantities if (u := point.uncertainties.get(one, math.nan)) >= 0), default=math.nan)


def _fields(point: Point, target: _Target, molar_mass: Any) -> tuple[str, dict[str, Any]]:
    """A point's basis, and its fields of a Block."""
    if point.fault:
        raise InputError(point.fault)
    compositions = [quantity for quantity in point.values if is_composition(quantity)]
    if any(not quantity.phase for quantity in compositions):
        raise NotConvertible("a composition names no phase")
    by_phase = [{one: point.values[one] for one in compositions if one.phase == phase} for phase in target.phases]
    n = len(target.components)
    if target.kind == "excess_enthalpy" and T not in point.values:
        raise NotConvertible("the block gives no temperature")
    if target.kind == "vle" and (T not in point.values or P not in point.values or len(by_phase[0]) < n - 1):
        raise NotConvertible("no block of the file completes this point to T, P and the liquid's composition")
    used = [given for i, given in enumerate(by_phase) if i == 0 or len(given) >= max(n - 1, 1)]
    basis = "mass" if {PLAIN.get(one.name) for given in used for one in given} == {"mass"} else "mole"
    phases = [fractions(given, target.components, molar_mass, basis) for given in used] + [np.full(n, np.nan)]
    solute = 1 - np.nansum(phases[0]) if np.isnan(phases[0][0]) else phases[0][0]
    if target.kind == "gamma_inf" and abs(solute) > 1e-12:
        raise NotConvertible("an activity coefficient at finite dilution")
    plain = [one for given in used for one in given if one.name in PLAIN]
    uncertain = [target.value] if target.value and target.value != T else [T] if target.kind == "sle" else plain
    to_si = _TO_SI.get(target.kind, 1.0)
    fields = {
        "row": point.row,
        "T_K": point.values.get(T, math.nan),
        "P_Pa": 1e3 * point.values.get(P, math.nan),
        "first": phases[0],
        "second": phases[1],
        "value": to_si * point.values.get(target.value, math.nan) if target.value else math.nan,
        "uncertainty": to_si * _largest_spread(point, uncertain),
    }
    if target.kind == "vle":
        u_x, u_y = (_largest_spread(point, [one for one in plain if one.phase == phase]) for phase in target.phases)
        u_t_k, u_p_kpa = _largest_spread(point, [T]), _largest_spread(point, [P])
        fields |= {"u_T_K": u_t_k, "u_P_Pa": 1e3 * u_p_kpa, "u_x": u_x, "u_y": u_y}
    return basis, fields


def _read_points(
    points: Sequence[Point], target: _Target, materials: Sequence[Material], paper: Paper, file: str
) -> Reading:
    reading, molar_mass = Reading(), np.array([material.molar_mass for material in materials])
    by_basis = defaultdict(list)
    for point in points:
        try:
            basis, fields = _fields(point, target, molar_mass)
            by_basis[basis].append(fields)
        except InputError as error:
            cause = "unsupported" if isinstance(error, NotConvertible) else "fault"
            reading.rejected.append(Rejection(paper.name, file, point.row, str(error), cause, target.kind))
    for basis, rows in by_basis.items():
        columns = {name: [fields[name] for fields in rows] for name in rows[0]}
        reading.blocks.append(block(paper, file, target.kind, materials, basis, **columns))
    return reading


class _File:
    def __init__(self, document: Node, description: Description, file: str) -> None:
        paper = description.paper
        self.paper = replace(paper, citation=paper.citation or citation_of(document))
        self.description, self.file, self.reading = description, file, Reading()
        self.compounds = {compound_number(node): node for node in document.all("Compound")}
        self.materials: dict[str, Material] = {}
        self.equilibria: dict[Any, list[Dataset]] = defaultdict(list)

    def reject(self, node: Node, reason: str, cause: str) -> None:
        self.reading.rejected.append(Rejection(self.paper.name, self.file, node.row or None, reason, cause))

    def read(self, points: Sequence[Point], target: _Target) -> None:
        materials = [self.materials[number] for number in target.components]
        self.reading.add(_read_points(points, target, materials, self.paper, self.file))

    def add_block(self, node: Node, label: str) -> None:
        dataset = read_dataset(node)
        if not dataset.points or not dataset.measured:
            raise InputError("it has no property or no values")
        kinds = {quantity: _kind(dataset, quantity) for quantity in dataset.measured}
        if unused := [quantity.name for quantity, kind in kinds.items() if not kind]:
            state = f"{len(dataset.components)} components; {', '.join(dataset.phases)}"
            given = "; ".join(dict.fromkeys(quantity.name for quantity in dataset.given)) or "nothing"
            form = "predicted or relative " if dataset.indirect else ""
            self.reject(
                node, f"{label}: {form}{'; '.join(unused)} against {given} ({state}) is not used", "unsupported"
            )
        for number in dataset.components if any(kinds.values()) else ():
            if number not in self.compounds:
                raise InputError(f"the file has no compound {number!r}")
            if number not in self.materials:
                self.materials[number] = material_of(self.compounds[number], self.description)
        for quantity, kind in kinds.items():
            if kind in _VALUES.values():
                if kind == "gamma_inf" and quantity.component not in dataset.components:
                    raise InputError("its activity coefficient belongs to none of its components")
                order = sorted(dataset.components, key=lambda number: number != quantity.component)
                points = [point for point in dataset.points if quantity in point.values or len(kinds) == 1]
                self.read(points, _Target(kind, tuple(order), (quantity.phase,), quantity))
        if shared := [quantity for quantity, kind in kinds.items() if kind in ("lle", "vle", "sle")]:
            key = kinds[shared[0]], frozenset(dataset.components), dataset.phases
            self.equilibria[key].append(replace(dataset, measured=tuple(shared)))


def read_thermoml(document: Node, description: Description, file: str) -> Reading:
    source = _File(document, description, file)
    blocks = [node for node in document.children if node.tag in ("PureOrMixtureData", "ReactionData")]
    for number, node in enumerate(blocks, start=1):
        try:
            if node.tag == "ReactionData":
                source.reject(node, f"block {number}: data on a reaction are not used", "unsupported")
            else:
                source.add_block(node, f"block {number}")
        except InputError as error:
            source.reject(node, f"block {number}: {error}", "fault")
    for (kind, _, _), datasets in source.equilibria.items():
        if kind == "lle":
            for target, points in _of_two_liquids(datasets).items():
                source.read(points, target)
            continue
        phases = (*_liquids(datasets[0]), *(["Gas"] if kind == "vle" else []))
        source.read(joined(datasets), _Target(kind, datasets[0].components, phases, None))
    if not blocks:
        source.reject(document, "the file holds no block of data", "unsupported")
    return source.reading
