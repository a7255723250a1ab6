"""Tie lines in a fit. Residuals are in mass percent."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from tieline.arrays import Floats, Integers
from tieline.data.records import System, normalised
from tieline.equilibrium.flash import Split, flash
from tieline.fitting.constraints import Constraint, violations
from tieline.fitting.objective import Objective, point_weights
from tieline.fitting.problem import Residuals, Term
from tieline.fitting.settings import SolverSettings
from tieline.fitting.space import Components, ParameterSpace, Tunable
from tieline.kinds.lle.known_pairs import known_constraints, spans
from tieline.kinds.lle.quality import point_tests
from tieline.kinds.lle.spec import LleQualitySettings
from tieline.kinds.lle.tie_lines import TieLines, expanded
from tieline.kinds.lle.traces import trace_term
from tieline.models.batch import Batch
from tieline.models.component_model import ComponentModel
from tieline.models.model import Model
from tieline.models.parameter_file import with_record

_PERCENT = 100.0
_TYPICAL_UNCERTAINTY = 0.005


@dataclass(frozen=True, eq=False)
class Activities(Term):
    """Stage one: how far the measured phases are from equal activities. It exists where the model has no split.

    ln(a_I / a_II) is scaled to the error in mass fraction that it would mean in an ideal solution, so that an
    uncertain trace does not outweigh the bulk. With `plain` it is a_I - a_II, the FO1 of Dantas (2018).
    """

    lines: TieLines
    tunable: Tunable
    plain: bool

    def residuals(self, theta: Floats) -> Residuals:
        x = self.lines.mole_fractions(self.lines.w)
        ln_gamma = self.tunable.at(theta).ln_gamma(x)
        if self.plain:
            factor = _PERCENT * x * np.exp(ln_gamma)
            value = factor[:, 0] - factor[:, 1]
        else:
            factor = _PERCENT / (1 / (self.lines.w @ self.lines.shares)).sum(axis=1, keepdims=True)
            value = np.where(factor[:, 0] > 0, -factor[:, 0] * np.diff(np.log(x) + ln_gamma, axis=1)[:, 0], 0.0)

        def derivatives() -> tuple[Floats, Integers]:
            change = factor[..., None] * self.tunable.ln_gamma_derivatives(theta, x)
            return change[:, 0] - change[:, 1], self.tunable.row_columns

        return Residuals(value, derivatives)


@dataclass(frozen=True, eq=False)
class Compositions(Term):
    """Stage two: calculated less measured mass fractions, from the full flash with its stability test.

    Where the split is lost the error alone is flat in theta. It is therefore multiplied by 1 + rho, where rho is the
    Gibbs energy that splitting into the measured phases would cost, as a share of its cost in an ideal solution.
    """

    lines: TieLines
    tunable: Tunable

    def residuals(self, theta: Floats) -> Residuals:
        batch = self.tunable.at(theta)
        split = flash(batch, self.lines.z, threads=1)
        calculated, phases = self.lines.matched(split)
        error = _PERCENT * (calculated - self.lines.w).reshape(len(calculated), -1)
        lost = np.flatnonzero(split.n_phases < 2)
        x, weights = _splitting(self.lines.take(lost))
        rho = np.nan_to_num((weights * batch.take(lost).ln_gamma(x)).sum(axis=(1, 2)) + 1, nan=1.0)
        value = error.copy()
        value[lost] *= 1 + np.maximum(rho, 0)[:, None]

        def derivatives() -> tuple[Floats, Integers]:
            jacobian = np.zeros((*value.shape, self.tunable.columns.shape[1]))
            for n_phases in (2, 3):
                if len(rows := np.flatnonzero(split.n_phases == n_phases)):
                    shift = _response(batch.take(rows), split.take(rows), n_phases, self.lines.take(rows), phases[rows])
                    change = self.tunable.take(rows).ln_gamma_derivatives(theta, split.x[rows, :n_phases])
                    jacobian[rows] = _PERCENT * shift @ change.reshape(len(rows), shift.shape[2], -1)
            change = self.tunable.take(lost).ln_gamma_derivatives(theta, x)
            jacobian[lost] = error[lost, :, None] * np.einsum("mpi,mpik->mk", weights, change)[:, None]
            return jacobian, self.tunable.row_columns

        return Residuals(value, derivatives)


def _splitting(lines: TieLines) -> tuple[Floats, Floats]:
    """The measured phases and their midpoint (m, 3, N), and weights such that rho = 1 + sum(weights * ln gamma)."""
    moles = lines.w @ lines.shares / lines.molar_mass[:, None]
    moles = np.concatenate([moles, moles.sum(axis=1, keepdims=True)], axis=1)
    x, signed = normalised(moles), moles * np.array([1.0, 1.0, -1.0])[:, None]
    ideal = (signed * np.log(np.where(x > 0, x, 1.0))).sum(axis=(1, 2))
    return x, signed / np.maximum(ideal, 1e-12)[:, None, None]


def _response(batch: Batch, split: Split, n_phases: int, lines: TieLines, phases: Integers) -> Floats:
    """d(matched mass fractions) / d(ln gamma of each phase), (m, 2 n, n_phases N), by implicit differentiation.

    In the unknowns d(ln n_pi), which stay well scaled for traces, activities remain equal and the feed is conserved:
    d(ln a_pi) = d(ln n_pi) + sum_j (N d(ln gamma_i)/d(n_j) - 1) x_pj d(ln n_pj) + the given change in ln gamma_pi.
    """
    x = split.x[:, :n_phases]
    m, _, size = x.shape
    identity, every = np.eye(size), np.arange(m)[:, None]
    activity = identity + (batch.ln_gamma_and_jacobian(x)[1] - 1) * x[:, :, None]
    moles = split.amount[:, :n_phases, None] * x + 1e-300
    matrix, given = np.zeros((m, n_phases, size, n_phases, size)), np.zeros((n_phases, size, n_phases, size))
    for p in range(n_phases):
        matrix[:, 0, :, p] = identity * (moles[:, p] / moles.sum(axis=1))[:, None]
        if p:
            matrix[:, p, :, p], matrix[:, p, :, 0] = activity[:, p], -activity[:, 0]
            given[p, :, p], given[p, :, 0] = -identity, identity
    unknowns = n_phases * size
    # The tiny shift keeps a plait point, where the matrix is singular, from failing the whole batch.
    matrix = np.nan_to_num(matrix.reshape(m, unknowns, unknowns)) + 1e-13 * np.eye(unknowns)
    ln_moles = (np.linalg.inv(matrix) @ given.reshape(unknowns, unknowns)).reshape(m, n_phases, size, unknowns)
    w, ln_moles = normalised(x * lines.molar_mass[:, None])[every, phases][..., None], ln_moles[every, phases]
    change = w * (ln_moles - (w * ln_moles).sum(axis=2, keepdims=True))
    return ((lines.shares > 0)[:, None].astype(float) @ change).reshape(m, -1, unknowns)


@dataclass(frozen=True)
class TieLineObjective(Objective):
    feed: str = "midpoint"
    limits: LleQualitySettings = LleQualitySettings()
    plain_activities: bool = False

    kind: ClassVar[str] = "lle"
    typical_error: ClassVar[float] = 2.0

    def mixture(self, system: System) -> Components:
        return expanded(system)

    def terms(
        self, space: ParameterSpace, systems: Sequence[System], settings: SolverSettings
    ) -> tuple[list[Term], list[Term]]:
        first: list[Term] = []
        second: list[Term] = []
        for lines in TieLines.by_size(systems, self.feed):
            tunable = space.rows([expanded(system) for system in lines.systems], lines.system, lines.temperature_k)
            paper, weight = lines.paper, self.weights_of(lines, settings)
            first.append(Activities(paper, weight, lines, tunable, self.plain_activities))
            second.append(Compositions(paper, weight, lines, tunable))
        return first, second

    def further_terms(self, space: ParameterSpace, systems: Sequence[System], settings: SolverSettings) -> list[Term]:
        groups = TieLines.by_size([system for system in systems if expanded(system) == system.materials])
        return [trace_term(lines, self.weights_of(lines, settings), space.of_points(lines)) for lines in groups]

    def weights(self, system: System, settings: SolverSettings) -> Floats:
        verdicts = [one for one in point_tests(system, self.limits) if one.test != "closure"]
        return point_weights(system, verdicts, settings, _TYPICAL_UNCERTAINTY)

    def constraints(self, systems: Sequence[System]) -> list[Constraint]:
        return [constraint for own in known_constraints(systems) for constraint in own]

    def by_component(self, model: Model, systems: Sequence[System], start: ComponentModel) -> Model:
        """It tells of its faults in each of these mixtures, after any of its start's that may remain."""
        faults = [] if any(spans(system, start) for system in systems) else model.fit.faults
        for system, constraints in zip(systems, known_constraints(systems), strict=True):
            faults += [fault.reworded(f"in {system.name}, {fault}") for fault in violations(model, constraints)]
        return with_record(model, model.fit.with_faults(faults))
