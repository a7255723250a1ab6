"""What a regression or a refit takes over from the set that it comes from, beside the parameters."""

from collections.abc import Iterable, Sequence
from typing import Any

from tieline.compounds.materials import Material
from tieline.interface.doubts import BAD_VERDICTS, bad_verdict, kept_pairs_in, not_for_vapour
from tieline.models.model import Key, Model
from tieline.models.parameter_file import papers_seen


def limits_of(source: Model, mixture: Sequence[Material]) -> dict[str, Any]:
    """For the record of a regression, which is no better than its source away from the source's data."""
    record: dict[str, Any] = {key: listed for key, listed in papers_seen({}, source.fit).items() if listed}
    limits = "category", "category_rules", "mixtures", "classes"
    record |= {key: source.fit[key] for key in limits if key in source.fit}
    if not_for_vapour(source):
        record["kinds"] = source.fit["kinds"]
    if span_k := source.fit.get("temperature_range_k"):
        record["source_ranges_k"] = spans_k = {source.name: list(span_k)}
        for name, earlier_k in source.fit.get("source_ranges_k", {}).items():
            while name in spans_k:  # a regression is named after its family
                name = f"an earlier {name.removeprefix('an ')}"
            spans_k[name] = earlier_k
    if kept := kept_pairs_in(source, mixture):
        record["kept_pairs"] = kept
    if (doubt := bad_verdict(source)) and source.fit.get("verdict") in BAD_VERDICTS:
        record |= {"verdict": source.fit["verdict"], "note": f"it is regressed from another set, and {doubt}"}
    elif doubt:
        record["doubt_of_start"] = source.fit["doubt_of_start"]
    return record


def solids_of(source: Model, mixture: Sequence[Material]) -> dict[str, Any]:
    """The section `solids` of a regression: what the source's says of this mixture, under the mixture's names."""
    if not (given := source.document.get("solids")):
        return {}
    from tieline.equilibrium.solid.crystals import names_in, place_of  # most sets have no solids
    from tieline.properties.solid_settings import SolidSettings

    settings, structures = SolidSettings.checked(given, f"{source.name}, solids"), getattr(source, "structures", None)
    places = {name: place_of(name, mixture, structures) for name in names_in(settings)}
    new = {name: mixture[i].name for name, i in places.items() if i is not None}
    old = settings.model_dump(mode="json", exclude_defaults=True)
    section = {
        "melting": {new[name]: row for name, row in old.get("melting", {}).items() if name in new},
        "stay_liquid": [new[name] for name in settings.stay_liquid if name in new],
        "compounds": [
            row | {"of": {new[name]: count for name, count in row["of"].items()}}
            for row in old.get("compounds", [])
            if set(row["of"]) <= set(new)
        ],
        "solutions": [
            row | {"of": [new.get(name, name) for name in row["of"]]}
            for row in old.get("solutions", [])
            if len(set(row["of"]) & set(new)) > 1
        ],
    }
    section = {key: rows for key, rows in section.items() if rows}
    return {"solids": section} if section else {}


def kept_pairs(start: Model, changed: Iterable[Key]) -> list[dict[str, Any]]:
    """The pairs of a fit by component that a refit leaves as they are, by the fit that they come from."""
    if start.document.get("base") or "temperature_range_k" not in start.fit:
        return []
    left = {frozenset(key[1:]) for key in start.values if len(key) == 3} - {frozenset(key[1:]) for key in changed}
    own = {"set": start.name, "temperature_range_k": list(start.fit["temperature_range_k"])}
    own |= {"kinds": list(start.fit.get("kinds", [])), "pairs": sorted(map(sorted, left))}
    found = []
    for row in (*start.fit.get("kept_pairs", []), own):
        if pairs := [list(pair) for pair in row["pairs"] if frozenset(pair) in left]:
            found.append({**row, "pairs": pairs})
            left -= set(map(frozenset, pairs))
    return found
