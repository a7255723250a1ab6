"""The searches of do Carmo (2014): for the methods whose constants give the best density, and for reference fluids."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from typing import Any

import numpy as np

from tieline.compounds.chains import Chain
from tieline.data.records import Floats, System
from tieline.errors import NotCovered
from tieline.kinds._properties.prediction import blend_of
from tieline.properties.blend import AMBIENT_PA, Blend, kind_of, rackett_z
from tieline.properties.density import rackett
from tieline.properties.esters.estimates import CHOICES, estimate, with_boiling_point
from tieline.properties.esters.methods import ATMOSPHERE_BAR, METHODS, OMEGA_FROM_CRITICAL, Ester
from tieline.properties.viscosity import Reference, corresponding_states, ester, pressure_factor, reference
from tieline.properties.vtf import fit_vtf

PACKAGES = list(product(CHOICES["Tc"], CHOICES["Pc"], CHOICES["omega"]))
# The esters that Pratas et al. (2010, 2011) measured: for each number of double bonds, the chain lengths.
_CANDIDATES = {
    "methyl": {0: (8, 10, 12, 14, 16, 18, 20, 22, 24), 1: (16, 18, 20, 22), 2: (18,), 3: (18,)},
    "ethyl": {0: (8, 10, 12, 14, 16, 18, 20), 1: (18,), 2: (18,), 3: (18,)},
}


@dataclass(frozen=True)
class Search:
    """Each option's summed error in percent on each paper, and how many points that is of: (options, papers)."""

    options: Sequence[Any]
    papers: list[str]
    total: Floats
    count: Floats

    def aard(self, papers: Any = slice(None)) -> Floats:
        """Infinite for an option that fails on a point, or has none."""
        with np.errstate(all="ignore"):
            values = self.total[:, papers].sum(axis=1) / self.count[:, papers].sum(axis=1)
        return np.where(np.isfinite(values), values, np.inf)

    @property
    def ranking(self) -> Any:
        return np.argsort(self.aard(), kind="stable")

    def best(self, papers: Any = slice(None)) -> int:
        return int(self.aard(papers).argmin())

    @property
    def held_out_aard(self) -> float:
        """Each paper under the option that is best on all the others."""
        every = np.arange(len(self.papers))
        chosen = [self.best(every != paper) for paper in every]
        count = self.count[chosen, every].sum()
        return float(self.total[chosen, every].sum() / count) if len(every) > 1 and count else np.nan


def _blends(systems: Sequence[System]) -> Iterator[tuple[System, Blend]]:
    for system in systems:
        try:
            blend = blend_of(system)
            blend.only_esters("")
            blend.critical()
        except NotCovered:
            continue
        yield system, blend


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
    for system, blend in _blends(systems):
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
        found[kind] = Search(options, papers, total, count)
    return found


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
    blends, found = list(_blends(systems)), {}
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
            found[alcohol, model] = Search(options, papers, total, count)
    return found
