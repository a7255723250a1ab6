"""What speaks against a fitted set for a mixture, from the record in its file."""

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import Any

from tieline.compounds.materials import Material
from tieline.compounds.mixing import known_to_mix
from tieline.data.kinds import specs
from tieline.data.rules import BUILT_IN, Rule, all_in_category
from tieline.diagnostics import Diagnostic
from tieline.equilibrium.binary_gaps import Pair, mixing_pairs, splits, widely_split
from tieline.models.component_model import ComponentModel
from tieline.models.model import Model
from tieline.models.record import BAD_VERDICTS, KeptPairs
from tieline.models.registry import load_model

# Decides which pairs mix where the tie lines cannot tell. Of the published sets it covers most.
REFERENCE = "dortmund2"
_FAITHFUL_PCT = 2.0  # past this, a regression adds about as much error as the best sets have


def kept_pairs_in(model: Model, materials: Sequence[Material]) -> list[KeptPairs]:
    """The rows of its `kept_pairs`, with the pairs of this mixture under the mixture's names."""
    if not model.fit.kept_pairs or not isinstance(model, ComponentModel):
        return []
    name_of = dict(zip(model.owners(materials), (one.name for one in materials), strict=True))
    return [
        row.model_copy(update={"pairs": pairs})
        for row in model.fit.kept_pairs
        if (pairs := tuple((name_of[i], name_of[j]) for i, j in row.pairs if i in name_of and j in name_of))
    ]


def _fixes(kinds: Iterable[str], question: str) -> bool:
    """Whether a fit by component to these kinds of data can answer for a `vapour`, or for a `split`."""
    return any(kind not in specs() or question not in specs()[kind].cannot_fix for kind in kinds)


def not_refitted(model: Model, materials: Sequence[Material], for_vapour: bool = False) -> Diagnostic | None:
    """Of the pairs that a refit by component left as they were."""
    told = []
    for row in kept_pairs_in(model, materials):
        if not (for_vapour and _fixes(row.kinds, "vapour")):
            pairs, (low, high) = " and ".join(map(" + ".join, row.pairs)), row.temperature_range_k
            data = " and ".join(f"{specs()[one].title.lower() if one in specs() else one} data" for one in row.kinds)
            told.append(f"{pairs} from {row.set}, which was fitted to {data or 'a model'} from {low:g} to {high:g} K")
    message = f"{model.name} keeps {'; and '.join(told)}; its own range and errors do not hold there"
    return Diagnostic("pairs_not_refitted", message, [model.name]) if told else None


def outside_its_data(model: Model, materials: Sequence[Material]) -> Diagnostic | None:
    """Why the model's held-out error does not speak for this mixture, if it does not."""
    record, rules = model.fit, [Rule.checked(one) for one in model.fit.mixtures]
    # A stored file may name a built-in category without its rules.
    built_in: dict[str, Any] = {name: rule for name, rule in BUILT_IN.items() if name == record.category}
    category = record.category_rules or built_in
    if category and not all_in_category(category, [materials]):
        why = f"was fitted to the category {[*category][-1]!r}, which this mixture is not in"
    elif rules and not any(one.matches(materials) for one in rules):
        wanted = " or ".join(dict.fromkeys(name for one in rules for name in one.any_of))
        why = "was not fitted to mixtures like this one, and may be far off"
        why += f" (it was fitted to those with: {wanted})" if wanted else ""
    elif kept := not_refitted(model, materials):
        return kept
    elif unlike := [one.name for one in materials if record.classes is not None and one.sort not in record.classes]:
        why = f"was fitted to no compound like {' or '.join(unlike)}, and may be far off"
    else:
        return None
    return Diagnostic("outside_fitted_data", f"{model.name} {why}", [model.name])


def surface_fault(model: Model) -> Diagnostic | None:
    message = f"the Gibbs surface of {model.name} has a fault: {model.fit.surface}"
    return Diagnostic("surface_fault", message, [model.name]) if model.fit.faults else None


def poor_regression(model: Model) -> Diagnostic | None:
    if (rmsd_pct := model.fit.tie_line_rmsd_pct or 0.0) <= _FAITHFUL_PCT:
        return None
    hint = "; UNIQUAC (--as uniquac) has a term for size, and often does better" * (model.family == "nrtl")
    message = f"{model.name} misses the tie lines that it was regressed from by {rmsd_pct:.1f} mass %{hint}"
    return Diagnostic("poor_regression", message, [model.name])


def bad_verdict(model: Model) -> Diagnostic | None:
    """That of its start holds for a refit too, unless held-out papers show the refit to be better."""
    if (record := model.fit).verdict in BAD_VERDICTS:
        why = f"is not recommended: {record.note or record.verdict}"
    elif record.verdict != "better" and record.doubt_of_start:
        why = f"is not shown to be better than its start, and {record.doubt_of_start}"
    else:
        return None
    return Diagnostic("not_recommended", f"{model.name} {why}", [model.name])


def unfit_for(model: Model, question: str) -> Diagnostic | None:
    """Of a fit by component to one kind of data that cannot fix its `vapour`, or its `split`."""
    if model.document.get("base") or len(kinds := model.fit.kinds) != 1 or _fixes(kinds, question):
        return None
    return Diagnostic("wrong_kind_of_data", f"{model.name} {specs()[kinds[0]].cannot_fix[question]}", [model.name])


def check_applicability(model: Model, materials: Sequence[Material]) -> list[Diagnostic]:
    """All that speaks against a model for a mixture; without `materials`, for any mixture."""
    found = outside_its_data(model, materials) if materials else None, surface_fault(model), bad_verdict(model)
    return list(filter(None, (*found, poor_regression(model))))


def published_base(model: Model) -> str | None:
    """The set that a fit started from, or that its start did."""
    if (base := model.document.get("base")) and (start := load_model(base)).fit:
        return published_base(start) or base
    return base


def new_gaps(model: Model, materials: Sequence[Material], temperature_k: float, others: Iterable[str]) -> list[Pair]:
    """The pairs that a set splits, though the `others` all mix them."""
    gaps: list[Pair] = [pair for pair in combinations(materials, 2) if splits(model, pair, [temperature_k])]
    for name in others:
        gaps = gaps and mixing_pairs(load_model(name), gaps, [temperature_k])  # a table is loaded only if needed
    return gaps


def lost_gaps(model: Model, materials: Sequence[Material], temperature_k: float, others: Iterable[str]) -> list[Pair]:
    """The pairs that a set mixes, though the `others` all split them widely and they are not known to mix."""
    lost = mixing_pairs(model, combinations(materials, 2), [temperature_k])
    for name in others:
        lost = lost and widely_split(load_model(name), lost, temperature_k)
    return [pair for pair in lost if not known_to_mix(pair)]


class GapWatch:
    """Tells once of each gap of a mixture that a fit opened or lost. Its held-out error need show neither."""

    def __init__(self, model: Model) -> None:
        base = published_base(model) if model.fit else None
        self.model, self.others = model, list(dict.fromkeys((base, REFERENCE))) if base else []
        self._searched: set[tuple[int, Pair, bool]] = set()
        self._told: set[tuple[Pair, bool]] = set()

    def changes(
        self, present: Sequence[Material], temperatures_k: Iterable[float], lost: bool = False
    ) -> list[Diagnostic]:
        found = []
        search, verb, doubt = (lost_gaps, "mixes", "they mix") if lost else (new_gaps, "splits", "that gap")
        for temperature_k in temperatures_k if self.others else ():
            if (key := (round(temperature_k), tuple(present), lost)) in self._searched:
                continue
            self._searched.add(key)
            for pair in search(self.model, present, temperature_k, self.others):
                if (pair, lost) not in self._told:
                    self._told.add((pair, lost))
                    message = (
                        f"{self.model.name} {verb} {pair[0].name} + {pair[1].name} at {temperature_k:g} K, "
                        f"unlike {' and '.join(self.others)}; unless data show {doubt}, it is false"
                    )
                    found.append(Diagnostic("lost_gap" if lost else "new_gap", message, (one.name for one in pair)))
        return found
