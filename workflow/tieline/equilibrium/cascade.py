"""Isothermal cascades of liquid-liquid stages. Flows are masses, and the feed enters the first stage.

A stage of efficiency E takes both of its streams that share of the way to the equilibrium of their sum (Hausen's
definition, which keeps every component's balance).
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from tieline.arrays import Floats
from tieline.equilibrium.flash import flash
from tieline.models.batch import Batch
from tieline.models.model import Binding

MAX_STAGES = 50
_MAX_ITERATIONS = 120
_NEGLIGIBLE = 1e-60  # of a component's whole flow


class Profile(NamedTuple):
    flows: Floats  # (stages, 2, n): the raffinate and the extract that leave each stage
    status: str  # ok, no_split, three_liquids or not_converged
    stage: int = 0  # the first that has not two liquids, from 1


def _profile(flows: Floats, n_liquids: Any, converged: bool = True) -> Profile:
    if (n_liquids == 2).all():
        return Profile(flows, "ok" if converged else "not_converged")
    stage = int(np.argmax(n_liquids != 2))
    return Profile(flows, ("not_converged", "no_split", "", "three_liquids")[n_liquids[stage]], stage + 1)


@dataclass(frozen=True)
class Cascade:
    binding: Binding
    molar_mass: Floats
    temperature_k: float
    feed: Floats
    solvent: Floats  # of all stages together
    efficiency: float = 1.0

    def _batch(self, n_rows: int) -> Batch:
        return Batch.single(self.binding, np.full(n_rows, self.temperature_k))

    def _settled(self, masses: Floats) -> tuple[Floats, Any]:
        """The raffinate and extract (m, 2, n) that some masses (m, n) form, and their number of liquids.

        The raffinate is the liquid that is most like the feed. One liquid alone leaves with the stream that it is like.
        """
        moles = masses / self.molar_mass
        total = moles.sum(axis=1, keepdims=True)
        split = flash(self._batch(len(masses)), moles / total, threads=1)
        liquids = np.nan_to_num(split.amount[..., None] * split.x) * (total * self.molar_mass)[:, None]
        feed, solvent = self.feed / self.feed.sum(), self.solvent / self.solvent.sum()
        likeness = (liquids / liquids.sum(axis=2, keepdims=True) - (feed + solvent) / 2) @ (feed - solvent)
        likeness = np.nan_to_num(likeness, nan=-np.inf)
        is_raffinate = (np.arange(3) == likeness.argmax(axis=1)[:, None]) & (
            (split.n_phases > 1)[:, None] | (likeness > 0)
        )
        return np.stack([is_raffinate, ~is_raffinate], axis=1) @ liquids, split.n_phases

    def _response(self, settled: Floats, n_liquids: Any) -> Floats:
        """d(raffinate, extract)/d(stage's content), (m, 2, n, n), from equal activities."""
        moles, identity = settled / self.molar_mass, np.eye(len(self.feed))
        total, two = moles.sum(axis=2, keepdims=True), n_liquids == 2
        share = np.nan_to_num(moles / moles.sum(axis=1, keepdims=True))
        found = share[..., None] * identity
        if two.any():
            jacobian = self._batch(two.sum()).ln_gamma_and_jacobian(moles[two] / total[two])[1]
            curvature = (moles[two, 0] * share[two, 1])[:, None, :, None] * (jacobian - 1) / total[two][..., None]
            found[two] = np.linalg.solve(identity + curvature.sum(axis=1)[:, None], found[two] + curvature[:, ::-1])
        return found * self.molar_mass[:, None] / self.molar_mass

    def _entering(self, flows: Floats) -> Floats:
        return np.stack([np.vstack([self.feed, flows[:-1, 0]]), np.vstack([flows[1:, 1], self.solvent])], axis=1)

    def _leaving(self, entering: Floats, settled: Floats) -> Floats:
        return self.efficiency * settled + (1 - self.efficiency) * entering

    @np.errstate(all="ignore")
    def cross_current(self, stages: int) -> Profile:
        """Each stage gets an equal share of fresh solvent."""
        flows, raffinate = np.full((stages, 2, len(self.feed)), np.nan), self.feed
        for stage in range(stages):
            entering = np.array([raffinate, self.solvent / stages])
            settled, n_liquids = self._settled(entering.sum(axis=0)[None])
            if n_liquids[0] != 2:
                return _profile(flows, np.append(np.full(stage, 2), n_liquids))
            flows[stage] = self._leaving(entering, settled[0])
            raffinate = flows[stage, 0]
        return Profile(flows, "ok")

    def _step(self, flows: Floats, residual: Floats, response: Floats, damping: float) -> Floats:
        """Newton's, in changes relative to each flow so that traces keep their digits."""
        (stages, _, n), stage = flows.shape, np.arange(len(flows))
        matrix = np.zeros((stages, 2, n, stages, 2, n))
        for stream, (into, source) in enumerate(((stage[1:], stage[:-1]), (stage[:-1], stage[1:]))):
            matrix[into, :, :, source, stream] = -self.efficiency * response[into]
            matrix[into, stream, :, source, stream] -= (1 - self.efficiency) * np.eye(n)
        scale = (flows + np.abs(residual)).ravel() + 1e-200
        scaled = matrix.reshape(len(scale), -1) * scale / scale[:, None] + (1 + damping) * np.eye(len(scale))
        return (scale * np.linalg.solve(scaled, residual.ravel() / scale)).reshape(flows.shape)

    @np.errstate(all="ignore")
    def counter_current(self, stages: int) -> Profile:
        """The solvent enters the last stage. All stages are solved at once, from a column filled with one mixture.

        Damped steps follow the column's start-up in time, and turn into Newton's as it settles.
        """
        whole = self.feed + self.solvent
        settled, n_liquids = self._settled(whole[None])
        flows = np.repeat(settled, stages, axis=0)
        if n_liquids[0] in (0, 1):
            return _profile(flows, n_liquids)
        caution = 1.0
        for _ in range(_MAX_ITERATIONS):
            entering = self._entering(flows)
            settled, n_liquids = self._settled(entering.sum(axis=1))
            residual = self._leaving(entering, settled) - flows
            balanced = (np.abs(flows[-1, 0] + flows[0, 1] - whole) <= 1e-11 * whole).all()
            if balanced and (np.abs(residual) <= 1e-8 * flows + _NEGLIGIBLE * whole).all():
                return _profile(flows, n_liquids)
            if not n_liquids.all():
                break
            unrest = np.abs(residual).sum(axis=(1, 2)).max() / whole.sum()
            caution = min(1.2 * caution, 30.0)
            step = self._step(flows, residual, self._response(settled, n_liquids), caution * unrest)
            flows = np.where(flows + step > 0, flows + step, 0.05 * flows) * (whole > 0)
        return _profile(flows, n_liquids, False)
