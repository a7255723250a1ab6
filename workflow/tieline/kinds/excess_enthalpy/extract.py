"""Excess enthalpies of binaries and ternaries."""

import numpy as np

from tieline.data.extract.rows import Extract
from tieline.data.limits import TEMPERATURE_LIMITS_K
from tieline.data.records import Reading

TABLES = ("e_h_binary", "e_h_ternary")


def read(table: Extract) -> Reading:
    phases = table.frame.reindex(columns=["phase_1", "phase_2"]).astype(object).fillna("").to_numpy(dtype=str)
    under_vapour = (phases == ["Gas", "Liquid"]).all(axis=1)
    x = np.where(under_vapour[:, None], table.fractions(2, "mole"), table.fractions(1, "mole"))
    unusable = {
        "not the excess enthalpy of one liquid": ~under_vapour & (phases != ["Liquid", ""]).any(axis=1),
        "the enthalpy or the composition refers to a solvent": table.solvent_basis,
        "the liquid is not given in mole fractions": np.isnan(x).sum(axis=1) > 1,
        f"T is above {TEMPERATURE_LIMITS_K[1]:g} K": table.numbers("T_K") > TEMPERATURE_LIMITS_K[1],
    }
    reading, left = Reading(), np.ones(len(x), dtype=bool)
    for reason, rows in unusable.items():
        reading.rejected += table.rejections(left & rows, reason, kind="excess_enthalpy")
        left &= ~rows
    reading.add(table.reading(left, "excess_enthalpy", "mole", first=x, value=1e3 * table.numbers("e_h")))
    return reading
