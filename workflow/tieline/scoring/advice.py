"""Which model to use, and whether a refit helped. Nothing here rests on `fit` rows."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from tieline.data.limits import MIN_PAPERS
from tieline.data.tables import ADVICE, REFITS
from tieline.lazy import pd
from tieline.scoring.pooling import GROUP, pooled, resampled

# A model that covers only a few easy systems must not come first.
MIN_COVERAGE = 0.5
USELESS_PCT = 50.0
_FOLDS_BETTER = 0.9
_ROUNDING = 1e-6  # a file holds eight digits, so even a set that has not moved scores a little differently


def refits(errors: pd.DataFrame, fitted: pd.DataFrame, rank_by: Mapping[str, str], seed: int) -> pd.DataFrame:
    """Each refit against its starting set, on the held-out systems that both cover. A gain is a fall in the error."""
    groups = dict(iter(errors.groupby(["kind", "metric", "category", "model"])))
    rows = []
    for one in fitted[fitted["base"] != ""].to_dict("records"):
        key = one["kind"], rank_by[one["kind"]], one["category"]
        own, start = (groups.get((*key, one[name]), errors[:0]) for name in ("model", "base"))
        own = as_fitted(own)
        (base, own_fit, held), whole_fit = compared(own, start), own[own["split"] == "fit"]
        n_papers, gains = held["paper_id"].nunique(), np.full(2, np.nan)
        if n_papers < MIN_PAPERS:
            unseen = " that its starting set was not fitted to" * bool((start["split"] == "fit").any())
            seems_enough = whole_fit["paper_id"].nunique() >= MIN_PAPERS
            which = unseen or " that can be held out (copies count as one)" * seems_enough
            verdict = "too_few_papers"
            note = f"fewer than {MIN_PAPERS} papers{which}, too few to validate"
        elif not len(base):
            verdict, note = "not_compared", "its starting set covers too few of its papers to be compared with it"
        else:
            gains = np.percentile(resampled(base, seed) - resampled(held, seed), [2.5, 97.5])
            verdict = "better" if pooled(held) < (1 - _ROUNDING) * pooled(base) else "not_better"
            note = "beats its starting set on held-out papers" + ("" if gains[0] > 0 else ", but not beyond chance")
            note = note if verdict == "better" else "does not beat its starting set on held-out papers"
        if pooled(_common(whole_fit, start)) > (1 + _ROUNDING) * pooled(_common(start, whole_fit)):
            note += "; it fits its own data worse than its starting set, as when a guard contradicts them"
        if pooled(held) < _FOLDS_BETTER * pooled(own_fit):
            note += "; its folds do better than this fit to all papers, so expect no less than the error of the fit"
        counted, whole_held = held if len(held) else own_fit, own[own["split"] == "held_out"]
        if (n_fitted := whole_fit["n_points"].sum()) > counted["n_points"].sum():
            note += f"; compared on {counted['n_points'].sum():,} of its {n_fitted:,} points"
            beyond = f", and {whole_held['n_points'].sum():,} held out have {pooled(whole_held):.3g}"
            note += f" (its fit to all has {pooled(whole_fit):.3g}{beyond * (len(whole_held) > len(held))})"
        if one["objection"]:
            verdict, note = "unsafe", f"{one['objection']}; {note}"
        counts = counted["paper_id"].nunique(), counted["n_points"].sum()
        values = pooled(base), pooled(own_fit), pooled(held), *gains
        rows.append((*key, one["model"], one["base"], *counts, *values, verdict, note, one["path"]))
    return REFITS.frame(rows)


def as_fitted(own: pd.DataFrame) -> pd.DataFrame:
    """A refit's errors on the systems of its full fit. Folds also score those of a stage that moved nothing."""
    fitted = own[own["split"] == "fit"][["paper", "system"]].drop_duplicates()
    return own.merge(fitted) if len(fitted) else own


def compared(own: pd.DataFrame, start: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """The errors of the starting set, the fit and the folds, all on the same systems as far as they have any.

    A refit with new pairs may have enough held-out papers only where its start has no answer. Then that has none here.
    """
    fit, base, whole_held = own[own["split"] == "fit"], start[start["split"] != "fit"], own[own["split"] == "held_out"]
    held = _common(whole_held, base)
    if held["paper_id"].nunique() < MIN_PAPERS <= whole_held["paper_id"].nunique():
        return base[:0], _common(fit, whole_held), whole_held
    base = _common(base, held if len(held) else fit)
    if not len(base):  # the start was fitted to them all, so nothing is held out
        base = _common(start, fit)
    return base, _common(fit, base) if len(base) else fit, held


def _common(rows: pd.DataFrame, other: pd.DataFrame) -> pd.DataFrame:
    keys = ["paper", "system", "n_points"]
    return rows.merge(other[keys], on=keys)


def advice(
    scores: pd.DataFrame, ranking: pd.DataFrame, verdicts: pd.DataFrame, rank_by: Mapping[str, str]
) -> pd.DataFrame:
    """The models of each category by their pairwise wins. The first that nothing speaks against is recommended.

    Only those that could be recommended count as opponents, so that no other decides between two of them.
    """
    against = {
        (one["kind"], one["category"], one["model"]): one["note"]
        for one in verdicts.to_dict("records")
        if one["verdict"] != "better"
    }
    duels = dict(iter(ranking.groupby([*GROUP, "model"])))
    rows = []
    for key, group in scores[scores["split"] != "fit"].groupby(GROUP):
        if key[1] != rank_by[key[0]]:
            continue
        entries, records = [], group.assign(coverage=group["n_points"] / group["n_points"].max()).to_dict("records")
        notes = {
            one["model"]: against.get(
                (key[0], key[2], one["model"]), "covers too little" if one["coverage"] < MIN_COVERAGE else ""
            )
            for one in records
        }
        candidates = [name for name, note in notes.items() if not note]
        for one in records:
            own = duels.get((*key, one["model"]), ranking[:0])
            own = own[own["other"].isin(candidates)]
            wins, losses = (
                int((own["value"] < own["other_value"]).sum()),
                int((own["value"] > own["other_value"]).sum()),
            )
            coverage, note = one["coverage"], notes[one["model"]]
            if key[1].endswith("_pct") and one["value"] > USELESS_PCT:
                note = "far off: check the units of the data" if group["value"].min() > USELESS_PCT else "far off"
            shown = one["model"], one["split"], wins, losses, one["n_papers"], one["n_points"], coverage, one["value"]
            entries.append(((coverage < MIN_COVERAGE, losses, -wins, one["value"], one["model"]), shown, note))
        chosen = False
        for rank, (_, shown, note) in enumerate(sorted(entries), start=1):
            rows.append((*key, rank, *shown, not chosen and not note, note))
            chosen = chosen or not note
    return ADVICE.frame(rows)
