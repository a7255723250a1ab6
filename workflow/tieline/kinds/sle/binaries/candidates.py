"""One binary's liquidus under Margules or Wilson, with or without a solid compound (Rocha 2011, chapter 4)."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.cache import Cache
from tieline.compounds.materials import Material
from tieline.equilibrium.solid.saturation import SolidPhases, saturation
from tieline.fitting.problem import Evaluation, Problem
from tieline.fitting.solve import minimise
from tieline.fitting.space import ParameterSpace, Tunable
from tieline.kinds.sle.residuals import DG_UNIT, Liquidus
from tieline.models.batch import Batch
from tieline.models.catalogue import families
from tieline.models.model import Model

IDEAL = "ideal"
# Wilson's error has two or three minima. The last two starts reach those of a strong attraction with a compound.
_LAMBDA_STARTS = [(1.2, 1.2), (4, 0.2), (0.2, 4), (0.5, 0.5), (3, 0.02), (0.02, 3), (3, 3), (10, 0.2)]
# The variable that is fitted, its bounds and its starts. Wilson's is -ln Lambda.
_FITTED: dict[str, tuple[str, tuple[float, float], Any]] = {
    IDEAL: ("", (0.0, 0.0), [()]),
    "margules-symmetric": ("energy", (-30.0, 30.0), [(0.0,), (-1.6,)]),
    "margules": ("energy", (-30.0, 30.0), [(0.0, 0.0), (-1.6, -1.6), (-0.8, -3.2), (-2.0, -7.0)]),
    "wilson": ("b", (-4.0, 25.0), -np.log(_LAMBDA_STARTS)),
}
_DG_STARTS = -np.array([0.1, 0.2, 0.35, 0.5, 0.7, 1.0, 1.3, 1.7, 2.2, 2.7, 3.3, 4.2])
_METHOD = "levenberg-marquardt"
Ratio = tuple[int, int] | None

# Iterations and tolerance: to try a start, to finish the best one, and to refit without a point.
_TRYING, _FINISHING, _LEAVING_OUT = (12, 1e-2), (100, 1e-5), (12, 5e-3)


def _minimised(problem: Problem, start: Floats, effort: tuple[int, float]) -> Evaluation:
    return minimise(_METHOD, problem, start, effort[0] * bool(problem.size), effort[1], 0)


def _copies(tunable: Tunable, n_copies: int, n_variables: int) -> Tunable:
    """One mixture's rows again and again, each copy with variables of its own."""
    batch, copy = tunable.batch, np.arange(n_copies)[:, None]
    of_row = np.repeat(copy[:, 0], len(batch))
    rows = batch.take(np.tile(np.arange(len(batch)), n_copies))
    return Tunable(
        replace(rows, packed=np.tile(batch.packed, n_copies), offset=of_row * len(batch.packed)),
        of_row,
        np.where(tunable.columns < 0, -1, tunable.columns + copy * n_variables),
        tunable.first_entry + copy * len(tunable.position),
        (tunable.position + copy * len(batch.packed)).ravel(),
        np.tile(tunable.amount, n_copies),
        (tunable.variable + copy * n_variables).ravel(),
    )


def _errors(term: Liquidus, theta: Floats) -> tuple[Floats, Any]:
    """Each point's error in K, and whether the fitted compound is its first solid."""
    at = saturation(term.tunable.at(theta), term.solids_at(theta), term.x)
    on_compound = (at.solid == term.solids.counts.shape[1] + 1) & (term.compound_variable is not None)
    return np.nan_to_num(at.temperature_k - term.temperature_k, nan=1e3), on_compound


class Binary:
    """The mixtures of one binary under one family. Component 1 should be the one that melts lower."""

    def __init__(
        self, materials: Sequence[Material], solids: SolidPhases, x: Floats, temperature_k: Floats, family: str
    ) -> None:
        self.materials, self.solids, self.x, self.temperature_k = tuple(materials), solids, x, temperature_k
        self.family, (kind, self.bounds, starts) = family, _FITTED[family]
        start = families()["margules-symmetric" if family == IDEAL else family](family, allow_missing_pairs=True)
        self.space = ParameterSpace(start, [self.materials], lambda variable: variable.kind == kind)
        self.tunable = self.space.rows([self.materials], np.zeros(len(x), dtype=int), temperature_k)
        # Variables come in the order of the names, and the starts in that of the components.
        turned = bool(self.space.variables) and self.space.variables[0].owners[0] != materials[0].name
        self.starts = np.array(starts, dtype=float)[:, :: -1 if turned else 1]

    def problem(self, ratio: Ratio, n_copies: int = 1, weight: Any = 1.0) -> tuple[Problem, Liquidus]:
        """Independent copies of the fit as one problem, which costs the engine hardly more than one."""
        m, k = len(self.x), len(self.space.variables)
        size, solids = k + bool(ratio), self.solids
        if ratio:
            counts, formation = np.append(solids.counts, [[ratio]], axis=1), np.append(solids.formation, [[0]], axis=1)
            solids = replace(solids, counts=counts, formation=formation)
        tunable = _copies(self.tunable, n_copies, size)
        solids = solids.repeated(tunable.mixture)
        points = np.tile(self.x, (n_copies, 1)), np.tile(self.temperature_k, n_copies)
        compound = tunable.mixture * size + k if ratio else None
        term = Liquidus(np.zeros(m * n_copies), np.ones(m * n_copies) * weight, *points, tunable, solids, compound)
        lowest, highest = np.tile(np.reshape([self.bounds] * k + [(-40.0, 0.0)] * bool(ratio), (-1, 2)).T, n_copies)
        return Problem([term], lowest, highest, np.ones(size * n_copies)), term

    def _ranked_starts(self, ratio: Ratio, also: Sequence[Floats]) -> Floats:
        """Best first. With a compound, each liquid gets the dG that suits it best, and then a larger one."""
        liquids = np.vstack([self.starts, *also])
        starts = np.array([(*one, dg) for one, dg in product(liquids, _DG_STARTS)]) if ratio else liquids
        term = self.problem(ratio, len(starts))[1]
        errors, on_compound = (one.reshape(len(starts), -1) for one in _errors(term, starts.ravel()))
        cost = (errors**2).sum(axis=1)
        if not ratio:
            return starts[np.argsort(cost, kind="stable")]
        # Where no point lies on the compound's branch, the error is flat in dG.
        cost[~on_compound.any(axis=1)] = np.inf
        best = cost.reshape(len(liquids), -1).argmin(axis=1) + len(_DG_STARTS) * np.arange(len(liquids))
        starts = starts[best[np.argsort(cost[best], kind="stable")]]
        return np.vstack([starts, starts - 0.6 * np.eye(starts.shape[1])[-1]])

    def tried(self, ratio: Ratio, n_starts: int | None = None, also: Sequence[Floats] = ()) -> list["BinaryFit"]:
        """Rough fits from the most promising starts, best first. `also` adds starts for the liquid."""
        problem = self.problem(ratio)[0]
        trials = [_minimised(problem, one, _TRYING) for one in self._ranked_starts(ratio, also)[:n_starts]]
        return [BinaryFit(self, ratio, one.theta, one.cost) for one in sorted(trials, key=lambda one: one.cost)]

    def fit(self, ratio: Ratio = None, also: Sequence[Floats] = ()) -> "BinaryFit":
        """The lowest sum of squares from all starts."""
        rough = self.tried(ratio, also=also)
        distinct = {tuple(one.theta.round()): one for one in reversed(rough)}
        best = [
            one for one in rough if one in distinct.values() and one.sum_of_squares <= 1.3 * rough[0].sum_of_squares
        ]
        return min((one.finished() for one in best[:3]), key=lambda one: one.sum_of_squares)


@dataclass(frozen=True, eq=False)
class BinaryFit:
    binary: Binary
    ratio: Ratio
    theta: Floats
    sum_of_squares: float  # K^2
    known_left_out: Floats | None = None

    @property
    def liquid(self) -> Floats:
        return self.theta[: len(self.binary.space.variables)]

    @property
    def formation(self) -> float:
        """The compound's dG in J/mol, or NaN."""
        return float(self.theta[-1] * DG_UNIT) if self.ratio else np.nan

    @cached_property
    def model(self) -> Model:
        return self.binary.space.model.with_values(self.binary.space.values(self.theta))

    @cached_property
    def solids(self) -> SolidPhases:
        """Those that were given, and the fitted compound."""
        return self.binary.problem(self.ratio)[1].solids_at(self.theta)

    @cached_property
    def batch(self) -> Batch:
        return self.binary.tunable.at(self.theta)

    @cached_property
    def n_on_compound(self) -> int:
        """How many points the compound's branch explains. With none, the data say nothing of its dG."""
        return int(_errors(self.binary.problem(self.ratio)[1], self.theta)[1].sum()) if self.ratio else 0

    def finished(self) -> "BinaryFit":
        trial = _minimised(self.binary.problem(self.ratio)[0], self.theta, _FINISHING)
        return BinaryFit(self.binary, self.ratio, trial.theta, trial.cost)

    @cached_property
    def left_out(self) -> Floats:
        """Each point's error in K when the fit is repeated without it, starting from this one."""
        if self.known_left_out is not None:
            return self.known_left_out
        m = len(self.binary.x)
        kept = ~np.eye(m, dtype=bool)
        problem, term = self.binary.problem(self.ratio, m, kept.ravel())
        theta = _minimised(problem, np.tile(self.theta, m), _LEAVING_OUT).theta.reshape(m, -1).copy()
        if self.ratio:  # a compound that rests on the left-out point alone would not have been found
            theta[~(_errors(term, theta.ravel())[1].reshape(m, m) & kept).any(axis=1), -1] = 0.0
        return _errors(term, theta.ravel())[0].reshape(m, m).diagonal()

    @cached_property
    def ln_gamma_inf(self) -> Floats:
        return self.batch.take([0, 0]).ln_gamma(np.eye(2)[::-1]).diagonal()

    @cached_property
    def leave_one_out_k(self) -> float:
        return float(np.sqrt(np.mean(self.left_out**2)))


def candidates(binary: Binary, ratios: Sequence[tuple[int, int]]) -> list[BinaryFit]:
    """The fit without a compound, and that of each ratio whose compound shows and lowers the error."""
    plain = binary.fit()
    found = [binary.fit(ratio, [plain.liquid]) for ratio in ratios]
    return [plain, *(one for one in found if one.n_on_compound and one.sum_of_squares < plain.sum_of_squares)]


def cached_candidates(binary: Binary, ratios: Sequence[tuple[int, int]], cache: Cache) -> list[BinaryFit]:
    """`candidates`, which are fitted only if the cache holds none for the same points, solids and settings."""

    def fitted() -> list[tuple[Any, ...]]:
        fits = candidates(binary, ratios)
        return [(fit.ratio, fit.theta.tolist(), fit.sum_of_squares, fit.left_out.tolist()) for fit in fits]

    numbers = [one.tolist() for one in (binary.x, binary.temperature_k, *astuple(binary.solids))]
    inputs = repr([binary.family, ratios, [material.json for material in binary.materials], numbers])
    return [
        BinaryFit(binary, ratio and tuple(ratio), np.array(theta), sum_of_squares, np.array(left_out))
        for ratio, theta, sum_of_squares, left_out in cache.value(inputs, fitted)
    ]
