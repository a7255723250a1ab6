"""Which pairs of main groups have parameters, and which have data."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import cache
from itertools import combinations

from tieline.compounds.materials import Material
from tieline.data.kinds import specs
from tieline.data.records import System
from tieline.data.tables import GROUP_PAIRS, PAPER_PAIRS
from tieline.errors import NotCovered
from tieline.lazy import pd
from tieline.models.families.asog import SIZE
from tieline.models.group_model import GroupModel
from tieline.models.registry import load_model

# One of each table of groups. The 2.0 tables have a value for every pair, measured or not.
MODELS = ("dortmund", "unifac", "unifac-lle", "asog")


@cache
def _main_groups(model: GroupModel, material: Material) -> frozenset[str] | None:
    try:
        return frozenset(model.main_of[name] for name in model.groups(material)) - {SIZE}
    except NotCovered:
        return None


def group_pairs(systems: Sequence[System]) -> pd.DataFrame:
    """For each paper, the points of mixtures in which both groups occur. A group with itself counts its own points."""
    rows = []
    for model in map(load_model, MODELS):
        assert isinstance(model, GroupModel)
        counts: Counter[tuple[str, str, str]] = Counter()
        for system in (one for one in systems if len(one.materials) > 1 and specs()[one.kind].of_activity_models):
            groups = [_main_groups(model, material) for material in system.materials]
            names = sorted(set().union(*filter(None, groups))) if all(groups) else []
            for pair in (*combinations(names, 2), *zip(names, names, strict=True)):
                counts[system.paper.id, *pair] += len(system)
        rows += [(model.name, i, j, paper, n) for (paper, i, j), n in counts.items()]
    return PAPER_PAIRS.frame(rows)


def summed(by_paper: pd.DataFrame) -> pd.DataFrame:
    """Every pair of the groups that occur, also those without data."""
    rows = []
    for name, own in by_paper.groupby("model"):
        model = load_model(str(name))
        totals = (
            own.groupby(["i", "j"]).agg(papers=("paper_id", "nunique"), points=("n_points", "sum")).T.to_dict("list")
        )
        groups = sorted(set(own["i"]))
        for i, j in (*combinations(groups, 2), *zip(groups, groups, strict=True)):
            known = i == j or all(
                model.value((model.pair_coefficients[0], *pair)) is not None for pair in ((i, j), (j, i))
            )
            rows.append((name, i, j, known, *totals.get((i, j), (0, 0))))
    return GROUP_PAIRS.frame(rows)
