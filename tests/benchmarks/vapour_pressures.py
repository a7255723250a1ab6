"""vapour pressures from the ThermoML extract: each compound's curve by paper, and the fatty equation by compound

`python -m tests.benchmarks.vapour_pressures` also writes the two shipped tables anew.
"""

import numpy as np
import pandas as pd

from tieline.compounds.classes import classes_of
from tieline.data.load import load_systems
from tieline.kinds.vle.pure_curves import fit_groups, pure_points, regress
from tieline.properties.fatty_pressures import GROUPS, estimated_curve, groups_of, is_fatty_chain, temperature_at
from tieline.properties.tables import FOLDER
from tieline.properties.volatility import handbook_curves, is_first_rate

ORIGIN = (
    "# Fitted to the ThermoML archive of NIST/TRC (doi:10.18434/mds2-2422) by tests/benchmarks/vapour_pressures.py.\n"
)


def boiling_errors(points):
    """At 1 kPa, of each fatty compound that was measured from 0.1 to 10 kPa, from a fit without it and its isomers."""
    covered = {compound: systems for compound, systems in points.items() if groups_of(compound)}
    for compound in filter(is_fatty_chain, covered):
        T, P = np.hstack([(one.T_K, one.P_Pa) for one in covered[compound]])
        if (near := (P > 100) & (P < 1e4)).any():
            others = {one: own for one, own in covered.items() if one.skeleton != compound.skeleton}
            error_k = np.median(temperature_at(estimated_curve(compound, fit_groups(others)), P[near]) - T[near])
            series = next(one for one in ("acylglycerol", "acid", "ester", "alcohol") if one in classes_of(compound))
            yield series, covered[compound][0].name, abs(error_k)


def row_of(one):
    _, a, b, _, _, e, f, *_ = one.curve.coefficients
    row = {"inchi_key": one.compound.inchi_key, "name": one.systems[0].name, "A": a, "B": b, "E": e, "F": f}
    row |= {"T_min_K": round(one.curve.lowest_k, 1), "T_max_K": round(one.curve.highest_k, 1)}
    row |= {"reach_K": round(one.curve.reach_k), "n_points": sum(map(len, one.systems))}
    row |= {"held_out_pct": round(100 * one.held_out, 1), "handbook_pct": round(100 * one.of_handbook, 1)}
    papers = " ".join(sorted({system.paper.id for system in one.systems}))
    return row | {"doubted": "yes" if one.curve.unchecked else "no", "papers": papers}


def main(write=False, systems=None):
    points = pure_points(systems or load_systems("thermoml-extract", kinds=["vle"])[0])
    constants = fit_groups(points)
    errors = pd.DataFrame(boiling_errors(points), columns=["series", "name", "error_K"])
    print(errors.groupby("series")["error_K"].agg(["size", "mean", "median", "max"]).round(1))
    print(f"  boiling point near 1 kPa, {len(errors)} compounds left out: {errors['error_K'].mean():.1f} K (aim: 4)")
    found = list(regress(points, constants))
    table = pd.DataFrame(row_of(one) for one in found if one.better).sort_values("inchi_key")
    first = [next(iter(handbook_curves(one.compound)), None) for one in found if one.better]
    table["replaces"] = pd.Series(
        ["none" if not one else "handbook" if is_first_rate(one) else "Landolt" for one in first]
    )
    print(f"  {len(found)} of {len(points)} compounds get a curve, and {len(table)} of those are used")
    print(table.groupby("replaces")[["n_points", "held_out_pct", "handbook_pct"]].agg(["count", "median"]))
    if write:
        groups = pd.DataFrame(constants, pd.Index(GROUPS, name="group"), list("abc")).to_csv(float_format="%.7g")
        (FOLDER / "fatty_pressures.csv").write_text(ORIGIN + groups, encoding="utf-8")
        curves = table.drop(columns="replaces").to_csv(index=False, float_format="%.9g")
        note = "# ln(P/Pa) = A + B/T + E ln T + F T^6. Errors are medians of 100 |ln(P calculated / P)|.\n"
        (FOLDER / "vapour_pressures.csv").write_text(ORIGIN + note + curves, encoding="utf-8")
    return errors, table


if __name__ == "__main__":
    main(write=True)
