import numpy as np
import pytest

import tieline
from tests import rocha
from tests.support import needs_shared
from tieline.kinds.sle.binaries.candidates import Binary, candidates
from tieline.kinds.sle.binaries.rows import trends
from tieline.kinds.sle.tables import FITS

RATIOS = [(1, 1), (1, 2), (2, 1), (1, 3), (3, 1)]


@needs_shared
def test_all_96_fits_match_or_beat_the_thesis():
    rows = rocha.table("binary_refit_recomputed").assign(found=[fit.sum_of_squares for _, fit in rocha.all_96()])
    excess = rows.found - rows.SQE_thesis_parameters_K2
    assert (excess <= 0.005).all() and rows.found.tolist() == pytest.approx(rows.SQE_refit_K2.tolist(), abs=0.005)
    assert rows.model[excess.abs() <= 0.005].value_counts().to_dict() == {"MA": 27, "MS": 31, "W": 20}
    assert rows.groupby("model").found.sum().round(2).to_dict() == {"MA": 126.61, "MS": 214.96, "W": 119.26}


def test_system_19_has_the_printed_parameters_and_its_compound_predicts_best():
    found = candidates(rocha.to_fit("capric acid", "lauric acid", "margules"), RATIOS)
    best = min(found, key=lambda fit: fit.leave_one_out_k)
    assert (best.ratio, best.sum_of_squares) == ((1, 1), pytest.approx(5.0174, abs=1e-3))
    assert best.formation / rocha.CALORIE == pytest.approx(-318.03, abs=0.2)


@pytest.mark.parametrize("family", ["margules-symmetric", "margules", "wilson"])
def test_the_ratio_of_system_2_is_found(family):
    found = candidates(rocha.to_fit("ethyl laurate", "ethyl palmitate", family), RATIOS)
    assert min(found, key=lambda fit: fit.sum_of_squares).ratio == (1, 3)


@pytest.mark.parametrize(("family", "ratio"), [("margules", None), ("margules-symmetric", (1, 1))])
def test_leaving_out_equals_fitting_without_each_point(family, ratio):
    whole = rocha.to_fit("capric acid", "lauric acid" if ratio else "stearic acid", family)
    expected = []
    for k in range(len(whole.x)):
        kept = np.arange(len(whole.x)) != k
        fit = Binary(whole.materials, whole.solids, whole.x[kept], whole.temperature_k[kept], family).fit(ratio)
        mix = tieline.mixture(whole.materials, fit.model)
        compounds = [{"of": dict(zip(mix.names, ratio, strict=True)), "dG_J_per_mol": fit.formation}] if ratio else []
        expected.append(mix.with_solids(compounds=compounds).liquidus(whole.x[k]) - whole.temperature_k[k])
    assert whole.fit(ratio).leave_one_out_k == pytest.approx(np.sqrt(np.mean(np.square(expected))), rel=0.03)


@needs_shared
def test_the_six_printed_trends():
    carbons = rocha.table("pure_properties").set_index("component").carbon_atoms
    printed = rocha.table("parameter_trends").dropna(subset="R2_printed")
    assert len(printed) == 6
    for row in printed.itertuples():
        rows = rocha.table("binary_parameters")
        own = rows[
            rows.system.isin(map(int, row.systems.split())) & (rows.model == ("MA" if row.parameter[0] == "A" else "W"))
        ]
        values = own[row.parameter + "_cal_per_mol" * (row.parameter[0] == "A")].to_numpy()
        gaps = np.abs(carbons[own.component_1].to_numpy() - carbons[own.component_2].to_numpy())
        fits = FITS.frame().reindex(range(len(own))).astype(float)
        fits = fits.assign(series="s", model="m", best_of_model=True, carbon_difference=gaps, lambda12=values)
        assert round(trends(fits).r2.item(), 4) == row.R2_printed
