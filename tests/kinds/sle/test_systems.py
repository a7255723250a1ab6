"""The tables and files of fitted binaries. The solids that papers declare here are invented."""

import json
import warnings

import numpy as np
import pytest
import yaml

import tieline
from tests import rocha
from tests.kinds import steps
from tests.support import needs_shared, read, write
from tieline.compounds.materials import material
from tieline.data.tables import FITTED
from tieline.equilibrium.solid.saturation import R
from tieline.kinds.sle.binaries.results import binary_tables
from tieline.kinds.sle.paper_solids import PaperSolids
from tieline.kinds.sle.spec import BinaryFitSettings, SleSettings
from tieline.kinds.sle.tables import FITS, INTERACTIONS, PREDICTIONS, SETS
from tieline.models import flory_huggins
from tieline.models.parameter_file import from_document
from tieline.properties.molar_volume import molar_volume

ACIDS = ["capric acid", "myristic acid", "palmitic acid"]
TRIANGLE = "capric-acid_myristic-acid", "capric-acid_palmitic-acid", "myristic-acid_palmitic-acid"
TERNARY = "x(capric acid),x(myristic acid),x(palmitic acid),T_liquidus/K\n0.5,0.2,0.3,315\n"


def fitted(folder, tables, family, solids=None, **more):
    files = {f"{name}.csv": (rocha.PAPERS[1] / f"{name}.csv").read_text() for name in tables}
    files |= {f"{name}.csv": text for name, text in more.items()} | {"paper.yaml": json.dumps({"sle": solids or {}})}
    systems = read(write(folder / "paper", files))[0]
    return binary_tables(systems, PaperSolids(systems), [family], BinaryFitSettings(ratios=[(1, 1)]), 3.0)


def all_pairs(tables):
    return from_document(yaml.safe_load(tables[FITTED].query("category == 'binaries'").document.item()))


def assert_predictions_are_the_fits(tables):
    """Both those of the run, and those that a user gets from the file of all pairs."""
    for fit in tables[FITS].query("best_of_model and model != 'ideal'").itertuples():
        rows = tables[PREDICTIONS].query("system == @fit.system")
        mix, x = tieline.mixture(fit.system.split(" + "), all_pairs(tables)), np.array(rows.x.tolist())
        assert ((rows.T_calc_K - rows.T_K) ** 2).sum() == pytest.approx(fit.sum_of_squares_K2, rel=1e-5)
        assert mix.liquidus(x) == pytest.approx(rows.T_calc_K.to_numpy(), abs=1e-4)


def test_a_compound_declared_for_one_binary_leaves_that_fitted_to_another(tmp_path):
    solids = {"compounds": [{"of": {"myristic acid": 1, "palmitic acid": 1}, "dG_J_per_mol": -1300}]}
    tables = fitted(tmp_path, ["capric-acid_lauric-acid", TRIANGLE[2]], "margules", solids)
    assert tables[FITS].query("best_of_model and model == 'margules'").compound.tolist() == ["1:1", ""]
    assert_predictions_are_the_fits(tables)


def test_a_paper_can_rule_compounds_out(tmp_path):
    tables = fitted(tmp_path, ["capric-acid_lauric-acid"], "margules", {"compounds": []})
    assert set(tables[FITS].compound) == {""}
    assert_predictions_are_the_fits(tables)


def test_a_component_can_have_a_solid_solution_in_each_of_two_binaries(tmp_path):
    solids = {"solutions": [{"of": ["myristic acid", other], "A_J_per_mol": 7000} for other in ACIDS[::2]]}
    tables = fitted(tmp_path, TRIANGLE, "margules-symmetric", solids, ternary=TERNARY)
    assert tables[FITS].system.nunique() == 3
    assert_predictions_are_the_fits(tables)
    assert "one solid solution only" in tables[PREDICTIONS].query("file.str.contains('ternary')").reason.item()


def test_the_solid_solution_of_a_ternary_reaches_its_files(tmp_path):
    solids = {"solutions": [{"of": ACIDS, "A_J_per_mol": [[0, 7000, 9000], [7000, 0, 5000], [9000, 5000, 0]]}]}
    tables = fitted(tmp_path, TRIANGLE, "margules-symmetric", solids, ternary=TERNARY)
    (row,) = tables[PREDICTIONS].query("file.str.contains('ternary')").itertuples()
    drawn = from_document(json.loads(tables[SETS].query("system == @row.system").document.item()))
    for model in (drawn, all_pairs(tables)):
        at = tieline.mixture(ACIDS, model).liquidus([0.5, 0.2, 0.3], details=True)
        assert (at.T, at.solid) == (pytest.approx(row.T_calc_K), f"solid solution of {' + '.join(ACIDS)}")


def test_interactions_are_those_printed_and_blank_without_a_volume(tmp_path):
    tables = fitted(tmp_path, ["oleic-acid_capric-acid", "tricaprylin_myristic-acid"], "wilson", {"compounds": []})
    row, lacking = tables[INTERACTIONS].query("model == 'wilson'").itertuples()
    # Rocha (2011), system 24 in Tables 5.18 and 5.19.
    assert (row.T_min_K, row.T_max_K) == pytest.approx((273.95, 303.98), abs=0.02)
    assert np.array([row.a12_J_per_mol, row.a21_J_per_mol]) / 4.184 == pytest.approx([-557.26, -19.10], abs=0.8)
    by_size = np.array([row.athermal_ln_gamma_inf_1, row.athermal_ln_gamma_inf_2])
    assert np.exp(by_size + np.array([row.chi_1, row.chi_2])) == pytest.approx([0.305, 0.325], abs=0.0011)
    assert lacking.reason == "tricaprylin has no molar volume" and lacking.volume_2_cm3_per_mol == 267.761
    assert np.isnan([lacking.a12_J_per_mol, lacking.chi_2, lacking.athermal_ln_gamma_inf_1]).all()
    records = [yaml.safe_load(text)["fit"] for text in tables[FITTED].query("category != 'binaries'").document]
    assert records[0]["a12_J_per_mol"] == pytest.approx(row.a12_J_per_mol) and records[1]["reason"] == lacking.reason

    def limits(a12, a21):
        names, volumes = (row.component_1, row.component_2), (row.volume_1_cm3_per_mol, row.volume_2_cm3_per_mol)
        pairs = [{"i": i, "j": j, "a": a / R} for (i, j), a in ((names, a12), (names[::-1], a21))]
        components = [{"name": name, "volume": volume} for name, volume in zip(names, volumes, strict=True)]
        mix = tieline.mixture(names, from_document({"family": "wilson", "components": components, "pairs": pairs}))
        return mix.ln_gamma([[0, 1], [1, 0]], (row.T_min_K + row.T_max_K) / 2).diagonal()

    assert limits(row.a12_J_per_mol, row.a21_J_per_mol) == pytest.approx([row.ln_gamma_inf_1, row.ln_gamma_inf_2])
    assert limits(0, 0) == pytest.approx(by_size)  # without energies, Wilson's model is Flory and Huggins's
    assert flory_huggins.limiting_ln_gamma(1.0, 0.3) == 0.3


def test_molar_volumes_beyond_the_thesis():
    # From the densities at 25 °C: 0.785 and 0.870 g/cm3.
    assert molar_volume(material("ethanol"))[0] == pytest.approx(58.7, rel=0.005)
    assert molar_volume(material("methyl oleate")) == (
        pytest.approx(340.8, rel=0.005),
        "estimated by gcvol-esters at 25 °C",
    )
    myristate, palmitate, stearate = (molar_volume(material(f"EE-C{n}:0"))[0] for n in (14, 16, 18))
    assert stearate - palmitate == pytest.approx(palmitate - myristate, abs=2)


@needs_shared
def test_the_shipped_volumes_are_those_of_table_5_17():
    rows = rocha.table("pure_properties").query("component not in ('ethyl stearate', 'tricaprylin')")
    assert [molar_volume(material(name))[0] for name in rows.component] == rows.V_cm3_per_mol.tolist()


def test_too_few_points_are_named_as_the_cause(tmp_path):
    files = {"a.csv": "x(capric acid),x(lauric acid),T_liquidus/K\n0.1,0.9,315\n", "paper.yaml": "citation: invented"}
    with pytest.raises(tieline.NotCovered, match="5 mixtures on its liquidus"):
        steps.fit_now(read(write(tmp_path, files))[0], SleSettings(), [])


def test_a_binarys_file_has_its_error_and_range_and_warns_beyond_its_liquidus(tmp_path):
    tables = fitted(tmp_path, TRIANGLE[:1], "margules")
    (system,), _ = read(tmp_path / "paper")
    own, whole = (from_document(yaml.safe_load(text)) for text in tables[FITTED].document)
    mix, mixtures = tieline.mixture(ACIDS[:2], own), system.take(system.x_I.min(axis=1) > 0)
    with warnings.catch_warnings(action="error"):
        ends_k = min(one.T_K for one in mix.invariants()), mix.liquidus([0, 1])
        error_k = np.abs(mix.liquidus(mixtures.x_I) - mixtures.T_K).mean()
    assert own.fit.error("fit", "mean_error_K") == pytest.approx(error_k, abs=1e-4)
    for low, high in (own.fit.temperature_range_k, whole.fit.temperature_range_k):
        assert (low, high) == pytest.approx((min(ends_k[0], system.T_K.min()), ends_k[1]), abs=0.01)
    with pytest.warns(tieline.OutOfRangeWarning) as found:
        mix.flash([0.5, 0.5], 400.0)
    assert ["was fitted from" in str(one.message) for one in found] == [True, False]
    assert "a liquidus alone" in str(found[1].message)


def test_a_refit_of_that_file_reaches_its_own_eutectic(tmp_path):
    (start := tmp_path / "start.yaml").write_text(fitted(tmp_path, TRIANGLE[:1], "margules")[FITTED].document[0])
    (system,), _ = read(tmp_path / "paper")
    upper = system.take(np.argsort(system.T_K)[4:-1])
    text = steps.fit_now([upper], SleSettings(), [str(start)])[FITTED].document.item()
    mix = tieline.mixture(ACIDS[:2], from_document(yaml.safe_load(text)))
    with warnings.catch_warnings(action="error"):
        assert min(one.T_K for one in mix.invariants()) < upper.T_K.min() - 1
        assert mix.liquidus([0, 1]) > upper.T_K.max() + 0.5
