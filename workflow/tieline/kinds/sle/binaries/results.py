"""Fit each measured binary's liquidus, and predict every system from the fitted pairs."""

import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from tieline.cache import Cache
from tieline.data.records import System
from tieline.data.table import Tables, lists, merged
from tieline.data.tables import ERRORS
from tieline.diagnostics import Diagnostic
from tieline.fitting.files import draft, system_path
from tieline.interface.mixture import mixture
from tieline.kinds.sle.binaries.files import document, melting_section, mixed_solids_section, with_range
from tieline.kinds.sle.binaries.library import FittedSystem, Library, fit_system
from tieline.kinds.sle.binaries.rows import fit_rows, interaction_rows
from tieline.kinds.sle.paper_solids import PaperSolids
from tieline.kinds.sle.prediction import Case, case, predict
from tieline.kinds.sle.spec import MEAN_ERROR, BinaryFitSettings
from tieline.kinds.sle.tables import FITS, INTERACTIONS, INVARIANTS, SETS
from tieline.models.model import Model
from tieline.models.parameter_file import from_document

# The columns of sle_interactions that a binary's own file repeats, for those who fit without the workflow.
_RECORDED = tuple(key for key in INTERACTIONS.columns if key not in ("paper", "system", "model", "chosen"))


def _record(fitted: FittedSystem, rows: Sequence[Sequence[Any]]) -> dict[str, Any]:
    named = (dict(zip(INTERACTIONS.columns, row, strict=True)) for row in rows)
    chosen = next(row for row in named if row["chosen"])
    values = {"leave_one_out_K": fitted.best().leave_one_out_k} | {key: chosen[key] for key in _RECORDED}
    given = {key: value for key, value in values.items() if value == value and value != ""}
    return {key: value if isinstance(value, str) else round(float(value), 4) for key, value in given.items()}


def _mean_error_k(system: System, model: Model, solids: PaperSolids) -> float:
    """As every model is scored, so also on the points that the fit leaves out."""
    errors = predict(model.name, [case(system, model, solids, "fit")])[ERRORS]
    return round(float(errors["value"][errors["metric"] == MEAN_ERROR.name].mean()), 4)


def _chosen(fitted: Sequence[FittedSystem], solids: PaperSolids) -> Tables:
    """Each binary's candidates, and the parameter file and invariant points of the one that is chosen."""
    rows: dict[Any, list[Any]] = {table: [] for table in (FITS, INTERACTIONS, SETS, INVARIANTS)}
    liquids, files = [], []
    for one in fitted:
        system, fit, interactions = one.system, one.best(), list(interaction_rows(one))
        family = fit.binary.family
        head, path = (system.paper.name, system.name, family), system_path(system, f"sle-{family}")
        file = document(family, [(one, fit)])
        model = from_document(file)
        file["fit"] |= {"fit_mean_error_K": _mean_error_k(system, model, solids)} | _record(one, interactions)
        invariants = mixture(system.materials, model).invariants()
        faults = [Diagnostic("false_split", "the fitted liquid splits")] * (fit in one.unstable)
        rows[FITS] += fit_rows(one, path)
        rows[INTERACTIONS] += interactions
        files.append(draft("sle", system.category, path, with_range(file, [one], (p.T_K for p in invariants)), faults))
        rows[SETS].append((*head, "fit", json.dumps(file)))
        for point in invariants:
            rows[INVARIANTS].append((*head, point.kind, point.T_K, point.x[0], None, "; ".join(point.solids)))
            liquids.append(point.x[None])
    tables = {table: table.frame(own) for table, own in rows.items()}
    return merged(files) | tables | {INVARIANTS: tables[INVARIANTS].assign(x=lists(liquids))}


def _files_for(system: System, library: Library, family: str) -> Iterator[tuple[str, dict[str, Any]]]:
    """`held_out` from other papers' binaries alone, and `fit` if its own paper has one of them."""
    for split in ("held_out", "fit"):
        chosen = library.for_system(system, family, split == "held_out")
        if isinstance(chosen, str):
            continue
        if split == "held_out" or any(one.system.paper.id == system.paper.id for one, _ in chosen):
            yield split, document(family, chosen)


def _from_binaries(
    family: str, systems: Sequence[System], library: Library, solids: PaperSolids, invariants_k: Iterable[float]
) -> Tables:
    """The predictions of one family, the parameters behind the ternaries' diagrams, and all pairs as one file."""
    cases, sets = [], []
    for system in systems:
        files = dict(_files_for(system, library, family))
        if not files and len(system.materials) > 2:
            cases.append(Case(system, "held_out", str(library.for_system(system, family, False))))
        for split, file in files.items():
            cases.append(case(system, from_document(file), solids, split))
            if len(system.materials) == 3 and not isinstance(ready := cases[-1].ready, str):
                used, names = ready[1], system.names
                file["solids"] = melting_section(used.melting, names) | mixed_solids_section([(used.phases, names)])
                sets.append((system.paper.name, system.name, family, split, json.dumps(file)))
    pairs = library.everything(family)
    whole = with_range(document(family, pairs), (one for one, _ in pairs), invariants_k)
    return merged(
        [
            predict(family, cases),
            {SETS: SETS.frame(sets)},
            draft("sle", "binaries", f"sle-binaries/{family}.yaml", whole),
        ]
    )


def binary_tables(
    systems: Sequence[System],
    solids: PaperSolids,
    families: Sequence[str],
    settings: BinaryFitSettings,
    transition_k: float,
    cache: Cache | None = None,
) -> Tables:
    """Empty if no binary can be fitted."""
    fitted: list[FittedSystem] = []
    for system in systems:
        if len(system.materials) == 2 and not isinstance(own := solids.of(system), str):
            declared = solids.settings(system)
            ruled_out = "compounds" in declared.model_fields_set and not declared.compounds
            how = settings.model_copy(update={"ratios": ()}) if ruled_out else settings
            fitted += filter(None, [fit_system(system, own, families, how, transition_k, cache)])
    if not fitted:
        return {}
    library, mixtures = Library(fitted), [system for system in systems if len(system.materials) > 1]
    chosen = _chosen(fitted, solids)
    invariants_k = chosen[INVARIANTS]["T_K"]
    return merged([chosen, *(_from_binaries(family, mixtures, library, solids, invariants_k) for family in families)])
