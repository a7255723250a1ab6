"""The vapour pressures that are regressed from the database, where the handbooks have none or a worse one."""

from collections import defaultdict
from functools import cache

from tieline.compounds.compound import NO_STEREO, Compound
from tieline.properties.tables import rows_of
from tieline.properties.vapour_pressure import Curve, extended

POWER = 6.0  # ln(P/Pa) = A + B/T + E ln T + F T^POWER


@cache
def _by_skeleton() -> dict[str, list[dict[str, str]]]:
    found = defaultdict(list)
    for row in rows_of("vapour_pressures"):
        found[row["inchi_key"][:14]].append(row)
    return found


def _row_of(compound: Compound, exactly: bool) -> dict[str, str] | None:
    """As in the handbooks, unstated stereochemistry matches if only one isomer is listed."""
    listed = _by_skeleton().get(compound.skeleton, [])
    exact = [row for row in listed if row["inchi_key"] == compound.inchi_key]
    vague = [row for row in listed if row["inchi_key"].endswith(NO_STEREO) or compound.is_vague]
    if exact or exactly or len(vague) != 1 or compound.matches("[!0]"):
        return next(iter(exact), None)
    return vague[0]


def regressed_curve(compound: Compound, exactly: bool = False) -> Curve | None:
    """Unless `exactly`, an isomer's may stand in."""
    if not (row := _row_of(compound, exactly)):
        return None
    a, b, e, f, *span_k = (float(row[key]) for key in ("A", "B", "E", "F", "T_min_K", "T_max_K", "reach_K"))
    dois = row["papers"].split()
    source = f"regressed from {dois[0]}" if len(dois) == 1 else f"regressed from {len(dois)} papers"
    source += f" ({row['held_out_pct']} % off on papers left out)" if row["held_out_pct"] else ""
    lowest_k, highest_k, reach_k = span_k
    return Curve(source, extended(a, b, 0, 0, e, f, POWER), lowest_k, highest_k, reach_k, row["doubted"] == "yes")
