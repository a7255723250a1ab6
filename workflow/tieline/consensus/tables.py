"""What the fit of `consensus` and its folds hand to `collect`, and the table that users get."""

from tieline.data.table import COUNT, NUMBER, OPTIONAL_NUMBER, TEXT, Table, one_of
from tieline.data.tables import KIND
from tieline.models.pair_posterior import EVIDENCE

_EVIDENCE = one_of(*EVIDENCE)
_SYSTEM = {"paper": TEXT, "kind": KIND, "system": TEXT}
# Each pair of each fitted system.
PAIRS = Table(
    "consensus_pairs",
    {**_SYSTEM, "pair": TEXT, "cited_as": TEXT, "n_points": COUNT, "T_min_K": NUMBER, "T_max_K": NUMBER},
    order=(*_SYSTEM, "pair"),
)
# What the fold without a system knew of its least known pair.
HELD_OUT = Table("consensus_held_out", {**_SYSTEM, "evidence": _EVIDENCE}, order=(*_SYSTEM,))
COVERAGE = Table(
    "consensus_coverage",
    {"kind": KIND, "evidence": _EVIDENCE, "fold": TEXT, "spread": NUMBER}
    | {"n_values": COUNT, "n_inside": COUNT, "total_width": NUMBER},
    order=("kind", "evidence", "fold", "spread"),
)
SCORES = Table(
    "consensus_scores",
    {"kind": KIND, "metric": TEXT, "evidence": one_of("any", *EVIDENCE), "n_papers": COUNT, "n_points": COUNT}
    | {"value": NUMBER, "median": NUMBER, "coverage_pct": OPTIONAL_NUMBER, "width": OPTIONAL_NUMBER},
    order=("kind", "evidence"),
)
