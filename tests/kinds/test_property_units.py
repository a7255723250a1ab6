"""Tables of densities and viscosities in a wrong unit. The tables are invented, near handbook values."""

from dataclasses import replace

import numpy as np
import pytest
from typer.testing import CliRunner

from tests.carmo import systems_of, table
from tests.kinds import steps
from tests.support import ROOT, needs_shared, read, write
from tieline.cli import app
from tieline.kinds._properties.search import SEARCHES
from tieline.kinds._properties.settings import PropertiesSettings
from tieline.kinds._properties.units import unit_verdicts
from tieline.kinds.base import kind_of_data

OLEATE = "293.15,{0},1,{1}\n313.15,{0},1,{2}\n"
COMPRESSED = "".join(f"313.15,{{{k}}},1,{rho}\n" for k, rho in enumerate((860, 872, 888)))


def paper(folder, name, header, rows, pressure="kPa"):
    text = f"T/K,P/{pressure},x({name}),{header}\n{rows}"
    return write(folder, {"paper.yaml": "citation: invented", "table.csv": text})


def verdicts_of(*arguments, **options):
    (system,), rejected = read(paper(*arguments, **options))
    assert not rejected
    return unit_verdicts(kind_of_data(system.kind).known, system)


@pytest.mark.parametrize(
    ("name", "cold", "warm"),
    [
        ("methyl oleate", 6.4, 3.9),
        ("methyl ricinoleate", 37, 14),
        ("soybean methyl biodiesel", 5.8, 3.6),
        ("ethanol", 1.2, 0.83),
        ("water", 1.0, 0.65),
        ("glycerol", 1400, 280),
        ("oleic acid", 36, 18),
        ("soybean oil", 65, 30),
        ("castor oil", 980, 230),
    ],
)
def test_a_viscosity_in_the_wrong_unit(tmp_path, name, cold, warm):
    (right,) = verdicts_of(tmp_path, name, "eta/(mPa s)", OLEATE.format(101.3, cold, warm))
    (large,) = verdicts_of(tmp_path, name, "eta/(Pa s)", OLEATE.format(101.3, cold, warm))
    assert (right.verdict, large.verdict) == ("pass", "fail") and "1,000 times too large" in large.detail
    if warm > 1:  # a smaller one is refused when it is read
        (small,) = verdicts_of(tmp_path, name, "eta/(mPa s)", OLEATE.format(101.3, cold / 1e3, warm / 1e3))
        assert small.verdict == "fail"


@pytest.mark.parametrize(
    ("rows", "options", "cause"),
    [
        (OLEATE.format(101.3, 2947, 2899), {}, "molar density"),
        (OLEATE.format(101.3, 8740, 8595), {}, "10 times too large"),
        (OLEATE.format(101.3, 974, 959.5), {}, "check the units and the compound"),
        (OLEATE.format(101.3, 874, 859.5), {"pressure": "MPa"}, "the atmosphere's in kPa"),
        (OLEATE.format(100, 874, 859.5), {"pressure": "MPa"}, "the pressure is 1,000 times too large"),
        (OLEATE.format(0.1, 874, 859.5), {}, "vacuum"),
        (COMPRESSED.format(0.1, 20, 50), {}, "the pressures are too small"),
        (COMPRESSED.format(0.1, 20, 50), {"pressure": "bar"}, "the pressures are too small"),
        (COMPRESSED.format(1, 200, 500), {"pressure": "MPa"}, "the pressures are too large"),
        (COMPRESSED.format(100, 20000, 50000), {"pressure": "MPa"}, "would freeze"),
    ],
)
def test_the_cause_of_a_wrong_density(tmp_path, rows, options, cause):
    found = verdicts_of(tmp_path, "methyl oleate", "rho/(kg/m3)", rows, **options)
    assert found[0].verdict == "fail" and cause in found[0].detail


def test_check_names_the_one_row_that_is_wrong(tmp_path):
    folder = paper(
        tmp_path, "methyl oleate", "rho/(kg/m3)", COMPRESSED.format(0.1, 20, 50) + "333.15,0.1,1,8450", "MPa"
    )
    text = CliRunner().invoke(app, ["check", str(folder), "-d", str(tmp_path)], catch_exceptions=False).stdout
    assert text.count("Fails units") == 1 and "row 5: density = 8450 kg/m3" in text


def test_a_liquid_with_no_estimate_is_said_to_be_untested(tmp_path):
    (found,) = verdicts_of(tmp_path, "sucrose", "eta/(mPa s)", OLEATE.format(101.3, 50, 20))
    assert found.verdict == "inconclusive"


@needs_shared
def test_measurements_pass_and_a_wrong_table_decides_no_search():
    viscous = systems_of(table("external_viscosity"), "viscosity")
    systems = [*viscous, *systems_of(table("external_density")), *read(ROOT / "raw_data/cavalcante2010")[0]]
    assert {one.verdict for system in systems for one in unit_verdicts(kind_of_data(system.kind).known, system)} == {
        "pass"
    }
    wrong, *others = [one for one in viscous if one.name.startswith("EE")][:4]
    found = steps.refit("references", [replace(wrong, value=1e3 * wrong.value), *others], PropertiesSettings())[
        SEARCHES
    ]
    assert np.array_equal(
        found.fit_aard_pct, steps.refit("references", others, PropertiesSettings())[SEARCHES].fit_aard_pct
    )
