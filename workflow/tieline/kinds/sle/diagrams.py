"""Phase diagrams of a model: a binary with its fields labelled, and a ternary's liquidus contours."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.equilibrium.solid.amounts import phase_amounts
from tieline.equilibrium.solid.invariants import Invariant, along
from tieline.errors import NotCovered
from tieline.figures import Figure, Trace, segments
from tieline.interface.mixture import Mixture
from tieline.models.batch import Batch

_NEAREST_LABELS = 0.15  # in mole fraction


def _binary(x: Any) -> Floats:
    return np.column_stack([x, 1 - np.asarray(x)])


def _symbols(mix: Mixture) -> list[str]:
    """Short names of the solids, which the title explains."""
    phases, n = mix.crystals.phases, len(mix.names)
    compounds = [f"C({':'.join(f'{count:g}' for count in row)})" for row in phases.counts[0]]
    return [*(f"S{i + 1}" for i in range(n)), *compounds, *["SS"] * (phases.solution.max() + 1)]


def _field_labels(mix: Mixture, points: list[Invariant], bottom: float) -> Iterator[tuple[float, float, str]]:
    """Between the temperatures of the diagram's corners, the phases are found along a line of constant T."""
    levels = np.unique(np.maximum([bottom, *(one.T_K for one in points), *(one.T_K for one in mix.melting)], bottom))
    bands = [(low, high) for low, high in pairwise(levels) if high - low > 0.04 * (levels[-1] - bottom)]
    z, heights = np.linspace(0.03, 0.97, 16), [low + 0.4 * (high - low) for low, high in bands]
    batch = Batch.single(mix.binding, np.repeat(heights, len(z)))
    present = phase_amounts(batch, mix.crystals.phases, _binary(np.tile(z, len(bands)))).sum(axis=2) > 0
    symbols, fields = np.array(["L", *_symbols(mix)]), dict[str, tuple[float, float, float]]()
    gap = "SS + SS" if any(len(set(point.solids)) < len(point.solids) for point in points) else "SS"
    for (low, high), height, row in zip(bands, heights, present.reshape(len(bands), len(z), -1), strict=True):
        names = [" + ".join(symbols[phases]) for phases in row]
        for name, run in groupby(zip(names, z, strict=True), key=lambda pair: pair[0]):
            own = [x for _, x in run]
            place = len(own) * (high - low), float(np.mean(own)), height
            fields[name] = max(fields.get(name, place), place)
    for name, (_, x, height) in sorted(fields.items()):
        if name not in ("L", ""):
            yield x, height, gap if name == "SS" else name


def binary_diagram(mix: Mixture, model: str = "", coldest_k: float = np.inf) -> Figure:
    """The liquidus, the invariant lines and the fields between them."""
    every = mix.invariants()
    x = np.unique([*(1 - np.cos(np.linspace(0, np.pi, 121))) / 2, *(point.x[0] for point in every)])
    liquidus = along(mix.binding, mix.crystals.phases, _binary(x)).temperature_k
    if np.isnan(liquidus).all():
        raise NotCovered(f"{' + '.join(mix.names)} has no liquidus")
    low, high = min(np.nanmin(liquidus), coldest_k), np.nanmax(liquidus)
    bottom = low - 0.15 * (high - low) - 1
    traces = [Trace(x, liquidus, "polyline", model, "liquidus")]
    if mix.crystals.phases.solution.max() >= 0:
        traces.append(Trace(x[::3], mix.solidus(_binary(x[::3])), "polyline", model, "solidus"))
    lines: list[Any] = [
        (x, x, bottom, one.T_K) for x, one in zip((1.0, 0.0), mix.melting, strict=True) if bottom < one.T_K
    ]
    for point in (point for point in every if point.kind != "congruent"):
        reach = [point.x[0], *point.x_solids[:, 0]]
        lines.append((min(reach), max(reach), point.T_K, point.T_K))
    for counts in mix.crystals.phases.counts[0]:
        own = counts[0] / counts.sum()
        tops = [point.T_K for point in every if np.isclose(point.x_solids[:, 0], own).any()]
        lines += [(own, own, bottom, max(tops))] if tops else []
    if lines:
        ends = np.transpose(lines)
        traces.append(Trace(segments(*ends[:2]), segments(*ends[2:]), "dashed"))
    for kind in sorted({point.kind for point in every}):
        own = [point for point in every if point.kind == kind]
        traces.append(
            Trace([point.x[0] for point in own], [point.T_K for point in own], "points", model, f"{kind} ({kind[0]})")
        )
    labels, gap = list(_field_labels(mix, every, bottom)), [one.x[0] for one in every if one.kind == "monotectic"]
    above = high + 0.04 * (high - low)
    labels += [(np.mean(gap), above, "L + L")] if gap else [(np.clip(x[np.nanargmin(liquidus)], 0.1, 0.9), high, "L")]
    for point in every:  # a eutectic's valley is too narrow for its letter
        shift = -0.04 if point.kind == "eutectic" else 0.05
        labels.append((point.x[0], point.T_K + shift * (high - bottom), point.kind[0]))
    title = f"Phase diagram under {mix.model.name}. L: liquid, S1: solid {mix.names[0]}, S2: solid {mix.names[1]}"
    title += ", C: compound" * any("C" in text for *_, text in labels)
    title += ", SS: solid solution" * ("SS" in _symbols(mix))
    return Figure(title, (f"x({mix.names[0]})", "T / K"), traces, labels=labels)


def _in_triangle(square: Floats) -> Floats:
    """Mole fractions of points (k, 2) of the unit square, on which the contours are traced."""
    u, top = square.T
    return np.column_stack([(1 - u) * (1 - top), u * (1 - top), top])


def _joined(lines: Any) -> Floats:
    return np.vstack([np.empty((0, 2)), *(np.vstack([line, [np.nan] * 2]) for line in lines)])


def _sharpened(mix: Mixture, border: Floats, side: Floats, solid: int) -> Floats:
    """A field's border is traced midway between grid points. Bisection moves each point to where the solid changes."""
    given = ~np.isnan(border[:, 0])
    ends = [side[np.searchsorted(side, border[given] + 1e-12) - 1], side[np.searchsorted(side, border[given] - 1e-12)]]

    def inside(square: Floats) -> Any:
        return (along(mix.binding, mix.crystals.phases, _in_triangle(square)).solid == solid)[:, None]

    first = inside(ends[0])
    for _ in range(6):
        same = inside(middle := (ends[0] + ends[1]) / 2) == first
        ends = [np.where(same, middle, ends[0]), np.where(same, ends[1], middle)]
    border[given] = (ends[0] + ends[1]) / 2
    return border


def _spread(wanted: list[tuple[Floats, str]]) -> list[tuple[float, float, str]]:
    """Each text at the most central of its places (k, 3) that is clear of the edges and of the earlier texts."""
    placed: list[tuple[Floats, str]] = []
    for places, text in wanted:
        room = np.nan_to_num(places.min(axis=1))
        for other, _ in placed:
            room[np.abs(places - other).max(axis=1) < _NEAREST_LABELS] = 0.0
        placed += [(places[room.argmax()], text)] if len(room) and room.max() > 0.02 else []
    return [(x[1], x[2], text) for x, text in placed]


def ternary_diagram(mix: Mixture, model: str = "") -> Figure:
    """Isotherms of the liquidus, the valleys between the solids' fields, and where three solids meet."""
    from contourpy import contour_generator

    side = (1 - np.cos(np.linspace(0, np.pi, 61))) / 2  # finer towards the edges, where the liquidus is steep
    u, top = np.meshgrid(side, side)
    x = _in_triangle(np.column_stack([u.ravel(), top.ravel()]))
    at = along(mix.binding, mix.crystals.phases, x)
    if (at.solid < 0).all():
        raise NotCovered(f"{' + '.join(mix.names)} has no liquidus")
    valleys, labels = [], []
    for solid in np.unique(at.solid[at.solid >= 0]):
        field = at.solid == solid
        if lines := contour_generator(u, top, field.reshape(u.shape).astype(float)).lines(0.5):
            valleys.append(_sharpened(mix, _joined(lines), side, solid))
        centre = np.average(x[field], axis=0, weights=np.sqrt(x[field].prod(axis=1)) + 1e-9)
        labels.append((centre[None], _symbols(mix)[solid]))
    low, high = np.nanpercentile(at.temperature_k, [2, 100])
    step = next(step for step in (0.5, 1, 2, 5, 10, 20, 50, 500) if (high - low) / step <= 12)
    surface = contour_generator(u, top, at.temperature_k.reshape(u.shape))
    levels = np.arange(np.ceil(low / step) * step, high, step)[::-1]
    contours = [_in_triangle(_joined(surface.lines(level))) for level in levels]
    labels += [(places, f"{level:g}") for places, level in zip(contours, levels, strict=True)]
    isotherms, borders = np.vstack([np.empty((0, 3)), *contours]), _in_triangle(_joined(valleys))
    traces = [Trace(isotherms[:, 1], isotherms[:, 2], "polyline", model, "isotherms, K")]
    traces += [Trace(borders[:, 1], borders[:, 2], "dashed", name="change of first solid")] if valleys else []
    with suppress(NotCovered):  # with a solid solution there need be no such point
        for one in mix.invariants():
            traces.append(Trace(one.x[1:2], one.x[2:], "points", model, f"{one.kind}, {one.T_K:.1f} K"))
    title = f"Liquidus under {mix.model.name}, mole fractions. First solid: S1 left, S2 right, S3 top, C a compound"
    return Figure(title, tuple(mix.names), traces, labels=_spread(labels))
