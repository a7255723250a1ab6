"""Liquidus temperatures of binaries and ternaries."""

import numpy as np

from tieline.arrays import Floats
from tieline.data.extract.rows import Extract
from tieline.data.records import Reading
from tieline.kinds.sle.tables import HIGHEST_PA

TABLES = ("sle_binary", "sle_ternary")


def _on_solvent_basis(table: Extract, phase: int, x: Floats) -> Floats:
    """A solute's overall fraction and the make-up of its solvent fix a ternary. Anything else is left incomplete."""
    solvent = np.column_stack([table.numbers(f"Solvent: Mole fraction c{i} phase_{phase}") for i in (1, 2, 3)])
    solute, named = ~np.isnan(x), ~np.isnan(solvent)
    fixed = (solute.sum(axis=1) == 1) & (named.sum(axis=1) == 1) & ~(solute & named).any(axis=1)
    shares = np.where(named, solvent, 1 - np.nansum(solvent, axis=1, keepdims=True))
    return np.where(fixed[:, None] & ~solute, shares * (1 - np.nansum(x, axis=1, keepdims=True)), x)


def read(table: Extract) -> Reading:
    first, second = (table.frame[f"phase_{phase}"].to_numpy(dtype=str) for phase in (1, 2))
    left = (second == "Liquid") & np.char.startswith(first, "Crystal")
    reason = "not the liquidus of one liquid and a stable crystal"
    reading = Reading(rejected=table.rejections(~left, reason, kind="sle"))
    compressed = left & (table.numbers("P_kPa") > HIGHEST_PA / 1e3)
    reading.rejected += table.rejections(compressed, "a liquidus above 1 MPa", kind="sle")
    left &= ~compressed
    for basis in ("mole", "mass"):
        x = table.fractions(2, basis)
        x = _on_solvent_basis(table, 2, x) if basis == "mole" and table.n_components == 3 else x
        rows = left & (np.isnan(x).sum(axis=1) <= 1)
        reading.add(table.reading(rows, "sle", basis, first=x))
        left &= ~rows
    reason = "the liquid's composition is not given, is a molality or a ratio, or refers to the solvent only"
    reading.rejected += table.rejections(left, reason, kind="sle")
    return reading
