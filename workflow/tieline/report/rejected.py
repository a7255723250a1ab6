"""The rejected rows by their reason. An archive may have millions, so they are never all in memory."""

from __future__ import annotations

from typing import Any

import numpy as np

from tieline.data.merging import merged_chunks
from tieline.data.table import Folders
from tieline.data.tables import REJECTED
from tieline.lazy import pd

_ALIKE = ["paper", "file", "cause", "reason"]
_ROWS_AT_ONCE = 100_000


def _spans(rows: Any) -> list[int]:
    """The first and last of each run of rising numbers, one after another. 0 stands for a whole file."""
    rows = np.sort(rows)
    breaks = np.flatnonzero(np.diff(rows) != 1)
    return np.column_stack([rows[np.append(0, breaks + 1)], rows[np.append(breaks, -1)]]).ravel().tolist()


def by_reason(results: Folders) -> pd.DataFrame:
    """For each paper, file, cause and reason: `n_rows`, and their numbers as `spans`."""
    found = []
    for chunk in merged_chunks(REJECTED, results.files(REJECTED), _ROWS_AT_ONCE):
        rows = chunk["row"].fill_null(0).to_numpy()
        groups: Any = chunk.select(_ALIKE).to_pandas().groupby(_ALIKE).indices
        found += [(*alike, len(own), _spans(rows[own])) for alike, own in groups.items()]
    return pd.DataFrame(found, columns=[*_ALIKE, "n_rows", "spans"]).astype({"n_rows": int})
