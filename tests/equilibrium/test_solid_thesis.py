"""The printed results of Rocha (2011)."""

from functools import cache
from itertools import product

import numpy as np
import pandas as pd
import pytest

from tests import rocha
from tests.rocha import binary, table
from tests.support import needs_shared
from tieline.kinds.sle.binaries.rows import liquidus_range_k
from tieline.models import flory_huggins
from tieline.models.families.wilson import energy_k

SYSTEMS = range(1, 33)
CAPRIC, LAURIC = "capric acid", "lauric acid"


def both(x):
    return np.column_stack([x, 1 - np.asarray(x)])


@pytest.fixture(scope="module")
def system_19():
    pairs = {(CAPRIC, LAURIC): -279.3713, (LAURIC, CAPRIC): -504.7752}
    return rocha.mixture([CAPRIC, LAURIC], "MA", pairs, (303.98, 316.65), [({CAPRIC: 1, LAURIC: 1}, -318.0262)])


def test_each_branch_of_system_19(system_19):
    x, plain = [0.5986, 0.4014], system_19.with_solids(compounds=[])
    at = system_19.liquidus(x, details=True)
    assert (at.T, at.solid) == (pytest.approx(296.4121, abs=1e-4), "capric acid + lauric acid (1:1)")
    assert plain.liquidus(x) == pytest.approx(293.2293, abs=1e-4)
    assert plain.with_solids(stay_liquid=[LAURIC]).liquidus(x) == pytest.approx(286.6758, abs=1e-4)
    found = [(one.kind, round(one.x[0], 4), round(one.T_K, 2)) for one in system_19.invariants()]
    assert found == [("peritectic", 0.5405, 296.92), ("eutectic", 0.7271, 293.48)]


def test_gibbs_minimum_of_system_19(system_19):
    at = system_19.phase_amounts(both([0.3, 0.6, 0.9, 0.3]), [300, 295, 297, 295])
    moles = [[0.6178, 0, 0.3822, 0], [0.5703, 0, 0, 0.2149], [0.5097, 0.4903, 0, 0], [0, 0, 0.4, 0.3]]
    assert at.amount / [1, 1, 1, 2] == pytest.approx(np.array(moles), abs=2e-4)
    assert at.x[:3, 0, 0] == pytest.approx([0.4856, 0.6753, 0.8038], abs=2e-4)


@needs_shared
def test_single_values():
    x, seven = [0.4975, 0.5025], binary(7, "MA")
    assert seven.liquidus(x) == pytest.approx(242.1472, abs=1e-4)
    assert seven.with_solids(stay_liquid=seven.names[1:]).liquidus(x) == pytest.approx(219.0988, abs=1e-4)
    assert binary(7, "W").liquidus(x) == pytest.approx(242.3047, abs=1e-4)
    assert binary(2, "MA").liquidus([0.5965, 0.4035]) == pytest.approx(287.6147, abs=1e-4)
    (eutectic,) = seven.invariants()
    assert (eutectic.x[0], eutectic.T_K) == (pytest.approx(0.866569, abs=1e-6), pytest.approx(226.4505, abs=1e-4))
    assert limits(1, "MA").round(3).tolist() == [0.545, 0.342]


@cache
def calculated(number, code, recovered):
    """A binary's rows of Annex 1, with the liquidus and its error. No fitted liquid may split there."""
    rows = table("binary_liquidus").query(f"system == {number}")
    at = binary(number, code, recovered).liquidus(both(rows.x1), details=True)
    assert set(at.status) == {"solved"}
    return rows.assign(T_K=at.T, error=at.T - rows.T_measured_K)


@needs_shared
@pytest.mark.parametrize(
    ("code", "program", "limit", "slips"),
    [
        ("MA", "gams", 2e-4, {(17, 0.4239), (29, 0.3989)}),
        ("MA", "excel", 2e-4, set()),
        ("MS", "gams", 2e-4, {(6, 0.2032), (17, 0.4239), (22, 0.6044), (24, 0.0997), (31, 0.5997)}),
        ("MS", "excel", 2e-4, set()),
        ("W", "gams", 2e-3, {(8, 0.1070), (17, 0.4239), (24, 0.5999)}),
        ("W", "excel", 5e-3, set()),
    ],
)
def test_annex_1(code, program, limit, slips):
    # The spreadsheet has the mistyped A12 of system 16 that Table 5.1 prints, and a mistyped A21 of system 1.
    recovered = {6, 28, 16} if program == "gams" else {6, 28}
    rows = pd.concat([calculated(n, code, n in recovered) for n in SYSTEMS])
    if (code, program) == ("MA", "excel"):
        (first, second), own = binary(1, code).names, rows.system == 1
        mix = rocha.mixture(
            [first, second], code, {(first, second): -346.8112, (second, first): -518.44}, (272.51, 287.27)
        )
        rows.loc[own, "T_K"] = mix.liquidus(both(rows.x1[own]))
    off = rows[~(np.abs(rows.T_K - rows[f"T_{code}_{program}_K"]) <= limit)]
    assert len(rows) == 379 and off.note.notna().all()
    assert set(zip(off.system, off.x1, strict=True)) == slips | {(12, 0.7955)}  # held on the lower branch


@needs_shared
@pytest.mark.parametrize(("code", "rmsd"), [("MA", 0.647), ("MS", 0.825), ("W", 0.663)])
def test_error_on_the_316_mixtures(code, rmsd):
    errors = pd.concat([calculated(n, code, n in (6, 28)) for n in SYSTEMS]).query("is_pure == 0").error
    assert (len(errors), round(np.sqrt(np.mean(errors**2)), 3)) == (316, rmsd)


@needs_shared
def test_sums_of_squares_of_table_5_1():
    corrected = {(12, "MA"): 3.860, (12, "MS"): 5.563, (12, "W"): 3.583, (22, "MA"): 6.7012}
    for row in table("binary_parameters").itertuples():
        key, found = (row.system, row.model), (calculated(row.system, row.model, row.system == 28).error ** 2).sum()
        if key in corrected:
            assert found == pytest.approx(corrected[key], abs=5e-4)
        else:
            assert found == pytest.approx(row.SQE_K2, abs=0.012 if row.model == "W" else 1e-4), key


@needs_shared
def test_mean_deviations_of_table_5_16():
    off = set()
    for row in table("binary_parameters").itertuples():
        rows = calculated(row.system, row.model, row.system in (6, 28))
        n_rows = len(rows) + (row.system == 28)  # its pure linoleic acid is counted, but not printed
        if not abs(100 * (rows.error.abs() / rows.T_measured_K).sum() / n_rows - row.DMT_percent) <= 1e-3:
            off.add((row.system, row.model))
    assert off == {(1, "MA"), (12, "MA"), (12, "MS"), (12, "W")}


@needs_shared
def test_invariant_points():
    off, congruent = [], set()
    for (number, code), rows in table("invariant_points").groupby(["system", "model"]):
        found = binary(number, code, number in (6, 28)).invariants()
        congruent |= {(number, code) for one in found if one.kind == "congruent"}
        assert [one.kind for one in found].count("peritectic") == (len(rows) == 2 and (number, code) not in congruent)
        for row, one in zip(rows.itertuples(), (one for one in found if one.kind != "congruent"), strict=True):
            assert pytest.approx(row.T_recomputed_K, abs=1e-3) == one.T_K
            off += [f"{number} {code}"] * bool(abs(one.x[0] - row.x1_printed) > 1.5e-4)
    assert table("invariant_points").x1_printed.count() == 88
    assert off == ["2 MA", "3 MS", "6 W", "7 W", "18 MA", "23 MA", "29 MS", "29 W"]
    assert congruent == {(n, code) for n in (6, 18) for code in rocha.FAMILY} | {(2, "MS"), (31, "MA")}


def limits(number, code):
    mix = binary(number, code, number == 28)
    return np.exp(mix.ln_gamma([[0, 1], [1, 0]], [one.T_K for one in mix.melting[::-1]]).diagonal())


def printed_pair(row, column):
    return np.array([getattr(row, column.format(i)) for i in (1, 2)])


def agree(found, printed):
    """To the digits of Table 5.18."""
    return np.abs(found - printed) <= np.maximum(0.0011, 0.002 * printed)


@needs_shared
def test_limiting_coefficients_of_table_5_18():
    off = {}
    for row, code in product(table("gamma_infinite_dilution").itertuples(), ("MA", "W")):
        found, printed = limits(row.system, code), printed_pair(row, code + "_gamma{}")
        off |= {(row.system, code, i + 1): (found[i], printed[i]) for i in np.flatnonzero(~agree(found, printed))}
    assert set(off) == {(3, "W", 1), (6, "MA", 2), (19, "W", 2)}
    assert off[6, "MA", 2][0] == pytest.approx(5.899, abs=1e-3)  # printed as 6.007
    for number, i in ((3, 1), (19, 2)):  # gamma goes as 1 / Lambda, which is printed to four decimals
        small = list(rocha.printed(number, "W")[0].values())[i - 1]
        assert off[number, "W", i][0] == pytest.approx(off[number, "W", i][1], rel=5e-5 / small)


def volume_ratios(number):
    """V1/V2 and V2/V1 by Table 5.17, which lacks tricaprylin."""
    names = table("binary_systems").iloc[number - 1][["component_1", "component_2"]]
    volumes = table("pure_properties").set_index("component").V_cm3_per_mol[names].to_numpy()
    return volumes / volumes[::-1]


@needs_shared
def test_flory_huggins_columns_of_table_5_18():
    """The thesis took chi from the coefficients themselves, so its sound rows only show that `chi` is the inverse."""
    off = set()
    for row, code in product(table("gamma_infinite_dilution").itertuples(), ("MA", "W")):
        ratios = volume_ratios(row.system)
        chi = flory_huggins.chi(np.log(printed_pair(row, code + "_gamma{}") + 1e-9), ratios)
        if not agree(
            np.exp(flory_huggins.limiting_ln_gamma(ratios, chi)), printed_pair(row, f"FH_{code}_gamma{{}}")
        ).all():
            off.add((row.system, code))
    # The first are misplaced cells. For 30 W the thesis itself prints a deviation of 0.3 %.
    assert off == {*product((3, 20, 21, 22, 23, 29), ("MA", "W")), (30, "W")}


@needs_shared
@pytest.mark.parametrize(("number", "other"), [(20, 21), (21, 20), (22, 23), (23, 22)])
def test_flory_huggins_where_the_thesis_took_another_rows_volumes(number, other):
    """Only these rows depend on the volumes, and so only they test the equation itself."""
    row = table("gamma_infinite_dilution").iloc[number - 1]
    chi = flory_huggins.chi(np.log(limits(number, "MA")), volume_ratios(number))
    found = np.exp(flory_huggins.limiting_ln_gamma(volume_ratios(other), chi))
    assert agree(found, printed_pair(row, "FH_MA_gamma{}")).all()


@needs_shared
def test_temperatures_of_table_5_19():
    rows = table("wilson_energies")
    low, high = np.transpose([liquidus_range_k(binary(n, "W", n in (6, 28))) for n in rows.system])
    assert rows.system[~(np.abs(low - rows.T_min_K) <= 0.02)].tolist() == [3, 7, 8, 9, 12, 14, 15, 25, 29]  # 23 agree
    assert high == pytest.approx(rows.T_max_K, abs=0.005)


@needs_shared
def test_wilson_energies_of_table_5_19():
    for row in table("wilson_energies").query("system != 29").itertuples():  # which lacks a volume
        lambdas = np.array(list(rocha.printed(row.system, "W", row.system == 28)[0].values()))
        found = 1.9872 * energy_k(lambdas, volume_ratios(row.system), (row.T_min_K + row.T_max_K) / 2)
        error = np.abs(found - [row.a12_cal_per_mol, row.a21_cal_per_mol])
        assert (error.round(1) <= np.where(lambdas < 0.015, 3.4, 0.8)).all(), (row.system, error)


def ternary(row, corrected):
    names = [row.component_1, row.component_2, row.component_3]
    pairs = {(names[i], names[j]): getattr(row, f"P{i + 1}{j + 1}") for i in range(3) for j in range(3) if i != j}
    compounds = [({names[0]: row.compound_n1, names[1]: row.compound_n2}, row.dG_compound_cal_per_mol)]
    if corrected:
        parts = [rocha.printed(n, row.model, recovered=n == 6) for n in (row.binary_12, row.binary_13, row.binary_23)]
        pairs, compounds = {k: v for own, _ in parts for k, v in own.items()}, [c for _, own in parts for c in own]
    return rocha.mixture(names, row.model, pairs, (row.Tm1_K, row.Tm2_K, row.Tm3_K), compounds)


@needs_shared
@pytest.mark.parametrize("column", ["printed", "recomputed"])
def test_ternary_surfaces(column):
    errors = []
    for row in table("ternary_setups").itertuples():
        grid = table("ternary_calculated").query(f"ternary == {row.ternary}")
        found = ternary(row, column == "recomputed").liquidus(grid[["x1", "x2", "x3"]].clip(0))
        expected = grid[f"T_{row.model}_{column}_K"]
        errors += np.abs(found - expected)[expected.notna()].tolist()
    assert len(errors) == (4146 if column == "printed" else 18 * 234) and np.max(errors) <= 1e-3


@needs_shared
def test_each_edge_of_a_ternary_is_its_binary():
    x = both(np.linspace(0, 1, 11))
    for row in table("ternary_setups").itertuples():
        mix = ternary(row, True)
        melting_k = {one.component: one.T_K for one in mix.melting}
        for number in (row.binary_12, row.binary_13, row.binary_23):
            pairs, compounds = rocha.printed(number, row.model, recovered=number == 6)
            names = next(iter(pairs))
            edge = rocha.mixture(names, row.model, pairs, [melting_k[name] for name in names], compounds)
            assert mix.liquidus(x @ np.eye(3)[[*map(mix.names.index, names)]]) == pytest.approx(edge.liquidus(x))


@needs_shared
def test_ternary_eutectic_and_first_solid():
    rows = {(row.ternary, row.model): row for row in table("ternary_setups").itertuples()}
    (eutectic,) = ternary(rows[9, "MA"], True).invariants()
    assert eutectic.kind == "eutectic" and pytest.approx(273.750, abs=1e-3) == eutectic.T_K
    assert eutectic.x == pytest.approx([0.4311, 0.0042, 0.5647], abs=1e-4)
    assert ternary(rows[7, "MA"], False).liquidus([0.2, 0.3, 0.5]) == pytest.approx(291.9551, abs=1e-4)
    at = ternary(rows[7, "MA"], True).liquidus([0.2, 0.3, 0.5], details=True)
    assert (at.T, at.solid) == (pytest.approx(293.2489, abs=1e-4), "methyl palmitate + methyl stearate (1:1)")
