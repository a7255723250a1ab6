"""Slips that shift a whole table, and so leave it smooth: the wrong basis, or two columns exchanged.

Each component has one activity in both phases. Group-contribution models meet that only roughly, so a table is
doubted only where another reading of its numbers meets it far better.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.data.records import System, normalised
from tieline.errors import NotCovered
from tieline.quality.finding import Finding, about, as_printed

MODELS = ("unifac", "dortmund", "unifac2", "dortmund2")
# Of the three `measures`: a logistic regression on the papers that tests/benchmarks/audit.py does not score.
WEIGHTS = np.array([1.26, 1.35, -4.6])
BASIS_MARGIN = 1.5
COLUMNS_MARGIN = 2.0
_MOST_TIE_LINES = 30
_MOST_COMPONENTS = 5
_LEAST_SHIFT = 0.03


def _exchanges(n: int) -> list[tuple[int, int, tuple[int, ...]]]:
    return [(i, j, phases) for i, j in combinations(range(n), 2) for phases in ((0,), (1,), (0, 1))]


def readings(system: System, rows: Any) -> Floats:
    """Mole fractions (readings, m, 2, n): as filed, on the other basis, and with each of `_exchanges`."""
    printed, per_mole = as_printed(system)[rows], 1 / system.molar_mass
    own, other = (per_mole, 1.0) if system.basis[0] == "mass" else (1.0, per_mole)
    found = [printed * own, printed * other]
    for i, j, phases in _exchanges(len(system.materials)):
        exchanged = printed.copy()
        for p in phases:
            exchanged[:, p, i], exchanged[:, p, j] = printed[:, p, j], printed[:, p, i]
        found.append(exchanged * own)
    return normalised(np.array(found))


def measures(system: System, x: Floats, ln_gammas: Sequence[Floats]) -> Floats:
    """(readings, 3): the logarithms of two kinds of gap in activity, and the tie lines' length."""
    by_model = []
    for ln_gamma in ln_gammas:
        activity = np.minimum(x * np.exp(ln_gamma.clip(-30, 30)), 50.0)
        ln_ratio = np.log(x[:, :, 0] / x[:, :, 1]) + ln_gamma[:, :, 0] - ln_gamma[:, :, 1]
        weight = x.min(axis=2) / (x.min(axis=2) + 0.02) + 1e-12  # traces are poorly measured
        log_gap = (weight * np.abs(np.nan_to_num(ln_ratio)).clip(0, 2)).sum(axis=(1, 2)) / weight.sum(axis=(1, 2))
        gap = (np.abs(activity[:, :, 0] - activity[:, :, 1]) / (activity.sum(axis=2) + 0.05)).mean(axis=(1, 2))
        by_model.append([log_gap, gap])
    w = normalised(x * system.molar_mass)
    length = np.linalg.norm(w[:, :, 0] - w[:, :, 1], axis=2).mean(axis=1)
    return np.column_stack([np.log(np.min(by_model, axis=0).T + 0.02), length])


def measured(systems: Sequence[System]) -> Iterator[tuple[System, Floats, Floats]]:
    """Each system that a model covers, with its readings and their measures."""
    testable = [
        system
        for system in systems
        if system.kind == "lle" and len(system) >= 3 and 2 < len(system.materials) <= _MOST_COMPONENTS
        and len(set(system.basis)) == 1 and all(one.parts and "ionic" not in one.classes for one in system.materials)
    ]  # fmt: skip
    if not testable:
        return
    from tieline.models.batch import Batch
    from tieline.models.registry import load_model

    models = [load_model(name) for name in MODELS]
    bindings: dict[Any, list[Any]] = defaultdict(list)
    for materials in dict.fromkeys(system.materials for system in testable):
        for model in models:
            with suppress(NotCovered):
                bindings[materials].append(model.bind(materials))
    for system in (system for system in testable if bindings[system.materials]):
        rows = np.arange(len(system))[:: 1 + (len(system) - 1) // _MOST_TIE_LINES]
        x = readings(system, rows)
        by_row = x.transpose(1, 0, 2, 3).reshape(len(rows), -1, x.shape[-1])
        ln_gammas = [
            Batch.single(binding, system.T_K[rows]).ln_gamma(by_row).reshape(len(rows), -1, *x.shape[2:]).swapaxes(0, 1)
            for binding in bindings[system.materials]
        ]
        yield system, x, measures(system, x, ln_gammas)


def findings(systems: Sequence[System]) -> Iterator[Finding]:
    for system, x, of_readings in measured(systems):
        margins = np.array([0.0, BASIS_MARGIN, *[COLUMNS_MARGIN] * (len(x) - 2)])
        gains = (of_readings[0] - of_readings) @ WEIGHTS - margins
        w = normalised(x * system.molar_mass)
        no_news = (np.abs(w - w[0]).max(axis=(2, 3)).mean(axis=1) < _LEAST_SHIFT) | (
            of_readings[:, 1] >= of_readings[0, 1]
        )
        if not (best := int(np.where(no_news, 0.0, np.nan_to_num(gains)).argmax())):
            continue
        before, after = 200 * (np.exp(of_readings[[0, best], 1]) - 0.02)
        if best == 1:
            filed, other = ("mass", "mole") if system.basis[0] == "mass" else ("mole", "mass")
            test, reading = "basis", f"if these {filed} fractions are read as {other} fractions"
        else:
            i, j, phases = _exchanges(len(system.materials))[best - 2]
            where = "both phases" if len(phases) == 2 else f"phase {'I' * (1 + phases[0])}"
            test, reading = "swapped_columns", f"with {system.names[i]} and {system.names[j]} exchanged in {where}"
        evidence = (
            f"by UNIFAC the activities of the two phases differ by {before:.0f} %, but by {after:.0f} % {reading}"
        )
        yield about(system, test, evidence)
