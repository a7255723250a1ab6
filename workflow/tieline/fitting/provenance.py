"""The record of a fit: its data, and what it takes over from the set that it starts from."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from tieline.data.records import Paper, System, of_kind
from tieline.data.rules import Rule, all_in_category, is_fatty
from tieline.diagnostics import Diagnostic
from tieline.files import text_sha256
from tieline.interface.doubts import bad_verdict
from tieline.models.component_model import ComponentModel
from tieline.models.families.consensus import Consensus
from tieline.models.model import Key, Model
from tieline.models.record import FitRecord, KeptPairs
from tieline.scoring.fingerprints import fingerprints


class Mark(NamedTuple):
    """What a record needs of one system."""

    paper: Paper
    kind: str
    digest: str  # of its numbers, not of where they are kept
    fingerprints: list[str]
    n_points: int
    low_k: float
    high_k: float


def mark_of(system: System) -> Mark:
    numbers = np.column_stack([system.T_K, system.P_Pa, system.value, system.x_I, system.x_II])
    digits = ("\0%.9g" * numbers.size) % tuple(numbers.ravel().tolist())  # one call, since every fold hashes them
    digest = text_sha256(["\0".join([system.kind, *(one.json for one in system.materials)]) + digits])
    ends_k = float(system.T_K.min()), float(system.T_K.max())
    return Mark(system.paper, system.kind, digest, fingerprints([system]), len(system), *ends_k)


def extent(systems: Sequence[System]) -> dict[str, Any]:
    """The number of points and their temperatures, as keys of a FitRecord."""
    temperatures_k = np.concatenate([system.T_K for system in systems])
    ends_k = [round(float(temperatures_k.min()), 2), round(float(temperatures_k.max()), 2)]
    return {"n_points": len(temperatures_k), "temperature_range_k": ends_k}


def record_of(marks: Sequence[Mark]) -> FitRecord:
    return FitRecord(
        dois=tuple(sorted({one.paper.doi for one in marks} - {""})),
        papers=tuple(sorted({one.paper.name for one in marks if not one.paper.doi} - {""})),
        fingerprints=tuple(sorted({text for one in marks for text in one.fingerprints})),
        kinds=tuple(sorted({one.kind for one in marks})),
        data_sha256=text_sha256(sorted(one.digest for one in marks)),
        n_points=sum(one.n_points for one in marks),
        temperature_range_k=(round(min(one.low_k for one in marks), 2), round(max(one.high_k for one in marks), 2)),
    )


def provenance(systems: Sequence[System]) -> FitRecord:
    return record_of(list(map(mark_of, systems)))


def _mixture_rules(start: Model, taken: Sequence[tuple[Rule, list[System]]], kind: str) -> list[dict[str, Any]]:
    """The mixtures that the file's errors in `kind` speak for. `taken` has each stage's rule and data.

    If a stage took any mixture, the starting set's limits still hold as long as the new data lie within them.
    Failing those, a fit to fatty systems alone speaks only for such.
    """
    own = dict.fromkeys(rule for rule, data in taken if of_kind(data, kind))
    if Rule() not in own:
        return [rule.model_dump(mode="json", exclude_defaults=True) for rule in own]
    given = list(start.fit.mixtures)
    rules, systems = [Rule.checked(one) for one in given], [one for _, data in taken for one in of_kind(data, kind)]
    if all(any(rule.matches(system.materials) for rule in rules) for system in systems):
        return given
    return [{"any_of": ["fatty"]}] if all(is_fatty(system.materials) for system in systems) else []


def _kept_pairs(start: Model, changed: Iterable[Key]) -> list[KeptPairs]:
    """The pairs of a fit by component that a refit leaves as they are, by the fit that they come from."""
    if start.document.get("base") or not start.fit.temperature_range_k:
        return []
    left = {frozenset(key[1:]) for key in start.values if len(key) == 3} - {frozenset(key[1:]) for key in changed}
    every = tuple((min(pair), max(pair)) for pair in sorted(left, key=sorted))
    own = KeptPairs(
        set=start.name, temperature_range_k=start.fit.temperature_range_k, kinds=start.fit.kinds, pairs=every
    )
    found = []
    for row in (*start.fit.kept_pairs, own):
        if pairs := tuple(pair for pair in row.pairs if frozenset(pair) in left):
            found.append(row.model_copy(update={"pairs": pairs}))
            left -= set(map(frozenset, pairs))
    return found


def refit_record(
    start: Model,
    systems: Sequence[System],
    taken: Sequence[tuple[Rule, list[System]]],
    changed: Iterable[Key],
    kind: str,
) -> FitRecord:
    """Of a refit that is scored on `kind`. `taken` has each stage's rule and data."""
    rules = start.fit.category_rules
    record = provenance(systems).updated(
        mixtures=_mixture_rules(start, taken, kind),
        classes=sorted({one.sort for system in systems for one in system.materials}),
        category_rules=rules if rules and all_in_category(rules, (one.materials for one in systems)) else {},
        kept_pairs=_kept_pairs(start, changed) if isinstance(start, ComponentModel) else (),
        doubt_of_start=str(bad_verdict(start) or ""),
    )
    if isinstance(start, Consensus):  # all other pairs are as they were, so it still serves for any mixture
        record = record.updated(classes=None, mixtures=start.fit.mixtures, spreads=start.fit.spreads)
    # They may lie in mixtures that the new data lack.
    faults = inherited_faults(start, "refitted")
    return record.with_faults(faults) if faults else record


def inherited_faults(start: Model, how: str) -> list[Diagnostic]:
    return [fault.reworded(f"in {start.name}, from which it is {how}, {fault}") for fault in start.fit.faults]
