"""The searches of do Carmo (2014), the refit of GCVOL, and the thesis's liquid-liquid models."""

import numpy as np
import pandas as pd
import pytest
import yaml

import tieline
from tests import carmo
from tests.carmo import pratas, systems_of, table
from tests.kinds import steps
from tests.support import CORPUS, ROOT, needs_shared, read, write
from tieline.data.records import of_kind
from tieline.data.table import Folders, merged, write_folder
from tieline.data.tables import ERRORS, FITTED, QUALITY
from tieline.kinds._properties.search import SEARCHES
from tieline.kinds._properties.settings import PropertiesSettings
from tieline.kinds.base import kind_of_data
from tieline.kinds.density.kind import Density
from tieline.kinds.density.packages import PACKAGES, search_packages
from tieline.kinds.viscosity.references import VTF
from tieline.properties.density import DensityModel
from tieline.report.views import diagrams

pytestmark = pytest.mark.filterwarnings("ignore::tieline.OutOfRangeWarning")
SETTINGS = PropertiesSettings()


def by_name(search):
    return {"-".join(np.atleast_1d(option)): value for option, value in zip(search.options, search.aard(), strict=True)}


def everything(systems, folder):
    fitted = steps.refit("all", systems, SETTINGS, (0, 1))
    write_folder(merged([steps.check(systems, SETTINGS), steps.predict(systems, SETTINGS), fitted]), folder)
    return Folders([folder])


@needs_shared
def test_the_rankings_of_methyl_and_ethyl_esters():
    found, printed = search_packages(systems_of(pratas()), as_thesis=True), table("package_ranking")
    assert len(PACKAGES) == 1040 and [int(found[one].count[0].sum()) for one in ("methyl", "ethyl")] == [218, 137]
    for row in printed[(printed.subset == "methyl") | printed.package_number.isin([946, 1026])].itertuples():
        value = by_name(found[row.subset])[f"{row.Tc_method}-{row.Pc_method}-{row.omega_method}"]
        assert value == pytest.approx(
            row.aard_pct, abs=0.03 if row.subset == "ethyl" else 0.07 if row.Pc_method == "LD" else 0.04
        )
    assert {search.options[search.best()] for search in found.values()} == {("FD", "SJ", "GS")}
    assert [(found[one].aard() > 50).sum() for one in ("methyl", "ethyl")] == [38, 45]  # the thesis has 38 and 22
    recomputed = {"FD-SJ-GS": 0.617, "TU-SJ-GS": 0.689, "TU-AB-GS": 1.03, "FD-AB-GS": 1.04, "MG-SJ-GS": 1.19}
    recomputed |= {"FD-LD-CG": 0.77, "FD-LD-HP": 0.89, "TU-LD-CG": 0.86, "TU-LD-HP": 1.05, "CG-LD-GS": 1.25}
    assert {name: by_name(found["methyl"])[name] for name in recomputed} == pytest.approx(recomputed, abs=0.005)
    assert [by_name(found["ethyl"])[name] for name in ("FD-SJ-GS", "TU-SJ-GS")] == pytest.approx(
        [0.87, 1.08], abs=0.005
    )


@needs_shared
def test_the_ranking_of_methods_for_vc():
    found = by_name(search_packages(systems_of(pratas()), form="Vc")["methyl"])
    recomputed = {"MP": 7.52, "JR": 8.38, "KR": 8.39, "CG": 8.42, "MG": 8.43, "AB": 9.67, "LD": 9.85, "SJ": 10.30}
    printed = table("deviations_constants").query("property == 'density from Vc' and subset == 'methyl'")
    assert found == pytest.approx(recomputed, abs=0.005)
    assert found == pytest.approx(printed.set_index("method").aard_pct.drop("FD").to_dict(), abs=0.13)


def test_the_ranking_of_methyl_ricinoleate():
    systems = read(ROOT / "raw_data/cavalcante2010")[0]
    found = by_name(search_packages(systems, as_thesis=True)["hydroxy"])
    assert [found[one] for one in ("NL-NL-HP", "MG-NL-HP", "MG-NL-CG")] == pytest.approx([0.21, 0.22, 0.37], abs=0.01)
    # The thesis has 0.14, 0.19 and 0.29 for these three, which its constants do not give.
    assert [found[one] for one in ("CG-JR-HP", "MP-JR-CG", "AB-JR-LK")] == pytest.approx([2.1, 2.1, 4.6], abs=0.05)
    assert [found[f"WJ-JR-{one}"] for one in ("AW", "CH", "RK")] == pytest.approx([0.10, 0.29, 0.34], abs=0.25)
    assert sum(value > 50 for value in found.values()) == 50
    correct = by_name(search_packages(systems)["hydroxy"])
    assert correct["NL-NL-HP"] == pytest.approx(3.48, abs=0.01) and sum(value < 1 for value in correct.values()) == 66


@needs_shared
def test_the_refit_meets_its_targets_on_held_out_papers(tmp_path):
    results = everything(systems_of(table("external_density")), tmp_path / "tables")
    rows = results.read(ERRORS).query("model == 'gcvol-pratas-refit' and split == 'held_out'").groupby("metric")
    held_out = rows.total.sum() / rows.n_points.sum()
    assert held_out["aard_ambient_pct"] <= 0.2 and held_out["aard_compressed_pct"] <= 0.3
    assert rows.n_points.sum()["aard_pct"] > 2000
    file = DensityModel.checked(yaml.safe_load(results.read(FITTED).query("base == 'gcvol-pratas'").document.item()))
    shipped = tieline.density("ethyl oleate", 330, 4e7)
    assert tieline.density("ethyl oleate", 330, 4e7, file) == pytest.approx(shipped, rel=1e-3)


@needs_shared
def test_the_extract_gives_pure_esters_and_mixtures():
    systems, rejected = read(CORPUS / "thermoml-tables")
    assert {len(one.materials) for one in systems if one.kind == "density"} == {1, 2, 3}
    skipped = [(one.file, one.row) for one in rejected if one.kind == "density"]
    assert len(set(skipped)) == len(skipped) > 100  # each row counts


def test_a_users_own_densities_and_viscosities(tmp_path):
    """Invented from the models themselves, with one slip."""
    T, files = np.arange(293.15, 354, 5), {}
    curves = {"methyl caprate": tieline.fit_vtf(T, 1.1 * tieline.viscosity("methyl caprate", T))}
    for paper, name in (("a", "methyl caprate"), ("b", "methyl laurate"), ("c", "methyl myristate")):
        eta = 1e3 * tieline.viscosity(name, T, model="one-fluid", references=curves)
        rho = tieline.density(name, T) + 9.0 * (np.arange(len(T)) == 4) * (paper == "b")
        for header, values in (("rho/(kg/m3)", rho), ("eta/(mPa s)", eta)):
            rows = "".join(f"{t:.2f},1,{value:.5f}\n" for t, value in zip(T, values, strict=True))
            files[f"{paper}/{header[:3]}.csv"] = f"T/K,x({name}),{header}\n{rows}"
        files[f"{paper}/paper.yaml"] = "citation: invented"
    files |= {"d/paper.yaml": "citation: invented", "d/a.csv": "T/K,x(ethanol),rho/(kg/m3)\n298.15,1,785\n"}
    systems = read(write(tmp_path / "papers", files), ROOT / "raw_data/lu2009")[0]
    results = everything(systems, tmp_path / "tables")
    assert results.read(QUALITY).query("verdict == 'fail'")[["paper", "point"]].to_numpy().tolist() == [["b", 5]]
    best = results.read(SEARCHES).query("model == 'one-fluid'").iloc[0]
    assert best.best in ("ME-C10:0", "ME-C12:0", "ME-C14:0") and best.held_out_aard_pct < 0.1
    assert len(results.read(VTF)) == 3 and set(results.read(ERRORS).paper) == {"a", "b", "c"}
    assert results.read(Density.tables[0]).query("paper == 'd'").reason.str.contains("ethanol is not").all()
    assert set(next(iter(Density(SETTINGS).summarise(results).values())).inferred) == {True, False}
    assert all(figures for kind in ("density", "viscosity") for figures, _ in diagrams(of_kind(systems, kind), results))
    assert [len(kind_of_data(kind).sections(results)) for kind in ("density", "viscosity")] == [3, 3]


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        ("NRTL", (1.2660, -0.1698, 0.6634)),
        ("UNIQUAC", (1.6508, -0.4748, 0.9719)),
        ("ASOG", (2.0100, -0.1230, 1.8204)),
        ("UNIFAC", (2.0895, -0.0426, 1.6356)),
        ("UNIFAC_LLE", (1.9284, 0.0285, 1.9390)),
        ("Dortmund", (2.1028, 0.0155, 2.2032)),
    ],
)
def test_the_six_liquid_liquid_models(model, expected):
    mix = tieline.mixture(["methyl oleate", "methanol", "glycerol"], carmo.LLE_MODELS[model])
    assert mix.ln_gamma([0.3, 0.4, 0.3], 313.15) == pytest.approx(expected, abs=1e-4)
    if model == "Dortmund":
        phases = [[0.8167, 0.1829, 0.0004], [0.0001, 0.5260, 0.4739]]
        assert mix.flash([0.3, 0.4, 0.3], 313.15).x[:2] == pytest.approx(np.array(phases), abs=1e-4)
    if model == "UNIFAC":
        assert tieline.mixture(["ethyl oleate"], mix.model).groups == [
            {"CH3": 1, "CH2": 15, "CH=CH": 1, "CH3COO(fatty)": 1}
        ]


@needs_shared
@pytest.mark.parametrize(
    ("ester", "expected"),
    [
        ("ME-C12:0", (8.57, 10.52, 4.47, 5.57)),
        ("ME-C14:0", (9.91, 12.03, 5.02, 7.14)),
        ("ME-C18:1", (11.26, 13.67, 12.21, 12.29, 9.20, 8.05)),
        ("ME-C18:2", (8.50, 11.09, 10.81, 9.47, 7.26, 6.19)),
    ],
)
def test_the_six_models_on_the_tie_lines_of_pure_esters(ester, expected):
    """The first two are with ethanol, which NRTL and UNIQUAC do not cover."""
    labels = ("ASOG", "UNIFAC", "UNIFAC_LLE", "Dortmund", "NRTL", "UNIQUAC")[: len(expected)]
    assert [carmo.external_rmsd(ester, label) for label in labels] == pytest.approx(expected, abs=0.006)


@needs_shared
def test_the_liquid_liquid_comparison():
    every = carmo.lle_rmsd(
        carmo.lle_of_thesis(table("lle_systems_rmsd").biodiesel.dropna().str.lower().str.replace("_", "-")), ["alcohol"]
    )
    assert every.loc["methanol", "thesis"][["NRTL", "UNIQUAC"]].tolist() == pytest.approx([9.10, 8.23], abs=0.01)
    ours = carmo.lle_comparison()
    found = carmo.lle_rmsd(pd.concat([ours, carmo.lle_of_thesis(ours.fuel)]), ["alcohol"])
    methanol, ethanol = found.loc["methanol"], found.loc["ethanol"].dropna(axis=1)
    assert methanol.NRTL["pseudocomponent"] == pytest.approx(methanol.NRTL["thesis"], abs=0.6)
    assert (ethanol.loc["profile"] - ethanol.loc["pseudocomponent"]).abs().max() < 0.05
    assert list(ethanol.loc["profile"].sort_values().index) == list(ethanol.loc["thesis"].sort_values().index)
