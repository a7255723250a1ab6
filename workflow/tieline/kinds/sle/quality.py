"""Tests of liquidus temperatures."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from statistics import median_high, median_low
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.compounds.materials import Material
from tieline.data.records import System
from tieline.properties.melting import tabulated_point
from tieline.quality.verdicts import Verdict

_PURE = 1 - 1e-9
_SAME_SHARE = 2e-3  # of a mole fraction
_LEVEL_K = 1.0


def key_of(material: Material) -> Any:
    """Equal for one compound, whatever two papers call it."""
    return material.compound or material


def pure_rows(system: System) -> Any:
    return system.x_I.max(axis=1) > _PURE


def end_points(system: System) -> dict[int, int]:
    """For each component that was measured pure, the row of its melting point. Colder ones are transitions."""
    rows = np.flatnonzero(pure_rows(system))
    return {int(system.x_I[row].argmax()): int(row) for row in rows[np.argsort(system.T_K[rows], kind="stable")]}


def depth_below_liquidus(system: System, limit_k: float) -> Floats:
    """How far each point lies below a warmer one of its composition, or below its neighbours if it is on a level line.

    One dip is a eutectic. Several at one temperature are the eutectic's or another solid's transition.
    """
    x, temperature_k = system.x_I, system.T_K
    depth = np.zeros(len(x))
    order = np.lexsort(x.T[::-1])
    apart = (np.abs(np.diff(x[order], axis=0)) > _SAME_SHARE * x[order][1:] + 1e-12).any(axis=1)
    group = np.append(0, np.cumsum(apart))
    top = np.maximum.reduceat(temperature_k[order], np.append(0, np.flatnonzero(apart) + 1))
    depth[order] = top[group] - temperature_k[order]
    if x.shape[1] == 2 and len(top) > 2:
        dip = np.concatenate([[0.0], np.minimum(top[:-2], top[2:]) - top[1:-1], [0.0]])
        dips = np.flatnonzero(dip > limit_k)
        level = np.sort(top[dips])
        alike = np.searchsorted(level, top[dips] + _LEVEL_K) - np.searchsorted(level, top[dips] - _LEVEL_K)
        depth[order] += np.where(np.isin(group, dips[alike > 1]), dip[group], 0.0)
    return depth


def transitions(system: System, limit_k: float) -> list[Verdict]:
    depth = depth_below_liquidus(system, limit_k)
    rows = np.flatnonzero(depth > limit_k)
    detail = "{:.1f} K below the liquidus at or around its composition: another transition, or a slip"
    return [
        Verdict("liquidus", "fail", depth[row], detail.format(depth[row]), int(system.point[row]), system.T_K[row])
        for row in rows
    ] or [Verdict("liquidus", "pass", depth.max())]


def end_point_test(systems: Sequence[System], limit_k: float) -> Callable[[System], list[Verdict]]:
    """Each melting point against the median of the other papers' and of the tabulated one."""
    measured: dict[Any, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for system in systems:
        for i, row in end_points(system).items():
            material = system.materials[i]
            measured[key_of(material)][system.paper.id].append(system.T_K[row])
    by_paper = {key: {paper: np.median(own) for paper, own in papers.items()} for key, papers in measured.items()}

    def test(system: System) -> list[Verdict]:
        found = []
        for i, row in sorted(end_points(system).items()):
            material, place = system.materials[i], (int(system.point[row]), system.T_K[row])
            others = [float(t) for paper, t in by_paper[key_of(material)].items() if paper != system.paper.id]
            others += [table[0]] if material.compound and (table := tabulated_point(material.compound)) else []
            if not others:
                found.append(
                    Verdict("end_point", "not_applicable", np.nan, f"no other source has {material.name}", *place)
                )
                continue
            # Of two middle values the nearer counts: their mean would let one wrong source fail the right ones.
            gap = min((system.T_K[row] - middle(others) for middle in (median_low, median_high)), key=abs)
            # Against a single other source there is no telling which is wrong.
            verdict = "pass" if abs(gap) <= limit_k else "fail" if len(others) > 1 else "inconclusive"
            detail = f"{material.name} melts {gap:+.1f} K from the median of {len(others)} other source(s)"
            found.append(Verdict("end_point", verdict, gap, "" if verdict == "pass" else detail, *place))
        return found

    return test


def same_measurements(one: System, other: System) -> bool:
    """Whether most mixtures of the shorter system are in the other too, as when a thesis's data appear in a paper."""
    places = {key_of(material): i for i, material in enumerate(other.materials)}
    order = [places.get(key_of(material)) for material in one.materials]
    if None in order or len(order) != len(places):
        return False
    own, theirs = ~pure_rows(one), ~pure_rows(other)
    near = np.abs(one.x_I[own, None] - other.x_I[theirs][:, np.array(order)]).max(axis=2) < 0.006
    near &= np.abs(one.T_K[own, None] - other.T_K[theirs]) < 0.06
    return bool(2 * near.any(axis=1).sum() > min(near.shape))
