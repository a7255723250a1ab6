"""Arguments that could pass for something else. The numbers and files here are invented."""

import warnings

import numpy as np
import pandas as pd
import pytest

import tieline
from tests.pipeline.in_process import call
from tieline.models.parameter_file import from_document

pytestmark = pytest.mark.usefixtures("in_own_folder")


def test_pandas_labels_decide_which_component_is_meant():
    mix, row = tieline.mixture(["ethanol", "water"]), {"Water": 0.7, "ethanol": 0.3}
    assert mix.ln_gamma(pd.Series(row), 300) == pytest.approx(mix.ln_gamma([0.3, 0.7], 300))
    assert mix.mass_fractions(pd.DataFrame([row]))[0] == pytest.approx(mix.mass_fractions([0.3, 0.7]))
    assert mix.fractions(pd.Series({"x(water)": 0.7, " ethanol": 0.3})) == pytest.approx([0.3, 0.7])
    assert mix.fractions(pd.Series({"x(H2O)": 0.7, "smiles:CCO": 0.3})) == pytest.approx([0.3, 0.7])
    assert mix.fractions(pd.Series({"x_water": 70, "x(ethanol)/%": 30})) == pytest.approx([0.3, 0.7])
    for labels in ["x1", "x2"], ["ethanol", "rest"]:
        assert mix.fractions(pd.DataFrame([[0.3, 0.7]], columns=labels))[0] == pytest.approx([0.3, 0.7])
    with pytest.raises(tieline.InputError, match="do not match"):
        mix.ln_gamma(pd.Series({"water": 0.7, "rest": 0.3}), 300)


@pytest.mark.parametrize("x", [0.3, [0.3], [[0.3], [0.4]], [-0.3, 1.3], [0.2, 0.3, 0.5]])
def test_mass_fractions_need_every_mole_fraction(x):
    with pytest.raises(tieline.InputError, match="ends in 2"):
        tieline.mixture(["ethanol", "water"]).mass_fractions(x)


def test_wrong_types_are_input_errors():
    with pytest.raises(tieline.InputError, match="must be a list"):
        tieline.mixture(name for name in ["water"])
    with pytest.raises(tieline.InputError, match="not None"):
        tieline.mixture(["water"], None)
    with pytest.raises(tieline.InputError, match="seed"):
        tieline.mixture(["water", "hexane"]).flash([1, 1], 300, "esei", seed=-1)


def test_a_compound_given_twice():
    rows = call("boil", "ethanol=5", "ethanol=5", "water=90", "--csv").splitlines()
    assert [row.split(",")[0] for row in rows[1:]] == ["ethanol", "ethanol", "water"]
    with pytest.raises(tieline.InputError, match="one compound"):
        call("azeotropes", "ethanol", "water", "64-17-5")


def test_a_command_does_not_write_over_its_table(tmp_path):
    (table := tmp_path / "m.csv").write_text(text := "component,T/K,monomer fraction\nwater,298.15,0.01\n")
    with pytest.raises(tieline.InputError, match="the table itself"):
        call("association", "m.csv", "-o", table)
    assert table.read_text() == text


def test_a_plot_refuses_degrees_celsius():
    with pytest.raises(tieline.InputError, match="298.15 K"):
        call("plot", "triolein", "ethanol", "oleic acid", "-T", "25", "-o", "x.png")


def test_every_answer_about_solids_warns_outside_the_fitted_range():
    from tieline.kinds.sle.figures import mixture_diagrams

    model = from_document({"base": "unifac", "fit": {"temperature_range_k": [350, 360]}})
    mix = tieline.mixture(["methyl palmitate", "methyl stearate"], model)
    for ask in mix.liquidus, mix.solidus:
        with pytest.warns(tieline.OutOfRangeWarning, match="350 to 360"):
            ask(np.ones(2))
    with pytest.warns(tieline.OutOfRangeWarning, match="350 to 360"):
        tieline.cloud_point("soybean methyl biodiesel", model)
    for ask in mixture_diagrams, tieline.Mixture.invariants:
        with pytest.warns(tieline.OutOfRangeWarning, match="350 to 360"):
            ask(mix)


def test_flash_repeats_a_fault_that_the_file_tells_of(tmp_path):
    (tmp_path / "m.yaml").write_text("base: unifac\nfit: {surface: water + ethanol split}")
    with pytest.warns(UserWarning, match="has a fault: water \\+ ethanol split"):
        call("flash", "water=1", "ethanol=1", "-m", "m.yaml")


def test_a_tables_absurd_pair_is_told():
    with pytest.warns(tieline.OutOfRangeWarning, match="-198 for cyclohexane dilute in pyridine") as told:
        tieline.mixture(["pyridine", "cyclohexane"], "dortmund").ln_gamma([0.5, 0.5], 298.0)
    assert told[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        tieline.mixture(["pyridine", "cyclohexane"], "unifac").ln_gamma([0.5, 0.5], 298.0)
        tieline.mixture(["triolein", "hexane", "acetone"], "unifac").ln_gamma([1, 1, 1], 298.0)
        tieline.mixture(["cyclohexane", "pyridine", "ethanol"], "dortmund").bubble_pressure([0.5, 0, 0.5], 298.0)
        tieline.mixture(["stearic acid", "ethanol"], "dortmund").liquidus([[0, 1], [0.5, 0.5]])
