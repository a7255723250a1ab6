"""Each export is read back by thermo, in the convention that the other program documents."""

import json
import warnings
from itertools import combinations

import numpy as np
import pytest
from thermo import NRTL, UNIQUAC
from thermo.unifac import UNIFAC, UNIFAC_subgroup

import tieline
from tests.models.test_every_model import NAMES, by_component
from tests.support import invoke, write
from tests.support import tieline as run
from tieline.errors import InputError
from tieline.models.export import binary_table, thermo_tables
from tieline.models.parameter_file import from_document
from tieline.models.record import NO_FAULT

X, T = [0.2, 0.3, 0.5], 320.0


@pytest.mark.parametrize("model", ["unifac-lle", "dortmund", "lipid"])
def test_thermo_gives_our_activity_coefficients(model):
    mix = tieline.mixture([{"like": "triolein", "molar_mass": 870}, "methanol", "glycerol"], model)
    tables = json.loads(json.dumps(thermo_tables(mix.model, mix.materials)))
    pairs = {}
    for pair in tables["interactions"]:
        pairs.setdefault(pair["i"], {})[pair["j"]] = pair["abc"]
    subgroups = {row["group_id"]: UNIFAC_subgroup(**row) for row in tables["subgroups"]}
    peer = UNIFAC.from_subgroups(
        T, X, [dict(one["groups"]) for one in tables["components"]], subgroups, pairs, tables["version"]
    )
    if model == "lipid":
        peer.rs_34 = [r ** tables["exponent"] for r in peer.rs]
    for one in (peer, UNIFAC.from_json(tables["unifac"]).to_T_xs(T, X)):
        assert np.log(one.gammas()) == pytest.approx(mix.ln_gamma(X, T), abs=1e-9)


def test_what_thermo_cannot_hold_is_refused():
    with pytest.raises(tieline.InputError, match="thermo"):
        thermo_tables(tieline.load_model("asog"))


def peer_ln_gamma(rows, names, program, family):
    first, second = "ij" if program == "aspen" else "12"
    head = "component " if program == "aspen" else "ID" if family == "nrtl" else "Name"
    tau, alpha, sizes = np.zeros((3, 3)), np.zeros((3, 3)), np.zeros((2, 3))
    for row in rows:
        i, j = (names.index(row[head + label]) for label in (first, second))
        for at, label, own in (((i, j), first + second, first), ((j, i), second + first, second)):
            a, b, c, d, f = (float(row.get(letter + label.upper(), 0)) for letter in "ABCDF")
            if program == "aspen":
                tau[at] = a + b / T + (f if family == "nrtl" else d) * T
            else:
                tau[at] = ((a if family == "nrtl" else -a) + b * T + c * T**2) / (1.98721 * T)
            alpha[at] = row.get("CIJ", row.get("alpha12", 0))
            sizes[:, at[0]] = [row.get(f"{key} {own}", 0) for key in "rq"]
    if family == "nrtl":
        return np.log(NRTL(T=T, xs=X, tau_as=tau.tolist(), alpha_cs=alpha.tolist()).gammas())
    return np.log(UNIQUAC(T=T, xs=X, rs=sizes[0].tolist(), qs=sizes[1].tolist(), tau_as=tau.tolist()).gammas())


@pytest.mark.parametrize("program", ["aspen", "dwsim"])
@pytest.mark.parametrize("family", ["nrtl", "uniquac"])
def test_binary_tables_convert_exactly(program, family):
    mix = tieline.mixture(NAMES, by_component(family))
    rows = binary_table(mix.model, list(combinations(mix.materials, 2)), program)
    assert peer_ln_gamma(rows, NAMES, program, family) == pytest.approx(mix.ln_gamma(X, T), abs=1e-9)


def test_a_group_model_is_regressed(tmp_path):
    names = ["methanol", "ethanol", "water"]
    told = invoke("export", "--to", "dwsim", "--as", "uniquac", "-m", "dortmund", "-T", 300, "-T", 340, *names)
    found = peer_ln_gamma(json.loads(told.stdout), [name.title() for name in names], "dwsim", "uniquac")
    assert found == pytest.approx(tieline.mixture(names, "dortmund").ln_gamma(X, T), abs=0.02)


@pytest.mark.filterwarnings("ignore::tieline.TielineWarning")
def test_a_uniquac_file_is_regressed_to_the_sizes_of_dwsim(tmp_path):
    names, file = ("methyl oleate", "methanol", "glycerol"), tmp_path / "ours.yaml"
    invoke("export", "--to", "tieline", "--as", "uniquac", "-T", T, *names, "-o", file)
    told = invoke(
        "export", "--to", "dwsim", "-m", file, "--name", "methyl oleate=Ester", "--size", "methyl oleate=13,11"
    )
    rows = json.loads(told.stdout)
    sizes = {row[f"Name{k}"]: (row[f"r {k}"], row[f"q {k}"]) for row in rows for k in "12"}
    assert sizes == {"Ester": (13, 11), "Methanol": (1.43, 1.43), "Glycerol": (3.385629, 3.06)}
    assert "3.38563" in told.stderr
    # As DWSIM would have it: its own sizes, and the energies of the file.
    ours = dict(zip(sorted(sizes), ("methyl oleate", "glycerol", "methanol"), strict=True))
    pairs = [
        {"i": ours[row[f"Name{i}"]], "j": ours[row[f"Name{j}"]], "a": row[f"A{i}{j}"] / 1.98721}
        for row in rows
        for i, j in ("12", "21")
    ]
    components = [{"name": ours[name], "r": r, "q": q} for name, (r, q) in sizes.items()]
    arrived = tieline.mixture(names, from_document({"family": "uniquac", "components": components, "pairs": pairs}))
    meant, z = tieline.mixture(names, file), [0.2, 0.5, 0.3]
    assert arrived.mass_fractions(arrived.flash(z, T).x[:2]) == pytest.approx(
        meant.mass_fractions(meant.flash(z, T).x[:2]), abs=0.01
    )


def test_a_file_needs_no_names(tmp_path):
    (row,) = json.loads(invoke("export", "--to", "dwsim", "-m", pair_file(tmp_path)).stdout)
    assert (row["ID1"], row["ID2"], row["A21"], row["alpha12"]) == ("Ethanol", "Water", 450 * 1.98721, 0.3)


def test_a_regressed_file_has_seen_the_papers_of_its_source(tmp_path):
    run("export", "--to", "tieline", "-m", "lipid", "triolein", "ethanol", "-o", tmp_path / "pair.yaml")
    assert tieline.load_model(tmp_path / "pair.yaml").fit.dois == tieline.load_model("lipid").fit.dois != []


PAIR = """
family: nrtl
name: mine
fit: {temperature_range_k: [290, 320], surface: %s}
pairs: [{i: ethanol, j: water, a: 10, alpha: 0.3}, {i: water, j: ethanol, a: 450}]
"""


def pair_file(folder, surface="no fault found"):
    """Invented parameters."""
    return write(folder, {"mine.yaml": PAIR % surface}) / "mine.yaml"


def warnings_of(*arguments):
    with warnings.catch_warnings(record=True, action="always") as caught:
        invoke(*arguments)
    return "\n".join(str(one.message) for one in caught if issubclass(one.category, UserWarning))


@pytest.mark.parametrize("program", ["aspen", "thermo"])
def test_a_mixture_outside_the_data_is_warned_of(program):
    assert "not fitted to mixtures like" in warnings_of("export", "--to", program, "-m", "lipid", "water", "1-butanol")
    assert warnings_of("export", "--to", program, "-m", "lipid", "water", "glycerol") == ""


def test_a_regressed_file_keeps_the_limits_of_its_source(tmp_path):
    file = tmp_path / "pair.yaml"
    warnings_of("export", "--to", "tieline", "-m", "lipid", "water", "1-butanol", "-o", file)
    assert "not fitted to mixtures like" in warnings_of("flash", "water=1", "1-butanol=1", "-m", file)


def test_a_regressed_file_stores_its_fault(tmp_path):
    file, fault = tmp_path / "pair.yaml", "methyl oleate + methanol split"
    assert fault in warnings_of("export", "--to", "tieline", "-m", "dortmund", "methyl oleate", "methanol", "-o", file)
    assert tieline.load_model(file).fit.surface == fault


@pytest.mark.parametrize("form", ["nrtl", "uniquac"])
def test_a_stored_fault_is_repeated(tmp_path, form):
    arguments = "export", "--to", "tieline", "--as", form, "ethanol", "water", "-o", tmp_path / "new.yaml", "-m"
    assert warnings_of(*arguments, pair_file(tmp_path)) == ""
    assert "it splits the liquid" in warnings_of(*arguments, pair_file(tmp_path, "it splits the liquid"))
    assert "it splits the liquid" in tieline.load_model(tmp_path / "new.yaml").fit.surface


def test_flags_without_effect_are_warned_of(tmp_path):
    exact = "export", "--to", "aspen", "-m", pair_file(tmp_path), "ethanol", "water"
    told = warnings_of(*exact, "-T", 300, "--alpha", 0.2)
    assert "-T, --alpha have no effect" in told and "fitted from" not in told
    assert "was fitted from 290 to 320 K" in warnings_of(*exact, "-T", 350)
    assert "--alpha has no effect" in warnings_of(*exact, "--as", "uniquac", "--alpha", 0.3)
    told = warnings_of("export", "--to", "thermo", "-m", "lipid", "glycerol", "--as", "nrtl", "-T", 900, "--alpha", 0.3)
    assert "--as, -T, --alpha have no effect" in told and "T = 900 K, but lipid was fitted from" in told


def test_the_difference_says_what_it_leaves_out():
    told = invoke("export", "--to", "aspen", "ethanol", "water").stderr
    assert "above 1 %" in told and "orders of magnitude" in told


def test_the_model_is_not_overwritten(tmp_path):
    before = (file := pair_file(tmp_path)).read_text()
    told = run("export", "--to", "aspen", "-m", file, "ethanol", "water", "-o", file.name, cwd=tmp_path, code=1)
    assert "the model itself" in told and file.read_text() == before


def test_a_regression_keeps_mixed_what_its_source_barely_mixes(tmp_path):
    names, file = ("methyl oleate", "methanol", "glycerol"), tmp_path / "nrtl.yaml"
    warnings_of("export", "--to", "tieline", "-m", "lipid", "-T", 298, "-T", 333, *names, "-o", file)
    assert tieline.load_model(file).fit.surface == NO_FAULT
    mix, share = tieline.mixture(names[:2], file), np.linspace(0.02, 0.98, 49)
    assert set(mix.flash(np.column_stack([share, 1 - share]), 298.15).n_phases) == {1}


def test_a_regression_that_misses_the_tie_lines_warns_and_so_does_its_file(tmp_path):
    asked = "export", "--to", "tieline", "-m", "lipid", "triolein", "ethanol", "-o", (file := tmp_path / "m.yaml")
    assert "--as uniquac" in warnings_of(*asked, "--as", "nrtl")
    assert any("misses the tie lines" in doubt for doubt in tieline.mixture(["triolein", "ethanol"], file).doubts())
    assert "misses the tie lines" not in warnings_of(*asked) and tieline.load_model(file).family == "uniquac"


def test_it_gives_the_molar_mass_of_an_assumed_oil():
    told = invoke("export", "--to", "thermo", "-m", "unifac", "soybean oil", "ethanol").stderr
    assert f"typical profile ({tieline.material('soybean oil').molar_mass:.1f} g/mol)" in told


def test_a_compound_under_two_names_and_a_folder_for_a_file_are_refused(tmp_path):
    with pytest.raises(InputError, match="methanol and CH3OH are one compound"):
        invoke("export", "--to", "aspen", "methanol", "CH3OH", "water")
    with pytest.raises(InputError, match="is a folder"):
        invoke("export", "--to", "thermo", "methanol", "-o", tmp_path)
