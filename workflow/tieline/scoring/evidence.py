"""What a finished run says about a mixture that may not be in it: the errors on the most similar systems."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from rdkit import DataStructs
from rdkit.Chem.rdFingerprintGenerator import GetMorganGenerator

from tieline.compounds.compound import Compound
from tieline.compounds.materials import Material
from tieline.data.kinds import specs
from tieline.data.storage import materials_of
from tieline.data.table import Folders
from tieline.data.tables import ERRORS, SYSTEMS
from tieline.lazy import pc, pd

MOST_SYSTEMS = 12
LEAST_SIMILARITY = 0.72


@cache
def _traits(compound: Compound) -> tuple[Any, frozenset[str]]:
    elements = frozenset(atom.GetSymbol() for atom in compound.molecule.GetAtoms())
    return GetMorganGenerator(radius=1).GetSparseCountFingerprint(compound.molecule), elements


@cache
def _alike(a: Material, b: Material) -> float:
    """1 for the same structure; 0.5 to 0.9 for the same classes and elements, by their atoms' bonds; else below."""
    if not a.parts or not b.parts:
        return float(a.identity == b.identity)
    first, second = a.main_compound, b.main_compound
    if first.skeleton == second.skeleton:
        return 1.0 if a.identity == b.identity else 0.97
    (print_a, elements_a), (print_b, elements_b) = _traits(first), _traits(second)
    shared = DataStructs.TanimotoSimilarity(print_a, print_b)
    return 0.5 + 0.4 * shared if a.classes == b.classes and elements_a == elements_b else 0.4 * shared


def similarity(mixture: Sequence[Material], other: Sequence[Material], solute_first: bool = False) -> float:
    """The mean likeness of the components, paired one to one, where one without a partner counts as 0."""
    from scipy.optimize import linear_sum_assignment

    alike = np.array([[_alike(a, b) for b in other] for a in mixture])
    if solute_first:  # the two are paired with each other, or with nothing
        alike[0, 1:] = alike[1:, 0] = -len(alike)
    paired = alike[linear_sum_assignment(alike, maximize=True)]
    return 0.0 if paired.min() < 0.5 else float(2 * paired.sum() / (len(mixture) + len(other)))


def evidence(tables: Path, mixture: Sequence[Material], kind: str, metric: str) -> pd.DataFrame:
    """The rows of `system_errors` of the most similar systems, most similar first. `fit` rows are no evidence."""
    results, of_kind = Folders([tables]), pc.field("kind") == kind
    systems = results.read(SYSTEMS, of_kind, ["citation", "materials", "T_min_K", "T_max_K"])
    errors = results.read(ERRORS, of_kind & (pc.field("metric") == metric) & (pc.field("split") != "fit"))
    systems = systems.merge(errors[["paper", "system"]].drop_duplicates())
    others = map(materials_of, systems.pop("materials"))
    systems["similarity"] = [similarity(mixture, other, solute_first=specs()[kind].solute_first) for other in others]
    near = systems[systems["similarity"] >= LEAST_SIMILARITY].sort_values("similarity", ascending=False, kind="stable")
    return near.head(MOST_SYSTEMS).merge(errors, on=["paper", "kind", "system"])
