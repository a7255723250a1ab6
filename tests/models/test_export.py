"""Each export is read back by thermo, in the convention that the other program documents."""

import csv
import io
import json

import numpy as np
import pytest
from thermo import NRTL, UNIQUAC
from thermo.unifac import UNIFAC, UNIFAC_subgroup

import tieline
from tests.models.test_every_model import NAMES, by_component
from tests.support import tieline as run
from tieline.models.export import binary_table, thermo_tables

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
    tau, alpha, sizes = np.zeros((3, 3)), np.zeros((3, 3)), np.zeros((2, 3))
    for row in rows:
        i, j = (names.index(row[f"component {label}"]) for label in (first, second))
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
    rows = binary_table(mix.model, mix.materials, program)
    assert peer_ln_gamma(rows, NAMES, program, family) == pytest.approx(mix.ln_gamma(X, T), abs=1e-9)


def test_a_group_model_is_regressed(tmp_path):
    names = ["methanol", "ethanol", "water"]
    told = run("export", "--to", "dwsim", "--as", "uniquac", "-T", 300, "-T", 340, *names, "-o", tmp_path / "t.csv")
    rows = list(csv.DictReader(io.StringIO((tmp_path / "t.csv").read_text())))
    assert "Regressed from dortmund" in told
    assert peer_ln_gamma(rows, names, "dwsim", "uniquac") == pytest.approx(
        tieline.mixture(names).ln_gamma(X, T), abs=0.02
    )


def test_a_regressed_file_has_seen_the_papers_of_its_source(tmp_path):
    run("export", "--to", "tieline", "-m", "lipid", "triolein", "ethanol", "-o", tmp_path / "pair.yaml")
    assert tieline.load_model(tmp_path / "pair.yaml").fit["dois"] == tieline.load_model("lipid").fit["dois"] != []
