"""pandas and Arrow, imported when they are first used. That takes half a second, and many commands open no table."""

from importlib import import_module
from typing import TYPE_CHECKING, Any


class _Module:
    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, attribute: str) -> Any:
        setattr(self, attribute, found := getattr(import_module(self._name), attribute))
        return found


if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa
    import pyarrow.compute as pc
    import pyarrow.dataset as ds
    import pyarrow.parquet as pq
else:
    pd, pa = map(_Module, ("pandas", "pyarrow"))
    pc, ds, pq = map(_Module, ("pyarrow.compute", "pyarrow.dataset", "pyarrow.parquet"))

__all__ = ["ds", "pa", "pc", "pd", "pq"]
