"""The points here are invented, or made by a model."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

import tieline
from tests.pipeline.in_process import run, table
from tests.support import write
from tieline.data.records import Paper, block
from tieline.data.tables import ERRORS, QUALITY
from tieline.data.validation import validate
from tieline.equilibrium.nearest_binodal import nearest_on_binodal, separation
from tieline.fitting.settings import SolverSettings
from tieline.fitting.space import ParameterSpace
from tieline.kinds.base import kind_of_data
from tieline.models.batch import Batch
from tieline.models.parameter_file import from_document

pytestmark = pytest.mark.filterwarnings("ignore::tieline.OutOfRangeWarning")
TERNARY, BINARY = ["water", "ethanol", "toluene"], ["methanol", "hexane"]


def system_of(names, T, w, kind="binodal", **columns):
    one = block(
        Paper("invented"),
        "t.csv",
        kind,
        [*map(tieline.material, names)],
        "mass",
        np.arange(len(w)),
        T_K=T,
        first=w,
        **columns,
    )
    return validate([(0, "", one)])[0][0]


def predicted(system, model):
    kind = kind_of_data("binodal", None, [system])
    tables = kind.predict(kind.load([model]), [system])
    return tables[kind.tables[0]], tables[ERRORS].set_index("metric")["value"]


@pytest.mark.parametrize(
    "names", [TERNARY, ["methyl oleate", "methanol", "glycerol"], ["triolein", "oleic acid", "ethanol"]]
)
def test_the_distance_is_that_to_a_finely_traced_binodal(names):
    mix, w = tieline.mixture(names, "dortmund"), np.random.default_rng(0).dirichlet(np.ones(3), 100)
    ends = mix.mass_fractions(np.concatenate(mix.binodal(300.0, 0.002).branches)).reshape(-1, 3)
    batch = Batch.single(mix.binding, np.full(100, 300.0))
    found = nearest_on_binodal(batch, np.tile(mix.molar_mass, (100, 1)), w, np.zeros(100, dtype=int))
    off = separation(found.w, w) - separation(w[:, None], ends).min(axis=1)
    assert np.abs(np.median(off)) < 1e-4 and np.percentile(np.abs(off), 95) < 3e-3


def test_a_models_own_cloud_points_score_nothing_and_a_shift_is_found():
    mix, T = tieline.mixture(BINARY, "dortmund"), np.array([270.0, 280.0, 290.0])
    w = mix.mass_fractions(mix.flash([0.5, 0.5], T).x[:, 0])
    rows, errors = predicted(system_of(BINARY, T, w, value=T), "dortmund")
    assert errors["distance_pct"] < 1e-6 and errors["cloud_error_K"] < 0.1
    rows, errors = predicted(system_of(BINARY, T - 12, w, value=T - 12), "dortmund")
    assert rows["T_cloud_calc_K"].tolist() == pytest.approx(T, abs=0.1) and (rows["distance_pct"] < 0).all()


def test_a_missing_gap_stays_in_the_score_and_every_other_row_has_its_reason():
    system = system_of(BINARY, 300.0, [[0.3, 0.7]] * 2, value=300.0, P_Pa=[1e5, 2e7])
    rows, errors = predicted(system, "ideal")
    assert rows["status"].tolist() == ["no_gap", "compressed"] and rows["reason"].all()
    assert errors.to_dict() == {"distance_pct": 50, "cloud_error_K": 100, "no_gap_pct": 100}


def test_the_critical_point_of_symmetric_nrtl_is_where_it_is_known_to_be():
    """With alpha near 0, GE/RT = 2 a x1 x2 / T, whose gap closes at T = a."""
    pairs = [{"i": i, "j": j, "a": 320.0, "alpha": 1e-9} for i, j in (BINARY, BINARY[::-1])]
    (point,) = tieline.mixture(BINARY, from_document({"family": "nrtl", "pairs": pairs})).critical_solution_points()
    assert point.kind == "UCST" and (point.T_K, point.x) == pytest.approx((320, 0.5), abs=2e-3)


def test_the_flash_agrees_on_a_critical_temperature():
    mix = tieline.mixture(BINARY, "dortmund")
    (point,) = mix.critical_solution_points()
    last_k = brentq(lambda T: mix.flash([point.x, 1 - point.x], T).n_phases - 1.5, 280, 400, xtol=1e-3)
    assert pytest.approx(last_k, abs=0.05) == point.T_K


@pytest.mark.parametrize(("names", "T"), [(BINARY, 280.0), (BINARY, 420.0), (TERNARY, 300.0)])
def test_each_residuals_derivative_equals_differences(names, T):
    system = system_of(names, T, np.random.default_rng(1).dirichlet(np.ones(len(names)), 20))
    space = ParameterSpace(
        tieline.mixture(names, "dortmund").model, [system.materials], lambda one: one.kind == "energy"
    )
    (term,) = kind_of_data("binodal").objective().terms(space, [system], SolverSettings())[1]
    step = 1e-5 * np.random.default_rng(2).normal(size=len(space.variables))
    jacobian, columns = term.residuals(0 * step).derivatives()
    differences = (term.residuals(step).value - term.residuals(-step).value) / 2
    ratio = np.einsum("mdk,mk->md", jacobian, step[columns])[differences != 0] / differences[differences != 0]
    assert np.median(np.abs(ratio - 1)) < 0.01


@pytest.mark.parametrize(("shift", "verdict"), [(0.0, "pass"), (0.1, "fail")])
def test_against_the_papers_own_tie_lines(shift, verdict):
    mix = tieline.mixture(TERNARY, "dortmund")
    w = mix.mass_fractions(mix.binodal(300.0, 0.05).branches[0])
    curve = system_of(TERNARY, 300.0, (w[::2].reshape(-1, 3) + shift / 3) / (1 + shift))
    lines = system_of(TERNARY[::-1], 300.0, w[5:-5:4, 0, ::-1], "lle", second=w[5:-5:4, 1, ::-1])
    for other, expected in ((lines, verdict), (replace(lines, paper=Paper("other")), "not_applicable")):
        rows = kind_of_data("binodal", {"tie_lines_pct": 1}, [curve, other]).check()[QUALITY]
        assert rows.query("test == 'tie_lines'")["verdict"].tolist() == [expected]


@pytest.mark.usefixtures("in_own_folder")
def test_a_run_tests_a_curve_against_tie_lines_and_a_refit_comes_nearer(tmp_path):
    head = "T_cloud/K,w(methanol),w(hexane)\n"
    files = {
        f"{i}/t.csv": head + "".join(f"{T + i},{w},\n" for T, w in ((280, 0.04), (290, 0.07), (280, 0.7), (290, 0.62)))
        for i in range(3)
    }
    files["0/lines.csv"] = "T/K,w(methanol) I,w(hexane) I,w(methanol) II,w(hexane) II\n285,0.055,,0.66,\n"
    write(tmp_path / "papers", files)
    lle = {"models": ["unifac"], "refit": {"models": []}}
    binodal = {"models": [], "refit": {"models": ["unifac"], "regularisation": 1, "folds": 3}}
    run({"sources": "papers", "topics": ["lle", "binodal"], "lle": lle, "binodal": binodal})
    assert table("quality").query("test == 'tie_lines'")["verdict"].tolist() == ["pass", *["not_applicable"] * 2]
    scores = table("binodal_scores").set_index(["model", "split"])["distance_pct"]
    assert scores["unifac-refit", "held_out"] < scores["unifac", "all"] / 3
