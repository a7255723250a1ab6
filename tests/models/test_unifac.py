"""The UNIFAC family against thermo, and its groups against published assignments."""

import numpy as np
import pytest
from chemicals import CAS_from_any
from thermo import unifac

import tieline
from tests.support import write
from tieline.models.families.unifac import PUBLISHED

MIXTURES = [
    ["methyl oleate", "methanol", "glycerol", "water"],
    ["triolein", "oleic acid", "ethanol", "hexane"],
    ["toluene", "acetone", "2-butanol", "ethyl acetate", "water"],
]


@pytest.mark.parametrize("names", MIXTURES)
@pytest.mark.parametrize("model", PUBLISHED)
def test_ln_gamma_equals_thermo(model, names):
    if model == "unifac-nist":  # its group for glycerol has no pairs with esters
        names = [name for name in names if name != "glycerol"]
    mix, rng = tieline.mixture(names, model), np.random.default_rng(0)
    _, subgroups, pairs, exponent, _ = PUBLISHED[model]
    number = {name: int(number) for number, name in mix.model.aliases.items()}
    groups = [{number[name]: count for name, count in one.items()} for one in mix.groups]
    tables = {"subgroups": getattr(unifac, subgroups), "interaction_data": getattr(unifac, pairs)}
    for x, temperature_k in zip(rng.dirichlet(np.ones(len(names)), 5), rng.uniform(280, 380, 5), strict=True):
        peer = unifac.UNIFAC.from_subgroups(temperature_k, x.tolist(), groups, version=int(exponent < 1), **tables)
        assert mix.ln_gamma(x, temperature_k) == pytest.approx(np.log(peer.gammas()), abs=1e-9)


@pytest.mark.parametrize(
    ("name", "model", "groups"),
    [
        ("ethyl oleate", "unifac", {"CH3": 2, "CH2": 14, "CH=CH": 1, "CH2COO": 1}),
        ("glycerol", "dortmund", {"CH2": 2, "CH": 1, "OH(P)": 2, "OH(S)": 1}),
        ("triolein", "dortmund", {"CH3": 3, "CH2": 41, "CH": 1, "CH=CH": 3, "CH2COO": 3}),
        ("methanol", "unifac-lle", {"CH3": 1, "OH": 1}),
        ("hexanal", "unifac", {"CH3": 1, "CH2": 4, "CHO(aldehyde)": 1}),
        ("diisopropyl ether", "unifac", {"CH3": 4, "CH": 1, "CHO(ether)": 1}),
    ],
)
def test_groups_come_from_the_structure(name, model, groups):
    assert tieline.mixture([name], model).groups == [groups]


@pytest.mark.parametrize(("model", "table"), [("unifac", "UNIFAC"), ("dortmund", "MODIFIED_UNIFAC")])
def test_groups_agree_with_the_assignments_of_the_dortmund_data_bank(model, table):
    names = (
        "pentane isooctane cyclohexane 1-hexene benzene toluene ethylbenzene styrene phenol aniline pyridine ethanol "
        "2-propanol tert-butanol acetone 2-butanone butanal furfural acetonitrile chloroform dichloromethane "
        "chlorobenzene anisole MTBE diethylamine triethylamine thiophene"
    )
    for name in [*names.split(), "ethyl acetate", "butyl formate", "acetic acid", "diethyl ether", "ethylene glycol"]:
        mix = tieline.mixture([name], model)
        expected = unifac.UNIFAC_group_assignment_DDBST(CAS_from_any(name), table)
        assert mix.groups[0] == {mix.model.aliases[str(number)]: n for number, n in expected.items()}, name


def test_a_subgroup_number_belongs_to_its_own_table():
    assert tieline.load_model("unifac").aliases["22"] == "CH2COO"
    assert tieline.load_model("unifac-lle").aliases["22"].casefold() == "furfural"


@pytest.mark.parametrize("model", PUBLISHED)
def test_no_group_has_an_impossible_size(model):
    assert max(value for key, value in tieline.load_model(model).values.items() if key[0] in "RQ") < 12


def test_given_groups_override_the_structure():
    given = {"compound": "ethanol", "groups": {"dortmund": {"CH3": 1, "CH2": 2, "OH(P)": 1}}}
    ln_gamma = [tieline.mixture([one, "water"], "dortmund").ln_gamma([1, 1], 300) for one in (given, "1-propanol")]
    assert ln_gamma[0] == pytest.approx(ln_gamma[1])


def test_a_missing_direction_of_a_pair_is_not_zero(tmp_path):
    rows = "base: unifac\npairs:\n  - {i: H2O, j: CCOO, a: %s}\n"
    write(tmp_path, {"gone.yaml": rows % "null", "zero.yaml": rows % "0.0"})
    with pytest.raises(tieline.NotCovered, match="CCOO/H2O"):
        tieline.mixture(["ethyl acetate", "water"], tmp_path / "gone.yaml")
    assert np.isfinite(tieline.mixture(["ethyl acetate", "water"], tmp_path / "zero.yaml").ln_gamma([1, 1], 300)).all()


def test_a_salt_is_not_covered():
    with pytest.raises(tieline.NotCovered, match="salt"):
        tieline.mixture(["sodium chloride", "water"], "dortmund")
