"""The results for densities and viscosities. docs/properties.md describes their columns."""

from tieline.data.table import COUNT, FLAG, NUMBER, NUMBERS, OPTIONAL_NUMBER, TEXT, Table, one_of
from tieline.data.tables.common import SPLIT

# The measured and the calculated value of each kind.
VALUES = {"density": ("rho_kg_per_m3", "rho_calc_kg_per_m3"), "viscosity": ("eta_Pa_s", "eta_calc_Pa_s")}
_GROUP = {"category": TEXT, "fatty": FLAG, "model": TEXT, "split": SPLIT}

PREDICTIONS = {
    kind: Table(
        f"{kind}_predictions",
        {"paper": TEXT, "system": TEXT, "point": COUNT, **_GROUP, "status": one_of("ok", "extrapolated", "not_covered")}
        | {"inferred": FLAG, "x": NUMBERS, "T_K": NUMBER, "P_Pa": OPTIONAL_NUMBER}
        | {measured: NUMBER, calculated: OPTIONAL_NUMBER, "file": TEXT, "row": COUNT, "reason": TEXT},
        order=("paper", "system", "model", "split", "point"),
    )
    for kind, (measured, calculated) in VALUES.items()
}
SCORES = {
    kind: Table(
        f"{kind}_scores",
        {**_GROUP, "inferred": FLAG, "n_papers": COUNT, "n_points": COUNT, "aard_pct": NUMBER}
        | {"n_ambient": COUNT, "aard_ambient_pct": OPTIONAL_NUMBER, "aard_compressed_pct": OPTIONAL_NUMBER},
        order=(*_GROUP, "inferred"),
    )
    for kind in VALUES
}
PACKAGES = Table(
    "density_packages",
    {"esters": TEXT, "form": one_of("Pc", "Vc"), "rank": COUNT, "Tc": TEXT, "Pc": TEXT, "omega": TEXT, "Vc": TEXT}
    | {"aard_pct": OPTIONAL_NUMBER},
    order=("esters", "form", "rank"),
)
SEARCHES = Table(
    "property_searches",
    {"kind": TEXT, "model": TEXT, "esters": TEXT, "n_papers": COUNT, "n_points": COUNT, "best": TEXT}
    | {"fit_aard_pct": NUMBER, "held_out_aard_pct": OPTIONAL_NUMBER},
    order=("kind", "model", "esters"),
)
REFERENCES = Table(
    "viscosity_references",
    {"esters": TEXT, "model": TEXT, "rank": COUNT, "references": TEXT, "curves": TEXT}
    | {"n_points": COUNT, "aard_pct": NUMBER},
    order=("esters", "model", "rank"),
)
VTF = Table(
    "viscosity_vtf",
    {"paper": TEXT, "system": TEXT, "x": NUMBERS, "n_points": COUNT}
    | dict.fromkeys(("A", "B_K", "T0_K", "T_min_K", "T_max_K", "aard_pct"), NUMBER),
    order=("paper", "system"),
)
