"""Which components meet in the points of a system. A table may have a column that is 0 in some rows, or in all."""

from dataclasses import replace
from itertools import combinations, compress

import numpy as np

from tieline.data.records import System


def sub_mixtures(system: System) -> list[System]:
    """One for each set of materials that some point has. Only their `materials` have a meaning."""
    present = (system.x_I > 0) | (system.x_II > 0)
    present[:, 0] |= system.kind == "gamma_inf"  # its solute
    return [replace(system, materials=tuple(compress(system.materials, row))) for row in np.unique(present, axis=0)]


def unmet_pairs(system: System) -> str:
    """For the `surface` of a fit by component; empty if each pair of materials is in some point."""
    met = {pair for one in sub_mixtures(system) for pair in combinations(one.materials, 2)}
    unmet = [f"{pair[0].name} + {pair[1].name}" for pair in combinations(system.materials, 2) if pair not in met]
    return f"no point has {' or '.join(unmet)}, so no data fix those energies" if unmet else ""
