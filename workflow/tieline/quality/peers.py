"""Papers that measured one system at the same conditions, and found different things."""

import statistics
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from tieline.data.records import Floats, System, normalised
from tieline.kinds.lle.audit.curves import off_curve
from tieline.quality.finding import Finding, about, oriented_mass

# The median difference above which two papers disagree, and its unit in a message.
LIMITS = {
    "lle": (0.03, 1.0, "in mass fraction"),
    "vle": (0.15, 100.0, "% in pressure"),
    "sle": (5.0, 1.0, "K"),
    "density": (0.01, 100.0, "%"),
    "viscosity": (0.15, 100.0, "%"),
    "gamma_inf": (0.4, 1.0, "in ln gamma"),
}
SAME_KELVIN = 1.0
_MOST_PEERS = 12
_MOST_POINTS = 200


class _View(NamedTuple):
    """A system with its components in the order that all papers share."""

    system: System
    rows: Any
    conditions: Floats  # scaled so that points within 1 of each other are comparable
    values: Floats


def _view(system: System) -> _View:
    order = np.argsort([material.identity for material in system.materials], kind="stable")
    rows = np.arange(len(system))[:: 1 + (len(system) - 1) // _MOST_POINTS]
    temperature, pressure = system.T_K / SAME_KELVIN, np.fmax(system.P_Pa, 1e5) / 1e6
    if system.kind == "lle":
        return _View(
            system, rows, np.column_stack([temperature, pressure])[rows], oriented_mass(system)[rows][:, :, order]
        )
    x = system.x_I[:, order]
    if system.kind in ("vle", "sle"):  # both change fast with a dilute component
        x = np.log(x + 1e-9) / 0.05
        conditions, values = ([x, temperature], np.log(system.P_Pa)) if system.kind == "vle" else ([x], system.T_K)
    else:
        conditions, values = [x / 0.005, temperature, pressure], np.log(system.value)
    return _View(system, rows, np.column_stack(conditions)[rows], values[rows])


def _box(view: _View) -> list[tuple[float, float]]:
    """The lowest and highest of each condition."""
    return list(zip(view.conditions.min(axis=0).tolist(), view.conditions.max(axis=0).tolist(), strict=True))


def _apart(one: Sequence[tuple[float, float]], other: Sequence[tuple[float, float]]) -> bool:
    """Whether two boxes can hold no comparable points. That is often so, and cheaper to see than `_differences`."""
    return any(low - top > 1 or bottom - high > 1 for (low, high), (bottom, top) in zip(one, other, strict=True))


def _differences(own: _View, other: _View) -> tuple[Any, Floats]:
    """Which of its points the other paper also measured, and how far from the other's each is."""
    from scipy.spatial.distance import cdist

    apart = cdist(own.conditions, other.conditions, "chebyshev")
    shared = np.flatnonzero(apart.min(axis=1) <= 1)
    if own.system.kind != "lle" or not len(shared):
        return shared, np.abs(own.values[shared] - other.values[apart[shared].argmin(axis=1)]) if len(
            shared
        ) else np.empty(0)
    ways = [own.values[shared], own.values[shared, ::-1]]
    if own.values.shape[2] == 2:
        nearest = other.values[apart[shared].argmin(axis=1)]
        return shared, np.min([np.abs(way - nearest).max(axis=(1, 2)) for way in ways], axis=0)
    found = np.full(len(shared), np.nan)
    masks = apart[shared] <= 1
    for mask in {one.tobytes(): one for one in masks if one.sum() >= 3}.values():
        chosen, curve = (masks == mask).all(axis=1), other.values[mask].reshape(mask.sum(), -1)
        tried = [off_curve(way[chosen].reshape(chosen.sum(), -1), curve, 0.0) for way in ways]
        offsets, place = min(tried, key=lambda one: (one[0] ** 2).sum())
        # Beyond the other's last tie line there is nothing to compare with.
        found[chosen] = np.where((place > -0.1) & (place < 1.1), np.abs(offsets).max(axis=1), np.nan)
    return shared[~np.isnan(found)], found[~np.isnan(found)]


def _by_other_basis(own: _View, other: _View, limit: float) -> str:
    system = own.system
    if system.kind != "lle":
        return ""
    molar_mass = np.array([one.molar_mass for one in sorted(system.materials, key=lambda one: one.identity)])
    by_mass = system.basis[0] == "mass"
    _, gaps = _differences(own._replace(values=normalised(own.values * molar_mass ** (1 if by_mass else -1))), other)
    agrees = len(gaps) > 1 and np.median(gaps) < limit / 2
    return f"; the two agree if its fractions are read as {'mole' if by_mass else 'mass'} fractions" if agrees else ""


def _against_peers(own: _View, others: Sequence[_View]) -> Iterator[Finding]:
    system = own.system
    limit, scale, unit = LIMITS[system.kind]
    least = 1 if system.kind == "gamma_inf" or len(system.materials) == 1 else 2
    against, n_agreeing = [], 0
    for n_done, peer in enumerate(others, start=1):
        rows, gaps = _differences(own, peer)
        if len(rows) >= least:
            if (median := statistics.median(gaps.tolist())) > limit:
                against.append((median, peer.system, rows))
            else:
                n_agreeing += 1
        # Where most of the others agree with a paper, the doubt is not its own, whatever the rest would say.
        if n_agreeing >= len(against) + len(others) - n_done:
            return
    if against:
        median, other, rows = min(against, key=lambda one: one[0])
        temperatures_k = system.T_K[own.rows[rows]]
        span = "-".join(dict.fromkeys(f"{one:.0f}" for one in (temperatures_k.min(), temperatures_k.max())))
        evidence = (
            f"{len(rows)} points at {span} K differ from those of {other.paper.name} by a median of "
            f"{scale * median:.3g} {unit}; papers compared: {len(against) + n_agreeing}, "
            f"of which disagree: {len(against)}"
        )
        evidence += _by_other_basis(own, next(one for one in others if one.system is other), limit)
        yield about(system, "disagreement", evidence, own.rows[rows[0]], other.paper.name)


def findings(systems: Sequence[System]) -> Iterator[Finding]:
    groups = defaultdict(list)
    for system in systems:
        identities = [material.identity for material in system.materials]
        # Four components and more span a surface, on which two papers seldom take the same path.
        if all(material.parts for material in system.materials) and (system.kind != "lle" or len(identities) <= 3):
            groups[system.kind, system.kind == "gamma_inf" and identities[0], *sorted(identities)].append(system)
    for group in (group for group in groups.values() if len(group) > 1):
        views = [_view(system) for system in group]
        boxes, papers = list(map(_box, views)), [system.paper.id for system in group]
        for place, own in enumerate(views):
            following = ((place + step) % len(views) for step in range(1, min(len(views), _MOST_PEERS + 1)))
            peers = [k for k in following if papers[k] != papers[place] and not _apart(boxes[place], boxes[k])]
            yield from _against_peers(own, [views[k] for k in peers])
