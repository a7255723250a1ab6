import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from typing import NamedTuple

from tests.support import ROOT
from tieline.data.downloads import download

WHEEL = ROOT / "resources/thermoml-extract.whl"
RELEASE = "5447d99"


class Spent(NamedTuple):
    printed: bytes
    cpu_s: float  # with all processes that it started
    wall_s: float


def python(checkout, *arguments):
    environment, started = os.environ | {"PYTHONPATH": str(checkout / "workflow")}, time.perf_counter()
    with tempfile.TemporaryFile() as output:
        command = [sys.executable, "-P", *map(str, arguments)]
        process = subprocess.Popen(command, env=environment, stdout=output, stderr=subprocess.STDOUT)
        _, process.returncode, usage = os.wait4(process.pid, 0)
        output.seek(0)
        spent = Spent(output.read(), usage.ru_utime + usage.ru_stime, time.perf_counter() - started)
    assert not process.returncode, spent.printed.decode()
    return spent


def timed(*arguments, checkout=ROOT):
    return python(checkout, "-m", "tieline", *arguments)


def released():
    """A checkout of release 0.1.0, which is kept with its compiled kernels."""
    if not (folder := ROOT / f".venv/tieline-{RELEASE}").exists():
        subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, folder], check=True)
        subprocess.run(["git", "-C", folder, "checkout", "--quiet", RELEASE], check=True)
        python(folder, "-m", "compileall", "-q", folder / "workflow")
    return folder


def default_workspace(folder, checkout=ROOT):
    """With the download done, which is no part of any timing."""
    if not WHEEL.exists():
        download("thermoml-extract", WHEEL)
    timed("init", folder, checkout=checkout)
    (folder / "resources").mkdir()
    shutil.copy(WHEEL, folder / "resources")
    return folder


def largest_job(workspace):
    """Its log's name and its peak memory in MB."""
    logs = [log for log in workspace.glob("logs/**/*.log") if log.name != "snakemake.log"]
    peaks = {log: int(re.search(r"(\d+) MB at most", log.read_text())[1]) for log in logs}
    return max(peaks, key=peaks.get).relative_to(workspace / "logs").with_suffix(""), max(peaks.values())
