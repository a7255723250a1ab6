"""Slips in data that come as series of rows: bubble points, liquidus lines, densities, viscosities, gamma_inf."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from tieline.data.columns import measured_columns
from tieline.data.records import Floats, System
from tieline.quality.finding import Finding, about, about_point

_RUN = 6
_JUMP = 1.5
_LEAST_VOLATILITY = 0.05  # |y - x| at which the direction is beyond doubt


def _monotonic(rows: Floats) -> Any:
    steps = np.diff(rows, axis=0)
    return (steps > 0).all(axis=0) | (steps < 0).all(axis=0)


def _slipped_decimals(system: System) -> Iterator[Finding]:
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


def _swapped_phases(system: System) -> Iterator[Finding]:
    """Konovalov's rule: the vapour is richer in the component that raises the pressure or lowers the boiling point."""
    x, y = system.x_I[:, 0], system.x_II[:, 0]
    rows = np.flatnonzero(~np.isnan(y))
    dx, dt, dp = (np.diff(values[rows]) for values in (x, system.T_K, np.log(system.P_Pa)))
    rise = np.where(np.abs(dt) < 0.05, dp * (np.abs(dp) > 0.01), -dt * (np.abs(dp) < 0.002) * (np.abs(dt) > 0.3))
    excess = (y - x)[rows]
    clear = (np.minimum(np.abs(excess[1:]), np.abs(excess[:-1])) > _LEAST_VOLATILITY) & (np.abs(dx) > 0.005)
    votes = np.sign(rise * dx * excess[1:])[clear & (excess[1:] * excess[:-1] > 0) & (rise != 0)]
    if len(votes) >= 3 and (votes < 0).mean() > 0.8:
        evidence = (
            f"in {(votes < 0).sum()} of {len(votes)} steps the vapour is poorer in the component that makes the liquid "
            "more volatile; x and y, or the two components of one of them, seem exchanged"
        )
        yield about(system, "swapped_phases", evidence)


def findings(system: System) -> list[Finding]:
    if len(system) < 4:
        return []
    is_binary_vle = system.kind == "vle" and len(system.materials) == 2
    return [*_slipped_decimals(system), *(_swapped_phases(system) if is_binary_vle else ())]
