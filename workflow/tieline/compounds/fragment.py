"""Split a structure into groups that hold each of its atoms exactly once."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from tieline.compounds.classes import classes_of
from tieline.compounds.compound import Compound
from tieline.errors import NotCovered
from tieline.lookups import looked_up

_MAX_STATES = 200_000


@dataclass(frozen=True)
class GroupPattern:
    group: str
    smarts: str
    count: float = 1.0  # how many of the group one match stands for
    cost: float = 1.0  # the cheapest split wins; 1 a match prefers few, large groups


def fragment(compound: Compound, patterns: Sequence[GroupPattern]) -> dict[str, float]:
    """Group counts of the cheapest exact cover; of equally cheap ones, that with the earliest patterns.

    Raises NotCovered, naming an atom that no group can take.
    """
    if isinstance(found := _remembered(compound, patterns), str):
        raise NotCovered(found)
    return found


@cache
@looked_up
def _remembered(compound: Compound, patterns: Sequence[GroupPattern]) -> dict[str, float] | str:
    """A cache keeps no exception, so a failure is kept as its reason."""
    try:
        return _cheapest_cover(compound, patterns)
    except NotCovered as error:
        return str(error)


def _cheapest_cover(compound: Compound, patterns: Sequence[GroupPattern]) -> dict[str, float]:
    if "ionic" in classes_of(compound):
        raise NotCovered("it is a salt or an ionic liquid")
    if compound.matches("[!0]"):
        raise NotCovered("it is isotopically labelled")
    molecule = compound.molecule
    by_first_atom: list[list[tuple[int, float, GroupPattern]]] = [[] for _ in range(molecule.GetNumAtoms())]
    for rank, group in enumerate(patterns):
        for atoms in compound.matches(group.smarts):
            # The small concave term breaks ties by the order of the patterns, never by the order of the atoms.
            cost = group.cost + 1e-5 * (rank + 1) ** 0.5
            by_first_atom[min(atoms)].append((sum(1 << atom for atom in atoms), cost, group))

    # Dynamic programming over the atoms in order: a state is the set of atoms covered so far.
    covers: dict[int, tuple[float, tuple[GroupPattern, ...]]] = {0: (0.0, ())}
    for atom, matches in enumerate(by_first_atom):
        following = {mask: cover for mask, cover in covers.items() if mask >> atom & 1}
        for mask, (spent, chosen) in covers.items():
            for atoms_mask, cost, group in matches:
                known = following.get(mask | atoms_mask)
                if not mask & atoms_mask and (known is None or spent + cost < known[0]):
                    following[mask | atoms_mask] = (spent + cost, (*chosen, group))
        if not following:
            stuck = molecule.GetAtomWithIdx(atom)
            neighbours = ", ".join(sorted(other.GetSymbol() for other in stuck.GetNeighbors())) or "no other"
            place = "aromatic " if stuck.GetIsAromatic() else "ring " if stuck.IsInRing() else ""
            raise NotCovered(f"no group fits its {place}{stuck.GetSymbol()} atom bonded to {neighbours}")
        if len(following) > _MAX_STATES:
            raise NotCovered("it has too many possible splits into groups; give its groups in paper.yaml")
        covers = following
    counts: dict[str, float] = Counter()  # type: ignore[assignment]
    for group in next(iter(covers.values()))[1]:
        counts[group.group] += group.count
    return {name: round(counts[name], 9) for name in sorted(counts)}
