from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tieline
from tests.fitting.test_engine import F06, OBJECTIVES
from tieline.fitting.intervals import uncertainty
from tieline.fitting.optimisers import levenberg_marquardt
from tieline.fitting.problem import Problem, Residuals, Term
from tieline.fitting.related import correlations
from tieline.fitting.settings import FitSettings
from tieline.fitting.stages import fit_in_stages as fit
from tieline.fitting.stages import prepared
from tieline.models.model import Variable

LIKE_CH2 = FitSettings(start_like={"C=C": "CH2"})


@pytest.mark.parametrize("name", ["unifac", "dortmund", "asog"])
def test_a_group_that_starts_like_another_differs_from_it_only_in_size(name):
    start = tieline.load_model(name)
    model, energy = prepared(start, LIKE_CH2), start.pair_coefficients
    for coefficient in energy:
        assert model.value((coefficient, "C=C", "OH")) == start.value((coefficient, "CH2", "OH"))
        assert model.value((coefficient, "H2O", "C=C")) == start.value((coefficient, "H2O", "CH2"))
        assert model.value((coefficient, "CH2", "C=C")) == model.value((coefficient, "C=C", "CH2")) == 0
    # With no energy between its groups, a mixture is athermal.
    cold, hot = (tieline.mixture(["1-hexene", "decane"], model).ln_gamma([0.3, 0.7], t_k) for t_k in (280, 380))
    assert cold == pytest.approx(hot, abs=1e-12)
    without = ["water", "ethanol", "hexane"]
    before, after = (tieline.mixture(without, one).ln_gamma([1, 2, 3], 300) for one in (start, model))
    assert after == pytest.approx(before, abs=1e-12)


def test_the_file_keeps_the_start_of_pairs_that_no_data_move():
    start = tieline.load_model("unifac")
    model = fit(start, [F06], OBJECTIVES, LIKE_CH2, "mine").model
    assert model.values["a", "C=C", "CH3OH"] == start.values["a", "CH2", "CH3OH"] != start.values["a", "C=C", "CH3OH"]


@pytest.mark.parametrize(
    ("keys", "told"),
    [
        ({"start_like": {"C=C": "CH2", "CH2": "OH"}}, "'CH2' on both sides"),
        ({"start_like": {"C=C": "CH22"}}, "no main group 'CH22'"),
        ({"related": [["OH", "CH3OH"], ["OH", "H2O"]]}, "'OH' in two lists"),
        ({"related": [["OH", "COH"]]}, "no main group 'COH'"),
    ],
)
def test_slips_are_named(keys, told):
    with pytest.raises(tieline.InputError, match=told):
        fit(tieline.load_model("unifac"), [F06], OBJECTIVES, FitSettings(**keys), "mine")


PAIRS = [Variable(kind, (i, j), ()) for kind in ("energy", "slope") for i in "abcd" for j in "abcd" if i != j]


@settings(derandomize=True, max_examples=30, deadline=None)
@given(st.dictionaries(st.sampled_from("abcd"), st.integers(0, 1)), st.floats(0, 0.99))
def test_any_families_give_a_correlation_matrix(family_of, relatedness):
    matrix = correlations([Variable("R", ("a",), ()), *PAIRS], family_of, relatedness)
    assert (matrix == matrix.T).all() and (matrix.diagonal() == 1).all() and np.linalg.eigvalsh(matrix).min() > 0


class FirstIsTwo(Term):
    def residuals(self, theta):
        jacobian = np.tile(100.0 * np.eye(1, len(theta)), (len(self.paper), 1, 1))
        return Residuals.dense(jacobian @ theta - 200.0, lambda: jacobian)


def test_a_pair_without_data_follows_as_a_normal_distribution_says():
    """Given one of correlated normal variables, another's mean is correlation * ratio of scales * the given value."""
    owners = ("a", "c"), ("b", "c"), ("b", "d"), ("c", "a")
    variables = [*(Variable("energy", pair, ()) for pair in owners), Variable("slope", owners[0], ())]
    term, free = FirstIsTwo(np.array(["p", "q", "r"], dtype=object), np.ones(3)), np.full(5, np.inf)
    problem = Problem([term], -free, free, np.array([1.0, 0.5, 1.0, 1.0, 1.0]), regularisation=10.0)
    problem = replace(problem, correlations=correlations(variables, {"a": 0, "b": 0, "c": 1, "d": 1}, 0.9))
    trial = levenberg_marquardt.minimise(problem, np.zeros(5), 50, 1e-12)
    assert trial.theta == pytest.approx(2 * np.array([1, 0.9 * 0.5, 0.9**2, 0, 0]), abs=1e-3)
    assert uncertainty(trial, 0).determined.tolist() == [True, False, False, False, False]


def test_related_groups_move_together_in_a_fit():
    def gap(**keys):
        own = FitSettings(related=[["CH2", "C=C"]], regularisation=10, **keys)
        ((variables, trial),) = fit(tieline.load_model("unifac"), [F06], OBJECTIVES, own, "mine").stages
        found = {one.owners: theta for one, theta in zip(variables, trial.theta, strict=True)}
        return abs(found["OH", "CH2"] - found["OH", "C=C"])

    assert gap(relatedness=0.99) < gap(relatedness=0) / 10


def test_twins_of_f_sac_bond_as_their_model_does_with_itself():
    start = tieline.load_model("f-sac")
    alcohol, water = (start.main_of[max(start.groups(tieline.material(name)))] for name in ("methanol", "water"))
    model = prepared(start, FitSettings(start_like={alcohol: water}))
    assert model.values["E_HB", alcohol, water] == start.values["E_self", water] > 0
