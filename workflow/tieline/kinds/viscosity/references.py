"""Reference fluids: the VTF curve of each measured liquid, and the search of do Carmo (2014) for the best ones."""

from collections.abc import Sequence
from itertools import combinations, product

import numpy as np

from tieline.compounds.chains import Chain
from tieline.data.records import System
from tieline.data.table import COUNT, NUMBER, NUMBERS, TEXT, Table, Tables, lists
from tieline.errors import NotCovered
from tieline.kinds._properties.quality import by_composition
from tieline.kinds._properties.search import SEARCHES, Search, ester_blends
from tieline.properties.blend import AMBIENT_PA, Blend, kind_of
from tieline.properties.viscosity import Reference, corresponding_states, ester, pressure_factor, reference
from tieline.properties.vtf import fit_vtf
from tieline.quality.copies import duplicate_groups

REFERENCES = Table(
    "viscosity_references",
    {"esters": TEXT, "model": TEXT, "rank": COUNT, "references": TEXT, "curves": TEXT}
    | {"n_points": COUNT, "aard_pct": NUMBER},
    order=("esters", "model", "rank"),
)
VTF = Table(
    "viscosity_vtf",
    {"paper": TEXT, "system": TEXT, "x": NUMBERS, "n_points": COUNT}
    | dict.fromkeys(("A", "B_K", "T0_K", "T_min_K", "T_max_K", "aard_pct"), NUMBER),
    order=("paper", "system"),
)
# The esters that Pratas et al. (2010, 2011) measured: for each number of double bonds, the chain lengths.
_CANDIDATES = {
    "methyl": {0: (8, 10, 12, 14, 16, 18, 20, 22, 24), 1: (16, 18, 20, 22), 2: (18,), 3: (18,)},
    "ethyl": {0: (8, 10, 12, 14, 16, 18, 20), 1: (18,), 2: (18,), 3: (18,)},
}


def _measured_reference(chain: Chain, blends: Sequence[tuple[System, Blend]]) -> Reference:
    """Through the database's own points of the ester, if there are enough."""
    own = [one.take(blend.P_Pa <= AMBIENT_PA) for one, blend in blends if blend.pure and blend.chains[0] == chain]
    try:
        T_K, eta = (np.concatenate([[], *(getattr(one, key) for one in own)]) for key in ("T_K", "value"))
        return Reference(chain, fit_vtf(T_K, eta, "measured"))
    except NotCovered:
        return reference(chain)


def search_references(systems: Sequence[System], as_thesis: bool = False) -> dict[tuple[str, str], Search]:
    """For each alcohol and model, every candidate or pair of them. A reference is not scored on its own points."""
    blends, found = list(ester_blends(systems)), {}
    for head, (alcohol, lengths) in enumerate(_CANDIDATES.items(), start=1):
        own = [(one, blend) for one, blend in blends if all(kind_of(chain) == alcohol for chain in blend.chains)]
        if not own:
            continue
        fluids = [_measured_reference(ester(head, n, d), own) for d, carbons in lengths.items() for n in carbons]
        papers = sorted({system.paper.id for system, _ in own})
        for size, model in enumerate(("one-fluid", "two-fluid"), start=1):
            options = list(combinations(fluids, size))
            total, count = np.zeros((2, len(options), len(papers)))
            for (k, option), (system, blend) in product(enumerate(options), own):
                if not (blend.pure and blend.chains[0] in [one.ester for one in option]):
                    with np.errstate(all="ignore"):
                        eta = corresponding_states(blend, option, as_thesis) * pressure_factor(blend)
                    total[k, papers.index(system.paper.id)] += 100 * np.abs(eta / system.value - 1).sum()
                    count[k, papers.index(system.paper.id)] += len(system)
            found[alcohol, model] = Search(options, papers, total, count, duplicate_groups(systems))
    return found


def reference_tables(systems: Sequence[System], as_thesis: bool) -> Tables:
    ranks, summaries = [], []
    for (esters, model), search in search_references(systems, as_thesis).items():
        aard, names = search.aard(), [" + ".join(one.ester.code for one in option) for option in search.options]
        for rank, k in enumerate(search.ranking[: np.isfinite(aard).sum()], start=1):
            curves = "; ".join(one.curve.source for one in search.options[k])
            ranks.append((esters, model, rank, names[k], curves, int(search.count[k].sum()), aard[k]))
        if np.isfinite(aard).any():
            summaries.append(search.summary("viscosity", model, esters, names[search.best()]))
    return {REFERENCES: REFERENCES.frame(ranks), SEARCHES: SEARCHES.frame(summaries)}


def vtf_table(systems: Sequence[System]) -> Tables:
    """A curve for each liquid, ester or not, with enough temperatures at ambient pressure."""
    rows, liquids = [], []
    for system in (one for whole in systems if len(one := whole.take(~(whole.P_Pa > AMBIENT_PA)))):
        for own in by_composition(system):
            try:
                curve = fit_vtf(system.T_K[own], system.value[own])
            except NotCovered:
                continue
            constants = curve.A, curve.B, curve.T0, curve.T_min_K, curve.T_max_K, curve.aard_pct
            rows.append((system.paper.name, system.name, None, len(own), *constants))
            liquids.append(system.x_I[own[:1]])
    return {VTF: VTF.frame(rows).assign(x=lists(liquids))}
