"""The binaries of Rocha (2011): its data as shipped, and its printed parameters as models."""

from functools import cache

import pandas as pd

import tieline
from tests.support import REFERENCE, ROOT, read
from tieline.equilibrium.solid.saturation import R
from tieline.kinds.sle.binaries.candidates import Binary
from tieline.kinds.sle.paper_solids import PaperSolids
from tieline.kinds.sle.quality import pure_rows
from tieline.models.parameter_file import from_document

# The joules that make the thesis's R = 1.9872 cal/(mol K) exact. With 4.184, sums of squares move by up to 2e-4 K².
CALORIE = R / 1.9872
FAMILY = {"MA": "margules", "MS": "margules-symmetric", "W": "wilson"}
PAPERS = [ROOT / "raw_data" / name for name in ("boros2009-costa2010", "rolemberg2002")]


@cache
def table(name):
    return pd.read_csv(REFERENCE / "sle" / f"{name}.csv")


def mixture(names, code, pairs, melting_k, compounds=()):
    """`pairs` maps (i, j) to A in cal/mol or to Lambda; `compounds` are ({name: count}, dG in cal/mol)."""
    rows = [
        {"i": i, "j": j} | ({"a": 0, "lambda": value} if code == "W" else {"a": value * CALORIE / R})
        for (i, j), value in pairs.items()
    ]
    heats = [one.enthalpy_J_per_mol / 4.184 * CALORIE for one in tieline.mixture(names, "ideal").melting]
    solids = {
        "melting": {n: {"T_K": t, "enthalpy_J_per_mol": h} for n, t, h in zip(names, melting_k, heats, strict=True)},
        "compounds": [{"of": counts, "dG_J_per_mol": dg * CALORIE} for counts, dg in compounds if dg < 0],
    }
    return tieline.mixture(names, from_document({"family": FAMILY[code], "pairs": rows, "solids": solids}))


def ratio(number):
    row = table("binary_systems").iloc[number - 1]
    return None if pd.isna(row.compound_n1) else (int(row.compound_n1), int(row.compound_n2))


def printed(number, code, recovered=True):
    """A binary's pairs and compounds. The recovered sets stand in where the thesis prints another fit or a slip."""
    own = recovered and (number == 6 or (number, code) in ((28, "W"), (16, "MA")))
    rows = table("binary_parameters_recovered" if own else "binary_parameters")
    row = rows[(rows.system == number) & (rows.model == code)].iloc[0]
    first, second = table("binary_systems").iloc[number - 1][["component_1", "component_2"]]
    values = (row.Lambda12, row.Lambda21) if code == "W" else (row.A12_cal_per_mol, row.A21_cal_per_mol)
    counts = dict(zip((first, second), ratio(number) or (1, 1), strict=True))
    return {(first, second): values[0], (second, first): values[1]}, [(counts, row.dG_compound_cal_per_mol)]


@cache
def binary(number, code, recovered=True):
    row, (pairs, compounds) = table("binary_systems").iloc[number - 1], printed(number, code, recovered)
    return mixture([row.component_1, row.component_2], code, pairs, (row.Tm1_K, row.Tm2_K), compounds)


@cache
def shipped():
    systems = read(*PAPERS)[0]
    return {tuple(system.names): system for system in systems}, PaperSolids(systems)


def to_fit(first, second, family):
    systems, solids = shipped()
    system = systems[first, second]
    mixed = system.take(~pure_rows(system))
    return Binary(system.materials, solids.of(system).phases, mixed.x_I, mixed.T_K, family)


def all_96():
    """Each of the thesis's fits from scratch, with the sum of squares that its own parameters give."""
    for row in table("binary_refit_recomputed").itertuples():
        names = table("binary_systems").iloc[row.system - 1][["component_1", "component_2"]]
        yield row, to_fit(*names, FAMILY[row.model]).fit(ratio(row.system))
