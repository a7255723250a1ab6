"""Numbers that are off by a factor: slipped decimal points in a series of rows, and pressures in another unit."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.data.boiling import cannot_boil
from tieline.data.columns import measured_columns
from tieline.data.kinds import specs
from tieline.data.records import System
from tieline.quality.finding import Finding, about, about_point

_RUN = 6
_JUMP = 1.5


def _monotonic(rows: Floats) -> Any:
    steps = np.diff(rows, axis=0)
    return (steps > 0).all(axis=0) | (steps < 0).all(axis=0)


def slipped_decimals(system: System) -> Iterator[Finding]:
    yield from _out_of_line(system)
    # A pure compound's own measurements may well be better than the handbook's curve.
    if specs()[system.kind].has_vapour and len(system.materials) > 1:
        rows, evidence = cannot_boil(system.materials, system.T_K, system.P_Pa)
        if evidence:
            yield about(system, "cannot_boil", f"{evidence} ({rows.sum()} of {len(rows)} points)", rows.argmax())


def _out_of_line(system: System) -> Iterator[Finding]:
    """A value whose tenfold or tenth would continue a steady run of rows. Tables in no order have no such runs."""
    table = np.column_stack([system.P_Pa, system.value, system.x_I, system.x_II, system.w_I])
    ratios = table[1:-1] / table[:-2], table[1:-1] / table[2:]
    if not ((np.minimum(*ratios) > 3) | (np.maximum(*ratios) < 1 / 3)).any():
        return
    columns = measured_columns(system)
    table = np.column_stack(list(columns.values()))
    midway, close = np.sqrt(table[:-2] * table[2:]), np.abs(np.log(table[:-2] / table[2:])) < np.log(4)
    # A row in which another quantity jumps too is a real one out of order. A phase's fractions are one quantity.
    jumps = (table[1:-1] > _JUMP * np.maximum(table[:-2], table[2:])) | (
        _JUMP * table[1:-1] < np.minimum(table[:-2], table[2:])
    )
    quantity = np.array([header.partition("(")[0] for header in columns])
    for factor in (10.0, 0.1):
        for above, k in np.argwhere(close & (np.abs(np.log(table[1:-1] * factor / midway)) < np.log(1.5))):
            i, start = above + 1, max(min(above - 2, len(table) - _RUN), 0)
            run = table[start : start + _RUN].copy()
            others_run_on = _monotonic(run).any() and not (jumps[above] & (quantity != quantity[k])).any()
            run[i - start, k] *= factor
            if others_run_on and _monotonic(run)[k]:
                evidence = (
                    f"{list(columns)[k]} = {table[i, k]:.6g} stands between {table[i - 1, k]:.6g} and "
                    f"{table[i + 1, k]:.6g}, where {table[i, k] * factor:.6g} would be in line"
                )
                yield about_point(system, i, "slipped_decimal", evidence)
