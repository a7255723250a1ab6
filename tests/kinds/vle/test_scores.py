"""Which points judge a model, and with which vapour pressures. All data but the corpus's are invented."""

import json
import warnings

import numpy as np
import pandas as pd
import pytest

import tieline
from tests.benchmarks.vle_corpus import scores
from tests.kinds import steps
from tests.support import CORPUS, ROOT, needs_shared, read
from tests.vapour import brouwer, system_of, thermoformer
from tieline.data.extract.rows import Extract
from tieline.data.tables import ERRORS, REJECTED
from tieline.kinds.vle import extract as extract_kind
from tieline.kinds.vle.settings import VleSettings
from tieline.kinds.vle.tables import PREDICTIONS, VAPOUR_PRESSURES

X, NAMES = np.linspace(0, 1, 6), ["ethanol", "water"]
UNLISTED = "smiles:CCCC(C)(C)CC(C)(C)C(C)C(C)CO"


def predicted(*systems, **settings):
    tables = steps.predict(systems, VleSettings(**{"models": ["dortmund"], **settings}))
    for table, frame in tables.items():
        table.checked(frame)
    errors = tables.get(ERRORS, ERRORS.frame())
    return tables[PREDICTIONS], dict(zip(errors["metric"], errors["value"], strict=True)), tables[VAPOUR_PRESSURES]


def exact(x=X, gauge=1.0, **options):
    P, y = tieline.mixture(NAMES, "dortmund").bubble_pressure(np.column_stack([x, 1 - x]), 340.0)
    return system_of(NAMES, 340.0, gauge * P, x, y[:, 0], **options)


def test_a_models_own_points_score_nothing():
    rows, errors, _ = predicted(exact())
    assert rows["status"].value_counts().to_dict() == {"ok": 4, "pure": 2}
    assert len(errors) == 6 and max(errors.values()) < 1e-6


def test_a_papers_own_pure_points_take_out_its_gauge():
    _, errors, sources = predicted(exact(gauge=1.03))
    assert errors["dp_pct"] < 0.02 and sources["source"].str.startswith("the paper's own points").all()
    assert predicted(exact(gauge=1.03), own_pure_points=False)[1]["dp_pct"] == pytest.approx(100 * np.log(1.03))
    pure = tieline.mixture(NAMES, "dortmund").vapour_pressure([330.0, 350.0])
    for paper, dp_pct in (("invented", 0.0), ("another", 2.96)):
        apart = [system_of([NAMES[i]], [330, 350], 1.03 * pure[:, i], np.ones((2, 1)), paper=paper) for i in (0, 1)]
        assert predicted(exact(X[1:-1], 1.03), *apart)[1]["dp_pct"] == pytest.approx(dp_pct, abs=0.02)


def test_a_compound_in_no_table():
    curve = {UNLISTED: {"form": "antoine", "A": 4.2, "B": 1700, "C": -90}}
    names, x = ["decane", UNLISTED], np.tile(X, 2)
    T = np.append(np.full(6, 440.0), np.full(6, 470.0))
    P = tieline.mixture(names, "dortmund").bubble_pressure(np.column_stack([x, 1 - x]), T, vapour_pressures=curve)[0]
    inner = (x > 0) & (x < 1)
    rows, errors, _ = predicted(system_of(names, T[inner], P[inner], x[inner]))
    assert set(rows["status"]) == {"no_vapour_pressure"} and rows["P_calc_Pa"].isna().all() and not errors
    settings = json.dumps({"vle": {"vapour_pressures": curve}})
    assert predicted(system_of(names, T[inner], P[inner], x[inner], settings=settings))[1]["dp_pct"] < 1e-6
    errors = predicted(system_of(names, T, P, x))[1]
    assert errors["dp_pct"] < 1e-3 and errors["dt_k"] < 1e-3
    errors = predicted(system_of(names, T[:6], P[:6], x[:6]))[1]
    assert errors["dp_pct"] < 1e-3 and "dt_k" not in errors  # one temperature gives no slope


@pytest.mark.parametrize(
    ("names", "T", "P", "status", "told"),
    [
        (["methane", "hexane"], 300, 5e5, "supercritical", "methane"),
        (["propane", "butane"], 340, 1.5e6, "high_pressure", "1 MPa"),
        (["water", "smiles:[Na+].[Cl-]"], 300, 3e3, "no_vapour_pressure", "salt"),
        (["water", "methanol"], 200, 1.0, "no_vapour_pressure", "extrapolated"),
        (["water", "smiles:CC(C)(C)[N+](=O)[O-]"], 360, 1e5, "not_covered", "group"),
    ],
)
def test_what_judges_no_model(names, T, P, status, told):
    rows, errors, _ = predicted(system_of(names, T, P, np.array([0.5])))
    assert rows["status"].tolist() == [status] and told in rows["reason"][0]
    assert not errors and not rows["scored"].any() and rows["P_calc_Pa"].isna().all() == (status != "ok")


def test_the_salt_set_is_shipped_and_flagged():
    systems, rejected = read(ROOT / "raw_data/ethanol-thesis-salts")
    rows, errors, _ = predicted(*systems)
    assert not rejected and not errors and rows["status"].tolist() == ["flagged"] * 24


@pytest.mark.parametrize(
    ("section", "told"),
    [({"flaged": "x"}, "Did you mean 'flagged'"), ({"vapour_pressures": {"water": {"form": "antoine"}}}, "needs A")],
)
def test_a_fault_in_paper_yaml_costs_only_that_paper(section, told):
    systems = exact(settings=json.dumps({"vle": section})), exact(paper="sound")
    rows = predicted(*systems)[0]
    assert rows.groupby("paper")["scored"].sum().to_dict() == {"invented": 0, "sound": 4}
    assert told in steps.check(systems, VleSettings())[REJECTED]["reason"].item()


@pytest.mark.parametrize(("slip", "n_scored"), [({}, 4), ({"C": 230.3}, 0), ({"unit": "kPa"}, 0), ({"A": 3.3}, 0)])
def test_a_given_curve_with_a_slip_of_units_judges_no_model(slip, n_scored):
    given = {"ethanol": {"form": "antoine", "A": 8.20417, "B": 1642.89, "C": -42.85, "unit": "mmHg"} | slip}
    assert predicted(exact(settings=json.dumps({"vle": {"vapour_pressures": given}})))[0]["scored"].sum() == n_scored
    with warnings.catch_warnings(record=True, action="always") as told:
        tieline.mixture(["ethanol", "water"], "unifac").bubble_pressure([1, 1], 340.0, vapour_pressures=given)
    assert sum("T is in kelvin" in str(one.message) for one in told) == bool(slip)


@needs_shared
@pytest.mark.parametrize("name", extract_kind.TABLES)
def test_every_row_of_the_extract_is_read_or_refused(name):
    table = Extract(name, name, pd.read_parquet(CORPUS / f"thermoml-tables/{name}.parquet"))
    reading = extract_kind.read(table)
    n_rows = sum(map(len, reading.blocks)) + len(reading.rejected)
    paired = sum(int((~np.isnan(one.second)).any(axis=1).sum()) for one in reading.blocks)
    assert n_rows <= len(table.row) <= n_rows + paired and reading.blocks


@needs_shared
def test_real_data_are_read_the_right_way_round():
    tables = [system for system in read(CORPUS / "thermoml-tables")[0] if system.kind in ("vle", "gamma_inf")]
    found = scores(tables, ("dortmund",)).loc["dortmund"]
    # With solute and solvent, or the phases, the wrong way round, these would be several times as large.
    assert found["dp_pct"] < 8 and found["dy"] < 0.08 and found["ln_gamma_inf"] < 0.5 and found["points"] > 8000
    assert scores([system for system, _ in thermoformer()], ("dortmund",)).loc["dortmund", "dy"] < 0.02
    dilute = scores(brouwer(12), ("dortmund", "unifac"), common=True)["ln_gamma_inf"]
    assert dilute["dortmund"] < dilute["unifac"] < 0.7


@pytest.mark.parametrize("section", [{"flagged": {"t.cvs": "why"}}, {"vapour_pressures": {"watter": "nonvolatile"}}])
def test_a_setting_that_matches_nothing_is_told(section):
    assert len(steps.check([exact(settings=json.dumps({"vle": section}))], VleSettings())[REJECTED]) == 1
