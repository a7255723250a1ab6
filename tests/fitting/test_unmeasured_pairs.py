"""Pairs that the data of a fit say little or nothing of. All data are invented, but for the shipped paper."""

import numpy as np
import pytest

import tieline
from tests.fitting.faults import codes, false_splits
from tests.fitting.test_engine import F06, OBJECTIVES, invented, rmsd_pct
from tests.kinds.lle.test_system_fits import fitted
from tests.support import CORPUS, needs_shared, read
from tieline.data.tables import ERRORS
from tieline.fitting.known_pairs import immiscible
from tieline.fitting.refit import refit_activity_model
from tieline.fitting.settings import FitSettings, RefitSettings
from tieline.fitting.stages import fit_in_stages as fit
from tieline.interface.doubts import unfit_for
from tieline.kinds.lle.prediction import predict
from tieline.kinds.lle.regression import regress
from tieline.kinds.lle.spec import SystemFitSettings
from tieline.models.parameter_file import from_document

WET_OIL = ["triolein", "ethanol", "water"]
# Water and oleic acid are never in one tie line.
APART = invented("unifac", [*WET_OIL, "oleic acid"], 300.0, [[0.5, 0.45, 0.05, 0], [0.5, 0.45, 0, 0.05]])


def materials(*names):
    return tuple(map(tieline.material, names))


@pytest.mark.parametrize("family", ["nrtl", "uniquac"])
def test_a_trace_of_water_in_the_solvent_does_not_make_it_mix_with_the_oil(family):
    system = invented("lipid", WET_OIL, 300.0, [[0.5, 0.5 - water, water] for water in (0.001, 0.002, 0.003)])
    model = fitted(system, family).model
    mix = tieline.mixture(["triolein", "water"], model)
    split = mix.flash(mix.mole_fractions([0.5, 0.5]), 300.0)
    assert split.n_phases == 2 and mix.mass_fractions(split.x[:2]).min(axis=-1).max() < 0.07
    assert rmsd_pct(model, [system]) < 0.2


@pytest.mark.parametrize(
    ("pair", "insoluble"),
    [
        (("triolein", "water"), True),
        (("glycerol", "methyl oleate"), True),
        (("water", "hexane"), True),
        (("monoolein", "water"), False),
        (("triolein", "methanol"), False),
    ],
)
def test_which_pairs_are_insoluble(pair, insoluble):
    assert bool(immiscible([materials(*pair)], np.array([298.0, 333.0])).bounds) is insoluble


def test_a_surface_that_mixes_them_has_a_fault():
    pair = materials("triolein", "water")
    rows = [{"i": i.name, "j": j.name, "a": 0.0, "alpha": 0.2} for i, j in (pair, pair[::-1])]
    ideal, temperatures_k = from_document({"family": "nrtl", "pairs": rows}), np.array([300.0])
    assert codes(immiscible([pair], temperatures_k).check(ideal)) == ["too_soluble"]
    assert (
        "triolein + water dissolve" in regress(ideal, pair, "uniquac", temperatures_k, SystemFitSettings()).fit.surface
    )


def test_a_fit_by_component_tells_of_a_pair_that_no_point_has_and_so_does_its_refit():
    result = fitted(APART, "nrtl")
    assert [one.subjects for one in result.faults if one.code == "unmeasured_pair"] == [("water + oleic acid",)]
    start = from_document({**result.model.document, "fit": {"surface": "; ".join(result.faults)}})
    again = fit(start, [APART], OBJECTIVES, FitSettings(iterations=1), "again").model
    assert "no point has water + oleic acid" in again.fit.surface


def test_a_missing_pair_that_no_point_has_stays_missing():
    start = from_document({"base": "unifac", "pairs": [{"i": i, "j": "COOH", "a": None} for i in ("OH", "H2O")]})
    settings = RefitSettings(missing_pairs=True, regularisation=10)
    model = fit(start, [APART], OBJECTIVES, settings, "mine").model
    assert model.value(("a", "OH", "COOH")) != 0
    with pytest.raises(tieline.NotCovered, match="COOH/H2O"):
        tieline.mixture(["oleic acid", "water"], model)
    assert len(refit_activity_model(start, [APART], OBJECTIVES, settings, predict)[ERRORS])


def test_a_pair_that_is_fitted_from_nothing_is_guarded():
    false = tieline.load_model("unifac").with_values({("a", "OH", "H2O"): 900.0, ("a", "H2O", "OH"): 100.0})
    feeds = [[0.5, 0.45, 0.05], [0.4, 0.3, 0.3], [0.6, 0.39, 0.01]]
    data, pair = [invented(false, ["water", "ethanol", "hexane"], 300.0, feeds)], [("ethanol", "water")]
    start = from_document({"base": "unifac", "pairs": [{"i": "OH", "j": "H2O", "a": None}]})
    found = (
        fit(
            start,
            data,
            OBJECTIVES,
            FitSettings(missing_pairs=True, regularisation=0.1, miscible=pairs, keep_mixed=[]),
            "m",
        ).model
        for pairs in ([], pair)
    )
    assert [bool(false_splits(model, pair)) for model in found] == [True, False]


def test_data_that_the_start_fits_to_the_last_digit_leave_it_as_it_is():
    start = tieline.load_model("unifac")
    exact = invented(start, F06.names, 300.0, [[0.5, 0.5, 0.0]])
    result = fit(start, [exact], OBJECTIVES, FitSettings(miscible=[], keep_mixed=[], pairs=[("OH", "COOH")]), "m")
    assert not result.stages[0].evaluation.theta.any()


@needs_shared
@pytest.mark.filterwarnings("ignore::tieline.OutOfRangeWarning")
@pytest.mark.parametrize(("paper", "family"), [("sampaioneto2020", "uniquac"), ("rodrigues2003", "nrtl")])
def test_a_fit_to_tie_lines_gives_the_bubble_points_of_its_solvents(paper, family):
    system = next(one for one in read(CORPUS / "oils-biodiesel" / paper)[0] if {"ethanol", "water"} <= set(one.names))
    mix = tieline.mixture(["ethanol", "water"], fitted(system, family).model)
    x, measured_k = np.array([0.018, 0.147, 0.488, 0.901]), [368.18, 357.27, 352.96, 351.26]  # Kamihama et al. (2012)
    assert mix.bubble_temperature(np.column_stack([x, 1 - x]), 101300.0)[0] == pytest.approx(measured_k, abs=2)
    assert unfit_for(mix.model, "vapour") is None


def test_a_fit_that_nothing_held_warns_in_a_bubble_point():
    names = ["water", "ethanol", "hexane"]
    model = fitted(invented("dortmund", names, 300.0, [[0.4, 0.2, 0.4], [0.3, 0.4, 0.3]]), "nrtl").model
    stored = from_document({**model.document, "fit": {"kinds": ["lle"]}})
    with pytest.warns(tieline.OutOfRangeWarning, match="tie lines alone") as told:
        tieline.mixture(names[:2], stored).bubble_pressure([0.5, 0.5], 300.0)
    assert [one.filename for one in told] == [__file__]


def test_a_strong_penalty_does_not_hold_a_missing_pair_at_zero():
    pair = ["triolein", "ethanol"]
    data = [invented("unifac", pair, 300.0, [[0.5, 0.5]])]
    start = from_document({"base": "unifac", "pairs": [{"i": "OH", "j": "CH2", "a": None}]})
    settings = FitSettings(missing_pairs=True, regularisation=1e5, miscible=[], keep_mixed=[])
    assert rmsd_pct(fit(start, data, OBJECTIVES, settings, "m").model, data) < 3
