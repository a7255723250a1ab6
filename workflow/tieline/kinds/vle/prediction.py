"""Predict vapour-liquid points and infinite dilution with some models, as tables."""

import warnings
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from tieline.data.records import Floats, System
from tieline.data.table import Tables, lists, merged
from tieline.data.tables.common import ERRORS
from tieline.equilibrium.saturation import bubble_pressure, bubble_temperature
from tieline.errors import OutOfRangeWarning
from tieline.kinds.vle.measured import Measured
from tieline.kinds.vle.own_pressures import OwnPressures
from tieline.kinds.vle.tables import ANY_MODEL, DILUTE_PREDICTIONS, PREDICTIONS, VAPOUR_PRESSURES
from tieline.models.batch import Batch
from tieline.models.model import Binding, Integers, Model
from tieline.scoring import vle_metrics as metrics
from tieline.scoring.coverage import binding_of
from tieline.scoring.errors import errors_frame, splits_of
from tieline.scoring.metrics import Metric

_NO_SOLUTION = "no vapour is in equilibrium with a stable liquid there"
# A smaller fraction is printed with two digits at best, and gives no activity coefficient.
_SMALLEST_FRACTION = 1e-3


def _texts(values: Any, of_row: Any) -> pd.Series:
    return pa.array(values, pa.string()).take(of_row).to_pandas()


def _head(systems: Sequence[System], of_row: Integers, index: Integers) -> pd.DataFrame:
    """The columns that say which point a row is."""
    rows = np.cumsum([0, *map(len, systems)])[of_row] + index
    texts = {"paper": [s.paper.name for s in systems], "system": [s.name for s in systems]}
    columns: dict[str, Any] = {name: _texts(values, of_row) for name, values in texts.items()}
    columns["category"] = _texts([system.category for system in systems], of_row)
    columns["fatty"] = np.array([system.fatty for system in systems])[of_row]
    columns["file"] = _texts(np.concatenate([system.file for system in systems]), rows)
    numbers = {name: np.concatenate([getattr(s, name) for s in systems])[rows] for name in ("point", "row", "T_K")}
    return pd.DataFrame(columns | numbers)


class _Bound:
    """One model on the rows of some systems."""

    def __init__(self, model: Model, systems: Sequence[System], of_row: Integers) -> None:
        known: dict[Any, Binding | str] = {}
        bindings, used = list[Binding](), np.unique(of_row)
        position, reasons = np.full(len(systems), -1), np.full(len(systems), "", dtype=object)
        for s in used.tolist():
            mixture = systems[s].materials
            if mixture not in known:
                known[mixture] = bound(model, systems[s])
            if isinstance(found := known[mixture], Binding):
                position[s] = len(bindings)
                bindings.append(found)
            else:
                reasons[s] = found
        self.model, self.systems, self.of_row = model, systems, of_row
        self.splits = splits_of(model, (system.paper for system in systems))
        self.rows, self.reason = np.flatnonzero(position[of_row] >= 0), reasons[of_row]
        self._bindings, self._mixture = bindings, position[of_row][self.rows]

    def batch(self, temperature_k: Floats) -> Batch:
        """Of the covered rows."""
        return Batch.of(self._bindings, self._mixture, temperature_k[self.rows])

    def columns(self, status: Any, reason: Any) -> dict[str, Any]:
        every = np.arange(len(self.of_row))
        texts = {"split": _texts(self.splits, self.of_row), "status": _texts(status, every)}
        return texts | {"model": self.model.name, "reason": _texts(reason, every)}

    def errors(self, index: Integers, counted: Any, by_metric: dict[Metric, Floats]) -> pd.DataFrame:
        """`by_metric` has an entry for each row, and `counted` marks those that judge the model."""
        used, of_row = np.unique(self.of_row[counted], return_inverse=True)
        systems, splits = [self.systems[s] for s in used], [self.splits[s] for s in used]
        starts, frames = np.cumsum([0, *map(len, systems)]), []
        for metric, values in by_metric.items() if systems else ():
            of_points = np.full((starts[-1], *values.shape[1:]), np.nan)
            of_points[starts[of_row] + index[counted]] = values[counted]
            frames.append(errors_frame(systems, self.model.name, splits, metric, of_points))
        return ERRORS.joined(frames)


def bound(model: Model, system: System) -> Binding | str:
    """The binding, or the reason that there is none."""
    with warnings.catch_warnings(action="ignore", category=OutOfRangeWarning):
        return binding_of(model, system.materials)


def _measured_columns(points: Measured) -> pd.DataFrame:
    head = _head(points.systems, points.system, points.index)
    return head.assign(P_Pa=points.pressure_pa, x=lists([points.x]), y=lists([points.y]))


def unanswered(points: Measured) -> Tables:
    """The one row of each point that no model can answer."""
    if not len(left := points.take(points.status != "ok")):
        return {}
    every, nothing = np.arange(len(left)), lists([np.full(left.x.shape, np.nan)])
    texts = {"status": _texts(left.status, every), "reason": _texts(left.reason, every)}
    frame = _measured_columns(left).assign(model=ANY_MODEL, split="all", scored=False, **texts)
    return {PREDICTIONS: frame.assign(T_calc_K=np.nan, P_calc_Pa=np.nan, y_calc=nothing, y1_calc_at_P=np.nan)}


def sources(points: Measured, own: OwnPressures) -> Tables:
    beyond_k = np.zeros(points.vapours.constants.shape[:2])
    np.maximum.at(beyond_k, points.system, points.vapours.beyond_k(points.temperature_k))
    rows = [
        (system.paper.name, system.name, one.name, one.curve.source, n_own, beyond if one.curve.known else np.nan)
        for system, of_system in zip(points.systems, beyond_k, strict=True)
        for one, n_own, beyond in zip(own.of(system).volatilities, own.of(system).n_own, of_system, strict=True)
    ]
    return {VAPOUR_PRESSURES: VAPOUR_PRESSURES.frame(rows)}


def predict(models: Sequence[Model], points: Measured, pressure_only: bool = False) -> Iterator[Tables]:
    """For the points that can be answered: P and y at the measured T and x, and T at the measured P and x."""
    if not len(points := points.take(points.status == "ok")):
        return
    head, ln_gamma = _measured_columns(points), points.ln_gamma()
    ln_gamma[~(np.minimum(points.x, points.y) >= _SMALLEST_FRACTION)] = np.nan
    for model in models:
        own, n_liquids = _Bound(model, points.systems, points.system), np.zeros(len(points), dtype=int)
        t_k, p_pa, y1_at_p = np.full((3, len(points)), np.nan)
        y, model_ln_gamma = np.full((2, *points.x.shape), np.nan)
        if len(rows := own.rows):
            batch, vapours, x = own.batch(points.temperature_k), points.vapours.take(rows), points.x[rows]
            found = bubble_pressure(batch, vapours, x)
            p_pa[rows], y[rows], n_liquids[rows] = found.pressure_pa, found.y, found.n_liquids
            if not pressure_only:
                found = bubble_temperature(batch, vapours, x, points.pressure_pa[rows])
                t_k[rows], y1_at_p[rows], model_ln_gamma[rows] = found.temperature_k, found.y[:, 0], batch.ln_gamma(x)
                t_k[~points.sloped] = y1_at_p[~points.sloped] = np.nan
        code = np.where(own.reason != "", 3, np.minimum(n_liquids, 2))
        status = np.array(["no_solution", "ok", "split", "not_covered"], dtype=object)[code]
        reason = np.select([code == 3, code == 0], [own.reason, _NO_SOLUTION], points.reason)
        scored = points.scored & (code < 3)
        # A point without an answer counts as 100 % off, so that no model gains by failing. The logarithm makes twice
        # the pressure as bad as half of it, and keeps one mislabelled table from deciding a ranking.
        error_pa = np.where(code == 0, points.pressure_pa, p_pa - points.pressure_pa)
        errors = {metrics.DP: 100 * np.where(code == 0, 1.0, np.log(p_pa / points.pressure_pa))}
        if not pressure_only:
            errors |= {metrics.DP_BAR: error_pa / 1e5, metrics.DT: t_k - points.temperature_k, metrics.DY: y - points.y}
            errors |= {metrics.LN_GAMMA: model_ln_gamma - ln_gamma, metrics.SPLIT: 100.0 * (code == 2)}
        calculated = {"T_calc_K": t_k, "P_calc_Pa": p_pa, "y_calc": lists([y]), "y1_calc_at_P": y1_at_p}
        frame = head.assign(**own.columns(status, reason), **calculated, scored=scored)
        yield {PREDICTIONS: frame, ERRORS: own.errors(points.index, scored, errors)}


def _predict_dilute(models: Sequence[Model], systems: Sequence[System]) -> Iterator[Tables]:
    of_row = np.repeat(np.arange(len(systems)), [len(system) for system in systems])
    index = np.arange(len(of_row)) - np.searchsorted(of_row, of_row)
    x, measured = np.concatenate([s.x_I for s in systems]), np.log(np.concatenate([s.value for s in systems]))
    head = _head(systems, of_row, index).assign(ln_gamma=measured)
    if not models:
        why = "no model covers a salt or an ionic liquid"
        frame = head.assign(model=ANY_MODEL, split="all", status="not_covered", reason=why, ln_gamma_calc=np.nan)
        yield {DILUTE_PREDICTIONS: frame}
    for model in models:
        own, calculated = _Bound(model, systems, of_row), np.full(len(of_row), np.nan)
        if len(own.rows):
            calculated[own.rows] = own.batch(head["T_K"].to_numpy()).ln_gamma(x[own.rows])[:, 0]
        answered = np.isfinite(calculated)
        calculated[~answered] = np.nan
        status = np.select([answered, own.reason != ""], ["ok", "not_covered"], "no_solution")
        reason = np.where(status == "no_solution", "the model is not finite there", own.reason)
        yield {
            DILUTE_PREDICTIONS: head.assign(**own.columns(status, reason), ln_gamma_calc=calculated),
            ERRORS: own.errors(index, answered, {metrics.LN_GAMMA_INF: calculated - measured}),
        }


def predict_dilute(models: Sequence[Model], systems: Sequence[System]) -> Tables:
    """ln gamma of each system's first component at infinite dilution."""
    groups = defaultdict(list)
    for system in systems:
        ionic = any("ionic" in material.classes for material in system.materials)
        answered = not ionic or any(isinstance(bound(model, system), Binding) for model in models)
        groups[len(system.materials), answered].append(system)
    return merged(
        tables
        for (_, answered), group in groups.items()
        for tables in _predict_dilute(models if answered else (), group)
    )
