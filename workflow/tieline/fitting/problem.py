"""A regularised least-squares problem. It knows neither models nor kinds of data.

cost(theta) = sum over points of weight * sum loss(residual) + regularisation * u' C^-1 u,  u = theta / scale

C is the correlation that the penalty expects among the variables; by default the identity.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from tieline.arrays import Floats, Integers
from tieline.compiled import entry

# What a residual counts as where an evaluation has no answer at all, so that the step is refused.
_FAILED = 1e3


@dataclass(frozen=True)
class Residuals:
    """`value` is (m, d), in units of a typical error.

    `derivatives()` gives the Jacobian (m, d, k) and the variable of each of its columns (m, k), padded with -1: most
    points depend on few of the variables.
    """

    value: Floats
    derivatives: Callable[[], tuple[Floats, Integers]]

    @classmethod
    def dense(cls, value: Floats, jacobian: Callable[[], Floats]) -> Self:
        """For a Jacobian with a column for every variable."""

        def derivatives() -> tuple[Floats, Integers]:
            full = jacobian()
            return full, np.tile(np.arange(full.shape[2]), (len(full), 1))

        return cls(value, derivatives)


@dataclass(frozen=True, eq=False)
class Term(ABC):
    """Points of one kind. Each field that is an array, or has a `take`, has one entry a point."""

    paper: Any  # (m,) ids
    weight: Floats

    # A constraint is in every fold, and no robust loss softens it.
    constraint: ClassVar[bool] = False

    @abstractmethod
    def residuals(self, theta: Floats) -> Residuals: ...

    def take(self, rows: Any) -> Self:
        values = {one.name: getattr(self, one.name) for one in fields(self)}
        taken = {name: value for name, value in values.items() if hasattr(value, "take")}
        return replace(self, **{k: v[rows] if isinstance(v, np.ndarray) else v.take(rows) for k, v in taken.items()})


class Inequality(Term):
    """A constraint that is met while its `violation` is negative. Its residual is the positive part of that."""

    constraint: ClassVar[bool] = True

    @property
    @abstractmethod
    def columns(self) -> Integers:
        """(m, k), as in `Residuals`."""

    @abstractmethod
    def violation(self, theta: Floats) -> Floats:
        """(m, d), in units of a typical error."""

    @abstractmethod
    def violation_derivatives(self, theta: Floats, rows: Integers) -> Floats:
        """(rows, d, k), also where it is met."""

    def residuals(self, theta: Floats) -> Residuals:
        value = np.maximum(self.violation(theta), 0.0)

        def derivatives() -> tuple[Floats, Integers]:
            jacobian = np.zeros((*value.shape, (columns := self.columns).shape[1]))
            if len(rows := np.flatnonzero((value > 0).any(axis=1))):  # few of them, as a rule
                jacobian[rows] = (value[rows] > 0)[..., None] * self.violation_derivatives(theta, rows)
            return jacobian, columns

        return Residuals(value, derivatives)


def _loss(name: str, scale: float, residual: Floats) -> tuple[Floats, Floats]:
    """The loss, which is residual^2 near 0, and its derivative with respect to residual^2."""
    u = (residual / scale) ** 2
    if name == "soft_l1":
        return 2 * scale**2 * u / (np.sqrt(1 + u) + 1), 1 / np.sqrt(1 + u)
    if name == "huber":
        return scale**2 * np.where(u <= 1, u, 2 * np.sqrt(u) - 1), 1 / np.sqrt(np.maximum(u, 1))
    if name == "cauchy":
        return scale**2 * np.log1p(u), 1 / (1 + u)
    return residual**2, np.ones_like(u)


@entry
def _accumulate(
    value: Floats,
    weight: Floats,
    jacobian: Floats,
    columns: Integers,
    group: Integers,
    matrix: Floats,
    gradient: Floats,
    local: Floats,
) -> None:
    """Add J'WJ to matrix[group], or to the only one, and J'Wr to gradient[group]. Points of a mixture add up first."""
    m, d, width = jacobian.shape
    for row in range(m):
        k = 0
        while k < width and columns[row, k] >= 0:
            k += 1
        for r in range(d):
            if weight[row, r] == 0.0 or not np.isfinite(jacobian[row, r, :k].sum()):
                continue
            for a in range(k):
                scaled = weight[row, r] * jacobian[row, r, a]
                gradient[group[row], columns[row, a]] += scaled * value[row, r]
                for b in range(k):
                    local[a, b] += scaled * jacobian[row, r, b]
        is_last = row == m - 1 or group[row + 1] != group[row]
        for a in range(width):
            is_last = is_last or columns[row + 1, a] != columns[row, a]
        if is_last:
            into = group[row] if len(matrix) > 1 else 0
            for a in range(k):
                for b in range(k):
                    matrix[into, columns[row, a], columns[row, b]] += local[a, b]
                    local[a, b] = 0.0


@dataclass(frozen=True, eq=False)
class Problem:
    terms: Sequence[Term]
    lowest: Floats
    highest: Floats
    scale: Floats
    regularisation: float = 0.0
    loss: str = "linear"
    loss_scale: float = 1.0
    correlations: Floats | None = None
    most_regularisation: Floats | float = np.inf  # by variable

    @property
    def size(self) -> int:
        return len(self.scale)

    @cached_property
    def _penalty_scale(self) -> Floats:
        return self.scale * np.sqrt(np.maximum(self.regularisation / self.most_regularisation, 1.0))

    @cached_property
    def penalty(self) -> Floats:
        return self.regularisation / self._penalty_scale**2

    @cached_property
    def penalty_matrix(self) -> Floats:
        if self.correlations is None:
            return np.diag(self.penalty)
        return (
            self.regularisation * np.linalg.inv(self.correlations) / np.outer(self._penalty_scale, self._penalty_scale)
        )

    @cached_property
    def papers(self) -> list[str]:
        return sorted({paper for term in self.terms if not term.constraint for paper in term.paper})

    def of_papers(self, papers: Collection[str], constraints: bool = True) -> Self:
        wanted, terms = set(papers), []
        for term in self.terms:
            rows = np.array([constraints if term.constraint else paper in wanted for paper in term.paper], dtype=bool)
            terms += [term.take(rows)] if rows.any() else []
        return replace(self, terms=terms)

    def at(self, theta: Floats) -> "Evaluation":
        with np.errstate(all="ignore"):
            return Evaluation(self, theta, [term.residuals(theta) for term in self.terms])


@dataclass(frozen=True, eq=False)
class Evaluation:
    """The problem at one theta."""

    problem: Problem
    theta: Floats
    residuals: list[Residuals]
    _differentiated: dict[int, tuple[Floats, Integers]] = field(default_factory=dict, init=False, repr=False)

    def under(self, problem: Problem) -> "Evaluation":
        """This theta in a problem of the same terms, without evaluating them again."""
        evaluation = Evaluation(problem, self.theta, self.residuals)
        evaluation._differentiated.update(self._differentiated)
        return evaluation

    @cached_property
    def _losses(self) -> list[tuple[Floats, Floats, Floats]]:
        found = []
        for term, residuals in zip(self.problem.terms, self.residuals, strict=True):
            value = np.where(np.isfinite(residuals.value), residuals.value, _FAILED).clip(-1e50, 1e50)
            loss, slope = _loss("linear" if term.constraint else self.problem.loss, self.problem.loss_scale, value)
            found.append((value, term.weight[:, None] * loss, term.weight[:, None] * slope))
        return found

    @cached_property
    def data_cost(self) -> float:
        return float(sum(loss.sum() for _, loss, _ in self._losses))

    @cached_property
    def cost(self) -> float:
        return self.data_cost + float(self.theta @ self.problem.penalty_matrix @ self.theta)

    def _derivatives_of(self, place: int) -> tuple[Floats, Integers]:
        if place not in self._differentiated:
            with np.errstate(all="ignore"):
                self._differentiated[place] = self.residuals[place].derivatives()
        return self._differentiated[place]

    @property
    def derivatives(self) -> list[tuple[Floats, Integers]]:
        return [self._derivatives_of(place) for place in range(len(self.residuals))]

    def weighted(self) -> Iterator[tuple[Floats, Floats, Floats, Integers]]:
        """Of each term: r (m, d), W (m, d), J (m, d, k) and J's columns. W holds the weights and the loss."""
        for place, (value, _, weight) in enumerate(self._losses):
            yield value, weight, *self._derivatives_of(place)

    def normal_equations(
        self, group_of: Any = None, one_matrix: bool = False, inequalities: bool = True
    ) -> tuple[Floats, Floats]:
        """J'WJ (groups, k, k) and J'Wr (groups, k) without the penalty, where W holds the weights and the loss.

        `group_of` maps papers to groups from 1; group 0 is everything else.
        """
        group_of = group_of or {}
        n_groups, k = max(group_of.values(), default=0) + 1, self.problem.size
        matrix, gradient = np.zeros((1 if one_matrix else n_groups, k, k)), np.zeros((n_groups, k))
        for place, (term, (value, _, weight)) in enumerate(zip(self.problem.terms, self._losses, strict=True)):
            if isinstance(term, Inequality) and not inequalities:
                continue
            group = (
                np.array([group_of.get(paper, 0) for paper in term.paper]) if group_of else np.zeros(len(value), int)
            )
            arrays = value, weight, *self._derivatives_of(place), group
            local = np.zeros((arrays[2].shape[2],) * 2)
            _accumulate(*(np.require(array, requirements=["C", "W"]) for array in arrays), matrix, gradient, local)
        return matrix, gradient
