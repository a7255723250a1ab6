"""Excess enthalpies by isotherm."""

from collections.abc import Sequence

import numpy as np

from tieline.data.records import System
from tieline.figures import Figure, Run, Trace


def diagrams(system: System, runs: Sequence[Run]) -> list[Figure]:
    x, isotherms = system.x_I[:, 0], system.isotherms()
    traces = [Trace(x[rows], system.value[rows], name=f"{system.T_K[rows[0]]:g} K") for rows in isotherms]
    order = np.concatenate([[*rows[np.argsort(x[rows])], -1] for rows in isotherms])
    for run in (run for run in runs if run.head["status"] != "not_covered"):
        path = (np.append(values, np.nan)[order] for values in (x, run.columns["HE_calc_J_mol"]))
        traces.append(Trace(next(path), next(path), "line" if len(system.materials) == 2 else "points", run.model))
    return [Figure("Excess enthalpy", (f"x({system.names[0]})", "HE / (J/mol)"), traces)]
