"""Liquidus points in a fit. Residuals are in kelvin, on the branch that is highest."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from tieline.arrays import Floats, Integers
from tieline.data.points import by_size
from tieline.data.records import System, of_kind
from tieline.diagnostics import collected
from tieline.equilibrium.solid.crystals import Crystals
from tieline.equilibrium.solid.saturation import R, SolidPhases, saturation
from tieline.errors import NotCovered
from tieline.fitting.objective import Objective, point_weights
from tieline.fitting.problem import Residuals, Term
from tieline.fitting.settings import SolverSettings
from tieline.fitting.space import ParameterSpace, Tunable
from tieline.interface.mixture import mixture
from tieline.kinds.sle.paper_solids import PaperSolids, at_ambient_pressure
from tieline.kinds.sle.quality import transitions
from tieline.models.component_model import ComponentModel
from tieline.models.model import REFERENCE_K, Model
from tieline.models.parameter_file import with_record

DG_UNIT = R * REFERENCE_K  # J/mol
_TYPICAL_UNCERTAINTY_K = 0.3


@dataclass(frozen=True, eq=False)
class Liquidus(Term):
    """With `compound_variable`, the dG of each mixture's last compound is that variable times DG_UNIT."""

    x: Floats
    temperature_k: Floats
    tunable: Tunable
    solids: SolidPhases
    compound_variable: Integers | None = None  # (m,)

    def solids_at(self, theta: Floats) -> SolidPhases:
        if self.compound_variable is None:
            return self.solids
        formation = self.solids.formation.copy()
        formation[self.solids.mixture, -1] = DG_UNIT * theta[self.compound_variable]
        return replace(self.solids, formation=formation)

    def residuals(self, theta: Floats) -> Residuals:
        batch = self.tunable.at(theta)
        at = saturation(batch, self.solids_at(theta), self.x)

        def derivatives() -> tuple[Floats, Integers]:
            # The first solid's drive stays 0, so T moves by the change in that drive over its slope.
            temperature_k = np.where(at.solid < 0, self.temperature_k, at.temperature_k)
            moved = replace(self.tunable, batch=replace(self.tunable.batch, temperature_k=temperature_k))
            change = at.composition[:, None] @ moved.ln_gamma_derivatives(theta, self.x[:, None])[:, 0]
            columns, counts = self.tunable.row_columns, self.solids.counts
            if self.compound_variable is not None:
                on_it = at.solid == counts.shape[2] + counts.shape[1] - 1
                own = -DG_UNIT / R * on_it / (temperature_k * counts[:, -1].sum(axis=1)[self.solids.mixture])
                change = np.concatenate([own[:, None, None], change], axis=2)
                columns = np.concatenate([self.compound_variable[:, None], columns], axis=1)
            return change * (temperature_k**2 / at.slope)[:, None, None], columns

        return Residuals((at.temperature_k - self.temperature_k)[:, None], derivatives)


@dataclass(frozen=True)
class LiquidusObjective(Objective):
    """For a refit of any activity model, alone or with other kinds. A system without melting data takes no part."""

    transition_k: float = 3.0

    kind: ClassVar[str] = "sle"
    typical_error: ClassVar[float] = 2.0

    def terms(
        self, space: ParameterSpace, systems: Sequence[System], settings: SolverSettings
    ) -> tuple[list[Term], list[Term]]:
        solids, terms = PaperSolids(systems), list[Term]()
        ready = {one: found for one in systems if isinstance(found := solids.of(one, space.model), Crystals)}
        if not ready:
            raise NotCovered(f"No system has melting data: {solids.of(systems[0], space.model)}")
        for points in by_size(ready):
            measured, weight = (points.column("x_I"), points.column("T_K")), self.weights_of(points, settings)
            phases = SolidPhases.joined([ready[system].phases for system in points.systems], points.system)
            terms.append(Liquidus(points.paper, weight, *measured, space.of_points(points), phases))
        return [], terms

    def usable(self, systems: Sequence[System]) -> list[System]:
        solids = PaperSolids(own := of_kind(systems, self.kind))
        return [system for system in own if not isinstance(solids.of(system), str)]

    def by_component(self, model: Model, systems: Sequence[System], start: ComponentModel) -> Model:
        """Its range reaches the melting points and the eutectics, where a binary's liquidus ends."""
        temperatures_k = list(model.fit.temperature_range_k or ())
        for system in (system for system in systems if len(system.materials) == 2):
            with suppress(NotCovered), collected():
                mix = mixture(system.materials, model)
                temperatures_k += [*(one.T_K for one in mix.invariants()), *(one.T_K for one in mix.melting if one.T_K)]
        span_k = [round(float(end(temperatures_k)), 2) for end in (min, max)]
        return with_record(model, model.fit.updated(temperature_range_k=span_k))

    def weights(self, system: System, settings: SolverSettings) -> Floats:
        verdicts = transitions(system, self.transition_k)
        return point_weights(system, verdicts, settings, _TYPICAL_UNCERTAINTY_K) * at_ambient_pressure(system)
