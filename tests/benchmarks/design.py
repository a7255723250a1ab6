"""The flash with a vapour, and extraction columns."""

import warnings

import numpy as np

import tieline
from tests.benchmarks._timing import report, seconds
from tests.equilibrium.test_extraction import FEED, SOLVENT, T, deacidification
from tests.equilibrium.test_vapour_flash import SYSTEMS, between, wrong_answers


def main():
    warnings.simplefilter("ignore", tieline.TielineWarning)
    systems = [*SYSTEMS[:3], SYSTEMS[4], ["methanol", "glycerol", "water", "decane"]]
    wrong = sum(wrong_answers(names, 1000, 50_000) for names in systems)
    report("wrong answers in 5,000 flashes with a vapour", wrong, at_most=0)
    mix = tieline.mixture(SYSTEMS[1])
    z, T_K, P_Pa, _ = between(mix, 1000, np.random.default_rng(0))
    report(
        "one of 1,000 ternary flashes with a vapour", 1e3 * seconds(lambda: mix.flash(z, T_K, P=P_Pa, threads=1)), "µs"
    )
    mix = deacidification(tieline.DEFAULT_MODEL)
    ten = seconds(lambda: mix.extract(FEED, 1.5 * SOLVENT, T, 10), 10)
    report("ten counter-current stages of four components", 1e3 * ten, "ms", at_most=20)
