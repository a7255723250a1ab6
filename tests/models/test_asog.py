"""The checks of ASOG and of the flash against Dantas (2018), and against an independent implementation of it."""

import numpy as np
import pandas as pd
import pytest

import tieline
from tests.support import REFERENCE, ROOT, needs_shared, read
from tieline.data.points import PointSet
from tieline.data.tables import ERRORS
from tieline.kinds.lle.prediction import predict
from tieline.kinds.lle.spec import RMSD
from tieline.scoring.errors import errors_frame

OIL = ["triolein", "ethanol", "oleic acid"]
(F06,), _ = read(ROOT / "raw_data/batista1999a")
THESIS_FEEDS = F06.x_I + F06.x_II


@pytest.mark.parametrize(
    ("names", "temperature_k", "x", "base", "refit"),
    [
        (["ethanol", "water"], 298.15, [0.5, 0.5], [0.15788, 0.30687], [0.14377, 0.39003]),
        (["hexane", "ethanol"], 298.15, [0.5, 0.5], [0.63844, 0.45086], [0.63844, 0.45086]),
        (OIL, 293.15, [0.2, 0.7, 0.1], [0.63264, 0.17138, -3.45789], [0.61571, 0.25330, -1.85632]),
        (
            ["methyl oleate", "glycerol", "methanol"],
            333.15,
            [0.6, 0.05, 0.35],
            [0.31177, 4.86453, 0.60547],
            [0.33848, 4.90224, 0.61758],
        ),
        (
            [*OIL, "water"],
            298.15,
            [0.2, 0.6, 0.1, 0.1],
            [0.54476, 0.13755, -3.04926, 1.73934],
            [0.62942, 0.24148, -1.88026, 1.36535],
        ),
    ],
)
def test_ln_gamma(names, temperature_k, x, base, refit):
    for model, expected in (("asog", base), ("asog-dantas2018", refit)):
        assert tieline.mixture(names, model).ln_gamma(x, temperature_k) == pytest.approx(expected, abs=1e-5)


SPLITS = {
    "asog": [
        [0.8365, 0.1445, 0.0190, 0.0585, 0.8974, 0.0441, -0.42887],
        [0.7795, 0.1812, 0.0393, 0.0931, 0.8294, 0.0775, -0.56869],
        [0.7050, 0.2319, 0.0632, 0.1445, 0.7504, 0.1051, -0.67892],
        [0.6275, 0.2880, 0.0846, 0.2042, 0.6742, 0.1216, -0.73433],
        [0.4619, 0.4191, 0.1191, np.nan, np.nan, np.nan, -0.78744],
    ],
    "asog-dantas2018": [
        [0.8319, 0.1450, 0.0232, 0.0645, 0.9123, 0.0232, -0.34908],
        [0.7762, 0.1775, 0.0463, 0.0779, 0.8757, 0.0464, -0.44001],
        [0.7116, 0.2171, 0.0714, 0.0964, 0.8320, 0.0716, -0.50597],
        [0.6518, 0.2556, 0.0926, 0.1169, 0.7902, 0.0930, -0.53273],
        [0.5672, 0.3139, 0.1189, 0.1524, 0.7282, 0.1194, -0.55512],
    ],
}


@pytest.mark.parametrize("method", ["gibbs", "esei"])
@pytest.mark.parametrize("model", SPLITS)
def test_splits_and_their_gibbs_energies(model, method):
    mix, expected = tieline.mixture(OIL, model), np.array(SPLITS[model])
    split = mix.flash(THESIS_FEEDS, 293.15, method)
    assert mix.mass_fractions(split.x)[:, :2].reshape(5, 6) == pytest.approx(expected[:, :6], abs=1e-4, nan_ok=True)
    ln_activity = np.log(split.x[:, 0]) + mix.ln_gamma(split.x[:, 0], 293.15)
    assert (THESIS_FEEDS * ln_activity).sum(axis=1) == pytest.approx(expected[:, 6], abs=1e-4)


@pytest.mark.parametrize(
    ("model", "feed", "rmsd_pct"),
    [
        ("asog", "thesis", 8.598),
        ("asog-dantas2018", "thesis", 1.813),
        ("asog", "measured", 6.442),
        ("asog-dantas2018", "measured", 2.443),
    ],
)
def test_rmsd(model, feed, rmsd_pct):
    errors = predict(tieline.load_model(model), [F06], feed)[ERRORS].set_index("metric")
    assert errors.loc["rmsd_pct", "value"] == pytest.approx(rmsd_pct, abs=2e-3)


def test_the_eigenvalues_tell_an_unstable_feed():
    mix = tieline.mixture(OIL, "asog")
    phases = mix.flash(THESIS_FEEDS[0], 293.15).x[:2]
    found = mix.hessian_eigenvalues([*phases, THESIS_FEEDS[0]], 293.15)
    assert found == pytest.approx(np.array([[0.632, 163.8], [45.93, 552.2], [-0.151, 219.9]]), rel=4e-3)


@pytest.mark.parametrize(
    ("solvent", "temperature_k", "mixes"),
    [
        ("acetic acid", 298, True),
        ("ethyl lactate", 290, True),
        ("methanol", 330, True),
        ("ethanol", 330, True),
        ("ethanol", 300, False),
    ],
)
def test_false_miscibility_of_trilinolein(solvent, temperature_k, mixes):
    mix, w = tieline.mixture(["trilinolein", solvent], "asog"), np.linspace(0.02, 0.98, 49)
    assert (mix.flash(mix.mole_fractions(np.column_stack([w, 1 - w])), temperature_k).n_phases == 1).all() == mixes


def test_a_pair_without_parameters_is_named():
    with pytest.raises(tieline.NotCovered, match="COOH/DMSO"):
        tieline.mixture(["dimethyl sulfoxide", "oleic acid"], "asog")


@needs_shared
def test_group_counts_follow_the_thesis():
    table = pd.read_csv(REFERENCE / "lle/asog_group_counts.csv")
    # The thesis's row for ethyl lactate breaks its own rule.
    for row in table[(table["compound"] != "ethyl lactate") | (table["origin"] != "printed")].to_dict("records"):
        expected = {key if key == "nu_FH" else key[3:]: n for key, n in row.items() if key.startswith("nu_") and n}
        assert tieline.mixture([f"smiles:{row['smiles']}"], "asog").groups[0] == pytest.approx(expected), row[
            "compound"
        ]


@needs_shared
def test_nrtl_binaries_of_the_thesis(tmp_path):
    lines = (
        pd.read_csv(REFERENCE / "lle/tie_lines.csv")
        .query("component_no == 1")
        .set_index(["system_id", "T_K"])
        .sort_index()
    )
    for row in pd.read_csv(REFERENCE / "lle/nrtl_binary_parameters.csv").itertuples():
        pairs = f"[{{i: ethanol, j: water, a: {row.A12_K}, alpha: 0.2}}, {{i: water, j: ethanol, a: {row.A21_K}}}]"
        (tmp_path / "nrtl.yaml").write_text(f"family: nrtl\npairs: {pairs}")  # the names only label the pair
        printed = np.sort(lines.loc[(row.system_id, row.T_K), ["calc_I_frac", "calc_II_frac"]].to_numpy().ravel())[::-1]
        split = tieline.mixture(["ethanol", "water"], tmp_path / "nrtl.yaml").flash(
            [printed.mean(), 1 - printed.mean()], row.T_K
        )
        assert split.x[:2, 0] == pytest.approx(printed, abs=5e-4)


@needs_shared
def test_our_rmsd_on_the_printed_columns_is_the_thesis_figure():
    lines = pd.read_csv(REFERENCE / "lle/tie_lines.csv")
    for system, expected in {
        "T19": 1.502,
        "T20": 1.270,
        "T21": 0.549,
        "T24": 0.349,
        "T25": 0.362,
        "T26": 0.863,
    }.items():
        own = lines[lines["system_id"] == system]
        errors = own[["calc_I_frac", "calc_II_frac"]].to_numpy() - own[["exp_I_frac", "exp_II_frac"]].to_numpy()
        stand_in = F06.take(np.zeros(own["tie_line"].nunique(), dtype=int))
        assert errors_frame(PointSet.of([stand_in]), "nrtl", ["all"], RMSD, 100 * errors)[
            "value"
        ].item() == pytest.approx(expected, abs=2e-3)


def test_acetone_and_methanol_boil_lowest_together():
    found = tieline.mixture(["acetone", "methanol"], "asog").azeotropes(P=101325.0)
    assert found.T[0] < 329.2 and 0.7 < found.x[0, 0] < 0.85  # acetone boils at 329.2 K
