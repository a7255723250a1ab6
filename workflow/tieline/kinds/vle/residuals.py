"""Vapour-liquid points in a fit, under the objectives of the ethanol-distillation thesis. The liquid is one phase.

    gamma        gamma_calc / gamma_measured - 1 of each component
    p-y          (P_calc - P) / s_P and (y_calc - y) / s_y, at the measured T and x
    likelihood   the same at a T* and x* of each point's own, with (T* - T) / s_T and (x* - x) / s_x

The k fractions of a phase sum to 1, so they have k - 1 residuals, in which all components count alike.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Self, cast

import numpy as np

from tieline.arrays import Floats, Integers
from tieline.data.records import VLE_UNCERTAINTIES, System, of_kind
from tieline.equilibrium.saturation import at_temperature
from tieline.fitting.objective import Objective, point_weights
from tieline.fitting.one_liquid import one_liquid_terms
from tieline.fitting.problem import Residuals, Term
from tieline.fitting.settings import SolverSettings
from tieline.fitting.space import ParameterSpace, Tunable
from tieline.kinds.vle.measured import Measured
from tieline.kinds.vle.one_liquid import mixed_at
from tieline.kinds.vle.own_pressures import OwnPressures
from tieline.kinds.vle.quality import doubted
from tieline.kinds.vle.settings import Conditions, Limits, Uncertainties
from tieline.models.batch import Batch

GAMMA_UNIT = 0.03  # a typical error, which the engine's loss and penalty are scaled to
_LEAST_FOR_GAMMA = 0.005  # a smaller fraction is too uncertain to give one
_U_T_K, _U_P_SHARE, _U_X, _U_Y = 0.1, 0.01, 0.001, 0.01


def _without_gaps(stated: Floats) -> Floats:
    """A point without an uncertainty takes its system's largest. The default could be a thousandth of the weight."""
    return np.where(stated > 0, stated, np.fmax.reduce(stated))


def _contrasts(points: Measured) -> Floats:
    """(m, n - 1, n): Helmert's orthonormal changes of a liquid's composition, and zeros for each component it lacks.

    They follow the components' identities, since under a robust loss the order of a table's columns would matter.
    """
    place = np.array([np.argsort(np.argsort([one.identity for one in s.materials])) for s in points.systems])
    place, present = place[points.system], points.x > 0
    rank = ((place[:, None] < place[..., None]) & present[:, None]).sum(axis=2)[:, None]
    j = np.arange(1, points.x.shape[1])[:, None]
    used = present[:, None] & (j < present.sum(axis=1)[:, None, None])
    return used * ((rank < j) - j * (rank == j)) / np.sqrt(j * (j + 1))


class _Bases(NamedTuple):
    of_x: Floats  # from a shift in standard deviations to that of x
    of_y: Floats  # from the errors of y to their residuals


@dataclass(frozen=True, eq=False)
class BubblePoints(Term):
    points: Measured
    tunable: Tunable
    sigma: Floats  # (m, 4): of T, x, P and y
    ln_gamma: Floats  # measured
    objective: str

    @property
    def data_set(self) -> Any:
        return np.array([f"{one.paper.id} {one.name}" for one in self.points.systems])[self.points.system]

    @cached_property
    def _bases(self) -> _Bases:
        """Scaled so that a binary's shift and error are those of either fraction."""
        k = np.maximum((self.points.x > 0).sum(axis=1), 2)[:, None, None]
        contrasts, share = _contrasts(self.points), np.sqrt((k - 1) / k)
        measured = ~np.isnan(self.points.y)[:, None]
        sigma_x, sigma_y = self.sigma[:, 1, None, None], self.sigma[:, 3, None, None]
        return _Bases(contrasts * sigma_x / share, contrasts * measured * share / sigma_y)

    def variant(self, objective: str) -> Self:
        return replace(self, objective=objective)

    def residuals(self, theta: Floats) -> Residuals:
        batch, points = self.tunable.at(theta), self.points
        if self.objective == "gamma":
            given = ~np.isnan(self.ln_gamma).any(axis=1, keepdims=True)
            ratio = np.where(given, np.exp(batch.ln_gamma(points.x) - self.ln_gamma), 0.0) / GAMMA_UNIT

            def of_gamma() -> tuple[Floats, Integers]:
                change = self.tunable.ln_gamma_derivatives(theta, points.x[:, None])[:, 0]
                return ratio[..., None] * change, self.tunable.row_columns

            return Residuals(ratio - given / GAMMA_UNIT, of_gamma)
        free = self.objective == "likelihood"
        moved = self._most_likely(batch) if free else np.zeros(points.x.shape)
        error, pressure_pa, y = self._errors(batch, moved)

        def derivatives() -> tuple[Floats, Integers]:
            temperature_k, x = self._state(moved)
            tunable = replace(self.tunable, batch=at_temperature(self.tunable.batch, temperature_k))
            change = tunable.ln_gamma_derivatives(theta, x[:, None])[:, 0]
            # Soave's coefficients are held still, which leaves out a few percent of the slope.
            of_ln_p, of_vapour = points.vapours.response(temperature_k, pressure_pa, y)
            ln_p, of_y = of_ln_p[:, None] @ change, self._bases.of_y @ of_vapour @ change
            jacobian = np.concatenate([(pressure_pa / self.sigma[:, 2])[:, None, None] * ln_p, of_y], axis=1)
            if free:  # T* and x* follow the parameters, and take up part of their effect
                slopes = self._slopes(batch, moved, error)
                following = -np.linalg.solve(np.eye(y.shape[1]) + slopes.mT @ slopes, slopes.mT @ jacobian)
                jacobian = np.concatenate([following, jacobian + slopes @ following], axis=1)
            return jacobian, self.tunable.row_columns

        return Residuals(np.hstack([moved, error]) if free else error, derivatives)

    def _state(self, moved: Floats) -> tuple[Floats, Floats]:
        """T* and x*, from their distances to the measured ones in standard deviations."""
        x = self.points.x + np.einsum("mj,mji->mi", moved[:, 1:], self._bases.of_x)
        return self.points.temperature_k + moved[:, 0] * self.sigma[:, 0], x

    def _errors(self, batch: Batch, moved: Floats) -> tuple[Floats, Floats, Floats]:
        """The residuals of P and y (m, n), and P and y themselves."""
        temperature_k, x = self._state(moved)
        x = np.maximum(x, 0.0)
        activity = x * np.exp(at_temperature(batch, temperature_k).ln_gamma(x))
        pressure_pa, y, _ = self.points.vapours.bubble(temperature_k, activity)
        of_y = np.einsum("mji,mi->mj", self._bases.of_y, np.where(np.isnan(self.points.y), 0.0, y - self.points.y))
        return np.column_stack([(pressure_pa - self.points.pressure_pa) / self.sigma[:, 2], of_y]), pressure_pa, y

    def _slopes(self, batch: Batch, moved: Floats, error: Floats) -> Floats:
        steps = 1e-4 * np.eye(moved.shape[1])
        slopes = np.stack([self._errors(batch, moved + step)[0] - error for step in steps], axis=-1) / 1e-4
        return np.nan_to_num(slopes, posinf=0.0, neginf=0.0)

    def _inside(self, moved: Floats, step: Floats) -> Floats:
        """The step, with its part in x shortened so that no fraction falls below a tenth of itself."""
        before, after = self._state(moved)[1], self._state(moved + step)[1]
        share = np.divide(0.9 * before, before - after, out=np.ones(before.shape), where=after < 0.1 * before)
        return np.hstack([step[:, :1], share.min(axis=1, keepdims=True) * step[:, 1:]])

    def _most_likely(self, batch: Batch) -> Floats:
        """Each point's own small least-squares problem, by Gauss-Newton steps that halve where they fail."""
        moved: Floats = np.zeros(self.points.x.shape)
        length: Floats = np.ones((len(self.points), 1))
        error = self._errors(batch, moved)[0]
        for _ in range(25):
            slopes = self._slopes(batch, moved, error)
            pull = moved[..., None] + slopes.mT @ np.nan_to_num(error)[..., None]
            step = -np.linalg.solve(np.eye(moved.shape[1]) + slopes.mT @ slopes, pull)[..., 0]
            trial = moved + self._inside(moved, length * step)
            trial_error = self._errors(batch, trial)[0]
            cost = (moved**2 + error**2).sum(axis=1, keepdims=True)
            gain = cost - (trial**2 + trial_error**2).sum(axis=1, keepdims=True)
            moved, error = np.where(gain > 0, trial, moved), np.where(gain > 0, trial_error, error)
            length = np.where(gain > 0, np.minimum(2 * length, 1.0), length / 2)
            if not (np.abs(gain) > 1e-7 * (1 + cost)).any():
                break
        return moved


def mixtures_in(systems: Sequence[System]) -> list[System]:
    return [system for system in of_kind(systems, "vle") if len(system.materials) > 1]


@dataclass(frozen=True)
class VleObjective(Objective):
    own: OwnPressures
    conditions: Conditions = Conditions()
    limits: Limits = Limits()
    objective: str = "p-y"
    points_per_system: int | None = None  # all
    uncertainties: Uncertainties = Uncertainties()  # where a paper's own are absent or not used
    _doubted: dict[System, Any] = field(default_factory=dict)

    kind: ClassVar[str] = "vle"
    typical_error: ClassVar[float] = 2.0
    worth: ClassVar[float] = 3.0

    def _usable(self, points: Measured) -> Measured:
        usable = (
            points.scored & ~np.isnan(points.ln_gamma()).any(axis=1) if self.objective == "gamma" else points.scored
        )
        return points.take(usable)

    def usable(self, systems: Sequence[System]) -> list[System]:
        """Those that have a point for this objective."""
        groups = map(self._usable, Measured.by_size(mixtures_in(systems), self.own, self.conditions))
        found = {points.systems[s] for points in groups for s in np.unique(points.system)}
        return [system for system in systems if system in found]

    def further_terms(self, space: ParameterSpace, systems: Sequence[System], settings: SolverSettings) -> list[Term]:
        """Errors in P and y hide those of a dilute component's volatility, on which an azeotrope depends."""
        found = one_liquid_terms(space, mixed_at(systems))
        for term in cast(list[BubblePoints], self.terms(space, systems, settings)[1]):
            rows = (np.minimum(term.points.x, term.points.y) > _LEAST_FOR_GAMMA).all(axis=1)
            found.append(term.variant("gamma").take(rows))
        return found

    def has_uncertainties(self, system: System) -> bool:
        used = {"gamma": (), "p-y": ("u_x", "u_P_Pa", "u_y")}.get(self.objective, VLE_UNCERTAINTIES)
        return any((getattr(system, name) > 0).any() or getattr(self.own.settings(system.paper), name) for name in used)

    def _sigma(self, system: System, points: Measured, settings: SolverSettings) -> Floats:
        layers: list[Any] = [(_U_T_K, _U_X, _U_P_SHARE * points.pressure_pa, _U_Y), self.uncertainties]
        if settings.use_uncertainties or self.objective == "likelihood":
            own = {name: _without_gaps(getattr(system, name))[points.index] for name in VLE_UNCERTAINTIES}
            either = _without_gaps(system.uncertainty)[points.index]
            # One analysis usually serves both phases, so a table's u(x) or u(y) stands in for the other.
            layers += [(None, either, None, either), tuple(own.values()), self.own.settings(system.paper)]
        sigma = np.empty((len(points), 4))
        for layer in layers:
            given = layer if isinstance(layer, tuple) else [getattr(layer, name) for name in VLE_UNCERTAINTIES]
            for column, value in enumerate(given):
                if value is not None:
                    sigma[:, column] = np.where(value > 0, value, sigma[:, column])
        return sigma

    def thinned(self, points: Measured) -> Measured:
        """Evenly through each system's rows: its points share their errors, so a few tell nearly as much as all."""
        points = self._usable(points)
        most, count = self.points_per_system or len(points), np.bincount(points.system)[points.system]
        place = np.arange(len(points)) - np.searchsorted(points.system, points.system)
        return points.take(((place + 1) * most + count // 2) // count > (place * most + count // 2) // count)

    def _groups(self, systems: Sequence[System]) -> Iterator[Measured]:
        """The points that take part. It notes which points of each system are doubted."""
        for every in Measured.by_size(systems, self.own, self.conditions):
            if any(system not in self._doubted for system in every.systems):
                for system, whole in every.of_systems():
                    if system not in self._doubted:
                        self._doubted[system] = doubted(system, whole, self.own, self.limits)
            if len(points := self.thinned(every)):
                yield points

    def fitted_points(self, systems: Sequence[System], settings: SolverSettings) -> list[System]:
        found = (
            system.take(own.index if settings.failed_weight else own.index[~self._doubted[system][own.index]])
            for points in self._groups(systems)
            for system, own in points.of_systems()
        )
        return list(filter(len, found))

    def terms(
        self, space: ParameterSpace, systems: Sequence[System], settings: SolverSettings
    ) -> tuple[list[Term], list[Term]]:
        found: list[Term] = []
        plain = settings.model_copy(update={"use_uncertainties": False})
        for points in self._groups(systems):
            weight, sigma = [], []
            for system, own in points.of_systems():
                failed = np.where(self._doubted[system][own.index], settings.failed_weight, 1.0)
                weight.append(failed * point_weights(system.take(own.index), (), plain, 1.0))
                sigma.append(self._sigma(system, own, settings))
            tunable, numbers = space.of_points(points), (np.concatenate(sigma), points.ln_gamma())
            found.append(BubblePoints(points.paper, np.concatenate(weight), points, tunable, *numbers, self.objective))
        return [], found
