"""Fuels' profiles as chromatographs report them. The figures are illustrations."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tieline
from tests import fuzz
from tests.data.readers.test_limits import EDITS
from tests.support import invoke, write
from tieline.compounds.lookup import resolve
from tieline.data.readers.profile import read_profile

pytestmark = pytest.mark.filterwarnings("ignore")
ESTERS = "methyl palmitate", "methyl stearate", "methyl oleate", "methyl linoleate", "methyl linolenate"
AMOUNTS = 11, 4, 25, 53, 7
SHORT = "C16:0", "C18:0", "C18:1", "C18:2", "C18:3"
NAMES = [
    (
        "Palmitic acid (C16:0)",
        "Stearic acid (C18:0)",
        "Oleic (18:1)",
        "Linoleic acid, C18:2",
        "alpha-Linolenic acid (C18:3)",
    ),
    ("Palmitic\n16:0", "Stearic\n18:0", "C18:1\noleic", "18:2\n(linoleic)", "α-Linolenic acid (C18:3n3)"),
    ("16:0", "C 18:0", "18:1 ω9", "C18:2(n-6)", "C18:3 omega-3"),
    ("C16_0", "C18:0 (%)", "C18:1n9c", "C18:2 n-6 cis", "ALA (C18:3 n-3)"),
    ("C16:0 ME", "methyl stearate (C18:0)", "C18:1 cis-9", "C18:2 Δ9,12", "Octadecatrienoic acid"),
    (
        "Hexadecanoic acid, methyl ester",
        "Methyl stearate",
        "9-Octadecenoic acid (Z)-, methyl ester",
        "9,12-Octadecadienoic acid, methyl ester",
        "9,12,15-Octadecatrienoic acid, methyl ester, (Z,Z,Z)-",
    ),
]


def composition(tmp_path, text, **options):
    found = read_profile(write(tmp_path, {"fuel.csv": text}) / "fuel.csv", **options)
    return {resolve(name): amount for name, amount in found["composition"].items()}


def rows(*columns):
    return "".join(";".join(f'"{cell}"' for cell in row) + "\n" for row in zip(*columns, strict=True))


EXPECTED = dict(zip(map(resolve, ESTERS), AMOUNTS, strict=True))


@pytest.mark.parametrize("names", NAMES)
def test_names_down_and_across(tmp_path, names):
    assert composition(tmp_path, "Compound;Area %\n" + rows(names, AMOUNTS)) == EXPECTED
    assert (
        composition(tmp_path, rows(("Fat", "soy"), *zip(names, AMOUNTS, strict=True), ("Source", "Lab A"))) == EXPECTED
    )


@pytest.mark.parametrize(
    ("name", "meant"),
    [
        ("11-Octadecenoic acid, methyl ester, (Z)-", "methyl cis-vaccenate"),
        ("9-Octadecenoic acid, methyl ester, (E)-", "methyl elaidate"),
        ("13-Docosenoic acid, methyl ester", "methyl erucate"),
        ("Eicosenoic acid (C20:1)", "methyl gondoate"),
        ("Linolenic (C18:3n6)", "methyl gamma-linolenate"),
        ("Ricinoleic (C18:1)", "methyl ricinoleate"),
    ],
)
def test_an_isomer_is_kept(tmp_path, name, meant):
    assert composition(tmp_path, f"C16:0;40\n{name};60\n")[resolve(meant)] == 60


@pytest.mark.parametrize("name", ["C18:1 + C18:3", "C18:1c+t", "C18:2 conjugated", "C18:1 alcohol", "C18:2 9c 12t"])
def test_a_shorthand_does_not_stand_for_what_only_contains_it(tmp_path, name):
    with pytest.raises(tieline.InputError, match="row 2"):
        composition(tmp_path, f"C16:0;40\n{name};60\n")


def test_totals_of_classes_are_left_out(tmp_path):
    totals = "SFA;15\nΣ MUFA;25\nPolyunsaturated fatty acids;60\nn-6/n-3;7.6\nomega-3;7\nTotal;100\n;100\n"
    assert composition(tmp_path, "acid;wt %\n" + rows(SHORT, AMOUNTS) + totals) == EXPECTED


@pytest.mark.parametrize("across", [False, True])
def test_one_of_several_fuels_is_chosen_by_name(tmp_path, across):
    table = [("fuel", *SHORT), ("palm", 44, 5, 40, 10, 1), ("soy", *AMOUNTS)]
    text = rows(*zip(*table, strict=True)) if across else rows(*table)
    assert composition(tmp_path, text, sample="Soy") == composition(tmp_path, text, sample="#2") == EXPECTED
    with pytest.raises(tieline.InputError, match="#1 'palm', #2 'soy'"):
        composition(tmp_path, text)
    assert "soy" in invoke("properties", tmp_path / "fuel.csv", "--sample", "soy").stdout


def test_a_basis_in_a_row_of_units(tmp_path):
    path = write(tmp_path, {"fuel.csv": "acid;RT;soy\n;min;mol %\n" + rows(SHORT, range(5), AMOUNTS)}) / "fuel.csv"
    assert read_profile(path)["basis"] == "mole"


@settings(max_examples=60)
@given(names=st.sampled_from(NAMES), edits=EDITS)
def test_any_bytes_give_a_profile_or_a_located_fault(tmp_path_factory, names, edits):
    raw = ("Compound;Area %\n" + rows(names, AMOUNTS)).encode()
    for where, n_cut, piece in edits:
        raw = raw[: int(where * len(raw))] + piece + raw[int(where * len(raw)) + n_cut :]
    fuzz.profile(raw, tmp_path_factory.getbasetemp())
