"""Faults planted in tie lines of Batista et al. (1999) and Sorensen and Arlt (1980). Other data are invented."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tests import planted
from tests.support import CORPUS, ROOT, needs_shared, read, write
from tieline.cache import Cache
from tieline.compounds.materials import material
from tieline.data.index import write_index
from tieline.data.records import Paper, block
from tieline.data.storage import points_frame
from tieline.data.table import Folders, write_folder
from tieline.data.tables import FINDINGS, POINTS
from tieline.data.validation import validate
from tieline.pipeline.check import audit_findings
from tieline.pipeline.check import audit_findings as findings
from tieline.pipeline.compute import audit
from tieline.quality.finding import as_printed


@pytest.fixture(scope="module")
def oil():
    return read(ROOT / "raw_data/batista1999a")[0][0]


@pytest.fixture(scope="module")
def alcohol():
    return read(ROOT / "raw_data/sorensen1980/tetrachloromethane_2-propanol_water.csv")[0][0]


def test_sound_data_raise_no_doubt(oil, alcohol):
    assert findings([oil, alcohol]) == []


@pytest.mark.parametrize(
    "plant", [one for one in planted.FAULTS if one is not planted.basis], ids=lambda one: one.__name__
)
def test_each_planted_fault_is_found_and_named(alcohol, plant):
    random = np.random.default_rng(0)
    tests = [{one.test for one in findings(plant(alcohol, random))} for _ in range(10)]
    assert sum(map(bool, tests)) >= 8 and sum(planted.FAULTS[plant] in found for found in tests) >= 5


def test_mass_fractions_filed_as_mole_fractions(oil):
    (finding,) = findings(planted.basis(oil, None))
    assert finding.test == "basis" and "read as mass fractions" in finding.evidence


def test_a_slip_names_its_row_and_its_mend(oil):
    phases = as_printed(oil)
    phases[2, 1] += (-0.9 * 0.0842, 0.9 * 0.0842, 0)
    (finding,) = findings([planted.with_printed(oil, phases)])
    assert (finding.test, finding.point, finding.row) == ("slipped_decimal", 3, 4)
    assert "w(triolein) II = 0.00842" in finding.evidence and "as 0.0842" in finding.evidence


def test_only_the_odd_one_of_three_papers_is_doubted(tmp_path):
    for name, shift in (("a", 0.0), ("b", 0.3), ("c", 20.0)):
        write(tmp_path, {f"{name}.csv": f"compound,T/K,rho/(kg/m3)\nethanol,298.15,{785 + shift}\n"})
    assert [(one.paper, one.test) for one in findings(read(tmp_path)[0])] == [("c", "disagreement")]


def test_slips_in_other_kinds(tmp_path):
    files = {
        "paper.yaml": "components: {eta: [corn oil], vle: [methanol, water]}",
        "eta.csv": "T/K,eta/(mPa s)\n300,50\n310,35\n320,2.5\n330,18\n",
        "vle.csv": "P = 1 bar\nT/K,y1,x1\n361,0.1,0.42\n355,0.2,0.58\n351,0.3,0.67\n348,0.4,0.73\n346,0.5,0.78\n",
    }
    found = findings(read(write(tmp_path, files))[0])
    assert [(one.test, one.row) for one in found] == [
        ("assumed_material", 2),
        ("slipped_decimal", 4),
        ("swapped_phases", 3),
    ]


def test_the_step_compares_shards_in_any_order(tmp_path, oil):
    for name, system in (("0", oil), ("1", replace(oil, paper=Paper("again")))):
        write_folder({POINTS: points_frame([system])}, tmp_path / name)
        write_index([system], tmp_path / name)
    for order in ("01", "10", "0"):
        audit(
            [tmp_path / name for name in order],
            tmp_path / f"audit{order}",
            Cache(tmp_path / order / "cache"),
            {"lle": None},
            0,
        )
    tables = [Folders([tmp_path / f"audit{order}/lle"]).read(FINDINGS) for order in ("01", "10", "0")]
    assert tables[0].equals(tables[1]) and tables[2].empty
    assert tables[0][["test", "other_paper"]].to_numpy().tolist() == [
        ["repeated", "batista1999a"],
        ["repeated", "again"],
    ]


@needs_shared
def test_the_ethyl_stearate_set_alone_looks_like_mass_fractions(tmp_path):
    measured = pd.read_csv(CORPUS / "ester-extracts/external_tie_lines.csv")
    for (ester, alcohol, doi), rows in measured.groupby(["ester", "alcohol", "doi"]):
        names = {"ester": ester, "alcohol": alcohol, "glycerol": "glycerol"}
        headers = {f"x_{role}_{rich}": f"x({names[role]}) {rich}-rich" for role in names for rich in "EG"}
        table = rows[["T_K", *headers]].rename(columns=headers).to_csv(index=False)
        write(tmp_path / ester.replace(":", "_"), {"paper.yaml": f"doi: {doi}", "t.csv": table})
    systems, rejected = read(tmp_path)
    assert (sum(map(len, systems)), rejected) == (88, [])
    assert [one.paper for one in findings(systems) if one.test == "basis"] == ["EE-C18_0"]


def doubts(folder, header, rows):
    table = "\n".join([header, *(",".join(f"{value:.6g}" for value in row) for row in rows)])
    return [(one.test, one.row) for one in findings(read(write(folder, {"t.csv": table}))[0])]


@pytest.mark.parametrize("slip_k", [0.0, 10.0, -10.0])
def test_one_wrong_temperature_is_no_steep_end_and_no_eutectic(tmp_path, slip_k):
    x = np.linspace(0.02, 0.98, 17)
    slip = slip_k * (np.arange(17) == 12)
    boiling = 351 + 22 * np.exp(-30 * x) + 5 * (1 - x)
    liquidus = np.maximum(1 / (1 / 317 - np.log(x) / 4400), 1 / (1 / 327 - np.log(1 - x) / 5400))
    wanted = [("outlier", 14)] if slip_k else []
    assert (
        doubts(tmp_path / "a", "T/K,P/kPa,x(ethanol),x(water)", np.c_[boiling + slip, 0 * x + 100, x, 1 - x]) == wanted
    )
    assert (
        doubts(tmp_path / "b", "T_liquidus/K,x(lauric acid),x(myristic acid)", np.c_[liquidus + slip, x, 1 - x])
        == wanted
    )


def test_a_row_from_the_other_side_of_an_azeotrope_is_no_slipped_decimal(tmp_path):
    x, y = np.array([0.02, 0.03, 0.05, 0.64, 0.08, 0.1, 0.13]), np.array([0.1, 0.14, 0.2, 0.56, 0.27, 0.3, 0.35])
    header = "T/K,P/kPa,x(ethanol),x(hexane),y(ethanol),y(hexane)"
    for name, y[3], told in (("a", 0.56, False), ("b", 0.23, True)):
        found = doubts(tmp_path / name, header, np.c_[340 - np.arange(7), 0 * x + 100, x, 1 - x, y, 1 - y])
        assert (("slipped_decimal", 5) in found) is told


def test_a_tie_line_on_an_edge_is_not_mended_by_the_absent_component(tmp_path):
    header = "T/K," + ",".join(f"w({name}) {p}" for p in ("I", "II") for name in ("heptane", "toluene", "sulfolane"))
    rows = [(300, 0.98 - b, b, 0.02, 0.01, 0.01 * b, 0.99 - 0.01 * b) for b in (0, 0.8, 0.82, 0.84, 0.86, 0.9)]
    assert not [one for one in doubts(tmp_path, header, rows) if one[1] == 2 and one[0] == "slipped_decimal"]


def test_logarithms_filed_as_activity_coefficients(tmp_path):
    def found(name, gammas):
        files = {f"{one}.csv": f"T/K,gamma_inf({one}),x({one}),x(ethanol)\n300,{gamma},0,1" for one, gamma in gammas}
        return [one.test for one in findings(read(write(tmp_path / name, files | {"paper.yaml": "citation: A"}))[0])]

    gammas = {"pentane": 9.0, "hexane": 11.0, "heptane": 14.0}
    logarithms = [(name, np.log(gamma)) for name, gamma in gammas.items()]
    assert found("a", gammas.items()) == found("b", logarithms[:1]) == []
    assert found("c", logarithms) == ["logarithm"] * 3


def test_one_phase_given_twice(tmp_path):
    header = "T/K,w(water) I,w(toluene) I,w(water) II,w(toluene) II"
    assert doubts(tmp_path, header, [(T, 0.001, 0.999, 0.002, 0.998) for T in (300, 310)]) == [("same_phases", 2)]


def test_a_pressure_in_the_wrong_unit_is_out_of_the_liquid_s_reach():
    def tests_failed(pressure_pa):  # after Kamihama et al. (2012)
        x = [[one, 1 - one] for one in (0.079, 0.147, 0.244, 0.353)]
        columns = {"T_K": [360.5, 357.27, 355.38, 354.11], "P_Pa": pressure_pa, "first": x}
        given = block(Paper("p"), "t", "vle", [material("ethanol"), material("water")], "mole", range(4), **columns)
        return [one.test for one in audit_findings(validate([(0, "p", given)])[0])]

    assert (tests_failed(101.3e3), tests_failed(101.3 * 101325)) == ([], ["cannot_boil"])
