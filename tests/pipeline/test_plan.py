"""A job's settings change with all that its result depends on. All data here are invented."""

import json
import re
import shutil
from fnmatch import fnmatch
from types import SimpleNamespace

import pytest

from tests.support import write
from tieline.files import PACKAGE
from tieline.pipeline import plan as planning
from tieline.pipeline.manifest import manifest
from tieline.pipeline.plan import Plan

TABLE = "T/K,w(water) I,w(1-butanol) I,w(water) II,w(1-butanol) II\n298.15,0.93,,0.2,\n"


@pytest.fixture(autouse=True)
def one_paper(in_own_folder, tmp_path):
    write(tmp_path, {"papers/smith/t.csv": TABLE})


@pytest.mark.parametrize("model", ["authors", "mine.yaml"])
def test_an_edit_in_an_fsac_folder_counts_whoever_names_the_folder(tmp_path, model):
    write(tmp_path, {"mine.yaml": "family: f-sac\nfolder: authors", "authors/FSAC1-wHB.csv": "one"})
    config = {"sources": "papers", "vle": {"models": [model]}}

    def settings():
        return {Plan(config).compute(None), Plan(config).manifest(None)}

    before = settings()
    assert settings() == before
    write(tmp_path, {"authors/FSAC1-wHB.csv": "two"})
    assert settings().isdisjoint(before)
    manifest([], tmp_path / "manifest.json", Plan(config).values)
    assert "authors/FSAC1-wHB.csv" in json.loads((tmp_path / "manifest.json").read_text())["inputs"]


@pytest.mark.parametrize("text", ["folder: [", "folder: absent", 'folder: "a\\0b"', "- folder"])
def test_a_faulty_parameter_file_is_left_to_the_job_that_loads_it(tmp_path, text):
    write(tmp_path, {"mine.yaml": text})
    assert [path.name for path in planning.named_files({"models": ["mine.yaml"]})] == ["mine.yaml"]


@pytest.mark.parametrize(("sources", "n_changed"), [(["papers", "more.zip"], 4), (["papers"], 0)])
def test_a_renamed_folder_concerns_every_shard_only_beside_an_archive(tmp_path, sources, n_changed):
    def settings():
        plan = Plan({"sources": sources, "shards": 4})
        return [plan.validate(SimpleNamespace(shard=shard)) for shard in plan.shards]

    shutil.make_archive("more", "zip", "papers")
    before = settings()
    (tmp_path / "papers/smith").rename(tmp_path / "papers/jones")
    assert sum(old != new for old, new in zip(before, settings(), strict=True)) == n_changed


def imported_by(name):
    """The files of the package that a file imports, also inside its functions."""
    found = set()
    for module, names in re.findall(
        r"^\s*from tieline\.([\w.]+) import (\([^)]*|.*)", (PACKAGE / name).read_text(), re.M
    ):
        path = module.replace(".", "/")
        found |= {f"{path}.py", f"{path}/__init__.py", *(f"{path}/{one}.py" for one in re.findall(r"\w+", names))}
    return {one for one in found if (PACKAGE / one).is_file()}


@pytest.mark.parametrize(
    ("code", "starts"),
    [
        ("ingest", ["data/readers/*", "data/extract/*"]),
        ("validate", ["pipeline/validate.py"]),
        (
            "compute",
            [
                "pipeline/compute.py",
                "pipeline/refit.py",
                "pipeline/audit.py",
                "pipeline/collect.py",
                "pipeline/topics/*",
            ],
        ),
    ],
)
def test_no_job_imports_code_that_its_hash_leaves_out(code, starts):
    files = [path.relative_to(PACKAGE).as_posix() for path in PACKAGE.rglob("*.py")]
    left, reached = {name for name in files if any(fnmatch(name, start) for start in starts)}, set()
    while left:
        reached |= left
        left = {one for name in left for one in imported_by(name)} - reached
    assert len(reached) > 10
    assert sorted(name for name in reached if any(fnmatch(name, one) for one in planning._UNUSED[code])) == []
