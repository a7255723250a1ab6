"""One PureOrMixtureData block as rows of quantities, whether they are properties, variables or constraints."""

import math
import re
from dataclasses import dataclass
from typing import NamedTuple

from tieline.data.limits import MAX_COLUMNS, MAX_COMPONENTS
from tieline.data.readers.thermoml.document import Node
from tieline.data.records import COVERAGE_AT_PCT
from tieline.errors import InputError

TEMPERATURE, PRESSURE = "Temperature, K", "Pressure, kPa"
_SAME_AS = dict.fromkeys(("Vapor or sublimation pressure, kPa", "Phase boundary pressure, kPa"), PRESSURE)
_SAME_AS |= {
    f"{name}, K": TEMPERATURE
    for name in (
        "Boiling temperature at pressure P",
        "Liquid-liquid equilibrium temperature",
        "Solid-liquid equilibrium temperature",
    )
}
_TYPES = (
    "eTemperature",
    "ePressure",
    "eComponentComposition",
    "eSolventComposition",
    "eMiscellaneous",
    "eBioVariables",
)


class Quantity(NamedTuple):
    name: str
    phase: str = ""
    component: str = ""  # its number in the file
    solvent: tuple[str, ...] = ()


T, P = Quantity(TEMPERATURE), Quantity(PRESSURE)


@dataclass
class Point:
    row: int
    values: dict[Quantity, float]
    uncertainties: dict[Quantity, float]  # standard
    fault: str = ""


@dataclass(frozen=True)
class Dataset:
    components: tuple[str, ...]
    phases: tuple[str, ...]
    given: tuple[Quantity, ...]  # variables and constraints
    measured: tuple[Quantity, ...]
    indirect: frozenset[Quantity]  # predicted, or given as a difference or ratio
    points: list[Point]


def compound_number(node: Node) -> str:
    return node.first("nCompIndex") or node.first("nOrgNum") or node.first("nCASRNum")


def _number(text: str) -> float:
    try:
        return value if math.isfinite(value := float(text)) and "_" not in text else math.nan
    except ValueError:
        return math.nan


def _quantity(node: Node, identity: str, only_phase: str, block: Node) -> Quantity:
    head = next(iter(node.all(identity)), Node("", 0))
    name = head.first("ePropName", *_TYPES)
    if name == PRESSURE and compound_number(head) and len(block.all("Component")) > 1:
        name = "Partial pressure, kPa"
    name = _SAME_AS.get(name, name)
    if name in (TEMPERATURE, PRESSURE):
        return Quantity(name)
    phase = node.first("ePropPhase", "eVarPhase", "eConstraintPhase") or only_phase
    solvent = () if phase == "Gas" and name.endswith("fraction") else _solvent(node)  # a vapour has none
    if not solvent and re.search("Solvent|Molality|to solvent", name):  # it may be defined once, under a property
        defined = {_solvent(one) for one in block.all("Property")} - {()}
        solvent = defined.pop() if len(defined) == 1 else ()
    return Quantity(name, phase, compound_number(head), solvent)


def _solvent(node: Node) -> tuple[str, ...]:
    parts = [part for one in node.all("Solvent") for part in one.children if part.tag in ("RegNum", "nCompIndex")]
    return tuple(sorted(compound_number(part) or part.text.strip() for part in parts))


def _coverage(definition: Node) -> float:
    factor = _number(definition.first("nCombCoverageFactor", "nCoverageFactor"))
    level = definition.first("nCombUncertLevOfConfid", "nUncertLevOfConfid").removesuffix(".0")
    return factor if factor > 0 else COVERAGE_AT_PCT.get(level, math.nan)


def _uncertainty(node: Node, coverage: float) -> float:
    standard = node.first("nCombStdUncertValue", "nStdUncertValue")
    return (
        _number(standard)
        if standard
        else _number(node.first("nCombExpandUncertValue", "nExpandUncertValue")) / coverage
    )


def read_dataset(node: Node) -> Dataset:
    components = tuple(compound_number(one) for one in node.all("Component"))
    if not 0 < len(components) <= MAX_COMPONENTS or len(set(components)) < len(components):
        raise InputError(f"it needs 1 to {MAX_COMPONENTS} different components, and lists {len(components)}")
    if sum(child.tag in ("Property", "Variable", "Constraint") for child in node.children) > MAX_COLUMNS:
        raise InputError(f"it has more quantities than the limit of {MAX_COLUMNS}")
    phases = [one.first("ePhase") for one in node.all("PhaseID")] or [node.first("ePropPhase")]
    phases = sorted(phase for phase in phases if not phase.startswith("Air"))
    only_phase = phases[0] if len(phases) == 1 else ""
    fixed = Point(0, {}, {})
    for one in node.all("Constraint"):
        quantity = _quantity(one, "ConstraintID", only_phase, node)
        fixed.values[quantity], fixed.uncertainties[quantity] = (
            _number(one.first("nConstraintValue")),
            _uncertainty(one, _coverage(one)),
        )
        if math.isnan(fixed.values[quantity]):
            raise InputError(f"its constraint {quantity.name!r} is not a number")
    columns: dict[tuple[str, str], tuple[Quantity, float]] = {}
    indirect = set()
    for tag, short, identity in (("Variable", "Var", "VariableID"), ("Property", "Prop", "Property-MethodID")):
        for one in node.all(tag):
            quantity = _quantity(one, identity, only_phase, node)
            if tag == "Property" and quantity.name.endswith("fraction") and quantity.phase not in ("", *phases):
                raise InputError(f"it has no phase {quantity.phase[:40]!r}")
            columns[f"{tag}Value", one.first(f"n{short}Number")] = quantity, _coverage(one)
            if one.first("ePresentation") not in ("", "Direct value, X") or any(one.below("Prediction")):
                indirect.add(quantity)
    quantities = [*fixed.values, *(quantity for quantity, _ in columns.values())]
    if len(set(quantities)) < len(quantities):
        raise InputError("it gives one quantity twice")
    points = []
    for row in node.all("NumValues"):
        point = Point(row.row, dict(fixed.values), dict(fixed.uncertainties))
        for cell in row.children:
            if known := columns.get((cell.tag, cell.first("nVarNumber", "nPropNumber"))):
                text = cell.first("nVarValue", "nPropValue")
                if math.isnan(value := _number(text)):
                    point.fault = f"{known[0].name} is {repr(text[:40]) if text else 'only a limit'}, not a number"
                point.values[known[0]], point.uncertainties[known[0]] = value, _uncertainty(cell, known[1])
        points.append(point)
    measured = tuple(quantity for (tag, _), (quantity, _) in columns.items() if tag == "PropertyValue")
    given = tuple(sorted(set(quantities) - set(measured)))
    return Dataset(components, tuple(phases), given, measured, frozenset(indirect), points)
