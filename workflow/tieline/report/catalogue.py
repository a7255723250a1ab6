"""The lists behind the search: every component, mixture, paper and system."""

from collections import Counter, defaultdict
from collections.abc import Collection
from typing import Any

from tieline.compounds.compound import from_smiles
from tieline.compounds.fatty_names import common_fatty_names, fatty_smiles
from tieline.data.search import component_key, compound_key
from tieline.data.storage import materials_of
from tieline.data.tables import ERRORS
from tieline.figures import view_keys
from tieline.lazy import pc
from tieline.report.mixtures import in_page_order, mixture_key
from tieline.report.overview import KEYS, Overview
from tieline.report.papers import file_of


def usual_names(texts: Any) -> dict[str, str]:
    """Each component's by its key, from the column `materials`: the commonest, or a fatty compound's trivial one."""
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for text, n_systems in Counter(texts).items():
        for material in materials_of(text):
            counts[component_key(material)][material.name] += n_systems
    names = {key: own.most_common(1)[0][0] for key, own in counts.items()}
    for name in reversed(common_fatty_names()):
        if (smiles := fatty_smiles(name)) and (key := compound_key(from_smiles(smiles))) in names:
            names[key] = (
                names[key] if len(names[key]) <= len(name) + 2 and names[key].replace(" ", "").isalpha() else name
            )
    return names


def _least_errors(overview: Overview) -> dict[Any, tuple[float, str]]:
    found: dict[Any, tuple[float, str]] = {}
    for name, kind in overview.kinds.items():
        where = (pc.field("kind") == name) & (pc.field("metric") == kind.metrics[0].name) & (pc.field("split") != "fit")
        errors = (
            overview.results.read(ERRORS, where, ["value"]).sort_values("value", kind="stable").drop_duplicates(KEYS)
        )
        found |= {
            row[:3]: (float(f"{row[3]:.3g}"), row[4])
            for row in errors[[*KEYS, "value", "model"]].itertuples(index=False)
        }
    return found


def catalogue(overview: Overview, paper_files: Collection[str]) -> dict[str, Any]:
    """Rows refer to those of another list by their place in it."""
    systems, best = overview.systems, _least_errors(overview)
    names = usual_names(systems["materials"])
    place, spellings = {key: i for i, key in enumerate(names)}, defaultdict(set)
    mixtures: dict[str, tuple[int, list[int]]] = {}
    for text in systems["materials"].unique():
        materials = materials_of(text)
        own = [place[component_key(materials[i])] for i in in_page_order(materials)]
        mixtures.setdefault(mixture_key(text), (len(mixtures), own))
        for material in materials:
            spellings[component_key(material)].add(material.name)
    citations = {overview.id_of(name): (name, "") for name in overview.rejected["paper"].unique()}
    for name, citation in systems[["paper", "citation"]].drop_duplicates().itertuples(index=False):
        if not citations.get(overview.id_of(name), ("", ""))[1]:
            citations[overview.id_of(name)] = name, "" if citation.startswith("doi:") else citation
    papers = {paper: i for i, paper in enumerate(citations)}
    failed, suspect = (
        rows.groupby(KEYS)["test"].agg(lambda tests: ", ".join(sorted(set(tests)))).to_dict()
        for rows in (overview.failed, overview.findings)
    )
    rows = []
    for one in systems.to_dict("records"):
        key = one["paper"], one["kind"], one["system"]
        head = (
            "/".join(view_keys(*key)),
            one["system"],
            mixtures[mixture_key(one["materials"])][0],
            papers[overview.id_of(key[0])],
        )
        facts = (
            one["kind"],
            one["category"],
            one["fatty"],
            one["n_points"],
            round(one["T_min_K"]),
            round(one["T_max_K"]),
        )
        rows.append([*head, *facts, failed.get(key, ""), suspect.get(key, ""), *best.get(key, (None, ""))])
    return {
        "components": [[key, name, sorted(spellings[key] - {name})] for key, name in names.items()],
        "mixtures": [[key, own] for key, (_, own) in mixtures.items()],
        "papers": [
            [paper, *told, file if (file := file_of(paper)) in paper_files else ""] for paper, told in citations.items()
        ],
        "systems": rows,
    }
