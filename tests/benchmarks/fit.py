"""fits to the 780 tie lines of the oil corpus, on one thread"""

import time
from dataclasses import dataclass

import numpy as np

import tieline
from tests.benchmarks._timing import has_corpus, report, seconds
from tests.support import CORPUS, read
from tieline.data.tables import ERRORS
from tieline.fitting.problem import Residuals, Term
from tieline.fitting.settings import FitSettings
from tieline.fitting.stages import fit_in_stages as fit
from tieline.kinds.lle.per_system import fit_system
from tieline.kinds.lle.prediction import predict
from tieline.kinds.lle.residuals import TieLineObjective
from tieline.kinds.lle.spec import SystemFitSettings
from tieline.scoring.pooling import pooled

GLYCEROL_OH = "[OH;$(O[CH2][CH]([OH])[CH2][OH]),$(O[CH]([CH2][OH])[CH2][OH])]"


@dataclass(frozen=True, eq=False)
class ByDifferences(Term):
    """A term whose Jacobian costs one more evaluation for each variable."""

    exact: Term

    def residuals(self, theta):
        value = self.exact.residuals(theta).value

        def jacobian():
            moved = [self.exact.residuals(theta + step).value for step in 1e-6 * np.eye(len(theta))]
            return (np.stack(moved, axis=-1) - value[..., None]) / 1e-6

        return Residuals.dense(value, jacobian)


class ByDifferencesObjective(TieLineObjective):
    def terms(self, *given):
        return tuple([ByDifferences(one.paper, one.weight, one) for one in stage] for stage in super().terms(*given))


def rmsd_pct(model, systems):
    return pooled(predict(model, systems)[ERRORS].query("metric == 'rmsd_pct'"))


def main():
    if not has_corpus():
        return
    systems, start = read(CORPUS / "oils-biodiesel")[0], tieline.load_model("unifac")
    group = {"name": "OH(gly)", "like": "OH", "main": "OH(gly)", "smarts": GLYCEROL_OH}
    settings = FitSettings(groups=[group], regularisation=30)
    result = fit(start, systems, [TieLineObjective()], settings, "exact")
    exact = seconds(lambda: fit(start, systems, [TieLineObjective()], settings, "exact"))
    started = time.perf_counter()
    by_differences = fit(start, systems, [ByDifferencesObjective()], settings, "differences")
    slow = time.perf_counter() - started
    report(
        f"{len(result.stages[0][0])} parameters, to an RMSD of {rmsd_pct(result.model, systems):.2f} %",
        exact,
        "s",
        at_most=3,
    )
    report(f"by finite differences, to {rmsd_pct(by_differences.model, systems):.2f} %", slow, "s")
    report("implicit differentiation against finite differences", slow / exact, "x", at_least=10)
    for family in ("nrtl", "uniquac"):
        fits = [fit_system(system, family, TieLineObjective(), SystemFitSettings()) for system in systems]
        median = np.median([rmsd_pct(one.model, [system]) for one, system in zip(fits, systems, strict=True)])
        flagged = sum(bool("; ".join(one.faults)) for one in fits)
        report(f"{family}: median RMSD of {len(fits)} systems ({flagged} surfaces flagged)", median, "%", at_most=1)
