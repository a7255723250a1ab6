"""F-SAC and A-UNIFAC against their authors' programs, and against thermodynamics."""

import csv
import shutil
from dataclasses import replace

import numpy as np
import pytest

import tieline
from tests.flash_systems import SYSTEMS, random_feeds
from tests.oracle import faults
from tests.support import CORPUS, needs_shared, write
from tieline.models import segments, solution_of_groups
from tieline.models.batch import Batch
from tieline.models.parameter_file import from_document, to_document

pytestmark = pytest.mark.filterwarnings("ignore::tieline.OutOfRangeWarning")

# ln gamma with the thesis's Table 31, and from the authors' program with their files
FSAC = [
    ("ethanol,water", (0.25, 0.75), 350, (0.66012, 0.13563), (0.66031, 0.13567)),
    ("ethanol,water", (0, 1), 298.15, (1.64956, 0), (1.65008, 0)),
    ("ethanol,water", (1, 0), 298.15, (0, 0.90546), (0, 0.90562)),
    ("methanol,water", (0.5, 0.5), 333.15, (0.09937, 0.19477), (0.09939, 0.19463)),
    ("ethanol,hexane", (0.5, 0.5), 318.15, (0.53518, 0.65145), (0.53528, 0.65173)),
    ("3-methyl-1-butanol,ethanol,water", (1, 2, 5), 360, (1.08727, 0.19723, 0.39684), (1.08745, 0.19734, 0.39692)),
]
# ln gamma and its association part, which agree with A. E. Andreatta's Fortran routine
OLD, NEW = "a-unifac", "a-unifac-rosado2008"
A_UNIFAC = [
    ("ethanol,hexane", (3, 7), 308.15, OLD, (1.00320, 0.28668), (0.73302, 0.25820)),
    ("ethanol,hexane", (3, 7), 308.15, NEW, (0.84298, 0.26915), (0.73302, 0.25820)),
    ("ethanol,water", (1, 3), 350, OLD, (0.59050, 0.14559), (0.24737, 0.05635)),
    ("ethanol,water", (1, 3), 350, NEW, (0.49486, 0.16698), (0.32132, 0.06740)),
    ("water,ethanol,benzene", (1, 4, 5), 303.15, OLD, (2.15855, 0.29146, 0.62343), (0.75272, 0.09457, 0.32562)),
    ("water,ethanol,toluene", (1, 4, 5), 298.15, NEW, (1.70536, 0.28162, 0.57657), (0.89821, 0.28396, 0.52135)),
    (
        "water,ethanol,methyl octanoate",
        (1, 4, 5),
        313.15,
        OLD,
        (1.88998, 0.35507, 0.35661),
        (1.02969, 0.26955, 0.31846),
    ),
]
MIXTURES = [
    ("f-sac", ["water", "ethanol", "hexane", "methanol", "glycerol"]),
    ("f-sac", ["hexane", "decane"]),
    ("f-sac-polyols", ["water", "ethanol", "glycerol"]),
    ("f-sac-furans", ["water", "ethanol", "furfural"]),
    (OLD, ["water", "ethanol", "benzene", "methyl octanoate", "hexane"]),
    (OLD, ["benzene", "hexane"]),
    (NEW, ["water", "1-butanol", "toluene", "ethyl acetate"]),
    ("a-unifac-extended", ["triolein", "glycerol", "ethanol"]),
]


@pytest.fixture
def authors(tmp_path):
    return write(tmp_path, {"full.yaml": f"family: f-sac\nfolder: {CORPUS / 'fsac'}\n"}) / "full.yaml"


@pytest.mark.parametrize(("names", "x", "T", "printed", "_"), FSAC)
def test_fsac_with_the_printed_values(names, x, T, printed, _):
    assert tieline.mixture(names.split(","), "f-sac").ln_gamma(x, T) == pytest.approx(printed, abs=2e-5)


@needs_shared
def test_fsac_with_the_authors_files(authors):
    for names, x, T, _, reference in FSAC:
        assert tieline.mixture(names.split(","), authors).ln_gamma(x, T) == pytest.approx(reference, abs=7e-5)
    assert tieline.mixture(["ethyl oleate", "ethanol"], authors).groups[0]["CH2COOCH2"] == 1
    with pytest.raises(tieline.NotCovered, match="CH3COOCH3/CH3OH"):
        tieline.mixture(["methyl oleate", "methanol"], authors)


@needs_shared
def test_our_fsac_splits_are_the_authors(authors):
    def rows(name):
        return [row for row in csv.reader((CORPUS / "fsac" / f"FSAC1-{name}.csv").read_text().splitlines()) if row][1:]

    name_of, model, same, different = {row[3]: row[2] for row in rows("subgroups")}, tieline.load_model(authors), 0, []
    for row in rows("comps"):
        split = [cell for cell in row[7:] if cell.strip()]
        if split and set(split[::2]) <= set(name_of):
            try:
                ours = model.groups(tieline.material(row[2] or row[1]))
            except tieline.TielineError:
                continue
            theirs = {}
            for group, count in zip(split[::2], split[1::2], strict=True):
                theirs[name_of[group]] = theirs.get(name_of[group], 0) + float(count)
            same += ours == theirs
            different += [(row[1], ours, theirs)] * (ours != theirs)
    assert same >= 170 and len(different) <= 6, different


@needs_shared
def test_a_fault_in_the_authors_files_is_located(tmp_path):
    shutil.copytree(CORPUS / "fsac", tmp_path / "pars", copy_function=shutil.copyfile)
    (tmp_path / "pars").chmod(0o755)
    path = tmp_path / "pars" / "FSAC1-subgroups.csv"
    path.write_text(path.read_text().replace("24.54", "24.5x"))
    with pytest.raises(tieline.InputError, match=r"subgroups.csv, row 3: Rk must be a number"):
        from_document({"family": "f-sac", "folder": str(path.parent)})


def test_the_sign_of_the_bond_energy_as_printed_is_wrong():
    model = tieline.load_model("f-sac")
    flipped = model.with_values({key: -value for key, value in model.values.items() if key[0].startswith("E_")})
    assert tieline.mixture(["ethanol", "water"], flipped).ln_gamma([1, 3], 350) == pytest.approx(
        [-0.731, -0.212], abs=1e-3
    )


def test_fsac_combinatorial_part():
    model = tieline.load_model("f-sac")
    inert = model.with_values({key: 0.0 for key in model.values if key[0] in ("E_HB", "E_self", "sigma_plus")})
    ln_gamma = tieline.mixture(["ethanol", "water"], inert).ln_gamma([1, 3], 350)
    assert ln_gamma == pytest.approx([-0.14060, -0.02550], abs=2e-5)
    assert pytest.approx(3.596809) == segments.CONTACT_AREA


@pytest.mark.parametrize(("names", "x", "T", "model", "whole", "part"), A_UNIFAC)
def test_a_unifac(names, x, T, model, whole, part):
    mix = tieline.mixture(names.split(","), model)
    assert mix.ln_gamma(x, T) == pytest.approx(whole, abs=1e-5)
    batch = Batch.single(replace(mix.binding, kernel=solution_of_groups.KERNEL), np.array([T]))
    unifac = batch.ln_gamma(mix.fractions([x]))[0]
    assert mix.ln_gamma(x, T) - unifac == pytest.approx(part, abs=1e-5)


@pytest.mark.parametrize(
    ("model", "ethanol", "hexane", "in_benzene", "in_water", "acetate", "critical_k"),
    [(OLD, 59.60, 10.09, 3.94e-3, 4.13e-4, 0.065, 387.7), (NEW, 46.15, 6.525, 3.98e-3, 4.05e-4, 0.053, 299.4)],
)
def test_a_unifac_dilution_and_solubility(model, ethanol, hexane, in_benzene, in_water, acetate, critical_k):
    gamma = np.exp(tieline.mixture(["ethanol", "hexane"], model).ln_gamma([[0, 1], [1, 0]], 298.15))
    assert np.diag(gamma) == pytest.approx([ethanol, hexane], rel=5e-4)
    x = tieline.mixture(["water", "benzene"], model).flash([1, 1], 298.15).x
    assert (x[1, 0], x[0, 1]) == pytest.approx((in_benzene, in_water), rel=2e-3)
    x = tieline.mixture(["water", "methyl acetate"], model).flash([4, 1], 293.15).x
    assert x[0, 1] == pytest.approx(acetate, abs=6e-4)
    mix, z = tieline.mixture(["ethanol", "dodecane"], model), np.linspace([0.4, 0.6], [0.95, 0.05], 200)
    assert [mix.flash(z, critical_k + step).n_phases.max() for step in (-0.2, 0.2)] == [2, 1]


def test_only_the_refit_keeps_ethanol_and_isooctane_mixed():
    names = ["ethanol", "isooctane"]
    assert tieline.mixture(names, OLD).flash([1, 1], 298.15).x[:2, 0] == pytest.approx([0.811, 0.237], abs=1e-3)
    assert tieline.mixture(names, NEW).flash([1, 1], 298.15).status == "one_phase"
    x = tieline.mixture(["water", *names], NEW).flash([0.35, 0.25, 0.40], 298.15).x[:2]
    assert x.ravel() == pytest.approx([0.60187, 0.39190, 0.00623, 0.01160, 0.05936, 0.92904], abs=2e-5)


@pytest.mark.parametrize(
    ("model", "names", "named"),
    [
        ("f-sac", ["ethyl acetate", "water"], "CH3COOCH2"),
        ("f-sac", ["isooctane", "water"], "'C'"),
        ("f-sac-polyols", ["glycerol", "methanol"], "CH2OHs/CH3OH"),
        (OLD, ["methanol", "water"], "methanol"),
        (OLD, ["toluene", "water"], "ACCH2/H2O"),
        (OLD, ["glycerol", "water"], r"extensions: \[glycerol\]"),
        (NEW, ["methyl oleate", "ethanol"], r"extensions: \[C=C\]"),
        ("a-unifac-extended", ["oleic acid", "ethanol"], "oleic acid"),
    ],
)
def test_what_is_missing_is_named(model, names, named):
    with pytest.raises(tieline.NotCovered, match=named):
        tieline.mixture(names, model)


def test_doubtful_parameters_warn():
    with pytest.warns(tieline.OutOfRangeWarning, match="OH/COO bond .* misprinted"):
        tieline.mixture(["ethanol", "ethyl acetate"], NEW)
    with pytest.warns(tieline.OutOfRangeWarning, match="extrapolation"):
        assert tieline.mixture(["glycerol", "water"], "a-unifac-extended").groups[0] == {"CH": 1, "CH2": 2, "OH": 3}


@pytest.mark.parametrize(("model", "names"), MIXTURES)
def test_derivatives_and_limits(model, names):
    mix, rng, n = tieline.mixture(names, model), np.random.default_rng(1), len(names)
    x, T = rng.dirichlet(np.full(n, 3.0), 30), rng.uniform(250, 500, 30)
    jacobian = mix.ln_gamma_jacobian(x, T)
    for j, step in enumerate(1e-6 * np.eye(n)):
        numeric = (mix.ln_gamma(x + step, T) - mix.ln_gamma(x - step, T)) / 2e-6
        assert jacobian[:, :, j] == pytest.approx(numeric, abs=2e-6, rel=1e-6)
    assert np.abs(np.einsum("mi,mij->mj", x, jacobian)).max() < 1e-9  # Gibbs-Duhem
    assert np.abs(np.diag(mix.ln_gamma(np.eye(n), 300.0))).max() < 1e-10
    fewer = tieline.mixture(names[1:], model).ln_gamma(x[:, 1:], T)
    for trace in (0.0, 1e-30):
        x[:, 0] = trace
        assert mix.ln_gamma(x, T)[:, 1:] == pytest.approx(fewer, abs=1e-10)
        assert np.isfinite(mix.ln_gamma_jacobian(x, T)).all()
    wide = random_feeds(rng, 600, n)
    assert np.isfinite(mix.ln_gamma(wide, rng.uniform(150, 900, 600))).all()


@pytest.mark.parametrize("model", ["f-sac", OLD, NEW, "a-unifac-extended"])
def test_flashes_pass_the_oracle(model):
    rng, judged = np.random.default_rng(2), 0
    for names, T in SYSTEMS:
        try:
            mix = tieline.mixture(names, model)
        except tieline.NotCovered:
            continue
        z = random_feeds(rng, 30)
        split, judged = mix.flash(z, T), judged + 1
        assert not any(faults(lambda x, mix=mix, T=T: mix.ln_gamma(x, T), z, split.x, split.amount)), names
    assert judged >= 2


@pytest.mark.parametrize(("model", "names"), [MIXTURES[3], MIXTURES[6]])
def test_every_variable_survives_its_parameter_file(model, names):
    mix = tieline.mixture(names, model)
    changed = {key: 1.01 * mix.model.value(key) for key, _, _ in mix.binding.slots}
    read_back = from_document(to_document(mix.model, changed, "moved", {}))
    x = np.ones(len(names))
    expected = tieline.mixture(names, mix.model.with_values(changed)).ln_gamma(x, 351.0)
    assert tieline.mixture(names, read_back).ln_gamma(x, 351.0) == pytest.approx(expected, abs=1e-12)
    assert np.abs(expected - mix.ln_gamma(x, 351.0)).max() > 1e-3


@pytest.mark.parametrize(("base", "like", "smarts"), [("f-sac", "CHOH", "[CX4H1][OH]"), (OLD, "OH", "[OH;$(O[CH1])]")])
def test_a_new_group_starts_as_the_one_that_it_is_like(base, like, smarts):
    model = from_document({"base": base, "groups": [{"name": "new", "like": like, "main": "new", "smarts": smarts}]})
    names = ["2-butanol", "ethanol", "water"]
    assert "new" in tieline.mixture(names, model).groups[0]
    ours, theirs = (tieline.mixture(names, one).ln_gamma([1, 2, 3], 330.0) for one in (model, base))
    assert ours == pytest.approx(theirs, abs=1e-10)
