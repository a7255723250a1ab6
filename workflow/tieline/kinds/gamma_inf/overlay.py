"""All papers' limiting activity coefficients in one mixture, a diagram for each solute."""

import numpy as np

from tieline.data.records import System
from tieline.equilibrium.ensemble import bounds
from tieline.figures import Figure, Run, Trace
from tieline.kinds.overlay import Deviations, Overlay, band
from tieline.models.batch import Batch

_MARGIN_K = 5.0


def deviations(system: System, run: Run) -> Deviations:
    return Deviations("calculated - measured ln gamma", run.columns["ln_gamma_calc"] - np.log(system.value), 0.4)


def diagrams(overlay: Overlay) -> list[Figure]:
    figures, solutes = [], overlay.first
    for solute in sorted(set(solutes)):
        own = Overlay([one for one, its in zip(overlay.systems, solutes, strict=True) if its == solute], overlay.mix)
        points = own.points
        traces = list(own.by_paper(points.T_K, np.log(points.value)))
        if (mix := own.mix) and len(points.names) == 2:
            grid_k = np.linspace(points.T_K.min() - _MARGIN_K, points.T_K.max() + _MARGIN_K, 6)
            line, samples = (
                batch.ln_gamma(np.tile(points.x_I[0], (len(batch), 1)))[:, solute]
                for batch in (Batch.single(mix.binding, grid_k), own.ensemble("gamma_inf", grid_k))
            )
            low, high = bounds(samples.reshape(-1, len(grid_k)), line)
            traces += [band((grid_k, low), (grid_k, high), mix.model.name), Trace(grid_k, line, "line", mix.model.name)]
        figures.append(Figure(f"{points.names[solute]} at infinite dilution", ("T / K", "ln gamma"), traces))
    return figures
