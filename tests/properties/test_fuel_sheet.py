"""The fuel sheet, against handbook values. tests/benchmarks/fuel_sheet.py validates its correlations."""

import numpy as np
import pytest

import tieline

pytestmark = pytest.mark.filterwarnings("ignore::tieline.OutOfRangeWarning")


def sheet(fuel, **alcohols):
    return tieline.fuel_properties(fuel, **alcohols).set_index("property")


@pytest.mark.parametrize(
    ("fuel", "name", "value", "within"),
    [
        ("methyl oleate", "iodine_value", 85.6, 0.05),
        ("trilinolein", "iodine_value", 173.2, 0.05),
        ("triolein", "saponification_value", 190.1, 0.05),
        ("methyl oleate", "higher_heating_value", 40.09, 0.06),  # 11,887 kJ/mol
        ("triolein", "higher_heating_value", 39.65, 0.1),  # 35,100 kJ/mol
        ("soybean methyl biodiesel", "lower_heating_value", 37.3, 0.3),
        ("soybean methyl biodiesel", "cetane_number", 50.6, 1.6),
        ("palm methyl biodiesel", "cetane_number", 61.0, 1.6),
        ("methyl laurate", "flash_point", 398.4, 2),
        ("ethyl octanoate", "surface_tension", 25.3, 0.8),
        ("soybean oil", "kinematic_viscosity", 31.5, 3),
    ],
)
def test_values(fuel, name, value, within):
    assert sheet(fuel).at[name, "value"] == pytest.approx(value, abs=within)


def test_oils_in_the_python_interface():
    assert tieline.density("soybean oil", [297.05, 373.15]) == pytest.approx([919.3, 867.4], rel=0.003)
    assert tieline.density("castor oil", 288.75) == pytest.approx(954, rel=0.015)
    with pytest.raises(tieline.NotCovered):
        tieline.viscosity("castor oil", 313.15)


def test_the_standards():
    found = sheet("linseed methyl biodiesel")
    assert set(found.index[found["en_14214"] == "outside"]) >= {"iodine_value", "linolenate", "cetane_number"}
    assert set(sheet("rapeseed methyl biodiesel")[["en_14214", "astm_d6751"]].to_numpy().ravel()) == {"within", ""}


def test_alcohol_lowers_the_flash_point_to_its_own():
    found = [sheet("ethyl laurate", ethanol_pct=share).at["flash_point", "value"] for share in (0, 1e-6, 0.2, 12, 99.9)]
    assert found[1] == pytest.approx(found[0], abs=0.05) and (np.diff(found) < 0).all()
    assert found[3:] == pytest.approx([295.4, 285.15], abs=9)


def test_an_error_is_stated_only_for_the_liquid_that_it_was_measured_on():
    assert sheet("palm methyl biodiesel").at["cloud_point", "error"] == "not validated"
    assert sheet("palm ethyl biodiesel").at["cetane_number", "error"] == "not validated"
    castor = sheet("castor methyl biodiesel")
    assert castor.loc[["kinematic_viscosity", "cetane_number", "flash_point"], "value"].isna().all()
    assert castor.at["density", "error"] == "not validated"
