"""Monomer fractions. Only A-UNIFAC has them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product
from typing import cast

import numpy as np

from tieline.data.points import PointSet
from tieline.data.records import System, of_kind
from tieline.data.table import NUMBER, NUMBERS, OPTIONAL_NUMBER, Tables, merged, one_of
from tieline.data.tables import predictions_table
from tieline.errors import NotCovered
from tieline.figures import Figure, Trace
from tieline.fitting.cross_validation import Folds, Part
from tieline.fitting.engine import FitResult, fit
from tieline.fitting.provenance import provenance
from tieline.fitting.refit import validated_refit
from tieline.fitting.settings import Validated
from tieline.fitting.space import significant
from tieline.kinds.base import DataKind, Runs
from tieline.kinds.monomer_fraction.association import Bonds, MonomerObjective, monomer_fractions, own_bond
from tieline.kinds.monomer_fraction.spec import RMS, SPEC, MonomerSettings
from tieline.models.families.a_unifac import AUnifac
from tieline.models.parameter_file import from_document, to_document
from tieline.scoring.errors import models_for
from tieline.scoring.predictions import Predictions

PREDICTIONS = predictions_table(
    "monomer_fraction",
    {
        "status": one_of("ok", "not_covered"),
        "x": NUMBERS,
        "T_K": NUMBER,
        "fraction": NUMBER,
        "fraction_calc": OPTIONAL_NUMBER,
    },
)


def _why_not(model: AUnifac, system: System) -> str:
    try:
        own_bond(model, system)
    except NotCovered as error:
        return str(error)
    return ""


class MonomerFractions(DataKind[MonomerSettings, AUnifac]):
    spec = SPEC
    tables = (PREDICTIONS,)

    @property
    def refit_settings(self) -> Validated:
        return self.settings.refit

    def load(self, names: Iterable[str]) -> list[AUnifac]:
        found = []
        for model in models_for(self.papers, names):
            if not isinstance(model, AUnifac):
                raise NotCovered(f"{model.name} has no association term; start from a-unifac")
            found.append(model)
        return found

    def models(self) -> list[AUnifac]:
        return self.load([*self.settings.models, *self.settings.refit.models])

    def predict(self, models: Sequence[AUnifac], systems: Sequence[System]) -> Tables:
        found = []
        for model, system in product(models, systems):
            reason = _why_not(model, system)
            calculated = np.full(len(system), np.nan) if reason else monomer_fractions(model, system)
            columns = {"status": "not_covered" if reason else "ok", "reason": reason, "fraction": system.value}
            rows = Predictions(PREDICTIONS, PointSet.of([system]))
            found.append(
                rows.of(
                    model.name, model.fit, columns | {"fraction_calc": calculated}, {RMS: calculated - system.value}
                )
            )
        return merged(found)

    def refit(self, start: AUnifac, systems: Sequence[System], part: Part = (0, 1)) -> Tables:
        """One fit for all categories. Every fold moves what the full fit does."""
        settings, covered = (
            self.settings.refit,
            [one for one in of_kind(systems, SPEC.name) if not _why_not(start, one)],
        )
        bonds, folds = Bonds(start, covered), Folds(covered, settings.folds, self.seed)

        def fitter(training: list[System]) -> FitResult[AUnifac]:
            result = fit(bonds, training, [MonomerObjective()], settings, (), self.seed, folds.duplicates)
            changed = {
                key: significant(value) for key, value in bonds.values(result.stages[0].evaluation.theta).items()
            }
            # The residual pairs have their own range, which these data say nothing of.
            record = provenance(training).updated(temperature_range_k=None)
            model = from_document(to_document(start, changed, f"{start.name}-refit", record))
            return replace(result, model=cast(AUnifac, model))

        return validated_refit(start, fitter, folds, lambda model, own: self.predict([model], own), settings, part)

    def figures(self, system: System, runs: Runs) -> list[Figure]:
        by_temperature = np.ptp(system.x_I[:, 0]) == 0
        label, along = ("T / K", system.T_K) if by_temperature else (f"x({system.names[0]})", system.x_I[:, 0])
        traces = [Trace(along, run.columns["fraction_calc"], model=run.model) for run in runs[PREDICTIONS]]
        return [
            Figure(system.names[0], (label, "monomer fraction"), [Trace(along, system.value, name="measured"), *traces])
        ]


KIND = MonomerFractions
