"""What a fit by component must respect beyond its tie lines."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from tieline.compounds.mixing import known_to_mix
from tieline.data.records import System
from tieline.equilibrium.binary_gaps import mixing_pairs
from tieline.fitting.constraints import Constraint, TwoLiquidsAtMost
from tieline.fitting.known_pairs import ends, immiscible, isotherms, miscible
from tieline.fitting.per_system import unmet_pairs
from tieline.fitting.resemblance import Resembles
from tieline.fitting.space import Components
from tieline.interface.doubts import REFERENCE
from tieline.kinds.lle.phases import roles
from tieline.kinds.lle.tie_lines import expanded, mass_shares
from tieline.models.component_model import ComponentModel
from tieline.models.registry import load_model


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


def known_constraints(systems: Sequence[System]) -> list[list[Constraint]]:
    """For each system: which pairs mix, which do not, and their ln gamma. Any system's tie lines overrule these.

    A pair mixes if it is known to or the reference model says so, unless it is a carrier and its solvent.
    """
    evidence = [list(_evidence(system)) for system in systems]
    measured = {_key(pair) for own in evidence for pair, _, is_measured, _ in own if is_measured}
    split = {_key(pair) for own in evidence for pair, _, _, seen_to_split in own if seen_to_split}
    found, held = list[list[Constraint]](), set[frozenset[str]]()
    for system, own in zip(systems, evidence, strict=True):
        by_reference = mixing_pairs(load_model(REFERENCE), (pair for pair, *_ in own), ends(system.T_K))
        mixing, unmeasured = list[Components](), list[Components]()
        for pair, one_material, *_ in own:
            if one_material or (_key(pair) not in split and (pair in by_reference or known_to_mix(pair))):
                mixing.append(pair)
            elif _key(pair) not in measured:
                unmeasured.append(pair)
        mixture, t_k, pairs = expanded(system), system.T_K, [pair for pair, *_ in own]
        # A pair that several systems share is held once.
        new = [pair for pair in pairs if _key(pair) not in held]
        held |= set(map(_key, new))
        like = Resembles(new, ends(t_k), [pair for pair in new if _key(pair) in split])
        found.append(
            [miscible(mixing, t_k), immiscible(unmeasured, t_k), TwoLiquidsAtMost(mixture, isotherms(t_k)), like]
        )
    return found


def spans(system: System, start: ComponentModel) -> bool:
    """Whether the search of this system goes everywhere that the faults of `start` can lie."""
    low_k, high_k = start.fit.temperature_range_k or (0.0, np.inf)
    has_all = {name for key in start.values for name in key[1:]} <= set(start.owners(expanded(system)))
    return has_all and not unmet_pairs(system) and system.T_K.min() < low_k + 0.5 and system.T_K.max() > high_k - 0.5
