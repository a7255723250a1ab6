"""Tables that could be read as something plausible and wrong. All figures are invented."""

import openpyxl
import pytest

from tests.support import read, write

BINARY = "components: [ethanol, water]"
BOILING = "x1,y1,T/K\n0.1,0.44,359.6\n"


def read_one(tmp_path, text, paper=BINARY):
    return read(write(tmp_path, {"paper.yaml": paper, "t.csv": text}))


@pytest.mark.parametrize(
    "caption",
    [
        "P = 101 300 Pa",
        "P = 1.013 × 10⁵ Pa",
        "at 1 013 mbar",
        "P/kPa ¼ 101.3",
        "759.81 mm Hg",
        "101.3 kPa (760 mm Hg)",
        "at 101.3 kPa\nThe pressure was held within 0.1 kPa",
    ],
)
def test_a_pressure_in_a_caption(tmp_path, caption):
    (system,), rejected = read_one(tmp_path, f"{caption}\n{BOILING}")
    assert (system.P_Pa[0], rejected) == (pytest.approx(101300, rel=1e-5), [])


@pytest.mark.parametrize(
    ("text", "field", "expected"),
    [
        ("T/K,x1,rho/(kg/m3)\n,%,\n298.15,0.5,996", "x_I", 0.005),
        (",10^3,\nT/K,x1,rho/(kg/m3)\n298.15,0.5,996", "x_I", 0.0005),
        (",upper,lower (mol %)\nT/K,x1,x1\n298.15,0.73,0.07", "x_II", 0.0007),
        ("T/K,x1,eta/(µPa s)\n298.15,0.5,544", "value", 0.000544),
        ("x1,rho/(kg/m3)\n104 °F\n0.1,957", "T_K", 313.15),
        ("At 298.15 K\n,x1,rho/(kg/m3)\n308.15 K,0.1,957", "T_K", 308.15),
        (",,Experimental,Calculated\nT/K,x1,P/kPa,P/kPa\n298.15,0.5,7.3,7.5", "P_Pa", 7300),
    ],
)
def test_what_stands_beside_a_header_counts(tmp_path, text, field, expected):
    (system,), rejected = read_one(tmp_path, text)
    assert (getattr(system, field).flat[0], rejected) == (pytest.approx(expected), [])


@pytest.mark.parametrize(
    ("text", "row", "cause"),
    [
        (f"1 atm\n{BOILING}methanol + water\n0.1,0.42,360.9", 5, "the heading above names methanol + water"),
        (f"1 atm\n{BOILING}methanol (1) + water (3)\n0.1,0.42,360.9", 5, "names methanol + water"),
        ("x1,rho/(kg/m3)\nT = 298.15 K\n0.1,963\nT2 = 308.15\n0.1,957", 5, "temperature is not given"),
        ("x1,rho/(kg/m3)\n25 °C\n0.1,963\n35°\n0.1,957", 5, "temperature is not given"),
        (",upper,lower (×10^3)\nT/K,x1,x1\n298.15,0.73,0.07", 2, "its unit is not known"),
        ("T/K,x1 I,x1 II (10⁻³)\n298.15,0.73,0.07", 1, "its unit is not known"),
        ("T/K,x1,eta/(Pa s)\n,,×10^3\n298.15,0.5,2.2", 1, "its unit is not known"),
        ("T/K,P/kPa,x1,y1 (solvent-free)\n353.15,101.3,0.5,0.8", 1, "column 4"),
        ("T/K,P/kPa,x1,y1 (mass fraction)\n353.15,101.3,0.5,0.8", 1, "symbol and unit disagree"),
        ("t/°C x1 rho/(kg/m3)\n20 0.1 964\n30 959\n40 0.1 953", 3, "a cell is left out"),
        ("T/K,x1,P/kPa\n303.15,0.1,7.6\n303.15,0.2,-\n303.15,0.3,9.0", 3, "pressure is not given"),
        ("Solid-liquid equilibrium at 0.1 MPa\nx1,T/K\n0.1,260", 2, "T_liquidus/K"),
        ("T/K,x1 I,x1 II\n293.15,0.14,0.92\nCalculated with the NRTL model\n293.15,0.15,0.93", 4, "calculated"),
        ("T/K,x1 I,x1 II,note\n293.15,0.15,0.93,calc\n293.15,0.14,0.92,exp", 2, "calculated"),
    ],
)
def test_a_row_in_doubt_is_listed(tmp_path, text, row, cause):
    systems, (rejection,) = read_one(tmp_path, text)
    assert rejection.row == row and cause in rejection.reason
    assert all(row not in system.row for system in systems)


@pytest.mark.parametrize(
    "text",
    [
        "At 298.15 K\n,x1 I,x1 II\n1a,0.1,0.9\n1c,0.2,0.8",
        "At 298.15 K\n,x1 I,x1 II\nWilson et al.,0.1,0.9\ndried at 105 °C,0.2,0.8",
        "T/K,solvent (6 vol % water),oil\n,x1,x1\n298.15,0.1,0.9\n298.15,0.2,0.8",
        "T/K,x1 I,x1 II,Model\n298.15,0.1,0.9,NRTL\n298.15,0.2,0.8,UNIQUAC",
        "Experimental data, NRTL fit below\nT/K,x1 I,x1 II\n298.15,0.1,0.9\n298.15,0.2,0.8",
        "At 298.15 K (77 °F)\nx1 I,x1 II\nTrial\n0.1,0.9\nControl\n0.2,0.8",
        "At 313.15 K\n,Experimental,Calculated,\nx1,rho/(kg/m3),rho calc,T/K\n0.1,960,961,298.15\n0.2,940,941,298.15",
        'T/K,x1,P/kPa\n298.15,0.1,7.6\n298.15,0.2,""""\n298.15,0.3,9',
    ],
)
def test_what_only_resembles_a_doubt_is_read_as_it_stands(tmp_path, text):
    (system,), rejected = read_one(tmp_path, text)
    assert rejected == [] and set(system.T_K) == {298.15} and system.x_I[:2, 0] == pytest.approx([0.1, 0.2])


def test_pasted_rows_under_one_celsius_temperature_are_kept(tmp_path):
    (system,), rejected = read_one(tmp_path, "t/°C 100x1 rho/(kg/m3)\n25 4.5 980\n0 997\n20.0 936")
    assert (system.T_K.tolist(), rejected) == ([298.15] * 3, [])


def test_a_misspelt_file_name_does_not_fall_back_on_the_default(tmp_path):
    paper = "components: {default: [ethanol, water], t_.csv: [methanol, water]}"
    systems, (rejection,) = read_one(tmp_path, f"1 atm\n{BOILING}", paper)
    assert not systems and "'t_.csv', which is no file" in rejection.reason


@pytest.mark.parametrize(
    ("header", "value", "shown"),
    [("x1/%", 0.1, "0%"), ("x1/%", 0.1, "0.0%"), ("x1", 0.1, "0.00%"), ("x1/%", 10, '0"%"'), ("x1/%", 10, "0.0_%")],
)
def test_a_workbook_s_percent_format_and_calculated_sheet(tmp_path, header, value, shown):
    book = openpyxl.Workbook()
    book.active.title = "NRTL"
    for sheet in (book.active, book.create_sheet("Exp. & notes")):
        sheet.append(["T/K", header, "rho/(kg/m3)"])
        sheet.append([298.15, value, 963])
        sheet["B2"].number_format = shown
    book.save(write(tmp_path, {"paper.yaml": BINARY}) / "b.xlsx")
    (system,), (rejection,) = read(tmp_path)
    assert system.x_I[:, 0] == pytest.approx([0.1]) and rejection.file.endswith("[NRTL]")
