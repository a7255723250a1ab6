"""All papers' liquidus points on one mixture."""

from collections.abc import Iterator

import numpy as np

from tieline.data.records import System
from tieline.equilibrium.ensemble import bounds
from tieline.equilibrium.solid.invariants import along
from tieline.equilibrium.solid.saturation import saturation
from tieline.errors import TielineError
from tieline.figures import Figure, Run, Trace
from tieline.kinds.overlay import Deviations, Overlay, at_points, band
from tieline.models.sampling import N_SAMPLES

_X = (1 - np.cos(np.linspace(0, np.pi, 41))) / 2
_EVERY = 4  # of those, for the interval


def deviations(system: System, run: Run) -> Deviations:
    return Deviations("calculated - measured T, K", at_points(system, run, run.columns["T_calc_K"]) - system.T_K, 4.0)


def _model(overlay: Overlay) -> Iterator[Trace]:
    """With the tabulated melting data, whose own error is not in the interval."""
    assert (mix := overlay.mix)
    try:
        solids, x = mix.crystals.phases, np.column_stack([_X, 1 - _X])
    except TielineError:
        return
    liquidus_k, few = along(mix.binding, solids, x).temperature_k, x[::_EVERY]
    batch = overlay.ensemble("sle", np.zeros(len(few)))
    samples_k = saturation(batch, solids.for_rows(len(batch)), np.tile(few, (N_SAMPLES, 1))).temperature_k
    # As widths, since the members are taken as one liquid, and between these compositions the line has its kinks.
    samples_k = samples_k.reshape(N_SAMPLES, -1)
    middle_k = np.sort(samples_k, axis=0)[N_SAMPLES // 2]
    low_k, high_k = (liquidus_k + np.interp(_X, few[:, 0], one - middle_k) for one in bounds(samples_k, middle_k))
    yield band((_X, low_k), (_X, high_k), mix.model.name)
    yield Trace(_X, liquidus_k, "polyline", mix.model.name)


def diagrams(overlay: Overlay) -> list[Figure]:
    points, names = overlay.points, overlay.points.names
    if len(names) > 2:
        traces = list(overlay.by_paper(points.x_I[:, 1:-1].sum(axis=1), points.x_I[:, -1]))
        return [Figure("The saturated liquids, mole fractions", (names[0], " + ".join(names[1:-1]), names[-1]), traces)]
    traces = list(overlay.by_paper(points.x_I[:, 0], points.T_K))
    traces += _model(overlay) if overlay.mix and len(names) == 2 else ()
    return [Figure("Liquidus", (f"x({names[0]})", "T / K"), traces)]
