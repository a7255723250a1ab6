"""The workflow's steps in one process and one shard, for tests of many small workspaces."""

import json
from pathlib import Path
from types import SimpleNamespace

import pandas as pd

from tests.support import invoke
from tieline.pipeline.__main__ import _run
from tieline.pipeline.plan import Plan


def run(config):
    """In the current folder, on paper folders alone."""
    plan = Plan(config | {"shards": 1})

    def step(name, settings, fit="", **files):
        wildcards = SimpleNamespace(shard="0", part="0", fit=fit)
        _run(name, json.dumps(files), settings(wildcards))

    work = "results/work"
    valid, quality, predicted, audited, drawn = (f"{work}/{name}/0" for name in ("v", "q", "p", "a", "d"))
    lists, fits = ([f"{work}/{name}/{fit}" for fit in plan.fits] for name in ("gather", "refit"))
    step("ingest.ingest", plan.ingest, into=f"{work}/read")
    step("ingest.validate", plan.validate, papers=f"{work}/read", archives=[], into=valid)
    step("compute.test_quality", plan.compute, valid=valid, into=quality)
    step("compute.predict", plan.compute, valid=valid, into=predicted)
    step("audit.audit", plan.audit, valid=[valid], into=audited)
    step("gather.gather", plan.gather, valid=[valid], into=lists)
    for fit, points, into in zip(plan.fits, lists, fits, strict=True):
        step("refit.refit", plan.refit, fit, points=points, into=into)
    tables = {"tables": "results/tables", "view_digests": f"{work}/digests.json"}
    parts = [valid, quality, predicted, *fits, audited]
    step("collect.collect", plan.compute, parts=parts, parameters="results/parameters", **tables)
    step("manifest.manifest", plan.manifest, downloads=[], into="results/manifest.json")
    step("present.draw", plan.draw, into=drawn, **tables)
    files = {"tables": "results/tables", "parameters": "results/parameters", "manifest": "results/manifest.json"}
    page = "results/report/index.html"
    step("present.report", plan.present, drawn=[drawn], page=page, papers="results/report/data", **files)
    return Path(page)


def table(name):
    return pd.read_parquet(f"results/tables/{name}.parquet")


def call(*arguments):
    return invoke(*arguments).output
