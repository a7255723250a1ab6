import pytest

import tieline
from tests.support import write
from tieline.data.records import Paper
from tieline.models.parameter_file import from_document
from tieline.scoring.errors import splits_of


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "base: unifac\npairs:\n- {i: CH2, j: OH, a: 1}\n- {i: OH, j: CH2, a: 2}\n- {i: CH2, j: OH, a: 3}",
            "rows 3 and 5",
        ),
        ("base: unifac\nname: a\nname: b", "rows 2 and 3"),
        ("base: unifac\npairs:\n- {i: CH2, j: CCO, a: 1}", "row 3.*'CCOO'"),
        ("base: unifac\npairs:\n- {i: CH2, j: OH, a: '1,5'}", "row 3.*number"),
        ("base: unifac\npair: []", "'pairs'"),
        ("format: 2\nbase: unifac", "format 2"),
        ("base: unifac\ngroups:\n- {name: X, smarts: '[', like: OH}", "row 3.*SMARTS"),
        ("pairs: []", "base"),
    ],
)
def test_a_fault_is_named_with_its_file_and_row(tmp_path, text, message):
    write(tmp_path, {"mine.yaml": text})
    with pytest.raises(tieline.InputError, match=f"mine.yaml.*{message}"):
        tieline.load_model(tmp_path / "mine.yaml")


def test_a_new_group_starts_as_the_one_that_it_is_like(tmp_path):
    write(tmp_path, {"mine.yaml": "base: unifac\ngroups:\n- {name: OHg, main: OHg, like: OH, smarts: '[OH;$(OCCO)]'}"})
    mine, base = (tieline.mixture(["glycerol", "ethanol", "hexane"], one) for one in (tmp_path / "mine.yaml", "unifac"))
    assert [groups.get("OHg") for groups in mine.groups] == [3, None, None]
    assert mine.ln_gamma([1, 2, 3], 300) == pytest.approx(base.ln_gamma([1, 2, 3], 300))


def test_use_outside_the_fitted_range_warns(tmp_path):
    write(tmp_path, {"mine.yaml": "base: unifac\nfit: {temperature_range_k: [290, 320]}"})
    with pytest.warns(tieline.OutOfRangeWarning, match="290 to 320"):
        tieline.mixture(["ethanol", "water"], tmp_path / "mine.yaml").flash([1, 1], 350)


def test_a_misspelt_model_gets_the_nearest():
    with pytest.raises(tieline.InputError, match="Did you mean 'dortmund'"):
        tieline.load_model("dortmunt")


def nrtl(folder, a=1300, more=""):
    pairs = f"[{{i: water, j: ethanol, a: {a}, alpha: 0.2}}, {{i: ethanol, j: water, a: 10}}]"
    return tieline.load_model(write(folder, {"m.yaml": f"family: nrtl\npairs: {pairs}\n{more}"}) / "m.yaml")


@pytest.mark.parametrize("dois", ["10.1021/je9900169", "['https://doi.org/10.1021/JE9900169']"])
def test_a_fitted_paper_is_never_held_out_for_its_spelling(tmp_path, dois):
    papers = Paper("a", "10.1021/je9900169"), Paper("b")
    assert splits_of(nrtl(tmp_path, more=f"fit: {{dois: {dois}}}").fit, papers) == ["fit", "held_out"]


def test_numbers_are_decimal(tmp_path):
    assert nrtl(tmp_path, "01300").values["a", "water", "ethanol"] == 1300
    with pytest.raises(tieline.InputError, match="not '13:00'"):
        nrtl(tmp_path, "13:00")
    with pytest.raises(tieline.InputError, match="temperature_range_k"):
        nrtl(tmp_path, more="fit: {temperature_range_k: 300}")


def test_sizes_under_another_spelling_than_the_pairs_are_told_of():
    pairs = [{"i": "water", "j": "ethanol", "a": 120}]
    with pytest.warns(UserWarning, match="'ethanl' is in none of the pairs.*'ethanol'"):
        from_document({"family": "uniquac", "components": [{"name": "ethanl", "r": 2.1, "q": 2.0}], "pairs": pairs})


@pytest.mark.parametrize(("table", "model"), [("Dortmund", "dortmund"), ("dortmnd", "dortmund"), ("lipid", "lipid")])
def test_groups_under_a_wrong_table_are_not_passed_over(table, model):
    given = {"smiles": "CCO", "groups": {table: {"CH3": 2}}}
    with pytest.raises(tieline.NotCovered, match=f"groups under '{table}'"):
        tieline.mixture([given, "water"], model)
    assert tieline.mixture([given, "water"], "asog").groups[0]["OH"] == 1
