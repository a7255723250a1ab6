"""Calculated against measured values of one quantity."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from tieline.report.figures import Figure, Trace


def parity_of(title: str, quantity: str, pairs: Mapping[str, tuple[Any, Any]], log: bool = False) -> Figure:
    """`pairs` has each model's measured and calculated values."""
    traces = [Trace(*pair, model=model) for model, pair in pairs.items()]
    measured = np.concatenate([[], *(one.x for one in traces)])
    ends = [np.nanmin(measured), np.nanmax(measured)] if traces else []
    axes = f"measured {quantity}", f"calculated {quantity}"
    return Figure(title, axes, [Trace(ends, ends, "dashed", name="equal"), *traces], (log, log))


def parity_figure(title: str, quantity: str, rows: pd.DataFrame, measured: str, calculated: str) -> Figure:
    """One trace for each `model` among `rows`."""
    return parity_of(
        title, quantity, {str(name): (own[measured], own[calculated]) for name, own in rows.groupby("model")}
    )
