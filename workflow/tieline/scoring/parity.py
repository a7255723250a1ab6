"""Calculated against measured values of one quantity."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from tieline.data.table import Folders, Table, among
from tieline.data.tables import ERRORS
from tieline.figures import Figure, Trace
from tieline.files import text_sha256
from tieline.lazy import pc, pd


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


def sample_of_papers(results: Folders, kind: str, n_systems: int = 200) -> list[str]:
    """Scored papers in the order of their hashes, so that one more paper hardly changes the sample."""
    systems = results.read(ERRORS, pc.field("kind") == kind, []).drop_duplicates(["paper", "system"])
    counts = systems["paper"].value_counts()
    counts = counts[sorted(counts.index, key=lambda paper: text_sha256([paper]))]
    return counts.index[counts.cumsum() - counts < n_systems].tolist()


def sampled(results: Folders, kind: str, table: Table, where: Any, columns: Sequence[str], most: int) -> dict[str, Any]:
    """Each model's rows of some papers, at most about `most`, without its own fitted data."""
    where &= among("paper", sample_of_papers(results, kind, 100)) & (pc.field("split") != "fit")
    by_model = results.read(table, where, columns).groupby("model")
    return {str(model): rows[:: 1 + len(rows) // most] for model, rows in by_model}
