"""Density and viscosity against do Carmo (2014), and at the limits of each method."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from thermo import ViscosityLiquid

import tieline
from tests.carmo import aard, chain, pratas, systems_of, table
from tests.support import ROOT, needs_shared, read
from tieline.kinds.base import kind_of_data
from tieline.kinds.density.kind import Density
from tieline.kinds.viscosity.kind import Method, Viscosity
from tieline.properties import blend, viscosity
from tieline.properties.density import density_model_names, load_density_model
from tieline.properties.esters.estimates import estimate
from tieline.properties.esters.groups import molar_mass
from tieline.properties.fuels import fuel_of, published_fuels
from tieline.properties.sheet.base import known_error

pytestmark = pytest.mark.filterwarnings("ignore::tieline.OutOfRangeWarning")
MODELS = {"RS": "rackett-soave", "GCVOL_original": "gcvol", "GCVOL_OL60": "gcvol-ol60", "GCVOL_Pratas": "gcvol-pratas"}
SHORT_VTF = tieline.fit_vtf([293, 298, 303, 308], [6.4e-3, 5.6e-3, 4.9e-3, 4.4e-3])  # invented


@pytest.fixture
def printed_pc(monkeypatch):
    """Table D.1's Pc. For methyl esters it is up to 0.16 % from its own method, and the thesis's results rest on it."""
    printed = table("ester_constants").set_index("ester").Pc_bar

    def with_it(ester, *arguments):
        return replace(estimate(ester, *arguments), Pc_bar=printed[ester.code])

    for module in (blend, viscosity):
        monkeypatch.setattr(module, "estimate", with_it)


def estimated(*names):
    return {name: viscosity.reference(chain(name), True).curve for name in names}


def as_blend(fuel, T=313.15):
    return blend.Blend.of_one(fuel_of(fuel), np.array(T, dtype=float, ndmin=1), np.full(np.size(T), 1e5))


def density(fuel, T, model, P=1e5):
    """On the thesis's atomic masses, with which an ester is lighter by 2 parts in 100,000."""
    own = as_blend(fuel)
    lighter = (own.x @ list(map(molar_mass, own.chains)) / own.molar_mass).item()
    return lighter * tieline.density(fuel, T, P, model, as_thesis=True)


def test_regression_values_of_the_group_methods():
    for fuel, values in (("ME-C18:1", (860.73, 859.89, 863.05)), ("carmo2014-1", (863.78, 864.56, 868.03))):
        assert [density(fuel, 313.15, one) for one in list(MODELS.values())[1:]] == pytest.approx(values, abs=0.01)
    found = [1e3 * tieline.viscosity(one, 313.15) for one in ("ME-C18:1", "carmo2014-1")]
    assert found == pytest.approx([3.970, 3.523], abs=6e-4)
    curves = estimated("ME-C12:0", "ME-C18:0", "ME-C18:1")
    expected = [(-3.2929, 860.64, 98.02), (-3.6421, 1185.43, 85.26), (-3.5453, 1132.90, 83.09)]
    assert np.array([(one.A, one.B, one.T0) for one in curves.values()]) == pytest.approx(np.array(expected), rel=2e-4)
    at_two = density("ME-C18:1", 313.15, "rackett-soave", [1e5, 50e6])
    assert at_two * 12.78 / tieline.ester_constants("ME-C18:1").Pc_bar == pytest.approx([854.38, 896.41], abs=0.02)


@needs_shared
@pytest.mark.usefixtures("printed_pc")
def test_regression_values_of_corresponding_states():
    assert density("carmo2014-1", 313.15, "rackett-soave") == pytest.approx(855.93, abs=0.02)
    Tc, Pc = viscosity.pseudo_critical(as_blend("carmo2014-1"))
    assert (Tc.item(), Pc.item()) == (pytest.approx(789.95, abs=0.006), pytest.approx(14.210, abs=6e-4))
    one_ester = as_blend({"composition": {"ME-C18:1": 100}, "basis": "mass"})
    assert viscosity.pseudo_critical(one_ester)[1] == pytest.approx(13.91, abs=0.006)
    for fuel, names, value in (
        ("carmo2014-1", ["ME-C18:1"], 4.179),
        ("carmo2014-1", ["ME-C12:0", "ME-C18:1"], 4.159),
        ("ME-C16:0", ["ME-C12:0"], 2.949),
        ("ME-C16:0", ["ME-C12:0", "ME-C18:0"], 3.665),
    ):
        found = tieline.viscosity(fuel, 313.15, model=viscosity.MODELS[len(names)], references=estimated(*names))
        assert 1e3 * found == pytest.approx(value, abs=1e-3)


def test_castor_biodiesel():
    (fuel,) = [one for one in read(ROOT / "raw_data/cavalcante2010")[0] if "castor" in one.name]
    errors = [100 * np.abs(density("carmo2014-156", fuel.T_K, one) / fuel.value - 1) for one in MODELS.values()]
    assert np.mean(errors, axis=1) == pytest.approx([0.15, 0.53, 0.44, 0.71], abs=0.01)
    assert errors[0].max() == pytest.approx(0.29, abs=0.01)


@needs_shared
def test_gcvol_does_not_fail_for_methyl_ricinoleate():
    rows = table("external_density").query("compound == 'ME-C18:1-OH'")
    assert len(rows) == 10
    for model in ("gcvol", "gcvol-ol60"):
        assert density("ME-C18:1-OH", rows.T_K, model) == pytest.approx(rows.rho_kg_per_m3.to_numpy(), rel=0.011)


def test_the_known_errors_on_fuels():
    systems = [one for one in read(ROOT / "raw_data")[0] if one.name.startswith("fuel ")]
    assert len(systems) == 46
    for name in density_model_names():
        rows = kind_of_data("density").predict([load_density_model(name)], systems)[Density.tables[0]]
        assert rows.inferred.all() and "fit" not in set(rows.split)
        assert known_error("density", name, "methyl fuel").value == pytest.approx(
            aard(rows.rho_calc_kg_per_m3, rows.rho_kg_per_m3), rel=0.05
        )


@needs_shared
@pytest.mark.usefixtures("printed_pc")
def test_table_e1():
    printed = table("deviations_density").query("kind == 'ester'").set_index("id")
    only_pratas = "EE-C16:0 EE-C18:0 EE-C18:2 EE-C18:3 EE-C20:0 ME-C16:1 ME-C20:0 ME-C20:1 ME-C22:0 ME-C24:0"
    for name in only_pratas.split():
        own = pratas().query("compound == @name")
        for label, model in MODELS.items():
            # The row of ME-C20:0 starts at 313.15 K, and the archive's points at 323.15 K.
            if (name, label) != ("ME-C20:0", "RS"):
                found = aard(density(name, own.T_K, model), own.rho_kg_per_m3)
                assert found == pytest.approx(printed.loc[name, f"aard_{label}_pct"], abs=0.03), (name, label)


@needs_shared
@pytest.mark.usefixtures("printed_pc")
def test_the_four_deviations_of_table_e2_imply_one_density():
    printed = table("deviations_density").query("kind == 'biodiesel'").set_index("id")
    rows = table("biodiesel_density_inferred").dropna(subset="spread_kg_per_m3")
    assert len(rows) == 48
    for row in rows.itertuples():
        fuel = fuel_of(f"carmo2014-{row.biodiesel_id}")
        calculated = np.array([density(fuel, row.T_K, model) for model in MODELS.values()])
        deviation = np.array([printed.loc[str(row.biodiesel_id), f"aard_{label}_pct"] for label in MODELS]) / 100
        implied = calculated / (1 + np.sign(calculated - row.rho_inferred_kg_per_m3) * deviation)
        assert np.ptp([*implied, row.rho_inferred_kg_per_m3]).round(2) <= 0.3, row.biodiesel_id


@needs_shared
@pytest.mark.usefixtures("printed_pc")
def test_tait_on_the_sources_of_the_thesis():
    systems = systems_of(table("external_density").dropna(subset="thesis_citation"))
    for model, expected in (("rackett-soave", 1.13), ("rackett-soave-tait", 0.91)):
        rows = kind_of_data("density").predict([load_density_model(model)], systems)[Density.tables[0]]
        assert len(rows) == 1368
        assert aard(rows.rho_calc_kg_per_m3, rows.rho_kg_per_m3) == pytest.approx(expected, abs=0.005)


def error_on_thermo(name, low, high, model):
    (cas, method), T = viscosity._CORRELATED[name], np.arange(low, high + 1, 5)
    correlation = ViscosityLiquid(CASRN=cas)
    return aard(tieline.viscosity(name, T, model=model), [correlation.calculate(one, method) for one in T])


@pytest.mark.parametrize(
    ("name", "low", "high", "recomputed", "printed"),
    [
        ("ME-C16:0", 308.15, 363.15, 2.11, 2.11),
        ("ME-C18:0", 313.15, 363.15, 3.25, 3.24),
        ("ME-C18:1", 283.15, 353.15, 1.60, 1.39),
        ("ME-C18:2", 278.15, 353.15, 1.87, 1.83),
        ("ME-C18:3", 278.15, 373.15, 7.92, 7.91),
    ],
)
def test_ceriani_in_table_4_3(name, low, high, recomputed, printed):
    found = error_on_thermo(name, low, high, "ceriani")
    assert found == pytest.approx(recomputed, abs=0.01) and round(abs(found - printed), 2) <= 0.21


@pytest.mark.parametrize(
    ("name", "low", "high", "printed"),
    [
        ("ME-C18:2", 278.15, 353.15, 25.05),
        ("ME-C18:3", 278.15, 373.15, 36.10),
        ("EE-C14:0", 283.15, 353.15, 11.07),
        ("EE-C16:0", 303.15, 363.15, 19.23),
    ],
)
def test_one_fluid_in_table_4_3(name, low, high, printed):
    assert error_on_thermo(name, low, high, "one-fluid") == pytest.approx(printed, abs=0.7)


@needs_shared
@pytest.mark.usefixtures("printed_pc")
@pytest.mark.parametrize(
    ("fuel", "T", "recomputed", "table_f1"),
    [(9, (278.15, 364), (14.5, 14.0), (14.6, 14.3)), (10, (283.15, 354), (13.8, 13.0), (13.5, 13.0))],
)
def test_corresponding_states_lie_above_ceriani(fuel, T, recomputed, table_f1):
    name, T = f"carmo2014-{fuel}", np.arange(*T, 5)

    def excess(*names):
        found = tieline.viscosity(name, T, model=viscosity.MODELS[len(names)], references=estimated(*names))
        return 100 * (found / tieline.viscosity(name, T) - 1).mean()

    found = excess("ME-C18:1"), excess("ME-C12:0", "ME-C18:1")
    assert found == pytest.approx(recomputed, abs=0.05) and found == pytest.approx(table_f1, abs=0.4)
    assert excess("ME-C12:0", "ME-C18:3") == pytest.approx(-23, abs=0.4)


@needs_shared
def test_the_three_models_on_the_viscosities_of_pratas():
    rows, errors = table("external_viscosity").dropna(subset="thesis_citation"), []
    assert len(rows) == 33
    for model in viscosity.MODELS:
        found = []
        for row in rows.itertuples():
            own = as_blend(row.compound, row.T_K)
            curves = [viscosity.reference(one, True) for one in viscosity.usual_references(own, model)]
            found += list(1e3 * viscosity.estimate_viscosity(own, model, None if model == "ceriani" else curves).values)
        errors.append(aard(found, rows.eta_mPa_s))
    assert errors == pytest.approx([3.7, 19.2, 12.7], abs=0.05)


@needs_shared
def test_ceriani_is_the_best_on_the_measured_viscosities():
    systems = systems_of(table("external_viscosity"), "viscosity")
    for model in viscosity.MODELS:
        rows = kind_of_data("viscosity").predict([Method(model)], systems)[Viscosity.tables[0]]
        assert known_error("viscosity", model).value == pytest.approx(aard(rows.eta_calc_Pa_s, rows.eta_Pa_s), rel=0.05)
    assert min(viscosity.MODELS, key=lambda one: known_error("viscosity", one).value) == viscosity.DEFAULT


@given(st.sampled_from(sorted(published_fuels())), st.floats(280, 400), st.floats(1e5, 9e7))
def test_density_falls_with_temperature_and_rises_with_pressure(fuel, T, P):
    here, warmer, compressed = tieline.density(fuel, [T, T + 1, T], [P, P, P + 1e6])
    assert 0.3 < here - warmer < 0.95 and 0.2 < compressed - here < 1.2


def test_the_pressure_term_of_viscosity_and_arrays_of_any_kind():
    T = np.array([[300, 0, 350]])[:, ::2]
    T.flags.writeable = False
    found = tieline.viscosity("methyl oleate", T, [[1e5], [50.1e6]])
    assert found[1] / found[0] == pytest.approx(np.exp(60 / T[0] ** 0.84))
    assert isinstance(tieline.density("methyl oleate", 300), float) and tieline.density("methyl oleate", []).shape == (
        0,
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: tieline.density("methyl oleate", [300, 800]), "800 K.*above the critical temperature"),
        (lambda: tieline.density("methyl oleate", 800, model="rackett-soave"), "above the critical temperature"),
        (lambda: tieline.density("methyl oleate", 40), "T is in kelvin"),
        (lambda: tieline.density("methyl oleate", 600, 1e7, "rackett-soave"), "Tait's B"),
        (lambda: tieline.density("methyl oleate", 300, 1e7, "gcvol"), "no pressure term"),
        (lambda: tieline.density("oleic acid", 300), "oleic acid is not a methyl or ethyl ester"),
        (lambda: tieline.density("soybean oil", 300, model="gcvol"), "not a methyl or ethyl ester"),
        (lambda: tieline.viscosity("methyl oleate", 274), "pole at 273.5 K"),
        (lambda: tieline.viscosity("methyl ricinoleate", 313), "no constants for the group CH"),
        (lambda: tieline.viscosity("castor methyl biodiesel", 313, model="two-fluid"), "hydroxyl"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(tieline.NotCovered, match=message):
        call()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: tieline.density("methyl caproate", 450), "above the normal boiling point"),
        (lambda: tieline.density("methyl stearate", 290), "supercooled"),
        (lambda: tieline.density("methyl oleate", 300, 2e8), "up to 100 MPa"),
        (lambda: tieline.density("methyl oleate", 300, 50), "P is in pascal"),
        (lambda: tieline.density({"like": "methyl oleate", "molar_mass": 290}, 300), "without its own molar mass"),
        (
            lambda: tieline.density({"composition": {"ME-C18:1": 60, "ME-C16:0": 37}, "basis": "mass"}, 310),
            "sums to 97",
        ),
        (lambda: tieline.viscosity("methyl oleate", 300, 1e7), "untested"),
        (lambda: tieline.viscosity("methyl elaidate", 313), "trans double bond"),
        (lambda: tieline.viscosity("1937-62-8", 313), "trans double bond"),
        (lambda: tieline.density("methyl ricinelaidate", 313), "trans double bond"),
        (lambda: tieline.density("ethyl ricinoleate", 293, model="rackett-soave"), "suit only methyl ricinoleate"),
        (
            lambda: tieline.density(
                {"composition": {"ME-C18:1": 5, "hexane": 95}, "basis": "mass"}, 350, model="gcvol"
            ),
            "boiling point of the alkane C6",
        ),
        (
            lambda: tieline.viscosity(
                "palm methyl biodiesel", 313, model="two-fluid", references=["methyl stearate", "methyl oleate"]
            ),
            "farther in size",
        ),
        (lambda: tieline.density("ME-C22:6", 313), "up to three double bonds"),
        (
            lambda: tieline.viscosity("ME-C18:2", 370, model="one-fluid", references={"ME-C18:1": SHORT_VTF}),
            "far outside its 293 to 308 K",
        ),
        (
            lambda: tieline.viscosity(
                "ME-C18:2", 300, model="one-fluid", references={"ME-C18:1": replace(SHORT_VTF, A=SHORT_VTF.A + 6.9)}
            ),
            "must be in Pa s",
        ),
    ],
)
def test_warnings(call, message):
    with pytest.warns(tieline.OutOfRangeWarning, match=message):
        assert call() > 0


def test_a_vtf_fit_recovers_its_constants():
    T = np.linspace(280, 370, 8)
    curve = tieline.fit_vtf(T, 1e-3 * np.exp(-2.7 + 750 / (T - 129)))
    assert pytest.approx((-2.7, 750, 129), rel=1e-4) == (curve.A, curve.B, curve.T0)
    with pytest.raises(tieline.NotCovered, match="4 temperatures"):
        tieline.fit_vtf(T[:3], curve(T[:3]))
    with pytest.raises(tieline.InputError, match="two lists of numbers"):
        tieline.fit_vtf(T, ["thick"] * 8)
    with pytest.raises(tieline.InputError, match="curve from tieline.fit_vtf"):
        tieline.viscosity("ME-C18:2", 300, model="one-fluid", references={"ME-C18:1": 5e-3})
