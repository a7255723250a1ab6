"""Two columns exchanged down a whole table of tie lines, as far as the table itself shows it."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from tieline.arrays import Floats
from tieline.data.records import System
from tieline.quality.finding import Finding, about

_LEFT_BY_EXCHANGE = 0.3


def against_feeds(system: System) -> Iterator[Finding]:
    """A feed lies on its tie line, unless two columns of the feed or of a phase are exchanged."""
    fed = ~np.isnan(system.w_feed[:, 0])
    if fed.sum() < 3 or not 2 < len(system.materials) <= 8:
        return
    by_mass = system.basis[0] == "mass"
    names = ("w_I", "w_II", "w_feed") if by_mass else ("x_I", "x_II", "x_feed")
    printed = np.stack([getattr(system, name)[fed] for name in names])

    def distance(points: Floats) -> float:
        along, to_feed = points[1] - points[0], points[2] - points[0]
        place = ((along * to_feed).sum(axis=1) / (along**2).sum(axis=1)).clip(0, 1)
        return float(np.nan_to_num(np.linalg.norm(to_feed - place[:, None] * along, axis=1), nan=1.0).mean())

    if (before := distance(printed)) < 0.01:
        return
    tried = []
    for p in range(3):
        for i, j in combinations(range(len(system.materials)), 2):
            exchanged = printed.copy()
            exchanged[p][:, [i, j]] = printed[p][:, [j, i]]
            tried.append((distance(exchanged), p, i, j))
    after, p, i, j = min(tried)
    if after < _LEFT_BY_EXCHANGE * before:
        evidence = (
            f"the feeds lie {before:.3f} off their tie lines, but {after:.3f} with the columns of {system.names[i]} "
            f"and {system.names[j]} exchanged in {('phase I', 'phase II', 'the feed')[p]}"
        )
        yield about(system, "swapped_columns", evidence)


def against_edges(system: System, phases: Floats) -> Iterator[Finding]:
    """A tie line without the solute lacks the same component in both phases. `phases` are (m, 2, n), oriented."""
    zero = phases == 0
    # A column that is often 0 holds a trace below the limit of detection.
    lone = zero & (zero.sum(axis=0) <= len(system.isotherms())) & (phases.max(axis=0) > 0.05) & ~zero[:, ::-1]
    for row in np.flatnonzero(lone.any(axis=2).all(axis=1) & (len(system) >= 4))[:1]:
        first, second = (system.names[i] for i in lone[row].argmax(axis=1))
        evidence = (
            f"in row {system.row[row]} one phase has no {first} and the other no {second}, though both have them in "
            "other rows; with these two columns exchanged in one phase, it is the tie line without solute"
        )
        yield about(system, "swapped_columns", evidence, row)
