"""Pairs that are known to mix, whatever a model says."""

from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from tieline.text import from_yaml

if TYPE_CHECKING:
    from tieline.compounds.materials import Material

_LISTS = from_yaml(Path(__file__).with_name("miscible.yaml").read_text(encoding="utf-8"))
MISCIBLE, KEEP_MIXED, SOLVENTS = (tuple(map(tuple, _LISTS[key])) for key in ("always", "fatty", "solvents"))


@cache
def _skeletons(names: tuple[str, ...]) -> frozenset[str]:
    from tieline.compounds.lookup import resolve  # reading a config needs only the names

    return frozenset(resolve(name).skeleton for name in names)


def known_to_mix(pair: tuple["Material", ...]) -> bool:
    """One of MISCIBLE, or a fatty methyl or ethyl ester with methanol or ethanol, which published sets split.

    An oil or fuel counts as its most abundant compound, as it does for its classes.
    """
    from tieline.compounds.chains import ESTERS, chain_of

    if not all(one.parts for one in pair):
        return False
    skeletons = frozenset(one.main_compound.skeleton for one in pair)
    chains = (chain_of(one.main_compound) for one in pair if "fatty" in one.classes)
    has_ester = any(chain and chain.series in ESTERS for chain in chains)
    has_alcohol = bool(skeletons & _skeletons(("methanol", "ethanol")))
    return (has_ester and has_alcohol) or skeletons in map(_skeletons, MISCIBLE)
