"""Bubble points, and pure compounds' vapour pressures."""

from typing import Any

import numpy as np

from tieline.data.extract.rows import Extract
from tieline.data.records import Reading

TABLES = ("vp_binary", "vle_binary", "vp_ternary", "vle_ternary", "vp_pure")
_VAPOUR, _LIQUID = 1, 2


def read(table: Extract) -> Reading:
    if table.name == "vp_pure":
        pure = np.ones((len(table.row), 1))
        return table.reading(slice(None), "vle", "mole", P_Pa=1e3 * table.numbers("VP_kPa"), first=pure)
    # In a binary the solvent is the other component, so a plain fraction means the same either way.
    usable = ~table.solvent_basis | (table.n_components == 2)
    reading = Reading(rejected=table.rejections(~usable, "a composition refers to the solvent only", kind="vle"))
    no_total = usable & np.isnan(table.numbers("P_kPa"))
    reading.rejected += table.rejections(no_total, "the total pressure is not given", kind="vle")
    left = usable & ~no_total
    for basis in ("mole", "mass"):
        liquid, vapour = table.fractions(_LIQUID, basis), table.fractions(_VAPOUR, basis)
        has_liquid, has_vapour = (left & (np.isnan(phase).sum(axis=1) <= 1) for phase in (liquid, vapour))
        vapour[~has_vapour] = np.nan
        if table.n_components == 2:
            heads, tails = _pairs(table, has_liquid & ~has_vapour, has_vapour & ~has_liquid)
            vapour[heads], left[tails] = vapour[tails], False
        reading.add(table.reading(has_liquid, "vle", basis, first=liquid, second=vapour))
        left &= ~has_liquid
    reason = "the liquid is not given in mole or mass fractions: a dew point, a molality or a ratio"
    reading.rejected += table.rejections(left, reason, kind="vle")
    return reading


def _pairs(table: Extract, has_liquid: Any, has_vapour: Any) -> tuple[Any, Any]:
    """The rows that hold the two phases of one binary at one T and P. Either side of an azeotrope has such a pair,
    so a T and P that occurs twice stays unpaired.
    """
    keys = table.frame[[*table.identity_columns, "T_K", "P_kPa"]].reset_index(drop=True)
    liquids, vapours = (keys[rows].drop_duplicates(keep=False).reset_index() for rows in (has_liquid, has_vapour))
    paired = liquids.merge(vapours, on=list(keys))
    return paired["index_x"].to_numpy(), paired["index_y"].to_numpy()
