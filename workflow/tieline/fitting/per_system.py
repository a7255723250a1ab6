"""NRTL or UNIQUAC for one mixture."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.data.records import System
from tieline.data.table import Tables
from tieline.diagnostics import Diagnostic
from tieline.errors import InputError, NotCovered
from tieline.fitting.constraints import Constraint, named
from tieline.fitting.engine import FitResult, fit, unit_prior
from tieline.fitting.files import draft, system_path
from tieline.fitting.objective import Objective
from tieline.fitting.settings import FirstStage, Loss
from tieline.fitting.space import Components, ParameterSpace, significant
from tieline.fitting.stages import sub_mixtures
from tieline.models.catalogue import families
from tieline.models.families.uniquac import sizes_from_groups
from tieline.models.model import Key, Model
from tieline.models.parameter_file import from_document, to_document, with_record
from tieline.models.record import FitRecord

# An energy of NRTL is a whole molecule's, and one of UNIQUAC is per unit of surface.
_ENERGY_SCALE = {"nrtl": 3.0, "uniquac": 0.7}
_SLOPE_SPAN_K = 8.0
# Beyond this a system has more pairs than any table of tie lines can fix.
MOST_COMPONENTS = 6
FAMILIES = tuple(_ENERGY_SCALE)


class _Search(FirstStage):
    loss: Loss = "linear"
    first_iterations: int = 12
    iterations: int = 40
    tolerance: float = 5e-3


def component_space(family: str, mixture: Components, temperatures_k: Floats, alpha: float) -> ParameterSpace:
    if family not in _ENERGY_SCALE:
        raise InputError(f"The models that are fitted by component are {' and '.join(_ENERGY_SCALE)}, not {family!r}")
    names, values = [one.name for one in mixture], dict[Key, float]()
    if len({name.casefold() for name in names}) < len(names):
        raise NotCovered(f"{family} is keyed by component, and one occurs twice in {' + '.join(names)}")
    if family == "nrtl":
        values |= {("alpha", *pair): alpha for pair in combinations(names, 2)}
    else:
        values |= {(key, one.name): size for one in mixture for key, size in sizes_from_groups(one).items()}
    free = ("energy", "slope") if np.ptp(temperatures_k) >= _SLOPE_SPAN_K else ("energy",)
    return ParameterSpace(
        families()[family](family, values, allow_missing_pairs=True), [mixture], lambda one: one.kind in free
    )


def fit_by_component(
    space: ParameterSpace,
    mixture: Components,
    systems: Sequence[System],
    objective: Objective,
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
        [objective],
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
        profile = {f"smiles:{part.compound.smiles}": part.mole_fraction for part in one.parts}
        definition = {"composition": profile, "basis": "mole", "molar_mass": one.molar_mass}
        rows.setdefault(one.name, {"name": one.name})["material"] = definition
    return replace(result, model=from_document(document | {"components": list(rows.values())}))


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
