from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import tieline
from tests.support import REFERENCE, ROOT, needs_shared, read
from tieline.data.rules import Rule, category_of, is_fatty
from tieline.data.tables import ERRORS, FITTED, SCORES
from tieline.kinds.lle.prediction import predict
from tieline.kinds.lle.tables import PREDICTIONS
from tieline.report.overview import Overview
from tieline.scoring import advice, pooling
from tieline.scoring.evidence import LEAST_SIMILARITY, similarity

(F06,), _ = read(ROOT / "raw_data/batista1999a")
RANK_BY = {"lle": "rmsd_pct"}


def errors(*rows):
    """Invented: (paper, model, split, RMSD), each on one system of ten tie lines."""
    return ERRORS.frame(
        (paper, paper, "s", "lle", "rmsd_pct", "acids", True, model, split, 10, 60, 2, 60 * value**2, value)
        for paper, model, split, value in rows
    )


def advised(table, verdicts):
    ranked = advice.advice(pooling.scores(table, 0), pooling.ranking(table), verdicts, RANK_BY)
    return ranked["model"][ranked["recommended"]].item()


def test_swapped_phases_score_the_same():
    model, swapped = tieline.load_model("dortmund"), replace(F06, w_I=F06.w_II, w_II=F06.w_I)
    values = [predict(model, [system])[ERRORS].set_index("metric")["value"]["rmsd_pct"] for system in (F06, swapped)]
    assert values[0] == pytest.approx(values[1])


def test_one_phase_stays_in_the_score_with_both_phases_at_the_feed():
    tables = predict(tieline.load_model("ideal"), [F06])
    assert set(tables[PREDICTIONS]["status"]) == {"one_phase"}
    assert tables[ERRORS]["value"].iloc[0] == pytest.approx(100 * np.sqrt(np.mean(((F06.w_I - F06.w_II) / 2) ** 2)))


def test_a_fuel_of_equal_compounds_gives_the_same_expanded_or_not():
    fuel = {"composition": {"triolein": 60, "trielaidin": 40}, "basis": "mass", "expand": True}
    apart = replace(F06, materials=(tieline.material(fuel, "triolein"), *F06.materials[1:]))
    found = [predict(tieline.load_model("dortmund"), [one])[PREDICTIONS] for one in (F06, apart)]
    pd.testing.assert_frame_equal(*found, atol=1e-8)


def test_models_are_ranked_on_what_both_cover():
    table = errors(("a", "narrow", "all", 2), ("a", "wide", "all", 1), ("b", "wide", "all", 9))
    assert pooling.scores(table, 0).set_index("model")["value"].idxmin() == "narrow"
    assert advised(table, advice.refits(table, FITTED.frame(), RANK_BY, 0)) == "wide"


def test_a_model_that_covers_too_little_does_not_decide_between_two_others():
    rows = [(paper, model, "all", value) for paper in "bcd" for model, value in (("good", 1), ("poor", 3))]
    rows += [("a", "good", "all", 2.5), ("a", "poor", "all", 2), ("a", "narrow", "all", 2), ("a", "twin", "all", 2)]
    table = errors(*rows)
    assert advised(table, advice.refits(table, FITTED.frame(), RANK_BY, 0)) == "good"


@pytest.mark.parametrize(("other", "note"), [(9, "far off"), (60, "far off: check the units of the data")])
def test_the_data_are_blamed_only_if_every_model_is_far_off(other, note):
    table = errors(("a", "far", "all", 70), ("a", "other", "all", other))
    verdicts = advice.refits(table, FITTED.frame(), RANK_BY, 0)
    assert advice.advice(pooling.scores(table, 0), pooling.ranking(table), verdicts, RANK_BY)["note"][1] == note


def test_at_infinite_dilution_a_solute_is_like_a_solute():
    water, ethanol, propanol = map(tieline.material, ("water", "ethanol", "1-propanol"))
    assert similarity([water, ethanol], [ethanol, water]) == 1
    assert similarity([water, ethanol], [ethanol, water], solute_first=True) == 0
    assert similarity([water, ethanol], [water, propanol], solute_first=True) > LEAST_SIMILARITY


def test_the_overview_shows_the_refit_that_wins_on_common_points():
    rows = [(paper, model, "all", 20) for paper in "abcd" for model in ("x", "y")]
    rows += [(paper, "x-refit", "held_out", 2) for paper in "abc"]
    rows += [(paper, "y-refit", "held_out", 15 if paper == "d" else 1) for paper in "abcd"]
    fitted = FITTED.frame(("lle", "acids", f"{base}-refit", base, base, "", "", "", []) for base in "xy")
    verdicts = advice.refits(table := errors(*rows), fitted, RANK_BY, 0)
    ranked = advice.advice(pooling.scores(table, 0), pooling.ranking(table), verdicts, RANK_BY)
    overview = SimpleNamespace(advice=ranked, refits=verdicts)
    assert [row[1] for row in Overview.refit_summary(overview, "lle").rows] == ["y"]


@pytest.mark.parametrize(
    ("papers", "held_out", "objection", "verdict"),
    [
        ("abc", 2, "", "better"),
        ("abc", 4, "", "not_better"),
        ("abc", 3 - 1e-9, "", "not_better"),
        ("ab", 2, "", "too_few_papers"),
        ("abc", 2, "it splits", "unsafe"),
    ],
)
def test_only_a_refit_that_holds_on_unseen_papers_is_recommended(papers, held_out, objection, verdict):
    rows = ("base", "all", 3), ("refit", "fit", 0.1), ("refit", "held_out", held_out)
    table = errors(*((paper, *row) for paper in papers for row in rows))
    verdicts = advice.refits(
        table, FITTED.frame([("lle", "acids", "refit", "base", "p", "", objection, "", [])]), RANK_BY, 0
    )
    assert verdicts["verdict"].item() == verdict
    assert advised(table, verdicts) == ("refit" if verdict == "better" else "base")


def test_start_fit_and_folds_are_compared_on_the_same_points():
    rows = ("base", "all", 3), ("refit", "fit", 1), ("refit", "held_out", 2)
    table = errors(*((paper, *row) for paper in "abc" for row in rows), ("d", "refit", "fit", 50))
    fitted = FITTED.frame([("lle", "acids", "refit", "base", "p", "", "", "", [])])
    (one,) = advice.refits(table, fitted, RANK_BY, 0).itertuples()
    assert (one.base_value, one.fit_value, one.held_out_value) == pytest.approx((3, 1, 2))
    assert "compared on 30 of its 40 points" in one.note


@pytest.mark.parametrize("covered", ["", "ab"])
def test_a_refit_keeps_its_held_out_error_where_its_start_has_no_answer(covered):
    rows = [(paper, "refit", *row) for paper in "abcd" for row in (("fit", 1), ("held_out", 2))]
    table = errors(*rows, *((paper, "base", "all", 3) for paper in covered))
    verdicts = advice.refits(table, FITTED.frame([("lle", "acids", "refit", "base", "p", "", "", "", [])]), RANK_BY, 0)
    (one,) = verdicts.itertuples()
    assert (one.verdict, one.n_papers, one.fit_value, one.held_out_value) == ("not_compared", 4, 1, 2)
    assert one.base_value != one.base_value
    ranked = advice.advice(pooling.scores(table, 0), pooling.ranking(table), verdicts, RANK_BY)
    assert not ranked.query("model == 'refit'")["recommended"].any()
    assert Overview.refit_summary(SimpleNamespace(advice=ranked, refits=verdicts), "lle").rows[0][-1] == "not compared"


def test_the_note_has_the_held_out_error_beyond_what_the_start_covers():
    rows = [(paper, "refit", *row) for paper in "abc" for row in (("fit", 1), ("held_out", 1))]
    rows += [*((paper, "base", "all", 3) for paper in "abc"), ("d", "refit", "fit", 1), ("d", "refit", "held_out", 13)]
    fitted = FITTED.frame([("lle", "acids", "refit", "base", "p", "", "", "", [])])
    assert "40 held out have 6.56" in advice.refits(errors(*rows), fitted, RANK_BY, 0)["note"].item()  # sqrt(172 / 4)


@pytest.mark.parametrize(("held_out", "told"), [(1.0, True), (1.9, False)])
def test_folds_that_beat_the_full_fit_are_told_of(held_out, told):
    rows = ("base", "all", 3), ("refit", "fit", 2), ("refit", "held_out", held_out)
    table = errors(*((paper, *row) for paper in "abc" for row in rows))
    verdicts = advice.refits(table, FITTED.frame([("lle", "acids", "refit", "base", "p", "", "", "", [])]), RANK_BY, 0)
    assert ("folds do better" in verdicts["note"].item()) == told


def test_the_interval_is_from_papers():
    (one,) = pooling.scores(
        errors(*((paper, "m", "all", value) for paper, value in zip("abcd", (1, 1, 1, 9), strict=True))), 0
    ).itertuples()
    assert one.low == pytest.approx(1) and one.value < one.high <= 9


def test_a_misspelt_value_is_refused_not_turned_into_a_null():
    with pytest.raises(tieline.InputError, match="heldout"):
        SCORES.checked(pooling.scores(errors(("a", "m", "heldout", 1)), 0))


@pytest.mark.parametrize(
    ("names", "category", "fatty"),
    [
        (["methyl oleate", "glycerol"], "binaries", True),
        (["triolein", "ethanol", "hexanal"], "aldehydes", True),
        (["toluene", "hexane", "acetic acid"], "aromatics", False),
        (["heptane", "oleic acid", "methanol"], "alkanes", True),
        (["acetic acid", "glycerol", "ethyl acetate"], "acids", False),
        (["methyl laurate", "glycerol", "water"], "glycerol-water", True),
        (["ethyl oleate", "glycerol", "ethanol"], "glycerol", True),
        (["monoolein", "1-dodecanol", "water"], "other", True),
        (["1-dodecanol", "ethanol", "water"], "other", False),
    ],
)
def test_categories(names, category, fatty):
    materials = [tieline.material(name) for name in names]
    assert (category_of(materials, "lle", {}), is_fatty(materials)) == (category, fatty)


def test_own_categories_come_first():
    own = {
        "wet": Rule(all_of=("water",)),
        "refining": Rule(all_of=("acylglycerol", "smarts:C(=O)[OH]"), any_of=("ethanol",)),
    }
    assert category_of(F06.materials, "lle", own) == "refining"
    with pytest.raises(tieline.InputError, match="'alkane'"):
        category_of(F06.materials, "lle", {"x": Rule(all_of=("alkanez",))})


@needs_shared
def test_pooling_gives_table_10_of_the_thesis():
    mixtures = pd.read_csv(REFERENCE / "lle/mixtures.csv").dropna(subset="rmsd_base_pct")
    n_values = mixtures["n_tie_lines"] * mixtures["n_components"]
    table = mixtures.assign(n_values=n_values, total=n_values * mixtures["rmsd_base_pct"] ** 2, power=2)
    for category, printed in {1: 5.56, 2: 10.41, 3: 5.55, 4: 9.86, 5: 9.49, 6: 10.67, 7: 9.31}.items():
        assert pooling.pooled(table[table["category"] == category]) == pytest.approx(printed, abs=0.05)


def test_no_error_depends_on_which_phase_is_called_the_first():
    (system,), _ = read(ROOT / "raw_data/batista1999a")
    turned = replace(system, w_I=system.w_II, w_II=system.w_I, x_I=system.x_II, x_II=system.x_I)
    given, other = (predict(tieline.load_model("unifac"), [one])[ERRORS] for one in (system, turned))
    assert "ln_selectivity" in set(given["metric"])
    assert other["value"].to_numpy() == pytest.approx(given["value"].to_numpy())


def test_folds_are_not_scored_on_systems_that_the_full_fit_left_out():
    rows = [(paper, "base", "all", 6 if paper in "abc" else 1) for paper in "abcde"]
    rows += [(paper, "refit", "fit", 2) for paper in "abc"]
    rows += [(paper, "refit", "held_out", 3 if paper in "abc" else 1) for paper in "abcde"]
    fitted = FITTED.frame([("lle", "acids", "refit", "base", "p", "", "", "", [])])
    (row,) = advice.refits(errors(*rows), fitted, RANK_BY, 0).itertuples()
    assert (row.n_papers, row.base_value, row.fit_value, row.held_out_value) == pytest.approx((3, 6, 2, 3))
