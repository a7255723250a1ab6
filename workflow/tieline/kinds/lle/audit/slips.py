"""Tie lines that do not fit the others of their system, and the slip that would explain it."""

from collections.abc import Iterator
from itertools import combinations, permutations
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.data.records import System
from tieline.kinds.lle.audit import columns
from tieline.kinds.lle.audit.curves import off_curve, pieces
from tieline.kinds.lle.phases import states, swapped, turned
from tieline.quality.finding import Finding, about, about_point, as_printed, listed

# Distances are between square roots of fractions, whose scatter is about the same for traces and main components.
LEAST_OFFSET = 0.04
TIMES_THE_SCATTER = 2.0
LEFT_BY_REPAIR = 0.3
CROSSING_MARGIN = 0.02  # mass fraction
SHORTEST = 0.01  # mass fraction
_REACH = 1.5
_KELVIN_PER_UNIT = 100.0
_MOST_SUSPECTS = 5
_PHASES = ("I", "II")


def _coordinates(phases: Floats, temperature_k: Any) -> Floats:
    return np.column_stack([np.sqrt(phases).reshape(len(phases), -1), temperature_k / _KELVIN_PER_UNIT])


def _repairs(line: Floats, feed: Floats) -> Iterator[tuple[Floats, str, int, int, int]]:
    """Each tie line that one slip would turn into `line`. A slipped fraction takes its change from another one.

    A tie line on an edge is often far from the others, and is not mended by a component that it lacks.
    """
    present = line.any(axis=0)
    for p, phase in enumerate(line.tolist()):
        for i, j in combinations(np.flatnonzero(present | (feed > 0)).tolist(), 2):
            repaired = line.copy()
            repaired[p, i], repaired[p, j] = phase[j], phase[i]
            yield repaired, "swapped_columns", p, i, j
        for i, j in permutations(np.flatnonzero(present).tolist(), 2):
            for value in (phase[i] * 10, phase[i] / 10):
                if 0 < value <= phase[i] + phase[j]:
                    repaired = line.copy()
                    repaired[p, i], repaired[p, j] = value, phase[i] + phase[j] - value
                    yield repaired, "slipped_decimal", p, i, j


def _slips(system: System, rows: Any, phases: Floats, turn: Any) -> Iterator[Finding]:
    curve = _coordinates(phases[rows], system.T_K[rows])
    offsets = np.linalg.norm(off_curve(curve, curve, _REACH, np.arange(len(rows)))[0], axis=1)
    scatter = np.sort(offsets)[(len(rows) - 1) // 2]
    least = max(LEAST_OFFSET, TIMES_THE_SCATTER * scatter)
    for k in np.argsort(-offsets, kind="stable")[:_MOST_SUSPECTS]:
        if offsets[k] < least:
            return
        row = rows[k]
        repairs = list(_repairs(phases[row], system.w_feed[row]))
        # A neighbour that has been mended since may have been all that was wrong.
        offsets[k] = np.linalg.norm(off_curve(curve[[k]], curve, _REACH, k)[0])
        if offsets[k] < least or not repairs:
            continue
        tried = _coordinates(np.array([one[0] for one in repairs]), np.full(len(repairs), system.T_K[row]))
        left = np.linalg.norm(off_curve(tried, curve, _REACH, k)[0], axis=1)
        if left.min() < LEFT_BY_REPAIR * offsets[k]:
            repaired, test, p, i, j = repairs[left.argmin()]
            curve[k] = tried[left.argmin()]
            symbol, names, given = "w" if system.basis[row] == "mass" else "x", system.names, phases[row, p]
            mend = f"exchanged with {symbol}({names[j]}) = {given[j]:.4g}"
            mend = mend if test == "swapped_columns" else f"as {repaired[p, i]:.4g}"
            evidence = (
                f"{symbol}({names[i]}) {_PHASES[p ^ int(turn[row])]} = {given[i]:.4g} puts this tie line "
                f"{offsets[k]:.2g} off the curve of its neighbours, whose scatter is {scatter:.2g}; "
                f"{mend} it is {left.min():.2g} off"
            )
            yield about_point(system, row, test, evidence)


def _crossings(system: System, rows: Any) -> Iterator[Finding]:
    """Two tie lines cross if the ends of each lie clearly on both sides of the other."""
    to_triangle = np.array([[0.0, 0.0], [1.0, 0.0], [0.5, 0.75**0.5]])
    first, second = system.w_I[rows] @ to_triangle, system.w_II[rows] @ to_triangle
    normal = (second - first)[:, ::-1] * (1, -1) / np.linalg.norm(second - first, axis=1, keepdims=True)
    sides = [((end - first[:, None]) * normal[:, None]).sum(axis=2) for end in (first, second)]
    depth = np.where(sides[0] * sides[1] < 0, np.minimum(np.abs(sides[0]), np.abs(sides[1])), 0.0)
    depth = np.where(depth.T > 0, depth, 0.0)
    depth = np.maximum(depth, depth.T)
    while (crossed := depth > CROSSING_MARGIN).any():
        k = crossed.sum(axis=1).argmax()
        evidence = (
            f"at {system.T_K[rows[k]]:g} K this tie line crosses that of row {listed(system.row[rows[crossed[k]]])}, "
            f"by up to {depth[k].max():.3f} in mass fraction; one mixture cannot split in two ways"
        )
        yield about_point(system, rows[k], "crossing", evidence)
        depth[k], depth[:, k] = 0.0, 0.0


def _swapped_phases(system: System, printed: Floats, turn: Any) -> Iterator[Finding]:
    """Only within one temperature: between tables, authors may label the phases anew."""
    for rows in states(system) if len(system.materials) > 2 else [np.arange(len(system))]:
        odd = turn[rows] if 2 * turn[rows].sum() <= len(rows) else ~turn[rows]
        if not odd.any() or (~odd).sum() < 2:
            continue
        usual = printed[rows[~odd]].mean(axis=0)
        main = np.abs(usual[0] - usual[1]).argmax()
        rich = int(usual[1, main] > usual[0, main])
        for row in rows[odd]:
            if printed[row, 1 - rich, main] > printed[row, rich, main]:
                evidence = (
                    f"{system.names[main]} is richer in phase {_PHASES[1 - rich]} here "
                    f"({printed[row, 1 - rich, main]:.4g} against {printed[row, rich, main]:.4g}), "
                    f"but in {_PHASES[rich]} in {(~odd).sum()} other tie lines"
                )
                yield about_point(system, row, "swapped_phases", evidence)


def _same_phases(system: System) -> Iterator[Finding]:
    """Near a plait point a few tie lines are short, but not most."""
    short = np.abs(system.w_I - system.w_II).max(axis=1) < SHORTEST
    if 2 * short.sum() > len(short):
        evidence = (
            f"in {short.sum()} of {len(short)} tie lines the phases differ by under {SHORTEST:g} in mass fraction, "
            "which a model without a split would match; one phase's column may stand for both"
        )
        yield about(system, "same_phases", evidence, short.argmax())


def findings(system: System) -> list[Finding]:
    if len(system) < 2:
        return []
    n, printed, turn = len(system.materials), as_printed(system), swapped(system)
    phases = turned(printed, turn)
    points = _coordinates(phases, system.T_K)
    found = [*columns.against_feeds(system), *columns.against_edges(system, phases), *_same_phases(system)]
    for state in states(system) if n > 2 else [np.arange(len(system))]:
        for rows in pieces(state, points):
            slips = list(_slips(system, rows, phases, turn)) if len(rows) > 3 and n <= 8 else []
            unexplained = rows[~np.isin(system.point[rows], [one.point or 0 for one in slips])] if slips else rows
            found += [*slips, *(_crossings(system, unexplained) if n == 3 and len(unexplained) > 1 else ())]
    explained = {one.point for one in found if one.test != "crossing"}
    return found + [
        one for one in (_swapped_phases(system, printed, turn) if turn.any() else ()) if one.point not in explained
    ]
