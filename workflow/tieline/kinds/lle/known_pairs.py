"""What a fit by component must respect beyond its tie lines: as guards while it runs, and as a check afterwards."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from tieline.compounds.mixing import known_to_mix
from tieline.data.records import System
from tieline.equilibrium.binary_gaps import mixing_pairs
from tieline.fitting.constraints import guard
from tieline.fitting.floors import dilute_floors, floor_guard, too_attracted
from tieline.fitting.insolubility import insolubility_guard, insoluble_pairs
from tieline.fitting.presence import unmet_pairs
from tieline.fitting.problem import Term
from tieline.fitting.space import Components, Space
from tieline.fitting.surface import ends, surface_faults
from tieline.interface.doubts import REFERENCE
from tieline.kinds.lle.phases import roles
from tieline.kinds.lle.tie_lines import expanded, mass_shares
from tieline.models.component_model import ComponentModel
from tieline.models.model import Model
from tieline.models.parameter_file import NO_FAULT, from_document, stored_faults
from tieline.models.registry import load_model
from tieline.scoring.coverage import binding_of


def _key(pair: Components) -> frozenset[str]:
    return frozenset(one.identity for one in pair)


def _evidence(system: System) -> Iterator[tuple[Components, bool, bool, bool]]:
    """Each pair; whether it is within one material, has tie lines of its own, and is seen to split.

    The tie lines speak of materials, so an expanded one's compounds share its evidence.
    """
    material_of = mass_shares(system).argmax(axis=0)
    for pair, (i, j) in zip(combinations(expanded(system), 2), combinations(material_of, 2), strict=True):
        is_measured = i != j and np.minimum(*(w[:, i] + w[:, j] for w in (system.w_I, system.w_II))).max() > 0.9
        yield pair, i == j, is_measured, is_measured or {i, j} == set(roles(system)[:2])


@dataclass(frozen=True)
class KnownPairs:
    system: System
    mixing: list[Components]
    insoluble: list[Components]

    def guards(self, space: Space) -> list[Term]:
        """Of the pairs that have a variable."""
        free, ends_k = {variable.name for variable in space.variables}, ends(self.system.T_K)

        def moves(pair: Components) -> bool:
            return any(one.name in free for one in space.model.variables({key for key, *_ in space.bind(pair).slots}))

        pairs = combinations(expanded(self.system), 2)
        mixing, insoluble, every = (list(filter(moves, own)) for own in (self.mixing, self.insoluble, pairs))
        found = guard(space, mixing, ends_k) + insolubility_guard(space, insoluble, ends_k)
        return found + floor_guard(space, dilute_floors(every, ends_k), ends_k)

    def faults(self, model: Model) -> str:
        """Empty if there is none. A pair without parameters has none, and counts as ideal in the whole mixture."""
        mixture, temperatures_k = expanded(self.system), self.system.T_K
        mixing, insoluble, every = (
            [pair for pair in own if not isinstance(binding_of(model, pair), str)]
            for own in (self.mixing, self.insoluble, combinations(mixture, 2))
        )
        found = surface_faults(replace(model, allow_missing_pairs=True), mixture, mixing, temperatures_k, insoluble)
        return "; ".join(filter(None, [found, *too_attracted(model, every, ends(temperatures_k))]))


def known_pairs(systems: Sequence[System]) -> list[KnownPairs]:
    """For each system, those that must mix and those that must not. Tie lines of any system overrule what is known.

    A pair mixes if it is known to or the reference model says so, unless it is a carrier and its solvent.
    """
    evidence = [list(_evidence(system)) for system in systems]
    measured = {_key(pair) for own in evidence for pair, _, is_measured, _ in own if is_measured}
    split = {_key(pair) for own in evidence for pair, _, _, seen_to_split in own if seen_to_split}
    found = []
    for system, own in zip(systems, evidence, strict=True):
        by_reference = mixing_pairs(load_model(REFERENCE), (pair for pair, *_ in own), ends(system.T_K))
        mixing, unmeasured = list[Components](), list[Components]()
        for pair, one_material, *_ in own:
            if one_material or (_key(pair) not in split and (pair in by_reference or known_to_mix(pair))):
                mixing.append(pair)
            elif _key(pair) not in measured:
                unmeasured.append(pair)
        found.append(KnownPairs(system, mixing, insoluble_pairs(unmeasured, ends(system.T_K))))
    return found


def _spans(system: System, start: ComponentModel) -> bool:
    """Whether the search of this system goes everywhere that the faults of `start` can lie."""
    low_k, high_k = start.fit.get("temperature_range_k") or (0.0, np.inf)
    has_all = {name for key in start.values for name in key[1:]} <= set(start.owners(expanded(system)))
    return has_all and not unmet_pairs(system) and system.T_K.min() < low_k + 0.5 and system.T_K.max() > high_k - 0.5


def with_surface(model: Model, systems: Sequence[System], start: ComponentModel) -> Model:
    """A refit whose file tells of its faults in each of these mixtures, after any of its start's that may remain."""
    inherited = "" if any(_spans(system, start) for system in systems) else stored_faults(model)
    own = (f"in {one.system.name}, {told}" for one in known_pairs(systems) if (told := one.faults(model)))
    faults = "; ".join(dict.fromkeys(filter(None, [inherited, *own])))
    return from_document({**model.document, "fit": {**model.fit, "surface": faults or NO_FAULT}})
