"""Binaries' cloud temperatures. The tables of tie lines hold binodal points too, which their reader passes on."""

import numpy as np

from tieline.data.extract.rows import Extract
from tieline.data.records import Reading

TABLES = ("lle_binary_temp",)


def read(table: Extract) -> Reading:
    reading, left = Reading(), np.ones(len(table.row), dtype=bool)
    for basis in ("mole", "mass"):
        for phase in (1, 2):
            liquid = table.fractions(phase, basis)
            rows = left & ~np.isnan(liquid).all(axis=1)
            reading.add(table.reading(rows, "binodal", basis, first=liquid, value=table.numbers("T_K")))
            left &= ~rows
    reading.rejected += table.rejections(left, "the liquid is given as a molality", kind="binodal")
    return reading
