"""Predict vapour-liquid points with some models, as tables."""

from collections.abc import Iterator, Sequence

import numpy as np

from tieline.data.table import Tables
from tieline.data.tables import ANY_MODEL
from tieline.equilibrium.ensemble import bounds, members, saturation_samples
from tieline.equilibrium.saturation import bubble_pressure, bubble_temperature
from tieline.equilibrium.vapour_status import NO_SOLUTION
from tieline.kinds.vle.curves import curves, gaps_in
from tieline.kinds.vle.measured import Measured
from tieline.kinds.vle.own_pressures import OwnPressures
from tieline.kinds.vle.spec import DP, DP_BAR, DT, DY, LN_GAMMA, SPLIT
from tieline.kinds.vle.tables import PREDICTIONS, VAPOUR_PRESSURES
from tieline.models.batch import Batch
from tieline.models.model import Model
from tieline.models.record import FitRecord
from tieline.scoring.coverage import Bounded, Ensemble, sampled
from tieline.scoring.predictions import Bound, Predictions

# A smaller fraction is printed with two digits at best, and gives no activity coefficient.
_SMALLEST_FRACTION = 1e-3


def unanswered(points: Measured) -> Tables:
    """The one row of each point that no model can answer."""
    if not len(left := points.take(points.status != "ok")):
        return {}
    columns = {"status": left.status, "reason": left.reason, "scored": False, "y": left.y, "y_calc": np.nan * left.x}
    nothing = dict.fromkeys(("T_calc_K", "P_calc_Pa", "y1_calc_at_P"), np.nan)
    return Predictions(PREDICTIONS, left).of(ANY_MODEL, FitRecord(), columns | nothing)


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
    head, ln_gamma = Predictions(PREDICTIONS, points), points.ln_gamma()
    ln_gamma[~(np.minimum(points.x, points.y) >= _SMALLEST_FRACTION)] = np.nan
    gaps = None if pressure_only else gaps_in(points)
    for model in models:
        if gaps:
            yield curves(model, gaps)
        own, n_liquids = Bound(model, points), np.zeros(len(points), dtype=int)
        t_k, p_pa, y1_at_p = np.full((3, len(points)), np.nan)
        y, model_ln_gamma = np.full((2, *points.x.shape), np.nan)
        if len(rows := own.rows):
            batch, vapours, x = own.batch(points.temperature_k), points.vapours_under(model).take(rows), points.x[rows]
            found = bubble_pressure(batch, vapours, x)
            p_pa[rows], y[rows], n_liquids[rows] = found.pressure_pa, found.y, found.n_liquids
            if not pressure_only:
                found = bubble_temperature(batch, vapours, x, points.pressure_pa[rows])
                t_k[rows], y1_at_p[rows], model_ln_gamma[rows] = found.temperature_k, found.y[:, 0], batch.ln_gamma(x)
                t_k[~points.sloped] = y1_at_p[~points.sloped] = np.nan
        code = np.where(own.reason != "", 3, np.minimum(n_liquids, 2))
        status = np.array(["no_solution", "ok", "split", "not_covered"], dtype=object)[code]
        reason = np.select([code == 3, code == 0], [own.reason, str(NO_SOLUTION)], points.reason)
        scored = points.scored & (code < 3)
        # A point without an answer counts as 100 % off, so that no model gains by failing. The logarithm makes twice
        # the pressure as bad as half of it, and keeps one mislabelled table from deciding a ranking.
        error_pa = np.where(code == 0, points.pressure_pa, p_pa - points.pressure_pa)
        errors = {DP: 100 * np.where(code == 0, 1.0, np.log(p_pa / points.pressure_pa))}
        if not pressure_only:
            errors |= {DP_BAR: error_pa / 1e5, DT: t_k - points.temperature_k, DY: y - points.y}
            errors |= {LN_GAMMA: model_ln_gamma - ln_gamma, SPLIT: 100.0 * (code == 2)}
        calculated = {"T_calc_K": t_k, "P_calc_Pa": p_pa, "y_calc": y, "y1_calc_at_P": y1_at_p}
        columns = {"status": status, "reason": reason, "scored": scored, "y": points.y}
        errors = {metric: np.where(scored, values.T, np.nan).T for metric, values in errors.items()}
        yield head.of(model.name, model.fit, columns | calculated, errors)


def intervals(model: Model, ensemble: Ensemble, points: Measured) -> Iterator[Bounded]:
    """In ln P, at the measured T and x."""
    if not len(points := sampled(points.take(points.scored))):
        return
    mixtures, rows = [one.materials for one in points.systems], (points.system, points.temperature_k)
    found = bubble_pressure(Batch.of(list(map(model.bind, mixtures)), *rows), points.vapours, points.x)
    samples = saturation_samples(
        lambda batch, vapours, repeated: bubble_pressure(batch, vapours, points.x[repeated]),
        members(list(map(ensemble, mixtures)), *rows),
        points.vapours,
        found,
    )
    low, high = np.log(bounds(samples.pressure_pa.reshape(-1, len(points)), found.pressure_pa))
    yield Bounded(points, low, np.where(found.n_liquids, np.log(points.pressure_pa), np.nan), high)
