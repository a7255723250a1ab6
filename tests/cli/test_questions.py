"""The commands that answer one question."""

import csv
import io
import subprocess
import sys

import pytest

import tieline as package
from tests.support import ROOT, invoke, read, tieline, write
from tieline import cli
from tieline.plugins import names_in


def call(*arguments):
    return invoke(*arguments).stdout


@pytest.mark.parametrize("name", names_in(cli))
def test_every_command_has_an_example(name):
    assert f"tieline {name}" in call(name, "--help").split("Example")[1]


def test_help_imports_nothing_heavy():
    code = "import sys, tieline.cli; print({'numpy', 'rdkit', 'pydantic', 'snakemake'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_flash_by_mass_and_by_mole_agree():
    mix = package.mixture(["water", "1-butanol"])
    by_mass, by_mole = (
        [list(map(float, row[1:])) for row in list(csv.reader(io.StringIO(call("flash", *given, "--csv"))))[1:]]
        for given in (
            [f"water={4 * mix.molar_mass[0]}", f"1-butanol={mix.molar_mass[1]}"],
            ["water=4", "1-butanol=1", "--mole"],
        )
    )
    assert mix.mass_fractions(list(zip(*by_mole[:2], strict=True))).T.ravel() == pytest.approx(by_mass[0] + by_mass[1])
    assert by_mass[0][0] == pytest.approx(by_mass[0][1] * by_mass[2][1] + by_mass[0][2] * by_mass[2][2])


def test_a_name_is_no_formula_in_csv():
    assert "\n'=1+1," in call("flash", "{name: '=1+1', like: triolein}=1", "ethanol=1", "--csv")


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["flash", "ethanl=1", "water=1"], 1, "Did you mean"),
        (["flash", "ethanol", "water=1"], 1, "NAME=AMOUNT"),
        (["flash", "ethanol=1", "water=1", "-T", "25"], 1, "kelvin"),
        (["flash", "toluene=1", "water=1", "-m", "lipid"], 3, "not made for"),
        (["flash", "--wrong"], 2, "No such option"),
    ],
)
def test_mistakes_get_a_message_and_an_exit_code(arguments, code, message):
    assert message in tieline(*arguments, code=code)


@pytest.mark.parametrize(("suffix", "start"), [("svg", b"<?xml"), ("pdf", b"%PDF"), ("png", b"\x89PNG")])
def test_plot_a_mixture(tmp_path, suffix, start):
    mixture = ["water", "1-butanol"] if suffix == "png" else ["{name: $\\oil, like: triolein}", "ethanol", "oleic acid"]
    call("plot", *mixture, "-m", "unifac", "-m", "dortmund", "-o", tmp_path / f"figure.{suffix}")
    assert (tmp_path / f"figure.{suffix}").read_bytes().startswith(start)


def test_a_fit_that_a_guard_makes_worse_says_so(tmp_path):
    write(tmp_path, {"config.yaml": "lle: {refit: {miscible: [[triolein, ethanol]]}}"})
    options = "-m", "unifac", "--config", tmp_path / "config.yaml", "-o", tmp_path
    assert "worse than its starting set" in call("fit", ROOT / "raw_data/batista1999a", *options)


def test_so_does_one_whose_start_was_fitted_to_the_same_paper(tmp_path):
    write(tmp_path, {"config.yaml": "lle: {refit: {miscible: [[triolein, ethanol]]}}"})
    options = "-m", "lipid", "--config", tmp_path / "config.yaml", "-o", tmp_path
    told = call("fit", ROOT / "raw_data/batista1999a", *options)
    assert "that its starting set was not fitted to" in told and "worse than its starting set" in told


def test_fit_one_paper(tmp_path):
    told = call("fit", ROOT / "raw_data/batista1999a", "-m", "nrtl", "-m", "asog", "-o", tmp_path)
    assert "too few to validate" in told and "worse" not in told
    for file in (tmp_path / "asog-refit.yaml", *tmp_path.rglob("nrtl.yaml")):
        mix = package.mixture(["triolein", "ethanol", "oleic acid"], file)
        split = mix.flash(mix.mole_fractions([0.44385, 0.52965, 0.0265]), 293.15)
        assert mix.mass_fractions(split.x[0]) == pytest.approx([0.8388, 0.1397, 0.0215], abs=0.02)


def test_a_fit_to_ones_own_fuel_can_be_flashed_and_exported(tmp_path):
    table = (ROOT / "raw_data/batista1999a/triolein_ethanol_oleic-acid.csv").read_text().replace("triolein", "my blend")
    fuel = "materials: {my blend: {fatty_acids: {C18:1n9c: 70, C18:2n6: 30}, basis: mass, as: oil}}"
    write(tmp_path, {"paper/paper.yaml": fuel, "paper/table.csv": table})
    call("fit", tmp_path / "paper", "-o", tmp_path)
    (file,) = tmp_path.rglob("nrtl.yaml")
    told = call("flash", "my blend=44.385", "ethanol=52.965", "oleic acid=2.65", "-T", 293.15, "-m", file, "--csv")
    assert float(told.splitlines()[1].split(",")[2]) == pytest.approx(0.8388, abs=0.02)
    assert "my blend,ethanol" in call("export", "--to", "aspen", "-m", file, "my blend", "ethanol", "oleic acid")


def test_fractions_under_a_percent_header_are_refused_even_with_closure(tmp_path):
    header = "T/K,100w(methyl oleate) I,100w(methanol) I,100w(methyl oleate) II,100w(methanol) II\n"
    write(
        tmp_path,
        {"paper.yaml": "components: [methyl oleate, methanol, glycerol]", "t.csv": header + "300,0.95,0.04,0.01,0.4"},
    )
    systems, (rejection,) = read(tmp_path)
    assert not systems and "no value is above 1" in rejection.reason
