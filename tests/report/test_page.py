"""The report in a real browser, from disk."""

import re
import shutil
from contextlib import chdir

import pytest
from playwright.sync_api import Error, expect, sync_playwright

import tieline
from tests.pipeline.in_process import run
from tests.support import ROOT, invoke, read, write

NAME = "<script>window.hacked=1</script><img src=x onerror=window.hacked=1>"
# Invented.
PAPER = f"""
citation: "=1+1 {NAME}"
materials:
  "{NAME}": {{like: triolein, molar_mass: 870}}
  "=1+1": {{compound: oleic acid}}
"""
TABLE = f"T/K,w({NAME}) I,w(=1+1) I,w(ethanol) I,w({NAME}) II,w(=1+1) II,w(ethanol) II\n" + "".join(
    f"298.15,,{a},{0.13 + a},{0.04 + a / 2},{1.2 * a},\n" for a in (0.02, 0.05, 0.08)
)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        try:
            found = playwright.chromium.launch(
                executable_path=shutil.which("chromium") or shutil.which("chromium-browser")
            )
        except Error:
            pytest.skip("needs Chromium: install your system's package, or run `playwright install chromium`")
        yield found


def boiling(shift_k):
    rows = zip((0.017, 0.1, 0.3, 0.6, 0.9), (368.4 + shift_k, 359.5, 354.6, 352.2, 351.3), strict=True)
    return "T/K,P/kPa,x(ethanol),x(water)\n" + "".join(f"{T},101.3,{x},\n" for x, T in rows)


FILES = {
    "raw_data/=1+1<b>/paper.yaml": PAPER,
    "raw_data/=1+1<b>/t.csv": TABLE,
    "raw_data/cool/t.csv": boiling(0),
    "raw_data/cool/paper.yaml": "doi: 10.5555/Cool",
    "raw_data/warm/t.csv": boiling(4.3).replace("x(ethanol),x(water)", "x(ethyl alcohol),x(H2O)"),
    "raw_data/third/t.csv": "T/K,x(water),x(ethanol),HE/(J/mol)\n298,0.5,,-400\n323,0.5,,-120\n",
    "raw_data/sloppy/t.csv": "T/K,x(benzene),x(toluene),HE/(J/mol)\n298,0.5,0.51,60\n",
    "raw_data/dense/t.csv": "T/K,P/MPa,x(methyl oleate),rho/(kg/m3)\n"
    + "".join(f"{T},{P},1,{1090 - 0.73 * T + 0.6 * P:.1f}\n" for P in (0.1, 20, 40) for T in range(290, 360, 10)),
}
REJECTED = "T/K,P/kPa,x(ethanol),x(water)\n" + "350,101,0.5,0.7\n" * 450


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    for name in ("batista1999a", "sorensen1979", "chen2001"):
        shutil.copytree(ROOT / "raw_data" / name, folder / "raw_data" / name)
    write(folder, FILES)
    config = {
        "sources": "raw_data",
        "topics": ["lle", "vle", "excess_enthalpy", "properties"],
        "consensus": {"enabled": False},
    }
    config["lle"] = {"models": ["asog", "lipid", "consensus"], "per_system": {"models": []}}
    config["lle"]["refit"] = {"models": ["asog"], "categories": ["acids"]}
    config["vle"] = {"models": ["consensus", "unifac"], "refit": {"models": []}, "joint": {"models": []}}
    config |= {"excess_enthalpy": {"models": ["consensus"]}, "properties": {"refit": {"models": []}, "search": False}}
    with chdir(folder):
        run(config)
        write(folder, {"raw_data/bad/<i>.csv": REJECTED})
        run(config)
    return folder


@pytest.fixture(scope="module")
def report(browser, workspace):
    return (workspace / "results/report/index.html").as_uri()


@pytest.fixture
def page(browser, report):
    page, problems = browser.new_page(viewport={"width": 1280, "height": 800}), []
    page.on("console", lambda message: message.type == "error" and problems.append(message.text))
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on(
        "request", lambda request: request.url.startswith(("file:", "data:", "blob:")) or problems.append(request.url)
    )
    page.goto(report)
    yield page
    assert page.evaluate("window.hacked") is None
    page.close()
    assert problems == []


def search(page, text):
    page.get_by_role("link", name="Overview").click()
    page.locator("#start input").fill(text)
    page.keyboard.press("Enter")
    return page.locator("#found")


def open_first(page, text, table):
    search(page, text)
    page.locator(f"#page-search #{table} tbody a").first.click()
    page.wait_for_selector(".page:not([hidden]) .js-plotly-plot .main-svg")


def test_the_first_screen_has_the_search_the_answers_and_no_advice_from_two_papers(page):
    for one in ("#start input", ".answer >> nth=2", ".bars >> nth=0"):
        expect(page.locator(one)).to_be_in_viewport()
    expect(page.locator(".answer code")).to_have_count(0)
    expect(page.locator("#next tbody")).to_contain_text("ethanol + triolein")


@pytest.mark.parametrize(
    ("terms", "n_found", "n_exact"),
    [
        ("ethanol + water", 3, 3),
        ("ethanol, water", 3, 3),
        ("64-17-5", 5, 0),
        ("trichloromethane", 1, 0),
        ("n-hexane", 1, 0),
        ("oleic acid + ethyl alcohol", 2, 0),
        ("doi:10.5555/cool", 1, 0),
        ("methanol", 0, 0),
    ],
)
def test_the_page_and_python_find_the_same(page, workspace, terms, n_found, n_exact):
    found = tieline.search(terms, directory=workspace)
    assert (len(found), found["exact"].sum()) == (n_found, n_exact)
    expect(search(page, terms)).to_have_text(re.compile(f"^{n_found} of"))
    if "+" in terms:
        page.get_by_label("with nothing else").check()
        expect(page.locator("#found")).to_have_text(re.compile(f"^{n_exact} of"))


def test_the_command_searches(workspace):
    assert (
        len(
            invoke(
                "search", "water", "ethanol", "--exact", "--kind", "vle", "--csv", "-d", workspace
            ).output.splitlines()
        )
        == 3
    )
    with pytest.raises(tieline.UnknownCompound, match="ethanol"):
        invoke("search", "ethanool", "-d", workspace)


def test_a_mixture_shows_all_papers_with_the_interval_and_who_disagrees(page):
    open_first(page, "water + ethanol", "mixtures")
    expect(page.locator("#page-mixture h2")).to_have_text(["Vapour-liquid", "Excess enthalpy"])
    for text in ("10.5555/cool", "warm", "consensus: 90 % interval"):
        expect(page.locator("#page-mixture .legend").first).to_contain_text(text)
    expect(page.locator("#vle-papers")).to_contain_text("372.7 K")
    page.locator(".doubt a").first.click()
    expect(page.locator("#page-paper h1")).to_have_text("cool")


def test_a_link_gives_the_same_models_curve_and_size(page, report):
    open_first(page, "batista ethanol", "systems")
    expect(page.get_by_role("link", name="doi:10.1021/je9900169")).to_be_visible()
    page.locator("#page-system input:not(:checked)").first.check()
    page.get_by_role("button", name="Enlarge").first.click()
    legend = page.locator("#page-system .legend").first.inner_text()
    page.reload()
    expect(page.locator("#page-system input[type=checkbox]:checked")).to_have_count(2)
    expect(page.locator("#page-system .large .legend")).to_have_text(legend, use_inner_text=True)
    assert page.locator(".large .main-svg").first.bounding_box()["width"] > 1100
    page.goto(report + "#models")
    page.locator("#page-models").get_by_role("button", name="Density").click()
    page.reload()
    expect(page.locator("#page-models [data-kind=density]")).to_be_visible()


def test_each_curve_has_its_label_and_colour_and_can_be_picked(page):
    open_first(page, "methyl oleate", "systems")
    measured = "document.querySelector('#page-system .plot').data.filter(one => one.mode == 'markers')"
    assert len(set(page.evaluate(f"{measured}.map(one => one.marker.color)"))) == 3
    page.locator("#page-system .legend").first.get_by_role("button", name="20 MPa").click()
    assert page.evaluate(f"{measured}.map(one => one.name)") == ["measured, 20 MPa"]


def test_a_models_curve_reaches_both_pure_ends(page):
    open_first(page, "10.5555/cool", "systems")
    x, T = page.evaluate("(({x, y}) => [x, y])(document.querySelector('#page-system .plot').data[0])")
    assert (x[0], x[-2]) == (0, 1) and (T[0], T[-2]) == pytest.approx((373.15, 351.45), abs=0.1)


def test_every_rejected_row_is_listed_sorts_by_number_and_is_a_change(page, report):
    page.goto(report + "#run")
    expect(page.locator("#papers-that-changed tbody")).to_contain_text("wholly rejected")
    page.locator("#papers-that-changed tbody a").click()
    expect(page.locator("#rejected .foot")).to_contain_text("of 450 rows")
    for _ in range(2):
        page.locator("#rejected th button").nth(1).click()
    expect(page.locator("#rejected td:nth-child(2)").first).to_have_text("451")
    page.goto(report + "#quality")
    page.locator("#faults input").fill("bad 451")
    expect(page.locator("#faults tbody tr")).to_have_count(1)


def test_a_count_leads_to_as_many_systems(page):
    one = page.get_by_role("link", name="systems fail a quality test")
    count = one.locator("b").inner_text()
    one.click()
    expect(page.locator("#found")).to_have_text(re.compile(f"^{count} of"))


def test_back_returns_to_the_same_place(page, report):
    page.set_viewport_size({"width": 1280, "height": 400})
    page.goto(report + "#search")
    (last := page.locator("#page-search #systems tbody tr").last.locator("a").first).scroll_into_view_if_needed()
    place = page.evaluate("scrollY")
    last.click()
    expect(page.locator("#page-system h1")).to_be_visible()
    page.go_back()
    page.wait_for_function(f"{place} > 0 && scrollY == {place}")


def test_a_refit_can_be_downloaded(page, report, workspace):
    page.goto(report + "#refits")
    with page.expect_download() as download:
        page.get_by_role("link", name="acids/asog-refit.yaml").first.click()
    assert download.value.path().read_bytes() == (workspace / "results/parameters/acids/asog-refit.yaml").read_bytes()


def test_users_text_stays_text_and_the_download_reads_back(page, tmp_path):
    open_first(page, "hacked", "mixtures")
    expect(page.locator("#page-mixture h1")).to_contain_text(NAME)
    page.locator("#page-mixture .legend a").first.click()
    expect(page.locator("#page-paper")).to_contain_text(f"=1+1 {NAME}")
    page.locator("#page-paper #systems tbody a").first.click()
    expect(page.locator("#page-system h1")).to_contain_text(NAME)
    with page.expect_download() as download:
        page.get_by_role("link", name="Download as CSV").click()
    write(tmp_path, {"paper/paper.yaml": PAPER})
    download.value.save_as(tmp_path / "paper/t.csv")
    (system,), rejected = read(tmp_path / "paper")
    assert (system.names[:2], rejected) == ([NAME, "=1+1"], [])
    assert system.w_I[:, 1] == pytest.approx([0.02, 0.05, 0.08])


def test_no_number_lies_beyond_the_edge_of_a_phone(page, report):
    beyond = (
        "[...document.querySelectorAll('.n, .heat td')].filter(one => one.getBoundingClientRect().right > 380).length"
    )
    page.set_viewport_size({"width": 380, "height": 700})
    for name in ("overview", "models", "refits", "quality", "groups", "run", "search", "mixtures", "systems"):
        if name in ("mixtures", "systems"):
            open_first(page, "sulfolane", name)
        else:
            page.goto(f"{report}#{name}")
            expect(page.locator(f"#page-{name} table:visible").first).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") <= 380 and not page.evaluate(beyond), name
