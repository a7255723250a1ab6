"""Tables as people save them. The tie lines are those of Batista et al. (1999); all other figures are invented."""

import numpy as np
import openpyxl
import pytest

from tests.support import CORPUS, ROOT, needs_shared, read, write

NAMES = ["triolein", "ethanol", "oleic acid"]
LISTED = "components: [triolein, ethanol, oleic acid]\n"
HEADER = "T/K," + ",".join(f"w({name}) {phase}" for phase in ("I", "II") for name in NAMES)
ROWS = [
    "293.15,0.8388,0.1397,0.0215,0.0489,0.9196,0.0315",
    "293.15,0.7937,0.1628,0.0435,0.0648,0.8770,0.0582",
    "303.15,0.7407,0.1924,0.0669,0.0842,0.8286,0.0872",
    "303.15,0.6820,0.2316,0.0864,0.1216,0.7681,0.1103",
]
CLEAN = "\n".join([HEADER, *ROWS]) + "\n"
BODY = "\n".join(ROWS) + "\n"
BARE = [row.partition(",")[2] for row in ROWS]
NUMBERS = np.array([row.split(",") for row in ROWS], dtype=float)
ONCE = "\n".join([ROWS[0], "," + BARE[1], ROWS[2], "," + BARE[3]]) + "\n"
BLOCKS = "T = 293.15 K\n{}\n{}\nt = 30 °C\n{}\n{}\n".format(*BARE)


def european(text):
    return text.replace(",", ";").replace(".", ",")


def spaced(text):
    return text.replace(",", " ")


def read_one(tmp_path, content, paper=LISTED, name="t.csv"):
    folder = write(tmp_path / "paper", {"paper.yaml": paper})
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return read(folder)


def assert_clean(systems, rejected):
    assert rejected == []
    (system,) = systems
    assert [name.casefold() for name in system.names] == NAMES
    np.testing.assert_allclose(np.column_stack([system.T_K, system.w_I, system.w_II]), NUMBERS, atol=1e-12)


FORMS = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons and decimal commas": european(CLEAN),
    "quoted decimal commas": "\n".join('"' + line.replace(";", '","') + '"' for line in european(CLEAN).split("\n")),
    "markdown": "\n".join(f"| {line.replace(',', ' | ')} |" for line in [HEADER, ",".join(["---"] * 7), *ROWS]),
    "old Mac lines": CLEAN.replace("\n", "\r"),
    "upper case": CLEAN.upper(),
    "lower case": CLEAN.lower(),
    "padded": CLEAN.replace(",", " ,\xa0 ").replace("(", " ( ").replace("/", " / "),
    "title and footnotes": f"Table 2. Data, in full\n\n{CLEAN}\n,,\na With u(T) = 0,1 K, u(w) = 0,001, 2\n",
    "footnote marks": CLEAN.replace("0.8388", "0.8388a")
    .replace("0.1397", "0.1397²")
    .replace("0.0215", "0.0215*")
    .replace("T/K", "T/Kᵃ"),
    "uncertainties": CLEAN.replace("0.8388", "0.8388 ± 0.0002").replace("0.0215", "0.0215(3)"),
    "powers": CLEAN.replace("0.0215", "2.15 × 10⁻²").replace("0.0315", "3.15E−02").replace("0.0435", "4.35%"),
    "one left to closure": CLEAN.replace("0.8388", "—").replace("0.8770", ""),
    "temperature once": f"{HEADER}\n{ONCE}",
    "temperature on its own row": "{}\n293.15,,,,,,\n,{}\n,{}\n303.15\n,{}\n,{}".format(HEADER, *BARE),
    "temperature in subheadings": f"{HEADER[4:]}\n{BLOCKS}",
    "celsius": CLEAN.replace("T/K", "t (ºC)").replace("293.15", "20").replace("303.15", "30"),
    "header again": "\n".join([HEADER, *ROWS[:2], HEADER, *ROWS[2:]]),
    "named phases": CLEAN.replace(" II", " aqueous").replace(" I", " oil phase"),
    "numbered": f",oil phase,,,alcohol phase,,\nT/K,w1,w2,w3,w1,w2,w3\n{BODY}",
    "numbered, names centred": f"T/K,,oil phase,,,alcohol phase,\n,w₁,w₂,w₃,w₁,w₂,w₃\n{BODY}",
    "numbered twice": f"T/K,w11,w21,w31,w12,w22,w32\n{BODY}",
    "primes": f"T/K,w1′,w2′,w3′,w1″,w2″,w3″\n{BODY}",
    "units below": f"T,w1 I,w2 I,w3 I,w1 II,w2 II,w3 II\nK,-,-,-,-,-,-\n{BODY}",
    "derived columns": "\n".join([f"No.,{HEADER},K3,S", *(f"{i},{row},1.4,22" for i, row in enumerate(ROWS))]),
    "pasted": spaced(CLEAN),
    "pasted with named phases": spaced(CLEAN.replace(" II", " aqueous").replace(" I", " oil phase")),
    "pasted with decimal commas": spaced(CLEAN).replace(".", ","),
    "pasted and numbered": spaced(
        f"Table 1. Data\noil phase alcohol phase\nT/K w1 w2 w3 w1 w2 w3\n{ONCE}a u(T) = 0.1 K"
    ),
    "pasted with subheadings": spaced(f"Phase I Phase II\nw1 w2 w3 w1 w2 w3\n{BLOCKS}").replace(
        "0.8388", "0.8388 ± 0.0002 a"
    ),
    "pasted with T above": spaced(f"T/K organic aqueous\nw1 w2 w3 w1 w2 w3\n{BODY}"),
    "a note on how a value was found": f"{HEADER}\n{ROWS[0]}\nCalculated from the mass balance of each phase\n"
    + "\n".join(ROWS[1:]),
    "a subheading that repeats a component": f"{HEADER}\n{ROWS[0]}\noleic acid\n" + "\n".join(ROWS[1:]),
    "a share in a phase's name": f",oil phase,,,solvent (6 wt % water),,\nT/K,w1,w2,w3,w1,w2,w3\n{BODY}",
    "a note that names a model": CLEAN + "\nNRTL parameters are in Table 5\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_a_table_as_people_have_it_gives_the_clean_result(tmp_path, form):
    assert_clean(*read_one(tmp_path, FORMS[form]))


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac-roman", "cp850", "gbk"]
)
def test_any_common_encoding(tmp_path, encoding):
    assert_clean(*read_one(tmp_path, FORMS["celsius"].replace("º", "°").encode(encoding)))


def test_a_title_names_the_components_and_the_temperature(tmp_path):
    title = "The system triolein (1) + oleic acid (3) + ethanol (2) at (293.15 ± 0.05) K, 1 bar"
    table = f"{title}\noverall oil-rich phase ethanol-rich phase\n"
    table += "100 w2 100 w3 100 w2 100 w3 100 w2 100 w3\n54.51 2.80 13.97 2.15 91.96 3.15\n"
    (system,), rejected = read_one(tmp_path, table, paper="")
    assert (system.names, system.T_K[0], system.P_Pa[0], rejected) == (NAMES, 293.15, 1e5, [])
    np.testing.assert_allclose([system.w_feed[0], system.w_I[0]], [[0.4269, 0.5451, 0.028], NUMBERS[0, 1:4]])


def test_a_lone_table_beside_lock_files(tmp_path):
    assert_clean(*read(write(tmp_path, {"t.csv": CLEAN, "~$t.xlsx": "x", ".~lock.t.csv#": "x", "._t.csv": "x"})))


def test_a_workbook_has_a_table_on_each_sheet(tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "tie lines"
    for row in [[], [None, None, "oil phase", None, None, "solvent phase"], [None, "T/K", *["w1", "w2", "w3"] * 2]]:
        book.active.append(row)
    for row in NUMBERS.tolist():
        book.active.append([None, *row])
    book.active.merge_cells("B4:B5")
    book.active.merge_cells("B6:B7")
    pasted = book.create_sheet("density")
    for line in ("T/K rho/(g/cm3)", "298,15 0,785", "308,15 oops 1"):
        pasted.append([line])
    book.create_sheet("empty")
    book.save(write(tmp_path, {"paper.yaml": f"components:\n  default: {NAMES}\n  density: [ethanol]"}) / "b.xlsx")
    (density, lle), (rejection,) = read(tmp_path)
    assert_clean([lle], [])
    assert (lle.row.tolist(), density.value.tolist()) == ([4, 5, 6, 7], [785.0])
    assert (rejection.file, rejection.row) == (f"{tmp_path}/b.xlsx[density]", 3)


def test_what_is_not_detected_is_zero(tmp_path):
    (system,), _ = read_one(tmp_path, f"{HEADER}\n293.15,0.85,0.15,n.d.,0.04,0.96,<0.001\n")
    assert (system.w_I[0, 2], system.w_II[0, 2], system.uncertainty[0]) == (0, 0, 0.001)


def test_each_kind_by_its_columns(tmp_path):
    files = {
        "paper.yaml": "components:\n  vle: [ethanol, water]\n  sle.csv: [lauric acid, myristic acid]"
        "\n  g: [hexadecane]",
        "vle.csv": "P = 760 mmHg\nx1,y1,t/°C,γ1,y1 calc\n0.1,0.44,86.5,3.2,0.45\n",
        "sle.csv": "x1,T_liquidus/°C\n0.2,50 ± 0.3\n",
        "pure.csv": "compound,T/K,ρ/kg·m⁻³,η/mPa·s\nmethyl oleate,298.15,870,6.2"
        "\n,308.15,863,\nethanol,298.15,785,1.1\n",
        "g.csv": "T/K,gamma_inf(hexane),ln gamma_inf(1,4-dioxane)\n300,0.9,1\n",
    }
    systems, rejected = read(write(tmp_path, files))
    found = {(system.kind, system.name): system for system in systems}
    assert rejected == [] and len(found) == 8
    vle, sle = found["vle", "ethanol + water"], found["sle", "lauric acid + myristic acid"]
    assert (vle.P_Pa[0], vle.T_K[0], vle.x_II[0, 1]) == pytest.approx((101325, 359.65, 0.56))
    assert (sle.T_K[0], sle.uncertainty[0]) == (323.15, 0.3)
    assert found["density", "methyl oleate"].value.tolist() == [870, 863]
    assert found["viscosity", "methyl oleate"].value.tolist() == [0.0062]
    assert found["gamma_inf", "1,4-dioxane + hexadecane"].value[0] == pytest.approx(np.e)


def test_mass_fraction_percent_and_mole_fraction_give_one_result(tmp_path):
    x = [w / 885.453 / (w / 885.453 + (1 - w) / 46.069) for w in (0.5, 0.05)]
    tables = {"w(triolein)": (0.5, 0.05), "100w(triolein)": (50, 5), "w(triolein)/%": (50, 5), "x(triolein)": x}
    for header, (first, second) in tables.items():
        text = f"T/K,{header} I,{header} II\n300,{first},{second}\n"
        (system,), _ = read_one(tmp_path, text, "components: [triolein, ethanol]")
        assert system.x_I[0, 0] == pytest.approx(0.0495, abs=5e-5)
        np.testing.assert_allclose([system.w_I[0, 0], system.w_II[0, 0]], [0.5, 0.05], rtol=1e-6)


DOUBTS = {
    "celsius under kelvin": (CLEAN.replace("293.15", "25", 1), 2, ["column 1", "'T/K'", "t/°C"]),
    "kelvin under celsius": (CLEAN.replace("T/K", "t/°C"), 2, ["column 1", "T/K"]),
    "no unit": (CLEAN.replace("T/K", "T"), 1, ["column 1", "T/K or t/°C"]),
    "no basis": (CLEAN.replace("w(ethanol) I,", "ethanol I,"), 1, ["column 3", "basis"]),
    "two bases": (CLEAN.replace("w(ethanol) I,", "x(ethanol) I,"), 1, ["column 3", "basis"]),
    "percent unsaid": (CLEAN.replace("0.8388", "83.88"), 2, ["column 2", "100w"]),
    "unicode minus": (CLEAN.replace("0.0215", "−0.0215"), 2, ["column 4", "negative"]),
    "letter for a digit": (CLEAN.replace("0.1628", "O.1628"), 3, ["column 3", "'O.1628'"]),
    "misspelt compound": (CLEAN.replace("ethanol", "ethanoll"), 1, ["column 3", "'ethanol'"]),
    "no phases": (f"T/K,w1,w2,w3,w1,w2,w3\n{BODY}", 1, ["column 5", "name each phase"]),
    "too high a number": (f"T/K,w1 I,w2 I,w4 I,w1 II,w2 II,w4 II\n{BODY}", 1, ["column 4", "no component 4"]),
    "commas twice": (f"{HEADER}\n{ROWS[0].replace('.', ',')}\n", 2, ["14 cells", "semicolons"]),
    "a cell short": (CLEAN.replace("0.1628,", ""), 3, ["6 cells"]),
    "two temperatures in the title": (f"At 293.15 and 303.15 K\n{HEADER[4:]}\n{BARE[0]}", 2, ["temperature"]),
    "temperature in mid block": ("{}\n,{}\n293.15,{}\n,{}\n303.15,{}".format(HEADER, *BARE), 2, ["temperature"]),
    "caption against paper.yaml": (f"ethanol (1) + triolein (2) + oleic acid (3)\n{CLEAN}", 2, ["caption"]),
    "thousands": ('T/K,P/kPa,x1,x2\n300.5,"1,234",0.1,0.2\n', 2, ["column 2", "thousands"]),
    "T or P left out": ("T/K P/MPa rho/(g/cm3) x1 x2\n298 0.1 0.87 0.1 0.1\n308 0.86 0.1 0.1", 3, ["T or P"]),
    "no header": (BODY, 1, ["no header"]),
    "calculated": (f"{HEADER}\nUNIQUAC\n{BODY}", 3, ["calculated"]),
}


@pytest.mark.parametrize("doubt", DOUBTS)
def test_a_doubt_gets_its_row_column_and_mend(tmp_path, doubt):
    text, row, words = DOUBTS[doubt]
    systems, rejected = read_one(tmp_path, text)
    assert any(one.row == row and all(word in one.reason for word in words) for one in rejected), rejected
    assert all(row not in system.row for system in systems)


def test_a_gap_in_a_full_column_of_temperatures_is_not_filled(tmp_path):
    table = "T/K,P/kPa,x1,x2\n350,101,0.1,0.1\n351,,0.2,0.1\n,,0.3,0.1\n353,,0.4,0.1\n354,,0.5,0.1\n"
    (system,), (rejection,) = read_one(tmp_path, table)
    assert (rejection.row, system.P_Pa.tolist()) == (4, [101e3] * 4)


def test_pasted_names_and_a_title_with_commas(tmp_path):
    table = "compound T/K rho/(kg/m3)\nmethyl oleate 298.15 870\nethanol 298.15 785\n"
    assert [system.name for system in read_one(tmp_path, table, "")[0]] == ["ethanol", "methyl oleate"]
    (system,), _ = read_one(tmp_path, "Data, at 1 bar, smoothed\nx1,x2,y1,y2,T/K\n0.1,0.2,0.3,0.4,350\n")
    assert (system.kind, system.P_Pa[0]) == ("vle", 1e5)


def test_all_faults_come_at_once(tmp_path):
    text = CLEAN.replace("w(ethanol) I,", "foo,").replace("w(triolein) II", "w(trioleen) II").replace("0.0669", "x")
    _, rejected = read_one(tmp_path, text.replace("293.15", "20", 1))
    assert sorted(one.row for one in rejected) == [1, 1, 2, 4]


def test_a_faulty_description_lists_its_faults_and_every_table(tmp_path):
    files = {"paper.yaml": "citaton: x\ndoi: none\n", "a.csv": CLEAN, "b.csv": CLEAN}
    systems, rejected = read(write(tmp_path, files))
    places = [(one.file.rpartition("/")[2], one.row) for one in rejected]
    assert (systems, places) == ([], [("paper.yaml", 1), ("paper.yaml", 2), ("a.csv", None), ("b.csv", None)])


def test_a_misspelt_basis_is_refused_with_its_row_and_value(tmp_path):
    paper = "materials:\n  triolein: {composition: {triolein: 1}, basis: mas}\n"
    _, (rejection,) = read_one(tmp_path, CLEAN, paper)
    assert "paper.yaml, row 2" in rejection.reason and "'mas'" in rejection.reason


def test_the_shipped_papers_have_no_fault():
    systems, rejected = read(ROOT / "raw_data")
    assert systems and [one for one in rejected if one.cause == "fault"] == []


@needs_shared
def test_the_corpus_of_oils_is_read_whole():
    systems, rejected = read(CORPUS / "oils-biodiesel")
    assert (sum(map(len, systems)), rejected) == (780, [])
