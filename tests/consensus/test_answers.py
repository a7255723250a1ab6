"""The default model against measurements and common knowledge, and what it tells of its own error."""

import csv
import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tieline
from tests.support import invoke
from tieline.files import SETS
from tieline.models.export import thermo_tables

RICE_BRAN_OIL = {"name": "rice bran oil", "like": "triolein", "molar_mass": 867.0}
BIODIESEL = ["methyl oleate", "methanol", "glycerol"]


def test_it_is_the_default_and_small():
    assert tieline.mixture(BIODIESEL).model.name == "consensus"
    assert (SETS / "consensus.yaml").stat().st_size < 5e6


@pytest.mark.parametrize(
    ("pair", "temperature_k"),
    [
        (["glycerol", "water"], 353),
        (["methyl oleate", "methanol"], 313),
        (["ethyl oleate", "ethanol"], 298),
        (["water", "tert-butanol"], 298),
        (["water", "acetonitrile"], 298),
        (["triolein", "acetone"], 298),
        (["soybean oil", "ethanol"], 363),  # Kaparthi and Chari (1959)
    ],
)
def test_liquids_that_mix(pair, temperature_k):
    mix, w = tieline.mixture(pair), np.linspace(0.01, 0.99, 99)
    assert set(mix.flash(mix.mole_fractions(np.column_stack([w, 1 - w])), temperature_k).n_phases) == {1}


@pytest.mark.parametrize(
    ("names", "feed", "temperature_k", "measured_pct", "factor"),
    [
        (["water", "1-butanol"], [1, 1], 298, 20.4, 1.09),  # 10.1016/j.jct.2015.11.002
        (["water", "hexane"], [1, 1], 303, 0.016, 2),  # 10.1021/je900295u
        (["glycerol", "methyl oleate"], [1, 1], 323, 0.12, 2.5),  # 10.1016/j.fluid.2015.09.049
        ([RICE_BRAN_OIL, "ethanol"], [1, 1], 298, 7.5, 2),  # Rodrigues et al. (2003)
        ([RICE_BRAN_OIL, "ethanol", "water"], [1, 0.891, 0.109], 298, 0.71, 2),
    ],
)
def test_solubilities(names, feed, temperature_k, measured_pct, factor):
    mix = tieline.mixture(names)
    found_pct = 100 * mix.mass_fractions(mix.flash(mix.mole_fractions(feed), temperature_k).x)[1, 0]
    assert measured_pct / factor < found_pct < measured_pct * factor


@pytest.mark.parametrize(
    ("names", "share", "measured_k", "within_k"),
    [
        (["glycerol", "water"], 0.0976, 418.6, 8),  # 10.1016/j.fluid.2009.03.011
        (["methyl oleate", "methanol"], 0.018, 372.9, 6),  # 10.1016/j.fluid.2015.09.049
    ],
)
def test_boiling_points(names, share, measured_k, within_k):
    mix = tieline.mixture(names)
    found_k, _ = mix.bubble_temperature(mix.mole_fractions([1 - share, share]), 101e3)
    assert found_k == pytest.approx(measured_k, abs=within_k)


def test_the_azeotrope_of_ethanol_and_water():
    found = tieline.mixture(["ethanol", "water"]).azeotropes(P=101325)
    assert (found.x[0, 0], found.T[0]) == pytest.approx((0.894, 351.3), rel=0.015)


def test_glycerol_breaks_the_azeotrope():
    volatility = tieline.mixture(["ethanol", "glycerol", "water"]).relative_volatility([0.57, 0.387, 0.043], P=101325)
    assert volatility[0] == pytest.approx(2.6, abs=0.5)  # 10.1016/j.fluid.2012.12.022


@given(st.lists(st.floats(0.01, 1), min_size=3, max_size=3), st.floats(290, 350))
def test_an_interval_holds_the_answer_whatever_the_order(amounts, temperature_k):
    found = tieline.mixture(BIODIESEL).flash(amounts, temperature_k, interval=True)
    turned = tieline.mixture(BIODIESEL[::-1]).flash(amounts[::-1], temperature_k, interval=True)
    n = found.n_phases
    assert (found.x_low[:n] <= found.x[:n]).all() and (found.x[:n] <= found.x_high[:n]).all()
    assert np.isnan(found.x_low[n:]).all() and found.p_split == turned.p_split
    assert np.sort(found.w_high[:n], axis=0) == pytest.approx(np.sort(turned.w_high[:n, ::-1], axis=0), abs=1e-5)


def test_the_chance_of_a_split_falls_through_the_critical_temperature():
    mix = tieline.mixture(["methanol", "cyclohexane"])  # its UCST is 319 K
    low, near, high = mix.flash([1, 1], [270, 320, 380], interval=True).p_split
    assert low > 0.9 > near > 0.5 > high
    assert tieline.mixture(["hexane", "heptane"]).flash([1, 1], 300, interval=True).p_split == 0


@pytest.mark.parametrize("method", ["bubble_temperature", "dew_temperature", "bubble_pressure", "dew_pressure"])
def test_only_what_was_not_given_has_an_interval(method):
    sought, given, value = ("T", "P", 101325.0) if "temperature" in method else ("P", "T", 350.0)
    found = vars(getattr(tieline.mixture(["ethanol", "water"]), method)([[1, 3], [3, 1]], value, True, interval=True))
    assert (found[f"{sought}_low"] < found[sought]).all() and (found[sought] < found[f"{sought}_high"]).all()
    assert found[f"{given}_low"] == pytest.approx(value) == found[f"{given}_high"]


def test_an_interval_is_wider_where_nothing_like_the_pair_is_measured():
    def width(names):
        mix = tieline.mixture(names)
        found = mix.bubble_pressure([1, 1], 340.0, interval=True)
        return mix.evidence()["evidence"][0], np.log(found.P_high / found.P_low)

    (known, narrow), (unknown, wide) = width(["ethanol", "water"]), width(["iodoethane", "nitromethane"])
    assert (known, unknown) == ("measured", "groups") and 1.5 * narrow < wide


def test_evidence_names_the_papers_or_the_homologues():
    rows = tieline.mixture(["water", "hexane", "smiles:CCCCCCCCCCCCCCCCCCCO"]).evidence()
    (own,) = rows[(rows["pair"] == "water + hexane") & (rows["kind"] == "lle")].itertuples()
    assert "10.1021/je900295u" in own.dois and own.n_papers == len(own.dois) and own.T_min_K < 303 < own.T_max_K
    assert set(rows["evidence"][rows["n_papers"] == 0]) == {"homologues"} and own.held_out_error > 0
    oil = tieline.mixture(["soybean oil", "ethanol"]).evidence().set_index("kind").loc["lle"]
    assert oil["evidence"] == "measured" and oil["n_papers"] > 5  # all alike oils count


def test_other_models_have_no_intervals_and_thermo_cannot_take_this_one():
    with pytest.raises(tieline.NotCovered):
        tieline.mixture(BIODIESEL, "dortmund").flash([1, 1, 1], 300, interval=True)
    with pytest.raises(tieline.InputError):
        thermo_tables(tieline.load_model("consensus"))


def test_the_commands_give_the_same_bounds(in_own_folder):
    mix = tieline.mixture(["water", "1-butanol"])
    found = mix.flash(mix.mole_fractions([1, 1]), 298.15, interval=True)
    water, *_ = csv.DictReader(io.StringIO(invoke("flash", "water=1", "1-butanol=1", "--csv", "--interval").stdout))
    assert float(water["II low"]) == pytest.approx(found.w_low[1, 0])
    assert f"{found.w_high[1, 0]:.3g}" in invoke("flash", "water=1", "1-butanol=1").stdout
    boiling = mix.bubble_temperature([1, 9], 101325, interval=True)
    assert f"{boiling.T_low:.4g}" in invoke("boil", "water=1", "1-butanol=9", "--mole").stdout
    assert invoke("recommend", "water", "1-butanol").stdout.split()[-1] == "consensus"
