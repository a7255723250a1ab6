"""All papers' tie lines, and binodal points, on one mixture. Everything is in mass fractions."""

from collections.abc import Iterator, Sequence

import numpy as np

from tieline.arrays import Floats
from tieline.data.records import System, normalised
from tieline.equilibrium.binodal import trace
from tieline.equilibrium.ensemble import split_bounds
from tieline.equilibrium.flash import flash
from tieline.equilibrium.nearest_binodal import nearest_on_binodal
from tieline.equilibrium.solution_temperatures import mutual_solubility
from tieline.figures import Curves, Figure, Run, Trace, segments
from tieline.kinds.lle.figures import binodal_path, critical_traces, solubility_curve
from tieline.kinds.overlay import Deviations, Overlay, band, isotherms, on_curve
from tieline.models.batch import Batch

_SPACING, _SMALLEST_STEP, _MAX_STEPS = 0.11, 1e-3, 40
_MARGIN_K = 15.0
_BAND_LINES, _MOST_TRACED = 7, 3  # each tie line of an interval costs a flash under every member


def deviations(system: System, run: Run) -> Deviations:
    error = [(run.columns[f"w_{end}_calc"] - run.columns[f"w_{end}"]).reshape(len(system), -1) for end in ("I", "II")]
    return Deviations("RMSD of the tie line, mass %", 100 * np.sqrt((np.hstack(error) ** 2).mean(axis=1)))


def _limits(overlay: Overlay, temperature_k: Floats, lines: Floats) -> Floats:
    """(2, k, 2, n): the inner and outer 90 % bounds of each end of the tie lines (k, 2, n), along them."""
    assert (mix := overlay.mix)
    z = normalised(lines.mean(axis=1) / mix.molar_mass)
    split = flash(Batch.single(mix.binding, temperature_k), z, 1)
    found = split_bounds(overlay.ensemble("lle", temperature_k), z, split, mix.molar_mass, 1)
    w = normalised(split.x[:, :2] * mix.molar_mass)
    outward = w - w[:, ::-1]
    main = np.abs(np.nan_to_num(outward)).argmax(axis=2)[..., None]
    reach = [np.take_along_axis((one[:, :2] - w) / outward, main, axis=2) for one in (found.w_low, found.w_high)]
    limits = normalised(np.maximum(w + np.sort(reach, axis=0) * outward, 0.0))
    turned = (outward[:, 0] * (lines[:, 0] - lines[:, 1])).sum(axis=1) < 0
    return np.where(turned[:, None, None], limits[:, :, ::-1], limits)


def _binary_model(overlay: Overlay, low_k: float, high_k: float) -> Iterator[Trace]:
    assert (mix := overlay.mix)
    temperatures_k, w, critical = mutual_solubility(
        mix.binding, mix.molar_mass, low_k - _MARGIN_K, high_k + _MARGIN_K, 12
    )
    if (split := w[:, 0] > w[:, 1]).any():
        at_k = temperatures_k[split]
        inner, outer = _limits(overlay, at_k, np.stack([w, 1 - w], axis=2)[split])
        yield from (band((inner[:, end, 0], at_k), (outer[:, end, 0], at_k), mix.model.name) for end in range(2))
    yield Trace(*solubility_curve(temperatures_k, w), "line", mix.model.name, "" if split.any() else "no split")
    yield from critical_traces(critical, mix.molar_mass, mix.model.name)


def _ternary_model(overlay: Overlay, curves: Curves, points: System) -> Iterator[Trace]:
    """Traced from the model's tie line that is nearest to each isotherm's first measured liquid."""
    assert (mix := overlay.mix)
    firsts, name = [rows[0] for _, rows in curves], mix.model.name
    batch, molar_mass = Batch.single(mix.binding, points.T_K[firsts]), np.tile(mix.molar_mass, (len(firsts), 1))
    near = nearest_on_binodal(batch, molar_mass, points.w_I[firsts], np.arange(len(firsts)))
    for k in np.flatnonzero(np.isnan(near.w[:, 0])).tolist():
        yield Trace([np.nan], [np.nan], "line", name, "no split", on_curve(curves[k][0], 1))
    if not len(found := np.flatnonzero(~np.isnan(near.w[:, 0]))):
        return
    seeds = np.stack([near.w, near.w_other], axis=1)[found]
    branches, _ = trace(batch.take(found), molar_mass[found], seeds, _SPACING, _SMALLEST_STEP, _MAX_STEPS)
    few = [branch[np.unique(np.linspace(0, len(branch) - 1, _BAND_LINES).round().astype(int))] for branch in branches]
    counts = list(map(len, few))
    limits = _limits(overlay, np.repeat(batch.temperature_k[found], counts), np.concatenate(few))
    for k, branch, (inner, outer) in zip(
        found.tolist(), branches, np.split(limits, np.cumsum(counts)[:-1], axis=1), strict=True
    ):
        label, path, shown = curves[k][0], binodal_path(branch), branch[:: 1 + len(branch) // 6]
        yield from (band(tuple(inner[:, end, 1:].T), tuple(outer[:, end, 1:].T), name, label) for end in range(2))
        yield Trace(path[:, 1], path[:, 2], "line", name, "", on_curve(label, len(path)))
        ends = segments(*shown[:, :, 1].T), segments(*shown[:, :, 2].T)
        yield Trace(*ends, "tie_lines", name, "", on_curve(label, len(ends[0])))


def diagrams(overlay: Overlay, others: Sequence[System]) -> list[Figure]:
    """`others` are the tie lines beside binodal points. A point with one liquid has NaN for the other."""
    every = Overlay([*overlay.systems, *others], overlay.mix)
    points, names = every.points, every.points.names
    if len(names) == 2:
        traces = [*every.by_paper(points.w_I[:, 0], points.T_K), *every.by_paper(points.w_II[:, 0], points.T_K)]
        traces += _binary_model(every, points.T_K.min(), points.T_K.max()) if overlay.mix else ()
        return [Figure("Mutual solubility", (f"w({names[0]})", "T / K"), traces)]
    n_own = len(overlay.points)
    curves = [(label, rows) for label, rows in isotherms(points) if rows.min() < n_own]
    (right, top), (other_right, other_top) = ((w[:, 1:-1].sum(axis=1), w[:, -1]) for w in (points.w_I, points.w_II))
    alone = np.isnan(other_top)
    traces = list(every.by_paper(np.where(alone, right, np.nan), top, curves, "binodal"))
    for paper in dict.fromkeys(every.paper[~alone]):
        own = (every.paper == paper) & ~alone
        if parts := [(label, rows[own[rows]]) for label, rows in curves if own[rows].any()]:
            rows, sizes = np.concatenate([rows for _, rows in parts]), [(label, 3 * len(rows)) for label, rows in parts]
            ends = segments(right[rows], other_right[rows]), segments(top[rows], other_top[rows])
            traces.append(Trace(*ends, "tie_lines", curves=sizes, paper=paper))
    best = every.by_evidence(curves)
    traces += _ternary_model(every, best[:_MOST_TRACED], points) if overlay.mix and len(names) == 3 else ()
    corners = names[0], " + ".join(names[1:-1]), names[-1]
    return [Figure("Two liquids, mass fractions", corners, traces, first_curve=best[0][0])]
