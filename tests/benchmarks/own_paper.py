"""NRTL and UNIQUAC for each system of the oil corpus, and `tieline analyse` on three systems of four components."""

import tempfile
import time
import warnings

import numpy as np

import tieline
from tests import support
from tests.benchmarks._timing import has_corpus, report
from tieline.kinds.lle.per_system import fit_system, rmsd_pct
from tieline.kinds.lle.residuals import TieLineObjective
from tieline.kinds.lle.spec import SystemFitSettings
from tieline.kinds.lle.tie_lines import TieLines, expanded

OILS = support.CORPUS / "oils-biodiesel"


def main():
    if not has_corpus():
        return
    warnings.simplefilter("ignore", tieline.TielineWarning)
    systems, (boiling,) = support.read(OILS)[0], support.read(support.SHARED / "cases/wilson-fit/data")[0]
    n_faulty = 0
    for family in "nrtl", "uniquac":
        errors, off_k = [], []
        for system in systems:
            result = fit_system(system, family, TieLineObjective(), SystemFitSettings())
            errors.append(rmsd_pct(result.model, expanded(system), next(TieLines.by_size([system]))))
            n_faulty += bool(result.faults)
            if set(boiling.names) <= set(system.names):
                found = tieline.mixture(boiling.names, result.model).bubble_temperature(boiling.x_I, boiling.P_Pa)[0]
                off_k.append(np.abs(found - boiling.T_K).max())
        report(f"{family}: median RMSD of {len(errors)} systems", np.median(errors), "%", at_most=1)
        report(f"{family}: worst bubble point of ethanol + water in {len(off_k)} fits", max(off_k), "K", at_most=2)
    report("fits with a fault", n_faulty, at_most=9)
    with tempfile.TemporaryDirectory() as folder:
        started = time.perf_counter()
        support.tieline("analyse", OILS / "rodrigues2006", "-o", folder)
        report("tieline analyse, three systems of four components", time.perf_counter() - started, "s", at_most=60)
