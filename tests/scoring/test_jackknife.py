"""Intervals from the fits of folds, on invented papers that each measure one number."""

import numpy as np
import pytest
from scipy import stats

from tests.fitting.test_uncertainty import problem_of
from tieline.data.tables import PARAMETERS, ROUND_CHANGES
from tieline.fitting.engine import Solution
from tieline.fitting.intervals import variable_tables
from tieline.fitting.solve import minimise
from tieline.models.model import Variable
from tieline.scoring.jackknife import widened

KEY = "lle", "acids", "refit"


def row_of(change, folds, interval=(0.0, 0.0), bounds=(-np.inf, np.inf), n_folds_without=0):
    """`interval` is around the change."""
    parameters = PARAMETERS.frame([(*KEY, "a", 5, change, *np.add(change, interval), True)])
    rows = [(*KEY, "a", f"p{i}" if i else "", value, *bounds, 0.5) for i, value in enumerate([change, *folds])]
    rows += [(*KEY, "b", f"q{i}", 9.0, *bounds, 0.5) for i in range(n_folds_without)]
    return widened(parameters, ROUND_CHANGES.frame(rows)).iloc[0]


def test_for_a_mean_it_is_two_standard_errors():
    values = np.array([0.9, 1.1, 0.7, 1.3, 1.02])
    row = row_of(values.mean(), [np.delete(values, i).mean() for i in range(5)])
    assert [row.low, row.high] == pytest.approx(values.mean() + 2 * stats.sem(values) * np.array([-1, 1]))
    assert row.determined


def test_a_fold_in_another_minimum_widens_it_and_takes_the_flag():
    row = row_of(1.0, [1.0, 1.0, 1.0, 1.0, -1.0], (-0.05, 0.05))
    assert row.low < -1 and not row.determined


def test_it_is_never_narrowed_nor_past_a_bound_nor_made_where_there_is_none():
    assert row_of(1.0, [1.0] * 5, (-0.3, 0.2))[["low", "high"]].tolist() == pytest.approx([0.7, 1.2])
    assert row_of(1.0, [0.0, 1.0, 1.0], bounds=(0, 1.5))[["low", "high"]].tolist() == [0, 1.5]
    of_few_papers = row_of(1.0, [0.0, 1.1, 1.0], (np.nan, np.nan))
    assert of_few_papers[["low", "high"]].isna().all() and of_few_papers.determined
    assert row_of(1.0, [], (-0.3, 0.2))[["low", "high"]].tolist() == pytest.approx([0.7, 1.2])


def test_a_fold_without_the_variable_does_not_count_as_its_start():
    row = row_of(2.0, [2.0] * 4, n_folds_without=1)
    assert (row.low, row.high, row.determined) == (2.0, 2.0, True)


def test_a_round_records_the_change_over_all_stages():
    trials = [
        minimise("levenberg-marquardt", problem_of([value] * 3, highest=2.0), np.zeros(1), 20, 1e-9, 0)
        for value in (1.0, 0.25)
    ]
    tables = variable_tables(KEY, [Solution([Variable("a", (), ())], trial) for trial in trials], "", 0)
    assert tables[ROUND_CHANGES][["change", "highest"]].to_numpy().tolist() == [pytest.approx([1.25, 3.0])]
    assert tables[PARAMETERS]["change"].tolist() == pytest.approx([1.25])
