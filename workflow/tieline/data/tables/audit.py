"""What the audit found. docs/audit.md describes the columns."""

from tieline.data.table import COUNT, OPTIONAL_COUNT, TEXT, Table, one_of
from tieline.data.tables.common import KIND

TESTS = (
    "repeated",
    "disagreement",
    "crossing",
    "swapped_phases",
    "swapped_columns",
    "basis",
    "slipped_decimal",
    "assumed_material",
    "outlier",
    "logarithm",
    "same_phases",
)
FINDINGS = Table(
    "findings",
    {"paper": TEXT, "kind": KIND, "system": TEXT, "point": OPTIONAL_COUNT, "file": TEXT, "row": COUNT}
    | {"test": one_of(*TESTS), "evidence": TEXT, "other_paper": TEXT},
    order=("paper", "kind", "system", "point", "test", "other_paper"),
)
