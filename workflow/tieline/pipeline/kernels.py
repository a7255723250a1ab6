"""Compile the kernels before the jobs that need them start, so that they do not all compile them at once."""

from pathlib import Path

import numpy as np

from tieline.equilibrium.saturation import bubble_temperature
from tieline.equilibrium.vapour_phase import Vapours
from tieline.files import write_text
from tieline.fitting.constraints import Miscible
from tieline.fitting.problem import Problem
from tieline.fitting.space import ParameterSpace
from tieline.interface.mixture import mixture
from tieline.models.batch import Batch
from tieline.properties.vapour_pressure import Curve, antoine
from tieline.properties.volatility import Volatility


def compile_kernels(into: Path, part: str) -> None:
    """`flash` and `others` share almost nothing, so two cores can take one each."""
    mix, x = mixture(["water", "ethanol"], "asog"), np.ones(2)
    if part == "flash":
        mix.flash(x, 300.0)
        mixture(["lauric acid", "myristic acid"], "ideal").liquidus(x)
    else:
        # Any curve will do, and the tables of real ones take seconds to load.
        curve, temperature_k = Curve("", antoine(10.0, 1700.0, -40.0)), np.full(1, 350.0)
        vapours = Vapours.of([[Volatility("", curve)] * 2], np.zeros(1), "srk")
        pressure_pa = np.exp(curve.ln_pa(temperature_k))
        vapours.ln_effective(temperature_k, pressure_pa, x[None] / 2)
        for model in ("f-sac", "a-unifac"):
            batch = Batch.single(mixture(mix.materials, model).binding, temperature_k)
            bubble_temperature(batch, vapours, x[None] / 2, pressure_pa, split=False)
        pair = [tuple(mix.materials)]
        space = ParameterSpace(mix.model, pair, lambda variable: variable.kind == "energy")
        ones = np.ones(len(space.variables))
        Problem(Miscible(pair).terms(space), -ones, ones, ones).at(0 * ones).normal_equations()
    write_text(into, f"{part}\n")
