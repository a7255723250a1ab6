"""Compile the kernels by using each once: when `make` installs, and before the jobs that would all do it at once."""

from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from tieline.diagnostics import collected
from tieline.files import write_text
from tieline.fitting.constraints import Miscible
from tieline.fitting.problem import Problem
from tieline.fitting.space import ParameterSpace
from tieline.interface.mixture import mixture
from tieline.models.catalogue import families

_X, _PAIR = np.ones(2), ["water", "ethanol"]


def _of_liquids() -> None:
    from tieline.consensus.gauss_newton import normal_equations

    (mix := mixture(_PAIR, "dortmund")).flash(_X, 300.0)
    mixture(["lauric acid", "myristic acid"], "ideal").liquidus(_X)
    space = ParameterSpace(mix.model, [pair := tuple(mix.materials)], lambda variable: variable.kind == "energy")
    ones = np.ones(size := len(space.variables))
    evaluation = Problem(Miscible([pair]).terms(space), -ones, ones, ones).at(0 * ones)
    evaluation.normal_equations()
    normal_equations(evaluation, size, np.arange(size), size)


def _of_models_and_vapours() -> None:
    for name in ("f-sac", "a-unifac", "consensus"):
        (mix := mixture(_PAIR, name)).ln_gamma(_X, 300.0)
    for family in ("margules", "nrtl", "wilson"):
        mixture(_PAIR, families()[family](family, allow_missing_pairs=True)).ln_gamma(_X, 300.0)
    mix.bubble_temperature(_X, 1e5)
    mix.dew_temperature(_X, 1e5)


_PARTS = {"flash": _of_liquids, "others": _of_models_and_vapours}  # they share almost nothing


def _compile(part: str) -> None:
    with collected():
        _PARTS[part]()


def compile_kernels(into: Path, part: str) -> None:
    _compile(part)
    write_text(into, f"{part}\n")


if __name__ == "__main__":
    with ProcessPoolExecutor(len(_PARTS)) as pool:
        list(pool.map(_compile, _PARTS))
