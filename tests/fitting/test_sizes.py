"""When a refit frees R and Q by itself. The tie lines are invented."""

import pytest

import tieline
from tests.fitting.test_engine import OBJECTIVES, papers_from
from tieline.data.tables import ERRORS, PARAMETERS
from tieline.fitting.refit import refit_activity_model
from tieline.kinds.lle.prediction import predict
from tieline.pipeline.config import load_config
from tieline.scoring.pooling import pooled


def refit(model, systems, **keys):
    settings = load_config({"lle": {"refit": {"regularisation": 1, **keys}}}).lle.refit
    tables = refit_activity_model(tieline.load_model(model), systems, OBJECTIVES, settings, predict)
    kinds = {name.partition("(")[0] for name in tables[PARAMETERS]["variable"]}
    return kinds, pooled(tables[ERRORS].query("metric == 'rmsd_pct' and split == 'held_out'"))


def test_enough_papers_free_the_sizes_in_every_fold():
    start = tieline.load_model("unifac")
    systems = papers_from(start.with_values({("R", "OH"): 0.85, ("Q", "CH2COO"): 1.3}))
    (with_sizes, low), (without, high) = (refit("unifac", systems, sizes_from_papers=n) for n in (5, 6))
    assert (with_sizes, without) == ({"energy", "R", "Q"}, {"energy"})
    assert low < high  # a fold has only four papers
    assert refit("asog", systems, sizes_from_papers=5)[0] == {"energy"}


def test_the_number_of_papers_is_no_switch():
    with pytest.raises(tieline.InputError, match="sizes_from_papers.*integer"):
        load_config({"lle": {"refit": {"sizes_from_papers": True}}})
