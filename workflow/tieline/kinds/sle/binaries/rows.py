"""The fitted binaries as tables: parameters, limiting activity coefficients, interactions and trends."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from tieline.compounds.chains import chain_of
from tieline.compounds.materials import Material
from tieline.equilibrium.solid.saturation import R
from tieline.errors import NotCovered
from tieline.interface.mixture import Mixture, mixture
from tieline.kinds.sle.binaries.candidates import IDEAL, BinaryFit
from tieline.kinds.sle.binaries.files import document, pair_value
from tieline.kinds.sle.binaries.library import FittedSystem
from tieline.kinds.sle.tables import TRENDS
from tieline.lazy import pd
from tieline.models import flory_huggins
from tieline.models.families.wilson import energy_k
from tieline.models.parameter_file import from_document
from tieline.properties.molar_volume import molar_volume
from tieline.quality.verdicts import straight_line

_QUANTITIES = ("A12_J_per_mol", "A21_J_per_mol", "lambda12", "lambda21", "ln_gamma_inf_1", "ln_gamma_inf_2")


def _series(materials: Sequence[Material]) -> tuple[str, float]:
    """Such as "acid + unsaturated acid", and the difference in all carbons."""
    first, second = (chain_of(material.compound) for material in materials)
    if not first or not second:
        return "", np.nan
    names = sorted(("unsaturated " if chain.double_bonds else "") + chain.series for chain in (first, second))
    return " + ".join(names), abs(first.all_carbons - second.all_carbons)


def limiting_ln_gamma(fitted: FittedSystem, fit: BinaryFit) -> Any:
    """Each component infinitely dilute in the other, at the other's melting point (Rocha 2011, Table 5.18)."""
    temperature_k = np.array([one.T_K or fitted.system.T_K.min() for one in reversed(fitted.melting)])
    return replace(fit.batch.take([0, 0]), temperature_k=temperature_k).ln_gamma(1 - np.eye(2)).diagonal()


def _pair_values(fit: BinaryFit) -> Any:
    first, second = (material.name for material in fit.binary.materials)
    return np.array([pair_value(fit, first, second), pair_value(fit, second, first)])


def fit_rows(fitted: FittedSystem, path: str) -> Iterator[tuple[Any, ...]]:
    """Rows of `sle_fits`. `path` is the file of the chosen fit."""
    names, chosen = [material.name for material in fitted.materials], fitted.best()
    head = fitted.system.paper.name, fitted.system.name, *names, *_series(fitted.materials)
    for fit in fitted.fits:
        family, m = fit.binary.family, len(fit.binary.x)
        values, none = _pair_values(fit), (np.nan, np.nan)
        pair = (*none, *values) if family == "wilson" else (*(R * values), *none)
        errors = fit.sum_of_squares, np.sqrt(fit.sum_of_squares / m), fit.leave_one_out_k
        flags = fit in fitted.unstable, fit is fitted.best(family), fit is chosen
        what = family, ":".join(map(str, fit.ratio or ())), m, *pair, fit.formation
        yield *head, *what, *errors, *limiting_ln_gamma(fitted, fit), *flags, path if fit is chosen else ""


def liquidus_range_k(mix: Mixture) -> tuple[float, float]:
    """The lowest and highest T of a binary's liquidus, which lie at its invariant or melting points."""
    corners = [*(one.T_K for one in mix.invariants()), *(one.T_K for one in mix.melting)]
    return min(corners), max(corners)


def _volumes(materials: Sequence[Material]) -> tuple[Any, list[str], str]:
    """In cm3/mol, their sources, and why any is NaN."""
    volumes, sources, reasons = np.full(2, np.nan), ["", ""], []
    for i, material in enumerate(materials):
        try:
            volumes[i], sources[i] = molar_volume(material)
        except NotCovered as error:
            reasons.append(str(error))
    return volumes, sources, "; ".join(reasons)


def _wilson_energies(fitted: FittedSystem, fit: BinaryFit, volume_ratio: Any) -> tuple[float, ...]:
    """T_min and T_max, and a12 and a21 in J/mol midway between them (Rocha 2011, Table 5.19)."""
    if all(one.T_K for one in fitted.melting):
        low, high = liquidus_range_k(mixture(fitted.materials, from_document(document("wilson", [(fitted, fit)]))))
    else:  # in a solvent that stays liquid, the liquidus has no lower end
        low, high = fit.binary.temperature_k.min(), fit.binary.temperature_k.max()
    return low, high, *(R * energy_k(_pair_values(fit), volume_ratio, (low + high) / 2))


def interaction_rows(fitted: FittedSystem) -> Iterator[tuple[Any, ...]]:
    """Rows of `sle_interactions`, for the best fit of each family."""
    head = fitted.system.paper.name, fitted.system.name, *(material.name for material in fitted.materials)
    volumes, sources, reason = _volumes(fitted.materials)
    ratio = volumes / volumes[::-1]
    for family in dict.fromkeys(fit.binary.family for fit in fitted.fits):
        fit = fitted.best(family)
        limits = limiting_ln_gamma(fitted, fit)
        by_size = *flory_huggins.limiting_ln_gamma(ratio), *flory_huggins.chi(limits, ratio)
        energies = _wilson_energies(fitted, fit, ratio) if family == "wilson" else (np.nan,) * 4
        yield *head, family, fit is fitted.best(), *limits, *volumes, *by_size, *energies, *sources, reason


def trends(fits: pd.DataFrame) -> pd.DataFrame:
    """Straight lines against the difference in carbon number, for each series with three differences or more."""
    rows = []
    used = fits[fits["best_of_model"] & (fits["series"] != "") & (fits["model"] != IDEAL)]
    for key, group in used.groupby(["series", "model"]):
        x = group["carbon_difference"].to_numpy()
        for quantity in _QUANTITIES if len(set(x)) > 2 else ():
            if line := straight_line(x, group[quantity].to_numpy()):
                rows.append((*key, quantity, len(x), line.slope, line.intercept, line.r2))
    return TRENDS.frame(rows)
