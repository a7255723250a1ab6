"""The Vogel-Tammann-Fulcher equation for the viscosity of one liquid."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tieline.arrays import Floats
from tieline.errors import InputError, NotCovered

MIN_TEMPERATURES, MIN_SPAN_K = 4, 10.0


@dataclass(frozen=True)
class Vtf:
    """ln(eta / mPa s) = A + B / (T - T0), with B and T0 in K."""

    A: float
    B: float
    T0: float
    T_min_K: float
    T_max_K: float
    aard_pct: float  # of the fit
    source: str = ""

    def __call__(self, T: ArrayLike) -> Floats:
        """In Pa s; NaN at and below T0."""
        above = np.asarray(T, dtype=float) - self.T0
        return 1e-3 * np.exp(self.A + self.B / np.where(above > 0, above, np.nan))


def fit_vtf(T: ArrayLike, viscosity: ArrayLike, source: str = "") -> Vtf:
    """Least squares in ln eta, from T in K and viscosities in Pa s. T0 is kept between 0 and 10 K below the data."""
    from scipy.optimize import minimize_scalar

    try:
        temperature_k, eta = np.array(T, dtype=float), np.array(viscosity, dtype=float)
    except (TypeError, ValueError):
        raise InputError("A VTF fit needs two lists of numbers: T in K, and viscosities in Pa s") from None
    given = temperature_k.ndim == 1 and temperature_k.shape == eta.shape
    if not given or not (np.isfinite(temperature_k + eta) & (temperature_k > 100) & (eta > 0)).all():
        raise InputError("A VTF fit needs one positive viscosity in Pa s for each temperature in K")
    if len(np.unique(temperature_k.round())) < MIN_TEMPERATURES or np.ptp(temperature_k) < MIN_SPAN_K:
        raise NotCovered(f"A VTF fit needs {MIN_TEMPERATURES} temperatures that span {MIN_SPAN_K:g} K")
    ln_eta = np.log(1e3 * eta)

    def line(T0: float) -> tuple[Floats, Floats]:
        design = np.column_stack([np.ones(len(eta)), 1 / (temperature_k - T0)])
        coefficients = np.linalg.lstsq(design, ln_eta)[0]
        return coefficients, design @ coefficients - ln_eta

    bounds = 0.0, temperature_k.min() - 10
    T0 = float(minimize_scalar(lambda T0: (line(T0)[1] ** 2).sum(), bounds=bounds, method="bounded").x)
    (a, b), errors = line(T0)
    span = float(temperature_k.min()), float(temperature_k.max())
    return Vtf(float(a), float(b), T0, *span, float(100 * np.abs(np.expm1(errors)).mean()), source)
