"""Activity coefficients at infinite dilution in the extract."""

from dataclasses import replace

import numpy as np

from tieline.arrays import Floats
from tieline.data.extract.rows import Extract
from tieline.data.records import Reading

TABLES = ("gamma_binary",)


def _in_liquid(table: Extract, column: str) -> Floats:
    first_is_liquid = (table.frame["phase_1"] == "Liquid").to_numpy()
    return np.where(first_is_liquid, table.numbers(f"{column}phase_1"), table.numbers(f"{column}phase_2"))


def read(table: Extract) -> Reading:
    reading, left = Reading(), np.ones(len(table.row), dtype=bool)
    for solute, solvent in ((1, 2), (2, 1)):
        gamma = _in_liquid(table, f"m{solute}_")
        dilute = np.zeros(len(left), dtype=bool)
        for fraction in ("Mole fraction", "Mass fraction"):
            dilute |= _in_liquid(table, f"{fraction} c{solute} ") == 0
            dilute |= _in_liquid(table, f"{fraction} c{solvent} ") == 1
        rows = left & dilute & ~np.isnan(gamma)
        own = table.reading(rows, "gamma_inf", "mole", value=gamma, first=np.tile([0.0, 1.0], (len(left), 1)))
        if solute == 2:
            own.blocks = [replace(block, materials=block.materials[::-1]) for block in own.blocks]
        reading.add(own)
        left &= ~rows
    reading.rejected += table.rejections(left, "an activity coefficient at a finite concentration", kind="gamma_inf")
    return reading
