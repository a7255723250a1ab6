"""A job's settings change with all that its result depends on. All data here are invented."""

import json
import re
import shutil
from fnmatch import fnmatch
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.support import write
from tieline.files import PACKAGE
from tieline.kinds.lle.spec import LleSettings
from tieline.pipeline import plan as planning
from tieline.pipeline.plan import Plan
from tieline.pipeline.unthrottled import parsed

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
    assert "authors/FSAC1-wHB.csv" in json.loads(Path(Plan(config).manifest(None)).read_text())["arguments"]["inputs"]


@pytest.mark.parametrize("text", ["folder: [", "folder: absent", 'folder: "a\\0b"', "- folder"])
def test_a_faulty_parameter_file_is_left_to_the_job_that_loads_it(tmp_path, text):
    write(tmp_path, {"mine.yaml": text})
    assert [path.name for path in planning.model_files(LleSettings(models=["mine.yaml"]))] == ["mine.yaml"]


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
        ("ingest", ["data/readers/*", "data/extract/*", "kinds/*/extract.py"]),
        ("validate", ["pipeline/validate.py"]),
        ("compute", ["pipeline/compute.py", "pipeline/refit.py", "pipeline/co[ln]*.py", "kinds/*/kind.py"]),
    ],
)
def test_no_job_imports_code_that_its_hash_leaves_out(code, starts):
    files = [path.relative_to(PACKAGE).as_posix() for path in PACKAGE.rglob("*.py")]
    left, reached = {name for name in files if any(fnmatch(name, start) for start in starts)}, set()
    while left:
        reached |= left
        left = {one for name in left for one in imported_by(name)} - reached
        left = {name for name in left if not any(fnmatch(name, one) for one in planning._FIGURES)}  # for the report
    assert len(reached) > 10
    assert sorted(name for name in reached if any(fnmatch(name, one) for one in planning._UNUSED[code])) == []


def test_a_word_of_the_config_that_names_a_folder_is_no_input(tmp_path):
    before = Plan({"sources": "papers"}).compute(None)
    write(tmp_path, {"cauchy/notes.txt": "", "energy/notes.txt": ""})
    assert Plan({"sources": "papers"}).compute(None) == before


def test_a_job_on_a_cluster_sees_the_papers_as_the_run_began_with_them(tmp_path):
    wildcards, config = SimpleNamespace(shard="0"), {"sources": "papers", "shards": 1}
    planned = Plan(config).ingest(wildcards)
    write(tmp_path, {"papers/smith/t.csv": TABLE.replace("298", "333")})
    assert Plan(config, is_main_process=False).ingest(wildcards) == planned != Plan(config).ingest(wildcards)


def test_a_long_config_makes_no_long_command():
    exclude = [{"paper": f"paper {n}", "reason": "invented for a test" * 10} for n in range(1200)]
    assert len(Plan({"sources": "papers", "exclude": exclude}).validate(SimpleNamespace(shard="0"))) < 100


def test_jobs_are_throttled_only_on_request(tmp_path):
    write(tmp_path, {"config.yaml": "max-jobs-per-timespan: 5/1m\n"})
    assert parsed(["-c1"])[0].max_jobs_per_timespan is None
    for options in (["--max-jobs-per-timespan=5/1m"], ["--profile", str(tmp_path)]):
        assert vars(parsed(options)[0].max_jobs_per_timespan) == {"max_jobs": 5, "timespan": 60}
