"""Faults planted in real tie lines, as a careless copy would leave them. Each function returns the systems to audit,
the faulty one first, or None if the system has no room for the fault."""

from dataclasses import replace

import numpy as np

from tieline.data.records import Paper, normalised
from tieline.quality.finding import as_printed

# A planted fault moves some fraction by at least this much; less is within the scatter of many papers.
VISIBLE = 0.02


def with_printed(system, phases, basis=None):
    basis = basis or system.basis[0]
    x = normalised(phases / system.molar_mass) if basis == "mass" else phases
    w = normalised(x * system.molar_mass)
    fractions = {"x_I": x[:, 0], "x_II": x[:, 1], "w_I": w[:, 0], "w_II": w[:, 1]}
    return replace(system, **fractions, basis=np.full(len(system), basis, dtype=object))


def longest_isotherm(system):
    return max(system.isotherms(), key=len)


def _other_paper(system):
    return replace(system, paper=Paper(f"copy of {system.paper.name}"))


def _one_of(system, random, candidates):
    """`candidates` are (row, its new phases)."""
    phases = as_printed(system)
    visible = [
        (row, line) for row, line in candidates if np.abs(line - phases[row]).max() >= VISIBLE and line.min() >= 0
    ]
    if not visible:
        return None
    row, line = visible[random.integers(len(visible))]
    phases[row] = line
    return [with_printed(system, phases)]


def repeated(system, random):
    """One isotherm, rounded to three decimals, with its rows and components in reverse."""
    copy = system.take(longest_isotherm(system)[::-1])
    phases = normalised(as_printed(copy)[:, :, ::-1].round(3))
    return [_other_paper(with_printed(replace(copy, materials=copy.materials[::-1]), phases)), system]


def disagreement(system, random):
    """Every other tie line of an isotherm goes to a second paper, with one phase 10 % of the way to the other."""
    rows = longest_isotherm(system)
    if len(rows) < 6:
        return None
    second = system.take(rows[1::2])
    w, p = np.stack([second.w_I, second.w_II], axis=1), random.integers(2)
    w[:, p] += 0.1 * (w[:, 1 - p] - w[:, p])
    return [_other_paper(with_printed(second, w, "mass")), system.take(rows[::2])]


def crossing(system, random):
    """Two tie lines, both of whose ends are at least 0.05 apart by mass, exchange their second phases."""
    rows, phases = longest_isotherm(system), as_printed(system)
    w = np.stack([system.w_I, system.w_II], axis=1)
    pairs = [(i, j) for i in rows for j in rows if i < j and np.abs(w[i] - w[j]).max(axis=1).min() >= 0.05]
    if not pairs:
        return None
    i, j = pairs[random.integers(len(pairs))]
    phases[[i, j], 1] = phases[[j, i], 1]
    return [with_printed(system, phases)]


def swapped_phases(system, random):
    return _one_of(system, random, [(row, as_printed(system)[row, ::-1]) for row in longest_isotherm(system)])


def swapped_cells(system, random):
    candidates, phases = [], as_printed(system)
    for row in longest_isotherm(system):
        line, p, (i, j) = phases[row].copy(), random.integers(2), random.permutation(3)[:2]
        line[p, [i, j]] = line[p, [j, i]]
        candidates.append((row, line))
    return _one_of(system, random, candidates)


def swapped_columns(system, random):
    phases, p, (i, j) = as_printed(system), random.integers(2), random.permutation(3)[:2]
    phases[:, p, [i, j]] = phases[:, p, [j, i]]
    return [with_printed(system, phases)] if np.abs(phases - as_printed(system)).max() >= VISIBLE else None


def basis(system, random):
    """Mass fractions filed as mole fractions."""
    w = np.stack([system.w_I, system.w_II], axis=1)
    faulty = replace(
        with_printed(system, w, "mole"), x_feed=system.w_feed, w_feed=normalised(system.w_feed * system.molar_mass)
    )
    return [faulty] if np.abs(faulty.w_I - system.w_I).max() + np.abs(faulty.w_II - system.w_II).max() >= 0.1 else None


def slipped_decimal(system, random):
    """The largest fraction of the phase is left to closure; otherwise the sum would give the slip away."""
    candidates, phases = [], as_printed(system)
    for row in longest_isotherm(system):
        for factor in (10, 0.1):
            line, p = phases[row].copy(), random.integers(2)
            *minor, main = np.argsort(line[p])
            line[p, minor[random.integers(2)]] *= factor
            line[p, main] += 1 - line[p].sum()
            candidates.append((row, line))
    return _one_of(system, random, candidates)


# Each with the test that should name it.
FAULTS = {
    repeated: "repeated",
    disagreement: "disagreement",
    crossing: "crossing",
    swapped_phases: "swapped_phases",
    swapped_cells: "swapped_columns",
    swapped_columns: "swapped_columns",
    basis: "basis",
    slipped_decimal: "slipped_decimal",
}
