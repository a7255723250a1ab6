"""A cascade's stages on the phase diagram, and the raffinate from stage to stage."""

from dataclasses import replace

import numpy as np

from tieline.arrays import Floats
from tieline.data.records import normalised
from tieline.figures import Figure, Trace, segments
from tieline.interface.extraction import Column
from tieline.interface.mixture import Mixture


def _boundary(mix: Mixture, corners: Floats, T: float) -> Floats:
    """Tie lines (m, 2, n) by mass, from the edge without solute inwards."""
    middle, lines = (corners[0] + corners[1]) / 2, list[Floats]()
    while len(lines) < 300 and (split := mix.flash(mix.mole_fractions(middle), T)).n_phases == 2:
        ends = mix.mass_fractions(split.x[:2])
        lines.append(ends[np.argsort(ends @ (corners[1] - corners[0]))])
        middle = 0.995 * ends.mean(axis=0) + 0.005 * corners[2]
    return np.array(lines).reshape(-1, 2, len(middle))


def stage_diagrams(mix: Mixture, column: Column, T: float) -> list[Figure]:
    """All of the solvent is one corner, the carrier another, and whatever else the feed holds the third."""
    feed, solvent, model = normalised(column.feed), normalised(column.solvent), mix.model.name
    is_solvent = solvent > feed
    groups = np.array([column.carrier, is_solvent, ~column.carrier & ~is_solvent & (feed > 0)])
    names = tuple(" + ".join(np.array(mix.names)[group]) for group in groups)
    stages = normalised(np.stack([column.stage_raffinates, column.stage_extracts], axis=1))
    kept, numbers = normalised(np.vstack([column.feed, column.stage_raffinates]) * ~is_solvent), range(len(stages) + 1)
    solutes = [Trace(numbers, 100 * kept[:, i], name=mix.names[i]) for i in np.flatnonzero(groups[2])]
    along = Figure("The raffinate", ("after stage", "mass %, solvent-free"), solutes, (False, True))
    if not solutes:
        along = Figure(
            "The raffinate",
            ("after stage", f"mass % of {names[1]}"),
            [Trace(numbers[1:], 100 * stages[:, 0] @ is_solvent)],
        )
        return [along]

    def placed(w: Floats) -> tuple[Floats, Floats]:
        return w @ groups[1], w @ groups[2]

    lines = _boundary(mix, normalised(groups * [feed, solvent, feed]), T)
    boundary = np.vstack([lines[:, 0], np.full(len(feed), np.nan), lines[:, 1]])
    x, y = placed(stages)
    traces = [
        Trace(*placed(boundary), style="line", model=model),
        Trace(segments(*x.T), segments(*y.T), "tie_lines", name="stages"),
        Trace(*placed(np.array([feed, solvent])), style="dashed", name="feed to solvent"),
    ]
    triangle = Figure(f"{T:g} K, mass fractions", names, traces)
    # The stages of a dilute feed crowd along one edge of the triangle.
    top = 1.3 * max(y.max(), feed @ groups[2])
    near = [replace(one, y=np.where(one.y <= top, one.y, np.nan)) for one in traces]
    labels = [(x[k].mean(), y[k].mean() + 0.02 * top, str(k + 1)) for k in range(len(x)) if y[k].mean() > 0.03 * top]
    return [triangle, Figure("The stages", (f"w({names[1]})", f"w({names[2]})"), near, labels=labels), along]
