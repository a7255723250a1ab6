"""The report in a real browser, from disk."""

import shutil

import pytest
from playwright.sync_api import Error, expect, sync_playwright

from tests.support import ROOT, read, tieline, write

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


@pytest.fixture(scope="module")
def report(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    for name in ("batista1999a", "sorensen1979", "chen2001"):
        shutil.copytree(ROOT / "raw_data" / name, folder / "raw_data" / name)
    config = "sources: raw_data\ntopics: lle\nshards: 1\n"
    config += "lle: {models: [asog, lipid], per_system: {models: []}, refit: {models: [asog], categories: [acids]}}"
    write(folder, {"config/config.yaml": config, "raw_data/=1+1<b>/paper.yaml": PAPER, "raw_data/=1+1<b>/t.csv": TABLE})
    write(folder, {"raw_data/bad/<i>.csv": TABLE})
    tieline("run", "-d", folder)
    return (folder / "results/report/index.html").as_uri()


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


def open_system(page, text):
    page.get_by_role("link", name="Systems", exact=True).click()
    page.get_by_role("searchbox").fill(text)
    expect(page.locator("#found")).to_contain_text("1 of")
    page.locator("#matches tbody a").click()
    page.wait_for_selector("#page-system .js-plotly-plot .main-svg")


def test_the_first_screen_answers_four_questions(page):
    for question in (
        "What is in the database?",
        "What is wrong with it?",
        "Which model should I use?",
        "Did the refit help",
    ):
        expect(page.get_by_role("heading", name=question)).to_be_in_viewport()


def test_search_open_a_system_and_switch_a_model(page, report):
    open_system(page, "batista ethanol")
    legend = page.locator("#page-system .legend").first
    expect(page.get_by_role("link", name="doi:10.1021/je9900169")).to_be_visible()
    switch = page.locator("#page-system input[value=lipid]")
    expect(legend).not_to_contain_text("lipid")
    switch.focus()
    page.keyboard.press("ParameterSpace")
    expect(legend).to_contain_text("lipid")
    link = page.url
    page.goto("about:blank")
    page.goto(link)
    expect(page.locator("#page-system h1")).to_have_text("triolein + ethanol + oleic acid")


def test_filters_and_sorting(page, report):
    page.goto(report + "#systems?category=binaries")
    expect(page.locator("#found")).to_contain_text("3 of")
    for _ in range(2):
        page.locator("#matches").get_by_role("button", name="points").click()
    counts = [int(text) for text in page.locator("#matches td:nth-child(5)").all_inner_texts()]
    assert counts == sorted(counts, reverse=True) and len(set(counts)) > 1


def test_users_text_stays_text_and_the_download_reads_back(page, tmp_path):
    open_system(page, "hacked")
    expect(page.locator("#page-system h1")).to_contain_text(NAME)
    with page.expect_download() as download:
        page.get_by_role("link", name="Download as CSV").click()
    write(tmp_path, {"paper/paper.yaml": PAPER})
    download.value.save_as(tmp_path / "paper/t.csv")
    (system,), rejected = read(tmp_path / "paper")
    assert (system.names[:2], rejected) == ([NAME, "=1+1"], [])
    assert system.w_I[:, 1] == pytest.approx([0.02, 0.05, 0.08])


def test_every_page_fits_a_narrow_window(page, report):
    page.set_viewport_size({"width": 380, "height": 700})
    for name in ("overview", "models", "refits", "quality", "groups", "run", "systems"):
        page.goto(f"{report}#{name}")
        expect(page.locator(f"#page-{name}")).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") <= 380, name
    open_system(page, "sulfolane")
    assert page.evaluate("document.documentElement.scrollWidth") <= 380


def test_search_finds_a_fatty_compound_by_its_trivial_name(page, report):
    page.goto(report + "#systems?text=oleic+hacked")
    expect(page.locator("#found")).to_contain_text("1 of")
