import csv
import io

import pytest

from tests.data.readers.test_tables import CLEAN, FORMS, LISTED
from tests.support import ROOT, invoke, tieline, write


def test_a_sound_paper_passes():
    printed = tieline("check", ROOT / "raw_data/batista1999a")
    assert "mass_balance" in printed and "Systems: 1, points: 5, faults: 0" in printed


def test_faults_and_doubts_come_with_file_and_row(tmp_path):
    table = FORMS["numbered"].replace("0.1924,0.0669", "0.0669,0.1924").replace("303.15", "293.15")
    write(tmp_path, {"t.csv": table + "25,0.6,0.3,0.1,0.2,0.7,0.1\n", "paper.yaml": LISTED, "other.csv": "x"})
    printed = tieline("check", "t.csv", cwd=tmp_path, code=1)
    assert "Fault: t.csv, row 7: column 1" in printed and "Doubt (swapped_columns): t.csv, row 5" in printed
    assert "other.csv" not in printed


def test_the_csv_reads_back_and_holds_no_formula(tmp_path):
    printed = tieline("check", "--csv", write(tmp_path, {"t.csv": FORMS["semicolons and decimal commas"]}) / "t.csv")
    assert printed == CLEAN.replace("0,", ",").replace("0\n", "\n")
    rows = list(csv.reader(io.StringIO(tieline("check", "--csv", write(tmp_path, {"=1+1.csv": CLEAN})))))
    assert [row[0] for row in rows] == ["paper", *["'=1+1"] * 4, *["t"] * 4]


def test_uncertainties_are_printed_as_understood(tmp_path):
    write(tmp_path, {"t.csv": f"{CLEAN}U(w) = 0.004 (k = 2)\n", "b.csv": f"{BOILING}ur(p) = 0.01; u(T) = 0.1\n"})
    printed = tieline("check", tmp_path)
    assert "standard uncertainty: 0.002 in a fraction" in printed and "standard uncertainty: 600 to 680 Pa" in printed
    assert "b.csv, row 4: the uncertainty 'u(T) = 0.1' is not used: its unit is missing" in printed


def test_a_missing_path_is_a_message(tmp_path):
    assert "neither a file nor a folder" in tieline("check", "nothing", cwd=tmp_path, code=1)


# Invented.
BOILING = "T/K,P/kPa,x(ethanol),x(water)\n343.15,60,0.2,0.8\n343.15,68,0.5,0.5\n"
DENSITY = "T/K,x(methyl laurate),rho/(kg/m3)\n293.15,1,869.6\n"
LIQUIDUS = "T_liquidus/K,x(lauric acid),x(myristic acid)\n312,0.5,0.5\n"
IN_CELSIUS = "{form: antoine, A: 8.20417, B: 1642.89, C: 230.3, unit: mmHg}"


@pytest.mark.parametrize(
    ("table", "section", "told"),
    [
        (BOILING, "vle: {flagged: {t2.csv: bad}}", "no valid table is named 't2.csv'"),
        (BOILING, "vle: {vapour_pressures: {ethanl: nonvolatile}}", "Did you mean 'ethanol'"),
        (BOILING, f"vle: {{vapour_pressures: {{ethanol: {IN_CELSIUS}}}}}", "that T is in kelvin"),
        (DENSITY, "properties: {infered: [methyl laurate]}", "Did you mean 'inferred'"),
        (DENSITY, "properties: {inferred: [methyl laurat]}", "Did you mean 'methyl laurate'"),
        (LIQUIDUS, "sle: {melting: {lauric: {T_K: 317}}}", "none of the paper's liquidus tables"),
    ],
)
@pytest.mark.parametrize("path", ["one", "one/t.csv"])
def test_a_slip_in_a_topics_section_is_a_fault_as_in_a_run(tmp_path, table, section, told, path):
    write(tmp_path, {"one/t.csv": table, "one/paper.yaml": section})
    result = invoke("check", tmp_path / path, code=1)
    (fault,) = (line for line in result.output.splitlines() if line.startswith("Fault: one/paper.yaml"))
    assert told in fault and result.exit_code == 1


def test_a_section_may_name_what_is_in_the_papers_other_tables(tmp_path):
    other = DENSITY.replace("laurate", "oleate")
    write(tmp_path, {"a.csv": DENSITY, "b.csv": other, "paper.yaml": "properties: {inferred: [methyl oleate]}"})
    assert invoke("check", tmp_path / "a.csv").exit_code == 0
