"""the default run beside that of release 0.1.0, with more papers, and on two cores"""

import shutil
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
from playwright.sync_api import sync_playwright

from tests.benchmarks._runs import default_workspace, largest_job, released, timed
from tests.benchmarks._timing import report
from tests.support import ROOT, results_of, write

SMALL = "sources=[raw_data]"
# Invented.
PAPER = "T/K,w(triolein) I,w(oleic acid) I,w(ethanol) I,w(triolein) II,w(oleic acid) II,w(ethanol) II\n" + "".join(
    f"298.15,,{acid},{0.13 + acid},{0.04 + acid / 2},{1.2 * acid},\n" for acid in (0.02, 0.05, 0.08)
)
LIQUIDUS = (
    "x(capric acid),x(lauric acid),T_liquidus/K\n0.1,0.9,315\n0.3,0.7,309\n0.5,0.5,300\n0.75,0.25,294\n0.9,0.1,300\n"
)
AROMATICS = (
    "T/K,w(heptane) I,w(toluene) I,w(acetonitrile) I,w(heptane) II,w(toluene) II,w(acetonitrile) II\n"
    + "".join(
        f"298.15,,{solute},{0.03 + solute / 3},{0.09 + solute / 3},{0.9 * solute},\n" for solute in (0.03, 0.06, 0.09)
    )
)
# The last falls into the category whose refits take longest.
ADDED = {"tie lines of an oil": PAPER, "liquidus points": LIQUIDUS, "tie lines of aromatics": AROMATICS}


def account(workspace):
    def table(name, **options):
        return pd.read_parquet(workspace / f"results/tables/{name}.parquet", **options)

    lines = table("lle_predictions", filters=[("split", "==", "all")]).drop_duplicates(
        ["paper", "system", "tie_line", "model"]
    )
    own, rejected = (
        lines[lines["model"] == "dortmund"],
        table("rejected").query("kind == 'lle' and (cause != 'unsupported' or reason == 'T is below 150 K')"),
    )
    own, rejected = (rows[rows["file"].str.contains(r"lle_\w*ternary")] for rows in (own, rejected))
    report("ternary tie lines of the extract, predicted or rejected", len(own) + len(rejected), at_least=32588)
    report("of these, scored by Dortmund", (own["status"] != "not_covered").sum(), at_least=14000)
    covered = lines["status"][lines["status"] != "not_covered"]
    report(f"unconverged in 10,000, of {len(covered):,} flashes", 1e4 * (covered == "not_converged").mean(), at_most=1)
    refits = table("refits").query("kind == 'lle' and n_papers >= 10")
    report(
        f"of {len(refits)} refits with ten or more papers, those no better",
        (refits["verdict"] != "better").sum(),
        at_most=0,
    )


def opening_seconds(page_file):
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        started = time.perf_counter()
        page.goto(page_file.as_uri())
        page.get_by_role("heading", name="Which model should I use?").first.wait_for()
        return time.perf_counter() - started


def from_nothing(checkout, folder):
    """On one core, once a small run has compiled the kernels."""
    timed("run", "-d", default_workspace(folder / "small", checkout), "-c1", "--config", SMALL, checkout=checkout)
    return timed("run", "-d", default_workspace(folder / "whole", checkout), "-c1", checkout=checkout)


def main():
    with tempfile.TemporaryDirectory() as temporary, ThreadPoolExecutor() as pool:
        report("tieline --help", min(timed("--help").wall_s for _ in range(5)), "s", at_most=0.3)
        full, before = pool.map(from_nothing, (ROOT, released()), (Path(temporary, name) for name in ("now", "before")))
        report(
            f"a run from nothing: {full.cpu_s:.0f} s against {before.cpu_s:.0f}", full.cpu_s / before.cpu_s, at_most=1
        )
        one, two = Path(temporary, "now/whole"), default_workspace(Path(temporary, "two"))
        report("memory of the largest job, {}".format(*largest_job(one)), largest_job(one)[1], "MB", at_most=2000)
        account(one)
        if shutil.which("chromium"):
            report("opening the report", opening_seconds(one / "results/report/index.html"), "s", at_most=2)
        report("a run with nothing to do", min(timed("run", "-d", one).wall_s for _ in range(3)), "s", at_most=5)
        for name, table in ADDED.items():
            for workspace in (one, two):
                write(workspace, {f"raw_data/new {name}/table.csv": table})
            share = timed("run", "-d", one, "-c2").cpu_s / full.cpu_s
            report(f"adding {name}, as a share of the full run", share, at_most=0.15)
        wall_s = timed("run", "-d", two, "-c2").wall_s
        report(f"two cores, {wall_s:.0f} s, against one", full.wall_s / wall_s, "x", at_least=1.7)
        different = set(results_of(one).items()) ^ set(results_of(two).items())
        report("files that differ between that and the incremental run", len(different), at_most=0)
