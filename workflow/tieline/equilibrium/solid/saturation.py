"""The highest temperature at which a solid can form from one homogeneous liquid (Rocha 2011, chapter 3).

A solid's drive is the Gibbs energy over RT that its forming releases, per mole of molecules. With
ln a_i = ln(x_i gamma_i) + fusion_i(T), the activity referred to the pure solid, it is

    pure solid      ln a_i
    compound        (sum_i n_i ln a_i - dG / RT) / sum_i n_i
    solid solution  the largest sum_i s_i (ln a_i - ln s_i) - sum_{i<j} A_ij s_i s_j / RT over its composition s

    fusion_i = dHm/R (1/T - 1/Tm) - dCp/R (Tm/T - 1 - ln(Tm/T)) + sum over transitions above T of dHt/R (1/T - 1/Tt)
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from math import exp, log
from typing import Any, NamedTuple, Self

import numpy as np

from tieline.arrays import Floats, Integers
from tieline.compiled import call_evaluate, call_prepare, entry, inner
from tieline.constants import GAS_CONSTANT
from tieline.models.batch import Batch

R = GAS_CONSTANT
LOWEST_K, HIGHEST_K = 40.0, 3000.0
_LONGEST_STEP = 0.2  # as a share of 1/T


@dataclass(frozen=True)
class SolidPhases:
    """The solids of some mixtures, of which row r has number `mixture[r]`. Energies are in J/mol.

    A mixture's solids are numbered: its n pure components, its compounds, and its solid solutions.
    """

    fusion: Floats  # (s, n, 3 + 2 t): Tm, dHm, dCp, then Tt and dHt of each transition. Tm = 0 never crystallises.
    counts: Floats  # (s, c, n): the molecules in each compound; all 0 for none
    formation: Floats  # (s, c): dG of a mole of compound, from the pure solids
    solution: Integers  # (s, n): the solid solution that takes up each component, or -1
    interaction: Floats  # (s, n, n): A
    mixture: Integers  # (m,)

    def take(self, rows: Any) -> Self:
        return replace(self, mixture=self.mixture[rows])

    def for_rows(self, m: int) -> Self:
        """The first mixture for each of m rows."""
        return replace(self, mixture=np.zeros(m, dtype=np.int64))

    def repeated(self, mixture: Integers) -> Self:
        """Copies of a single mixture, which can then be changed one by one."""
        n_copies, names = mixture.max() + 1, [one.name for one in fields(self)[:-1]]
        copies: Any = {name: np.repeat(getattr(self, name), n_copies, axis=0) for name in names}
        return replace(self, **copies, mixture=mixture)

    @classmethod
    def joined(cls, parts: Sequence[Self], mixture: Integers) -> Self:
        """From single mixtures of one size."""
        arrays = []
        for name in (one.name for one in fields(cls)[:-1]):
            own = [getattr(part, name)[0] for part in parts]
            whole = np.zeros((len(own), *np.max([one.shape for one in own], axis=0)), dtype=own[0].dtype)
            for into, one in zip(whole, own, strict=True):
                into[tuple(map(slice, one.shape))] = one
            arrays.append(whole)
        return cls(arrays[0], arrays[1], arrays[2], arrays[3], arrays[4], mixture)

    @property
    def stoichiometry(self) -> tuple[Floats, Floats]:
        """The molecules (n + c, n) and dG (n + c,) of the first mixture's pure solids and compounds."""
        n = self.fusion.shape[1]
        return np.vstack([np.eye(n), self.counts[0]]), np.append(np.zeros(n), self.formation[0])

    def fusion_term(self, temperature_k: Floats) -> Floats:
        """(m, n): (G of the pure liquid - G of the pure solid) / RT; 0 for what never crystallises."""
        found = np.zeros((len(self.mixture), self.fusion.shape[1]))
        _fusion_rows(self.fusion, self.mixture, np.array(temperature_k, dtype=float), found)
        return found


class Saturation(NamedTuple):
    temperature_k: Floats  # NaN without a solution
    solid: Integers  # -1 without a solution
    composition: Floats  # (m, n), of that solid
    slope: Floats  # d(drive)/d(1/T), in K


@inner
def _fusion(data: Any, u: float) -> float:
    if data[0] == 0.0:
        return 0.0
    total = data[1] * (u - 1 / data[0])
    if data[2] != 0.0:
        total -= data[2] * (data[0] * u - 1 - log(data[0] * u))
    for k in range(3, len(data), 2):
        if data[k] * u > 1:
            total += data[k + 1] * (u - 1 / data[k])
    return total / R


@entry
def _fusion_rows(fusion: Floats, mixture: Integers, temperature_k: Floats, found: Floats) -> None:
    for row in range(len(mixture)):
        for i in range(fusion.shape[1]):
            found[row, i] = _fusion(fusion[mixture[row], i], 1 / temperature_k[row])


@inner
def _solution_drive(ln_a: Any, solution: Any, q: int, interaction: Any, u: float, best: Any, work: Any) -> float:
    """By substitution from each pure end, since a solid with a miscibility gap has several maxima."""
    n, highest, attraction = len(ln_a), -np.inf, 0.0
    s, ln_s, pull = work[0], work[1], work[2]
    for i in range(n):
        for j in range(n):
            attraction = max(attraction, -interaction[i, j] * u / R)
    for start in range(n):
        if solution[start] != q or ln_a[start] == -np.inf:
            continue
        for i in range(n):
            s[i], ln_s[i] = 1.0 if i == start else 0.0, 0.0
        drive = 0.0
        for iteration in range(2000):
            share = 1 / (1 + attraction) if iteration else 1.0  # attraction makes plain substitution swing
            top, total, change, drive = -np.inf, 0.0, 0.0, 0.0
            for i in range(n):
                pull[i] = 0.0
                for j in range(n):
                    pull[i] += interaction[i, j] * s[j] * u / R
                if solution[i] == q and ln_a[i] > -np.inf:
                    drive += s[i] * (ln_a[i] - ln_s[i] - pull[i] / 2)
                    ln_s[i] += share * (ln_a[i] - pull[i] - ln_s[i])
                    top = max(top, ln_s[i])
                else:
                    ln_s[i] = -np.inf
            for i in range(n):
                total += exp(ln_s[i] - top)
            for i in range(n):
                ln_s[i] -= top + log(total)
                change, s[i] = max(change, abs(exp(ln_s[i]) - s[i])), exp(ln_s[i])
            if change < 1e-12 and iteration:
                break
        if drive > highest:
            highest = drive
            for i in range(n):
                best[i] = s[i]
    return highest


@inner
def _drives(
    ln_a: Any, counts: Any, formation: Any, solution: Any, interaction: Any, u: float, drive: Any, made: Any, work: Any
) -> int:
    """Fill in every solid's drive and composition, and return the number of the strongest."""
    n, c = len(ln_a), len(formation)
    for k in range(len(drive)):
        if k < n:
            drive[k] = ln_a[k] if solution[k] < 0 else -np.inf
        elif k < n + c:
            total, size = -formation[k - n] * u / R, 0.0
            for i in range(n):
                if counts[k - n, i] > 0:
                    total, size = total + counts[k - n, i] * ln_a[i], size + counts[k - n, i]
            drive[k] = total / size if size > 0 else -np.inf
            for i in range(n):
                made[k, i] = counts[k - n, i] / size
        else:
            drive[k] = _solution_drive(ln_a, solution, k - n - c, interaction, u, made[k], work)
    strongest = 0
    for k in range(len(drive)):
        if drive[k] > drive[strongest] or drive[k] != drive[k]:
            strongest = k
    return strongest


@entry
def _saturate(
    prepare: int,
    evaluate: int,
    packed: Floats,
    offset: Integers,
    fusion: Floats,
    counts: Floats,
    formation: Floats,
    solution: Integers,
    interaction: Floats,
    mixture: Integers,
    x: Floats,
    state: Floats,
    work: Floats,
    made: Floats,
    drives: Floats,
    temperature_k: Floats,
    solid: Integers,
    composition: Floats,
    slope: Floats,
) -> None:
    # Secants in u = 1/T, in which every drive is nearly straight, for all solids at once and within a bracket.
    n, ln_a, drive, before, slopes = x.shape[1], work[3], drives[0], drives[1], drives[2]
    for row in range(len(x)):
        s, warmest, heat = mixture[row], 0.0, 1.0
        for i in range(n):
            if x[row, i] > 0 and fusion[s, i, 0] > warmest:
                warmest, heat = fusion[s, i, 0], fusion[s, i, 1] / R
        u, last, warm, cold = 1 / warmest, 0.0, 0.0, np.inf
        for iteration in range(200 if warmest else 0):
            call_prepare(prepare, packed.ctypes.data + 8 * offset[row], 1 / u, state.ctypes.data)
            call_evaluate(evaluate, state.ctypes.data, x.ctypes.data + 8 * n * row, ln_a.ctypes.data, 0, 0)
            for i in range(n):
                forms = x[row, i] > 0 and fusion[s, i, 0] > 0
                ln_a[i] = ln_a[i] + log(x[row, i]) + _fusion(fusion[s, i], u) if forms else -np.inf
            first = _drives(ln_a, counts[s], formation[s], solution[s], interaction[s], u, drive, made, work)
            if not abs(drive[first]) < np.inf:
                break
            following = np.inf
            for k in range(len(drive)):
                if not iteration:
                    slopes[k] = heat
                elif abs(u - last) > 1e-7 * u:
                    slopes[k] = (drive[k] - before[k]) / (u - last)
                if slopes[k] > 0:
                    following = min(following, u - drive[k] / slopes[k])
                before[k] = drive[k]
            warm, cold = (u, cold) if drive[first] < 0 else (warm, u)
            if abs(drive[first]) < 1e-11 or cold - warm < 1e-14 * u:
                temperature_k[row], solid[row], slope[row] = 1 / u, first, slopes[first]
                for i in range(n):
                    composition[row, i] = made[first, i]
                break
            if warm > 0 and cold < np.inf and (not warm < following < cold or iteration > 20):
                following = (warm + cold) / 2
            elif not warm < following < cold:
                following = np.inf if warm > 0 else 0.0
            last, u = u, min(max(following, u * (1 - _LONGEST_STEP)), u * (1 + _LONGEST_STEP))
            if not LOWEST_K < 1 / u < HIGHEST_K:
                break


def saturation(batch: Batch, solids: SolidPhases, x: Floats) -> Saturation:
    """For mole fractions (m, n). The batch's own temperatures are not used."""
    m, n = x.shape
    size = n + solids.counts.shape[1] + solids.solution.max() + 1
    found = Saturation(np.full(m, np.nan), np.full(m, -1), np.full((m, n), np.nan), np.full(m, np.nan))
    tables = solids.fusion, solids.counts, solids.formation, solids.solution, solids.interaction, solids.mixture
    scratch = np.empty(batch.state_size), np.empty((4, n)), np.eye(size, n), np.empty((3, size))
    _saturate(
        batch.prepare,
        batch.evaluate,
        batch.packed,
        batch.offset,
        *tables,
        np.array(x, dtype=float, order="C"),
        *scratch,
        *found,
    )
    return found
