"""The results for tie lines."""

from tieline.data.table import COUNT, FLAG, FRACTION, NUMBER, NUMBERS, OPTIONAL_FRACTION, TEXT, Table, one_of
from tieline.data.tables import SPLIT

STATUSES = ("split", "one_phase", "three_phases", "not_covered", "not_converged")
# A system with more temperatures than this is a scan: it gets one diagram, and no binodal curves.
MOST_ISOTHERMS = 8

PREDICTIONS = Table(
    "lle_predictions",
    {"paper": TEXT, "system": TEXT, "tie_line": COUNT, "category": TEXT, "fatty": FLAG, "model": TEXT, "split": SPLIT}
    | {"status": one_of(*STATUSES), "component": TEXT, "w_I": FRACTION, "w_II": FRACTION}
    | {"w_I_calc": OPTIONAL_FRACTION, "w_II_calc": OPTIONAL_FRACTION}
    | {"T_K": NUMBER, "file": TEXT, "row": COUNT, "reason": TEXT},
    order=("paper", "system", "model", "split", "tie_line"),
)
SCORES = Table(
    "lle_scores",
    {"category": TEXT, "fatty": FLAG, "model": TEXT, "split": SPLIT}
    | {"n_papers": COUNT, "n_tie_lines": COUNT, "n_one_phase": COUNT, "rmsd_pct": NUMBER, "n_not_converged": COUNT},
    order=("category", "fatty", "model", "split"),
)
BINODALS = Table(
    "lle_binodals",
    {"paper": TEXT, "system": TEXT, "model": TEXT, "split": SPLIT, "T_K": NUMBER, "w_I": NUMBERS, "w_II": NUMBERS},
    order=("paper", "system", "model", "split"),
)
SYSTEM_FITS = Table(
    "lle_system_fits",
    {"paper": TEXT, "system": TEXT, "model": TEXT, "rmsd_pct": NUMBER, "surface": TEXT, "path": TEXT},
    order=("paper", "system", "model"),
)
