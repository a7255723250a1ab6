"""commands and single calls, in CPU time, as a share of what release 0.1.0 takes"""

import json
import os
import resource
import subprocess
import sys

from tests.benchmarks._timing import report
from tests.support import ROOT

RELEASE = "5447d99"
COMMANDS = (
    ("flash", "methyl oleate=50", "methanol=30", "glycerol=20"),
    ("boil", "ethanol=10", "water=90"),
    ("check", str(ROOT / "raw_data/batista1999a")),
    ("properties", "soybean methyl biodiesel"),
)
CALLS = """
import json, time, timeit, tieline
three, two = tieline.mixture(["water", "ethanol", "hexane"]), tieline.mixture(["water", "ethanol"])
calls = {
    "one feed": lambda: three.flash([0.4, 0.2, 0.4], 300.0),
    "one bubble temperature": lambda: two.bubble_temperature([0.5, 0.5], 101325.0),
    "one dew temperature": lambda: two.dew_temperature([0.5, 0.5], 101325.0),
}
print(json.dumps({name: min(timeit.repeat(one, timer=time.process_time, number=40)) for name, one in calls.items()}))
"""


def python(checkout, *arguments):
    """What it prints, and its seconds of CPU."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    environment = os.environ | {"PYTHONPATH": str(checkout / "workflow")}
    done = subprocess.run([sys.executable, "-P", *arguments], env=environment, capture_output=True, check=True)
    return done.stdout, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def main():
    """Each release under its own default model. The first of the runs warms up."""
    released = ROOT / f".venv/tieline-{RELEASE}"  # kept, with its compiled kernels
    if not released.exists():
        subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, released], check=True)
        subprocess.run(["git", "-C", released, "checkout", "--quiet", RELEASE], check=True)
        python(released, "-m", "compileall", "-q", released / "workflow")
    for command in COMMANDS:
        runs = [[python(one, "-m", "tieline", *command)[1] for one in (ROOT, released)] for _ in range(3)]
        now_s, before_s = map(min, zip(*runs, strict=True))
        report(f"tieline {command[0]}: {now_s:.2f} s against {before_s:.2f}", now_s / before_s, at_most=0.5)
    now, before = (json.loads(python(one, "-c", CALLS)[0]) for one in (ROOT, released))
    for name, most in zip(now, (0.5, 0.2, 0.2), strict=True):
        report(f"{name}: {now[name] / 40e-6:.0f} us", now[name] / before[name], at_most=most)
