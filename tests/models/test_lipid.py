import numpy as np
import pytest

import tieline
from tests.fitting.faults import false_splits
from tests.support import CORPUS, needs_shared, read, write
from tests.support import tieline as command
from tieline.compounds.materials import material
from tieline.compounds.mixing import MISCIBLE
from tieline.data.tables import ERRORS
from tieline.kinds.lle.prediction import predict
from tieline.models.parameter_file import from_document, to_document
from tieline.scoring.pooling import pooled


def test_it_covers_every_pair_of_its_compounds():
    fatty = ["triolein", "diolein", "monolinolein", "lauric acid", "methyl oleate", "ethyl ricinoleate"]
    alcohols = ["methanol", "ethanol", "1-propanol", "2-propanol", "1-butanol", "isobutanol", "tert-butanol"]
    mix = tieline.mixture([*fatty, *alcohols, "glycerol", "water", "hexane"], "lipid")
    assert np.isfinite(mix.ln_gamma(np.ones(16), 310)).all()


def test_it_splits_no_pair_that_is_known_to_mix():
    others = [("ethyl laurate", "trilinolein"), ("methyl palmitate", "lauric acid"), ("hexane", "triolein")]
    others += [("1-propanol", "water"), ("2-propanol", "water"), ("methanol", "ethanol"), ("ethanol", "oleic acid")]
    others += [("methyl oleate", "methanol"), ("methyl linoleate", "methanol"), ("ethyl oleate", "ethanol")]
    others += [("ethanol", "hexane"), ("glycerol", "1-butanol"), ("glycerol", "1-propanol"), ("triolein", "1-butanol")]
    others += [("castor oil", "methanol"), ("castor oil", "ethanol"), ("caprylic acid", "heptane")]
    others += [("tert-butanol", other) for other in ("soybean oil", "methyl oleate", "glycerol", "water", "hexane")]
    others += [(acid, oil) for acid in ("hexanoic acid", "lauric acid") for oil in ("soybean oil", "isooctane")]
    others += [(alkane, "soybean oil") for alkane in ("pentane", "isooctane", "dodecane")]
    assert false_splits(tieline.load_model("lipid"), [*MISCIBLE, *others]) == []


@pytest.mark.parametrize(
    "pair", [("triolein", "water"), ("triolein", "glycerol"), ("hexane", "water"), ("1-butanol", "water")]
)
def test_it_splits_pairs_that_are_known_to(pair):
    mix = tieline.mixture(pair, "lipid")
    assert mix.flash(mix.mole_fractions([0.4, 0.6]), 298.15).status == "split"


@pytest.mark.parametrize("pair", [("methanol", "ethanol"), ("methanol", "1-butanol"), ("tert-butanol", "ethanol")])
def test_two_alcohols_mix_almost_ideally(pair):
    ln_gamma = tieline.mixture(pair, "lipid").ln_gamma([[1e-6, 1], [1, 1e-6]], 313.15)
    assert np.abs(ln_gamma).max() < 0.3


@pytest.mark.parametrize("solvent", ["methanol", "ethanol", "1-butanol", "methyl oleate", "oleic acid", "triolein"])
def test_hexane_at_infinite_dilution_is_near_dortmunds(solvent):
    """Which was fitted to such data."""
    ours, peer = (
        tieline.mixture(["hexane", solvent], one).ln_gamma([0, 1], 313.15)[0] for one in ("lipid", "dortmund")
    )
    assert ours == pytest.approx(peer, abs=0.4)


def test_only_an_alkane_has_the_groups_of_one():
    names = ["isooctane", "1-hexene", "isobutanol", "methyl stearate"]
    alkane, *others = ({name.endswith("(alkane)") for name in one} for one in tieline.mixture(names, "lipid").groups)
    assert alkane == {True} and others == [{False}] * 3


@pytest.mark.parametrize(
    ("given", "compound"),
    [
        *(({"like": like}, "hexadecane") for like in ("ethane", "dodecane", "eicosane")),
        ({"groups": {"unifac": {"CH3": 2, "CH2": 14}}}, "hexadecane"),
        ({"groups": {"unifac": {1: 5, 2: 1, 3: 1, 4: 1}}}, "isooctane"),
        ({"groups": {"unifac": {"CH3": 1, "CH2": 5, "OH": 1}}}, "1-hexanol"),
        ({"like": "1-octanol"}, "1-hexanol"),
    ],
)
def test_a_compound_has_the_same_groups_however_it_is_given(given, compound):
    own = {"name": "mine", "molar_mass": material(compound).molar_mass, **given}
    found, expected = (tieline.mixture([one, "water"], "lipid").groups[0] for one in (own, compound))
    assert found == pytest.approx(expected, abs=0.01)


def test_a_blend_is_scaled_in_its_main_chain():
    blend = {"name": "B5", "composition": {"hexadecane": 95, "methyl oleate": 5}, "basis": "mass"}
    plain, light = (tieline.mixture([one, "water"], "lipid").groups[0] for one in (blend, blend | {"molar_mass": 200}))
    assert [name for name in plain if light[name] != pytest.approx(plain[name])] == ["CH2(alkane)"]


@pytest.mark.parametrize("oil", ["soybean oil", "palm oil", "triolein"])
def test_an_oil_mixes_with_hot_ethanol(oil):
    """Above its boiling point, by Kaparthi and Chari (1959)."""
    mix = tieline.mixture([oil, "ethanol"], "lipid")
    assert [mix.flash(mix.mole_fractions([0.4, 0.6]), one).n_phases for one in (323.15, 368.15)] == [2, 1]


@needs_shared
def test_its_own_papers_are_marked_as_fit():
    errors = predict(tieline.load_model("lipid"), read(CORPUS / "oils-biodiesel")[0])[ERRORS].query(
        "metric == 'rmsd_pct'"
    )
    assert set(errors["split"]) == {"fit"} and errors["n_points"].sum() == 780 and pooled(errors) < 2.4


def test_a_stored_file_keeps_the_revision_that_it_was_built_on(tmp_path):
    stored = "format: 1\nname: mine\nbase: lipid\npairs:\n- {i: CH2, j: OH, a: 700.0}\n"
    write(tmp_path, {"0.yaml": stored} | {f"{n}.yaml": f"{stored}base_revision: {n}" for n in range(1, 6)})

    def ln_gamma(name):
        return tieline.mixture(["triolein", "ethanol"], tmp_path / name).ln_gamma([0.3, 0.7], 310)

    as_released = pytest.approx([-0.14324290425188013, 0.13650488406134276], rel=1e-12)
    with pytest.warns(UserWarning, match="revision 1 of lipid"):
        assert ln_gamma("0.yaml") == as_released
    assert ln_gamma("1.yaml") == as_released
    assert ln_gamma("2.yaml") == pytest.approx([0.025492368182272962, 0.20550769184899442], rel=1e-12)
    assert ln_gamma("3.yaml") == pytest.approx([-0.0016747889965198492, 0.19272390318609212], rel=1e-12)
    assert ln_gamma("4.yaml") != pytest.approx(ln_gamma("3.yaml"))
    with pytest.raises(tieline.InputError, match=r"5\.yaml.*up to base_revision 4"):
        ln_gamma("5.yaml")


def test_a_refit_of_it_records_the_revision():
    start, key = tieline.load_model("lipid"), ("a", "CH2", "OH")
    document = to_document(start, {key: 700.0}, "mine", {})
    assert document["base_revision"] == 4
    assert from_document(document).values == start.with_values({key: 700.0}).values


def test_a_flash_outside_its_mixtures_warns_and_quotes_no_error(tmp_path):
    outside = command("flash", "water=60", "1-butanol=40", "-m", "lipid", cwd=tmp_path)
    inside = command("flash", "soybean oil=50", "ethanol=50", "-m", "lipid", cwd=tmp_path)
    assert "may be far off" in outside and "RMSD" not in outside
    assert "may be far off" not in inside and "RMSD" in inside and "typical profile" in inside


def test_it_doubts_a_component_unlike_its_data_and_no_other():
    known = ["castor oil", "monoolein", "methyl oleate", "oleic acid", "glycerol", "1-butanol", "water", "hexane"]
    assert tieline.mixture(known, "lipid").doubts() == []
    assert tieline.mixture(["triolein", "butyric acid", "water"], "lipid").doubts() == [
        "lipid was fitted to no compound like butyric acid, and may be far off"
    ]
    for other in ("sebacic acid", "squalene", {"name": "mine", "molar_mass": 86, "groups": {"unifac": {1: 2, 2: 4}}}):
        assert "may be far off" in tieline.mixture(["triolein", "ethanol", other], "lipid").doubts()[0]
