"""Configs, downloads and other people's workflows."""

import os
import subprocess
import sys
import zipfile

import pytest

from tests.support import ROOT, tieline, write
from tieline import InputError
from tieline.pipeline.config import load_config
from tieline.text import read_yaml


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"source": ["raw_data"]}, "Did you mean 'sources'"),
        (
            {"lle": {"refit": {"regularization": 1}}},
            "lle.refit: unknown key 'regularization'. Did you mean 'regularisation'",
        ),
        ({"lle": {"feed": "middle"}}, "lle.feed.*'midpoint'"),
        ({"categories": {"../up": {}}}, "names a folder"),
        ({"exclude": [{"paper": "x"}]}, "reason"),
        ({"shards": 0}, "shards"),
    ],
)
def test_a_slip_in_the_config_is_named(config, message):
    with pytest.raises(InputError, match=message):
        load_config(config)


def test_the_shipped_configs_are_valid_and_the_main_one_has_the_defaults():
    assert load_config(read_yaml(ROOT / "config/config.yaml")) == load_config({})
    assert all(load_config(read_yaml(path)) != load_config({}) for path in (ROOT / "config/fits").iterdir())


def test_the_run_stops_at_once_for_a_misspelt_key_or_source(tmp_path):
    write(tmp_path, {"config/config.yaml": "shard: 2", "raw_data/.keep": ""})
    assert "Did you mean 'shards'" in tieline("run", "-d", tmp_path, code=1)
    write(tmp_path, {"config/config.yaml": "sources: [rawdata]"})
    assert "Did you mean 'raw_data'" in tieline("run", "-d", tmp_path, code=1)


def test_a_failed_download_gives_the_command_that_needs_none(tmp_path):
    write(tmp_path, {"config/config.yaml": "sources: thermoml-extract"})
    offline = {key: value for key, value in os.environ.items() if not key.startswith("PIP_")}
    offline |= {"PIP_NO_INDEX": "1", "PIP_CONFIG_FILE": os.devnull}
    told = tieline("run", "-d", tmp_path, "resources/thermoml-extract.whl", code=1, env=offline)
    assert "download of thermoml-extract failed" in told and "make run SOURCES=raw_data" in told


@pytest.mark.parametrize("where", ['pathvars: results="phase/results"', 'prefix: "phase"'])
def test_as_a_module_of_another_workflow(tmp_path, where):
    table = "T/K,w(water) I,w(1-butanol) I,w(water) II,w(1-butanol) II\n298.15,0.93,,0.2,\n"  # invented
    snakefile = """
from tieline.files import bundled

rule mine:
    input: "phase/results/report/index.html"
    output: touch("mine.txt")

module tieline:
    snakefile: str(bundled("Snakefile"))
    config: {"sources": "papers", "topics": "lle", "shards": 1, "consensus": {"enabled": False}, "lle": LLE}
    WHERE

use rule * from tieline as tieline_*
"""
    snakefile = snakefile.replace("WHERE", where).replace("LLE", '{"models": ["unifac"], "refit": {"models": []}}')
    write(tmp_path, {"Snakefile": snakefile, "papers/one/table.csv": table})
    done = subprocess.run([sys.executable, "-m", "snakemake", "-c2"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "Liquid-liquid: 1 tie lines" in done.stderr
    assert (tmp_path / "mine.txt").exists() and not (tmp_path / "results").exists()


@pytest.mark.parametrize("target", [[], ["tieline_all"]])
def test_a_host_without_rules_of_its_own_gets_the_module_s_target(tmp_path, target):
    snakefile = """
from tieline.files import bundled

module tieline:
    snakefile: str(bundled("Snakefile"))
    config: {"sources": "papers", "topics": "lle"}

use rule * from tieline as tieline_*
"""
    write(tmp_path, {"Snakefile": snakefile, "papers/one/table.csv": ""})
    done = subprocess.run(
        [sys.executable, "-m", "snakemake", "-n", *target], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0 and "rule tieline_report" in done.stdout + done.stderr


def test_the_wheel_carries_all_that_a_workspace_needs(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    installed = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    tieline("init", tmp_path / "study", env=installed)
    assert {path.name for path in (tmp_path / "study/raw_data").iterdir()} == {
        path.name for path in (ROOT / "raw_data").iterdir()
    }
    assert "rule refit" in tieline("run", "-d", tmp_path / "study", "-n", env=installed)
    package = {
        path.relative_to(ROOT / "workflow")
        for path in (ROOT / "workflow/tieline").rglob("*.*")
        if path.suffix != ".pyc"
    }
    assert [path for path in package if not (tmp_path / "site" / path).exists()] == []


@pytest.mark.parametrize(
    ("section", "told"),
    [
        ("lle: {models: [asog, dortmnd]}", "lle.models: 'dortmnd' is neither a model"),
        ("vle: {joint: {models: [gone.yaml]}}", "vle.joint.models: 'gone.yaml' is neither a model"),
        ("properties: {density_models: [unifac]}", "properties.density_models: 'unifac' is neither a density model"),
    ],
)
def test_an_unknown_model_stops_a_run_before_its_first_job(tmp_path, section, told):
    write(tmp_path, {"config/config.yaml": f"sources: [raw_data]\n{section}", "raw_data/README": ""})
    assert told in tieline("run", "-d", tmp_path, code=1)
    assert not (tmp_path / "results").exists()
