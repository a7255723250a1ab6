"""What speaks against a fitted set for a mixture."""

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import Any

from tieline.compounds.materials import Material
from tieline.compounds.mixing import known_to_mix
from tieline.equilibrium.binary_gaps import Pair, mixing_pairs, splits, widely_split
from tieline.models.component_model import ComponentModel
from tieline.models.model import Model
from tieline.models.parameter_file import stored_faults
from tieline.models.registry import load_model

# Decides which pairs mix where the tie lines cannot tell. Of the published sets it covers most.
REFERENCE = "dortmund2"
BAD_VERDICTS = "unsafe", "not_better"
_FAITHFUL_PCT = 2.0  # past this, a regression adds about as much error as the best sets have
_DATA = {"lle": "tie lines", "vle": "vapour-liquid points", "sle": "a liquidus", "gamma_inf": "infinite dilution"}


def kept_pairs_in(model: Model, materials: Sequence[Material]) -> list[dict[str, Any]]:
    """The rows of its `kept_pairs`, with the pairs of this mixture under the mixture's names."""
    if not (rows := model.fit.get("kept_pairs")) or not isinstance(model, ComponentModel):
        return []
    name_of = dict(zip(model.owners(materials), (one.name for one in materials), strict=True))
    return [
        {**row, "pairs": pairs}
        for row in rows
        if (pairs := [[name_of[i], name_of[j]] for i, j in row["pairs"] if i in name_of and j in name_of])
    ]


def not_refitted(model: Model, materials: Sequence[Material], unless_kind: str = "") -> str:
    """Of the pairs that a refit by component left as they were, unless those were fitted to that kind of data."""
    told = []
    for row in (row for row in kept_pairs_in(model, materials) if unless_kind not in row["kinds"]):
        pairs, (low, high) = " and ".join(map(" + ".join, row["pairs"])), row["temperature_range_k"]
        data = " and ".join(_DATA.get(kind, kind) for kind in row["kinds"]) or "a model or data"
        told.append(f"{pairs} from {row['set']}, which was fitted to {data} from {low:g} to {high:g} K")
    return f"{model.name} keeps {'; and '.join(told)}; its own range and errors do not hold there" if told else ""


def outside_its_data(model: Model, materials: Sequence[Material]) -> str:
    """Why the model's held-out error does not speak for this mixture; empty if it does."""
    from tieline.data.rules import Rule, all_in_category, categories_of  # pydantic is slow to import

    category, inside = model.fit.get("category", ""), True
    if stored := model.fit.get("category_rules"):
        category, inside = [*stored][-1], all_in_category(stored, [materials])
    elif rule := categories_of("lle", {}).get(category):  # an earlier release stored only the name
        inside = rule.matches(materials)
    if not inside:
        return f"{model.name} was fitted to the category {category!r}, which this mixture is not in"
    rules = [Rule.checked(one) for one in model.fit.get("mixtures", [])]
    if rules and not any(one.matches(materials) for one in rules):
        wanted = " or ".join(dict.fromkeys(name for one in rules for name in one.any_of))
        hint = f" (it was fitted to those with: {wanted})" if wanted else ""
        return f"{model.name} was not fitted to mixtures like this one, and may be far off{hint}"
    if kept := not_refitted(model, materials):
        return kept
    seen = model.fit.get("classes")
    if unlike := [one.name for one in materials if isinstance(seen, list) and one.sort not in seen]:
        return f"{model.name} was fitted to no compound like {' or '.join(unlike)}, and may be far off"
    return ""


def surface_fault(model: Model) -> str:
    return (faults := stored_faults(model)) and f"the Gibbs surface of {model.name} has a fault: {faults}"


def poor_regression(model: Model) -> str:
    if not isinstance(rmsd_pct := model.fit.get("tie_line_rmsd_pct"), float) or rmsd_pct <= _FAITHFUL_PCT:
        return ""
    hint = "; UNIQUAC (--as uniquac) has a term for size, and often does better" * (model.family == "nrtl")
    return f"{model.name} misses the tie lines that it was regressed from by {rmsd_pct:.1f} mass %{hint}"


def bad_verdict(model: Model) -> str:
    """That of its start holds for a refit too, unless held-out papers show the refit to be better."""
    if (verdict := model.fit.get("verdict")) in BAD_VERDICTS:
        return f"{model.name} is not recommended: {model.fit.get('note', verdict)}"
    if verdict != "better" and (inherited := model.fit.get("doubt_of_start")):
        return f"{model.name} is not shown to be better than its start, and {inherited}"
    return ""


def _by_component_to(model: Model, kind: str) -> bool:
    return model.fit.get("kinds") == [kind] and not model.document.get("base")


def only_for_solids(model: Model) -> str:
    if not _by_component_to(model, "sle"):
        return ""
    why = "and so holds the errors of the melting data; its vapour and its splits may be far off"
    return f"{model.name} was fitted to a liquidus alone, {why}"


def not_for_vapour(model: Model) -> str:
    if not _by_component_to(model, "lle"):
        return only_for_solids(model)
    return f"{model.name} was fitted to tie lines alone, which fix only ratios of gamma; its vapour may be far off"


def doubts_of(model: Model, materials: Sequence[Material]) -> list[str]:
    """Without `materials`, those that hold for any mixture."""
    found = outside_its_data(model, materials) if materials else "", surface_fault(model), bad_verdict(model)
    return [one for one in (*found, poor_regression(model)) if one]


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

    def news(self, present: Sequence[Material], temperatures_k: Iterable[float], lost: bool = False) -> list[str]:
        found = []
        search, verb, doubt = (lost_gaps, "mixes", "they mix") if lost else (new_gaps, "splits", "that gap")
        for temperature_k in temperatures_k if self.others else ():
            if (key := (round(temperature_k), tuple(present), lost)) in self._searched:
                continue
            self._searched.add(key)
            for pair in search(self.model, present, temperature_k, self.others):
                if (pair, lost) not in self._told:
                    self._told.add((pair, lost))
                    found.append(
                        f"{self.model.name} {verb} {pair[0].name} + {pair[1].name} at {temperature_k:g} K, "
                        f"unlike {' and '.join(self.others)}; unless data show {doubt}, it is false"
                    )
        return found
