"""NRTL and UNIQUAC for one system. All data are invented, but for the shipped paper and the corpus."""

from dataclasses import replace

import numpy as np
import pytest

import tieline
from tests.fitting.faults import surface_faults
from tests.fitting.test_engine import F06, invented
from tests.support import CORPUS, invoke, needs_shared, read, write
from tieline.compounds.mixing import known_to_mix
from tieline.kinds.lle.per_system import fit_system
from tieline.kinds.lle.residuals import TieLineObjective
from tieline.kinds.lle.spec import SystemFitSettings
from tieline.models.parameter_file import from_document

BIODIESEL = {"name": "fuel", "composition": {"ethyl linoleate": 70, "ethyl palmitate": 30}, "basis": "mass"}


def fitted(system, family):
    return fit_system(system, family, TieLineObjective(), SystemFitSettings())


def most_liquids(model, pair, temperature_k):
    mix, w = tieline.mixture(pair, model), np.linspace(0.02, 0.98, 49)
    return mix.flash(mix.mole_fractions(np.column_stack([w, 1 - w])), temperature_k).n_phases.max()


@pytest.mark.parametrize("family", ["nrtl", "uniquac"])
@pytest.mark.parametrize("pair", [(BIODIESEL, "ethanol"), ("methyl oleate", "methanol")])
def test_biodiesel_mixes_with_its_alcohol(pair, family):
    feeds = [[0.5, alcohol, 0.5 - alcohol] for alcohol in (0.05, 0.1, 0.2, 0.3)]
    system = invented("dortmund2", [*pair, "glycerol"], 300.0, feeds)
    assert most_liquids("dortmund2", pair, 300.0) == 2
    assert most_liquids(fitted(system, family).model, pair, 300.0) == 1


def test_tie_lines_overrule_what_is_known_to_mix():
    pair = ["methyl oleate", "methanol"]
    result = fitted(invented("dortmund2", pair, 280.0, [[0.5, 0.5]]), "nrtl")
    assert most_liquids(result.model, pair, 280.0) == 2 and "; ".join(result.faults) == ""


@pytest.mark.parametrize(
    ("pair", "known"),
    [
        (("smiles:CO", {"like": "ethyl ricinoleate"}), True),
        (("56-81-5", "smiles:O"), True),
        (("methyl oleate", "water"), False),
        (("triolein", "ethanol"), False),
        (("methyl acetate", "methanol"), False),
        (("ethanol", {"groups": {"unifac": {"CH3": 2}}, "molar_mass": 30}), False),
    ],
)
def test_pairs_are_known_by_structure(pair, known):
    assert known_to_mix(tuple(map(tieline.material, pair))) is known


@needs_shared
def test_a_measured_biodiesel_mixes_with_its_alcohol():
    (system,), _ = read(CORPUS / "oils-biodiesel/mesquita2012a")
    assert most_liquids(fitted(system, "uniquac").model, ["cottonseed ethyl biodiesel", "ethanol"], 333.15) == 1


@pytest.mark.parametrize("family", ["nrtl", "uniquac"])
def test_an_expanded_material_is_guarded(family):
    fuel = tieline.material(BIODIESEL | {"expand": True})
    feeds = [[0.5, alcohol, 0.5 - alcohol] for alcohol in (0.05, 0.1, 0.2, 0.3)]
    system = invented("dortmund2", [BIODIESEL, "ethanol", "glycerol"], 300.0, feeds)
    model = fitted(replace(system, materials=(fuel, *system.materials[1:])), family).model
    for ester in BIODIESEL["composition"]:
        assert [most_liquids(model, [ester, other], 300.0) for other in ("ethanol", "glycerol")] == [1, 2]


def test_the_compounds_of_one_material_mix():
    oil = tieline.material({"composition": {"trilinolein": 65, "triolein": 35}, "basis": "mass", "expand": True})
    system = replace(F06, materials=(oil, *F06.materials[1:]))
    for seed in range(4):
        model = fit_system(system, "uniquac", TieLineObjective(), SystemFitSettings(), seed).model
        assert most_liquids(model, ["trilinolein", "triolein"], 293.15) == 1


def nrtl_with_a_peak(names, tau, alpha):
    """tau is as given at 320 K, and 0 at 280 and 360 K."""
    energy = np.polynomial.polynomial.polyfromroots([280, 360]) * tau * 320 / -1600
    row = dict(zip("abc", energy.tolist(), strict=True)) | {"alpha": alpha}
    return from_document({"family": "nrtl", "pairs": [{"i": i, "j": j} | row for i in names for j in names if i != j]})


@pytest.mark.parametrize("temperatures_k", [[280.0, 320.0, 360.0], np.linspace(280, 360, 81)])
@pytest.mark.parametrize(
    ("n_components", "tau", "alpha", "told"),
    [(3, 2.4, 0.2, "three or more liquids"), (2, 2.4, 0.2, "ethanol split"), (2, 4.0, 0.45, "two separate gaps")],
)
def test_the_surface_is_checked_between_the_ends(temperatures_k, n_components, tau, alpha, told):
    names = ["methanol", "ethanol", "water"][:n_components]
    model, mixture = nrtl_with_a_peak(names, tau, alpha), tuple(map(tieline.material, names))
    assert surface_faults(model, mixture, [mixture[:2]], np.array([280.0, 360.0])) == []
    assert told in "; ".join(surface_faults(model, mixture, [mixture[:2]], np.array(temperatures_k)))


def test_the_isotherms_are_measured_ones_and_few():
    from tieline.fitting.known_pairs import isotherms

    assert isotherms(np.array([293.0, 293.1, 298.0, 303.0, 353.0])) == [293.0, 298.0, 303.0, 353.0]
    assert len(isotherms(np.linspace(280, 360, 81))) == 6


def bubble_points(names, model, temperature_k):
    x = np.linspace(0.05, 0.95, 10)
    mix = tieline.mixture(names, model)
    pressure_pa, y = mix.bubble_pressure(np.column_stack([x, 1 - x]), temperature_k, split=False)
    rows = (
        f"{temperature_k},{p:.1f},{a:.2f},{1 - a:.2f},{b:.4f}" for p, a, b in zip(pressure_pa, x, y[:, 0], strict=True)
    )
    return "\n".join([f"T/K,P/Pa,x({names[0]}),x({names[1]}),y({names[0]})", *rows]) + "\n"


def fitted_to_bubble_points(folder, files):
    invoke("fit", write(folder / "paper", files), "-m", "nrtl", "-o", folder / "fits")
    (file,) = (folder / "fits").rglob("nrtl.yaml")
    return tieline.load_model(file)


def test_flagged_points_are_no_part_of_a_vle_fit(tmp_path):
    names = ["ethanol", "water"]
    files = {f"{name}.csv": bubble_points(names, "dortmund", T) for name, T in (("a", 350.0), ("b", 310.0))}
    files["paper.yaml"] = "citation: invented\nvle: {flagged: {b.csv: bad probe}}"
    model = fitted_to_bubble_points(tmp_path, files)
    assert (model.fit.temperature_range_k, model.fit.n_points) == ((350.0, 350.0), 10)
    assert model.fit.surface == "no fault found"
    assert not any("b" in row for row in model.document["pairs"])  # one isotherm fixes no slope
    with pytest.warns(tieline.OutOfRangeWarning):
        tieline.mixture(names, model).ln_gamma([1, 1], 310.0)


def test_a_vle_fit_that_splits_says_so_in_its_file(tmp_path):
    names = ["methanol", "water"]
    files = {
        "a.csv": bubble_points(names, nrtl_with_a_peak(names, 1.5, 0.3), 320.0),
        "paper.yaml": "citation: invented",
    }
    assert fitted_to_bubble_points(tmp_path, files).fit.faults[0].code == "false_split"


@needs_shared
def test_a_sound_surface_is_worth_a_limited_loss():
    (system,) = (one for one in read(CORPUS / "oils-biodiesel/basso2013")[0] if "macauba" in one.name)
    closest = fit_system(system, "uniquac", TieLineObjective(), SystemFitSettings(soundness_pct=0))
    assert "three or more liquids" in "; ".join(closest.faults) and closest.model.fit.regularisation == 0.1
    model = fitted(system, "uniquac").model
    feeds = np.random.default_rng(5).dirichlet(np.ones(3), 500)
    mix = tieline.mixture(system.names, model)
    assert mix.flash(mix.mole_fractions(feeds), 298.15).n_phases.max() == 2 and model.fit.regularisation > 0.1
