"""The wrong basis, seen from similar systems: by mass, a solute divides alike between a solvent and homologues."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from tieline.data.records import System, normalised
from tieline.kinds.lle.phases import oriented_mass, roles
from tieline.quality.finding import Finding, about

LEAST_GAP = 0.7  # in ln K
LEFT_BY_BASIS = 0.35
_SIZE_RATIO = 1.5
_MOST_ANALOGUES = 200


class _Partition(NamedTuple):
    """K is the solute's mass fraction beside `varied` over that beside the component that analogues share."""

    system: System
    solute: int
    varied: int
    molar_mass: float  # of `varied`
    ln_k: float
    ln_k_on_other_basis: float


def _partitions(system: System) -> Iterator[tuple[Any, _Partition]]:
    carrier, solvent, (solute,) = roles(system)
    w, molar_mass = oriented_mass(system), system.molar_mass
    w = w[w[:, :, solute].min(axis=1) > 0.005]
    if len(w) < 3:
        return
    both = np.stack([w, normalised(w * molar_mass ** (1 if system.basis[0] == "mass" else -1))])[..., solute]
    ln_k = np.median(np.log(both[..., 0] / both[..., 1]), axis=1)
    for varied, shared, sign in ((carrier, solvent, 1), (solvent, carrier, -1)):
        key = system.materials[solute].identity, system.materials[shared].identity, system.materials[varied].classes
        yield key, _Partition(system, solute, varied, molar_mass[varied], *(sign * ln_k).tolist())


def _doubt(own: _Partition, group: Sequence[_Partition]) -> Finding | None:
    others = [
        one
        for one in group
        if one.system.paper.id != own.system.paper.id
        and 1 / _SIZE_RATIO < one.molar_mass / own.molar_mass < _SIZE_RATIO
    ]
    if len(others) < 2:
        return None
    ln_k = np.array([one.ln_k for one in others])
    usual = np.median(ln_k)
    gap, left = abs(own.ln_k - usual), abs(own.ln_k_on_other_basis - usual)
    if gap < LEAST_GAP or left > LEFT_BY_BASIS * gap or np.quantile(np.abs(ln_k - own.ln_k), 0.1) < gap / 2:
        return None
    system, nearest = own.system, others[np.abs(ln_k - usual).argmin()].system
    filed, other = ("mass", "mole") if system.basis[0] == "mass" else ("mole", "mass")
    evidence = (
        f"by mass, {system.names[own.solute]} goes into the phase of {system.names[own.varied]} with K = "
        f"{np.exp(own.ln_k):.2g}, against {np.exp(usual):.2g} in {len(others)} similar systems such as {nearest.name}; "
        f"K is {np.exp(own.ln_k_on_other_basis):.2g} if these {filed} fractions are read as {other} fractions"
    )
    return about(system, "basis", evidence, other_paper=nearest.paper.name)


def findings(systems: Sequence[System]) -> Iterator[Finding]:
    groups = defaultdict(list)
    for system in systems:
        if system.kind == "lle" and len(system.materials) == 3 and all(one.parts for one in system.materials):
            for key, partition in _partitions(system):
                groups[key].append(partition)
    doubts = {}
    for group in groups.values():
        sample = group[:: 1 + len(group) // _MOST_ANALOGUES]
        for own in group:
            if doubt := _doubt(own, sample):
                doubts[doubt.paper, doubt.system] = doubt
    yield from doubts.values()
