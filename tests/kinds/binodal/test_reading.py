"""Every figure here is invented."""

import numpy as np
import pandas as pd
import pytest

from tests.support import read, write
from tests.thermoml import L1, L2, P, T, as_xml, dataset, document, x

ROWS = "278.15,101.3,0.105\n298.15,101.3,0.265\n306.7,101.3,0.55\n298.15,101.3,0.79\n"
NAMES = "components: [methanol, hexane]\n"


@pytest.mark.parametrize(
    ("head", "description", "kind", "is_cloud"),
    [
        ("T_cloud/K,P/kPa,x1", "", "binodal", True),
        ("T/K,P/kPa,x1 binodal", "", "binodal", False),
        ("Liquid-liquid cloud points\nT/K,P/kPa,x1", "", "binodal", True),
        ("Table 2. Solubility curve\nT/K,P/kPa,x1", "", "binodal", False),
        ("T/K,P/kPa,x1", "kind: binodal", "binodal", False),
        ("T/K,P/kPa,x1", "kind: {t: binodal}", "binodal", False),
        ("Cloud points\nT_liquidus/K,P/kPa,x1", "", "sle", False),
    ],
)
def test_what_makes_a_table_of_one_liquid_a_binodal(tmp_path, head, description, kind, is_cloud):
    (system,), rejected = read(write(tmp_path, {"a/t.csv": f"{head}\n{ROWS}", "a/paper.yaml": NAMES + description}))
    assert (system.kind, rejected, system.x_I[:, 0].tolist()) == (kind, [], [0.105, 0.265, 0.55, 0.79])
    np.testing.assert_equal(system.value, system.T_K if is_cloud else np.nan)


def test_the_kind_of_another_table_does_not_count(tmp_path):
    files = {"a/t.csv": f"T/K,P/kPa,x1\n{ROWS}", "a/paper.yaml": NAMES + "kind: {other.csv: binodal}"}
    systems, (rejection,) = read(write(tmp_path, files))
    assert not systems and "cannot boil" in rejection.reason


def test_a_title_on_both_tables_leaves_tie_lines_and_a_titration_what_they_are(tmp_path):
    title = "Cloud point method and tie lines of water (1) + ethanol (2) + toluene (3)\n"
    curve = "T/K,w1,w2\n" + "".join(f"298.15,0.{i},0.4\n" for i in range(1, 5))
    lines = "T/K,w1 I,w2 I,w1 II,w2 II\n298.15,0.8,0.19,0.01,0.02\n"
    (binodal, lle), rejected = read(write(tmp_path, {"a/curve.csv": title + curve, "a/lines.csv": title + lines}))
    assert (binodal.kind, lle.kind, rejected) == ("binodal", "lle", []) and np.isnan(binodal.value).all()


def test_thermoml_gives_cloud_temperatures_solubilities_and_heats(tmp_path):
    cloud = "Liquid-liquid equilibrium temperature, K", L1
    heat = "Excess molar enthalpy (molar enthalpy of mixing), kJ/mol", "Liquid"
    blocks = [
        dataset((1, 2), (L1, L2), {P: 101}, [x(1, L1)], [cloud], [(0.3, 301.0)]),
        dataset((1, 2), (L1, L2), {P: 101}, [T], [x(1, L2)], [(290.0, 0.85)]),
        dataset((1, 2), ("Liquid",), {T: 320}, [x(1)], [heat], [(0.4, 0.75)]),
    ]
    (binodal, heats), rejected = read(write(tmp_path, {"a.xml": as_xml(document(["methanol", "hexane"], blocks))}))
    np.testing.assert_equal([binodal.T_K, binodal.x_I[:, 0], binodal.value], [[301, 290], [0.3, 0.85], [301, np.nan]])
    assert (heats.kind, heats.value[0], heats.uncertainty[0], rejected) == ("excess_enthalpy", 750, 1, [])


def test_the_extract_gives_cloud_temperatures_and_heats(tmp_path):
    common = {"filename": r"d:\ThermoML\10.5555\Test.xml", "type": "other", "P_kPa": 101.0, "T_K": 300.0}
    common |= {"c1": "water", "inchi1": "InChI=1S/H2O/h1H2", "c2": "butanol"}
    common |= {"inchi2": "InChI=1S/C4H10O/c1-2-3-4-5/h5H,2-4H2,1H3"}
    clouds = [{"Mole fraction c2 phase_2": 0.02}, {"Molality, mol/kg c2 phase_1": 1.0}]
    heats = [{"phase_1": name, "Mole fraction c1 phase_1": 0.2, "e_h": 0.5} for name in ("Liquid", "Fluid")]
    for name, rows in (("lle_binary_temp", clouds), ("e_h_binary", heats)):
        pd.DataFrame([common | row for row in rows]).to_parquet(tmp_path / f"{name}.parquet")
    (cloud, heat), rejected = read(tmp_path)
    assert (cloud.x_I.tolist(), cloud.value[0], heat.x_I.tolist(), heat.value[0]) == (
        [[0.98, 0.02]],
        300,
        [[0.2, 0.8]],
        500,
    )
    assert [(one.row, one.cause) for one in rejected] == [(2, "unsupported")] * 2


@pytest.mark.parametrize(
    "header", ["HE/(J/mol)", "H^E (J mol-1)", "HmE/J·mol⁻¹", "Excess enthalpy / J/mol", "HE/(kJ/mol)"]
)
def test_headers_of_heats(tmp_path, header):
    (system,), rejected = read(write(tmp_path, {"a/t.csv": f"T/K,x1,{header}\n300,0.5,-2\n", "a/paper.yaml": NAMES}))
    assert (system.kind, system.value[0], rejected) == ("excess_enthalpy", -2000 if "kJ" in header else -2, [])
