"""The choice of the penalty, with copied papers and with few. The tie lines are invented."""

import json
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tieline
from tests.fitting.test_engine import OBJECTIVES, papers_from
from tieline.data.records import Paper
from tieline.data.table import merged
from tieline.data.tables import ERRORS, FITTED
from tieline.fitting.cross_validation import grouped_folds
from tieline.fitting.refit import refit_activity_model
from tieline.fitting.settings import RefitSettings
from tieline.fitting.stages import fit_in_stages as fit
from tieline.kinds.lle.prediction import predict
from tieline.scoring.advice import refits


def test_a_copy_does_not_argue_for_a_weak_penalty():
    start, key = tieline.load_model("unifac"), ("a", "OH", "CCOO")
    # Each paper has a bias of its own, so all that a fit can learn is noise.
    biases = enumerate((30, -30, 30, -30, 0))
    papers = [papers_from(start.with_values({key: start.values[key] + bias}))[i] for i, bias in biases]
    twice = [*papers, *(replace(one, paper=Paper(f"reprint of {one.paper.name}")) for one in papers)]
    settings = RefitSettings(free=["energy", "slope", "R", "Q"], regularisation=[1e4, 1.0], folds=5, inner_folds=10)

    def strength(systems, **options):
        return fit(start, systems, OBJECTIVES, settings, "refit", **options).model.fit.regularisation

    assert strength(twice, duplicates={}) == 1.0
    assert strength(papers) == strength(twice) == 1e4
    document = refit_activity_model(start, twice, OBJECTIVES, settings, predict)[FITTED]["document"].item()
    assert json.loads(document)["fit"]["regularisation"] == 1e4


def refit_with_reprints(n_papers, n_reprints, folds=5):
    start, key = tieline.load_model("unifac"), ("a", "OH", "CCOO")
    papers = papers_from(start.with_values({key: start.values[key] + 40}))[:n_papers]
    papers += [replace(one, paper=Paper(f"reprint of {one.paper.name}")) for one in papers[:n_reprints]]
    settings = RefitSettings(pairs=[key[1:]], regularisation=[100, 10, 1], folds=folds, tolerance=1e-6)
    return merged([predict(start, papers), refit_activity_model(start, papers, OBJECTIVES, settings, predict)])


@pytest.mark.parametrize(
    ("n_papers", "n_reprints", "folds", "expected"),
    [(3, 0, 5, 10), (4, 0, 2, 10), (4, 0, 5, 1), (3, 1, 5, 10), (3, 3, 5, 10), (4, 1, 5, 1)],
)
def test_the_full_fit_chooses_a_penalty_only_if_its_folds_can(n_papers, n_reprints, folds, expected):
    document = refit_with_reprints(n_papers, n_reprints, folds)[FITTED]["document"].item()
    assert json.loads(document)["fit"]["regularisation"] == expected


@pytest.mark.parametrize(("n_papers", "expected"), [(2, "too_few_papers"), (3, "better")])
def test_a_reprint_does_not_make_up_the_papers_that_a_verdict_needs(n_papers, expected):
    tables = refit_with_reprints(n_papers, 1)
    errors = tables[ERRORS].assign(category="acids")
    row = refits(errors, tables[FITTED], {"lle": "rmsd_pct"}, 0).iloc[0]
    assert row["verdict"] == expected
    assert ("copies count as one" in row["note"]) == (expected == "too_few_papers")


@given(st.lists(st.integers(0, 8), max_size=20), st.integers(2, 5), st.integers(0, 9))
def test_copies_share_a_fold(originals, n_folds, seed):
    original = {f"p{i}": one for i, one in enumerate(originals)}
    twins = {paper: {other for other in original if original[other] == one} for paper, one in original.items()}
    folds = grouped_folds(original, n_folds, seed, twins)
    assert sorted(paper for fold in folds for paper in fold) == (sorted(original) if len(set(originals)) > 2 else [])
    assert all(twins[paper] <= set(fold) for fold in folds for paper in fold)
