import numpy as np
import pytest

import tieline
from tests import rocha

FUEL = {"composition": {"ME-C16:0": 11, "ME-C18:0": 4, "ME-C18:1": 23, "ME-C18:2": 54, "ME-C20:2": 8}, "basis": "mole"}


def test_the_ideal_cloud_point_is_that_of_the_least_soluble_ester():
    found = tieline.cloud_point(FUEL, "ideal", details=True)
    assert pytest.approx(1 / (1 / 312.67 - 1.9872 * np.log(0.04) / 15381.7), abs=1e-3) == found.T
    assert (found.solid, len(found.ideal_pairs), found.fitted_pairs) == ("ME-C18:0", 10, [])
    assert [one.T_source.startswith("estimated") for one in found.melting] == [False] * 4 + [True]


def test_pairs_that_a_file_lacks_are_listed_as_ideal():
    names = "methyl palmitate", "methyl stearate"
    model = rocha.mixture(names, "MS", {names: -754.02}, (303.3, 312.67)).model
    found = tieline.cloud_point(FUEL, model, details=True)
    assert (found.fitted_pairs, len(found.ideal_pairs)) == ([("ME-C16:0", "ME-C18:0")], 9)
    assert tieline.cloud_point(FUEL, "ideal") - 0.5 > found.T


def test_each_geometric_isomer_has_its_own_melting_point():
    # CRC Handbook: methyl and ethyl trans-9-octadecenoate
    assert tieline.cloud_point("methyl elaidate") == pytest.approx(283.45)
    assert tieline.cloud_point("EE-C18:1t") == pytest.approx(278.25)
    unstated = tieline.cloud_point("smiles:CCCCCCCCC=CCCCCCCCC(=O)OC", details=True)
    assert "estimated" in unstated.melting[0].T_source


@pytest.mark.parametrize(
    ("material", "message"),
    [
        ({"like": "methyl oleate", "molar_mass": 292}, "needs its composition"),
        ({"composition": {"triolein": 80, "tripalmitin": 20}, "basis": "mass"}, "is an oil"),
        ({"composition": {"methyl oleate": 99, "smiles:CCCCCCCCC(C)CC(=O)OC": 1}, "basis": "mass"}, "no melting point"),
    ],
)
def test_refusals(material, message):
    with pytest.raises(tieline.NotCovered, match=message):
        tieline.cloud_point(material)
