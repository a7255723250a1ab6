"""Fitted binaries as parameter files, keyed by component."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations
from typing import Any

import numpy as np

from tieline.compounds.materials import Material
from tieline.equilibrium.solid.saturation import SolidPhases
from tieline.fitting.provenance import provenance
from tieline.fitting.space import significant
from tieline.kinds.sle.binaries.candidates import BinaryFit
from tieline.kinds.sle.binaries.library import FittedSystem
from tieline.kinds.sle.quality import key_of
from tieline.models.parameter_file import FORMAT
from tieline.properties.melting import Melting


def pair_value(fit: BinaryFit, first: str, second: str) -> float:
    """Wilson's Lambda, or Margules's a in K, of a directed pair."""
    model: Any = fit.model
    if model.family == "wilson":
        return float(np.exp(-model.value(("b", first, second))))
    return float(model.value(("a", *model.pair(first, second))))


def melting_section(melting: Iterable[Melting], names: Iterable[str]) -> dict[str, Any]:
    """The `melting` and `stay_liquid` of a parameter file."""
    found: dict[str, Any] = {"melting": {}}
    for name, one in zip(names, melting, strict=True):
        if not one.T_K:
            found.setdefault("stay_liquid", []).append(name)
            continue
        row: dict[str, Any] = {"T_K": significant(one.T_K), "enthalpy_J_per_mol": significant(one.enthalpy_J_per_mol)}
        if one.heat_capacity_J_per_mol_K:
            row["heat_capacity_J_per_mol_K"] = one.heat_capacity_J_per_mol_K
        if one.transitions:
            row["transitions"] = [{"T_K": t, "enthalpy_J_per_mol": h} for t, h in one.transitions]
        found["melting"][name] = row | {"source": f"T: {one.T_source}; enthalpy: {one.enthalpy_source}"}
    return found


def _solutions(interaction: Mapping[frozenset[str], float]) -> Iterator[dict[str, Any]]:
    """Pairs that share members make one solution if all its pairs are known, and otherwise stay apart."""
    groups: list[frozenset[str]] = []
    for pair in interaction:
        groups = [*(one for one in groups if not one & pair), pair.union(*(one for one in groups if one & pair))]
    for group in groups:
        names = sorted(group)
        if len(names) > 2 and all(frozenset(pair) in interaction for pair in combinations(names, 2)):
            matrix = [[interaction.get(frozenset((i, j)), 0.0) for j in names] for i in names]
            yield {"of": names, "A_J_per_mol": matrix}
        else:
            yield from ({"of": sorted(pair), "A_J_per_mol": a} for pair, a in interaction.items() if pair <= group)


def mixed_solids_section(mixtures: Iterable[tuple[SolidPhases, Sequence[str]]]) -> dict[str, Any]:
    """The `compounds` and `solutions` of a parameter file, from the solids and component names of some mixtures."""
    compounds, interaction = [], {}
    for solids, names in mixtures:
        for counts, formation in zip(solids.counts[0], solids.formation[0], strict=True):
            members = {name: int(count) for name, count in zip(names, counts, strict=True) if count}
            compounds.append({"of": members, "dG_J_per_mol": significant(formation)})
        for i, j in combinations(range(len(names)), 2):
            if solids.solution[0, i] == solids.solution[0, j] >= 0:
                interaction[frozenset((names[i], names[j]))] = significant(solids.interaction[0, i, j])
    found = {"compounds": compounds, "solutions": list(_solutions(interaction))}
    return {key: rows for key, rows in found.items() if rows}


def _components(materials: Iterable[Material]) -> dict[Any, dict[str, str]]:
    """The rows of `components` by key. A compound that papers name differently gets the first of its names."""
    rows: dict[Any, dict[str, str]] = {}
    for material in materials:
        if key_of(material) not in rows:
            taken = any(row["name"].casefold() == material.name.casefold() for row in rows.values())
            row = {"name": f"{material.name} ({len(rows)})" if taken else material.name}
            rows[key_of(material)] = row | ({"smiles": material.compound.smiles} if material.compound else {})
    return rows


def _pairs(fit: BinaryFit, names: Sequence[str], source: str) -> Iterator[dict[str, Any]]:
    own, family = [material.name for material in fit.binary.materials], fit.model.family
    for i, j in [(0, 1)] if family == "margules-symmetric" else [(0, 1), (1, 0)]:
        value = significant(pair_value(fit, own[i], own[j]))
        values = {"a": 0.0, "lambda": value} if family == "wilson" else {"a": value}
        yield {"i": names[i], "j": names[j], **values, "source": source}


def with_range(
    file: Mapping[str, Any], fitted: Iterable[FittedSystem], invariants_k: Iterable[float]
) -> dict[str, Any]:
    """That of the fitted points, out to the melting points and the eutectics, where a binary's liquidus ends."""
    temperatures_k = list(invariants_k)
    for one in fitted:
        temperatures_k += [*one.fits[0].binary.temperature_k, *(pure.T_K for pure in one.melting if pure.T_K)]
    span_k = [round(float(end(temperatures_k)), 2) for end in (min, max)]
    return {**file, "fit": file["fit"] | {"temperature_range_k": span_k}}


def document(name: str, chosen: Sequence[tuple[FittedSystem, BinaryFit]]) -> dict[str, Any]:
    """One parameter file for the binaries of one family, with the solids that each was fitted with.

    A compound of several papers gets the median of their melting points.
    """
    components = _components(material for fitted, _ in chosen for material in fitted.materials)
    measured: dict[str, list[Melting]] = defaultdict(list)
    pairs, solids = list[Any](), []
    for fitted, fit in chosen:
        names = [components[key_of(material)]["name"] for material in fitted.materials]
        for own, data in zip(names, fitted.melting, strict=True):
            measured[own].append(data)
        pairs += _pairs(fit, names, fitted.system.paper.name)
        solids.append((fit.solids, names))
    melting = [sorted(own, key=lambda one: one.T_K)[len(own) // 2] for own in measured.values()]
    record = provenance([fitted.system for fitted, _ in chosen]).plain()
    # A liquidus reaches beyond its points, so a file that is written gets a wider range from `with_range`.
    del record["temperature_range_k"]
    head = {"format": FORMAT, "name": name, "family": chosen[0][1].model.family, "fit": record}
    section = melting_section(melting, measured) | mixed_solids_section(solids)
    return head | {"components": list(components.values()), "pairs": pairs, "solids": section}
