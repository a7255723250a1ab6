"""tieline.search"""

from __future__ import annotations

from os import PathLike
from pathlib import Path

from tieline.data.search import search_tables
from tieline.data.tables import SYSTEMS
from tieline.errors import InputError
from tieline.lazy import pd
from tieline.pipeline.workspace import results_of


def search(
    *terms: str, exact: bool = False, kind: str | None = None, directory: str | PathLike[str] = "."
) -> pd.DataFrame:
    """The measured systems of a workspace that have all these compounds, and with `exact` no other.

    A term is any name that tieline resolves, several as in "ethanol + water", an oil's name, a paper's name or a DOI.
    """
    if not SYSTEMS.path(tables := results_of(Path(directory)) / "tables").exists():
        raise InputError(f"{Path(directory).resolve()} has no results. Run `tieline run` there, or name a workspace.")
    return search_tables(tables, terms, exact, kind)
