"""commands and single calls, in CPU time, as a share of what release 0.1.0 takes"""

import json

from tests.benchmarks._runs import python, released, timed
from tests.benchmarks._timing import report
from tests.support import ROOT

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


def main():
    """Each release under its own default model. The first of the runs warms up."""
    both = ROOT, released()
    for command in COMMANDS:
        runs = [[timed(*command, checkout=one).cpu_s for one in both] for _ in range(4)]
        now_s, before_s = map(min, zip(*runs, strict=True))
        report(f"tieline {command[0]}: {now_s:.2f} s against {before_s:.2f}", now_s / before_s, at_most=0.5)
    runs = [[json.loads(python(one, "-c", CALLS).printed.splitlines()[-1]) for one in both] for _ in range(3)]
    for name, most in zip(runs[0][0], (0.5, 0.2, 0.2), strict=True):
        now_s, before_s = (min(one[name] for one in own) for own in zip(*runs, strict=True))
        report(f"{name}: {now_s / 40e-6:.0f} us", now_s / before_s, at_most=most)
