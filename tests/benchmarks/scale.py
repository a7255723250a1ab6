"""ten times the database, as perturbed copies of the extract with ten times the shards"""

import io
import os
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd

from tests.benchmarks._runs import WHEEL, default_workspace, largest_job, timed
from tests.benchmarks._timing import report

ON_REQUEST = True
# TOPICS=lle measures one topic alone, in a fraction of the time.
TOPICS = [f"topics=[{os.environ['TOPICS']}]"] if "TOPICS" in os.environ else []


def perturbed_copy(folder, number):
    """Other DOIs, and temperatures shifted by up to 2 K for each paper. Not real data."""
    folder.mkdir(parents=True)
    with zipfile.ZipFile(WHEEL) as wheel:
        for name in (name for name in wheel.namelist() if name.endswith(".parquet")):
            table = pd.read_parquet(io.BytesIO(wheel.read(name)))
            papers = pd.factorize(table["filename"])[0]
            table["T_K"] += np.random.default_rng(number).uniform(-2, 2, papers.max() + 1)[papers]
            table["filename"] = table["filename"].str.replace(".xml", f".copy{number}.xml")
            table.to_parquet(folder / Path(name).name)


def main():
    with tempfile.TemporaryDirectory() as temporary:
        usual, tenfold = (default_workspace(Path(temporary, name)) for name in ("usual", "tenfold"))
        for number in range(1, 10):
            perturbed_copy(tenfold / f"raw_data/copy{number}", number)
        once = timed("run", "-d", usual, "--config", "shards=4", *TOPICS).cpu_s
        report("the usual database, in CPU time", once, "s")
        growth = timed("run", "-d", tenfold, "--config", "shards=40", *TOPICS).cpu_s / once
        report("ten times as much against that", growth, "x", at_most=11)
        report(
            "memory of the largest job, {}".format(*largest_job(tenfold)), largest_job(tenfold)[1], "MB", at_most=2000
        )
