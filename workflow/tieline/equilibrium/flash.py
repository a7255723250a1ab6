"""The isothermal liquid-liquid flash: test stability, add the phase found, minimise G, and test again."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from tieline.arrays import Floats, Integers
from tieline.compiled import entry, in_threads, inner
from tieline.equilibrium.gibbs import add_trial_phase, imbalance, minimise, settle
from tieline.equilibrium.stability import UNSTABLE, find_instability
from tieline.equilibrium.workspace import MAX_COMPONENTS, MAX_PHASES, load_feed, load_mixture, own_workspace
from tieline.errors import InputError
from tieline.models.batch import Batch

STATUS_BY_PHASES = np.array(["not_converged", "one_phase", "split", "three_phases"])
_MAX_ROUNDS = 12


@dataclass(frozen=True)
class Split:
    """The liquids that each feed forms, richest in the first component first. Unused phases are NaN.

    A feed with no answer, or one that forms more than three liquids, has no phases and the status `not_converged`.
    """

    n_phases: Integers  # (m,)
    x: Floats  # (m, 3, n), mole fractions
    amount: Floats  # (m, 3), each phase's share of the moles

    @property
    def status(self) -> Any:
        return STATUS_BY_PHASES[self.n_phases]

    @classmethod
    def empty(cls, m: int, n: int) -> "Split":
        return cls(np.zeros(m, dtype=np.int64), np.full((m, 3, n), np.nan), np.full((m, 3), np.nan))

    def take(self, rows: Any) -> Self:
        return type(self)(*[one[rows] for one in vars(self).values()])


@inner
def solve(w: Any) -> bool:
    """Leave the stable phases of the loaded feed in the workspace. False if there is no answer."""
    w.n_phases = 1
    for i in range(w.n):
        w.ln_moles[0, i] = w.ln_z[i]
    gibbs = settle(w)
    for _ in range(_MAX_ROUNDS):
        if not np.isfinite(gibbs):
            return False
        distance = find_instability(w, UNSTABLE - 2.0 * imbalance(w)) if w.n > 1 else 0.0
        if distance == 0.0:
            return w.n_phases < MAX_PHASES
        if distance != distance or w.n_phases == MAX_PHASES:
            return False
        gibbs = minimise(w, add_trial_phase(w, distance, gibbs))
    return False


@inner
def store(w: Any, x: Any, amount: Any) -> None:
    """Write the phases in order of their first component, or of the first that is present."""
    for p in range(w.n_phases):
        place = 0
        for q in range(w.n_phases):
            if w.ln_x[q, 0] > w.ln_x[p, 0] or (w.ln_x[q, 0] == w.ln_x[p, 0] and q < p):
                place += 1
        amount[place] = w.amount[p]
        for i in range(x.shape[1]):
            x[place, i] = 0.0
        for i in range(w.n):
            x[place, w.present[i]] = w.x[p, i]


@entry
def _flash_rows(
    prepare: int,
    packed: Floats,
    offset: Integers,
    n_components: Integers,
    temperature_k: Floats,
    z: Floats,
    work: Any,
    n_phases: Integers,
    x: Floats,
    amount: Floats,
    first: int,
    stop: int,
) -> None:
    w = work[0]
    for row in range(first, stop):
        if row == first or offset[row] != offset[row - 1] or temperature_k[row] != temperature_k[row - 1]:
            load_mixture(w, prepare, packed[offset[row] :], temperature_k[row])
        load_feed(w, z[row], n_components[row])
        n_phases[row], x[row], amount[row] = 0, np.nan, np.nan
        if w.n > 0 and solve(w):
            n_phases[row] = w.n_phases
            store(w, x[row], amount[row])


def checked_feeds(z: Floats) -> Floats:
    if z.shape[1] > MAX_COMPONENTS:
        raise InputError(f"A flash takes at most {MAX_COMPONENTS} components, not {z.shape[1]}")
    return np.array(z, dtype=float, order="C")


def flash(batch: Batch, z: Floats, threads: int | None = None) -> Split:
    """Split the feeds z (m, n), in mole fractions. A row's answer depends on nothing but that row."""
    m, n = (z := checked_feeds(z)).shape
    split = Split(np.empty(m, dtype=np.int64), np.empty((m, 3, n)), np.empty((m, 3)))

    def run(first: int, stop: int) -> None:
        work = own_workspace(batch.evaluate, batch.state_size)
        rows = batch.packed, batch.offset, batch.n_components, batch.temperature_k
        _flash_rows(batch.prepare, *rows, z, work, split.n_phases, split.x, split.amount, first, stop)

    in_threads(run, len(z), threads)
    return split
