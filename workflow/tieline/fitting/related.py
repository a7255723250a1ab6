"""What is known of chemically alike groups before any data: where their pairs start, and that they move together."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from tieline.arrays import Floats
from tieline.errors import InputError
from tieline.fitting.space import owner_under
from tieline.models.group_model import GroupModel
from tieline.models.model import Key, Model, Variable


def pairs_like(model: Model, start_like: Mapping[str, str]) -> dict[Key, float]:
    """The values that give each key's pairs those of the main group that it is like."""
    if not isinstance(model, GroupModel):
        raise InputError(f"start_like is for groups, and {model.name} has none")
    owner = partial(owner_under, "start_like", model)
    like = {owner(name): owner(other) for name, other in start_like.items()}
    if chained := sorted(set(like) & set(like.values())):
        raise InputError(f"start_like has {chained[0]!r} on both sides; name the group whose values are meant")
    first, members = model.pair_coefficients[0], sorted(set(model.only or model.main_of.values()))
    found: dict[Key, float] = {}
    for i, j in ((i, j) for i in members for j in members if i != j and (i in like or j in like)):
        source = like.get(i, i), like.get(j, j)
        if source[0] == source[1] or (first, *source) in model.values:
            found |= {(name, i, j): model.values.get((name, *source), 0.0) for name in model.pair_coefficients}
        if source[0] == source[1]:
            found[first, i, j] = model.energy_within(source[0])
    return found


def families_of(model: Model, related: Sequence[Sequence[str]]) -> dict[str, int]:
    """Each listed member's place in `related`. One in two lists could make the correlations impossible."""
    found: dict[str, int] = {}
    for place, name in ((place, name) for place, names in enumerate(related) for name in names):
        if found.setdefault(owner_under("related", model, name), place) != place:
            raise InputError(f"related has {name!r} in two lists; join them, or leave it out of one")
    return found


def correlations(variables: Sequence[Variable], family_of: Mapping[str, int], relatedness: float) -> Floats:
    """(k, k), of the changes that the penalty expects.

    Two pairs' variables of one kind get a factor for their first members and one for their second: 1 for the same
    member, `relatedness` for two of one family, and else 0.
    """
    rows = [k for k, one in enumerate(variables) if len(one.owners) == 2]
    kinds = np.array([variables[k].kind for k in rows])
    among_pairs = (kinds[:, None] == kinds).astype(float)
    for side in (0, 1):
        members = np.array([variables[k].owners[side] for k in rows])
        family = np.array([family_of.get(member, np.nan) for member in members])
        among_pairs *= np.where(members[:, None] == members, 1.0, relatedness * (family[:, None] == family))
    found = np.eye(len(variables))
    found[np.ix_(rows, rows)] = among_pairs
    return found
