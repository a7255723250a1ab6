"""A model's answers beside the measured points, as the rows of `<kind>_predictions` and `system_errors`."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.compounds.materials import Material
from tieline.data.kinds import Metric
from tieline.data.points import PointSet
from tieline.data.storage import system_columns
from tieline.data.table import NUMBERS, Table, Tables, lists
from tieline.data.tables import ERRORS
from tieline.diagnostics import collected
from tieline.equilibrium.workspace import MAX_COMPONENTS
from tieline.errors import NotCovered
from tieline.lazy import pa, pd
from tieline.models.batch import Batch
from tieline.models.model import Binding, Model
from tieline.models.record import FitRecord
from tieline.scoring.errors import errors_frame, splits_of


def binding_of(model: Model, mixture: Sequence[Material]) -> Binding | str:
    """Bind the model to the components, or say why it does not cover them."""
    if len(mixture) > MAX_COMPONENTS:
        return f"it expands to {len(mixture)} components, and the limit is {MAX_COMPONENTS}"
    try:
        return model.bind(mixture)
    except NotCovered as error:
        return str(error)


class Bound:
    """One activity model on some points: `rows` are those that it covers, and `reason` says why it lacks another."""

    def __init__(self, model: Model, points: PointSet) -> None:
        with collected():  # of a set's extrapolations, which are for one who asks about a mixture
            mixtures = dict.fromkeys(points.systems[s].materials for s in np.unique(points.system))
            known = {mixture: binding_of(model, mixture) for mixture in mixtures}
        found = [known.get(system.materials, "") for system in points.systems]
        is_bound = np.array([isinstance(one, Binding) for one in found])
        self.rows = np.flatnonzero(is_bound[points.system])
        self.reason = np.array([one if isinstance(one, str) else "" for one in found], dtype=object)[points.system]
        self._bindings = [one for one in found if isinstance(one, Binding)]
        self._mixture = (np.cumsum(is_bound) - 1)[points.system[self.rows]]

    def batch(self, temperature_k: Floats) -> Batch:
        """Of the covered rows, from the temperatures of all."""
        return Batch.of(self._bindings, self._mixture, temperature_k[self.rows])


class Predictions:
    """Fills in what says which point a row is, as far as the table has those columns.

    Those are paper, system, category, fatty, model, split, point or tie_line, file, row, T_K, P_Pa and x.
    """

    def __init__(self, table: Table, points: PointSet, rows_per_point: int = 1) -> None:
        self.table, self.points = table, points
        self._point = np.repeat(np.arange(len(points)), rows_per_point)
        head = system_columns(points.systems, 1)
        head = {name: pd.Series(values).take(points.system[self._point]).array for name, values in head.items()}
        if "x" in table.columns:
            head["x"] = lists([one.x_I for one in points.systems]).take(points.rows[self._point]).array
        own = {name: name for name in ("point", "file", "row", "T_K", "P_Pa")} | {"tie_line": "point"}
        given = {name: points.column(source) for name, source in own.items() if name in table.columns}
        self._head = pd.DataFrame(head | {name: self._column(name, values) for name, values in given.items()})

    def _column(self, name: str, values: Any) -> Any:
        column, values = self.table.columns[name], np.asarray(values)
        if column == NUMBERS:
            return lists([values]).array
        rows = (
            np.zeros_like(self._point)
            if not values.ndim
            else self._point
            if values.ndim == 1
            else np.arange(values.size)
        )
        if column.holds == "string":
            return pa.array(values.ravel(), pa.string()).take(rows).to_pandas().array
        return values.ravel()[rows]

    def of(
        self,
        model: str,
        splits: FitRecord | Sequence[str],
        columns: Mapping[str, Any],
        errors: Mapping[Metric, Floats] | None = None,
    ) -> Tables:
        """One model's rows.

        `splits` is the model's record, or each system's split. A column is one value, one a point, or (points, n).
        `errors` has those of each point, with NaN for one that does not judge the model.
        """
        points = self.points
        if isinstance(splits, FitRecord):
            splits = splits_of(splits, (system.paper for system in points.systems))
        given = {"model": model, "split": np.array(splits, dtype=object)[points.system], **columns}
        rows = self._head.assign(**{name: self._column(name, values) for name, values in given.items()})
        scored = (errors_frame(points, model, splits, *one) for one in (errors or {}).items())
        return {self.table: rows, ERRORS: ERRORS.joined(scored)}
