"""tieline analyse. The tables are invented, but for the corpus's."""

import re

import numpy as np
import openpyxl
import pytest

import tieline
from tests.support import CORPUS, ROOT, SHARED, invoke, needs_shared, read, write
from tieline.analysis import results
from tieline.analysis.fits import fit_paper
from tieline.analysis.reading import read_paper
from tieline.analysis.thermoml import thermoml
from tieline.fitting.covariance import covariance
from tieline.kinds.article import article_of
from tieline.kinds.base import kind_of_data
from tieline.kinds.lle.quality import verdicts
from tieline.kinds.lle.series import solvent_series
from tieline.kinds.lle.spec import LleQualitySettings, SystemFitSettings
from tieline.pipeline import check
from tieline.pipeline.config import load_config
from tieline.typesetting import Symbol, as_html, as_tex

pytestmark = pytest.mark.filterwarnings("ignore::tieline.TielineWarning")
CONFIG, ODD = load_config({}), "=oil <b> & 5% _a"


def tie_lines(oil):
    mix = tieline.mixture(["triolein", "oleic acid", "ethanol", "water"], "lipid")
    feeds = np.array([[0.5 - a, a, 0.5 * (1 - s), 0.5 * s] for s in (0.05, 0.12) for a in (0.02, 0.05, 0.08, 0.12)])
    w = mix.mass_fractions(mix.flash(mix.mole_fractions(feeds), 298.15).x[:, :2])
    heads = [f"w({name}) {phase}" for phase in ("feed", "I", "II") for name in (oil, *mix.names[1:])]
    rows = [",".join(f"{one:.4f}" for one in (298.15, *row)) for row in np.hstack([feeds, w[:, 1], w[:, 0]])]
    return "\n".join([",".join(["T/K", *heads]), *rows, "u(w) = 0.002"])


@pytest.fixture(scope="module")
def paper(tmp_path_factory):
    described = f"citation: invented\nmaterials:\n  '{ODD}': {{like: triolein, molar_mass: 885}}"
    files = {"paper.yaml": described, "a.csv": tie_lines("triolein"), "b.csv": tie_lines(ODD)}
    return write(tmp_path_factory.mktemp("paper"), files)


def articles_of(systems):
    return {kind: article_of(kind_of_data(kind, None, systems)) for kind in {one.kind for one in systems}}


def test_a_paper_of_two_quaternary_systems(paper, tmp_path, monkeypatch):
    drawn, draw = [], results.write_figures

    def draw_the_first(figures, models, svg, pdf):
        drawn.extend(figures)
        draw(figures, models, svg, pdf) if len(drawn) == 1 else svg.write_text("")

    monkeypatch.setattr(results, "write_figures", draw_the_first)
    invoke("analyse", paper, "-o", tmp_path)
    assert [figure.axes for figure in drawn].count(("w(ethanol + water)", "w(oleic acid)")) == 4
    assert "UNIQUAC" in min(tmp_path.glob("figures/*.svg")).read_text() and len([*tmp_path.glob("figures/*.pdf")]) == 1
    model = tieline.load_model(tmp_path / "parameters/uniquac.yaml")
    assert len(model.document["pairs"]) == 2 * 9
    pages = {page["A1"].value: page for page in openpyxl.load_workbook(tmp_path / "tables.xlsx")}
    heads, *rows = next(page for title, page in pages.items() if "triolein (1)" in title).iter_rows(
        3, 11, values_only=True
    )
    typed = np.loadtxt(paper / "a.csv", delimiter=",", skiprows=1, max_rows=8)
    assert np.array(rows)[:, 2:14].tolist() == typed[:, [1, 2, 3, 4, 9, 10, 11, 12, 5, 6, 7, 8]].tolist()
    assert np.array(rows)[:, heads.index("K2")] == pytest.approx(typed[:, 6] / typed[:, 10])
    heads, first, *_ = pages["Deviations of the models from the data"].iter_rows(3, values_only=True)
    assert first[heads.index("UNIQUAC")] < 0.5 < first[heads.index("UNIFAC")] and "consensus" in heads
    assert {cell.data_type for row in pages["Components"] for cell in row if cell.value == ODD} == {"s"}
    assert "&lt;b&gt;" in (page := (tmp_path / "report.html").read_text()) and "oil <b>" not in page
    assert not re.search(r"(?<!\\)[%_]", (tmp_path / "tables.tex").read_text())
    back = {one.name: one for one in check.read(tmp_path / "thermoml.xml", CONFIG)[0]}
    for system in read(paper)[0]:
        assert back[system.name].x_II == pytest.approx(system.x_II) and set(back[system.name].uncertainty) == {0.002}


def test_four_components_are_tested_at_each_solvent_composition(paper):
    system = read(paper)[0][0]
    assert [one.share for one in solvent_series(system)] == pytest.approx([0.05, 0.12], abs=1e-3)
    assert [one.verdict for one in verdicts(system, LleQualitySettings()) if one.test == "hand"] == ["pass"] * 2


@pytest.mark.parametrize("kind", ["lle", "vle", "sle", "binodal"])
def test_thermoml_is_read_back_and_follows_the_schema(kind, tmp_path):
    given = read_paper(ROOT / f"tests/kinds/{kind}/example.csv", CONFIG)[0]
    (file := tmp_path / "points.xml").write_text(thermoml(given, articles_of([given[0].system]))[0])
    (back,), rejected = read(file)
    assert (back.kind, back.materials, rejected) == (kind, given[0].system.materials, [])
    for name in "T_K", "P_Pa", "x_I", "x_II", "value":
        assert getattr(back, name) == pytest.approx(getattr(given[0].system, name), nan_ok=True)
    if (schema := CORPUS / "thermoml-xml-more/ThermoML.xsd").exists():
        import xmlschema

        xmlschema.validate(file, schema)


def test_standard_errors_match_the_scatter_of_repeated_measurements(tmp_path):
    from dataclasses import replace

    from tieline.analysis.fits import _fit_group
    from tieline.models.parameter_file import from_document

    pairs = [{"i": "ethanol", "j": "water", "a": 600.0}, {"i": "water", "j": "ethanol", "a": 70.0}]
    mix, x = (
        tieline.mixture(["ethanol", "water"], from_document({"family": "wilson", "pairs": pairs})),
        np.linspace(0.03, 0.97, 40),
    )
    rows = (f"340,{P},{a},{1 - a}" for P, a in zip(mix.bubble_pressure(np.c_[x, 1 - x], 340.0)[0], x, strict=True))
    (exact,), _ = read(write(tmp_path, {"a.csv": "\n".join(["T/K,P/Pa,x(ethanol),x(water)", *rows])}) / "a.csv")
    found, stated = [], []
    for noise in np.random.default_rng(0).normal(1, 0.003, (25, len(x))):
        systems = [replace(exact, P_Pa=exact.P_Pa * noise)]
        evaluation = _fit_group("wilson", systems, articles_of(systems), SystemFitSettings(), 0).stages[0].evaluation
        found.append(evaluation.theta)
        stated.append(np.sqrt(covariance(evaluation).matrix.diagonal()))
    assert np.mean(stated, axis=0) == pytest.approx(np.std(found, axis=0, ddof=1), rel=0.35)


def test_wilson_is_fitted_only_where_nothing_splits():
    for kind, families in ("sle", ["nrtl", "uniquac", "wilson"]), ("lle", ["nrtl", "uniquac"]):
        articles = articles_of(read(ROOT / f"tests/kinds/{kind}/example.csv")[0])
        assert [one.model.family for one in fit_paper(articles, SystemFitSettings(), 0)[0]] == families


def test_it_refuses_a_faulty_table_and_the_papers_own_folder(paper, tmp_path):
    faulty = write(tmp_path / "faulty", {"a.csv": tie_lines("triolein").replace("298.15", "25", 1)})
    for source, into in (faulty / "a.csv", tmp_path / "out"), (paper, paper / "out"):
        with pytest.raises(tieline.InputError):
            invoke("analyse", source, "-o", into)
        assert not into.exists()


def test_only_our_own_text_has_markup():
    assert (as_html(Symbol("*w*_{1}")), as_html("*w*_{1}")) == ("<i>w</i><sub>1</sub>", "*w*_{1}")
    assert (as_tex(Symbol("*γ*_{1}")), as_tex("a_{1}")) == (r"\textit{$\gamma$}\textsubscript{1}", r"a\_\{1\}")


@needs_shared
@pytest.mark.parametrize("model", ["wilson", SHARED / "cases/wilson-fit/wilson.yaml"])
def test_wilson_by_name_and_from_a_file(model, tmp_path):
    invoke("fit", SHARED / "cases/wilson-fit/data", "-m", model, "-o", tmp_path)
    (system,), (file,) = read(SHARED / "cases/wilson-fit/data")[0], tmp_path.rglob("*.yaml")
    pressure_pa = tieline.mixture(system.names, file).bubble_pressure(system.x_I, system.T_K)[0]
    assert np.abs(pressure_pa / system.P_Pa - 1).mean() < 0.0035
    assert all("False" not in one.read_text() for one in tmp_path.glob("*.variables.csv"))
