import numpy as np
import pytest

import tieline
from tests.vapour import system_of
from tieline.kinds.vle.pure_curves import fit_curve, pure_points, regress
from tieline.properties.fatty_pressures import estimated_curve, shipped_constants, temperature_at
from tieline.properties.regressed_pressures import regressed_curve
from tieline.properties.tables import rows_of
from tieline.properties.volatility import handbook_curves, tabulated

pytestmark = pytest.mark.filterwarnings("ignore::tieline.OutOfRangeWarning")


def papers_on(name, factors):
    """Invented from the handbook's curve, one paper for each factor."""
    curve, random = handbook_curves(tieline.material(name).compound)[0], np.random.default_rng(0)
    for i, factor in enumerate(factors):
        T = np.linspace(300, 380, 12) + 5 * i
        P = factor * np.exp(curve.ln_pa(T) + random.normal(0, 0.003, 12))
        yield system_of([name], T, P, np.ones((12, 1)), paper=f"paper {i}")


def test_a_paper_in_the_wrong_unit_does_not_move_the_curve():
    systems = list(papers_on("toluene", [7.5, 1, 1]))
    T, handbook = np.array([290.0, 350.0, 400.0]), handbook_curves(systems[0].materials[0].compound)[0]
    assert fit_curve(systems, None).ln_pa(T) == pytest.approx(handbook.ln_pa(T), abs=0.02)


@pytest.mark.parametrize(("factors", "better"), [([1, 1, 1], False), ([1.1] * 3, True), ([1.1] * 2, False)])
def test_a_handbook_gives_way_only_to_several_papers_that_agree(factors, better):
    (found,) = regress(pure_points(papers_on("toluene", factors)), shipped_constants())
    assert found.better == better and found.held_out < 0.02


@pytest.mark.parametrize("name", ["octanoic acid", "decanoic acid", "1-decanol", "1-dodecanol", "methyl decanoate"])
def test_the_fatty_equation_against_the_handbooks(name):
    compound = tieline.material(name).compound
    expected_k = temperature_at(handbook_curves(compound)[0], 1e3)
    assert temperature_at(estimated_curve(compound), 1e3) == pytest.approx(expected_k, abs=4)


def test_every_fatty_compound_boils_and_heavier_ones_later():
    series = ["methyl palmitoleate", "ethyl oleate", "linoleic acid", "monoolein", "diolein", "triolein"]
    others = ["ricinoleic acid", "butyl stearate", "isopropyl myristate", "castor oil", "coconut oil", "oleyl alcohol"]
    T = [tieline.mixture([name], "ideal").bubble_temperature([1], 1e3)[0] for name in series + others]
    assert (np.diff(T[: len(series)]) > 0).all() and min(T) > 400 and np.isfinite(T).all()


def test_a_fuel_boils_as_its_esters_and_an_oil_hardly_at_all():
    fuel = tieline.material({"composition": {"methyl laurate": 0.2, "methyl oleate": 0.8}, "basis": "mass"})
    esters, T = tieline.mixture([part.name for part in fuel.parts], "ideal"), np.array([330.0, 450.0, 600.0])
    expected = esters.vapour_pressure(T) @ [part.mole_fraction for part in fuel.parts]
    assert np.exp(tabulated(fuel).curve.ln_pa(T)) == pytest.approx(expected, rel=0.01)
    mix = tieline.mixture(["hexane", "soybean oil"], "dortmund")
    without = mix.bubble_temperature([3, 1], 101325.0, vapour_pressures={"soybean oil": "nonvolatile"})
    assert mix.bubble_temperature([3, 1], 101325.0)[0] == pytest.approx(without[0], abs=1e-6)


def test_every_shipped_curve_rises_and_an_isomer_gets_its_own():
    for row in rows_of("vapour_pressures"):
        T = np.linspace(float(row["T_min_K"]), float(row["T_max_K"]), 20)
        a, b, e, f = (float(row[key]) for key in "ABEF")
        assert (np.diff(a + b / T + e * np.log(T) + f * T**6) > 0).all(), row["name"]
    assert not any(regressed_curve(tieline.material(name).compound) for name in ("benzene", "ethanol", "water"))
    oleic, elaidic = (regressed_curve(tieline.material(name).compound) for name in ("oleic acid", "elaidic acid"))
    assert oleic.coefficients != elaidic.coefficients
