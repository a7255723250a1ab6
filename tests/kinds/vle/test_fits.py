"""The objectives and methods of the two theses."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

import tieline
from tests.support import tieline as command
from tests.support import write
from tests.vapour import system_of, thesis
from tieline.fitting.optimisers import nelder_mead
from tieline.fitting.optimisers.three_stages import narrowed
from tieline.fitting.settings import FitSettings
from tieline.fitting.solve import minimise
from tieline.fitting.space import ParameterSpace
from tieline.fitting.stages import fit_in_stages as fit
from tieline.fitting.stages import prior_of
from tieline.kinds.base import kind_of_data
from tieline.kinds.vle.own_pressures import OwnPressures
from tieline.kinds.vle.residuals import GAMMA_UNIT, VleObjective
from tieline.kinds.vle.settings import Conditions
from tieline.kinds.vle.tables import JOINT_ERRORS
from tieline.models.parameter_file import from_document

pytestmark = pytest.mark.filterwarnings("ignore::tieline.OutOfRangeWarning")
KEYS = [(key, "furfural") for key in ("Q0", "Q_plus", "Q_minus", "R", "sigma_plus")]
KEYS += [("E_HB", "furfural", donor) for donor in ("CH2OH", "H2O")]
# Tables 39 and 22, and the bounds of Table 20
BEST_VALIDATION = 107.693, 30.2377, 150.822, 185.914, 0.0008, 6.91879, 9.19525
BEST_OBJECTIVE = 73.7609, 64.0125, 172.563, 200.0, 1e-5, 7.45021, 9.77441
FINAL = 110.566, 14.3882, 160.202, 194.341, 1e-5, 6.91779, 9.19425
FIRST_BOUNDS = np.array([[1e-5, 14.38724, 1e-5, 1e-5, 1e-5, 1e-5, 1e-5], [200, 200, 200, 200, 0.017, 10, 10]])
NARROWED = np.array(
    [[72.885, 14.38724, 131.695, 146.972, 1e-5, 6.39859, 6.39859], [180.759, 64.01248, 200, 200, 0.017, 10, 10]]
)
PLAIN = FitSettings(loss="linear", use_uncertainties=True, failed_weight=1.0, correlation=0.0)


def furfural(values, objective):
    model = tieline.load_model("f-sac-furans").with_values(dict(zip(KEYS, values, strict=True)))
    systems = [thesis()[name] for name in ("ethanol + furfural", "water + furfural")]
    space = ParameterSpace(model, [one.materials for one in systems], lambda one: one.change[0][0] in KEYS)
    terms = VleObjective(OwnPressures(systems), Conditions(vapour="ideal"), objective=objective).terms(
        space, systems, PLAIN
    )
    return space, problem_of(space, terms[1], PLAIN)


def per_point(values, objective):
    return furfural(values, objective)[1].at(np.zeros(7)).cost / 17 * (GAMMA_UNIT**2 if objective == "gamma" else 1)


def test_the_three_objectives():
    vectors = BEST_VALIDATION, BEST_OBJECTIVE, FINAL
    assert [per_point(one, "gamma") for one in vectors] == pytest.approx([0.0473, 0.0390, 0.0931], abs=2e-4)
    assert [per_point(one, "likelihood") for one in vectors[::2]] == pytest.approx([51.3, 44.4], abs=0.1)
    assert [per_point(one, "p-y") for one in vectors[::2]] == pytest.approx([57.5, 258], rel=3e-3)


def test_stage_one_gives_table_20_from_table_37():
    kept = [
        [103.551, 14.3891, 174.669, 181.938, 1e-5, 7.5039, 7.39859],
        [92.885, 45.4512, 151.695, 166.972, 0.01261, 7.5039, 7.39859],
        [160.759, 14.3891, 200, 200, 0.017, 7.5039, 10],
    ]
    assert np.array(narrowed(np.array(kept), *FIRST_BOUNDS, [0, 1, 2, 3, 4, 5, 5])) == pytest.approx(NARROWED, abs=1e-4)


@pytest.mark.parametrize("method", ["particle-swarm", "thesis-swarm"])
def test_a_swarm_and_the_simplex_beat_the_thesis(method):
    start = NARROWED.mean(axis=0)
    space, problem = furfural(start, "gamma")
    order, unit = np.array([(KEYS.index(one.change[0][0]), one.change[0][1]) for one in space.variables]).T
    lowest, highest = (NARROWED - start)[:, order.astype(int)] / unit
    problem = replace(problem, lowest=lowest, highest=highest)
    best = nelder_mead.minimise(problem, minimise(method, problem, np.zeros(7), 30, 0, 1).theta, 150, 1e-6)
    assert best.cost / 17 * GAMMA_UNIT**2 < 0.039
    assert (lowest <= best.theta).all() and (best.theta <= highest).all()


def nrtl(a12, a21):
    pairs = [{"i": "acetone", "j": "water", "a": a12, "alpha": 0.3}, {"i": "water", "j": "acetone", "a": a21}]
    return from_document({"family": "nrtl", "name": "nrtl", "pairs": pairs})


def invented(noise=0.0, paper="a", T=330.0):
    x, rng = np.linspace(0.03, 0.97, 12), np.random.default_rng(0)
    P, y = tieline.mixture(["acetone", "water"], nrtl(320, 480)).bubble_pressure(np.column_stack([x, 1 - x]), T)
    return system_of(["acetone", "water"], T, P, x + noise * rng.normal(size=12), y[:, 0], paper)


@pytest.mark.parametrize(
    ("objective", "method", "iterations"),
    [
        *((one, "levenberg-marquardt", 30) for one in ("gamma", "p-y", "likelihood")),
        ("p-y", "nelder-mead", 80),
        ("p-y", "particle-swarm", 50),
        ("likelihood", "three-stages", 40),
    ],
)
def test_planted_parameters_are_recovered(objective, method, iterations):
    systems = [invented(paper=name, T=T) for name, T in zip("abc", (310.0, 330.0, 350.0), strict=True)]
    settings = FitSettings(method=method, iterations=iterations, regularisation=0, tolerance=1e-5, miscible=())
    found = fit(
        nrtl(150, 300), systems, [VleObjective(OwnPressures(systems), objective=objective)], settings, "fit"
    ).model
    assert [found.values["a", *pair] for pair in (("acetone", "water"), ("water", "acetone"))] == pytest.approx(
        [320, 480], abs=1.5
    )


def test_the_likelihood_is_the_minimum_over_every_t_and_x():
    system, mix = invented(0.003), tieline.mixture(["acetone", "water"], nrtl(300, 500))
    space = ParameterSpace(mix.model, [system.materials], lambda one: one.kind == "energy")
    objective = VleObjective(OwnPressures([system]), Conditions(vapour="ideal"), objective="likelihood")
    (term,) = objective.terms(space, [system], PLAIN)[1]

    def errors(moved):
        x = system.x_I[:, 0] + 0.001 * moved[:12]
        P, y = mix.bubble_pressure(np.column_stack([x, 1 - x]), 330 + 0.1 * moved[12:], vapour="ideal", split=False)
        return np.concatenate([moved, (P / system.P_Pa - 1) / 0.01, (y - system.x_II)[:, 0] / 0.01])

    ours = term.residuals(np.zeros(2))
    assert (ours.value**2).sum() == pytest.approx(2 * optimize.least_squares(errors, np.zeros(24)).cost, rel=1e-5)
    gradient = 2 * np.einsum("md,mdk->k", ours.value, ours.derivatives()[0])
    costs = [[(term.residuals(sign * step).value ** 2).sum() for sign in (1, -1)] for step in 1e-4 * np.eye(2)]
    assert gradient == pytest.approx(-np.diff(costs)[:, 0] / 2e-4, rel=2e-3)


def ternary_problem(order, objective, loss):
    """Invented points, among them one without each component."""
    names, rng = np.array(["ethanol", "acetone", "water"]), np.random.default_rng(0)
    x = np.vstack([rng.dirichlet([3, 3, 3], 4), (1 - np.eye(3)) / 2])
    P, y = tieline.mixture(list(names), "dortmund").bubble_pressure(x, 330.0)
    system = system_of(list(names[order]), 330.0, P, x[:, order], y[:, order])
    space = ParameterSpace(tieline.load_model("unifac"), [system.materials], lambda one: one.kind == "energy")
    settings = FitSettings(loss=loss, loss_scale=0.5)
    own = VleObjective(OwnPressures([system]), Conditions(vapour="ideal"), objective=objective)
    return problem_of(space, own.terms(space, [system], settings)[1], settings)


@pytest.mark.parametrize("objective", ["p-y", "likelihood"])
def test_the_order_of_a_ternarys_columns_does_not_matter(objective):
    problems = [ternary_problem(order, objective, "cauchy") for order in ([0, 1, 2], [2, 1, 0], [0, 2, 1])]
    first, *others = (one.at(np.zeros(one.size)).cost for one in problems)
    assert first > 1 and others == pytest.approx([first] * 2, rel=1e-6)


@pytest.mark.parametrize("objective", ["p-y", "likelihood"])
def test_a_ternarys_gradient_is_that_of_finite_differences(objective):
    problem = ternary_problem([0, 1, 2], objective, "linear")
    (term,), steps = problem.terms, 1e-4 * np.eye(problem.size)
    ours, gradient = term.residuals(np.zeros(problem.size)), np.zeros(problem.size + 1)
    jacobian, columns = ours.derivatives()
    np.add.at(gradient, columns, 2 * np.einsum("md,mdk->mk", ours.value, jacobian))
    costs = [[(term.residuals(sign * step).value ** 2).sum() for sign in (1, -1)] for step in steps]
    assert gradient[:-1] == pytest.approx(-np.diff(costs)[:, 0] / 2e-4, rel=5e-3, abs=0.05)


def test_a_ternarys_errors_in_y_count_alike():
    (term,) = ternary_problem([0, 1, 2], "p-y", "linear").terms
    mix = tieline.mixture(["ethanol", "acetone", "water"], "unifac")
    error = (mix.bubble_pressure(term.points.x, 330.0, vapour="ideal", split=False)[1] - term.points.y) / 0.01
    residuals = term.residuals(np.zeros(len(term.tunable.row_columns[0]))).value[:, 1:]
    assert (residuals**2).sum(axis=1) == pytest.approx((error**2).sum(axis=1) * ([2 / 3] * 4 + [1 / 2] * 3))


def test_a_joint_fit_shows_what_each_kind_gains():
    from tieline.data.kinds import FitJob
    from tieline.data.records import Paper, block
    from tieline.data.validation import validate
    from tieline.kinds.vle.joint import joint_scores
    from tieline.kinds.vle.settings import VleSettings
    from tieline.kinds.vle.spec import JOINT

    names, x, systems = ["ethanol", "hexane", "water"], np.linspace(0.1, 0.9, 5), []
    truth = tieline.mixture(names, "a-unifac-rosado2008")
    for paper, T in zip("abc", (298.0, 308.0, 318.0), strict=True):
        liquid = np.column_stack([x, 1 - x, 0 * x])
        systems.append(system_of(names[:2], T, truth.bubble_pressure(liquid, T)[0], x, paper=paper))
        phases = truth.flash([[0.2, 0.4, 0.4], [0.4, 0.4, 0.2]], T).x
        gamma = np.exp(truth.ln_gamma([0, 1, 0], T)[0])
        blocks = [
            block(
                Paper(paper), "", "lle", truth.materials, "mole", [1, 2], T_K=T, first=phases[:, 0], second=phases[:, 1]
            ),
            block(Paper(paper), "", "gamma_inf", truth.materials[:2], "mole", [1], T_K=T, first=[0, 1], value=gamma),
        ]
        systems += validate((0, "", one) for one in blocks)[0]
    settings = VleSettings(joint={"regularisation": 0.1})
    errors = kind_of_data("vle", settings, systems).run(FitJob(JOINT, ()), (0, 1), None)[JOINT_ERRORS]
    scores = joint_scores(errors).query("split == 'held_out'").set_index(["fitted_to", "kind"])
    assert len(scores) == 12 and (scores["n_papers"] == 3).all()
    assert (scores.loc["all", "value"] < scores.loc["all", "base_value"] / 2).all()
    assert scores.loc[("all", "lle"), "value"] < scores.loc[("vle", "lle"), "value"]
    parts = [
        kind_of_data("vle", settings, systems).run(FitJob(JOINT, ()), (i, 2), None)[JOINT_ERRORS] for i in range(2)
    ]
    assert JOINT_ERRORS.checked(pd.concat(parts)).equals(JOINT_ERRORS.checked(errors))


def test_association_from_monomer_fractions(tmp_path):
    # Invented from the water of Rosado's refit, and from her discarded OH values at one temperature.
    T, x = np.linspace(280, 480, 9), np.array([0.01, 0.05, 0.2])
    water = tieline.mixture(["water"], "a-unifac-rosado2008").monomer_fractions([1], T)[:, 0]
    tried = from_document(
        {"base": "a-unifac", "association": [{"i": "OH", "j": "OH", "epsilon": 2700, "kappa": 0.021}]}
    )
    hexanol = tieline.mixture(["1-hexanol", "hexane"], tried).monomer_fractions(np.column_stack([x, 1 - x]), 298.15)[
        :, 0
    ]
    rows = [f"water;;;{t};{value};p{i % 3}" for i, (t, value) in enumerate(zip(T, water, strict=True))]
    rows += [
        f"1-hexanol;hexane;{one};298.15;{value};p{i}" for i, (one, value) in enumerate(zip(x, hexanol, strict=True))
    ]
    text = "\ufeffComponent;Solvent;x;T / K;Monomer fraction;Paper\r\n" + "\r\n".join(rows).replace(".", ",")
    write(tmp_path, {"m.csv": text, "bad.csv": "component,T/K,monomer fraction\nwater,300,0.1\nwater,310,12\n"})
    assert "epsilon is kept" in command("association", "m.csv", cwd=tmp_path)
    values = tieline.load_model(tmp_path / "association.yaml").values
    assert [values[key, "H2O/H2O"] for key in ("epsilon", "kappa")] == pytest.approx([3900, 0.0061], rel=1e-3)
    assert [values["epsilon", bond] for bond in ("OH/H2O", "H2O/COO")] == pytest.approx([3512.5, 1950], rel=1e-3)
    assert values["kappa", "OH/OH"] * np.expm1(3125 / 298.15) == pytest.approx(
        0.021 * np.expm1(2700 / 298.15), rel=1e-3
    )
    assert "row 3" in command("association", "bad.csv", cwd=tmp_path, code=1)


def problem_of(space, terms, settings):
    return replace(prior_of(space, settings), terms=terms, loss=settings.loss, loss_scale=settings.loss_scale)
