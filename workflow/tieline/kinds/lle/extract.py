"""Ternary tie lines and binary mutual solubilities. A row with only one liquid is a binodal point."""

import numpy as np

from tieline.data.extract.rows import Extract
from tieline.data.records import Reading

TABLES = ("lle_ternary", "lle_mass_ternary", "lle_binary")


def read(table: Extract) -> Reading:
    basis = "mass" if "mass" in table.name else "mole"
    first, second = table.fractions(1, basis), table.fractions(2, basis)
    usable = ~table.solvent_basis
    given = [usable & (np.isnan(phase).sum(axis=1) <= 1) for phase in (first, second)]
    joined = np.zeros(len(first), dtype=bool)
    if table.n_components == 2:
        heads, tails = _pairs(table, given[0] & ~given[1], given[1] & ~given[0])
        second[heads], given[1][heads], joined[tails] = second[tails], True, True
    complete = given[0] & given[1]
    reading = table.reading(complete, "lle", basis, first=first, second=second)
    alone = (given[0] ^ given[1]) & ~joined
    reading.add(table.reading(alone, "binodal", basis, first=np.where(given[0][:, None], first, second)))
    reading.rejected += table.rejections(usable & ~given[0] & ~given[1], "neither liquid is given in full", kind="lle")
    reading.rejected += table.rejections(~usable, "a composition refers to the solvent only", kind="lle")
    return reading


def _pairs(table: Extract, has_first: np.ndarray, has_second: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows that hold the two phases of one binary at one T and P. Repeated measurements pair in their order."""
    keys = table.frame[[*table.identity_columns, "T_K", "P_kPa", "phase_1", "phase_2"]].reset_index(drop=True)
    sides = []
    for rows in (has_first, has_second):
        side = keys[rows]
        sides.append(side.assign(repeat=side.groupby(list(keys), dropna=False).cumcount()).reset_index())
    paired = sides[0].merge(sides[1], on=[*keys, "repeat"])
    return paired["index_x"].to_numpy(), paired["index_y"].to_numpy()
