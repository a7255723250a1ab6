"""How far each measured liquid is from a model's binodal, and each cloud temperature from the model's."""

from collections.abc import Iterator, Sequence

import numpy as np

from tieline.arrays import Floats, Integers
from tieline.data.points import PointSet
from tieline.data.table import NUMBER, NUMBERS, OPTIONAL_NUMBER, Tables, one_of
from tieline.data.tables import predictions_table
from tieline.equilibrium.nearest_binodal import nearest_on_binodal, separation
from tieline.equilibrium.solution_temperatures import SEARCH_K, cloud_temperature
from tieline.kinds.binodal.curves import CURVES, curves
from tieline.kinds.binodal.spec import CLOUD_ERROR, DISTANCE, HIGHEST_PA, NO_GAP, NO_GAP_PCT
from tieline.models.model import Model
from tieline.scoring.predictions import Bound, Predictions

PREDICTIONS = predictions_table(
    "binodal",
    {"status": one_of("ok", "no_gap", "not_covered", "compressed"), "T_K": NUMBER}
    | dict.fromkeys(("w", "w_calc", "w_other_calc"), NUMBERS)
    | dict.fromkeys(("distance_pct", "T_cloud_K", "T_cloud_calc_K"), OPTIONAL_NUMBER),
)
_REASONS = {
    "no_gap": f"the model has no two liquids at this temperature, which counts as {NO_GAP_PCT:g} mass %",
    "compressed": f"P is above {HIGHEST_PA / 1e6:g} MPa, and the models know no pressure",
}
_NO_CLOUD = f"the model has no cloud point within {SEARCH_K:g} K, which counts as {SEARCH_K:g} K"


def curves_of(points: PointSet) -> Integers:
    """A number for each system and temperature."""
    return np.unique(points.system + 1j * points.column("T_K"), return_inverse=True)[1]


def molar_masses(points: PointSet) -> Floats:
    return np.array([system.molar_mass for system in points.systems])[points.system]


def predicted(models: Sequence[Model], points: PointSet) -> Iterator[Tables]:
    table, curve, molar_mass = Predictions(PREDICTIONS, points), curves_of(points), molar_masses(points)
    w, x, temperature_k, cloud_k = (points.column(name) for name in ("w_I", "x_I", "T_K", "value"))
    compressed = points.column("P_Pa") > HIGHEST_PA
    for model in models:
        bound, inside = Bound(model, points), np.zeros(len(w), dtype=bool)
        near, other, cloud_calc_k = np.full(w.shape, np.nan), np.full(w.shape, np.nan), np.full(len(w), np.nan)
        scored = (bound.reason == "") & ~compressed
        if len(rows := np.flatnonzero(scored)):
            batch = bound.batch(temperature_k).take(scored[bound.rows])
            found = nearest_on_binodal(batch, molar_mass[rows], w[rows], curve[rows])
            near[rows], other[rows], inside[rows] = found.w, found.w_other, found.inside
            clouds = np.flatnonzero(~np.isnan(cloud_k[rows]))
            cloud_calc_k[rows[clouds]] = cloud_temperature(batch.take(clouds), x[rows[clouds]], found.inside[clouds])
        no_gap = scored & np.isnan(near[:, 0])
        no_cloud = scored & ~np.isnan(cloud_k) & np.isnan(cloud_calc_k)
        distance_pct = np.where(no_gap, NO_GAP_PCT, np.where(inside, -100.0, 100.0) * separation(w, near))
        status = np.select([bound.reason != "", compressed, no_gap], ["not_covered", "compressed", "no_gap"], "ok")
        reason = np.where(no_cloud, _NO_CLOUD, bound.reason)
        for name, text in _REASONS.items():
            reason[status == name] = text
        columns = {"status": status, "reason": reason, "w": w, "w_calc": near, "w_other_calc": other}
        columns |= {"distance_pct": distance_pct, "T_cloud_K": cloud_k, "T_cloud_calc_K": cloud_calc_k}
        errors = {
            DISTANCE: distance_pct,
            CLOUD_ERROR: np.where(no_cloud, SEARCH_K, cloud_calc_k - cloud_k),
            NO_GAP: np.where(scored, 100.0 * no_gap, np.nan),
        }
        yield table.of(model.name, model.fit, columns, errors) | {CURVES: curves(model, points, near, other, scored)}
