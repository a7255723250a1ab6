"""The same numbers in two papers, or twice in one."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.data.kinds import specs
from tieline.data.records import System
from tieline.diagnostics import Diagnostic
from tieline.quality.finding import Finding, about, as_printed, listed

SAME_FRACTION = 0.0011  # allows for rounding to three decimals, also in a fraction that was left to closure
LEAST_TIE_LINES = 3
LEAST_POINTS = 5
_MOST_TWINS = 8
# By a system's place and the other's: its own rows, each with the row that it repeats.
_Matches = dict[tuple[int, int], dict[int, int]]


def _signatures(system: System, phases: Floats) -> tuple[Any, Floats]:
    """Sorted fractions ignore the names and order of components and phases. Traces alone tell no tie lines apart."""
    flat = phases.reshape(len(system), -1)
    rows = np.flatnonzero(((flat > 0.01) & (flat < 0.99)).sum(axis=1) >= 4)
    signatures = np.sort(flat[rows], axis=1)
    distinct = list(
        {one.tobytes(): i for i, one in enumerate(signatures)}.values()
    )  # the tree cannot split equal points
    return rows[distinct], signatures[distinct]


def _near_tie_lines(systems: Sequence[System], matches: _Matches) -> None:
    by_size = defaultdict(list)
    for place, system in enumerate(systems):
        if specs()[system.kind].two_liquids and len(system.materials) > 2:
            by_size[len(system.materials)].append(place)
    for places in by_size.values():
        if len({systems[place].paper.id for place in places}) < 2:
            continue
        from scipy.spatial import KDTree

        for view in (as_printed, lambda system: np.stack([system.w_I, system.w_II], axis=1)):
            rows, signatures = zip(
                *(_signatures(systems[place], view(systems[place])) for place in places), strict=True
            )
            owner, row, points = np.repeat(places, list(map(len, rows))), np.concatenate(rows), np.vstack(signatures)
            near = KDTree(points).query(points, _MOST_TWINS, p=np.inf, distance_upper_bound=SAME_FRACTION)[1]
            own, twin = np.nonzero(near < len(points))[0], near[near < len(points)]
            _, pair, counts = np.unique(
                owner[own] * len(systems) + owner[twin], return_inverse=True, return_counts=True
            )
            often = (counts[pair] >= LEAST_TIE_LINES) & (owner[own] != owner[twin])
            for i, j in zip(own[often], twin[often], strict=True):
                if systems[owner[i]].paper.id != systems[owner[j]].paper.id:
                    matches[int(owner[i]), int(owner[j])].setdefault(int(row[i]), int(row[j]))


def _equal_points(systems: Sequence[System], matches: _Matches) -> None:
    """With few numbers to a point, only equality to the last digit on the same compounds counts."""
    groups = defaultdict(list)
    for place, system in enumerate(systems):
        groups[system.kind, *sorted(material.identity for material in system.materials)].append(place)
    for places in groups.values():
        least = LEAST_TIE_LINES if specs()[systems[places[0]].kind].two_liquids else LEAST_POINTS
        places = [place for place in places if len(systems[place]) >= least]
        if len({(systems[place].paper.id, file) for place in places for file in set(systems[place].file)}) < 2:
            continue
        seen: dict[bytes, list[tuple[int, int]]] = defaultdict(list)
        for place in places:
            system = systems[place]
            phases = np.nan_to_num(np.sort(as_printed(system).reshape(len(system), -1), axis=1)).round(7)
            pressure_pa = system.P_Pa.round(2) if specs()[system.kind].has_vapour else np.fmax(system.P_Pa, 2e5)
            numbers = np.column_stack([phases, system.T_K.round(3), pressure_pa, np.nan_to_num(system.value).round(9)])
            for row, key in enumerate(map(np.ndarray.tobytes, numbers + 0.0)):
                for other, other_row in seen[key][:_MOST_TWINS]:
                    if systems[other].paper.id != system.paper.id or systems[other].file[other_row] != system.file[row]:
                        matches[place, other].setdefault(row, other_row)
                        if other != place:
                            matches[other, place].setdefault(other_row, row)
                seen[key].append((place, row))


def _repeats(systems: Sequence[System]) -> Iterator[tuple[System, System, list[int], list[int]]]:
    """A system, the one that it repeats, and the rows of each that agree."""
    matches: _Matches = defaultdict(dict)
    with np.errstate(all="ignore"):
        _equal_points(systems, matches)
        _near_tie_lines(systems, matches)
    for (place, other_place), pairs in sorted(matches.items()):
        system, other, rows = systems[place], systems[other_place], sorted(pairs)
        least = LEAST_TIE_LINES if specs()[system.kind].two_liquids and len(system.materials) > 2 else LEAST_POINTS
        if len(set(pairs.values())) < least:
            continue
        # Chance gives a few equal points in two long series; a copy gives most of the stretch that it spans.
        spanned = ((system.T_K[rows].min() <= system.T_K) & (system.T_K[rows].max() >= system.T_K)).sum()
        if 3 * len(rows) >= min(spanned, len(other)):
            yield system, other, rows, [pairs[row] for row in rows]


def findings(systems: Sequence[System]) -> Iterator[Finding]:
    for system, other, rows, twins in _repeats(systems):
        evidence = (
            f"{len(rows)} of {len(system)} points (rows {listed(system.row[rows])}) have the numbers of "
            f"{other.name} in {other.paper.name} ({other.file[twins[0]]}, rows {listed(other.row[twins])})"
        )
        yield about(system, "repeated", evidence, rows[0], other.paper.name)


def linked(pairs: Iterable[Sequence[str]]) -> dict[str, set[str]]:
    """By a paper's id, all papers that these pairs link it to. Of many copies, only some are matched directly."""
    found: dict[str, set[str]] = {}
    for first, second in pairs:
        if second not in (group := found.get(first, {first})):
            group = group | found.get(second, {second})
            found |= dict.fromkeys(group, group)
    return found


def duplicate_groups(systems: Sequence[System]) -> dict[str, set[str]]:
    return linked((system.paper.id, other.paper.id) for system, other, _, _ in _repeats(systems))


def leaks(found: Iterable[Any]) -> Iterator[Diagnostic]:
    """A warning for each two papers with the same numbers, from findings of the test `repeated`."""
    pairs = sorted({tuple(sorted((one.paper, one.other_paper))) for one in found if one.paper != one.other_paper})
    for first, second in pairs:
        advice = "If they are one paper, give both its DOI; else exclude the copy."
        message = f"{first} and {second} have the same numbers, which count twice in fits and scores. {advice}"
        yield Diagnostic("copied_paper", message, (first, second), "warning")
