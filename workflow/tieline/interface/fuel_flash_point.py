"""The flash point of a fuel with residual alcohol, which adds x gamma P(T) / P(Tf) to Le Chatelier's sum."""

from collections.abc import Mapping

import numpy as np

from tieline.diagnostics import collected
from tieline.errors import InputError
from tieline.interface.mixture import mixture
from tieline.properties.sheet.base import KnownError, Sample, Value, known_error
from tieline.properties.sheet.flash_point import flammability, flashes_at_k
from tieline.properties.volatility import tabulated

ALCOHOLS = {"methanol": "67-56-1", "ethanol": "64-17-5"}
_LEAST_VALIDATED = 0.2  # mole fraction of ethanol


def checked_alcohols(mass_pct: Mapping[str, float]) -> dict[str, float]:
    """Those that are present."""
    if not (all(one >= 0 for one in mass_pct.values()) and sum(mass_pct.values()) < 100):
        raise InputError("Residual alcohol is in mass percent of the fuel: at least 0, and below 100")
    return {name: one for name, one in mass_pct.items() if one}


def with_alcohol(sample: Sample, mass_pct: Mapping[str, float]) -> Value:
    """Under the default activity model."""
    from chemicals.safety import T_flash

    esters, mix = flammability(sample), mixture([sample.material, *mass_pct])
    z = mix.mole_fractions([100 - sum(mass_pct.values()), *mass_pct.values()])
    curves = [tabulated(one).curve for one in mix.materials[1:]]
    ln_limits = [curve.ln_pa(T_flash(ALCOHOLS[name]))[0] for name, curve in zip(mass_pct, curves, strict=True)]

    def share(T_K: float) -> float:
        x = mix.flash(z, T_K).x[0]
        ln_pressures = np.array([curve.ln_pa(min(T_K, curve.highest_k))[0] for curve in curves])
        return float(x * np.exp(mix.ln_gamma(x, T_K)) @ [esters(T_K), *np.exp(ln_pressures - ln_limits)])

    with collected():  # of the temperatures that the search only passes
        value = flashes_at_k(share, 250, 550)
    mix.ln_gamma(z, value)
    is_validated = list(mass_pct) == ["ethanol"] and z[1] > _LEAST_VALIDATED - 1e-3
    error = known_error("flash point with ethanol", "Le Chatelier", sample.liquid) if is_validated else KnownError()
    held = " and ".join(f"{one:g} % {name}" for name, one in mass_pct.items())
    return Value(value, f"Le Chatelier, {mix.model.name}", error, f"with {held}, if none of it escapes from the cup")
