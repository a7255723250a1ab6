"""tieline properties, and the profile files that it reads. The profiles are invented."""

import csv
import io
import os

import pytest
from typer.testing import CliRunner

import tieline
from tests import support
from tieline.cli import app
from tieline.data.readers.profile import read_profile
from tieline.properties.fuels import published_fuels

pytestmark = pytest.mark.filterwarnings("ignore")
COMPOSITION = {"ME-C16:0": 11.5, "ME-C18:0": 4.0, "ME-C18:1": 24.5, "ME-C18:2": 60.0}
PLAIN = "ester,mass %\n" + "".join(f"{name},{share}\n" for name, share in COMPOSITION.items())


def invoke(*arguments):
    return CliRunner().invoke(app, ["properties", *map(str, arguments)], catch_exceptions=False).stdout


def saved(folder, text, encoding="utf-8"):
    (path := folder / "fuel.csv").write_text(text, encoding=encoding)
    return path


@pytest.mark.parametrize(
    "text",
    [
        PLAIN.replace(",", ";").replace(".", ","),
        "Sample 7\n\nPeak\tName\tRT/min\tArea\tArea %\n1\tC16:0\t9.1\t230\t11.5\n2\tC18:0\t11\t80\t4\n"
        "3\tC18:1\t12\t490\t24.5\n4\tC18:2\t13\t1200\t60\n5\tC18:3\t14\t0\tn.d.\n\tTotal\t\t2000\t100\n",
        "methyl palmitate 11.5\nmethyl stearate 4\nmethyl oleate 24.5\nmethyl linoleate 60\n",
        "sample,C16:0,C18:0,C18:1,C18:2\nB100,11.5,4,24.5,60\n",
        "palmitic,11.5 %\nstearic,4 %\noleic acid,24.5 ± 0.2\nlinoleic,60\n",
        "ester,mean,SD (%)\nC16:0,11.5,0.2\nC18:0,4,0.1\nC18:1,24.5,0.3\nC18:2,60,0.4\n",
        "ester,molar mass,% ± SD\nC16:0,270.5,11.5 ± 0.2\nC18:0,298.5,4\nC18:1,296.5,24.5\nC18:2,294.5,60\n",
        "ester,mol %,wt %,note\nC16:0,12.4,11.5\nC18:0,3.9,4\nC18:1,24.1,24.5\nC18:2,59.6,60\n",
        PLAIN.replace("mass %", "x (wt%)"),
        "Internal standard: C17 ethyl ester\n" + PLAIN.replace("ME-", ""),
        "ester,wt % (int. std),Area %\nC16:0,11.5,20\nC18:0,4,4\nC18:1,24.5,16\nC18:2,60,60\n",
        "acid,%\nPalmitic acid (C16:0),11.5,\nC18:0 (stearic),4\nC18:1 cis,24.5\nmethyl linoleate (C18:2),60\n",
        "sample,C16:0 (palmitic),C18:0,C18:1c,C18:2\n7,11.5,4,24.5,60\n",
    ],
)
def test_profiles_as_people_save_them(tmp_path, text):
    expected = tieline.material({"composition": COMPOSITION, "basis": "mass"})
    found = tieline.material(read_profile(saved(tmp_path, text, "utf-16")))
    assert {one.compound: one.mole_fraction for one in found.parts} == {
        one.compound: one.mole_fraction for one in expected.parts
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLAIN.replace("4.0", "four"), "row 3: 'four' is not an amount"),
        (PLAIN + "methyl oleate,1\n", "row 6: 'methyl oleate' is given twice, also in row 4"),
        (PLAIN.replace("ME-C16:0", "metyl palmitat"), "row 2: 'metyl palmitat' is not a fatty ester"),
        (PLAIN.replace("ME-C18:0", "metyl stearat"), "row 3: Unknown compound"),
        (PLAIN.replace("60.0", "20"), "sums to 60"),
        ("ester,a,b\nC18:1,60,61\nC16:0,40,39\n", "keep one column of amounts"),
        ("ester,mass %\nC16:0,10,8\nC18:1,88,4\nC24:0,0,8\n", "row 2: more numbers than headers"),
        ("ester,mass %\niso C17:0,3,\nC16:0,11\nC18:1,86\n", "row 2: 'iso C17:0' is not a fatty ester"),
        ("sample,anteiso C17:0,C16:0,C18:0,C18:1\nB1,3,11,4,82\n", "Unknown compound 'anteiso C17:0'"),
        ("C16:0,11\nStearic (C18:1),89\n", "row 2: 'Stearic' is not C18:1"),
        (PLAIN.replace("mass %", "mol % from wt %"), "both mass and moles"),
        ("", "no line names a fatty ester"),
    ],
)
def test_faulty_profiles(tmp_path, text, message):
    with pytest.raises(tieline.InputError, match=f"fuel.csv.*{message}"):
        invoke(saved(tmp_path, text))


@pytest.mark.parametrize(
    "text",
    [
        "ethyl ester,mass %\nC16:0,30\nC18:1t,70\n",
        "FAEE of palm oil\nC16:0,30\nC18:1 trans,70\n",
        "code,name,wt%\nC16:0,ethyl palmitate,30\nC18:1n9t,ethyl elaidate,70\n",
    ],
)
def test_a_table_that_names_its_alcohol(tmp_path, text):
    assert read_profile(saved(tmp_path, text))["composition"] == {"EE-C16:0": 30, "EE-C18:1t": 70}
    assert read_profile(saved(tmp_path, text), "methyl")["composition"] == {"ME-C16:0": 30, "ME-C18:1t": 70}


@pytest.mark.parametrize("header", ["ester,Avg mol%", "Composition in mole %,,", "Ester (mol %),Soybean,Notes"])
def test_a_header_that_says_moles(tmp_path, header):
    assert read_profile(saved(tmp_path, f"{header}\nC16:0,11\nC18:1,89\n"))["basis"] == "mole"


def test_the_more_exact_of_two_columns_of_names_counts(tmp_path):
    found = tieline.material(read_profile(saved(tmp_path, "Palmitic (C16:0),628-97-7,11\nOleic (C18:1),111-62-6,89")))
    assert found.main_compound == tieline.material("ethyl oleate").compound


def test_a_sum_of_isomers_is_not_left_out_in_silence(tmp_path):
    with pytest.warns(UserWarning, match="row 6: 'Total C18:3' .* is left out"):
        read_profile(saved(tmp_path, PLAIN + "Total C18:3,2\n"))


def test_the_table_equals_the_python_interface(tmp_path):
    invoke(
        saved(tmp_path, PLAIN),
        "-T",
        "275",
        "-T",
        "313.15",
        "-P",
        "1e5:5.01e7:5e7",
        "--cloud-model",
        "ideal",
        "-o",
        tmp_path / "out.csv",
    )
    rows = list(csv.DictReader(io.StringIO((tmp_path / "out.csv").read_text(encoding="utf-8"))))
    found = {(row["quantity"], row["T/K"], row["P/MPa"]): row for row in rows}
    fuel = {"composition": COMPOSITION, "basis": "mass"}
    nu = 1e6 * tieline.viscosity(fuel, 313.15, 5.01e7) / tieline.density(fuel, 313.15, 5.01e7)
    assert float(found["kinematic viscosity", "313.15", "50.1"]["value"]) == pytest.approx(nu)
    assert float(found["cloud point", "", ""]["value"]) == pytest.approx(tieline.cloud_point(fuel, "ideal"))
    refused = found["dynamic viscosity", "275", "0.1"]
    assert not refused["value"] and "pole" in refused["note"]
    assert "below the cloud point" in found["density", "275", "0.1"]["note"]
    assert [row["note"].split(": ")[1][:6] for row in rows if "EN 14214" in row["quantity"]][:2] == ["within", "within"]


def test_a_fuel_that_one_model_does_not_cover_keeps_the_rest():
    text = invoke("castor methyl biodiesel", "-T", "313.15")
    assert "outside" in text and "unknown" in text and "ceriani has no constants" in text and "typical" in text


def test_constants_come_on_request_and_an_ester_has_one_melting_point():
    def values(*flags):
        rows = csv.DictReader(io.StringIO(invoke("methyl palmitate", "--csv", *flags)))
        return {row["quantity"]: row["value"] for row in rows}

    assert "Tc" not in values() and "Tc/K" in invoke("methyl palmitate", "--method", "Tm=CG")
    found = values("--constants")
    assert float(found["Tm"]) == float(found["Tm for the cloud point"]) == pytest.approx(float(found["cloud point"]))


def test_as_a_user_runs_it(tmp_path):
    text = support.tieline("properties", saved(tmp_path, "C18:1,70\nC16:0,27\n"), "--alcohol", "ethyl")
    assert "sums to 97" in text and "shares by mass" in text and "EE-C16:0 crystallises first" in text
    assert "critical temperature" in support.tieline("properties", "methyl oleate", "-T", "900", code=3)


def test_the_flags_complete_a_yaml_profile_or_are_refused(tmp_path):
    def read(text, *flags):
        (path := tmp_path / "fuel.yaml").write_text(text)
        return tieline.material(read_profile(path, *flags))

    whole = read("composition: {EE-C16:0: 40, EE-C18:1: 60}\nbasis: mole")
    assert read("composition: {C16:0: 40, C18:1: 60}", "ethyl", "mole") == whole
    assert read("fuel: {fatty_acids: {C16:0: 40, C18:1: 60}}", "ethyl", "mole") == whole
    for flags, cause in ((("ethyl", None), "not an ester of ethanol"), ((None, "mole"), "says 'basis: mass'")):
        with pytest.raises(tieline.InputError, match=f"fuel.yaml.*{cause}"):
            read("composition: {ME-C16:0: 40, ME-C18:1: 60}\nbasis: mass", *flags)


def test_every_listed_fuel_has_a_density():
    assert all(850 < tieline.density(name, 288.15) < 940 for name in published_fuels())


def test_a_terminal_without_the_degree_sign_gets_the_whole_sheet():
    told = support.tieline("properties", "methyl oleate", env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert "density at 15 \\xb0C" in told and "cloud point" in told
