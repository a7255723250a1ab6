"""Binodal points in a fit."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from tieline.arrays import Floats, Integers
from tieline.data.points import by_size
from tieline.data.records import System, normalised
from tieline.equilibrium.nearest_binodal import nearest_on_binodal, saturation_gradient, separation
from tieline.fitting.objective import Objective, point_weights
from tieline.fitting.problem import Residuals, Term
from tieline.fitting.settings import SolverSettings
from tieline.fitting.space import Tunable
from tieline.kinds.binodal.prediction import curves_of, molar_masses
from tieline.kinds.binodal.spec import HIGHEST_PA, NO_GAP_PCT
from tieline.models.batch import Batch

_PERCENT = 100.0
_TYPICAL_LN_RATIO = 0.3
_TYPICAL_UNCERTAINTY = 0.005
_MOST_POINTS = 24  # of a system; neighbours on a curve tell the same


def _softest_pair(batch: Batch, x: Floats) -> tuple[Floats, Floats]:
    """Two liquids (m, 2, n) either side of x where G curves least, and weights of ln gamma there.

    1 + sum(weights * ln gamma) is that curvature: 1 in an ideal solution, and 0 where a gap opens.
    """
    root = np.sqrt(x)
    excess = root[:, :, None] * root[:, None] * np.nan_to_num(batch.ln_gamma_and_jacobian(x)[1])
    # sqrt(x) changes only the amount, and must not be the lowest.
    direction = np.linalg.eigh(excess + 1e3 * root[:, :, None] * root[:, None])[1][:, :, 0] / root
    direction *= 0.2 / np.abs(direction).max(axis=1, keepdims=True)
    pair = normalised(x[:, None] * np.exp(np.stack([direction, -direction], axis=1)))
    weights = pair - pair[:, ::-1]
    return pair, weights / (weights * np.log(pair)).sum(axis=(1, 2), keepdims=True)


@dataclass(frozen=True, eq=False)
class Saturated(Term):
    """The distance to the binodal in mass percent, negative inside the gap.

    A binary has a second residual in ln(w1 / w2), since a solubility of traces is near in mass percent however wrong.
    Without a gap the distance is NO_GAP_PCT, and grows with the curvature of G, so that a fit can open one.
    """

    tunable: Tunable
    w: Floats
    molar_mass: Floats
    curve: Integers

    def residuals(self, theta: Floats) -> Residuals:
        batch, (m, n) = self.tunable.at(theta), self.w.shape
        found = nearest_on_binodal(batch, self.molar_mass, self.w, self.curve)
        rows, lost = np.flatnonzero(~np.isnan(found.w[:, 0])), np.flatnonzero(np.isnan(found.w[:, 0]))
        w, near, other, molar_mass = self.w[rows], found.w[rows], found.w_other[rows], self.molar_mass[rows]
        value, apart = np.zeros((m, 2 if n == 2 else 1)), np.where(found.inside[rows], -1, 1) * separation(w, near)
        value[rows, 0] = _PERCENT * apart
        mixed = (w > 0).all(axis=1) & (near > 0).all(axis=1)
        if n == 2:
            ln_ratio = np.log(near[mixed] / w[mixed])
            value[rows[mixed], 1] = (ln_ratio[:, 0] - ln_ratio[:, 1]) / _TYPICAL_LN_RATIO
        pair, weights = _softest_pair(batch.take(lost), normalised((self.w + 1 / n)[lost] / self.molar_mass[lost]))
        curvature = np.nan_to_num(1 + (weights * batch.take(lost).ln_gamma(pair)).sum(axis=(1, 2)), nan=1.0)
        value[lost, 0] = NO_GAP_PCT * (1 + curvature)

        def derivatives() -> tuple[Floats, Integers]:
            x = np.empty((m, 2, n))
            x[lost], x[rows] = pair, normalised(np.stack([near, other], axis=1) / molar_mass[:, None])
            change = self.tunable.ln_gamma_derivatives(theta, x)
            jacobian = np.zeros((*value.shape, change.shape[-1]))
            jacobian[lost, 0] = NO_GAP_PCT * np.einsum("mpi,mpik->mk", weights, change[lost])
            # The other liquid rises above the tangent plane by this much, and the binodal moves until it is back.
            rise = np.einsum("mi,mik->mk", x[rows, 1], change[rows, 1] - change[rows, 0])
            normal, present = saturation_gradient(batch.take(rows), molar_mass, near, other), near > 0
            normal = present * (normal - normal.mean(axis=1, keepdims=True, where=present))
            size = np.maximum(np.linalg.norm(normal, axis=1), 1e-12)
            normal, shift = normal / size[:, None], rise / size[:, None]
            offset = np.linalg.norm(w - near, axis=1)
            cosine = np.where(offset > 1e-4, np.abs(((w - near) * normal).sum(axis=1)) / np.fmax(offset, 1e-4), 1.0)
            jacobian[rows, 0] = _PERCENT / np.sqrt(2) * cosine[:, None] * shift
            if n == 2:
                by_shift = -normal[mixed, 0] / near[mixed].prod(axis=1) / _TYPICAL_LN_RATIO
                jacobian[rows[mixed], 1] = by_shift[:, None] * shift[mixed]
            return np.nan_to_num(jacobian), self.tunable.row_columns

        return Residuals(value, derivatives)


class BinodalObjective(Objective):
    kind: ClassVar[str] = "binodal"
    typical_error: ClassVar[float] = 2.0

    def usable(self, systems: Sequence[System]) -> list[System]:
        return [system for system in super().usable(systems) if not (system.P_Pa > HIGHEST_PA).all()]

    def weights(self, system: System, settings: SolverSettings) -> Floats:
        return point_weights(system, (), settings, _TYPICAL_UNCERTAINTY) * ~(system.P_Pa > HIGHEST_PA)

    def _thinned(self, system: System, settings: SolverSettings) -> Floats:
        """The weights, gathered on at most _MOST_POINTS that are spread over temperature and composition."""
        weight = self.weights(system, settings)
        order = np.lexsort((system.w_I[:, system.molar_mass.argmax()], system.T_K))
        order, gathered = order[weight[order] > 0], np.zeros(len(system))
        for run in np.array_split(order, min(len(order), _MOST_POINTS)) if len(order) else ():
            gathered[run[len(run) // 2]] = weight[run].sum()
        return gathered

    def terms(self, space: Any, systems: Sequence[System], settings: SolverSettings) -> tuple[list[Term], list[Term]]:
        found: list[Term] = []
        for every in by_size(systems):
            weight = np.concatenate([self._thinned(system, settings) for system in every.systems])
            if len(points := every.take(weight > 0)):
                measured = points.column("w_I"), molar_masses(points), curves_of(points)
                found.append(Saturated(points.paper, weight[weight > 0], space.of_points(points), *measured))
        return [], found
