"""The fitted binaries of many papers: the choice for each, and the one that counts for each pair."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
from scipy.special import fdtri, stdtrit

from tieline.cache import Cache
from tieline.compounds.materials import Material
from tieline.data.records import System
from tieline.equilibrium.flash import flash
from tieline.equilibrium.solid.crystals import Crystals
from tieline.kinds.sle.binaries.candidates import IDEAL, Binary, BinaryFit, cached_candidates, candidates
from tieline.kinds.sle.paper_solids import at_ambient_pressure
from tieline.kinds.sle.quality import depth_below_liquidus, key_of, pure_rows, same_measurements
from tieline.kinds.sle.spec import BinaryFitSettings
from tieline.properties.melting import Melting

_NEGLIGIBLE_K = 0.05
_LOPSIDED_LN_GAMMA = 3.0
_WIDE_SPAN = 0.6  # in mole fraction


def splits(fit: BinaryFit) -> bool:
    """Whether the fitted liquid is unstable at a measured point, which the fit itself does not test."""
    return fit.binary.family.startswith("margules") and bool((flash(fit.batch, fit.binary.x, 1).n_phases != 1).any())


def is_worse(fit: BinaryFit, other: BinaryFit) -> bool:
    """By an F test or a paired t test at 5 % on the leave-one-out errors, and by more than a thermometer tells."""
    loss = fit.left_out**2 - other.left_out**2
    if fit.leave_one_out_k - other.leave_one_out_k < _NEGLIGIBLE_K:
        return False
    # The t test misses a large loss that rests on a few points.
    if fit.leave_one_out_k**2 > fdtri(len(loss), len(loss), 0.975) * other.leave_one_out_k**2:
        return True
    return bool(loss.mean() > stdtrit(len(loss) - 1, 0.95) * loss.std(ddof=1) / np.sqrt(len(loss)))


def is_lopsided(fit: BinaryFit) -> bool:
    """Attraction at one end and strong repulsion at the other: a spike beyond the data that absorbs a melting point."""
    return bool(min(fit.ln_gamma_inf) < 0 and max(fit.ln_gamma_inf) > _LOPSIDED_LN_GAMMA)


def _complexity(fit: BinaryFit) -> tuple[int, int, float]:
    """The number of its variables, then the size of its compound, and last its error."""
    return len(fit.theta), sum(fit.ratio or ()), round(fit.leave_one_out_k, 3)


@dataclass(frozen=True, eq=False)
class FittedSystem:
    system: System
    melting: list[Melting]  # the component that melts lower comes first, here and in the fits
    fits: list[BinaryFit]
    _chosen: dict[str | None, BinaryFit] = field(default_factory=dict, init=False, repr=False)

    @property
    def materials(self) -> tuple[Material, ...]:
        return self.fits[0].binary.materials

    @cached_property
    def unstable(self) -> set[BinaryFit]:
        return set(filter(splits, self.fits))

    def best(self, family: str | None = None) -> BinaryFit:
        """The simplest that is not significantly worse than the best, among the stable liquids if there are any."""
        return self._chosen.get(family) or self._chosen.setdefault(family, self._choice(family))

    def _choice(self, family: str | None) -> BinaryFit:
        if family and (chosen := self.best()).binary.family == family:
            return chosen
        own = [fit for fit in self.fits if family in (None, fit.binary.family)]
        own = [fit for fit in own if fit not in self.unstable] or own
        plausible = [fit for fit in own if not is_lopsided(fit)] or own
        least, least_plausible = (min(fits, key=lambda fit: fit.leave_one_out_k) for fits in (own, plausible))
        as_good = [fit for fit in plausible if not is_worse(fit, least)]
        return min(as_good or [fit for fit in plausible if not is_worse(fit, least_plausible)], key=_complexity)

    @property
    def span(self) -> float:
        return float(np.ptp(self.fits[0].binary.x[:, 0]))


def fit_system(
    system: System,
    solids: Crystals,
    families: Sequence[str],
    settings: BinaryFitSettings,
    transition_k: float,
    cache: Cache | None = None,
) -> FittedSystem | None:
    """None with too few points. Pure components, lower transitions and points under pressure take no part."""
    ambient = system.take(at_ambient_pressure(system))
    if not len(ambient):
        return None
    used = ambient.take(~pure_rows(ambient) & (depth_below_liquidus(ambient, transition_k) <= transition_k))
    if len(used) < settings.min_points:
        return None
    order = sorted((0, 1), key=lambda i: (solids.melting[i].T_K, system.names[i]))
    own = solids.phases
    phases = replace(own, fusion=own.fusion[:, order].copy(), counts=own.counts[:, :, order].copy())
    materials, melting = [system.materials[i] for i in order], [solids.melting[i] for i in order]
    # Solids that the paper declares are taken as they are.
    open_to_compounds = len(solids.names) == 2 and settings.compound_within_K >= melting[1].T_K - melting[0].T_K
    ratios, fits = settings.ratios if open_to_compounds else (), list[BinaryFit]()
    for family in (IDEAL, *families):
        binary = Binary(materials, phases, used.x_I[:, order], used.T_K, family)
        fits += cached_candidates(binary, ratios, cache) if cache else candidates(binary, ratios)
    return FittedSystem(system, melting, fits)


class Library:
    """Of several papers on one pair, one that spans the compositions counts, and then the one that predicts best."""

    def __init__(self, fitted: Iterable[FittedSystem]) -> None:
        self._of_pair: dict[frozenset[Any], list[FittedSystem]] = defaultdict(list)
        for one in fitted:
            self._of_pair[frozenset(map(key_of, one.materials))].append(one)

    @staticmethod
    def _first(options: Sequence[FittedSystem], family: str) -> tuple[FittedSystem, BinaryFit]:
        one = min(options, key=lambda one: (one.span < _WIDE_SPAN, round(one.best(family).leave_one_out_k, 3)))
        return one, one.best(family)

    def everything(self, family: str) -> list[tuple[FittedSystem, BinaryFit]]:
        return [self._first(options, family) for options in self._of_pair.values()]

    def for_system(self, system: System, family: str, held_out: bool) -> list[tuple[FittedSystem, BinaryFit]] | str:
        """A fit for each pair of its components, or the pair that has none.

        Held out, neither its own paper counts nor a copy of that paper's points. Otherwise its own paper comes first.
        """
        chosen = []
        for pair in combinations(system.materials, 2):
            options = self._of_pair.get(frozenset(map(key_of, pair)), [])
            own = [one for one in options if one.system.paper.id == system.paper.id]
            seen = [system, *(one.system for one in own)]
            others = [
                one for one in options if one not in own and not any(same_measurements(one.system, s) for s in seen)
            ]
            if not (options := others if held_out else own or options):
                return f"no binary of {pair[0].name} + {pair[1].name} is fitted"
            chosen.append(self._first(options, family))
        return chosen
