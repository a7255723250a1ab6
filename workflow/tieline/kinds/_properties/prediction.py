"""Predict measured densities and viscosities, and score the prediction."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from tieline.data.records import Paper, System
from tieline.data.storage import system_columns
from tieline.data.table import Tables, lists, repeated
from tieline.data.tables.common import ERRORS
from tieline.kinds._properties.quality import is_inferred
from tieline.kinds._properties.tables import PREDICTIONS, SCORES, VALUES
from tieline.properties.blend import AMBIENT_PA, Blend, Estimate
from tieline.properties.density import DensityModel
from tieline.properties.viscosity import estimate_viscosity
from tieline.scoring.errors import errors_frame, split_of, splits_of
from tieline.scoring.property_metrics import AARD, AMBIENT, COMPRESSED


def blend_of(system: System) -> Blend:
    """Raises NotCovered, naming a component that is no ester."""
    return Blend.of(system.materials, system.x_I, system.T_K, system.P_Pa)


def _estimated(system: System, method: Callable[[Blend], Estimate]) -> Estimate:
    return Estimate.attempted(lambda: method(blend_of(system)), len(system))


def density_split(model: DensityModel, paper: Paper) -> str:
    return split_of(model, paper)


def _predict(name: str, method: Callable[[Blend], Estimate], systems: Sequence[System], splits: list[str]) -> Tables:
    """Inferred values are predicted too, but take no part in `system_errors`."""
    if not systems:
        return {}
    kind, counts = systems[0].kind, [len(system) for system in systems]
    estimates = [_estimated(system, method) for system in systems]
    given = {key: np.concatenate([getattr(one, key) for one in systems]) for key in ("point", "T_K", "P_Pa", "row")}
    measured = np.concatenate([one.value for one in systems])
    calculated = np.concatenate([one.values for one in estimates])
    reasons = [text for one in estimates for text in one.reasons]
    inferred = np.repeat(list(map(is_inferred, systems)), counts)
    status = np.where(np.isnan(calculated), "not_covered", np.where(list(map(bool, reasons)), "extrapolated", "ok"))
    texts: dict[str, Any] = {"status": status, "reason": reasons, "file": np.concatenate([one.file for one in systems])}
    frame = pd.DataFrame(system_columns(systems) | given | {key: repeated(one, 1) for key, one in texts.items()})
    frame = frame.assign(
        model=name, split=repeated(splits, counts), inferred=inferred, x=lists([one.x_I for one in systems])
    )
    frame[VALUES[kind][0]], frame[VALUES[kind][1]] = measured, calculated
    error, compressed = np.where(inferred, np.nan, 100 * (calculated / measured - 1)), given["P_Pa"] > AMBIENT_PA
    by_metric = {
        AMBIENT: np.where(compressed, np.nan, error),
        COMPRESSED: np.where(compressed, error, np.nan),
        AARD: error,
    }
    errors = ERRORS.joined(errors_frame(systems, name, splits, *one) for one in by_metric.items())
    return {PREDICTIONS[kind]: frame, ERRORS: errors}


def predict_density(model: DensityModel, systems: Sequence[System], as_thesis: bool = False) -> Tables:
    splits = splits_of(model, (system.paper for system in systems))
    return _predict(model.name, lambda blend: model.estimate(blend, as_thesis), systems, splits)


def predict_viscosity(model: str, systems: Sequence[System], as_thesis: bool = False) -> Tables:
    return _predict(
        model, lambda blend: estimate_viscosity(blend, model, None, as_thesis), systems, ["all"] * len(systems)
    )


def scores(kind: str, predictions: pd.DataFrame) -> pd.DataFrame:
    measured, calculated = VALUES[kind]
    own = predictions.dropna(subset=calculated)
    own = own.assign(error=100 * (own[calculated] / own[measured] - 1).abs(), compressed=own["P_Pa"] > AMBIENT_PA)
    rows = []
    for key, group in own.groupby(list(SCORES[kind].order)):
        ambient, compressed = group["error"][~group["compressed"]], group["error"][group["compressed"]]
        means = group["error"].mean(), len(ambient), ambient.mean(), compressed.mean()
        rows.append((*key, group["paper"].nunique(), len(group), *means))
    return SCORES[kind].frame(rows)
