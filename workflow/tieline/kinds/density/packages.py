"""The search of do Carmo (2014) for the methods whose constants give the best density by Rackett-Soave."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import product

import numpy as np

from tieline.arrays import Floats
from tieline.compounds.chains import Chain
from tieline.data.records import System
from tieline.data.table import COUNT, OPTIONAL_NUMBER, TEXT, Table, Tables, one_of
from tieline.errors import NotCovered
from tieline.kinds._properties.search import SEARCHES, Search, ester_blends
from tieline.properties.blend import AMBIENT_PA, kind_of, rackett_z
from tieline.properties.density import rackett
from tieline.properties.esters.estimates import CHOICES, estimate, with_boiling_point
from tieline.properties.esters.methods import ATMOSPHERE_BAR, METHODS, OMEGA_FROM_CRITICAL, Ester
from tieline.quality.copies import duplicate_groups

RANKS = Table(
    "density_packages",
    {"esters": TEXT, "form": one_of("Pc", "Vc"), "rank": COUNT, "Tc": TEXT, "Pc": TEXT, "omega": TEXT, "Vc": TEXT}
    | {"aard_pct": OPTIONAL_NUMBER},
    order=("esters", "form", "rank"),
)
PACKAGES = list(product(CHOICES["Tc"], CHOICES["Pc"], CHOICES["omega"]))


def _by(of: Ester, constant: str) -> Floats:
    """Under each group method; NaN where one lacks a group."""
    found = []
    for method in METHODS[constant]:
        try:
            found.append(of.by(constant, method))
        except NotCovered:
            found.append(np.nan)
    return np.array(found)


def _package_densities(chain: Chain, T_K: Floats, as_thesis: bool) -> Floats:
    """(1040, m), by Rackett-Soave."""
    of = with_boiling_point(chain, as_thesis)
    Tc, Pc = _by(of, "Tc")[:, None], _by(of, "Pc")[None]
    omegas = [*(method(of.Tb, Tc, Pc / ATMOSPHERE_BAR) for method in OMEGA_FROM_CRITICAL.values()), *_by(of, "omega")]
    z = rackett_z(np.stack(np.broadcast_arrays(*omegas), axis=2))[..., None]
    return rackett(T_K, of.M, Tc[..., None, None], (Tc / Pc)[..., None, None], z).reshape(len(PACKAGES), -1)


def _volume_densities(chain: Chain, T_K: Floats, as_thesis: bool) -> Floats:
    """(8, m): rho = 1000 M / (Vc Z^((1 - T/Tc)^(2/7))), with the recommended Tc and omega."""
    c = estimate(chain, as_thesis)
    return (
        1000 * c.M_g_per_mol / _by(Ester(chain), "Vc")[:, None] / rackett_z(c.omega) ** ((1 - T_K / c.Tc_K) ** (2 / 7))
    )


def search_packages(systems: Sequence[System], as_thesis: bool = False, form: str = "Pc") -> dict[str, Search]:
    """For methyl, ethyl and hydroxy esters, on pure esters at ambient pressure. The form `Vc` ranks those methods."""
    options, densities = (PACKAGES, _package_densities) if form == "Pc" else (CHOICES["Vc"], _volume_densities)
    points: dict[Chain, list[tuple[str, Floats, Floats]]] = defaultdict(list)
    for system, blend in ester_blends(systems):
        if blend.pure and (rows := blend.P_Pa <= AMBIENT_PA).any():
            points[blend.chains[0]].append((system.paper.id, system.T_K[rows], system.value[rows]))
    found = {}
    for kind in sorted(set(map(kind_of, points))):
        own = {chain: parts for chain, parts in points.items() if kind_of(chain) == kind}
        papers = sorted({paper for parts in own.values() for paper, *_ in parts})
        total, count = np.zeros((2, len(options), len(papers)))
        for chain, parts in own.items():
            with np.errstate(all="ignore"):
                calculated = densities(chain, np.concatenate([T_K for _, T_K, _ in parts]), as_thesis)
            ends = np.cumsum([len(measured) for *_, measured in parts])
            for (paper, _, measured), values in zip(parts, np.split(calculated, ends[:-1], axis=1), strict=True):
                total[:, papers.index(paper)] += 100 * np.abs(values / measured - 1).sum(axis=1)
                count[:, papers.index(paper)] += len(measured)
        found[kind] = Search(options, papers, total, count, duplicate_groups(systems))
    return found


def package_tables(pure: Sequence[System], as_thesis: bool) -> tuple[dict[str, Search], Tables]:
    """The searches that have an answer, by kind of ester, and every package's rank.

    Inferred densities count here, since the thesis has no others for hydroxy esters.
    """
    searches, ranks = search_packages(pure, as_thesis), []
    for form, found in (("Pc", searches), ("Vc", search_packages(pure, as_thesis, "Vc"))):
        for esters, search in found.items():
            aard = np.where(np.isfinite(search.aard()), search.aard(), np.nan)
            for rank, k in enumerate(search.ranking, start=1):
                methods = (*search.options[k], "") if form == "Pc" else ("", "", "", search.options[k])
                ranks.append((esters, form, rank, *methods, aard[k]))
    searches = {esters: search for esters, search in searches.items() if np.isfinite(search.aard()).any()}
    rows = [
        one.summary("density", "rackett-soave", esters, "-".join(one.options[one.best()]))
        for esters, one in searches.items()
    ]
    return searches, {RANKS: RANKS.frame(ranks), SEARCHES: SEARCHES.frame(rows)}


def best_packages(searches: Mapping[str, Search], papers: Collection[str]) -> dict[str, dict[str, str]]:
    return {
        esters: dict(zip(("Tc", "Pc", "omega"), search.options[search.best(own)], strict=True))
        for esters, search in searches.items()
        if (own := np.isin(search.papers, list(papers))).any()
    }
