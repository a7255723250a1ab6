"""The manual's examples run, its links lead somewhere, and its keys and columns are the code's."""

import os
import re
import shlex
import subprocess
import sys

import pytest
import yaml

from tests import reference
from tests.cli.test_questions import call
from tests.support import ROOT
from tieline.models.parameter_file import from_document
from tieline.pipeline.config import load_config

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@every_page
@pytest.mark.filterwarnings("ignore::tieline.OutOfRangeWarning")
def test_examples(page, tmp_path, monkeypatch):
    call("init", tmp_path)
    monkeypatch.chdir(tmp_path)
    names = {}
    for kind, code in re.findall(r"^```(\w+ \w+)\n(.*?)^```", page.read_text(), re.M | re.S):
        if kind == "python run":
            exec(code, names)
        elif kind == "yaml config":
            load_config(yaml.safe_load(code))
        elif kind == "yaml parameters":
            from_document(yaml.safe_load(code))
        elif all(line.startswith("tieline ") and not re.search("[<>|]", line) for line in code.splitlines()):
            assert kind == "sh run"
            for line in code.splitlines():
                call(*shlex.split(line, comments=True)[1:])
        else:
            path = f"{os.path.dirname(sys.executable)}{os.pathsep}{os.environ['PATH']}"  # noqa: PTH120
            subprocess.run(["bash", "-ec", code], check=True, env=os.environ | {"PATH": path})


def test_the_readme_gives_the_answers_of_its_commands():
    text = PAGES[0].read_text()
    flash, boil, extract = (call(*shlex.split(line)) for line in re.findall(r"^tieline (.*=.*)", text, re.M))

    def numbers(pattern, printed):
        return [float(one) for one in re.search(pattern, printed).groups()]

    methanol = numbers(r"methanol +\S+ +(\S+) +\S+ +(\S+) to (\S+)", flash)
    assert "| {:.0f} mass % ({:.0f} to {:.0f}) |".format(*(100 * one for one in methanol)) in text
    assert "| {:.0f} K ({:.0f} to {:.0f}) |".format(*numbers(r"at (\S+) K.*\n.*: (\S+) to (\S+) K", boil)) in text
    solvent = numbers(r"a kg of feed +(\S+) +(\S+) to (\S+)\nloss.*% +(\S+)", extract)
    assert "| {:.2g} kg a kg ({:.2g} to {:.2g}), and {:.2g} % of".format(*solvent) in text


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@every_page
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        file = page.parent / target if target else page
        assert file.exists() and (not anchor or anchor in anchors(file)), f"{target}#{anchor}"


def test_keys_and_columns_are_those_of_the_code():
    for page, text in reference.generated().items():
        assert page.read_text() == text, "run `make docs`"
        assert not re.findall(r".*\|  \|$", text, re.M), "these need a meaning"


def test_the_source_names_only_pages_that_exist():
    files = [*ROOT.glob("workflow/tieline/**/*.py"), *ROOT.glob("config/**/*.*")]
    named = {page for file in files for page in re.findall(r"docs/[\w-]+\.md", file.read_text())}
    assert named and not {page for page in named if not (ROOT / page).exists()}
