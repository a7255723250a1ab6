"""Tables that nobody has edited for tieline, and the paper.yaml that they ask for. All figures are illustrations."""

import numpy as np
import pytest
import yaml

from tests.support import invoke, read, write
from tieline.data.questions import UNKNOWN, completed, parted

BINARY = "components: [ethanol, water]\n"
BOILING = "87.4,0.08,0.42\n82.2,0.24,0.57\n79.8,0.49,0.65\n"
PERCENT = "87.4,8,42\n82.2,24,57\n79.8,49,65\n"
AT = "P = 101.3 kPa\n"


def read_one(tmp_path, text, paper=BINARY):
    return read(write(tmp_path, {"paper.yaml": paper, "t.csv": text}))


def assert_boiling(systems, rejected):
    assert rejected == []
    (system,) = systems
    assert (system.kind, system.materials[0].compound.smiles, set(system.basis)) == ("vle", "CCO", {"mole"})
    found = np.column_stack([system.T_K - 273.15, system.x_I[:, 0], system.x_II[:, 0], system.P_Pa])
    np.testing.assert_allclose(found, [[*map(float, row.split(",")), 101300] for row in BOILING.split()])


@pytest.mark.parametrize(
    "text",
    [
        f"{AT}T [°C],x1 [mol/mol],y1 [mol/mol]\n{BOILING}".replace(",", "\t"),
        f"{AT}Temperature,x1,y1\n°C,mol fraction,mol fraction\n{BOILING}",
        f"{AT}Temperature,x1,y1\n°C,,\n{BOILING}",
        f"{AT}T x1 y1\n°C mol/mol mol/mol\n{BOILING.replace(',', ' ')}",
        f"{AT}T_degC,x_ethanol,y_ethanol\n{BOILING}",
        f"{AT}$T$ / °C,$x_{{1}}$,y<sub>1</sub>\n{BOILING}",
        f"{AT}Boiling point (deg C),xEthanol,yEthanol\n{BOILING}",
        f"{AT}Temp (C),Liquid mole fraction of ethanol,Vapor mole fraction of ethanol\n{BOILING}",
        f"{AT}t/°C,mol% ethanol in liquid,mol% ethanol in the vapour\n{PERCENT}",
        f"{AT}t/°C,ethanol liquid (mole %),ethanol vapor (mole %)\n{PERCENT}",
        f"{AT},Mole fraction of ethanol,\nt/°C,Liquid,Vapour\n{BOILING}",
        f"{AT}TEMPERATURE,X,Y\nC,ETHANOL,ETHANOL\n{BOILING}",
        f"Boiling points in mol % at 101.3 kPa\nt/°C,x1,y1\n{PERCENT}",
        f"Pressure [kPa],101.3\nt/°C,x1,y1\n{BOILING}",
        f"# Boiling points, ethanol(1) + water(2), {AT}t/°C,x1,y1\n{BOILING}",
        f"{AT}Component 1,Component 2,t/°C,x1,y1\n" + "".join(f"ethanol,water,{row}\n" for row in BOILING.split()),
    ],
)
def test_the_ordinary_ways_to_head_boiling_points(tmp_path, text):
    assert_boiling(*read_one(tmp_path, text))


NAMES, TIE_LINE = "acetone,water,toluene", "8.0,0.4,91.6,3.3,96.6,0.1\n"


@pytest.mark.parametrize(
    "text",
    [
        f"At 25 °C\nOrganic layer (wt %),,,Water layer (wt %),,\n{NAMES},{NAMES}\n{TIE_LINE}",
        f"At 25 °C\norganic,,,aqueous,,\n{NAMES},{NAMES}\n{'wt%,' * 5}wt%\n{TIE_LINE}",
        f"At 25 °C\norganic,,,aqueous,,\nmass percent,,,,,\n{NAMES},{NAMES}\n{TIE_LINE}",
        f"Tie lines at 25 °C in mass percent\norganic phase,,,aqueous phase,,\n{NAMES},{NAMES}\n{TIE_LINE}",
        "At 25 °C\n"
        + ",".join(f"{n} {p} wt%" for p in ("raffinate", "extract") for n in NAMES.split(","))
        + f"\n{TIE_LINE}",
        "At 25 °C\n" + ",".join(f"100w_{n}_{p}" for p in ("org", "aq") for n in NAMES.split(",")) + f"\n{TIE_LINE}",
    ],
)
def test_the_ordinary_ways_to_head_tie_lines(tmp_path, text):
    (system,), rejected = read_one(tmp_path, text, "")
    assert (system.names, system.T_K[0], rejected) == (NAMES.split(","), 298.15, [])
    np.testing.assert_allclose([*system.w_I[0], *system.w_II[0]], np.array(TIE_LINE.split(","), dtype=float) / 100)


def test_each_x_may_be_followed_by_its_y(tmp_path):
    text = "ethanol (1) + water (2)\nT/K P/kPa x1 y1 x2 y2\n353.1 101.3 0.5 0.65 0.5 0.35\n"
    (system,), _ = read_one(tmp_path, text, "")
    assert (system.x_I.tolist(), system.x_II.tolist()) == ([[0.5, 0.5]], [[0.65, 0.35]])


def test_two_liquids_and_a_vapour_are_a_tie_line_and_a_bubble_point(tmp_path):
    text = "T/K,P/kPa,x(water) I,x(1-butanol) I,x(water) II,y(water)\n365.9,101.3,0.98,0.02,0.64,0.755\n"
    (lle, vle), rejected = read_one(tmp_path, text, "")
    assert (lle.x_II[0, 0], vle.x_I[0, 0], vle.x_II[0, 0], rejected) == (0.64, 0.98, 0.755, [])


def test_a_kinematic_viscosity_is_converted_with_its_row_s_density(tmp_path):
    text = "Temperature (°C),Density (kg/m3),Kinematic viscosity (mm2/s)\n20,881.5,6.5\n40,867.0,4.1\n60,,2.9\n"
    (_, viscosity), (left_out,) = read_one(tmp_path, text, "components: [methyl oleate]")
    assert (viscosity.value[1], left_out.row) == (pytest.approx(3.555e-3, abs=1e-6), 4)


def test_a_power_of_ten_before_a_symbol(tmp_path):
    systems, _ = read_one(tmp_path, "T/K,10⁻³ρ/(kg·m⁻³),10³ η/(Pa·s)\n298.15,0.785,1.08\n", "components: [ethanol]")
    assert [one.value[0] for one in systems] == pytest.approx([785, 1.08e-3])


def test_letters_for_zeros_are_a_fault(tmp_path):
    text = "T/K,w(triolein) I,w(triolein) II\n293.15,0.88,0.04\n3O3.15,O.85,O.O6\n"
    _, (rejection,) = read_one(tmp_path, text, "components: [triolein, ethanol]")
    assert (rejection.row, rejection.cause) == (3, "fault")


def test_a_second_table_is_not_read_under_the_first_one_s_headers(tmp_path):
    (system,), (rejection,) = read_one(tmp_path, f"{AT}t/°C,x1,y1\n{BOILING}BT,vapor,liquor\n80,0.65,0.49\n")
    assert (len(system), rejection.row) == (3, 6)


# A table, its paper.yaml, and a true answer to each question that it raises. They all hold the same points.
QUESTIONS = {
    "no pressure": (f"t/°C,x1,y1\n{BOILING}", BINARY, {"conditions": "P = 101.3 kPa"}),
    "no components": (f"{AT}t/°C,x1,y1\n{BOILING}", "", {"components": ["ethanol", "water"]}),
    "one component": (f"{AT}t/°C,x(ethanol),y(ethanol)\n{BOILING}", "", {"components": ["ethanol", "water"]}),
    "no unit": (f"{AT}T,x1,y1\n{BOILING}", BINARY, {"T": "t/°C"}),
    "wrong unit": (f"{AT}T/K,x1,y1\n{BOILING}", BINARY, {"T/K": "t/°C"}),
    "percent unsaid": (f"{AT}t/°C,x1,y1\n{PERCENT}", BINARY, {"x1": "100x1", "y1": "100y1"}),
    "bare symbols": (f"{AT}t/°C,x,y\n{BOILING}", BINARY, {"x": "x1", "y": "y1"}),
    "symbol against unit": (f"{AT}t/°C,w1 [mol/mol],y1\n{BOILING}", BINARY, {"w1 [mol/mol]": "x1"}),
    "symbol against title": (f"(mass fractions) {AT}t/°C,x1,y1\n{BOILING}", BINARY, {"x1": "x1", "y1": "y1"}),
    "twice": (f"{AT}t/°C,x1,x1\n{BOILING}", BINARY, {"2": "x1", "3": "y1"}),
    "no header": (BOILING, BINARY + "conditions: 101.3 kPa", {"1": "t/°C", "2": "x1", "3": "y1"}),
    "too few headers": (f"{AT}a,b\n{BOILING}", BINARY, {"1": "t/°C", "2": "x1", "3": "y1"}),
    "own words": (
        f"Temperature liq_etoh vap_etoh\n{BOILING}".replace(",", " "),
        "",
        {"Temperature": "t/°C", "liq_etoh": "x(ethanol)", "vap_etoh": "y(ethanol)"}
        | {"conditions": "P = 101.3 kPa", "components": "ethanol + water"},
    ),
}


@pytest.mark.parametrize("name", QUESTIONS)
def test_true_answers_to_what_is_asked_give_the_right_reading_in_one_pass(tmp_path, name):
    text, paper, answers = QUESTIONS[name]
    systems, rejected = read_one(tmp_path, text, paper)
    assert not systems and len({parted(one.reason)[0] for one in rejected}) == len(rejected) <= 2
    document = completed(yaml.safe_load(paper) or {}, rejected, 1)
    assert read_one(tmp_path, text, yaml.safe_dump(document))[0] == []  # an unknown is never taken for an answer
    for mapping in (document.get("columns", {}), document):
        mapping |= {key: answers[key] for key, value in mapping.items() if UNKNOWN.search(str(value))}
    assert_boiling(*read_one(tmp_path, text, yaml.safe_dump(document)))


@pytest.mark.parametrize("title", ["Solubility of naphthalene in ethanol\n", ""])
def test_a_liquid_that_cannot_boil_is_a_question(tmp_path, title):
    text, paper = f"{title}T/K,P/kPa,x1\n288.15,101.3,0.030\n298.15,101.3,0.040\n", "components: [naphthalene, ethanol]"
    systems, (rejection,) = read_one(tmp_path, text, paper)
    assert not systems and list(parted(rejection.reason)[1]["columns"]) == ["T/K"]
    assert [one.kind for one in read_one(tmp_path, text, paper + "\ncolumns: {T/K: T_liquidus/K}")[0]] == ["sle"]


@pytest.mark.parametrize(
    ("header", "answers"),
    [
        ("T/K,100w1 I,100w1 II", {"100w1 I": "w1 I", "100w1 II": "w1 II"}),
        ("T/K,w1 I,w1", {"w1 I": "w1 I", "w1": "w1 II"}),
        ("T/K,w1 I,", {"3": "w1 II", "w1 I": "w1 I"}),
        ("w1 I,w1 II", {"conditions": "T = 298.15 K"}),
    ],
)
def test_true_answers_about_a_tie_line(tmp_path, header, answers):
    paper = {"components": ["triolein", "ethanol"]}
    text = header + ("\n298.15,0.88,0.04" if "T/K" in header else "\n0.88,0.04") * 2
    systems, rejected = read_one(tmp_path, text, yaml.safe_dump(paper))
    document = completed(paper, rejected, 1)
    for mapping in (document.get("columns", {}), document):
        mapping |= {key: answers[key] for key, value in mapping.items() if UNKNOWN.search(str(value))}
    (system,), rejected = read_one(tmp_path, text, yaml.safe_dump(document))
    assert (systems, rejected) == ([], [])
    assert (system.T_K[0], system.w_I[0, 0], system.w_II[0, 0]) == pytest.approx((298.15, 0.88, 0.04))


def test_a_dilute_column_is_asked_about_with_the_other_percentages(tmp_path):
    text = "T/K,w1 I,w2 I,w1 II,w2 II\n298.15,0.4,91.6,96.6,0.1\n298.15,0.9,76.1,89.5,0.1\n"
    _, (rejection,) = read_one(tmp_path, text, "components: [water, toluene, acetone]")
    assert len(parted(rejection.reason)[1]["columns"]) == 4


def test_more_cells_than_headers_is_one_fault_without_a_word_of_commas(tmp_path):
    text = "water\tacetone\ttoluene\n0.004\t0.08\t0.916\t0.967\t0.033\t0.000\n0.009\t0.23\t0.761\t0.895\t0.104\t0.001\n"
    _, (rejection,) = read_one(tmp_path, text, "")
    assert "each column needs a header" in rejection.reason and "comma" not in rejection.reason


def test_a_stray_phase_is_told_with_its_column(tmp_path):
    text = "T/K,100w1 oil,100w2 oil,100w1 alcohol,100w2 alcohol,100w2S\n298.15,88,12,4,96,6\n"
    _, (rejection,) = read_one(tmp_path, text, "components: [triolein, ethanol]")
    assert rejection.reason.startswith("column 6 (F, '100w2S')")


@pytest.mark.parametrize("paper", ["conditions: P = 101.3", "conditions: 25 °C, P = 1 at", "columns: {T: kelvin}"])
def test_an_answer_that_says_too_little_is_a_fault_of_paper_yaml(tmp_path, paper):
    systems, rejected = read_one(tmp_path, f"{AT}t/°C,x1,y1\n{BOILING}", BINARY + paper)
    assert not systems and (rejected[0].file, rejected[0].row) == (str(tmp_path / "paper.yaml"), 2)


def test_a_misspelt_header_under_columns_is_told(tmp_path):
    _, (rejection,) = read_one(tmp_path, f"{AT}t/°C,x1,y1\n{BOILING}", BINARY + "columns: {x_1: x2}")
    assert "'x_1'" in rejection.reason


def test_check_prints_the_paper_yaml_and_takes_it_as_flags(tmp_path):
    table = write(tmp_path, {"t.csv": f"Temp,liq,vap\n{BOILING}", "paper.yaml": "citation: Nobody"}) / "t.csv"
    asked = yaml.safe_load(invoke("check", table, code=1).stdout.partition("\n\n")[2])
    assert list(asked) == ["citation", "columns", "conditions", "components"] and len(asked["columns"]) == 3
    flags = (
        "--column=Temp=t/°C",
        "--column=2=x1",
        "--column=vap=y1",
        "--conditions=P = 1 atm",
        "--components=ethanol + water",
    )
    assert "360.55,101.325,0.08,0.92,0.42,0.58" in invoke("check", table, *flags, "--csv").stdout


def test_each_table_has_answers_of_its_own(tmp_path):
    files = {"a.csv": f"t/°C,x1,y1\n{BOILING}", "b.csv": "x1,y1,P/kPa\n0.1,0.44,50\n", "paper.yaml": BINARY}
    asked = yaml.safe_load(invoke("check", write(tmp_path, files), code=1).stdout.partition("\n\n")[2])
    assert [text[0] for text in asked["conditions"].values()] == ["P", "T"]
    write(tmp_path, {"paper.yaml": BINARY + "conditions: {a.csv: P = 1 bar, b.csv: T = 70 °C}"})
    (system,), _ = read(tmp_path)
    assert (system.P_Pa[0], system.T_K[-1]) == (1e5, 343.15)


def test_check_counts_a_set_s_tests_and_not_its_points(tmp_path):
    rows = """368.18,0.018,0.18 360.5,0.079,0.418 359.7,0.09,0.441 357.27,0.147,0.51 355.38,0.244,0.567
        354.55,0.311,0.589 354.11,0.353,0.604 353.45,0.425,0.627 352.96,0.488,0.652 352.39,0.57,0.688
        352.11,0.616,0.713 351.82,0.67,0.736 351.64,0.711,0.76 351.37,0.802,0.819 351.3,0.835,0.844
        351.27,0.869,0.873 351.26,0.901,0.9 351.35,0.972,0.969"""  # Kamihama et al. (2012)
    write(tmp_path, {"paper.yaml": BINARY, "t.csv": "\n".join([f"{AT}T/K,x1,y1", *rows.split()])})
    printed = invoke("check", tmp_path).stdout
    assert "Off in the test" in printed and "failed tests: 0" in printed
