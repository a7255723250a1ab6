"""The workflow's steps in one process and one shard, for tests of many small workspaces."""

import json
from pathlib import Path
from types import SimpleNamespace

import pandas as pd

from tests.support import invoke
from tieline.diagnostics import as_line, collected, tell
from tieline.files import PLANNED
from tieline.pipeline.__main__ import _run
from tieline.pipeline.plan import Plan


def run(config, before_ingest=lambda: None):
    """In the current folder, on paper folders alone. It fits consensus only if the config asks for that."""
    plan = Plan({"consensus": {"enabled": False}} | config | {"shards": 1})

    def step(name, settings, fit="", **files):
        wildcards = SimpleNamespace(shard="0", part="0", fit=fit)
        try:
            _run(name, json.dumps(files), settings(wildcards))
        finally:
            PLANNED.clear()

    work = "results/work"
    valid, audited, drawn, collected = (f"{work}/{name}" for name in ("v/0", "a", "d/0", "collected"))
    lists, fits = [f"{work}/gather/{fit}" for fit in plan.gathered], [f"{work}/refit/{fit}" for fit in plan.fits]
    before_ingest()
    step("ingest.ingest", plan.ingest, into=f"{work}/read")
    step("validate.validate", plan.validate, papers=f"{work}/read", archives=[], into=valid)
    by_paper = {name: f"{work}/{name}" for name in ("test_quality", "predict", "fit_systems")}
    for name, into in by_paper.items():
        step(f"compute.{name}", plan.compute, valid=valid, into=into)
    step("compute.audit", plan.compute, valid=[valid], into=audited)
    step("refit.gather", plan.gather, valid=[valid], into=lists)
    for fit, points, into in zip(plan.fits, lists[:-1], fits, strict=True):
        step("refit.refit", plan.refit, fit, points=points, into=into)
    for into in (consensus := [f"{work}/consensus"] * plan.fits_consensus):
        step("consensus.consensus", plan.consensus, points=lists[-1], audit=audited, into=into)
    parts = [valid, *by_paper.values(), *fits, audited]
    step("collect.collect", plan.collect, parts=parts, consensus=consensus, into=collected)
    step("manifest.manifest", plan.manifest, downloads=[], into="results/manifest.json")
    step("present.draw", plan.draw, collected=collected, into=drawn)
    page = "results/report/index.html"
    step(
        "present.report", plan.present, collected=collected, drawn=[drawn], manifest="results/manifest.json", page=page
    )
    return Path(page)


def table(name):
    return pd.read_parquet(f"results/tables/{name}.parquet")


def call(*arguments):
    """What it prints, with its warnings."""
    with collected() as told:
        printed = invoke(*arguments).output
    tell(*(one for one in told if one.severity == "doubt"))
    return "\n".join([printed, *map(as_line, told)])
