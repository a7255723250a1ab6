"""Uncertainties in footnotes, and in columns that name no component. All figures are invented."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import read, write
from tieline.data.readers.statements import statements_in
from tieline.data.records import VLE_UNCERTAINTIES

TIE_LINES = "T/K;w1 I;w1 II\n298.15;0.93;0.21\n308.15;0.91;0.24\n"
IN_PERCENT = "T/K;100w1 I;100w1 II\n298.15;93;21\n308.15;91;24\n"
BOILING = "Table 1. At 101.3 kPa\nT/K;x1;y1\n359.6;0.1;0.44\n353.0;0.5;0.65\n"
DILUTE = "T/K;gamma_inf(ethanol)\n298.15;4\n308.15;5\n"
DENSITY = "T/K;x1;rho/(g/cm3)\n298.15;0.5;0.85\n308.15;0.5;0.84\n"
VISCOSITY = "T/K;x1;eta/(mPa s)\n298.15;0.5;2\n308.15;0.5;1.5\n"
LIQUIDUS = "x1;T_liquidus/K\n0.1;260\n0.2;250\n"


def reading(folder, table, paper="components: [ethanol, water]\n", name="t.csv"):
    return read(write(folder, {"paper.yaml": paper, name: table}))


def with_column(table, header, *cells):
    return "".join(f"{line};{cell}\n" for line, cell in zip(table.splitlines(), (header, *cells), strict=True))


@pytest.mark.parametrize(
    ("table", "note", "expected"),
    [
        (TIE_LINES, "ᵃStandard uncertainties u are u(T) = 0.1 K, u(p) = 1 kPa, and u(w) = 0.002.", 0.002),
        (TIE_LINES, "au(w)¼0,002", 0.002),
        (TIE_LINES, "u(w1) = 0.001; u(w2) = 0.002", 0.002),
        (TIE_LINES, "u(w1) = u(w2) = ±2 × 10⁻³ in mass fraction", 0.002),
        (TIE_LINES, "u(w) ≤ 0.2 wt %", 0.002),
        (TIE_LINES, "The combined expanded uncertainty is Uc(w) = 0.004 (0.95 level of confidence).", 0.002),
        (TIE_LINES, "U(w) = 0.006, with a coverage factor of 3", 0.002),
        (TIE_LINES, "ur(w) = 0.01", [0.0093, 0.0091]),
        (TIE_LINES, "u(T) = 0.1 K, u(x) = 0.002, u(nD) = 0.0001", np.nan),
        (TIE_LINES, "u(w) was less than 0.002 g/g", 0.002),
        (TIE_LINES, "10³ u(w) = 2", 0.002),
        (TIE_LINES, "Expanded uncertainties (k = 2) are u(w) = 0.004", 0.002),
        (TIE_LINES, "U(w) = 0.004, 0.95 level of confidence. Distribution coefficient k = 1.47", 0.002),
        (TIE_LINES, "Standard and relative uncertainties are u(w) = 0.002 and ur(p) = 0.01", 0.002),
        (TIE_LINES, "u(w)\n= 0.002\nb The oil has 5 % water", 0.002),
        (TIE_LINES, "u(w) = 0.002\nTable 2. Purities, with u(w) = 0.009", 0.002),
        (TIE_LINES, "Mass fractions w and their uncertainty u(w)", np.nan),
        (IN_PERCENT, "u(w%) = 0.01", 0.0001),
        (IN_PERCENT, "u(100·w) = 0.01", 0.0001),
        (DILUTE, "u(γ∞)/γ∞ = 0.03", [0.12, 0.15]),
        (DILUTE, "u(γ∞) = 3\n%.", [0.12, 0.15]),
        (IN_PERCENT, "u(w) = 0.2 %", 0.002),
        (IN_PERCENT, "u(100w) = 0.2", 0.002),
        (IN_PERCENT, "100 u(w) = 0.2", 0.002),
        (IN_PERCENT, "u(w) = 0.002", 0.002),
        (DILUTE, "u(γ∞) = 3 %", [0.12, 0.15]),
        (DILUTE, "u_r(gamma_inf) = 0.03", [0.12, 0.15]),
        (DILUTE, "u(ln γ∞) = 0.03", [0.12, 0.15]),
        (DILUTE, "u(γ13∞) = 0.1", 0.1),
        (DENSITY, "u(x) = 0.0001 and u(ρ) = 0.5 kg·m⁻³", 0.5),
        (DENSITY, "U(ρ) = 1·10⁻³ g cm-3 (k = 2)", 0.5),
        (VISCOSITY, "u(ρ) = 0.5 kg/m3, Ur(η) = 0.02 at 95 % confidence", [2e-5, 1.5e-5]),
        (VISCOSITY, "u(η) = 0.02 mPa·s", 2e-5),
        (LIQUIDUS, "u(x) = 0.0005, u(T) = 0.3 K", 0.3),
        (LIQUIDUS, "u(Tfus)/K = 0.3", 0.3),
        (LIQUIDUS, "u(t/°C) = 0.3", 0.3),
    ],
)
def test_a_footnote_gives_the_standard_uncertainty(tmp_path, table, note, expected):
    (system,), rejected = reading(tmp_path, table + note)
    assert not rejected
    np.testing.assert_allclose(system.uncertainty[np.argsort(system.row)], expected)


@pytest.mark.parametrize("delimiter", [";", ",", "\t", " "])
def test_each_quantity_of_boiling_points_gets_its_own(tmp_path, delimiter):
    note = "Standard uncertainties are u(T) = 0.02 K, ur(p) = 0.01, u(x1) = 0.0005 and u(y1) = 0.004."
    (system,), rejected = reading(tmp_path, BOILING.replace(";", delimiter) + note, name="t.txt")
    assert not rejected
    np.testing.assert_allclose([getattr(system, name)[0] for name in VLE_UNCERTAINTIES], [0.02, 0.0005, 1013, 0.004])


@pytest.mark.parametrize(
    ("table", "note", "reason"),
    [
        (TIE_LINES, "U(w) = 0.004", "coverage factor"),
        (TIE_LINES, "U(w) = 0.004 (k = 2), U(T) = 0.3 K (k = 3)", "coverage factor"),
        (TIE_LINES, "u(w) = 2 %", "relative or absolute"),
        (TIE_LINES, "u(w) = 0.02w", "no single figure"),
        (TIE_LINES, "u(w) = 0.001 to 0.005", "several figures"),
        (TIE_LINES, "u(w) = 0.001-0.005", "no single figure"),
        (TIE_LINES, "u(w) = 0.001 + 0.01·w", "no single figure"),
        (IN_PERCENT, "u(w) = 0.2", "may be in percent"),
        (DILUTE, "ur(γ) = 3", "may be in percent"),
        (IN_PERCENT, "u(w) = 0.02", "may be in percent"),
        (TIE_LINES, "u(w) = 0.001\nto 0.005", "several figures"),
        (TIE_LINES, "u(T) and u(w) = 0.01 and 0.002, respectively.", "several figures"),
        (TIE_LINES, "u(w) = 0.001 for w < 0.1 and 0.005 above", "several figures"),
        (TIE_LINES, "u(w) never exceeds 0.002", "not understood"),
        (DILUTE, "The relative standard uncertainty is u(γ) = 0.03", "calls it relative"),
        (DENSITY, "u(ρ) = 5 × 104 g cm3", "so large"),
        (TIE_LINES, "u(w) = 0. 002", "not understood"),
        (TIE_LINES, "u(w) = (0.001 to 0.005)", "not understood"),
        (DILUTE, "ur(ln γ) = 0.03", "logarithm"),
        (DENSITY, "ur(ρ) = 0.1", "so large"),
        (DENSITY, "u(ρ) = 0.5", "unit is missing"),
        (LIQUIDUS, "u(T) = 1 %", "no single figure"),
    ],
)
def test_a_doubtful_footnote_is_listed_and_costs_no_point(tmp_path, table, note, reason):
    (system,), (told,) = reading(tmp_path, table + note)
    assert len(system) == 2 and np.isnan(system.uncertainty).all()
    assert (told.row, told.cause) == (4, "unsupported") and reason in told.reason


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (with_column(TIE_LINES, "u(w)", "0.002", "0,003"), [0.002, 0.003]),
        (with_column(TIE_LINES, "u(w)/%", "0.2", "0.3"), [0.002, 0.003]),
        (with_column(TIE_LINES, "U(w1)", "0.004", "0.006") + "k = 2", [0.002, 0.003]),
        (with_column(TIE_LINES, "u(w)", "0.002", "see text"), [0.002, np.nan]),
        (with_column(TIE_LINES, "u(w)", "0.002", "") + "u(w) = 0.005", [0.002, 0.005]),
        (with_column(TIE_LINES, "u(w)", "±0.002", "<0.003"), [0.002, 0.003]),
        (with_column(TIE_LINES, "u(w1)", "0.002", "-") + "u(w) = 0.005", [0.002, 0.005]),
        (with_column(with_column(TIE_LINES, "u(w1)", "0.001", "0.005"), "u(w)", "0.004", "0.004"), [0.004, 0.005]),
        (with_column(TIE_LINES, "u(w1)", "0.03", "0.04"), [0.03, 0.04]),
        (with_column(DILUTE, "ur(γ∞) (%)", "1", "2"), [0.04, 0.1]),
        (with_column(DILUTE, "u(gamma_inf)", "0.1", "0.2"), [0.1, 0.2]),
        (with_column(DILUTE, "ur(γ∞)", "0.01", "0.02"), [0.04, 0.1]),
        (with_column(LIQUIDUS, "U(T) (K)", "0.2", "0.4") + "coverage factor k = 2", [0.1, 0.2]),
        (DILUTE.replace(";4", ";4 ± 0.1") + "u(γ) = 0.3", [0.1, 0.3]),
    ],
)
def test_cells_and_columns_come_before_a_footnote(tmp_path, table, expected):
    (system,), rejected = reading(tmp_path, table)
    assert not rejected
    np.testing.assert_allclose(system.uncertainty[np.argsort(system.row)], expected)


@pytest.mark.parametrize("header", ["u(w)", "u(w1)"])
def test_a_bare_column_under_percentages_is_a_doubt(tmp_path, header):
    (system,), (told,) = reading(tmp_path, with_column(IN_PERCENT, header, "0.15", "0.15"))
    assert len(system) == 2 and np.isnan(system.uncertainty).all() and "may be in percent" in told.reason


@pytest.mark.parametrize("note", ["u(x1,y1) = 0.002", "u(x1) and u(y1) are 0.002", "u(x1) =\nu(y1) = 0.002"])
def test_both_phases_can_share_a_figure(tmp_path, note):
    (system,), rejected = reading(tmp_path, BOILING + note)
    assert not rejected and (system.u_x[0], system.u_y[0]) == (0.002, 0.002)


@pytest.mark.parametrize(
    ("between", "expected"),
    [("\nFreezing points, u(T) = 0.9 K\n", (np.nan, 0.9)), ("u(T) = 0.05 K\n", (0.05, np.nan))],
)
def test_an_empty_row_tells_a_heading_from_a_footnote(tmp_path, between, expected):
    systems, rejected = reading(tmp_path, BOILING + between + LIQUIDUS)
    of_kind = {one.kind: one for one in systems}
    assert not rejected
    np.testing.assert_allclose([of_kind["vle"].u_T_K[0], of_kind["sle"].uncertainty[0]], expected)


def test_two_tables_under_one_header_are_a_doubt(tmp_path):
    (system,), (told,) = reading(tmp_path, f"{TIE_LINES}u(w) = 0.001\nTable 2\n318.15;0.9;0.3\nu(w) = 0.009")
    assert len(system) == 3 and np.isnan(system.uncertainty).all() and "several tables" in told.reason


def test_a_column_that_the_paper_ignores_stays_ignored(tmp_path):
    paper = "components: [ethanol, water]\nignore_columns: [u(w)]\n"
    (system,), rejected = reading(tmp_path, with_column(TIE_LINES, "u(w)", "0.002", "0.003"), paper)
    assert not rejected and np.isnan(system.uncertainty).all()


def test_each_solute_takes_the_column_on_its_right(tmp_path):
    paper = "components: [water]\n"
    table = "T/K;gamma_inf(ethanol);u(γ);gamma_inf(acetone);u(γ)\n298.15;4;0.1;7;0.3\n"
    systems, rejected = reading(tmp_path / "each", table, paper)
    assert not rejected and {one.value[0]: one.uncertainty[0] for one in systems} == {4: 0.1, 7: 0.3}
    table = "T/K;gamma_inf(ethanol);gamma_inf(acetone);u(γ)\n298.15;4;7;0.3\n"
    systems, (told,) = reading(tmp_path / "one", table, paper)
    assert np.isnan([one.uncertainty for one in systems]).all() and "several solutes" in told.reason


def test_a_footnote_reaches_all_parts_of_its_table_and_no_other_table(tmp_path):
    parts = [TIE_LINES.replace("298", f"{start}").replace("308", f"{start + 1}") for start in (290, 300, 310, 320)]
    table = f"Table 1\n{parts[0]}Table 1 (cont.)\n{parts[1]}u(w) = 0.002\nTable 2\n{parts[2]}"
    (system,), rejected = reading(tmp_path, f"{table}Table 3. Continuous flow, with u(w) = 0.004\n{parts[3]}")
    assert not rejected
    np.testing.assert_allclose(system.uncertainty[np.argsort(system.T_K)], np.repeat([0.002, 0.002, np.nan, 0.004], 2))


def test_a_doubt_is_told_once_for_all_parts(tmp_path):
    _, rejected = reading(tmp_path, TIE_LINES + TIE_LINES.replace("8.15", "3.15") + "U(w) = 0.004")
    assert [one.row for one in rejected] == [7]


PIECES = ["u(", "Ur(", "100", "w", "T", "p", "γ", "ln ", ")", "/", " = ", "=", "0.5", "1e99", "K", "%", ",", " ", "("]


@given(st.lists(st.sampled_from(PIECES), max_size=14).map("".join))
def test_any_statement_has_a_figure_or_a_doubt(text):
    for one in statements_in(f"u(w) = 0.001, {text}", 2.0):
        assert bool(one.doubt) != (0 <= one.amount < np.inf)
