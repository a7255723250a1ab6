"""NRTL, UNIQUAC or Wilson for one mixture, or for several that share their pairs."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.compounds.materials import Material
from tieline.data.records import System
from tieline.data.table import Tables
from tieline.diagnostics import Diagnostic
from tieline.errors import InputError, NotCovered
from tieline.fitting.constraints import Constraint, named
from tieline.fitting.engine import FitResult, fit, unit_prior
from tieline.fitting.files import draft, system_path
from tieline.fitting.objective import Objective
from tieline.fitting.resemblance import loosened
from tieline.fitting.settings import FirstStage, Loss
from tieline.fitting.space import Components, ParameterSpace, significant
from tieline.fitting.stages import sub_mixtures
from tieline.models.catalogue import families
from tieline.models.families.uniquac import sizes_from_groups
from tieline.models.model import Key, Model, Variable
from tieline.models.parameter_file import from_document, to_document, with_record
from tieline.models.record import FitRecord

# An energy of NRTL or Wilson is a whole molecule's, and one of UNIQUAC is per unit of surface.
_ENERGY_SCALE = {"nrtl": 3.0, "uniquac": 0.7, "wilson": 1.0}
_SLOPE_SPAN_K = 8.0
_FIRMER = 1.0, 10.0, 100.0  # regularisations
# Beyond this a system has more pairs than any table of tie lines can fix.
MOST_COMPONENTS = 6
FAMILIES = "nrtl", "uniquac"  # those that can split a liquid
Sizes = Mapping[str, Mapping[str, float]]  # by component, such as its r and q


class _Search(FirstStage):
    loss: Loss = "linear"
    first_iterations: int = 12
    iterations: int = 40
    tolerance: float = 5e-3


def blank_model(family: str, materials: Sequence[Material], sizes: Sizes | None = None) -> Model:
    """With the components' constants and no energies. Raises NotCovered if UNIQUAC lacks a size."""
    if family not in _ENERGY_SCALE:
        raise InputError(f"The models that are fitted by component are {', '.join(_ENERGY_SCALE)}, not {family!r}")
    names, values = [one.name for one in materials], dict[Key, float]()
    if len({name.casefold() for name in names}) < len(names):
        raise NotCovered(f"{family} is keyed by component, and one occurs twice in {' + '.join(names)}")
    for one in materials if family == "uniquac" else ():
        own = (sizes or {}).get(one.name) or sizes_from_groups(one)
        values |= {(key, one.name): size for key, size in own.items()}
    return families()[family](family, values, allow_missing_pairs=True)


def component_space(blank: Model, mixtures: Sequence[tuple[Components, Floats]], alpha: float) -> ParameterSpace:
    """Each mixture comes with the temperatures that can fix a slope. A pair gets one if its own span enough."""
    seen = defaultdict[frozenset[str], list[float]](list)
    for mixture, temperatures_k in mixtures:
        for pair in combinations(mixture, 2):
            seen[frozenset(one.name for one in pair)] += list(temperatures_k)
    if blank.family == "nrtl":
        blank = blank.with_values({("alpha", *sorted(pair)): alpha for pair in seen})

    def is_free(one: Variable) -> bool:
        return one.kind == "energy" or (one.kind == "slope" and np.ptp(seen[frozenset(one.owners)]) >= _SLOPE_SPAN_K)

    return ParameterSpace(blank, [mixture for mixture, _ in mixtures], is_free)


def definition_of(material: Material) -> dict[str, Any]:
    """Of an oil or fuel, as paper.yaml would have it."""
    profile = {f"smiles:{part.compound.smiles}": part.mole_fraction for part in material.parts}
    made_of = {"composition": profile, "basis": "mole"} if profile else {}
    groups = {"groups": {table: dict(counts) for table, counts in material.groups}} if material.groups else {}
    return made_of | {"molar_mass": material.molar_mass} | groups | ({"scale_ch2": True} if material.scale_ch2 else {})


def fit_by_component(
    space: ParameterSpace,
    mixture: Components,
    systems: Sequence[System],
    objectives: Sequence[Objective],
    constraints: Sequence[Constraint],
    seed: int,
    **settings: Any,
) -> FitResult[Model]:
    """`settings` are keys of SolverSettings. The model's record is left to the caller."""
    family, prior = space.model.family, unit_prior(space.variables)
    scale = np.array([_ENERGY_SCALE[family] / (2 if one.kind == "slope" else 1) for one in space.variables])
    result = fit(
        space,
        systems,
        objectives,
        _Search(**settings),
        constraints,
        seed,
        prior=replace(prior, scale=scale),
    )
    values = {key: significant(value) for key, value in result.model.values.items()}
    document = to_document(space.model, values, family, FitRecord())
    # With its structure, a component is found under any of its names.
    rows = {row["name"]: row for row in document.pop("components", [])}
    for one in (one for one in mixture if one.compound):
        rows.setdefault(one.name, {"name": one.name})["smiles"] = one.parts[0].compound.smiles
    for one in (one for one in mixture if one.parts and not one.compound):
        rows.setdefault(one.name, {"name": one.name})["material"] = definition_of(one)
    return replace(result, model=from_document(document | {"components": list(rows.values())}))


def soundest(
    fitted: Callable[[float, Sequence[Constraint]], FitResult[Model]],
    constraints: Sequence[Constraint],
    error: Callable[[FitResult[Model]], float],
    regularisation: float,
    most_loss: float,
) -> FitResult[Model]:
    """The fit as it is asked for, or the first variant that ends its faults for at most `most_loss` in error.

    A false third liquid comes of large energies that the data hardly ask for, which a firmer penalty removes. Or it
    makes up for solvents that are held to their own ln gamma, so the last variants hold those less.
    """
    closest, firmer = fitted(regularisation, constraints), [one for one in _FIRMER if one > regularisation]
    variants = [(one, constraints) for one in firmer] + [
        (one, loosened(constraints)) for one in (regularisation, *firmer)
    ]
    tried = (fitted(*one) for one in variants if closest.faults)
    return next((one for one in tried if not one.faults and error(one) - error(closest) <= most_loss), closest)


def unmet_pairs(system: System) -> list[Diagnostic]:
    """A table may have a column that is 0 in some rows, or in all."""
    met = {pair for one in sub_mixtures(system) for pair in combinations(one.materials, 2)}
    unmet = [named(pair) for pair in combinations(system.materials, 2) if pair not in met]
    message = f"no point has {' or '.join(unmet)}, so no data fix those energies"
    return [Diagnostic("unmeasured_pair", message, unmet)] if unmet else []


def system_draft(system: System, model: Model, record: FitRecord, faults: Sequence[Diagnostic], **told: Any) -> Tables:
    """The parameter file of a fit to one system. `told` are further arguments of `draft`."""
    document = with_record(model, record.with_faults(faults)).document
    return draft(system.kind, system.category, system_path(system, model.family), document, faults, **told)
