"""From blocks to systems: refuse what cannot be true, convert the basis, and keep one copy of what two sources hold."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.data.doi import bare_doi
from tieline.data.kinds import specs
from tieline.data.limits import MAX_COMPONENTS, TEMPERATURE_LIMITS_K
from tieline.data.namesakes import Claim, papers_of
from tieline.data.records import VLE_UNCERTAINTIES, Block, Rejection, Sourced, System, in_order
from tieline.data.rules import Exclusion, Rule, category_of, is_fatty

CLOSURE_LIMIT = 0.02
SAME_TEMPERATURE_K = 0.1


class _Faults:
    """Every reason against each row of a block."""

    def __init__(self, m: int) -> None:
        self.bad = np.zeros(m, dtype=bool)
        self.reasons: dict[int, list[str]] = defaultdict(list)

    def add(self, rows: Any, reason: str, values: Any = None) -> None:
        """`reason` has a {} for the row's entry of `values`, if those are given."""
        for row in np.flatnonzero(rows).tolist() if rows.any() else ():
            self.bad[row] = True
            self.reasons[row].append(reason if values is None else reason.format(f"{values[row]:.6g}"))


def _closed(given: Floats, name: str, required: bool, symbol: str, faults: _Faults) -> tuple[Floats, Floats]:
    """The phase with its one missing fraction filled in, and how far a fully given one sums from 1."""
    missing = np.isnan(given)
    if not required and missing.all():
        return given, np.full(len(given), np.nan)
    n_missing, n = missing.sum(axis=1), given.shape[1]
    absent = (n_missing == n) & (n > 1 or not required)
    known = np.where(missing, 0.0, given)
    total = known.sum(axis=1)
    faults.add(absent & required, f"{name} is not given")
    faults.add(
        ~absent & (n_missing > 1),
        f"{name} lacks {{}} fractions; only one may be left to closure, so write 0 for none",
        n_missing,
    )
    faults.add((known < 0).any(axis=1), f"{name} has the negative fraction {{}}", known.min(axis=1))
    off = np.where(n_missing == 0, np.abs(total - 1), total - 1) > CLOSURE_LIMIT + 1e-9
    in_percent = off & (total > 2) & (total < 100 * (1 + CLOSURE_LIMIT))
    not_percent = off & (np.abs(100 * total - 1) <= CLOSURE_LIMIT)
    faults.add(not_percent, f"{name} sums to {{}}; if these are no percentages, write {symbol}(..)", total)
    faults.add(off & ~in_percent & ~not_percent, f"{name} sums to {{}}, more than {CLOSURE_LIMIT} from 1", total)
    faults.add(in_percent, f"{name} sums to {{}}; if these are percentages, write 100{symbol}(..)", total)
    closed = np.where(missing, np.maximum(1.0 - total, 0.0).round(14)[:, None], given)
    closed[absent] = np.nan
    return closed, np.where(n_missing == 0, np.abs(total - 1), np.nan)


def _check_conditions(block: Block, faults: _Faults) -> None:
    low, high = TEMPERATURE_LIMITS_K
    faults.add(np.isnan(block.T_K), "the temperature is not given")
    faults.add(low > block.T_K, f"T = {{}} K is below {low:g} K; if it is in Celsius, head the column t/°C", block.T_K)
    faults.add(high < block.T_K, f"T = {{}} K is above {high:g} K", block.T_K)
    faults.add((block.P_Pa <= 0) | np.isinf(block.P_Pa), "P = {} Pa is not a positive pressure", block.P_Pa)
    if specs()[block.kind].has_vapour:
        faults.add(np.isnan(block.P_Pa), "the pressure is not given")
    if value := specs()[block.kind].value:
        (low, high), unit = value.limits, value.unit
        reason = f"{block.kind} = {{}} {unit} is outside {low:g} to {high:g}; check its unit"
        faults.add(np.isnan(block.value), f"the {block.kind} is not given")
        faults.add((block.value < low) | (block.value > high), reason, block.value)


def _check_components(block: Block, faults: _Faults) -> None:
    n, every = len(block.materials), np.ones(len(block), dtype=bool)
    if n > MAX_COMPONENTS:
        faults.add(every, f"{n} components are more than the limit of {MAX_COMPONENTS}")
    if n < specs()[block.kind].least_components:
        faults.add(every, f"{block.kind} data need at least two components")
    seen: dict[Any, str] = {}
    for material in block.materials:
        for key in (material.compound, material.name.casefold()):
            if key is not None and key in seen:
                faults.add(every, f"{seen[key]!r} and {material.name!r} are the same component")
                break
            seen[key] = material.name


def _valid_columns(block: Block) -> tuple[dict[str, Any], _Faults]:
    faults = _Faults(len(block))
    _check_components(block, faults)
    _check_conditions(block, faults)
    molar_mass = np.array([material.molar_mass for material in block.materials])
    as_read = "row", "T_K", "P_Pa", "value", "uncertainty", *VLE_UNCERTAINTIES
    columns: dict[str, Any] = {name: getattr(block, name) for name in as_read}
    columns |= {name: np.full(len(block), getattr(block, name), dtype=object) for name in ("file", "basis")}
    columns["closure"] = np.full(len(block), np.nan)
    phases = {"I": block.first, "II": block.second, "feed": block.feed}
    two_liquids = specs()[block.kind].two_liquids
    names = ("phase I", "phase II", "the feed") if two_liquids else ("the liquid", "the vapour", "the feed")
    for (phase, given), name in zip(phases.items(), names, strict=True):
        required = phase == "I" or (phase == "II" and two_liquids)
        closed, closure = _closed(given, name, required, "w" if block.basis == "mass" else "x", faults)
        columns["closure"] = np.fmax(columns["closure"], closure)
        moles, mass = (closed / molar_mass, closed) if block.basis == "mass" else (closed, closed * molar_mass)
        columns[f"x_{phase}"] = moles / moles.sum(axis=1, keepdims=True)
        columns[f"w_{phase}"] = mass / mass.sum(axis=1, keepdims=True)
    if two_liquids:
        faults.add(np.abs(columns["x_I"] - columns["x_II"]).max(axis=1) < 1e-9, "the two phases are identical")
    return columns, faults


def system_name(block: Block) -> str:
    return " + ".join(material.name for material in block.materials)


def _excluded(block: Block, exclusion: Exclusion) -> Any:
    def is_meant(system: str) -> bool:
        names = system.split(" + ")
        called = np.array([[material.is_called(name) for name in names] for material in block.materials])
        return len(names) == len(block.materials) and bool(called.any(axis=0).all() and called.any(axis=1).all())

    files = block.file, block.file.rpartition("[")[0]  # a sheet, or its whole workbook
    applies = (
        (exclusion.paper == block.paper.name or bare_doi(exclusion.paper) == block.paper.doi != "")
        and (exclusion.system is None or is_meant(exclusion.system))
        and (exclusion.file is None or exclusion.file in (*files, *(PurePath(file).name for file in files)))
    )
    return applies & (np.isin(block.row, exclusion.rows) if exclusion.rows else np.ones(len(block), dtype=bool))


class _Copies:
    """The temperatures at which each paper's systems have been seen, and where."""

    def __init__(self) -> None:
        self._seen: dict[Any, dict[Any, list[tuple[str, Floats]]]] = defaultdict(dict)

    def earlier(self, origin: Any, block: Block, valid: Any) -> Iterable[tuple[Any, str]]:
        """The valid rows that another origin has given already, with its file."""
        key = block.paper.id, block.kind, tuple(sorted(material.identity for material in block.materials))
        for other, seen in self._seen[key].items():
            for file, temperatures_k in seen if other != origin else ():
                if not len(temperatures_k):
                    continue
                above = np.searchsorted(temperatures_k, block.T_K)
                nearest = temperatures_k[np.clip([above - 1, above], 0, len(temperatures_k) - 1)]
                near = np.abs(block.T_K - nearest) <= SAME_TEMPERATURE_K + 1e-9
                repeated = valid & near.any(axis=0)
                valid = valid & ~repeated
                yield repeated, file
        self._seen[key].setdefault(origin, []).append((block.file, np.unique(block.T_K[valid])))


def _merged(parts: list[tuple[Block, dict[str, Any]]], name: str, own: dict[str, Rule]) -> System:
    head = parts[0][0]
    for block, columns in parts[1:]:
        order = [block.materials.index(material) for material in head.materials]
        columns.update({key: values[:, order] for key, values in columns.items() if values.ndim == 2})
    joined: dict[str, Any] = {key: np.concatenate([columns[key] for _, columns in parts]) for key in parts[0][1]}
    labels = category_of(head.materials, head.kind, own), is_fatty(head.materials)
    return System(head.paper, head.kind, name, head.materials, *labels, np.arange(1, len(joined["row"]) + 1), **joined)


def validate(
    sourced: Iterable[Sourced],
    categories: dict[str, Rule] | None = None,
    exclusions: Sequence[Exclusion] = (),
    lost: Collection[Claim] = (),
) -> tuple[list[System], list[Rejection]]:
    """Blocks must come in the order of their sources. Each row ends in a system or in one rejection."""
    rejected: list[Rejection] = []
    parts: dict[Any, list[tuple[Block, dict[str, Any]]]] = defaultdict(list)
    copies, sourced = _Copies(), list(sourced)
    for (source, origin, read), paper in zip(sourced, papers_of([one for *_, one in sourced], lost), strict=True):
        block = read if read.paper == paper else replace(read, paper=paper)
        with np.errstate(all="ignore"):
            columns, faults = _valid_columns(block)
        keep = np.ones(len(block), dtype=bool)
        dropped: dict[Any, tuple[str, str]] = {}
        for exclusion in exclusions:
            rows = keep & _excluded(block, exclusion)
            dropped |= dict.fromkeys(np.flatnonzero(rows), (f"excluded: {exclusion.reason}", "excluded"))
            keep &= ~rows
        dropped |= {row: ("; ".join(reasons), "fault") for row, reasons in faults.reasons.items() if keep[row]}
        keep &= ~faults.bad
        for rows, file in copies.earlier((source, origin), block, keep.copy()):
            reason = f"duplicate: {file} holds this paper's system at the same temperature", "duplicate"
            dropped |= dict.fromkeys(np.flatnonzero(rows), reason)
            keep &= ~rows
        place = block.paper.name, block.file
        rejected += [
            Rejection(*place, int(block.row[row]), why, cause, block.kind) for row, (why, cause) in dropped.items()
        ]
        if keep.any():
            solute = block.materials[0] if specs()[block.kind].solute_first else None
            key = paper, block.kind, frozenset(block.materials), solute
            parts[key].append((block, {name: values[keep] for name, values in columns.items()}))
    systems, named = [], defaultdict[Any, int](int)
    for (paper, kind, *_), of_system in parts.items():
        name = system_name(of_system[0][0])
        named[paper, kind, name] += 1
        # Two definitions of one oil, from two sources, are two systems.
        name += f" ({named[paper, kind, name]})" if named[paper, kind, name] > 1 else ""
        systems.append(_merged(of_system, name, categories or {}))
    return in_order(systems), rejected
